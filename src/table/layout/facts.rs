//! What holds for every row of a file, and so which guards its command can do without.

use super::date::{self, Form, Order};
use super::number::{self, Mark};
use std::collections::BTreeSet;

/// What a scan has to find out. Looking at every cell would cost more than the command itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Watch {
    /// The columns, from 0, whose cells are used.
    pub columns: BTreeSet<usize>,
    /// Those of them that are used as numbers or dates.
    pub values: BTreeSet<usize>,
    /// Whether letters change case.
    pub letters: bool,
    /// The last line that matters.
    pub last_line: Option<usize>,
}

/// What the cells of one column are like. The default is that of no cells at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells {
    pub has_empty: bool,
    pub has_padding: bool,
    pub has_numbers: bool,
    /// Cells that are neither numbers nor missing.
    pub has_text: bool,
    /// Cells other than empty ones and numbers that awk reads as they are.
    pub has_unplain: bool,
    pub has_codes: bool,
    /// The most digits before and after the point. `usize::MAX` when unknown.
    pub digits: usize,
    pub decimals: usize,
    pub decimal_comma: bool,
    /// A cell that is another number if the comma is the decimal mark.
    pub either_mark: Option<String>,
    pub has_comma_marks: bool,
    pub has_point_marks: bool,
    pub date_form: Form,
    pub has_times: bool,
    /// A date that could have its day or its month first.
    pub either_order: Option<String>,
    pub has_day_first: bool,
    pub has_month_first: bool,
}

impl Cells {
    /// Cells that may hold anything.
    pub fn unknown() -> Self {
        Cells { has_numbers: true, ..Cells::default().loosened() }
    }

    /// The same evidence, but no promise about the cells that were not seen.
    pub fn loosened(self) -> Self {
        Cells { has_empty: true, has_padding: true, ..self.with_any_values() }
    }

    pub(super) fn with_any_values(self) -> Self {
        let (digits, decimals) = (usize::MAX, usize::MAX);
        Cells {
            has_text: true,
            has_unplain: true,
            digits,
            decimals,
            date_form: Form::Other,
            has_times: true,
            ..self
        }
    }

    #[inline]
    pub(super) fn add_text(&mut self, cell: &[u8]) {
        let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else {
            self.has_empty = true;
            return;
        };
        // The bytes that a space, a tab, an ideographic space or a no-break space starts or ends with.
        if matches!(first, b' ' | b'\t' | 0xE3 | 0xC2) || matches!(last, b' ' | b'\t' | 0x80 | 0xA0) {
            let is_padding =
                |blank: &&str| cell.starts_with(blank.as_bytes()) || cell.ends_with(blank.as_bytes());
            if [" ", "\t", "\u{3000}", "\u{A0}"].iter().any(is_padding) {
                (self.has_padding, self.has_empty) = (true, true);
            }
        }
    }

    #[inline]
    pub(super) fn add_number(&mut self, cell: &[u8], watches_marks: bool) {
        match number::plain_digits(cell) {
            Some((digits, decimals)) if decimals == 0 || !watches_marks && !self.decimal_comma => {
                self.has_numbers = true;
                self.has_codes |= digits > 15;
                self.digits = self.digits.max(digits);
                self.decimals = self.decimals.max(decimals);
            }
            _ if cell.is_empty() => {}
            plain => {
                self.has_unplain |= plain.is_none() || self.decimal_comma;
                self.add_written_number(&String::from_utf8_lossy(cell), watches_marks);
            }
        }
    }

    fn add_written_number(&mut self, cell: &str, watches_marks: bool) {
        match watches_marks.then(|| number::decimal_mark(cell)).flatten() {
            Some(Mark::Either) => _ = self.either_mark.get_or_insert_with(|| cell.to_owned()),
            Some(Mark::Comma) => self.has_comma_marks = true,
            Some(Mark::Point) => self.has_point_marks = true,
            None => {}
        }
        let Some(number) = number::parse(cell, self.decimal_comma) else {
            self.has_text |= !number::is_missing(cell);
            return;
        };
        self.has_numbers = true;
        self.has_codes |= number::is_code(number::trim(cell));
        self.digits = self.digits.max(number.value.abs().max(1.0).log10() as usize + 1);
        self.decimals = self.decimals.max(number.decimals.unwrap_or(usize::MAX));
    }

    pub(super) fn add_date(&mut self, cell: &[u8]) {
        let text = String::from_utf8_lossy(cell);
        let Some(moment) = date::parse(&text).filter(date::Moment::is_date) else {
            self.date_form = Form::Other;
            return;
        };
        let is_wide = number::narrow(&text) != text;
        self.date_form = self.date_form.max(if is_wide { Form::Other } else { moment.form });
        self.has_times |= moment.hour.is_some();
        match moment.order {
            Some(Order::DayFirst) => self.has_day_first = true,
            Some(Order::MonthFirst) => self.has_month_first = true,
            Some(Order::Either) if moment.day != moment.month => {
                _ = self.either_order.get_or_insert_with(|| text.into_owned())
            }
            _ => {}
        }
    }

    /// What holds for the cells of both.
    pub fn merged(self, other: &Cells) -> Self {
        Cells {
            has_empty: self.has_empty || other.has_empty,
            has_padding: self.has_padding || other.has_padding,
            has_numbers: self.has_numbers || other.has_numbers,
            has_text: self.has_text || other.has_text,
            has_unplain: self.has_unplain || other.has_unplain,
            has_codes: self.has_codes || other.has_codes,
            digits: self.digits.max(other.digits),
            decimals: self.decimals.max(other.decimals),
            decimal_comma: self.decimal_comma || other.decimal_comma,
            either_mark: self.either_mark.or_else(|| other.either_mark.clone()),
            has_comma_marks: self.has_comma_marks || other.has_comma_marks,
            has_point_marks: self.has_point_marks || other.has_point_marks,
            date_form: self.date_form.max(other.date_form),
            has_times: self.has_times || other.has_times,
            either_order: self.either_order.or_else(|| other.either_order.clone()),
            has_day_first: self.has_day_first || other.has_day_first,
            has_month_first: self.has_month_first || other.has_month_first,
        }
    }
}

/// What the rows of a file are like. The default is that of no rows at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    /// False when some rows were not seen, so that every guard is needed.
    pub is_complete: bool,
    pub rows: usize,
    pub has_crlf: bool,
    pub has_bare_lf: bool,
    pub lacks_last_newline: bool,
    pub has_non_ascii: bool,
    /// The letters beyond ASCII that have another case. `None` when they were not looked for.
    pub letters: Option<BTreeSet<char>>,
    pub has_quotes: bool,
    pub has_multiline_cells: bool,
    /// The first line with a quote that is never closed.
    pub open_quote_line: Option<usize>,
    pub has_empty_rows: bool,
    /// The fewest and the most cells of a row that is not empty.
    pub widths: Option<(usize, usize)>,
    /// The first line with text beyond the last column of the header.
    pub overflow_line: Option<usize>,
    /// The last row's line, if it is labelled as a total.
    pub total_line: Option<usize>,
    pub columns: Vec<Cells>,
}

impl Facts {
    /// The same evidence, but no promise about the rows that were not seen.
    pub fn loosened(self) -> Self {
        Facts {
            has_crlf: true,
            has_bare_lf: true,
            has_non_ascii: true,
            has_quotes: true,
            has_multiline_cells: true,
            has_empty_rows: true,
            columns: self.columns.into_iter().map(Cells::loosened).collect(),
            ..Facts::default()
        }
    }

    /// What holds for the rows of both.
    pub fn merged(self, other: &Facts) -> Self {
        let column =
            |facts: &Facts, index: usize| facts.columns.get(index).cloned().unwrap_or_else(Cells::unknown);
        let width = self.columns.len().max(other.columns.len());
        Facts {
            columns: (0..width).map(|index| column(&self, index).merged(&column(other, index))).collect(),
            is_complete: self.is_complete && other.is_complete,
            rows: self.rows + other.rows,
            has_crlf: self.has_crlf || other.has_crlf,
            has_bare_lf: self.has_bare_lf || other.has_bare_lf,
            lacks_last_newline: self.lacks_last_newline || other.lacks_last_newline,
            has_non_ascii: self.has_non_ascii || other.has_non_ascii,
            letters: self.letters.zip(other.letters.as_ref()).map(|(a, b)| &a | b),
            has_quotes: self.has_quotes || other.has_quotes,
            has_multiline_cells: self.has_multiline_cells || other.has_multiline_cells,
            open_quote_line: self.open_quote_line.or(other.open_quote_line),
            has_empty_rows: self.has_empty_rows || other.has_empty_rows,
            widths: [self.widths, other.widths]
                .into_iter()
                .flatten()
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
            overflow_line: self.overflow_line.or(other.overflow_line),
            total_line: self.total_line.or(other.total_line),
        }
    }
}
