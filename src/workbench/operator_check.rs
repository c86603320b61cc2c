//! `nlsh grammar check` for an operator grammar.

use super::{Outcome, counted, input, postfix};
use crate::japanese::Japanese;
use crate::japanese::compile::{Operators, SortId, Symbol, written_forms};
use crate::sentence::Domain;
use rustc_hash::FxHashSet;
use std::io::Write;
use std::path::Path;

pub fn of_file(path: &Path, start: Option<&str>, out: &mut dyn Write) -> Outcome {
    let (japanese, source) = input::read_operators(path)?;
    let operators = japanese.operators();
    let start = start.unwrap_or(&operators.sorts[0].name);
    let Some(start) = operators.sort_named(start) else { return Ok(input::no_such_category(start)) };
    let summary = report_sorts(&source.name, operators, &[start], out)?;
    let forms = written_forms(&source)?;
    let breaches = postfix::breaches(&japanese, &forms)?;
    for (&rule, problem) in &breaches {
        let form = &forms[rule];
        let line = source.error_near(&format!("\"{form}\""), "").line;
        writeln!(out, "{}:{line}: `{form}` {problem}", source.name)?;
    }
    let verdict = if breaches.is_empty() { "meets" } else { "does not meet" };
    writeln!(out, "{summary}\n{}: {verdict} the conditions for an unambiguous postfix grammar", source.name)?;
    Ok(0)
}

pub fn of_built_in(name: &str, japanese: &Japanese, domain: Domain, out: &mut dyn Write) -> Outcome {
    let operators = japanese.operators();
    let summary = report_sorts(name, operators, operators.sort_named(domain.start()).as_slice(), out)?;
    writeln!(
        out,
        "{summary}\n{name}: no postfix grammar, which has one sort; sorts and costs choose among trees"
    )?;
    Ok(0)
}

/// Writes the unreachable and the cyclic sorts, and returns a line that sums them up. An undefined
/// sort does not compile, and left recursion is what every postfix operator is.
fn report_sorts(
    name: &str,
    operators: &Operators,
    starts: &[SortId],
    out: &mut dyn Write,
) -> std::io::Result<String> {
    let all = || 0..operators.sorts.len() as SortId;
    let reached = closure(starts.to_vec(), |sort| operands_of(operators, sort));
    let is_cyclic = |sort: &SortId| {
        closure(lone_operands_of(operators, *sort), |next| lone_operands_of(operators, next)).contains(sort)
    };
    let mut totals = Vec::new();
    for (adjective, sorts) in [
        ("unreachable", all().filter(|sort| !reached.contains(sort)).collect::<Vec<_>>()),
        ("cyclic", all().filter(is_cyclic).collect()),
    ] {
        for &sort in &sorts {
            writeln!(out, "{name}: {adjective} sort: {}", operators.sorts[sort as usize].name)?;
        }
        totals.extend((!sorts.is_empty()).then(|| format!("{} {adjective}", sorts.len())));
    }
    let verdict = if totals.is_empty() { "ok".to_owned() } else { totals.join(", ") };
    let rules = counted(operators.rule_count(), "rule", "rules");
    Ok(format!("{name}: {rules}, {}: {verdict}", counted(operators.sorts.len(), "sort", "sorts")))
}

fn closure(mut pending: Vec<u32>, next: impl Fn(u32) -> Vec<u32>) -> FxHashSet<u32> {
    let mut seen = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            pending.extend(next(node));
        }
    }
    seen
}

fn sort_in(symbol: Symbol) -> Option<SortId> {
    if let Symbol::Sort(sort) = symbol { Some(sort) } else { None }
}

fn operands_of(operators: &Operators, sort: SortId) -> Vec<SortId> {
    let following = |state| operators.arcs_from(state).iter().map(|arc| arc.to).collect();
    let states = closure(vec![operators.sorts[sort as usize].start], following);
    states
        .iter()
        .flat_map(|&state| operators.arcs_from(state))
        .filter_map(|arc| sort_in(arc.symbol))
        .collect()
}

/// The sorts that are a phrase of `sort` with no word added.
fn lone_operands_of(operators: &Operators, sort: SortId) -> Vec<SortId> {
    let first = operators.arcs_from(operators.sorts[sort as usize].start);
    first
        .iter()
        .filter(|arc| operators.rule_number(arc.to).is_some())
        .filter_map(|arc| sort_in(arc.symbol))
        .collect()
}
