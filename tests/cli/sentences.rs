//! Runs the model-written sentences of `tests/sentences/`, each in a fresh copy of `examples/`.
//! `SENTENCES=text cargo test sentences` runs only the files whose names hold that text.

use crate::sandbox::{AWKS, NLSH, Run, Sandbox, project_path};
use serde::Deserialize;
use std::fs;

/// Each file's checksum and each entry's mode. Archives hold times, so they have no steady checksum.
const FOLDER_STATE: &str = r#"(find . -type f ! -name '*gz' ! -name '*.zip' ! -name '*.tar' -exec cksum {} +
    find . | while read -r f; do echo "$(ls -ld "$f" | cut -c1-10) $f"; done) | sort"#;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Suite {
    /// An `sh` script that prepares the folder for every case.
    #[serde(default)]
    setup: String,
    /// A script of this folder that fills an empty one, to use instead of `examples/`.
    fixtures: Option<String>,
    /// Whether to leave out the other awks, where it is the wording that is tested.
    #[serde(default)]
    one_awk: bool,
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    /// Sentences with one meaning.
    say: Vec<String>,
    #[serde(default)]
    setup: String,
    #[serde(default)]
    args: Vec<String>,
    #[serde(default)]
    stdin: String,
    /// What is printed: by nlsh, and then by the `then` script.
    out: Option<String>,
    then: Option<String>,
    /// Whether `out` ends with how the folder changed: lines of [`FOLDER_STATE`], after `<` or `>`.
    #[serde(default)]
    shows_changes: bool,
    /// Whether the lines of `out` may come in any order.
    #[serde(default)]
    unordered: bool,
    /// What `--dry-run` prints. With this, nothing is run.
    command: Option<String>,
    #[serde(default)]
    exit: i32,
    /// Text that standard error holds.
    #[serde(default)]
    mentions: String,
}

impl Case {
    fn sandbox(&self, suite: &Suite) -> Sandbox {
        let sandbox = Sandbox::new();
        let fill = |name: &String| {
            let script = fs::read_to_string(project_path("tests/sentences").join(name)).unwrap();
            format!("rm ./*; umask 022\n{script}")
        };
        let fixtures = suite.fixtures.as_ref().map(fill).unwrap_or_default();
        let snapshot = if self.shows_changes { format!("{FOLDER_STATE} > ../before") } else { String::new() };
        for script in
            [&fixtures, &suite.setup, &self.setup, &snapshot].into_iter().filter(|script| !script.is_empty())
        {
            let run = sandbox.sh(script, "");
            assert_eq!(run.code, 0, "the setup failed: {}", run.err);
        }
        sandbox
    }

    fn nlsh(&self, sandbox: &Sandbox, sentence: &str, is_dry: bool) -> Run {
        let flags = self.args.iter().map(String::as_str).chain(is_dry.then_some("--dry-run"));
        sandbox.spawn(sandbox.command(NLSH).args(flags).args(["--", sentence]), &self.stdin)
    }

    fn judge(&self, sandbox: &Sandbox, mut run: Run) -> Result<(), String> {
        if let Some(script) = &self.then {
            run.out += &sandbox.sh(script, "").out;
        }
        if self.shows_changes {
            run.out += &sandbox.sh(&format!("{FOLDER_STATE} | diff ../before - | grep '^[<>]'"), "").out;
        }
        let lines = |text: &str| {
            let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
            if self.unordered {
                lines.sort();
            }
            lines
        };
        let expected = self.command.as_ref().or(self.out.as_ref());
        assert!(expected.is_some() || self.exit != 0, "{:?} expects nothing", self.say);
        let expected = expected.map_or("", String::as_str);
        let is_right =
            run.code == self.exit && lines(&run.out) == lines(expected) && run.err.contains(&self.mentions);
        if is_right {
            Ok(())
        } else {
            Err(format!("expected exit {} and {expected:?}, got {run:?}", self.exit))
        }
    }

    fn check(&self, suite: &Suite, sentence: &str) -> Result<(), String> {
        let sandbox = self.sandbox(suite);
        self.judge(&sandbox, self.nlsh(&sandbox, sentence, self.command.is_some()))
    }

    /// The `--dry-run` command gives the same result in plain `sh`, on every awk.
    fn check_on_each_awk(&self, suite: &Suite, sentence: &str) -> Result<(), String> {
        let script = self.nlsh(&self.sandbox(suite), sentence, true).out;
        for awk in AWKS.iter().filter(|_| script.contains("awk")) {
            let sandbox = self.sandbox(suite);
            sandbox.stand_in("awk", &format!("exec {awk} \"$@\""));
            self.judge(&sandbox, sandbox.sh(&script, &self.stdin))
                .map_err(|why| format!("on {awk}: {why}"))?;
        }
        Ok(())
    }

    fn failures(&self, suite: &Suite) -> Vec<String> {
        let runs = !suite.one_awk && self.exit == 0 && self.command.is_none() && self.mentions.is_empty();
        let check = |(index, sentence): (usize, &String)| {
            let on_each_awk =
                |()| if index == 0 && runs { self.check_on_each_awk(suite, sentence) } else { Ok(()) };
            self.check(suite, sentence)
                .and_then(on_each_awk)
                .err()
                .map(|why| format!("{sentence}\n    {why}"))
        };
        self.say.iter().enumerate().filter_map(check).collect()
    }
}

fn failures_in(name: &str) -> (usize, Vec<String>) {
    let text = fs::read_to_string(project_path("tests/sentences").join(name)).unwrap();
    let suite: Suite = toml::from_str(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
    let failures = suite.case.iter().flat_map(|case| case.failures(&suite));
    (suite.case.len(), failures.map(|failure| format!("{name}: {failure}")).collect())
}

#[test]
fn every_sentence_gives_its_result() {
    let wanted = std::env::var("SENTENCES").unwrap_or_default();
    let names_in = |folder: &'static str| {
        let entries = fs::read_dir(project_path("tests/sentences").join(folder)).unwrap();
        entries.map(move |entry| format!("{folder}{}", entry.unwrap().file_name().display()))
    };
    let names = names_in("").chain(names_in("blind/"));
    let names: Vec<String> = names.filter(|name| name.ends_with(".toml") && name.contains(&wanted)).collect();
    let results: Vec<(usize, Vec<String>)> = std::thread::scope(|scope| {
        let suites: Vec<_> = names.iter().map(|name| scope.spawn(|| failures_in(name))).collect();
        suites.into_iter().map(|suite| suite.join().unwrap()).collect()
    });
    let count: usize = results.iter().map(|(count, _)| count).sum();
    let failures: Vec<String> = results.into_iter().flat_map(|(_, failures)| failures).collect();
    assert!(count > 0, "no cases were found");
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
}
