//! Paints the scene: in colour with two pixels a cell, or without as a line drawing in Braille dots.

use super::motion::body;
use super::raster::{Face, Hit, Pixel, Raster};
use crate::blocks::world::{Cuboid, Entity, Id, Shape, World, color};
use crate::run::terminal::visible;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

type Rgb = [u8; 3];

const BLACK: Rgb = [0; 3];
const WHITE: Rgb = [255; 3];
const BACKDROP: Rgb = [24, 24, 28];
const TABLE: Rgb = [84, 84, 88];
const ARM: Rgb = [250, 190, 90];
/// For a colour that only the scene knows.
const UNKNOWN: Rgb = [176, 160, 140];
const TABLE_SQUARES: f64 = 5.0;
const GLASS_OPACITY: f64 = 0.28;
/// The bit of each dot of a Braille character, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    Plain,
    Indexed,
    Full,
}

impl Palette {
    pub fn of_terminal() -> Palette {
        let variable = |name| std::env::var(name).unwrap_or_default();
        match variable("COLORTERM").as_str() {
            _ if !variable("NO_COLOR").is_empty() => Palette::Plain,
            "truecolor" | "24bit" => Palette::Full,
            _ => Palette::Indexed,
        }
    }

    pub fn text(self, color: Color) -> Style {
        if self == Palette::Plain { Style::new() } else { Style::new().fg(color) }
    }

    fn color(self, [red, green, blue]: Rgb) -> Color {
        let (low, high) = (red.min(green).min(blue), red.max(green).max(blue));
        // Of xterm's 256 colours, 216 are a cube with these steps, and the last 24 are greys.
        let step =
            |value: u8| [48, 115, 155, 195, 235].into_iter().filter(|&bound| value >= bound).count() as u8;
        match self {
            Palette::Full => Color::Rgb(red, green, blue),
            _ if high - low < 20 => Color::Indexed(232 + (low.midpoint(high).saturating_sub(3) / 10).min(23)),
            _ => Color::Indexed(16 + 36 * step(red) + 6 * step(green) + step(blue)),
        }
    }
}

pub struct Picture<'a> {
    pub world: &'a World,
    pub hand: [f64; 3],
    /// The things that the last reply points at.
    pub marked: &'a [Entity],
    pub palette: Palette,
}

impl Widget for Picture<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let grain = self.grain();
        let size = [usize::from(area.width) * grain[0], usize::from(area.height) * grain[1]];
        let raster = Raster::of(self.world, self.hand, size);
        let load = self.world.held().map(|id| body(self.world, id, self.hand));
        for position in area.positions() {
            let (column, row) = (usize::from(position.x - area.x), usize::from(position.y - area.y));
            if self.palette == Palette::Plain {
                buffer[position].set_char(outline(&raster, column * grain[0], row * grain[1]));
            } else {
                let shade = |half| self.palette.color(self.shade(&raster, column, row * 2 + half, load));
                buffer[position].set_char('▀').set_fg(shade(0)).set_bg(shade(1));
            }
        }
        self.world.ids().for_each(|id| self.label(id, &raster, area, buffer));
    }
}

impl Picture<'_> {
    /// The pixels across and down one cell.
    fn grain(&self) -> [usize; 2] {
        if self.palette == Palette::Plain { [2, 4] } else { [1, 2] }
    }

    fn paint(&self, entity: Entity) -> Rgb {
        match entity {
            Entity::Thing(id) => color::find(&self.world.thing(id).color).map_or(UNKNOWN, |color| color.rgb),
            Entity::Table => TABLE,
            Entity::Hand => ARM,
        }
    }

    fn lit(&self, Hit { entity, face, .. }: Hit) -> Rgb {
        let paint = self.paint(entity);
        match face {
            Face::Top if entity == Entity::Table => paint,
            Face::Front if entity == Entity::Table => mix(paint, BLACK, 0.45),
            Face::Front => paint,
            Face::Top | Face::Far => mix(paint, WHITE, 0.35),
            Face::Right => mix(paint, BLACK, 0.35),
        }
    }

    fn shade(&self, raster: &Raster, column: usize, row: usize, load: Option<Cuboid>) -> Rgb {
        let Pixel { solid, glass } = raster.pixel(column, row);
        let behind = solid.map_or(BACKDROP, |hit| {
            let square = |axis: usize| (hit.point[axis] / self.world.table()[0] * TABLE_SQUARES) as i64;
            let is_shadowed = |load: Cuboid| load.is_under(hit.point) && hit.point[2] < load.min[2];
            let darkness = match hit.face {
                Face::Top if load.is_some_and(is_shadowed) => 0.5,
                Face::Top if hit.entity == Entity::Table && (square(0) + square(1)) % 2 == 1 => 0.12,
                _ if self.world.has_shape(hit.entity, Shape::Box) => 0.5,
                _ if self.borders_its_like(hit, raster, column, row) => 0.3,
                _ => 0.0,
            };
            mix(self.lit(hit), BLACK, darkness)
        });
        let Some(wall) = glass else { return behind };
        let is_rim = raster.pixel(column, row.wrapping_sub(1)).glass.is_none();
        mix(behind, self.lit(wall), if is_rim { 0.8 } else { GLASS_OPACITY })
    }

    /// Two things of one colour would otherwise look like one.
    fn borders_its_like(&self, hit: Hit, raster: &Raster, column: usize, row: usize) -> bool {
        let mut neighbours =
            [(column + 1, row), (column, row + 1)].into_iter().filter_map(|(x, y)| raster.pixel(x, y).solid);
        neighbours.any(|other| other.entity != hit.entity && self.lit(other) == self.lit(hit))
    }

    /// Writes a thing's name where it shows, as near to the middle of its front as it fits.
    fn label(&self, id: Id, raster: &Raster, area: Rect, buffer: &mut Buffer) {
        let (entity, body, grain) = (Entity::Thing(id), body(self.world, id, self.hand), self.grain());
        let name = visible(&self.world.thing(id).name);
        let height = if self.world.thing(id).shape == Shape::Block { 0.5 } else { 0.25 };
        let middle = raster.locate([body.centre()[0], body.min[1], body.min[2] + body.extent(2) * height]);
        let shows = |column: usize, row: usize| {
            let at = |down| raster.pixel(column * grain[0] + grain[0] / 2, row * grain[1] + down).solid;
            [0, grain[1] - 1].into_iter().all(|down| at(down).is_some_and(|hit| hit.entity == entity))
        };
        let ([left, bottom], [right, top]) = (raster.locate(body.min), raster.locate(body.max));
        let columns = left as usize / grain[0]..=right as usize / grain[0];
        let cells = (top as usize / grain[1]..=bottom as usize / grain[1])
            .flat_map(|row| columns.clone().map(move |column| (column, row)));
        let distance = |&(column, row): &(usize, usize)| {
            let across = (column as f64 + name.width() as f64 / 2.0) * grain[0] as f64 - middle[0];
            across.hypot((row as f64 + 0.5) * grain[1] as f64 - middle[1])
        };
        let fitting = cells
            .filter(|&(column, row)| (column..column + name.width().max(1)).all(|column| shows(column, row)));
        let Some((column, row)) = fitting.min_by(|a, b| distance(a).total_cmp(&distance(b))) else { return };
        let is_marked = self.marked.contains(&entity);
        let style = match self.palette {
            Palette::Plain if is_marked => Style::new().add_modifier(Modifier::REVERSED),
            Palette::Plain => Style::new(),
            palette => {
                let ground = if is_marked { WHITE } else { self.shade(raster, column, row * 2 + 1, None) };
                let is_light = 3 * u32::from(ground[0]) + 6 * u32::from(ground[1]) > 1150;
                Style::new().fg(palette.color(if is_light { BLACK } else { WHITE })).bg(palette.color(ground))
            }
        };
        buffer.set_string(area.x + column as u16, area.y + row as u16, name, style);
    }
}

fn mix(one: Rgb, other: Rgb, part: f64) -> Rgb {
    [0, 1, 2].map(|channel| (f64::from(one[channel]) * (1.0 - part) + f64::from(other[channel]) * part) as u8)
}

/// The cell whose top left pixel is given, with a dot wherever one face meets another.
fn outline(raster: &Raster, left: usize, top: usize) -> char {
    let faces = |column, row| {
        let Pixel { solid, glass } = raster.pixel(column, row);
        [solid, glass].map(|hit| hit.map(|hit| (hit.entity, hit.face)))
    };
    let mut dots = 0;
    for (row, bits) in (top..).zip(DOTS) {
        for (column, bit) in (left..).zip(bits) {
            let here = faces(column, row);
            dots |= if here != faces(column + 1, row) || here != faces(column, row + 1) { bit } else { 0 };
        }
    }
    char::from_u32(0x2800 + dots).filter(|_| dots != 0).unwrap_or(' ')
}
