//! Finds what is suspect in a grammar: undefined and unreachable categories, left recursion, cycles.
//! It looks at categories alone, so arguments and goals may rule out a loop that it reports.

use super::compile::nullable;
use super::grammar::{Action, Grammar, Step};
use crate::flat::{BitSet, NONE, Rows, Table};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    Undefined,
    Unreachable,
    LeftRecursion,
    Cycle,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub problem: Problem,
    /// As `file:line:column`.
    pub location: String,
    /// The category, or the categories of a loop.
    pub subject: String,
}

/// The calls of one kind, as the steps that make them.
struct Calls<'g> {
    grammar: &'g Grammar,
    /// By calling category.
    steps: Rows<u32>,
}

impl Grammar {
    /// The number of rules and of categories, not counting the compiler's helpers.
    pub fn size(&self) -> (usize, usize) {
        let defined =
            || self.written().map(|it| self.categories[it].rules.len() as usize).filter(|&rules| rules > 0);
        (defined().sum(), defined().count())
    }

    /// Sorted by kind.
    pub fn check(&self, starts: &[&str]) -> Vec<Finding> {
        let nullable = nullable(self, |_| false);
        let is_silent = |step: &Step| match step.action {
            Action::Word | Action::AnyWord => false,
            Action::Call | Action::First => nullable.contains(step.symbol),
            Action::Goal | Action::Equal | Action::Nothing => true,
        };
        let all = Calls::new(self, |body| 0..body.len());
        let first_heard = |body: &[Step]| body.iter().position(|step| !is_silent(step));
        let leftmost = Calls::new(self, |body| 0..first_heard(body).map_or(body.len(), |heard| heard + 1));
        let sole = Calls::new(self, |body| match first_heard(body) {
            _ if body.iter().any(|step| step.slash != NONE) => 0..0,
            None => 0..body.len(),
            Some(heard) => heard..heard + usize::from(body[heard + 1..].iter().all(is_silent)),
        });

        let mut found = self.undefined(&all);
        let reached =
            all.relation(false).closure(starts.iter().flat_map(|name| self.categories_named(name)).copied());
        for category in self.written().filter(|&category| !reached.contains(category)) {
            let first_rule = self.categories[category].rules.into_iter().next();
            found.extend(first_rule.map(|rule| (Problem::Unreachable, rule, self.signature(category))));
        }
        for (problem, calls) in [(Problem::LeftRecursion, leftmost), (Problem::Cycle, sole)] {
            found.extend(calls.loops().into_iter().map(|(rule, subject)| (problem, rule, subject)));
        }
        found.sort_by_key(|&(problem, rule, _)| {
            (problem, self.rules[rule].source, self.rules[rule].offset_byte)
        });
        let locations = self.locations(found.iter().map(|&(_, rule, _)| rule));
        let finding = |((problem, _, subject), location)| Finding { problem, location, subject };
        found.into_iter().zip(locations).map(finding).collect()
    }

    fn undefined(&self, all: &Calls) -> Vec<(Problem, u32, String)> {
        let mut reported = BitSet::new(self.categories.size());
        let steps = (0..all.steps.size()).flat_map(|caller| all.steps.row(caller));
        let missing = steps
            .map(|&step| (all.callee(step), self.steps[step].rule))
            .filter(|&(callee, _)| self.categories[callee].rules.is_empty() && reported.insert(callee));
        missing.map(|(callee, rule)| (Problem::Undefined, rule, self.signature(callee))).collect()
    }

    /// The name, with the arity if another category has that name too.
    fn signature(&self, category: u32) -> String {
        let name = self.name(category);
        match self.categories_named(name) {
            [_] => name.to_owned(),
            _ => format!("{name}//{}", self.categories[category].arity),
        }
    }
}

impl<'g> Calls<'g> {
    fn new(grammar: &'g Grammar, chosen: impl Fn(&[Step]) -> std::ops::Range<usize>) -> Self {
        let mut pairs = Vec::new();
        for rule in
            grammar.rules.iter().filter(|rule| grammar.categories[rule.category].base == rule.category)
        {
            let steps = chosen(&grammar.steps[rule.body]).map(|index| rule.body.start + index as u32);
            pairs.extend(steps.filter(|&step| grammar.steps[step].calls()).map(|step| (rule.category, step)));
        }
        Calls { grammar, steps: Rows::group(grammar.categories.size(), &pairs) }
    }

    fn callee(&self, step: u32) -> u32 {
        self.grammar.categories[self.grammar.steps[step].symbol].base
    }

    fn relation(&self, is_reversed: bool) -> Rows<u32> {
        let callees = |caller| self.steps.row(caller).iter().map(move |&step| (caller, self.callee(step)));
        let pairs = (0..self.steps.size()).flat_map(callees);
        let pairs: Vec<_> =
            pairs.map(|(from, to)| if is_reversed { (to, from) } else { (from, to) }).collect();
        Rows::relation(self.steps.size(), &pairs)
    }

    /// For each category, one of those that it both leads to and is led to from (Kosaraju).
    fn components(&self) -> Table<u32> {
        let (size, forward, backward) = (self.steps.size(), self.relation(false), self.relation(true));
        let (mut visited, mut finished) = (BitSet::new(size), Vec::new());
        for start in 0..size {
            let mut path = Vec::from_iter(visited.insert(start).then(|| (start, forward.row(start).iter())));
            while let Some((category, rest)) = path.last_mut() {
                match rest.find(|&&next| visited.insert(next)) {
                    Some(&next) => path.push((next, forward.row(next).iter())),
                    None => {
                        finished.push(*category);
                        path.pop();
                    }
                }
            }
        }
        let mut components = Table::filled(NONE, size);
        for start in finished.into_iter().rev() {
            let mut pending = vec![start];
            while let Some(category) = pending.pop() {
                if components[category] == NONE {
                    components[category] = start;
                    pending.extend(backward.row(category));
                }
            }
        }
        components
    }

    /// Loops that between them name every category that is on one, each with its first rule.
    fn loops(&self) -> Vec<(u32, String)> {
        let components = self.components();
        let mut named = BitSet::new(self.steps.size());
        let mut loops = Vec::new();
        for category in self.grammar.written() {
            if !named.contains(category)
                && let Some(rules) = self.shortest_loop(category, &components)
            {
                rules.iter().for_each(|&rule| _ = named.insert(self.grammar.rules[rule].category));
                loops.push((rules[0], self.grammar.loop_names(&rules).1));
            }
        }
        loops
    }

    fn shortest_loop(&self, start: u32, components: &Table<u32>) -> Option<Vec<u32>> {
        let mut reached_by: FxHashMap<u32, u32> = FxHashMap::default();
        let mut pending = VecDeque::from([start]);
        while !reached_by.contains_key(&start) {
            for &step in self.steps.row(pending.pop_front()?) {
                let callee = self.callee(step);
                if components[callee] == components[start] && !reached_by.contains_key(&callee) {
                    reached_by.insert(callee, self.grammar.steps[step].rule);
                    pending.push_back(callee);
                }
            }
        }
        let caller = |&rule: &u32| Some(self.grammar.rules[rule].category).filter(|&caller| caller != start);
        let mut rules: Vec<u32> =
            std::iter::successors(Some(reached_by[&start]), |rule| Some(reached_by[&caller(rule)?]))
                .collect();
        rules.reverse();
        Some(rules)
    }
}
