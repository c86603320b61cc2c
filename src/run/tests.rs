//! Runs small scripts in temporary folders.

use super::stdin::{Head, Patience};
use super::*;
use crate::command::Touch;
use crate::quote;
use crate::surroundings::{Memory, Surroundings};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;

fn outcome_of(script: &str) -> Outcome {
    let command = Command { script: script.to_owned(), ..Command::default() };
    Job::start(&command, &System::without_stdin(), crate::message::Language::English, Stdio::null())
        .and_then(Job::wait)
        .unwrap()
}

#[test]
fn a_failure_in_any_stage_fails_the_run() {
    assert_eq!(outcome_of("echo a | sort | cat"), Outcome::Done);
    assert_eq!(outcome_of("awk 'BEGIN {exit 2}' | sort | cat"), Outcome::Failed);
    assert_eq!(outcome_of("echo a | false | cat"), Outcome::Failed);
}

#[test]
fn a_pipe_closed_early_is_no_failure_and_the_script_goes_on() {
    let endless = "awk 'BEGIN {while (1) print 1}' | head -n 1";
    assert_eq!(outcome_of(endless), Outcome::Done);
    assert_eq!(outcome_of(&format!("{endless} && exit 1")), Outcome::Failed);
}

#[test]
fn a_missing_file_is_named_with_the_nearest_name() {
    let surroundings = Memory::new().file("data/sales.csv", "");
    let near = inputs::missing("data/slaes.csv", &surroundings);
    assert_eq!(near.en, "data/slaes.csv does not exist. Did you mean data/sales.csv?");
    assert_eq!(inputs::missing("data/other", &surroundings).en, "data/other does not exist.");
}

#[test]
fn a_preview_counts_each_file_once_and_spells_out_control_characters() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().to_str().unwrap();
    fs::write(folder.path().join("a\x1b[2K\nb"), [0; 2048]).unwrap();
    let touches = vec![Touch::PathsFrom(format!("find {} -print0", quote::path(root)))];
    let command = Command { script: "rm 'a\x1b[2K'".to_owned(), touches, ..Command::default() };
    let shown = preview::of(&command, "delete\r", Language::English);
    assert!(shown.contains("1 file and 1 folder, 2.0 KB"), "{shown}");
    assert!(shown.contains(r"a\u{1b}[2K\nb  (2.0 KB)"), "{shown}");
    assert!(!shown.contains(['\x1b', '\r']));
    assert_eq!(terminal::visible_bytes(b"a\xff"), r"a\xff");
}

#[test]
fn looking_at_a_redirected_file_leaves_it_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "a\nb\n").unwrap();
    let mut source = File::open(&file).unwrap();
    let head = Head::of(&source, Patience::UntilFirstLine).unwrap();
    assert!(head.is_whole && !head.is_consumed);
    let mut rest = Vec::new();
    source.read_to_end(&mut rest).unwrap();
    assert_eq!(rest, head.bytes);
}

#[test]
fn a_stream_that_stays_open_yields_what_has_come() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"a\nb\n").unwrap();
    let head = Head::of(&File::from(OwnedFd::from(reader)), Patience::UntilFirstLine).unwrap();
    assert_eq!(head.bytes, b"a\nb\n");
    assert!(!head.is_whole && head.is_consumed);
}

#[test]
fn absolute_paths_resolve_links_before_dots() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    fs::create_dir_all(root.join("a/b")).unwrap();
    std::os::unix::fs::symlink("a/b", root.join("link")).unwrap();
    let root = root.display();
    assert_eq!(System::new().absolute(&format!("{root}/link/../new")), format!("{root}/a/new"));
}
