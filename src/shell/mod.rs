//! The conversation: sentences one after another, from the terminal, a file or the command line.

mod assist;
mod editor;
mod help;
pub mod integration;
mod memory;
mod requests;
mod session;
mod teaching;

pub use assist::Typist;
pub use editor::interact;
pub use session::{Session, Setting, language_of_locale};

use crate::cli::FAILED;
use crate::run::terminal;
use crate::user;
use std::error::Error;
use std::io::BufRead;
use std::path::Path;

/// Answers the sentences of a file, however it was saved.
pub fn run_file(session: &mut Session, path: &Path) -> Result<u8, Box<dyn Error>> {
    let name = path.display().to_string();
    let bytes = std::fs::read(path).map_err(|error| format!("{name}: {error}"))?;
    Ok(run_lines(session, &name, user::decoded(&bytes).as_bytes()))
}

/// Answers one sentence a line, and stops at the first failure. Returns the exit code.
pub fn run_lines(session: &mut Session, name: &str, lines: impl BufRead) -> u8 {
    for (index, line) in lines.lines().enumerate() {
        let place = format!("{name}:{}", index + 1);
        let line = match line {
            Ok(line) => line,
            Err(error) => {
                terminal::say(&format!("nlsh: {place}: {error}"));
                return FAILED;
            }
        };
        let sentence = line.trim_start_matches('\u{feff}').trim();
        if sentence.is_empty() || sentence.starts_with('#') {
            continue;
        }
        let reply = session.answer(sentence);
        if reply.code != 0 {
            terminal::say(&terminal::visible(&format!("nlsh: {place}: {sentence}")));
        }
        if reply.code != 0 || reply.leaves {
            return reply.code;
        }
    }
    0
}
