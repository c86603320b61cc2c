//! Simple commands, written purely as data: their words, operands and a template with typed holes.

mod holes;
pub mod lower;
#[cfg(test)]
mod tests;

use crate::command::{Command, Effect, Touch};
use crate::files;
use crate::message::{Message, Refusal, message};
use crate::surroundings::Nowhere;
use crate::table::{self, ReadOptions};
use crate::tree::{THEN, Tree};
pub use holes::Context;
use holes::Filled;

const COMMAND: &str = "sh_command";

/// Whether the attribute rules left a simple command among the steps.
pub fn is_used_in(tree: &Tree) -> bool {
    tree.members(THEN).iter().any(|step| matches!(step.operator(), COMMAND | "sh_for_shell"))
}

/// Simple commands run one after another. What the last one prints may go through the steps of a
/// table request, and into a file.
pub fn evaluate(tree: &Tree, context: &Context) -> Result<Command, Refusal> {
    if let ("sh_for_shell", _) = tree.parts() {
        return Ok(Command { script: tree.to_string(), is_for_shell: true, ..Command::default() });
    }
    let steps = tree.members(THEN);
    let (simple, rest) = steps.split_at(steps.iter().take_while(|step| step.operator() == COMMAND).count());
    let commands = simple.iter().map(|step| command(step, context));
    let mut command =
        commands.reduce(|first, second| Ok(chained(first?, second?))).unwrap_or_else(|| Err(misfit()))?;
    let (filters, sink) = match rest.split_last() {
        Some((sink, filters)) if matches!(sink.operator(), "save" | "append_to") => (filters, Some(sink)),
        _ => (rest, None),
    };
    if !rest.is_empty() && (simple.len() > 1 || command.effect != Effect::Read) {
        return Err(misfit());
    }
    if !filters.is_empty() {
        let has_header = simple[0].operands().iter().any(|extra| extra.operator() == "sh_header");
        command = piped(command, filters, has_header)?;
    }
    if let Some(sink) = sink {
        files::redirect_to(&mut command, sink, context.surroundings)?;
    }
    Ok(command)
}

fn command(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    let (COMMAND, [effect, template, extras @ ..]) = step.parts() else { return Err(misfit()) };
    let effect =
        [Effect::Read, Effect::Create].into_iter().find(|known| effect.as_text() == Some(known.name()));
    let mut effect = effect.unwrap_or(Effect::Change);
    let Filled { script, tools, inputs, paths, files } = context.fill(template)?;
    // What was declared to make a new file may not replace an old one unasked.
    let exists = |path: &String| !inputs.contains(path) && context.surroundings.entry(path).is_some();
    if effect == Effect::Create && paths.iter().any(exists) {
        effect = Effect::Change;
    }
    let mut command = match files {
        Some((set, at)) => {
            files::run_on(&set, script[..at].trim(), script[at..].trim(), context.surroundings)?
        }
        None => Command { script, ..Command::default() },
    };
    command.effect = effect;
    command.tools.extend(tools);
    command.inputs.extend(inputs);
    command.touches.extend(paths.into_iter().map(Touch::Path));
    command.touches.retain(|_| effect == Effect::Change);
    for extra in extras {
        match extra.parts() {
            ("sh_processes", [ids]) => command.touches.push(Touch::ProcessesFrom(context.fill(ids)?.script)),
            ("sh_failure", [Tree::Text(ja), Tree::Text(en)]) => command.failure = Some(Message::new(ja, en)),
            ("sh_header", []) => {}
            _ => return Err(misfit()),
        }
    }
    Ok(command)
}

/// The output is not there to be looked at, so its columns can be numbered but not named.
fn piped(first: Command, steps: &[Tree], has_header: bool) -> Result<Command, Refusal> {
    if steps.iter().any(|step| step.operator().starts_with("sh_") || files::handles(step)) {
        return Err(misfit());
    }
    let options = ReadOptions { header: Some(has_header), ..ReadOptions::default() };
    let filter = table::evaluate(&Tree::node(THEN, steps.to_vec()), &options, &Nowhere)?;
    if !filter.reads_stdin || filter.effect != Effect::Read {
        return Err(misfit());
    }
    Ok(Command {
        script: format!("{} | {}", grouped(&first.script), grouped(&filter.script)),
        tools: [first.tools, filter.tools].concat(),
        inputs: [first.inputs, filter.inputs].concat(),
        reads_stdin: false,
        ..filter
    })
}

/// The script as one operand of `|` or `&&`. A line break ends any comment in it.
fn grouped(script: &str) -> String {
    let unquoted: String = script.split('\'').step_by(2).collect();
    let is_list = unquoted.contains([';', '\n', '#', '&', '\\', '"']) || unquoted.contains("||");
    match is_list {
        true if script.contains(['#', '\n']) || script.ends_with([';', '&']) => format!("{{ {script}\n}}"),
        true => format!("{{ {script}; }}"),
        false => script.to_owned(),
    }
}

fn chained(first: Command, second: Command) -> Command {
    Command {
        script: format!("{} && {}", grouped(&first.script), grouped(&second.script)),
        effect: first.effect.max(second.effect),
        tools: [first.tools, second.tools].concat(),
        inputs: [first.inputs, second.inputs].concat(),
        touches: [first.touches, second.touches].concat(),
        ..Command::default()
    }
}

fn misfit() -> Refusal {
    Refusal::senseless(message!(
        "この操作は、ほかの処理と組み合わせられません。",
        "This request cannot be combined with the other steps."
    ))
}
