//! The built-in predicates that have at most one solution and are written in Rust.

use super::arithmetic::{Number, evaluate};
use super::heap::{Atom, Cell, Heap, atoms};
use super::lexer::number_in;
use crate::dcg::error::{Outcome, ParseError};
use crate::flat::Span;
use std::cmp::Ordering;

const MOST_ATOM_BYTES: usize = 1 << 16;

/// Whether the goal holds, or `None` if it is not built in.
pub fn run(heap: &mut Heap, goal: Cell, name: Atom, arguments: Span) -> Outcome<Option<bool>> {
    let name = heap.name(name).to_owned();
    let arguments: Vec<Cell> = (0..arguments.len()).map(|index| heap.argument(arguments, index)).collect();
    let mut call = Call { heap, goal };
    match *arguments {
        [] => Ok(matches!(name.as_str(), "fail" | "false").then_some(false)),
        [term] => call.type_test(&name, term),
        [left, right] => call.relation(&name, left, right),
        [parts, separator, whole] if name == "atomic_list_concat" => {
            call.join(parts, separator, whole).map(Some)
        }
        _ => Ok(None),
    }
}

/// The amount that `cost(amount)` adds.
pub fn cost(heap: &mut Heap, goal: Cell, amount: Cell) -> Outcome<u32> {
    let mut call = Call { heap, goal };
    let Number::Integer(amount @ 0..) = call.number(amount)? else {
        return Err(call.error("a cost is a whole number, 0 or more"));
    };
    Ok(amount.try_into().unwrap_or(u32::MAX))
}

struct Call<'a, 'g> {
    heap: &'a mut Heap<'g>,
    goal: Cell,
}

impl Call<'_, '_> {
    fn error(&mut self, what: &str) -> ParseError {
        ParseError::Goal(format!("in the goal {}: {what}", self.heap.show(self.goal)))
    }

    fn number(&mut self, expression: Cell) -> Outcome<Number> {
        evaluate(self.heap, expression).map_err(|what| self.error(&what))
    }

    fn members(&mut self, list: Cell) -> Outcome<Vec<Cell>> {
        self.heap.members(list).ok_or_else(|| self.error("expected a list"))
    }

    fn text(&mut self, term: Cell) -> Outcome<String> {
        match term {
            Cell::Atom(atom) | Cell::Text(atom) => Ok(self.heap.name(atom).to_owned()),
            Cell::Integer(_) | Cell::Float(_) => Ok(self.heap.show(term)),
            _ => Err(self.error("expected an atom or a number")),
        }
    }

    fn freeze(&mut self, terms: &[Cell]) -> Outcome<u32> {
        let tuple = self.heap.tuple(terms);
        self.heap.freeze(tuple)
    }

    fn unify_list(&mut self, list: Cell, members: &[Cell]) -> Outcome<bool> {
        let built = self.heap.list(members, Cell::Atom(atoms::NIL));
        self.heap.unify(list, built)
    }

    fn unify_atom(&mut self, term: Cell, name: &str) -> Outcome<bool> {
        if name.len() > MOST_ATOM_BYTES {
            return Err(ParseError::Overgrown);
        }
        let atom = Cell::Atom(self.heap.atom(name));
        self.heap.unify(term, atom)
    }

    fn type_test(&mut self, name: &str, term: Cell) -> Outcome<Option<bool>> {
        Ok(Some(match name {
            "var" => matches!(term, Cell::Variable(_)),
            "nonvar" => !matches!(term, Cell::Variable(_)),
            "atom" => matches!(term, Cell::Atom(_)),
            "string" => matches!(term, Cell::Text(_)),
            "number" => Number::of(term).is_some(),
            "integer" => matches!(term, Cell::Integer(_)),
            "float" => matches!(term, Cell::Float(_)),
            "atomic" => !matches!(term, Cell::Variable(_) | Cell::Compound(_)),
            "compound" => matches!(term, Cell::Compound(_)),
            "is_list" => self.heap.members(term).is_some(),
            "ground" => {
                let frozen = self.freeze(&[term])?;
                self.heap.frozen_variables(frozen).next().is_none()
            }
            _ => return Ok(None),
        }))
    }

    fn relation(&mut self, name: &str, left: Cell, right: Cell) -> Outcome<Option<bool>> {
        Ok(Some(match name {
            "=" => self.heap.unify(left, right)?,
            "\\=" => !self.heap.briefly(|heap| heap.unify(left, right))?,
            "is" => {
                let value = self.number(right)?.cell();
                self.heap.unify(left, value)?
            }
            "=:=" | "=\\=" | "<" | ">" | "=<" | ">=" => {
                satisfies(name, self.number(left)?.compare(self.number(right)?))
            }
            "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" => {
                // Freezing refuses terms that contain themselves, which could not be compared.
                self.freeze(&[left, right])?;
                satisfies(name.trim_start_matches('@'), standard_order(self.heap, left, right))
            }
            "sort" | "msort" => self.sort(left, right, name == "sort")?,
            "=.." => self.take_apart(left, right)?,
            "copy_term" => {
                let frozen = self.freeze(&[left])?;
                let copy = self.heap.thaw(frozen);
                self.heap.unify(self.heap.argument(copy, 0), right)?
            }
            "atom_chars" | "atom_codes" => self.spell(left, right, name == "atom_codes")?,
            "atom_number" => match left {
                Cell::Variable(_) => self.text(right).and_then(|text| self.unify_atom(left, &text))?,
                _ => {
                    let text = self.text(left)?;
                    let number = text.parse().ok().map(Cell::Integer).or_else(|| number_in(&text));
                    number.map_or(Ok(false), |number| self.heap.unify(right, number))?
                }
            },
            "downcase_atom" => {
                self.text(left).and_then(|text| self.unify_atom(right, &text.to_lowercase()))?
            }
            "upcase_atom" => self.text(left).and_then(|text| self.unify_atom(right, &text.to_uppercase()))?,
            _ => return Ok(None),
        }))
    }

    fn sort(&mut self, list: Cell, sorted: Cell, distinct: bool) -> Outcome<bool> {
        self.freeze(&[list])?;
        let mut members = self.members(list)?;
        members.sort_by(|&left, &right| standard_order(self.heap, left, right));
        members.dedup_by(|left, right| distinct && standard_order(self.heap, *left, *right).is_eq());
        self.unify_list(sorted, &members)
    }

    fn take_apart(&mut self, term: Cell, list: Cell) -> Outcome<bool> {
        if let Some((name, arguments)) = self.heap.functor(term) {
            let parts = [&[Cell::Atom(name)], self.heap.terms(arguments)].concat();
            return self.unify_list(list, &parts);
        }
        if !matches!(term, Cell::Variable(_)) {
            return self.unify_list(list, &[term]);
        }
        let built = match *self.members(list)? {
            [Cell::Atom(name), ref arguments @ ..] => self.heap.compound(name, arguments),
            [constant] => constant,
            _ => return Err(self.error("the list must start with an atom")),
        };
        self.heap.unify(term, built)
    }

    fn spell(&mut self, atom: Cell, list: Cell, as_codes: bool) -> Outcome<bool> {
        if let Cell::Variable(_) = atom {
            let mut name = String::new();
            for member in self.members(list)? {
                match member {
                    Cell::Integer(code) if as_codes => {
                        name.extend(code.try_into().ok().and_then(char::from_u32))
                    }
                    _ => name += &self.text(member)?,
                }
            }
            return self.unify_atom(atom, &name);
        }
        let text = self.text(atom)?;
        let cell = |character: char| match as_codes {
            true => Cell::Integer(u32::from(character).into()),
            false => Cell::Atom(self.heap.atom(character.encode_utf8(&mut [0; 4]))),
        };
        let characters: Vec<Cell> = text.chars().map(cell).collect();
        self.unify_list(list, &characters)
    }

    fn join(&mut self, parts: Cell, separator: Cell, whole: Cell) -> Outcome<bool> {
        let separator = self.text(separator)?;
        let known =
            self.heap.members(parts).filter(|parts| !parts.iter().any(|it| matches!(it, Cell::Variable(_))));
        match known {
            Some(parts) => {
                let parts: Vec<String> =
                    parts.into_iter().map(|part| self.text(part)).collect::<Outcome<_>>()?;
                self.unify_atom(whole, &parts.join(&separator))
            }
            None if separator.is_empty() => Err(self.error("expected a list of atoms")),
            None => {
                let text = self.text(whole)?;
                let pieces: Vec<Cell> =
                    text.split(&separator).map(|it| Cell::Atom(self.heap.atom(it))).collect();
                self.unify_list(parts, &pieces)
            }
        }
    }
}

fn satisfies(comparison: &str, order: Ordering) -> bool {
    match comparison {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "=<" => order.is_le(),
        ">=" => order.is_ge(),
        "==" | "=:=" => order.is_eq(),
        _ => order.is_ne(),
    }
}

/// Prolog's standard order: variables, numbers, atoms, text, compound terms.
fn standard_order(heap: &Heap, left: Cell, right: Cell) -> Ordering {
    let rank = |term| match term {
        Cell::Variable(_) => 0,
        Cell::Float(_) => 1,
        Cell::Integer(_) => 2,
        Cell::Atom(_) => 3,
        Cell::Text(_) => 4,
        _ => 5,
    };
    let mut pairs = vec![(left, right)];
    while let Some((left, right)) = pairs.pop() {
        let (left, right) = (heap.resolve(left), heap.resolve(right));
        let by_value = match (left, right) {
            (Cell::Variable(left), Cell::Variable(right)) => Some(left.cmp(&right)),
            (Cell::Atom(left), Cell::Atom(right)) | (Cell::Text(left), Cell::Text(right)) => {
                Some(heap.name(left).cmp(heap.name(right)))
            }
            (Cell::Compound(_), Cell::Compound(_)) => {
                heap.functor(left).zip(heap.functor(right)).map(|((name, left), (other, right))| {
                    pairs.extend(
                        heap.terms(left).iter().copied().zip(heap.terms(right).iter().copied()).rev(),
                    );
                    (left.len(), heap.name(name)).cmp(&(right.len(), heap.name(other)))
                })
            }
            _ => Number::of(left).zip(Number::of(right)).map(|(left, right)| left.compare(right)),
        };
        let order = by_value.unwrap_or(Ordering::Equal).then(rank(left).cmp(&rank(right)));
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}
