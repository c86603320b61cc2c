//! Compiles Japanese words and operators from their TOML. The build script runs this on the
//! built-in files, and nlsh runs it again on the user's.

mod conjugation;
mod forms;
mod lexicon;
mod operators;
pub mod spelling;

pub use lexicon::{Entry, Lexicon, Role, Sense, guess_class};
pub use operators::{Arc, Beginnings, Operators, SortId, StateId, Symbol};

use crate::source::{Source, SourceError};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// All that the parser needs, but for the spellings, which live in a dictionary.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Grammar {
    pub lexicon: Lexicon,
    pub operators: Operators,
}

/// A lexicon or grammar file. Either may hold both words and operators.
#[derive(Deserialize)]
struct File {
    #[serde(default)]
    classes: BTreeMap<String, conjugation::ClassSpec>,
    #[serde(default)]
    endings: BTreeMap<String, String>,
    #[serde(default)]
    japanese: toml::Table,
    #[serde(default)]
    sort: toml::Table,
}

impl Grammar {
    /// Adds the words and operators of `sources`, and returns the new dictionary entries.
    /// `senses_of` looks a folded spelling up in the dictionary so far.
    pub fn extend(
        &mut self,
        sources: &[Source],
        senses_of: &dyn Fn(&str) -> Vec<Sense>,
    ) -> Result<Vec<Entry>, SourceError> {
        let files: Vec<File> = sources.iter().map(Source::read_toml).collect::<Result<_, _>>()?;
        let mut entries = Vec::new();
        let endings = files.iter().flat_map(|file| file.endings.clone()).collect();
        for (source, file) in sources.iter().zip(&files) {
            conjugation::add_classes(&mut self.lexicon, &file.classes, &endings, &mut entries)
                .map_err(|problem| source.error_near("[endings]", problem))?;
        }
        for (source, file) in sources.iter().zip(&files) {
            for (name, words) in &file.japanese {
                words_of(words)
                    .and_then(|words| self.lexicon.add_line(name, &words, senses_of, &mut entries))
                    .map_err(|problem| source.error_near(name, problem))?;
            }
            for sort in file.sort.keys() {
                self.operators.declare_sort(sort).map_err(|problem| source.error_near(sort, problem))?;
            }
        }
        let mut builder = operators::Builder::new(self, &mut entries);
        for (source, file) in sources.iter().zip(&files) {
            for_each_form(source, file, |form| builder.add(form))?;
        }
        builder.finish();
        Ok(entries)
    }
}

/// The operator forms of one file as written, in the order of their rules.
pub fn written_forms(source: &Source) -> Result<Vec<String>, SourceError> {
    let mut found = Vec::new();
    for_each_form(source, &source.read_toml()?, |spec| {
        found.push(spec.form.to_owned());
        Ok(())
    })?;
    Ok(found)
}

struct FormSpec<'a> {
    sort: &'a str,
    tree: &'a str,
    form: &'a str,
    kind: Option<&'a str>,
}

fn for_each_form(
    source: &Source,
    file: &File,
    mut visit: impl FnMut(FormSpec) -> Result<(), String>,
) -> Result<(), SourceError> {
    for (sort, operators) in &file.sort {
        let operators = operators.as_table().ok_or_else(|| source.error_near(sort, "a sort is a table"))?;
        for (tree, value) in operators {
            let kind = value.get("kind").and_then(toml::Value::as_str);
            let forms = strings_of(value.get("forms").unwrap_or(value));
            for form in forms.map_err(|problem| source.error_near(tree, problem))? {
                visit(FormSpec { sort, tree, form, kind })
                    .map_err(|problem| source.error_near(form, problem))?;
            }
        }
    }
    Ok(())
}

fn strings_of(value: &toml::Value) -> Result<Vec<&str>, String> {
    let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let strings = values.iter().map(toml::Value::as_str).collect::<Option<_>>();
    strings.ok_or_else(|| "expected a string, or a list of strings".to_owned())
}

fn words_of(value: &toml::Value) -> Result<Vec<&str>, String> {
    Ok(strings_of(value)?.into_iter().flat_map(str::split_whitespace).collect())
}
