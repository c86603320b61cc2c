//! The packed forest that every engine builds.
//!
//! A node is a leaf, a phrase, or the first steps of a rule. Each of its links is one way to make
//! it: the node of the steps before, and the node that one more step read.

use crate::dcg::error::{Outcome, ParseError};
use crate::dcg::grammar::Grammar;
use crate::dcg::prolog::Frozen;
use crate::flat::{NONE, Table};
use std::ops::{AddAssign, Mul};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// An edge of the lattice.
    Edge(u32),
    /// The trace that fills a gap.
    Trace(u32),
    /// The solution of a goal, by its rank.
    Solution(u32),
}

#[derive(Clone, Copy)]
pub struct Leaf {
    pub token: Token,
    pub arguments: Frozen,
    pub cost: u32,
}

#[derive(Clone, Copy)]
pub struct Link {
    /// `NONE` in the root, whose links are the phrases that cover the sentence.
    pub step: u32,
    /// `NONE` for a rule's first step.
    pub before: u32,
    pub read: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Node {
    links: u32,
    leaf: u32,
}

#[derive(Default)]
pub struct Forest {
    nodes: Table<Node>,
    links: Table<Link>,
    leaves: Table<Leaf>,
}

impl Forest {
    pub fn size(&self) -> u32 {
        self.nodes.size()
    }

    pub fn add_node(&mut self) -> u32 {
        self.nodes.add(Node { links: NONE, leaf: NONE })
    }

    pub fn add_leaf(&mut self, token: Token, arguments: Frozen, cost: u32) -> u32 {
        self.nodes.add(Node { links: NONE, leaf: self.leaves.add(Leaf { token, arguments, cost }) })
    }

    pub fn link(&mut self, node: u32, step: u32, before: u32, read: u32) {
        self.nodes[node].links = self.links.add(Link { step, before, read, next: self.nodes[node].links });
    }

    /// A new node with one link.
    pub fn join(&mut self, step: u32, before: u32, read: u32) -> u32 {
        let node = self.add_node();
        self.link(node, step, before, read);
        node
    }

    pub fn keep_only(&mut self, node: u32, link: Link) {
        self.links[self.nodes[node].links] = Link { next: NONE, ..link };
    }

    pub fn leaf(&self, node: u32) -> Option<&Leaf> {
        self.leaves.get(self.nodes[node].leaf as usize)
    }

    pub fn links(&self, node: u32) -> impl Iterator<Item = Link> {
        let at = |index: u32| self.links.get(index as usize).copied();
        std::iter::successors(at(self.nodes[node].links), move |link| at(link.next))
    }

    /// The nodes under `root`, each after its parts. It fails if a node is part of itself.
    pub fn bottom_up(&self, root: u32, grammar: &Grammar) -> Outcome<Vec<u32>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            NotYet,
            Open,
            Done,
        }
        let mut visits = Table::filled(Visit::NotYet, self.size());
        let mut order = Vec::new();
        // Each open node, with the link that it is at.
        let mut path = vec![(root, self.nodes[root].links)];
        while let Some(&mut (node, ref mut at)) = path.last_mut() {
            visits[node] = Visit::Open;
            let Some(link) = self.links.get(*at as usize) else {
                visits[node] = Visit::Done;
                order.push(node);
                path.pop();
                continue;
            };
            match [link.before, link.read]
                .into_iter()
                .find(|&part| part != NONE && visits[part] != Visit::Done)
            {
                None => *at = link.next,
                Some(part) if visits[part] == Visit::NotYet => path.push((part, self.nodes[part].links)),
                Some(part) => {
                    let cycle = path.iter().skip_while(|&&(node, _)| node != part);
                    let steps = cycle.map(|&(_, at)| &grammar.steps[self.links[at].step]);
                    let rules: Vec<u32> = steps.filter(|step| step.is_last).map(|step| step.rule).collect();
                    return Err(ParseError::Cycle(grammar.describe_loop(&rules)));
                }
            }
        }
        Ok(order)
    }

    /// In how many ways each of the nodes in `order` can be made.
    pub fn counts<N>(&self, order: &[u32], one: N) -> Table<N>
    where
        N: Clone + Default + AddAssign,
        for<'a> &'a N: Mul<Output = N>,
    {
        let mut counts = Table::filled(N::default(), self.size());
        for &node in order {
            let mut total = if self.leaf(node).is_some() { one.clone() } else { N::default() };
            for link in self.links(node) {
                total += if link.before == NONE { &one } else { &counts[link.before] } * &counts[link.read];
            }
            counts[node] = total;
        }
        counts
    }
}
