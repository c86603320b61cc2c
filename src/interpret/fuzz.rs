//! No sentence panics or runs away: seeded jumbles of real words, names and junk, and the longest
//! and most ambiguous sentences allowed.

use super::Interpreter;
use crate::language::{Languages, MAX_SENTENCE_CHARS};
use crate::message::Language;
use crate::surroundings::Memory;
use crate::table::ReadOptions;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const JUNK: &str = "t.csv 表.csv *.txt ~/ ../ / 「 」 \" ' “ ( ) （ , 、 。 - -1 0 1e999 99999999999999999999 2024/13/45 \
    25:61 万 〇 /[/ /a{99999}/ $(x) \\ \u{0} \u{1b}[2J \u{202e} \u{3099} ｶﾞ 𠮷 İ ß ﬃ 👩‍👩‍👧 ō n' = >= price 金額 札幌";

fn with_interpreter(test: impl FnOnce(&Interpreter)) {
    let surroundings = Memory::new()
        .file("t.csv", "item,price,day\ntea,3,2024-01-09\npot,5,2024-02-01\n")
        .file("表.csv", "支店,金額\n札幌,1\n福岡,2\n");
    test(&Interpreter {
        languages: &Languages::default(),
        surroundings: &surroundings,
        options: &ReadOptions::default(),
        previous: None,
        last_source: None,
    });
}

/// Whether the sentence has a reading. Whatever comes out must be fit to show.
fn answers(interpreter: &Interpreter, sentence: &str) -> bool {
    match interpreter.interpret(sentence).readings {
        Ok(readings) => {
            for reading in &readings {
                assert!(!reading.command.script.is_empty(), "{sentence:?}");
                assert!(!interpreter.paraphrase(reading).en.is_empty(), "{sentence:?}");
            }
            true
        }
        Err(diagnosis) => {
            assert!(!diagnosis.message.ja.is_empty(), "{sentence:?}");
            assert!(diagnosis.range_byte.is_none_or(|range| sentence.get(range).is_some()), "{sentence:?}");
            false
        }
    }
}

/// `FUZZ_ROUNDS` makes it longer.
#[test]
fn damaged_examples_are_answered_or_refused() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let mut below = |bound: usize| rng.next_u32() as usize % bound;
    with_interpreter(|interpreter| {
        let families = &interpreter.languages.catalog().families;
        let examples: Vec<_> = families.iter().flat_map(|family| &family.examples).collect();
        let junk: Vec<&str> = JUNK.split(' ').collect();
        for language in Language::BOTH {
            let words = interpreter.languages.front_end(language).words();
            for _ in 0..rounds {
                let example = examples[below(examples.len())].text(language);
                let mut chars: Vec<char> =
                    example.replace("受注.csv", "表.csv").replace("books.csv", "t.csv").chars().collect();
                for _ in 0..=below(3) {
                    let start = below(chars.len() + 1);
                    let end = chars.len().min(start + below(4));
                    let piece =
                        if below(2) == 0 { junk[below(junk.len())] } else { &words[below(words.len())] };
                    let padding = if language == Language::English && below(4) > 0 { " " } else { "" };
                    chars.splice(start..end, format!("{padding}{piece}{padding}").chars());
                }
                answers(interpreter, &String::from_iter(chars));
            }
        }
    });
}

#[test]
fn the_longest_sentences_are_refused() {
    let repeated = [
        ("表.csvの", "金額と", ""),
        ("表.csvの", "1列目の", ""),
        ("表.csvの", "（", ""),
        ("", "あ", ""),
        ("", "漢", "を含む行"),
        ("", "a.txtの", ""),
        ("", "no ", "wo"),
        ("", "「", ""),
        ("", "1,", ""),
        ("show ", "price and ", ""),
        ("show ", "the sum of ", ""),
        ("find files ", "in a ", "that"),
        ("show ", "(", ""),
        ("", "/", "*?("),
    ];
    with_interpreter(|interpreter| {
        for (start, middle, end) in repeated {
            let times = (MAX_SENTENCE_CHARS - 20) / middle.chars().count();
            let sentence = format!("{start}{}{end}", middle.repeat(times));
            // Text of any length may be searched for.
            assert_eq!(answers(interpreter, &sentence), end == "を含む行", "{start}{middle}…{end}");
        }
    });
}
