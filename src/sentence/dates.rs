//! Finds dates and times written in figures. Those written in words are the grammars' work.

use super::{Class, Literal, splits_word};
use crate::script::narrow;
use crate::tree::Tree;

/// Each era's initial, and the year before its first.
const ERAS: [(char, u32); 3] = [('R', 2018), ('H', 1988), ('S', 1925)];

pub fn find(sentence: &str) -> Vec<Literal> {
    let mut found = Vec::new();
    let mut resume = 0;
    for (start, first) in sentence.char_indices() {
        if start < resume || splits_word(sentence, start) {
            continue;
        }
        let era = ERAS.iter().find(|(initial, _)| *initial == narrow(first)).map(|(_, year)| *year);
        let figures_start = if era.is_some() { start + first.len_utf8() } else { start };
        let (length, separator, figures) = figures(&sentence[figures_start..]);
        if figures.len() > 1 {
            resume = figures_start + length;
        }
        if let Some((class, operator, values)) = classify(era, separator, &figures) {
            let tree =
                Tree::node(operator, values.into_iter().map(|value| Tree::Number(value.into())).collect());
            found.push(Literal { range_byte: start..resume, class, tree, cost: 0 });
        }
    }
    found
}

/// The runs of digits that start `text`, joined by one separator.
fn figures(text: &str) -> (usize, char, Vec<u32>) {
    let (mut end, mut separator, mut figures) = (0, None, Vec::new());
    let mut rest = text;
    loop {
        let after = rest.trim_start_matches(|c| narrow(c).is_ascii_digit());
        let digits: String = rest[..rest.len() - after.len()].chars().map(narrow).collect();
        let Ok(figure) = digits.parse() else { break };
        figures.push(figure);
        end = text.len() - after.len();
        match after.chars().next() {
            Some(c) if "-/.:".contains(narrow(c)) && *separator.get_or_insert(narrow(c)) == narrow(c) => {
                rest = &after[c.len_utf8()..];
            }
            _ => break,
        }
    }
    (end, separator.unwrap_or(' '), figures)
}

fn classify(era: Option<u32>, separator: char, figures: &[u32]) -> Option<(Class, &'static str, Vec<u32>)> {
    Some(match (era, separator, figures) {
        (None, ':', [0..=24, 0..=59, 0..=59]) => (Class::Time, "time", figures.to_vec()),
        (None, ':', [0..=24, 0..=59]) => (Class::Time, "minute_of_day", figures.to_vec()),
        (None, '-' | '/' | '.', [1000..=9999, 1..=12, 1..=31]) => (Class::Date, "date", figures.to_vec()),
        (None, '-' | '/', [1000..=9999, 1..=12]) => (Class::Date, "year_month", figures.to_vec()),
        (Some(era), '-' | '/' | '.', &[year @ 1..=99, month @ 1..=12, day @ 1..=31]) => {
            (Class::Date, "date", vec![era + year, month, day])
        }
        _ => return None,
    })
}
