//! Says in a few words what a word is for, and how common it is, from the catalog's own sentences.

use crate::catalog::Catalog;
use crate::message::{Language, message};
use crate::script::{Script, script_of};

pub struct Usage<'a> {
    language: Language,
    examples: Vec<&'a str>,
    catalog: &'a Catalog,
}

impl<'a> Usage<'a> {
    pub fn of(catalog: &'a Catalog, language: Language) -> Self {
        let examples = catalog.families.iter().flat_map(|family| &family.examples);
        Usage { language, examples: examples.map(|example| example.text(language)).collect(), catalog }
    }

    /// How many examples use `word`.
    pub fn frequency(&self, word: &str) -> usize {
        self.examples.iter().filter(|example| self.holds(example, word)).count()
    }

    /// The shortest phrase of the catalog that uses `word`, or else an example that does.
    pub fn gloss(&self, word: &str) -> String {
        let is_kana = word.chars().all(|c| script_of(c) == Script::Hiragana);
        if is_kana && word.chars().count() <= 2 {
            return "助詞など".to_owned();
        }
        let schemes = self.catalog.operators().filter_map(|(_, operator)| operator.scheme(self.language, ""));
        let phrases = schemes.filter(|scheme| scheme.len() > word.len()).chain(self.examples.iter().copied());
        match phrases.filter(|phrase| self.holds(phrase, word)).min_by_key(|phrase| phrase.len()) {
            Some(phrase) => phrase.split(['{', '}']).step_by(2).collect::<Vec<_>>().join("…"),
            None => message!("語句", "word").text(self.language).to_owned(),
        }
    }

    fn holds(&self, phrase: &str, word: &str) -> bool {
        match self.language {
            Language::Japanese => {
                phrase.contains(word.strip_suffix("する").filter(|stem| !stem.is_empty()).unwrap_or(word))
            }
            Language::English => {
                phrase.contains(word)
                    && (word.contains(' ') || phrase.split([' ', ',', '?']).any(|part| part == word))
            }
        }
    }
}
