//! Says where a sentence went wrong, what could stand there, and which sentence would work.

use super::Languages;
use super::usage::Usage;
use crate::message::{Cause, Language, Message, Place, Refusal, message};
use crate::script::{Script, script_of};
use crate::sentence::{Class, Domain, FrontEnd, GUESS_COST, Literal, Names, Terminal};
use std::cmp::Reverse;
use std::ops::Range;

const MAX_EXPECTED: usize = 8;
const MAX_RESPELLED_WORDS: usize = 3;
const MAX_REPLACEMENTS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnosis {
    pub cause: Cause,
    pub message: Message,
    pub range_byte: Option<Range<usize>>,
    /// Words that could replace the text in `range_byte`, nearest first.
    pub replacements: Vec<String>,
    /// Whole sentences that work.
    pub suggestions: Vec<String>,
}

impl Diagnosis {
    pub fn of(refusal: Refusal, sentence: &str) -> Diagnosis {
        let range_byte = match refusal.place {
            Place::Whole => None,
            Place::Bytes(range) => Some(range),
            Place::Text(text) => sentence.rfind(&text).map(|start| start..start + text.len()),
        };
        let Refusal { cause, message, replacements, .. } = refusal;
        Diagnosis { cause, message, range_byte, replacements, suggestions: Vec::new() }
    }

    /// The sentences that work, or failing those, the nearest words.
    pub fn offers(&self) -> &[String] {
        if self.suggestions.is_empty() { &self.replacements } else { &self.suggestions }
    }

    /// The sentence with each replacement made.
    pub fn repairs(&self, sentence: &str) -> Vec<String> {
        let Some(range) = &self.range_byte else { return Vec::new() };
        self.replacements
            .iter()
            .map(|word| format!("{}{word}{}", &sentence[..range.start], &sentence[range.end..]))
            .collect()
    }
}

pub fn no_parse(
    languages: &Languages,
    domain: Domain,
    language: Language,
    sentence: &str,
    names: &Names,
) -> Diagnosis {
    let front_end = languages.front_end(language);
    let mut literals = names.literals(language, front_end);
    // In the blocks world, bare text is only ever a name being given.
    literals.retain(|literal| domain != Domain::Blocks || literal.cost < GUESS_COST);
    literals.retain(|literal| literal.class != Class::Word || !names.is_existing_name(&literal.range_byte));
    let word_at = |byte: usize| match language {
        Language::Japanese => byte..byte + languages.japanese().first_word_len(&sentence[byte..]),
        Language::English => {
            byte..byte
                + sentence[byte..]
                    .split_whitespace()
                    .next()
                    .map_or(0, |word| word.trim_end_matches(['.', ',', '?']).len().max(1))
        }
    };
    // An unknown verb passes for a column, and the parser gets far with that.
    let verb = word_at(sentence.len() - sentence.trim_start().len());
    let is_unknown_verb = language == Language::English
        && sentence[verb.clone()].chars().all(char::is_alphabetic)
        && !front_end.knows(&sentence[verb.clone()])
        && !is_backed(&literals, &verb);
    let stuck = if is_unknown_verb {
        verb
    } else {
        word_at(front_end.progress(domain, sentence, &literals).end_byte)
    };
    let is_settled = is_unknown_verb || (names.is_hurried && stuck.end == sentence.len());
    let start = if is_settled { None } else { culprit(front_end, domain, sentence, &literals, &stuck) };
    let range = start.map_or(stuck, |start| {
        let word = word_at(start);
        let guesses = literals.iter().filter(|guess| {
            guess.class == Class::Word && guess.range_byte.start == start && guess.cost == GUESS_COST
        });
        start..guesses.map(|guess| guess.range_byte.end).fold(word.end, usize::max)
    });
    let range = with_its_stem(sentence, range);
    let word = &sentence[range.clone()];
    let problem = match word {
        "" => message!("文が途中で終わっています。", "The sentence stops short."),
        _ if front_end.knows(word) || is_backed(&literals, &range) => {
            message!("この位置の「{word}」は解釈できません。", "\"{word}\" does not fit here.")
        }
        _ => message!("「{word}」がわかりません。", "I don't know \"{word}\"."),
    };
    if names.is_hurried {
        return Diagnosis::of(
            Refusal { place: Place::Bytes(range), ..Refusal::not_understood(problem) },
            sentence,
        );
    }
    let before: Vec<Literal> =
        literals.iter().filter(|literal| literal.range_byte.end <= range.start).cloned().collect();
    let mut expected = front_end.progress(domain, &sentence[..range.start], &before).expected;
    if domain == Domain::Blocks && expected.len() > MAX_EXPECTED {
        expected.clear();
    }
    let (usage, context) = (Usage::of(languages.catalog(), language), sentence[..range.start].to_lowercase());
    expected
        .sort_by_cached_key(|terminal| Reverse(terminal.word().map(|word| usage.likelihood(&context, word))));
    let replacements = near_words(word, names, &front_end.words(), &usage);
    let refusal =
        Refusal { place: Place::Bytes(range), ..Refusal::not_understood(with_expected(problem, &expected)) };
    Diagnosis::of(refusal.replacing_with(replacements), sentence)
}

/// The sentence with one unknown word replaced by a near one. A slip can pass for a name, and the
/// refusal is then about something else.
pub fn respellings(languages: &Languages, language: Language, sentence: &str, names: &Names) -> Vec<String> {
    if names.is_hurried {
        return Vec::new();
    }
    let (front_end, usage) = (languages.front_end(language), Usage::of(languages.catalog(), language));
    let (literals, words) = (names.literals(language, front_end), front_end.words());
    let guesses = literals.iter().filter(|guess| guess.class == Class::Word && guess.cost == GUESS_COST);
    let is_unknown =
        |range: &&Range<usize>| !front_end.knows(&sentence[(*range).clone()]) && !is_backed(&literals, range);
    let respelled = |range: &Range<usize>| {
        let near = near_words(&sentence[range.clone()], names, &words, &usage);
        Some(format!("{}{}{}", &sentence[..range.start], near.first()?, &sentence[range.end..]))
    };
    let unknown = guesses.map(|guess| &guess.range_byte).filter(is_unknown);
    unknown.take(MAX_RESPELLED_WORDS).filter_map(respelled).collect()
}

/// An unknown word can pass for bare text, so that the parser stops only after it. This finds where
/// such a word starts.
fn culprit(
    front_end: &dyn FrontEnd,
    domain: Domain,
    sentence: &str,
    literals: &[Literal],
    stuck: &Range<usize>,
) -> Option<usize> {
    let word = &sentence[stuck.clone()];
    if !word.is_empty() && !front_end.knows(word) && !is_backed(literals, stuck) {
        return None;
    }
    let is_far_back = |literal: &Literal| {
        sentence
            .get(literal.range_byte.end..stuck.start)
            .is_some_and(|between| between.trim().chars().count() > 1)
    };
    let sure: Vec<Literal> = literals
        .iter()
        .filter(|literal| literal.cost < GUESS_COST || is_far_back(literal))
        .cloned()
        .collect();
    Some(front_end.progress(domain, sentence, &sure).end_byte).filter(|&start| start < stuck.start)
}

/// The parser stops at an ending that it cannot use, as in 分け|て. People see the whole word.
fn with_its_stem(sentence: &str, range: Range<usize>) -> Range<usize> {
    let is_ending = |c: char| script_of(c) == Script::Hiragana && !"のをがにはともへやで".contains(c);
    let before = sentence[..range.start].trim_end_matches(is_ending);
    let stem = before.trim_end_matches(|c| script_of(c) == Script::Kanji);
    if range.is_empty() || !sentence[range.start..].starts_with(is_ending) || stem.len() == before.len() {
        return range;
    }
    stem.len()..sentence.len() - sentence[range.end..].trim_start_matches(is_ending).len()
}

fn is_backed(literals: &[Literal], range: &Range<usize>) -> bool {
    literals.iter().any(|literal| literal.cost < GUESS_COST && literal.range_byte.start == range.start)
}

fn with_expected(problem: Message, expected: &[Terminal]) -> Message {
    let describe = |terminal: &Terminal| match terminal {
        Terminal::Word(word) => {
            word.contains(char::is_alphabetic).then(|| message!("「{word}」", "\"{word}\""))
        }
        Terminal::Literal(Class::File) => Some(message!("ファイル名", "a file")),
        Terminal::Literal(Class::Column) => Some(message!("列名", "a column")),
        Terminal::Literal(Class::Number) => Some(message!("数値", "a number")),
        Terminal::Literal(Class::Quoted) => Some(message!("「」で囲んだ文字列", "quoted text")),
        Terminal::Literal(_) => None,
    };
    let (literals, words): (Vec<_>, Vec<_>) =
        expected.iter().partition(|terminal| matches!(terminal, Terminal::Literal(_)));
    let choices: Vec<Message> =
        literals.into_iter().chain(words).filter_map(describe).take(MAX_EXPECTED).collect();
    if choices.is_empty() {
        return problem;
    }
    let joined = |language, joiner| {
        choices.iter().map(|choice| choice.text(language)).collect::<Vec<_>>().join(joiner)
    };
    let (ja, en) = (joined(Language::Japanese, "、"), joined(Language::English, ", "));
    Message::new(
        format!("{}ここには{ja}などが入ります。", problem.ja),
        format!("{} What could stand here: {en}.", problem.en),
    )
}

/// Of those equally near, the columns come first, and then the commoner words.
fn near_words(word: &str, names: &Names, words: &[String], usage: &Usage) -> Vec<String> {
    let near = within_slips(word, words.iter().map(String::as_str));
    let mut near: Vec<&str> = near.into_iter().map(|(_, candidate)| candidate).collect();
    near.sort_by_cached_key(|candidate| Reverse(usage.likelihood("", candidate).0[2]));
    nearest(word, names.headers().chain(near))
}

/// The candidates that are a slip or two away from `word`, nearest first.
pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<String> {
    let length = word.to_lowercase().chars().count();
    let mut near = within_slips(word, candidates);
    near.sort_by_key(|(slips, candidate)| (*slips, candidate.chars().count().abs_diff(length)));
    near.dedup();
    near.into_iter().take(MAX_REPLACEMENTS).map(|(_, candidate)| candidate.to_owned()).collect()
}

/// The candidates that are near `word`, in the order given, each after its number of slips.
fn within_slips<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<(usize, &'a str)> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let allowed = match length {
        0 | 1 => return Vec::new(),
        2..=5 => 1,
        _ => 2,
    };
    candidates
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|(slips, _)| (1..=allowed).contains(slips))
        .collect()
}
