//! What a parser reads: a sentence in which words may overlap.

use super::term::Term;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) enum Label {
    Word(String),
    /// A ready-made phrase: its category with its arguments.
    Category(Term),
}

#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub end: u32,
    pub label: Label,
    pub cost: u32,
}

/// Edges between the positions `0..=length`. They are numbered from 0 in the order they are added.
#[derive(Clone, Debug)]
pub struct Lattice {
    pub(super) edges: Vec<Edge>,
    /// The edges that start at each position.
    pub(super) leaving: Vec<Vec<u32>>,
}

impl Lattice {
    pub fn new(length: usize) -> Lattice {
        Lattice { edges: Vec::new(), leaving: vec![Vec::new(); length + 1] }
    }

    #[cfg(test)]
    pub fn of_words(words: &[impl AsRef<str>]) -> Lattice {
        let mut lattice = Lattice::new(words.len());
        for (position, word) in words.iter().enumerate() {
            lattice.add_word(position..position + 1, word.as_ref(), 0);
        }
        lattice
    }

    pub fn add_word(&mut self, span: Range<usize>, word: &str, cost: u32) {
        self.add(span, Label::Word(word.to_owned()), cost);
    }

    pub fn add_category(&mut self, span: Range<usize>, category: Term, cost: u32) {
        self.add(span, Label::Category(category), cost);
    }

    fn add(&mut self, span: Range<usize>, label: Label, cost: u32) {
        assert!(
            span.start < span.end && span.end < self.leaving.len(),
            "an edge runs forward within its lattice"
        );
        self.leaving[span.start].push(self.edges.len() as u32);
        self.edges.push(Edge { end: span.end as u32, label, cost });
    }

    pub(super) fn length(&self) -> u32 {
        self.leaving.len() as u32 - 1
    }
}
