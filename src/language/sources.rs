//! Gathers the data files of the language from a project folder.

use crate::source::Source;
use std::path::Path;
use std::{fs, io};

#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub japanese: Vec<Source>,
    pub english: Vec<Source>,
    pub commands: Vec<Source>,
    /// Goes before the names of simple commands, so that a user's never clash with a later release's.
    pub prefix: &'static str,
}

impl Sources {
    pub fn read(root: &Path) -> io::Result<Sources> {
        let both = |language: &str| -> io::Result<Vec<Source>> {
            let folders = [
                files_in(root, &format!("lexicon/{language}"))?,
                files_in(root, &format!("grammars/{language}"))?,
            ];
            Ok(folders.concat())
        };
        Ok(Sources {
            japanese: both("japanese")?,
            english: both("english")?,
            commands: files_in(root, "commands")?,
            prefix: "",
        })
    }
}

fn files_in(root: &Path, folder: &str) -> io::Result<Vec<Source>> {
    let mut sources = Vec::new();
    for entry in fs::read_dir(root.join(folder)).into_iter().flatten() {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "toml" || extension == "dcg") {
            let name = format!("{folder}/{}", path.file_name().unwrap_or_default().display());
            sources.push(Source::new(name, fs::read_to_string(path)?));
        }
    }
    sources.sort_by(|left, right| left.name.cmp(&right.name));
    Ok(sources)
}
