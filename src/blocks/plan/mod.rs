//! Turns a goal into moves, and keeps the reason for each.
//!
//! A direct method finds a plan for a scene of any size. When that plan is longer than a lower bound and
//! the scene is small, a search looks for a shorter one.

mod direct;
mod goal;
mod purpose;
mod search;
#[cfg(test)]
mod tests;

use super::world::{Entity, Id, Place, World};
pub use goal::{Goal, Obstacle};
pub use purpose::{Purpose, Task, explain, moves_of, retrace};

/// How many of a request's alternative goals are planned in full.
const MAX_ATTEMPTS: usize = 48;

/// The hand takes `object`, unless it has it already, and leaves it at `to`, which may be the hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub object: Id,
    pub to: Place,
}

/// Plans the alternative that takes the fewest moves, the earliest of equals, and gives its index.
pub fn cheapest(world: &World, goals: &[Goal]) -> Result<(usize, Vec<Move>), Obstacle> {
    let mut obstacle = None;
    let mut hopeful = Vec::new();
    for (index, goal) in goals.iter().enumerate() {
        match goal.check(world) {
            Ok(()) => hopeful.push((goal.fewest_moves(world), index)),
            Err(found) => obstacle = obstacle.or(Some(found)),
        }
    }
    hopeful.sort_unstable();
    let mut effort = search::Effort::default();
    let mut best: Option<(usize, Vec<Move>)> = None;
    for &(bound, index) in hopeful.iter().take(MAX_ATTEMPTS) {
        let to_beat = best.as_ref().map(|(index, moves)| (moves.len(), *index));
        if to_beat.is_some_and(|to_beat| to_beat < (bound, index)) {
            break;
        }
        match plan(world, &goals[index], bound, &mut effort) {
            Ok(moves) if to_beat.is_none_or(|to_beat| (moves.len(), index) < to_beat) => {
                best = Some((index, moves));
            }
            Ok(_) => {}
            Err(found) => obstacle = Some(found),
        }
    }
    best.ok_or(obstacle.unwrap_or(Obstacle::Contradiction))
}

fn plan(
    world: &World,
    goal: &Goal,
    bound: usize,
    effort: &mut search::Effort,
) -> Result<Vec<Move>, Obstacle> {
    let direct = direct::plan(world, goal);
    let to_beat = direct.as_ref().map_or(usize::MAX, Vec::len);
    if to_beat == bound {
        return direct;
    }
    search::shorter_than(to_beat, world, goal, effort).map_or(direct, Ok)
}

/// The table, then every thing.
pub fn supports(world: &World) -> impl Iterator<Item = Entity> {
    std::iter::once(Entity::Table).chain(world.ids().map(Entity::Thing))
}
