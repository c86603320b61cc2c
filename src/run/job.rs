//! Runs a script so that a failure in any stage of a pipeline shows, and a closed pipe does not.

use super::interrupt::Shield;
use super::{Outcome, System, stdin, tools};
use crate::command::{Command, Effect};
use crate::message::Language;
use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{self, Child, ExitStatus, Stdio};

const BROKEN_PIPE: i32 = 128 + libc::SIGPIPE;
const INTERRUPTED: i32 = 128 + libc::SIGINT;
/// Programs that often feed a pipe, beside those that a command declares.
const FILTERS: [&str; 12] =
    ["awk", "cat", "cut", "find", "grep", "gzip", "iconv", "sed", "sort", "tail", "tr", "uniq"];

/// A command that is running.
pub struct Job {
    pub child: Child,
    effect: Effect,
    shield: Shield,
}

impl Job {
    pub fn start(command: &Command, system: &System, language: Language, stdout: Stdio) -> io::Result<Job> {
        let owed = system.consumed_stdin().filter(|_| command.reads_stdin);
        let shield = Shield::raise();
        let mut child = shell_for(command)
            // A generated program warns in this language.
            .env("MESSAGES_IN", language.code())
            .stdin(if owed.is_some() { Stdio::piped() } else { Stdio::inherit() })
            .stdout(stdout)
            .spawn()?;
        if let (Some(head), Some(pipe)) = (owed, child.stdin.take()) {
            stdin::forward(head.to_vec(), pipe);
        }
        Ok(Job { child, effect: command.effect, shield })
    }

    pub fn wait(mut self) -> io::Result<Outcome> {
        Ok(match code_of(self.child.wait()?) {
            0 => Outcome::Done,
            BROKEN_PIPE if self.effect == Effect::Read => Outcome::Done,
            code if code == INTERRUPTED || self.shield.was_hit() => Outcome::Interrupted,
            _ => Outcome::Failed,
        })
    }
}

/// Runs what the user typed after `!`, on the terminal.
pub fn raw(script: &str) -> io::Result<()> {
    let _shield = Shield::raise();
    plain_shell(script).status().map(drop)
}

fn code_of(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))
}

/// dash, the usual `sh`, has no `pipefail`, so a pipeline goes to bash where there is one.
fn shell_for(command: &Command) -> process::Command {
    if !command.script.contains('|') {
        return plain_shell(&command.script);
    }
    let script = format!("{}\n{}", forgive_broken_pipes(&command.tools), command.script);
    let Some(bash) = tools::find("bash") else {
        return plain_shell(&format!("(set -o pipefail) 2>/dev/null && set -o pipefail; {script}"));
    };
    let mut shell = process::Command::new(bash);
    // `-p` keeps out $BASH_ENV and exported functions; `+B` turns off brace expansion.
    shell.args(["--norc", "-p", "+B", "-o", "pipefail", "-c", &script, "sh"]);
    shell
}

pub fn plain_shell(script: &str) -> process::Command {
    let mut shell = process::Command::new("/bin/sh");
    shell.args(["-c", script, "sh"]);
    shell
}

/// Under `pipefail`, `sort | head > new && mv new old` would stop short whenever `head` closes
/// the pipe early. These functions make that a success, as it is in plain `sh`.
fn forgive_broken_pipes(tools: &[String]) -> String {
    let can_be_function = |tool: &&str| {
        tool.starts_with(|c: char| c.is_ascii_alphabetic())
            && tool.chars().all(|c| c.is_ascii_alphanumeric())
            && !["command", "return", "set", "time"].contains(tool)
    };
    let tools = FILTERS.into_iter().chain(tools.iter().map(String::as_str));
    let function = |tool| {
        format!(r#"{tool}() {{ command {tool} "$@" || return $(($? == {BROKEN_PIPE} ? 0 : $?)); }}; "#)
    };
    tools.filter(can_be_function).map(function).collect()
}
