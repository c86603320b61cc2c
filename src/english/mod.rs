//! The English front end: words and literals go as a lattice through the bottom-up DCG engine, and
//! the terms that come out become abstract trees.

mod classes;
mod compile;
mod edges;
mod synonyms;
mod terms;
mod words;

use crate::dcg::{Engine, Grammar, ParseError, Parser, Term};
use crate::sentence::{Class, Domain, FrontEnd, Literal, Parse, Progress, Terminal, TooComplex};
use crate::source::{Source, SourceError};
use compile::{Compiled, Meaning, Synonym};
use edges::Edges;

const WORK_LIMIT: u64 = 3_000_000;
/// Several terms may make one tree, so this many times more are asked for than trees are wanted.
const TERMS_PER_TREE: [usize; 3] = [2, 8, 32];
/// The start category for what a user's word means.
pub const MEANING: &str = "meaning";
const MAX_MEANINGS: usize = 4;

#[derive(Clone)]
pub struct English {
    compiled: Compiled,
}

impl English {
    pub fn save(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(&self.compiled)
    }

    pub fn restore(saved: &[u8]) -> postcard::Result<English> {
        Ok(English { compiled: postcard::from_bytes(saved)? })
    }

    pub fn built_in() -> English {
        let compiled = postcard::from_bytes(include_bytes!(concat!(env!("OUT_DIR"), "/english.bin")));
        English { compiled: compiled.expect("the build script wrote this grammar") }
    }

    /// The English of these lexicon and grammar files alone.
    pub fn compile(sources: &[Source]) -> Result<English, SourceError> {
        Ok(English { compiled: Compiled::new(sources)? })
    }

    /// This English with a user's words and rules.
    pub fn extended(&self, sources: &[Source]) -> Result<English, SourceError> {
        let mut compiled = self.compiled.clone();
        compiled.extend(sources)?;
        Ok(English { compiled })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.compiled.grammar
    }

    /// Makes `word` stand for a known word or a phrase, and tells whether `meaning` is either.
    pub fn define(&mut self, word: &str, meaning: &str, literals: &[Literal]) -> bool {
        let known = words::folded(meaning.trim());
        let meanings = if self.compiled.grammar.knows(&known) {
            vec![Meaning::Word(known)]
        } else {
            self.phrases(meaning, literals)
        };
        let words: Vec<String> = words::folded(word).split_whitespace().map(str::to_owned).collect();
        let is_understood = !meanings.is_empty();
        let synonyms = &mut self.compiled.lexicon.synonyms;
        synonyms.retain(|earlier| !is_understood || earlier.words != words);
        synonyms.extend(meanings.into_iter().map(|meaning| Synonym { words: words.clone(), meaning }));
        is_understood
    }

    /// The cheapest readings of a phrase. Any lone word passes for a column, so that is none.
    fn phrases(&self, phrase: &str, literals: &[Literal]) -> Vec<Meaning> {
        // No file is at hand to say that a keyword such as "pages" is also one of its columns.
        let subject = |word: &Literal| Literal { class: Class::Column, cost: 0, ..word.clone() };
        let is_subject = |word: &&Literal| {
            let text = &phrase[word.range_byte.clone()];
            word.class == Class::Word
                && phrase[word.range_byte.end..].starts_with(" is ")
                && !self.compiled.lexicon.function_words.contains(text)
                && self.compiled.grammar.knows(text)
        };
        let literals: Vec<Literal> =
            literals.iter().cloned().chain(literals.iter().filter(is_subject).map(subject)).collect();
        let edges = Edges::new(&self.compiled, phrase, &literals);
        let mut readings = self.parser().best(MEANING, &edges.lattice, MAX_MEANINGS).unwrap_or_default();
        let is_keyword = |&edge: &usize| matches!(edges.tokens[edge].terminal, Terminal::Word(_));
        readings.retain(|reading| reading.edges.iter().any(is_keyword));
        let lowest = readings.first().map(|reading| reading.cost);
        let cheapest = readings.into_iter().filter(|reading| Some(reading.cost) == lowest);
        cheapest
            .filter_map(|reading| match reading.term {
                Term::Compound(_, mut arguments) => arguments.pop().map(Meaning::Phrase),
                _ => None,
            })
            .collect()
    }

    fn parser(&self) -> Parser<'_> {
        Parser::new(&self.compiled.grammar, Engine::Bup).with_work_limit(WORK_LIMIT)
    }
}

impl FrontEnd for English {
    fn parse(
        &self,
        domain: Domain,
        sentence: &str,
        literals: &[Literal],
        limit: usize,
    ) -> Result<Vec<Parse>, TooComplex> {
        let edges = Edges::new(&self.compiled, sentence, literals);
        let mut parser = self.parser();
        let mut parses: Vec<Parse> = Vec::new();
        for wanted in TERMS_PER_TREE.map(|factor| limit.saturating_mul(factor)) {
            let readings = match parser.best(domain.start(), &edges.lattice, wanted) {
                Ok(readings) => readings,
                Err(ParseError::UnknownStart(_)) => Vec::new(),
                Err(ParseError::TooMuchWork) => return Err(TooComplex),
                Err(error) => {
                    debug_assert!(false, "the English grammar is at fault: {error}");
                    return Err(TooComplex);
                }
            };
            parses.clear();
            for reading in &readings {
                let Term::Compound(_, arguments) = &reading.term else { continue };
                let tree = arguments.first().and_then(terms::to_tree);
                if let Some(tree) = tree.filter(|tree| parses.iter().all(|parse| parse.tree != *tree)) {
                    let tokens = reading.edges.iter().map(|&edge| edges.tokens[edge].clone()).collect();
                    parses.push(Parse { tree, cost: reading.cost, tokens });
                }
            }
            if parses.len() >= limit || readings.len() < wanted {
                break;
            }
        }
        parses.truncate(limit);
        Ok(parses)
    }

    fn progress(&self, domain: Domain, sentence: &str, literals: &[Literal]) -> Progress {
        let edges = Edges::new(&self.compiled, sentence, literals);
        let Ok(progress) = self.parser().progress(domain.start(), &edges.lattice) else {
            return Progress::default();
        };
        let classes = progress.categories.iter().filter_map(|name| classes::class_named(name));
        let mut expected: Vec<Terminal> =
            progress.words.into_iter().map(Terminal::Word).chain(classes.map(Terminal::Literal)).collect();
        expected.sort();
        expected.dedup();
        Progress { end_byte: edges.bytes[progress.position], expected }
    }

    fn knows(&self, text: &str) -> bool {
        let word = words::folded(text);
        self.compiled.grammar.knows(&word)
            || self.compiled.lexicon.is_entity(&word)
            || self.compiled.lexicon.synonyms.iter().any(|synonym| synonym.words.contains(&word))
    }

    fn words(&self) -> Vec<String> {
        let synonyms =
            self.compiled.lexicon.synonyms.iter().flat_map(|synonym| synonym.words.iter().cloned());
        self.compiled.grammar.words().into_iter().map(str::to_owned).chain(synonyms).collect()
    }
}
