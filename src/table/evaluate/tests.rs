//! Runs the steps of `cases.toml`, and compares what they print.

use super::{ReadOptions, evaluate};
use crate::command::Command;
use crate::language::Languages;
use crate::message::Refusal;
use crate::surroundings::Memory;
use crate::tree::{THEN, Tree};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::process;

const CAUSES: [&str; 4] = ["Senseless", "NotUnderstood", "Failed", "Ambiguous"];

#[derive(Deserialize)]
struct Cases {
    files: BTreeMap<String, String>,
    cases: BTreeMap<String, BTreeMap<String, String>>,
}

struct Bench {
    cases: Cases,
    languages: Languages,
    memory: Memory,
    folder: tempfile::TempDir,
}

impl Bench {
    fn new() -> Bench {
        let cases: Cases = toml::from_str(include_str!("cases.toml")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut memory = Memory::new();
        for (name, content) in &cases.files {
            std::fs::write(folder.path().join(name), content).unwrap();
            memory = memory.file(name, content);
        }
        Bench { cases, languages: Languages::built_in().unwrap(), memory, folder }
    }

    fn command(&self, steps: &str) -> Result<Command, Refusal> {
        let has_source = ["file(", "sequence(", "show(text("].iter().any(|start| steps.starts_with(start));
        let source = if has_source { "" } else { "file(\"pay.csv\"), " };
        let pattern = Tree::from_term(&format!("{THEN}({source}{steps})")).unwrap();
        let tree = pattern.fill(&|name| Some(Tree::node("column", vec![Tree::text(name)]))).unwrap();
        assert_eq!(self.languages.catalog().misfit(&tree), None, "in {steps}");
        evaluate(&self.languages.catalog().evaluate(&tree)?, &ReadOptions::default(), &self.memory)
    }

    fn outcome(&self, steps: &str) -> String {
        let script = match self.command(steps) {
            Ok(command) => command.script,
            Err(refusal) => return format!("{:?}: {}", refusal.cause, refusal.message.en),
        };
        let run =
            process::Command::new("sh").args(["-c", &script]).current_dir(&self.folder).output().unwrap();
        String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).lines().collect::<Vec<_>>().join(" / ")
    }
}

fn agrees(outcome: &str, expected: &str) -> bool {
    match expected.split_once(": ").filter(|(cause, _)| CAUSES.contains(cause)) {
        Some((cause, text)) => outcome.starts_with(cause) && outcome.contains(text),
        None => outcome == expected,
    }
}

#[test]
fn steps_print_what_they_mean() {
    let bench = Bench::new();
    let mut failures = Vec::new();
    for (steps, expected) in bench.cases.cases.values().flatten() {
        let outcome = bench.outcome(steps);
        if !agrees(&outcome, expected) {
            failures.push(format!("{steps}\n  expected {expected}\n  got      {outcome}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_value_that_no_row_has_is_warned_of() {
    let warnings = Bench::new().command(r#"where(equal($team, word("Red")))"#).unwrap().warnings;
    assert_eq!(warnings[0].en, r#"No row has "Red" as "team". There is "red"."#);
}

#[test]
fn saying_that_the_header_is_not_counted_changes_nothing() {
    let bench = Bench::new();
    let count = bench.command("show(count)").unwrap();
    assert!(count.leaves_header_uncounted);
    assert_eq!(bench.command("show(count), header_uncounted").unwrap(), count);
    assert!(!bench.command(r#"file("grid"), show(count)"#).unwrap().leaves_header_uncounted);
}
