//! Questions about single words: is this one known, where does it end, how does it inflect.

use super::Japanese;
use super::compile::{Role, spelling};
use super::shadow::Shadow;
use crate::script::{Script, script_of};

const MAX_WORD_BYTES: usize = 200;

impl Japanese {
    pub(super) fn is_word(&self, text: &str) -> bool {
        if text.len() > MAX_WORD_BYTES {
            return false;
        }
        let shadows = [Some(Shadow::folded(text)), Shadow::sounded(text)];
        shadows.into_iter().flatten().any(|shadow| self.spells_word(&shadow.chars))
    }

    /// Whether `text` is one word of the lexicon, in the form that a dictionary lists.
    pub fn has_headword(&self, text: &str) -> bool {
        !self.grammar.lexicon.tokens_of_word(text, &|key| self.dictionary.senses_of(key)).is_empty()
    }

    fn spells_word(&self, key: &[char]) -> bool {
        self.dictionary.prefixes_of(key).iter().any(|(length, sense)| match (sense.role, &key[*length..]) {
            (Role::Word, []) => true,
            (Role::Stem(class), []) => !self.grammar.lexicon.classes[class as usize].empty_endings.is_empty(),
            (Role::Stem(class), rest) => {
                let endings = self.dictionary.senses_of(&String::from_iter(rest));
                endings.iter().any(|ending| ending.role == Role::Ending(class))
            }
            _ => false,
        })
    }

    /// The length in bytes of the word that starts `text`, known or not, by lindera's best path.
    pub fn first_word_len(&self, text: &str) -> usize {
        let shadow = Shadow::folded(text);
        let folded: String = shadow.chars.iter().collect();
        let path = self.dictionary.best_path(&folded);
        // An unknown word comes in pieces.
        let pieces = path.iter().take_while(|(_, is_known)| !is_known).count().max(1);
        let chars = path.get(pieces - 1).map_or(1, |(range, _)| folded[..range.end].chars().count());
        let end = shadow.places.iter().skip(chars).flatten().next().map_or(text.len(), |place| place.byte);
        // With no path, as in a lexicon compiled at run time, a word ends where its script does.
        let script = text.chars().next().filter(|_| path.is_empty()).map_or(Script::Katakana, script_of);
        let run = text.len() - text.trim_start_matches(|c| script_of(c) == script).len();
        text[..end.max(run)].split_whitespace().next().map_or(0, str::len)
    }

    /// `phrase`, whose last word is in its dictionary form, with the ending such as `-link` instead.
    pub fn inflect(&self, phrase: &str, ending: &str) -> Option<String> {
        let lexicon = &self.grammar.lexicon;
        let (wanted, plain) = (lexicon.token_named(ending)?, lexicon.token_named("-attr")?);
        let spell = |class: u8, token| {
            let usual = &lexicon.classes[class as usize].usual_endings;
            usual.iter().find(|(known, _)| *known == token).map(|(_, spelling)| spelling.as_str())
        };
        let suru = lexicon.classes.iter().position(|class| class.name == "する")? as u8;
        if let Some(stem) = phrase.strip_suffix(spell(suru, plain)?) {
            return Some(format!("{stem}{}", spell(suru, wanted)?));
        }
        let last_words = phrase.char_indices().rev().take(MAX_WORD_CHARS).map(|(start, _)| &phrase[start..]);
        let class_of = |word: &str| {
            let key: Vec<char> = spelling::fold(word).chars().collect();
            self.dictionary.prefixes_of(&key).into_iter().find_map(|(length, sense)| match sense.role {
                Role::Stem(class) if spell(class, plain)?.chars().eq(key[length..].iter().copied()) => {
                    Some(class)
                }
                _ => None,
            })
        };
        let class = last_words.filter_map(class_of).last()?;
        Some(format!("{}{}", phrase.strip_suffix(spell(class, plain)?)?, spell(class, wanted)?))
    }
}

const MAX_WORD_CHARS: usize = 8;
