//! Compiles a plan to the `sh` and awk that an expert would type.
//!
//! A [`Flow`] follows the rows through the stages, and fuses them into one awk program for as long
//! as it can. What is known of the input ([`survey`]) decides which guards that program needs.

mod accumulators;
mod aggregates;
mod awk;
mod columns;
mod combine;
mod conditions;
mod dates;
mod expressions;
mod flow;
mod formats;
mod input;
mod library;
mod meanings;
mod numbers;
mod picking;
mod program;
mod regex;
mod reshape;
mod row;
mod script;
mod sort;
mod survey;
mod target;
mod text;
mod value;
mod walk;

use super::plan::{Plan, Stage};
use crate::command::Command;
use crate::message::{Refusal, message};
use crate::surroundings::Surroundings;
use flow::Flow;

type Outcome<T = ()> = Result<T, Refusal>;

/// The command that carries out `plan`, guarded as far as its input needs.
pub fn compile(plan: &Plan, surroundings: &dyn Surroundings) -> Outcome<Command> {
    target::command(plan, surroundings)
}

impl Flow<'_> {
    fn apply_all(&mut self, stages: &[Stage]) -> Outcome {
        for (index, stage) in stages.iter().enumerate() {
            self.needs_lines = walk::nodes(&stages[index + 1..]).any(walk::Node::is_about_lines);
            self.prepare(stage)?;
            self.apply(stage)?;
            self.schema = self.schema.after(stage, self.surroundings)?;
            self.known.clear();
            self.explain(meanings::of(stage));
        }
        Ok(())
    }

    fn apply(&mut self, stage: &Stage) -> Outcome {
        match stage {
            Stage::Filter(condition) => self.filter(condition)?,
            Stage::Context { around, before, after } => self.with_context(around, *before, *after)?,
            Stage::Between { from, to } => self.between(from.as_ref(), to.as_ref())?,
            Stage::Take { end, count, per } => self.take(*end, *count, per)?,
            Stage::Skip { end, count } => self.skip(*end, *count),
            Stage::Distinct { keys, keep } => self.distinct(keys, *keep)?,
            Stage::Select(items) => self.select(items)?,
            Stage::Drop(spans) => self.drop_columns(spans),
            Stage::Swap(a, b) => self.swap(*a, *b),
            Stage::Rename { column, name } => self.rename(*column, name),
            Stage::Set { column: Some(column), value } => self.set_column(*column, value)?,
            Stage::Set { column: None, value } => self.set_line(value)?,
            Stage::DropHeader => self.header = None,
            Stage::Group { keys, values } => self.group(keys, values)?,
            Stage::Sort(keys) => self.sort(keys)?,
            Stage::Reverse => self.reverse(),
            Stage::Shuffle => self.shuffle(),
            Stage::Join { right, on, keep_unmatched } => self.join(right, on, *keep_unmatched)?,
            Stage::Beside(right) => self.beside(right)?,
            Stage::Transpose => self.transpose(),
            Stage::Pivot { fill } => self.pivot(fill),
            Stage::Summary => self.summary()?,
            Stage::ColumnNames => self.column_names()?,
            Stage::Explode { value, into } => self.explode(value, into)?,
            Stage::JoinLines(glue) => self.join_lines(glue),
            Stage::AddLine { end, text } => self.add_line(*end, text),
        }
        Ok(())
    }
}

fn too_intricate() -> Refusal {
    Refusal::not_understood(message!(
        "この組み合わせは1つのコマンドにできません。途中の結果を保存して、2回に分けてください。",
        "These steps cannot be made into one command. Save the result halfway, and go on from there."
    ))
}
