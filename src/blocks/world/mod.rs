//! The things on the table, where they are, and which arrangements can stand.

pub mod color;
mod layout;
pub mod scene;
mod space;

use crate::message::{Message, message};
use serde::{Deserialize, Serialize};
pub use space::Cuboid;
use std::rc::Rc;

/// Lengths closer than this are equal, so that sizes such as 0.1 add up.
pub const TOLERANCE: f64 = 1e-6;

/// A thing's position in its scene's list.
pub type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    Block,
    Pyramid,
    /// Open at the top. What it holds stands on its floor.
    Box,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Thing {
    pub name: String,
    pub shape: Shape,
    pub color: String,
    /// Width, depth and height.
    pub size: [f64; 3],
}

impl Thing {
    pub fn is_cube(&self) -> bool {
        let [width, depth, height] = self.size;
        self.shape == Shape::Block && width == depth && depth == height
    }

    pub fn footprint(&self) -> f64 {
        self.size[0] * self.size[1]
    }

    /// The edge of a cube of the same bulk. Of two equally bulky things, the longer is a little bigger.
    pub fn bulk(&self) -> f64 {
        self.size.iter().product::<f64>().cbrt() + self.size.iter().sum::<f64>() * 1e-4
    }
}

/// Whatever can hold a thing, or be spoken of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Entity {
    Thing(Id),
    Table,
    Hand,
}

impl Entity {
    pub fn id(self) -> Option<Id> {
        match self {
            Entity::Thing(id) => Some(id),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub on: Entity,
    /// The front-left-bottom corner. A held thing keeps the one it was taken from.
    pub corner: [f64; 3],
}

/// One state of a scene. Cloning it copies only the places.
#[derive(Clone, Debug, PartialEq)]
pub struct World {
    things: Rc<[Thing]>,
    table: [f64; 2],
    places: Vec<Place>,
}

impl World {
    pub fn ids(&self) -> std::ops::Range<Id> {
        0..self.things.len()
    }

    pub fn thing(&self, id: Id) -> &Thing {
        &self.things[id]
    }

    pub fn things(&self) -> &[Thing] {
        &self.things
    }

    /// The table's width and depth.
    pub fn table(&self) -> [f64; 2] {
        self.table
    }

    pub fn place(&self, id: Id) -> Place {
        self.places[id]
    }

    pub fn support(&self, id: Id) -> Entity {
        self.places[id].on
    }

    pub fn name(&self, entity: Entity) -> &str {
        match entity {
            Entity::Thing(id) => &self.things[id].name,
            Entity::Table => "table",
            Entity::Hand => "hand",
        }
    }

    pub fn has_shape(&self, entity: Entity, shape: Shape) -> bool {
        entity.id().is_some_and(|id| self.things[id].shape == shape)
    }

    pub fn held(&self) -> Option<Id> {
        self.load(Entity::Hand).next()
    }

    /// What stands directly on `support`.
    pub fn load(&self, support: Entity) -> impl Iterator<Item = Id> + '_ {
        self.ids().filter(move |&id| self.support(id) == support)
    }

    pub fn is_clear(&self, id: Id) -> bool {
        self.load(Entity::Thing(id)).next().is_none()
    }

    /// The things under `id`, from its support downwards.
    pub fn beneath(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        std::iter::successors(self.support(id).id(), |&lower| self.support(lower).id())
    }

    pub fn is_above(&self, upper: Id, lower: Id) -> bool {
        self.beneath(upper).any(|id| id == lower)
    }

    /// For each thing, how many must be taken away before it can be lifted.
    pub fn burdens(&self) -> Vec<usize> {
        let mut burdens = vec![0; self.things.len()];
        self.ids().flat_map(|id| self.beneath(id)).for_each(|lower| burdens[lower] += 1);
        burdens
    }

    /// Moves a thing without asking whether it can be moved. The planner asks.
    pub fn set_place(&mut self, id: Id, place: Place) {
        self.places[id] = place;
    }

    /// Where `id` is once the hand has taken it.
    pub fn in_hand(&self, id: Id) -> Place {
        Place { on: Entity::Hand, ..self.places[id] }
    }

    /// Says which law this state breaks, if any. The supports must not form a circle.
    pub fn check(&self) -> Result<(), Message> {
        if self.load(Entity::Hand).count() > 1 {
            return Err(message!("手に持てるのは1つだけです", "the hand holds only one thing"));
        }
        let standing: Vec<Id> = self.ids().filter(|&id| self.support(id) != Entity::Hand).collect();
        for (index, &id) in standing.iter().enumerate() {
            self.check_footing(id)?;
            if let Some(&other) = standing[..index].iter().find(|&&other| self.collide(id, other)) {
                let (one, other) = (&self.things[other].name, &self.things[id].name);
                return Err(message!("{one}と{other}が重なっています", "{one} and {other} overlap"));
            }
        }
        Ok(())
    }

    fn check_footing(&self, id: Id) -> Result<(), Message> {
        let on = self.support(id);
        let (name, support) = (&self.things[id].name, self.name(on));
        if self.has_shape(on, Shape::Pyramid) {
            return Err(message!(
                "{name}がピラミッド{support}の上にありますが、ピラミッドには何ものせられません",
                "{name} is on the pyramid {support}, and a pyramid holds nothing"
            ));
        }
        let Some(surface) = self.surface(on) else {
            return Err(message!(
                "手に持っている{support}の上に{name}は置けません",
                "{name} cannot be on {support}, which is in the hand"
            ));
        };
        let body = self.cuboid(id);
        if self.has_shape(on, Shape::Box) && !surface.surrounds(&body) {
            return Err(message!(
                "{name}が{support}からはみ出しています",
                "{name} does not lie within {support}"
            ));
        }
        if !surface.is_under(body.centre()) || (body.min[2] - surface.min[2]).abs() > TOLERANCE {
            return Err(message!(
                "{name}の中心が{support}の上にありません",
                "the centre of {name} is not over its support, {support}"
            ));
        }
        Ok(())
    }

    fn collide(&self, one: Id, other: Id) -> bool {
        let holds = |outer: Id, inner: Id| {
            self.things[outer].shape == Shape::Box
                && self.is_above(inner, outer)
                && self.cuboid(outer).surrounds(&self.cuboid(inner))
        };
        self.cuboid(one).overlaps(&self.cuboid(other)) && !holds(one, other) && !holds(other, one)
    }
}
