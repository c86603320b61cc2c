//! A conversation: each sentence is read, answered, and carried out.

use super::dialogue::{Dialogue, Errand, Reply, Status};
use super::speech::Speech;
use super::world::{World, scene};
use crate::language::Diagnosis;
use crate::message::{Language, Message, message};
use crate::source::SourceError;
use crate::tree::Tree;
use std::fs::OpenOptions;
use std::io::{ErrorKind, Write};

/// How many near misses of an unknown word are tried.
const MAX_REPAIRS: usize = 3;

pub struct Session {
    speech: Speech,
    dialogue: Dialogue,
    /// That of the last sentence, and so of its reply.
    language: Language,
    /// The files that this session made, and so may overwrite.
    saved: Vec<String>,
}

impl Session {
    pub fn new(world: World, language: Language) -> Result<Session, SourceError> {
        Ok(Session { speech: Speech::new()?, dialogue: Dialogue::new(world), language, saved: Vec::new() })
    }

    pub fn dialogue(&self) -> &Dialogue {
        &self.dialogue
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn respond(&mut self, sentence: &str) -> Reply {
        let readings;
        (self.language, readings) = self.speech.read(sentence, &self.dialogue.own_words(), self.language);
        let reply = match readings {
            Ok(readings) => {
                self.dialogue.respond(&readings, self.language, &|tree| self.speech.paraphrase(tree))
            }
            Err(diagnosis) => Reply::new(Status::NotUnderstood, self.with_suggestion(diagnosis, sentence)),
        };
        match &reply.errand {
            Some(Errand::Save(path)) => {
                self.save(path).map_or_else(|why| Reply::new(Status::Impossible, why), |()| reply)
            }
            _ => reply,
        }
    }

    /// The words that could finish or follow `typed`, and the byte from which they replace it.
    pub fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        self.speech.completions(typed, &self.dialogue.own_words(), self.language)
    }

    /// A tree with its operators named in the language being spoken.
    pub fn in_own_terms(&self, tree: &Tree) -> Tree {
        if self.language == Language::Japanese { self.speech.in_japanese_terms(tree) } else { tree.clone() }
    }

    fn with_suggestion(&self, diagnosis: Diagnosis, sentence: &str) -> Message {
        let words = self.dialogue.own_words();
        let is_readable = |repair: &String| self.speech.read(repair, &words, self.language).1.is_ok();
        let repair = diagnosis.repairs(sentence).into_iter().take(MAX_REPAIRS).find(is_readable);
        let Message { ja, en } = diagnosis.message;
        match repair {
            Some(repair) => message!("{ja}もしかして「{repair}」ですか。", "{en} Did you mean \"{repair}\"?"),
            None => Message { ja, en },
        }
    }

    fn save(&mut self, path: &str) -> Result<(), Message> {
        let is_own = self.saved.iter().any(|saved| saved == path);
        let file = OpenOptions::new().write(true).create(true).truncate(true).create_new(!is_own).open(path);
        match file.and_then(|mut file| file.write_all(scene::write(self.dialogue.world()).as_bytes())) {
            Ok(()) => {
                self.saved.push(path.to_owned());
                Ok(())
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(message!(
                "{path}はすでにあります。別の名前にしてください。",
                "{path} exists already. Choose another name."
            )),
            Err(error) => Err(message!("{path}に保存できません: {error}", "I can't save to {path}: {error}")),
        }
    }
}
