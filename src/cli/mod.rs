//! The `nlsh` program: reads its arguments and sends them to the part that serves them.

mod args;
pub mod explain;
mod json;
pub mod report;
pub mod respond;

use crate::run::terminal;
use crate::shell::{self, Session, Setting, integration};
use args::{Args, Program, Tool};
use clap::CommandFactory;
use respond::{Wishes, print};
use std::error::Error;
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;

pub const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;
pub const NOT_UNDERSTOOD: u8 = 3;
pub const AMBIGUOUS: u8 = 4;

/// The `nlsh` program.
pub fn main() -> ExitCode {
    run(Program::read(std::env::args_os().collect())).map_or_else(
        |problem| {
            terminal::say(&format!("nlsh: {problem}"));
            ExitCode::from(FAILED)
        },
        ExitCode::from,
    )
}

fn run(Program { args, tool }: Program) -> Result<u8, Box<dyn Error>> {
    if let Some(folder) = &args.folder {
        std::env::set_current_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    }
    match tool {
        None => return converse(&args),
        Some(Tool::Grammar(workbench)) => return workbench.run(),
        Some(Tool::Blocks(options)) => crate::blocks::run(&options, shell::language_of_locale())?,
        Some(Tool::Init { shell }) => print(integration::key_binding(shell)),
        Some(Tool::Completions { shell }) => print(&integration::completions(shell, Program::command())),
        Some(Tool::Man) => print(&integration::manual(Program::command())?),
    }
    Ok(0)
}

fn converse(args: &Args) -> Result<u8, Box<dyn Error>> {
    let session = |setting| Session::new(setting, args.read_options(), Wishes::of(args));
    match args.file.as_deref().filter(|path| *path != Path::new("-")) {
        _ if !args.words.is_empty() => {
            // Freeing the grammars just before the process ends would take a tenth of its time.
            Ok(ManuallyDrop::new(session(Setting::Script)?).answer(&args.words.join(" ")).code)
        }
        Some(path) => shell::run_file(&mut session(Setting::Script)?, path),
        None if args.file.is_none() && io::stdin().is_terminal() && terminal::is_attended() => {
            shell::interact(session(Setting::Terminal)?)?;
            Ok(0)
        }
        None => Ok(shell::run_lines(&mut session(Setting::Piped)?, "-", io::stdin().lock())),
    }
}
