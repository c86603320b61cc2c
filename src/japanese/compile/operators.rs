//! Compiles operator forms into one small automaton a sort, with no empty moves.

use super::forms::{Element, Form, Item};
use super::lexicon::{Entry, TokenId};
use super::{FormSpec, Grammar};
use crate::flat::{BitSet, NONE, Record, Rows, Table, take};
use crate::sentence::Class;
use crate::tree::Tree;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub type SortId = u32;
pub type StateId = u32;

/// Sorts come last, so that they end each state's sorted arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Literal(Class),
    Sort(SortId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arc {
    from: StateId,
    pub symbol: Symbol,
    /// The hole of the tree that this operand fills, as an index into `Operators::hole_names`.
    pub hole: Option<u32>,
    pub to: StateId,
}

impl Symbol {
    /// One number for each symbol. The three kinds take turns, so that each can grow.
    fn number(self) -> u32 {
        match self {
            Symbol::Token(token) => 3 * token,
            Symbol::Literal(class) => 3 * class as u32 + 1,
            Symbol::Sort(sort) => 3 * sort + 2,
        }
    }

    fn numbered(number: u32) -> Symbol {
        match number % 3 {
            0 => Symbol::Token(number / 3),
            1 => Symbol::Literal(Class::ALL[number as usize / 3]),
            _ => Symbol::Sort(number / 3),
        }
    }
}

impl Record for Arc {
    const BYTES: usize = 16;

    fn write(self, out: &mut Vec<u8>) {
        [self.from, self.symbol.number(), self.hole.unwrap_or(NONE), self.to]
            .iter()
            .for_each(|field| field.write(out));
    }

    fn read(mut bytes: &[u8]) -> Arc {
        let [from, symbol, hole, to] = std::array::from_fn(|_| take(&mut bytes));
        Arc { from, symbol: Symbol::numbered(symbol), hole: (hole != NONE).then_some(hole), to }
    }
}

/// The symbols that can begin at one place in a sentence.
pub struct Beginnings(BitSet);

impl Beginnings {
    pub fn include(&self, symbol: Symbol) -> bool {
        self.0.contains(symbol.number())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Rule {
    pub sort: SortId,
    /// Kept as written, since a sentence uses few of them and reading all would slow start-up.
    pub tree: String,
    pub cost: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Sort {
    pub name: String,
    pub start: StateId,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Operators {
    pub sorts: Vec<Sort>,
    pub hole_names: Vec<String>,
    rules: Vec<Rule>,
    /// For each state, the rule that it completes, or `NONE`.
    accepts: Table<u32>,
    arcs: Table<Arc>,
    /// Where each state's arcs start in `arcs`, then the end.
    first_arc: Table<u32>,
    /// By a symbol's number, those of the sorts that have a form which begins with it.
    begun_sorts: Rows<u32>,
}

impl Operators {
    pub fn sort_named(&self, name: &str) -> Option<SortId> {
        self.sorts.iter().position(|sort| sort.name == name).map(|index| index as SortId)
    }

    pub fn arcs_from(&self, state: StateId) -> &[Arc] {
        &self.arcs.as_slice()[self.first_arc[state] as usize..self.first_arc[state + 1] as usize]
    }

    pub fn arcs_on(&self, state: StateId, symbol: Symbol) -> impl Iterator<Item = &Arc> {
        let arcs = self.arcs_from(state);
        arcs[arcs.partition_point(|arc| arc.symbol < symbol)..]
            .iter()
            .take_while(move |arc| arc.symbol == symbol)
    }

    /// `words`, and every sort that can begin with one of them.
    pub fn beginnings(&self, words: impl Iterator<Item = Symbol>) -> Beginnings {
        let known = words.map(Symbol::number).filter(|&number| number < self.begun_sorts.size());
        Beginnings(self.begun_sorts.closure(known))
    }

    pub fn rule_completed_by(&self, state: StateId) -> Option<&Rule> {
        self.rule_number(state).map(|rule| &self.rules[rule])
    }

    /// Of the rule that `state` completes. Rules are numbered as their forms were added.
    pub fn rule_number(&self, state: StateId) -> Option<usize> {
        Some(self.accepts[state]).filter(|&rule| rule != NONE).map(|rule| rule as usize)
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub(super) fn declare_sort(&mut self, name: &str) -> Result<(), String> {
        if !is_sort_name(name) || class_named(name).is_some() {
            return Err(format!("`{name}` cannot name a sort: use lower-case ASCII, and no literal's name"));
        }
        if self.sort_named(name).is_none() {
            let start = self.new_state(None);
            self.sorts.push(Sort { name: name.to_owned(), start });
        }
        Ok(())
    }

    fn new_state(&mut self, accepts: Option<u32>) -> StateId {
        self.accepts.add(accepts.unwrap_or(NONE))
    }
}

fn is_sort_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
}

fn class_named(name: &str) -> Option<Class> {
    Class::ALL.into_iter().find(|class| class.name() == name)
}

/// What may follow a place in a form: these moves, or the form's end.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Next {
    moves: Vec<(Symbol, Option<u32>, StateId)>,
    may_end: bool,
}

impl Next {
    fn or(mut self, other: Next) -> Next {
        self.moves.extend(other.moves);
        self.moves.sort_unstable();
        self.moves.dedup();
        self.may_end |= other.may_end;
        self
    }
}

pub struct Builder<'a> {
    grammar: &'a mut Grammar,
    entries: &'a mut Vec<Entry>,
    /// The states of the form being added.
    states: FxHashMap<Next, StateId>,
    tree: Tree,
}

impl<'a> Builder<'a> {
    pub fn new(grammar: &'a mut Grammar, entries: &'a mut Vec<Entry>) -> Self {
        Builder { grammar, entries, states: FxHashMap::default(), tree: Tree::nullary("") }
    }

    pub(super) fn add(&mut self, spec: FormSpec) -> Result<(), String> {
        let form = Form::read(spec.form)?;
        if let Some(declared) = spec.kind.filter(|declared| *declared != form.kind().name()) {
            return Err(format!("declared {declared}, but the form is {}", form.kind().name()));
        }
        self.tree = Tree::from_term(spec.tree)?;
        self.states.clear();
        let operators = &mut self.grammar.operators;
        let sort = operators.sort_named(spec.sort).ok_or("an undeclared sort")?;
        operators.rules.push(Rule { sort, tree: spec.tree.to_owned(), cost: form.cost });
        let first = self.before(&form.element, Next { moves: Vec::new(), may_end: true })?;
        if first.may_end {
            return Err("the form can be empty".to_owned());
        }
        self.add_arcs(self.grammar.operators.sorts[sort as usize].start, &first);
        Ok(())
    }

    pub fn finish(self) {
        let operators = &mut self.grammar.operators;
        operators.arcs.sort();
        let first = |state| operators.arcs.partition_point(|arc| arc.from < state) as u32;
        operators.first_arc = (0..=operators.accepts.len() as StateId).map(first).collect();
        let mut begun = Vec::new();
        for (id, sort) in (0..).zip(&operators.sorts) {
            let arcs = operators.arcs_from(sort.start).iter();
            begun.extend(arcs.map(|arc| (arc.symbol.number(), Symbol::Sort(id).number())));
        }
        let symbols = self.grammar.lexicon.tokens.len().max(operators.sorts.len()).max(Class::ALL.len());
        operators.begun_sorts = Rows::relation(3 * symbols as u32, &begun);
    }

    /// What may come first in `element`, when `next` follows it.
    fn before(&mut self, element: &Element, next: Next) -> Result<Next, String> {
        match element {
            Element::Item(item) => {
                let step = (self.symbol(&item.symbol)?, self.hole(item)?, self.state(next));
                Ok(Next { moves: vec![step], may_end: false })
            }
            Element::Sequence(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.before(part, next))
            }
            Element::Optional(inner) => Ok(self.before(inner, next.clone())?.or(next)),
            Element::Either(choices) => choices
                .iter()
                .try_fold(Next::default(), |all, choice| Ok(all.or(self.before(choice, next.clone())?))),
            Element::AnyOrder(parts) => self.before_any_order(parts, next),
        }
    }

    /// Works up through the subsets of `parts` that are still to come.
    fn before_any_order(&mut self, parts: &[Element], next: Next) -> Result<Next, String> {
        let mut by_subset: Vec<Next> = Vec::new();
        for subset in 0..1usize << parts.len() {
            let members = parts.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1);
            let may_skip = members.clone().all(|(_, part)| matches!(part, Element::Optional(_)));
            let mut first = if may_skip { next.clone() } else { Next::default() };
            for (index, part) in members {
                let present = if let Element::Optional(inner) = part { inner } else { part };
                first = first.or(self.before(present, by_subset[subset & !(1 << index)].clone())?);
            }
            by_subset.push(first);
        }
        Ok(by_subset.pop().unwrap_or(next))
    }

    fn state(&mut self, next: Next) -> StateId {
        if let Some(&state) = self.states.get(&next) {
            return state;
        }
        let operators = &mut self.grammar.operators;
        let state = operators.new_state(next.may_end.then(|| operators.rules.len() as u32 - 1));
        self.add_arcs(state, &next);
        self.states.insert(next, state);
        state
    }

    fn add_arcs(&mut self, from: StateId, next: &Next) {
        let arcs = next.moves.iter().map(|&(symbol, hole, to)| Arc { from, symbol, hole, to });
        self.grammar.operators.arcs.extend(arcs);
    }

    fn symbol(&mut self, name: &str) -> Result<Symbol, String> {
        if is_sort_name(name) {
            let sort = || self.grammar.operators.sort_named(name).map(Symbol::Sort);
            return class_named(name)
                .map(Symbol::Literal)
                .or_else(sort)
                .or_else(|| self.grammar.lexicon.token_named(name).map(Symbol::Token))
                .ok_or(format!("no sort is named `{name}`"));
        }
        let lexicon = &mut self.grammar.lexicon;
        if let Some(token) = lexicon.token_named(name) {
            return Ok(Symbol::Token(token));
        }
        // Kana and signs are their own reading, so they need no lexicon line.
        if name.is_empty() || name.starts_with('-') || name.chars().any(|c| ('一'..='鿿').contains(&c)) {
            return Err(format!("no lexicon line defines the token `{name}`"));
        }
        let token = lexicon.intern(name);
        lexicon.add_word(token, name, false, self.entries)?;
        Ok(Symbol::Token(token))
    }

    fn hole(&mut self, item: &Item) -> Result<Option<u32>, String> {
        let Some(name) = &item.name else { return Ok(None) };
        if !self.tree.any(&|part| matches!(part, Tree::Hole(hole) if hole == name)) {
            return Err(format!("the tree drops the operand `{name}`"));
        }
        let names = &mut self.grammar.operators.hole_names;
        let index = names.iter().position(|known| known == name).unwrap_or_else(|| {
            names.push(name.clone());
            names.len() - 1
        });
        Ok(Some(index as u32))
    }
}
