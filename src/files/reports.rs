//! Reading files without changing them: sizes, types, checksums, differences and searches.

use super::context::{Context, Switch};
use super::criterion::{Criterion, read_patterns};
use super::path::{Path, shell_words};
use super::pattern::{Sought, grep};
use super::selection::{Description, Purpose, select};
use super::set::{FileSet, HAS_GNU_STAT, Members};
use super::{senseless, whole_number};
use crate::command::{Command, Effect, Part};
use crate::message::{Message, Refusal, message};
use crate::quote;
use crate::tree::Tree;

/// `grep` and `diff` exit with 1 to give an answer, and with more when they fail.
const ONE_IS_AN_ANSWER: &str = "|| [ $? -eq 1 ]";

pub fn evaluate(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    let on_entries = |set, program: &str, meaning: Message| {
        Ok(select(set, Purpose::Report, context)?.command(program, Effect::Read, meaning))
    };
    let on_files = |set, program: &str, meaning: Message| {
        let mut set = select(set, Purpose::Report, context)?;
        keep_to_files(&mut set, context)?;
        Ok(set.command(program, Effect::Read, meaning))
    };
    match step.parts() {
        ("total_size", [set]) => total_size(select(set, Purpose::Report, context)?, context),
        ("disk_use", [set]) => Ok(disk_use(&select(set, Purpose::Listing, context)?, context)),
        ("file_types", [set]) => {
            on_entries(set, "file", message!("中身から形式を判定する", "tells the type from the content"))
        }
        ("file_status", [set]) => {
            on_entries(set, "stat", message!("メタデータを表示する", "shows the metadata"))
        }
        ("link_targets", [set]) => {
            on_entries(set, "readlink", message!("リンク先を表示する", "shows where each link points"))
        }
        ("lines_of_each", [set]) => {
            on_files(set, "wc -l", message!("行数を数える", "counts the lines of each"))
        }
        ("head_of_each", [set, count]) => on_files(
            set,
            &format!("head -n {}", whole_number(count)?),
            message!("先頭を表示する", "shows the start of each"),
        ),
        ("tail_of_each", [set, count]) => on_files(
            set,
            &format!("tail -n {}", whole_number(count)?),
            message!("末尾を表示する", "shows the end of each"),
        ),
        ("checksums", [set, Tree::Text(digest)]) => on_files(
            set,
            &checksum_program(digest),
            message!("チェックサムを計算する", "computes the checksum of each"),
        ),
        ("print_text", [Tree::Text(text)]) if !text.contains('\0') => {
            let script = format!(r"printf '%s\n' {}", quote::word(text));
            let meaning = message!("この文字列を1行にする", "makes a line of this text");
            Ok(Command { parts: vec![Part { code: script.clone(), meaning }], script, ..Command::default() })
        }
        ("search_files", [set, sought]) => search(set, sought, context),
        ("compare_files", [one, other]) => {
            compare(&[Path::read(one, context)?, Path::read(other, context)?], context)
        }
        _ => Err(senseless()),
    }
}

/// Narrows a set to what can be read.
pub fn keep_to_files(set: &mut FileSet, context: &Context) -> Result<(), Refusal> {
    let has_folders = set.has_folders(context);
    match &mut set.members {
        Members::Found(search) if has_folders && search.admits('f') => search.criteria.push(Criterion::FILE),
        _ if has_folders => return Err(senseless()),
        _ => {}
    }
    Ok(())
}

fn checksum_program(digest: &str) -> String {
    match digest.strip_prefix("sha") {
        _ if cfg!(target_os = "linux") => format!("{digest}sum"),
        Some(bits) => format!("shasum -a {bits}"),
        None => "md5 -r".to_owned(),
    }
}

pub fn disk_use(set: &FileSet, context: &Context) -> Command {
    context.takes(Switch::HumanSizes);
    let meaning =
        message!("中身も含めた使用量を表示する", "shows the space that each takes, with what it holds");
    set.command("du -sh", Effect::Read, meaning)
}

fn total_size(mut set: FileSet, context: &Context) -> Result<Command, Refusal> {
    if set.single().is_some() && set.has_folders(context) {
        return Ok(disk_use(&set, context));
    }
    let has_folders = set.has_folders(context);
    if let Some(search) = set.search_mut() {
        search.stops_at_matches = true;
    }
    let (program, bytes) = match (has_folders, HAS_GNU_STAT) {
        (true, _) => ("du -sk", "$1 * 1024"),
        (false, true) => ("stat -c %s", "$1"),
        (false, false) => ("stat -f %z", "$1"),
    };
    let sum = format!(r#"awk '{{ total += {bytes} }} END {{ printf "%.0f\n", total }}'"#);
    let script = format!("{} | {sum}", set.run(program));
    let mut command = set.explained(
        script,
        program,
        Effect::Read,
        message!("それぞれのサイズを出す", "prints the size of each"),
    );
    command
        .parts
        .push(Part {
            code: sum, meaning: message!("バイト単位で合計する", "adds them up, in bytes")
        });
    Ok(command)
}

fn search(tree: &Tree, sought: &Tree, context: &Context) -> Result<Command, Refusal> {
    let mut set = Description::of(tree, context)?.select(Purpose::Report, context)?;
    let patterns = read_patterns(sought, context)?;
    let descends =
        set.named().is_some() && tree.operator() != "file_at" && set.seems_to_have_folders(context);
    // In `search src for "*draft*"`, that is a name.
    let is_glob =
        |one: &Sought| matches!(one, Sought::Text(text) if text.starts_with('*') || text.ends_with('*'));
    let is_place = |test: &Tree| test.operator() == "under";
    let is_whole_tree =
        matches!(tree.operands(), [base, test] if base.operator() == "plain_files" && is_place(test));
    if (descends || is_whole_tree) && patterns.iter().any(is_glob) {
        return Err(senseless());
    }
    let mut flags = String::new();
    if descends {
        context.takes(Switch::Subfolders);
        if context.takes(Switch::NoSubfolders) || context.output.is_some() {
            let inside = Tree::node("in_folder", tree.operands().to_vec());
            return search(&Tree::node("such", vec![Tree::nullary("plain_files"), inside]), sought, context);
        }
        flags.push('r');
    } else {
        keep_to_files(&mut set, context)?;
    }
    if context.takes(Switch::NamesOnly) {
        flags.push('l');
    } else {
        let names_files = context.takes(Switch::FileNames) || !(set.single().is_some() || descends);
        flags += if names_files { "H" } else { "" };
        flags += if context.takes(Switch::LineNumbers) { "n" } else { "" };
    }
    let grep = grep(&flags, &patterns, context.takes(Switch::IgnoreCase))?;
    let script = match set.named() {
        Some(_) => format!("{} {ONE_IS_AN_ANSWER}", set.run(&grep)),
        None => set.run(&format!(r#"sh -c '"$@" {ONE_IS_AN_ANSWER}' sh {grep}"#)),
    };
    Ok(set.explained(
        script,
        &grep,
        Effect::Read,
        message!("一致する行を探す", "looks for the lines that match"),
    ))
}

fn compare(paths: &[Path; 2], context: &Context) -> Result<Command, Refusal> {
    if paths.iter().any(|path| path.word.is_wild()) {
        return Err(senseless());
    }
    let has_folder = paths.iter().any(|path| path.is_called_folder || context.is_folder(&path.actual));
    let descends = context.takes(Switch::Subfolders) || has_folder;
    let switches = [(Switch::IgnoreCase, 'i'), (Switch::NamesOnly, 'q'), (Switch::SideBySide, 'y')];
    let flags = context.flags(if descends { "r" } else { "" }, &switches);
    let diff = format!("diff{flags} {}", shell_words(paths));
    let set = FileSet { members: Members::Named(paths.to_vec()), order: None, cuts: Vec::new() };
    let meaning = message!("異なる行を表示する", "shows the lines that differ");
    Ok(set.explained(format!("{diff} {ONE_IS_AN_ANSWER}"), &diff, Effect::Read, meaning))
}
