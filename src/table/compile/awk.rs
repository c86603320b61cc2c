//! Awk expressions, and the typed holes through which text enters them.

use std::fmt::{self, Display, Write};

/// Stands for a line end inside a row. It never occurs in UTF-8.
pub const FOLD: u8 = 0xFF;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Choice,
    Or,
    And,
    Comparison,
    Concatenation,
    Sum,
    Product,
    Atom,
}

/// An awk expression. It never holds a single quote, so that a program can stand between two.
#[derive(Clone, Debug, PartialEq)]
pub struct Code {
    text: String,
    level: Level,
}

/// Formats a variable, a call or anything else that needs no parentheses.
macro_rules! atom {
    ($($format:tt)*) => {
        $crate::table::compile::awk::Code::new(format!($($format)*), $crate::table::compile::awk::Level::Atom)
    };
}
pub(super) use atom;

impl Code {
    pub fn new(text: String, level: Level) -> Self {
        Code { text, level }
    }

    pub fn string(text: &str) -> Self {
        atom!("\"{}\"", escaped(text.replace('\\', r"\\").replace('"', "\\\"").as_bytes()))
    }

    /// Text as rows hold it, with a mark in place of each line end.
    pub fn text(text: &str) -> Self {
        Code::folded(text.replace('\\', r"\\").replace('"', "\\\""))
    }

    fn folded(quoted: String) -> Self {
        let bytes: Vec<u8> = quoted.bytes().map(|byte| if byte == b'\n' { FOLD } else { byte }).collect();
        atom!("\"{}\"", escaped(&bytes))
    }

    pub fn empty() -> Self {
        Code::string("")
    }

    pub fn number(number: f64) -> Self {
        Code::new((number + 0.0).to_string(), if number < 0.0 { Level::Sum } else { Level::Atom })
    }

    /// The second operand of `sub` and `gsub`. Awks disagree on backslashes there, so text with
    /// one has no such form.
    pub fn replacement(text: &str) -> Option<Self> {
        (!text.contains('\\')).then(|| Code::text(&text.replace('&', r"\&")))
    }

    /// The text, in parentheses if it is looser than `level`.
    pub fn at(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    /// Whether it is a variable or a field, which costs nothing to repeat.
    pub fn is_simple(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"$_[]".contains(&byte))
    }

    pub fn is_string(&self) -> bool {
        self.level == Level::Atom && self.text.starts_with('"')
    }

    pub fn arithmetic(&self, operator: &str, right: &Code) -> Self {
        let (level, tighter) = match operator {
            "+" | "-" => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Atom),
        };
        Code::new(format!("{} {operator} {}", self.at(level), right.at(tighter)), level)
    }

    pub fn compare(&self, operator: &str, right: &Code) -> Self {
        let [left, right] = [self, right].map(|side| side.at(Level::Concatenation));
        Code::new(format!("{left} {operator} {right}"), Level::Comparison)
    }

    pub fn is_filled(&self) -> Self {
        self.compare("!=", &Code::empty())
    }

    pub fn negated(&self) -> Self {
        atom!("!{}", self.at(Level::Atom))
    }

    pub fn choose(&self, then: &Code, otherwise: &Code) -> Self {
        let [condition, then, otherwise] = [self, then, otherwise].map(|part| part.at(Level::Or));
        Code::new(format!("{condition} ? {then} : {otherwise}"), Level::Choice)
    }

    pub fn all(conditions: impl IntoIterator<Item = Code>) -> Self {
        Code::chain(conditions, " && ", Level::And, Level::And).unwrap_or_else(|| atom!("1"))
    }

    pub fn any(conditions: impl IntoIterator<Item = Code>) -> Self {
        Code::chain(conditions, " || ", Level::Or, Level::Or).unwrap_or_else(|| atom!("0"))
    }

    pub fn concatenation(parts: impl IntoIterator<Item = Code>) -> Self {
        Code::joined(parts, "")
    }

    /// The parts with the expression `glue` between them.
    pub fn joined(parts: impl IntoIterator<Item = Code>, glue: &str) -> Self {
        let glue = if glue.is_empty() { " ".to_owned() } else { format!(" {glue} ") };
        let tight = parts.into_iter().map(|part| match part.level {
            // `a -1` would subtract.
            Level::Sum => atom!("({part})"),
            _ => part,
        });
        Code::chain(tight, &glue, Level::Concatenation, Level::Concatenation).unwrap_or_else(Code::empty)
    }

    fn chain(parts: impl IntoIterator<Item = Code>, glue: &str, each: Level, whole: Level) -> Option<Self> {
        let mut parts: Vec<Code> = parts.into_iter().collect();
        if parts.len() < 2 {
            return parts.pop();
        }
        Some(Code::new(parts.iter().map(|part| part.at(each)).collect::<Vec<_>>().join(glue), whole))
    }
}

impl Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// The bytes as they may stand in a string or a regular expression, backslashes aside.
pub fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    let octal = |text: &mut String, bytes: &[u8]| {
        bytes.iter().for_each(|byte| _ = write!(text, "\\{byte:03o}"));
    };
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\t' => text.push_str(r"\t"),
                '\n' => text.push_str(r"\n"),
                '\r' => text.push_str(r"\r"),
                _ if c.is_control() || matches!(c, '\'' | '\u{A0}' | '\u{FEFF}') => {
                    octal(&mut text, c.encode_utf8(&mut [0; 4]).as_bytes());
                }
                _ => text.push(c),
            }
        }
        octal(&mut text, chunk.invalid());
    }
    text
}
