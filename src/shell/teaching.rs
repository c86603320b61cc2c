//! Teaches, lists and forgets the user's words.

use super::requests::printed;
use super::session::{Reply, Session};
use crate::cli::NOT_UNDERSTOOD;
use crate::interpret::{Interpretation, Reading};
use crate::message::{Language, message};
use crate::run::System;
use crate::run::terminal::visible;
use crate::sentence::quoted;
use crate::user::taught::Store;
use std::io;

/// What stands between a word and its meaning, and what may close the sentence.
const DEFINITIONS: [(Language, &[&str], &[&str]); 2] = [
    (Language::Japanese, &["というのは", "とは", "」は", "」って"], &["のこと", "の意味", "という意味"]),
    (Language::English, &[" means ", " stands for "], &[""]),
];

/// The sentence's interpretation. If it is a definition, that of the sentence with its
/// word and meaning in quotation marks: no grammar could tell where they end.
pub fn interpret(typed: &str, read: impl Fn(&str) -> Interpretation) -> (String, Interpretation) {
    let as_typed = read(typed);
    // Otherwise the "means" of 'pricey' means price over 20 could be an average.
    let is_sure = |reading: &Reading| reading.command.is_for_shell || !typed.starts_with(is_quotation_mark);
    let is_settled = as_typed.readings.as_ref().is_ok_and(|readings| is_sure(&readings[0]));
    let definition = as_definition(typed).filter(|_| !is_settled);
    let retold =
        definition.map(|sentence| (read(&sentence), sentence)).filter(|(retold, _)| retold.readings.is_ok());
    retold.map_or((typed.to_owned(), as_typed), |(retold, sentence)| (sentence, retold))
}

fn is_quotation_mark(c: char) -> bool {
    "「」『』\"'“”‘’".contains(c)
}

fn as_definition(typed: &str) -> Option<String> {
    let typed = typed.trim().trim_end_matches(['。', '.']).trim_end_matches("です").trim_end_matches('だ');
    DEFINITIONS.iter().find_map(|&(language, links, closings)| {
        let (word, rest) = links.iter().find_map(|link| typed.split_once(link))?;
        let meaning = closings.iter().find_map(|closing| rest.strip_suffix(closing))?;
        let word = quoted(word.trim().trim_matches(is_quotation_mark), language);
        let meaning = quoted(unquoted(meaning.trim_start_matches('、').trim()), language);
        Some(match language {
            Language::Japanese => format!("{word}とは{meaning}のこと"),
            Language::English => format!("{word} means {meaning}"),
        })
    })
}

fn unquoted(text: &str) -> &str {
    let inside = text.strip_prefix(is_quotation_mark).and_then(|rest| rest.strip_suffix(is_quotation_mark));
    inside.filter(|inside| !inside.contains(is_quotation_mark)).unwrap_or(text)
}

impl Session {
    pub(super) fn teach(&mut self, word: &str, meaning: &str) -> Reply {
        let meaning = &self.as_column(meaning).unwrap_or_else(|| meaning.to_owned());
        let defined = if meaning.contains(word) && self.is_taught(word) {
            Err(message!(
                "「{word}」を、それ自身を使って定義することはできません。",
                "\"{word}\" cannot be defined by itself."
            ))
        } else {
            self.languages.define(word, meaning)
        };
        if let Err(why) = defined {
            return self.refuse(NOT_UNDERSTOOD, &why);
        }
        if let Err(error) = Store::of_user().and_then(|store| store.teach(word, meaning)) {
            return self.cannot_save(&error);
        }
        self.refresh();
        self.tell(&message!(
            "「{word}」は「{meaning}」の意味だと覚えました。",
            "From now on, \"{word}\" means \"{meaning}\"."
        ))
    }

    pub(super) fn forget(&mut self, word: &str) -> Reply {
        if !self.is_taught(word) {
            return self.fail(&message!("「{word}」は教わっていません。", "I was never taught \"{word}\"."));
        }
        if let Err(error) = Store::of_user().and_then(|store| store.forget(word)) {
            return self.cannot_save(&error);
        }
        self.refresh();
        self.tell(&message!("「{word}」を忘れました。", "I have forgotten \"{word}\"."))
    }

    pub(super) fn list_taught(&self) -> Reply {
        match Store::of_user().and_then(|store| store.list()) {
            Ok(words) if words.is_empty() => {
                self.tell(&message!("教わった言葉はまだありません。", "No words have been taught yet."))
            }
            Ok(words) => printed(
                &words
                    .iter()
                    .map(|(word, meaning)| visible(&format!("{word} = {meaning}")) + "\n")
                    .collect::<String>(),
            ),
            Err(error) => {
                self.fail(&message!("辞書を読めません: {error}", "Cannot read your lexicon: {error}"))
            }
        }
    }

    /// A bare word means a column only if the last file has it. Otherwise it is likelier a slip.
    fn as_column(&self, meaning: &str) -> Option<String> {
        let system = System::for_typing();
        let is_column = self.interpreter(&system).names("").headers().any(|header| header == meaning);
        let name = quoted(meaning, self.language);
        is_column.then(|| message!("{name}の列", "the {name} column").text(self.language).to_owned())
    }

    fn is_taught(&self, word: &str) -> bool {
        Store::of_user()
            .and_then(|store| store.list())
            .is_ok_and(|words| words.iter().any(|(known, _)| known == word))
    }

    fn cannot_save(&self, error: &io::Error) -> Reply {
        self.fail(&message!("辞書に保存できません: {error}", "Cannot save to your lexicon: {error}"))
    }
}
