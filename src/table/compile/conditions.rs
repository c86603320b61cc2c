//! Compiles a condition to an awk expression.

use super::awk::{Code, atom};
use super::dates::Guarded;
use super::flow::Flow;
use super::regex::Regex;
use super::value::{Decimals, Number, Value, both};
use super::{Outcome, too_intricate};
use crate::table::layout::{Kind, date, number};
use crate::table::plan::{Anchor, Comparison, Condition, Expr, Position, Span};

fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "==",
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Greater => ">",
        Comparison::AtLeast => ">=",
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::Greater => Comparison::Less,
        Comparison::AtLeast => Comparison::AtMost,
        same => same,
    }
}

fn when(guards: Vec<Code>, test: Code) -> Code {
    Code::all(guards.into_iter().chain([test]))
}

fn compare_numbers(comparison: Comparison, left: &Number, right: &Number) -> Code {
    when(
        both(&left.guards, &right.guards),
        left.comparable().compare(symbol(comparison), &right.comparable()),
    )
}

/// `text` as the start of a date, a time or both, in the forms that `moment_in` gives.
fn written_moment(text: &str, is_bound: bool) -> Option<(String, Kind)> {
    if text.len() == 4 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some((text.to_owned(), Kind::Date));
    }
    let moment = date::parse(text).filter(|moment| moment.is_date() || moment.is_time_of_day())?;
    let spell = |parts: [Option<u32>; 3], glue: &str| {
        parts.into_iter().flatten().map(|part| format!("{part:02}")).collect::<Vec<_>>().join(glue)
    };
    // As a bound a time is sharp, so that 10:00:05 is after 10:00.
    let sharp = |part: Option<u32>| part.or(moment.hour.filter(|_| is_bound).map(|_| 0));
    let day = spell([moment.year, moment.month, moment.day], "-");
    let time = spell([moment.hour, sharp(moment.minute), sharp(moment.second)], ":");
    Some((format!("{day} {time}").trim().to_owned(), if moment.is_date() { Kind::Date } else { Kind::Time }))
}

impl Flow<'_> {
    pub fn condition(&mut self, condition: &Condition) -> Outcome<Code> {
        let mut each = |members: &[Condition]| -> Outcome<Vec<Code>> {
            members.iter().map(|member| self.condition(member)).collect()
        };
        Ok(match condition {
            Condition::All(members) => Code::all(each(members)?),
            Condition::Any(members) => Code::any(each(members)?),
            Condition::Not(inner) => self.condition(inner)?.negated(),
            Condition::Compare(comparison, left @ (Expr::Text(_) | Expr::Number(_)), right) => {
                self.comparison(mirrored(*comparison), right, left)?
            }
            Condition::Compare(comparison, left, right) => self.comparison(*comparison, left, right)?,
            Condition::Matches { value, pattern, anchor } => {
                let text = self.value(value)?.code;
                let regex = Regex::test(pattern, *anchor, self.is_ascii)?;
                self.program.is_bytewise |= regex.is_bytewise;
                regex.matching(&text)
            }
            Condition::Holds { value, part, anchor } => {
                let (text, part) = (self.value(value)?.code, self.value(part)?.code);
                let test = match anchor {
                    Anchor::Anywhere => atom!("index({text}, {part})").compare(">", &atom!("0")),
                    Anchor::Start => atom!("index({text}, {part})").compare("==", &atom!("1")),
                    Anchor::End => atom!("ends_with({text}, {part})"),
                    Anchor::Whole => Code::concatenation([text, Code::empty()]).compare("==", &part),
                    Anchor::Word => return Err(too_intricate()),
                };
                when(vec![part.is_filled()], test)
            }
            Condition::Empty(value) => {
                let value = self.value(value)?;
                self.is_missing(&value)
            }
            Condition::IsNumber(value) => {
                let value = self.value(value)?;
                Code::all(self.number_in(&value, false).guards)
            }
            Condition::Multiple { value, divisor, remainder } => {
                let number = self.number(value)?;
                let divisor = atom!("{divisor}");
                let mut left = number.exact_operand().arithmetic("%", &divisor);
                if *remainder > 0 && !matches!(value, Expr::LineNumber | Expr::RowNumber) {
                    left = left.arithmetic("+", &divisor).arithmetic("%", &divisor);
                }
                let is_whole = number.exact().compare("==", &atom!("int({})", number.exact()));
                let guards = both(
                    &number.guards,
                    &Vec::from_iter((number.decimals != Decimals::NONE).then_some(is_whole)),
                );
                when(guards, left.compare("==", &atom!("{remainder}")))
            }
            Condition::OnLines(spans) => Code::any(spans.iter().map(|span| self.on_lines(*span))),
            Condition::FoundIn { value, source, there } => self.found_in(value, source, there)?,
        })
    }

    pub fn is_missing(&mut self, value: &Value) -> Code {
        let text = &value.code;
        match value.kind {
            _ if value.number.is_some() || value.is_inert() => text.compare("==", &Code::empty()),
            Kind::Number | Kind::Date | Kind::Time if !value.is_line => atom!("is_missing({text})"),
            _ if self.is_ascii => Regex::raw(r"^[ \t]*$").matching(text),
            _ => Regex::raw(r"^([ \t]|　)*$").matching(text),
        }
    }

    fn on_lines(&self, span: Span) -> Code {
        let line = self.line_number();
        let place = |position| match position {
            Position::At(number) => atom!("{number}"),
            Position::FromEnd(1) => atom!("last_line"),
            Position::FromEnd(back) => atom!("last_line").arithmetic("-", &atom!("{}", back - 1)),
        };
        match (span.from, span.to) {
            (from, to) if from == to => line.compare("==", &place(from)),
            (from, Position::FromEnd(1)) => line.compare(">=", &place(from)),
            (Position::At(1), to) => line.compare("<=", &place(to)),
            (from, to) => Code::all([line.compare(">=", &place(from)), line.compare("<=", &place(to))]),
        }
    }

    fn comparison(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Outcome<Code> {
        let (operator, is_bound) = (symbol(comparison), comparison != Comparison::Equal);
        let (value, other) = (self.value(left)?, self.value(right)?);
        let is_timed = |value: &Value| matches!(value.kind, Kind::Date | Kind::Time);
        let written = match right {
            Expr::Text(text) => Some(text.clone()),
            Expr::Number(number) => Some(number.to_string()),
            _ => None,
        };
        let may_be_timed =
            is_timed(&value) || is_bound && matches!(right, Expr::Text(_)) && value.kind != Kind::Number;
        if let Some((moment, kind)) =
            written.as_ref().filter(|_| may_be_timed).and_then(|text| written_moment(text, is_bound))
        {
            let Guarded { code, guards } = self.moment_in(&Value { kind, ..value }, moment.len() > 10);
            let is_whole = matches!((kind, moment.len()), (Kind::Time, 8) | (Kind::Date, 10 | 19));
            let start = if is_whole { code } else { atom!("substr({code}, 1, {})", moment.len()) };
            return Ok(when(guards, start.compare(operator, &Code::string(&moment))));
        }
        if is_timed(&value) && value.kind == other.kind {
            let with_time = value.cells.has_times && other.cells.has_times;
            let [a, b] = [&value, &other].map(|side| self.moment_in(side, with_time));
            let text = Code::concatenation([a.code, Code::empty()]);
            return Ok(when(both(&a.guards, &b.guards), text.compare(operator, &b.code)));
        }
        if let Expr::Text(text) = right {
            let is_amount = (value.kind == Kind::Number || value.number.is_some())
                && (is_bound || !number::is_code(text));
            return Ok(match number::parse(text, false).filter(|_| is_amount) {
                Some(amount) => {
                    compare_numbers(comparison, &self.number_in(&value, true), &Number::literal(amount.value))
                }
                None => value.code.compare(operator, &other.code),
            });
        }
        let as_text = Code::concatenation([value.code.clone(), Code::empty()]).compare(operator, &other.code);
        Ok(match (value.kind, other.kind) {
            (Kind::Text, Kind::Text) => as_text,
            (Kind::Number, _) | (_, Kind::Number) => {
                let [a, b] = [&value, &other].map(|side| self.number_in(side, side.kind == Kind::Number));
                compare_numbers(comparison, &a, &b)
            }
            _ => atom!("collate({}, {})", value.code, other.code).compare(operator, &atom!("0")),
        })
    }
}
