//! A data file of the language, built in or the user's, and the errors found in one.

use serde::de::DeserializeOwned;

/// The newest version of the lexicon, grammar and command formats.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}:{line}: {problem}")]
pub struct SourceError {
    pub file: String,
    pub line: usize,
    pub problem: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source { name: name.into(), text: text.into() }
    }

    /// Reads the file as TOML, after checking that its `format` is one that this release knows.
    pub fn read_toml<T: DeserializeOwned>(&self) -> Result<T, SourceError> {
        let text = self.text.trim_start_matches('\u{feff}');
        let located = |error: toml::de::Error| {
            let skipped = self.text.len() - text.len();
            self.error_at(skipped + error.span().map_or(0, |span| span.start), error.message())
        };
        let table: toml::Table = toml::from_str(text).map_err(located)?;
        match table.get("format").map(toml::Value::as_integer) {
            None => {}
            Some(Some(format)) if (1..=i64::from(FORMAT)).contains(&format) => {}
            Some(_) => {
                return Err(self.error_near("format", format!("this nlsh reads formats up to {FORMAT}")));
            }
        }
        toml::from_str(text).map_err(located)
    }

    /// An error on the first line, comments aside, that holds `near`.
    pub fn error_near(&self, near: &str, problem: impl Into<String>) -> SourceError {
        let holds = |line: &str| !line.trim_start().starts_with('#') && line.contains(near);
        let line = self.text.lines().position(holds).map_or(1, |index| index + 1);
        SourceError { file: self.name.clone(), line, problem: problem.into() }
    }

    pub fn error_at(&self, byte: usize, problem: &str) -> SourceError {
        let line = 1 + self.text.bytes().take(byte).filter(|&byte| byte == b'\n').count();
        SourceError { file: self.name.clone(), line, problem: problem.to_owned() }
    }
}
