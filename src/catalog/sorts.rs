//! Checks that every operand of a tree has the sort that its operator wants.

use super::Catalog;
use crate::tree::{THEN, Tree};

/// Bounds the search through subsorts, which a user's file could make circular.
const MAX_SUBSORT_DEPTH: usize = 8;

impl Catalog {
    /// The innermost operator with an operand of the wrong sort, or that is not declared.
    pub fn misfit<'a>(&self, tree: &'a Tree) -> Option<&'a Tree> {
        let Tree::Node(name, operands) = tree else { return None };
        if let Some(inner) = operands.iter().find_map(|operand| self.misfit(operand)) {
            return Some(inner);
        }
        let fits = match self.operator(name) {
            Some(operator) => self.operands_fit(operands, &operator.operand_sorts().collect::<Vec<_>>()),
            None => matches!(name.as_str(), THEN | "list" | "and" | "or" | "not"),
        };
        (!fits).then_some(tree)
    }

    /// Whether `tree` can stand where `sort` is wanted. `sort,` also takes a list of them.
    pub fn has_sort(&self, tree: &Tree, sort: &str) -> bool {
        let single = sort.trim_end_matches([',', '+']);
        let all = |sort| tree.operands().iter().all(|operand| self.has_sort(operand, sort));
        match tree {
            Tree::Text(_) => self.is_subsort("text", single, 0),
            Tree::Number(_) => self.is_subsort("number", single, 0),
            Tree::Hole(_) => false,
            Tree::Node(name, _) => match (name.as_str(), self.operator(name)) {
                (_, Some(operator)) => self.is_subsort(operator.sort(), single, 0),
                ("list", _) => (sort.contains(',') || self.is_subsort("list", single, 0)) && all(single),
                (THEN | "and" | "or" | "not", _) => all(sort),
                _ => false,
            },
        }
    }

    pub fn is_subsort(&self, sort: &str, of: &str, depth: usize) -> bool {
        let below = self.subsorts.get(of).into_iter().flatten();
        sort == of
            || (depth < MAX_SUBSORT_DEPTH
                && below.into_iter().any(|sub| self.is_subsort(sort, sub, depth + 1)))
    }

    fn operands_fit(&self, operands: &[Tree], sorts: &[&str]) -> bool {
        let repeated = sorts.last().filter(|sort| sort.ends_with('+'));
        let wanted = sorts.iter().chain(repeated.into_iter().cycle());
        (operands.len() == sorts.len() || (repeated.is_some() && operands.len() > sorts.len()))
            && operands.iter().zip(wanted).all(|(operand, sort)| self.has_sort(operand, sort))
    }
}
