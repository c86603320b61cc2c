//! Finds the face that each pixel shows, in an oblique view from the front, above and to the right.

use super::motion::body;
use crate::blocks::world::{Cuboid, Entity, Shape, World};

/// How far right and up the picture moves with each step into the scene.
const SLANT: [f64; 2] = [0.42, 0.36];
/// As parts of the table's width: its thickness, the hand's width, and the room above the hand.
const TABLE_THICKNESS: f64 = 0.025;
const HAND_WIDTH: f64 = 0.085;
const HEADROOM: f64 = 0.07;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Face {
    Front,
    Top,
    Right,
    /// The left or the back of a pyramid.
    Far,
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub entity: Entity,
    pub face: Face,
    pub point: [f64; 3],
}

#[derive(Clone, Copy, Default)]
pub struct Pixel {
    pub solid: Option<Hit>,
    /// A near wall of a box, which lets the solid behind it show.
    pub glass: Option<Hit>,
}

/// Square pixels, row by row from the top.
pub struct Raster {
    size: [usize; 2],
    pixels: Vec<Pixel>,
    /// The length that one pixel stands for, and the place of the scene's origin in pixels.
    unit: f64,
    origin: [f64; 2],
}

/// The points whose product with `normal` is at most `bound`.
struct HalfSpace {
    normal: [f64; 3],
    bound: f64,
    face: Face,
}

impl Raster {
    pub fn of(world: &World, hand: [f64; 3], size: [usize; 2]) -> Raster {
        let [width, depth] = world.table();
        let table = Cuboid { min: [0.0, 0.0, -width * TABLE_THICKNESS], max: [width, depth, 0.0] };
        let bodies: Vec<Cuboid> = world.ids().map(|id| body(world, id, hand)).collect();
        let reach = Cuboid::new(hand, [0.0, 0.0, width * HEADROOM]);
        let mut raster = Raster::framing(bodies.iter().chain([&table, &reach]), size);
        raster.draw(Entity::Table, &table, &sides(&table), false);
        for (id, body) in bodies.iter().enumerate() {
            match world.thing(id).shape {
                Shape::Block => raster.draw(Entity::Thing(id), body, &sides(body), false),
                Shape::Pyramid => raster.draw(Entity::Thing(id), body, &slopes(body), false),
                Shape::Box => raster.draw_box(Entity::Thing(id), body),
            }
        }
        raster.draw_arm(hand, width * HAND_WIDTH);
        raster
    }

    /// An empty raster that just takes in `bodies`, which stand at its bottom.
    fn framing<'a>(bodies: impl Iterator<Item = &'a Cuboid>, size: [usize; 2]) -> Raster {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for corner in bodies.flat_map(|body| [project(body.min), project(body.max)]) {
            (low, high) = (
                [0, 1].map(|axis| low[axis].min(corner[axis])),
                [0, 1].map(|axis| high[axis].max(corner[axis])),
            );
        }
        let [columns, rows] = size.map(|count| count as f64);
        let unit =
            ((high[0] - low[0]) / (columns - 1.0).max(1.0)).max((high[1] - low[1]) / (rows - 1.0).max(1.0));
        let origin = [columns / 2.0 - low[0].midpoint(high[0]) / unit, rows - 0.75 + low[1] / unit];
        Raster { size, pixels: vec![Pixel::default(); size[0] * size[1]], unit, origin }
    }

    /// Beyond the edge there is nothing.
    pub fn pixel(&self, column: usize, row: usize) -> Pixel {
        let is_inside = column < self.size[0] && row < self.size[1];
        if is_inside { self.pixels[row * self.size[0] + column] } else { Pixel::default() }
    }

    /// The column and row at which a point of the scene is seen.
    pub fn locate(&self, point: [f64; 3]) -> [f64; 2] {
        let [right, up] = project(point);
        [self.origin[0] + right / self.unit, self.origin[1] - up / self.unit]
    }

    fn draw_box(&mut self, entity: Entity, body: &Cuboid) {
        let skin = self.unit * 1e-3;
        // The floor, the left and the back, then the front and the right.
        for (axis, at, is_glass) in [
            (2, body.min, false),
            (0, body.min, false),
            (1, body.max, false),
            (1, body.min, true),
            (0, body.max, true),
        ] {
            let mut wall = *body;
            let outwards = if axis == 2 { skin } else { (at[axis] - body.centre()[axis]).signum() * skin };
            (wall.min[axis], wall.max[axis]) = (at[axis] + outwards.min(0.0), at[axis] + outwards.max(0.0));
            self.draw(entity, &wall, &sides(&wall), is_glass);
        }
    }

    fn draw_arm(&mut self, [x, y, z]: [f64; 3], width: f64) {
        let (width, unit) = (width.max(self.unit * 3.0), self.unit);
        let palm = Cuboid::new([x - width / 2.0, y - unit / 2.0, z], [width, unit, unit.max(width / 4.0)]);
        let thickness = unit.max(width / 5.0);
        let rod =
            Cuboid::new([x - thickness / 2.0, y, z], [thickness, unit * 1e-3, unit * self.size[1] as f64]);
        [palm, rod].iter().for_each(|part| self.draw(Entity::Hand, part, &sides(part), false));
    }

    fn draw(&mut self, entity: Entity, body: &Cuboid, solid: &[HalfSpace], is_glass: bool) {
        let ([left, bottom], [right, top]) = (self.locate(body.min), self.locate(body.max));
        for row in top as usize..(bottom.ceil() as usize).min(self.size[1]) {
            for column in left as usize..(right.ceil() as usize).min(self.size[0]) {
                let seen = [column as f64 + 0.5 - self.origin[0], self.origin[1] - row as f64 - 0.5];
                let Some((face, point)) = enter(solid, seen.map(|pixels| pixels * self.unit)) else {
                    continue;
                };
                let pixel = &mut self.pixels[row * self.size[0] + column];
                let is_nearer = |other: Option<Hit>| other.is_none_or(|other| point[1] < other.point[1]);
                let hit = Some(Hit { entity, face, point });
                match (is_nearer(pixel.solid), is_nearer(pixel.glass), is_glass) {
                    (true, true, true) => pixel.glass = hit,
                    (true, true, false) => *pixel = Pixel { solid: hit, glass: None },
                    (true, false, false) => pixel.solid = hit,
                    _ => {}
                }
            }
        }
    }
}

fn project([x, y, z]: [f64; 3]) -> [f64; 2] {
    [x + SLANT[0] * y, z + SLANT[1] * y]
}

/// Where the line of sight through a point of the picture enters a convex solid.
fn enter(solid: &[HalfSpace], [right, up]: [f64; 2]) -> Option<(Face, [f64; 3])> {
    let (mut near, mut far, mut face) = (f64::NEG_INFINITY, f64::INFINITY, Face::Front);
    for HalfSpace { normal: [x, y, z], bound, face: crossed } in solid {
        let approach = y - x * SLANT[0] - z * SLANT[1];
        let depth = (bound - x * right - z * up) / approach;
        if approach >= 0.0 {
            far = far.min(depth);
        } else if depth > near {
            (near, face) = (depth, *crossed);
        }
    }
    (near <= far).then_some((face, [right - SLANT[0] * near, near, up - SLANT[1] * near]))
}

fn through(point: [f64; 3], normal: [f64; 3], face: Face) -> HalfSpace {
    HalfSpace { normal, bound: (0..3).map(|axis| normal[axis] * point[axis]).sum(), face }
}

fn sides(body: &Cuboid) -> [HalfSpace; 6] {
    [
        through(body.min, [0.0, -1.0, 0.0], Face::Front),
        through(body.max, [0.0, 0.0, 1.0], Face::Top),
        through(body.max, [1.0, 0.0, 0.0], Face::Right),
        through(body.min, [-1.0, 0.0, 0.0], Face::Far),
        through(body.max, [0.0, 1.0, 0.0], Face::Far),
        through(body.min, [0.0, 0.0, -1.0], Face::Far),
    ]
}

fn slopes(body: &Cuboid) -> [HalfSpace; 5] {
    let [x, y, _] = body.centre();
    let (apex, height) = ([x, y, body.max[2]], body.extent(2));
    let [half_width, half_depth] = [0, 1].map(|axis| body.extent(axis) / 2.0);
    [
        through(apex, [0.0, -height, half_depth], Face::Front),
        through(apex, [height, 0.0, half_width], Face::Right),
        through(apex, [-height, 0.0, half_width], Face::Far),
        through(apex, [0.0, height, half_depth], Face::Far),
        through(body.min, [0.0, 0.0, -1.0], Face::Far),
    ]
}
