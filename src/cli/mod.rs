//! The `nlsh` program: reads its arguments and sends them to the part that serves them.

mod args;
mod explain;
mod json;
pub mod report;
pub mod respond;

use crate::interpret::Interpreter;
use crate::language::Languages;
use crate::run::{System, terminal};
use args::Args;
use std::process::ExitCode;

pub const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;
pub const NOT_UNDERSTOOD: u8 = 3;
pub const AMBIGUOUS: u8 = 4;

pub fn main() -> ExitCode {
    let args = Args::read(std::env::args_os());
    run(&args).map_or_else(
        |problem| {
            terminal::say(&format!("nlsh: {problem}"));
            ExitCode::from(FAILED)
        },
        ExitCode::from,
    )
}

fn run(args: &Args) -> Result<u8, Box<dyn std::error::Error>> {
    if let Some(folder) = &args.folder {
        std::env::set_current_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    }
    let languages = Languages::built_in()?;
    let system = if args.runs_nothing() { System::for_showing() } else { System::new() };
    let options = args.read_options();
    let interpreter =
        Interpreter { languages: &languages, surroundings: &system, options: &options, previous: None };
    Ok(respond::respond(&args.words.join(" "), &interpreter, &system, respond::Wishes::of(args)))
}
