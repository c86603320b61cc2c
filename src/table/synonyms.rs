//! Other names for a column or a value: those of `lexicon/synonyms.txt`, and Japanese short forms.

use crate::script::is_japanese;

const GROUPS: &str = include_str!("../../lexicon/synonyms.txt");

/// What a column's name may drop: 入社日 is 入社 in 入社した人.
const COLUMN_SUFFIXES: [&str; 13] =
    ["年月日", "日時", "日付", "日", "名", "数", "量", "額", "金額", "地", "者", "先", "時間"];
/// What a value may drop: 営業部 is 営業 in 営業の人数.
const VALUE_SUFFIXES: [&str; 10] = ["部", "課", "支店", "店", "都", "府", "県", "市", "区", "様"];

/// The other names of the column `header`.
pub fn of_column(header: &str) -> Vec<String> {
    let mut names = listed_with(header);
    names.extend(stems(header, &COLUMN_SUFFIXES));
    if header.ends_with(is_japanese) && !header.ends_with('名') {
        names.push(format!("{header}名"));
    }
    names
}

/// The other names of the value `cell`.
pub fn of_value(cell: &str) -> impl Iterator<Item = String> {
    stems(cell, &VALUE_SUFFIXES)
}

/// The listed names that may stand for `name`.
fn listed_with(name: &str) -> Vec<String> {
    let key = name.trim().to_lowercase().replace([' ', '-'], "_");
    let groups = GROUPS.lines().filter(|line| !line.starts_with('#') && line.contains(&key));
    let sides = groups.map(|line| line.split_once(" > ").unwrap_or((line, line)));
    let fitting = sides.filter(|(_, meant)| meant.split(' ').any(|member| member == key));
    fitting.flat_map(|(said, _)| said.split(' ')).filter(|member| *member != key).map(str::to_owned).collect()
}

/// The groups of names for values, which follow the file's blank line.
pub fn value_groups() -> impl Iterator<Item = impl Iterator<Item = &'static str> + Clone> {
    GROUPS.rsplit("\n\n").next().unwrap_or_default().lines().map(|line| line.split(' '))
}

fn stems(name: &str, suffixes: &[&str]) -> impl Iterator<Item = String> {
    let stems = suffixes.iter().filter_map(|suffix| name.strip_suffix(suffix));
    stems.filter(|stem| stem.chars().count() > 1).map(str::to_owned)
}
