//! Applies the attribute rules, which leave only the primitives that an evaluator knows.

use super::Catalog;
use crate::message::{Refusal, message};
use crate::tree::Tree;

/// A rule may name an operand twice, which doubles the tree at each level of nesting.
const MAX_NODES: usize = 10_000;
const MAX_RULE_DEPTH: usize = 16;

impl Catalog {
    pub fn evaluate(&self, tree: &Tree) -> Result<Tree, Refusal> {
        let Tree::Node(name, operands) = tree else { return Ok(tree.clone()) };
        let operands = operands.iter().map(|operand| self.evaluate(operand)).collect::<Result<_, _>>()?;
        let value = self.apply(name, operands, 0)?;
        if size(&value) > MAX_NODES {
            return Err(too_large());
        }
        Ok(value)
    }

    fn apply(&self, name: &str, operands: Vec<Tree>, depth: usize) -> Result<Tree, Refusal> {
        let operator = self.operator(name);
        if let Some(why) = operator.and_then(|operator| operator.refusal.clone()) {
            return Err(Refusal::not_understood(why));
        }
        // A primitive may share a name with an operator, as `sum` does in `aggregate(sum, $1)`.
        let applies =
            |operator: &&super::Operator| operator.operand_sorts().count().min(1) == operands.len().min(1);
        match operator.filter(applies).and_then(|operator| Tree::from_term(operator.rule.as_deref()?).ok()) {
            None => Ok(Tree::node(name, operands)),
            Some(_) if depth > MAX_RULE_DEPTH => Err(too_large()),
            Some(rule) => self.instantiate(&rule, &operands, depth + 1),
        }
    }

    fn instantiate(&self, rule: &Tree, operands: &[Tree], depth: usize) -> Result<Tree, Refusal> {
        match rule {
            Tree::Hole(hole) => {
                let operand =
                    hole.parse::<usize>().ok().and_then(|number| operands.get(number.wrapping_sub(1)));
                let missing = || message!("規則に ${hole} がありません。", "A rule has no operand ${hole}.");
                operand.cloned().ok_or_else(|| Refusal::senseless(missing()))
            }
            Tree::Node(name, parts) => {
                let parts = parts.iter().map(|part| self.instantiate(part, operands, depth));
                self.apply(name, parts.collect::<Result<_, _>>()?, depth)
            }
            leaf => Ok(leaf.clone()),
        }
    }
}

fn size(tree: &Tree) -> usize {
    1 + tree.operands().iter().map(size).sum::<usize>()
}

fn too_large() -> Refusal {
    Refusal::not_understood(message!("文が複雑すぎます。", "The sentence is too complex."))
}
