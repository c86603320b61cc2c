//! Counts the parses in a forest, and lists them.

use super::Session;
use super::forest::Token;
use crate::dcg::error::Outcome;
use crate::dcg::grammar::{Action, GapKind, Origin};
use crate::dcg::lattice::Label;
use crate::dcg::prolog::EMPTY;
use crate::dcg::term::Term;
use crate::dcg::tree::SyntaxTree;
use crate::flat::{NONE, Table};
use num_bigint::BigUint;
use std::cmp::Reverse;
use std::num::Saturating;

/// How a trace is shown.
const TRACE: &str = "t";

/// All the parses of one sentence.
pub struct Parses<'p> {
    session: Session<'p>,
    category: u32,
    root: u32,
    order: Vec<u32>,
    counts: Table<Saturating<u64>>,
}

/// One parse, from left to right.
enum Event {
    Begin { rule: u32 },
    Leaf { node: u32 },
    Take { step: u32 },
}

impl<'p> Parses<'p> {
    /// Listing more parses than this, they come in no particular order.
    pub const MOST_SORTED: u64 = 100_000;

    pub(super) fn new(mut session: Session<'p>, category: u32) -> Outcome<Self> {
        let root = session.parse(category)?;
        let order = session.forest.bottom_up(root, session.grammar)?;
        let counts = session.forest.counts(&order, Saturating(1));
        Ok(Parses { session, category, root, order, counts })
    }

    pub fn count(&self) -> BigUint {
        match self.counts[self.root].0 {
            u64::MAX => match self.session.forest.counts(&self.order, Saturating(1u128))[self.root].0 {
                u128::MAX => self.session.forest.counts(&self.order, BigUint::from(1u8))[self.root].clone(),
                count => count.into(),
            },
            count => count.into(),
        }
    }

    /// The numbers of the first `wanted` parses: those with the longest dictionary matches first,
    /// and then as Prolog would find them.
    pub fn first(&self, wanted: u64) -> Vec<u64> {
        let count = self.counts[self.root].0;
        if count > Self::MOST_SORTED {
            return (0..wanted.min(count)).collect();
        }
        let mut numbers: Vec<u64> = (0..count).collect();
        numbers.sort_by_cached_key(|&number| self.sort_key(number));
        numbers.truncate(wanted.min(count) as usize);
        numbers
    }

    /// Each idiom as its place and length, and then every choice that the parse makes.
    fn sort_key(&self, number: u64) -> (Vec<(u32, Reverse<usize>)>, Vec<u32>) {
        let grammar = self.session.grammar;
        let (mut idioms, mut choices, mut words) = (Vec::new(), Vec::new(), 0);
        for event in self.events(number) {
            match event {
                Event::Begin { rule } => {
                    let body = grammar.steps[grammar.rules[rule].body].iter();
                    let length = body.take_while(|step| step.action == Action::Word).count();
                    idioms.extend((length > 1).then_some((words, Reverse(length))));
                    choices.push(rule + 1 - grammar.categories[grammar.rules[rule].category].rules.start);
                }
                Event::Leaf { node } => match self.token(node) {
                    Token::Edge(_) => words += 1,
                    Token::Trace(_) => choices.push(0),
                    Token::Solution(rank) => choices.push(rank + 1),
                },
                Event::Take { .. } => {}
            }
        }
        idioms.push((u32::MAX, Reverse(0)));
        (idioms, choices)
    }

    fn token(&self, leaf: u32) -> Token {
        self.session.forest.leaf(leaf).expect("only leaves have no links").token
    }

    fn events(&self, number: u64) -> Vec<Event> {
        let count = |node: u32| if node == NONE { 1 } else { self.counts[node].0 };
        let mut events = Vec::new();
        // From right to left: a step, what it read, and then the steps before it. No steps before
        // it stand as `NONE`, with the rule in place of a number.
        let mut pending = vec![(self.root, number)];
        while let Some((node, mut number)) = pending.pop() {
            if node == NONE {
                events.push(Event::Begin { rule: number as u32 });
                continue;
            }
            let chosen = self.session.forest.links(node).find(|link| {
                let ways = count(link.before).saturating_mul(count(link.read));
                number.checked_sub(ways).map(|rest| number = rest).is_none()
            });
            let Some(link) = chosen else {
                events.push(Event::Leaf { node });
                continue;
            };
            if let Some(step) = self.session.grammar.steps.get(link.step as usize) {
                events.push(Event::Take { step: link.step });
                let before = if link.before == NONE { step.rule.into() } else { number / count(link.read) };
                pending.push((link.before, before));
            }
            pending.push((link.read, number % count(link.read)));
        }
        events.reverse();
        events
    }

    pub fn tree(&self, number: u64) -> SyntaxTree {
        let grammar = self.session.grammar;
        // The trees so far, and where the children of each open rule start among them.
        let (mut trees, mut starts) = (Vec::new(), Vec::new());
        for event in self.events(number) {
            match event {
                Event::Begin { .. } => starts.push(trees.len()),
                Event::Leaf { node } => trees.extend(self.leaf_tree(self.token(node))),
                Event::Take { step } if grammar.steps[step].is_last => {
                    let category = grammar.rules[grammar.steps[step].rule].category;
                    let start = starts.pop().expect("a rule ends after it begins");
                    if grammar.categories[category].origin == Origin::Written {
                        let children = trees.split_off(start);
                        trees.push(SyntaxTree::Phrase(grammar.name(category).to_owned(), children));
                    }
                }
                Event::Take { .. } => {}
            }
        }
        trees.pop().expect("a parse is one phrase")
    }

    fn leaf_tree(&self, token: Token) -> Option<SyntaxTree> {
        let grammar = self.session.grammar;
        let trace = || SyntaxTree::Word(TRACE.to_owned());
        Some(match token {
            Token::Edge(edge) => SyntaxTree::Word(match &self.session.lattice.edges[edge as usize].label {
                Label::Word(word) => word.clone(),
                Label::Category(term) => term.to_string(),
            }),
            Token::Trace(gap) if grammar.gaps[gap].kind == GapKind::Word => trace(),
            Token::Trace(gap) => {
                SyntaxTree::Phrase(grammar.name(grammar.gaps[gap].symbol).to_owned(), vec![trace()])
            }
            Token::Solution(_) => return None,
        })
    }

    /// The start category with its arguments or, if it has none, the tree as a term.
    pub fn term(&mut self, number: u64) -> Outcome<Term> {
        let category = self.session.grammar.categories[self.category];
        if category.arity == 0 {
            return Ok(self.tree(number).to_term());
        }
        let mut values = Vec::new();
        for event in self.events(number) {
            let value = match event {
                Event::Begin { .. } => EMPTY,
                Event::Leaf { node } => self.session.forest.leaf(node).map_or(EMPTY, |leaf| leaf.arguments),
                Event::Take { step } => {
                    let (read, before) = values.pop().zip(values.pop()).expect("a step follows what it read");
                    self.session.value(step, before, read)?.expect("what a chart leaves out cannot fail")
                }
            };
            self.session.check_memory()?;
            values.push(value);
        }
        Ok(self.session.heap.export(category.name, values[0]))
    }
}
