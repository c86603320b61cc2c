//! Finds the column that a name means.

use super::Outcome;
use crate::message::{Message, Refusal, message};
use crate::table::synonyms;
use unicode_normalization::UnicodeNormalization;

/// A message lists no more columns than this.
const MAX_LISTED: usize = 20;
const MAX_SUGGESTED: usize = 3;

/// The indices of the headers that fit `name` best: exactly, then whatever the case and width,
/// then as a plural, then by a gloss on either side, as in 氏名（name）, then by another name.
pub fn matching(name: &str, headers: &[&str]) -> Vec<usize> {
    let key = folded(name);
    if key.is_empty() {
        return Vec::new();
    }
    let glossed = halves(&key);
    type NameTest<'a> = &'a dyn Fn(&str, &str) -> bool;
    let tests: [NameTest; 7] = [
        &|header, _| header == name,
        &|_, header| header == key,
        &|_, header| is_plural_of(&key, header) || is_plural_of(header, &key),
        &|_, header| glossed.is_some_and(|(_, gloss)| gloss == header),
        &|_, header| glossed.is_some_and(|(term, _)| term == header),
        &|_, header| halves(header).is_some_and(|(term, gloss)| term == key || gloss == key),
        &|header, bare| {
            let others = synonyms::of_column(halves(bare).map_or(header, |(term, _)| term));
            others.iter().any(|other| folded(other) == key)
        },
    ];
    let keys: Vec<String> = headers.iter().map(|header| folded(header)).collect();
    tests
        .iter()
        .map(|fits| (0..headers.len()).filter(|&at| fits(headers[at], &keys[at])).collect::<Vec<_>>())
        .find(|found| !found.is_empty())
        .unwrap_or_default()
}

/// The index of the one header that `name` means, if any.
pub fn find(name: &str, headers: &[&str]) -> Outcome<Option<usize>> {
    match matching(name, headers)[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        [first, second, ..] => {
            let (a, b) = (first + 1, second + 1);
            let (a_name, b_name) = (headers[first], headers[second]);
            Err(Refusal::ambiguous(message!(
                "「{name}」に当てはまる列が複数あります（{a}列目の{a_name}、{b}列目の{b_name}）。「{a}列目」のように番号で指定してください。",
                "\"{name}\" fits both column {a} ({a_name}) and column {b} ({b_name}). Name it by number, as in \"column {a}\"."
            ))
            .about(name))
        }
    }
}

pub fn unknown(name: &str, headers: &[&str]) -> Refusal {
    let Message { ja, en } = listed(headers);
    Refusal::not_understood(message!(
        "「{name}」という列はありません。列は {ja} です。",
        "There is no column \"{name}\". The columns are {en}."
    ))
    .about(name)
    .replacing_with(nearest(name, headers))
}

pub fn listed(names: &[&str]) -> Message {
    let mut shown: Vec<&str> = names.iter().copied().filter(|name| !name.is_empty()).collect();
    if shown.len() > MAX_LISTED {
        shown.truncate(MAX_LISTED);
        shown.push("…");
    }
    Message::new(shown.join("、"), shown.join(", "))
}

/// The candidates that look like `name`, nearest first.
pub fn nearest(name: &str, candidates: &[&str]) -> Vec<String> {
    let key = folded(name);
    let likeness = |candidate: &str| {
        let candidate = folded(candidate);
        let holds = !candidate.is_empty() && (candidate.contains(&key) || key.contains(&candidate));
        strsim::normalized_damerau_levenshtein(&key, &candidate).max(if holds { 0.6 } else { 0.0 })
    };
    let mut near: Vec<(f64, &str)> =
        candidates.iter().map(|&other| (likeness(other), other)).filter(|(score, _)| *score >= 0.5).collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    near.dedup();
    near.into_iter().take(MAX_SUGGESTED).map(|(_, other)| other.to_owned()).collect()
}

/// Whether a column of this name holds labels, even if they are written in digits.
pub fn is_identifier(name: &str) -> bool {
    let name: String = name.nfkc().collect();
    let last_word =
        name.rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '#').find(|word| !word.is_empty());
    ["番号", "コード", "Id"].iter().any(|ending| name.ends_with(ending))
        || last_word
            .is_some_and(|word| ["id", "no", "#", "code", "zip"].contains(&word.to_lowercase().as_str()))
}

/// Without its case and width, and without what only parts words.
pub fn folded(name: &str) -> String {
    let is_kept = |c: &char| !c.is_whitespace() && !"_-".contains(*c);
    name.nfkc().filter(is_kept).flat_map(char::to_lowercase).collect()
}

/// `term(gloss)` as its two parts.
fn halves(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(')')?.split_once('(').filter(|(term, gloss)| !term.is_empty() && !gloss.is_empty())
}

fn is_plural_of(plural: &str, singular: &str) -> bool {
    let endings = [("s", ""), ("es", ""), ("ies", "y"), ("ices", "ex"), ("people", "person")];
    singular.len() > 1
        && endings.iter().any(|(many, one)| {
            plural.strip_suffix(many).is_some_and(|stem| singular.strip_suffix(one) == Some(stem))
        })
}
