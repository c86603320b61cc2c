//! Answers one sentence: runs it, or shows what it would run.

use super::args::Args;
use super::{AMBIGUOUS, WRONG_USAGE, explain, json, report};
use crate::command::Effect;
use crate::interpret::{Interpretation, Interpreter, Reading};
use crate::message::{Language, message};
use crate::run::{self, Outcome, System, terminal};
use std::io::Write;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Run,
    DryRun,
    Explain,
    Json,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Wishes {
    pub mode: Mode,
    pub yes: bool,
    /// Counted from 1.
    pub pick: Option<usize>,
    /// Whether there is a line editor, in which a change can be edited before it runs.
    pub may_edit: bool,
}

impl Wishes {
    pub fn of(args: &Args) -> Wishes {
        let modes = [(args.dry_run, Mode::DryRun), (args.explain, Mode::Explain), (args.json, Mode::Json)];
        let mode =
            modes.into_iter().find_map(|(is_asked, mode)| is_asked.then_some(mode)).unwrap_or_default();
        Wishes { mode, yes: args.yes, pick: args.pick.map(usize::from), may_edit: false }
    }
}

/// The one reading to go on with. Where there is none, it says why and gives the exit code.
pub fn settle(
    sentence: &str,
    interpretation: Interpretation,
    interpreter: &Interpreter,
    wishes: Wishes,
) -> Result<Reading, u8> {
    let Interpretation { language, mut readings } = interpretation;
    if let (Ok(all), Some(number)) = (&mut readings, wishes.pick) {
        let count = all.len();
        if number > count {
            run::tell(
                &message!(
                    "解釈は{count}通りしかありません。",
                    "There is no reading {number}: the sentence has {count}."
                ),
                language,
            );
            return Err(WRONG_USAGE);
        }
        *all = vec![all.swap_remove(number - 1)];
    }
    if wishes.mode == Mode::Json && !readings.as_ref().is_ok_and(|all| all.len() == 1) {
        print(&json::of(sentence, language, &readings, interpreter));
        return Err(readings.map_or_else(|diagnosis| report::exit_code(&diagnosis), |_| AMBIGUOUS));
    }
    let readings = readings.map_err(|diagnosis| {
        terminal::say(&report::refusal(sentence, &diagnosis, language));
        report::exit_code(&diagnosis)
    })?;
    choose(&readings, interpreter, language).cloned().ok_or(AMBIGUOUS)
}

/// Runs the reading, or shows it.
pub fn carry_out(
    sentence: &str,
    reading: &Reading,
    interpreter: &Interpreter,
    system: &System,
    language: Language,
    wishes: Wishes,
) -> Outcome {
    match wishes.mode {
        Mode::Run => return execute(reading, interpreter, system, language, wishes),
        Mode::Explain => print(&explain::of(sentence, reading, interpreter, language)),
        Mode::Json => print(&json::of(sentence, language, &Ok(vec![reading.clone()]), interpreter)),
        Mode::DryRun => print(&reading.command.script),
    }
    Outcome::Done
}

/// The only reading, or the one that the person at the terminal picks.
fn choose<'a>(readings: &'a [Reading], interpreter: &Interpreter, language: Language) -> Option<&'a Reading> {
    if let [only] = readings {
        return Some(only);
    }
    let said = |reading: &'a Reading| {
        (
            interpreter.paraphrase_in(reading, language),
            if reading.command.is_for_shell { "" } else { reading.command.script.as_str() },
        )
    };
    terminal::say(&report::ambiguity(&readings.iter().map(said).collect::<Vec<_>>(), language));
    if !terminal::is_attended() {
        run::tell(
            &message!(
                "--pick N で選ぶか、言い換えてください。",
                "Choose with --pick N, or say it another way."
            ),
            language,
        );
        return None;
    }
    let answer = terminal::ask(message!("どれですか？（番号）", "Which one? (its number)").text(language))?;
    let chosen = answer.parse::<usize>().ok().and_then(|number| readings.get(number.checked_sub(1)?));
    if chosen.is_none() {
        run::tell(&message!("何も実行していません。", "Nothing was run."), language);
    }
    chosen
}

fn execute(
    reading: &Reading,
    interpreter: &Interpreter,
    system: &System,
    language: Language,
    Wishes { yes, may_edit, .. }: Wishes,
) -> Outcome {
    let is_change = reading.command.effect == Effect::Change;
    let paraphrase = if is_change || terminal::is_attended() {
        interpreter.paraphrase_in(reading, language)
    } else {
        String::new()
    };
    if terminal::is_attended() && (yes || !is_change) {
        terminal::say(&report::understood(&paraphrase));
    }
    run::execute(&reading.command, system, run::Options { language, paraphrase: &paraphrase, yes, may_edit })
}

/// Writes a line to standard output. A closed pipe is quiet.
pub fn print(text: &str) {
    let _ = writeln!(std::io::stdout(), "{}", text.trim_end_matches('\n'));
}
