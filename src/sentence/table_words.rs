//! Finds the headers and the cell values of a table in a sentence.

use super::{Class, Literal, splits_word};
use crate::script::is_japanese;
use crate::table::layout::Layout;
use crate::table::synonyms;
use crate::tree::Tree;
use rustc_hash::FxHashSet;
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

const COLUMN_COST: u32 = 1;
/// 人数 and "count" count rows, unless a column has that name.
pub const HEADER_AS_KEYWORD_COST: u32 = COLUMN_COST + 1;
/// A plural, or a header without its unit in brackets.
const VARIANT_COST: u32 = 2;
/// One word of a longer header, or a cell of a first row that may be no header.
const DOUBTFUL_COST: u32 = 6;
/// Another name for a column or a value.
const SYNONYM_COST: u32 = 7;
const CELL_COST: u32 = 3;
const RECASED_CELL_COST: u32 = 5;
const PHRASE_COST: u32 = 11;
const MAX_PHRASE_WORDS: usize = 5;

/// A sentence without its blanks, underscores, letter case and width.
pub struct Loose<'a> {
    sentence: &'a str,
    text: String,
    /// For each byte of `text`, the bytes of the character that it came from.
    origins: Vec<Range<usize>>,
}

fn loosen(text: &str) -> String {
    let is_kept = |c: &char| !c.is_whitespace() && *c != '_';
    if text.is_ascii() {
        return text.chars().filter(is_kept).map(|c| c.to_ascii_lowercase()).collect();
    }
    text.nfkd().filter(is_kept).flat_map(char::to_lowercase).collect()
}

impl Literal {
    /// Whether this is a header, spelled as the file has it.
    pub fn is_header(&self) -> bool {
        self.class == Class::Column && self.cost <= COLUMN_COST
    }
}

impl<'a> Loose<'a> {
    pub fn new(sentence: &'a str) -> Self {
        let mut loose = Loose { sentence, text: String::new(), origins: Vec::new() };
        for (byte, c) in sentence.char_indices() {
            loose.text += &loosen(c.encode_utf8(&mut [0; 4]));
            loose.origins.resize(loose.text.len(), byte..byte + c.len_utf8());
        }
        loose
    }

    /// Where `name` stands as whole words.
    fn places(&self, name: &str) -> Vec<Range<usize>> {
        let key = loosen(name);
        let is_edge = |byte: usize| byte == 0 || self.origins.get(byte) != self.origins.get(byte - 1);
        let matches = self
            .text
            .match_indices(&key)
            .filter(|(byte, _)| !key.is_empty() && is_edge(*byte) && is_edge(byte + key.len()));
        let ranges =
            matches.map(|(byte, _)| self.origins[byte].start..self.origins[byte + key.len() - 1].end);
        // 金額 may touch a number, as in 金額100以上.
        ranges
            .filter(|range| {
                !splits_word(self.sentence, range.start) && !splits_word(self.sentence, range.end)
            })
            .collect()
    }

    pub fn columns(&self, layout: &Layout) -> Vec<Literal> {
        let mut found = Vec::new();
        let names: Vec<&str> = layout.columns.iter().map(|column| column.name.as_str()).collect();
        for name in names.iter().filter(|name| layout.has_header || name.contains(char::is_alphabetic)) {
            let doubt = if layout.has_header { 0 } else { DOUBTFUL_COST };
            for (spelling, cost) in spellings(name, &names) {
                for range in self.places(&spelling) {
                    // Of `Name` and `name`, the one typed.
                    let typed = &self.sentence[range.clone()];
                    if typed == *name || !names.contains(&typed) {
                        found.push(Literal::text(range, Class::Column, *name, cost + doubt));
                    }
                }
            }
        }
        if layout.has_header {
            let others = |name: &str| synonyms::of_column(without_unit(name));
            found.extend(self.by_other_names(&names, others, Class::Column));
        }
        found
    }

    /// Where one of `names` goes by another name, which is not one of them and fits no second one.
    fn by_other_names(
        &self,
        names: &[&str],
        others: impl Fn(&str) -> Vec<String>,
        class: Class,
    ) -> Vec<Literal> {
        let mut found: Vec<Literal> = Vec::new();
        for &name in names {
            let spellings = others(name).into_iter().flat_map(|other| {
                let plurals = other_number(&other).filter(|form| form.is_ascii() && form.len() > other.len());
                plurals.collect::<Vec<_>>().into_iter().chain([other])
            });
            let places = spellings.flat_map(|other| self.places(&other));
            found.extend(places.map(|range| Literal::text(range, class, name, SYNONYM_COST)));
        }
        let is_sure = |literal: &&Literal| {
            let typed = loosen(&self.sentence[literal.range_byte.clone()]);
            names.iter().all(|name| loosen(name) != typed)
                && found
                    .iter()
                    .all(|other| other.range_byte != literal.range_byte || other.tree == literal.tree)
        };
        // A column's other name stays as typed, since it may be the name of a new column instead.
        let as_typed = |literal: &Literal| match class {
            Class::Column => {
                Literal { tree: Tree::text(&self.sentence[literal.range_byte.clone()]), ..literal.clone() }
            }
            _ => literal.clone(),
        };
        found.iter().filter(is_sure).map(as_typed).collect()
    }

    /// "Laptops" for `Laptop`. In a log that has both, "errors" are `ERROR` sooner than `error`.
    fn plurals(&self, cells: &[&str]) -> Vec<Literal> {
        let mut found: Vec<Literal> = Vec::new();
        let words = self.sentence.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 3);
        for word in words.filter(|word| word.ends_with(['s', 'S'])) {
            let singulars: Vec<String> = other_number(word).filter(|form| form.len() < word.len()).collect();
            let fits = |cell: &&&str| singulars.iter().any(|singular| singular.eq_ignore_ascii_case(cell));
            if let Some(cell) = cells.iter().filter(fits).min() {
                let places = self.places(word).into_iter();
                found.extend(places.map(|range| Literal::text(range, Class::Cell, *cell, RECASED_CELL_COST)));
            }
        }
        found
    }

    /// Several bare words that the file holds in a row, as in "containing connection refused".
    fn phrases(&self, layout: &Layout) -> Vec<Literal> {
        let mut words = Vec::new();
        let mut start = 0;
        for piece in self.sentence.split(' ') {
            words.push(start..start + piece.trim_end_matches([',', '.', '?']).len());
            start += piece.len() + 1;
        }
        if words.len() < 3 {
            return Vec::new();
        }
        let text = layout.sample.iter().map(|row| row.join(" ")).collect::<Vec<_>>().join("\n");
        let mut found = Vec::new();
        for (index, first) in words.iter().enumerate().filter(|(_, word)| !word.is_empty()) {
            let longer =
                words[index + 1..].iter().take(MAX_PHRASE_WORDS - 1).map(|last| first.start..last.end);
            for range in longer.take_while(|range| text.contains(&self.sentence[range.clone()])) {
                found.push(Literal::text(range.clone(), Class::Word, &self.sentence[range], PHRASE_COST));
            }
        }
        found
    }

    pub fn cells(&self, layout: &Layout) -> Vec<Literal> {
        let is_plain_text = !layout.has_header;
        let cells = layout
            .sample
            .iter()
            .flatten()
            .map(String::as_str)
            .filter(|cell| cell.contains(char::is_alphabetic));
        let bare = cells
            .clone()
            .filter(|_| is_plain_text)
            .map(|cell| cell.trim_matches(|c: char| !c.is_alphanumeric()));
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        for cell in
            cells.chain(bare).filter(|cell| cell.len() <= 3 * self.sentence.len() && seen.insert(*cell))
        {
            for range in self.places(cell) {
                if &self.sentence[range.clone()] == cell {
                    found.push(Literal::text(range.clone(), Class::Word, cell, CELL_COST));
                    found.push(Literal::text(range, Class::Cell, cell, CELL_COST));
                } else {
                    found.push(Literal::text(range, Class::Cell, cell, RECASED_CELL_COST));
                }
            }
        }
        let cells: Vec<&str> = seen.into_iter().collect();
        found.extend(self.plurals(&cells));
        found.extend(self.phrases(layout));
        let said: Vec<_> = synonyms::value_groups()
            .filter(|group| group.clone().any(|name| self.text.contains(name)))
            .collect();
        let others = |cell: &str| {
            let groups =
                said.iter().filter(|&group| group.clone().any(|name| name.eq_ignore_ascii_case(cell)));
            groups.cloned().flatten().map(str::to_owned).chain(synonyms::of_value(cell)).collect()
        };
        found.extend(self.by_other_names(&cells, others, Class::Cell));
        found
    }
}

fn without_unit(header: &str) -> &str {
    header.split(['(', '（', '[']).next().unwrap_or(header).trim()
}

/// The ways to name the column `name` among `all`.
fn spellings(name: &str, all: &[&str]) -> Vec<(String, u32)> {
    let mut found = vec![(name.to_owned(), COLUMN_COST)];
    let is_only = |part: &str| all.iter().filter(|other| loosen(other).contains(&loosen(part))).count() == 1;
    let without_unit = without_unit(name);
    if without_unit != name && is_only(without_unit) {
        found.push((without_unit.to_owned(), VARIANT_COST));
    }
    if !name.contains(is_japanese) {
        found.push((name.replace('-', " "), VARIANT_COST));
        let words = without_unit
            .split([' ', '_', '-'])
            .filter(|word| word.len() > 2 && *word != without_unit && is_only(word));
        found.extend(words.map(|word| (word.to_owned(), DOUBTFUL_COST)));
        found.extend(by_its_subject(&without_unit.to_lowercase()));
        let adjectives = found.iter().filter(|(spelling, _)| spelling.ends_with("ed") || spelling == "paid");
        let mut opposites: Vec<_> =
            adjectives.map(|(spelling, cost)| (format!("un{spelling}"), *cost)).collect();
        opposites
            .extend(name.to_lowercase().ends_with("active").then(|| ("inactive".to_owned(), VARIANT_COST)));
        found.extend(opposites);
        let other_numbers = found
            .iter()
            .flat_map(|(spelling, cost)| other_number(spelling).map(move |form| (form, cost + 1)));
        found.extend(
            other_numbers
                .filter(|(form, _)| !all.iter().any(|other| loosen(other) == loosen(form)))
                .collect::<Vec<_>>(),
        );
    }
    found
}

/// `customer_name` is "customer", `ship_date` is "shipped", and `director` is "directed".
fn by_its_subject(header: &str) -> Vec<(String, u32)> {
    let Some((subject, kind)) = header.split_once([' ', '_', '-']) else {
        let verb = ["or", "er", "ee"].iter().find_map(|ending| header.strip_suffix(ending));
        return Vec::from_iter(
            verb.filter(|verb| verb.len() > 2).map(|verb| (format!("{verb}ed"), DOUBTFUL_COST)),
        );
    };
    let doubled = subject.chars().next_back().unwrap_or_default();
    match kind {
        "name" => vec![(subject.to_owned(), DOUBTFUL_COST)],
        "id" | "no" | "number" => vec![(subject.to_owned(), DOUBTFUL_COST + 1)],
        "by" | "to" => vec![(subject.to_owned(), DOUBTFUL_COST)],
        "date" | "time" | "at" | "on" => {
            let forms = [format!("{}ed", subject.trim_end_matches('e')), format!("{subject}{doubled}ed")];
            forms.into_iter().map(|form| (form, DOUBTFUL_COST)).collect()
        }
        _ => Vec::new(),
    }
}

/// The plural of a singular, and the singular of a plural.
fn other_number(word: &str) -> impl Iterator<Item = String> + use<> {
    let word = word.to_lowercase();
    let swaps =
        [("", "s"), ("s", "ses"), ("x", "xes"), ("ch", "ches"), ("y", "ies"), ("s", ""), ("ies", "y")];
    let swap = move |(from, to): (&str, &str)| {
        word.strip_suffix(from).filter(|stem| stem.len() > 1).map(|stem| format!("{stem}{to}"))
    };
    swaps.into_iter().filter_map(swap)
}
