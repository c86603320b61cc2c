//! Reads through a file to find its [`Facts`], several times faster than awk reads it.

use super::encoding::{self, Certainty};
use super::records::{self, Cell};
use super::{Cells, Encoding, Facts, Kind, Layout, Separator, Watch, origin};
use crate::message::Refusal;
use crate::surroundings::Surroundings;
use memchr::{memchr, memchr_iter, memchr3, memrchr};
use std::cell::RefCell;
use std::io::Read;

const CHUNK_BYTES: usize = 128 * 1024;
/// A quote that stays open for longer than this is taken never to close.
const LONGEST_RECORD_BYTES: usize = 16 * 1024 * 1024;
const TOTAL_LABELS: [&str; 8] = ["合計", "総計", "総合計", "計", "total", "totals", "grand total", "sum"];

impl Layout {
    /// The facts of the head alone, as though it were the whole file.
    pub fn head_facts(&self, name: &str) -> Result<Facts, Refusal> {
        let all: std::collections::BTreeSet<usize> = (0..self.columns.len()).collect();
        let watch = Watch { columns: all.clone(), values: all, letters: true, last_line: None };
        let mut scanner = Scanner::new(name, self, &watch);
        scanner.feed(self.head.as_bytes(), self.head_is_whole)?;
        Ok(scanner.finish())
    }

    pub fn head_is_whole(&self) -> bool {
        self.head_is_whole
    }
}

/// The facts of a whole file, and its encoding, which a late byte may change.
pub fn scan_file(
    path: &str,
    layout: &Layout,
    watch: &Watch,
    surroundings: &dyn Surroundings,
) -> Result<(Facts, Encoding), Refusal> {
    type Scanned = ((Option<u64>, Layout, Watch), (Facts, Encoding));
    thread_local! {
        /// Each reading of a sentence is compiled, and most would scan the same file in the same way.
        static RECENT: RefCell<Vec<Scanned>> = const { RefCell::new(Vec::new()) };
    }
    let key = (surroundings.revision(path), layout.clone(), watch.clone());
    let known = RECENT
        .with_borrow(|recent| recent.iter().find(|(seen, _)| *seen == key).map(|(_, found)| found.clone()));
    if let Some(found) = known.filter(|_| key.0.is_some()) {
        return Ok(found);
    }
    let found = scan_afresh(path, layout, watch, surroundings)?;
    RECENT.with_borrow_mut(|recent| {
        recent.truncate(7);
        recent.insert(0, (key, found.clone()));
    });
    Ok(found)
}

fn scan_afresh(
    path: &str,
    layout: &Layout,
    watch: &Watch,
    surroundings: &dyn Surroundings,
) -> Result<(Facts, Encoding), Refusal> {
    let unreadable = |error| origin::unreadable(path, &error);
    let mut file = surroundings.open(path).map_err(unreadable)?;
    let mut scanner = Scanner::new(path, layout, watch);
    let (mut encoding, mut certainty) = (layout.storage.encoding, layout.storage.certainty);
    let mut decoder = encoding.codec().new_decoder_without_bom_handling();
    let mut text = Vec::with_capacity(2 * CHUNK_BYTES);
    loop {
        let start = text.len();
        // Reading as much again as is pending keeps a very long record from being split many times.
        let wanted = CHUNK_BYTES.max(start) as u64;
        let is_last = file.by_ref().take(wanted).read_to_end(&mut text).map_err(unreadable)? == 0;
        if certainty == Certainty::Open && !text[start..].is_ascii() {
            file.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut text).map_err(unreadable)?;
            (encoding, certainty) = encoding::guess(path, &text[start..])?;
            decoder = encoding.codec().new_decoder_without_bom_handling();
        }
        if encoding != Encoding::Utf8 {
            let raw = text.split_off(start);
            text.resize(start + raw.len() * 3 + 16, 0);
            let (_, _, written, _) = decoder.decode_to_utf8(&raw, &mut text[start..], is_last);
            text.truncate(start + written);
        }
        if layout.storage.is_cr_only {
            text[start..].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        let used = scanner.feed(&text, is_last)?;
        text.drain(..used);
        let has_seen_enough = watch.last_line.is_some_and(|last| scanner.facts.rows >= last);
        if is_last || has_seen_enough {
            return Ok((scanner.finish(), encoding));
        }
    }
}

/// One column that is looked at.
struct Watched {
    index: usize,
    as_number: bool,
    as_date: bool,
}

struct Scanner<'a> {
    name: &'a str,
    layout: &'a Layout,
    watched: Vec<Watched>,
    /// Whether the file may have either decimal mark.
    watches_marks: bool,
    lines: usize,
    /// Where the separators and the end of the row at hand are.
    ends: Vec<usize>,
    facts: Facts,
}

impl<'a> Scanner<'a> {
    fn new(name: &'a str, layout: &'a Layout, watch: &Watch) -> Self {
        let decimal_comma = layout.decimal_comma == Some(true);
        let cells = |index: usize| {
            let none = Cells { decimal_comma, ..Cells::default() };
            match (watch.values.contains(&index), watch.columns.contains(&index)) {
                (true, _) => none,
                (false, true) => Cells { has_numbers: true, ..none.with_any_values() },
                (false, false) => Cells { has_numbers: true, ..none.loosened() },
            }
        };
        let watched = watch.columns.iter().filter(|&&index| index < layout.columns.len()).map(|&index| {
            let as_number = watch.values.contains(&index);
            Watched { index, as_number, as_date: as_number && layout.columns[index].kind == Kind::Date }
        });
        let facts = Facts {
            is_complete: true,
            letters: watch.letters.then(Default::default),
            columns: (0..layout.columns.len()).map(cells).collect(),
            ..Facts::default()
        };
        let watches_marks = layout.separator.text() == ";" && layout.decimal_comma.is_none();
        Scanner { name, layout, watched: watched.collect(), watches_marks, lines: 0, ends: Vec::new(), facts }
    }

    fn finish(mut self) -> Facts {
        // The first decimal comma may come after the head, and then tells how the rest is read.
        let columns = &mut self.facts.columns;
        if columns.iter().any(|cells| cells.has_comma_marks)
            && !columns.iter().any(|cells| cells.has_point_marks)
        {
            for cells in columns {
                *cells = Cells { decimal_comma: true, has_numbers: true, ..cells.clone().with_any_values() };
            }
        }
        for (cells, column) in self.facts.columns.iter_mut().zip(&self.layout.columns) {
            if column.kind != Kind::Date {
                (cells.date_form, cells.has_times) = (super::date::Form::Other, true);
            }
        }
        self.facts
    }

    /// Takes in the whole records at the start of `text`, and gives their length.
    fn feed(&mut self, text: &[u8], is_last: bool) -> Result<usize, Refusal> {
        let text = if is_last { text } else { &text[..memrchr(b'\n', text).map_or(0, |end| end + 1)] };
        let is_special = memchr3(b'"', b'\r', 0, text).is_some();
        if is_special && text.contains(&0) {
            return Err(encoding::binary(self.name));
        }
        self.note_bytes(text, is_special);
        let mut start = 0;
        while self.lines < self.layout.lines_above() && start < text.len() {
            start = records::next_start(text, start);
            self.lines += 1;
        }
        let text = &text[start..];
        let has_quotes = is_special && self.layout.separator.has_quoting() && text.contains(&b'"');
        let used = match &self.layout.separator {
            _ if self.layout.columns.is_empty() => self.count_lines(text),
            Separator::Text(separator) if separator.len() == 1 && !has_quotes && text.ends_with(b"\n") => {
                self.split_plain(text, separator.as_bytes()[0])
            }
            _ => self.split_carefully(text, has_quotes, is_last),
        };
        self.note_total(&text[..used]);
        Ok(start + used)
    }

    fn note_bytes(&mut self, text: &[u8], may_have_cr: bool) {
        let facts = &mut self.facts;
        if may_have_cr && text.contains(&b'\r') {
            let follows_cr = |end: usize| end > 0 && text[end - 1] == b'\r';
            facts.has_crlf =
                facts.has_crlf || text.ends_with(b"\r") || memchr_iter(b'\n', text).any(follows_cr);
            facts.has_bare_lf = facts.has_bare_lf || !memchr_iter(b'\n', text).all(follows_cr);
        } else {
            facts.has_bare_lf |= text.contains(&b'\n');
        }
        facts.lacks_last_newline |= text.last().is_some_and(|&byte| byte != b'\n');
        facts.has_non_ascii = facts.has_non_ascii || !text.is_ascii();
        if let Some(letters) = facts.letters.as_mut().filter(|_| facts.has_non_ascii) {
            let has_case = |c: &char| !c.is_ascii() && (c.is_lowercase() || c.is_uppercase());
            letters.extend(String::from_utf8_lossy(text).chars().filter(has_case));
        }
    }

    fn count_lines(&mut self, text: &[u8]) -> usize {
        self.facts.rows += memchr_iter(b'\n', text).count();
        self.facts.has_empty_rows = true;
        text.len()
    }

    /// The fast way, for lines without quotes: finds the separators of 64 bytes at a time.
    fn split_plain(&mut self, text: &[u8], separator: u8) -> usize {
        let mut ends = std::mem::take(&mut self.ends);
        let (blocks, rest) = text.as_chunks::<64>();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        let mut start = 0;
        for (number, block) in blocks.iter().chain([&last]).enumerate() {
            let newlines = positions_of(b'\n', block);
            let mut marks = positions_of(separator, block) | newlines;
            while marks != 0 {
                let bit = marks.trailing_zeros();
                marks &= marks - 1;
                let at = number * 64 + bit as usize;
                if newlines >> bit & 1 == 0 {
                    ends.push(at);
                    continue;
                }
                ends.push(if at > start && text[at - 1] == b'\r' { at - 1 } else { at });
                let cell =
                    |index: usize| &text[if index == 0 { start } else { ends[index - 1] + 1 }..ends[index]];
                self.add_row(&text[start..at], ends.len(), cell);
                ends.clear();
                start = at + 1;
            }
        }
        self.ends = ends;
        text.len()
    }

    fn split_carefully(&mut self, text: &[u8], has_quotes: bool, is_last: bool) -> usize {
        self.facts.has_quotes |= has_quotes;
        let (mut cells, mut start) = (Vec::<Cell>::new(), 0);
        while start < text.len() {
            let Some(end) = records::split(text, start, &self.layout.separator, has_quotes, &mut cells)
            else {
                if is_last || text.len() - start > LONGEST_RECORD_BYTES {
                    self.facts.open_quote_line.get_or_insert(self.lines + 1);
                    return start + self.split_carefully(&text[start..], false, is_last);
                }
                break;
            };
            let record = &text[start..end];
            self.add_row(record, cells.len(), |index| &text[cells[index].range.clone()]);
            if has_quotes && memchr(b'\n', record).is_some() {
                self.facts.has_multiline_cells = true;
                self.lines += memchr_iter(b'\n', record).count();
            }
            start = records::next_start(text, end);
        }
        start
    }

    #[inline]
    fn add_row<'t>(&mut self, record: &[u8], width: usize, cell: impl Fn(usize) -> &'t [u8]) {
        self.lines += 1;
        let separator = self.layout.separator.text().as_bytes();
        if record.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'"' | b'\r') || separator.contains(byte)) {
            self.facts.has_empty_rows = true;
            return;
        }
        let facts = &mut self.facts;
        facts.rows += 1;
        facts.widths =
            Some(facts.widths.map_or((width, width), |(least, most)| (least.min(width), most.max(width))));
        let named = self.layout.columns.len();
        if width > named
            && facts.overflow_line.is_none()
            && (named..width).any(|index| !cell(index).trim_ascii().is_empty())
        {
            facts.overflow_line = Some(self.lines);
        }
        for watched in &self.watched {
            let text = if watched.index < width { cell(watched.index) } else { &[] };
            let cells = &mut facts.columns[watched.index];
            cells.add_text(text);
            if watched.as_number {
                cells.add_number(text, self.watches_marks);
            }
            if watched.as_date {
                cells.add_date(text);
            }
        }
    }

    /// Notes whether the last row so far is labelled as a total.
    fn note_total(&mut self, text: &[u8]) {
        let is_filler = |c: char| c.is_whitespace() || c == '"' || self.layout.separator.text().contains(c);
        for (back, line) in text.strip_suffix(b"\n").unwrap_or(text).rsplit(|&byte| byte == b'\n').enumerate()
        {
            let line = String::from_utf8_lossy(line);
            let Some(label) = line.trim_start_matches(is_filler).split(self.layout.separator.text()).next()
            else {
                continue;
            };
            if !label.is_empty() {
                let is_total = TOTAL_LABELS.contains(&label.trim_matches(is_filler).to_lowercase().as_str());
                self.facts.total_line = is_total.then(|| self.lines.saturating_sub(back));
                return;
            }
        }
    }
}

/// One bit for each byte of `block`, set where it is `wanted`. Written so that it is vectorised.
#[inline]
fn positions_of(wanted: u8, block: &[u8; 64]) -> u64 {
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let hits = block.map(|byte| u8::from(byte == wanted));
    let words =
        hits.as_chunks::<8>().0.iter().map(|word| u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56);
    words.enumerate().fold(0, |bits, (index, byte)| bits | byte << (8 * index))
}
