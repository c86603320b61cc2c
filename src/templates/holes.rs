//! Fills a template's holes: checks each value against its sort, and quotes it for its place.

use super::lower::Sort;
use super::misfit;
use crate::message::{Refusal, message};
use crate::quote;
use crate::surroundings::Surroundings;
use crate::tree::Tree;
use std::io::Read;

const PROGRAM_FOLDERS: [&str; 5] = ["/usr/bin", "/bin", "/usr/sbin", "/usr/local/bin", "/opt/homebrew/bin"];
/// Larger numbers are not exact, and no process id or port is near.
const MAX_COUNT: f64 = i32::MAX as f64;

pub struct Context<'a> {
    pub surroundings: &'a dyn Surroundings,
    /// Whether a word is in the English lexicon.
    pub is_keyword: &'a dyn Fn(&str) -> bool,
}

#[derive(Default)]
pub struct Filled {
    pub script: String,
    pub tools: Vec<String>,
    /// The paths that must exist.
    pub inputs: Vec<String>,
    pub paths: Vec<String>,
    /// A set of files, and the byte of the script at which they go.
    pub files: Option<(Tree, usize)>,
}

impl Context<'_> {
    pub(super) fn fill(&self, template: &Tree) -> Result<Filled, Refusal> {
        let ("sh_template", pieces) = template.parts() else { return Err(misfit()) };
        let mut filled = Filled::default();
        for piece in pieces {
            match (piece, piece.parts()) {
                (Tree::Text(code), _) => filled.script += code,
                (_, ("sh_tool", [Tree::Text(tool)])) => filled.tools.push(tool.clone()),
                (_, ("sh_hole", [Tree::Text(sort), Tree::Text(place), value])) => {
                    self.fill_hole(&Sort::named(sort), place, value, &mut filled)?;
                }
                _ => return Err(misfit()),
            }
        }
        Ok(filled)
    }

    fn fill_hole(&self, sort: &Sort, place: &str, value: &Tree, filled: &mut Filled) -> Result<(), Refusal> {
        let word = match (sort, value) {
            (Sort::Phrase(_), _) => {
                let inner = self.fill(value)?;
                filled.tools.extend(inner.tools.into_iter().filter(|_| place == "program"));
                filled.inputs.extend(inner.inputs);
                filled.paths.extend(inner.paths);
                filled.script += &inner.script;
                return Ok(());
            }
            (Sort::Files, _) if filled.files.is_none() => {
                filled.files = Some((value.clone(), filled.script.len()));
                return Ok(());
            }
            (Sort::File | Sort::Folder | Sort::Path | Sort::FileName, Tree::Text(path)) => {
                filled.inputs.extend(matches!(sort, Sort::File | Sort::Folder).then(|| path.clone()));
                filled.paths.push(path.clone());
                filled.script += &quote::path(path);
                return Ok(());
            }
            (Sort::Expansion, Tree::Node(_, typed)) => match &typed[..] {
                [Tree::Text(text)] => self.checked(sort, text)?,
                _ => return Err(misfit()),
            },
            (_, Tree::Number(number)) => figures(sort, *number)?,
            (_, Tree::Text(text)) => self.checked(sort, text)?,
            _ => return Err(misfit()),
        };
        if word.starts_with('-') && place != "guarded" {
            let why = message!(
                "「{word}」は - で始まるため、オプションと解釈されてしまいます。",
                "\"{word}\" starts with a dash, and would be taken for an option."
            );
            return Err(Refusal::not_understood(why).about(&word));
        }
        filled.script += &quote::word(&word);
        Ok(())
    }

    fn checked(&self, sort: &Sort, text: &str) -> Result<String, Refusal> {
        let no_name = || message!("「{text}」は名前として使えません。", "\"{text}\" cannot be a name here.");
        let variable = text.trim_start_matches(['$', '{']).trim_end_matches('}');
        let is_name = is_made_of(text, "._@:+-");
        match sort {
            Sort::Text | Sort::Quotation => Ok(text.to_owned()),
            Sort::Pattern if !text.is_empty() => Ok(exact_pattern(text)),
            Sort::Name if is_name => Ok(text.to_owned()),
            Sort::Variable | Sort::Expansion if is_made_of(variable, "_") => Ok(variable.to_owned()),
            Sort::Account if is_name && self.is_account(text) => Ok(text.to_owned()),
            Sort::Program if is_name && self.may_be_program(text) => Ok(exact_pattern(text)),
            Sort::Installed
                if is_name && self.is_installed(text) && self.surroundings.entry(text).is_none() =>
            {
                Ok(text.to_owned())
            }
            Sort::Account | Sort::Program | Sort::Installed => {
                let why = message!(
                    "「{text}」が何を指すのかわかりません。名前なら「{text}という名前の…」と言ってください。",
                    "I can't tell what \"{text}\" refers to. If it is a name, say \"… named {text}\".",
                );
                Err(Refusal::senseless(why).about(text))
            }
            _ => Err(Refusal::not_understood(no_name()).about(text)),
        }
    }

    fn is_account(&self, name: &str) -> bool {
        let mut accounts = String::new();
        let read =
            self.surroundings.open("/etc/passwd").and_then(|mut file| file.read_to_string(&mut accounts));
        read.is_ok() && accounts.lines().any(|line| line.split(':').next() == Some(name))
    }

    fn is_installed(&self, name: &str) -> bool {
        PROGRAM_FOLDERS.iter().any(|folder| self.surroundings.entry(&format!("{folder}/{name}")).is_some())
    }

    /// In "nginx processes" the word is a name, and in "heavy processes" it is not.
    fn may_be_program(&self, name: &str) -> bool {
        let describes = ["ed", "ing", "est", "ble", "ive", "ous", "ful", "less"]
            .iter()
            .any(|ending| name.ends_with(ending));
        let is_word = || describes || (self.is_keyword)(name) || self.is_account(name);
        name.contains(char::is_alphabetic) && (self.is_installed(name) || !is_word())
    }
}

fn is_made_of(text: &str, signs: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
}

fn figures(sort: &Sort, number: f64) -> Result<String, Refusal> {
    if *sort == Sort::Count && (number.fract() != 0.0 || !(1.0..=MAX_COUNT).contains(&number)) {
        let why = message!(
            "ここには1以上の整数が必要です（{number}は使えません）。",
            "A whole number from 1 up is needed here, not {number}."
        );
        return Err(Refusal::not_understood(why));
    }
    if *sort == Sort::Month && (number.fract() != 0.0 || !(1.0..=12.0).contains(&number)) {
        return Err(Refusal::not_understood(message!(
            "{number}月はありません。",
            "There is no month {number}."
        )));
    }
    Ok(number.to_string())
}

/// An extended regular expression for exactly `text`.
fn exact_pattern(text: &str) -> String {
    let escaped = |c: char| r"\.[()*+?{|^$".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escaped).collect()
}
