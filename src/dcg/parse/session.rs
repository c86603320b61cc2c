//! The state of parsing one sentence, and the steps that are the same in every engine.

use super::bindings::{self, Bindings};
use super::chart::Goal;
use super::cut::First;
use super::forest::{Forest, Token};
use super::places::{Found, Place, Word};
use super::{Engine, Memory, Parser, Savings, topdown};
use crate::dcg::error::{Outcome, ParseError};
use crate::dcg::grammar::{Action, Grammar, Pattern, Step};
use crate::dcg::lattice::Lattice;
use crate::dcg::prolog::{Cell, EMPTY, Frozen, Heap};
use crate::flat::{NONE, Span, Table};
use rustc_hash::FxHashMap;

const MOST_TERM_BYTES: usize = 1 << 27;
/// Charts within charts, as when a rule calls itself before its cut.
const MOST_NESTING: u32 = 1000;

/// The furthest position that any rule has reached, and the steps that wait there.
pub struct Frontier {
    pub position: u32,
    /// From this position on, steps are taken up even if the next word rules them out.
    pub watched_from: Option<u32>,
    pub steps: Vec<(Action, u32)>,
}

pub struct Session<'p> {
    pub grammar: &'p Grammar,
    pub lattice: &'p Lattice,
    pub engine: Engine,
    pub savings: Savings,
    pub(super) memory: &'p mut Memory,
    pub heap: Heap<'p>,
    pub forest: Forest,
    pub places: Table<Place>,
    /// The places where a gap waits, by position and gap.
    pub gapped: FxHashMap<(u32, u32), u32>,
    pub matched_words: Table<Word>,
    pub firsts: FxHashMap<Goal, First>,
    pub frontier: Option<Frontier>,
    /// The leaves of the solutions of each `{}` goal that has been run.
    solutions: FxHashMap<(Action, Frozen), Span>,
    work_left: u64,
    nesting: u32,
}

impl<'p> Session<'p> {
    pub fn new(parser: &'p mut Parser, lattice: &'p Lattice) -> Self {
        let Parser { grammar, engine, savings, work_limit, ref mut memory } = *parser;
        Session {
            grammar,
            lattice,
            engine,
            savings,
            memory,
            heap: Heap::over(&grammar.pools),
            forest: Forest::default(),
            places: (0..=lattice.length()).map(|position| Place::new(position, NONE)).collect(),
            gapped: FxHashMap::default(),
            matched_words: Table::new(),
            firsts: FxHashMap::default(),
            frontier: None,
            solutions: FxHashMap::default(),
            work_left: work_limit,
            nesting: 0,
        }
    }

    /// Returns the root of the forest.
    pub fn parse(&mut self, category: u32) -> Outcome<u32> {
        let mut phrases = self.phrases_from_start(category, self.engine)?;
        phrases.retain(|found| found.end == self.lattice.length());
        Ok(self.root_of(&phrases))
    }

    pub fn phrases_from_start(&mut self, category: u32, engine: Engine) -> Outcome<Vec<Found>> {
        self.engine = engine;
        self.firsts.clear();
        match engine {
            Engine::Topdown => topdown::solve(self, category),
            Engine::Bup | Engine::Yapx => self.solve(Goal { category, place: 0, arguments: EMPTY }),
        }
    }

    pub fn root_of(&mut self, phrases: &[Found]) -> u32 {
        let root = self.forest.add_node();
        phrases.iter().for_each(|found| self.forest.link(root, NONE, NONE, found.node));
        root
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Outcome<()> {
        let work = work + self.heap.take_work();
        self.work_left = self.work_left.checked_sub(work).ok_or(ParseError::TooMuchWork)?;
        if work > 1 { self.check_memory() } else { Ok(()) }
    }

    pub fn check_memory(&self) -> Outcome<()> {
        if self.heap.footprint() > MOST_TERM_BYTES { Err(ParseError::Overgrown) } else { Ok(()) }
    }

    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.nesting == MOST_NESTING {
            return Err(ParseError::TooMuchWork);
        }
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        result
    }

    pub fn freeze(&mut self, terms: &[Cell]) -> Outcome<Frozen> {
        let tuple = self.heap.tuple(terms);
        self.heap.freeze(tuple)
    }

    /// What a step that calls no category can read at a place, in order.
    pub fn read(
        &mut self,
        step: &Step,
        pattern: Pattern,
        bindings: Bindings,
        place: u32,
    ) -> Outcome<Vec<Found>> {
        let (action, goal) = match step.action {
            Action::Word | Action::AnyWord => return Ok(self.ahead(place)?.words_for(step).collect()),
            Action::Goal => (Action::Goal, bindings::fill(&mut self.heap, bindings, pattern.terms)?),
            action => (action, EMPTY),
        };
        let leaves = match self.solutions.get(&(action, goal)) {
            Some(&leaves) => leaves,
            None => {
                let leaves = self.run(action, goal)?;
                *self.solutions.entry((action, goal)).or_insert(leaves)
            }
        };
        let arguments =
            |node| self.forest.leaf(node).filter(|_| pattern.terms != EMPTY).map_or(EMPTY, |it| it.arguments);
        Ok(leaves.into_iter().map(|node| Found { end: place, arguments: arguments(node), node }).collect())
    }

    fn run(&mut self, action: Action, goal: Frozen) -> Outcome<Span> {
        let start = self.forest.size();
        if action == Action::Goal {
            let (solver, program) = (&mut self.memory.solver, &self.grammar.program);
            let solutions = self.heap.briefly(|heap| {
                let goal = heap.thaw(goal);
                solver.solutions(program, heap, goal)
            })?;
            self.spend(self.memory.solver.steps.into())?;
            for (rank, solution) in (0..).zip(solutions) {
                self.forest.add_leaf(Token::Solution(rank), solution.goal, solution.cost);
            }
        } else {
            let same = self.heap.variable();
            let arguments = if action == Action::Equal { self.freeze(&[same, same])? } else { EMPTY };
            self.forest.add_leaf(Token::Solution(0), arguments, 0);
        }
        Ok(Span { start, end: self.forest.size() })
    }

    /// Whether a chart should take up the step at a place.
    #[inline]
    pub fn allows(&mut self, step: &Step, place: u32) -> Outcome<bool> {
        Ok(self.is_watched(place) || self.is_viable(step, place)?)
    }

    pub fn is_watched(&self, place: u32) -> bool {
        let from = self.frontier.as_ref().and_then(|frontier| frontier.watched_from);
        from.is_some_and(|from| self.places[place].position >= from)
    }

    pub fn note_reached(&mut self, place: u32) {
        let position = self.places[place].position;
        if let Some(frontier) = self.frontier.as_mut().filter(|frontier| position > frontier.position) {
            frontier.position = position;
            frontier.steps.clear();
        }
    }

    #[inline]
    pub fn note_expected(&mut self, step: &Step, place: u32) {
        if self.frontier.is_some() && matches!(step.action, Action::Word | Action::AnyWord | Action::Call) {
            self.note_reached(place);
            let position = self.places[place].position;
            if let Some(frontier) = self.frontier.as_mut().filter(|frontier| frontier.position == position) {
                frontier.steps.push((step.action, step.symbol));
            }
        }
    }
}
