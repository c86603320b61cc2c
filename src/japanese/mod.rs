//! The Japanese front end: morphology, then the operator parser.

mod chart;
pub mod compile;
mod dictionary;
mod ellipsis;
mod forest;
mod lattice;
mod morphology;
mod romaji;
mod shadow;

use crate::script::is_japanese;
use crate::sentence::{Domain, FrontEnd, Literal, Parse, Progress, Terminal, Token, TooComplex};
use crate::source::{Source, SourceError};
use chart::Chart;
use compile::{Grammar, Symbol};
use dictionary::Dictionary;
use lattice::Lattice;
use num_bigint::BigUint;

#[derive(Clone, Default)]
pub struct Japanese {
    grammar: Grammar,
    dictionary: Dictionary,
}

impl Japanese {
    pub fn built_in() -> Self {
        let grammar = postcard::from_bytes(include_bytes!(concat!(env!("OUT_DIR"), "/japanese.bin")));
        Japanese {
            grammar: grammar.expect("the build script wrote this grammar"),
            dictionary: Dictionary::built_in(),
        }
    }

    /// A grammar on its own: of the built-in data it has only the conjugation classes.
    pub fn standalone(source: &Source) -> Result<Self, SourceError> {
        let conjugation = include_str!("../../lexicon/japanese/conjugation.toml");
        let mut japanese = Japanese::default();
        japanese.extend(&[Source::new("conjugation.toml", conjugation), source.clone()])?;
        Ok(japanese)
    }

    /// For a Japanese that extends the built-in one.
    pub fn save(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(&(&self.grammar, &self.dictionary.added))
    }

    pub fn restore(saved: &[u8]) -> postcard::Result<Self> {
        let (grammar, added) = postcard::from_bytes(saved)?;
        let mut dictionary = Dictionary::built_in();
        dictionary.added = added;
        Ok(Japanese { grammar, dictionary })
    }

    /// Adds words and operators. On an error nothing is added.
    pub fn extend(&mut self, sources: &[Source]) -> Result<(), SourceError> {
        let mut grammar = self.grammar.clone();
        let entries = grammar.extend(sources, &|key| self.dictionary.senses_of(key))?;
        self.grammar = grammar;
        self.dictionary.add(entries);
        Ok(())
    }

    pub fn lexicon(&self) -> &compile::Lexicon {
        &self.grammar.lexicon
    }

    /// Each token's word, under the romaji in which `progress` offers it.
    pub fn words_by_romaji(&self) -> rustc_hash::FxHashMap<String, &str> {
        let tokens = self.grammar.lexicon.tokens.iter().rev().filter(|token| !token.word.is_empty());
        tokens.map(|token| (romaji::spell(&token.reading), token.word.as_str())).collect()
    }

    pub fn operators(&self) -> &compile::Operators {
        &self.grammar.operators
    }

    /// The `limit` cheapest distinct trees of the sort `start`.
    pub fn parse_as(
        &self,
        start: &str,
        sentence: &str,
        literals: &[Literal],
        limit: usize,
    ) -> Result<Vec<Parse>, TooComplex> {
        let lattice = self.lattice(sentence, literals);
        let Some(chart) = self.chart(start, &lattice, false)? else { return Ok(Vec::new()) };
        let parse = |derivation: &std::rc::Rc<forest::Derivation>| Parse {
            tree: ellipsis::restore(&derivation.tree),
            cost: derivation.cost,
            tokens: self.tokens(sentence, &lattice, &derivation.edges),
        };
        Ok(forest::cheapest(&chart, limit)?.iter().map(parse).collect())
    }

    /// The number of derivations of the sort `start`, however many they are.
    pub fn count_as(&self, start: &str, sentence: &str, literals: &[Literal]) -> Result<BigUint, TooComplex> {
        let lattice = self.lattice(sentence, literals);
        self.chart(start, &lattice, false)?.map_or(Ok(BigUint::ZERO), |chart| forest::count(&chart))
    }

    fn lattice(&self, sentence: &str, literals: &[Literal]) -> Lattice {
        Lattice::new(sentence, literals, &self.dictionary, &self.grammar.lexicon)
    }

    fn chart<'a>(
        &'a self,
        start: &str,
        lattice: &'a Lattice,
        keeps_dead_ends: bool,
    ) -> Result<Option<Chart<'a>>, TooComplex> {
        let operators = &self.grammar.operators;
        operators
            .sort_named(start)
            .map(|start| Chart::parse(operators, lattice, start, keeps_dead_ends))
            .transpose()
    }

    /// A stem and its ending make one token, and so do the words inside one romaji word.
    fn tokens(&self, sentence: &str, lattice: &Lattice, edges: &[usize]) -> Vec<Token> {
        let mut tokens: Vec<Token> = Vec::new();
        for edge in edges.iter().map(|&index| &lattice.edges[index]) {
            let (from, to) = (lattice.nodes[edge.from], lattice.nodes[edge.to]);
            let end = sentence[..to.place.byte].trim_end().len().max(from.place.byte);
            match tokens.last_mut() {
                Some(last) if from.joint > 0 || from.place.within > 0 => last.range_byte.end = end,
                _ => {
                    let terminal = self.terminal(edge.symbol, false);
                    tokens.extend(
                        terminal.map(|terminal| Token { range_byte: from.place.byte..end, terminal }),
                    );
                }
            }
        }
        tokens
    }

    fn terminal(&self, symbol: Symbol, in_romaji: bool) -> Option<Terminal> {
        match symbol {
            Symbol::Sort(_) => None,
            Symbol::Literal(class) => Some(Terminal::Literal(class)),
            Symbol::Token(token) => {
                let token = &self.grammar.lexicon.tokens[token as usize];
                let word = if in_romaji { romaji::spell(&token.reading) } else { token.word.clone() };
                (!word.is_empty()).then_some(Terminal::Word(word))
            }
        }
    }
}

impl FrontEnd for Japanese {
    fn parse(
        &self,
        domain: Domain,
        sentence: &str,
        literals: &[Literal],
        limit: usize,
    ) -> Result<Vec<Parse>, TooComplex> {
        self.parse_as(domain.start(), sentence, literals, limit)
    }

    fn progress(&self, domain: Domain, sentence: &str, literals: &[Literal]) -> Progress {
        let lattice = self.lattice(sentence, literals);
        let Ok(Some(chart)) = self.chart(domain.start(), &lattice, true) else { return Progress::default() };
        let is_between_words =
            |node: &usize| lattice.nodes[*node].joint == 0 && lattice.nodes[*node].place.within == 0;
        let node =
            (0..=lattice.end()).rev().filter(is_between_words).find(|&node| chart.reaches(node)).unwrap_or(0);
        let in_romaji = romaji::words(sentence).len()
            > sentence.split(|c| !is_japanese(c)).filter(|run| !run.is_empty()).count();
        let symbols = chart.symbols_expected_at(node);
        let expected = symbols.into_iter().filter_map(|symbol| self.terminal(symbol, in_romaji)).collect();
        Progress { end_byte: lattice.nodes[node].place.byte, expected }
    }

    fn knows(&self, text: &str) -> bool {
        self.is_word(text)
    }

    fn words(&self) -> Vec<String> {
        let tokens = &self.grammar.lexicon.tokens;
        let mut headwords = self.dictionary.headwords();
        headwords.retain(|(token, _)| !tokens[*token as usize].word.is_empty());
        let mut words: Vec<String> = headwords.into_iter().map(|(_, word)| word).collect();
        words.sort_unstable();
        words.dedup();
        words
    }
}
