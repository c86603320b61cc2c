//! Compiles a plan to the `sh` and awk that an expert would type.

use super::plan::Plan;
use crate::command::Command;
use crate::message::{Refusal, message};
use crate::surroundings::Surroundings;

/// The command that carries out `plan`, guarded as far as its input needs.
pub fn compile(_plan: &Plan, _surroundings: &dyn Surroundings) -> Result<Command, Refusal> {
    Err(Refusal::not_understood(message!("表の処理はまだできません。", "Tables are not compiled yet.")))
}
