//! The contract between a language's front end and the rest of nlsh.

use crate::tree::Tree;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Which sentences are wanted. Both grammars have a start category of each name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Shell,
    Blocks,
}

impl Domain {
    pub fn start(self) -> &'static str {
        match self {
            Domain::Shell => "request",
            Domain::Blocks => "blocks_sentence",
        }
    }
}

/// The open classes: terminals of both grammars that no lexicon can list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Class {
    /// Text in quotation marks. Its tree is the text inside them.
    Quoted,
    /// Bare text.
    Word,
    /// A value that the named file holds. Its tree is the value as the file spells it.
    Cell,
    /// A path that is a file, or that does not exist but looks like a file's.
    File,
    /// A `File` as it was typed, and not completed from its stem: what may be changed or made.
    Filename,
    /// A path that is a folder, or that does not exist but looks like a folder's.
    Folder,
    /// A path with a bare `*` or `?`.
    Glob,
    /// Unquoted text with a `$` in it, as `with_variables("$DIR/x")`.
    Variable,
    /// A dot and an extension. Its tree is the extension without the dot.
    Extension,
    /// A header of a table that the sentence names. Its tree is the header as the file spells it.
    Column,
    /// Written `/like this/`. Its tree is the text between the slashes.
    Regex,
    /// Digits with any sign, commas and decimals; in Japanese, kanji numerals, 万 and 億 too.
    Number,
    /// Such as 2024-01-09, 2024/1/9 or R6.1.9, as `date(2024, 1, 9)`; 2024-01 is `year_month(2024, 1)`.
    Date,
    /// Such as 10:01:30, as `time(10, 1, 30)`; 10:01 is `minute_of_day(10, 1)`.
    Time,
}

impl Class {
    pub const ALL: [Class; 14] = [
        Class::Quoted,
        Class::Word,
        Class::Cell,
        Class::File,
        Class::Filename,
        Class::Folder,
        Class::Glob,
        Class::Variable,
        Class::Extension,
        Class::Column,
        Class::Regex,
        Class::Number,
        Class::Date,
        Class::Time,
    ];

    /// The name that grammars use.
    pub fn name(self) -> &'static str {
        match self {
            Class::Quoted => "quoted",
            Class::Word => "word",
            Class::Cell => "cell",
            Class::File => "file",
            Class::Filename => "filename",
            Class::Folder => "folder",
            Class::Glob => "glob",
            Class::Variable => "variable",
            Class::Extension => "extension",
            Class::Column => "column",
            Class::Regex => "regex",
            Class::Number => "number",
            Class::Date => "date",
            Class::Time => "time",
        }
    }
}

/// One way to take a stretch of the sentence as a literal. Literals may overlap each other and
/// the lexicon's words, and the parser chooses; only a `Quoted` stretch can be nothing else.
#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    pub range_byte: Range<usize>,
    pub class: Class,
    pub tree: Tree,
    /// Added to the cost of a reading that takes it. The cheapest readings win.
    pub cost: u32,
}

/// What the grammar matched, or could match, at one place.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Terminal {
    /// A word of the lexicon, spelled so that it can be typed at that place.
    Word(String),
    Literal(Class),
}

impl Terminal {
    pub fn word(&self) -> Option<&str> {
        if let Terminal::Word(word) = self { Some(word) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub range_byte: Range<usize>,
    pub terminal: Terminal,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parse {
    pub tree: Tree,
    pub cost: u32,
    pub tokens: Vec<Token>,
}

/// How far a sentence can be read as the start of a grammatical one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    /// Where the first text that cannot be read starts; the sentence's length if all of it can.
    pub end_byte: usize,
    /// What could stand there.
    pub expected: Vec<Terminal>,
}

/// Parsing would take more work than its limit allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooComplex;

pub trait FrontEnd {
    /// The `limit` cheapest distinct trees of the whole sentence, cheapest first.
    fn parse(
        &self,
        domain: Domain,
        sentence: &str,
        literals: &[Literal],
        limit: usize,
    ) -> Result<Vec<Parse>, TooComplex>;
    /// For messages and completion.
    fn progress(&self, domain: Domain, sentence: &str, literals: &[Literal]) -> Progress;
    /// Whether `text` is a word of the lexicon, in any inflection.
    fn knows(&self, text: &str) -> bool;
    /// The lexicon's words, for "did you mean".
    fn words(&self) -> Vec<String>;
}
