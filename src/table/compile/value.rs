//! Awk expressions together with what is known of their values, which decides the guards they need.

use super::awk::{Code, atom};
use crate::table::layout::{Cells, Kind};

/// mawk prints a whole number of more digits with an exponent.
pub const SAFE_DIGITS: usize = 9;
const UNKNOWN: usize = usize::MAX;

/// A value as text.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub code: Code,
    pub kind: Kind,
    pub cells: Cells,
    /// The number that it was formatted from.
    pub number: Option<Number>,
    /// Whether it holds nothing that the rows' separator would need quotes for.
    pub is_bare: bool,
    /// Whether it is a whole row, whose separators are meant as such.
    pub is_line: bool,
    /// The columns of the source, from 0, that it may be a cell of.
    pub origins: Vec<usize>,
}

impl Value {
    /// Text that may be anything.
    pub fn text(code: Code, kind: Kind) -> Self {
        let cells = Cells { has_padding: false, ..Cells::unknown() };
        Value { code, kind, cells, number: None, is_bare: false, is_line: false, origins: Vec::new() }
    }

    pub fn line(code: Code) -> Self {
        Value { is_line: true, ..Value::text(code, Kind::Text) }
    }

    /// Whether the field that it is read from may have blanks around it.
    pub fn is_trimmed(&self) -> bool {
        self.code.to_string().starts_with("trim(")
    }

    /// The same value, after it was kept in a variable or a field.
    pub fn kept_in(&self, code: Code) -> Self {
        Value { code, number: None, ..self.clone() }
    }

    /// Whether it is always a number that awk reads as it is, or else empty.
    pub fn is_plain_number(&self) -> bool {
        !self.cells.has_unplain
    }

    /// Whether it holds no sign that any format would escape.
    pub fn is_inert(&self) -> bool {
        self.is_plain_number() && !self.cells.has_padding
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimals {
    AtMost(usize),
    /// As many as the cells that `num` has read.
    AsRead,
    Unknown,
}

impl Decimals {
    pub const NONE: Decimals = Decimals::AtMost(0);

    /// Those of a sum.
    pub fn widest(self, other: Decimals) -> Decimals {
        match (self, other) {
            (Decimals::AtMost(a), Decimals::AtMost(b)) => Decimals::AtMost(a.max(b)),
            (Decimals::AsRead, Decimals::AsRead | Decimals::NONE) | (Decimals::NONE, Decimals::AsRead) => {
                Decimals::AsRead
            }
            _ => Decimals::Unknown,
        }
    }

    /// Those of a product.
    pub fn together(self, other: Decimals) -> Decimals {
        match (self, other) {
            (Decimals::AtMost(a), Decimals::AtMost(b)) => Decimals::AtMost(a + b),
            (only, Decimals::NONE) | (Decimals::NONE, only) => only,
            _ => Decimals::Unknown,
        }
    }
}

/// A value as a number, which may be missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    pub code: Code,
    /// It is there when all of these hold. They must be tested first, as they may set variables.
    pub guards: Vec<Code>,
    /// The most digits before the point.
    pub digits: usize,
    pub decimals: Decimals,
    /// Whether binary arithmetic may have left an error in the last places.
    pub is_inexact: bool,
    /// Whether awk would compare it as text.
    pub is_string: bool,
}

impl Number {
    /// A number of any size.
    pub fn any(code: Code, guards: Vec<Code>) -> Self {
        Number {
            code,
            guards,
            digits: UNKNOWN,
            decimals: Decimals::Unknown,
            is_inexact: false,
            is_string: false,
        }
    }

    pub fn count(code: Code) -> Self {
        Number { digits: SAFE_DIGITS, decimals: Decimals::NONE, ..Number::any(code, Vec::new()) }
    }

    pub fn literal(number: f64) -> Self {
        let text = number.abs().to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let decimals = Decimals::AtMost(fraction.len());
        Number { digits: whole.len(), decimals, ..Number::any(Code::number(number), Vec::new()) }
    }

    /// A number of the same size, which is there when `guards` hold.
    pub fn like(&self, code: Code, guards: Vec<Code>) -> Self {
        Number { code, guards, is_string: false, ..self.clone() }
    }

    /// The sum of fewer than 10^`count_digits` such numbers, kept in `variable`.
    pub fn total(&self, variable: Code, count_digits: usize) -> Self {
        let digits = self.digits.saturating_add(count_digits);
        Number { digits, is_inexact: true, is_string: true, ..self.like(variable, Vec::new()) }
    }

    /// Without binary error, for arithmetic, which makes a number of text by itself.
    pub fn exact_operand(&self) -> Code {
        Number { is_string: false, ..self.clone() }.exact()
    }

    /// As it would print, so that a mean of equal values equals them.
    pub fn comparable(&self) -> Code {
        let is_rounded = self.decimals != Decimals::Unknown || self.is_string || self.code.is_simple();
        if is_rounded { self.exact() } else { atom!("fmt({})", self.code).arithmetic("+", &atom!("0")) }
    }

    /// The expression to compare or print: a number to awk, without binary error.
    pub fn exact(&self) -> Code {
        match self.decimals {
            Decimals::AtMost(places @ 1..) if self.is_inexact => atom!("fix({}, {places})", self.code),
            Decimals::AsRead if self.is_inexact => atom!("fix({}, places)", self.code),
            _ if self.is_string => self.code.arithmetic("+", &atom!("0")),
            _ => self.code.clone(),
        }
    }

    pub fn into_value(self) -> Value {
        let text = match self.decimals {
            Decimals::NONE if self.digits <= SAFE_DIGITS => self.exact(),
            Decimals::NONE => atom!("sprintf(\"%.0f\", {})", self.code),
            _ => atom!("fmt({})", self.exact()),
        };
        let cells = Cells {
            has_empty: !self.guards.is_empty(),
            has_numbers: true,
            digits: self.digits,
            decimals: if let Decimals::AtMost(places) = self.decimals { places } else { UNKNOWN },
            date_form: crate::table::layout::date::Form::Other,
            ..Cells::default()
        };
        let code = or_empty(&self.guards, text);
        Value { cells, number: Some(self), is_bare: true, ..Value::text(code, Kind::Number) }
    }
}

/// `code` where the guards hold, and else the empty string.
pub fn or_empty(guards: &[Code], code: Code) -> Code {
    if guards.is_empty() { code } else { Code::all(guards.to_vec()).choose(&code, &Code::empty()) }
}

/// The guards of both, each once.
pub fn both(first: &[Code], second: &[Code]) -> Vec<Code> {
    first.iter().chain(second.iter().filter(|guard| !first.contains(guard))).cloned().collect()
}
