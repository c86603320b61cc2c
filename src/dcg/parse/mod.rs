//! Parses a lattice with one of the three engines, and reads the results off the forest.

mod all;
mod best;
mod bindings;
mod bup;
mod chart;
mod cut;
mod entries;
mod forest;
mod places;
mod session;
mod topdown;
mod yapx;

pub use all::Parses;

use super::error::{Outcome, ParseError};
use super::grammar::{Action, Grammar, Origin};
use super::lattice::Lattice;
use super::prolog::Solver;
use super::term::Term;
use crate::flat::BitSet;
use rustc_hash::FxHashMap;
use session::{Frontier, Session};

const DEFAULT_WORK_LIMIT: u64 = 60_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Topdown,
    Bup,
    Yapx,
}

/// The devices that make parsing fast. Turning one off changes no result.
#[derive(Clone, Copy, Debug)]
pub struct Savings {
    pub link: bool,
    pub memo: bool,
    pub trie: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The start category with its arguments.
    pub term: Term,
    pub cost: u32,
    /// The lattice's edges that it reads, in order.
    pub edges: Vec<usize>,
}

/// How far a lattice is the beginning of a sentence, and what could come there.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub position: usize,
    pub words: Vec<String>,
    pub categories: Vec<String>,
}

/// What a parser keeps from one sentence to the next.
struct Memory {
    solver: Solver,
    /// By terminal: the categories that can begin with it.
    begun_by: FxHashMap<u32, BitSet>,
}

pub struct Parser<'g> {
    grammar: &'g Grammar,
    engine: Engine,
    savings: Savings,
    work_limit: u64,
    memory: Memory,
}

impl<'g> Parser<'g> {
    pub fn new(grammar: &'g Grammar, engine: Engine) -> Self {
        let memory = Memory { solver: Solver::default(), begun_by: FxHashMap::default() };
        let savings = Savings { link: true, memo: true, trie: true };
        Parser { grammar, engine, savings, work_limit: DEFAULT_WORK_LIMIT, memory }
    }

    /// Limits the steps that one sentence may take.
    pub fn with_work_limit(self, work_limit: u64) -> Self {
        Parser { work_limit, ..self }
    }

    pub fn with_savings(self, savings: Savings) -> Self {
        Parser { savings, ..self }
    }

    pub fn parse<'p>(&'p mut self, start: &str, lattice: &'p Lattice) -> Outcome<Parses<'p>> {
        let category = self.category(start)?;
        Parses::new(Session::new(self, lattice), category)
    }

    /// The `wanted` cheapest parses that differ in the start category's arguments, cheapest first.
    pub fn best(&mut self, start: &str, lattice: &Lattice, wanted: usize) -> Outcome<Vec<Reading>> {
        let category = self.category(start)?;
        let mut session = Session::new(self, lattice);
        let root = session.parse(category)?;
        best::cheapest(&mut session, root, category, wanted)
    }

    pub fn progress(&mut self, start: &str, lattice: &Lattice) -> Outcome<Progress> {
        let (grammar, category) = (self.grammar, self.category(start)?);
        let mut session = Session::new(self, lattice);
        // The first pass, which looks ahead, finds a position that is surely reached. Only from
        // there on need the second keep the steps that the next word rules out.
        let mut position = 0;
        for watches in [false, true] {
            session.frontier =
                Some(Frontier { position, watched_from: watches.then_some(position), steps: Vec::new() });
            let phrases = session.phrases_from_start(category, Engine::Yapx)?;
            phrases.iter().for_each(|found| session.note_reached(found.end));
            position = session.frontier.as_ref().map_or(0, |frontier| frontier.position);
        }
        let mut progress = Progress { position: position as usize, ..Progress::default() };
        for (action, symbol) in session.frontier.into_iter().flat_map(|frontier| frontier.steps) {
            if action == Action::Word {
                progress.words.push(grammar.pools.name(grammar.dictionary.word_of(symbol)).to_owned());
            } else if action == Action::Call && grammar.categories[symbol].origin == Origin::Written {
                progress.categories.push(grammar.name(symbol).to_owned());
            }
        }
        for names in [&mut progress.words, &mut progress.categories] {
            names.sort_unstable();
            names.dedup();
        }
        Ok(progress)
    }

    /// Of several categories of one name, the first that has rules.
    fn category(&self, name: &str) -> Outcome<u32> {
        let named = self.grammar.categories_named(name);
        let defined = named.iter().find(|&&category| !self.grammar.categories[category].rules.is_empty());
        defined.or(named.first()).copied().ok_or_else(|| ParseError::UnknownStart(name.to_owned()))
    }
}
