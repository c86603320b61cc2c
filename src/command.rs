//! The typed command that a reading evaluates to.

use crate::message::Message;

/// What running a command can do. Later kinds include the earlier ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Effect {
    /// Changes nothing.
    #[default]
    Read,
    /// Makes only new files.
    Create,
    /// Overwrites, deletes, moves, changes permissions, signals, prints or alters accounts.
    Change,
}

impl Effect {
    /// `read`, `create` or `change`.
    pub fn name(self) -> &'static str {
        match self {
            Effect::Read => "read",
            Effect::Create => "create",
            Effect::Change => "change",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Command {
    /// POSIX `sh`. `--dry-run` prints exactly this, and exactly this runs.
    pub script: String,
    pub effect: Effect,
    /// What each part of the script does, for `--explain`.
    pub parts: Vec<Part>,
    /// Remarks shown at a terminal only, such as that the file is unchanged.
    pub notes: Vec<Message>,
    /// Always shown on standard error before the command runs.
    pub warnings: Vec<Message>,
    /// Files that must be readable before it runs. `--dry-run` does not need them.
    pub inputs: Vec<String>,
    /// Programs that it calls, so that a missing one is named before anything runs.
    pub tools: Vec<String>,
    pub reads_stdin: bool,
    /// What a change will touch, shown before it is confirmed.
    pub touches: Vec<Touch>,
    pub output: Output,
    /// What it means when the script fails, where the script does not say so itself.
    pub failure: Option<Message>,
    /// The request is for nlsh's own shell, such as for help, and the script only names it.
    pub is_for_shell: bool,
    /// Whether rows are counted, sorted or filtered below a header, which the paraphrase then says.
    pub leaves_header_uncounted: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub code: String,
    pub meaning: Message,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Touch {
    /// A file, or a folder with all that it holds.
    Path(String),
    /// The paths that this read-only script prints, each ended by a NUL.
    PathsFrom(String),
    /// The processes whose ids this read-only script prints, one a line.
    ProcessesFrom(String),
}

/// How a terminal may present the output. Piped output is always the script's own.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Output {
    #[default]
    Plain,
    Table {
        /// `None` for columns separated by blanks.
        separator: Option<char>,
        has_header: bool,
        as_chart: bool,
    },
}
