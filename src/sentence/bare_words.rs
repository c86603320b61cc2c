//! Guesses which unquoted stretches of a sentence could be text. Each guess has a cost, so that a
//! reading made of known words wins.

use super::{Class, GUESS_COST, Literal};
use crate::message::Language;
use crate::script::{Script, is_spaced_letter, script_of};
use std::ops::Range;

const KEYWORD_COST: u32 = 30;
/// For 人事以外 as one word, when 以外 is a keyword.
const HOLDS_KEYWORD_COST: u32 = 5;
const HIRAGANA_COST: u32 = 20;
const PUNCTUATED_COST: u32 = 4;
/// For a bare word as the name of a file that does not exist: `file1` sooner than `yesterday`.
const NUMBERED_FILE_COST: u32 = 14;
const PLAIN_FILE_COST: u32 = 25;
const MAX_JAPANESE_CHARS: usize = 24;
const MAX_KEYWORD_CHARS: usize = 6;
const PARTICLES: &str = "のをがにではともへやか";

pub struct Guesser<'a> {
    pub sentence: &'a str,
    pub knows: &'a dyn Fn(&str) -> bool,
    /// Whether the named file holds this text.
    pub occurs: &'a dyn Fn(&str) -> bool,
}

impl Guesser<'_> {
    pub fn guess(&self, language: Language) -> Vec<Literal> {
        let stretches = match language {
            Language::English => self.between_blanks(),
            Language::Japanese => [self.outside_hiragana(), self.with_hiragana()].concat(),
        };
        let mut found = Vec::new();
        for (range, cost) in stretches.into_iter().filter(|(range, _)| !range.is_empty()) {
            let text = &self.sentence[range.clone()];
            let is_keyword = (self.knows)(text);
            found.push(Literal::text(
                range.clone(),
                Class::Word,
                text,
                if is_keyword { KEYWORD_COST.max(cost) } else { cost },
            ));
            let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic())
                && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
            // There it is far likelier an unknown verb than a missing file.
            let leads = self.sentence[..range.start].trim().is_empty()
                && text.chars().all(char::is_alphabetic)
                && (language == Language::English || self.sentence[range.end..].trim().is_empty());
            if is_name && !is_keyword && !leads {
                let cost =
                    if text.chars().all(char::is_alphabetic) { PLAIN_FILE_COST } else { NUMBERED_FILE_COST };
                found.extend(
                    [Class::File, Class::Folder].map(|class| Literal::text(range.clone(), class, text, cost)),
                );
            }
        }
        found
    }

    fn between_blanks(&self) -> Vec<(Range<usize>, u32)> {
        let mut found = Vec::new();
        for chunk in runs(self.sentence, |c| !c.is_whitespace()) {
            let text = &self.sentence[chunk.clone()];
            let start = chunk.end - text.trim_start_matches('(').len();
            let end =
                (chunk.start + text.trim_end_matches(['.', ',', ';', ':', '?', '!', ')']).len()).max(start);
            found.push((start..end, GUESS_COST));
            if (start..end) != chunk {
                found.push((chunk, GUESS_COST + PUNCTUATED_COST));
            }
            // The parts of `team=eng` and `a,b`, which win over the whole where they parse.
            let parts = runs(&self.sentence[start..end], |c| !"=<>!,".contains(c));
            if parts.len() > 1 {
                found.extend(
                    parts.into_iter().map(|part| (start + part.start..start + part.end, GUESS_COST - 1)),
                );
            }
        }
        found
    }

    /// Runs of kanji, katakana, letters and signs, whole and with the keywords at their ends cut off.
    fn outside_hiragana(&self) -> Vec<(Range<usize>, u32)> {
        let mut found = Vec::new();
        for run in runs(self.sentence, is_solid) {
            let text = self.sentence[run.clone()].trim_end_matches(['?', ',']);
            let run = run.start..run.start + text.len();
            let cuts: Vec<usize> = text
                .char_indices()
                .skip(1)
                .map(|(byte, _)| run.start + byte)
                .filter(|&byte| self.may_cut(byte, &run))
                .collect();
            let cuts = &cuts[..cuts.len().min(MAX_JAPANESE_CHARS)];
            let places: Vec<usize> = [run.start].iter().chain(cuts).chain(&[run.end]).copied().collect();
            for (index, &start) in places.iter().enumerate() {
                for (inner_cuts, &end) in places[index + 1..].iter().enumerate() {
                    found.push((start..end, GUESS_COST + HOLDS_KEYWORD_COST * inner_cuts.min(1) as u32));
                }
            }
        }
        found
    }

    /// Whether a word could end here: letters meet kanji, or a keyword starts or ends.
    fn may_cut(&self, byte: usize, run: &Range<usize>) -> bool {
        let (before, after) = (&self.sentence[run.start..byte], &self.sentence[byte..]);
        let is_operator = |c: char| "=<>＝＜＞,".contains(c);
        let scripts = [before.chars().next_back(), after.chars().next()].map(|c| c.map(script_of));
        if scripts == [Some(Script::Other); 2] {
            return before.ends_with(is_operator) != after.starts_with(is_operator);
        }
        let starts_keyword = after
            .char_indices()
            .skip(1)
            .map(|(end, _)| end)
            .chain([after.len()])
            .take(MAX_KEYWORD_CHARS)
            .any(|end| {
                // A lone kanji counts only at the end, as in 単価列.
                (after[..end].chars().nth(1).is_some() || byte + end == run.end)
                    && (self.knows)(&after[..end])
            });
        let is_within_katakana = scripts == [Some(Script::Katakana); 2];
        scripts.contains(&Some(Script::Other))
            || (starts_keyword && (!is_within_katakana || (self.knows)(&self.sentence[byte..run.end])))
            || (!is_within_katakana && (self.knows)(before))
    }

    /// Words such as りんご, お茶 and 取り消し, between particles. Anything longer must be in the file.
    fn with_hiragana(&self) -> Vec<(Range<usize>, u32)> {
        let mut found = Vec::new();
        for chunk in runs(self.sentence, |c| is_solid(c) || script_of(c) == Script::Hiragana) {
            let chars: Vec<(usize, char)> = self.sentence[chunk.clone()]
                .char_indices()
                .map(|(byte, c)| (chunk.start + byte, c))
                .collect();
            let may_start = |index: usize| {
                index == 0 || PARTICLES.contains(chars[index - 1].1) || "らて".contains(chars[index - 1].1)
            };
            let may_end = |index: usize| {
                chars.get(index).is_none_or(|(_, c)| PARTICLES.contains(*c) || "以だっ".contains(*c))
            };
            for start in (0..chars.len()).filter(|&index| may_start(index)) {
                for end in
                    (start + 2..=chars.len().min(start + MAX_JAPANESE_CHARS)).filter(|&index| may_end(index))
                {
                    let range = chars[start].0..chars.get(end).map_or(chunk.end, |(byte, _)| *byte);
                    let text = &self.sentence[range.clone()];
                    if text.chars().all(is_solid) {
                    } else if (self.occurs)(text) {
                        found.push((range, GUESS_COST));
                    } else if is_one_word(text) {
                        found.push((range, HIRAGANA_COST + text.chars().count() as u32));
                    }
                }
            }
        }
        found
    }
}

fn is_solid(c: char) -> bool {
    matches!(script_of(c), Script::Kanji | Script::Katakana | Script::Other)
}

fn is_one_word(text: &str) -> bool {
    if text.contains(['を', 'の']) || text.contains(is_spaced_letter) {
        return false;
    }
    let kana = runs(text, |c| !is_solid(c));
    let is_whole = |run: &Range<usize>| run.len() == text.len();
    // After a kanji: okurigana. Before one: お or ご. Neither ends as a verb or an adjective does.
    let is_affix = |run: &Range<usize>| {
        let kana = &text[run.clone()];
        let is_last = run.end == text.len();
        !kana.contains(|c| PARTICLES.contains(c))
            && kana.chars().count() <= 3
            && (is_last || !kana.ends_with(['い', 'な', 'る', 'た', 'て', 'う', 'く', 'す']))
    };
    kana.iter().all(|run| if is_whole(run) { text.chars().count() <= 6 } else { is_affix(run) })
}

/// The longest stretches whose characters all pass `test`.
fn runs(text: &str, test: impl Fn(char) -> bool) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for (byte, c) in text.char_indices().filter(|(_, c)| test(*c)) {
        match found.last_mut() {
            Some(last) if last.end == byte => last.end += c.len_utf8(),
            _ => found.push(byte..byte + c.len_utf8()),
        }
    }
    found
}
