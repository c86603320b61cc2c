//! What nlsh says to people, in both languages, and why it refuses.

use crate::tree::Tree;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A language that nlsh reads and speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Language {
    /// Japanese, in any script, romaji included.
    Japanese,
    /// English.
    English,
}

impl Language {
    pub(crate) const BOTH: [Language; 2] = [Language::Japanese, Language::English];

    /// The ISO 639-1 code: `ja` or `en`.
    pub fn code(self) -> &'static str {
        match self {
            Language::Japanese => "ja",
            Language::English => "en",
        }
    }
}

/// One thing to say, in both languages.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pub ja: String,
    pub en: String,
}

impl Message {
    pub fn new(ja: impl Into<String>, en: impl Into<String>) -> Self {
        Message { ja: ja.into(), en: en.into() }
    }

    pub fn text(&self, language: Language) -> &str {
        match language {
            Language::Japanese => &self.ja,
            Language::English => &self.en,
        }
    }
}

/// Builds a [`Message`] from two format strings, Japanese first.
macro_rules! message {
    ($ja:literal, $en:literal $(,)?) => {
        $crate::message::Message::new(format!($ja), format!($en))
    };
}
pub(crate) use message;

/// The kind of a refusal, which decides the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The operands do not fit together. It says little about what the user meant, so the
    /// refusal of any other reading is reported before it.
    Senseless,
    /// Vague, negated, an unknown word or column, or past a limit.
    NotUnderstood,
    /// Understood, but a file or tool is missing or unreadable, or the action is not allowed.
    Failed,
    /// The surroundings leave it open, such as two columns of one name. No other reading is
    /// taken in its place.
    Ambiguous,
}

/// Why a sentence, or one reading of it, yields no command.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub cause: Cause,
    pub message: Message,
    pub place: Place,
    /// Words that could replace the text at `place`, nearest first.
    pub replacements: Vec<String>,
    /// Steps, each of which would settle an ambiguity. They are offered as readings.
    pub choices: Vec<Tree>,
}

/// The part of the sentence that a refusal is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Whole,
    Bytes(Range<usize>),
    /// Wherever this text stands in the sentence.
    Text(String),
}

impl Refusal {
    pub fn new(cause: Cause, message: Message) -> Self {
        Refusal { cause, message, place: Place::Whole, replacements: Vec::new(), choices: Vec::new() }
    }

    pub fn senseless(message: Message) -> Self {
        Self::new(Cause::Senseless, message)
    }

    pub fn not_understood(message: Message) -> Self {
        Self::new(Cause::NotUnderstood, message)
    }

    pub fn failed(message: Message) -> Self {
        Self::new(Cause::Failed, message)
    }

    pub fn ambiguous(message: Message) -> Self {
        Self::new(Cause::Ambiguous, message)
    }

    pub fn about(mut self, text: &str) -> Self {
        self.place = Place::Text(text.to_owned());
        self
    }

    pub fn replacing_with(mut self, replacements: Vec<String>) -> Self {
        self.replacements = replacements;
        self
    }
}
