//! The user's own words and commands, from `$XDG_CONFIG_HOME/nlsh/` and from nowhere else.

mod cache;
pub mod taught;
#[cfg(test)]
mod tests;

use crate::language::Languages;
use crate::language::sources::Sources;
use crate::source::{Source, SourceError};
use cache::Cache;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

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

/// The user's files as they are now, each with its text or with why that cannot be read.
#[derive(Debug, Default, PartialEq, Hash)]
pub struct Files {
    commands: Vec<File>,
    lexicon: Vec<File>,
}

type File = (String, Result<String, String>);

impl Files {
    pub fn of_user() -> Files {
        let in_folder = |name| config_folder().map(|folder| listed(&folder.join(name))).unwrap_or_default();
        Files { commands: in_folder("commands"), lexicon: in_folder("lexicon") }
    }

    /// The built-in languages with all that is sound in these files, and the problems in the rest.
    pub fn languages(&self) -> Result<(Languages, Vec<String>), Box<dyn Error>> {
        let is_worth_keeping = *self != Files::default() && std::env::var_os("NLSH_DATA").is_none();
        let cache = is_worth_keeping.then(|| Cache::for_files(self)).flatten();
        if let Some((saved, problems)) = cache.as_ref().and_then(Cache::read) {
            return Ok((Languages::restore(saved), problems));
        }
        let mut languages = Languages::built_in()?;
        let problems: Vec<String> = self.load_into(&mut languages).iter().map(ToString::to_string).collect();
        if let Some(cache) = cache {
            // Without the cache, nlsh only starts more slowly.
            let _ = cache.write(&languages.save()?, &problems);
        }
        Ok((languages, problems))
    }

    fn load_into(&self, languages: &mut Languages) -> Vec<SourceError> {
        let mut errors = Vec::new();
        for file in &self.commands {
            errors.extend(
                read(file, &COMMAND_KEYS).and_then(|(source, _)| add_commands(source, languages)).err(),
            );
        }
        for file in &self.lexicon {
            match read(file, &LEXICON_KEYS) {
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

fn listed(folder: &Path) -> Vec<File> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_toml = |path: &PathBuf| {
        path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
            && path.extension().is_some_and(|extension| extension == "toml")
    };
    let with_text = |path: PathBuf| {
        let text = path.metadata().and_then(|file| match file.is_file() && file.len() <= MAX_FILE_BYTES {
            true => fs::read(&path).map(|bytes| decoded(&bytes)),
            false => Err(std::io::Error::other("not a regular file of at most 1 MB")),
        });
        (path.display().to_string(), text.map_err(|error| error.to_string()))
    };
    let mut files: Vec<File> = paths.filter(is_toml).map(with_text).collect();
    files.sort();
    files
}

fn read((name, text): &File, keys: &[&str]) -> Result<(Source, toml::Table), SourceError> {
    let source = Source::new(name, text.as_deref().unwrap_or_default());
    text.as_ref().map_err(|problem| source.error_at(0, problem))?;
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
