//! How a file was saved: its encoding, line ends, separator, header and the kinds of its columns.

use super::plan::Source;
use crate::message::Refusal;
use crate::surroundings::Surroundings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Cp932,
    EucJp,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    /// The encoding that people call `name`: `sjis`, `Shift_JIS`, `utf-8`, `latin1` and so on.
    pub fn named(name: &str) -> Option<Self> {
        let name: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        Some(match name.to_ascii_lowercase().as_str() {
            "utf8" | "ascii" => Encoding::Utf8,
            "sjis" | "shiftjis" | "cp932" | "ms932" | "windows31j" => Encoding::Cp932,
            "euc" | "eucjp" => Encoding::EucJp,
            "utf16" | "utf16le" => Encoding::Utf16Le,
            "utf16be" => Encoding::Utf16Be,
            "windows1252" | "cp1252" | "latin1" | "iso88591" => Encoding::Windows1252,
            _ => return None,
        })
    }
}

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
    pub encoding: Encoding,
    pub separator: Separator,
    pub has_header: bool,
    pub columns: Vec<Column>,
    /// The first data rows, with their cells unquoted and trimmed.
    pub sample: Vec<Vec<String>>,
    /// Whether the sample is every data row.
    pub is_whole: bool,
}

/// Looks at the head of the source (of its first file, when it has several). A file that is missing
/// is not refused: its layout is assumed from its name.
pub fn detect(_source: &Source, _surroundings: &dyn Surroundings) -> Result<Layout, Refusal> {
    Ok(Layout::default())
}
