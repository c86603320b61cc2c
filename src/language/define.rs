//! Gives a new word a meaning: that of a known word, or that of a phrase, as a compound operator.

use super::sources::Sources;
use super::{Languages, detect};
use crate::japanese::compile::guess_class;
use crate::message::{Language, Message, message};
use crate::sentence::{Names, Parse, Terminal};
use crate::source::Source;
use crate::surroundings::Nowhere;
use crate::table::plan::Overrides;
use toml::{Table, Value};

const MAX_WORD_CHARS: usize = 32;
/// A phrase is defined apart from any file, so each of its likeliest readings is kept. The sentence
/// that uses it settles which one holds.
const MAX_READINGS: usize = 4;
/// The sorts that a defined phrase may have, narrowest first. The last is a whole request.
const JAPANESE_SORTS: [&str; 7] =
    ["row_test", "row_condition", "value", "file_set", "row_head", "thing", "ending"];

impl Languages {
    /// On an error nothing is added.
    pub fn define(&mut self, word: &str, meaning: &str) -> Result<(), Message> {
        let is_spelling = |c: char| c.is_alphanumeric() || " -_・".contains(c);
        if !word.starts_with(char::is_alphabetic)
            || !word.chars().all(is_spelling)
            || word.chars().count() > MAX_WORD_CHARS
        {
            return Err(message!(
                "「{word}」は単語にできません。記号を含まない{MAX_WORD_CHARS}文字以内の語にしてください。",
                "\"{word}\" cannot be a word. Use up to {MAX_WORD_CHARS} letters and digits.",
            ));
        }
        let unknown =
            || message!("「{meaning}」の意味がわかりません。", "I don't know what \"{meaning}\" means.");
        super::check_length(meaning).map_err(|_| unknown())?;
        let names = Names::find(meaning, &Overrides::default(), &Nowhere);
        let is_defined = detect::candidates(&names.rest()).into_iter().any(|language| match language {
            Language::Japanese => self.define_japanese(word, meaning, &names),
            Language::English => self.define_english(word, meaning, &names),
        });
        if is_defined { Ok(()) } else { Err(unknown()) }
    }

    fn define_japanese(&mut self, word: &str, meaning: &str, names: &Names) -> bool {
        let word = word.replace(' ', "");
        let file = if self.japanese().has_headword(meaning) {
            table([("japanese", table([(meaning, word.into())]))])
        } else {
            let literals = names.literals(Language::Japanese, self.japanese());
            let parse =
                |sort| self.japanese().parse_as(sort, meaning, &literals, MAX_READINGS).unwrap_or_default();
            let Some((sort, parses)) = likeliest(&JAPANESE_SORTS, parse) else { return false };
            japanese_phrase(&word, sort, &parses)
        };
        let japanese = Vec::from_iter(file.as_table().map(|file| Source::new(meaning, file.to_string())));
        self.extend(&Sources { japanese, ..Sources::default() }).is_ok()
    }

    fn define_english(&mut self, word: &str, meaning: &str, names: &Names) -> bool {
        let literals = names.literals(Language::English, self.english());
        self.english.get_mut().is_some_and(|english| english.define(word, meaning, &literals))
    }
}

/// The sort in which the phrase is cheapest, and its cheapest readings there. Any lone word passes
/// for a column, so that is no reading.
fn likeliest<'a>(sorts: &[&'a str], parse: impl Fn(&'a str) -> Vec<Parse>) -> Option<(&'a str, Vec<Parse>)> {
    let has_keyword =
        |parse: &Parse| parse.tokens.iter().any(|token| matches!(token.terminal, Terminal::Word(_)));
    let readings =
        sorts.iter().map(|&sort| (sort, parse(sort).into_iter().filter(has_keyword).collect::<Vec<_>>()));
    let (sort, mut parses) =
        readings.filter(|(_, parses)| !parses.is_empty()).min_by_key(|(_, parses)| parses[0].cost)?;
    let lowest = parses[0].cost;
    parses.retain(|parse| parse.cost == lowest);
    Some((sort, parses))
}

fn japanese_phrase(word: &str, sort: &str, parses: &[Parse]) -> Value {
    // A word for a whole request is a verb.
    let (sort, token, line) = match sort {
        "ending" => ("clause", format!("+{word}"), format!("{word}:{}", guess_class(word))),
        _ => (sort, format!("#{word}"), word.to_owned()),
    };
    let forms: Table = parses.iter().map(|parse| (parse.tree.to_term(), token.as_str().into())).collect();
    table([("japanese", table([(&token, line.into())])), ("sort", table([(sort, forms.into())]))])
}

fn table<const N: usize>(entries: [(&str, Value); N]) -> Value {
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect::<Table>().into()
}
