//! `nlsh grammar induce`

use super::{Outcome, input};
use crate::dcg::{Grammar, Induced, Notation, Problem, Source, SyntaxTree};
use crate::run::terminal::say;
use clap::Args;
use std::io::Write;
use std::path::PathBuf;

#[derive(Args, Debug)]
pub struct Request {
    /// Files of S-expression trees, or in Penn Treebank bracketing; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the Prolog clauses that the rules expand to
    #[arg(long)]
    prolog: bool,
}

impl Request {
    pub fn run(&self, out: &mut dyn Write) -> Outcome {
        let mut trees = Vec::new();
        for path in &self.files {
            trees.extend(SyntaxTree::read_all(&input::read_source(path)?)?);
        }
        if trees.is_empty() {
            return Err("there is no tree to make rules from, such as (np (det the) (n cat))".into());
        }
        let induced = Induced::from_trees(&trees).map_err(|name| {
            format!("a category cannot be named {name}, which the rules use for another purpose")
        })?;
        out.write_all(induced.write(if self.prolog { Notation::Prolog } else { Notation::Dcg }).as_bytes())?;
        out.flush()?;

        let grammar =
            Grammar::compile(vec![Source { name: "rules".into(), text: induced.write(Notation::Dcg) }])?;
        for cycle in grammar.check(&[]).iter().filter(|finding| finding.problem == Problem::Cycle) {
            say(&format!(
                "nlsh: the rules are cyclic, so some sentences have endless parses: {}",
                cycle.subject
            ));
        }
        Ok(0)
    }
}
