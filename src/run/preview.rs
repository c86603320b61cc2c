//! Shows what a change will touch.

use super::expand_home;
use super::job::plain_shell;
use super::terminal::{visible, visible_bytes};
use crate::command::{Command, Touch};
use crate::message::{Language, Message, message};
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{self, Stdio};

const MAX_LISTED: usize = 20;
/// Counting stops here, so that the question comes soon even for a vast folder.
const MAX_COUNTED: u64 = 200_000;

/// The paraphrase, the command, and the files and processes.
pub fn of(command: &Command, paraphrase: &str, language: Language) -> String {
    let mut lines = vec![visible(paraphrase)];
    for (index, line) in command.script.split('\n').enumerate() {
        lines.push(format!("  {} {}", if index == 0 { '$' } else { '>' }, visible(line)));
    }
    let (mut paths, mut ids) = (None::<Vec<PathBuf>>, None::<BTreeSet<u32>>);
    for touch in &command.touches {
        match touch {
            Touch::Path(path) => paths.get_or_insert_default().push(expand_home(path)),
            Touch::PathsFrom(script) => paths.get_or_insert_default().extend(paths_from(script)),
            Touch::ProcessesFrom(script) => ids.get_or_insert_default().extend(ids_from(script)),
        }
    }
    lines.extend(paths.map(|paths| files(paths, language)).unwrap_or_default());
    lines.extend(ids.map(|ids| processes(&ids, language)).unwrap_or_default());
    lines.join("\n")
}

fn output_of(mut program: process::Command) -> Vec<u8> {
    let output = program.stdin(Stdio::null()).stderr(Stdio::inherit()).output();
    output.map(|output| output.stdout).unwrap_or_default()
}

fn paths_from(script: &str) -> Vec<PathBuf> {
    let output = output_of(plain_shell(script));
    let names = output.split(|&byte| byte == 0).filter(|name| !name.is_empty());
    names.map(|name| std::ffi::OsStr::from_bytes(name).into()).collect()
}

fn ids_from(script: &str) -> Vec<u32> {
    let output = output_of(plain_shell(script));
    String::from_utf8_lossy(&output).split_whitespace().filter_map(|id| id.parse().ok()).collect()
}

#[derive(Default)]
struct Tally {
    files: u64,
    folders: u64,
    size_bytes: u64,
}

impl Tally {
    fn is_full(&self) -> bool {
        self.files + self.folders >= MAX_COUNTED
    }

    /// Counts `root` and all that it holds. Links are not followed.
    fn add(&mut self, root: &Path) {
        let mut pending = vec![root.to_owned()];
        while let Some(path) = pending.pop().filter(|_| !self.is_full()) {
            match fs::symlink_metadata(&path) {
                Ok(entry) if entry.is_dir() => {
                    self.folders += 1;
                    let inside = fs::read_dir(&path).into_iter().flatten().flatten();
                    pending.extend(inside.map(|entry| entry.path()));
                }
                Ok(entry) => {
                    self.files += 1;
                    self.size_bytes += entry.len();
                }
                Err(_) => {}
            }
        }
    }

    fn heading(&self) -> Message {
        let Tally { files, folders, .. } = *self;
        let size = size(self.size_bytes);
        let mut heading = message!("対象: ファイル{files}個", "It touches {files} file");
        heading.en += plural(files, "s");
        if folders > 0 {
            heading.ja += &format!("、フォルダ{folders}個");
            heading.en += &format!(" and {folders} folder{}", plural(folders, "s"));
        }
        let (ja, en) = if self.is_full() { ("以上", " or more") } else { ("", "") };
        Message::new(format!("{}、計{size}{ja}", heading.ja), format!("{}, {size}{en}:", heading.en))
    }
}

fn plural(count: u64, ending: &str) -> &str {
    if count == 1 { "" } else { ending }
}

fn size(bytes: u64) -> String {
    let units =
        ["KB", "MB", "GB", "TB"].into_iter().zip(1..).map(|(name, power)| (name, 1u64 << (10 * power)));
    match units.take_while(|&(_, unit)| bytes >= unit).last() {
        Some((name, unit)) => format!("{:.1} {name}", bytes as f64 / unit as f64),
        None => format!("{bytes} B"),
    }
}

fn files(mut paths: Vec<PathBuf>, language: Language) -> Vec<String> {
    paths.sort();
    paths.dedup();
    let mut tally = Tally::default();
    let mut counted: Option<&Path> = None;
    for path in &paths {
        // Sorted by components, what a folder holds comes right after it.
        if !counted.is_some_and(|folder| path.starts_with(folder)) {
            tally.add(path);
            counted = Some(path);
        }
    }
    let line = |path: &PathBuf| {
        let name = visible_bytes(path.as_os_str().as_bytes());
        match fs::symlink_metadata(path) {
            Ok(entry) if entry.is_dir() => format!("{}/", name.trim_end_matches('/')),
            Ok(entry) => format!("{name}  ({})", size(entry.len())),
            Err(_) => format!("{name}  ({})", message!("新規", "new").text(language)),
        }
    };
    listing(&tally.heading(), paths.iter().map(line), language)
}

fn processes(ids: &BTreeSet<u32>, language: Language) -> Vec<String> {
    let count = ids.len();
    let ending = plural(count as u64, "es");
    let heading = message!("対象: プロセス{count}個", "It touches {count} process{ending}:");
    let line = |id: &u32| {
        let mut ps = process::Command::new("ps");
        ps.args(["-o", "user=", "-o", "args=", "-p", &id.to_string()]);
        format!("{id}  {}", visible_bytes(output_of(ps).trim_ascii()))
    };
    listing(&heading, ids.iter().map(line), language)
}

fn listing(
    heading: &Message,
    items: impl ExactSizeIterator<Item = String>,
    language: Language,
) -> Vec<String> {
    let rest = items.len().saturating_sub(MAX_LISTED);
    let mut lines = vec![heading.text(language).to_owned()];
    lines.extend(items.take(MAX_LISTED).map(|item| format!("  {item}")));
    if rest > 0 {
        lines.push(message!("  …ほか{rest}個", "  …and {rest} more").text(language).to_owned());
    }
    lines
}
