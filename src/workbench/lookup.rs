//! `nlsh grammar lookup`

use super::{Outcome, input};
use crate::dcg::Grammar;
use crate::run::terminal::{say, visible};
use clap::Args;
use std::io::Write;
use std::path::PathBuf;

#[derive(Args, Debug)]
pub struct Request {
    /// Words, in which * is anything, ? is one letter, and + is one or more words or categories
    #[arg(required = true)]
    pattern: Vec<String>,
    /// The grammar whose dictionary is searched [default: nlsh's own English]
    #[arg(long, value_name = "G.dcg")]
    dict: Option<PathBuf>,
    /// Only the entries of this category
    #[arg(long, value_name = "CAT")]
    category: Option<String>,
}

impl Request {
    pub fn run(&self, out: &mut dyn Write) -> Outcome {
        match &self.dict {
            Some(path) => self.search(&input::read_grammar(path)?, out),
            None => self.search(input::own_languages()?.english().grammar(), out),
        }
    }

    fn search(&self, grammar: &Grammar, out: &mut dyn Write) -> Outcome {
        if let Some(category) = self.category.as_deref().filter(|category| !grammar.has_category(category)) {
            return Ok(input::no_such_category(category));
        }
        let pattern = self.pattern.join(" ");
        let mut listings = grammar.search(&pattern, self.category.as_deref());
        if let Some(sentence) = pattern.strip_suffix('.').filter(|_| listings.is_empty()) {
            listings = grammar.search(sentence, self.category.as_deref());
        }
        if listings.is_empty() {
            say(&format!("nlsh: no entry matches {}", visible(&pattern)));
        }
        listings.iter().try_for_each(|listing| writeln!(out, "{}\t{}", listing.wording, listing.head))?;
        Ok(0)
    }
}
