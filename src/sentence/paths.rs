//! Finds the files, folders and globs that a sentence names, whole, whatever their names hold.

use super::{Class, Literal, around, splits_word};
use crate::script::{Script, is_japanese, is_spaced_letter, narrow, script_of};
use crate::surroundings::{EntryKind, Surroundings};
use crate::tree::Tree;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;
use unicode_normalization::UnicodeNormalization;

/// A name with no dot or slash may also be a keyword or a column, which win.
const PLAIN_NAME_COST: u32 = 2;
pub const STEM_COST: u32 = 4;
const MISSING_COST: u32 = 5;
/// For each place in a name where another word could have started or ended.
const JOINT_COST: u32 = 4;
const DOT_NAMES: &str = include_str!("../../lexicon/dot_names.txt");
/// After a folder's name, these go on with the sentence rather than with a longer name.
const AFTER_FOLDER: [&str; 7] = ["の", "以下", "配下", "直下", "内", "から", "にある"];
const MAX_PATH_DEPTH: usize = 64;

/// The paths that exist.
pub fn existing(sentence: &str, surroundings: &dyn Surroundings) -> Vec<Literal> {
    let mut walk = Walk { sentence, surroundings, listings: FxHashMap::default(), found: Vec::new() };
    for (start, first) in sentence.char_indices() {
        if !first.is_whitespace() && !continues_path(sentence, start) {
            match ["/", "~/", "./", "../"].into_iter().find(|root| sentence[start..].starts_with(root)) {
                Some("/") => walk.descend(start, start + 1, "/", 0),
                Some("~/") => walk.descend(start, start + 2, "~/", 0),
                _ => walk.descend(start, start, "", 0),
            }
        }
    }
    walk.found
}

/// Whether the character at `byte` is in the middle of a path written in ASCII.
fn continues_path(sentence: &str, byte: usize) -> bool {
    let is_path_char = |c: char| is_spaced_letter(c) || "/.-~*$".contains(c);
    match around(sentence, byte) {
        (Some('/'), _) => true,
        (Some(before), Some(after)) => is_path_char(before) && is_path_char(after),
        _ => false,
    }
}

fn ends_path(sentence: &str, byte: usize) -> bool {
    let mut rest = sentence[byte..].chars();
    match rest.next() {
        Some('/' | '*') => false,
        Some('.' | '-') => !rest.next().is_some_and(|c| is_spaced_letter(c) || c == '*'),
        Some(c) if is_spaced_letter(c) => around(sentence, byte).0.is_some_and(is_japanese) && c != '_',
        _ => true,
    }
}

struct Walk<'a> {
    sentence: &'a str,
    surroundings: &'a dyn Surroundings,
    listings: FxHashMap<String, Rc<Vec<String>>>,
    found: Vec<Literal>,
}

impl Walk<'_> {
    /// Matches the names in `folder` against the sentence at `at`, for a path that began at `start`.
    fn descend(&mut self, start: usize, at: usize, folder: &str, depth: usize) {
        let (rest, surroundings) = (&self.sentence[at..], self.surroundings);
        let list = || Rc::new(surroundings.names_in(if folder.is_empty() { "." } else { folder }));
        let names = self.listings.entry(folder.to_owned()).or_insert_with(list).clone();
        let mut stems = Vec::new();
        for name in names.iter().map(String::as_str).chain([".", ".."]) {
            let path = || format!("{folder}{name}");
            if let Some(length) = typed_length(rest, name) {
                if rest[length..].starts_with('/') && depth < MAX_PATH_DEPTH {
                    self.descend(start, at + length + 1, &format!("{}/", path()), depth + 1);
                }
                let inexact = u32::from(!rest.starts_with(name));
                let plain = if depth > 0 || name.contains('.') { 0 } else { PLAIN_NAME_COST };
                self.add(start..at + length, path(), plain + inexact);
            } else if let Some((stem, _)) = name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty()) {
                stems.extend(typed_length(rest, stem).map(|length| (at + length, path())));
            }
        }
        for (end, path) in &stems {
            let is_whole_name = self.found.iter().any(|literal| literal.range_byte == (start..*end));
            if !is_whole_name && stems.iter().filter(|(other, _)| other == end).count() == 1 {
                self.add(start..*end, path.clone(), STEM_COST);
            }
        }
        if !folder.is_empty() {
            self.add(start..at, folder.to_owned(), 0);
        }
    }

    fn add(&mut self, range: Range<usize>, path: String, cost: u32) {
        let (before, first) = around(self.sentence, range.start);
        let is_full_stop =
            path.starts_with('.') && path.len() <= 2 && before.is_some_and(|c| !c.is_whitespace());
        if is_full_stop || !ends_path(self.sentence, range.end) {
            return;
        }
        let script = first.map(script_of).filter(|script| matches!(script, Script::Kanji | Script::Katakana));
        let joint = if script.is_some() && before.map(script_of) == script { 2 * JOINT_COST } else { 0 };
        self.found.extend(literal_for(range, path, cost + joint, self.surroundings));
    }
}

fn literal_for(
    range: Range<usize>,
    path: String,
    cost: u32,
    surroundings: &dyn Surroundings,
) -> Option<Literal> {
    let class =
        if surroundings.entry(&path)?.kind == EntryKind::Folder { Class::Folder } else { Class::File };
    Some(Literal::text(range, class, path, cost))
}

/// How many bytes of `text` spell `name`, in any width, and composed where the name is not.
fn typed_length(text: &str, name: &str) -> Option<usize> {
    if text.starts_with(name) {
        return Some(name.len());
    }
    let (first, typed_first) = (name.chars().next()?, text.chars().next()?);
    if first.is_ascii() && first != narrow(typed_first) {
        return None;
    }
    let mut typed = text.chars();
    let same = name.nfc().all(|c| typed.next().map(narrow) == Some(narrow(c)));
    same.then(|| text.len() - typed.as_str().len())
}

/// The files among `literals` whose names were typed in full.
pub fn filenames(sentence: &str, literals: &[Literal]) -> Vec<Literal> {
    let is_typed_in_full = |file: &&Literal| {
        let dots = |text: &str| text.chars().filter(|&c| narrow(c) == '.').count();
        dots(file.tree.as_text().unwrap_or_default()) <= dots(&sentence[file.range_byte.clone()])
    };
    let files = literals.iter().filter(|literal| literal.class == Class::File);
    files.filter(is_typed_in_full).map(|file| Literal { class: Class::Filename, ..file.clone() }).collect()
}

/// What a quoted name can be. Its `*` is no glob.
pub fn of_quoted(quote: &Literal, surroundings: &dyn Surroundings) -> Vec<Literal> {
    let Some(text) = quote.tree.as_text().filter(|text| !text.is_empty()) else { return Vec::new() };
    let range = quote.range_byte.clone();
    let found = [text.to_owned(), text.nfd().collect()]
        .into_iter()
        .find_map(|path| literal_for(range.clone(), path, 1, surroundings));
    found.map(|literal| vec![literal]).unwrap_or_else(|| {
        // A variable, a command line or escaped text is no name of a file that has yet to be made.
        if text.starts_with('$') || text.contains(" -") || text.contains('\\') {
            return Vec::new();
        }
        let (file_cost, folder_cost) = missing_costs(text).unwrap_or((3 * MISSING_COST, 3 * MISSING_COST));
        let mut literals = vec![
            Literal::text(range.clone(), Class::File, text, file_cost),
            Literal::text(range.clone(), Class::Folder, text, folder_cost),
        ];
        literals
            .extend(extension_of(text).map(|extension| Literal::text(range, Class::Extension, extension, 1)));
        literals
    })
}

/// The paths, globs and extensions that are known only by their shape.
pub fn by_shape(sentence: &str, existing: &[Literal]) -> Vec<Literal> {
    let mut found = Vec::new();
    for (range, joints) in candidates(sentence) {
        let known = |literal: &Literal| literal.cost < STEM_COST && literal.range_byte.end == range.end;
        let is_longer = |literal: &Literal| known(literal) && literal.range_byte.start < range.start;
        let holds_other = |literal: &Literal| {
            let is_inside = literal.range_byte.start >= range.start && literal.range_byte.end < range.end;
            let is_place = || {
                let follows = |word: &&str| sentence[literal.range_byte.end..].starts_with(*word);
                literal.class == Class::Folder && literal.cost < STEM_COST && AFTER_FOLDER.iter().any(follows)
            };
            is_inside && (literal.cost == 0 || is_place())
        };
        if existing.iter().any(|literal| {
            (known(literal) && literal.range_byte == range) || is_longer(literal) || holds_other(literal)
        }) {
            continue;
        }
        let typed = &sentence[range.clone()];
        let text = with_home(typed);
        let mut add = |class, text: &str, cost| {
            found.push(Literal::text(range.clone(), class, text, cost + joints * JOINT_COST))
        };
        if text.contains('$') {
            if joints > 0 && !text.contains('/') {
                continue;
            }
            // Taking a variable for a name would be a silent misreading.
            let tree = Tree::node("with_variables", vec![Tree::text(text)]);
            found.push(Literal {
                range_byte: range,
                class: Class::Variable,
                tree,
                cost: 1 + joints * JOINT_COST,
            });
        } else if text.contains(['*', '?']) {
            add(Class::Glob, &text, if text.contains(['.', '/']) { 1 } else { MISSING_COST });
        } else if text == "~" {
            add(Class::Folder, &text, 0);
            if typed != "~" {
                let tree = Tree::node("with_variables", vec![Tree::text(typed)]);
                found.push(Literal { range_byte: range, class: Class::Variable, tree, cost: 1 });
            }
        } else if let Some(class) = dot_name(&text) {
            add(class, &text, 0);
            add(Class::Extension, &text[1..], MISSING_COST);
        } else if let Some(extension) = extension_of(&text) {
            add(Class::Extension, extension, 1);
            add(Class::File, &text, 2 * MISSING_COST);
        } else if let Some((file_cost, folder_cost)) = missing_costs(&text) {
            add(Class::File, &text, file_cost);
            add(Class::Folder, &text, folder_cost);
        }
    }
    found
}

fn dot_name(text: &str) -> Option<Class> {
    let mut names = DOT_NAMES.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let name = names.find(|name| name.trim_end_matches('/') == text)?;
    Some(if name.ends_with('/') { Class::Folder } else { Class::File })
}

fn with_home(path: &str) -> String {
    let rest = ["$HOME", "${HOME}"].into_iter().find_map(|home| path.strip_prefix(home));
    rest.filter(|rest| rest.is_empty() || rest.starts_with('/'))
        .map_or_else(|| path.to_owned(), |rest| format!("~{rest}"))
}

fn extension_of(text: &str) -> Option<&str> {
    let is_extension =
        |extension: &&str| extension.split('.').all(|part| looks_like_extension(part) || part == "7z");
    text.strip_prefix('.').filter(is_extension)
}

fn looks_like_extension(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.len() <= 10
        && text.chars().all(|c| c.is_ascii_alphanumeric())
}

/// What it costs to take a path that does not exist as a file's and as a folder's.
fn missing_costs(path: &str) -> Option<(u32, u32)> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let has_extension = name.split('.').skip(1).any(|part| looks_like_extension(part) || part == "7z");
    let is_rooted = path.starts_with(['/', '~', '.']);
    let is_path = path.contains('/') && path.contains(char::is_alphabetic) && (is_rooted || path.is_ascii());
    match (has_extension || (name.starts_with('.') && name.len() > 2), is_path) {
        (true, _) => Some((MISSING_COST, 4 * MISSING_COST)),
        (_, true) if name.is_empty() => Some((8 * MISSING_COST, MISSING_COST)),
        (_, true) => Some((MISSING_COST + 1, MISSING_COST)),
        _ => None,
    }
}

/// The stretches that could be one path, each with the number of particles and the like inside it.
fn candidates(sentence: &str) -> Vec<(Range<usize>, u32)> {
    let is_break =
        |c: char| matches!(script_of(c), Script::Blank | Script::Punctuation) || ",;()<>|\"".contains(c);
    let mut found = Vec::new();
    let mut offset = 0;
    for piece in sentence.split_inclusive(is_break) {
        let chunk = piece.trim_end_matches(is_break);
        let places: Vec<usize> = chunk.char_indices().map(|(byte, _)| offset + byte).collect();
        let trimmed_end = offset + chunk.trim_end_matches(['.', ':', '!', '?']).len();
        let script_change = |&&byte: &&usize| matches!(around(sentence, byte), (Some(a), Some(b)) if !is_japanese(a) && is_japanese(b) && !"/_-*".contains(a));
        let ends: Vec<usize> =
            places.iter().skip(1).filter(script_change).copied().chain([trimmed_end]).collect();
        let starts: Vec<usize> =
            places.iter().copied().filter(|&byte| byte == offset || may_start(sentence, byte)).collect();
        for &end in &ends {
            let nearest = starts.iter().rev().filter(|&&start| start < end).take(MAX_JOINTS + 1);
            let crosses_path = |start: usize| {
                ends.iter().any(|&other| start < other && other < end && sentence[start..other].contains('.'))
            };
            for &start in nearest.filter(|&&start| !crosses_path(start) && !splits_word(sentence, end)) {
                if !is_phrase(&sentence[start..end]) {
                    found.push((start..end, joints(sentence, start..end)));
                }
            }
        }
        offset += piece.len();
    }
    found
}

const MAX_JOINTS: usize = 4;
const PARTICLE_ENDS: &str = "のをにとでへらはがてしやかもいるたなり";

fn may_start(sentence: &str, byte: usize) -> bool {
    matches!(around(sentence, byte), (Some(before), Some(after)) if PARTICLE_ENDS.contains(before) || (is_japanese(before) && !is_japanese(after)))
}

/// Whether `name` is rather words and then a name, as in 行だけout.csv. The と of まとめ is no particle.
fn is_phrase(name: &str) -> bool {
    let follows_word =
        |(before, c): (char, char)| script_of(before) != Script::Hiragana && "にでへはが".contains(c);
    let leads_to_name =
        |(before, c): (char, char)| script_of(before) == Script::Hiragana && c.is_ascii_alphabetic();
    let has_label =
        name.split("ファイル").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
    let mut pairs = name.chars().zip(name.chars().skip(1));
    name.contains('を') || has_label || pairs.any(|pair| follows_word(pair) || leads_to_name(pair))
}

fn joints(sentence: &str, range: Range<usize>) -> u32 {
    let inside = sentence[range.clone()].chars().filter(|c| "のをにとでへはがて".contains(*c)).count() as u32;
    // 売上2024.csv is one name sooner than 売上 and 2024.csv.
    let cut = around(sentence, range.start)
        .0
        .is_some_and(|before| matches!(script_of(before), Script::Kanji | Script::Katakana));
    let relations = ["の中", "以下", "配下", "直下", "にある", "から"];
    let relations = relations.iter().filter(|word| sentence[range.clone()].contains(**word)).count() as u32;
    inside
        + 2 * relations
        + u32::from(cut && !sentence[..range.start].ends_with("ファイル"))
        + u32::from(sentence[range].starts_with("ファイル"))
}
