//! Values that the plan has no word for, and that are spelled out in its arithmetic: bands,
//! quarters, fiscal years, ages and durations.

use super::leaves::{self, misfit};
use super::references::{Need, Scope};
use super::values::{arithmetic, only};
use super::{Outcome, periods};
use crate::table::layout::Kind;
use crate::table::plan::Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
use crate::table::plan::{Comparison, Condition, DatePart, Expr, Rounding};
use crate::tree::Tree;

/// A 年度 starts in April.
const FISCAL_START: f64 = 4.0;
const DAY_SECONDS: f64 = 86_400.0;

pub fn date_part(part: DatePart, date: &Expr) -> Expr {
    Expr::DatePart(part, Box::new(date.clone()))
}

pub fn choice(condition: Condition, then: Expr, otherwise: Expr) -> Expr {
    Expr::If { condition: Box::new(condition), then: Box::new(then), otherwise: Box::new(otherwise) }
}

pub fn nothing() -> Expr {
    Expr::Text(String::new())
}

fn quotient(value: Expr, divisor: f64, mode: Rounding) -> Expr {
    Expr::Round { value: Box::new(arithmetic(Divide, value, Expr::Number(divisor))), places: 0, mode }
}

fn one_if_less(value: Expr, bound: f64) -> Expr {
    choice(
        Condition::Compare(Comparison::Less, value, Expr::Number(bound)),
        Expr::Number(1.0),
        Expr::Number(0.0),
    )
}

/// The lower end of the band that holds the value: 37 is in the band of 30, and -3 in that of -10.
fn band(value: Expr, width: f64) -> Expr {
    let is_below_zero = one_if_less(arithmetic(Remainder, value.clone(), Expr::Number(width)), 0.0);
    let floor = arithmetic(Subtract, quotient(value, width, Rounding::Down), is_below_zero);
    arithmetic(Multiply, floor, Expr::Number(width))
}

fn quarter(date: &Expr) -> Expr {
    let year = date_part(DatePart::Year, date);
    let number = quotient(date_part(DatePart::MonthOfYear, date), 3.0, Rounding::Up);
    let name = Expr::Concat(vec![year.clone(), Expr::Text("-Q".to_owned()), number]);
    choice(Condition::Empty(year), nothing(), name)
}

fn fiscal_year(date: &Expr) -> Expr {
    let is_early = one_if_less(date_part(DatePart::MonthOfYear, date), FISCAL_START);
    arithmetic(Subtract, date_part(DatePart::Year, date), is_early)
}

impl Scope<'_> {
    /// The value of `tree`, if it is one of these.
    pub fn derived(&self, tree: &Tree) -> Outcome<Option<Expr>> {
        let date = |tree: &Tree| only(self.operands(tree, Need::Date)?);
        let (value, name) = match tree.parts() {
            ("band", [value, width]) => {
                let value = only(self.operands(value, Need::Number)?)?;
                let name = self.query.schema.name_of(&value);
                (band(value, leaves::ordinal(width)? as f64), name)
            }
            ("quarter", [of]) => (quarter(&date(of)?), "quarter".to_owned()),
            ("fiscal_year_of", [of]) => (fiscal_year(&date(of)?), "fiscal year".to_owned()),
            ("years_between", [from, to]) => {
                let span = arithmetic(Subtract, self.packed_day(to)?, self.packed_day(from)?);
                (quotient(span, 10_000.0, Rounding::Down), "years".to_owned())
            }
            ("elapsed", [from, to, seconds, unit]) => {
                let span = self.seconds_between(from, to)?;
                (
                    arithmetic(Divide, span, Expr::Number(leaves::number(seconds)?)),
                    leaves::text(unit)?.to_owned(),
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(self.query.christened(value, name)))
    }

    /// Between two times of day, the end is the next one after the start, as in a night shift.
    fn seconds_between(&self, from: &Tree, to: &Tree) -> Outcome<Expr> {
        let [from, to] = [from, to].map(|tree| only(self.operands(tree, Need::Time)?));
        let (from, to) = (from?, to?);
        let kinds = [self.kind(&from), self.kind(&to)];
        let span = arithmetic(Subtract, Expr::Seconds(Box::new(to)), Expr::Seconds(Box::new(from)));
        match kinds {
            [Kind::Time, Kind::Time] => Ok(arithmetic(
                Remainder,
                arithmetic(Add, span, Expr::Number(DAY_SECONDS)),
                Expr::Number(DAY_SECONDS),
            )),
            [Kind::Date, Kind::Date] => Ok(span),
            _ => Err(misfit()),
        }
    }

    /// A day as the number 20240109, so that a difference counts whole years in its ten thousands.
    fn packed_day(&self, tree: &Tree) -> Outcome<Expr> {
        if let Some(day) = periods::single_day(tree, self.query.surroundings)? {
            return day.replace('-', "").parse().map(Expr::Number).map_err(|_| misfit());
        }
        let date = only(self.operands(tree, Need::Date)?)?;
        let append = |digits: Expr, part: DatePart| {
            arithmetic(Add, arithmetic(Multiply, digits, Expr::Number(100.0)), date_part(part, &date))
        };
        Ok([DatePart::MonthOfYear, DatePart::DayOfMonth]
            .into_iter()
            .fold(date_part(DatePart::Year, &date), append))
    }
}
