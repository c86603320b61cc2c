//! Values that look at the row or the period before: changes and rates of growth.

use super::Outcome;
use super::derived::{choice, date_part, nothing};
use super::leaves::{is_it, misfit};
use super::references::{Need, Scope};
use super::values::{arithmetic, only};
use crate::message::{Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::Arithmetic::{Add, Divide, Multiply, Subtract};
use crate::table::plan::{Comparison, Condition, DatePart, Expr, Math};
use crate::tree::Tree;

fn previous(value: Expr) -> Expr {
    Expr::Previous(Box::new(value))
}

fn change(value: Expr) -> Expr {
    arithmetic(Subtract, value.clone(), previous(value))
}

fn percent(part: Expr, whole: Expr) -> Expr {
    arithmetic(Divide, arithmetic(Multiply, part, Expr::Number(100.0)), whole)
}

/// A number that goes up by one from each year, month or day to the next.
fn serial_number(key: &Expr) -> Option<Expr> {
    let Expr::DatePart(part, _) = key else { return None };
    match part {
        DatePart::Year => Some(key.clone()),
        DatePart::Month => {
            let months = arithmetic(Multiply, date_part(DatePart::Year, key), Expr::Number(12.0));
            Some(arithmetic(Add, months, date_part(DatePart::MonthOfYear, key)))
        }
        DatePart::Day => Some(Expr::DayNumber(Box::new(key.clone()))),
        _ => None,
    }
}

impl Scope<'_> {
    /// The value of `tree`, if it is one of these.
    pub fn sequential(&self, tree: &Tree) -> Outcome<Option<Expr>> {
        let (operator, operand, period) = match tree.parts() {
            (operator @ ("previous" | "change" | "growth" | "ratio_to_previous"), [operand]) => {
                (operator, operand, None)
            }
            ("by_period", [inner, period]) if let (operator, [operand]) = inner.parts() => {
                (operator, operand, Some(period))
            }
            _ => return Ok(None),
        };
        let takes_any_kind = matches!(operator, "previous" | "change") && self.query.pending.keys.is_empty();
        let value = match takes_any_kind {
            true => self.subject(operand, if is_it(operand) { Need::Number } else { Need::Any })?,
            false => only(self.amounts(operand)?)?,
        };
        let name = format!(
            "{}({})",
            operator.split('_').next().unwrap_or(operator),
            self.query.schema.name_of(&value)
        );
        let compared = match (operator, self.kind(&value)) {
            ("previous", _) => previous(value),
            ("change", Kind::Date) => change(Expr::DayNumber(Box::new(value))),
            ("change", Kind::Time) => change(Expr::Seconds(Box::new(value))),
            ("change", _) => self.require(&value, Need::Number).map(|()| change(value))?,
            ("growth", _) => {
                percent(change(value.clone()), Expr::Math(Math::Absolute, Box::new(previous(value))))
            }
            ("ratio_to_previous", _) => percent(value.clone(), previous(value)),
            _ => return Err(misfit()),
        };
        let compared = match period {
            Some(period) => choice(self.follows_directly(period)?, compared, nothing()),
            None => compared,
        };
        Ok(Some(self.query.christened(compared, name)))
    }

    /// Whether the group above is the period before, rather than the last one that had any rows.
    fn follows_directly(&self, period: &Tree) -> Outcome<Condition> {
        let is_wanted = |key: &&Expr| {
            matches!(
                (key, period.operator()),
                (Expr::DatePart(DatePart::Year, _), "year")
                    | (Expr::DatePart(DatePart::Month, _), "month")
                    | (Expr::DatePart(DatePart::Day, _), "day")
            )
        };
        let keys = &self.query.pending.keys;
        match keys.first().filter(is_wanted).and_then(serial_number) {
            Some(number) if keys.len() == 1 => {
                Ok(Condition::Compare(Comparison::Equal, change(number), Expr::Number(1.0)))
            }
            _ => Err(Refusal::not_understood(message!(
                "前の期間と比べるには、その期間だけで集計してください（前月比なら月ごと）。",
                "To compare with the period before, group by that period alone, such as by month."
            ))),
        }
    }
}
