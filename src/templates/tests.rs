//! Text stays text in every kind of hole, and a template that could not promise that is refused.

use super::lower::lower;
use super::*;
use crate::catalog::Catalog;
use crate::japanese::compile::Lexicon;
use crate::source::{Source, SourceError};
use crate::surroundings::Memory;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::process;

const HOSTILE: [&str; 30] = [
    "'",
    "\"",
    "\\",
    " ",
    "\n",
    "\t",
    "-",
    "--",
    "$(touch hit)",
    "`touch hit`",
    ";touch hit;",
    "|",
    "&",
    ">hit",
    "*",
    "?",
    "[a]",
    "{a,b}",
    "$HOME",
    "#",
    "!",
    "=",
    "%s",
    ".",
    "^",
    "(",
    "a",
    "b1",
    "か\u{3099}",
    "\x1b[2K",
];
const SORTS: [&str; 15] = [
    "text",
    "quotation",
    "pattern",
    "program",
    "name",
    "account",
    "installed",
    "variable",
    "expansion",
    "file",
    "folder",
    "path",
    "file_name",
    "files",
    "wrapped",
];
/// A hole as an argument, after `--`, inside a word and inside a substitution.
const TEMPLATES: [&str; 4] = [
    "printf %s {x}",
    "printf -- %s {x}",
    "printf %s ''{x}''",
    r#"all="$(printf %s. {x})"; printf %s "${all%.}""#,
];

fn catalog(sort: &str, template: &str) -> Result<Catalog, SourceError> {
    let text = format!(
        "[[command]]\nname = 'try'\noperands = {{ x = '{sort}' }}\nrun = '''{template} '''\nen = ['try {{x}}']\n\
         [[phrase]]\nname = 'wrap'\nsort = 'wrapped'\noperands = {{ y = 'text' }}\nrun = 'y={{y}}'\nen = ['{{y}}']"
    );
    let mut catalog = Catalog::default();
    let lowered = lower(&[Source::new("mine.toml", text)], "", &Lexicon::default())?;
    lowered.operators.iter().try_for_each(|source| catalog.extend(source))?;
    Ok(catalog)
}

fn command(catalog: &Catalog, operand: Tree) -> Result<Command, Refusal> {
    let surroundings = Memory::new().file("/etc/passwd", "a:x\n").file("/bin/a", "");
    let tree = catalog.evaluate(&Tree::node("try", vec![operand]))?;
    evaluate(&tree, &Context { surroundings: &surroundings, is_keyword: &|_| false })
}

#[test]
fn hostile_text_arrives_as_it_is_or_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), "").unwrap();
    let sh = |script: &str, text: &str| {
        let mut shell = process::Command::new("sh");
        let output = shell.args(["-c", script, "sh", text]).current_dir(&folder).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for sort in SORTS {
        let mut arrived = 0;
        for catalog in TEMPLATES.iter().filter_map(|template| catalog(sort, template).ok()) {
            let mut piece = || HOSTILE[rng.next_u32() as usize % HOSTILE.len()];
            for text in
                (0..16).map(|round| (0..=round % 4).map(|_| piece()).collect()).chain(["a".to_owned()])
            {
                let operand = match sort {
                    "files" => Tree::node("at_path", vec![Tree::text(&text)]),
                    "wrapped" => Tree::node("wrap", vec![Tree::text(&text)]),
                    _ => Tree::text(&text),
                };
                let Ok(Command { script, .. }) = command(&catalog, operand) else { continue };
                let got = sh(&script, "");
                let is_faithful = match sort {
                    "pattern" | "program" => {
                        got.replace(r"\\", "\0").replace('\\', "").replace('\0', "\\") == text
                    }
                    "variable" | "expansion" => text.contains(&got) && got.chars().all(char::is_alphanumeric),
                    "wrapped" => got == format!("y={text}"),
                    _ => got == text || got == format!("./{text}"),
                };
                assert!(is_faithful, "{sort}: {text:?} arrived as {got:?} through {script}");
                assert!(!folder.path().join("hit").exists(), "{script}");
                arrived += 1;
            }
        }
        assert!(arrived > 0, "nothing was tried as {sort}");
    }
}

#[test]
fn a_leading_dash_is_refused_where_it_would_make_an_option() {
    let script =
        |template| command(&catalog("text", template).unwrap(), Tree::text("-rf")).map(|made| made.script);
    assert!(script("tool {x}").is_err());
    assert_eq!(script("tool -- {x}").unwrap(), "tool -- -rf");
    assert_eq!(script("tool --name={x}").unwrap(), "tool --name=-rf");
}

#[test]
fn a_count_is_whole_and_positive() {
    let catalog = catalog("count", "kill {x}").unwrap();
    assert_eq!(command(&catalog, Tree::Number(12.0)).unwrap().script, "kill 12");
    assert!([-1.0, 0.0, 1.5, 1e30].iter().all(|&number| command(&catalog, Tree::Number(number)).is_err()));
}

#[test]
fn a_hole_that_cannot_be_quoted_is_an_error_on_the_line_of_its_template() {
    for template in [
        "echo \"{x}\"",
        "echo 'a {x}'",
        "echo `echo {x}`",
        "echo $(( {x} ))",
        "echo ${y:-{x}}",
        "echo # {x}",
        "{x} a",
        "sudo {x}",
        "ssh host echo {x}",
        "sh -c {x}",
        "eval {x}",
        "awk {x} file",
        "sed s/{x}// file",
        "echo",
    ] {
        assert_eq!(catalog("text", template).err().map(|error| error.line), Some(4), "{template}");
    }
    assert!(catalog("files", "cat {x} | wc").is_err());
}
