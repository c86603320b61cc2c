//! Finds the values and conditions in a stage, however deep they lie.

use crate::table::plan::{Condition, Expr, Item, Pieces, Stage};

#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Value(&'a Expr),
    Condition(&'a Condition),
}

impl<'a> Node<'a> {
    pub fn children(self) -> Vec<Node<'a>> {
        match self {
            Node::Value(value) => parts_of_value(value),
            Node::Condition(condition) => parts_of_condition(condition),
        }
    }

    /// This node and all below it.
    pub fn descendants(self) -> Vec<Node<'a>> {
        [self].into_iter().chain(self.children().into_iter().flat_map(Node::descendants)).collect()
    }

    pub fn is_about_lines(self) -> bool {
        matches!(self, Node::Value(Expr::LineNumber) | Node::Condition(Condition::OnLines(_)))
    }

    pub fn is_about_columns(self) -> bool {
        matches!(self, Node::Value(Expr::Column(_) | Expr::FieldCount | Expr::Across(..)))
    }
}

fn parts_of_value(value: &Expr) -> Vec<Node<'_>> {
    match value {
        Expr::Number(_) | Expr::Text(_) | Expr::Column(_) | Expr::Line | Expr::Across(..) => Vec::new(),
        Expr::LineNumber | Expr::RowNumber | Expr::FieldCount | Expr::FileName => Vec::new(),
        Expr::Arithmetic(_, left, right) => vec![Node::Value(left), Node::Value(right)],
        Expr::Concat(parts) => parts.iter().map(Node::Value).collect(),
        Expr::Math(_, value)
        | Expr::Round { value, .. }
        | Expr::Length(value)
        | Expr::ByteLength(value)
        | Expr::WordCount(value)
        | Expr::Occurrences(value, _)
        | Expr::Edit(value, _)
        | Expr::DatePart(_, value)
        | Expr::DayNumber(value)
        | Expr::RunningTotal(value)
        | Expr::Previous(value)
        | Expr::Rank(value)
        | Expr::Seconds(value)
        | Expr::Share(value) => vec![Node::Value(value)],
        Expr::If { condition, then, otherwise } => {
            vec![Node::Condition(condition), Node::Value(then), Node::Value(otherwise)]
        }
        Expr::Aggregate(aggregate) => {
            let values = [&aggregate.of].into_iter().chain(&aggregate.per).map(Node::Value);
            values.chain(aggregate.only.iter().map(Node::Condition)).collect()
        }
    }
}

fn parts_of_condition(condition: &Condition) -> Vec<Node<'_>> {
    match condition {
        Condition::Compare(_, value, other) | Condition::Holds { value, part: other, .. } => {
            vec![Node::Value(value), Node::Value(other)]
        }
        Condition::Matches { value, .. }
        | Condition::Empty(value)
        | Condition::IsNumber(value)
        | Condition::Multiple { value, .. }
        | Condition::FoundIn { value, .. } => vec![Node::Value(value)],
        Condition::OnLines(_) => Vec::new(),
        Condition::Not(inner) => vec![Node::Condition(inner)],
        Condition::All(members) | Condition::Any(members) => members.iter().map(Node::Condition).collect(),
    }
}

/// The values and conditions that a stage holds directly.
pub fn roots(stage: &Stage) -> Vec<Node<'_>> {
    match stage {
        Stage::Filter(condition) | Stage::Context { around: condition, .. } => {
            vec![Node::Condition(condition)]
        }
        Stage::Between { from, to } => from.iter().chain(to).map(Node::Condition).collect(),
        Stage::Select(items) => items
            .iter()
            .filter_map(
                |item| if let Item::Value(named) = item { Some(Node::Value(&named.value)) } else { None },
            )
            .collect(),
        Stage::Set { value, .. } | Stage::Explode { value, .. } => vec![Node::Value(value)],
        Stage::Group { keys, values } => {
            keys.iter().chain(values).map(|named| Node::Value(&named.value)).collect()
        }
        Stage::Sort(keys) => keys.iter().map(|key| Node::Value(&key.value)).collect(),
        Stage::Take { per: keys, .. } | Stage::Distinct { keys, .. } => {
            keys.iter().map(Node::Value).collect()
        }
        _ => Vec::new(),
    }
}

pub fn nodes(stages: &[Stage]) -> impl Iterator<Item = Node<'_>> {
    stages.iter().flat_map(roots).flat_map(Node::descendants)
}

/// Whether the stage needs the rows to be split into cells.
pub fn uses_columns(stage: &Stage) -> bool {
    let is_tabular = match stage {
        Stage::Select(items) => items.iter().any(|item| matches!(item, Item::Columns(_))),
        Stage::Set { column, .. } => column.is_some(),
        Stage::Explode { into, .. } => *into == Pieces::Fields,
        Stage::Drop(_) | Stage::Swap(..) | Stage::Rename { .. } | Stage::Join { .. } | Stage::Beside(_) => {
            true
        }
        Stage::Transpose | Stage::Pivot { .. } | Stage::Summary | Stage::ColumnNames => true,
        _ => false,
    };
    is_tabular || nodes(std::slice::from_ref(stage)).any(Node::is_about_columns)
}
