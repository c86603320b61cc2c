//! The real surroundings: the process's working folder, standard input and clock.

use super::stdin::{Head, Patience};
use crate::surroundings::{Entry, EntryKind, StdinSample, Surroundings};
use std::cell::OnceCell;
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Component, PathBuf};

/// One serves one sentence: it remembers the start of standard input until the command takes it.
#[derive(Debug)]
pub struct System {
    patience: Patience,
    head: OnceCell<Option<Head>>,
    may_scan: bool,
}

impl System {
    /// For a sentence that will run. It waits for the first line of standard input, as the
    /// command would.
    pub fn new() -> Self {
        System { patience: Patience::UntilFirstLine, head: OnceCell::new(), may_scan: true }
    }

    /// For a sentence that is only shown: a silent pipe on standard input does not hold it up.
    pub fn for_showing() -> Self {
        System { patience: Patience::Brief, head: OnceCell::new(), may_scan: true }
    }

    /// For when standard input holds sentences, and no data.
    pub fn without_stdin() -> Self {
        System { patience: Patience::Brief, head: OnceCell::from(None), may_scan: true }
    }

    /// For a sentence that is still being typed, when there is no time to read whole files.
    pub fn for_typing() -> Self {
        System { may_scan: false, ..System::without_stdin() }
    }

    /// What was taken out of standard input to look at it, and is owed to the command.
    pub(super) fn consumed_stdin(&self) -> Option<&[u8]> {
        self.head.get()?.as_ref().filter(|head| head.is_consumed).map(|head| head.bytes.as_slice())
    }
}

/// The path that the user means, with `~` for the home folder.
pub fn expand_home(path: &str) -> PathBuf {
    let below_home = if path == "~" { Some("") } else { path.strip_prefix("~/") };
    match (below_home, std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest.trim_start_matches('/')),
        _ => PathBuf::from(path),
    }
}

impl Surroundings for System {
    fn entry(&self, path: &str) -> Option<Entry> {
        let path = expand_home(path);
        let metadata = fs::metadata(&path).or_else(|_| fs::symlink_metadata(&path)).ok()?;
        let kind = match (metadata.is_file(), metadata.is_dir()) {
            (true, _) => EntryKind::File,
            (_, true) => EntryKind::Folder,
            _ => EntryKind::Special,
        };
        Some(Entry { kind, size_bytes: metadata.len() })
    }

    fn revision(&self, path: &str) -> Option<u64> {
        let file = fs::metadata(expand_home(path)).ok()?;
        let stamp = (file.dev(), file.ino(), file.len(), file.ctime(), file.ctime_nsec());
        Some(rustc_hash::FxBuildHasher.hash_one(stamp))
    }

    fn may_scan(&self) -> bool {
        self.may_scan
    }

    fn is_link(&self, path: &str) -> bool {
        expand_home(path).is_symlink()
    }

    fn variable(&self, name: &str) -> Option<String> {
        std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        let folder = expand_home(if folder.is_empty() { "." } else { folder });
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort_unstable();
        names
    }

    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        let path = expand_home(path);
        let metadata = fs::metadata(&path)?;
        if metadata.is_file() {
            Ok(Box::new(File::open(path)?))
        } else if metadata.is_dir() {
            Err(io::ErrorKind::IsADirectory.into())
        } else {
            // Opening a pipe blocks, and reading it would take data away from the command.
            Err(io::ErrorKind::Unsupported.into())
        }
    }

    fn stdin(&self) -> Option<StdinSample<'_>> {
        let head = self.head.get_or_init(|| Head::of_stdin(self.patience)).as_ref()?;
        Some(StdinSample { bytes: &head.bytes, is_whole: head.is_whole })
    }

    fn has_stdin_ready(&self) -> bool {
        self.head.get().map_or_else(super::stdin::is_ready, Option::is_some)
    }

    fn now(&self) -> jiff::civil::DateTime {
        jiff::ZonedDateTime::now().datetime()
    }

    fn absolute(&self, path: &str) -> String {
        let mut resolved = std::env::current_dir().unwrap_or_else(|_| PathBuf::from("/"));
        for component in expand_home(path).components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => drop(resolved.pop()),
                other => {
                    resolved.push(other);
                    resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
                }
            }
        }
        resolved.to_string_lossy().into_owned()
    }
}
