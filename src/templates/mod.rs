//! Simple commands, written purely as data: their words, operands and a template with typed holes.

mod holes;
pub mod lower;

use crate::command::{Command, Effect, Touch};
use crate::message::{Message, Refusal, message};
use crate::tree::{THEN, Tree};
pub use holes::Context;
use holes::Filled;

/// Whether the attribute rules left a simple command among the steps.
pub fn is_used_in(tree: &Tree) -> bool {
    tree.members(THEN).iter().any(|step| matches!(step.operator(), "sh_command" | "sh_for_shell"))
}

/// Simple commands run one after another. They take no other kind of step.
pub fn evaluate(tree: &Tree, context: &Context) -> Result<Command, Refusal> {
    if let ("sh_for_shell", _) = tree.parts() {
        return Ok(Command { script: tree.to_string(), is_for_shell: true, ..Command::default() });
    }
    let commands = tree.members(THEN).iter().map(|step| command(step, context));
    commands.reduce(|first, second| Ok(chained(first?, second?))).unwrap_or_else(|| Err(misfit()))
}

fn command(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    let ("sh_command", [effect, template, extras @ ..]) = step.parts() else { return Err(misfit()) };
    let effect =
        [Effect::Read, Effect::Create].into_iter().find(|known| effect.as_text() == Some(known.name()));
    let mut effect = effect.unwrap_or(Effect::Change);
    let Filled { script, tools, inputs, paths } = context.fill(template)?;
    // What was declared to make a new file may not replace an old one unasked.
    let exists = |path: &String| !inputs.contains(path) && context.surroundings.entry(path).is_some();
    if effect == Effect::Create && paths.iter().any(exists) {
        effect = Effect::Change;
    }
    let touches = paths.into_iter().filter(|_| effect == Effect::Change).map(Touch::Path).collect();
    let mut command = Command { script, effect, tools, inputs, touches, ..Command::default() };
    for extra in extras {
        match extra.parts() {
            ("sh_processes", [ids]) => command.touches.push(Touch::ProcessesFrom(context.fill(ids)?.script)),
            ("sh_failure", [Tree::Text(ja), Tree::Text(en)]) => command.failure = Some(Message::new(ja, en)),
            _ => return Err(misfit()),
        }
    }
    Ok(command)
}

fn chained(first: Command, second: Command) -> Command {
    let grouped = |script: &str| {
        if script.contains([';', '|', '\n', '#']) { format!("{{ {script}\n}}") } else { script.to_owned() }
    };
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
