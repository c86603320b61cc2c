//! Obeys the sentences of `commands/shell.toml`, which are said to the shell itself.

use super::help;
use super::memory::Memory;
use super::session::{Reply, Session, Setting};
use crate::cli::respond::{Mode, print};
use crate::cli::{NOT_UNDERSTOOD, explain};
use crate::command::Effect;
use crate::interpret::Reading;
use crate::message::message;
use crate::quote;
use crate::run::{self, System, expand_home};
use crate::surroundings::Surroundings;
use crate::tree::Tree;
use std::env;

/// The `sh` command that does the same, where there is one.
pub fn equivalent(request: &Tree) -> Option<String> {
    match request.parts() {
        ("leave_shell", _) => Some("exit".to_owned()),
        ("change_to_previous_folder", _) => Some("cd -".to_owned()),
        _ => destination(request).map(|folder| format!("cd {}", quote::path(folder))),
    }
}

fn destination(request: &Tree) -> Option<&str> {
    match request.parts() {
        ("change_folder", [folder]) => folder.as_text(),
        ("change_to_parent_folder", _) => Some(".."),
        ("change_to_home_folder", _) => Some("~"),
        _ => None,
    }
}

impl Session {
    pub(super) fn obey(&mut self, sentence: &str, reading: &Reading) -> Reply {
        let request = &reading.tree;
        let system = self.system();
        if self.wishes.mode != Mode::Run && !self.rehearse(sentence, reading, &system) {
            let why = message!(
                "これは nlsh への指示なので、対応するコマンドはありません。",
                "That is said to nlsh itself, and has no command."
            );
            return if self.wishes.mode == Mode::DryRun {
                self.refuse(NOT_UNDERSTOOD, &why)
            } else {
                Reply::default()
            };
        }
        if let Some(folder) = destination(request) {
            return self.change_folder(folder, &system);
        }
        let texts: Vec<&str> = request.operands().iter().filter_map(Tree::as_text).collect();
        let hurried = System::for_typing();
        let interpreter = self.interpreter(&hurried);
        match (request.operator(), texts.as_slice()) {
            ("leave_shell", _) => Reply { leaves: true, ..Reply::default() },
            ("change_to_previous_folder", _) => match self.previous_folder.clone() {
                Some(folder) => self.change_folder(&folder.to_string_lossy(), &system),
                None if self.wishes.mode != Mode::Run => Reply::default(),
                None => self.fail(&message!("まだ移動していません。", "There is no previous folder.")),
            },
            ("repeat_request", _) => self.repeat(&system),
            ("explain_request", _) => self.explain(&system),
            ("teach_word", [word, meaning]) => self.teach(word.trim(), meaning.trim()),
            ("forget_word", [word]) => self.forget(word),
            ("list_taught_words", _) => self.list_taught(),
            ("ask_help_with_file", [file]) if system.entry(file).is_none() => {
                self.fail(&run::missing(file, &system))
            }
            ("ask_help_with_file", [file]) => printed(&help::with_file(file, &interpreter, self.language)),
            ("ask_help_on_topic", [topic]) => printed(&help::on_topic(topic, &interpreter, self.language)),
            _ => printed(&help::overview(&interpreter, self.language, self.setting == Setting::Terminal)),
        }
    }

    /// Shows the request as `--dry-run`, `--explain` or `--json` would. It tells whether the request
    /// is still to be obeyed, since the sentences after it depend on it.
    fn rehearse(&self, sentence: &str, reading: &Reading, system: &System) -> bool {
        let script = equivalent(&reading.tree);
        let is_repeat = reading.tree.operator() == "repeat_request";
        if !is_repeat && (script.is_some() || self.wishes.mode != Mode::DryRun) {
            let mut shown = reading.clone();
            shown.command.script = script.clone().unwrap_or_default();
            crate::cli::respond::carry_out(
                sentence,
                &shown,
                &self.interpreter(system),
                system,
                self.language,
                self.wishes,
            );
        }
        is_repeat || script.is_some()
    }

    fn change_folder(&mut self, folder: &str, system: &System) -> Reply {
        let from = env::current_dir().ok();
        match env::set_current_dir(expand_home(folder)) {
            Ok(()) => {
                // What was remembered names its files relative to the folder that was left.
                (self.previous_folder, self.memory) = (from, Memory::default());
                Reply::default()
            }
            Err(_) if self.wishes.mode != Mode::Run => Reply::default(),
            Err(_) if system.entry(folder).is_none() => self.fail(&run::missing(folder, system)),
            Err(error) => {
                self.fail(&message!("{folder} に移動できません: {error}", "Cannot go to {folder}: {error}"))
            }
        }
    }

    /// The request is evaluated afresh, as its files may have changed since.
    fn repeat(&mut self, system: &System) -> Reply {
        let Some((sentence, last)) = self.memory.last.clone() else { return self.nothing_yet() };
        if last.command.effect != Effect::Read {
            let why = message!(
                "変更は繰り返しません。必要なら、もう一度その文を入力してください。",
                "A change is never repeated. Say the sentence again if you mean it.",
            );
            return self.refuse(NOT_UNDERSTOOD, &why);
        }
        match self.interpreter(system).evaluate(&last.tree) {
            Ok(command) => self.carry_out(&sentence, Reading { command, ..last }, system),
            Err(refusal) => self.fail(&refusal.message),
        }
    }

    fn explain(&self, system: &System) -> Reply {
        let Some((sentence, last)) = &self.memory.last else { return self.nothing_yet() };
        printed(&explain::of(sentence, last, &self.interpreter(system), self.language))
    }

    fn nothing_yet(&self) -> Reply {
        self.refuse(NOT_UNDERSTOOD, &message!("まだ何も実行していません。", "Nothing has been run yet."))
    }
}

pub(super) fn printed(text: &str) -> Reply {
    print(text);
    Reply::default()
}
