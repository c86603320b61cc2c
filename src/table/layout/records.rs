//! Splits text into records and cells. `cells` in `library.awk` splits the same way.

use super::Separator;
use memchr::{memchr, memmem};
use std::borrow::Cow;
use std::ops::Range;

/// Where a cell lies in the text, inside its quotes if it has them.
#[derive(Clone, Debug)]
pub struct Cell {
    pub range: Range<usize>,
    pub is_quoted: bool,
}

impl Cell {
    pub fn text<'a>(&self, text: &'a [u8]) -> Cow<'a, str> {
        let inside = String::from_utf8_lossy(&text[self.range.clone()]);
        if self.is_quoted && inside.contains(['"', '\r']) {
            inside.replace("\"\"", "\"").replace("\r\n", "\n").into()
        } else {
            inside
        }
    }
}

/// Splits the record at `start` into `cells`, and gives the end of its text, before the line end.
/// `None` when a quoted cell is not closed.
pub fn split(
    text: &[u8],
    start: usize,
    separator: &Separator,
    reads_quotes: bool,
    cells: &mut Vec<Cell>,
) -> Option<usize> {
    cells.clear();
    let mut end = line_end(text, start);
    let Separator::Text(separator) = separator else {
        split_at_blanks(text, start..end, cells);
        return Some(end);
    };
    let separator = separator.as_bytes();
    let mut at = start;
    loop {
        let quoted = if reads_quotes { quoted_cell(text, at, separator)? } else { None };
        let after = if let Some((range, after)) = quoted {
            cells.push(Cell { range, is_quoted: true });
            if after > end {
                end = line_end(text, after);
            }
            after
        } else {
            let found = match separator {
                [byte] => memchr(*byte, &text[at..end]),
                _ => memmem::find(&text[at..end], separator),
            };
            let after = found.map_or(end, |offset| at + offset);
            cells.push(Cell { range: at..after, is_quoted: false });
            after
        };
        if after >= end {
            return Some(end);
        }
        at = after + separator.len();
    }
}

/// Where the record after the one that ends at `end` starts.
pub fn next_start(text: &[u8], end: usize) -> usize {
    memchr(b'\n', &text[end..]).map_or(text.len(), |offset| end + offset + 1)
}

fn line_end(text: &[u8], start: usize) -> usize {
    let end = memchr(b'\n', &text[start..]).map_or(text.len(), |offset| start + offset);
    if end > start && text[end - 1] == b'\r' { end - 1 } else { end }
}

fn split_at_blanks(text: &[u8], line: Range<usize>, cells: &mut Vec<Cell>) {
    let mut at = line.start;
    for word in text[line].split(|byte| matches!(byte, b' ' | b'\t')) {
        if !word.is_empty() {
            cells.push(Cell { range: at..at + word.len(), is_quoted: false });
        }
        at += word.len() + 1;
    }
}

/// The inside of the quoted cell at `start` and where the cell ends, or `Some(None)` if it is not
/// one: text after the closing quote makes the quotes part of the cell.
fn quoted_cell(text: &[u8], start: usize, separator: &[u8]) -> Option<Option<(Range<usize>, usize)>> {
    let past_spaces = |at: usize| at + text[at..].iter().take_while(|&&byte| byte == b' ').count();
    let open = past_spaces(start);
    if text.get(open) != Some(&b'"') {
        return Some(None);
    }
    let mut close = open + 1;
    loop {
        close += memchr(b'"', &text[close..])?;
        if text.get(close + 1) != Some(&b'"') {
            break;
        }
        close += 2;
    }
    let after = past_spaces(close + 1);
    let rest = &text[after..];
    if matches!(rest, [] | [b'\r'] | [b'\n', ..] | [b'\r', b'\n', ..]) || rest.starts_with(separator) {
        Some(Some((open + 1..close, after)))
    } else if text[open..close].contains(&b'\n') {
        // The quote that seemed to close it opens a cell in a later row.
        None
    } else {
        Some(None)
    }
}
