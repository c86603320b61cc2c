//! Earley's algorithm over the lattice. The chart is the packed forest: each stretch of the
//! sentence has one constituent a sort, however many trees it has.

use super::compile::{Arc, Beginnings, Operators, SortId, StateId, Symbol};
use super::lattice::Lattice;
use crate::sentence::TooComplex;
use rustc_hash::{FxHashMap, FxHashSet};

/// Steps after which a sentence is refused. An everyday one takes a few thousand.
const MAX_STEPS: usize = 400_000;

/// An operator form, matched from `origin` up to the item's own node.
pub struct Item {
    pub state: StateId,
    origin: usize,
    /// Each way to get here. Empty at the start of a form.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub previous_item: usize,
    pub hole: Option<u32>,
    pub child: Child,
}

#[derive(Clone, Copy)]
pub enum Child {
    Edge(usize),
    Constituent(usize),
}

#[derive(Default)]
struct Column {
    items: Vec<usize>,
    item_ids: FxHashMap<(StateId, usize), usize>,
    constituent_ids: FxHashMap<(SortId, usize), usize>,
    /// The items that want an operand of each sort next.
    waiting: FxHashMap<SortId, Vec<usize>>,
}

pub struct Chart<'a> {
    pub operators: &'a Operators,
    pub lattice: &'a Lattice,
    pub items: Vec<Item>,
    /// For each constituent, the finished items that make it.
    pub constituents: Vec<Vec<usize>>,
    columns: Vec<Column>,
    start: SortId,
    /// For each node, what can begin there. Items that want anything else are left out.
    lookahead: Vec<Beginnings>,
    /// Whether to keep such items. They tell what was expected instead.
    keeps_dead_ends: bool,
    steps_taken: usize,
}

impl<'a> Chart<'a> {
    pub fn parse(
        operators: &'a Operators,
        lattice: &'a Lattice,
        start: SortId,
        keeps_dead_ends: bool,
    ) -> Result<Self, TooComplex> {
        let columns = lattice.nodes.iter().map(|_| Column::default()).collect();
        let (items, constituents) = (Vec::new(), Vec::new());
        let words_at = |node| lattice.edges[lattice.edges_from(node)].iter().map(|edge| edge.symbol);
        let lookahead = (0..lattice.nodes.len()).map(|node| operators.beginnings(words_at(node))).collect();
        let mut chart = Chart {
            lookahead,
            operators,
            lattice,
            items,
            constituents,
            columns,
            start,
            keeps_dead_ends,
            steps_taken: 0,
        };
        chart.item(0, operators.sorts[start as usize].start, 0);
        for node in 0..lattice.nodes.len() {
            let mut next = 0;
            while let Some(&item) = chart.columns[node].items.get(next) {
                chart.complete(node, item);
                chart.predict(node, item);
                chart.scan(node, item);
                next += 1;
                if chart.steps_taken > MAX_STEPS {
                    return Err(TooComplex);
                }
            }
        }
        Ok(chart)
    }

    /// The constituent that is the whole sentence.
    pub fn root(&self) -> Option<usize> {
        self.columns[self.lattice.end()].constituent_ids.get(&(self.start, 0)).copied()
    }

    pub fn reaches(&self, node: usize) -> bool {
        !self.columns[node].items.is_empty()
    }

    /// What the items at `node` want next, and what the sorts among that begin with.
    pub fn symbols_expected_at(&self, node: usize) -> Vec<Symbol> {
        let mut states: Vec<StateId> =
            self.columns[node].items.iter().map(|&item| self.items[item].state).collect();
        let (mut expected, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
        while let Some(&state) = states.get(next) {
            for arc in self.operators.arcs_from(state).iter().filter(|arc| seen.insert(arc.symbol)) {
                expected.push(arc.symbol);
                if let Symbol::Sort(sort) = arc.symbol {
                    states.push(self.operators.sorts[sort as usize].start);
                }
            }
            next += 1;
        }
        expected
    }

    fn complete(&mut self, node: usize, item: usize) {
        let (operators, origin) = (self.operators, self.items[item].origin);
        let Some(rule) = operators.rule_completed_by(self.items[item].state) else { return };
        let fresh = self.constituents.len();
        let constituent = *self.columns[node].constituent_ids.entry((rule.sort, origin)).or_insert(fresh);
        if constituent != fresh {
            self.constituents[constituent].push(item);
            return;
        }
        self.constituents.push(vec![item]);
        for waiter in self.columns[origin].waiting.get(&rule.sort).cloned().unwrap_or_default() {
            for arc in operators.arcs_on(self.items[waiter].state, Symbol::Sort(rule.sort)) {
                self.advance(waiter, arc, Child::Constituent(constituent), node);
            }
        }
    }

    fn predict(&mut self, node: usize, item: usize) {
        let operators = self.operators;
        let mut previous = None;
        for arc in operators.arcs_from(self.items[item].state).iter().rev() {
            let Symbol::Sort(sort) = arc.symbol else { break };
            if previous.replace(sort) != Some(sort) && self.lookahead[node].include(arc.symbol) {
                let waiting = self.columns[node].waiting.entry(sort).or_default();
                waiting.push(item);
                if waiting.len() == 1 {
                    self.item(node, operators.sorts[sort as usize].start, node);
                }
            }
        }
    }

    fn scan(&mut self, node: usize, item: usize) {
        let (operators, lattice) = (self.operators, self.lattice);
        let arcs = operators.arcs_from(self.items[item].state).iter();
        for arc in arcs.take_while(|arc| !matches!(arc.symbol, Symbol::Sort(_))) {
            if self.lookahead[node].include(arc.symbol) {
                for index in
                    lattice.edges_from(node).filter(|&index| lattice.edges[index].symbol == arc.symbol)
                {
                    self.advance(item, arc, Child::Edge(index), lattice.edges[index].to);
                }
            }
        }
    }

    fn advance(&mut self, previous_item: usize, arc: &Arc, child: Child, node: usize) {
        self.steps_taken += 1;
        if self.keeps_dead_ends || self.can_go_on(arc.to, node) {
            let item = self.item(node, arc.to, self.items[previous_item].origin);
            self.items[item].steps.push(Step { previous_item, hole: arc.hole, child });
        }
    }

    fn can_go_on(&self, state: StateId, node: usize) -> bool {
        self.operators.rule_completed_by(state).is_some()
            || self.operators.arcs_from(state).iter().any(|arc| self.lookahead[node].include(arc.symbol))
    }

    fn item(&mut self, node: usize, state: StateId, origin: usize) -> usize {
        let Column { items, item_ids, .. } = &mut self.columns[node];
        *item_ids.entry((state, origin)).or_insert_with(|| {
            self.steps_taken += 1;
            items.push(self.items.len());
            self.items.push(Item { state, origin, steps: Vec::new() });
            self.items.len() - 1
        })
    }
}
