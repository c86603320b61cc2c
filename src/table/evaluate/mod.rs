//! Gives a table or text request its meaning: from the abstract tree to a typed plan.
//!
//! The grammars emit steps in the order of the sentence and leave much unsaid. [`settings`] takes
//! out what holds for the whole request, [`arrange`] puts the other steps in the order in which
//! they apply, and a [`Query`] turns them into stages, with the file's columns in view.

mod aggregates;
mod arrange;
mod columns;
mod combining;
mod comparisons;
mod conditions;
mod derived;
mod editing;
mod formula;
mod grouping;
mod leaves;
mod lines;
mod log_fields;
mod names;
mod order;
mod patterns;
mod periods;
mod query;
mod references;
mod sequences;
mod settings;
mod sources;
#[cfg(test)]
mod tests;
mod values;

use super::compile::compile;
use super::plan::{Input, Plan};
use crate::command::Command;
use crate::message::Refusal;
use crate::surroundings::Surroundings;
use crate::tree::{THEN, Tree};
use query::Query;
use settings::Settings;
use sources::Table;

/// What the command line says about the input. The sentence itself may say otherwise.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub header: Option<bool>,
    pub separator: Option<String>,
    pub encoding: Option<String>,
}

type Outcome<T = ()> = Result<T, Refusal>;

/// The command for a request whose attribute rules have been applied.
pub fn evaluate(tree: &Tree, options: &ReadOptions, surroundings: &dyn Surroundings) -> Outcome<Command> {
    evaluate_steps(None, tree.members(THEN), options, surroundings)
}

/// The command for steps whose input something else has worked out, such as a search for files.
pub fn evaluate_from(
    input: Input,
    steps: &[Tree],
    options: &ReadOptions,
    surroundings: &dyn Surroundings,
) -> Outcome<Command> {
    evaluate_steps(Some(input), steps, options, surroundings)
}

fn evaluate_steps(
    input: Option<Input>,
    steps: &[Tree],
    options: &ReadOptions,
    surroundings: &dyn Surroundings,
) -> Outcome<Command> {
    let (mut settings, mut steps) = Settings::take_from(steps, options)?;
    let input = sources::take_input(input, &mut steps, surroundings)?;
    let table = Table::open(input, &mut settings, &steps, surroundings)?;

    let mut query = Query::new(&table, &settings, surroundings);
    for step in arrange::in_order(steps) {
        query.apply(&step)?;
    }
    let finished = query.finish()?;

    let mut sink = settings.sink;
    if let Some(target) = finished.target {
        settings::set_target(&mut sink, target)?;
    }
    let plan = Plan { source: table.source, stages: finished.stages, sink };
    let mut command = compile(&plan, surroundings)?;
    command.warnings.extend(finished.warnings);
    command.leaves_header_uncounted = finished.leaves_header_uncounted;
    Ok(command)
}
