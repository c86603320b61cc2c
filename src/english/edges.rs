//! Lays a sentence's words and literals out as the lattice that the parser reads.

use super::compile::Compiled;
use super::words::{self, Word};
use super::{classes, synonyms, terms};
use crate::dcg::{Lattice, Term};
use crate::sentence::{Class, HEADER_AS_KEYWORD_COST, Literal, Terminal, Token};
use std::ops::Range;

/// A path that costs no more than this exists, and so is not cut into words.
const EXISTING_PATH_COST: u32 = 2;

/// One way to take a stretch of the sentence.
#[derive(Clone)]
pub struct Edge {
    pub token: Token,
    /// The ready-made category, unless the edge is a word.
    pub category: Option<Term>,
    pub cost: u32,
}

pub struct Edges {
    pub lattice: Lattice,
    /// By the lattice's edge numbers.
    pub tokens: Vec<Token>,
    /// The byte at which each of the lattice's positions lies.
    pub bytes: Vec<usize>,
}

impl Edge {
    fn word(Word { range_byte, text }: Word) -> Edge {
        Edge { token: Token { range_byte, terminal: Terminal::Word(text) }, category: None, cost: 0 }
    }

    /// `literal` as the category `name`.
    pub fn literal(name: &str, literal: &Literal, cost: u32) -> Edge {
        Edge {
            token: Token {
                range_byte: literal.range_byte.clone(),
                terminal: Terminal::Literal(literal.class),
            },
            category: Some(Term::apply(name, vec![terms::of_tree(&literal.tree)])),
            cost,
        }
    }
}

impl Edges {
    pub fn new(compiled: &Compiled, sentence: &str, literals: &[Literal]) -> Edges {
        let words = unquoted_words(sentence, literals);
        let mut edges = classes::edges(compiled, sentence, literals, &words);
        edges.extend(synonyms::edges(compiled, sentence, &words));
        let keyword = |word: Word| {
            let is_header = |header: &Literal| header.is_header() && header.range_byte == word.range_byte;
            Edge {
                cost: if literals.iter().any(is_header) { HEADER_AS_KEYWORD_COST } else { 0 },
                ..Edge::word(word)
            }
        };
        edges.extend(words.into_iter().map(keyword));
        edges.extend(across_hyphens(sentence, &edges));

        let place = |byte: usize| sentence.len() - sentence[byte..].trim_start().len();
        let ends = edges.iter().flat_map(|edge| [edge.token.range_byte.start, edge.token.range_byte.end]);
        let mut bytes: Vec<usize> = ends.chain([0, sentence.len()]).map(place).collect();
        bytes.sort_unstable();
        bytes.dedup();
        let position = |byte: usize| bytes.partition_point(|&other| other < place(byte));

        let mut lattice = Lattice::new(bytes.len() - 1);
        let mut tokens = Vec::new();
        for Edge { token, category, cost } in edges {
            let span = position(token.range_byte.start)..position(token.range_byte.end);
            match (category, &token.terminal) {
                _ if span.is_empty() => continue,
                (Some(category), _) => lattice.add_category(span, category, cost),
                (None, Terminal::Word(word)) => lattice.add_word(span, word, cost),
                (None, Terminal::Literal(_)) => continue,
            }
            tokens.push(token);
        }
        Edges { lattice, tokens, bytes }
    }
}

fn unquoted_words(sentence: &str, literals: &[Literal]) -> Vec<Word> {
    let is_whole = |range: &Range<usize>| {
        literals.iter().any(|literal| {
            matches!(literal.class, Class::File | Class::Folder)
                && literal.cost <= EXISTING_PATH_COST
                && literal.range_byte == *range
        })
    };
    let mut quotes: Vec<Range<usize>> = literals
        .iter()
        .filter(|literal| literal.class == Class::Quoted)
        .map(|quote| quote.range_byte.clone())
        .collect();
    quotes.sort_by_key(|quote| quote.start);
    let mut found = Vec::new();
    let mut start = 0;
    for quote in quotes.into_iter().chain(std::iter::once(sentence.len()..sentence.len())) {
        found.extend(words::split(sentence, start..quote.start.max(start), &is_whole));
        start = quote.end.max(start);
    }
    found
}

/// A hyphen before a letter may be a mere space, as in "odd-numbered" and "100-line".
fn across_hyphens(sentence: &str, edges: &[Edge]) -> Vec<Edge> {
    let is_before_hyphen = |edge: &&Edge| {
        let rest = sentence[edge.token.range_byte.end..].strip_prefix('-');
        rest.is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    };
    let widened = |edge: &Edge| {
        let mut edge = edge.clone();
        edge.token.range_byte.end += 1;
        edge
    };
    edges.iter().filter(is_before_hyphen).map(widened).collect()
}
