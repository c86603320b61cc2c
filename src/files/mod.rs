//! File sets and the actions on them: from an evaluated tree to a command.

mod archives;
mod changes;
mod context;
mod criterion;
mod formats;
mod guards;
mod listing;
mod path;
mod pattern;
mod renaming;
mod reports;
mod request;
mod search;
mod selection;
mod set;
mod survey;
mod time;
mod transfer;
mod word;

pub use word::Word;

use crate::command::Command;
use crate::message::{Refusal, message};
use crate::quote;
use crate::surroundings::Surroundings;
use crate::tree::{THEN, Tree};
use context::Context;
pub use request::evaluate;
use selection::Purpose;

/// Whether any step of the request is about files rather than what they hold.
pub fn handles(tree: &Tree) -> bool {
    tree.members(THEN).iter().any(request::is_file_step)
}

/// A command that runs `before FILES after` on a file set. Both are shell words, already quoted.
pub fn run_on(
    set: &Tree,
    before: &str,
    after: &str,
    surroundings: &dyn Surroundings,
) -> Result<Command, Refusal> {
    let context = Context::new(surroundings);
    let set = selection::select(set, Purpose::Action, &context)?;
    let script = match (set.named(), after) {
        (_, "") => set.run(before),
        (Some(_), _) => format!("{} {after}", set.run(before)),
        (None, _) => set.run(&format!("sh -c {} sh", quote::word(&format!(r#"{before} "$@" {after}"#)))),
    };
    Ok(Command { script, inputs: set.inputs(), touches: set.touches(), ..Command::default() })
}

/// Sends what `command` prints to the file of a `save` or `append_to` step.
pub fn redirect_to(
    command: &mut Command,
    sink: &Tree,
    surroundings: &dyn Surroundings,
) -> Result<(), Refusal> {
    request::redirect(command, sink, &Context::new(surroundings))
}

/// The refusal of a tree whose operands do not fit together.
fn senseless() -> Refusal {
    Refusal::senseless(message!(
        "ファイルの指定と操作が合っていません。",
        "The files and what is asked of them do not fit together.",
    ))
}

/// A count or depth: a whole number that is not negative.
fn whole_number(tree: &Tree) -> Result<u64, Refusal> {
    let number = tree.as_number().ok_or_else(senseless)?;
    if number.fract() == 0.0 && (0.0..=f64::from(i32::MAX)).contains(&number) {
        Ok(number as u64)
    } else {
        Err(Refusal::not_understood(message!(
            "{number} は個数や深さとして使えません。",
            "{number} cannot be a count or a depth.",
        )))
    }
}
