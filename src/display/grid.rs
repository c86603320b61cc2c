//! Aligns rows by display width. The first rows set the widths, and the rest stream after them.

use super::chart::Chart;
use super::records::Records;
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

/// At most this many rows, or this many bytes, are held back to be measured.
const MEASURED_ROWS: usize = 1000;
const MEASURED_BYTES: usize = 1 << 20;
/// A longer cell pushes its own row out, rather than widening every row.
const MAX_CELL_WIDTH: usize = 60;
const GAP: &str = "  ";

type Row = Vec<String>;

pub struct Grid {
    records: Records,
    has_header: bool,
    /// The terminal's width, when bars are wanted.
    chart_width: Option<usize>,
    held: Vec<Row>,
    held_bytes: usize,
    shape: Option<Shape>,
}

struct Shape {
    columns: Vec<Column>,
    chart: Option<Chart>,
}

struct Column {
    width: usize,
    is_numeric: bool,
}

impl Grid {
    pub fn new(separator: Option<char>, has_header: bool, chart_width: Option<usize>) -> Self {
        Grid {
            records: Records::new(separator),
            has_header,
            chart_width,
            held: Vec::new(),
            held_bytes: 0,
            shape: None,
        }
    }

    /// The text that can be shown once these bytes have come.
    pub fn feed(&mut self, bytes: &[u8]) -> String {
        self.held.extend(self.records.feed(bytes));
        self.held_bytes += bytes.len();
        let is_full = self.held.len() >= MEASURED_ROWS || self.held_bytes >= MEASURED_BYTES;
        if is_full || self.shape.is_some() { self.release() } else { String::new() }
    }

    /// What to show when no more comes for a while. A header alone says nothing of the widths.
    pub fn pause(&mut self) -> String {
        if self.held.len() > usize::from(self.has_header) { self.release() } else { String::new() }
    }

    pub fn finish(&mut self) -> String {
        self.held.extend(self.records.finish());
        self.release()
    }

    fn release(&mut self) -> String {
        let rows = std::mem::take(&mut self.held);
        let mut text = String::new();
        if rows.is_empty() {
            return text;
        }
        let (header, body) = rows.split_at(usize::from(self.has_header && self.shape.is_none()));
        let shape = self.shape.get_or_insert_with(|| Shape::of(&rows, body, self.chart_width));
        shape.widen_for(&rows);
        for row in header {
            let rule: Row = shape.columns.iter().map(|column| "-".repeat(column.width)).collect();
            text += &format!("{}\n{}\n", shape.aligned(row).trim_end(), shape.aligned(&rule));
        }
        for row in body {
            let bar = shape.chart.as_ref().map(|chart| chart.bar(row)).unwrap_or_default();
            text += format!("{}{GAP}{bar}", shape.aligned(row)).trim_end();
            text.push('\n');
        }
        text
    }
}

impl Shape {
    fn of(rows: &[Row], body: &[Row], chart_width: Option<usize>) -> Shape {
        let is_numeric = |index: usize| {
            let cells = || {
                body.iter()
                    .filter_map(|row| row.get(index))
                    .filter(|cell| !matches!(cell.as_str(), "" | "-" | "NA"))
            };
            cells().next().is_some() && cells().all(|cell| number_in(cell).is_some())
        };
        let count = rows.iter().map(Vec::len).max().unwrap_or(0);
        let columns = (0..count).map(|index| Column { width: 0, is_numeric: is_numeric(index) }).collect();
        let mut shape = Shape { columns, chart: None };
        shape.widen_for(rows);
        let used: usize = shape.columns.iter().map(|column| column.width + GAP.len()).sum();
        let charted = shape.columns.iter().rposition(|column| column.is_numeric);
        shape.chart =
            chart_width.zip(charted).map(|(width, index)| Chart::of(body, index, width.saturating_sub(used)));
        shape
    }

    fn widen_for(&mut self, rows: &[Row]) {
        for row in rows {
            for (column, cell) in self.columns.iter_mut().zip(row) {
                column.width = column.width.max(cell.width().min(MAX_CELL_WIDTH));
            }
        }
    }

    fn aligned(&self, row: &Row) -> String {
        let cell = |index: usize| {
            let text = row.get(index).map_or("", String::as_str);
            let Some(column) = self.columns.get(index) else { return text.to_owned() };
            let padding = " ".repeat(column.width.saturating_sub(text.width()));
            if column.is_numeric { format!("{padding}{text}") } else { format!("{text}{padding}") }
        };
        (0..row.len().max(self.columns.len())).map(cell).collect::<Vec<_>>().join(GAP)
    }
}

/// The number in a cell, in the forms that spreadsheets save.
pub fn number_in(cell: &str) -> Option<f64> {
    let is_ornament = |c: &char| ",¥$€£円% ".contains(*c);
    let plain: String =
        cell.nfkc().filter(|c| !is_ornament(c)).map(|c| if "▲△−".contains(c) { '-' } else { c }).collect();
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}
