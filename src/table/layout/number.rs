//! Numbers as people write them in cells. `num` in `library.awk` reads the same forms.

use std::borrow::Cow;

const CURRENCIES: [char; 6] = ['¥', '￥', '\\', '$', '€', '£'];
const MINUSES: [char; 3] = ['-', '▲', '△'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// How many decimal places it was written with. `None` when it has an exponent.
    pub decimals: Option<usize>,
}

/// A cell without the blanks that pad it.
pub fn trim(cell: &str) -> &str {
    cell.trim_matches([' ', '\t', '\u{3000}', '\u{A0}'])
}

/// Full-width digits, and the signs that go with them, as ASCII.
pub fn narrow(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() {
        return Cow::Borrowed(cell);
    }
    let half_width = |c: char| match c {
        '０'..='９' | '，' | '．' | '－' | '＋' | '／' | '：' => {
            char::from((u32::from(c) - 0xFEE0) as u8)
        }
        '−' => '-',
        '\u{3000}' => ' ',
        _ => c,
    };
    Cow::Owned(cell.chars().map(half_width).collect())
}

pub fn is_missing(cell: &str) -> bool {
    matches!(trim(cell), "" | "-" | "NA" | "－" | "−")
}

pub fn parse(cell: &str, decimal_comma: bool) -> Option<Number> {
    let text = narrow(trim(cell));
    let (is_negative, digits) = without_signs(&text);
    let digits = without_grouping(digits, decimal_comma)?;
    let (mantissa, exponent) = digits.split_once(['e', 'E']).map_or((&*digits, None), |(m, e)| (m, Some(e)));
    let is_short = |exponent: &str| exponent.trim_start_matches(['+', '-']).len() <= 2;
    if !mantissa.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') || !exponent.is_none_or(is_short) {
        return None;
    }
    let value: f64 = digits.parse().ok()?;
    let decimals = exponent.is_none().then(|| mantissa.split_once('.').map_or(0, |(_, part)| part.len()));
    Some(Number { value: if is_negative { -value } else { value }, decimals })
}

/// Whether the number is negative, and its digits without sign or currency.
fn without_signs(text: &str) -> (bool, &str) {
    fn after<'a>(text: &'a str, marks: &[char]) -> Option<&'a str> {
        text.strip_prefix(marks).map(|rest| rest.trim_start_matches(' '))
    }
    // Accountants put a negative amount in brackets.
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let signed = bracketed.or_else(|| after(text, &MINUSES));
    let rest = signed.unwrap_or(text);
    let rest = after(rest, &CURRENCIES).unwrap_or(rest);
    let (is_negative, rest) = match (signed, after(rest, &MINUSES)) {
        (Some(_), _) => (true, rest),
        (None, Some(rest)) => (true, rest),
        (None, None) => (false, rest.strip_prefix('+').unwrap_or(rest)),
    };
    (is_negative, rest.strip_suffix(['円', '€', '%', '％']).map_or(rest, |rest| rest.trim_end_matches(' ')))
}

/// The digits with a decimal point and no thousands marks, if those stand every three digits.
fn without_grouping(digits: &str, decimal_comma: bool) -> Option<Cow<'_, str>> {
    let swap = |c: char| match c {
        ',' => '.',
        '.' | ' ' | '\u{A0}' | '\u{202F}' => ',',
        _ => c,
    };
    let digits: Cow<str> = if decimal_comma { digits.chars().map(swap).collect() } else { digits.into() };
    if !digits.contains(',') {
        return Some(digits);
    }
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(',');
    let leads = groups.next().is_some_and(|lead| (1..=3).contains(&lead.len()) && !lead.starts_with('0'));
    (leads && whole.split(',').all(is_digits) && groups.all(|group| group.len() == 3) && is_digits(fraction))
        .then(|| digits.replace(',', "").into())
}

/// What a cell says about its file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
    /// `1,234` or `1.234`: a number either way, but not the same one.
    Either,
}

pub fn decimal_mark(cell: &str) -> Option<Mark> {
    if !cell.contains([',', '.']) {
        return None;
    }
    match (parse(cell, false), parse(cell, true)) {
        (Some(_), Some(_)) if cell.contains(['¥', '￥', '\\', '$', '£', '円', '▲']) => {
            Some(Mark::Point)
        }
        (Some(_), Some(_)) => Some(Mark::Either),
        (Some(_), None) => Some(Mark::Point),
        (None, Some(_)) => Some(Mark::Comma),
        (None, None) => None,
    }
}

/// The digits before and after the point, if every awk reads the cell as the number that it shows.
/// A leading zero rules it out, since busybox awk takes `010` for eight.
#[inline]
pub fn plain_digits(cell: &[u8]) -> Option<(usize, usize)> {
    let digits = cell.strip_prefix(b"-").unwrap_or(cell);
    let whole = digits.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if whole == 0 || whole > 1 && digits[0] == b'0' {
        return None;
    }
    match &digits[whole..] {
        [] => Some((whole, 0)),
        [b'.', fraction @ ..] if !fraction.is_empty() && fraction.iter().all(u8::is_ascii_digit) => {
            Some((whole, fraction.len()))
        }
        _ => None,
    }
}

/// Whether the cell is a code such as `007`, whose zeros matter.
pub fn is_code(cell: &str) -> bool {
    cell.len() > 1 && (cell.starts_with('0') || cell.len() > 15) && cell.bytes().all(|b| b.is_ascii_digit())
}
