//! Evaluates a plan in the plainest way, sharing no code with the compiler.

use super::model::{Cell, Meaning, Row};
use crate::table::plan::{
    Anchor, Arithmetic, Comparison, Condition, DatePart, Edit, End, Expr, Function, Item, Math, Pattern,
    PatternKind, Position, Repeats, Rounding, Stage,
};
use jiff::ToSpan;
use std::cmp::Ordering;

/// One row among those that reach a stage.
#[derive(Clone, Copy)]
struct Place<'a> {
    rows: &'a [Row],
    at: usize,
}

fn places(rows: &[Row]) -> impl Iterator<Item = Place<'_>> {
    (0..rows.len()).map(move |at| Place { rows, at })
}

fn index(position: Position) -> usize {
    match position {
        Position::At(number) => number - 1,
        Position::FromEnd(_) => unreachable!("no plan counts from the end"),
    }
}

pub fn apply(stage: &Stage, rows: Vec<Row>, lookup: &[Row]) -> Vec<Row> {
    let keep =
        |test: &dyn Fn(Place) -> bool| places(&rows).filter(|&place| test(place)).map(Place::row).collect();
    let change = |change: &dyn Fn(&mut Row, Place)| {
        let changed = |place: Place| {
            let mut row = place.row();
            change(&mut row, place);
            row
        };
        places(&rows).map(changed).collect()
    };
    match stage {
        Stage::Filter(condition) => keep(&|place| place.meets(condition)),
        Stage::Select(items) => {
            change(&|row, place| *row = items.iter().flat_map(|item| place.item(item)).collect())
        }
        Stage::Drop(spans) => change(&|row, _| drop(row.remove(index(spans[0].from)))),
        Stage::Swap(a, b) => change(&|row, _| row.swap(index(*a), index(*b))),
        Stage::Set { column: Some(column), value } => {
            change(&|row, place| row[index(*column)] = place.value(value))
        }
        Stage::Reverse => rows.iter().rev().cloned().collect(),
        Stage::Take { end, count, per } => keep(&|place| place.depth(*end, per) < *count),
        Stage::Skip { end, count } => keep(&|place| place.depth(*end, &[]) >= *count),
        Stage::Distinct { keys, keep: repeats } => keep(&|place| {
            let (is_first, is_alone) = (place.depth(End::First, keys) == 0, place.peers(keys).len() == 1);
            match repeats {
                Repeats::First => is_first,
                Repeats::Duplicated => is_first && !is_alone,
                Repeats::AllDuplicated => !is_alone,
                Repeats::Unique => is_alone,
            }
        }),
        Stage::Sort(keys) => {
            let mut sorted: Vec<Place> = places(&rows).collect();
            for key in keys.iter().rev() {
                sorted.sort_by(|a, b| sort_order(&a.value(&key.value), &b.value(&key.value), key.descending));
            }
            sorted.into_iter().map(Place::row).collect()
        }
        Stage::Group { keys, values } => {
            let keys: Vec<Expr> = keys.iter().map(|key| key.value.clone()).collect();
            let totals = |group: Vec<Place>| {
                values.iter().map(|named| aggregate(&named.value, &group)).collect::<Row>()
            };
            if keys.is_empty() {
                return vec![totals(places(&rows).collect())];
            }
            let firsts = places(&rows).filter(|place| place.depth(End::First, &keys) == 0);
            firsts
                .map(|first| {
                    keys.iter().map(|key| first.value(key)).chain(totals(first.peers(&keys))).collect()
                })
                .collect()
        }
        Stage::Join { on, keep_unmatched, .. } => {
            let joined = |row: &Row| {
                let matches = lookup.iter().filter(|other| other[0].text == row[on[0].0 - 1].text);
                let mut added: Vec<Cell> = matches.map(|other| other[1].clone()).collect();
                if added.is_empty() && *keep_unmatched {
                    added.push(Cell::number(None));
                }
                added.into_iter().map(|cell| [row.clone(), vec![cell]].concat()).collect::<Vec<_>>()
            };
            rows.iter().flat_map(joined).collect()
        }
        _ => unreachable!("no plan has {stage:?}"),
    }
}

/// Missing numbers and dates come last in either direction.
fn sort_order(a: &Cell, b: &Cell, descending: bool) -> Ordering {
    let ascending = match (a.meaning, b.meaning) {
        (Meaning::Number(a), Meaning::Number(b)) => a.partial_cmp(&b).unwrap(),
        (Meaning::Date(a), Meaning::Date(b)) => a.cmp(&b),
        (Meaning::Text, _) | (_, Meaning::Text) => a.text.cmp(&b.text),
        (a, b) => return (a == Meaning::Missing).cmp(&(b == Meaning::Missing)),
    };
    if descending { ascending.reverse() } else { ascending }
}

fn aggregate(value: &Expr, group: &[Place]) -> Cell {
    let Expr::Aggregate(aggregate) = value else { unreachable!("{value:?} is no aggregate") };
    let mut cells: Vec<Cell> = group.iter().map(|place| place.value(&aggregate.of)).collect();
    cells.retain(|cell| cell.meaning != Meaning::Missing);
    let mut numbers: Vec<f64> = cells.iter().filter_map(Cell::as_number).collect();
    numbers.sort_by(f64::total_cmp);
    let (count, sum) = (numbers.len() as f64, numbers.iter().sum::<f64>());
    let squares: f64 = numbers.iter().map(|number| (number - sum / count).powi(2)).sum();
    let percentile = |percent: u8| {
        let place = (count - 1.0) * f64::from(percent) / 100.0;
        let (below, above) = (numbers.get(place.floor() as usize)?, numbers.get(place.ceil() as usize)?);
        Some(below + (above - below) * place.fract())
    };
    Cell::number(match aggregate.function {
        Function::Count => Some(cells.len() as f64),
        Function::DistinctCount => {
            Some(cells.iter().map(|cell| &cell.text).collect::<std::collections::BTreeSet<_>>().len() as f64)
        }
        Function::Sum => Some(sum),
        Function::Mean => Some(sum / count),
        Function::Minimum => percentile(0),
        Function::Median => percentile(50),
        Function::Maximum => percentile(100),
        Function::Percentile(percent) => percentile(percent),
        Function::StandardDeviation => (count > 1.0).then(|| (squares / (count - 1.0)).sqrt()),
        Function::PopulationStandardDeviation => Some((squares / count).sqrt()),
        other => unreachable!("no plan has {other:?}"),
    })
}

/// The text and what is sought in it, both in lower case if case is ignored.
fn as_sought(text: &str, pattern: &Pattern) -> [String; 2] {
    let PatternKind::Literal(sought) = &pattern.kind else { unreachable!("no plan has {pattern:?}") };
    [text, sought].map(|text| if pattern.ignore_case { text.to_ascii_lowercase() } else { text.to_owned() })
}

fn edited(text: &str, edit: &Edit) -> String {
    match edit {
        Edit::Upper => text.to_uppercase(),
        Edit::Lower => text.to_lowercase(),
        Edit::Reverse => text.chars().rev().collect(),
        Edit::Substring(span) => text.chars().take(index(span.to) + 1).skip(index(span.from)).collect(),
        Edit::Replace { pairs, first_only } => {
            let [searched, sought] = as_sought(text, &pairs[0].0);
            let found: Vec<_> =
                searched.match_indices(&sought).take(if *first_only { 1 } else { usize::MAX }).collect();
            let mut text = text.to_owned();
            found.iter().rev().for_each(|(at, _)| text.replace_range(*at..at + sought.len(), &pairs[0].1));
            text
        }
        _ => unreachable!("no plan has {edit:?}"),
    }
}

fn date_part(part: DatePart, cell: &Cell) -> Cell {
    let Meaning::Date(date) = cell.meaning else { return Cell::number(None) };
    let weekday = date.weekday().to_monday_one_offset();
    match part {
        DatePart::Year => Cell::text(date.year().to_string()),
        DatePart::Month => Cell::text(date.strftime("%Y-%m").to_string()),
        DatePart::Day => Cell::text(date.to_string()),
        DatePart::Week => Cell::text((date - (weekday - 1).days()).to_string()),
        DatePart::MonthOfYear => Cell::number(Some(date.month().into())),
        DatePart::DayOfMonth => Cell::number(Some(date.day().into())),
        DatePart::Weekday => Cell::number(Some(weekday.into())),
        _ => unreachable!("no plan has {part:?}"),
    }
}

fn rounded(number: f64, places: i32, mode: Rounding) -> f64 {
    let unit = 10_f64.powi(-places);
    let units = number.abs() / unit;
    let whole = match mode {
        Rounding::Nearest => units.round(),
        Rounding::Down => units.floor(),
        Rounding::Up => units.ceil(),
    };
    (whole * unit).copysign(number)
}

impl<'a> Place<'a> {
    fn row(self) -> Row {
        self.rows[self.at].clone()
    }

    /// The rows that share the keys with this one.
    fn peers(self, keys: &[Expr]) -> Vec<Place<'a>> {
        places(self.rows)
            .filter(|other| keys.iter().all(|key| other.value(key).text == self.value(key).text))
            .collect()
    }

    /// How many of its peers are between this row and that end.
    fn depth(self, end: End, keys: &[Expr]) -> usize {
        let is_nearer =
            |other: &Place| if end == End::First { other.at < self.at } else { other.at > self.at };
        self.peers(keys).into_iter().filter(is_nearer).count()
    }

    fn item(self, item: &Item) -> Row {
        match item {
            _ if *item == Item::ALL => self.row(),
            Item::Columns(span) => vec![self.value(&Expr::Column(span.from))],
            Item::Value(named) => vec![self.value(&named.value)],
        }
    }

    fn value(self, value: &Expr) -> Cell {
        let number = |value: &Expr| self.value(value).as_number();
        let total = |value: &Expr, rows: usize| -> f64 {
            places(self.rows).take(rows).filter_map(|place| place.value(value).as_number()).sum()
        };
        let computed = |cell: Cell| Cell { is_computed: true, ..cell };
        match value {
            Expr::Number(number) => Cell::number(Some(*number)),
            Expr::Text(text) => Cell::text(text),
            Expr::Line => Cell::text("a row"),
            Expr::Column(position) => self.rows[self.at][index(*position)].clone(),
            Expr::RowNumber => Cell::number(Some(self.at as f64 + 1.0)),
            Expr::Arithmetic(operator, a, b) => {
                Cell::number(number(a).zip(number(b)).map(|(a, b)| match operator {
                    Arithmetic::Add => a + b,
                    Arithmetic::Subtract => a - b,
                    Arithmetic::Multiply => a * b,
                    Arithmetic::Divide => a / b,
                    _ => unreachable!("no plan has {operator:?}"),
                }))
            }
            Expr::Math(Math::Absolute, inner) => Cell::number(number(inner).map(f64::abs)),
            Expr::Round { value, places, mode } => {
                Cell::number(number(value).map(|number| rounded(number, *places, *mode)))
            }
            Expr::Concat(parts) => {
                Cell::text(parts.iter().map(|part| self.value(part).text).collect::<String>())
            }
            Expr::Length(inner) => Cell::number(Some(self.value(inner).text.chars().count() as f64)),
            Expr::Edit(inner, edit) => Cell::text(edited(&self.value(inner).text, edit)),
            Expr::DatePart(part, inner) => date_part(*part, &self.value(inner)),
            Expr::If { condition, then, otherwise } => {
                computed(self.value(if self.meets(condition) { then } else { otherwise }))
            }
            Expr::Aggregate(of) => aggregate(value, &self.peers(&of.per)),
            Expr::RunningTotal(inner) => Cell::number(Some(total(inner, self.at + 1))),
            Expr::Share(inner) => {
                Cell::number(number(inner).map(|part| 100.0 * part / total(inner, usize::MAX)))
            }
            Expr::Previous(inner) => match self.at.checked_sub(1) {
                Some(at) => computed(Place { at, ..self }.value(inner)),
                None => Cell::number(None),
            },
            _ => unreachable!("no plan has {value:?}"),
        }
    }

    fn meets(self, condition: &Condition) -> bool {
        match condition {
            Condition::Not(inner) => !self.meets(inner),
            Condition::All(members) => members.iter().all(|member| self.meets(member)),
            Condition::Any(members) => members.iter().any(|member| self.meets(member)),
            Condition::Empty(value) => {
                let cell = self.value(value);
                cell.meaning == Meaning::Missing || cell.text.trim_matches(' ').is_empty()
            }
            Condition::Matches { value, pattern, anchor } => {
                let [text, sought] = as_sought(&self.value(value).text, pattern);
                match anchor {
                    Anchor::Start => text.starts_with(&sought),
                    Anchor::End => text.ends_with(&sought),
                    Anchor::Whole => text == sought,
                    _ => text.contains(&sought),
                }
            }
            Condition::Compare(comparison, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                let order = match (left.meaning, right.meaning) {
                    (Meaning::Number(a), Meaning::Number(b)) => a.partial_cmp(&b),
                    // A year or a month stands for the whole of it.
                    (Meaning::Date(date), Meaning::Text) => {
                        Some(date.to_string()[..right.text.len()].cmp(&right.text))
                    }
                    (Meaning::Text, Meaning::Text) => Some(left.text.cmp(&right.text)),
                    _ => None,
                };
                order.is_some_and(|order| match comparison {
                    Comparison::Less => order.is_lt(),
                    Comparison::AtMost => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::AtLeast => order.is_ge(),
                    _ => order.is_eq(),
                })
            }
            _ => unreachable!("no plan has {condition:?}"),
        }
    }
}
