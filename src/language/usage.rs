//! Learns from the catalog's own examples and phrases what a word is for, and how likely it is to come next.

use crate::catalog::Catalog;
use crate::message::{Language, Message, message};
use crate::script::{Script, script_of};
use crate::source::Source;
use memchr::memmem;
use std::sync::LazyLock;

/// What stands for a file's name, and for any other literal.
pub const FILE: char = '▣';
pub const OTHER: char = '…';
/// Only an example starts a sentence, so other phrases follow another line end.
const EXAMPLE_START: char = '\n';
const PHRASE_START: char = '\r';
/// Shorter runs of kana occur inside any word, so only these count.
pub const SHORT_KANA_WORDS: [&str; 15] =
    ["の", "を", "が", "に", "で", "は", "と", "へ", "や", "から", "まで", "より", "ごと", "だけ", "うち"];

pub struct Usage {
    language: Language,
    text: String,
}

/// How often a word is used after the last two units of the line, after the last one, and at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likelihood(pub [usize; 3]);

/// The examples that help fits to a file, with their holes.
pub fn fitted_patterns() -> &'static [Message] {
    #[derive(serde::Deserialize)]
    struct Patterns {
        fitted: Vec<Message>,
    }
    static PATTERNS: LazyLock<Vec<Message>> = LazyLock::new(|| {
        let source = Source::new("commands/help.toml", include_str!("../../commands/help.toml"));
        source.read_toml::<Patterns>().map(|patterns| patterns.fitted).unwrap_or_default()
    });
    &PATTERNS
}

impl Usage {
    pub fn of(catalog: &Catalog, language: Language) -> Self {
        let mut text = String::new();
        for example in catalog.families.iter().flat_map(|family| &family.examples) {
            text.push(EXAMPLE_START);
            push_without_literals(example.text(language), &mut text);
        }
        for pattern in fitted_patterns() {
            text.push(EXAMPLE_START);
            push_without_holes(&pattern.text(language).replace("{file}", &FILE.to_string()), &mut text);
        }
        for scheme in catalog.operators().filter_map(|(_, operator)| operator.scheme(language, "")) {
            text.push(PHRASE_START);
            push_without_holes(scheme, &mut text);
        }
        Usage { language, text }
    }

    /// `before` is the line so far, with [`FILE`] and [`OTHER`] for its literals.
    pub fn likelihood(&self, before: &str, word: &str) -> Likelihood {
        let line = format!("{EXAMPLE_START}{}", before.trim());
        let context = |units: usize| {
            let start = match self.language {
                Language::English => line.rmatch_indices(' ').nth(units - 1).map(|(byte, _)| byte + 1),
                Language::Japanese => line.char_indices().nth_back(units - 1).map(|(byte, _)| byte),
            };
            &line[start.unwrap_or(0)..]
        };
        let contexts =
            [context(2), context(1).trim_start_matches(|c| c == EXAMPLE_START && line.len() > 1), ""];
        let mut counts = [0; 3];
        for place in self.places(word) {
            for (count, context) in counts.iter_mut().zip(contexts) {
                *count += usize::from(self.text[..place].trim_end_matches(' ').ends_with(context));
            }
        }
        Likelihood(counts)
    }

    /// The shortest phrase that uses `word`, after the same word as on the line if there is one.
    pub fn gloss(&self, before: &str, word: &str) -> String {
        if SHORT_KANA_WORDS.contains(&word) {
            return "助詞".to_owned();
        }
        let last = before.split_whitespace().next_back().unwrap_or("\n");
        let phrase_at = |place: usize| {
            let ends = [EXAMPLE_START, PHRASE_START];
            let start = self.text[..place].rfind(ends).map_or(0, |end| end + 1);
            let is_elsewhere = !self.text[..place].trim_end_matches(' ').ends_with(last);
            (is_elsewhere, self.text[start..].split(ends).next().unwrap_or_default())
        };
        let phrases = self.places(word).map(phrase_at).filter(|(_, phrase)| phrase.len() > word.len());
        match phrases.min_by_key(|(is_elsewhere, phrase)| (*is_elsewhere, phrase.len())) {
            Some((_, phrase)) => phrase.replace(FILE, "…"),
            None => message!("語句", "word").text(self.language).to_owned(),
        }
    }

    /// Where `word` stands whole.
    fn places<'a>(&'a self, word: &'a str) -> impl Iterator<Item = usize> {
        let word = word.strip_suffix("する").filter(|stem| !stem.is_empty()).unwrap_or(word);
        let is_kana = word.chars().all(|c| script_of(c) == Script::Hiragana);
        let is_fragment = is_kana && word.chars().count() <= 2 && !SHORT_KANA_WORDS.contains(&word);
        let joins = |left: Option<char>, right: Option<char>| {
            left.zip(right).is_some_and(|(left, right)| {
                left.is_alphabetic()
                    && script_of(left) == script_of(right)
                    && script_of(left) != Script::Hiragana
            })
        };
        let text = if is_fragment { "" } else { self.text.as_str() };
        memmem::find_iter(text.as_bytes(), word).filter(move |&place| {
            !joins(text[..place].chars().next_back(), word.chars().next())
                && !joins(word.chars().next_back(), text[place + word.len()..].chars().next())
        })
    }
}

fn push_without_holes(pattern: &str, text: &mut String) {
    text.extend(pattern.split(['{', '}']).enumerate().map(|(index, piece)| [piece, "…"][index % 2]));
}

fn push_without_literals(example: &str, text: &mut String) {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || "./".contains(c);
    let chars: Vec<char> = example.chars().collect();
    for run in chars.chunk_by(|left, right| is_in_name(*left) == is_in_name(*right)) {
        if run.contains(&'.') {
            // The stem of a name such as 受注.csv is a run of its own.
            text.truncate(text.trim_end_matches(|c| script_of(c) == Script::Kanji).len());
            text.push(FILE);
        } else if run[0].is_ascii_digit() {
            text.push(OTHER);
        } else if run.last().is_some_and(char::is_ascii_digit) {
            text.push(FILE);
        } else {
            text.extend(run);
        }
    }
}
