//! Plans without search: puts a thing where it belongs when it can, else moves one out of the way.

use super::{Goal, Move, Obstacle, supports};
use crate::blocks::world::{Cuboid, Entity, Id, Place, World};

pub fn plan(world: &World, goal: &Goal) -> Result<Vec<Move>, Obstacle> {
    let mut wanted = goal.on.clone();
    // Large things first: small ones fit into what is left.
    wanted.sort_by(|a, b| world.thing(b.0).footprint().total_cmp(&world.thing(a.0).footprint()));
    let destinations = goal.destinations(world);
    let mut planner =
        Planner { world: world.clone(), goal, wanted, destinations, evicted: Vec::new(), reserved: None };
    let mut moves = Vec::new();
    // No thing needs more than a few moves, so more rounds than this mean going in circles.
    for _ in 0..4 * world.things().len() + 4 {
        if goal.is_met(&planner.world) {
            return Ok(moves);
        }
        if let Some(next) = planner.next_move()? {
            planner.world.set_place(next.object, next.to);
            planner.evicted.retain(|&id| id != next.object);
            planner
                .reserved
                .take_if(|(id, _)| *id == next.object && Some(next.to.on) == planner.destinations[*id]);
            moves.push(next);
        }
    }
    Err(planner.unplaced().next().map_or(Obstacle::Contradiction, |(id, on)| Obstacle::NoRoom(id, on)))
}

struct Planner<'a> {
    world: World,
    goal: &'a Goal,
    wanted: Vec<(Id, Entity)>,
    destinations: Vec<Option<Entity>>,
    /// Things that stand in the space `reserved` for another.
    evicted: Vec<Id>,
    reserved: Option<(Id, Cuboid)>,
}

impl Planner<'_> {
    /// `None` when it has only decided what to move out of the way.
    fn next_move(&mut self) -> Result<Option<Move>, Obstacle> {
        let must_move = self.goal.must_move(&self.world, &self.evicted);
        if let Some(held) = self.world.held() {
            return self.deliver(held, &must_move).map_or_else(|| self.park(held, &must_move), Ok).map(Some);
        }
        let mut is_free = must_move.clone();
        self.world
            .ids()
            .filter_map(|id| self.world.support(id).id())
            .for_each(|lower| is_free[lower] = false);
        let mut ready = self.wanted.iter().filter(|&&(id, _)| is_free[id]);
        if let Some(delivery) = ready.find_map(|&(id, _)| self.deliver(id, &must_move)) {
            return Ok(Some(delivery));
        }
        let in_the_way = self.world.ids().filter(|&id| is_free[id] && self.is_in_the_way(id, &must_move));
        if let Some(id) = in_the_way.min_by_key(|&id| self.destinations[id].is_some()) {
            return self.park(id, &must_move).map(Some);
        }
        let is_steady = |on: Entity| on != Entity::Hand && on.id().is_none_or(|lower| !must_move[lower]);
        let waiting = self.unplaced().find(|&(_, on)| is_steady(on));
        if let Some((id, on)) = waiting {
            return self.evict_for(id, on).map(|()| None);
        }
        let to_hold = self.unplaced().find(|&(id, on)| on == Entity::Hand && is_free[id]);
        let (object, _) = to_hold.ok_or(Obstacle::Contradiction)?;
        Ok(Some(Move { object, to: self.world.in_hand(object) }))
    }

    fn unplaced(&self) -> impl Iterator<Item = (Id, Entity)> + '_ {
        self.wanted.iter().copied().filter(|&(id, on)| self.world.support(id) != on)
    }

    fn is_in_the_way(&self, id: Id, must_move: &[bool]) -> bool {
        let support = self.world.support(id);
        self.evicted.contains(&id)
            || support.id().is_some_and(|lower| must_move[lower] || self.goal.clear.contains(&lower))
            || self.unplaced().any(|(other, on)| on == support && self.world.crowds_out(id, other))
    }

    fn space(&self, id: Id, on: Entity) -> Option<Place> {
        let reserved = self.reserved.filter(|&(owner, _)| owner != id).map(|(_, space)| space);
        self.world.find_space(id, on, reserved.as_slice()).filter(|&place| place != self.world.place(id))
    }

    /// The move that puts `object` where it can stay.
    fn deliver(&self, object: Id, must_move: &[bool]) -> Option<Move> {
        let on = self.destinations[object].filter(|on| on.id().is_none_or(|lower| !must_move[lower]))?;
        Some(Move { object, to: self.space(object, on)? })
    }

    /// Puts `object` on the table, or failing that on something that the goal does not need.
    fn park(&self, object: Id, must_move: &[bool]) -> Result<Move, Obstacle> {
        let is_spare = |on: Entity| {
            on.id().is_none_or(|lower| {
                !must_move[lower]
                    && !self.goal.clear.contains(&lower)
                    && !self.unplaced().any(|(_, wanted)| wanted == on)
            })
        };
        let to = supports(&self.world).filter(|&on| is_spare(on)).find_map(|on| self.space(object, on));
        Ok(Move { object, to: to.ok_or(Obstacle::NowhereToPut(object))? })
    }

    fn evict_for(&mut self, id: Id, on: Entity) -> Result<(), Obstacle> {
        let burdens = self.world.burdens();
        let cost = |other: Id| (1 + burdens[other]) * if self.destinations[other].is_some() { 2 } else { 1 };
        let (space, occupants) =
            self.world.cheapest_clearing(id, on, cost).ok_or(Obstacle::NoRoom(id, on))?;
        self.reserved = Some((id, space));
        self.evicted = occupants;
        Ok(())
    }
}
