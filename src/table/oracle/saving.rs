//! Saves a table as people and spreadsheets do, and reads what a command prints.

use super::dice::Dice;
use super::model::Table;

#[derive(Clone, Copy, Debug)]
enum Storage {
    Utf8,
    Utf8WithBom,
    Cp932,
    EucJp,
    Utf16,
}

#[derive(Debug)]
pub struct Style {
    pub separator: char,
    storage: Storage,
    line_end: &'static str,
    quotes_all: bool,
    pads: bool,
    has_title: bool,
    has_empty_rows: bool,
    has_last_newline: bool,
}

impl Style {
    pub fn random(dice: &mut Dice) -> Style {
        let storages = [Storage::Utf8WithBom, Storage::Cp932, Storage::EucJp, Storage::Utf16];
        Style {
            separator: dice.pick(&[',', ',', ',', '\t', ';', '|']),
            storage: if dice.chance(30) { dice.pick(&storages) } else { Storage::Utf8 },
            line_end: if dice.chance(30) { dice.pick(&["\r\n", "\r\n", "\r"]) } else { "\n" },
            quotes_all: dice.chance(10),
            pads: dice.chance(10),
            has_title: dice.chance(15),
            has_empty_rows: dice.chance(15),
            has_last_newline: dice.chance(85),
        }
    }

    pub fn save(&self, table: &Table, dice: &mut Dice) -> Vec<u8> {
        let empty_row = self.separator.to_string().repeat(table.header.len() - 1);
        let mut lines = Vec::new();
        if self.has_title {
            lines.extend([format!("在庫の一覧{empty_row}"), String::new()]);
        }
        lines.push(self.line(table.header.iter().copied()));
        for row in &table.rows {
            lines.push(self.line(row.iter().map(|cell| cell.text.as_str())));
            if self.has_empty_rows && dice.chance(30) {
                lines.push(dice.pick(&["", &empty_row]).to_owned());
            }
        }
        let text = lines.join(self.line_end) + if self.has_last_newline { self.line_end } else { "" };
        match self.storage {
            Storage::Utf8 => text.into_bytes(),
            Storage::Utf8WithBom => format!("\u{FEFF}{text}").into_bytes(),
            Storage::Cp932 => encoding_rs::SHIFT_JIS.encode(&text).0.into_owned(),
            Storage::EucJp => encoding_rs::EUC_JP.encode(&text).0.into_owned(),
            Storage::Utf16 => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }

    fn line<'a>(&self, cells: impl Iterator<Item = &'a str>) -> String {
        let written = |cell: &str| match cell {
            _ if self.quotes_all || cell.contains([self.separator, '"', '\n']) => {
                format!("\"{}\"", cell.replace('"', "\"\""))
            }
            _ if self.pads => format!(" {cell} "),
            _ => cell.to_owned(),
        };
        cells.map(written).collect::<Vec<_>>().join(&self.separator.to_string())
    }
}

/// The rows of RFC 4180 text with LF line ends.
pub fn cells(text: &str, separator: char) -> Vec<Vec<String>> {
    let (mut rows, mut row, mut cell) = (Vec::new(), Vec::new(), String::new());
    let mut is_quoted = false;
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '"' if is_quoted && chars.next_if_eq(&'"').is_some() => cell.push('"'),
            // Tab-separated text needs no quotes around a cell that has one inside.
            '"' if is_quoted || cell.is_empty() || separator != '\t' => is_quoted = !is_quoted,
            _ if is_quoted || c != separator && c != '\n' => cell.push(c),
            _ => {
                row.push(std::mem::take(&mut cell));
                if c == '\n' {
                    rows.push(std::mem::take(&mut row));
                }
            }
        }
    }
    rows
}
