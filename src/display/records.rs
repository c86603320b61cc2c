//! Cuts a command's output, as it arrives, into rows of cells that are safe to show.

use crate::run::terminal::visible_bytes;

/// A row is cut off here, so that a stray quotation mark or a huge line cannot fill the memory.
const MAX_ROW_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Plain,
    Quoted,
    /// After a quotation mark inside quotes: their end, or the first of a doubled one.
    Closing,
}

pub struct Records {
    /// `None` for blanks.
    separator: Option<Vec<u8>>,
    state: State,
    cell: Vec<u8>,
    row: Vec<String>,
    row_bytes: usize,
}

impl Records {
    pub fn new(separator: Option<char>) -> Self {
        let separator = separator.map(|separator| separator.to_string().into_bytes());
        Records { separator, state: State::Plain, cell: Vec::new(), row: Vec::new(), row_bytes: 0 }
    }

    /// The rows that these bytes complete.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        for &byte in bytes {
            self.row_bytes += 1;
            if self.take(byte) || self.row_bytes >= MAX_ROW_BYTES {
                rows.push(self.end_row());
            }
        }
        rows
    }

    /// The last row, if it had no line end.
    pub fn finish(&mut self) -> Option<Vec<String>> {
        (self.row_bytes > 0).then(|| self.end_row())
    }

    /// Whether the byte ends the row.
    fn take(&mut self, byte: u8) -> bool {
        match (self.state, byte) {
            (State::Quoted, b'"') => self.state = State::Closing,
            (State::Quoted, _) => self.cell.push(byte),
            (State::Closing, b'"') => {
                self.cell.push(byte);
                self.state = State::Quoted;
            }
            (_, b'\n') => return true,
            (State::Plain, b'"') if self.cell.is_empty() && self.separator.is_some() => {
                self.state = State::Quoted
            }
            _ => self.take_plain(byte),
        }
        false
    }

    fn take_plain(&mut self, byte: u8) {
        self.state = State::Plain;
        self.cell.push(byte);
        let separator_bytes = match &self.separator {
            Some(separator) if self.cell.ends_with(separator) => separator.len(),
            None if matches!(byte, b' ' | b'\t') => 1,
            _ => return,
        };
        self.cell.truncate(self.cell.len() - separator_bytes);
        self.end_cell();
    }

    fn end_cell(&mut self) {
        if self.separator.is_some() || !self.cell.is_empty() {
            self.row.push(visible_bytes(&self.cell));
        }
        self.cell.clear();
    }

    fn end_row(&mut self) -> Vec<String> {
        self.end_cell();
        (self.state, self.row_bytes) = (State::Plain, 0);
        std::mem::take(&mut self.row)
    }
}
