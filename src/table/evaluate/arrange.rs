//! Puts steps from the order in which they are said into the order in which they apply.

use super::leaves::{self, is_it};
use crate::tree::Tree;

pub fn in_order(mut steps: Vec<Tree>) -> Vec<Tree> {
    steps.dedup_by(|a, b| a == b && matches!(a.operator(), "show" | "group" | "sort"));
    merge_frequencies(&mut steps);
    merge_aggregates(&mut steps);
    merge_sort_directions(&mut steps);
    advance_provisos(&mut steps);
    delay_extremes(&mut steps);
    delay_bare_rankings(&mut steps);
    place_context(&mut steps);
    imply_group(&mut steps);
    imply_periods(&mut steps);
    advance_groups(&mut steps);
    delay_pivot(&mut steps);
    delay_sorts_of_groups(&mut steps);
    advance_sorts_of_sequences(&mut steps);
    steps.iter().map(share_operands).collect()
}

fn node(operator: &str, operand: Tree) -> Tree {
    Tree::node(operator, vec![operand])
}

fn shift(steps: &mut Vec<Tree>, from: usize, to: usize) {
    let step = steps.remove(from);
    steps.insert(to, step);
}

fn is_aggregate(tree: &Tree) -> bool {
    matches!(
        tree.operator(),
        "aggregate" | "count" | "count_where" | "count_each" | "percentage_where" | "weighted_mean"
    )
}

pub fn has_aggregate(tree: &Tree) -> bool {
    tree.any(&is_aggregate)
}

/// Whether the tree takes a value of a single row, outside any aggregate.
fn reads_a_row(tree: &Tree) -> bool {
    let is_reference =
        matches!(tree.operator(), "column" | "field" | "field_from_end" | "line" | "it" | "mentions");
    is_reference || !is_aggregate(tree) && tree.operands().iter().any(reads_a_row)
}

fn shows_aggregate(step: &Tree) -> bool {
    let is_total = |tree: &Tree| {
        matches!(
            tree.operator(),
            "count_words" | "count_characters" | "count_bytes" | "occurrences" | "share" | "by_period"
        )
    };
    let sums_columns = |tree: &Tree| tree.operator() == "across";
    step.operator() == "show" && (has_aggregate(step) || step.any(&is_total) || step.any(&sums_columns))
}

/// Whether the step filters or ranks by an aggregate alone, and so needs groups.
fn weighs_groups(step: &Tree) -> bool {
    let weighs = |operand: &Tree| has_aggregate(operand) && !reads_a_row(operand);
    matches!(step.operator(), "where" | "top" | "bottom" | "sort")
        && step.operands().iter().flat_map(|operand| operand.members("and")).any(weighs)
}

fn is_extreme(step: &Tree) -> bool {
    step.operator() == "where" && step.any(&|tree| tree.operator() == "extreme")
}

/// Whether the step can work in each group on its own.
fn picks_rows(step: &Tree) -> bool {
    matches!(step.operator(), "top" | "bottom" | "head" | "tail" | "frequencies")
        || step.operator() == "where" && (is_extreme(step) || has_aggregate(step))
}

/// 「値ごとの出現回数」 is how often each group's key occurs.
fn merge_frequencies(steps: &mut Vec<Tree>) {
    steps.dedup_by(|later, earlier| match (earlier.parts(), later.parts()) {
        (("group", [keys]), ("frequencies", [value])) if is_it(value) => {
            *earlier = node("frequencies", keys.clone());
            true
        }
        _ => false,
    });
}

/// "Sum the prices and count the rows" shows both.
fn merge_aggregates(steps: &mut Vec<Tree>) {
    if steps.iter().any(|step| step.operator() == "group") {
        return;
    }
    let only_aggregates = |step: &Tree| {
        step.operator() == "show" && step.operands().iter().flat_map(leaves::items).all(is_aggregate)
    };
    steps.dedup_by(|later, earlier| {
        let merges = only_aggregates(earlier) && only_aggregates(later);
        if merges {
            *earlier = node("show", Tree::node("list", [earlier.operands(), later.operands()].concat()));
        }
        merges
    });
}

/// In "the total and the average of X", X is the operand of both.
fn share_operands(step: &Tree) -> Tree {
    let ("show", [shown]) = step.parts() else { return step.clone() };
    let items = leaves::items(shown);
    let operand_of = |item: &Tree| match item.parts() {
        ("aggregate", [_, operand]) if !is_it(operand) => Some(operand.clone()),
        _ => None,
    };
    let complete = |(at, item): (usize, &Tree)| {
        let nearest = || items[..at].iter().rev().chain(&items[at..]).find_map(operand_of);
        match item.parts() {
            ("aggregate", [function, operand]) if is_it(operand) => {
                Tree::node("aggregate", vec![function.clone(), nearest().unwrap_or_else(|| operand.clone())])
            }
            _ => item.clone(),
        }
    };
    node("show", Tree::node("list", items.iter().enumerate().map(complete).collect()))
}

fn is_directed(key: &Tree) -> bool {
    matches!(key.operator(), "ascending" | "descending")
}

/// Whether a sort key names no value of its own.
fn is_bare(key: &Tree) -> bool {
    match key.parts() {
        ("ascending" | "descending" | "as_number" | "as_text" | "extent", [inner]) => is_bare(inner),
        (operator, _) => operator == "it",
    }
}

fn sole_sort_key(step: &Tree) -> Option<&Tree> {
    match step.parts() {
        ("sort", [key]) if key.operator() != "list" => Some(key),
        _ => None,
    }
}

/// "Sort by X, newest first" and "the top 3, sorted by X" each say one sort in two steps.
fn merge_sort_directions(steps: &mut Vec<Tree>) {
    for at in 1..steps.len() {
        let ranks_by_nothing = matches!(steps[at - 1].parts(), ("top" | "bottom", [_, key]) if is_it(key));
        if ranks_by_nothing && sole_sort_key(&steps[at]).is_some_and(|key| !is_bare(key)) {
            steps.swap(at - 1, at);
        }
    }
    steps.dedup_by(|later, earlier| merged_sort(earlier, later).map(|merged| *earlier = merged).is_some());
    steps.dedup_by(|later, earlier| merged_ranking(earlier, later).map(|merged| *earlier = merged).is_some());
}

fn merged_sort(earlier: &Tree, later: &Tree) -> Option<Tree> {
    let ("sort", [keys]) = earlier.parts() else { return None };
    if let Some(other) = sole_sort_key(later).filter(|other| is_bare(keys) && !is_bare(other)) {
        return (!is_directed(other)).then(|| node("sort", with_value(keys, other)));
    }
    let keys = leaves::items(keys);
    if keys.iter().any(is_directed) {
        return None;
    }
    let directed = |key: &Tree| match (later.parts(), sole_sort_key(later)) {
        (("reverse", []), _) => Some(node("descending", key.clone())),
        (_, Some(other)) if is_bare(other) || other.operands() == [Tree::nullary("the_date")] => {
            Some(with_value(other, key))
        }
        _ => None,
    };
    let keys = keys.iter().map(directed).collect::<Option<_>>()?;
    Some(node("sort", Tree::node("list", keys)))
}

/// After a sort by X in no stated direction, "the top 3" are the three highest.
fn merged_ranking(earlier: &Tree, later: &Tree) -> Option<Tree> {
    let key = sole_sort_key(earlier).filter(|key| !is_directed(key))?;
    match later.parts() {
        (operator @ ("top" | "bottom"), [count, by]) if is_it(by) => {
            Some(Tree::node(operator, vec![count.clone(), key.clone()]))
        }
        _ => None,
    }
}

/// The directions of a bare key around a value.
fn with_value(bare: &Tree, value: &Tree) -> Tree {
    match bare.parts() {
        (operator, [inner]) => node(operator, with_value(inner, value)),
        ("the_date", []) if is_it(value) => bare.clone(),
        _ => value.clone(),
    }
}

/// Moves each `provided` back past the steps that choose, rank and aggregate.
fn advance_provisos(steps: &mut Vec<Tree>) {
    for at in 0..steps.len() {
        let ("provided", [condition]) = steps[at].parts() else { continue };
        let step = node("where", condition.clone());
        let to =
            steps[..at].iter().rposition(|earlier| !gives_way(earlier, &step)).map_or(0, |last| last + 1);
        steps[at] = step;
        shift(steps, at, to);
    }
}

fn gives_way(earlier: &Tree, filter: &Tree) -> bool {
    let compares_it = filter.any(
        &|tree| matches!(tree.parts(), ("compare", [_, left, _]) | ("between", [left, ..]) if is_it(left)),
    );
    let needs_result = weighs_groups(filter) || compares_it;
    match earlier.operator() {
        "show" | "group" | "frequencies" => !needs_result && !earlier.any(&|tree| tree.operator() == "named"),
        "where" => is_extreme(earlier),
        "sort" | "top" | "bottom" => !compares_it,
        operator => {
            matches!(
                operator,
                "head"
                    | "tail"
                    | "row_range"
                    | "reverse"
                    | "shuffle"
                    | "distinct"
                    | "distinct_by"
                    | "duplicates"
                    | "number_lines"
                    | "number_rows"
                    | "exists"
                    | "summary"
                    | "join_lines"
                    | "transpose"
            ) || operator == "set" && earlier.operands().first().is_some_and(is_it)
        }
    }
}

/// "The highest X in team Y" is the highest among the rows of Y.
fn delay_extremes(steps: &mut [Tree]) {
    for at in 1..steps.len() {
        if is_extreme(&steps[at - 1]) && steps[at].operator() == "where" && !is_extreme(&steps[at]) {
            steps.swap(at - 1, at);
        }
    }
}

/// 「多い順に部署ごとの合計を」 ranks what is shown afterwards.
fn delay_bare_rankings(steps: &mut [Tree]) {
    let Some(show) = steps.iter().position(|step| matches!(step.operator(), "show" | "frequencies")) else {
        return;
    };
    let is_bare_ranking = |step: &Tree| match step.parts() {
        ("sort", [key]) => is_bare(key),
        ("top" | "bottom", [_, key]) => is_it(key),
        _ => false,
    };
    let Some(first) =
        steps[..show].iter().position(|step| matches!(step.operator(), "sort" | "top" | "bottom"))
    else {
        return;
    };
    let is_grouped = steps.iter().any(|step| step.operator() == "group");
    if !is_bare_ranking(&steps[first]) || shows_aggregate(&steps[show]) && !is_grouped {
        return;
    }
    let ranking =
        steps[first + 1..show].iter().take_while(|step| matches!(step.operator(), "head" | "top")).count();
    let only_groups_between = steps[first + 1 + ranking..show].iter().all(|step| step.operator() == "group");
    let shows_one = steps[show].operands().first().is_some_and(|shown| leaves::items(shown).len() == 1);
    if only_groups_between && (shows_aggregate(&steps[show]) || shows_one && !is_grouped) {
        steps[first..=show].rotate_left(1 + ranking);
    }
}

/// Puts each request for context right after the condition that it widens.
fn place_context(steps: &mut Vec<Tree>) {
    let is_where = |step: &Tree| step.operator() == "where";
    for at in 0..steps.len() {
        if steps[at].operator() != "around" {
            continue;
        }
        let before = steps[..at].iter().rposition(is_where).map(|found| found + 1);
        if let Some(to) = before.or_else(|| steps.iter().position(is_where)) {
            shift(steps, at, to);
        }
    }
}

/// In "which team has the highest average pay", what is asked for is the group.
fn imply_group(steps: &mut Vec<Tree>) {
    if steps.iter().any(|step| matches!(step.operator(), "group" | "frequencies")) {
        return;
    }
    let Some(weighing) = steps.iter().position(weighs_groups) else { return };
    let keys_in = |step: &Tree| {
        let ("show", [shown]) = step.parts() else { return None };
        let key = |item: &Tree| match item.parts() {
            ("aggregate", [function, key]) if function.operator() == "distinct_count" => Some(key.clone()),
            _ => (!has_aggregate(item)).then(|| item.clone()),
        };
        let keys: Vec<Tree> = leaves::items(shown).iter().filter_map(key).collect();
        (!keys.is_empty()).then(|| Tree::node("list", keys))
    };
    if let Some(keys) = steps.iter().find_map(keys_in) {
        steps.insert(weighing, node("group", keys));
    }
}

/// 前月比 is of the months' totals.
fn imply_periods(steps: &mut Vec<Tree>) {
    fn period_in(tree: &Tree) -> Option<&Tree> {
        match tree.parts() {
            ("by_period", [_, period]) => Some(period),
            (_, operands) => operands.iter().find_map(period_in),
        }
    }
    let found = steps.iter().enumerate().find_map(|(at, step)| Some((at, period_in(step)?.clone())));
    if let Some((at, period)) = found.filter(|_| steps.iter().all(|step| step.operator() != "group")) {
        steps.insert(at, node("group", period));
    }
}

/// A cross table may be asked for before what its cells hold.
fn delay_pivot(steps: &mut Vec<Tree>) {
    let pivot = steps.iter().position(|step| step.operator() == "pivot");
    let last = steps.iter().rposition(|step| step.operator() == "group" || shows_aggregate(step));
    if let Some((pivot, last)) = pivot.zip(last).filter(|(pivot, last)| pivot < last) {
        shift(steps, pivot, last);
    }
}

/// Moves each `group` before the step that it binds to, as in "sum X by Y".
fn advance_groups(steps: &mut Vec<Tree>) {
    for at in 0..steps.len() {
        if steps[at].operator() != "group" {
            continue;
        }
        let bound = steps[..at].iter().rposition(|step| step.operator() == "group");
        let start = bound.map_or(0, |group| group + 1);
        let first =
            |test: &dyn Fn(&Tree) -> bool| steps[start..at].iter().position(test).map(|found| start + found);
        let is_shown_later = steps[at..].iter().any(shows_aggregate);
        let to = match first(&|step| shows_aggregate(step) || weighs_groups(step)) {
            Some(_) if bound.is_some() && is_shown_later => None,
            None if !is_shown_later => first(&picks_rows),
            found => found,
        };
        if let Some(to) = to {
            shift(steps, at, to);
        }
    }
}

/// Sorting rows that are then aggregated would show nothing, so it is the groups that are sorted.
fn delay_sorts_of_groups(steps: &mut Vec<Tree>) {
    let Some(show) = steps.iter().position(shows_aggregate) else { return };
    let takes_an_end = steps[show].any(&|tree| matches!(tree.operator(), "first" | "last"));
    if takes_an_end || !steps[..show].iter().any(|step| step.operator() == "group") {
        return;
    }
    let keeps_order_unused = |step: &Tree| matches!(step.operator(), "group" | "where");
    let last = steps[..show].iter().rposition(|step| !keeps_order_unused(step));
    if let Some(sort) = last.filter(|&at| steps[at].operator() == "sort") {
        shift(steps, sort, show);
    }
}

/// Whether the value depends on the order of the rows.
pub fn is_sequential(tree: &Tree) -> bool {
    tree.any(&|tree| {
        matches!(tree.operator(), "running_total" | "previous" | "change" | "growth" | "ratio_to_previous")
    })
}

/// In 「金額の累計を日付順に」, the total runs in the order in which the rows are shown.
fn advance_sorts_of_sequences(steps: &mut Vec<Tree>) {
    let is_pair = |pair: &[Tree]| {
        pair[0].operator() == "show"
            && is_sequential(&pair[0])
            && pair[1].operator() == "sort"
            && !is_sequential(&pair[1])
    };
    let Some(at) = steps.windows(2).position(is_pair) else { return };
    let (sequences, others): (Vec<Tree>, Vec<Tree>) =
        steps[at].operands().iter().flat_map(leaves::items).cloned().partition(is_sequential);
    if others.iter().any(has_aggregate) {
        let [first, last] = [others, sequences].map(|items| node("show", Tree::node("list", items)));
        steps[at] = first;
        steps.insert(at + 2, last);
    } else if !steps[at + 1].operands().iter().any(is_bare) {
        steps.swap(at, at + 1);
    }
}
