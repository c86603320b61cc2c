//! Evaluates the expressions of `is` and the comparisons.

use super::heap::{Cell, Heap};
use std::cmp::Ordering;

const MOST_NODES: u32 = 1000;
const TOO_LARGE: &str = "the result is undefined, or does not fit in 64 bits";

#[derive(Clone, Copy)]
pub enum Number {
    Integer(i64),
    Float(f64),
}
use Number::{Float, Integer};

impl Number {
    pub fn of(term: Cell) -> Option<Number> {
        match term {
            Cell::Integer(integer) => Some(Integer(integer)),
            Cell::Float(float) => Some(Float(float)),
            _ => None,
        }
    }

    pub fn cell(self) -> Cell {
        match self {
            Integer(integer) => Cell::Integer(integer),
            Float(float) => Cell::Float(float),
        }
    }

    fn float(self) -> f64 {
        match self {
            Integer(integer) => integer as f64,
            Float(float) => float,
        }
    }

    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Integer(left), Integer(right)) => left.cmp(&right),
            _ => self.float().partial_cmp(&other.float()).unwrap_or(Ordering::Equal),
        }
    }
}

pub fn evaluate(heap: &Heap, expression: Cell) -> Result<Number, String> {
    evaluate_within(heap, expression, &mut { MOST_NODES })
}

fn evaluate_within(heap: &Heap, expression: Cell, nodes_left: &mut u32) -> Result<Number, String> {
    *nodes_left = nodes_left.checked_sub(1).ok_or("the expression is too long")?;
    let Some((name, operands)) = heap.functor(expression) else {
        return Number::of(heap.resolve(expression))
            .ok_or_else(|| "a variable has no number as its value".into());
    };
    let name = heap.name(name);
    let mut operand = |index| evaluate_within(heap, heap.argument(operands, index), nodes_left);
    let value = match operands.len() {
        1 => unary(name, operand(0)?),
        2 => binary(name, operand(0)?, operand(1)?),
        _ => None,
    };
    match value.ok_or_else(|| format!("{name}/{} is not arithmetic on such operands", operands.len()))? {
        Some(number) if number.float().is_finite() => Ok(number),
        _ => Err(TOO_LARGE.into()),
    }
}

/// `None` for an unknown function, and `Some(None)` where it has no value.
type Value = Option<Option<Number>>;

fn unary(name: &str, operand: Number) -> Value {
    let whole = |float: f64| (float.abs() < i64::MAX as f64).then_some(Integer(float as i64));
    Some(match (name, operand) {
        ("+", _) | ("truncate" | "round" | "integer" | "floor" | "ceiling", Integer(_)) => Some(operand),
        ("-", Integer(integer)) => integer.checked_neg().map(Integer),
        ("-", Float(float)) => Some(Float(-float)),
        ("abs", Integer(integer)) => integer.checked_abs().map(Integer),
        ("abs", Float(float)) => Some(Float(float.abs())),
        ("float", _) => Some(Float(operand.float())),
        ("sqrt", _) => Some(Float(operand.float().sqrt())),
        ("truncate", Float(float)) => whole(float.trunc()),
        ("round" | "integer", Float(float)) => whole(float.round()),
        ("floor", Float(float)) => whole(float.floor()),
        ("ceiling", Float(float)) => whole(float.ceil()),
        _ => return None,
    })
}

fn binary(name: &str, left: Number, right: Number) -> Value {
    if let (Integer(left), Integer(right)) = (left, right)
        && let Some(value) = on_integers(name, left, right)
    {
        return Some(value.map(Integer));
    }
    Some(Some(match name {
        "min" => std::cmp::min_by(left, right, |left, right| left.compare(*right)),
        "max" => std::cmp::max_by(left, right, |left, right| left.compare(*right)),
        "+" => Float(left.float() + right.float()),
        "-" => Float(left.float() - right.float()),
        "*" => Float(left.float() * right.float()),
        "/" => Float(left.float() / right.float()),
        "^" | "**" => Float(left.float().powf(right.float())),
        _ => return None,
    }))
}

fn on_integers(name: &str, left: i64, right: i64) -> Option<Option<i64>> {
    let remainder = left.checked_rem(right);
    // `mod` takes the sign of the divisor, and `rem` that of the dividend.
    let modulus = remainder.map(|it| if it != 0 && (it < 0) != (right < 0) { it + right } else { it });
    Some(match name {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" if remainder == Some(0) => left.checked_div(right),
        "//" => left.checked_div(right),
        "rem" => remainder,
        "mod" => modulus,
        "div" => modulus.and_then(|modulus| left.checked_sub(modulus)?.checked_div(right)),
        "^" | "**" if right >= 0 => u32::try_from(right).ok().and_then(|power| left.checked_pow(power)),
        _ => return None,
    })
}
