//! Reads romaji in Hepburn, Kunrei and word-processor spellings.

use super::compile::spelling;
use crate::script::{is_japanese, narrow};
use std::ops::Range;
use wana_kana::ConvertJapanese;

/// The words of `sentence` that are romaji, with their sounds. Letters that touch kana or kanji
/// are names, not romaji.
pub fn words(sentence: &str) -> Vec<(Range<usize>, String)> {
    let mut found = Vec::new();
    let mut start = 0;
    for piece in sentence.split_inclusive(|c| !is_romaji_char(c)) {
        let word = piece.trim_end_matches(|c| !is_romaji_char(c));
        let neighbours = [sentence[..start].chars().next_back(), piece[word.len()..].chars().next()];
        if !neighbours.into_iter().flatten().any(|c| c.is_alphabetic() && is_japanese(c)) {
            found.extend(sounds_of(word).map(|sounds| (start..start + word.len(), sounds)));
        }
        start += piece.len();
    }
    found
}

pub fn spell(kana: &str) -> String {
    const LOAN_SOUNDS: [(&str, &str); 5] =
        [("ふぁ", "fa"), ("ふぃ", "fi"), ("ふぇ", "fe"), ("ふぉ", "fo"), ("でぃ", "di")];
    LOAN_SOUNDS
        .iter()
        .fold(kana.to_hiragana(), |text, (sound, spelling)| text.replace(sound, spelling))
        .to_romaji()
}

fn is_romaji_char(c: char) -> bool {
    narrow(c).is_ascii_alphabetic()
        || matches!(c, '-' | '\'' | '\u{302}' | '\u{304}')
        || short_vowel(c).is_some()
}

fn short_vowel(long: char) -> Option<char> {
    let vowels = [("āâĀÂ", 'a'), ("īîĪÎ", 'i'), ("ūûŪÛ", 'u'), ("ēêĒÊ", 'e'), ("ōôŌÔ", 'o')];
    vowels.iter().find(|(marked, _)| marked.contains(long)).map(|(_, short)| *short)
}

fn sounds_of(word: &str) -> Option<String> {
    if !word.starts_with(char::is_alphabetic) {
        return None;
    }
    let letters = word.chars().filter(|c| !matches!(c, '\u{302}' | '\u{304}'));
    let mut plain: String =
        letters.map(|c| short_vowel(c).unwrap_or(narrow(c)).to_ascii_lowercase()).collect();
    for (hepburn, typed) in [("mb", "nb"), ("mm", "nm"), ("mp", "np"), ("tch", "cch"), ("di", "dhi")] {
        plain = plain.replace(hepburn, typed);
    }
    // A hyphen is a long vowel or a joint, and neither has a sound.
    let kana: String = plain.split('-').map(|part| part.to_hiragana()).collect();
    kana.chars().all(spelling::is_hiragana).then(|| spelling::sound(&kana))
}
