//! Checks that a command's input files can be read before it starts.

use super::{System, expand_home};
use crate::message::{Message, message};
use crate::surroundings::Surroundings;
use std::fs;
use std::io::ErrorKind;

pub fn check(path: &str, system: &System) -> Result<(), Message> {
    let real = expand_home(path);
    let opened = match fs::metadata(&real) {
        Ok(file) if file.is_file() => fs::File::open(&real).map(drop),
        Ok(_) => Ok(()),
        // A dangling link can still be listed, moved or deleted.
        Err(_) => fs::symlink_metadata(&real).map(drop),
    };
    opened.map_err(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => missing(path, system),
        ErrorKind::PermissionDenied => {
            message!("{path} を読む権限がありません。", "You have no permission to read {path}.")
        }
        _ => message!("{path} を読めません: {error}", "Cannot read {path}: {error}"),
    })
}

/// Says that `path` does not exist, and offers the nearest name beside it.
pub fn missing(path: &str, surroundings: &dyn Surroundings) -> Message {
    match nearest(path, surroundings) {
        Some(near) => message!(
            "{path} が見つかりません。{near} のことですか？",
            "{path} does not exist. Did you mean {near}?",
        ),
        None => message!("{path} が見つかりません。", "{path} does not exist."),
    }
}

fn nearest(path: &str, surroundings: &dyn Surroundings) -> Option<String> {
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let wanted = name.to_lowercase();
    let tolerance = (wanted.chars().count() / 3).clamp(1, 3);
    let names = surroundings.names_in(if folder.is_empty() { "." } else { folder });
    let distances = names.iter().map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name));
    let (_, near) = distances.filter(|(distance, _)| *distance <= tolerance).min()?;
    Some(format!("{folder}{near}"))
}
