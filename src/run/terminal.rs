//! Speaks to the person at the terminal: remarks, questions, and text made safe to show.

use super::interrupt::Shield;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use unicode_normalization::UnicodeNormalization;

/// Whether there is someone to ask.
pub fn is_attended() -> bool {
    io::stderr().is_terminal()
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The answer, trimmed, in lower case and half width. `None` when there is no terminal, and on
/// Ctrl-C or Ctrl-D.
pub fn ask(question: &str) -> Option<String> {
    let mut terminal = File::open("/dev/tty")
        .or_else(|_| io::stderr().as_fd().try_clone_to_owned().map(File::from))
        .ok()
        .filter(|_| is_attended())?;
    let _shield = Shield::raise();
    write!(io::stderr(), "{question} ").ok()?;
    let mut line = [0; 1024];
    let count = terminal.read(&mut line).unwrap_or(0);
    if !line[..count].ends_with(b"\n") {
        say("");
        return None;
    }
    Some(String::from_utf8_lossy(&line[..count]).trim().nfkc().collect::<String>().to_lowercase())
}

/// Text with every character spelled out that could move the cursor, hide text or reorder it.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let is_invisible = matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
        if c.is_control() || is_invisible {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// As [`visible`], for a name that need not be UTF-8.
pub fn visible_bytes(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| format!("{}{}", visible(chunk.valid()), chunk.invalid().escape_ascii())).collect()
}
