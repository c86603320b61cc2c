//! Noun phrases: determiners, pronouns, and the ways to choose things that satisfy one.

use super::memory::distinct;
use super::noun::head;
use super::reader::{Bare, Reader, Scope};
use super::reply::{Failure, Result};
use super::wording::describe_noun;
use crate::blocks::world::{Entity, color};
use crate::message::{Language, Message, message};
use crate::tree::Tree;

/// How many ways to satisfy one phrase are tried.
const MAX_CHOICES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    All,
    AtLeast(usize),
    AtMost(usize),
    Exactly(usize),
}

#[derive(Clone, Debug)]
pub enum Phrase {
    Of(Amount, Vec<Entity>),
    And(Vec<Phrase>),
    Or(Vec<Phrase>),
}

impl Phrase {
    pub fn just(entity: Entity) -> Self {
        Phrase::Of(Amount::All, vec![entity])
    }

    pub fn members(&self) -> Vec<Entity> {
        match self {
            Phrase::Of(_, members) => members.clone(),
            Phrase::And(parts) | Phrase::Or(parts) => distinct(parts.iter().flat_map(Phrase::members)),
        }
    }

    pub fn is_definite(&self) -> bool {
        match self {
            Phrase::Of(amount, _) => *amount == Amount::All,
            Phrase::And(parts) => parts.iter().all(Phrase::is_definite),
            Phrase::Or(_) => false,
        }
    }

    /// Whether as many of its things pass `test` as the phrase says.
    pub fn holds(&self, test: &mut dyn FnMut(Entity) -> Result<bool>) -> Result<bool> {
        let mut passed = 0;
        match self {
            Phrase::Of(amount, members) => {
                for &member in members {
                    passed += usize::from(test(member)?);
                    if *amount == Amount::AtLeast(passed) {
                        break;
                    }
                }
                Ok(match *amount {
                    Amount::All => passed == members.len(),
                    Amount::AtLeast(count) => passed >= count,
                    Amount::AtMost(count) => passed <= count,
                    Amount::Exactly(count) => passed == count,
                })
            }
            Phrase::And(parts) | Phrase::Or(parts) => {
                for part in parts {
                    passed += usize::from(part.holds(test)?);
                }
                Ok(if matches!(self, Phrase::And(_)) { passed == parts.len() } else { passed > 0 })
            }
        }
    }

    /// The sets of distinct things that satisfy it, those of the lowest `rank` first. Where there is a
    /// choice, things without a rank are passed over.
    pub fn choices(&self, rank: &dyn Fn(Entity) -> Option<usize>) -> Vec<Vec<Entity>> {
        self.choices_beside(&[], rank)
    }

    fn choices_beside(&self, taken: &[Entity], rank: &dyn Fn(Entity) -> Option<usize>) -> Vec<Vec<Entity>> {
        let mut choices = Vec::new();
        match self {
            Phrase::Of(Amount::All, members) => choices.push(distinct(taken.iter().chain(members).copied())),
            Phrase::Of(Amount::AtMost(_), _) => {}
            Phrase::Of(Amount::AtLeast(count) | Amount::Exactly(count), members) => {
                let mut pool = members.clone();
                pool.retain(|&member| !taken.contains(&member) && rank(member).is_some());
                pool.sort_by_key(|&member| rank(member));
                combine(&pool, *count, &mut taken.to_vec(), &mut choices);
            }
            Phrase::Or(parts) => {
                choices.extend(parts.iter().flat_map(|part| part.choices_beside(taken, rank)))
            }
            Phrase::And(parts) => {
                choices.push(taken.to_vec());
                // "A block and the red cube" are two things, so the definite ones are taken first.
                let (definite, open): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.is_definite());
                for part in definite.into_iter().chain(open) {
                    let each = MAX_CHOICES.div_ceil(choices.len().max(1)).max(MAX_CHOICES.isqrt());
                    let longer = choices
                        .iter()
                        .flat_map(|taken| part.choices_beside(taken, rank).into_iter().take(each));
                    choices = longer.take(MAX_CHOICES).collect();
                }
            }
        }
        choices
    }
}

fn combine(pool: &[Entity], count: usize, chosen: &mut Vec<Entity>, found: &mut Vec<Vec<Entity>>) {
    if count == 0 {
        return found.push(chosen.clone());
    }
    for last in count - 1..pool.len() {
        if found.len() < MAX_CHOICES {
            let at = chosen.len();
            chosen.push(pool[last]);
            combine(&pool[..last], count - 1, chosen, found);
            chosen.truncate(at);
        }
    }
}

pub fn is_determiner(name: &str) -> bool {
    matches!(name, "that_one" | "some" | "any" | "every" | "the_plural" | "bare_plural" | "both")
        || matches!(name, "the" | "known" | "any_such")
        || amount(name, 1).is_some()
}

/// Whether the phrase is a description with no determiner.
pub fn is_bare(phrase: &Tree) -> bool {
    let name = phrase.operator();
    !is_determiner(name)
        && !matches!(name, "gap" | "the_table" | "the_robot" | "that_thing" | "those_things" | "and" | "or")
}

fn amount(determiner: &str, count: usize) -> Option<Amount> {
    Some(match determiner {
        "counted" | "no_fewer" => Amount::AtLeast(count),
        "just" => Amount::Exactly(count),
        "no_more" => Amount::AtMost(count),
        "more_in_number" => Amount::AtLeast(count.saturating_add(1)),
        "fewer_in_number" => Amount::AtMost(count.checked_sub(1)?),
        _ => return None,
    })
}

pub fn whole_number(tree: &Tree) -> Result<usize> {
    let number = tree.as_number().filter(|number| *number >= 0.0 && number.fract() == 0.0);
    let problem = || Failure::Senseless(message!("{tree}は個数になりません。", "{tree} is not a count."));
    number.map(|number| number as usize).ok_or_else(problem)
}

pub fn nothing_fits(noun: &Tree) -> Failure {
    let Message { ja, en } = describe_noun(noun);
    Failure::NoReferent(message!("{ja}はありません。", "There is no {en}."))
}

impl Reader<'_> {
    pub fn phrase(&self, tree: &Tree, scope: Scope) -> Result<Phrase> {
        let each =
            |parts: &[Tree], scope| parts.iter().map(|part| self.phrase(part, scope)).collect::<Result<_>>();
        let indefinite = Scope { is_in_definite: false, ..scope };
        Ok(match tree.parts() {
            ("gap", []) => Phrase::just(scope.gap.ok_or_else(Failure::senseless)?),
            ("the_table", []) => Phrase::just(Entity::Table),
            ("the_robot", []) => Phrase::just(Entity::Hand),
            ("that_thing", []) => self.mention(self.pronoun(tree, scope, &|_| true)?, scope),
            ("those_things", []) => Phrase::Of(Amount::All, self.group(tree, scope)?),
            ("that_one", [noun]) => self.mention(self.demonstrative(tree, noun, scope)?, scope),
            ("and", parts) => Phrase::And(each(parts, scope)?),
            ("or", parts) => Phrase::Or(each(parts, self.off_topic(scope))?),
            ("some" | "any" | "bare_plural", [noun]) => {
                Phrase::Of(Amount::AtLeast(1), self.members(noun, indefinite)?)
            }
            ("every" | "the_plural", [noun]) => Phrase::Of(Amount::All, self.existing(noun, scope)?),
            ("the", [noun]) => self.bare(noun, Scope { bare: Bare::Definite, ..scope })?,
            ("known", [noun]) if !scope.is_modal && !self.members(noun, scope)?.is_empty() => {
                self.bare(noun, Scope { bare: Bare::SalientOrAny, ..scope })?
            }
            ("known" | "any_such", [noun]) => self.bare(noun, Scope { bare: Bare::Any, ..indefinite })?,
            ("both", [noun]) => Phrase::Of(Amount::All, self.pair(noun, scope)?),
            (name, [count, noun]) if is_determiner(name) => {
                let amount = amount(name, whole_number(count)?).ok_or_else(Failure::senseless)?;
                Phrase::Of(amount, self.members(noun, indefinite)?)
            }
            _ => self.bare(tree, scope)?,
        })
    }

    /// All the things that a phrase could mean, as after "one of".
    pub fn group(&self, tree: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        match (tree.operator(), scope.antecedent) {
            ("those_things", Some(own)) if scope.is_in_description && scope.gap.is_some() => Ok(vec![own]),
            ("those_things", _) if self.focus.group.is_empty() => {
                Err(Failure::Unclear { phrase: tree.clone(), candidates: Vec::new() })
            }
            ("those_things", _) => {
                let Message { ja, en } = self.wording().list(&self.focus.group);
                self.assume(message!(
                    "「それら」は{ja}のことだと考えます。",
                    "By \"them\", I assume you mean {en}."
                ));
                Ok(self.focus.group.clone())
            }
            _ if is_bare(tree) => self.existing(tree, scope),
            _ => Ok(self.phrase(tree, scope)?.members()),
        }
    }

    /// What "it" stands for: the latest thing spoken of that `suits`, or else what the hand holds.
    pub fn pronoun(&self, tree: &Tree, scope: Scope, suits: &dyn Fn(Entity) -> bool) -> Result<Entity> {
        if let Some(antecedent) = scope.antecedent {
            return Ok(antecedent);
        }
        let mut candidates = self.focus.singles.iter().copied().chain(self.world.held().map(Entity::Thing));
        let found = candidates.find(|&entity| suits(entity));
        let found = found.ok_or_else(|| Failure::Unclear { phrase: tree.clone(), candidates: Vec::new() })?;
        let Message { ja, en } = self.wording().entity(found);
        self.assume(message!("「それ」は{ja}のことだと考えます。", "By \"it\", I assume you mean {en}."));
        Ok(found)
    }

    fn mention(&self, entity: Entity, scope: Scope) -> Phrase {
        let mut mentioned =
            if scope.is_in_description { &self.alluded } else { &self.mentioned }.borrow_mut();
        if !mentioned.contains(&entity) {
            mentioned.push(entity);
        }
        Phrase::just(entity)
    }

    /// A definite description means what it fits now, and failing that what it fitted at the time.
    pub fn existing(&self, noun: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        let scope = Scope { is_in_definite: true, ..scope };
        let mut members = self.members(noun, Scope { state: None, ..scope })?;
        if members.is_empty() && scope.state.is_some() {
            members = self.members(noun, scope)?;
        }
        if members.is_empty() { Err(nothing_fits(noun)) } else { Ok(members) }
    }

    fn pair(&self, noun: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        let members = self.existing(noun, scope)?;
        let salient: Vec<Entity> =
            members.iter().copied().filter(|one| self.focus.recent.contains(one)).collect();
        match (members.len(), salient.len()) {
            (2, _) => Ok(members),
            (_, 2) => Ok(salient),
            (1, _) => {
                let Message { ja, en } = describe_noun(noun);
                Err(Failure::NoReferent(message!("{ja}は1つしかありません。", "There is only one {en}.")))
            }
            _ => {
                Err(Failure::Unclear { phrase: Tree::node("both", vec![noun.clone()]), candidates: members })
            }
        }
    }

    fn demonstrative(&self, tree: &Tree, noun: &Tree, scope: Scope) -> Result<Entity> {
        let members = self.existing(noun, scope)?;
        let spoken_of = self.focus.singles.iter().find(|entity| members.contains(entity)).copied();
        match (members.as_slice(), self.salient(&members).or(spoken_of)) {
            ([only], _) => Ok(*only),
            (_, Some(found)) => Ok(self.take_as(noun, found)),
            _ => Err(Failure::Unclear { phrase: tree.clone(), candidates: members }),
        }
    }

    fn bare(&self, noun: &Tree, scope: Scope) -> Result<Phrase> {
        let is_unique_by_form = noun.operator() == "most" || head(noun).operator() == "called";
        let members = match scope.bare {
            Bare::Any if !is_unique_by_form => self.members(noun, scope)?,
            _ => self.existing(noun, scope)?,
        };
        if let [only] = members[..] {
            return Ok(self.mention(only, scope));
        }
        if scope.bare == Bare::Any {
            return Ok(Phrase::Of(Amount::AtLeast(1), members));
        }
        if scope.is_in_definite {
            self.strain.set(1);
            return Ok(Phrase::Of(Amount::AtLeast(1), members));
        }
        match self.salient(&members).or_else(|| self.of_last_kind(noun, &members)) {
            Some(found) => Ok(self.mention(self.take_as(noun, found), scope)),
            None if scope.bare == Bare::SalientOrAny => Ok(Phrase::Of(Amount::AtLeast(1), members)),
            None => Err(Failure::Unclear { phrase: noun.clone(), candidates: members }),
        }
    }

    fn salient(&self, members: &[Entity]) -> Option<Entity> {
        only(members.iter().copied().filter(|member| self.focus.recent.contains(member)))
    }

    /// もの is both "thing" and "one", but after a colour it is too often just "thing".
    fn of_last_kind(&self, noun: &Tree, members: &[Entity]) -> Option<Entity> {
        let may_be_one = self.language == Language::Japanese
            && head(noun).operator() == "thing"
            && color::find(noun.operator()).is_none();
        let kin =
            self.members(head(self.focus.noun.as_ref().filter(|_| may_be_one)?), Scope::default()).ok()?;
        only(members.iter().copied().filter(|member| kin.contains(member)))
    }

    fn take_as(&self, noun: &Tree, entity: Entity) -> Entity {
        let (Message { ja: said_ja, en: said_en }, Message { ja, en }) =
            (describe_noun(head(noun)), self.wording().entity(entity));
        self.assume(message!(
            "「{said_ja}」は{ja}のことだと考えます。",
            "By \"the {said_en}\", I assume you mean {en}."
        ));
        entity
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
