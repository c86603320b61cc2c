//! Finds quoted text and `/regular expressions/`, and quotes text so that it is found again.

use super::{Class, Literal, around};
use crate::message::Language;
use crate::script::is_spaced_letter;

const MARKS: [(char, char); 9] = [
    ('「', '」'),
    ('『', '』'),
    ('"', '"'),
    ('\'', '\''),
    ('“', '”'),
    ('‘', '’'),
    ('`', '`'),
    ('｢', '｣'),
    ('＂', '＂'),
];
const REGEX_COST: u32 = 2;

pub fn find(sentence: &str) -> Vec<Literal> {
    let mut found = Vec::new();
    let mut resume = 0;
    for (start, open) in sentence.char_indices() {
        if start >= resume
            && let Some(close) = closing_mark(sentence, start, open)
        {
            resume = close + sentence[close..].chars().next().map_or(0, char::len_utf8);
            found.push(Literal::text(
                start..resume,
                Class::Quoted,
                &sentence[start + open.len_utf8()..close],
                0,
            ));
        }
    }
    found
}

/// Where the quotation that `open` starts is closed. An apostrophe inside a word is no mark.
fn closing_mark(sentence: &str, start: usize, open: char) -> Option<usize> {
    // Some input methods type the closing mark for both.
    let close = if open == '”' { open } else { MARKS.iter().find(|(mark, _)| *mark == open)?.1 };
    // Manuals quote `like this'.
    let close = if open == '`' && is_closed_by_apostrophe(&sentence[start + 1..]) { '\'' } else { close };
    let is_apostrophe = matches!(close, '\'' | '’');
    if is_apostrophe && around(sentence, start).0.is_some_and(is_spaced_letter) {
        return None;
    }
    let inside = start + open.len_utf8();
    let mut depth = 0;
    let mut first = None;
    for (offset, c) in sentence[inside..].char_indices() {
        let next = around(sentence, inside + offset + c.len_utf8()).1;
        if c == close && !(is_apostrophe && next.is_some_and(is_spaced_letter)) {
            first = first.or(Some(inside + offset));
            if depth == 0 {
                return Some(inside + offset);
            }
            depth -= 1;
        } else if c == open && open != close {
            depth += 1;
        }
    }
    first
}

fn is_closed_by_apostrophe(rest: &str) -> bool {
    rest.split('`').next().is_some_and(|inside| {
        inside.match_indices('\'').count() == 1 && !inside.contains(" '") && !inside.starts_with('\'')
    })
}

pub fn regexes(sentence: &str) -> Vec<Literal> {
    let slashes: Vec<usize> = sentence
        .match_indices('/')
        .map(|(byte, _)| byte)
        .filter(|&byte| !sentence[..byte].ends_with('\\'))
        .collect();
    let is_outside = |c: Option<char>| !c.is_some_and(|c| is_spaced_letter(c) || "/~".contains(c));
    let delimits = |pair: &&[usize]| {
        let (before, after) = (around(sentence, pair[0]).0, around(sentence, pair[1] + 1).1);
        pair[1] > pair[0] + 1 && is_outside(before) && before != Some('.') && is_outside(after)
    };
    let regex = |pair: &[usize]| {
        Literal::text(pair[0]..pair[1] + 1, Class::Regex, &sentence[pair[0] + 1..pair[1]], REGEX_COST)
    };
    slashes.windows(2).filter(delimits).map(regex).collect()
}

/// `text` in the language's usual marks, or in others when it holds those.
pub fn quoted(text: &str, language: Language) -> String {
    let usual = if language == Language::Japanese { 0 } else { 2 };
    let mut marks = MARKS.iter().cycle().skip(usual).take(MARKS.len());
    let (open, close) = marks.find(|(open, close)| !text.contains([*open, *close])).unwrap_or(&MARKS[usual]);
    format!("{open}{text}{close}")
}
