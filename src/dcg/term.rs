//! Prolog terms as callers give and get them.

use serde::{Deserialize, Serialize};
use std::fmt;

pub(super) const LIST_CELL: &str = "[|]";
pub(super) const EMPTY_LIST: &str = "[]";
pub(super) const SYMBOL_CHARACTERS: &[u8] = b"+-*/\\^<>=~:.?@#&$";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Term {
    /// Unbound. Numbered from 0 in order of appearance.
    Variable(usize),
    Atom(String),
    /// Written in double quotes.
    Text(String),
    Integer(i64),
    Float(f64),
    Compound(String, Vec<Term>),
}

impl Term {
    /// A compound term, or an atom if there are no arguments.
    pub fn apply(name: &str, arguments: Vec<Term>) -> Term {
        if arguments.is_empty() { Term::Atom(name.into()) } else { Term::Compound(name.into(), arguments) }
    }

    /// The members of a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (members, tail) = self.list_parts();
        matches!(tail, Term::Atom(name) if name == EMPTY_LIST).then_some(members)
    }

    fn list_parts(&self) -> (Vec<&Term>, &Term) {
        let (mut members, mut tail) = (Vec::new(), self);
        while let Term::Compound(name, pair) = tail
            && let (LIST_CELL, [member, rest]) = (name.as_str(), pair.as_slice())
        {
            members.push(member);
            tail = rest;
        }
        (members, tail)
    }
}

/// Canonical Prolog notation, which reads back as the same term.
impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Variable(number) => write!(out, "_{number}"),
            Term::Atom(name) => write_atom(name, out),
            Term::Text(text) => write_quoted(text, '"', out),
            Term::Integer(integer) => write!(out, "{integer}"),
            Term::Float(float) => write!(out, "{float:?}"),
            Term::Compound(name, pair) if name == LIST_CELL && pair.len() == 2 => {
                let (members, tail) = self.list_parts();
                write!(out, "[")?;
                write_separated(members, out)?;
                if !matches!(tail, Term::Atom(name) if name == EMPTY_LIST) {
                    write!(out, "|{tail}")?;
                }
                write!(out, "]")
            }
            Term::Compound(name, arguments) => {
                write_atom(name, out)?;
                write!(out, "(")?;
                write_separated(arguments, out)?;
                write!(out, ")")
            }
        }
    }
}

fn write_separated<'a>(terms: impl IntoIterator<Item = &'a Term>, out: &mut fmt::Formatter) -> fmt::Result {
    let mut terms = terms.into_iter().enumerate();
    terms.try_for_each(|(index, term)| write!(out, "{}{term}", if index == 0 { "" } else { "," }))
}

/// An atom, in quotes unless it is a plain name.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_name = self.0.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
            && self.0.chars().all(|character| character.is_alphanumeric() || character == '_');
        if is_name { out.write_str(self.0) } else { write_quoted(self.0, '\'', out) }
    }
}

fn write_atom(name: &str, out: &mut fmt::Formatter) -> fmt::Result {
    let is_symbolic = name.bytes().all(|byte| SYMBOL_CHARACTERS.contains(&byte))
        && !matches!(name, "" | ".")
        && !name.starts_with("/*");
    if is_symbolic || matches!(name, EMPTY_LIST | "!" | ";" | "{}") {
        write!(out, "{name}")
    } else {
        write!(out, "{}", Quoted(name))
    }
}

fn write_quoted(text: &str, quote: char, out: &mut fmt::Formatter) -> fmt::Result {
    write!(out, "{quote}")?;
    for character in text.chars() {
        match character {
            '\n' => write!(out, "\\n")?,
            '\t' => write!(out, "\\t")?,
            _ if character == quote || character == '\\' => write!(out, "\\{character}")?,
            _ => write!(out, "{character}")?,
        }
    }
    write!(out, "{quote}")
}
