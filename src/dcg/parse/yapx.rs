//! YAPX: every rule of a goal starts at once, and all of them move on together a word at a time.
//! The parse stacks are merged in the chart, so a left-recursive rule waits for its own goal.
//!
//! `bup` also comes here for the categories that cannot be built without knowing their caller.

use super::chart::{Chart, Goal};
use crate::dcg::error::Outcome;
use crate::dcg::grammar::Action;

impl Chart<'_, '_> {
    pub(super) fn predict(&mut self, goal: Goal) -> Outcome<()> {
        let grammar = self.session.grammar;
        let rules = grammar.categories[goal.category].rules;
        let mut end = rules.end;
        for &rule in grammar.relations.phrases.row(goal.category) {
            if !grammar.rules[rule].commits {
                self.begin(goal, rule)?;
            } else if self.passes_cut(goal, rule)? {
                end = rule;
                break;
            }
        }
        if self.session.frontier.is_some() {
            // The dictionary gives only whole matches, so the entries are followed word by word.
            let mut entries =
                (rules.start..end).filter(|&rule| grammar.first_step(rule).action == Action::Word);
            entries.try_for_each(|rule| self.begin(goal, rule))?;
            end = rules.start;
        }
        self.look_up(goal, end - rules.start)
    }

    fn passes_cut(&mut self, goal: Goal, rule: u32) -> Outcome<bool> {
        let first = self.session.grammar.first_step(rule);
        if self.session.allows(first, goal.place)?
            && let Some(item) = self.first_item(goal, rule)?
            && let Some(found) = self.first_solution(item)?
        {
            self.advance(item, found)?;
            return Ok(true);
        }
        Ok(false)
    }
}
