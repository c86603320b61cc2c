//! What a value of the plan is made of, and whether it is of one row, of a group, or of them all.

use crate::table::plan::{Condition, Expr, Stage};

/// The values directly inside a value.
pub fn parts_of(value: &mut Expr) -> Vec<&mut Expr> {
    match value {
        Expr::Arithmetic(_, left, right) => vec![left, right],
        Expr::Math(_, inner)
        | Expr::Round { value: inner, .. }
        | Expr::Length(inner)
        | Expr::ByteLength(inner)
        | Expr::WordCount(inner)
        | Expr::Occurrences(inner, _)
        | Expr::Edit(inner, _)
        | Expr::DatePart(_, inner)
        | Expr::DayNumber(inner)
        | Expr::Seconds(inner)
        | Expr::Previous(inner)
        | Expr::Rank(inner)
        | Expr::RunningTotal(inner)
        | Expr::Share(inner) => vec![inner],
        Expr::Concat(parts) => parts.iter_mut().collect(),
        Expr::If { condition, then, otherwise } => {
            values_in(condition).into_iter().chain([&mut **then, &mut **otherwise]).collect()
        }
        Expr::Aggregate(aggregate) => vec![&mut aggregate.of],
        _ => Vec::new(),
    }
}

pub fn values_in(condition: &mut Condition) -> Vec<&mut Expr> {
    match condition {
        Condition::Compare(_, left, right) | Condition::Holds { value: left, part: right, .. } => {
            vec![left, right]
        }
        Condition::Matches { value, .. }
        | Condition::Empty(value)
        | Condition::IsNumber(value)
        | Condition::FoundIn { value, .. }
        | Condition::Multiple { value, .. } => vec![value],
        Condition::OnLines(_) => Vec::new(),
        Condition::Not(inner) => values_in(inner),
        Condition::All(members) | Condition::Any(members) => members.iter_mut().flat_map(values_in).collect(),
    }
}

/// The values of a stage that filters or ranks.
pub fn values_of(stage: &mut Stage) -> Vec<&mut Expr> {
    match stage {
        Stage::Filter(condition) => values_in(condition),
        Stage::Sort(keys) => keys.iter_mut().map(|key| &mut key.value).collect(),
        _ => Vec::new(),
    }
}

fn any_part(value: &Expr, test: impl Fn(&Expr) -> bool) -> bool {
    parts_of(&mut value.clone()).into_iter().any(|part| test(part))
}

pub fn has_aggregate(value: &Expr) -> bool {
    matches!(value, Expr::Aggregate(_)) || any_part(value, has_aggregate)
}

/// Whether it takes something of a single row that is neither a key nor inside an aggregate.
pub fn reads_a_row(value: &Expr, keys: &[Expr]) -> bool {
    match value {
        _ if keys.contains(value) => false,
        Expr::Aggregate(_) => false,
        Expr::Column(_)
        | Expr::Line
        | Expr::LineNumber
        | Expr::FieldCount
        | Expr::FileName
        | Expr::Across(..) => true,
        _ => any_part(value, |part| reads_a_row(part, keys)),
    }
}

/// Whether it is the same for every row and every table.
pub fn is_constant(value: &Expr) -> bool {
    !reads_a_row(value, &[]) && !has_aggregate(value) && !spans_rows(value)
}

/// Whether it depends on the rows or groups around the one at hand, and so on filters and order.
pub fn spans_rows(value: &Expr) -> bool {
    match value {
        Expr::RunningTotal(_) | Expr::Share(_) | Expr::Previous(_) | Expr::Rank(_) | Expr::RowNumber => true,
        Expr::Aggregate(aggregate) => has_aggregate(&aggregate.of),
        _ => any_part(value, spans_rows),
    }
}

/// Whether a group gives it one value, from its own rows alone.
pub fn is_of_a_group(value: &Expr) -> bool {
    has_aggregate(value) && !spans_rows(value) && !reads_a_row(value, &[])
}

/// The largest parts of `value` that are each of a group.
pub fn group_values(value: &Expr) -> Vec<Expr> {
    if is_of_a_group(value) {
        return vec![value.clone()];
    }
    parts_of(&mut value.clone()).into_iter().flat_map(|part| group_values(part)).collect()
}

/// What the first aggregate in `value` is taken of.
pub fn aggregated_in(value: &Expr) -> Option<Expr> {
    match value {
        Expr::Aggregate(aggregate) => Some(aggregate.of.clone()),
        _ => parts_of(&mut value.clone()).into_iter().find_map(|part| aggregated_in(part)),
    }
}

/// Has each aggregate range over the rows that share `keys` with the row at hand.
pub fn confine(value: &mut Expr, keys: &[Expr]) {
    match value {
        Expr::Aggregate(aggregate) => aggregate.per = keys.to_vec(),
        _ => parts_of(value).into_iter().for_each(|part| confine(part, keys)),
    }
}
