//! Runs every `console` block of the manual in a fresh copy of `examples/`, and follows its links.

use crate::sandbox::{NLSH, Sandbox, project_path};
use std::fs;
use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let manual = fs::read_dir(project_path("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = manual.chain(["README.md", "README.ja.md"].map(project_path));
    let markdown = all.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    markdown.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Each `$ command` of a block, with the lines after it.
fn commands(block: &str) -> Vec<(&str, Vec<&str>)> {
    let mut found: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in block.lines() {
        match line.strip_prefix("$ ") {
            Some(command) => found.push((command, Vec::new())),
            None => found.last_mut().expect("a console block starts with a command").1.push(line),
        }
    }
    found
}

#[test]
fn examples_print_what_the_manual_shows() {
    let mut failures = Vec::new();
    let mut count = 0;
    for (path, text) in pages() {
        for block in text.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next()) {
            let sandbox = Sandbox::new();
            sandbox.stand_in("nlsh", &format!("exec '{NLSH}' \"$@\""));
            for folder in ["grammars", "scenes"] {
                sandbox.copy_in(folder);
            }
            for (command, shown) in commands(block) {
                let run = sandbox.sh(command, "");
                let printed = run.out + &run.err;
                count += 1;
                if printed.trim_end() != shown.join("\n").trim_end() {
                    failures.push(format!("{}: {command}\n{printed}", path.display()));
                }
            }
        }
    }
    assert!(count > 0, "the manual has no examples");
    assert!(failures.is_empty(), "these print something else:\n{}", failures.join("\n"));
}

#[test]
fn links_lead_to_files() {
    for (path, text) in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| target.contains('.') && !target.contains([':', ' '])) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}
