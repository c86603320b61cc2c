//! Works out the link relation and the other tables that prune a parse.

use crate::dcg::grammar::{Action, Grammar, Relations, Step};
use crate::flat::{BitSet, NONE, Rows, Table};

pub fn relate(grammar: &Grammar) -> Relations {
    let size = grammar.categories.size();
    // A scope may be nothing but traces, or begin with one and so with any word.
    let nullable = nullable(grammar, |step| step.slash != NONE);
    let [mut phrases, mut predicted, mut cornered, mut corners, mut begins, mut word_begins] =
        Default::default();
    let add = |pairs: &mut Vec<(u32, u32)>, row, item| pairs.push((row, item));
    let mut open = Vec::new();
    for (index, rule) in (0..).zip(grammar.rules.iter()) {
        if grammar.first_step(index).action != Action::Word {
            add(&mut phrases, rule.category, index);
            match grammar.left_corner(index) {
                Some(corner) => {
                    add(&mut cornered, corner, index);
                    add(&mut corners, rule.category, corner);
                }
                None => add(&mut predicted, rule.category, index),
            }
        }
        for step in &grammar.steps[rule.body] {
            match step.action {
                Action::Word => add(&mut word_begins, step.symbol, rule.category),
                Action::AnyWord => open.push(rule.category),
                Action::Call if step.slash != NONE => {
                    open.push(rule.category);
                    break;
                }
                Action::Call | Action::First => add(&mut begins, step.symbol, rule.category),
                Action::Goal | Action::Equal | Action::Nothing => continue,
            }
            if !(step.calls() && nullable.contains(step.symbol)) {
                break;
            }
        }
    }
    let begins = Rows::relation(size, &begins);
    let mut always_viable = begins.closure(open);
    always_viable.insert_all(&nullable);
    let copies: Vec<(u32, u32)> = grammar.categories.iter().map(|category| category.base).zip(0..).collect();
    Relations {
        phrases: Rows::group(size, &phrases),
        predicted: Rows::group(size, &predicted),
        cornered: Rows::group(size, &cornered),
        corners: Rows::relation(size, &corners),
        begins,
        word_begins: Rows::relation(grammar.dictionary.terminal_count(), &word_begins),
        always_viable,
        copies: Rows::group(size, &copies),
    }
}

/// The categories that may cover no words, if goals hold and so do the calls that are `excused`.
pub fn nullable(grammar: &Grammar, excused: impl Fn(&Step) -> bool) -> BitSet {
    let mut missing = Table::filled(0, grammar.rules.size());
    let (mut uses, mut pending) = (Vec::new(), Vec::new());
    for (index, rule) in (0..).zip(grammar.rules.iter()) {
        let body = &grammar.steps[rule.body];
        if body.iter().any(|step| matches!(step.action, Action::Word | Action::AnyWord)) {
            continue;
        }
        for step in body.iter().filter(|step| step.calls() && !excused(step)) {
            uses.push((step.symbol, index));
            missing[index] += 1;
        }
        if missing[index] == 0 {
            pending.push(rule.category);
        }
    }
    let mut nullable = BitSet::new(grammar.categories.size());
    let uses = Rows::group(grammar.categories.size(), &uses);
    while let Some(category) = pending.pop() {
        if nullable.insert(category) {
            for &rule in uses.row(category) {
                missing[rule] -= 1;
                pending.extend((missing[rule] == 0).then_some(grammar.rules[rule].category));
            }
        }
    }
    nullable
}
