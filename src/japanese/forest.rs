//! Reads the cheapest trees out of a packed forest, and counts its derivations.

use super::chart::{Chart, Child};
use crate::sentence::TooComplex;
use crate::tree::Tree;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Bounds the recursion, in items.
const MAX_DEPTH: usize = 1200;
/// Bounds the work, in lattice edges copied for each tree that was asked for.
const MAX_WORK_PER_TREE: usize = 100_000;

pub struct Derivation {
    pub tree: Tree,
    pub cost: u32,
    /// Indices of the lattice edges that it takes, in order.
    pub edges: Vec<usize>,
}

/// The first operands and words of a form.
#[derive(Default)]
struct Partial {
    cost: u32,
    children: Vec<(Option<u32>, Rc<Derivation>)>,
}

type Ranked<T> = Rc<Vec<T>>;

/// The `limit` cheapest distinct trees of the whole sentence, cheapest first.
pub fn cheapest(chart: &Chart, limit: usize) -> Result<Ranked<Rc<Derivation>>, TooComplex> {
    let Some(root) = chart.root() else { return Ok(Rc::default()) };
    let work_left = MAX_WORK_PER_TREE.saturating_mul(limit.max(8));
    Ranker { chart, limit, work_left, constituents: FxHashMap::default(), items: FxHashMap::default() }
        .constituent(root, 0)
}

struct Ranker<'a> {
    chart: &'a Chart<'a>,
    limit: usize,
    work_left: usize,
    constituents: FxHashMap<usize, Ranked<Rc<Derivation>>>,
    items: FxHashMap<usize, Ranked<Partial>>,
}

impl Ranker<'_> {
    fn constituent(&mut self, id: usize, depth: usize) -> Result<Ranked<Rc<Derivation>>, TooComplex> {
        if let Some(known) = self.constituents.get(&id) {
            return Ok(known.clone());
        }
        // A cycle of sorts finds this empty entry, and ends.
        self.constituents.insert(id, Rc::default());
        let chart = self.chart;
        let mut all = Vec::new();
        for &item in &chart.constituents[id] {
            let Some(rule) = chart.operators.rule_completed_by(chart.items[item].state) else { continue };
            let Ok(pattern) = Tree::from_term(&rule.tree) else { continue };
            for partial in self.item(item, depth + 1)?.iter() {
                let edges: Vec<usize> =
                    partial.children.iter().flat_map(|(_, child)| &child.edges).copied().collect();
                self.work_left = self.work_left.checked_sub(edges.len()).ok_or(TooComplex)?;
                let tree = pattern.fill(&|name| self.operand(partial, name));
                all.extend(tree.map(|tree| Derivation { tree, cost: partial.cost + rule.cost, edges }));
            }
        }
        all.sort_by_key(|derivation| derivation.cost);
        let mut distinct: Vec<Rc<Derivation>> = Vec::new();
        for derivation in all {
            if distinct.len() < self.limit && distinct.iter().all(|kept| kept.tree != derivation.tree) {
                distinct.push(Rc::new(derivation));
            }
        }
        let ranked = Rc::new(distinct);
        self.constituents.insert(id, ranked.clone());
        Ok(ranked)
    }

    fn operand(&self, partial: &Partial, name: &str) -> Option<Tree> {
        let names = &self.chart.operators.hole_names;
        let fills = |hole: &Option<u32>| hole.is_some_and(|hole| names[hole as usize] == name);
        partial.children.iter().find(|(hole, _)| fills(hole)).map(|(_, child)| child.tree.clone())
    }

    fn item(&mut self, id: usize, depth: usize) -> Result<Ranked<Partial>, TooComplex> {
        if let Some(known) = self.items.get(&id) {
            return Ok(known.clone());
        }
        if depth > MAX_DEPTH {
            return Err(TooComplex);
        }
        let steps = &self.chart.items[id].steps;
        let mut all = if steps.is_empty() { vec![Partial::default()] } else { Vec::new() };
        for step in steps {
            let heads = self.item(step.previous_item, depth + 1)?;
            let children = self.child(step.child, depth + 1)?;
            for (rank, head) in heads.iter().enumerate() {
                // Both lists are sorted, so later pairs have `limit` cheaper ones before them.
                for child in children.iter().take(self.limit / (rank + 1)) {
                    let children =
                        head.children.iter().cloned().chain([(step.hole, child.clone())]).collect();
                    all.push(Partial { cost: head.cost + child.cost, children });
                }
            }
        }
        self.work_left = self.work_left.checked_sub(all.len()).ok_or(TooComplex)?;
        all.sort_by_key(|partial| partial.cost);
        all.truncate(self.limit);
        let ranked = Rc::new(all);
        self.items.insert(id, ranked.clone());
        Ok(ranked)
    }

    fn child(&mut self, child: Child, depth: usize) -> Result<Ranked<Rc<Derivation>>, TooComplex> {
        match child {
            Child::Constituent(id) => self.constituent(id, depth),
            Child::Edge(index) => {
                let edge = &self.chart.lattice.edges[index];
                Ok(Rc::new(vec![Rc::new(Derivation {
                    tree: edge.tree.clone(),
                    cost: edge.cost,
                    edges: vec![index],
                })]))
            }
        }
    }
}

/// The number of derivations of the whole sentence, in time polynomial in its length.
pub fn count(chart: &Chart) -> Result<BigUint, TooComplex> {
    let mut counts = FxHashMap::default();
    chart.root().map_or(Ok(BigUint::ZERO), |root| count_constituent(chart, root, &mut counts, 0))
}

type Counts = FxHashMap<usize, BigUint>;

fn count_constituent(
    chart: &Chart,
    id: usize,
    counts: &mut Counts,
    depth: usize,
) -> Result<BigUint, TooComplex> {
    chart.constituents[id].iter().map(|&item| count_item(chart, item, counts, depth + 1)).sum()
}

fn count_item(chart: &Chart, id: usize, counts: &mut Counts, depth: usize) -> Result<BigUint, TooComplex> {
    if let Some(known) = counts.get(&id) {
        return Ok(known.clone());
    }
    if depth > MAX_DEPTH {
        return Err(TooComplex);
    }
    let steps = &chart.items[id].steps;
    let mut total = BigUint::from(u8::from(steps.is_empty()));
    for step in steps {
        let heads = count_item(chart, step.previous_item, counts, depth + 1)?;
        total += match step.child {
            Child::Edge(_) => heads,
            Child::Constituent(child) => heads * count_constituent(chart, child, counts, depth + 1)?,
        };
    }
    counts.insert(id, total.clone());
    Ok(total)
}
