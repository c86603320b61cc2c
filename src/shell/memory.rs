//! What a conversation remembers from one sentence to the next.

use crate::command::Effect;
use crate::interpret::{Interpreter, Reading};
use crate::tree::{THEN, Tree};

#[derive(Clone, Default)]
pub struct Memory {
    /// The last sentence that ran, to be repeated or explained.
    pub last: Option<(String, Reading)>,
    /// What それ and "that" stand for. It never holds a step that changes anything.
    pub result: Option<Tree>,
    /// The step that read the last file.
    pub source: Option<Tree>,
}

impl Memory {
    /// The memory once `reading` has run.
    pub fn after(&self, sentence: &str, reading: Reading, interpreter: &Interpreter) -> Memory {
        let steps = reading.tree.members(THEN);
        let is_source = |step: &&Tree| interpreter.languages.catalog().has_sort(step, "source");
        let source = steps.iter().find(is_source).cloned();
        let only_reads =
            |tree: &Tree| interpreter.evaluate(tree).is_ok_and(|command| command.effect == Effect::Read);
        let result = match reading.command.effect {
            Effect::Read => Some(reading.tree.clone()),
            // What was saved, without the saving.
            Effect::Create => {
                (1..steps.len()).rev().map(|count| Tree::node(THEN, steps[..count].to_vec())).find(only_reads)
            }
            // The file may hold the result by now, and the steps would apply twice.
            Effect::Change => None,
        };
        Memory {
            result,
            source: source.or_else(|| self.source.clone()),
            last: Some((sentence.to_owned(), reading)),
        }
    }
}
