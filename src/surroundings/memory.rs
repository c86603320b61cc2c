//! Surroundings held in memory, for tests of the core.

use super::{Entry, EntryKind, StdinSample, Surroundings};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};

const HOME: &str = "/home/user";
const WORKING_FOLDER: &str = "/home/user/work";

/// The working folder is `/home/user/work`, and it is noon on 15 June 2024.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// By absolute path. A folder has no content.
    entries: BTreeMap<String, Option<Vec<u8>>>,
    stdin: Option<Vec<u8>>,
}

impl Memory {
    pub fn new() -> Self {
        Memory::default().folder(".")
    }

    /// Adds a file and the folders above it.
    pub fn file(self, path: &str, content: impl AsRef<[u8]>) -> Self {
        self.with(path, Some(content.as_ref().to_vec()))
    }

    pub fn folder(self, path: &str) -> Self {
        self.with(path, None)
    }

    pub fn piped(mut self, content: impl AsRef<[u8]>) -> Self {
        self.stdin = Some(content.as_ref().to_vec());
        self
    }

    fn with(mut self, path: &str, content: Option<Vec<u8>>) -> Self {
        let path = self.absolute(path);
        for (slash, _) in path.match_indices('/') {
            self.entries.insert(path[..slash.max(1)].to_owned(), None);
        }
        self.entries.insert(path, content);
        self
    }
}

impl Surroundings for Memory {
    fn entry(&self, path: &str) -> Option<Entry> {
        Some(match self.entries.get(&self.absolute(path))? {
            Some(content) => Entry { kind: EntryKind::File, size_bytes: content.len() as u64 },
            None => Entry { kind: EntryKind::Folder, size_bytes: 0 },
        })
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        let prefix = format!("{}/", self.absolute(folder).trim_end_matches('/'));
        let below = self.entries.keys().filter_map(|path| path.strip_prefix(&prefix));
        let names: BTreeSet<_> = below.filter(|name| !name.is_empty() && !name.contains('/')).collect();
        names.into_iter().map(str::to_owned).collect()
    }

    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        match self.entries.get(&self.absolute(path)) {
            Some(Some(content)) => Ok(Box::new(content.as_slice())),
            Some(None) => Err(io::ErrorKind::IsADirectory.into()),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn stdin(&self) -> Option<StdinSample<'_>> {
        self.stdin.as_deref().map(|bytes| StdinSample { bytes, is_whole: true })
    }

    fn now(&self) -> jiff::civil::DateTime {
        jiff::civil::datetime(2024, 6, 15, 12, 0, 0, 0)
    }

    fn absolute(&self, path: &str) -> String {
        let whole = match path.strip_prefix('~') {
            Some(rest) if rest.is_empty() || rest.starts_with('/') => format!("{HOME}{rest}"),
            _ if path.starts_with('/') => path.to_owned(),
            _ => format!("{WORKING_FOLDER}/{path}"),
        };
        let mut names = Vec::new();
        for name in whole.split('/') {
            match name {
                "" | "." => {}
                ".." => drop(names.pop()),
                name => names.push(name),
            }
        }
        format!("/{}", names.join("/"))
    }
}
