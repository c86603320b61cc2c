//! The operator table: Prolog's, and `~` for the gaps of a slash.

use super::heap::{Atom, Heap};

const STANDARD: &[(u32, &str, &str)] = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization multifile table"),
    (1100, "xfy", "; |"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (500, "yfx", "+ - /\\ \\/ xor"),
    (400, "yfx", "* / // mod rem div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^ :"),
    (200, "fy", "- + \\ ~"),
];

/// An operator's priority, and the highest that each operand may have.
#[derive(Clone, Copy)]
pub struct Operator {
    pub priority: u32,
    pub left: u32,
    pub right: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

/// Indexed by atom.
pub struct Operators(Vec<Uses>);

impl Operators {
    pub fn standard(heap: &mut Heap) -> Self {
        let mut operators = Operators(Vec::new());
        for &(priority, shape, names) in STANDARD {
            for name in names.split(' ') {
                operators.define(priority, shape, heap.atom(name));
            }
        }
        operators
    }

    /// Priority 0 removes the operator. Returns whether `shape` is one of Prolog's, such as `xfy`.
    pub fn define(&mut self, priority: u32, shape: &str, name: Atom) -> bool {
        let index = name as usize;
        self.0.resize(self.0.len().max(index + 1), Uses::default());
        let slot = match shape {
            "fx" | "fy" => &mut self.0[index].prefix,
            "xfx" | "xfy" | "yfx" => &mut self.0[index].infix,
            "xf" | "yf" => &mut self.0[index].postfix,
            _ => return false,
        };
        *slot = (priority > 0).then(|| Operator {
            priority,
            left: priority - u32::from(!shape.starts_with('y')),
            right: priority - u32::from(!shape.ends_with('y')),
        });
        true
    }

    pub fn uses(&self, name: Atom) -> Option<&Uses> {
        self.0.get(name as usize)
    }
}
