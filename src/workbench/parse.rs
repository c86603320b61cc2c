//! `nlsh grammar parse`

use super::words::Words;
use super::{Outcome, drawing, input};
use crate::cli::NOT_UNDERSTOOD;
use crate::dcg::{Engine, Grammar, Parser, Parses, Savings};
use crate::run::terminal::{say, visible};
use clap::{Args, ValueEnum};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;

const MOST_SENTENCE_BYTES: u64 = 1 << 20;
/// How many parses are shown when there are too many to show all.
const SAMPLE: u64 = 100;
const MOST_EXPECTED: usize = 12;

#[derive(Args, Debug)]
pub struct Request {
    /// The grammar, in DCG notation
    #[arg(value_name = "G.dcg")]
    grammar: PathBuf,
    /// With none, one sentence a line is read from standard input
    #[arg(value_name = "SENTENCE", allow_negative_numbers = true)]
    words: Vec<String>,
    /// The category to parse as [default: the head of the first rule]
    #[arg(long, value_name = "CAT")]
    start: Option<String>,
    /// How to parse
    #[arg(long, value_enum, default_value = "bup")]
    engine: EngineName,
    /// Print only the exact number of parses
    #[arg(long)]
    count: bool,
    /// How to print a parse
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
    /// Print at most N parses of a sentence
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=10_000_000))]
    limit: Option<u64>,
    /// Turn a device off, to measure what it saves
    #[arg(long, value_enum, value_name = "DEVICE", value_delimiter = ',')]
    without: Vec<Device>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    /// Depth first, as Prolog does; no left recursion
    Topdown,
    /// Bottom-up from the left corner
    Bup,
    /// Breadth first from the top, a word at a time
    Yapx,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Format {
    /// A drawing
    Tree,
    /// An S-expression
    Sexp,
    /// The start category with its arguments, or else the tree, as a Prolog term
    Term,
    /// A Graphviz graph
    Dot,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Device {
    /// The link table, and looking a word ahead with it
    Link,
    /// Remembering the goals that succeeded and failed
    Memo,
    /// The TRIE dictionary
    Trie,
}

struct Job<'a> {
    request: &'a Request,
    grammar: &'a Grammar,
    start: &'a str,
    parser: Parser<'a>,
    out: &'a mut dyn Write,
}

impl Request {
    pub fn run(&self, out: &mut dyn Write) -> Outcome {
        let grammar = input::read_grammar(&self.grammar)?;
        let start = self.start.as_deref().or(grammar.start()).unwrap_or_default();
        let engine = match self.engine {
            EngineName::Topdown => Engine::Topdown,
            EngineName::Bup => Engine::Bup,
            EngineName::Yapx => Engine::Yapx,
        };
        let [link, memo, trie] =
            [Device::Link, Device::Memo, Device::Trie].map(|it| !self.without.contains(&it));
        let parser = Parser::new(&grammar, engine).with_savings(Savings { link, memo, trie });
        if !grammar.has_category(start) {
            return Ok(input::no_such_category(start));
        }
        let mut job = Job { request: self, grammar: &grammar, start, parser, out };
        if self.words.is_empty() { job.parse_lines() } else { job.parse(&self.words.join(" ")) }
    }
}

impl Job<'_> {
    fn parse_lines(&mut self) -> Outcome {
        let mut lines = BufReader::new(io::stdin().lock());
        let (mut code, mut is_first) = (0, true);
        for number in 1.. {
            if lines.buffer().is_empty() {
                self.out.flush()?;
            }
            let mut line = Vec::new();
            match lines.by_ref().take(MOST_SENTENCE_BYTES).read_until(b'\n', &mut line)? as u64 {
                0 => break,
                MOST_SENTENCE_BYTES => {
                    return Err(format!("line {number}: a sentence must be shorter than 1 MB").into());
                }
                _ => {}
            }
            let sentence = input::decode("standard input", line)?;
            if !self.request.count {
                if sentence.trim().is_empty() {
                    continue;
                }
                self.out.write_all(if std::mem::take(&mut is_first) { b"" } else { b"\n" })?;
            }
            let at_line = |error: Box<dyn std::error::Error + Send + Sync>| match error.is::<io::Error>() {
                true => error,
                false => format!("line {number}: {error}").into(),
            };
            code = code.max(self.parse(&sentence).map_err(at_line)?);
        }
        Ok(code)
    }

    fn parse(&mut self, sentence: &str) -> Outcome {
        let words = Words::cut(sentence, self.grammar);
        let lattice = words.lattice();
        let mut parses = self.parser.parse(self.start, &lattice)?;
        let count = parses.count();
        if self.request.count {
            writeln!(self.out, "{count}")?;
            return Ok(0);
        }
        if count.bits() == 0 {
            self.out.flush()?;
            say(&visible(&format!("nlsh: no parse of \"{}\"{}", sentence.trim(), self.why_not(&words))));
            return Ok(NOT_UNDERSTOOD);
        }
        let is_sample = self.request.limit.is_none() && count > Parses::MOST_SORTED.into();
        let wanted = self.request.limit.unwrap_or(if is_sample { SAMPLE } else { u64::MAX });
        for (index, number) in parses.first(wanted).into_iter().enumerate() {
            match self.request.format {
                Format::Tree => {
                    self.out.write_all(if index == 0 { b"" } else { b"\n" })?;
                    drawing::write_tree(&parses.tree(number), &mut String::new(), self.out)?;
                }
                Format::Sexp => writeln!(self.out, "{}", parses.tree(number))?,
                Format::Term => writeln!(self.out, "{}", parses.term(number)?)?,
                Format::Dot => drawing::write_dot(&parses.tree(number), self.out)?,
            }
        }
        if is_sample {
            self.out.flush()?;
            say(&format!("nlsh: these are {SAMPLE} of {count} parses; --limit N shows more"));
        }
        Ok(0)
    }

    fn why_not(&mut self, words: &Words) -> String {
        if !words.unknown.is_empty() && !self.grammar.takes_any_word() {
            return format!(": the grammar has no word {}", words.unknown.join(", "));
        }
        let Ok(mut progress) = self.parser.progress(self.start, &words.lattice()) else {
            return String::new();
        };
        if let Some(word) =
            words.at(progress.position).filter(|word| progress.words.iter().any(|it| it == word))
        {
            return format!(": with {word}, a goal fails or arguments do not unify");
        }
        if progress.words.len() > MOST_EXPECTED {
            progress.words.splice(MOST_EXPECTED.., ["...".to_owned()]);
        }
        match (words.at(progress.position), progress.words.join(", ")) {
            (None, expected) if expected.is_empty() => String::new(),
            (None, expected) => format!(": it could go on with {expected}"),
            (Some(word), expected) if expected.is_empty() => format!(": it cannot go on with {word}"),
            (Some(word), expected) => format!(": it cannot go on with {word}; expected {expected}"),
        }
    }
}
