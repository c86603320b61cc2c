//! `nlsh grammar`: tools for people who write grammars.

mod check;
mod drawing;
mod induce;
mod input;
mod lookup;
mod operator_check;
mod parse;
mod postfix;
mod trees;
mod words;

use clap::Subcommand;
use std::io::{self, BufWriter, ErrorKind, Write};

/// Trees are as deep as sentences are long, and they are built and printed by recursion.
const STACK_BYTES: usize = 256 << 20;

/// On success, the exit code.
type Outcome = Result<u8, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Subcommand, Debug)]
pub enum Workbench {
    /// Print every parse of a sentence under a DCG
    Parse(parse::Request),
    /// Report undefined and unreachable categories, left recursion, cycles and the postfix conditions
    Check(check::Request),
    /// Print the abstract trees of a Japanese sentence
    Trees(trees::Request),
    /// Search a dictionary with wildcards
    Lookup(lookup::Request),
    /// Make DCG rules from S-expression trees
    Induce(induce::Request),
}

impl Workbench {
    pub fn run(&self) -> Result<u8, Box<dyn std::error::Error>> {
        let outcome = std::thread::scope(|scope| {
            let worker =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || self.work())?;
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        match outcome {
            Err(error)
                if error.downcast_ref().is_some_and(|it: &io::Error| it.kind() == ErrorKind::BrokenPipe) =>
            {
                Ok(0)
            }
            other => other.map_err(|error| error as _),
        }
    }

    fn work(&self) -> Outcome {
        let out = &mut BufWriter::new(io::stdout().lock());
        let code = match self {
            Workbench::Parse(request) => request.run(out),
            Workbench::Check(request) => request.run(out),
            Workbench::Trees(request) => request.run(out),
            Workbench::Lookup(request) => request.run(out),
            Workbench::Induce(request) => request.run(out),
        };
        out.flush()?;
        code
    }
}

fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
