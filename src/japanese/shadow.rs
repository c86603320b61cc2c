//! The sentence as the dictionary sees it, with the way back to the bytes that were typed.
//! The sentence itself is never altered, so literals and names stay as they are.

use super::compile::spelling;
use super::romaji;
use crate::script::narrow;

/// A place between two characters of a shadow. `within` counts characters into a piece that has
/// no finer place in the sentence, such as a romaji word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub byte: usize,
    pub within: usize,
}

#[derive(Default)]
pub struct Shadow {
    /// Without the blanks, which Japanese may have anywhere or nowhere.
    pub chars: Vec<char>,
    /// The place before each character, then the end. `None` where no word may start or end.
    pub places: Vec<Option<Place>>,
}

impl Shadow {
    /// The folded sentence.
    pub fn folded(sentence: &str) -> Shadow {
        let mut shadow = Shadow::default();
        let mut follows_letter = false;
        let mut chars = sentence.char_indices().peekable();
        while let Some((byte, c)) = chars.next() {
            let mut end = byte + c.len_utf8();
            while let Some((_, mark)) = chars.next_if(|(_, next)| is_voicing_mark(*next)) {
                end += mark.len_utf8();
            }
            let is_letter = narrow(c).is_ascii_alphabetic();
            let may_split = !(is_letter && follows_letter);
            follows_letter = is_letter;
            for (index, folded) in spelling::fold(&sentence[byte..end]).chars().enumerate() {
                shadow.push(folded, (may_split && index == 0).then_some(Place { byte, within: 0 }));
            }
        }
        shadow.ended(sentence)
    }

    /// The sounds of the sentence's romaji words, or `None` if it has none.
    pub fn sounded(sentence: &str) -> Option<Shadow> {
        let words = romaji::words(sentence);
        let mut shadow = Shadow::default();
        let mut rest = words.iter().peekable();
        let mut resume = 0;
        for (byte, c) in sentence.char_indices() {
            if let Some((range, sounds)) = rest.next_if(|(range, _)| range.start == byte) {
                resume = range.end;
                sounds
                    .chars()
                    .enumerate()
                    .for_each(|(within, sound)| shadow.push(sound, Some(Place { byte, within })));
            } else if byte >= resume && !c.is_whitespace() {
                shadow.push(char::REPLACEMENT_CHARACTER, Some(Place { byte, within: 0 }));
            }
        }
        (!words.is_empty()).then(|| shadow.ended(sentence))
    }

    fn push(&mut self, c: char, place: Option<Place>) {
        self.chars.push(c);
        self.places.push(place);
    }

    fn ended(mut self, sentence: &str) -> Shadow {
        self.places.push(Some(Place { byte: sentence.len(), within: 0 }));
        self
    }
}

fn is_voicing_mark(c: char) -> bool {
    matches!(c, 'ﾞ' | 'ﾟ' | '\u{3099}' | '\u{309a}')
}
