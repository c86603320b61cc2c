//! Picks the functions of `library.awk` that a program calls.

use std::sync::LazyLock;

const SOURCE: &str = include_str!("library.awk");

/// Each function's name and definition.
static FUNCTIONS: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let function = |block: &'static str| {
        let definition = block[block.find("\nfunction ").map_or(0, |at| at + 1)..].trim_end();
        let (name, _) = definition.strip_prefix("function ")?.split_once('(')?;
        Some((name, definition))
    };
    SOURCE.split("\n\n").filter_map(function).collect()
});

pub fn defines(name: &str) -> bool {
    FUNCTIONS.iter().any(|(defined, _)| *defined == name)
}

/// The definitions that `program` needs, directly or not.
pub fn needed_by(program: &str) -> Vec<&'static str> {
    let mut calling = without_strings(program);
    let mut unused = FUNCTIONS.clone();
    let mut needed = Vec::new();
    while let Some(index) = unused.iter().position(|(name, _)| calls(&calling, name)) {
        let (_, definition) = unused.remove(index);
        calling.push_str(definition);
        needed.push(definition);
    }
    needed
}

pub fn calls(code: &str, name: &str) -> bool {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let is_call = |at: usize| code[at + name.len()..].starts_with('(') && !code[..at].ends_with(is_in_name);
    code.match_indices(name).any(|(at, _)| is_call(at))
}

/// A header such as "median(age)" is no call.
pub fn without_strings(program: &str) -> String {
    program.replace(r"\\", "").replace("\\\"", "").split('"').step_by(2).collect::<Vec<_>>().join(" ")
}

/// Whether the definitions give another result where awk counts characters.
pub fn counts_bytes(definitions: &[&str]) -> bool {
    definitions.iter().any(|definition| !definition.is_ascii())
}
