//! The library's public face: a sentence in, its readings out.

use crate::command::Effect;
use crate::interpret::Interpreter;
use crate::language::Languages;
use crate::message::{Cause, Language, Message};
use crate::run::System;
use crate::table::ReadOptions;
use std::ops::Range;

/// Translates sentences with the built-in words and commands. It never runs anything.
pub struct Translator {
    languages: Languages,
}

/// One meaning of a sentence.
#[derive(Clone, Debug)]
pub struct Reading {
    command: String,
    effect: Effect,
    paraphrase: Message,
    sexp: String,
}

/// Why a sentence has no reading. It displays as a message in the language of the sentence.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    message: String,
    span: Range<usize>,
    suggestions: Vec<String>,
    is_ambiguous: bool,
}

impl Translator {
    /// Costs next to nothing: each language loads when it is first needed.
    pub fn new() -> Translator {
        Translator { languages: Languages::built_in().unwrap_or_default() }
    }

    /// The readings of `sentence`: at least one, and more if it is ambiguous.
    ///
    /// The files that it names are looked up from the process's working folder, and read to learn
    /// their columns and how they were saved. Standard input is left alone.
    pub fn translate(&self, sentence: &str) -> Result<Vec<Reading>, Refusal> {
        let interpreter = Interpreter {
            languages: &self.languages,
            surroundings: &System::without_stdin(),
            options: &ReadOptions::default(),
            previous: None,
            last_source: None,
        };
        let interpretation = interpreter.interpret(sentence);
        let readings = interpretation.readings.map_err(|diagnosis| Refusal {
            message: diagnosis.message.text(interpretation.language).to_owned(),
            span: diagnosis.range_byte.clone().unwrap_or(0..sentence.len()),
            suggestions: diagnosis.offers().to_vec(),
            is_ambiguous: diagnosis.cause == Cause::Ambiguous,
        })?;
        let readings = readings.into_iter().map(|reading| Reading {
            paraphrase: interpreter.paraphrase(&reading),
            sexp: reading.tree.to_string(),
            effect: reading.command.effect,
            command: reading.command.script,
        });
        Ok(readings.collect())
    }
}

impl Default for Translator {
    fn default() -> Translator {
        Translator::new()
    }
}

impl Reading {
    /// The command, in POSIX `sh`.
    pub fn command(&self) -> &str {
        &self.command
    }

    /// What running the command can do. Ask before running an [`Effect::Change`].
    pub fn effect(&self) -> Effect {
        self.effect
    }

    /// The sentence as it was understood.
    pub fn paraphrase(&self, language: Language) -> &str {
        self.paraphrase.text(language)
    }

    /// The abstract tree as an S-expression, for people to read: its operators may change.
    pub fn sexp(&self) -> &str {
        &self.sexp
    }
}

impl Refusal {
    /// The bytes of the sentence that the message is about.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Sentences that work, or failing those, words that could stand in the span.
    pub fn suggestions(&self) -> &[String] {
        &self.suggestions
    }

    /// Whether the sentence was understood, but its files leave the meaning open.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }
}
