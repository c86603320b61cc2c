//! The cut in a chart. What stands before it is parsed apart, and of all its parses the one is kept
//! that Prolog would find first. Unlike Prolog, this copes with left recursion there.

use super::Session;
use super::chart::Goal;
use super::forest::{Link, Token};
use super::places::Found;
use crate::dcg::error::{Outcome, ParseError};
use crate::flat::NONE;
use rustc_hash::FxHashMap;

pub enum First {
    Sought,
    Known(Option<Found>),
}

impl Session<'_> {
    pub(super) fn first_solution(&mut self, goal: Goal, rule: u32) -> Outcome<Option<Found>> {
        match self.firsts.get(&goal) {
            Some(First::Known(first)) => return Ok(*first),
            Some(First::Sought) => return Err(ParseError::RecursiveCut(self.grammar.describe_loop(&[rule]))),
            None => self.firsts.insert(goal, First::Sought),
        };
        let all = self.solve(goal)?;
        let root = self.root_of(&all);
        self.keep_first_choices(root)?;
        let first =
            self.forest.links(root).find_map(|link| all.iter().find(|it| it.node == link.read).copied());
        self.firsts.insert(goal, First::Known(first));
        Ok(first)
    }

    /// A depth-first search meets parses in the order of the choices that they make, left to right.
    fn keep_first_choices(&mut self, root: u32) -> Outcome<()> {
        let grammar = self.grammar;
        let mut choices: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        choices.insert(NONE, Vec::new());
        self.spend(u64::from(self.forest.size() / 64))?;
        for node in self.forest.bottom_up(root, grammar)? {
            let made_by = |link: Link| {
                let is_first_step = link.before == NONE && link.step != NONE;
                let rule = is_first_step.then(|| grammar.steps[link.step].rule + 1);
                ([rule.as_slice(), &choices[&link.before], &choices[&link.read]].concat(), link)
            };
            let first = self.forest.links(node).map(made_by).min_by(|left, right| left.0.cmp(&right.0));
            let own = match (first, self.forest.leaf(node).map(|leaf| leaf.token)) {
                (Some((own, link)), _) => {
                    self.forest.keep_only(node, link);
                    own
                }
                (None, Some(Token::Solution(rank))) => vec![rank],
                (None, _) => vec![0],
            };
            self.spend(own.len() as u64 / 4)?;
            choices.insert(node, own);
        }
        Ok(())
    }
}
