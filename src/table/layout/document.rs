//! Tables inside JSON and Markdown, which are read by turning them into CSV first.

use serde_json::{Deserializer, Map, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    /// An array of objects, or one object a line.
    Json,
    /// Nothing but one table, perhaps under a heading.
    Markdown,
}

/// The table that `text` holds, as CSV with a header.
pub fn as_csv(text: &str) -> Option<(Document, String)> {
    let (document, rows) = match text.trim_start().bytes().next()? {
        b'[' | b'{' => (Document::Json, json_rows(text)?),
        _ => (Document::Markdown, markdown_rows(text)?),
    };
    let quoted = |cell: &String| match cell.contains([',', '"', '\r', '\n']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    let line = |row: &Vec<String>| row.iter().map(quoted).collect::<Vec<_>>().join(",") + "\n";
    Some((document, rows.iter().map(line).collect()))
}

fn json_rows(text: &str) -> Option<Vec<Vec<String>>> {
    let mut objects: Vec<Map<String, Value>> = Vec::new();
    let text = text.trim_start();
    let mut rest = text.strip_prefix('[').unwrap_or(text);
    loop {
        let mut stream = Deserializer::from_str(rest).into_iter();
        let Some(Ok(object)) = stream.next() else { break };
        objects.push(object);
        rest = rest[stream.byte_offset()..].trim_start().trim_start_matches(',');
    }
    let mut keys: Vec<String> = Vec::new();
    for key in objects.iter().flat_map(Map::keys) {
        if !keys.contains(key) {
            keys.push(key.clone());
        }
    }
    let cell = |value: Option<&Value>| match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    };
    let rows: Vec<_> =
        objects.iter().map(|object| keys.iter().map(|key| cell(object.get(key))).collect()).collect();
    (!keys.is_empty()).then(|| [vec![keys], rows].concat())
}

fn markdown_rows(text: &str) -> Option<Vec<Vec<String>>> {
    let is_outside = |line: &&str| line.is_empty() || line.starts_with('#');
    let mut lines = text.lines().map(str::trim).filter(|line| !is_outside(line));
    let (header, rule) = (lines.next()?, lines.next()?);
    let is_rule =
        rule.contains('-') && rule.contains('|') && rule.bytes().all(|byte| b"|-: ".contains(&byte));
    if !is_rule {
        return None;
    }
    [header].into_iter().chain(lines).map(|line| line.contains('|').then(|| markdown_cells(line))).collect()
}

fn markdown_cells(line: &str) -> Vec<String> {
    let mut cells = vec![String::new()];
    let line = line.strip_prefix('|').unwrap_or(line).replace("<br>", "\n");
    let mut chars = line.chars().peekable();
    while let (Some(c), Some(cell)) = (chars.next(), cells.last_mut()) {
        match c {
            '\\' => cell.push(chars.next_if(char::is_ascii_punctuation).unwrap_or(c)),
            '|' if chars.peek().is_some() => cells.push(String::new()),
            '|' => {}
            _ => cell.push(c),
        }
    }
    cells
}
