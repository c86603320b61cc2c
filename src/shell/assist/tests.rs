//! Every offer leads to a sentence that parses. After one offer such a sentence is searched for. After
//! several the search would be too long, and the parser must say that the line begins one.

use super::completion::offers;
use crate::interpret::Interpreter;
use crate::language::Languages;
use crate::language::usage::Usage;
use crate::message::Language;
use crate::sentence::{Class, Domain, GUESS_COST, Literal, Terminal};
use crate::surroundings::Memory;
use crate::table::ReadOptions;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

const MAX_TRIES: usize = 1000;
const FILLERS: [(Class, &str); 11] = [
    (Class::Number, "3"),
    (Class::Column, "price"),
    (Class::File, "t.csv"),
    (Class::Quoted, "\"x\""),
    (Class::Folder, "logs/"),
    (Class::Cell, "tea"),
    (Class::Date, "2024-01-09"),
    (Class::Time, "10:30"),
    (Class::Extension, ".csv"),
    (Class::Glob, "*.csv"),
    (Class::Regex, "/a+/"),
];

/// An offer must fit as what it is, and not as a guess at bare text.
fn sure_literals(text: &str, language: Language, interpreter: &Interpreter) -> Vec<Literal> {
    let mut literals = interpreter.names(text).literals(language, interpreter.languages.front_end(language));
    literals.retain(|literal| literal.cost < GUESS_COST);
    literals
}

fn begins_a_sentence(line: &str, language: Language, interpreter: &Interpreter) -> bool {
    let literals = sure_literals(line, language, interpreter);
    let progress = interpreter.languages.front_end(language).progress(Domain::Shell, line, &literals);
    progress.end_byte >= line.trim_end().len()
}

/// Searches for a whole sentence that begins with `begun`, trying the commonest words first.
fn finished(begun: &str, language: Language, interpreter: &Interpreter) -> Option<String> {
    let front_end = interpreter.languages.front_end(language);
    let usage = Usage::of(interpreter.languages.catalog(), language);
    let written = interpreter.languages.japanese().words_by_romaji();
    let mut frequencies: HashMap<String, usize> = HashMap::new();
    let mut pending = BinaryHeap::from([(Reverse(0), begun.trim_end().to_owned())]);
    for _ in 0..MAX_TRIES {
        let (Reverse(cost), text) = pending.pop()?;
        let literals = sure_literals(&text, language, interpreter);
        if front_end.parse(Domain::Shell, &text, &literals, 1).is_ok_and(|parses| !parses.is_empty()) {
            return Some(text);
        }
        let progress = front_end.progress(Domain::Shell, &text, &literals);
        if progress.end_byte < text.len() {
            continue;
        }
        let fillers =
            FILLERS.iter().filter(|(class, _)| progress.expected.contains(&Terminal::Literal(*class)));
        let mut words: Vec<&str> = progress.expected.iter().filter_map(Terminal::word).collect();
        words.sort_by_cached_key(|&word| {
            let count = || usage.likelihood("", written.get(word).unwrap_or(&word)).0[2];
            Reverse(*frequencies.entry(word.to_owned()).or_insert_with(count))
        });
        for choices in [fillers.map(|(_, filler)| *filler).collect(), words] {
            let next = |(rank, word)| (Reverse(cost + 2 + rank), format!("{text} {word}"));
            pending.extend(choices.into_iter().enumerate().map(next));
        }
    }
    None
}

/// `OFFER_ROUNDS` makes it longer.
#[test]
fn every_offer_leads_to_a_sentence_that_parses() {
    let rounds = std::env::var("OFFER_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    let surroundings = Memory::new()
        .file("t.csv", "item,price,day\ntea,3,2024-01-09\npot,5,2024-02-01\n")
        .file("logs/a.log", "started\n");
    let (languages, options) = (&Languages::default(), &ReadOptions::default());
    let interpreter =
        &Interpreter { languages, surroundings: &surroundings, options, previous: None, last_source: None };
    let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut below = |bound: usize| rng.next_u32() as usize % bound;
    let mut dead_ends = Vec::new();
    for (language, opening) in [
        (Language::Japanese, "t.csvの"),
        (Language::Japanese, "t.csv no "),
        (Language::English, "show the rows of t.csv "),
        (Language::English, "find "),
    ] {
        for _ in 0..rounds {
            let mut line = opening.to_owned();
            for step in 0..5 {
                let offers = offers(&line, line.len(), interpreter, language);
                assert!(step > 0 || !offers.is_empty(), "nothing is offered after {line:?}");
                let Some(offer) = offers.get(below(offers.len().max(1))) else { break };
                assert!(!offer.gloss.is_empty(), "{offer:?}");
                line.replace_range(offer.start_byte.., &offer.text);
                // A folder is also offered as the way to its files.
                if line.ends_with('/') && !begins_a_sentence(&line, language, interpreter) {
                    line += "a.log ";
                }
                let is_open = match step {
                    0 => finished(&line, language, interpreter).is_some(),
                    _ => begins_a_sentence(&line, language, interpreter),
                };
                if !is_open {
                    dead_ends.push(line);
                    break;
                }
            }
        }
    }
    assert!(dead_ends.is_empty(), "{dead_ends:#?}");
}
