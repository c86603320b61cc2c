//! Draws a column of numbers as bars, which start from a common zero.

use super::grid::number_in;

const MIN_WIDTH: usize = 10;
const MAX_WIDTH: usize = 50;
/// The blocks from one eighth of a cell to a whole one.
const BLOCKS: [char; 8] = ['▏', '▎', '▍', '▌', '▋', '▊', '▉', '█'];
const BELOW_ZERO: &str = "░";

pub struct Chart {
    column: usize,
    lowest: f64,
    highest: f64,
    cells_per_unit: f64,
}

impl Chart {
    pub fn of(rows: &[Vec<String>], column: usize, room: usize) -> Chart {
        let numbers = || rows.iter().filter_map(|row| number_in(row.get(column)?));
        let (lowest, highest) = (numbers().fold(0.0, f64::min), numbers().fold(0.0, f64::max));
        // One cell is kept for the mark of a bar that runs off the scale.
        let width = room.saturating_sub(1).clamp(MIN_WIDTH, MAX_WIDTH) as f64;
        let scale = width / (highest - lowest);
        Chart { column, lowest, highest, cells_per_unit: if scale.is_finite() { scale } else { 0.0 } }
    }

    /// A row that came after the scale was set may be off it, and is marked so.
    pub fn bar(&self, row: &[String]) -> String {
        let Some(number) = row.get(self.column).and_then(|cell| number_in(cell)) else {
            return String::new();
        };
        let shown = number.clamp(self.lowest, self.highest);
        let mark = if shown == number { "" } else { "…" };
        let zero = (-self.lowest * self.cells_per_unit).round() as usize;
        let cells = shown.abs() * self.cells_per_unit;
        if number < 0.0 {
            let length = (cells.ceil() as usize).min(zero);
            return format!("{}{}{mark}", " ".repeat(zero - length), BELOW_ZERO.repeat(length));
        }
        let eighths = ((cells * 8.0).round() as usize).max(usize::from(shown > 0.0));
        let mut bar = " ".repeat(zero) + &BLOCKS[7].to_string().repeat(eighths / 8);
        bar.extend((eighths % 8).checked_sub(1).map(|index| BLOCKS[index]));
        bar + mark
    }
}
