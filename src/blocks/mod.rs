//! Winograd's blocks world: the same front ends and abstract trees as the shell, evaluated as moves.

mod dialogue;
mod plan;
mod script;
mod session;
mod speech;
#[cfg(test)]
mod tests;
mod tui;
mod world;

use crate::language::Languages;
use crate::message::Language;
use crate::sentence::Parse;
use crate::source::SourceError;
use session::Session;
use std::error::Error;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// The arguments of `nlsh blocks`.
#[derive(clap::Args, Debug)]
pub struct Options {
    /// The scene: `default`, `winograd`, or a TOML file
    #[arg(long, value_name = "NAME|FILE", default_value = "default")]
    world: PathBuf,
    /// Reply to one sentence a line of FILE, or of standard input for `-`, with no picture
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// Print each reply as one line of JSON
    #[arg(long)]
    json: bool,
}

/// `language` is the one to speak until the user has said something.
pub fn run(options: &Options, language: Language) -> Result<(), Box<dyn Error>> {
    let world = world::scene::open(&options.world).map_err(|problem| problem.text(language).to_owned())?;
    let mut session = Session::new(world, language)?;
    let is_at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    match &options.script {
        None if is_at_terminal && !options.json => Ok(tui::run(session)?),
        path => script::run(&mut session, path.as_deref().unwrap_or(Path::new("-")), options.json),
    }
}

/// The blocks world's own grammars, for the workbench.
pub fn languages() -> Result<Languages, SourceError> {
    speech::Speech::new().map(|speech| speech.languages)
}

/// The finished trees of a Japanese sentence, cheapest first, for the workbench.
pub fn japanese_trees(sentence: &str) -> Result<Vec<Parse>, SourceError> {
    let (language, readings) = speech::Speech::new()?.read(sentence, &[], Language::Japanese);
    let readings = readings.ok().filter(|_| language == Language::Japanese).unwrap_or_default();
    Ok(readings.into_iter().map(|(tree, cost)| Parse { tree, cost, tokens: Vec::new() }).collect())
}
