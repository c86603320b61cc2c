//! The steps that choose lines by their place, and number them.

use super::Outcome;
use super::aggregates::row_count;
use super::conditions::{all, any, not};
use super::derived::choice;
use super::leaves::{self, misfit};
use super::query::Query;
use super::references::Purpose;
use super::values::arithmetic;
use crate::message::{Refusal, message};
use crate::table::plan::{Arithmetic, Comparison, Condition, End, Expr, Item, Position, Span, Stage};
use crate::tree::Tree;

impl Query<'_> {
    pub fn line_step(&mut self, step: &Tree) -> Outcome<bool> {
        match step.parts() {
            ("lines", [places]) => self.choose_lines(places, true)?,
            ("remove_lines", [places]) => self.choose_lines(places, false)?,
            ("head", [count]) => self.take(End::First, leaves::count(count)?)?,
            ("tail", [count]) => self.take(End::Last, leaves::count(count)?)?,
            ("remove_head", [count]) => self.skip(End::First, leaves::count(count)?)?,
            ("remove_tail", [count]) => self.skip(End::Last, leaves::count(count)?)?,
            ("both_ends", [first, last]) => {
                self.settle()?;
                self.counts_rows = true;
                let [first, last] =
                    [first, last].map(|count| leaves::count(count).map(|count| Expr::Number(count as f64)));
                let before_last = arithmetic(Arithmetic::Subtract, row_count(), last?);
                self.push(Stage::Filter(any(vec![
                    Condition::Compare(Comparison::AtMost, Expr::RowNumber, first?),
                    Condition::Compare(Comparison::Greater, Expr::RowNumber, before_last),
                ])))?;
            }
            ("row_range", [from, to]) => {
                let (from, to) = leaves::ordinal_range(from, to)?;
                self.take(End::First, to)?;
                self.skip(End::First, from - 1)?;
            }
            (side @ ("insert_before" | "insert_after"), [place, text]) => {
                self.insert(side == "insert_after", place, leaves::written(text)?)?;
            }
            ("around", [before, after]) => self.widen(leaves::count(before)?, leaves::count(after)?)?,
            ("from_to", [from, to]) => self.between_matches(Some(from), Some(to))?,
            ("from_match", [from]) => self.between_matches(Some(from), None)?,
            ("until_match", [to]) => self.between_matches(None, Some(to))?,
            ("number_lines", []) => {
                let is_reordered =
                    self.stages.iter().any(|stage| matches!(stage, Stage::Sort(_) | Stage::Group { .. }));
                self.number(if self.is_aggregated() || is_reordered {
                    Expr::RowNumber
                } else {
                    Expr::LineNumber
                })?;
            }
            ("number_rows", []) => self.number(Expr::RowNumber)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn skip(&mut self, end: End, count: usize) -> Outcome {
        if !self.pending.keys.is_empty() && !self.is_aggregated() {
            return Err(misfit());
        }
        self.counts_rows = true;
        if count == 0 { Ok(()) } else { self.push_on_result(Stage::Skip { end, count }) }
    }

    fn choose_lines(&mut self, places: &Tree, keeps: bool) -> Outcome {
        if !self.pending.keys.is_empty() && !self.is_aggregated() {
            return Err(misfit());
        }
        let places = if places.operator() == "or" { places.operands() } else { leaves::items(places) };
        let in_result = self.is_renumbered();
        if let (true, true, [place]) = (in_result, keeps, places)
            && let ("line_from_end", [number]) = place.parts()
        {
            self.take(End::Last, leaves::ordinal(number)?)?;
            return self.take(End::First, 1);
        }
        let (mut spans, mut conditions) = (Vec::new(), Vec::new());
        for place in places {
            match place.parts() {
                ("lines_every", [divisor, remainder]) => conditions.push(Condition::Multiple {
                    value: if in_result { Expr::RowNumber } else { Expr::LineNumber },
                    divisor: leaves::ordinal(divisor)? as u64,
                    remainder: leaves::count(remainder)? as u64,
                }),
                _ if in_result => conditions.push(on_rows(span(place)?)?),
                _ => spans.push(span(place)?),
            }
        }
        if !spans.is_empty() {
            conditions.push(Condition::OnLines(spans));
        }
        self.push_on_result(Stage::Filter(if keeps { any(conditions) } else { not(any(conditions)) }))
    }

    fn insert(&mut self, is_after: bool, place: &Tree, text: String) -> Outcome {
        let scope = self.settled()?;
        let condition = match place.operator() {
            "line_range" | "lines_from" | "line_from_end" => Condition::OnLines(vec![span(place)?]),
            _ => scope.condition(place)?,
        };
        let parts = match is_after {
            true => vec![Expr::Line, Expr::Text(format!("\n{text}"))],
            false => vec![Expr::Text(format!("{text}\n")), Expr::Line],
        };
        self.rewrite(Expr::Line, choice(condition, Expr::Concat(parts), Expr::Line))
    }

    fn widen(&mut self, before: usize, after: usize) -> Outcome {
        match self.stages.pop() {
            Some(Stage::Filter(around)) => self.push(Stage::Context { around, before, after }),
            Some(Stage::Context { around, before: above, after: below }) => {
                self.push(Stage::Context { around, before: before.max(above), after: after.max(below) })
            }
            _ => Err(Refusal::not_understood(message!(
                "どの行の前後なのか分かりません。「ERRORを含む行」のような条件を付けてください。",
                "It is not clear which lines the context is of. Add a condition, such as \"containing ERROR\"."
            ))),
        }
    }

    fn between_matches(&mut self, from: Option<&Tree>, to: Option<&Tree>) -> Outcome {
        if !self.pending.keys.is_empty() {
            self.settle()?;
        }
        let scope = self.scope(Purpose::Filter);
        let [from, to] = [from, to].map(|tree| tree.map(|tree| scope.condition(tree)).transpose());
        self.push(Stage::Between { from: from?, to: to? })
    }

    pub fn number(&mut self, number: Expr) -> Outcome {
        if !self.pending.keys.is_empty() {
            self.settle()?;
        }
        let whole = if self.table.is_tabular() { Item::ALL } else { Item::Value(Expr::Line.into()) };
        let mut items = self.pending.shown.take().unwrap_or_else(|| vec![whole]);
        items.insert(0, Item::Value(number.into()));
        self.present(items)
    }
}

fn span(place: &Tree) -> Outcome<Span> {
    Ok(match place.parts() {
        ("line_range", [from, to]) => {
            let (from, to) = leaves::ordinal_range(from, to)?;
            Span { from: Position::At(from), to: Position::At(to) }
        }
        ("lines_from", [from]) => {
            Span { from: Position::At(leaves::ordinal(from)?), to: Position::FromEnd(1) }
        }
        ("line_from_end", [number]) => Span::one(Position::FromEnd(leaves::ordinal(number)?)),
        _ => return Err(misfit()),
    })
}

/// The rows at these places among those that the steps so far have left.
fn on_rows(span: Span) -> Outcome<Condition> {
    let compare = |comparison, number: usize| {
        Condition::Compare(comparison, Expr::RowNumber, Expr::Number(number as f64))
    };
    match (span.from, span.to) {
        (Position::At(from), Position::At(to)) if from == to => Ok(compare(Comparison::Equal, from)),
        (Position::At(from), Position::At(to)) => {
            Ok(all(vec![compare(Comparison::AtLeast, from), compare(Comparison::AtMost, to)]))
        }
        (Position::At(from), _) => Ok(compare(Comparison::AtLeast, from)),
        _ => Err(misfit()),
    }
}
