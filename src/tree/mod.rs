//! The abstract tree: a parent is an operator, its children are its operands. It belongs to
//! neither language.

mod notation;
mod print;

pub use print::drawing;
use serde::{Deserialize, Serialize};

/// The operator that chains steps, each working on the result of the one before.
pub const THEN: &str = "then";

/// Operators of any number of operands, for which `(a b) c` and `a (b c)` are one tree.
const ASSOCIATIVE: [&str; 4] = [THEN, "list", "and", "or"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tree {
    Node(String, Vec<Tree>),
    /// What the user typed, unaltered.
    Text(String),
    Number(f64),
    /// Stands for an operand in a rule's pattern. No finished tree holds one.
    Hole(String),
}

impl Tree {
    /// Builds a node. Nested uses of an associative operator become one, and such an operator
    /// with a single operand is that operand.
    pub fn node(operator: &str, operands: Vec<Tree>) -> Tree {
        if !ASSOCIATIVE.contains(&operator) {
            return Tree::Node(operator.to_owned(), operands);
        }
        let mut flat = Vec::with_capacity(operands.len());
        for operand in operands {
            match operand {
                Tree::Node(name, inner) if name == operator => flat.extend(inner),
                other => flat.push(other),
            }
        }
        match <[Tree; 1]>::try_from(flat) {
            Ok([only]) => only,
            Err(flat) => Tree::Node(operator.to_owned(), flat),
        }
    }

    pub fn nullary(operator: &str) -> Tree {
        Tree::Node(operator.to_owned(), Vec::new())
    }

    pub fn text(text: impl Into<String>) -> Tree {
        Tree::Text(text.into())
    }

    /// The operator and its operands, for matching. A leaf has the operator `""`.
    pub fn parts(&self) -> (&str, &[Tree]) {
        match self {
            Tree::Node(operator, operands) => (operator, operands),
            _ => ("", &[]),
        }
    }

    pub fn operator(&self) -> &str {
        self.parts().0
    }

    pub fn operands(&self) -> &[Tree] {
        self.parts().1
    }

    /// The members of a `then`, `list`, `and` or `or`. Any other tree is its own only member.
    pub fn members(&self, operator: &str) -> &[Tree] {
        if self.operator() == operator { self.operands() } else { std::slice::from_ref(self) }
    }

    pub fn as_text(&self) -> Option<&str> {
        match self {
            Tree::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        match self {
            Tree::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn depth(&self) -> usize {
        1 + self.operands().iter().map(Tree::depth).max().unwrap_or(0)
    }

    /// Whether `test` holds for this tree or any tree inside it.
    pub fn any(&self, test: &impl Fn(&Tree) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
    }

    /// Fills the holes of a pattern. An operand whose hole gets no value is left out.
    pub fn fill(&self, value_of: &impl Fn(&str) -> Option<Tree>) -> Option<Tree> {
        match self {
            Tree::Hole(name) => value_of(name),
            Tree::Node(operator, operands) => {
                let filled = operands.iter().filter_map(|operand| operand.fill(value_of));
                Some(Tree::node(operator, filled.collect()))
            }
            leaf => Some(leaf.clone()),
        }
    }
}
