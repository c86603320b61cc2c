//! Completion: the words with which the grammar could go on.

use super::{Speech, own_words};
use crate::blocks::dialogue::OwnWord;
use crate::language::likely_languages;
use crate::message::Language;
use crate::script::is_spaced_letter;
use crate::sentence::{Domain, GUESS_COST, Names, Progress, Terminal};

const MAX_OFFERS: usize = 40;
/// How far back the start of an unfinished word is looked for.
const MAX_PARTIAL_CHARS: usize = 12;

impl Speech {
    /// The offers for the longest unfinished word that has any, and the byte at which it starts.
    pub fn completions(&self, typed: &str, own: &[OwnWord], usual: Language) -> (usize, Vec<String>) {
        let language = likely_languages(&Names::quoted_in(typed), usual)[0];
        let mut words = self.languages.front_end(language).words();
        words.extend(own.iter().map(|word| word.text.to_owned()));
        let starts = typed.char_indices().rev().take(MAX_PARTIAL_CHARS).map(|(byte, _)| byte);
        let mut starts: Vec<usize> = starts.take_while(|&byte| !typed[byte..].starts_with(' ')).collect();
        starts.retain(|&byte| {
            !typed[..byte].ends_with(is_spaced_letter) || !typed[byte..].starts_with(is_spaced_letter)
        });
        for start in starts.into_iter().rev() {
            let (before, partial) = (&typed[..start], typed[start..].to_lowercase());
            let continues =
                |word: &&String| word.len() > partial.len() && word.to_lowercase().starts_with(&partial);
            let mut offers: Vec<String> = words.iter().filter(continues).cloned().collect();
            offers.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
            offers.dedup();
            offers.truncate(MAX_OFFERS);
            offers.retain(|word| self.progress(&format!("{before}{word}"), own, language).is_some());
            if !offers.is_empty() {
                return (start, offers);
            }
        }
        let space = if typed.ends_with(is_spaced_letter) && language == Language::English { " " } else { "" };
        let expected =
            self.progress(typed, own, language).map(|progress| progress.expected).unwrap_or_default();
        let spelled = expected.into_iter().filter_map(|terminal| match terminal {
            Terminal::Word(word) if word.starts_with(char::is_alphabetic) => Some(format!("{space}{word}")),
            _ => None,
        });
        (typed.len(), spelled.collect())
    }

    /// What the grammar makes of `text`, if it can read all of it with no guess at a new name.
    fn progress(&self, text: &str, own: &[OwnWord], language: Language) -> Option<Progress> {
        let front_end = self.languages.front_end(language);
        let mut names = Names::quoted_in(text);
        names.add(own_words::find(text, own));
        let mut literals = names.literals(language, front_end);
        literals.retain(|literal| literal.cost < GUESS_COST);
        Some(front_end.progress(Domain::Blocks, text, &literals))
            .filter(|progress| progress.end_byte >= text.trim_end().len())
    }
}
