//! The sentence as the engines see it. A place is a position together with the gap of a slash that
//! is to be filled next, so a trace is a step from one place to another, just as a word is.

use super::Session;
use super::forest::Token;
use crate::dcg::dictionary::Form;
use crate::dcg::error::Outcome;
use crate::dcg::grammar::{Action, GapKind, Step};
use crate::dcg::lattice::Label;
use crate::dcg::prolog::{Cell, EMPTY, Frozen, number_in};
use crate::dcg::term::Term;
use crate::flat::{BitSet, NONE};
use std::rc::Rc;

/// Stands for the terminal of `[Variable]`, in the word and in its step.
const ANY_WORD: u32 = NONE;

pub struct Place {
    pub position: u32,
    /// `NONE` if no gap is waiting.
    pub gap: u32,
    ahead: Option<Rc<Ahead>>,
    pub(super) matches: Option<Rc<[super::entries::Match]>>,
}

impl Place {
    pub fn new(position: u32, gap: u32) -> Place {
        Place { position, gap, ahead: None, matches: None }
    }
}

/// Something that a step can read.
#[derive(Clone, Copy)]
pub struct Found {
    pub end: u32,
    pub arguments: Frozen,
    pub node: u32,
}

#[derive(Clone, Copy)]
pub struct Word {
    pub terminal: u32,
    pub found: Found,
    pub is_inflected: bool,
    /// Some rule holds it just as it is spelled.
    pub is_listed: bool,
}

/// What starts at a place.
#[derive(Default)]
pub struct Ahead {
    pub words: Vec<Word>,
    /// The lattice's ready-made phrases and the traces, each with its category.
    pub phrases: Vec<(u32, Found)>,
    /// The categories that can begin here.
    pub viable: BitSet,
}

impl Ahead {
    pub fn words_for(&self, step: &Step) -> impl Iterator<Item = Found> {
        let takes_form = step.whole.terms != EMPTY;
        let words = self.words.iter().filter(|word| word.terminal == step.symbol);
        words.map(move |word| Found {
            arguments: if takes_form { word.found.arguments } else { EMPTY },
            ..word.found
        })
    }
}

/// Where a call starts, and whether it opens a scope or a domain there.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub place: u32,
    pub is_slashed: bool,
}

impl Session<'_> {
    /// The places where no gap waits are numbered as their positions.
    fn place(&mut self, position: u32, gap: u32) -> u32 {
        if gap == NONE {
            return position;
        }
        *self.gapped.entry((position, gap)).or_insert_with(|| self.places.add(Place::new(position, gap)))
    }

    pub(super) fn is_in_domain(&self, place: u32) -> bool {
        self.grammar.gaps.get(self.places[place].gap as usize).is_some_and(|gap| gap.kind == GapKind::Domain)
    }

    pub(super) fn entrance(&mut self, step: &Step, place: u32) -> Entrance {
        let Place { position, gap, .. } = self.places[place];
        let is_scope = || self.grammar.gaps[gap].symbol == self.grammar.categories[step.symbol].base;
        let slash =
            if step.slash == NONE && self.is_in_domain(place) && is_scope() { gap + 1 } else { step.slash };
        Entrance {
            place: if slash == NONE { place } else { self.place(position, slash) },
            is_slashed: slash != NONE,
        }
    }

    /// Where the caller at `place` goes on after a scope or domain that ends at `end`. An inner
    /// slash must be used up, and it hides the outer one, so no trace escapes.
    pub(super) fn exit(&mut self, place: u32, end: u32) -> Option<u32> {
        let (Place { position, gap, .. }, inner) = (&self.places[place], &self.places[end]);
        let is_used_up = inner.gap == NONE || self.is_in_domain(end);
        let may_move = *gap == NONE || self.grammar.gaps[*gap].floats || inner.position == *position;
        let (position, gap) = (inner.position, *gap);
        (is_used_up && may_move).then(|| self.place(position, gap))
    }

    /// Whether what comes next allows the step at all.
    #[inline]
    pub(super) fn is_viable(&mut self, step: &Step, place: u32) -> Outcome<bool> {
        if self.places[place].ahead.is_none() {
            self.ahead(place)?;
        }
        Ok(self.places[place].ahead.as_ref().is_none_or(|ahead| match step.action {
            Action::Word | Action::AnyWord => ahead.words.iter().any(|word| word.terminal == step.symbol),
            Action::Call | Action::First => step.slash != NONE || ahead.viable.contains(step.symbol),
            Action::Goal | Action::Equal | Action::Nothing => true,
        }))
    }

    pub(super) fn ahead(&mut self, place: u32) -> Outcome<Rc<Ahead>> {
        if let Some(ahead) = &self.places[place].ahead {
            return Ok(ahead.clone());
        }
        let Place { position, gap, .. } = self.places[place];
        let waiting = self.grammar.gaps.get(gap as usize);
        let mut ahead = Ahead::default();
        if waiting.is_none_or(|waiting| waiting.floats) {
            for &edge in &self.lattice.leaving[position as usize] {
                self.add_edge(edge, gap, &mut ahead)?;
            }
        }
        let mut scope = None;
        if let Some(waiting) = waiting {
            let end = self.place(position, if waiting.is_last { NONE } else { gap + 1 });
            let (token, arguments) = (Token::Trace(gap), waiting.arguments);
            match waiting.kind {
                GapKind::Word => {
                    self.add_word(self.grammar.pools.name(waiting.symbol), token, end, 0, &mut ahead)?
                }
                GapKind::Category => {
                    let node = self.forest.add_leaf(token, arguments, 0);
                    ahead.phrases.push((waiting.symbol, Found { end, arguments, node }));
                }
                GapKind::Domain => scope = Some(waiting.symbol),
            }
        }
        ahead.viable = self.viable(&ahead, scope);
        Ok(self.places[place].ahead.insert(Rc::new(ahead)).clone())
    }

    fn add_edge(&mut self, index: u32, gap: u32, ahead: &mut Ahead) -> Outcome<()> {
        let edge = &self.lattice.edges[index as usize];
        let (end, token) = (self.place(edge.end, gap), Token::Edge(index));
        let (name, arguments) = match &edge.label {
            Label::Word(word) => return self.add_word(word, token, end, edge.cost, ahead),
            Label::Category(Term::Atom(name)) => (name, &[][..]),
            Label::Category(Term::Compound(name, arguments)) => (name, &arguments[..]),
            Label::Category(_) => return Ok(()),
        };
        let fits = |category: &&u32| self.grammar.categories[**category].arity as usize == arguments.len();
        if let Some(&category) = self.grammar.categories_named(name).iter().find(fits) {
            let variables = &mut Vec::new();
            let arguments: Vec<Cell> =
                arguments.iter().map(|term| self.heap.import(term, variables)).collect();
            let arguments = self.freeze(&arguments)?;
            let node = self.forest.add_leaf(token, arguments, edge.cost);
            ahead.phrases.push((category, Found { end, arguments, node }));
        }
        Ok(())
    }

    fn add_word(&mut self, text: &str, token: Token, end: u32, cost: u32, ahead: &mut Ahead) -> Outcome<()> {
        let terminals = self.grammar.terminals_of(text);
        let is_listed = terminals.iter().any(|&(_, form)| form == Form::Base);
        let itself = number_in(text).unwrap_or_else(|| Cell::Atom(self.heap.atom(text)));
        for (terminal, form) in terminals.into_iter().chain([(ANY_WORD, Form::Base)]) {
            let argument =
                if terminal == ANY_WORD { itself } else { Cell::Atom(self.heap.atom(form.name())) };
            let arguments = self.freeze(&[argument])?;
            let found = Found { end, arguments, node: self.forest.add_leaf(token, arguments, cost) };
            ahead.words.push(Word { terminal, found, is_inflected: form != Form::Base, is_listed });
        }
        Ok(())
    }

    fn viable(&mut self, ahead: &Ahead, scope: Option<u32>) -> BitSet {
        let relations = &self.grammar.relations;
        if !self.savings.link {
            return BitSet::full(self.grammar.categories.size());
        }
        let ready = ahead.phrases.iter().map(|&(category, _)| category).chain(scope);
        let mut viable = relations.begins.closure(ready.flat_map(|it| relations.copies.row(it)).copied());
        viable.insert_all(&relations.always_viable);
        for word in ahead.words.iter().filter(|word| word.terminal != ANY_WORD) {
            let closure =
                || relations.begins.closure(relations.word_begins.row(word.terminal).iter().copied());
            viable.insert_all(self.memory.begun_by.entry(word.terminal).or_insert_with(closure));
        }
        viable
    }

    /// The ready-made phrases of `category` at a place, with the arguments that it tracks.
    pub(super) fn ready_made(&mut self, category: u32, ahead: &Ahead) -> Vec<Found> {
        let category = &self.grammar.categories[category];
        let own = ahead.phrases.iter().filter(|&&(base, _)| base == category.base);
        own.map(|&(_, found)| Found {
            arguments: self.heap.select(found.arguments, category.tracked),
            ..found
        })
        .collect()
    }
}
