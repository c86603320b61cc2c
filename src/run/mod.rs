//! Runs a command: checks what it needs, has a change confirmed, and reports how it went.

mod inputs;
mod interrupt;
mod job;
mod preview;
mod stdin;
mod system;
pub mod terminal;
#[cfg(test)]
mod tests;
mod tools;

use crate::command::{Command, Effect};
use crate::display::Presenter;
use crate::message::{Language, Message, message};
pub use inputs::missing;
use job::Job;
pub use job::raw;
use std::process::Stdio;
pub use system::{System, expand_home};
pub use tools::find as find_tool;

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub language: Language,
    /// The sentence as understood, shown before a change.
    pub paraphrase: &'a str,
    /// A change is already confirmed.
    pub yes: bool,
    /// Whether "edit the command" is among the answers to the question.
    pub may_edit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Done,
    Failed,
    /// Stopped by Ctrl-C.
    Interrupted,
    NotConfirmed,
    /// Nothing ran: the user would rather edit the command.
    Edit,
}

impl Outcome {
    pub fn exit_code(self) -> u8 {
        match self {
            Outcome::Done => 0,
            Outcome::Failed => 1,
            Outcome::NotConfirmed | Outcome::Edit => 5,
            Outcome::Interrupted => 130,
        }
    }
}

/// Runs `command` on this process's standard streams, and says on standard error what went wrong.
pub fn execute(command: &Command, system: &System, options: Options) -> Outcome {
    attempt(command, system, options).unwrap_or_else(|problem| {
        tell(&problem, options.language);
        Outcome::Failed
    })
}

fn attempt(command: &Command, system: &System, options: Options) -> Result<Outcome, Message> {
    command.inputs.iter().try_for_each(|path| inputs::check(path, system))?;
    command.tools.iter().try_for_each(|tool| tools::check(tool))?;
    command.warnings.iter().for_each(|warning| tell(warning, options.language));
    if command.effect == Effect::Change
        && !options.yes
        && let Err(outcome) = confirm(command, options)
    {
        return Ok(outcome);
    }
    let outcome = run_presented(command, system, options.language)
        .map_err(|error| message!("コマンドを実行できません: {error}", "Cannot run the command: {error}"))?;
    match outcome {
        Outcome::Failed => {
            return Err(command
                .failure
                .clone()
                .unwrap_or(message!("コマンドが失敗しました。", "The command failed.")));
        }
        Outcome::Done if terminal::is_attended() => {
            command.notes.iter().for_each(|note| tell(note, options.language));
        }
        _ => {}
    }
    Ok(outcome)
}

fn run_presented(command: &Command, system: &System, language: Language) -> std::io::Result<Outcome> {
    let Some(presenter) = Presenter::of(command, language) else {
        return Job::start(command, system, language, Stdio::inherit())?.wait();
    };
    let mut job = Job::start(command, system, language, Stdio::piped())?;
    let shown = job.child.stdout.take().map_or(Ok(()), |output| presenter.show(output));
    let outcome = job.wait()?;
    match shown {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(outcome),
    }
}

fn confirm(command: &Command, options: Options) -> Result<(), Outcome> {
    terminal::say(&preview::of(command, options.paraphrase, options.language));
    if !terminal::is_attended() {
        let advice = message!(
            "確認できないため、何も変更していません。実行するには --yes を付けてください。",
            "Nothing was changed, as there is no terminal to ask on. Add --yes to go ahead.",
        );
        tell(&advice, options.language);
        return Err(Outcome::NotConfirmed);
    }
    let question = if options.may_edit {
        message!("実行しますか？（e でコマンドを編集） [y/N/e]", "Go ahead? (e edits the command) [y/N/e]")
    } else {
        message!("実行しますか？ [y/N]", "Go ahead? [y/N]")
    };
    match terminal::ask(question.text(options.language)).as_deref() {
        Some("y" | "yes" | "はい" | "hai") => Ok(()),
        Some("e" | "edit" | "え" | "編集") if options.may_edit => Err(Outcome::Edit),
        _ => {
            tell(&message!("何も変更していません。", "Nothing was changed."), options.language);
            Err(Outcome::NotConfirmed)
        }
    }
}

/// Says one thing on standard error.
pub fn tell(message: &Message, language: Language) {
    terminal::say(&format!("nlsh: {}", terminal::visible(message.text(language))));
}
