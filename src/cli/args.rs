//! The command line, as clap reads it.

use crate::shell::integration::Shell;
use crate::table::ReadOptions;
use crate::table::layout::{Encoding, Separator};
use crate::workbench::Workbench;
use clap::{Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;

/// A Japanese and English natural-language command shell: offline, and right or it refuses.
#[derive(Parser, Debug)]
#[command(name = "nlsh", version, after_help = EXAMPLES, disable_help_subcommand = true)]
pub struct Program {
    #[command(flatten)]
    pub args: Args,
    #[command(subcommand)]
    pub tool: Option<Tool>,
}

#[derive(Subcommand, Debug)]
pub enum Tool {
    /// Parse with, check and search grammars
    #[command(subcommand, disable_help_subcommand = true)]
    Grammar(Workbench),
    /// Talk to a robot arm in the blocks world
    Blocks(crate::blocks::Options),
    /// Print the script that makes Ctrl-G turn a sentence into its command in SHELL
    Init { shell: Shell },
    /// Print the script that completes nlsh's flags in SHELL
    Completions { shell: Shell },
    /// Print the manual page, in roff
    Man,
}

#[derive(Parser, Debug)]
pub struct Args {
    /// What to do, in Japanese, romaji or English. With none, the interactive shell starts
    #[arg(value_name = "SENTENCE", allow_negative_numbers = true)]
    pub words: Vec<String>,

    /// Take one sentence a line from FILE, and stop at the first failure
    #[arg(short, long, value_name = "FILE", conflicts_with = "words")]
    pub file: Option<PathBuf>,

    /// Print the command and run nothing
    #[arg(short = 'n', long, group = "show")]
    pub dry_run: bool,
    /// Show how the sentence was understood and what the command does, and run nothing
    #[arg(long, group = "show")]
    pub explain: bool,
    /// Print the readings as one JSON object and run nothing
    #[arg(long, group = "show")]
    pub json: bool,
    /// Confirm a change. It never picks among readings
    #[arg(short, long)]
    pub yes: bool,
    /// Take reading N of an ambiguous sentence
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub pick: Option<u16>,
    /// Work in DIR
    #[arg(short = 'C', value_name = "DIR", global = true)]
    pub folder: Option<PathBuf>,

    /// Take the first row as a header
    #[arg(long, overrides_with = "no_header")]
    header: bool,
    /// Take the first row as data
    #[arg(long)]
    no_header: bool,
    /// What separates the input's columns: any text, `tab`, or `space` for blanks
    #[arg(long, value_name = "S", value_parser = separator)]
    separator: Option<String>,
    /// The input's encoding: utf-8, cp932, euc-jp, utf-16, utf-16be or windows-1252
    #[arg(long, value_name = "E", value_parser = encoding)]
    encoding: Option<String>,
}

const EXAMPLES: &str = "Examples:
  nlsh 売上.csvの部署ごとの金額の合計
  nlsh find the logs older than 30 days
  nlsh -n 'file1 no 1 retsume no goukei'";

impl Program {
    /// Exits with code 2 on wrong usage. A tool's name is an ordinary word too, so what is no call
    /// of the tool and is long enough for a sentence, such as `init a new repository`, is one.
    pub fn read(arguments: Vec<OsString>) -> Program {
        let as_call = match Program::try_parse_from(&arguments) {
            Ok(program) if program.tool.is_none() || program.args.words.is_empty() => return program,
            other => other,
        };
        let is_sentence =
            |args: &Args| as_call.is_ok() || (args.words.len() > 2 && args.words[0] != "grammar");
        match Args::try_parse_from(&arguments).ok().filter(is_sentence) {
            Some(args) => Program { args, tool: None },
            None => Program::parse_from(arguments),
        }
    }
}

impl Args {
    pub fn read_options(&self) -> ReadOptions {
        let header = (self.header || self.no_header).then_some(self.header);
        ReadOptions { header, separator: self.separator.clone(), encoding: self.encoding.clone() }
    }
}

fn separator(name: &str) -> Result<String, &'static str> {
    Separator::named(name).map(|_| name.to_owned()).ok_or("a separator cannot be empty")
}

fn encoding(name: &str) -> Result<String, &'static str> {
    Encoding::named(name).map(|_| name.to_owned()).ok_or("not an encoding that nlsh reads")
}
