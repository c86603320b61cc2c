//! What can go wrong in reading a grammar and in parsing with it.

use thiserror::Error;

/// A mistake in a source text. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{name}:{line}:{column}: {message}")]
pub struct SourceError {
    pub name: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl SourceError {
    pub(super) fn at(name: &str, text: &str, offset_byte: usize, message: impl Into<String>) -> Self {
        let before = &text[..offset_byte];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let (line, column) = (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
        SourceError { name: name.to_owned(), line, column, message: message.into() }
    }
}

/// Why a sentence has no answer, not even "no parse".
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum ParseError {
    #[error("the grammar has no category {0}")]
    UnknownStart(String),
    #[error("left recursion, which the topdown engine cannot follow (bup and yapx can): {0}")]
    LeftRecursion(String),
    #[error("left recursion before a cut or under \\+, which has no first solution: {0}")]
    RecursiveCut(String),
    #[error("the grammar is cyclic, so there are infinitely many parses: {0}")]
    Cycle(String),
    #[error("{0}")]
    Goal(String),
    #[error("a term grew past the size limit: it contains itself, or a rule builds it without end")]
    Overgrown,
    #[error(
        "parsing passed the work limit: the sentence is too long or too ambiguous for this engine, \
         or a cyclic rule or a goal runs away"
    )]
    TooMuchWork,
}

pub(super) type Outcome<T> = Result<T, ParseError>;
