//! Restores the subjects that Japanese says once for several predicates, or leaves out.

use crate::tree::Tree;

/// Resolves each `subject(default)` to the first operand of the nearest `about` above it, or else to
/// its default. `era_year(before, n)` is worked out here too, as trees hold only western years.
pub fn restore(tree: &Tree) -> Tree {
    with_subject(tree, None)
}

fn with_subject(tree: &Tree, subject: Option<&Tree>) -> Tree {
    match tree.parts() {
        ("subject", [default]) => subject.unwrap_or(default).clone(),
        ("about", [topic, comment]) => with_subject(comment, Some(&with_subject(topic, subject))),
        ("era_year", [Tree::Number(before), Tree::Number(year)]) => Tree::Number(before + year),
        ("", _) => tree.clone(),
        (operator, operands) => {
            Tree::node(operator, operands.iter().map(|operand| with_subject(operand, subject)).collect())
        }
    }
}
