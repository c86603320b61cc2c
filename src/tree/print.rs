//! Shows a tree as an S-expression or as a drawing.

use super::Tree;
use std::fmt;

/// The S-expression.
impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Tree::Node(operator, operands) => {
                write!(out, "({operator}")?;
                operands.iter().try_for_each(|operand| write!(out, " {operand}"))?;
                write!(out, ")")
            }
            Tree::Text(text) => write!(out, "{text:?}"),
            Tree::Number(number) => write!(out, "{number}"),
            Tree::Hole(name) => write!(out, "${name}"),
        }
    }
}

/// One node a line, with box-drawing branches.
pub fn drawing(tree: &Tree) -> String {
    let mut out = String::new();
    draw(tree, "", &mut out);
    out
}

fn draw(tree: &Tree, indent: &str, out: &mut String) {
    match tree {
        Tree::Node(operator, _) => out.push_str(operator),
        leaf => out.push_str(&leaf.to_string()),
    }
    out.push('\n');
    let operands = tree.operands();
    for (index, operand) in operands.iter().enumerate() {
        let (branch, below) =
            if index + 1 == operands.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        out.push_str(indent);
        out.push_str(branch);
        draw(operand, &format!("{indent}{below}"), out);
    }
}
