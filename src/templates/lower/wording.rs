//! The notation for a command's words: `(one|other)`, `[optional]`, `{operand}` and `<shared>`.

use std::collections::BTreeMap;

/// Shared wordings may use one another this deep, which also ends a cycle.
const MAX_DEPTH: usize = 12;

pub type Wording = Vec<Item>;

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Word(String),
    Operand(String),
    /// One of these. An optional part has an empty wording as its last choice.
    Choice(Vec<Wording>),
}

pub fn read(text: &str, shared: &BTreeMap<String, String>) -> Result<Wording, String> {
    Reader { rest: text, shared }.whole(0).map_err(|problem| format!("{problem} in \"{text}\""))
}

/// The words and operands of every first choice, without the optional parts: how nlsh says it.
pub fn plainest(wording: &[Item]) -> Vec<&Item> {
    let mut items = Vec::new();
    for item in wording {
        match item {
            Item::Choice(choices) if choices.iter().any(Vec::is_empty) => {}
            Item::Choice(choices) => items.extend(plainest(&choices[0])),
            other => items.push(other),
        }
    }
    items
}

/// The operands, sorted. It is an error for one choice to name other operands than the next.
pub fn operands(wording: &[Item]) -> Result<Vec<&str>, String> {
    let mut names = Vec::new();
    for item in wording {
        match item {
            Item::Word(_) => {}
            Item::Operand(name) => names.push(name.as_str()),
            Item::Choice(choices) => {
                let mut each =
                    choices.iter().map(|choice| operands(choice)).collect::<Result<Vec<_>, _>>()?;
                each.dedup();
                if each.len() > 1 {
                    return Err(format!("{{{}}} is in only some of the choices", each.concat()[0]));
                }
                names.extend(each.concat());
            }
        }
    }
    names.sort_unstable();
    Ok(names)
}

struct Reader<'a> {
    rest: &'a str,
    shared: &'a BTreeMap<String, String>,
}

impl<'a> Reader<'a> {
    fn whole(mut self, depth: usize) -> Result<Wording, String> {
        let mut choices = self.choices(depth)?;
        match (self.rest.chars().next(), choices.len()) {
            (Some(stray), _) => Err(format!("a stray `{stray}`")),
            (None, 1) => Ok(choices.remove(0)),
            (None, _) => Ok(vec![Item::Choice(choices)]),
        }
    }

    fn choices(&mut self, depth: usize) -> Result<Vec<Wording>, String> {
        if depth > MAX_DEPTH {
            return Err("too deep a nesting".to_owned());
        }
        let mut choices = vec![self.sequence(depth)?];
        while self.eat('|') {
            choices.push(self.sequence(depth)?);
        }
        Ok(choices)
    }

    fn sequence(&mut self, depth: usize) -> Result<Wording, String> {
        let mut items = Vec::new();
        loop {
            if self.eat('(') {
                items.push(Item::Choice(self.group(')', depth)?));
            } else if self.eat('[') {
                items.push(Item::Choice([self.group(']', depth)?, vec![Vec::new()]].concat()));
            } else if self.eat('{') {
                items.push(Item::Operand(self.until('}')?.to_owned()));
            } else if self.eat('<') {
                let name = self.until('>')?;
                let rest = self.shared.get(name).ok_or(format!("no <{name}> in [wordings]"))?;
                items.extend(Reader { rest, shared: self.shared }.whole(depth + 1)?);
            } else if let Some(word) = self.word() {
                items.push(Item::Word(word.to_owned()));
            } else if items.is_empty() {
                return Err("no words".to_owned());
            } else {
                return Ok(items);
            }
        }
    }

    fn group(&mut self, closer: char, depth: usize) -> Result<Vec<Wording>, String> {
        let choices = self.choices(depth + 1)?;
        if self.eat(closer) { Ok(choices) } else { Err(format!("a missing `{closer}`")) }
    }

    fn word(&mut self) -> Option<&'a str> {
        let end = self.rest.find(|c: char| c.is_whitespace() || "()[]{}<>|".contains(c));
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    fn until(&mut self, closer: char) -> Result<&'a str, String> {
        let (name, rest) = self.rest.split_once(closer).ok_or(format!("a missing `{closer}`"))?;
        self.rest = rest;
        Ok(name)
    }

    fn eat(&mut self, expected: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest).is_some()
    }
}
