//! BUP: a rule starts when its left corner has been found, if the link relation says that its head
//! can grow into one of the goals at that place.

use super::chart::{Chart, Goal, Item};
use super::places::Found;
use crate::dcg::error::Outcome;
use crate::dcg::prolog::EMPTY;
use crate::flat::{BitSet, NONE};

impl Chart<'_, '_> {
    /// Allows the categories that are linked to a new goal, and takes their words.
    pub(super) fn open_links(&mut self, goal: Goal) -> Outcome<()> {
        let grammar = self.session.grammar;
        for category in self.newly_linked(goal)? {
            let goal = Goal { category, ..goal };
            self.look_up(goal, grammar.categories[category].rules.len())?;
            grammar.relations.predicted.row(category).iter().try_for_each(|&rule| self.begin(goal, rule))?;
            if self.has_empty_phrase {
                self.climb_from_empty_phrases(goal)?;
            }
        }
        Ok(())
    }

    fn newly_linked(&mut self, goal: Goal) -> Outcome<Vec<u32>> {
        let grammar = self.session.grammar;
        let ahead = self.session.ahead(goal.place)?;
        let linked = self.linked.entry(goal.place).or_insert_with(|| BitSet::new(grammar.categories.size()));
        if !linked.insert(goal.category) {
            return Ok(Vec::new());
        }
        let mut new = vec![goal.category];
        if !self.session.savings.link {
            new.extend(
                (0..grammar.categories.size())
                    .filter(|&it| !grammar.categories[it].is_directed && linked.insert(it)),
            );
        }
        let mut done = 0;
        while let Some(&category) = new.get(done) {
            let corners = grammar.relations.corners.row(category).iter();
            new.extend(corners.filter(|&&corner| ahead.viable.contains(corner) && linked.insert(corner)));
            done += 1;
        }
        self.session.spend(new.len() as u64)?;
        Ok(new)
    }

    /// Starts the rules whose left corner is the phrase just found.
    pub(super) fn climb(&mut self, corner: Goal, found: Found) -> Outcome<()> {
        let grammar = self.session.grammar;
        // Starting a rule only schedules work, so the set does not change meanwhile.
        let linked = self.linked.get_mut(&corner.place).map(std::mem::take).unwrap_or_default();
        for &rule in grammar.relations.cornered.row(corner.category) {
            if linked.contains(grammar.rules[rule].category) {
                self.start_after_corner(rule, corner.place, found)?;
            }
        }
        self.linked.insert(corner.place, linked);
        Ok(())
    }

    /// A phrase of no words may have been found here before the goal's category was allowed.
    fn climb_from_empty_phrases(&mut self, goal: Goal) -> Outcome<()> {
        let grammar = self.session.grammar;
        for &rule in grammar.relations.phrases.row(goal.category) {
            if let Some(category) = grammar.left_corner(rule) {
                for found in self.answers_to(Goal { category, ..goal }) {
                    self.start_after_corner(rule, goal.place, found)?;
                }
            }
        }
        Ok(())
    }

    fn start_after_corner(&mut self, rule: u32, place: u32, corner: Found) -> Outcome<()> {
        let rule = &self.session.grammar.rules[rule];
        if !self.may_follow(rule.body.start, corner.end)? {
            return Ok(());
        }
        let record = self.record(Goal { category: rule.category, place, arguments: EMPTY });
        self.advance(Item { record, step: rule.body.start, place, bindings: EMPTY, node: NONE }, corner)
    }
}
