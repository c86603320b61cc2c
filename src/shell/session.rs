//! Answers sentences, each in the light of those before it.

use super::memory::Memory;
use super::teaching;
use crate::cli::respond::{self, Mode, Wishes};
use crate::cli::{FAILED, NOT_UNDERSTOOD};
use crate::interpret::{Interpretation, Interpreter, Reading};
use crate::language::Languages;
use crate::message::{Language, Message, message};
use crate::run::{self, Outcome, System, terminal};
use crate::table::ReadOptions;
use crate::user;
use std::error::Error;
use std::path::PathBuf;

/// Where the sentences come from, and so whether standard input can hold data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The command line or a file.
    Script,
    /// A pipe on standard input.
    Piped,
    Terminal,
}

pub struct Session {
    pub(super) languages: Languages,
    pub(super) memory: Memory,
    /// That of the last sentence, or at first of the locale.
    pub(super) language: Language,
    pub(super) previous_folder: Option<PathBuf>,
    pub(super) wishes: Wishes,
    pub(super) setting: Setting,
    options: ReadOptions,
    user_files: user::Files,
}

#[derive(Debug, Default)]
pub struct Reply {
    pub code: u8,
    pub leaves: bool,
    /// The corrected sentence, after a near miss.
    pub repair: Option<String>,
    /// A command that the user asked to edit.
    pub draft: Option<String>,
}

impl Reply {
    pub(super) fn with_code(code: u8) -> Reply {
        Reply { code, ..Reply::default() }
    }
}

impl Session {
    pub fn new(setting: Setting, options: ReadOptions, wishes: Wishes) -> Result<Session, Box<dyn Error>> {
        let user_files = user::Files::of_user();
        Ok(Session {
            languages: languages_of(&user_files)?,
            memory: Memory::default(),
            language: language_of_locale(),
            previous_folder: None,
            wishes: Wishes { may_edit: setting == Setting::Terminal, ..wishes },
            setting,
            options,
            user_files,
        })
    }

    /// Reads the user's files again if they have changed, as another shell may have changed them.
    pub(super) fn refresh(&mut self) {
        let files = user::Files::of_user();
        if files != self.user_files
            && let Ok(languages) = languages_of(&files)
        {
            (self.languages, self.user_files) = (languages, files);
        }
    }

    pub(super) fn interpreter<'a>(&'a self, system: &'a System) -> Interpreter<'a> {
        Interpreter {
            languages: &self.languages,
            surroundings: system,
            options: &self.options,
            previous: self.memory.result.as_ref(),
            last_source: self.memory.source.as_ref(),
        }
    }

    pub fn answer(&mut self, typed: &str) -> Reply {
        let system = self.system();
        let interpreter = self.interpreter(&system);
        let (sentence, interpretation) =
            teaching::interpret(typed, |sentence| interpreter.interpret(sentence));
        let Interpretation { language, readings } = &interpretation;
        let (language, repair) =
            (*language, readings.as_ref().err().and_then(|miss| miss.suggestions.first().cloned()));
        let settled = respond::settle(&sentence, interpretation, &interpreter, self.wishes);
        // A lone "cd" or "help" says little about which language the user prefers.
        if self.setting != Setting::Terminal || !typed.starts_with("cd") {
            self.language = language;
        }
        match settled {
            Err(code) => Reply { code, repair, ..Reply::default() },
            Ok(reading) if reading.command.is_for_shell => self.obey(&sentence, &reading),
            Ok(reading) => self.carry_out(&sentence, reading, &system),
        }
    }

    pub(super) fn system(&self) -> System {
        match (self.setting, self.wishes.mode) {
            (Setting::Script, Mode::Run) => System::new(),
            (Setting::Script, _) => System::for_showing(),
            (Setting::Piped | Setting::Terminal, _) => System::without_stdin(),
        }
    }

    pub(super) fn carry_out(&mut self, sentence: &str, reading: Reading, system: &System) -> Reply {
        if reading.command.reads_stdin && self.setting != Setting::Script && self.wishes.mode == Mode::Run {
            return self.refuse(NOT_UNDERSTOOD, &no_file());
        }
        let interpreter = self.interpreter(system);
        let outcome =
            respond::carry_out(sentence, &reading, &interpreter, system, self.language, self.wishes);
        let draft = (outcome == Outcome::Edit).then(|| reading.command.script.clone());
        match outcome {
            Outcome::Done | Outcome::Interrupted => {
                self.memory = self.memory.after(sentence, reading, &interpreter)
            }
            _ => self.memory.last = Some((sentence.to_owned(), reading)),
        }
        Reply { code: outcome.exit_code(), draft, ..Reply::default() }
    }

    pub(super) fn tell(&self, message: &Message) -> Reply {
        self.refuse(0, message)
    }

    pub(super) fn refuse(&self, code: u8, message: &Message) -> Reply {
        run::tell(message, self.language);
        Reply::with_code(code)
    }

    pub(super) fn fail(&self, message: &Message) -> Reply {
        self.refuse(FAILED, message)
    }
}

fn languages_of(files: &user::Files) -> Result<Languages, Box<dyn Error>> {
    let (languages, problems) = files.languages()?;
    problems.iter().for_each(|problem| terminal::say(&terminal::visible(&format!("nlsh: {problem}"))));
    Ok(languages)
}

pub(super) fn no_file() -> Message {
    message!("どのファイルですか？ ファイル名を文に入れてください。", "Which file? Name one in the sentence.")
}

pub fn language_of_locale() -> Language {
    let mut locales =
        ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
    match locales.find(|locale| !locale.is_empty()) {
        Some(locale) if locale.starts_with("ja") => Language::Japanese,
        _ => Language::English,
    }
}
