//! Depth first from the top, as Prolog runs a DCG: no chart, and every argument is passed down.

use super::Session;
use super::bindings::{self, Bindings};
use super::entries::matches_of;
use super::places::Found;
use crate::dcg::error::{Outcome, ParseError};
use crate::dcg::grammar::Action;
use crate::dcg::prolog::{EMPTY, Frozen};
use crate::flat::{NONE, Span, Table};

/// Calls within calls that read no word, though their arguments differ.
const MOST_IDLE_CALLS: usize = 2000;

/// A rule that is partly matched.
#[derive(Clone, Copy)]
struct Item {
    frame: u32,
    step: u32,
    place: u32,
    bindings: Bindings,
    node: u32,
}

/// A call in progress.
#[derive(Clone, Copy)]
struct Frame {
    category: u32,
    place: u32,
    arguments: Frozen,
    is_slashed: bool,
    /// `None` for the start category.
    caller: Option<Item>,
    /// How many alternatives there were before the call, and so how many a cut leaves.
    barrier: usize,
}

enum Alternative {
    /// The frame's rules from this one on.
    Rules(u32, u32),
    Step(Item),
    Advance(Item, Found),
    Return(u32, Found),
}

struct Search<'s, 'p> {
    session: &'s mut Session<'p>,
    frames: Table<Frame>,
    /// The last is tried next. Each has the number of frames that it needs.
    alternatives: Vec<(Alternative, usize)>,
    phrases: Vec<Found>,
}

pub fn solve(session: &mut Session, category: u32) -> Outcome<Vec<Found>> {
    let mut search = Search { session, frames: Table::new(), alternatives: Vec::new(), phrases: Vec::new() };
    search.open(Frame {
        category,
        place: 0,
        arguments: EMPTY,
        is_slashed: false,
        caller: None,
        barrier: 0,
    })?;
    while let Some((alternative, frames)) = search.alternatives.pop() {
        search.session.spend(1)?;
        search.frames.truncate(frames);
        match alternative {
            Alternative::Rules(frame, rule) => search.try_rule(frame, rule)?,
            Alternative::Step(item) => search.take_step(item)?,
            Alternative::Advance(item, found) => search.advance(item, found)?,
            Alternative::Return(frame, found) => search.return_from(frame, found),
        }
    }
    Ok(search.phrases)
}

impl Search<'_, '_> {
    fn push(&mut self, alternative: Alternative) {
        self.alternatives.push((alternative, self.frames.len()));
    }

    fn open(&mut self, call: Frame) -> Outcome<()> {
        let frame = self.frames.add(call);
        self.push(Alternative::Rules(frame, self.session.grammar.categories[call.category].rules.start));
        for &(category, found) in &self.session.ahead(call.place)?.phrases {
            if category == call.category {
                self.push(Alternative::Return(frame, found));
            }
        }
        Ok(())
    }

    fn try_rule(&mut self, frame: u32, index: u32) -> Outcome<()> {
        let grammar = self.session.grammar;
        let Frame { category, place, arguments, .. } = self.frames[frame];
        if index == grammar.categories[category].rules.end {
            return Ok(());
        }
        self.push(Alternative::Rules(frame, index + 1));
        let rule = &grammar.rules[index];
        let Some(bindings) = bindings::enter(&mut self.session.heap, rule.head, arguments)? else {
            return Ok(());
        };
        let item = Item { frame, step: rule.body.start, place, bindings, node: NONE };
        if grammar.first_step(index).action != Action::Word {
            self.push(Alternative::Step(item));
            return Ok(());
        }
        for found in matches_of(&self.session.matches(place)?, Span { start: index, end: index + 1 }) {
            let read = self.session.read_up_to_last(found, item.step, bindings, |step| step.whole)?;
            if let Some((step, bindings, node)) = read {
                self.push(Alternative::Advance(Item { step, bindings, node, ..item }, found.last));
            }
        }
        Ok(())
    }

    fn take_step(&mut self, item: Item) -> Outcome<()> {
        let grammar = self.session.grammar;
        let step = &grammar.steps[item.step];
        if !step.calls() {
            for found in self.session.read(step, step.whole, item.bindings, item.place)?.into_iter().rev() {
                self.push(Alternative::Advance(item, found));
            }
            return Ok(());
        }
        let entrance = self.session.entrance(step, item.place);
        let call = Frame {
            category: grammar.categories[step.symbol].base,
            place: entrance.place,
            arguments: bindings::fill(&mut self.session.heap, item.bindings, step.whole.terms)?,
            is_slashed: entrance.is_slashed,
            caller: Some(item),
            barrier: self.alternatives.len(),
        };
        self.refuse_left_recursion(&call)?;
        self.open(call)
    }

    fn refuse_left_recursion(&mut self, call: &Frame) -> Outcome<()> {
        let Session { grammar, places, .. } = &*self.session;
        let callers = std::iter::successors(call.caller, |item| self.frames[item.frame].caller);
        let idle = callers
            .take_while(|it| places[self.frames[it.frame].place].position == places[call.place].position);
        let mut rules = Vec::new();
        let mut nearest = None;
        for item in idle {
            let frame = &self.frames[item.frame];
            rules.push(grammar.steps[item.step].rule);
            if frame.category == call.category {
                let length = *nearest.get_or_insert(rules.len());
                if (frame.place, frame.arguments) == (call.place, call.arguments)
                    || rules.len() > MOST_IDLE_CALLS
                {
                    rules.truncate(length);
                    rules.reverse();
                    return Err(ParseError::LeftRecursion(grammar.describe_loop(&rules)));
                }
            }
        }
        self.session.spend(rules.len() as u64 / 8)
    }

    fn advance(&mut self, item: Item, found: Found) -> Outcome<()> {
        let Session { grammar, heap, forest, .. } = &mut *self.session;
        let step = &grammar.steps[item.step];
        let Some(bindings) = bindings::unify(heap, item.bindings, step.whole, found.arguments)? else {
            return Ok(());
        };
        if step.action == Action::First {
            self.alternatives.truncate(self.frames[item.frame].barrier);
        }
        let node = forest.join(item.step, item.node, found.node);
        let next = if step.is_last {
            let arguments = bindings::conclude(heap, bindings, grammar.rules[step.rule].head)?;
            Alternative::Return(item.frame, Found { end: found.end, arguments, node })
        } else {
            Alternative::Step(Item { step: item.step + 1, place: found.end, bindings, node, ..item })
        };
        self.push(next);
        Ok(())
    }

    fn return_from(&mut self, frame: u32, found: Found) {
        let Frame { caller, is_slashed, .. } = self.frames[frame];
        let Some(caller) = caller else { return self.phrases.push(found) };
        let end = if is_slashed { self.session.exit(caller.place, found.end) } else { Some(found.end) };
        if let Some(end) = end {
            self.push(Alternative::Advance(caller, Found { end, ..found }));
        }
    }
}
