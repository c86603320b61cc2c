//! Where the arm is at each moment of a plan.

use crate::blocks::plan::{Purpose, Task};
use crate::blocks::world::{Cuboid, Id, World};
use std::collections::VecDeque;

type Point = [f64; 3];

/// The time of a stroke as long as the table, and of the shortest.
const LONG_STROKE_SECONDS: f64 = 1.1;
const SHORT_STROKE_SECONDS: f64 = 0.25;
/// A longer plan is played faster.
const MAX_PLAN_SECONDS: f64 = 15.0;
/// How far the arm keeps from things, as a part of the table's width.
const CLEARANCE: f64 = 0.04;

/// A straight movement of the hand.
struct Stroke {
    world: World,
    to: Point,
    seconds: f64,
    /// The line of the plan's outline that it carries out.
    line: usize,
}

pub struct Motion {
    /// The scene once all strokes are done.
    world: World,
    /// Where the first stroke starts.
    hand: Point,
    strokes: VecDeque<Stroke>,
    elapsed_seconds: f64,
}

impl Motion {
    pub fn new(world: &World) -> Motion {
        let [width, depth] = world.table();
        let over = [width / 2.0, depth / 2.0, 0.0];
        let hand = [over[0], over[1], travel_height(world, [0.0; 3], [width, depth, 0.0])];
        Motion { world: world.clone(), hand, strokes: VecDeque::new(), elapsed_seconds: 0.0 }
    }

    pub fn is_moving(&self) -> bool {
        !self.strokes.is_empty()
    }

    pub fn line(&self) -> Option<usize> {
        self.strokes.front().map(|stroke| stroke.line)
    }

    /// The scene at this moment, and where the hand is.
    pub fn pose(&self) -> (&World, Point) {
        let Some(stroke) = self.strokes.front() else { return (&self.world, self.hand) };
        let part = self.elapsed_seconds / stroke.seconds;
        let eased = part * part * (3.0 - 2.0 * part);
        (&stroke.world, [0, 1, 2].map(|axis| self.hand[axis] + (stroke.to[axis] - self.hand[axis]) * eased))
    }

    pub fn advance(&mut self, seconds: f64) {
        self.elapsed_seconds += seconds;
        while let Some(done) = self.strokes.pop_front_if(|stroke| stroke.seconds <= self.elapsed_seconds) {
            self.elapsed_seconds -= done.seconds;
            self.hand = done.to;
        }
    }

    pub fn skip(&mut self) {
        self.hand = self.end();
        self.strokes.clear();
    }

    /// Starts on `tasks`, which lead to `end`.
    pub fn perform(&mut self, tasks: &[Task], end: &World) {
        self.skip();
        self.elapsed_seconds = 0.0;
        let mut last_line = 0;
        for (line, (_, purpose)) in tasks.iter().flat_map(Task::outline).enumerate() {
            let Some(step) = purpose.action(&self.world) else { continue };
            let grip = grip(&Cuboid::new(step.to.corner, self.world.thing(step.object).size));
            // A release is the line after the one that carries the thing there.
            let travel_line = line - usize::from(matches!(purpose, Purpose::Release(..)));
            let from = self.end();
            let height = travel_height(&self.world, from, grip).max(from[2]).max(grip[2]);
            self.add([from[0], from[1], height], travel_line);
            self.add([grip[0], grip[1], height], travel_line);
            self.add(grip, line);
            self.world.set_place(step.object, step.to);
            last_line = line;
        }
        let has_changed = self.is_moving() || self.world != *end;
        self.world = end.clone();
        if has_changed {
            let at = self.end();
            let lift = end.table()[0] * CLEARANCE * 2.0;
            self.add([at[0], at[1], travel_height(end, at, at).max(at[2]) + lift], last_line);
        }
        let haste = self.strokes.iter().map(|stroke| stroke.seconds).sum::<f64>() / MAX_PLAN_SECONDS;
        self.strokes.iter_mut().for_each(|stroke| stroke.seconds /= haste.max(1.0));
    }

    fn end(&self) -> Point {
        self.strokes.back().map_or(self.hand, |stroke| stroke.to)
    }

    fn add(&mut self, to: Point, line: usize) {
        let from = self.end();
        let length = (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt();
        if length > 0.0 {
            let part = (length / self.world.table()[0]).min(1.0);
            let seconds = SHORT_STROKE_SECONDS + (LONG_STROKE_SECONDS - SHORT_STROKE_SECONDS) * part;
            self.strokes.push_back(Stroke { world: self.world.clone(), to, seconds, line });
        }
    }
}

/// The room that a thing takes, which hangs from the hand if it is held.
pub fn body(world: &World, id: Id, hand: Point) -> Cuboid {
    let [width, depth, height] = world.thing(id).size;
    match world.held() == Some(id) {
        true => Cuboid::new(
            [hand[0] - width / 2.0, hand[1] - depth / 2.0, hand[2] - height],
            [width, depth, height],
        ),
        false => world.cuboid(id),
    }
}

fn grip(body: &Cuboid) -> Point {
    let [x, y, _] = body.centre();
    [x, y, body.max[2]]
}

/// The height at which the hand, with what it holds, clears everything between two points.
fn travel_height(world: &World, from: Point, to: Point) -> f64 {
    let (held, clearance) = (world.held(), world.table()[0] * CLEARANCE);
    let load = held.map_or([0.0; 3], |id| world.thing(id).size);
    let swept = Cuboid {
        min: [0, 1, 2].map(|axis| from[axis].min(to[axis]) - load[axis] / 2.0),
        max: [0, 1, 2].map(|axis| from[axis].max(to[axis]) + load[axis] / 2.0),
    };
    let standing = world.ids().filter(|&id| Some(id) != held).map(|id| world.cuboid(id));
    let in_the_way = standing.filter(|body| (0..2).all(|axis| body.gap(&swept, axis) < clearance));
    in_the_way.map(|body| body.max[2]).fold(0.0, f64::max) + load[2] + clearance
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::tests::Talk;

    #[test]
    fn what_is_carried_passes_through_nothing_and_ends_where_the_plan_says() {
        let mut talk = Talk::in_scene("winograd");
        let mut motion = Motion::new(talk.world());
        for sentence in ["put the big red block on the blue block", "pick up B3", "put it on B1", "undo"] {
            let reply = talk.session.respond(sentence);
            motion.perform(reply.performed(), talk.world());
            assert!(motion.is_moving(), "{sentence}");
            while motion.is_moving() {
                let (world, hand) = motion.pose();
                if let Some(held) = world.held() {
                    let hits = |&id: &Id| id != held && world.cuboid(id).overlaps(&body(world, held, hand));
                    assert_eq!(world.ids().find(hits), None, "{sentence}");
                }
                motion.advance(0.02);
            }
            assert_eq!(motion.pose().0, talk.world());
        }
    }
}
