//! Reads trees and patterns written as terms: `add(field(1), $right)`.

use super::Tree;

impl Tree {
    /// Reads `operator(operand, …)`, `"text"`, a number, or a `$hole`.
    pub fn from_term(term: &str) -> Result<Tree, String> {
        let mut reader = Reader { rest: term };
        let tree = reader.tree(0).map_err(|problem| format!("{problem} in `{term}`"))?;
        match reader.rest.trim() {
            "" => Ok(tree),
            rest => Err(format!("unexpected `{rest}` in `{term}`")),
        }
    }

    /// The term that [`Tree::from_term`] reads as this tree.
    pub fn to_term(&self) -> String {
        match self {
            Tree::Node(operator, operands) if operands.is_empty() => operator.clone(),
            Tree::Node(operator, operands) => {
                format!("{operator}({})", operands.iter().map(Tree::to_term).collect::<Vec<_>>().join(", "))
            }
            Tree::Text(text) => format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"")),
            leaf => leaf.to_string(),
        }
    }
}

const MAX_DEPTH: usize = 64;

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn tree(&mut self, depth: usize) -> Result<Tree, &'static str> {
        if depth > MAX_DEPTH {
            return Err("too deep a nesting");
        }
        if self.eat('"') {
            return self.text();
        }
        let end = self.rest.find(|c: char| c.is_whitespace() || "(),".contains(c));
        let (name, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        if name.is_empty() {
            return Err("a missing operand");
        }
        if let Some(hole) = name.strip_prefix('$') {
            return Ok(Tree::Hole(hole.to_owned()));
        }
        if name.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            return name.parse().map(Tree::Number).map_err(|_| "a malformed number");
        }
        let mut operands = Vec::new();
        if self.eat('(') {
            loop {
                operands.push(self.tree(depth + 1)?);
                if self.eat(')') {
                    break;
                }
                if !self.eat(',') {
                    return Err("a missing `)`");
                }
            }
        }
        Ok(Tree::Node(name.to_owned(), operands))
    }

    fn text(&mut self) -> Result<Tree, &'static str> {
        let mut text = String::new();
        let mut chars = self.rest.chars();
        loop {
            match chars.next().ok_or("an unclosed quotation")? {
                '"' => break,
                '\\' => text.push(match chars.next().ok_or("an unclosed quotation")? {
                    't' => '\t',
                    'n' => '\n',
                    other => other,
                }),
                other => text.push(other),
            }
        }
        self.rest = chars.as_str();
        Ok(Tree::Text(text))
    }

    fn eat(&mut self, expected: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest).is_some()
    }
}
