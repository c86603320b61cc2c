//! Tables whose cells know what they mean, so that the evaluator never reads a file.

use super::dice::Dice;
use crate::table::layout::Kind;
use jiff::civil::Date;

pub const KINDS: [Kind; 5] = [Kind::Text, Kind::Number, Kind::Text, Kind::Number, Kind::Date];
/// In CP932, the second byte of ソ and of 表 is a backslash.
pub const PLAIN_WORDS: [&str; 8] = ["tea", "Tea", "team", "nancy", "緑茶", "ほうじ茶", "ソ表", "a b"];
pub const AWKWARD_WORDS: [&str; 9] =
    ["a,b", "x;y|z", "say \"hi\"", "two\nlines", "R&D", "a\\n", "it's", "$(x) %s", "[.*]"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Missing,
    Number(f64),
    Date(Date),
    Text,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub text: String,
    pub meaning: Meaning,
    /// Whether any spelling of its meaning will do. Other cells must keep their text.
    pub is_computed: bool,
}

pub type Row = Vec<Cell>;

impl Cell {
    pub fn text(text: impl Into<String>) -> Cell {
        let text = text.into();
        Cell {
            meaning: if text.is_empty() { Meaning::Missing } else { Meaning::Text },
            text,
            is_computed: false,
        }
    }

    pub fn number(number: Option<f64>) -> Cell {
        match number.filter(|number| number.is_finite()) {
            Some(number) => {
                Cell { text: (number + 0.0).to_string(), meaning: Meaning::Number(number), is_computed: true }
            }
            None => Cell { is_computed: true, ..Cell::text("") },
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        match self.meaning {
            Meaning::Number(number) => Some(number),
            _ => None,
        }
    }
}

pub struct Table {
    pub header: &'static [&'static str],
    pub rows: Vec<Row>,
}

impl Table {
    /// Its columns are of [`KINDS`]. Half of the tables have none of each flaw, so that commands
    /// without a guard are tried too.
    pub fn random(dice: &mut Dice) -> Table {
        let [awkward, dirty, missing, odd_dates] = [(); 4].map(|()| dice.pick(&[0, 30]));
        let row = |index: usize| {
            let missing = if index == 0 { 0 } else { missing };
            let word = if dice.chance(awkward) { dice.pick(&AWKWARD_WORDS) } else { dice.pick(&PLAIN_WORDS) };
            vec![
                Cell::text(dice.pick(&PLAIN_WORDS[1..5])),
                random_number(dice, dirty, missing, &[0.0, 1.0, 2.0, 2.0, 10.0, 9.0, -3.0]),
                Cell::text(if dice.chance(missing) { "" } else { word }),
                random_number(
                    dice,
                    dirty,
                    missing,
                    &[0.25, 2.5, -7.5, 100.0, 1234.0, 1234567.75, 3000000000.0],
                ),
                if dice.chance(missing) { Cell::text("") } else { random_date(dice, odd_dates) },
            ]
        };
        let rows: Vec<Row> = (0..12).map(row).collect();
        Table { header: &["kind", "n", "名前", "amount", "day"], rows: rows[..1 + dice.below(12)].to_vec() }
    }

    /// Text to join on, which may be there twice or not at all, and a number.
    pub fn lookup(dice: &mut Dice) -> Table {
        let row = |_| {
            vec![Cell::text(dice.pick(&PLAIN_WORDS[..6])), random_number(dice, 0, 0, &[5.0, 40.0, 600.0])]
        };
        Table { header: &["key", "rate"], rows: (0..4).map(row).collect() }
    }
}

fn random_number(dice: &mut Dice, dirty: usize, missing: usize, choices: &[f64]) -> Cell {
    if dice.chance(missing) {
        return Cell { meaning: Meaning::Missing, ..Cell::text(dice.pick(&["", "-", "NA"])) };
    }
    let number = dice.pick(choices);
    let plain = number.to_string();
    let widen = |c: char| c.to_digit(10).and_then(|digit| char::from_u32(0xFF10 + digit)).unwrap_or(c);
    let text = match dice.below(3) {
        _ if !dice.chance(dirty) => plain,
        _ if number < 0.0 => plain.replace('-', "▲"),
        0 => plain.chars().map(widen).collect(),
        1 => format!("{}円", grouped(&plain)),
        _ => format!("${}", grouped(&plain)),
    };
    Cell { meaning: Meaning::Number(number), ..Cell::text(text) }
}

fn grouped(plain: &str) -> String {
    let mut text = plain.to_owned();
    let point = plain.find('.').unwrap_or(plain.len());
    (1..point).rev().filter(|at| (point - at).is_multiple_of(3)).for_each(|at| text.insert(at, ','));
    text
}

fn random_date(dice: &mut Dice, odd: usize) -> Cell {
    let date =
        jiff::civil::date(dice.pick(&[2023, 2024]), dice.pick(&[1, 2, 10, 12]), dice.pick(&[1, 9, 10, 28]));
    let era = date.year() - 2018;
    let forms = [
        "%Y/%-m/%-d",
        "%Y%m%d",
        "%Y年%-m月%-d日",
        "%-d %b %Y",
        &format!("令和{era}年%-m月%-d日"),
        &format!("R{era}.%-m.%-d"),
    ];
    let form = if dice.chance(odd) { dice.pick(&forms) } else { "%F" };
    Cell { meaning: Meaning::Date(date), ..Cell::text(date.strftime(form).to_string()) }
}
