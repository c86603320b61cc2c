//! The one interface through which the core sees files, standard input and the clock.

#[cfg(test)]
mod memory;

#[cfg(test)]
pub use memory::Memory;
use std::io::{self, Read};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
    /// A pipe, socket, device or dangling link: reading it ahead could block or consume it.
    Special,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub kind: EntryKind,
    pub size_bytes: u64,
}

/// The start of standard input. Looking at it takes nothing away from the command.
#[derive(Clone, Copy, Debug)]
pub struct StdinSample<'a> {
    pub bytes: &'a [u8],
    /// Whether `bytes` is all that there is.
    pub is_whole: bool,
}

/// Paths are as the user typed them: relative to the working folder, with `~` for the home folder.
pub trait Surroundings {
    /// What is at `path`, following links.
    fn entry(&self, path: &str) -> Option<Entry>;
    /// A number that changes whenever the file does, if there is one: what was learnt from the file
    /// can be kept while it stays the same.
    fn revision(&self, _path: &str) -> Option<u64> {
        None
    }
    /// Whether there is time to read whole files, to learn which guards a command can do without.
    fn may_scan(&self) -> bool {
        true
    }
    /// Whether `path` itself is a symbolic link.
    fn is_link(&self, _path: &str) -> bool {
        false
    }
    /// The value of an environment variable.
    fn variable(&self, _name: &str) -> Option<String> {
        None
    }
    /// The names in a folder, sorted. Empty when it cannot be read.
    fn names_in(&self, folder: &str) -> Vec<String>;
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>>;
    /// `None` when standard input is a terminal.
    fn stdin(&self) -> Option<StdinSample<'_>>;
    /// Whether standard input has something to give without a long wait.
    fn has_stdin_ready(&self) -> bool {
        self.stdin().is_some()
    }
    /// The local date and time.
    fn now(&self) -> jiff::civil::DateTime;
    /// The absolute form of `path`, with links, `.`, `..` and `~` resolved as far as it exists.
    fn absolute(&self, path: &str) -> String;
}

/// No files and no input, for a phrase whose meaning must not depend on where it was read.
pub struct Nowhere;

impl Surroundings for Nowhere {
    fn entry(&self, _path: &str) -> Option<Entry> {
        None
    }

    fn names_in(&self, _folder: &str) -> Vec<String> {
        Vec::new()
    }

    fn open(&self, _path: &str) -> io::Result<Box<dyn Read + '_>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn stdin(&self) -> Option<StdinSample<'_>> {
        None
    }

    fn now(&self) -> jiff::civil::DateTime {
        jiff::civil::DateTime::default()
    }

    fn absolute(&self, path: &str) -> String {
        path.to_owned()
    }
}
