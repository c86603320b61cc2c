//! Decides which arguments a chart must know.
//!
//! An argument that only builds the result, such as a tree, can never make a parse fail. Leaving it
//! out lets the chart pack phrases that differ only there, and it is filled in when a parse is read
//! off the forest. Whether an argument matters depends on the caller, so a category gets a copy for
//! each set of arguments that is asked of it.

use crate::dcg::grammar::{Action, Category, Grammar, Pattern, Rule, Step};
use crate::dcg::prolog::{EMPTY, Frozen, Heap, variable_bit};
use crate::flat::{Rows, Span};
use rustc_hash::FxHashMap;

/// A category that is asked for more sets than this tracks all its arguments for the rest.
const MOST_COPIES: usize = 8;

pub fn track_arguments(grammar: &mut Grammar, heap: &mut Heap) {
    let mut tracker = Tracker { grammar, heap, copies: FxHashMap::default() };
    let mut rule = 0;
    while rule < tracker.grammar.rules.size() {
        tracker.track(rule);
        rule += 1;
    }
    mark_directed(grammar);
}

struct Tracker<'a, 'h> {
    grammar: &'a mut Grammar,
    heap: &'a mut Heap<'h>,
    copies: FxHashMap<u32, Vec<u32>>,
}

impl Tracker<'_, '_> {
    fn track(&mut self, rule: u32) {
        let Rule { category, head, body, .. } = self.grammar.rules[rule];
        if head == EMPTY && self.grammar.steps[body].iter().all(|step| step.whole.terms == EMPTY) {
            return;
        }
        let tracked_head = self.heap.select(head, self.grammar.categories[category].tracked);
        self.grammar.rules[rule].tracked_head = tracked_head;

        let mut counts: FxHashMap<u32, u32> = FxHashMap::default();
        let tuples = self.grammar.steps[body].iter().map(|step| step.whole.terms).chain([tracked_head]);
        tuples
            .flat_map(|tuple| self.heap.frozen_variables(tuple))
            .for_each(|it| *counts.entry(it).or_default() += 1);
        // Backwards, since a `Result = f(X)` that is put off frees X in the calls before it.
        for index in body.into_iter().rev() {
            let Step { action, symbol, whole, .. } = self.grammar.steps[index];
            let constrained = self.constrained(whole.terms, &counts);
            self.grammar.steps[index].tracked.terms = match action {
                Action::Call | Action::First => {
                    let base = self.grammar.categories[symbol].base;
                    let copy = self.copy(base, constrained & all_of(self.grammar.categories[base].arity));
                    self.grammar.steps[index].symbol = copy;
                    self.heap.select(whole.terms, self.grammar.categories[copy].tracked)
                }
                Action::Equal if constrained != all_of(2) => {
                    self.heap
                        .frozen_variables(whole.terms)
                        .for_each(|it| *counts.entry(it).or_default() -= 1);
                    EMPTY
                }
                _ => whole.terms,
            };
        }
        self.mark_live(body, head, |step| &mut step.whole);
        self.mark_live(body, tracked_head, |step| &mut step.tracked);
    }

    /// The set of the terms that are anything but a variable which occurs once.
    fn constrained(&self, tuple: Frozen, counts: &FxHashMap<u32, u32>) -> u32 {
        let terms = (0..).zip(self.heap.frozen_terms(tuple));
        let constrained =
            terms.filter(|(_, term)| term.as_variable().is_none_or(|variable| counts[&variable] > 1));
        constrained.fold(0, |set, (place, _)| set | variable_bit(place))
    }

    fn mark_live(&mut self, body: Span, head: Frozen, pattern: fn(&mut Step) -> &mut Pattern) {
        let variables =
            |tuple| self.heap.frozen_variables(tuple).fold(0, |set, number| set | variable_bit(number));
        let steps = &mut self.grammar.steps.as_mut_slice()[body.range()];
        let (mut seen, mut later) = (variables(head), variables(head));
        for pattern in steps.iter_mut().map(pattern) {
            seen |= variables(pattern.terms);
            pattern.live = seen;
        }
        for pattern in steps.iter_mut().rev().map(pattern) {
            pattern.live &= later;
            later |= variables(pattern.terms);
        }
    }

    fn copy(&mut self, base: u32, mut tracked: u32) -> u32 {
        if tracked == 0 {
            return base;
        }
        let Grammar { categories, rules, steps, .. } = &mut *self.grammar;
        let copies = self.copies.entry(base).or_default();
        let find = |tracked| copies.iter().copied().find(|&copy| categories[copy].tracked == tracked);
        if find(tracked).is_none() && copies.len() >= MOST_COPIES {
            tracked = all_of(categories[base].arity);
        }
        if let Some(copy) = find(tracked) {
            return copy;
        }
        let (category, start) = (categories.size(), rules.size());
        for original in categories[base].rules {
            let rule = rules.size();
            let body: Vec<Step> =
                steps[rules[original].body].iter().map(|&step| Step { rule, ..step }).collect();
            rules.add(Rule { category, body: steps.add_all(body), ..rules[original] });
        }
        copies.push(category);
        categories.add(Category { rules: Span { start, end: rules.size() }, tracked, ..categories[base] })
    }
}

fn all_of(arity: u32) -> u32 {
    (0..arity).fold(0, |set, place| set | variable_bit(place))
}

/// A goal or a cut may act otherwise when its variables are bound, so the categories through which
/// a caller's arguments can reach one must be given them beforehand.
fn mark_directed(grammar: &mut Grammar) {
    let mut impure = Vec::new();
    let mut callers = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| grammar.categories[rule.category].tracked != 0) {
        for step in &grammar.steps[rule.body] {
            match step.action {
                Action::Goal | Action::First => impure.push(rule.category),
                Action::Call => callers.push((step.symbol, rule.category)),
                _ => {}
            }
        }
    }
    let directed = Rows::relation(grammar.categories.size(), &callers).closure(impure);
    for (index, category) in (0..).zip(grammar.categories.iter_mut()) {
        category.is_directed =
            directed.contains(index) || grammar.rules[category.rules].iter().any(|it| it.commits);
    }
}
