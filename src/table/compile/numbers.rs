//! Compiles a value to a number, which may be missing.

use super::awk::{Code, Level, atom};
use super::flow::Flow;
use super::value::{Decimals, Number, Value, both};
use super::{Outcome, too_intricate};
use crate::table::plan::{Arithmetic, Expr, Math, Rounding};

/// A double holds no more decimal places than this.
const MAX_PLACES: i32 = 15;

impl Flow<'_> {
    pub fn number(&mut self, expr: &Expr) -> Outcome<Number> {
        let value = self.value(expr)?;
        Ok(self.number_in(&value, true))
    }

    /// `warns` says whether text in its place is worth a warning.
    pub fn number_in(&mut self, value: &Value, warns: bool) -> Number {
        if let Some(number) = &value.number {
            return number.clone();
        }
        self.watch.values.extend(&value.origins);
        self.note_use(value);
        let cells = &value.cells;
        let decimals = match cells.decimals {
            usize::MAX if value.is_plain_number() => Decimals::Unknown,
            usize::MAX => Decimals::AsRead,
            places => Decimals::AtMost(places),
        };
        let (code, guards) = match value.is_plain_number() {
            true if !cells.has_empty => (value.code.clone(), Vec::new()),
            true if value.code.is_simple() => (value.code.clone(), vec![value.code.is_filled()]),
            true => self.filled("x", &value.code),
            false => {
                let line = if warns { self.warning_line() } else { atom!("0") };
                let mark = if cells.decimal_comma { ", 1" } else { "" };
                self.filled("x", &atom!("num({}, {line}{mark})", value.code))
            }
        };
        let is_string = !(code.is_simple() && code.to_string().starts_with('$'));
        Number { code, guards, digits: cells.digits, decimals, is_inexact: false, is_string }
    }

    /// A variable, and the guard that sets it to `code` and holds unless that is empty.
    pub fn filled(&mut self, name: &str, code: &Code) -> (Code, Vec<Code>) {
        let variable = self.fresh(name);
        let guard = atom!("({variable} = {code})").is_filled();
        (variable, vec![guard])
    }

    /// The values that are always numbers.
    pub fn calculated(&mut self, expr: &Expr) -> Outcome<Number> {
        Ok(match expr {
            Expr::LineNumber => Number::count(self.line_number()),
            Expr::RowNumber => {
                let counter = self.fresh("n");
                self.run(format!("{counter}++"));
                Number::count(counter)
            }
            Expr::FieldCount => Number::count(match self.cells(&self.row, false) {
                Some(cells) if self.row != [super::row::Piece::Record] => atom!("{}", cells.len()),
                _ => atom!("NF"),
            }),
            Expr::Arithmetic(operator, left, right) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                arithmetic(*operator, &left, &right)
            }
            Expr::Math(math, inner) => {
                let inner = self.number(inner)?;
                match math {
                    Math::Absolute => inner.like(atom!("abs({})", inner.exact()), inner.guards.clone()),
                    Math::SquareRoot => {
                        let guards = both(&inner.guards, &[inner.exact().compare(">=", &atom!("0"))]);
                        Number::any(atom!("root({})", inner.exact()), guards)
                    }
                }
            }
            Expr::Round { value, places, mode } => rounded(&self.number(value)?, *places, *mode),
            Expr::RunningTotal(inner) => {
                let (inner, total) = (self.number(inner)?, self.fresh("total"));
                self.run(guarded(&inner.guards, &format!("{total} += {}", inner.code)));
                inner.total(total, self.row_digits)
            }
            Expr::Length(_) | Expr::ByteLength(_) | Expr::WordCount(_) | Expr::Occurrences(..) => {
                Number::count(self.measured(expr)?)
            }
            Expr::DayNumber(inner) => self.day_number(inner)?,
            Expr::Seconds(inner) => self.seconds(inner)?,
            _ => return Err(too_intricate()),
        })
    }
}

/// `statement`, done only where the guards hold.
pub fn guarded(guards: &[Code], statement: &str) -> String {
    match (guards, statement.contains(';') || statement.starts_with("if")) {
        ([], _) => statement.to_owned(),
        (_, true) => format!("if ({}) {{{statement}}}", Code::all(guards.to_vec())),
        (_, false) => format!("if ({}) {statement}", Code::all(guards.to_vec())),
    }
}

pub fn arithmetic(operator: Arithmetic, left: &Number, right: &Number) -> Number {
    let mut guards = both(&left.guards, &right.guards);
    let is_positive = |number: &Number| number.code.to_string().parse::<f64>().is_ok_and(|known| known > 0.0);
    if matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) && !is_positive(right) {
        guards.push(right.exact().compare("!=", &atom!("0")));
    }
    let code = left.code.arithmetic(operator.symbol(), &right.code);
    // Zero times a negative number would print as -0.
    let unsigned = |code: &Code| code.arithmetic("+", &atom!("0"));
    let (code, digits, decimals) = match operator {
        Arithmetic::Add | Arithmetic::Subtract => {
            (code, left.digits.max(right.digits).saturating_add(1), left.decimals.widest(right.decimals))
        }
        Arithmetic::Multiply => (
            if is_positive(left) || is_positive(right) { code } else { unsigned(&code) },
            left.digits.saturating_add(right.digits),
            left.decimals.together(right.decimals),
        ),
        Arithmetic::Remainder => (unsigned(&code), right.digits, left.decimals.widest(right.decimals)),
        Arithmetic::Divide => {
            return Number::any(left.exact_operand().arithmetic("/", &right.exact_operand()), guards);
        }
        Arithmetic::Power => {
            let (base, power) = (left.exact(), right.exact());
            if right.decimals != Decimals::NONE || !is_positive(right) {
                let is_whole = power.compare("==", &atom!("int({power})"));
                let is_negative = Code::all([base.compare("<", &atom!("0")), is_whole]);
                let is_zero = Code::all([base.compare("==", &atom!("0")), power.compare(">=", &atom!("0"))]);
                guards.push(Code::any([base.compare(">", &atom!("0")), is_negative, is_zero]));
            }
            return Number::any(atom!("pow({base}, {power})"), guards);
        }
    };
    Number { code, guards, digits, decimals, is_inexact: decimals != Decimals::NONE, is_string: false }
}

fn rounded(number: &Number, places: i32, mode: Rounding) -> Number {
    let lift = match mode {
        Rounding::Nearest => "0.5",
        Rounding::Down => "0",
        Rounding::Up => "1",
    };
    let places = places.min(MAX_PLACES);
    let scale = Code::number(10_f64.powi(places.abs()));
    let value = number.exact_operand();
    let code = match places {
        0.. => atom!("round({value}, {scale}, {lift})"),
        _ => atom!("round({} / {scale}, 1, {lift})", value.at(Level::Product)).arithmetic("*", &scale),
    };
    let digits = number.digits.max(places.unsigned_abs() as usize).saturating_add(1);
    let decimals = Decimals::AtMost(places.max(0) as usize);
    Number { digits, decimals, ..Number::any(code, number.guards.clone()) }
}
