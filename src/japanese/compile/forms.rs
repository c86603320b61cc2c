//! Reads an operator's form: how its words and operands line up in a sentence.

/// The operator model's five kinds of operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Nullary,
    Prefix,
    Infix,
    Postfix,
    General,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Nullary => "nullary",
            Kind::Prefix => "prefix",
            Kind::Infix => "infix",
            Kind::Postfix => "postfix",
            Kind::General => "general",
        }
    }
}

/// A token, sort or class of literal. It is an operand when it has a `name`.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub name: Option<String>,
    pub symbol: String,
}

#[derive(Clone, Debug)]
pub enum Element {
    Item(Item),
    Sequence(Vec<Element>),
    Either(Vec<Element>),
    AnyOrder(Vec<Element>),
    Optional(Box<Element>),
}

pub struct Form {
    pub element: Element,
    pub cost: u32,
}

/// The automaton of an any-order group has a state for each subset of its parts.
const MAX_ANY_ORDER_PARTS: usize = 8;
const MAX_NESTING: usize = 16;
const MAX_SEQUENCES: usize = 256;

impl Form {
    pub fn read(text: &str) -> Result<Form, String> {
        let (body, cost) = match text.rsplit_once('@') {
            Some((body, cost)) => {
                (body, cost.trim().parse::<u16>().map_err(|_| "`@` takes a cost up to 65535")?)
            }
            None => (text, 0),
        };
        let spaced: String = body.chars().flat_map(space_out).flatten().collect();
        let mut pieces = spaced.split_whitespace().peekable();
        let element = Element::Either(read_alternatives(&mut pieces, 0)?);
        match pieces.next() {
            None => Ok(Form { element, cost: cost.into() }),
            Some(extra) => Err(format!("unexpected `{extra}`")),
        }
    }

    /// The kind of the form's fullest sequence.
    pub fn kind(&self) -> Kind {
        let fullest = self.sequences().into_iter().max_by_key(Vec::len).unwrap_or_default();
        let operands: Vec<bool> = fullest.iter().map(|item| item.name.is_some()).collect();
        let count = operands.iter().filter(|&&is_operand| is_operand).count();
        match (operands.first(), operands.last()) {
            _ if count == 0 || operands.len() == 1 => Kind::Nullary,
            (Some(true), Some(false)) => Kind::Postfix,
            (Some(true), Some(true)) if count == 2 => Kind::Infix,
            (Some(false), _) if operands.is_sorted() => Kind::Prefix,
            _ => Kind::General,
        }
    }

    /// The sequences that the form allows, with any-order parts as written.
    fn sequences(&self) -> Vec<Vec<Item>> {
        self.element.sequences()
    }
}

impl Element {
    fn sequences(&self) -> Vec<Vec<Item>> {
        match self {
            Element::Item(item) => vec![vec![item.clone()]],
            Element::Optional(inner) => inner.sequences().into_iter().chain([Vec::new()]).collect(),
            Element::Either(choices) => choices.iter().flat_map(Element::sequences).collect(),
            Element::Sequence(parts) | Element::AnyOrder(parts) => {
                parts.iter().fold(vec![Vec::new()], |heads, part| {
                    let tails = part.sequences();
                    let joined = heads
                        .iter()
                        .flat_map(|head| tails.iter().map(|tail| [head.as_slice(), tail].concat()));
                    joined.take(MAX_SEQUENCES).collect()
                })
            }
        }
    }
}

fn space_out(c: char) -> [Option<char>; 3] {
    let space = "(){}|?".contains(c).then_some(' ');
    [space, Some(c), space]
}

type Pieces<'a> = std::iter::Peekable<std::str::SplitWhitespace<'a>>;

fn read_alternatives(pieces: &mut Pieces, depth: usize) -> Result<Vec<Element>, String> {
    let mut alternatives = vec![read_sequence(pieces, depth)?];
    while pieces.next_if_eq(&"|").is_some() {
        alternatives.push(read_sequence(pieces, depth)?);
    }
    Ok(alternatives)
}

fn read_sequence(pieces: &mut Pieces, depth: usize) -> Result<Element, String> {
    if depth > MAX_NESTING {
        return Err(format!("brackets nest more than {MAX_NESTING} deep"));
    }
    let mut parts = Vec::new();
    while let Some(piece) = pieces.next_if(|piece| !matches!(*piece, "|" | ")" | "}")) {
        let element = match piece {
            "(" => Element::Either(read_group(pieces, ")", depth)?),
            "{" => match read_group(pieces, "}", depth)? {
                parts if parts.len() <= MAX_ANY_ORDER_PARTS => Element::AnyOrder(parts),
                _ => return Err(format!("`{{…}}` takes at most {MAX_ANY_ORDER_PARTS} parts")),
            },
            "?" => Element::Optional(Box::new(parts.pop().ok_or("`?` follows nothing")?)),
            _ => Element::Item(match piece.split_once(':') {
                Some((name, symbol)) => Item { name: Some(name.to_owned()), symbol: symbol.to_owned() },
                None => Item { name: None, symbol: piece.to_owned() },
            }),
        };
        parts.push(element);
    }
    match parts.len() {
        0 => Err("an empty form or alternative".to_owned()),
        1 => Ok(parts.remove(0)),
        _ => Ok(Element::Sequence(parts)),
    }
}

fn read_group(pieces: &mut Pieces, close: &str, depth: usize) -> Result<Vec<Element>, String> {
    let alternatives = read_alternatives(pieces, depth + 1)?;
    pieces.next_if_eq(&close).map(|_| alternatives).ok_or_else(|| format!("a missing `{close}`"))
}
