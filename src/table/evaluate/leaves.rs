//! Reads the leaves of a tree, and refuses a tree of the wrong shape.

use super::Outcome;
use crate::message::{Refusal, message};
use crate::tree::Tree;

/// Past this, a count no longer fits the integers of every awk.
const MAX_COUNT: f64 = 2_000_000_000.0;

/// For a reading whose parts do not fit together, which is most often a misparse.
pub fn misfit() -> Refusal {
    Refusal::senseless(message!(
        "文の各部分の意味がつながりません。",
        "The parts of the sentence do not fit together."
    ))
}

pub fn text(tree: &Tree) -> Outcome<&str> {
    tree.as_text().ok_or_else(misfit)
}

pub fn number(tree: &Tree) -> Outcome<f64> {
    tree.as_number().filter(|number| number.is_finite()).ok_or_else(misfit)
}

/// A whole number from 0.
pub fn count(tree: &Tree) -> Outcome<usize> {
    let number = number(tree)?;
    if number.fract() != 0.0 || !(0.0..=MAX_COUNT).contains(&number) {
        return Err(Refusal::not_understood(message!(
            "{number} は個数や位置には使えません。{MAX_COUNT} までの整数で指定してください。",
            "{number} cannot be a count or a position. Give a whole number up to {MAX_COUNT}."
        ))
        .about(&number.to_string()));
    }
    Ok(number as usize)
}

/// A whole number from 1.
pub fn ordinal(tree: &Tree) -> Outcome<usize> {
    match count(tree)? {
        0 => Err(Refusal::not_understood(message!(
            "列、行、文字は 1 から数えます。",
            "Columns, lines and characters count from 1."
        ))
        .about("0")),
        number => Ok(number),
    }
}

/// Two positions, of which the first is not past the second.
pub fn ordinal_range(from: &Tree, to: &Tree) -> Outcome<(usize, usize)> {
    let (from, to) = (ordinal(from)?, ordinal(to)?);
    if from > to {
        return Err(backwards(&from.to_string(), &to.to_string()));
    }
    Ok((from, to))
}

pub fn backwards(from: &str, to: &str) -> Refusal {
    Refusal::not_understood(message!(
        "範囲の始め（{from}）が終わり（{to}）より後になっています。",
        "The range starts ({from}) after it ends ({to})."
    ))
}

/// The text of a literal: quoted, bare, a number, or 空白 where it is written rather than sought.
pub fn literal(tree: &Tree) -> Option<String> {
    match tree.parts() {
        ("text" | "word", [text]) => text.as_text().map(str::to_owned),
        ("whitespace", []) => Some(" ".to_owned()),
        _ => tree.as_number().map(|number| number.to_string()),
    }
}

pub fn written(tree: &Tree) -> Outcome<String> {
    literal(tree).ok_or_else(misfit)
}

/// The members of a `list` or an `and`, where the two mean the same.
pub fn items(tree: &Tree) -> &[Tree] {
    if tree.operator() == "and" { tree.operands() } else { tree.members("list") }
}

pub fn is_it(tree: &Tree) -> bool {
    tree.operator() == "it"
}
