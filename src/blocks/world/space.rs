//! Geometry: what room a thing takes, and where there is room for it.

use super::{Entity, Id, Place, Shape, TOLERANCE, Thing, World};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cuboid {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

impl Cuboid {
    pub fn new(corner: [f64; 3], size: [f64; 3]) -> Self {
        Cuboid { min: corner, max: [0, 1, 2].map(|axis| corner[axis] + size[axis]) }
    }

    pub fn centre(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.min[axis].midpoint(self.max[axis]))
    }

    pub fn extent(&self, axis: usize) -> f64 {
        self.max[axis] - self.min[axis]
    }

    /// The distance to `other` along an axis, negative where they overlap.
    pub fn gap(&self, other: &Cuboid, axis: usize) -> f64 {
        (other.min[axis] - self.max[axis]).max(self.min[axis] - other.max[axis])
    }

    /// Between the nearest points of the two.
    pub fn distance(&self, other: &Cuboid) -> f64 {
        (0..3).map(|axis| self.gap(other, axis).max(0.0).powi(2)).sum::<f64>().sqrt()
    }

    pub fn overlaps(&self, other: &Cuboid) -> bool {
        (0..3).all(|axis| self.gap(other, axis) < -TOLERANCE)
    }

    /// Whether `inner` lies within this one, seen from above.
    pub fn surrounds(&self, inner: &Cuboid) -> bool {
        self.is_under(inner.min) && self.is_under(inner.max)
    }

    pub fn is_under(&self, point: [f64; 3]) -> bool {
        (0..2).all(|axis| (self.min[axis] - TOLERANCE..=self.max[axis] + TOLERANCE).contains(&point[axis]))
    }
}

/// The corners that a thing of `size` could take on a surface, and what is in its way there.
pub(super) struct Site {
    size: [f64; 3],
    /// The lowest and the highest corner.
    corners: Cuboid,
    obstacles: Vec<(Option<Id>, Cuboid)>,
}

/// Which free corner is best.
#[derive(Clone, Copy)]
pub(super) struct Preference {
    pub near: [f64; 2],
    /// How much worse a step in depth is than a step sideways.
    pub depth_weight: f64,
    /// The distance to keep from other things.
    pub margin: f64,
}

impl Preference {
    /// Row by row from `near`, which wastes the least room.
    pub fn packed(near: [f64; 2], margin: f64) -> Self {
        Preference { near, depth_weight: 1e6, margin }
    }
}

impl Site {
    pub fn avoid(&mut self, reserved: &[Cuboid]) {
        let (bottom, top) = (self.corners.min[2], self.corners.min[2] + self.size[2]);
        let level = |body: &&Cuboid| body.min[2] < top - TOLERANCE && body.max[2] > bottom + TOLERANCE;
        self.obstacles.extend(reserved.iter().filter(level).map(|&body| (None, body)));
        self.obstacles.sort_by(|a, b| a.1.min[0].total_cmp(&b.1.min[0]));
    }

    /// The coordinates at which the thing touches an edge or an obstacle. If there is room anywhere,
    /// there is room at one of these.
    fn stops(&self, axis: usize, margin: f64) -> impl Iterator<Item = f64> + '_ {
        let (low, high) = (self.corners.min[axis], self.corners.max[axis]);
        let beside = self
            .obstacles
            .iter()
            .flat_map(move |(_, body)| [body.max[axis] + margin, body.min[axis] - margin - self.size[axis]]);
        [low, high].into_iter().chain(beside.filter(move |stop| (low..=high).contains(stop)))
    }

    pub fn best_corner(&self, preference: Preference) -> Option<[f64; 3]> {
        let Preference { near, depth_weight, margin } = preference;
        let wanted = near[1].clamp(self.corners.min[1], self.corners.max[1]);
        let mut best: Option<(f64, [f64; 3])> = None;
        for y in std::iter::once(wanted).chain(self.stops(1, margin)) {
            // Further back, a thing is more likely to be hidden.
            let detour = (y - wanted).abs() * depth_weight * if y > wanted { 3.0 } else { 1.0 };
            if best.is_some_and(|(least, _)| least <= detour) {
                continue;
            }
            let Some(x) = self.nearest_in_row(y, near[0], margin) else { continue };
            let cost = detour + (x - near[0]).abs();
            if best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, [x, y, self.corners.min[2]]));
            }
        }
        best.map(|(_, corner)| corner)
    }

    fn nearest_in_row(&self, y: f64, wanted: f64, margin: f64) -> Option<f64> {
        let in_row = self.obstacles.iter().map(|(_, body)| body).filter(|body| {
            body.min[1] - margin < y + self.size[1] - TOLERANCE && body.max[1] + margin > y + TOLERANCE
        });
        let blocked = in_row.map(|body| (body.min[0] - margin - self.size[0], body.max[0] + margin));
        let mut free_from = self.corners.min[0];
        let mut nearest: Option<f64> = None;
        for (start, end) in blocked.chain([(f64::INFINITY, f64::INFINITY)]) {
            let free_to = start.min(self.corners.max[0]);
            if free_from <= free_to + TOLERANCE {
                let x = wanted.min(free_to).max(free_from);
                if nearest.is_none_or(|other| (x - wanted).abs() < (other - wanted).abs()) {
                    nearest = Some(x);
                }
            }
            free_from = free_from.max(end);
        }
        nearest
    }
}

impl World {
    pub fn cuboid(&self, id: Id) -> Cuboid {
        Cuboid::new(self.places[id].corner, self.things[id].size)
    }

    /// The flat rectangle on which things stand: the table, a block's top or a box's floor.
    pub fn surface(&self, support: Entity) -> Option<Cuboid> {
        let id = match support {
            Entity::Table => return Some(Cuboid::new([0.0; 3], [self.table[0], self.table[1], 0.0])),
            Entity::Thing(id) if self.support(id) != Entity::Hand => id,
            _ => return None,
        };
        let mut body = self.cuboid(id);
        match self.things[id].shape {
            Shape::Block => body.min[2] = body.max[2],
            Shape::Box => body.max[2] = body.min[2],
            Shape::Pyramid => return None,
        }
        Some(body)
    }

    /// The shortest side of any footprint.
    pub(super) fn smallest_side(&self) -> f64 {
        self.things.iter().map(|thing| thing.size[0].min(thing.size[1])).fold(f64::INFINITY, f64::min)
    }

    /// A thing lies within its support where it is narrower, and covers it where it is wider.
    pub(super) fn site(&self, id: Id, size: [f64; 3], on: Entity) -> Option<Site> {
        let surface = self.surface(on)?;
        let mut corners = surface;
        for (axis, length) in size.into_iter().enumerate().take(2) {
            let slack = surface.extent(axis) - length;
            if slack >= -TOLERANCE {
                corners.max[axis] = surface.min[axis] + slack.max(0.0);
            } else if self.has_shape(on, Shape::Block) {
                let play = (-slack / 2.0).min(surface.extent(axis) * 0.375);
                corners.min[axis] = surface.min[axis] + slack / 2.0 - play;
                corners.max[axis] = surface.min[axis] + slack / 2.0 + play;
            } else {
                return None;
            }
        }
        let under: Vec<Id> = on.id().into_iter().flat_map(|id| self.beneath(id).chain([id])).collect();
        for walls in under.iter().map(|&id| self.cuboid(id)).filter(|b| b.max[2] > surface.min[2] + TOLERANCE)
        {
            for (axis, length) in size.into_iter().enumerate().take(2) {
                corners.min[axis] = corners.min[axis].max(walls.min[axis]);
                corners.max[axis] = corners.max[axis].min(walls.max[axis] - length);
                if corners.min[axis] > corners.max[axis] + TOLERANCE {
                    return None;
                }
                corners.max[axis] = corners.max[axis].max(corners.min[axis]);
            }
        }
        let reach = Cuboid { min: corners.min, max: Cuboid::new(corners.max, size).max };
        let obstacles = self
            .ids()
            .filter(|&other| other != id && self.support(other) != Entity::Hand)
            .map(|other| (other, self.cuboid(other)))
            .filter(|(other, body)| body.overlaps(&reach) && !under.contains(other))
            .map(|(other, body)| (Some(other), body));
        let mut site = Site { size, corners, obstacles: obstacles.collect() };
        site.avoid(&[]);
        Some(site)
    }

    /// A free place for `id` on `on`, outside the `reserved` spaces.
    pub fn find_space(&self, id: Id, on: Entity, reserved: &[Cuboid]) -> Option<Place> {
        let mut site = self.site(id, self.things[id].size, on)?;
        site.avoid(reserved);
        let spaced = self.spaced_out(id, on).and_then(|preference| site.best_corner(preference));
        let corner = spaced.or_else(|| site.best_corner(self.tidy(id, on)?))?;
        Some(Place { on, corner })
    }

    /// The free place on the table that is nearest to `landmark`, of those wholly before or beyond it along
    /// an axis.
    pub fn find_space_by(&self, id: Id, landmark: Id, axis: usize, is_beyond: bool) -> Option<Place> {
        let (size, body) = (self.things[id].size, self.cuboid(landmark));
        let mut site = self.site(id, size, Entity::Table)?;
        if is_beyond {
            site.corners.min[axis] = site.corners.min[axis].max(body.max[axis]);
        } else {
            site.corners.max[axis] = site.corners.max[axis].min(body.min[axis] - size[axis]);
        }
        if site.corners.extent(axis) < 0.0 {
            return None;
        }
        let near = [0, 1].map(|axis| body.centre()[axis] - size[axis] / 2.0);
        let corner = site.best_corner(Preference { near, depth_weight: 1.0, margin: 0.0 })?;
        Some(Place { on: Entity::Table, corner })
    }

    /// On a table with room to spare, a thing goes near where it was and apart from the others.
    fn spaced_out(&self, id: Id, on: Entity) -> Option<Preference> {
        let covered = || self.things.iter().map(Thing::footprint).sum::<f64>();
        let [x, y, _] = self.places[id].corner;
        (on == Entity::Table && covered() * 2.0 <= self.table[0] * self.table[1]).then(|| Preference {
            near: [x, y],
            depth_weight: 1.0,
            margin: self.smallest_side() / 2.0,
        })
    }

    /// In a corner, to leave room for more, or in the middle if nothing more would fit anyway.
    pub(super) fn tidy(&self, id: Id, on: Entity) -> Option<Preference> {
        let surface = self.surface(on)?;
        let near = [0, 1].map(|axis| {
            let slack = surface.extent(axis) - self.things[id].size[axis];
            let fits_beside = |other: Id| other != id && self.things[other].size[axis] <= slack + TOLERANCE;
            surface.min[axis] + if self.ids().any(fits_beside) { 0.0 } else { slack / 2.0 }
        });
        Some(Preference::packed(near, 0.0))
    }

    /// The place for `id` on `on` that is cheapest to vacate, and the things that are in it.
    pub fn cheapest_clearing(
        &self,
        id: Id,
        on: Entity,
        cost: impl Fn(Id) -> usize,
    ) -> Option<(Cuboid, Vec<Id>)> {
        let site = self.site(id, self.things[id].size, on)?;
        let occupants = |body: Cuboid| {
            site.obstacles.iter().filter(move |(_, other)| other.overlaps(&body)).filter_map(|&(id, _)| id)
        };
        let body = site
            .stops(1, 0.0)
            .flat_map(|y| site.stops(0, 0.0).map(move |x| [x, y]))
            .map(|[x, y]| Cuboid::new([x, y, site.corners.min[2]], site.size))
            .min_by_key(|&body| occupants(body).map(&cost).sum::<usize>())?;
        Some((body, occupants(body).collect()))
    }

    /// Whether `resident`, where it stands, leaves no room on its support for `newcomer`.
    pub fn crowds_out(&self, resident: Id, newcomer: Id) -> bool {
        let Some(surface) = self.surface(self.support(resident)) else { return false };
        let body = self.cuboid(resident);
        (0..2).all(|axis| {
            let room = (body.min[axis] - surface.min[axis]).max(surface.max[axis] - body.max[axis]);
            room < self.things[newcomer].size[axis] - TOLERANCE
        })
    }
}
