//! The goal tree: what each move of a plan is for.

use super::{Goal, Move};
use crate::blocks::world::{Entity, Id, Place, World};

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    /// Several requests that were planned as one.
    Arrange(Vec<(Id, Entity)>),
    /// From the bottom up.
    StackUp(Vec<Id>),
    PickUp(Id),
    PutOn(Id, Entity),
    PutDown(Id),
    ClearOff(Vec<Id>),
    MakeRoom(Id, Entity),
    FreeHand,
    GetRidOf(Id),
    Undo,
    Redo,
    Grasp(Id),
    Carry(Id, Entity),
    Release(Id, Place),
}

impl Purpose {
    pub fn placing((id, on): (Id, Entity)) -> Self {
        if on == Entity::Hand { Purpose::PickUp(id) } else { Purpose::PutOn(id, on) }
    }

    pub fn arranging(placements: &[(Id, Entity)]) -> Self {
        match *placements {
            [only] => Purpose::placing(only),
            _ => Purpose::Arrange(placements.to_vec()),
        }
    }

    pub fn of_move(step: Move) -> Self {
        Purpose::placing((step.object, step.to.on))
    }

    /// The change that this makes to `world` by itself: a grasp or a release.
    pub fn action(&self, world: &World) -> Option<Move> {
        match *self {
            Purpose::Grasp(object) => Some(Move { object, to: world.in_hand(object) }),
            Purpose::Release(object, to) => Some(Move { object, to }),
            _ => None,
        }
    }

    /// The things that it acts on.
    pub fn things(&self) -> Vec<Id> {
        match *self {
            Purpose::Arrange(ref all) => all.iter().map(|&(id, _)| id).collect(),
            Purpose::StackUp(ref ids) | Purpose::ClearOff(ref ids) => ids.clone(),
            Purpose::PickUp(id) | Purpose::PutDown(id) | Purpose::GetRidOf(id) | Purpose::Grasp(id) => {
                vec![id]
            }
            Purpose::PutOn(id, _) | Purpose::MakeRoom(id, _) | Purpose::Carry(id, _) => vec![id],
            Purpose::Release(id, _) => vec![id],
            Purpose::FreeHand | Purpose::Undo | Purpose::Redo => Vec::new(),
        }
    }
}

/// Each thing that the tasks move and where it goes. A grasp and its release are one move.
pub fn moves_of(tasks: &[Task]) -> Vec<(Id, Entity)> {
    let mut moves = Vec::new();
    for (_, purpose) in tasks.iter().flat_map(Task::outline) {
        match *purpose {
            Purpose::Grasp(id) => moves.push((id, Entity::Hand)),
            Purpose::Release(id, place) => {
                moves.pop_if(|last| *last == (id, Entity::Hand));
                moves.push((id, place.on));
            }
            _ => {}
        }
    }
    moves
}

/// A purpose and the tasks that achieve it, in order. The leaves are the hand's own actions.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub purpose: Purpose,
    pub parts: Vec<Task>,
}

impl Task {
    fn new(purpose: Purpose) -> Self {
        Task { purpose, parts: Vec::new() }
    }

    /// This task and all below it, each with its depth, in the order in which they begin.
    pub fn outline(&self) -> Vec<(usize, &Purpose)> {
        let below = self.parts.iter().flat_map(Task::outline).map(|(depth, purpose)| (depth + 1, purpose));
        std::iter::once((0, &self.purpose)).chain(below).collect()
    }

    /// Adds the actions of one move below the chain of `reasons`, joining those that are under way.
    fn add(&mut self, reasons: &[Purpose], world: &World, step: Move) {
        match reasons {
            [first, rest @ ..] if *first == self.purpose => self.add(rest, world, step),
            [first, rest @ ..] => match self.parts.last_mut() {
                Some(last) if last.purpose == *first => last.add(rest, world, step),
                _ => {
                    let mut part = Task::new(first.clone());
                    part.add(rest, world, step);
                    self.parts.push(part);
                }
            },
            [] => {
                if world.held() != Some(step.object) {
                    self.parts.push(Task::new(Purpose::Grasp(step.object)));
                }
                if step.to.on != Entity::Hand {
                    self.parts.push(Task::new(Purpose::Carry(step.object, step.to.on)));
                    self.parts.push(Task::new(Purpose::Release(step.object, step.to)));
                }
            }
        }
    }
}

/// The goal tree of `moves`, which reach `goal` from `start` for the sake of `request`.
pub fn explain(request: Purpose, start: &World, goal: &Goal, moves: &[Move]) -> Task {
    let is_last_of_its_thing =
        |index: usize| moves[index + 1..].iter().all(|m| m.object != moves[index].object);
    let deliveries: Vec<usize> = (0..moves.len())
        .filter(|&index| {
            goal.on.contains(&(moves[index].object, moves[index].to.on)) && is_last_of_its_thing(index)
        })
        .collect();
    let mut root = Task::new(request);
    let mut world = start.clone();
    for (index, &step) in moves.iter().enumerate() {
        let ahead: Vec<Move> = deliveries.iter().filter(|&&at| at >= index).map(|&at| moves[at]).collect();
        let mut reasons = match deliveries.contains(&index) {
            true => vec![Purpose::of_move(step)],
            false => reasons_to_remove(step.object, &world, goal, &ahead),
        };
        if matches!(root.purpose, Purpose::PutDown(_)) {
            reasons.retain(|reason| !matches!(reason, Purpose::PutOn(..)));
        }
        root.add(&reasons, &world, step);
        world.set_place(step.object, step.to);
    }
    root
}

/// The goal tree of moves that need no reason beyond `request`, as when undoing.
pub fn retrace(request: Purpose, start: &World, moves: &[Move]) -> Task {
    let mut root = Task::new(request);
    let mut world = start.clone();
    for &step in moves {
        root.add(&[Purpose::of_move(step)], &world, step);
        world.set_place(step.object, step.to);
    }
    root
}

/// Why `id` is moved aside: for the first of the deliveries `ahead` that it hinders.
fn reasons_to_remove(id: Id, world: &World, goal: &Goal, ahead: &[Move]) -> Vec<Purpose> {
    if world.held() == Some(id) {
        return ahead
            .first()
            .map(|&next| Purpose::of_move(next))
            .into_iter()
            .chain([Purpose::FreeHand])
            .collect();
    }
    let hindered = ahead.iter().find_map(|&next| {
        if world.is_above(id, next.object) {
            return Some(vec![Purpose::of_move(next), Purpose::ClearOff(vec![next.object])]);
        }
        let target = next.to.on.id().filter(|&target| world.is_above(id, target))?;
        let is_emptied = world.load(next.to.on).all(|other| world.crowds_out(other, next.object));
        let room = match is_emptied {
            true => Purpose::ClearOff(vec![target]),
            false => Purpose::MakeRoom(next.object, next.to.on),
        };
        Some(vec![Purpose::of_move(next), room])
    });
    let cleared = goal.clear.iter().find(|&&lower| world.is_above(id, lower));
    let mut reasons = hindered
        .or_else(|| cleared.map(|&lower| vec![Purpose::ClearOff(vec![lower])]))
        .or_else(|| {
            ahead
                .first()
                .map(|&next| vec![Purpose::of_move(next), Purpose::MakeRoom(next.object, next.to.on)])
        })
        .unwrap_or_default();
    reasons.push(Purpose::GetRidOf(id));
    reasons
}
