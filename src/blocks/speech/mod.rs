//! From a sentence to its trees. The blocks world has a lexicon, grammars and operators of its own, which
//! are compiled when it starts, so that the shell neither loads them nor trips over them.

mod complete;
mod offers;
mod own_words;

use super::dialogue::{OwnWord, Reading};
use crate::language::sources::Sources;
use crate::language::{self, Diagnosis, Languages};
use crate::message::{Language, Message, Refusal, message};
use crate::sentence::{Domain, Names, Parse};
use crate::source::{Source, SourceError};
use crate::tree::Tree;

/// How many of a sentence's cheapest trees are looked at.
const MAX_TREES: usize = 64;
/// A reading this much dearer than the cheapest is far-fetched, even if only it fits the scene.
const MAX_DETOUR_COST: u32 = 3;

macro_rules! embedded {
    ($($path:literal),* $(,)?) => {
        vec![$(source($path, include_str!(concat!("../../../", $path)))),*]
    };
}

/// A debug build takes the file from the folder `$NLSH_DATA`, if that is set.
fn source(path: &str, built_in: &str) -> Source {
    let root = std::env::var_os("NLSH_DATA").filter(|_| cfg!(debug_assertions));
    let edited = root.and_then(|root| std::fs::read_to_string(std::path::Path::new(&root).join(path)).ok());
    Source::new(path, edited.unwrap_or_else(|| built_in.to_owned()))
}

pub struct Speech {
    pub(super) languages: Languages,
}

impl Speech {
    pub fn new() -> Result<Speech, SourceError> {
        let sources = Sources {
            japanese: embedded![
                "lexicon/japanese/conjugation.toml",
                "lexicon/blocks/japanese.toml",
                "grammars/blocks/japanese_phrases.toml",
                "grammars/blocks/japanese_clauses.toml",
                "grammars/blocks/japanese_actions.toml",
                "grammars/blocks/japanese_sentences.toml",
            ],
            english: embedded![
                "lexicon/blocks/english.toml",
                "grammars/blocks/english_phrases.dcg",
                "grammars/blocks/english_clauses.dcg",
                "grammars/blocks/english_actions.dcg",
                "grammars/blocks/english_sentences.dcg",
            ],
            commands: embedded!["commands/blocks/operators.toml"],
            prefix: "",
        };
        Ok(Speech { languages: Languages::of(&sources)? })
    }

    /// The sentence's readings, cheapest first. A sentence with no words, such as "2", is in `usual`.
    pub fn read(
        &self,
        sentence: &str,
        words: &[OwnWord],
        usual: Language,
    ) -> (Language, Result<Vec<Reading>, Diagnosis>) {
        if let Err((language, diagnosis)) = language::check_length(sentence) {
            return (language, Err(diagnosis));
        }
        let literals = own_words::find(sentence, words);
        let is_own = |byte: usize| literals.iter().any(|literal| literal.range_byte.contains(&byte));
        let has_words = sentence.char_indices().any(|(byte, c)| c.is_alphabetic() && !is_own(byte));
        let mut names = Names::quoted_in(sentence);
        names.add(literals);
        let (language, parses) = self.languages.parse(Domain::Blocks, sentence, &names, MAX_TREES);
        let readings = parses
            .and_then(|parses| self.readings(&parses).map_err(|refusal| Diagnosis::of(refusal, sentence)));
        (if has_words { language } else { usual }, readings)
    }

    fn readings(&self, parses: &[Parse]) -> Result<Vec<Reading>, Refusal> {
        let catalog = self.languages.catalog();
        let completed = parses.iter().filter_map(|parse| complete::complete(&parse.tree, parse.cost));
        let mut all: Vec<Reading> = completed
            .filter(|(tree, _)| {
                catalog.misfit(tree).is_none() && catalog.has_sort(tree, Domain::Blocks.start())
            })
            .collect();
        all.sort_by_key(|&(_, cost)| cost);
        let senseless = || {
            Refusal::senseless(message!(
                "語句の組み合わせが意味をなしません。",
                "These phrases do not fit together."
            ))
        };
        let bound = all.first().ok_or_else(senseless)?.1 + MAX_DETOUR_COST;
        let mut readings: Vec<Reading> = Vec::new();
        for (tree, cost) in all {
            if cost <= bound && readings.iter().all(|(kept, _)| *kept != tree) {
                readings.push((tree, cost));
            }
        }
        Ok(readings)
    }

    /// Names each operator by the words of its Japanese scheme, where those say what it does.
    pub fn in_japanese_terms(&self, tree: &Tree) -> Tree {
        let Tree::Node(name, operands) = tree else { return tree.clone() };
        let operator = self.languages.catalog().operator(name);
        let scheme =
            operator.and_then(|operator| operator.scheme(Language::Japanese, "")).unwrap_or_default();
        let term: String = scheme.chars().filter(|c| !c.is_ascii() && c.is_alphabetic()).collect();
        let operands = operands.iter().map(|operand| self.in_japanese_terms(operand)).collect();
        Tree::node(if term.is_empty() { name } else { &term }, operands)
    }

    pub fn paraphrase(&self, tree: &Tree) -> Message {
        let [ja, en] = Language::BOTH.map(|language| self.languages.paraphrase(tree, language));
        Message { ja, en }
    }
}
