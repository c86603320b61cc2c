//! A user's own words. They become edges of the lattice, so the grammar need not be compiled again.

use super::compile::{Compiled, Meaning};
use super::edges::Edge;
use super::words::{Word, folded};
use crate::sentence::{Terminal, Token};

pub fn edges(compiled: &Compiled, sentence: &str, words: &[Word]) -> Vec<Edge> {
    let follows = |end: usize, word: &Word| {
        sentence.get(end..word.range_byte.start).is_some_and(|gap| matches!(folded(gap).trim(), "" | "-"))
    };
    let mut edges = Vec::new();
    for synonym in &compiled.lexicon.synonyms {
        for first in words.iter().filter(|word| is_form_of(word, &synonym.words[0])) {
            let end = synonym.words[1..].iter().try_fold(first.range_byte.end, |end, base| {
                let next = words.iter().find(|word| follows(end, word) && is_form_of(word, base));
                next.map(|word| word.range_byte.end)
            });
            let Some(end) = end else { continue };
            let (text, category) = match &synonym.meaning {
                Meaning::Word(known) => (known.clone(), None),
                Meaning::Phrase(category) => (synonym.words.join(" "), Some(category.clone())),
            };
            let token = Token { range_byte: first.range_byte.start..end, terminal: Terminal::Word(text) };
            edges.push(Edge { token, category, cost: 0 });
        }
    }
    edges
}

fn is_form_of(word: &Word, base: &str) -> bool {
    let stems = [base, base.strip_suffix('e').unwrap_or(base)];
    let mut endings = stems.iter().filter_map(|stem| word.text.strip_prefix(stem));
    word.text == base || endings.any(|ending| matches!(ending, "s" | "es" | "ing"))
}
