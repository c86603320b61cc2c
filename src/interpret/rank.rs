//! Chooses among a sentence's trees. Those that evaluate to no command drop out, the cheapest of the
//! rest win, and those with one command merge.

use super::Reading;
use super::doubts::Doubts;
use crate::command::Effect;
use crate::message::{Cause, Language, Refusal, message};
use crate::sentence::Parse;
use crate::tree::{THEN, Tree};

/// A tree that costs this much more than one that made sense, yet was refused, is no way around
/// the refusal: it takes a keyword or a column for bare text.
const MAX_DETOUR_COST: u32 = 8;

pub struct Ranking<'a> {
    doubts: Doubts<'a>,
    tried: Vec<Tree>,
    readings: Vec<Reading>,
    /// The cost past which no tree need be tried.
    cost_bound: u32,
    refusal: Option<Refusal>,
}

impl<'a> Ranking<'a> {
    pub fn new(doubts: Doubts<'a>) -> Self {
        Ranking { doubts, tried: Vec::new(), readings: Vec::new(), cost_bound: u32::MAX, refusal: None }
    }

    /// Tries `parses`, cheapest first, and tells whether costlier ones would change nothing.
    pub fn settles(&mut self, parses: &[Parse], language: Language) -> bool {
        for parse in parses {
            if parse.cost > self.cost_bound {
                self.consider_keywords_as_names(parses);
                return true;
            }
            let tree = self.doubts.interpreter.canonical(&parse.tree);
            if !self.tried.contains(&tree) {
                self.tried.push(tree.clone());
                self.consider(tree, parse, language);
            }
        }
        false
    }

    pub fn result(self) -> Result<Vec<Reading>, Refusal> {
        match self.refusal {
            Some(refusal) if self.readings.is_empty() || refusal.cause == Cause::Ambiguous => Err(refusal),
            _ if self.readings.is_empty() => Err(Refusal::senseless(message!(
                "文の意味がわかりません。",
                "The sentence makes no sense to me."
            ))),
            _ => Ok(self.readings),
        }
    }

    fn consider(&mut self, tree: Tree, parse: &Parse, language: Language) {
        let command = self.doubts.interpreter.evaluate(&tree);
        match command.and_then(|command| self.doubts.check(parse, &command, language).map(|()| command)) {
            Ok(command) => {
                self.cost_bound = parse.cost;
                if self.readings.iter().all(|reading| reading.command.script != command.script) {
                    self.readings.push(Reading { tree, tokens: parse.tokens.clone(), command });
                }
            }
            Err(refusal) if !refusal.choices.is_empty() => {
                for choice in refusal.choices {
                    self.consider(Tree::node(THEN, vec![tree.clone(), choice]), parse, language);
                }
            }
            Err(refusal) => self.note(refusal, parse.cost),
        }
    }

    /// PATH in 環境変数PATH and "sort" in "the sort command" are keywords, and so cost much as names.
    /// A simple command that only reads says what they name, and may take them where nothing else works.
    fn consider_keywords_as_names(&mut self, parses: &[Parse]) {
        let is_open = self.refusal.as_ref().is_some_and(|refusal| refusal.cause == Cause::NotUnderstood);
        let reading = |parse: &Parse| {
            let tree = self.doubts.interpreter.canonical(&parse.tree);
            let is_simple = tree.operator() != THEN && self.doubts.interpreter.is_simple_command(&tree);
            let command = is_simple.then(|| self.doubts.interpreter.evaluate(&tree))?.ok()?;
            (command.effect == Effect::Read).then(|| Reading { tree, tokens: parse.tokens.clone(), command })
        };
        if is_open && self.readings.is_empty() {
            self.readings.extend(parses.iter().find_map(reading));
        }
    }

    fn note(&mut self, refusal: Refusal, cost: u32) {
        let detour = match refusal.cause {
            Cause::Senseless => u32::MAX,
            Cause::NotUnderstood => MAX_DETOUR_COST,
            Cause::Failed | Cause::Ambiguous => 0,
        };
        self.cost_bound = self.cost_bound.min(cost.saturating_add(detour));
        let says_more =
            |known: &Refusal| known.cause == Cause::Senseless && refusal.cause != Cause::Senseless;
        if self.refusal.as_ref().is_none_or(says_more) || refusal.cause == Cause::Ambiguous {
            self.refusal = Some(refusal);
        }
    }
}
