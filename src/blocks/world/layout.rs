//! Gives a position to the things for which a scene gives none.

use super::space::Preference;
use super::{Cuboid, Entity, Id, Place, Thing, World};
use crate::message::{Message, message};

/// What a scene says about where a thing is.
#[derive(Clone, Copy)]
pub struct Wish {
    pub on: Entity,
    pub at: Option<[f64; 2]>,
}

/// Arranges the things, apart from each other if the table allows. The supports must not form a circle.
pub fn arrange(things: Vec<Thing>, wishes: &[Wish], table: Option<[f64; 2]>) -> Result<World, Message> {
    let places = wishes.iter().map(|wish| Place { on: wish.on, corner: [0.0; 3] }).collect();
    let mut draft = World { things: things.into(), table: [0.0; 2], places };
    draft.table = table.unwrap_or_else(|| ample_table(&draft, wishes));
    let margin = draft.smallest_side() / 2.0;
    lay_out(&draft, wishes, Some(margin))
        .or_else(|_| lay_out(&draft, wishes, Some(0.0)))
        .or_else(|_| lay_out(&draft, wishes, None))
}

/// A table on which every thing could stand by itself.
fn ample_table(draft: &World, wishes: &[Wish]) -> [f64; 2] {
    let margin = draft.smallest_side() / 2.0;
    let area: f64 = draft.things.iter().map(|t| (t.size[0] + margin) * (t.size[1] + margin)).sum();
    let mut table = [2.2 * area.sqrt(), 1.1 * area.sqrt()];
    for (thing, wish) in draft.things.iter().zip(wishes) {
        for (axis, side) in table.iter_mut().enumerate() {
            let far_edge = wish.at.map_or(0.0, |at| at[axis]) + thing.size[axis];
            *side = side.max(far_edge + margin).max(2.0 * thing.size[axis]).ceil();
        }
    }
    table
}

/// With a `margin`, each tower gets a plot as wide as its widest member. Without, things are packed.
fn lay_out(draft: &World, wishes: &[Wish], margin: Option<f64>) -> Result<World, Message> {
    let mut order: Vec<Id> = draft.ids().collect();
    if margin.is_none_or(|margin| margin == 0.0) {
        order.sort_by(|&a, &b| draft.things[b].footprint().total_cmp(&draft.things[a].footprint()));
    }
    let is_fixed = |id: Id| draft.beneath(id).chain([id]).all(|id| wishes[id].at.is_some());
    order.sort_by_cached_key(|&id| (!is_fixed(id), draft.beneath(id).count(), wishes[id].at.is_none()));

    let mut world = draft.clone();
    // Things wait in the hand, where they are in nobody's way.
    world.places.iter_mut().for_each(|place| place.on = Entity::Hand);
    let mut plots = Vec::new();
    for id in order {
        let Wish { on, at } = wishes[id];
        let corner = match (world.surface(on), at, margin) {
            // Either it is held, or the final check says what is wrong with its support.
            (None, ..) => Some([0.0; 3]),
            (Some(surface), Some([x, y]), _) => Some([x, y, surface.min[2]]),
            (_, None, Some(margin)) if on == Entity::Table => {
                claim_plot(draft, &world, id, margin, &mut plots)
            }
            (_, None, _) => packed_corner(&world, id, on),
        };
        let (name, support) = (&draft.things[id].name, draft.name(on));
        let corner = corner.ok_or_else(|| {
            message!("{support}に{name}を置く場所がありません", "there is no room for {name} on {support}")
        })?;
        world.set_place(id, Place { on, corner });
    }
    world.check().map(|()| world)
}

fn packed_corner(world: &World, id: Id, on: Entity) -> Option<[f64; 3]> {
    world.site(id, world.things[id].size, on)?.best_corner(world.tidy(id, on)?)
}

fn claim_plot(
    draft: &World,
    world: &World,
    base: Id,
    margin: f64,
    plots: &mut Vec<Cuboid>,
) -> Option<[f64; 3]> {
    let own = draft.things[base].size;
    let tower = draft.ids().filter(|&id| draft.is_above(id, base)).map(|id| draft.things[id].size);
    let size = tower.fold(own, |plot, size| [plot[0].max(size[0]), plot[1].max(size[1]), plot[2] + size[2]]);
    let mut site = world.site(base, size, Entity::Table)?;
    site.avoid(plots);
    let [x, y, z] = site.best_corner(Preference::packed([0.0; 2], margin))?;
    plots.push(Cuboid::new([x, y, z], size));
    Some([x + (size[0] - own[0]) / 2.0, y + (size[1] - own[1]) / 2.0, z])
}
