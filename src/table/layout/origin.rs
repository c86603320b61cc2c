//! Where a source's bytes come from: globs expanded, files opened and decompressed.

use super::super::plan::FileName;
use crate::message::{Refusal, message};
use crate::surroundings::{EntryKind, Surroundings};
use flate2::read::MultiGzDecoder;
use std::io::{self, Read};

/// How much of a file is read to find its layout: more, while that is too few lines.
const HEAD_BYTES: usize = 64 * 1024;
const HEAD_LINES: usize = 16;
const MAX_HEAD_BYTES: usize = 4 * 1024 * 1024;
const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

/// The start of a source, decompressed.
pub struct Head {
    pub bytes: Vec<u8>,
    pub is_whole: bool,
    pub is_gzip: bool,
}

impl Head {
    /// `is_complete` is false when `reader` stops before its source does.
    pub fn read(mut reader: impl Read, is_complete: bool) -> io::Result<Head> {
        let mut bytes = Vec::new();
        let mut has_ended = read_lines(&mut reader, &mut bytes)?;
        let is_gzip = bytes.starts_with(GZIP_MAGIC);
        if is_gzip {
            let packed = io::Cursor::new(std::mem::take(&mut bytes)).chain(reader);
            has_ended = match read_lines(MultiGzDecoder::new(packed), &mut bytes) {
                Err(_) if !is_complete => false,
                unpacked => unpacked?,
            };
        }
        Ok(Head { is_whole: is_complete && has_ended, bytes, is_gzip })
    }

    /// `None` when the file is missing, or is a pipe that reading would consume.
    pub fn of_file(path: &str, surroundings: &dyn Surroundings) -> Result<Option<Head>, Refusal> {
        match surroundings.entry(path).map(|entry| entry.kind) {
            None | Some(EntryKind::Special) => Ok(None),
            Some(EntryKind::Folder) => Err(Refusal::failed(message!(
                "{path} はフォルダーです。中のファイルを指定してください。",
                "{path} is a folder. Name a file in it."
            ))
            .about(path)),
            Some(EntryKind::File) => {
                let head = surroundings.open(path).and_then(|file| Head::read(file, true));
                head.map(Some).map_err(|error| unreadable(path, &error))
            }
        }
    }
}

/// Reads enough lines to judge by, and tells whether they are all that there is.
fn read_lines(mut reader: impl Read, bytes: &mut Vec<u8>) -> io::Result<bool> {
    loop {
        let wanted = HEAD_BYTES.max(bytes.len());
        if reader.by_ref().take(wanted as u64).read_to_end(bytes)? < wanted {
            return Ok(true);
        }
        if bytes.len() >= MAX_HEAD_BYTES
            || memchr::memchr2_iter(b'\n', b'\r', bytes).nth(HEAD_LINES).is_some()
        {
            return Ok(false);
        }
    }
}

pub fn unreadable(path: &str, error: &io::Error) -> Refusal {
    Refusal::failed(message!("{path} を読めません（{error}）。", "{path} cannot be read: {error}."))
        .about(path)
}

/// The paths that the names stand for, in order.
pub fn paths(names: &[FileName], surroundings: &dyn Surroundings) -> Result<Vec<String>, Refusal> {
    let mut paths = Vec::new();
    for name in names {
        match name {
            FileName::Path(path) => paths.push(path.clone()),
            FileName::Glob(glob) => {
                let matches = expand(glob, surroundings);
                if matches.is_empty() {
                    let message =
                        message!("{glob} に一致するファイルがありません。", "No file matches {glob}.");
                    return Err(Refusal::failed(message).about(glob));
                }
                paths.extend(matches);
            }
        }
    }
    Ok(paths)
}

/// The regular files that a glob of `*` and `?` matches. As in the shell, hidden ones do not count.
fn expand(glob: &str, surroundings: &dyn Surroundings) -> Vec<String> {
    let mut found = vec![String::new()];
    for part in glob.split_inclusive('/') {
        let (pattern, slash) = part.strip_suffix('/').map_or((part, ""), |pattern| (pattern, "/"));
        let children = |folder: &String| -> Vec<String> {
            if !pattern.contains(['*', '?']) {
                return vec![format!("{folder}{part}")];
            }
            let names = surroundings.names_in(if folder.is_empty() { "." } else { folder });
            let fits = |name: &&String| {
                (pattern.starts_with('.') || !name.starts_with('.')) && matches(pattern, name)
            };
            names.iter().filter(fits).map(|name| format!("{folder}{name}{slash}")).collect()
        };
        found = found.iter().flat_map(children).collect();
    }
    found.retain(|path| surroundings.entry(path).is_some_and(|entry| entry.kind == EntryKind::File));
    found
}

fn matches(pattern: &str, name: &str) -> bool {
    let name: Vec<char> = name.chars().collect();
    // Whether the pattern so far matches the first n characters, for each n.
    let mut reached: Vec<bool> = (0..=name.len()).map(|length| length == 0).collect();
    for wanted in pattern.chars() {
        let step = |length: usize| match wanted {
            '*' => reached[..=length].contains(&true),
            _ => length > 0 && reached[length - 1] && (wanted == '?' || wanted == name[length - 1]),
        };
        reached = (0..=name.len()).map(step).collect();
    }
    reached[name.len()]
}
