//! Tables and charts as a terminal gets them.

use super::grid::Grid;
use super::progress::line_after;
use crate::message::Language;
use std::time::Duration;

fn drawn(mut grid: Grid, output: &str) -> String {
    // One byte at a time, since a pipe may cut anywhere.
    output.as_bytes().chunks(1).map(|byte| grid.feed(byte)).collect::<String>() + &grid.finish()
}

#[test]
fn aligns_by_display_width_with_numbers_to_the_right() {
    let table = drawn(Grid::new(Some(','), true, None), "品名,金額,id\nほうじ茶,\"1,200\",a\ntea,5,b\n");
    assert_eq!(table, "品名       金額  id\n--------  -----  --\nほうじ茶  1,200  a\ntea           5  b\n");
}

#[test]
fn shows_quoted_cells_on_one_line_and_disarms_control_characters() {
    let table = drawn(Grid::new(Some(','), false, None), "\"a\n\"\"b\"\"\",x\n\x1b[2J,y");
    assert_eq!(table, "a\\n\"b\"     x\n\\u{1b}[2J  y\n");
}

#[test]
fn keeps_every_cell_of_ragged_rows() {
    assert_eq!(drawn(Grid::new(None, false, None), "10  b\n\n2 d e\n"), "10  b\n\n 2  d  e\n");
}

#[test]
fn draws_bars_from_a_common_zero() {
    let chart = drawn(Grid::new(Some(','), false, Some(18)), "a,8\nb,-2\nc,0.5\nd,\n");
    assert_eq!(chart, "a    8    ████████\nb   -2  ░░\nc  0.5    ▌\nd\n");
}

#[test]
fn streams_a_long_table_after_its_first_rows() {
    let mut grid = Grid::new(Some(','), false, Some(16));
    assert_eq!(grid.feed("a,1\n".repeat(1000).as_bytes()).lines().count(), 1000);
    assert_eq!(grid.feed(b"b,2\n"), "b  2  ██████████…\n");
    assert_eq!(grid.finish(), "");
}

#[test]
fn a_pause_shows_the_rows_so_far_but_not_a_header_alone() {
    let mut grid = Grid::new(Some(','), true, None);
    assert_eq!(grid.feed(b"n\n") + &grid.pause(), "");
    assert_eq!(grid.feed(b"100\n") + &grid.pause(), "  n\n---\n100\n");
}

#[test]
fn progress_shows_only_after_a_while() {
    assert_eq!(line_after(Duration::from_millis(900), Language::English), None);
    assert_eq!(
        line_after(Duration::from_secs(4), Language::English).unwrap(),
        "| working, 4 s (Ctrl-C stops)"
    );
}
