//! Typed holes for `sh`: the only way for a user's text to enter a command.

/// Text as one shell word, quoted only when it needs to be.
pub fn word(text: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "_-+./:,@%=".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A path as one shell word that no tool takes for an option, nor awk for an assignment.
pub fn path(path: &str) -> String {
    match path.strip_prefix("~/") {
        _ if path == "~" || path == "~/" => return path.to_owned(),
        Some(below_home) => return format!("~/{}", word(below_home)),
        None => {}
    }
    let assigns = path.split('/').next().is_some_and(|first| first.contains('='));
    if path.starts_with('-') || assigns { word(&format!("./{path}")) } else { word(path) }
}
