//! Reads the cheapest parses off a forest, lazily (Huang and Chiang, "Better k-best parsing").
//! Each node keeps only the cheapest way to each value, so parses that mean the same cost nothing.

use super::forest::{Link, Token};
use super::{Reading, Session, bindings};
use crate::dcg::error::Outcome;
use crate::dcg::prolog::{EMPTY, Frozen};
use crate::flat::{NONE, Table};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A way to make a node: one of its links, and the ranks of the ways to make that link's two parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: u32,
    link: usize,
    ranks: [usize; 2],
}

#[derive(Default)]
struct Ranking {
    links: Vec<Link>,
    /// Cheapest first, each with its value.
    ranked: Vec<(Way, Frozen)>,
    candidates: BinaryHeap<Reverse<Way>>,
    /// The candidate last taken, whose successors are not yet among the candidates.
    taken: Option<Way>,
}

struct Ranker<'s, 'p> {
    session: &'s mut Session<'p>,
    cheapest: Table<u32>,
    rankings: FxHashMap<u32, Ranking>,
    values: FxHashSet<(u32, Frozen)>,
}

pub fn cheapest(session: &mut Session, root: u32, category: u32, wanted: usize) -> Outcome<Vec<Reading>> {
    let order = session.forest.bottom_up(root, session.grammar)?;
    let cheapest = Table::filled(0, session.forest.size());
    let mut ranker =
        Ranker { session, cheapest, rankings: FxHashMap::default(), values: FxHashSet::default() };
    for node in order {
        let forest = &ranker.session.forest;
        let least = forest.links(node).map(|link| ranker.least_cost(link)).min();
        ranker.cheapest[node] = least.or(forest.leaf(node).map(|leaf| leaf.cost)).unwrap_or(0);
    }
    let mut readings = Vec::new();
    while readings.len() < wanted
        && let Some((cost, value)) = ranker.nth(root, readings.len())?
    {
        let term = ranker.session.heap.export(ranker.session.grammar.categories[category].name, value);
        readings.push(Reading { term, cost, edges: ranker.edges(root, readings.len()) });
    }
    Ok(readings)
}

impl Ranker<'_, '_> {
    fn cost(&self, link: Link, parts: [u32; 2]) -> u32 {
        let grammar = self.session.grammar;
        let last = grammar.steps.get(link.step as usize).filter(|step| step.is_last);
        parts.into_iter().fold(last.map_or(0, |step| grammar.rules[step.rule].cost), u32::saturating_add)
    }

    fn least_cost(&self, link: Link) -> u32 {
        self.cost(
            link,
            [link.before, link.read].map(|part| if part == NONE { 0 } else { self.cheapest[part] }),
        )
    }

    /// The cost and the value of a node's way of this rank.
    fn nth(&mut self, node: u32, rank: usize) -> Outcome<Option<(u32, Frozen)>> {
        if node == NONE {
            return Ok((rank == 0).then_some((0, EMPTY)));
        }
        if let Some(leaf) = self.session.forest.leaf(node) {
            return Ok((rank == 0).then_some((leaf.cost, leaf.arguments)));
        }
        let known = self.rankings.get_mut(&node);
        if let Some(&(way, value)) = known.as_ref().and_then(|ranking| ranking.ranked.get(rank)) {
            return Ok(Some((way.cost, value)));
        }
        // The forest has no cycle, so nothing asks for this node while its ranking is out.
        let mut ranking = known.map(std::mem::take).unwrap_or_else(|| self.first_candidates(node));
        while ranking.ranked.len() <= rank && self.take_candidate(node, &mut ranking)? {}
        let found = ranking.ranked.get(rank).map(|&(way, value)| (way.cost, value));
        self.rankings.insert(node, ranking);
        Ok(found)
    }

    fn first_candidates(&self, node: u32) -> Ranking {
        let mut links: Vec<Link> = self.session.forest.links(node).collect();
        // Of equal costs, the rule written first wins.
        links.sort_by_key(|link| link.step);
        let first = |(index, &link)| Reverse(Way { cost: self.least_cost(link), link: index, ranks: [0, 0] });
        Ranking { candidates: links.iter().enumerate().map(first).collect(), links, ..Ranking::default() }
    }

    fn parts(&mut self, link: Link, ranks: [usize; 2]) -> Outcome<Option<[(u32, Frozen); 2]>> {
        let Some(before) = self.nth(link.before, ranks[0])? else { return Ok(None) };
        Ok(self.nth(link.read, ranks[1])?.map(|read| [before, read]))
    }

    /// Returns whether there was one.
    fn take_candidate(&mut self, node: u32, ranking: &mut Ranking) -> Outcome<bool> {
        self.session.spend(8)?;
        if let Some(Way { link: index, ranks: [before, read], .. }) = ranking.taken.take() {
            let link = ranking.links[index];
            // Each pair of ranks is the successor of just one other.
            for ranks in [[before, read + 1]].into_iter().chain((read == 0).then_some([before + 1, 0])) {
                if let Some(parts) = self.parts(link, ranks)? {
                    let cost = self.cost(link, parts.map(|(cost, _)| cost));
                    ranking.candidates.push(Reverse(Way { cost, link: index, ranks }));
                }
            }
        }
        let Some(Reverse(way)) = ranking.candidates.pop() else { return Ok(false) };
        ranking.taken = Some(way);
        let link = ranking.links[way.link];
        if let Some([(_, before), (_, read)]) = self.parts(link, way.ranks)?
            && let Some(value) = self.session.value(link.step, before, read)?
            && self.values.insert((node, value))
        {
            ranking.ranked.push((way, value));
        }
        Ok(true)
    }

    fn edges(&self, root: u32, rank: usize) -> Vec<usize> {
        let mut edges = Vec::new();
        let mut pending = vec![(root, rank)];
        while let Some((node, rank)) = pending.pop() {
            if let Some(ranking) = self.rankings.get(&node) {
                let (Way { link, ranks, .. }, _) = ranking.ranked[rank];
                pending
                    .extend([(ranking.links[link].read, ranks[1]), (ranking.links[link].before, ranks[0])]);
            } else if node != NONE
                && let Some(Token::Edge(edge)) = self.session.forest.leaf(node).map(|leaf| leaf.token)
            {
                edges.push(edge as usize);
            }
        }
        edges
    }
}

impl Session<'_> {
    /// The value of a link's node, with all its arguments, given those of the link's parts.
    pub(super) fn value(&mut self, step: u32, before: Frozen, read: Frozen) -> Outcome<Option<Frozen>> {
        let Some(step) = self.grammar.steps.get(step as usize) else { return Ok(Some(read)) };
        match bindings::unify(&mut self.heap, before, step.whole, read)? {
            Some(all) if step.is_last => {
                bindings::conclude(&mut self.heap, all, self.grammar.rules[step.rule].head).map(Some)
            }
            partial => Ok(partial),
        }
    }
}
