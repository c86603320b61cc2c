//! Cuts a sentence into a grammar's words. A word that the grammar knows is taken as it is typed.

use crate::dcg::{Grammar, Lattice};
use std::ops::Range;

const PUNCTUATION: [char; 13] = ['.', '?', '!', '。', '？', '！', ',', ';', ':', '(', ')', '"', '、'];
/// These may be left out of a grammar, at the end of a sentence.
const END_MARKS: &[char] = PUNCTUATION.split_at(6).0;
/// In a script without spaces, the longest word that is looked for.
const MOST_LETTERS: usize = 24;

#[derive(Default)]
pub struct Words {
    edges: Vec<(Range<usize>, String)>,
    length: usize,
    /// What no rule holds.
    pub unknown: Vec<String>,
}

impl Words {
    pub fn cut(sentence: &str, grammar: &Grammar) -> Words {
        let mut words = Words::default();
        let mut chunks = sentence.split_whitespace().peekable();
        while let Some(chunk) = chunks.next() {
            words.add_chunk(chunk, chunks.peek().is_none(), grammar);
        }
        words
    }

    pub fn lattice(&self) -> Lattice {
        let mut lattice = Lattice::new(self.length);
        self.edges.iter().for_each(|(span, word)| lattice.add_word(span.clone(), word, 0));
        lattice
    }

    /// The shortest word that starts at a position.
    pub fn at(&self, position: usize) -> Option<&str> {
        self.edges.iter().find(|(span, _)| span.start == position).map(|(_, word)| word.as_str())
    }

    fn add(&mut self, word: String) {
        self.edges.push((self.length..self.length + 1, word));
        self.length += 1;
    }

    fn add_chunk(&mut self, chunk: &str, is_last: bool, grammar: &Grammar) {
        let known = |word: &str| {
            grammar
                .mentions(word)
                .then(|| word.to_owned())
                .or_else(|| Some(word.to_lowercase()).filter(|it| grammar.mentions(it)))
        };
        if let Some(word) = known(chunk) {
            return self.add(word);
        }
        let ends_idly =
            is_last && chunk.matches(END_MARKS).next_back().is_some_and(|mark| !grammar.mentions(mark));
        let kept = if ends_idly { chunk.trim_end_matches(END_MARKS) } else { chunk };
        let core = kept.trim_matches(PUNCTUATION);
        if let Some((word, (front, back))) = known(core).zip(kept.split_once(core)) {
            front.chars().for_each(|mark| self.add(mark.into()));
            self.add(word);
            back.chars().for_each(|mark| self.add(mark.into()));
        } else if kept.is_ascii() || !self.add_unspaced(kept, grammar) {
            self.unknown.push(chunk.to_owned());
            self.add(chunk.to_owned());
        }
    }

    /// Adds every way to make up the text from known words, and returns whether there is one.
    fn add_unspaced(&mut self, text: &str, grammar: &Grammar) -> bool {
        let bounds: Vec<usize> = text.char_indices().map(|(byte, _)| byte).chain([text.len()]).collect();
        let letters = bounds.len() - 1;
        let mut is_reached = vec![false; bounds.len()];
        is_reached[0] = true;
        let mut edges = Vec::new();
        for start in 0..letters {
            for end in start + 1..=letters.min(start + MOST_LETTERS) {
                let word = &text[bounds[start]..bounds[end]];
                if is_reached[start] && grammar.mentions(word) {
                    is_reached[end] = true;
                    edges.push((self.length + start..self.length + end, word.to_owned()));
                }
            }
        }
        if is_reached[letters] {
            self.edges.extend(edges);
            self.length += letters;
        }
        is_reached[letters]
    }
}
