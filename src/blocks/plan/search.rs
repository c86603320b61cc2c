//! A* over single moves, for the shortest plan in a small scene.

use super::{Goal, Move, supports};
use crate::blocks::world::{Entity, World};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_THINGS: usize = 12;
const MAX_STATES: usize = 30_000;

/// The states looked at so far for one request.
#[derive(Default)]
pub struct Effort(usize);

struct Node {
    world: World,
    length: usize,
    reached_by: Option<(usize, Move)>,
}

/// The shortest plan, if it has fewer than `limit` moves and can be found within the bounds above.
pub fn shorter_than(limit: usize, start: &World, goal: &Goal, effort: &mut Effort) -> Option<Vec<Move>> {
    if start.things().len() > MAX_THINGS {
        return None;
    }
    let mut nodes = vec![Node { world: start.clone(), length: 0, reached_by: None }];
    let mut open = BinaryHeap::from([Reverse((0, 0, 0))]);
    let mut expanded = FxHashSet::default();
    while let Some(Reverse((_, _, index))) = open.pop() {
        let (world, length) = (nodes[index].world.clone(), nodes[index].length + 1);
        if goal.is_met(&world) {
            let steps = std::iter::successors(nodes[index].reached_by, |&(from, _)| nodes[from].reached_by);
            let mut moves: Vec<Move> = steps.map(|(_, step)| step).collect();
            moves.reverse();
            return Some(moves);
        }
        if effort.0 > MAX_STATES || !expanded.insert(fingerprint(&world)) {
            continue;
        }
        for step in legal_moves(&world, goal) {
            effort.0 += 1;
            let mut next = world.clone();
            next.set_place(step.object, step.to);
            let remaining = goal.fewest_moves(&next);
            if length + remaining < limit {
                open.push(Reverse((length + remaining, remaining, nodes.len())));
                nodes.push(Node { world: next, length, reached_by: Some((index, step)) });
            }
        }
    }
    None
}

pub fn fingerprint(world: &World) -> Vec<(Entity, [u64; 3])> {
    world.ids().map(|id| (world.support(id), world.place(id).corner.map(f64::to_bits))).collect()
}

/// Every free thing to every support with room, and into the hand if the goal wants it there.
pub fn legal_moves(world: &World, goal: &Goal) -> Vec<Move> {
    let held = world.held();
    let mut moves = Vec::new();
    for object in world.ids().filter(|&id| held.map_or_else(|| world.is_clear(id), |held| held == id)) {
        let places = supports(world)
            .filter(|&on| on != Entity::Thing(object))
            .filter_map(|on| world.find_space(object, on, &[]))
            .chain(goal.on.contains(&(object, Entity::Hand)).then(|| world.in_hand(object)));
        moves.extend(places.filter(|&to| to != world.place(object)).map(|to| Move { object, to }));
    }
    moves
}
