//! Sends seeded, hostile text through every kind of hole and a real `sh`. It has to arrive as it was
//! typed, and to do nothing on the way.

use crate::sandbox::Sandbox;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const CASES: u32 = 24;
/// Whatever gets to run makes a file, which the comparison of folders finds.
const PIECES: [&str; 30] = [
    "a",
    " ",
    "'",
    "\"",
    "\\",
    "\n",
    "\t",
    "-",
    "--help",
    "$(touch pwned)",
    "`touch pwned`",
    "; touch pwned;",
    "$x",
    "&",
    "|",
    ">",
    "(",
    "!",
    "#",
    "%s",
    "{}",
    "[b]",
    "^",
    ".",
    "+",
    "=",
    "\\1",
    "\u{1b}[2K",
    "か\u{3099}",
    "é",
];

type Files = BTreeMap<String, String>;

/// A sentence with `§` for the text, and the files before and after it, with `§` in names and contents.
struct Hole {
    say: &'static str,
    before: &'static [(&'static str, &'static str)],
    after: Option<&'static [(&'static str, &'static str)]>,
    out: &'static str,
    takes_newlines: bool,
}

const fn change(
    say: &'static str,
    before: &'static [(&'static str, &'static str)],
    after: &'static [(&'static str, &'static str)],
) -> Hole {
    Hole { say, before, after: Some(after), out: "", takes_newlines: true }
}

const fn read(say: &'static str, before: &'static [(&'static str, &'static str)], out: &'static str) -> Hole {
    Hole { say, before, after: None, out, takes_newlines: true }
}

const fn in_a_line(hole: Hole) -> Hole {
    Hole { takes_newlines: false, ..hole }
}

const HOLES: [Hole; 14] = [
    change("delete the file 「§」", &[("§", "1"), ("keep", "2")], &[("keep", "2")]),
    change(
        "「§」をdestにコピー",
        &[("§", "1"), ("dest/k", "2")],
        &[("§", "1"), ("dest/§", "1"), ("dest/k", "2")],
    ),
    change("rename old.txt to 「§」", &[("old.txt", "1")], &[("§", "1")]),
    change("move the files under src to dest/", &[("src/§/§", "1")], &[("dest/§", "1")]),
    change("delete the files under 「§」", &[("§/x", "1"), ("keep", "2")], &[("keep", "2")]),
    change("delete the newest file under src", &[("src/§", "1"), ("keep", "2")], &[("keep", "2")]),
    change("prepend 「§」 to the names of the files under src", &[("src/x", "1")], &[("src/§x", "1")]),
    change("change the extension of the files under src to md", &[("src/§.txt", "1")], &[("src/§.md", "1")]),
    change("append 「§」 to log.txt", &[("log.txt", "1\n")], &[("log.txt", "1\n§\n")]),
    in_a_line(change("replace zzz with 「§」 in t.txt in place", &[("t.txt", "zzz\n")], &[("t.txt", "§\n")])),
    read("find the files under src whose names contain 「§」", &[("src/§", ""), ("src/Z", "")], "src/§\n"),
    in_a_line(read(
        "find the files under src that contain 「§」",
        &[("src/y", "§\n"), ("src/n", "Z\n")],
        "src/y\n",
    )),
    in_a_line(read("t.txtの「§」を含む行", &[("t.txt", "Z\nZ§Z\n")], "Z§Z\n")),
    read("show the base name of 「d/§.txt」", &[("d/§.txt", "")], "§.txt\n"),
];

fn files_below(folder: &Path, prefix: &str, files: &mut Files) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            files_below(&entry.path(), &format!("{name}/"), files);
        } else {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
}

impl Hole {
    /// Whether the sentence was taken. One that is refused must leave everything as it was.
    fn check(&self, text: &str) -> Result<bool, TestCaseError> {
        let fill = |files: &[(&str, &str)]| -> Files {
            files
                .iter()
                .map(|(name, content)| (name.replace('§', text), content.replace('§', text)))
                .collect()
        };
        let (sandbox, before) = (Sandbox::new(), fill(self.before));
        for (name, content) in &before {
            sandbox.write(&format!("box/{name}"), content);
        }
        let sentence = self.say.replace('§', text);
        let dry = sandbox.nlsh(&["-C", "box", "--dry-run", "--", &sentence]);
        let is_taken = dry.code == 0;
        if is_taken {
            let run = sandbox.sh(&format!("cd box || exit\n{}", dry.out), "");
            prop_assert_eq!(
                (run.code, run.out),
                (0, self.out.replace('§', text)),
                "{}: {}",
                sentence,
                dry.out
            );
        }
        let mut found = Files::new();
        files_below(&sandbox.work().join("box"), "", &mut found);
        let expected = self.after.filter(|_| is_taken).map_or(before, fill);
        prop_assert_eq!(found, expected, "{}: {}", sentence, dry.out);
        Ok(is_taken)
    }
}

#[test]
fn hostile_text_stays_text_in_every_hole() {
    for hole in &HOLES {
        let pieces: Vec<_> =
            PIECES.into_iter().filter(|piece| hole.takes_newlines || *piece != "\n").collect();
        // The last letter keeps it from being `.`, or blank.
        let texts =
            prop::collection::vec(prop::sample::select(pieces), 1..5).prop_map(|some| some.concat() + "q");
        let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
        let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let taken = std::cell::Cell::new(0);
        let result = runner.run(&texts, |text| {
            taken.set(taken.get() + u32::from(hole.check(&text)?));
            Ok(())
        });
        assert!(result.is_ok(), "{result:?}");
        assert!(taken.get() * 4 >= CASES * 3, "{} was taken only {} times", hole.say, taken.get());
    }
}
