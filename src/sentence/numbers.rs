//! Finds numbers: `1,234.5`, `-3`, and in Japanese `３万`, `1万5千` and `二十一`.

use super::{Class, GUESS_COST, Literal, around};
use crate::message::Language;
use crate::script::narrow;
use crate::tree::Tree;

const SIGNED_COST: u32 = 1;
/// `100,200` is one number sooner than two.
const UNGROUPED_COST: u32 = 5;
/// `007` is a code sooner than a number.
const ZERO_PADDED_COST: u32 = GUESS_COST + 2;
/// Past this, whole numbers are no longer exact.
const LARGEST_EXACT: f64 = 9_007_199_254_740_992.0;

pub fn find(sentence: &str, language: Language) -> Vec<Literal> {
    let mut found = Vec::new();
    for (start, first) in sentence.char_indices() {
        let before = around(sentence, start).0.map(narrow);
        let is_fraction = before == Some('.') && sentence[..start].chars().rev().nth(1).is_some_and(is_digit);
        let continues = before.is_some_and(|c| is_digit(c) || (is_numeral(c) && is_numeral(first)));
        let is_in_name = is_digit(first) && before.is_some_and(|c| c == '_' || c.is_ascii_alphabetic());
        // `dai1` and `column3` hold numbers, but a file's or a column's name is the likelier.
        let base_cost = if is_in_name { UNGROUPED_COST } else { 0 };
        if is_fraction || continues {
            continue;
        }
        for (length, value, cost) in readings(&sentence[start..], language) {
            let mut add = |start, value, extra| {
                let range_byte = start..start + length;
                found.push(Literal {
                    range_byte,
                    class: Class::Number,
                    tree: Tree::Number(value),
                    cost: base_cost + cost + extra,
                });
            };
            add(start, value, 0);
            if let Some(sign) = minus_before(sentence, start) {
                let range_byte = sign..start + length;
                found.push(Literal {
                    range_byte,
                    class: Class::Number,
                    tree: Tree::Number(0.0 - value),
                    cost: cost + SIGNED_COST,
                });
            }
        }
    }
    found
}

fn minus_before(sentence: &str, byte: usize) -> Option<usize> {
    let (sign, c) = sentence[..byte].char_indices().next_back()?;
    let is_hyphen = around(sentence, sign).0.is_some_and(|c| narrow(c).is_ascii_alphanumeric());
    ("-−－▲△".contains(c) && !is_hyphen).then_some(sign)
}

/// Each number that starts `text`: its length in bytes, its value and its cost.
fn readings(text: &str, language: Language) -> Vec<(usize, f64, u32)> {
    let mut found = Vec::new();
    if let Some((length, value)) = decimal(text, true) {
        let mut digits = text.chars().map(narrow);
        let is_padded = digits.next() == Some('0') && digits.next().is_some_and(is_digit);
        found.push((length, value, if is_padded { ZERO_PADDED_COST } else { 0 }));
        let ungrouped = decimal(text, false).filter(|(short, _)| *short < length);
        found.extend(ungrouped.map(|(length, value)| (length, value, UNGROUPED_COST)));
    }
    if language == Language::Japanese {
        let longer = with_numerals(text).filter(|(length, _)| found.iter().all(|(plain, ..)| plain < length));
        found.extend(longer.map(|(length, value)| (length, value, 0)));
    }
    found.retain(|(_, value, _)| *value <= LARGEST_EXACT);
    found
}

fn decimal(text: &str, takes_commas: bool) -> Option<(usize, f64)> {
    let digits_len = |text: &str| text.len() - text.trim_start_matches(is_digit).len();
    let digits_after = |end: usize, mark: char| {
        let c = text[end..].chars().next().filter(|c| narrow(*c) == mark)?;
        let start = end + c.len_utf8();
        Some(start..start + digits_len(&text[start..])).filter(|digits| !digits.is_empty())
    };
    let mut end = digits_len(text);
    if end == 0 {
        return None;
    }
    if takes_commas && text[..end].chars().count() <= 3 {
        while let Some(group) =
            digits_after(end, ',').filter(|group| text[group.clone()].chars().count() == 3)
        {
            end = group.end;
        }
    }
    end = digits_after(end, '.').map_or(end, |fraction| fraction.end);
    let plain: String = text[..end].chars().map(narrow).filter(|c| *c != ',').collect();
    Some((end, plain.parse().ok()?))
}

/// Digits and kanji numerals with 十, 百, 千, 万, 億 and 兆.
fn with_numerals(text: &str) -> Option<(usize, f64)> {
    let (mut total, mut section, mut pending, mut end) = (0.0, 0.0, None::<f64>, 0);
    while let Some(c) = text[end..].chars().next() {
        if let Some((length, value)) = decimal(&text[end..], true).filter(|_| pending.is_none()) {
            (pending, end) = (Some(value), end + length);
            continue;
        }
        match (kanji_digit(c), unit(c)) {
            (Some(_), _) if around(text, end).0.is_some_and(is_digit) => break,
            (Some(digit), _) => pending = Some(pending.unwrap_or(0.0) * 10.0 + digit),
            (_, Some(unit)) if unit < 1e4 => section += pending.take().unwrap_or(1.0) * unit,
            (_, Some(unit)) if end > 0 => {
                total += ((std::mem::take(&mut section) + pending.take().unwrap_or(0.0)) * unit * 1e3).round()
                    / 1e3
            }
            _ => break,
        }
        end += c.len_utf8();
    }
    (end > 0).then(|| (end, total + section + pending.unwrap_or(0.0)))
}

fn is_digit(c: char) -> bool {
    narrow(c).is_ascii_digit()
}

fn is_numeral(c: char) -> bool {
    kanji_digit(c).or(unit(c)).is_some()
}

fn kanji_digit(c: char) -> Option<f64> {
    "〇一二三四五六七八九".chars().position(|digit| digit == c).map(|value| value as f64)
}

fn unit(c: char) -> Option<f64> {
    let units = [('十', 1e1), ('百', 1e2), ('千', 1e3), ('万', 1e4), ('億', 1e8), ('兆', 1e12)];
    units.iter().find(|(kanji, _)| *kanji == c).map(|(_, value)| *value)
}
