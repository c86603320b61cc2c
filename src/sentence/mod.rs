//! What the two front ends share: the literals going in, and the trees coming out.

mod bare_words;
mod dates;
mod front_end;
mod names;
mod numbers;
mod paths;
mod quotes;
mod table_words;

pub use front_end::*;
pub use names::Names;
pub use quotes::quoted;
pub use table_words::HEADER_AS_KEYWORD_COST;

/// Literals at this cost and above are guesses: nothing in the surroundings backs them.
pub const GUESS_COST: u32 = 10;

impl Literal {
    fn text(range_byte: std::ops::Range<usize>, class: Class, text: impl Into<String>, cost: u32) -> Literal {
        Literal { range_byte, class, tree: crate::tree::Tree::text(text), cost }
    }

    /// Whether this is an existing path such as 売上.csv, whose parts are no words of their own.
    pub fn is_whole_name(&self, sentence: &str) -> bool {
        let typed = &sentence[self.range_byte.clone()];
        self.class == Class::File && self.cost == 0 && typed.trim_start_matches('.').contains('.')
    }
}

/// The characters on either side of a place in a sentence.
fn around(sentence: &str, byte: usize) -> (Option<char>, Option<char>) {
    (sentence[..byte].chars().next_back(), sentence[byte..].chars().next())
}

/// Whether a place lies inside a word of a script that separates its words with blanks.
fn splits_word(sentence: &str, byte: usize) -> bool {
    let (before, after) = around(sentence, byte);
    [before, after].into_iter().all(|c| c.is_some_and(crate::script::is_spaced_letter))
}
