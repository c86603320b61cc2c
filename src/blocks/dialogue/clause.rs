//! Whether a clause is true: relations, comparisons, tense and "can".

use super::memory::Span;
use super::noun::measure;
use super::phrase::{Amount, Phrase, is_bare, whole_number};
use super::reader::{Bare, Reader, Scope};
use super::reply::{Failure, Result};
use super::stacks::stack_noun;
use crate::blocks::plan::{self, Goal};
use crate::blocks::world::{Entity, Shape, TOLERANCE, World, color};
use crate::message::{Language, message};
use crate::tree::Tree;

impl Reader<'_> {
    pub fn holds(&self, clause: &Tree, scope: Scope) -> Result<bool> {
        match clause.parts() {
            ("and" | "or" | "not", _) => connect(clause, |part| self.holds(part, scope)),
            ("is", [subject, predicate]) => {
                self.subject(subject, predicate, scope)?.holds(&mut |one| self.is(one, predicate, scope))
            }
            ("there_is", [phrase]) => self.there_is(phrase, scope),
            ("outnumber", [more, fewer]) => {
                Ok(self.members(more, scope)?.len() > self.members(fewer, scope)?.len())
            }
            ("happened", [deed]) => self.happened(deed, false, scope),
            ("requested", [deed]) => self.happened(deed, true, scope),
            ("timed", [clause, time]) => self.holds(clause, self.at_time(clause, time, scope)?),
            ("formerly", [clause]) => {
                for state in self.states_in(scope) {
                    if self.holds(clause, Scope { state: Some(state), ..scope })? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            ("possibly", [clause]) => self.holds(clause, Scope { is_modal: true, ..self.off_topic(scope) }),
            ("able", [agent, command]) => {
                let is_robot = self.phrase(agent, self.off_topic(scope))?.members() == [Entity::Hand];
                Ok(is_robot && self.hindrance(command, scope)?.is_none())
            }
            _ => Err(Failure::senseless()),
        }
    }

    /// The past states that the scope's time covers, latest first. With no time, any but the present.
    pub fn states_in(&self, scope: Scope) -> impl Iterator<Item = usize> + use<> {
        let past = Span { from: 0, to: self.memory.now().saturating_sub(1) };
        let Span { from, to } = scope.time.map_or(past, |time| time.states);
        (from..=to).rev()
    }

    pub fn subject(&self, subject: &Tree, predicate: &Tree, scope: Scope) -> Result<Phrase> {
        // In 「ピラミッドが支えている物」 and 「何の上にピラミッドがある」 the subject is no topic.
        let scope = if scope.is_in_description { self.off_topic(scope) } else { scope };
        match subject.parts() {
            ("bare_plural", [noun]) if !scope.is_modal && scope.gap.is_none() => {
                Ok(Phrase::Of(Amount::All, self.existing(noun, scope)?))
            }
            // "Two blocks are on the table" is false when three are.
            ("counted", [count, noun])
                if !scope.is_modal && scope.gap.is_none() && count.as_number() != Some(1.0) =>
            {
                Ok(Phrase::Of(Amount::Exactly(whole_number(count)?), self.members(noun, scope)?))
            }
            _ if predicate.operator() == "supporting" => self.supporter(subject, scope),
            _ => self.phrase(subject, scope),
        }
    }

    /// As a support, "anything" includes the table.
    fn supporter(&self, tree: &Tree, scope: Scope) -> Result<Phrase> {
        let mut phrase = self.phrase(tree, scope)?;
        if let (Phrase::Of(_, members), ("some" | "any", [noun])) = (&mut phrase, tree.parts())
            && noun.operator() == "thing"
        {
            members.push(Entity::Table);
        }
        Ok(phrase)
    }

    pub fn is(&self, subject: Entity, predicate: &Tree, scope: Scope) -> Result<bool> {
        let world = self.world_in(scope);
        match predicate.parts() {
            ("and" | "or" | "not", _) => connect(predicate, |part| self.is(subject, part, scope)),
            ("in_hand", []) if scope.is_modal => Ok(subject.id().is_some()),
            ("in_hand", []) => Ok(subject.id().is_some_and(|id| world.support(id) == Entity::Hand)),
            ("uncovered", []) if !scope.is_modal => Ok(world.load(subject).next().is_none()),
            (claim @ ("mine" | "liked"), []) => {
                Ok(subject.id().is_some_and(|id| self.memory.is_told(claim, id)))
            }
            ("inside" | "located_at", [phrase]) if let Some(noun) = stack_noun(phrase) => Ok(subject
                .id()
                .is_some_and(|id| self.stacks(noun, scope).is_ok_and(|all| all.concat().contains(&id)))),
            ("between", [ends]) => {
                let [one, other] = self.phrase(ends, scope)?.members()[..] else {
                    return Err(Failure::senseless());
                };
                let follows = |relation, (first, last)| {
                    is_placed(relation, world, first, subject) == Ok(true)
                        && is_placed(relation, world, subject, last) == Ok(true)
                };
                let mut relations = ["left_of", "in_front_of", "below"].into_iter();
                Ok(relations
                    .any(|relation| follows(relation, (one, other)) || follows(relation, (other, one))))
            }
            (_, [.., _]) => self
                .object(subject, predicate, scope)?
                .holds(&mut |other| self.relates(subject, predicate, other, scope)),
            _ => Err(Failure::senseless()),
        }
    }

    /// The phrase to which `predicate` relates `subject`.
    pub fn object(&self, subject: Entity, predicate: &Tree, scope: Scope) -> Result<Phrase> {
        let (name, operands) = predicate.parts();
        let tree = operands.last().ok_or_else(Failure::senseless)?;
        let is_comparison =
            matches!(name, "exceeding" | "rivalling" | "level_with" | "colored_like" | "shaped_like");
        let scope = Scope { owner: is_comparison.then_some(subject), ..self.off_topic(scope) };
        let is_place = matches!(name, "resting_on" | "on_top_of" | "located_at" | "inside" | "above");
        Ok(match tree.parts() {
            ("that_thing", []) if scope.gap.is_none() && !scope.is_modal => {
                Phrase::just(self.pronoun(tree, scope, &|other| other != subject)?)
            }
            // "Taller than any pyramid" is taller than each, and no thing is compared with itself.
            ("any" | "every", [noun]) if matches!(name, "exceeding" | "rivalling") => {
                let mut others = self.existing(noun, scope)?;
                others.retain(|&other| other != subject);
                Phrase::Of(Amount::All, others)
            }
            // A thing is in one place, so "on the cubes" is on one of them.
            ("the_plural" | "those_things" | "and", _) if is_place && name != "above" => {
                Phrase::Of(Amount::AtLeast(1), self.phrase(tree, scope)?.members())
            }
            ("the_plural" | "those_things" | "every", _) if name == "being" => {
                Phrase::Of(Amount::AtLeast(1), self.phrase(tree, scope)?.members())
            }
            // Being "the biggest block" is false, not unclear, when two are.
            _ if name == "being" && is_bare(tree) => Phrase::Of(
                Amount::AtLeast(1),
                self.members(tree, Scope { state: scope.state, ..Scope::default() })?,
            ),
            _ if name == "resting_on" => self.supporter(tree, scope)?,
            _ => self.phrase(tree, scope)?,
        })
    }

    pub fn relates(&self, one: Entity, predicate: &Tree, other: Entity, scope: Scope) -> Result<bool> {
        let (world, (name, operands)) = (self.world_in(scope), predicate.parts());
        match (name, operands, one.id().zip(other.id())) {
            ("being", ..) => Ok(one == other),
            ("exceeding" | "rivalling" | "level_with", [scale, _], Some((a, b))) => {
                let lead = measure(scale, world, a)? - measure(scale, world, b)?;
                Ok(match name {
                    "exceeding" => lead > TOLERANCE,
                    "rivalling" => a != b && lead >= -TOLERANCE,
                    _ => a != b && lead.abs() <= TOLERANCE,
                })
            }
            ("exceeding" | "rivalling" | "level_with", [scale, _], None) => {
                Ok(compare_with_table(name, scale, world, one, other))
            }
            ("colored_like" | "shaped_like", _, pair) => Ok(pair.is_some_and(|(a, b)| {
                let (first, second) = (world.thing(a), world.thing(b));
                a != b
                    && if name == "shaped_like" {
                        first.shape == second.shape
                    } else {
                        color::same(&first.color, &second.color)
                    }
            })),
            _ if scope.is_modal => could_relate(name, world, one, other),
            // Asked of two given things, "under" need not be directly under.
            ("right_under", ..) if scope.gap.is_none() => {
                Ok(is_placed("supporting", world, one, other)? || is_placed("below", world, one, other)?)
            }
            _ => is_placed(name, world, one, other),
        }
    }

    fn there_is(&self, tree: &Tree, scope: Scope) -> Result<bool> {
        if matches!(tree.operator(), "and" | "or") {
            return connect(tree, |part| self.there_is(part, scope));
        }
        let mut phrase = match self.stacks_of_phrase(tree, scope)? {
            Some(stacks) => stacks,
            None if tree.operator() == "any_such" => return self.there_is(&tree.operands()[0], scope),
            None if is_bare(tree) => {
                Phrase::Of(Amount::AtLeast(1), self.members(tree, self.off_topic(scope))?)
            }
            None => self.phrase(tree, self.off_topic(scope))?,
        };
        if let ("counted", Phrase::Of(amount @ Amount::AtLeast(_), _)) = (tree.operator(), &mut phrase) {
            *amount = Amount::Exactly(whole_number(&tree.operands()[0])?);
        }
        phrase.holds(&mut |_| Ok(true))
    }

    /// The scope of a question that asks for things. Its other Japanese nouns need not be definite.
    pub fn asking(&self) -> Scope {
        let bare = if self.language == Language::Japanese { Bare::SalientOrAny } else { Bare::Definite };
        Scope { bare, ..Scope::default() }
    }
}

/// Evaluates an `and`, `or` or `not`. Every part is evaluated, so that none hides a failure.
fn connect(tree: &Tree, test: impl FnMut(&Tree) -> Result<bool>) -> Result<bool> {
    let truths = tree.operands().iter().map(test).collect::<Result<Vec<bool>>>()?;
    Ok(match tree.operator() {
        "and" => !truths.contains(&false),
        "or" => truths.contains(&true),
        _ => !truths.contains(&true),
    })
}

/// The table is bigger, wider and deeper than what stands on it, and has no height.
fn compare_with_table(relation: &str, scale: &Tree, world: &World, one: Entity, other: Entity) -> bool {
    let size = |entity: Entity| match entity {
        Entity::Thing(id) => world.thing(id).size,
        _ => [world.table()[0], world.table()[1], 0.0],
    };
    let (a, b) = (size(one), size(other));
    let lead = match scale.operator() {
        "big" => a[0] * a[1] - b[0] * b[1],
        "small" => b[0] * b[1] - a[0] * a[1],
        "wide" | "long" => a[0] - b[0],
        "narrow" => b[0] - a[0],
        "deep" => a[1] - b[1],
        "shallow" => b[1] - a[1],
        "tall" | "high_up" => a[2] - b[2],
        "short" | "low_down" => b[2] - a[2],
        _ => return false,
    };
    match relation {
        "exceeding" => lead > 0.0,
        "rivalling" => lead >= 0.0,
        _ => lead == 0.0,
    }
}

pub fn is_placed(relation: &str, world: &World, one: Entity, other: Entity) -> Result<bool> {
    let on = |upper: Entity, lower: Entity| upper.id().is_some_and(|id| world.support(id) == lower);
    let over = |upper: Entity, lower: Entity| match (upper, lower) {
        (Entity::Thing(upper), Entity::Thing(lower)) => world.is_above(upper, lower),
        (Entity::Thing(upper), Entity::Table) => world.support(upper) != Entity::Hand,
        _ => false,
    };
    let within = |inner, outer| match outer {
        Entity::Hand => on(inner, outer),
        _ => world.has_shape(outer, Shape::Box) && over(inner, outer),
    };
    let standing = |entity: Entity| entity.id().filter(|&id| world.support(id) != Entity::Hand);
    let bodies = standing(one)
        .zip(standing(other))
        .filter(|(a, b)| a != b)
        .map(|(a, b)| (world.cuboid(a), world.cuboid(b)));
    let before = |axis: usize| bodies.is_some_and(|(a, b)| a.max[axis] <= b.min[axis] + TOLERANCE);
    let after = |axis: usize| bodies.is_some_and(|(a, b)| b.max[axis] <= a.min[axis] + TOLERANCE);
    let apart = bodies.filter(|(a, b)| a.gap(b, 2) < -TOLERANCE && !a.overlaps(b));
    Ok(match relation {
        "resting_on" | "on_top_of" => on(one, other),
        "supporting" | "right_under" => on(other, one),
        "above" => over(one, other),
        "below" => over(other, one),
        "inside" => within(one, other),
        "enclosing" => within(other, one),
        "located_at" => on(one, other) || within(one, other),
        "holding" => on(other, one) || within(other, one),
        "left_of" => before(0),
        "right_of" => after(0),
        "in_front_of" => before(1),
        "behind" => after(1),
        "beside" => apart
            .is_some_and(|(a, b)| (0..2).all(|axis| a.gap(&b, axis) <= a.extent(axis).min(b.extent(axis)))),
        "touching" => {
            on(one, other)
                || on(other, one)
                || apart.is_some_and(|(a, b)| (0..2).all(|axis| a.gap(&b, axis) <= TOLERANCE))
        }
        _ => return Err(Failure::senseless()),
    })
}

/// Whether the planner could bring the relation about.
fn could_relate(relation: &str, world: &World, one: Entity, other: Entity) -> Result<bool> {
    let (upper, lower) = match relation {
        "resting_on" | "on_top_of" | "above" | "inside" | "located_at" => (one, other),
        "supporting" | "right_under" | "below" | "enclosing" | "holding" => (other, one),
        _ => {
            return Err(Failure::Senseless(message!(
                "できるかどうか答えられるのは、のせることと入れることだけです。",
                "I can only tell whether one thing can be on or in another."
            )));
        }
    };
    let needs_box = matches!(relation, "inside" | "enclosing");
    let id = upper.id().filter(|_| !needs_box || world.has_shape(lower, Shape::Box));
    Ok(id.is_some_and(|id| plan::cheapest(world, &[Goal::placing(vec![(id, lower)])]).is_ok()))
}

/// Whether a predicate places its subject with respect to something else.
pub fn is_relation(predicate: &Tree) -> bool {
    !matches!(predicate.operator(), "and" | "or" | "not" | "being" | "between")
        && predicate.operands().last().is_some_and(|object| stack_noun(object).is_none())
}
