//! What a request wants to be true, whether it can be, and how many moves it takes at least.

use crate::blocks::world::{Entity, Id, Shape, TOLERANCE, World};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Goal {
    /// Each thing and the support that it is to have, which may be the hand.
    pub on: Vec<(Id, Entity)>,
    /// Things that are to have nothing on them.
    pub clear: Vec<Id>,
}

/// Why a goal cannot be reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    OnItself(Id),
    OnPyramid(Id),
    TooBig(Id, Entity),
    NoRoom(Id, Entity),
    NowhereToPut(Id),
    OneHand,
    Contradiction,
}

impl Goal {
    pub fn placing(on: Vec<(Id, Entity)>) -> Self {
        Goal { on, clear: Vec::new() }
    }

    /// A tower, from the bottom up.
    pub fn tower(order: &[Id]) -> Self {
        Self::placing(order.windows(2).map(|pair| (pair[1], Entity::Thing(pair[0]))).collect())
    }

    pub fn is_met(&self, world: &World) -> bool {
        self.on.iter().all(|&(id, on)| world.support(id) == on)
            && self.clear.iter().all(|&id| world.is_clear(id))
    }

    /// For each thing, the support that it is to have.
    pub(super) fn destinations(&self, world: &World) -> Vec<Option<Entity>> {
        let mut destinations = vec![None; world.things().len()];
        self.on.iter().for_each(|&(id, on)| destinations[id] = Some(on));
        destinations
    }

    /// Finds the obstacles that no rearrangement removes.
    pub(super) fn check(&self, world: &World) -> Result<(), Obstacle> {
        let destinations = self.destinations(world);
        for (index, &(id, on)) in self.on.iter().enumerate() {
            let mut sharing = self.on[..index].iter().filter(|other| other.1 == on && other.0 != id);
            match on {
                Entity::Thing(lower) if world.has_shape(on, Shape::Pyramid) => {
                    return Err(Obstacle::OnPyramid(lower));
                }
                Entity::Thing(lower) if lower == id => return Err(Obstacle::OnItself(id)),
                Entity::Hand if sharing.next().is_some() => return Err(Obstacle::OneHand),
                Entity::Hand => {}
                _ if world.support(id) != on => check_room(world, id, on, sharing.map(|other| other.0))?,
                _ => {}
            }
            let below = std::iter::successors(on.id(), |&lower| destinations[lower]?.id());
            let must_be_bare =
                |lower| self.clear.contains(&lower) || destinations[lower] == Some(Entity::Hand);
            if destinations[id] != Some(on)
                || on.id().is_some_and(must_be_bare)
                || below.take(self.on.len()).any(|lower| lower == id)
            {
                return Err(Obstacle::Contradiction);
            }
        }
        Ok(())
    }

    /// For each thing, whether every plan moves it. The `evicted` are taken to move too.
    pub(super) fn must_move(&self, world: &World, evicted: &[Id]) -> Vec<bool> {
        let mut moves = vec![false; world.things().len()];
        evicted.iter().for_each(|&id| moves[id] = true);
        for &(id, on) in self.on.iter().filter(|&&(id, on)| world.support(id) != on) {
            moves[id] = true;
            if on != Entity::Table {
                world
                    .load(on)
                    .filter(|&other| world.crowds_out(other, id))
                    .for_each(|other| moves[other] = true);
            }
        }
        for &id in &self.clear {
            world.load(Entity::Thing(id)).for_each(|upper| moves[upper] = true);
        }
        if let Some(held) = world.held().filter(|_| moves.contains(&true)) {
            moves[held] = true;
        }
        // Each thing takes its answer from its support, so a tower is walked only once.
        let mut known = moves.clone();
        let mut path = Vec::new();
        for id in world.ids() {
            let mut lower = Some(id);
            while let Some(unknown) = lower.filter(|&id| !known[id]) {
                path.push(unknown);
                lower = world.support(unknown).id();
            }
            let is_carried = lower.is_some_and(|id| moves[id]);
            path.drain(..).for_each(|id| (known[id], moves[id]) = (true, is_carried));
        }
        moves
    }

    /// A lower bound. A thing moves twice if it is above one that must be in place before it.
    pub(super) fn fewest_moves(&self, world: &World) -> usize {
        let moves = self.must_move(world, &[]);
        let destinations = self.destinations(world);
        let mut is_below_in_goal = vec![false; moves.len()];
        let twice = self.on.iter().filter(|&&(id, on)| {
            if !moves[id] {
                return false;
            }
            if world.support(id) == Entity::Hand {
                return on.id().map_or(on == Entity::Hand, |lower| moves[lower]);
            }
            is_below_in_goal.fill(false);
            let below = std::iter::successors(on.id(), |&lower| destinations[lower]?.id());
            below.for_each(|lower| is_below_in_goal[lower] = true);
            world.beneath(id).any(|lower| moves[lower] && is_below_in_goal[lower])
        });
        twice.count() + moves.iter().filter(|&&moves| moves).count()
    }
}

fn check_room(world: &World, id: Id, on: Entity, others: impl Iterator<Item = Id>) -> Result<(), Obstacle> {
    let room = on.id().map_or(world.table(), |lower| [0, 1].map(|axis| world.thing(lower).size[axis]));
    let size = world.thing(id).size;
    if !world.has_shape(on, Shape::Block) && (0..2).any(|axis| size[axis] > room[axis] + TOLERANCE) {
        return Err(Obstacle::TooBig(id, on));
    }
    let covered = |size: [f64; 3]| size[0].min(room[0]) * size[1].min(room[1]);
    let mut area = covered(size);
    for other in others.map(|other| world.thing(other).size) {
        area += covered(other);
        let side_by_side = (0..2).any(|axis| size[axis] + other[axis] <= room[axis] + TOLERANCE);
        if !side_by_side || area > room[0] * room[1] + TOLERANCE {
            return Err(Obstacle::NoRoom(id, on));
        }
    }
    Ok(())
}
