//! Evaluates what is searched for: literal text, regular expressions and classes of characters.

use super::Outcome;
use super::leaves::{self, misfit};
use super::references::Scope;
use crate::message::{Refusal, message};
use crate::table::plan::{Pattern, PatternKind};
use crate::tree::Tree;

const WHITESPACE: &str = "[ \t\u{3000}]";

impl Scope<'_> {
    pub fn pattern(&self, tree: &Tree) -> Outcome<Pattern> {
        let kind = match tree.operator() {
            "text" | "word" | "" => PatternKind::Literal(sought(tree)?),
            _ => PatternKind::Regex(regex(tree)?),
        };
        Ok(Pattern { kind, ignore_case: self.query.settings.ignores_case })
    }
}

pub fn sought(literal: &Tree) -> Outcome<String> {
    let text = leaves::written(literal)?;
    if text.is_empty() {
        return Err(Refusal::not_understood(message!(
            "探す文字列が空です。",
            "The text to look for is empty."
        )));
    }
    Ok(text)
}

fn regex(tree: &Tree) -> Outcome<String> {
    Ok(match tree.parts() {
        ("regex" | "class", [source, ..]) => leaves::text(source)?.to_owned(),
        ("whitespace", []) => WHITESPACE.to_owned(),
        ("leading", [inner]) => format!("^{}", at_an_end(inner)?),
        ("trailing", [inner]) => format!("{}$", at_an_end(inner)?),
        ("run_of", [inner]) if inner.operator() == "run_of" => regex(inner)?,
        ("run_of", [inner]) => format!("{}+", atom(inner)?),
        ("whole_word", [inner]) => format!(r"\b{}\b", atom(inner)?),
        ("list" | "or" | "and", members) => members.iter().map(regex).collect::<Outcome<Vec<_>>>()?.join("|"),
        _ => regex_syntax::escape(&sought(tree)?),
    })
}

/// "Leading spaces" are all of them, but a leading "#" is one.
fn at_an_end(tree: &Tree) -> Outcome<String> {
    let is_blank = leaves::literal(tree).is_some_and(|text| text.trim().is_empty());
    Ok(if is_blank || tree.operator() == "class" { format!("{}+", atom(tree)?) } else { atom(tree)? })
}

/// The expression in a form that a repetition or an anchor applies to as a whole.
fn atom(tree: &Tree) -> Outcome<String> {
    let source = regex(tree)?;
    let is_class = matches!(tree.operator(), "class" | "whitespace") && source.ends_with(']');
    let is_one_byte = leaves::literal(tree).is_some_and(|text| text.len() == 1);
    Ok(if is_class || is_one_byte { source } else { format!("({source})") })
}

/// Whether one character of a class is matched, of which a whole run is what people want to see.
pub fn is_character_class(tree: &Tree) -> Outcome<bool> {
    match tree.parts() {
        ("class", [source]) => Ok(source.as_text().ok_or_else(misfit)?.ends_with(']')),
        _ => Ok(false),
    }
}
