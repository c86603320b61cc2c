//! Runs a goal as Prolog does: depth first, with backtracking and cut.

use super::builtins;
use super::frozen::Frozen;
use super::heap::{Atom, Cell, Heap, Mark, atoms};
use super::program::Program;
use crate::dcg::error::{Outcome, ParseError};
use crate::flat::{NONE, Span, Table};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MOST_STEPS: u32 = 2_000_000;
const MOST_BYTES: usize = 1 << 28;
/// `findall` within `findall`.
const MOST_NESTING: u32 = 100;

/// One way in which a goal holds.
#[derive(Clone, Copy)]
pub struct Solution {
    /// The goal as it then stands, in a tuple of one.
    pub goal: Frozen,
    /// The sum of its calls of `cost/1`.
    pub cost: u32,
}

/// For each argument of a predicate that is a constant in all its clauses, the clauses by that.
/// It keeps a word list that is written as facts from being searched from end to end.
struct Index {
    all: Rc<[Frozen]>,
    by_argument: Vec<Option<FxHashMap<u64, Rc<[Frozen]>>>>,
}

/// Serves one program, whose indexes it keeps.
#[derive(Default)]
pub struct Solver {
    indexes: FxHashMap<(Atom, u32), Index>,
    /// Taken by the last goal.
    pub steps: u32,
    nesting: u32,
}

impl Solver {
    /// Every solution of the goal that is alone in `goal`, in order. It leaves nothing bound.
    pub fn solutions(&mut self, program: &Program, heap: &mut Heap, goal: Span) -> Outcome<Vec<Solution>> {
        (self.steps, self.nesting) = (0, 0);
        let term = heap.argument(goal, 0);
        self.find_all(program, heap, goal, term).map_err(|error| match error {
            ParseError::TooMuchWork => ParseError::Goal(format!(
                "the goal {} runs away: it passed the limit of {MOST_STEPS} steps, or on memory",
                heap.show(term)
            )),
            other => other,
        })
    }

    fn find_all(
        &mut self,
        program: &Program,
        heap: &mut Heap,
        template: Span,
        goal: Cell,
    ) -> Outcome<Vec<Solution>> {
        self.nesting += 1;
        if self.nesting > MOST_NESTING {
            return Err(ParseError::TooMuchWork);
        }
        let solutions = heap.briefly(|heap| {
            let (frames, choices) = Default::default();
            Search { solver: self, program, heap, frames, choices, next: NONE, cost: 0 }.run(template, goal)
        });
        self.nesting -= 1;
        solutions
    }

    fn candidates(
        &mut self,
        program: &Program,
        heap: &mut Heap,
        name: Atom,
        arguments: Span,
    ) -> Outcome<Rc<[Frozen]>> {
        let arity = arguments.len();
        let Some(clauses) = program.clauses_of(name, arity) else {
            let name = heap.show(Cell::Atom(name));
            return Err(ParseError::Goal(format!("a goal calls {name}/{arity}, which has no clauses")));
        };
        let clauses = &program.clauses[clauses];
        let index = self.indexes.entry((name, arity)).or_insert_with(|| Index::new(heap, clauses, arity));
        let narrowed = (0..arity).zip(&index.by_argument).filter_map(|(position, by_key)| {
            let key = key(heap.argument(arguments, position))?;
            Some(by_key.as_ref()?.get(&key).cloned().unwrap_or_default())
        });
        Ok(narrowed.min_by_key(|clauses| clauses.len()).unwrap_or_else(|| index.all.clone()))
    }
}

/// Equal constants have equal keys.
fn key(term: Cell) -> Option<u64> {
    match term {
        Cell::Atom(atom) | Cell::Text(atom) => Some(atom.into()),
        Cell::Integer(integer) => Some(integer as u64),
        Cell::Float(float) => Some(float.abs().to_bits()),
        _ => None,
    }
}

impl Index {
    fn new(heap: &mut Heap, clauses: &[Frozen], arity: u32) -> Index {
        let by_argument = (0..arity).map(|position| {
            let mut by_key: FxHashMap<u64, Vec<Frozen>> = FxHashMap::default();
            for &clause in clauses {
                let argument = heap.briefly(|heap| {
                    let clause = heap.thaw(clause);
                    heap.argument(clause, position)
                });
                by_key.entry(key(argument)?).or_default().push(clause);
            }
            Some(by_key.into_iter().map(|(key, clauses)| (key, clauses.into())).collect())
        });
        Index { by_argument: by_argument.collect(), all: clauses.into() }
    }
}

/// A goal still to prove, in a list linked by `next`.
#[derive(Clone, Copy)]
struct Frame {
    goal: Cell,
    /// How many choices a cut in the goal leaves.
    barrier: usize,
    next: u32,
}

/// A state to go back to on failure.
struct Choice {
    mark: Mark,
    frames: usize,
    next: u32,
    cost: u32,
    /// If it was made in a call: the arguments, the clauses, and which of them to try.
    clauses: Option<(Span, Rc<[Frozen]>, usize)>,
}

struct Search<'a, 'h> {
    solver: &'a mut Solver,
    program: &'a Program,
    heap: &'a mut Heap<'h>,
    frames: Table<Frame>,
    choices: Vec<Choice>,
    next: u32,
    cost: u32,
}

impl Search<'_, '_> {
    fn run(&mut self, template: Span, goal: Cell) -> Outcome<Vec<Solution>> {
        let mut solutions = Vec::new();
        self.push(goal, 0);
        loop {
            let mut holds = self.next != NONE && self.step()?;
            if holds && self.next == NONE {
                solutions.push(Solution { goal: self.heap.freeze(template)?, cost: self.cost });
                holds = false;
            }
            while !holds {
                let Some(choice) = self.choices.pop() else { return Ok(solutions) };
                holds = self.resume(choice)?;
            }
        }
    }

    fn count_step(&mut self) -> Outcome<()> {
        self.solver.steps += 1 + self.heap.take_work() as u32 / 4;
        let within_limits = self.solver.steps <= MOST_STEPS && self.heap.footprint() <= MOST_BYTES;
        if within_limits { Ok(()) } else { Err(ParseError::TooMuchWork) }
    }

    fn push(&mut self, goal: Cell, barrier: usize) {
        self.next = self.frames.add(Frame { goal, barrier, next: self.next });
    }

    fn push_choice(&mut self, clauses: Option<(Span, Rc<[Frozen]>, usize)>) {
        let (mark, frames) = (self.heap.mark(), self.frames.len());
        self.choices.push(Choice { mark, frames, next: self.next, cost: self.cost, clauses });
    }

    /// Leaves `goal` to be tried in place of what comes next.
    fn push_alternative(&mut self, goal: Cell, barrier: usize) {
        let next = self.next;
        self.push(goal, barrier);
        self.push_choice(None);
        self.next = next;
    }

    fn resume(&mut self, choice: Choice) -> Outcome<bool> {
        self.heap.undo(choice.mark);
        self.frames.truncate(choice.frames);
        (self.next, self.cost) = (choice.next, choice.cost);
        choice
            .clauses
            .map_or(Ok(true), |(arguments, clauses, index)| self.try_clause(arguments, clauses, index))
    }

    fn try_clause(&mut self, arguments: Span, clauses: Rc<[Frozen]>, index: usize) -> Outcome<bool> {
        self.count_step()?;
        let Some(&clause) = clauses.get(index) else { return Ok(false) };
        let barrier = self.choices.len();
        if index + 1 < clauses.len() {
            self.push_choice(Some((arguments, clauses, index + 1)));
        }
        let clause = self.heap.thaw(clause);
        self.push(self.heap.argument(clause, arguments.len()), barrier);
        self.heap.unify_tuples(arguments, Span { end: clause.end - 1, ..clause })
    }

    fn if_then_else(&mut self, [condition, then, otherwise]: [Cell; 3], barrier: usize) {
        let before = self.choices.len();
        self.push_alternative(otherwise, barrier);
        self.push(then, barrier);
        self.push(Cell::Atom(atoms::CUT), before);
        self.push(condition, before + 1);
    }

    /// Takes the next goal, and returns whether it holds so far.
    fn step(&mut self) -> Outcome<bool> {
        self.count_step()?;
        let Frame { goal, barrier, next } = self.frames[self.next];
        self.next = next;
        let (name, arguments) = self.callable(goal)?;
        let argument = |index| self.heap.argument(arguments, index);
        let (yes, no) = (Cell::Atom(atoms::TRUE), Cell::Atom(atoms::FAIL));
        match (name, arguments.len()) {
            (atoms::TRUE, 0) => {}
            (atoms::CUT, 0) => self.choices.truncate(barrier),
            (atoms::COMMA, 2) => {
                let (first, second) = (argument(0), argument(1));
                self.push(second, barrier);
                self.push(first, barrier);
            }
            (atoms::SEMICOLON | atoms::BAR, 2) => {
                let (first, second) = (argument(0), argument(1));
                if let Some([condition, then]) = self.heap.matching(first, atoms::IF_THEN) {
                    self.if_then_else([condition, then, second], barrier);
                } else {
                    self.push_alternative(second, barrier);
                    self.push(first, barrier);
                }
            }
            (atoms::IF_THEN, 2) => self.if_then_else([argument(0), argument(1), no], barrier),
            (atoms::NOT, 1) => self.if_then_else([argument(0), no, yes], barrier),
            (atoms::CALL, 1..) => self.call(arguments)?,
            _ => return self.predicate(goal, name, arguments),
        }
        Ok(true)
    }

    fn callable(&mut self, goal: Cell) -> Outcome<(Atom, Span)> {
        let functor = self.heap.functor(goal);
        functor
            .ok_or_else(|| ParseError::Goal(format!("{} cannot be called as a goal", self.heap.show(goal))))
    }

    fn call(&mut self, arguments: Span) -> Outcome<()> {
        let (name, own) = self.callable(self.heap.argument(arguments, 0))?;
        let all = [self.heap.terms(own), &self.heap.terms(arguments)[1..]].concat();
        let goal = self.heap.compound(name, &all);
        self.push(goal, self.choices.len());
        Ok(())
    }

    fn predicate(&mut self, goal: Cell, name: Atom, arguments: Span) -> Outcome<bool> {
        if self.program.clauses_of(name, arguments.len()).is_none() {
            if let Some([amount]) = self.heap.matching(goal, atoms::COST) {
                self.cost = self.cost.saturating_add(builtins::cost(self.heap, goal, amount)?);
                return Ok(true);
            }
            if arguments.len() == 3 && self.heap.name(name) == "findall" {
                return self.find_all(arguments);
            }
            if let Some(holds) = builtins::run(self.heap, goal, name, arguments)? {
                return Ok(holds);
            }
        }
        let clauses = self.solver.candidates(self.program, self.heap, name, arguments)?;
        self.try_clause(arguments, clauses, 0)
    }

    fn find_all(&mut self, arguments: Span) -> Outcome<bool> {
        let template = Span { end: arguments.start + 1, ..arguments };
        let goal = self.heap.argument(arguments, 1);
        let mut found = Vec::new();
        for solution in self.solver.find_all(self.program, self.heap, template, goal)? {
            self.count_step()?;
            let copy = self.heap.thaw(solution.goal);
            found.push(self.heap.argument(copy, 0));
        }
        let list = self.heap.list(&found, Cell::Atom(atoms::NIL));
        self.heap.unify(list, self.heap.argument(arguments, 2))
    }
}
