//! The chart that `bup` and `yapx` share. It goes through the sentence a word at a time, and
//! remembers each goal with what was found for it, be that nothing. The two engines differ in how
//! a rule gets started.

use super::bindings::{self, Bindings};
use super::entries::matches_of;
use super::places::Found;
use super::{Engine, Session};
use crate::dcg::error::Outcome;
use crate::dcg::grammar::{Action, Step};
use crate::dcg::prolog::{EMPTY, Frozen};
use crate::flat::{BitSet, NONE, Table};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// A left-recursive rule may call itself with ever larger arguments. After they have grown this
/// often they are no longer passed down, but checked against what is found.
const MOST_GROWTH: u32 = 8;

/// A category that is looked for at a place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal {
    pub category: u32,
    pub place: u32,
    /// `EMPTY` unless the category is directed.
    pub arguments: Frozen,
}

/// A rule that is partly matched.
#[derive(Clone, Copy)]
pub struct Item {
    /// What the rule is working for, as an index of `Chart::records`.
    pub record: u32,
    /// The step to take next.
    pub step: u32,
    pub place: u32,
    pub bindings: Bindings,
    /// The steps taken, or `NONE`.
    pub node: u32,
}

/// What is known of a goal. Its two lists are linked through `Chart::waiting` and `Chart::answers`.
struct Record {
    goal: Goal,
    waiting: u32,
    answers: u32,
    is_started: bool,
    growth: u32,
}

#[derive(Clone, Copy)]
struct Waiting {
    item: Item,
    is_slashed: bool,
    next: u32,
}

enum Task {
    Item(Item),
    Phrase(u32, Found),
}

pub struct Chart<'s, 'p> {
    pub(super) session: &'s mut Session<'p>,
    records: Table<Record>,
    record_of: FxHashMap<Goal, u32>,
    waiting: Table<Waiting>,
    answers: Table<(Found, u32)>,
    /// The nodes of items and phrases by record, next step (`NONE` in a phrase), end and terms.
    nodes: FxHashMap<(u32, u32, u32, Frozen), u32>,
    /// The tasks of the current position and those after it.
    agenda: VecDeque<Vec<Task>>,
    position: u32,
    /// For `bup`, by place: the categories that the link relation allows there.
    pub(super) linked: FxHashMap<u32, BitSet>,
    /// Whether anything found at the current position covers no word.
    pub(super) has_empty_phrase: bool,
}

impl Session<'_> {
    /// Every phrase that meets the goal, found with a chart of its own.
    pub(super) fn solve(&mut self, goal: Goal) -> Outcome<Vec<Found>> {
        self.nested(|session| {
            let position = session.places[goal.place].position;
            let (records, record_of, waiting, answers, nodes, agenda, linked) = Default::default();
            let has_empty_phrase = false;
            Chart {
                session,
                records,
                record_of,
                waiting,
                answers,
                nodes,
                agenda,
                position,
                linked,
                has_empty_phrase,
            }
            .run(goal)
        })
    }
}

impl Chart<'_, '_> {
    fn run(&mut self, goal: Goal) -> Outcome<Vec<Found>> {
        let record = self.record(goal);
        self.start(record)?;
        while let Some(tasks) = self.agenda.front_mut() {
            match tasks.pop() {
                Some(Task::Item(item)) => self.take_step(item)?,
                Some(Task::Phrase(record, found)) => self.complete(record, found)?,
                None => {
                    self.agenda.pop_front();
                    self.position += 1;
                    self.has_empty_phrase = false;
                }
            }
        }
        Ok(self.answers_of(record))
    }

    pub(super) fn record(&mut self, goal: Goal) -> u32 {
        let blank = Record { goal, waiting: NONE, answers: NONE, is_started: false, growth: 0 };
        *self.record_of.entry(goal).or_insert_with(|| self.records.add(blank))
    }

    pub(super) fn answers_to(&self, goal: Goal) -> Vec<Found> {
        self.record_of.get(&goal).map(|&record| self.answers_of(record)).unwrap_or_default()
    }

    fn answers_of(&self, record: u32) -> Vec<Found> {
        let at = |index: u32| self.answers.get(index as usize);
        let answers = std::iter::successors(at(self.records[record].answers), |&&(_, next)| at(next));
        answers.map(|&(found, _)| found).collect()
    }

    fn schedule(&mut self, place: u32, task: Task) {
        let delay = (self.session.places[place].position - self.position) as usize;
        if self.agenda.len() <= delay {
            self.agenda.resize_with(delay + 1, Vec::new);
        }
        self.agenda[delay].push(task);
    }

    fn is_built_bottom_up(&self, Goal { category, place, .. }: Goal) -> bool {
        self.session.engine == Engine::Bup
            && !self.session.grammar.categories[category].is_directed
            && !self.session.is_in_domain(place)
    }

    fn start(&mut self, record: u32) -> Outcome<()> {
        let Record { goal, ref mut is_started, .. } = self.records[record];
        match std::mem::replace(is_started, true) {
            true => Ok(()),
            false if self.is_built_bottom_up(goal) => self.open_links(goal),
            false => self.predict(goal),
        }
    }

    /// Starts a rule of the goal's category from the top.
    pub(super) fn begin(&mut self, goal: Goal, rule: u32) -> Outcome<()> {
        let grammar = self.session.grammar;
        self.session.spend(1)?;
        if self.session.allows(grammar.first_step(rule), goal.place)?
            && let Some(item) = self.first_item(goal, rule)?
        {
            self.schedule(goal.place, Task::Item(item));
        }
        Ok(())
    }

    pub(super) fn first_item(&mut self, goal: Goal, rule: u32) -> Outcome<Option<Item>> {
        let rule = &self.session.grammar.rules[rule];
        let bindings = bindings::enter(&mut self.session.heap, rule.tracked_head, goal.arguments)?;
        let (step, place) = (rule.body.start, goal.place);
        Ok(bindings.map(|bindings| Item { record: self.record(goal), step, place, bindings, node: NONE }))
    }

    /// Takes the goal's ready-made phrases, and its dictionary entries among the first `rules` rules.
    pub(super) fn look_up(&mut self, goal: Goal, rules: u32) -> Outcome<()> {
        let grammar = self.session.grammar;
        let ahead = self.session.ahead(goal.place)?;
        for found in self.session.ready_made(goal.category, &ahead) {
            let record = self.record(goal);
            self.schedule(found.end, Task::Phrase(record, found));
        }
        let category = &grammar.categories[goal.category];
        let mut written = grammar.categories[category.base].rules;
        written.end = written.start + rules;
        for found in matches_of(&self.session.matches(goal.place)?, written) {
            let rule = category.rules.start + (found.entry.rule - written.start);
            if let Some(item) = self.first_item(goal, rule)?
                && let Some((step, bindings, node)) =
                    self.session.read_up_to_last(found, item.step, item.bindings, |step| step.tracked)?
            {
                let arguments =
                    if grammar.steps[step].tracked.terms == EMPTY { EMPTY } else { found.last.arguments };
                self.advance(Item { step, bindings, node, ..item }, Found { arguments, ..found.last })?;
            }
        }
        Ok(())
    }

    fn take_step(&mut self, item: Item) -> Outcome<()> {
        let step = &self.session.grammar.steps[item.step];
        self.session.note_expected(step, item.place);
        let found = match step.action {
            Action::Call => return self.call(item, step),
            Action::First => self.first_solution(item)?.into_iter().collect(),
            _ => self.session.read(step, step.tracked, item.bindings, item.place)?,
        };
        found.into_iter().try_for_each(|found| self.advance(item, found))
    }

    pub(super) fn first_solution(&mut self, item: Item) -> Outcome<Option<Found>> {
        let step = &self.session.grammar.steps[item.step];
        let goal = self.goal_of(item, step, item.place)?;
        self.session.first_solution(goal, step.rule)
    }

    fn goal_of(&mut self, item: Item, step: &Step, place: u32) -> Outcome<Goal> {
        let is_directed = self.session.grammar.categories[step.symbol].is_directed;
        let terms = if is_directed { step.tracked.terms } else { EMPTY };
        Ok(Goal {
            category: step.symbol,
            place,
            arguments: bindings::fill(&mut self.session.heap, item.bindings, terms)?,
        })
    }

    fn call(&mut self, item: Item, step: &Step) -> Outcome<()> {
        let entrance = self.session.entrance(step, item.place);
        let mut goal = self.goal_of(item, step, entrance.place)?;
        let mut waiting = Waiting { item, is_slashed: entrance.is_slashed, next: NONE };
        let caller = &self.records[item.record];
        let is_leftmost = self.session.places[caller.goal.place].position == self.position;
        if !is_leftmost && !self.session.savings.memo {
            return self.session.solve(goal)?.into_iter().try_for_each(|found| self.resume(waiting, found));
        }
        let size = |goal: Goal| self.session.heap.frozen_size(goal.arguments);
        let growth = if is_leftmost { caller.growth + u32::from(size(goal) > size(caller.goal)) } else { 0 };
        if growth > MOST_GROWTH {
            goal.arguments = EMPTY;
        }
        let record = self.record(goal);
        let known = &mut self.records[record];
        known.growth = known.growth.max(growth);
        waiting.next = known.waiting;
        known.waiting = self.waiting.add(waiting);
        self.answers_of(record).into_iter().try_for_each(|found| self.resume(waiting, found))?;
        self.start(record)
    }

    fn complete(&mut self, record: u32, found: Found) -> Outcome<()> {
        let Record { goal, waiting: mut next, ref mut answers, .. } = self.records[record];
        *answers = self.answers.add((found, *answers));
        self.has_empty_phrase |= self.session.places[goal.place].position == self.position;
        while let Some(&waiting) = self.waiting.get(next as usize) {
            self.resume(waiting, found)?;
            next = waiting.next;
        }
        if self.is_built_bottom_up(goal) { self.climb(goal, found) } else { Ok(()) }
    }

    fn resume(&mut self, Waiting { item, is_slashed, .. }: Waiting, found: Found) -> Outcome<()> {
        let end = if is_slashed { self.session.exit(item.place, found.end) } else { Some(found.end) };
        end.map_or(Ok(()), |end| self.advance(item, Found { end, ..found }))
    }

    /// Whether the rule could go on at `place` after taking `step`.
    #[inline]
    pub(super) fn may_follow(&mut self, step: u32, place: u32) -> Outcome<bool> {
        let steps = &self.session.grammar.steps;
        self.session.spend(1)?;
        Ok(steps[step].is_last || self.session.allows(&steps[step + 1], place)?)
    }

    /// Takes the item's step over `found`.
    pub(super) fn advance(&mut self, item: Item, found: Found) -> Outcome<()> {
        if !self.may_follow(item.step, found.end)? {
            return Ok(());
        }
        let Session { grammar, heap, forest, .. } = &mut *self.session;
        let step = &grammar.steps[item.step];
        let Some(bindings) = bindings::unify(heap, item.bindings, step.tracked, found.arguments)? else {
            return Ok(());
        };
        let (next, terms) = match step.is_last {
            true => (NONE, bindings::conclude(heap, bindings, grammar.rules[step.rule].tracked_head)?),
            false => (item.step + 1, bindings),
        };
        match self.nodes.entry((item.record, next, found.end, terms)) {
            Entry::Occupied(known) => forest.link(*known.get(), item.step, item.node, found.node),
            Entry::Vacant(unknown) => {
                let node = *unknown.insert(forest.join(item.step, item.node, found.node));
                let task = match step.is_last {
                    true => Task::Phrase(item.record, Found { end: found.end, arguments: terms, node }),
                    false => Task::Item(Item { step: next, place: found.end, bindings, node, ..item }),
                };
                self.schedule(found.end, task);
            }
        }
        Ok(())
    }
}
