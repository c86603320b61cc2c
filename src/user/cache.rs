//! Keeps the compiled languages between runs, since compiling a user's rules takes far longer than
//! reading a sentence. Whatever goes wrong here costs only that time.

use crate::language::Saved;
use serde::{Deserialize, Serialize};
use std::fs;
use std::hash::{BuildHasher, Hash};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

pub struct Cache {
    folder: PathBuf,
    /// Of the user's files and of this very binary, which stands for the format's version.
    key: u64,
}

#[derive(Serialize, Deserialize)]
struct Heading {
    key: u64,
    problems: Vec<String>,
    lengths: [usize; 3],
    checksums: [u64; 3],
}

const FILE: &str = "languages";

fn hash(value: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}

impl Cache {
    pub fn for_files(files: &impl Hash) -> Option<Cache> {
        let program = std::env::current_exe().and_then(fs::metadata).ok()?;
        let key = hash((files, env!("CARGO_PKG_VERSION"), program.len(), program.modified().ok()?));
        Some(Cache { folder: super::xdg_folder("XDG_CACHE_HOME", ".cache")?, key })
    }

    /// The languages, and the problems that were found in the files.
    pub fn read(&self) -> Option<(Saved, Vec<String>)> {
        let bytes = fs::read(self.folder.join(FILE)).ok()?;
        let (heading, mut rest) = postcard::take_from_bytes::<Heading>(&bytes).ok()?;
        let saved = heading.lengths.map(|length| rest.split_off(..length).unwrap_or_default().to_vec());
        let is_sound = heading.key == self.key && saved.each_ref().map(hash) == heading.checksums;
        is_sound.then_some((saved, heading.problems))
    }

    pub fn write(&self, saved: &Saved, problems: &[String]) -> io::Result<()> {
        let heading = Heading {
            key: self.key,
            problems: problems.to_vec(),
            lengths: saved.each_ref().map(Vec::len),
            checksums: saved.each_ref().map(hash),
        };
        fs::DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
        draft.write_all(&postcard::to_stdvec(&heading).map_err(io::Error::other)?)?;
        saved.iter().try_for_each(|part| draft.write_all(part))?;
        draft.persist(self.folder.join(FILE))?;
        Ok(())
    }
}
