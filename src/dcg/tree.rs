//! Syntax trees, and their bracketed notation.

use super::error::SourceError;
use super::grammar::Source;
use super::prolog::{Cell, number_in};
use super::term::Term;
use std::fmt;

const MOST_DEPTH: usize = 1000;
/// Names the brackets without a label that the Penn Treebank puts around a sentence, if they hold
/// more than one tree.
const UNLABELLED: &str = "ROOT";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxTree {
    Phrase(String, Vec<SyntaxTree>),
    Word(String),
}

impl SyntaxTree {
    pub fn label(&self) -> &str {
        let (SyntaxTree::Phrase(label, _) | SyntaxTree::Word(label)) = self;
        label
    }

    pub fn children(&self) -> &[SyntaxTree] {
        match self {
            SyntaxTree::Phrase(_, children) => children,
            SyntaxTree::Word(_) => &[],
        }
    }

    pub fn to_term(&self) -> Term {
        match (self, number_in(self.label())) {
            (SyntaxTree::Word(_), Some(Cell::Integer(integer))) => Term::Integer(integer),
            (SyntaxTree::Word(_), Some(Cell::Float(float))) => Term::Float(float),
            _ => Term::apply(self.label(), self.children().iter().map(SyntaxTree::to_term).collect()),
        }
    }

    /// Reads S-expressions. Between them, a line that starts with `;`, `#`, `%` or `*` is a comment.
    pub fn read_all(Source { name, text }: &Source) -> Result<Vec<SyntaxTree>, SourceError> {
        let error = |offset, message: &str| Err(SourceError::at(name, text, offset, message));
        let mut trees = Vec::new();
        // Each open bracket: where it is, its label, and its children so far.
        let mut open: Vec<(usize, &str, Vec<SyntaxTree>)> = Vec::new();
        let mut rest = text.trim_start_matches('\u{feff}').trim_start();
        while let Some(first) = rest.chars().next() {
            let offset = text.len() - rest.len();
            match (first, open.pop()) {
                ('(', outer) => {
                    open.extend(outer);
                    if open.len() == MOST_DEPTH {
                        return error(offset, &format!("trees may nest only {MOST_DEPTH} deep"));
                    }
                    let label;
                    (label, rest) = split_word(rest[1..].trim_start());
                    open.push((offset, label, Vec::new()));
                }
                (')', Some((start, label, mut children))) => {
                    let tree = match (label, children.len()) {
                        ("", _) if children.is_empty() || !open.is_empty() => {
                            return error(start, "expected a category after this (");
                        }
                        ("", 1) => children.remove(0),
                        ("", _) => SyntaxTree::Phrase(UNLABELLED.to_owned(), children),
                        _ => SyntaxTree::Phrase(label.to_owned(), children),
                    };
                    open.last_mut().map_or(&mut trees, |(.., siblings)| siblings).push(tree);
                    rest = &rest[1..];
                }
                (_, Some((start, label, mut children))) => {
                    let word;
                    (word, rest) = split_word(rest);
                    children.push(SyntaxTree::Word(word.to_owned()));
                    open.push((start, label, children));
                }
                (';' | '#' | '%' | '*', None) => rest = rest.split_once('\n').map_or("", |(_, next)| next),
                (')', None) => return error(offset, "this ) closes nothing"),
                (_, None) => return error(offset, "expected a tree, such as (np (det the) (n cat))"),
            }
            rest = rest.trim_start();
        }
        match open.last() {
            Some(&(offset, ..)) => error(offset, "this ( is never closed"),
            None => Ok(trees),
        }
    }
}

fn is_delimiter(character: char) -> bool {
    character.is_whitespace() || matches!(character, '(' | ')')
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(is_delimiter).unwrap_or(text.len()))
}

/// The S-expression.
impl fmt::Display for SyntaxTree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (label, is_phrase) = (self.label(), matches!(self, SyntaxTree::Phrase(..)));
        out.write_str(if is_phrase { "(" } else { "" })?;
        if label.is_empty() || label.contains(is_delimiter) {
            write!(out, "{label:?}")
        } else {
            out.write_str(label)
        }?;
        self.children().iter().try_for_each(|child| write!(out, " {child}"))?;
        out.write_str(if is_phrase { ")" } else { "" })
    }
}
