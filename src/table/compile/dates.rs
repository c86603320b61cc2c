//! Reads dates and times into forms that compare as text: `2024-01-09` and `09:05:00`.

use super::Outcome;
use super::awk::{Code, atom};
use super::flow::Flow;
use super::value::{Decimals, Number, Value, or_empty};
use crate::table::layout::date::Form;
use crate::table::layout::{Cells, Kind};
use crate::table::plan::{DatePart, Expr};

/// Text that is there when its guards hold.
pub struct Guarded {
    pub code: Code,
    pub guards: Vec<Code>,
}

impl Flow<'_> {
    pub fn date_in(&mut self, value: &Value) -> Guarded {
        self.watch.values.extend(&value.origins);
        self.note_use(value);
        let (text, cells) = (&value.code, &value.cells);
        let present = Vec::from_iter(cells.has_empty.then(|| text.is_filled()));
        let (code, guards) = match cells.date_form {
            Form::Iso => (text.clone(), present),
            Form::YearFirst => (atom!("ymd({text})"), present),
            Form::Other => {
                let order = if cells.is_day_first(&self.overrides) { ", 1" } else { "" };
                self.filled("d", &atom!("date({text}, {}{order})", self.warning_line()))
            }
        };
        Guarded { code, guards }
    }

    pub fn clock_in(&mut self, value: &Value) -> Guarded {
        self.note_use(value);
        let (code, guards) = self.filled("t", &atom!("clock({}, \"\")", value.code));
        Guarded { code, guards }
    }

    /// All that a date or a time says, for putting them in order.
    pub fn moment_in(&mut self, value: &Value, with_time: bool) -> Guarded {
        if value.kind == Kind::Time {
            return self.clock_in(value);
        }
        let date = self.date_in(value);
        if !with_time {
            return date;
        }
        let time = atom!("clock({}, \"00:00:00\")", value.code);
        Guarded { code: Code::concatenation([date.code, Code::string(" "), time]), ..date }
    }

    pub fn date_part(&mut self, part: DatePart, inner: &Expr) -> Outcome<Value> {
        let value = self.value(inner)?;
        let Guarded { code, guards } = match part {
            DatePart::Hour | DatePart::Minute => self.clock_in(&value),
            _ => self.date_in(&value),
        };
        let cut = |from: usize, length: usize| atom!("substr({code}, {from}, {length})");
        let whole = |code: Code| Number {
            guards: guards.clone(),
            ..Number::count(code.arithmetic("+", &atom!("0")))
        };
        let text = |code: Code, kind: Kind| {
            let date_form = if kind == Kind::Date { Form::Iso } else { Form::Other };
            let has_empty = !guards.is_empty();
            let cells =
                Cells { has_empty, has_padding: false, has_times: false, date_form, ..Cells::unknown() };
            Value { cells, is_bare: true, ..Value::text(or_empty(&guards, code), kind) }
        };
        Ok(match part {
            DatePart::Year => whole(cut(1, 4)).into_value(),
            DatePart::MonthOfYear => whole(cut(6, 2)).into_value(),
            DatePart::DayOfMonth => whole(cut(9, 2)).into_value(),
            DatePart::Weekday => whole(atom!("weekday({code})")).into_value(),
            DatePart::Month => text(cut(1, 7), Kind::Date),
            DatePart::Day => text(code.clone(), Kind::Date),
            DatePart::Week => text(atom!("monday({code})"), Kind::Date),
            DatePart::Minute => text(cut(1, 5), Kind::Time),
            DatePart::Hour => Value { number: Some(whole(cut(1, 2))), ..text(cut(1, 2), Kind::Text) },
        })
    }

    pub fn day_number(&mut self, inner: &Expr) -> Outcome<Number> {
        let value = self.value(inner)?;
        let Guarded { code, guards } = self.date_in(&value);
        Ok(Number { guards, digits: 6, ..Number::count(atom!("days({code})")) })
    }

    pub fn seconds(&mut self, inner: &Expr) -> Outcome<Number> {
        let value = self.value(inner)?;
        let Guarded { code, guards } = self.moment_in(&value, true);
        Ok(Number { decimals: Decimals::NONE, ..Number::any(atom!("seconds({code})"), guards) })
    }
}
