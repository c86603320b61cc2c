//! Stacks: recognising them, and the orders in which things could be piled up.

use super::memory::distinct;
use super::noun::head;
use super::phrase::{Amount, Phrase, is_bare, is_determiner, whole_number};
use super::reader::{Reader, Scope};
use super::reply::{Failure, Result};
use crate::blocks::world::{Entity, Id, Shape, World};
use crate::tree::Tree;

/// Up to this many things, every order is considered.
const MAX_PERMUTED: usize = 6;

/// The noun of a phrase about stacks.
pub fn stack_noun(phrase: &Tree) -> Option<&Tree> {
    let noun = if is_determiner(phrase.operator()) { phrase.operands().last()? } else { phrase };
    matches!(head(noun).operator(), "stack" | "stack_of").then_some(noun)
}

impl Reader<'_> {
    /// What a stack of this kind is made of.
    pub fn parts_of_stack(&self, parts: &Tree, scope: Scope) -> Result<Phrase> {
        self.phrase(parts, Scope { is_in_description: true, ..self.off_topic(scope) })
    }

    /// The stacks that a noun fits, each from the bottom up.
    pub fn stacks(&self, noun: &Tree, scope: Scope) -> Result<Vec<Vec<Id>>> {
        let world = self.world_in(scope);
        let down_from = |top: Id| std::iter::once(top).chain(world.beneath(top));
        let mut found: Vec<Vec<Id>> = Vec::new();
        match noun.parts() {
            ("stack", []) => {
                let is_piled = |&id: &Id| world.thing(id).shape != Shape::Box;
                let towers = world
                    .ids()
                    .filter(|&id| world.is_clear(id))
                    .map(|top| down_from(top).take_while(is_piled));
                found.extend(towers.map(Iterator::collect::<Vec<_>>).filter(|tower| tower.len() > 1));
            }
            ("stack_of", [parts]) => {
                let parts = self.parts_of_stack(parts, scope)?;
                let heights = distinct(parts.choices(&|_| Some(0)).iter().map(Vec::len));
                for (top, &height) in
                    world.ids().flat_map(|top| heights.iter().map(move |height| (top, height)))
                {
                    let run: Vec<Id> = down_from(top).take(height).collect();
                    let is_in_run = |entity: Entity| entity.id().is_some_and(|id| run.contains(&id));
                    let is_run = |choice: &Vec<Entity>| {
                        choice.len() == height && choice.iter().all(|&one| is_in_run(one))
                    };
                    if height > 1
                        && parts.choices(&|entity| is_in_run(entity).then_some(0)).iter().any(is_run)
                    {
                        found.push(run);
                    }
                }
            }
            _ => return Err(Failure::senseless()),
        }
        found.iter_mut().for_each(|stack| stack.reverse());
        Ok(found)
    }

    /// A phrase about stacks, each of which its top stands for. `None` for a phrase about things.
    pub fn stacks_of_phrase(&self, phrase: &Tree, scope: Scope) -> Result<Option<Phrase>> {
        let Some(noun) = stack_noun(phrase) else { return Ok(None) };
        let tops = self
            .stacks(noun, scope)?
            .iter()
            .filter_map(|stack| stack.last().copied().map(Entity::Thing))
            .collect();
        let amount = match phrase.parts() {
            ("some" | "any" | "bare_plural" | "any_such", _) => Amount::AtLeast(1),
            ("counted" | "no_fewer", [count, _]) => Amount::AtLeast(whole_number(count)?),
            ("no_more", [count, _]) => Amount::AtMost(whole_number(count)?),
            _ if is_bare(phrase) => Amount::AtLeast(1),
            _ => return Err(Failure::senseless()),
        };
        Ok(Some(Phrase::Of(amount, tops)))
    }
}

/// The orders worth trying, from the bottom up. The first has the broadest things lowest.
pub fn orders(world: &World, things: &[Id]) -> Vec<Vec<Id>> {
    let (mut body, pyramids): (Vec<Id>, Vec<Id>) =
        things.iter().partition(|&&id| world.thing(id).shape != Shape::Pyramid);
    body.sort_by(|&a, &b| world.thing(b).footprint().total_cmp(&world.thing(a).footprint()));
    let mut orders =
        if body.len() <= MAX_PERMUTED { permutations(&body) } else { continuations(world, &body) };
    orders.iter_mut().for_each(|order| order.extend(&pyramids));
    orders
}

/// Every order of a few things, and the given one of many.
pub fn orders_of(things: &[Id]) -> Vec<Vec<Id>> {
    if things.len() <= MAX_PERMUTED { permutations(things) } else { vec![things.to_vec()] }
}

fn permutations(things: &[Id]) -> Vec<Vec<Id>> {
    if things.is_empty() {
        return vec![Vec::new()];
    }
    let starting_with = |first: Id| {
        let rest: Vec<Id> = things.iter().copied().filter(|&id| id != first).collect();
        permutations(&rest).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    things.iter().flat_map(|&first| starting_with(first)).collect()
}

/// By size; or on the tallest pile that stands already, with the rest as they come free.
fn continuations(world: &World, by_size: &[Id]) -> Vec<Vec<Id>> {
    let pile = |&top: &Id| -> Vec<Id> {
        std::iter::once(top).chain(world.beneath(top)).take_while(|id| by_size.contains(id)).collect()
    };
    let mut base = by_size.iter().map(pile).max_by_key(Vec::len).unwrap_or_default();
    base.reverse();
    let (mut rest, burdens) = (by_size.to_vec(), world.burdens());
    rest.retain(|id| !base.contains(id));
    rest.sort_by_key(|&id| burdens[id]);
    vec![by_size.to_vec(), [base, rest].concat()]
}
