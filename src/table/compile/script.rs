//! The `sh` around the awk: pipelines, and the temporary files between them.

use std::collections::BTreeSet;

/// Commands joined by pipes, and where the last one writes.
#[derive(Clone, Debug, Default)]
struct Pipeline {
    commands: Vec<String>,
    redirection: String,
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    /// Each runs when the one before it has succeeded.
    done: Vec<Pipeline>,
    current: Vec<String>,
    /// The files that the next command is to read, as words of `sh`.
    pub operands: Vec<String>,
    /// Variables, and the `mktemp` that each is set by.
    temporaries: Vec<(String, String)>,
    pub tools: BTreeSet<&'static str>,
}

impl Script {
    /// Adds a command that takes the names of its files after its options.
    pub fn pipe(&mut self, tool: &'static str, command: &str) {
        self.tools.insert(tool);
        let words: Vec<String> = [command.to_owned()].into_iter().chain(self.operands.drain(..)).collect();
        self.current.push(words.join(" "));
    }

    /// Adds a command that only reads standard input. There must be one operand at most.
    pub fn pipe_into(&mut self, tool: &'static str, command: &str) {
        self.operands.iter_mut().for_each(|file| file.insert_str(0, "< "));
        self.pipe(tool, command);
    }

    /// Adds a command that makes the rows itself.
    pub fn start_with(&mut self, command: String) {
        self.current.push(command);
    }

    pub fn has_commands(&self) -> bool {
        !self.current.is_empty()
    }

    /// Makes a temporary file, named after `template` if there is one, and gives the word for it.
    pub fn temporary(&mut self, template: Option<&str>) -> String {
        self.tools.extend(["mktemp", "rm"]);
        let name = format!("tmp{}", self.temporaries.len() + 1);
        let command = template.map_or("mktemp".to_owned(), |template| format!("mktemp {template}"));
        self.temporaries.push((name.clone(), command));
        format!("\"${name}\"")
    }

    /// Ends the pipeline with a redirection, which may be empty.
    pub fn end_with(&mut self, redirection: String) {
        if !self.has_commands() {
            self.pipe("cat", "cat");
        }
        self.done.push(Pipeline { commands: std::mem::take(&mut self.current), redirection });
    }

    /// Adds a command of its own, before the pipeline that is being built.
    fn run(&mut self, tool: &'static str, command: String) {
        self.tools.insert(tool);
        self.done.push(Pipeline { commands: vec![command], redirection: String::new() });
    }

    /// Makes the rows so far a file that can be read more than once, and gives the word for it.
    pub fn spool(&mut self) -> String {
        if let ([file], false) = (&self.operands[..], self.has_commands()) {
            return file.clone();
        }
        self.spool_apart()
    }

    /// Puts the rows so far in a temporary file.
    pub fn spool_apart(&mut self) -> String {
        let file = self.temporary(None);
        self.end_with(format!(" > {file}"));
        self.operands = vec![file.clone()];
        file
    }

    /// A script for another source, whose temporary files do not clash with this one's.
    pub fn branch(&self) -> Script {
        Script { temporaries: self.temporaries.clone(), ..Script::default() }
    }

    /// Takes back a branch, whose finished commands run before the pipeline at hand.
    pub fn adopt(&mut self, mut branch: Script) {
        self.done.append(&mut branch.done);
        self.temporaries = branch.temporaries;
        self.tools.append(&mut branch.tools);
    }

    /// Ends by putting the rows in place of `file`, all at once and with its mode. `template` names
    /// a temporary file beside it.
    pub fn replace(&mut self, file: &str, template: &str) {
        let new = self.temporary(Some(template));
        self.run("cp", format!("cp -p {file} {new}"));
        self.end_with(format!(" > {new}"));
        self.run("mv", format!("mv -f {new} {file}"));
        self.avoid_pipes();
    }

    /// Plain `sh` overlooks a failure before the end of a pipeline. Where that could cost a file
    /// its content, the commands run one after another instead.
    fn avoid_pipes(&mut self) {
        let longest = self.done.iter().map(|pipeline| pipeline.commands.len()).max().unwrap_or(0);
        let between: Vec<String> = (1..longest.min(3)).map(|_| self.temporary(None)).collect();
        for Pipeline { commands, redirection } in std::mem::take(&mut self.done) {
            let last = commands.len() - 1;
            for (index, command) in commands.into_iter().enumerate() {
                let from =
                    if index == 0 { String::new() } else { format!(" < {}", between[(index - 1) % 2]) };
                let to =
                    if index == last { redirection.clone() } else { format!(" > {}", between[index % 2]) };
                self.done.push(Pipeline { commands: vec![command], redirection: from + &to });
            }
        }
    }

    pub fn text(&self) -> String {
        let pipelines =
            self.done.iter().map(|pipeline| pipeline.commands.join(" | ") + &pipeline.redirection);
        if self.temporaries.is_empty() {
            return pipelines.collect::<Vec<_>>().join(" && ");
        }
        let names: Vec<&str> = self.temporaries.iter().map(|(name, _)| name.as_str()).collect();
        let files: Vec<String> = names.iter().map(|name| format!("\"${name}\"")).collect();
        let made = self.temporaries.iter().map(|(name, command)| format!("{name}=$({command})"));
        format!(
            "(\n{}=; trap 'rm -f {}' EXIT; trap 'exit 130' HUP INT TERM\n{}\n)",
            names.join("= "),
            files.join(" "),
            made.chain(pipelines).collect::<Vec<_>>().join(" &&\n")
        )
    }
}
