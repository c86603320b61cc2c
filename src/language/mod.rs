//! The two languages together: loads their data, tells them apart, parses, explains a failure, and
//! says a tree back.

mod define;
mod detect;
mod diagnose;
#[cfg(test)]
mod round_trip;
pub mod sources;
mod unparse;
pub mod usage;

pub use diagnose::{Diagnosis, respellings};

use crate::catalog::Catalog;
use crate::english::English;
use crate::japanese::Japanese;
use crate::message::{Language, Refusal, message};
use crate::sentence::{Domain, FrontEnd, GUESS_COST, Names, Parse};
use crate::source::{Source, SourceError};
use crate::templates::lower::lower;
use crate::tree::Tree;
use sources::Sources;
use std::cell::OnceCell;

pub const MAX_SENTENCE_CHARS: usize = 4096;
pub const MAX_TREE_DEPTH: usize = 40;
/// A parse that costs this much may have taken the other language's words for names.
const DOUBTFUL_PARSE_COST: u32 = 18;

/// Each part loads when it is first used, so that a sentence pays only for its own language.
#[derive(Clone, Default)]
pub struct Languages {
    catalog: OnceCell<Catalog>,
    japanese: OnceCell<Japanese>,
    english: OnceCell<English>,
    saved: Saved,
}

/// The catalog, the Japanese and the English, compiled. An empty one is the built-in one.
pub type Saved = [Vec<u8>; 3];

impl Languages {
    /// The built-in data. A debug build takes it from the folder `$NLSH_DATA`, if that is set.
    pub fn built_in() -> Result<Languages, Box<dyn std::error::Error>> {
        let Some(root) = std::env::var_os("NLSH_DATA").filter(|_| cfg!(debug_assertions)) else {
            return Ok(Languages::default());
        };
        Ok(Languages::of(&Sources::read(root.as_ref())?)?)
    }

    /// The languages of these files alone.
    pub fn of(sources: &Sources) -> Result<Languages, SourceError> {
        let (mut catalog, mut japanese) = (Catalog::default(), Japanese::default());
        let english = English::compile(&add(sources, &mut catalog, &mut japanese)?)?;
        Ok(Languages {
            catalog: catalog.into(),
            japanese: japanese.into(),
            english: english.into(),
            saved: Saved::default(),
        })
    }

    /// `saved` comes from [`Languages::save`] in this same binary.
    pub fn restore(saved: Saved) -> Languages {
        Languages { saved, ..Languages::default() }
    }

    pub fn save(&self) -> postcard::Result<Saved> {
        Ok([
            self.catalog.get().map(postcard::to_stdvec).transpose()?,
            self.japanese.get().map(Japanese::save).transpose()?,
            self.english.get().map(English::save).transpose()?,
        ]
        .map(Option::unwrap_or_default))
    }

    /// Adds words, operators and commands. On an error nothing is added.
    pub fn extend(&mut self, sources: &Sources) -> Result<(), SourceError> {
        let (mut catalog, mut japanese) = (self.catalog().clone(), self.japanese().clone());
        let english = add(sources, &mut catalog, &mut japanese)?;
        if !english.is_empty() {
            self.english = self.english().extended(&english)?.into();
        }
        (self.catalog, self.japanese) = (catalog.into(), japanese.into());
        Ok(())
    }

    pub fn catalog(&self) -> &Catalog {
        self.catalog.get_or_init(|| {
            let built_in = || postcard::from_bytes(include_bytes!(concat!(env!("OUT_DIR"), "/catalog.bin")));
            let catalog = postcard::from_bytes(&self.saved[0]).or_else(|_| built_in());
            catalog.expect("the build script wrote this catalog")
        })
    }

    pub fn japanese(&self) -> &Japanese {
        self.japanese
            .get_or_init(|| Japanese::restore(&self.saved[1]).unwrap_or_else(|_| Japanese::built_in()))
    }

    pub fn english(&self) -> &English {
        self.english.get_or_init(|| English::restore(&self.saved[2]).unwrap_or_else(|_| English::built_in()))
    }

    pub fn front_end(&self, language: Language) -> &dyn FrontEnd {
        match language {
            Language::Japanese => self.japanese(),
            Language::English => self.english(),
        }
    }

    /// The sentence's `limit` cheapest trees, in the likelier language unless the other reads it far better.
    pub fn parse(
        &self,
        domain: Domain,
        sentence: &str,
        names: &Names,
        limit: usize,
    ) -> (Language, Result<Vec<Parse>, Diagnosis>) {
        let candidates = detect::candidates(&names.rest());
        let mut best: Option<(Language, Vec<Parse>)> = None;
        for &language in &candidates {
            let front_end = self.front_end(language);
            let parses = match front_end.parse(domain, sentence, &names.literals(language, front_end), limit)
            {
                Ok(parses) if parses.iter().all(|parse| parse.tree.depth() <= MAX_TREE_DEPTH) => parses,
                _ if best.is_some() => break,
                _ => return (language, Err(Diagnosis::of(too_complex(), sentence))),
            };
            let Some(cost) = parses.first().map(|parse| parse.cost) else { continue };
            if best.as_ref().is_none_or(|(_, others)| cost + GUESS_COST <= others[0].cost) {
                best = Some((language, parses));
            }
            if cost < DOUBTFUL_PARSE_COST {
                break;
            }
        }
        match best {
            Some((language, parses)) => (language, Ok(parses)),
            None => (candidates[0], Err(self.diagnose(domain, candidates[0], sentence, names))),
        }
    }

    /// Where the sentence leaves the grammar.
    pub fn diagnose(&self, domain: Domain, language: Language, sentence: &str, names: &Names) -> Diagnosis {
        diagnose::no_parse(self, domain, language, sentence, names)
    }

    /// A natural sentence that parses back to the meaning of `tree`.
    pub fn paraphrase(&self, tree: &Tree, language: Language) -> String {
        unparse::Unparser { languages: self, language }.say(tree, "")
    }
}

/// Adds `sources` to the catalog and to Japanese, and gives their English with that of their simple commands.
fn add(
    sources: &Sources,
    catalog: &mut Catalog,
    japanese: &mut Japanese,
) -> Result<Vec<Source>, SourceError> {
    sources.commands.iter().try_for_each(|source| catalog.extend(source))?;
    japanese.extend(&sources.japanese)?;
    let simple = lower(&sources.commands, sources.prefix, japanese.lexicon())?;
    simple.operators.iter().try_for_each(|source| catalog.extend(source))?;
    japanese.extend(&simple.japanese)?;
    Ok([sources.english.clone(), simple.english].concat())
}

/// The languages that the start of a sentence could be in, likeliest first. Until its words tell,
/// that is `preferred`.
pub fn likely_languages(names: &Names, preferred: Language) -> Vec<Language> {
    let rest = names.rest();
    let first = if rest.contains(char::is_alphabetic) { detect::candidates(&rest)[0] } else { preferred };
    let others = Language::BOTH.into_iter().filter(|language| *language != first);
    [first].into_iter().chain(others).collect()
}

/// Refuses, before any other work, a sentence that is empty or too long.
pub fn check_length(sentence: &str) -> Result<(), (Language, Diagnosis)> {
    let problem = match sentence.trim().chars().count() {
        0 => message!("文がありません。", "There is no sentence."),
        1..=MAX_SENTENCE_CHARS => return Ok(()),
        _ => message!(
            "文が長すぎます（上限は{MAX_SENTENCE_CHARS}文字）。",
            "The sentence is too long (the limit is {MAX_SENTENCE_CHARS} characters)."
        ),
    };
    let start: String = sentence.chars().take(100).collect();
    Err((detect::candidates(&start)[0], Diagnosis::of(Refusal::not_understood(problem), sentence)))
}

fn too_complex() -> Refusal {
    Refusal::not_understood(message!(
        "文が複雑すぎます（入れ子は{MAX_TREE_DEPTH}段まで）。いくつかの文に分けてください。",
        "The sentence is too complex (phrases nest up to {MAX_TREE_DEPTH} deep). Split it into several.",
    ))
}
