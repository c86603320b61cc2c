//! Turns the English lexicon and rules into one grammar. The build script runs this too.

use crate::dcg::{self, Grammar, Term};
use crate::source::{Source, SourceError};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The lexicon line that lists the words which never pass for a name.
const FUNCTION_WORDS: &str = "function_word";
/// The lexicon line that lists what a table's rows may stand for.
const ENTITIES: &str = "entity";
/// With any such directive, only the words marked as in `[file:noun]` inflect.
const PRELUDE: &str = ":- inflect(inflected, noun).\n";

#[derive(Clone, Serialize, Deserialize)]
pub struct Compiled {
    pub grammar: Grammar,
    pub lexicon: Lexicon,
}

/// What the lexicon says beside its grammar rules.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lexicon {
    categories: BTreeSet<String>,
    pub function_words: BTreeSet<String>,
    entities: BTreeSet<String>,
    pub synonyms: Vec<Synonym>,
}

/// A user's words, which stand wherever their meaning can.
#[derive(Clone, Serialize, Deserialize)]
pub struct Synonym {
    pub words: Vec<String>,
    pub meaning: Meaning,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Meaning {
    Word(String),
    /// A category with its arguments.
    Phrase(Term),
}

#[derive(Clone, Copy)]
enum Inflection {
    Fixed,
    Noun,
    Verb,
    /// A verb with no past form, so that "deleted files" is no order.
    Imperative,
}

struct Line {
    key: String,
    inflection: Inflection,
    entries: Vec<Vec<String>>,
}

#[derive(Deserialize)]
struct LexiconFile {
    #[serde(default)]
    english: toml::Table,
}

impl Compiled {
    pub fn new(sources: &[Source]) -> Result<Compiled, SourceError> {
        let mut lexicon = Lexicon::default();
        let mut rules = vec![dcg::Source { name: "prelude".into(), text: PRELUDE.into() }];
        for source in sources {
            rules.push(lexicon.lower(source, lines_of(source)?));
        }
        let grammar = Grammar::compile(rules).map_err(|error| located(error, sources))?;
        Ok(Compiled { grammar, lexicon })
    }

    /// Adds a user's words and rules. Here a line's key may also be any known word.
    pub fn extend(&mut self, sources: &[Source]) -> Result<(), SourceError> {
        let mut lexicon = self.lexicon.clone();
        let mut rules = Vec::new();
        for source in sources {
            let (synonyms, lines): (Vec<Line>, Vec<Line>) =
                lines_of(source)?.into_iter().partition(|line| self.grammar.knows(&line.key));
            let is_used = |key: &str| sources.iter().any(|other| is_rules(other) && other.text.contains(key));
            if let Some(line) = lines.iter().find(|line| !lexicon.has(&line.key) && !is_used(&line.key)) {
                let problem =
                    format!("`{}` is neither an English word nor a category that nlsh knows", line.key);
                return Err(source.error_near(&line.key, problem));
            }
            for Line { key, entries, .. } in synonyms {
                lexicon.synonyms.extend(
                    entries.into_iter().map(|words| Synonym { words, meaning: Meaning::Word(key.clone()) }),
                );
            }
            rules.push(lexicon.lower(source, lines));
        }
        if rules.iter().any(|source| !source.text.trim().is_empty()) {
            self.grammar = self.grammar.extended(rules).map_err(|error| located(error, sources))?;
        }
        self.lexicon = lexicon;
        Ok(())
    }
}

impl Lexicon {
    pub fn is_entity(&self, word: &str) -> bool {
        let singular = [("", ""), ("s", ""), ("es", ""), ("ies", "y")];
        singular.iter().any(|(ending, own)| {
            word.strip_suffix(ending).is_some_and(|stem| self.entities.contains(&format!("{stem}{own}")))
        })
    }

    fn has(&self, key: &str) -> bool {
        key == ENTITIES || self.categories.contains(category_of(key))
    }

    /// A file as DCG text, in which each lexicon line keeps its line number for errors.
    fn lower(&mut self, source: &Source, mut lines: Vec<Line>) -> dcg::Source {
        if is_rules(source) {
            return dcg::Source { name: source.name.clone(), text: source.text.clone() };
        }
        let closed = lines.extract_if(.., |line| line.key == FUNCTION_WORDS);
        self.function_words.extend(closed.flat_map(|line| line.entries.concat()));
        let entities = lines.extract_if(.., |line| line.key == ENTITIES);
        self.entities.extend(entities.flat_map(|line| line.entries.concat()));
        self.categories.extend(lines.iter().map(|line| category_of(&line.key).to_owned()));
        let mut text = vec![String::new(); source.text.lines().count().max(1)];
        for line in &lines {
            let rules = line
                .entries
                .iter()
                .map(|words| format!("{} --> {}. ", line.key, body(words, line.inflection)));
            text[source.error_near(category_of(&line.key), "").line - 1].extend(rules);
        }
        dcg::Source { name: source.name.clone(), text: text.join("\n") }
    }
}

fn is_rules(source: &Source) -> bool {
    !source.name.ends_with(".toml")
}

fn category_of(key: &str) -> &str {
    key.split('(').next().unwrap_or(key)
}

fn lines_of(source: &Source) -> Result<Vec<Line>, SourceError> {
    if is_rules(source) {
        return Ok(Vec::new());
    }
    let mut lines = Vec::new();
    for (key, value) in source.read_toml::<LexiconFile>()?.english {
        let inflection = match key.as_str() {
            "nouns" => Inflection::Noun,
            "verbs" => Inflection::Verb,
            "imperatives" => Inflection::Imperative,
            _ => Inflection::Fixed,
        };
        match (inflection, value) {
            (Inflection::Fixed, value) | (_, value @ toml::Value::Array(_)) => {
                lines.push(line(source, key, Inflection::Fixed, value)?);
            }
            (_, toml::Value::Table(table)) => {
                for (key, value) in table {
                    lines.push(line(source, key, inflection, value)?);
                }
            }
            _ => return Err(source.error_near(&key, format!("`{key}` must be a table"))),
        }
    }
    Ok(lines)
}

fn line(
    source: &Source,
    key: String,
    inflection: Inflection,
    value: toml::Value,
) -> Result<Line, SourceError> {
    let split = |entry: String| entry.to_lowercase().split_whitespace().map(str::to_owned).collect();
    let entries: Option<Vec<Vec<String>>> =
        value.try_into::<Vec<String>>().ok().map(|entries| entries.into_iter().map(split).collect());
    match entries.filter(|entries| entries.iter().all(|words| !words.is_empty())) {
        Some(entries) => Ok(Line { key, inflection, entries }),
        None => Err(source.error_near(&key, format!("`{key}` must be a list of words, such as [\"dump\"]"))),
    }
}

fn body(words: &[String], inflection: Inflection) -> String {
    let mut terminals: Vec<String> =
        words.iter().map(|word| format!("({})", Term::Atom(word.clone()))).collect();
    let noun = words.iter().position(|word| word == "of").filter(|&of| of > 0).unwrap_or(words.len()) - 1;
    match inflection {
        Inflection::Fixed => {}
        Inflection::Noun => terminals[noun] += ":noun",
        Inflection::Verb => terminals[0] += ":verb",
        Inflection::Imperative => terminals[0] += ":verb:Form",
    }
    let guard = if matches!(inflection, Inflection::Imperative) { ", {Form \\== ed}" } else { "" };
    format!("[{}]{guard}", terminals.join(", "))
}

fn located(error: dcg::SourceError, sources: &[Source]) -> SourceError {
    let has_columns = sources.iter().any(|source| source.name == error.name && is_rules(source));
    let problem =
        if has_columns { format!("column {}: {}", error.column, error.message) } else { error.message };
    SourceError { file: error.name, line: error.line, problem }
}
