//! The words taught in conversation. They are kept in a lexicon file like any other, which several
//! shells may change at once.

use crate::source::{FORMAT, Source};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use toml::{Table, Value};

const HEADING: &str =
    "# Words taught to nlsh, each with its meaning. nlsh rewrites this file, and keeps no comments.\n";

pub struct Store {
    folder: PathBuf,
}

impl Store {
    pub fn of_user() -> io::Result<Store> {
        let config = super::config_folder().ok_or_else(|| io::Error::other("HOME is not set"))?;
        Ok(Store::in_folder(&config))
    }

    pub(super) fn in_folder(config: &Path) -> Store {
        Store { folder: config.join("lexicon") }
    }

    /// Each word with its meaning, in the order taught.
    pub fn list(&self) -> io::Result<Vec<(String, String)>> {
        let mut file = self.read()?;
        let pair = |(word, meaning): (&String, &Value)| Some((word.clone(), meaning.as_str()?.to_owned()));
        Ok(words_of(&mut file)?.iter().filter_map(pair).collect())
    }

    /// A word taught again moves to the end, after the words that its new meaning may use.
    pub fn teach(&self, word: &str, meaning: &str) -> io::Result<()> {
        self.change(|words| {
            words.retain(|known, _| known != word);
            words.insert(word.to_owned(), meaning.into());
        })
    }

    pub fn forget(&self, word: &str) -> io::Result<()> {
        self.change(|words| words.retain(|known, _| known != word))
    }

    /// Through a link, so that a file kept among the user's dotfiles stays there.
    fn path(&self) -> PathBuf {
        let path = self.folder.join("taught.toml");
        path.canonicalize().unwrap_or(path)
    }

    /// A broken file is an error, so that it is never overwritten.
    fn read(&self) -> io::Result<Table> {
        let path = self.path();
        match fs::read_to_string(&path) {
            Ok(text) => Source::new(path.display().to_string(), text).read_toml().map_err(io::Error::other),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Ok(Table::from_iter([("format".to_owned(), FORMAT.into())]))
            }
            Err(error) => Err(error),
        }
    }

    fn change(&self, edit: impl FnOnce(&mut Table)) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let lock = File::create(self.folder.join(".lock"))?;
        lock.lock()?;
        let mut file = self.read()?;
        edit(words_of(&mut file)?);
        let path = self.path();
        let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&self.folder))?;
        write!(draft, "{HEADING}{file}")?;
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        Ok(())
    }
}

fn words_of(file: &mut Table) -> io::Result<&mut Table> {
    let words = file.entry("words").or_insert_with(|| Table::new().into());
    words.as_table_mut().ok_or_else(|| io::Error::other("`words` is not a table"))
}
