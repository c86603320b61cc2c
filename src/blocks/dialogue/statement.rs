//! Sentences that teach something, and those that steer the dialogue itself.

use super::memory::{Change, Fact};
use super::phrase::{Amount, Phrase, is_bare, whole_number};
use super::reader::{Reader, Scope};
use super::reply::{Failure, Outcome, Result};
use super::stacks::stack_noun;
use crate::blocks::plan::{self, Purpose};
use crate::blocks::world::{Entity, color};
use crate::message::{Message, message};
use crate::tree::Tree;

/// A definition may use earlier ones, which would otherwise let it double each time.
const MAX_DEFINITION_NODES: usize = 200;

fn understood(change: Change) -> Outcome {
    Outcome::changing(change, message!("わかりました。", "I understand."))
}

impl Reader<'_> {
    /// What the user owns or likes is taken on trust. Any other statement is checked.
    pub fn claim(&self, clause: &Tree) -> Result<Outcome> {
        let Some(facts) = self.facts(clause, true)? else { return self.whether(clause) };
        let things: Vec<Entity> = facts.iter().map(|fact| Entity::Thing(fact.id)).collect();
        let topic = if things.len() == 1 { things.as_slice() } else { &[] };
        Ok(self.conclude(understood(Change::Tell(facts)), topic))
    }

    /// `None` if the clause says anything but what the user owns or likes.
    fn facts(&self, clause: &Tree, is_true: bool) -> Result<Option<Vec<Fact>>> {
        let (subject, predicate, is_true) = match clause.parts() {
            ("and", parts) if is_true => {
                let each =
                    parts.iter().map(|part| self.facts(part, true)).collect::<Result<Option<Vec<_>>>>()?;
                return Ok(each.map(|each| each.concat()));
            }
            ("not", [inner]) => return self.facts(inner, !is_true),
            ("is", [subject, predicate]) => match predicate.parts() {
                ("not", [inner]) => (subject, inner.operator(), !is_true),
                (name, _) => (subject, name, is_true),
            },
            _ => return Ok(None),
        };
        if !matches!(predicate, "mine" | "liked") {
            return Ok(None);
        }
        let phrase = self.phrase(subject, self.off_topic(Scope::default()))?;
        let is_general =
            matches!(subject.operator(), "bare_plural" | "any" | "any_such") || is_bare(subject) || !is_true;
        let (things, is_true) = match phrase {
            Phrase::Of(Amount::AtMost(0), things) => (things, !is_true),
            _ if phrase.is_definite() || is_general || phrase.members().len() == 1 => {
                (phrase.members(), is_true)
            }
            _ => return Err(Failure::Unclear { phrase: subject.clone(), candidates: phrase.members() }),
        };
        let fact = |id| Fact { predicate: predicate.to_owned(), id, is_true };
        Ok(Some(things.into_iter().filter_map(Entity::id).map(fact).collect()))
    }

    pub fn name_as(&self, tree: &Tree, name: &str) -> Result<Outcome> {
        let members = self.phrase(tree, Scope::default())?.members();
        let id = match members[..] {
            [Entity::Thing(id)] => id,
            [] | [_] => {
                return Err(Failure::NoReferent(message!(
                    "名前を付ける物がありません。",
                    "There is no such thing to name."
                )));
            }
            _ => return Err(Failure::Unclear { phrase: tree.clone(), candidates: members }),
        };
        if self.memory.named(name) != Some(id) {
            self.check_free(name)?;
        }
        Ok(self.conclude(understood(Change::Name(name.to_owned(), id)).about(members.clone()), &members))
    }

    pub fn define(&self, word: &str, noun: &Tree) -> Result<Outcome> {
        if self.memory.definition(word).is_none() {
            self.check_free(word)?;
        }
        if super::rewrite::size(noun) > MAX_DEFINITION_NODES {
            return Err(Failure::Senseless(message!("定義が長すぎます。", "That definition is too long.")));
        }
        // It need not fit anything yet, but its words must be known.
        match stack_noun(noun) {
            Some(noun) => self.stacks(noun, Scope::default()).map(drop)?,
            None => self.members(noun, Scope::default()).map(drop)?,
        }
        Ok(self.conclude(understood(Change::Define(word.to_owned(), noun.clone())), &[]))
    }

    fn check_free(&self, word: &str) -> Result<()> {
        let is_color = color::find(word).is_some()
            || self.world.things().iter().any(|thing| color::same(&thing.color, word));
        if word.trim().is_empty()
            || is_color
            || self.memory.named(word).is_some()
            || self.memory.definition(word).is_some()
        {
            return Err(Failure::Impossible(message!(
                "「{word}」にはすでに別の意味があります。",
                "\"{word}\" means something else already."
            )));
        }
        Ok(())
    }

    /// Undoes or redoes whole requests, by making their moves backwards or forwards.
    pub fn retrace(&self, count: &Tree, is_undo: bool) -> Result<Outcome> {
        let (count, memory) = (whole_number(count)?, self.memory);
        let requests = if is_undo { &memory.done } else { &memory.undone };
        let left = requests.len();
        if count == 0 || count > left {
            let Message { ja, en } = if is_undo {
                message!("元に戻せる", "undo")
            } else {
                message!("やり直せる", "redo")
            };
            return Err(Failure::Impossible(match left {
                0 => message!("{ja}操作はありません。", "There is nothing to {en}."),
                _ => message!("{ja}のは{left}回までです。", "I can {en} only {left}."),
            }));
        }
        let plan = requests.iter().rev().take(count).map(|span| match is_undo {
            true => plan::retrace(
                Purpose::Undo,
                &memory.states[span.to],
                &memory.moves_through((span.from..=span.to).rev()),
            ),
            false => plan::retrace(
                Purpose::Redo,
                &memory.states[span.from],
                &memory.moves_through(span.from..=span.to),
            ),
        });
        let mut outcome = match is_undo {
            true => Outcome::changing(Change::Undo(count), message!("元に戻しました。", "Undone.")),
            false => Outcome::changing(Change::Redo(count), message!("やり直しました。", "Redone.")),
        };
        outcome.reply.plan = plan.collect();
        Ok(outcome)
    }
}
