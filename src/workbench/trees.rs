//! `nlsh grammar trees`

use super::{Outcome, input};
use crate::cli::NOT_UNDERSTOOD;
use crate::japanese::Japanese;
use crate::language::MAX_SENTENCE_CHARS;
use crate::message::Language;
use crate::run::System;
use crate::run::terminal::{say, visible};
use crate::sentence::{Domain, GUESS_COST, Literal, Names, Parse, Terminal, TooComplex};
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

struct Found {
    count: BigUint,
    /// Those to show, cheapest first.
    trees: Vec<Parse>,
}

impl Found {
    fn lowest_cost(&self) -> u32 {
        self.trees.first().map_or(u32::MAX, |parse| parse.cost)
    }
}

impl Request {
    pub fn run(&self, out: &mut dyn Write) -> Outcome {
        let sentence = &self.words.join(" ");
        if sentence.chars().count() > MAX_SENTENCE_CHARS {
            return Err(format!("a sentence may have at most {MAX_SENTENCE_CHARS} characters").into());
        }
        let languages;
        let own = self.ops.as_deref().map(input::read_operators).transpose()?;
        let (japanese, start) = match &own {
            Some((japanese, _)) => (japanese, japanese.operators().sorts[0].name.as_str()),
            None => {
                languages = input::own_languages()?;
                (languages.japanese(), Domain::Shell.start())
            }
        };
        let start = self.start.as_deref().unwrap_or(start);
        if japanese.operators().sort_named(start).is_none() {
            return Ok(input::no_such_category(start));
        }
        let mut found = self.read(japanese, start, sentence)?;
        if own.is_none() && self.start.is_none() && found.lowest_cost() >= GUESS_COST {
            let trees = crate::blocks::japanese_trees(sentence)?;
            let in_blocks = Found { count: trees.len().into(), trees };
            found = std::cmp::min_by_key(found, in_blocks, Found::lowest_cost);
        }
        let Found { count, trees } = found;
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

    fn read(&self, japanese: &Japanese, start: &str, sentence: &str) -> Result<Found, &'static str> {
        let too_complex = |TooComplex| "the sentence is too complex for this grammar";
        let cheapest = |literals: &[Literal], limit| {
            japanese.parse_as(start, sentence, literals, limit).map_err(too_complex)
        };
        let names = Names::find(sentence, &Overrides::default(), &System::without_stdin());
        let mut literals = names.literals(Language::Japanese, japanese);
        if !self.all {
            let parses = cheapest(&literals, READINGS_FOR_LITERALS)?;
            keep_literals_of(&parses, &mut literals);
        }
        let derivations = japanese.count_as(start, sentence, &literals).map_err(too_complex)?;
        if derivations > MOST_LISTED.into() {
            let trees = cheapest(&literals, if self.count { 1 } else { SAMPLE })?;
            return Ok(Found { count: derivations, trees });
        }
        let trees = cheapest(&literals, MOST_LISTED)?;
        Ok(Found { count: trees.len().into(), trees })
    }
}

/// Nearly any stretch can be bare text, at a price. Those trees say nothing of the grammar.
fn keep_literals_of(parses: &[Parse], literals: &mut Vec<Literal>) {
    let best = parses.iter().filter(|parse| parse.cost == parses[0].cost);
    let tokens: Vec<_> = best.flat_map(|parse| &parse.tokens).collect();
    literals.retain(|literal| {
        let taken = (&literal.range_byte, &Terminal::Literal(literal.class));
        tokens.iter().any(|token| (&token.range_byte, &token.terminal) == taken)
    });
}
