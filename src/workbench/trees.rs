//! `nlsh grammar trees`

use super::{Outcome, input};
use crate::cli::NOT_UNDERSTOOD;
use crate::japanese::Japanese;
use crate::language::MAX_SENTENCE_CHARS;
use crate::message::Language;
use crate::run::System;
use crate::run::terminal::{say, visible};
use crate::sentence::{Domain, Literal, Names, Parse, Terminal, TooComplex};
use crate::table::plan::Overrides;
use crate::tree::drawing;
use clap::{Args, ValueEnum};
use num_bigint::BigUint;
use std::io::Write;
use std::path::PathBuf;

/// Up to this many derivations are told apart by their trees. More are counted in the packed forest.
const MOST_LISTED: usize = 1000;
const SAMPLE: usize = 100;
/// The cheapest readings, of which those that tie decide what is a literal.
const READINGS_FOR_LITERALS: usize = 16;

#[derive(Args, Debug)]
pub struct Request {
    /// In Japanese or romaji
    #[arg(value_name = "SENTENCE", required = true)]
    words: Vec<String>,
    /// An operator grammar [default: the shell's, or else the blocks world's]
    #[arg(long, value_name = "FILE")]
    ops: Option<PathBuf>,
    /// The sort to parse as [default: the first in FILE]
    #[arg(long, value_name = "SORT")]
    start: Option<String>,
    /// Print only the number of trees
    #[arg(long)]
    count: bool,
    /// How to print a tree
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
    /// Include the trees that take other stretches of the sentence for names and text
    #[arg(long)]
    all: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Format {
    /// The S-expression with its cost, then a drawing
    Tree,
    /// The S-expression alone
    Sexp,
}

struct Job<'a> {
    japanese: &'a Japanese,
    start: &'a str,
    sentence: &'a str,
    literals: Vec<Literal>,
}

impl Request {
    pub fn run(&self, out: &mut dyn Write) -> Outcome {
        let sentence = &self.words.join(" ");
        if sentence.chars().count() > MAX_SENTENCE_CHARS {
            return Err(format!("a sentence may have at most {MAX_SENTENCE_CHARS} characters").into());
        }
        let japanese = &match &self.ops {
            Some(path) => input::read_operators(path)?.0,
            None => input::own_languages()?.japanese().clone(),
        };
        let starts = match (&self.start, &self.ops) {
            (Some(start), _) if japanese.operators().sort_named(start).is_none() => {
                return Ok(input::no_such_category(start));
            }
            (Some(start), _) => vec![start.as_str()],
            (None, Some(_)) => vec![japanese.operators().sorts[0].name.as_str()],
            (None, None) => Domain::BOTH.map(Domain::start).to_vec(),
        };
        let names = Names::find(sentence, &Overrides::default(), &System::without_stdin());
        let literals = names.literals(Language::Japanese, japanese);
        let found = Job { japanese, start: starts[0], sentence, literals }.read(&starts, self);
        let (count, trees) = found.map_err(|TooComplex| "the sentence is too complex for this grammar")?;
        if self.count {
            writeln!(out, "{count}")?;
            return Ok(0);
        }
        if trees.is_empty() {
            say(&visible(&format!("nlsh: no tree for \"{sentence}\"")));
            return Ok(NOT_UNDERSTOOD);
        }
        for (index, Parse { tree, cost, .. }) in trees.iter().enumerate() {
            if self.format == Format::Sexp {
                writeln!(out, "{tree}")?;
                continue;
            }
            let cost = if *cost > 0 { format!("  ; cost {cost}") } else { String::new() };
            write!(out, "{}{tree}{cost}\n{}", if index == 0 { "" } else { "\n" }, drawing(tree))?;
        }
        if count > trees.len().into() {
            out.flush()?;
            say(&format!("nlsh: these are the cheapest {} of {count} trees", trees.len()));
        }
        Ok(0)
    }
}

impl<'a> Job<'a> {
    /// The number of trees, and those to show, from the start that reads the sentence most cheaply.
    fn read(mut self, starts: &[&'a str], request: &Request) -> Result<(BigUint, Vec<Parse>), TooComplex> {
        let mut readings = Vec::new();
        for start in starts {
            self.start = start;
            readings.push((self.cheapest(READINGS_FOR_LITERALS)?, start));
        }
        readings.retain(|(parses, _)| !parses.is_empty());
        let Some((parses, start)) = readings.iter().min_by_key(|(parses, _)| parses[0].cost) else {
            return Ok(Default::default());
        };
        self.start = start;
        if !request.all {
            self.keep_literals_of(parses);
        }
        let derivations = self.japanese.count_as(self.start, self.sentence, &self.literals)?;
        if derivations > MOST_LISTED.into() {
            return Ok((derivations, if request.count { Vec::new() } else { self.cheapest(SAMPLE)? }));
        }
        let trees = self.cheapest(MOST_LISTED)?;
        Ok((trees.len().into(), trees))
    }

    fn cheapest(&self, limit: usize) -> Result<Vec<Parse>, TooComplex> {
        self.japanese.parse_as(self.start, self.sentence, &self.literals, limit)
    }

    /// Nearly any stretch can be bare text, at a price. Those trees say nothing of the grammar.
    fn keep_literals_of(&mut self, parses: &[Parse]) {
        let best = parses.iter().filter(|parse| parse.cost == parses[0].cost);
        let tokens: Vec<_> = best.flat_map(|parse| &parse.tokens).collect();
        self.literals.retain(|literal| {
            let taken = (&literal.range_byte, &Terminal::Literal(literal.class));
            tokens.iter().any(|token| (&token.range_byte, &token.terminal) == taken)
        });
    }
}
