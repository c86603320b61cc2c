//! How a file was saved: its encoding, line ends, separator, header and the kinds of its columns.
//!
//! [`detect`] reads only the head of a file. What needs all of it is in [`Facts`].

pub mod date;
mod document;
mod encoding;
mod facts;
pub mod number;
mod origin;
mod records;
mod review;
mod scan;
mod shape;
#[cfg(test)]
mod tests;

pub use document::Document;
pub use encoding::{Certainty, Encoding, detect as detect_encoding};
pub use facts::{Cells, Facts, Watch};
pub use origin::paths;
pub use scan::scan_file;

use super::plan::{Input, Overrides, Source};
use crate::message::{Refusal, message};
use crate::surroundings::Surroundings;
use origin::Head;
use shape::{Judge, Row};
use std::rc::Rc;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Separator {
    /// Runs of spaces and tabs.
    #[default]
    Blanks,
    Text(String),
}

impl Separator {
    /// The separator that `--separator` names: itself, `\t`, `tab`, or a space for blanks.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "" => None,
            " " | "space" | "blanks" => Some(Separator::Blanks),
            "\\t" | "tab" => Some(Separator::Text("\t".to_owned())),
            _ => Some(Separator::Text(name.to_owned())),
        }
    }

    pub fn comma() -> Self {
        Separator::Text(",".to_owned())
    }

    /// What is written between two cells.
    pub fn text(&self) -> &str {
        match self {
            Separator::Blanks => " ",
            Separator::Text(text) => text,
        }
    }

    /// Whether cells are quoted as in CSV.
    pub fn has_quoting(&self) -> bool {
        matches!(self.text(), "," | "\t" | ";" | "|")
    }
}

/// What a column holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// With or without a time of day.
    Date,
    Time,
    Text,
    /// Nothing of it was seen.
    #[default]
    Unknown,
}

impl Kind {
    fn is_typed(self) -> bool {
        matches!(self, Kind::Number | Kind::Date | Kind::Time)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    /// Its cell in the row that is the header, or would be if the sentence named a column in it.
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    /// False when the input could not be looked at, so that all else is assumed.
    pub is_seen: bool,
    /// Whether `sample` is every data row.
    pub is_whole: bool,
    pub storage: Storage,
    pub separator: Separator,
    pub is_named_as_table: bool,
    /// Whether `1,5` is one and a half. `None` when nothing says.
    pub decimal_comma: Option<bool>,
    /// The lines above the header or the first row.
    pub titles: Vec<String>,
    pub has_header: bool,
    /// The header as it was written.
    pub header_text: String,
    pub columns: Vec<Column>,
    /// The first data rows, with their cells unquoted and trimmed.
    pub sample: Vec<Vec<String>>,
    /// The whole lines of the head, decoded.
    head: Rc<str>,
    head_is_whole: bool,
}

/// What stands between a file's bytes and its lines of text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Storage {
    pub is_gzip: bool,
    pub encoding: Encoding,
    pub certainty: Certainty,
    pub has_bom: bool,
    /// Whether a lone CR ends each line.
    pub is_cr_only: bool,
    pub document: Option<Document>,
}

/// Looks at the head of the source (of its first file, when it has several). A file that is missing
/// is not refused: its layout is assumed from its name.
pub fn detect(source: &Source, surroundings: &dyn Surroundings) -> Result<Layout, Refusal> {
    let overrides = &source.overrides;
    match &source.input {
        Input::Files(names) => match paths(names, surroundings)?.first() {
            Some(path) => Layout::of_file(path, overrides, surroundings),
            None => Ok(Layout::assumed("", overrides)),
        },
        Input::Stdin => match surroundings.stdin().filter(|sample| !sample.bytes.is_empty()) {
            Some(sample) => {
                let head = Head::read(sample.bytes, sample.is_whole);
                Layout::of_head(
                    "stdin",
                    &head.map_err(|error| origin::unreadable("stdin", &error))?,
                    overrides,
                )
            }
            None => Ok(Layout::assumed("", overrides)),
        },
        Input::Found(_) => Ok(Layout::assumed("", overrides)),
        Input::Text(lines) => {
            let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
            let overrides = Overrides { header: overrides.header.or(Some(false)), ..overrides.clone() };
            Ok(Layout::of_text("", &text, true, &overrides))
        }
        Input::Sequence { .. } => {
            let columns = vec![Column { name: String::new(), kind: Kind::Number }];
            Ok(Layout { columns, ..Layout::default() })
        }
    }
}

/// The extension that says what a file holds, in lower case: `csv` for `a.CSV.gz`.
pub fn extension(path: &str) -> String {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// The separator that a file's name suggests.
pub fn expected_separator(path: &str) -> Option<&'static str> {
    match extension(path).as_str() {
        "csv" => Some(","),
        "tsv" => Some("\t"),
        _ => None,
    }
}

/// Whether a lone CR ends each line. A spreadsheet that saves so still breaks a quoted cell with LF.
fn ends_lines_with_cr(text: &str) -> bool {
    let outside_quotes = || text.trim_end_matches('\n').split('"').step_by(2);
    text.contains('\r')
        && !text.contains("\r\n")
        && outside_quotes().any(|part| part.contains('\r'))
        && !outside_quotes().any(|part| part.contains('\n'))
}

impl Layout {
    pub fn of_file(
        path: &str,
        overrides: &Overrides,
        surroundings: &dyn Surroundings,
    ) -> Result<Self, Refusal> {
        match Head::of_file(path, surroundings)? {
            Some(head) => Layout::of_head(path, &head, overrides),
            None => Ok(Layout::assumed(path, overrides)),
        }
    }

    fn assumed(path: &str, overrides: &Overrides) -> Self {
        let expected = expected_separator(path);
        let encoding = overrides.encoding.unwrap_or_default();
        let is_gzip = path.ends_with(".gz");
        Layout {
            storage: Storage { is_gzip, encoding, has_bom: encoding.is_utf16(), ..Storage::default() },
            separator: overrides
                .separator
                .clone()
                .or(expected.and_then(Separator::named))
                .unwrap_or_default(),
            is_named_as_table: expected.is_some(),
            decimal_comma: overrides.decimal_comma,
            has_header: overrides.header.unwrap_or(expected.is_some()),
            ..Layout::default()
        }
    }

    fn of_head(name: &str, head: &Head, overrides: &Overrides) -> Result<Self, Refusal> {
        let (encoding, certainty) = encoding::detect(name, &head.bytes, overrides.encoding)?;
        let (decoded, has_errors) = encoding.codec().decode_without_bom_handling(&head.bytes);
        if has_errors && head.is_whole && overrides.encoding.is_some() {
            let encoding = encoding.iconv_name();
            return Err(Refusal::failed(message!(
                "{name} は {encoding} として読めません。文字コードの指定を確かめるか、指定を外してください。",
                "{name} cannot be read as {encoding}. Check the encoding that was given, or leave it out."
            )));
        }
        let text = decoded.trim_start_matches('\u{FEFF}');
        let is_cr_only = ends_lines_with_cr(text);
        let has_bom = text.len() < decoded.len();
        let text = if is_cr_only { &text.replace('\r', "\n") } else { text };
        let table = overrides.separator.is_none().then(|| document::as_csv(text)).flatten();
        let mut layout = match &table {
            Some((_, csv)) => {
                let csv_overrides = Overrides {
                    header: Some(true),
                    separator: Some(Separator::comma()),
                    ..overrides.clone()
                };
                let layout = Layout::of_text(name, csv, true, &csv_overrides);
                Layout { is_whole: layout.is_whole && head.is_whole, head_is_whole: head.is_whole, ..layout }
            }
            None => Layout::of_text(name, text, head.is_whole, overrides),
        };
        let document = table.map(|(document, _)| document);
        layout.storage =
            Storage { is_gzip: head.is_gzip, encoding, certainty, has_bom, is_cr_only, document };
        Ok(layout)
    }

    fn of_text(name: &str, text: &str, is_whole: bool, overrides: &Overrides) -> Self {
        let text = if is_whole { text } else { &text[..text.rfind('\n').map_or(0, |end| end + 1)] };
        let expected = expected_separator(name);
        let separator = overrides.separator.clone().unwrap_or_else(|| shape::separator(text, expected));
        let rows = shape::rows(text, &separator);
        let decimal_comma = overrides.decimal_comma.or_else(|| shape::has_decimal_commas(&rows, &separator));
        let mut layout = Layout {
            is_seen: true,
            is_whole: is_whole && rows.last().is_none_or(|row| row.end == text.len()),
            separator,
            is_named_as_table: expected.is_some(),
            decimal_comma,
            head: text.into(),
            head_is_whole: is_whole,
            ..Layout::default()
        };
        layout.read_rows(&rows, overrides.header);
        layout
    }

    /// Fills in the titles, header, columns and sample.
    fn read_rows(&mut self, rows: &[Row], header: Option<bool>) {
        let decimal_comma = self.decimal_comma == Some(true);
        let judge =
            Judge { separator: &self.separator, is_named_as_table: self.is_named_as_table, decimal_comma };
        let top = judge.title_rows(rows);
        let Some(first) = rows.get(top) else { return };
        self.has_header = header.unwrap_or_else(|| judge.starts_with_header(&rows[top..]));
        let titles = if self.has_header || header.is_none() && self.is_named_as_table { top } else { 0 };
        self.titles = rows[..titles]
            .iter()
            .flat_map(|row| row.text.split('\n'))
            .map(|line| line.trim_end_matches('\r').to_owned())
            .collect();
        if self.has_header {
            self.header_text = first.text.replace("\r\n", "\n");
        }
        let data = &rows[titles + usize::from(self.has_header)..];
        let extent =
            |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |index| index + 1);
        let widest = data.iter().map(extent).max().unwrap_or(0);
        let width = if self.has_header { widest.min(first.cells.len()) } else { widest }.max(extent(first));
        let column = |(index, kind): (usize, Kind)| Column {
            name: first.cells.get(index).cloned().unwrap_or_default(),
            kind,
        };
        self.columns = shape::kinds(data, width, decimal_comma).into_iter().enumerate().map(column).collect();
        self.sample = data.iter().filter(|row| row.filled() > 0).map(|row| row.cells.clone()).collect();
    }

    /// How many lines come before the data.
    pub fn lines_above(&self) -> usize {
        self.titles.len() + if self.has_header { self.header_text.split('\n').count() } else { 0 }
    }

    /// The same source as mere lines: no header, no titles, and no table inside a document.
    pub fn into_plain_text(mut self) -> Self {
        if self.storage.document.take().is_some() {
            (self.head, self.head_is_whole) = (Rc::default(), false);
        }
        Layout {
            storage: self.storage,
            is_seen: self.is_seen,
            head: self.head,
            head_is_whole: self.head_is_whole,
            ..Layout::default()
        }
    }
}
