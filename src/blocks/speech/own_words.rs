//! Finds the words that only this dialogue knows: names, a scene's own colours, and defined nouns.

use crate::blocks::dialogue::OwnWord;
use crate::japanese::compile::spelling::fold;
use crate::script::is_spaced_letter;
use crate::sentence::{Class, Literal};
use crate::tree::Tree;

/// "a" is an article sooner than the block A.
const OTHER_CASE_COST: u32 = 1;

pub fn find(sentence: &str, words: &[OwnWord]) -> Vec<Literal> {
    let is_between_words = |&byte: &usize| {
        let around = [sentence[..byte].chars().next_back(), sentence[byte..].chars().next()];
        !around.into_iter().all(|c| c.is_some_and(is_spaced_letter))
    };
    let places: Vec<usize> = sentence
        .char_indices()
        .map(|(byte, _)| byte)
        .chain([sentence.len()])
        .filter(is_between_words)
        .collect();
    let keys: Vec<String> = words.iter().map(|word| fold(word.text)).collect();
    let mut found = Vec::new();
    for (index, &start) in places.iter().enumerate() {
        for &end in &places[index + 1..] {
            let typed = &sentence[start..end];
            let folded = fold(typed);
            let singulars = [folded.strip_suffix('s'), folded.strip_suffix("es")];
            let is_spelled = |(word, key): &(&OwnWord, &String)| {
                **key == folded || (word.is_noun && singulars.contains(&Some(key.as_str())))
            };
            for (word, _) in words.iter().zip(&keys).filter(is_spelled).filter(|_| typed.trim() == typed) {
                let cost = if word.is_noun || typed == word.text { 0 } else { OTHER_CASE_COST };
                found.push(Literal {
                    range_byte: start..end,
                    class: Class::Cell,
                    tree: Tree::text(word.text),
                    cost,
                });
            }
            if typed.starts_with(char::is_whitespace) || !keys.iter().any(|key| key.starts_with(&folded)) {
                break;
            }
        }
    }
    found
}
