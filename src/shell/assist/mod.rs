//! What the grammar can tell someone who is still typing. Nothing here runs a command.

mod completion;
mod feedback;
#[cfg(test)]
mod tests;

use super::{Session, Setting};
use crate::run::System;
pub use completion::Offer;
pub use feedback::{Feedback, Role};

pub fn feedback(session: &Session, line: &str) -> Feedback {
    feedback::of(line, &session.interpreter(&System::for_typing()))
}

pub fn offers(session: &Session, line: &str, cursor: usize) -> Vec<Offer> {
    completion::offers(line, cursor, &session.interpreter(&System::for_typing()), session.language)
}

/// The work that the shell does for a keystroke, for the benchmark.
pub struct Typist(Session);

impl Typist {
    /// Starts a shell that is never run.
    pub fn start() -> Result<Typist, Box<dyn std::error::Error>> {
        Session::new(Setting::Terminal, Default::default(), Default::default()).map(Typist)
    }

    /// The status line for `line`.
    pub fn feedback(&self, line: &str) -> String {
        feedback(&self.0, line).status
    }

    /// How many offers Tab gives at the end of `line`.
    pub fn tab(&self, line: &str) -> usize {
        offers(&self.0, line, line.len()).len()
    }
}
