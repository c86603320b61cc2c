//! The user's own words and commands, from `$XDG_CONFIG_HOME/nlsh/` and from nowhere else.

pub mod taught;

use crate::language::Languages;
use crate::language::sources::Sources;
use crate::source::{Source, SourceError};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const MAX_FILE_BYTES: u64 = 1 << 20;
const COMMAND_KEYS: [&str; 8] =
    ["format", "title", "examples", "wordings", "command", "phrase", "sorts", "operators"];
const LEXICON_KEYS: [&str; 5] = ["format", "words", "japanese", "sort", "english"];

/// `nlsh` under the XDG folder that `variable` names. A relative one is ignored, as it would lead
/// into the working folder.
fn xdg_folder(variable: &str, below_home: &str) -> Option<PathBuf> {
    let named = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let usual = || std::env::home_dir().filter(|home| home.is_absolute()).map(|home| home.join(below_home));
    Some(named.or_else(usual)?.join("nlsh"))
}

pub fn config_folder() -> Option<PathBuf> {
    xdg_folder("XDG_CONFIG_HOME", ".config")
}

pub fn state_folder() -> Option<PathBuf> {
    xdg_folder("XDG_STATE_HOME", ".local/state")
}

/// The user's files as they are now. Two are equal while none of the files has changed.
#[derive(Debug, Default, PartialEq)]
pub struct Files {
    commands: Vec<Stamped>,
    lexicon: Vec<Stamped>,
}

type Stamped = (PathBuf, Option<(SystemTime, u64)>);

impl Files {
    pub fn of_user() -> Files {
        config_folder().map(|folder| Files::in_folder(&folder)).unwrap_or_default()
    }

    fn in_folder(folder: &Path) -> Files {
        Files { commands: listed(&folder.join("commands")), lexicon: listed(&folder.join("lexicon")) }
    }

    /// Adds all that is sound to `languages`, and returns what is not.
    pub fn load_into(&self, languages: &mut Languages) -> Vec<SourceError> {
        let mut errors = Vec::new();
        for (path, _) in &self.commands {
            errors.extend(
                read(path, &COMMAND_KEYS).and_then(|(source, _)| add_commands(source, languages)).err(),
            );
        }
        for (path, _) in &self.lexicon {
            match read(path, &LEXICON_KEYS) {
                Ok((source, table)) => errors.extend(add_words(&source, &table, languages)),
                Err(error) => errors.push(error),
            }
        }
        errors
    }
}

/// The text of a file that a person wrote, in UTF-8, in UTF-16 with its mark, or in Shift_JIS.
pub fn decoded(bytes: &[u8]) -> String {
    let unmarked = if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::SHIFT_JIS };
    unmarked.decode(bytes).0.into_owned()
}

fn listed(folder: &Path) -> Vec<Stamped> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_toml = |path: &PathBuf| {
        path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
            && path.extension().is_some_and(|extension| extension == "toml")
    };
    let stamp = |path: PathBuf| {
        let stamp = path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
        (path, stamp)
    };
    let mut files: Vec<Stamped> = paths.filter(is_toml).map(stamp).collect();
    files.sort();
    files
}

fn read(path: &Path, keys: &[&str]) -> Result<(Source, toml::Table), SourceError> {
    let mut source = Source::new(path.display().to_string(), "");
    let text = path.metadata().and_then(|file| match file.is_file() && file.len() <= MAX_FILE_BYTES {
        true => fs::read(path).map(|bytes| decoded(&bytes)),
        false => Err(std::io::Error::other("not a regular file of at most 1 MB")),
    });
    source.text = text.map_err(|error| source.error_at(0, &error.to_string()))?;
    let table: toml::Table = source.read_toml()?;
    match table.keys().find(|key| !keys.contains(&key.as_str())) {
        Some(key) => {
            Err(source.error_near(key, format!("unknown key `{key}`, expected one of {}", keys.join(", "))))
        }
        None => Ok((source, table)),
    }
}

fn add_commands(source: Source, languages: &mut Languages) -> Result<(), SourceError> {
    let sources = Sources { commands: vec![source], prefix: "my_", ..Sources::default() };
    languages.extend(&sources).map_err(|error| in_own_lines(error, &sources.commands[0]))
}

/// An error in what the file was lowered to has a line of that text. Its quoted word is found here.
fn in_own_lines(error: SourceError, source: &Source) -> SourceError {
    if error.file == source.name {
        return error;
    }
    let quoted = error.problem.split('`').nth(1).unwrap_or_default();
    source.error_near(quoted.trim_start_matches("my_").trim_start_matches("phrase_"), &error.problem)
}

fn add_words(source: &Source, table: &toml::Table, languages: &mut Languages) -> Vec<SourceError> {
    let if_it_has = |keys: &[&str]| {
        Vec::from_iter(keys.iter().any(|key| table.contains_key(*key)).then(|| source.clone()))
    };
    let sources = Sources {
        japanese: if_it_has(&["japanese", "sort"]),
        english: if_it_has(&["english"]),
        ..Sources::default()
    };
    let mut errors = Vec::new();
    if !sources.japanese.is_empty() || !sources.english.is_empty() {
        errors.extend(languages.extend(&sources).err());
    }
    let Some(words) = table.get("words") else { return errors };
    let Some(words) = words.as_table() else { return vec![source.error_near("words", "`words` is a table")] };
    for (word, meaning) in words {
        let defined = match meaning.as_str() {
            Some(meaning) => languages.define(word, meaning).map_err(|problem| problem.en),
            None => Err("a meaning is a string".to_owned()),
        };
        errors.extend(defined.err().map(|problem| source.error_near(word, problem)));
    }
    errors
}
