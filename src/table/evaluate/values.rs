//! Evaluates values: references, arithmetic, text and dates.

use super::derived::{choice, nothing};
use super::leaves::{self, misfit};
use super::references::{Need, Scope};
use super::{Outcome, formula, patterns, periods};
use crate::message::{Message, Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{Arithmetic, DatePart, Edit, Expr, Math, Pattern, Position, Rounding, Span};
use crate::tree::Tree;

/// A double holds no more decimal places than this.
const MAX_PLACES: f64 = 15.0;
const MAX_PADDING: usize = 100;

pub fn arithmetic(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    Expr::Arithmetic(operator, Box::new(left), Box::new(right))
}

pub fn edited(value: Expr, edit: Edit) -> Expr {
    Expr::Edit(Box::new(value), edit)
}

/// What a function of one value needs that value to be.
fn need_of(operator: &str) -> Option<Need> {
    Some(match operator {
        "square_root" | "absolute" | "round_to" | "round_down" | "round_up" | "with_commas" => Need::Number,
        "zero_padded" => Need::Any,
        "year" | "month" | "week" | "day" | "weekday" => Need::Date,
        "hour" | "minute" => Need::Time,
        "length" | "byte_length" | "word_count" | "upper" | "lower" | "capitalized" | "trimmed"
        | "narrowed" | "reversed" | "substring" | "last_characters" | "characters_from" | "text_before"
        | "text_after" => Need::Text,
        _ => return None,
    })
}

fn arithmetic_named(operator: &str) -> Option<Arithmetic> {
    Some(match operator {
        "add" => Arithmetic::Add,
        "subtract" => Arithmetic::Subtract,
        "multiply" => Arithmetic::Multiply,
        "divide" => Arithmetic::Divide,
        "remainder" => Arithmetic::Remainder,
        "power" => Arithmetic::Power,
        _ => return None,
    })
}

impl Scope<'_> {
    pub fn value(&self, tree: &Tree, need: Need) -> Outcome<Expr> {
        only(self.values(tree, need)?)
    }

    /// A value where literal text would make no sense, so that text names a column.
    pub fn subject(&self, tree: &Tree, need: Need) -> Outcome<Expr> {
        only(self.subjects(tree, need)?)
    }

    pub fn subjects(&self, tree: &Tree, need: Need) -> Outcome<Vec<Expr>> {
        let mut subjects = Vec::new();
        for item in leaves::items(tree) {
            match item.parts() {
                ("text" | "word", [name]) => subjects.push(self.column_named(leaves::text(name)?)?),
                _ => subjects.extend(self.values(item, need)?),
            }
        }
        if subjects.iter().any(formula::is_constant) { Err(misfit()) } else { Ok(subjects) }
    }

    /// One value for each member of a list or column of a range.
    pub fn values(&self, tree: &Tree, need: Need) -> Outcome<Vec<Expr>> {
        if let Some(value) = self.reference(tree, need)? {
            return Ok(vec![value]);
        }
        if let Some(spans) = self.range(tree)? {
            let columns = spans.iter().flat_map(|span| self.query.schema.numbers(*span)).map(Expr::column);
            let is_open = matches!(tree.operator(), "all_columns" | "all_but") && need == Need::Number;
            return Ok(columns.filter(|column| !is_open || self.is_quantity(column)).collect());
        }
        if let Some(values) = self.aggregates(tree)? {
            return Ok(values);
        }
        if let Some(value) = self.derived(tree)? {
            return Ok(vec![value]);
        }
        if let Some(value) = self.sequential(tree)? {
            return Ok(vec![value]);
        }
        match tree.parts() {
            ("list" | "and", members) => Ok(members
                .iter()
                .map(|member| self.values(member, need))
                .collect::<Outcome<Vec<_>>>()?
                .concat()),
            ("as_number", [inner]) => self.values(inner, Need::Number),
            ("extent", [inner]) => {
                let extent = |value: Expr| match self.is_quantity(&value) || self.kind(&value) == Kind::Time {
                    true => value,
                    false => Expr::Length(Box::new(value)),
                };
                Ok(self.subjects(inner, Need::Text)?.into_iter().map(extent).collect())
            }
            ("as_text", [inner]) => self.values(inner, Need::Any),
            (operator, [first, rest @ ..]) if let Some(need) = need_of(operator) => {
                let operands = self.operands(first, need)?;
                operands.into_iter().map(|operand| self.function(operator, operand, rest)).collect()
            }
            (operator, [left, right]) if let Some(operator) = arithmetic_named(operator) => {
                self.calculations(operator, left, right)
            }
            _ => Ok(vec![self.compound(tree)?]),
        }
    }

    /// The operands of a function, checked to be of the kind that it needs.
    pub fn operands(&self, tree: &Tree, need: Need) -> Outcome<Vec<Expr>> {
        let values = match tree.operator() {
            "word" => self.subjects(tree, need)?,
            "line" if matches!(need, Need::Date | Need::Time) => vec![self.only_of(need)?],
            _ => self.values(tree, need)?,
        };
        values.iter().try_for_each(|value| self.require(value, need))?;
        if values.is_empty() { self.only_of(need).map(|value| vec![value]) } else { Ok(values) }
    }

    pub fn require(&self, value: &Expr, need: Need) -> Outcome {
        let Message { ja, en } = self.label(value);
        let message = match (need, self.kind(value)) {
            (Need::Number, Kind::Text) if self.holds_a_number(value) => return Ok(()),
            (Need::Number, Kind::Text | Kind::Date | Kind::Time) => {
                message!("{ja}は数値ではありません。", "Numbers are needed, and {en} does not hold numbers.")
            }
            (Need::Date, Kind::Text | Kind::Number | Kind::Time)
            | (Need::Time, Kind::Text | Kind::Number) => {
                self.parts_of_short_dates(value)?;
                message!(
                    "{ja}は日付や時刻ではありません。",
                    "Dates or times are needed, and {en} does not hold them."
                )
            }
            _ => return Ok(()),
        };
        if formula::is_constant(value) {
            return Err(Refusal::senseless(message));
        }
        Err(Refusal::not_understood(message).about(&self.query.schema.name_of(value)))
    }

    /// A field of a log may be a number on some lines only.
    pub fn holds_a_number(&self, value: &Expr) -> bool {
        self.cells(value).is_some_and(|cells| cells.iter().any(|cell| is_numeral(cell)))
    }

    fn function(&self, operator: &str, operand: Expr, rest: &[Tree]) -> Outcome<Expr> {
        let value = Box::new(operand);
        Ok(match (operator, rest) {
            ("square_root", []) => Expr::Math(Math::SquareRoot, value),
            ("absolute", []) => Expr::Math(Math::Absolute, value),
            ("round_to", [digits]) => Expr::Round { value, places: places(digits)?, mode: Rounding::Nearest },
            ("round_down", [digits]) => Expr::Round { value, places: places(digits)?, mode: Rounding::Down },
            ("round_up", [digits]) => Expr::Round { value, places: places(digits)?, mode: Rounding::Up },
            ("length", []) => Expr::Length(value),
            ("byte_length", []) => Expr::ByteLength(value),
            ("word_count", []) => Expr::WordCount(value),
            ("year", []) => Expr::DatePart(DatePart::Year, value),
            ("month", []) => Expr::DatePart(DatePart::Month, value),
            ("week", []) => Expr::DatePart(DatePart::Week, value),
            ("day", []) => Expr::DatePart(DatePart::Day, value),
            ("hour", []) => Expr::DatePart(DatePart::Hour, value),
            ("minute", []) => Expr::DatePart(DatePart::Minute, value),
            ("weekday", []) => Expr::DatePart(DatePart::Weekday, value),
            ("text_after", [mark]) => {
                let end = Position::At(leaves::written(mark)?.chars().count());
                edited(
                    Expr::Edit(value, Edit::Extract(from_mark(mark)?)),
                    Edit::Cut(Span { from: Position::At(1), to: end }),
                )
            }
            _ => Expr::Edit(value, edit_named(operator, rest)?),
        })
    }

    /// The calculation for each value on the left.
    fn calculations(&self, operator: Arithmetic, left: &Tree, right: &Tree) -> Outcome<Vec<Expr>> {
        if operator == Arithmetic::Subtract && self.is_date(left) && self.is_date(right) {
            return Ok(vec![self.days_between(right, left)?]);
        }
        let calculate = |left: Expr| {
            // In "pay minus the average", the average is of the pay.
            let takes_left = right.operator() == "aggregate" && !formula::is_constant(&left);
            let scope = match formula::aggregated_in(&left) {
                _ if !takes_left => self.clone(),
                Some(operand) => self.about(operand),
                None => self.about(left.clone()),
            };
            let right = only(scope.operands(right, Need::Number)?)?;
            if right == Expr::Number(0.0) && matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) {
                return Err(Refusal::not_understood(message!(
                    "0 で割ることはできません。",
                    "Nothing can be divided by 0."
                )));
            }
            Ok(arithmetic(operator, left, right))
        };
        self.operands(left, Need::Number)?.into_iter().map(calculate).collect()
    }

    fn is_date(&self, tree: &Tree) -> bool {
        periods::is_period(tree)
            || self.value(tree, Need::Number).is_ok_and(|value| self.kind(&value) == Kind::Date)
    }

    fn days_between(&self, from: &Tree, to: &Tree) -> Outcome<Expr> {
        let day_number = |tree: &Tree| {
            let date = match periods::single_day(tree, self.query.surroundings)? {
                Some(day) => Expr::Text(day),
                None => only(self.operands(tree, Need::Date)?)?,
            };
            Ok(Expr::DayNumber(Box::new(date)))
        };
        Ok(self
            .query
            .christened(arithmetic(Arithmetic::Subtract, day_number(to)?, day_number(from)?), "days"))
    }

    fn compound(&self, tree: &Tree) -> Outcome<Expr> {
        Ok(match tree.parts() {
            ("", []) => Expr::Number(leaves::number(tree)?),
            ("text" | "word", [_]) => Expr::Text(leaves::written(tree)?),
            ("field_count", []) => Expr::FieldCount,
            ("line_number", []) => Expr::LineNumber,
            ("source_name", []) => Expr::FileName,
            ("count_words", []) => Expr::WordCount(Box::new(self.implicit(Need::Text)?)),
            ("count_characters", []) => Expr::Length(Box::new(self.implicit(Need::Text)?)),
            ("count_bytes", []) => Expr::ByteLength(Box::new(self.implicit(Need::Text)?)),
            ("occurrences", [pattern]) => {
                Expr::Occurrences(Box::new(self.implicit(Need::Text)?), self.pattern(pattern)?)
            }
            ("days_between", [from, to]) => self.days_between(from, to)?,
            ("joined_with", [parts, glue]) => self.concatenation(parts, &leaves::written(glue)?)?,
            ("if_else", [condition, then, otherwise]) => {
                self.choice(condition, then, self.value(otherwise, Need::Any)?)?
            }
            ("if_then", [condition, then]) => self.choice(condition, then, nothing())?,
            _ => return Err(misfit()),
        })
    }

    fn concatenation(&self, parts: &Tree, glue: &str) -> Outcome<Expr> {
        let parts = self.values(parts, Need::Text)?;
        if parts.len() < 2 {
            return Err(misfit());
        }
        let glued = parts.into_iter().flat_map(|part| [Expr::Text(glue.to_owned()), part]).skip(1);
        Ok(Expr::Concat(glued.filter(|part| *part != Expr::Text(String::new())).collect()))
    }

    fn choice(&self, condition: &Tree, then: &Tree, otherwise: Expr) -> Outcome<Expr> {
        Ok(choice(self.condition(condition)?, self.value(then, Need::Any)?, otherwise))
    }
}

pub fn only(values: Vec<Expr>) -> Outcome<Expr> {
    <[Expr; 1]>::try_from(values).map(|[value]| value).map_err(|_| misfit())
}

/// Whether it is a plain decimal number.
pub fn is_numeral(text: &str) -> bool {
    text.parse::<f64>().is_ok() && text.chars().all(|c| c.is_ascii_digit() || "+-.".contains(c))
}

fn places(digits: &Tree) -> Outcome<i32> {
    let places = leaves::number(digits)?;
    if places.fract() != 0.0 || places.abs() > MAX_PLACES {
        return Err(Refusal::not_understood(message!(
            "丸める桁数は {MAX_PLACES} までの整数で指定してください。",
            "The number of decimal places must be a whole number up to {MAX_PLACES}."
        )));
    }
    Ok(places as i32)
}

/// Matches from the first occurrence of the mark to the end.
fn from_mark(mark: &Tree) -> Outcome<Pattern> {
    Ok(Pattern::regex(format!("{}.*", regex_syntax::escape(&patterns::sought(mark)?))))
}

fn edit_named(operator: &str, operands: &[Tree]) -> Outcome<Edit> {
    let to_end = |from: Position| Edit::Substring(Span { from, to: Position::FromEnd(1) });
    Ok(match (operator, operands) {
        ("upper", []) => Edit::Upper,
        ("lower", []) => Edit::Lower,
        ("capitalized", []) => Edit::Capitalize,
        ("trimmed", []) => Edit::Trim(None),
        ("narrowed", []) => Edit::Narrow,
        ("reversed", []) => Edit::Reverse,
        ("with_commas", []) => Edit::Thousands,
        ("zero_padded", [width]) => match leaves::ordinal(width)? {
            width @ ..=MAX_PADDING => Edit::ZeroPad(width),
            _ => {
                let message = message!(
                    "ゼロ埋めは {MAX_PADDING} 桁までです。",
                    "Padding goes up to {MAX_PADDING} digits."
                );
                return Err(Refusal::not_understood(message));
            }
        },
        ("substring", [from, to]) => {
            let (from, to) = leaves::ordinal_range(from, to)?;
            Edit::Substring(Span { from: Position::At(from), to: Position::At(to) })
        }
        ("last_characters", [count]) => to_end(Position::FromEnd(leaves::ordinal(count)?)),
        ("characters_from", [from]) => to_end(Position::At(leaves::ordinal(from)?)),
        ("text_before", [mark]) => {
            Edit::Replace { pairs: vec![(from_mark(mark)?, String::new())], first_only: true }
        }
        _ => return Err(misfit()),
    })
}
