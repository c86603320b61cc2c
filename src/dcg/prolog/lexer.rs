//! Splits Prolog text into tokens.

use super::heap::{Atom, Cell, Heap};
use crate::dcg::term::SYMBOL_CHARACTERS;

/// What is wrong, and at which byte of the text.
#[derive(Debug)]
pub struct Mistake {
    pub offset_byte: usize,
    pub message: String,
}

impl Mistake {
    pub fn new(offset_byte: usize, message: impl Into<String>) -> Box<Mistake> {
        Box::new(Mistake { offset_byte, message: message.into() })
    }
}

pub type Read<T> = Result<T, Box<Mistake>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'t> {
    Name(Atom),
    /// In single quotes, and so never a prefix operator.
    Quoted(Atom),
    Variable(&'t str),
    Constant(Cell),
    /// One of `()[]{},|`.
    Punctuation(u8),
    FullStop,
    End,
}

const IS_NAME_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The number that `text` is, if it is written as Prolog prints it: `007` stays a word.
pub fn number_in(text: &str) -> Option<Cell> {
    if !text.ends_with(|last: char| last.is_ascii_digit()) {
        return None;
    }
    match text.parse::<i64>() {
        Ok(integer) => (integer.to_string() == text).then_some(Cell::Integer(integer)),
        Err(_) => text.parse().ok().filter(|float: &f64| format!("{float:?}") == text).map(Cell::Float),
    }
}

pub struct Lexer<'t> {
    text: &'t str,
    /// Where the last token starts and ends.
    pub start: usize,
    pub end: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        let start = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Lexer { text, start, end: start }
    }

    pub fn spelling(&self) -> &'t str {
        &self.text[self.start..self.end]
    }

    fn rest(&self) -> &'t str {
        &self.text[self.end..]
    }

    /// The byte `ahead` bytes after the last token, or 0 past the end.
    pub fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.end + ahead).copied().unwrap_or(0)
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.end..];
        self.end += rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
    }

    fn take_character(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.end += character.len_utf8())
    }

    fn skip_layout(&mut self) -> Read<()> {
        loop {
            match self.peek(0) {
                b' ' | b'\t'..=b'\r' => self.end += 1,
                b'%' => self.skip_while(|byte| byte != b'\n'),
                b'/' if self.peek(1) == b'*' => match self.rest()[2..].find("*/") {
                    Some(length) => self.end += length + 4,
                    None => return Err(Mistake::new(self.end, "this comment has no closing */")),
                },
                128.. if self.rest().starts_with(char::is_whitespace) => drop(self.take_character()),
                _ => return Ok(()),
            }
        }
    }

    pub fn next(&mut self, heap: &mut Heap) -> Read<Token<'t>> {
        self.skip_layout()?;
        self.start = self.end;
        let Some(first) = self.take_character() else { return Ok(Token::End) };
        Ok(match first {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Token::Punctuation(first as u8),
            '.' if matches!(self.peek(0), 0 | b'%') || self.rest().starts_with(char::is_whitespace) => {
                Token::FullStop
            }
            '0'..='9' => Token::Constant(self.number()?),
            '\'' => Token::Quoted(heap.atom(&self.quoted(first)?)),
            '"' | '`' => Token::Constant(Cell::Text(heap.atom(&self.quoted(first)?))),
            _ if first == '_' || first.is_uppercase() => Token::Variable(self.name()),
            _ if first.is_alphanumeric() => Token::Name(heap.atom(self.name())),
            _ if first.is_control() => {
                return Err(Mistake::new(self.start, format!("unexpected character {first:?}")));
            }
            _ => {
                if first.is_ascii() && SYMBOL_CHARACTERS.contains(&(first as u8)) {
                    self.skip_while(|byte| SYMBOL_CHARACTERS.contains(&byte));
                }
                Token::Name(heap.atom(self.spelling()))
            }
        })
    }

    fn name(&mut self) -> &'t str {
        loop {
            self.skip_while(|byte| IS_NAME_BYTE[usize::from(byte)]);
            if self.peek(0).is_ascii() || !self.rest().starts_with(char::is_alphanumeric) {
                return self.spelling();
            }
            self.take_character();
        }
    }

    fn number(&mut self) -> Read<Cell> {
        let radix = match (self.spelling(), self.peek(0)) {
            ("0", b'\'') => return self.character_code(),
            ("0", b'x') => 16,
            ("0", b'o') => 8,
            ("0", b'b') => 2,
            _ => 10,
        };
        let number = if radix != 10 && char::from(self.peek(1)).is_digit(radix) {
            self.end += 1;
            self.skip_while(|byte| char::from(byte).is_digit(radix));
            i64::from_str_radix(&self.spelling()[2..], radix).ok().map(Cell::Integer)
        } else if self.decimal_is_float() {
            self.spelling().parse().ok().filter(|float: &f64| float.is_finite()).map(Cell::Float)
        } else {
            self.spelling().parse().ok().map(Cell::Integer)
        };
        number.ok_or_else(|| Mistake::new(self.start, "this number does not fit in 64 bits"))
    }

    fn decimal_is_float(&mut self) -> bool {
        self.skip_while(|byte| byte.is_ascii_digit());
        let integer_end = self.end;
        self.skip_digits_after(usize::from(self.peek(0) == b'.'));
        if matches!(self.peek(0), b'e' | b'E') {
            self.skip_digits_after(1 + usize::from(matches!(self.peek(1), b'+' | b'-')));
        }
        self.end != integer_end
    }

    fn skip_digits_after(&mut self, marks: usize) {
        if self.peek(marks).is_ascii_digit() {
            self.end += marks;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
    }

    fn character_code(&mut self) -> Read<Cell> {
        self.end += 1 + usize::from(self.rest().starts_with("'''"));
        let character = match self.take_character() {
            Some('\\') => self.escape()?,
            other => other,
        };
        let code = character.map(|character| Cell::Integer(u32::from(character).into()));
        code.ok_or_else(|| Mistake::new(self.start, "expected a character after 0'"))
    }

    fn quoted(&mut self, quote: char) -> Read<String> {
        let mut text = String::new();
        loop {
            match self.take_character() {
                None | Some('\n') => {
                    return Err(Mistake::new(self.start, format!("this {quote} is never closed")));
                }
                Some('\\') => text.extend(self.escape()?),
                Some(character) if character != quote => text.push(character),
                Some(_) if self.rest().starts_with(quote) => text.extend(self.take_character()),
                Some(_) => return Ok(text),
            }
        }
    }

    /// What follows a backslash. An escaped line end stands for nothing.
    fn escape(&mut self) -> Read<Option<char>> {
        let backslash = self.end - 1;
        let character = match self.take_character() {
            Some('\n') => return Ok(None),
            Some(same @ ('\\' | '\'' | '"' | '`')) => Some(same),
            Some('n') => Some('\n'),
            Some('t') => Some('\t'),
            Some('r') => Some('\r'),
            Some('s') => Some(' '),
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('v') => Some('\x0b'),
            Some('f') => Some('\x0c'),
            Some('e') => Some('\x1b'),
            Some('u') => self.code_point(16, 4),
            Some('U') => self.code_point(16, 8),
            Some('x') => self.delimited_code_point(16),
            Some('0'..='7') => {
                self.end -= 1;
                self.delimited_code_point(8)
            }
            _ => None,
        };
        character
            .map(Some)
            .ok_or_else(|| Mistake::new(backslash, "unknown escape; a backslash is written \\\\"))
    }

    fn code_point(&mut self, radix: u32, digits: usize) -> Option<char> {
        let code = u32::from_str_radix(self.rest().get(..digits)?, radix).ok()?;
        self.end += digits;
        char::from_u32(code)
    }

    fn delimited_code_point(&mut self, radix: u32) -> Option<char> {
        let digits = self.rest().chars().take_while(|digit| digit.is_digit(radix)).count();
        self.code_point(radix, digits).inspect(|_| self.end += usize::from(self.peek(0) == b'\\'))
    }
}
