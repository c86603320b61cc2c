//! Tells Japanese from English, romaji included, without loading either grammar.

use crate::message::Language;
use crate::script::{Script, is_japanese, script_of};

/// Romaji's function words. `to`, `no`, `made` and `o` are English too, and count for less.
const ROMAJI_WORDS: [&str; 14] =
    ["wo", "wa", "ga", "ni", "de", "kara", "shite", "site", "suru", "kudasai", "yori", "goto", "ha", "nani"];
const SHARED_WORDS: [&str; 4] = ["no", "to", "made", "o"];

/// The languages that `text` could be in, likeliest first.
pub fn candidates(text: &str) -> Vec<Language> {
    let hiragana_runs =
        text.split(|c| script_of(c) != Script::Hiragana).filter(|run| !run.is_empty()).count();
    let mut japanese = 6 * hiragana_runs + 3 * usize::from(text.contains(is_japanese));
    let mut english = 0;
    let chunks = text.split_whitespace().filter(|chunk| !chunk.contains(is_japanese));
    for word in chunks
        .flat_map(|chunk| chunk.split(|c: char| !c.is_alphabetic()))
        .filter(|word| word.len() > 1 || *word == "o")
    {
        let word = word.to_lowercase();
        match word.as_str() {
            word if ROMAJI_WORDS.contains(&word) => japanese += 5,
            "no" | "o" => japanese += 3,
            word if SHARED_WORDS.contains(&word) => {}
            word if sounds_japanese(word) => japanese += 1,
            _ => english += 3,
        }
    }
    match (japanese, english) {
        _ if english >= 4 * japanese => vec![Language::English],
        (_, 0) if hiragana_runs > 0 => vec![Language::Japanese],
        // Many English words sound like romaji, as "dedupe" does, but few romaji words are English.
        (1..3, 0) => vec![Language::English, Language::Japanese],
        _ if japanese > english => vec![Language::Japanese, Language::English],
        _ => vec![Language::English, Language::Japanese],
    }
}

/// Whether every consonant leads to a vowel, as in romaji.
fn sounds_japanese(word: &str) -> bool {
    let is_vowel = |c: char| !c.is_ascii() || "aiueo".contains(c);
    let is_onset = |cluster: &str| {
        let cluster = cluster.strip_prefix(['n', 'm']).unwrap_or(cluster).as_bytes();
        let single = if cluster.len() > 1 && cluster[0] == cluster[1] { &cluster[1..] } else { cluster };
        matches!(single, [] | [_] | [_, b'y'] | b"sh" | b"ch" | b"ts" | b"tch")
    };
    word.len() > 2
        && !word.contains(['l', 'q', 'v', 'x'])
        && word.ends_with(|c| is_vowel(c) || c == 'n')
        && word.split(is_vowel).all(is_onset)
}
