//! Reads and checks one `[[command]]` or `[[phrase]]` table.

use super::script::{Place, Script};
use super::wording::{self, Wording};
use crate::message::Message;
use crate::source::{Source, SourceError};
use serde::Deserialize;
use serde::de::IntoDeserializer;
use std::collections::BTreeMap;
use toml::Spanned;

/// A Japanese form can take this many phrases in any order.
const MAX_OPERANDS: usize = 8;

/// What an operand may be, which decides how it is checked and quoted.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sort {
    Text,
    /// Text in quotation marks.
    Quotation,
    /// Text as a regular expression that matches just that text.
    Pattern,
    /// As `Pattern`, for a bare word that must be told from words that describe a program.
    Program,
    /// Letters, digits and `._@:+-`, which mean nothing to any shell.
    Name,
    /// A `Name` in `/etc/passwd`.
    Account,
    /// A `Name` of an installed program, and of nothing in the working folder.
    Installed,
    Variable,
    /// A `Variable` written with its `$`.
    Expansion,
    Number,
    /// A whole number from 1 up.
    Count,
    /// A month of the year, as its number.
    Month,
    File,
    Folder,
    /// A file or folder that need not exist.
    Path,
    /// A `Path` that looks like a file's.
    FileName,
    /// Any set of files, such as "the logs older than a week".
    Files,
    /// The sort of some `[[phrase]]` tables.
    Phrase(String),
}

impl Sort {
    pub fn named(name: &str) -> Sort {
        let known: Result<Sort, serde::de::value::Error> = Sort::deserialize(name.into_deserializer());
        known.unwrap_or_else(|_| Sort::Phrase(name.to_owned()))
    }

    /// What both grammars call it.
    pub(super) fn category(&self) -> String {
        let category = match self {
            Sort::Text => "text",
            Sort::Quotation => "quotation",
            Sort::Pattern | Sort::Program | Sort::Name | Sort::Account | Sort::Installed | Sort::Variable => {
                "name"
            }
            Sort::Expansion => "expansion",
            Sort::Number | Sort::Count => "number",
            Sort::Month => "month",
            Sort::Files => "files",
            Sort::File | Sort::FileName => "file",
            Sort::Folder => "folder",
            Sort::Path => "path",
            Sort::Phrase(name) => return format!("phrase_{name}"),
        };
        format!("operand_{category}")
    }

    /// Whether no interpreter finds a special character in any value of this sort.
    fn is_inert(&self) -> bool {
        matches!(self, Sort::Name | Sort::Account | Sort::Variable | Sort::Number | Sort::Count | Sort::Month)
    }

    fn may_stand(&self, place: Place) -> bool {
        match place {
            Place::Argument | Place::Guarded => true,
            Place::Program => matches!(self, Sort::Phrase(_)),
            Place::Code => self.is_inert(),
        }
    }
}

/// The part that a wording plays in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An imperative, or for a phrase, the phrase.
    Says,
    /// A noun phrase for what the command shows.
    Shows,
    Asks,
}

pub struct Declaration {
    pub name: String,
    /// For a phrase, the category of its sort.
    pub phrase: Option<String>,
    /// Each with the name of its sort.
    pub operands: Vec<(String, String)>,
    /// `None` for a sentence that the interactive shell obeys itself.
    pub script: Option<Script>,
    pub processes: Option<Script>,
    pub effect: String,
    /// Whether the first line that it prints names the columns.
    pub has_header: bool,
    pub failure: Option<Message>,
    pub japanese: Vec<(Role, Wording)>,
    pub english: Vec<(Role, Wording)>,
}

impl Declaration {
    /// The operand's place among the operator's, and its sort.
    pub fn operand(&self, name: &str) -> (usize, Sort) {
        let index = self.operands.iter().position(|(known, _)| known == name);
        let index = index.expect("every hole was checked to be an operand");
        (index, Sort::named(&self.operands[index].1))
    }
}

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    wordings: BTreeMap<String, String>,
    #[serde(default)]
    command: Vec<Spanned<Table>>,
    #[serde(default)]
    phrase: Vec<Spanned<Table>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Table {
    name: String,
    sort: Option<String>,
    operands: toml::Table,
    run: Option<Spanned<String>>,
    for_shell: bool,
    header: bool,
    processes: Option<Spanned<String>>,
    effect: Option<Spanned<String>>,
    failure: Option<Message>,
    ja: Wordings,
    ja_shows: Wordings,
    ja_asks: Wordings,
    en: Wordings,
    en_shows: Wordings,
    en_asks: Wordings,
}

type Wordings = Vec<Spanned<String>>;

pub fn read_all(source: &Source, prefix: &str) -> Result<Vec<Declaration>, SourceError> {
    let file: File = source.read_toml()?;
    let reader = Reader { source, shared: &file.wordings };
    let tables =
        file.phrase.iter().map(|table| (table, true)).chain(file.command.iter().map(|table| (table, false)));
    tables.map(|(table, is_phrase)| reader.declaration(table, is_phrase, prefix)).collect()
}

struct Reader<'a> {
    source: &'a Source,
    shared: &'a BTreeMap<String, String>,
}

impl Reader<'_> {
    fn declaration(
        &self,
        spanned: &Spanned<Table>,
        is_phrase: bool,
        prefix: &str,
    ) -> Result<Declaration, SourceError> {
        let table = spanned.get_ref();
        let operands = check_table(table, is_phrase, prefix.is_empty())
            .map_err(|problem| self.error(spanned, problem))?;
        let wordings = |lists: [&Wordings; 3]| {
            let roles = [Role::Says, Role::Shows, Role::Asks].into_iter().zip(lists);
            let all = roles.flat_map(|(role, list)| list.iter().map(move |text| (role, text)));
            all.map(|(role, text)| Ok((role, self.wording(text, &operands)?))).collect::<Result<Vec<_>, _>>()
        };
        let script = |text: &Option<Spanned<String>>, is_run| {
            text.as_ref().map(|text| self.script(text, &operands, is_run, is_phrase)).transpose()
        };
        Ok(Declaration {
            name: format!("{prefix}{}", table.name),
            phrase: table.sort.as_ref().map(|sort| Sort::named(sort).category()),
            script: script(&table.run, true)?,
            processes: script(&table.processes, false)?,
            effect: self.effect(table.effect.as_ref())?,
            has_header: table.header,
            failure: table.failure.clone(),
            japanese: wordings([&table.ja, &table.ja_shows, &table.ja_asks])?,
            english: wordings([&table.en, &table.en_shows, &table.en_asks])?,
            operands,
        })
    }

    fn effect(&self, effect: Option<&Spanned<String>>) -> Result<String, SourceError> {
        match effect {
            None => Ok("change".to_owned()),
            Some(name) if ["read", "create", "change"].contains(&name.get_ref().as_str()) => {
                Ok(name.get_ref().clone())
            }
            Some(name) => {
                Err(self.error(name, "the effect is \"read\", \"create\" or \"change\"".to_owned()))
            }
        }
    }

    fn wording(&self, text: &Spanned<String>, operands: &[(String, String)]) -> Result<Wording, SourceError> {
        let mut declared: Vec<&str> = operands.iter().map(|(name, _)| name.as_str()).collect();
        declared.sort_unstable();
        let check = |wording: Wording| match wording::operands(&wording)? {
            named if named != declared => Err(format!(
                "a wording must name each operand once: this names {named:?}, and the operands are {declared:?}"
            )),
            _ if wording::plainest(&wording).is_empty() => Err("every word is optional".to_owned()),
            _ => Ok(wording),
        };
        wording::read(text.get_ref(), self.shared)
            .and_then(check)
            .map_err(|problem| self.error(text, problem))
    }

    fn script(
        &self,
        text: &Spanned<String>,
        operands: &[(String, String)],
        is_run: bool,
        is_phrase: bool,
    ) -> Result<Script, SourceError> {
        let is_operand = |name: &str| operands.iter().any(|(known, _)| known == name);
        let script =
            Script::read(text.get_ref(), &is_operand).map_err(|problem| self.error(text, problem))?;
        for (name, sort) in operands {
            let places: Vec<Place> =
                script.holes().filter(|(hole, _)| hole == name).map(|(_, place)| place).collect();
            let sort = Sort::named(sort);
            // Such a phrase is checked where a command puts it.
            let is_bare_value =
                is_phrase && sort.is_inert() && text.get_ref().trim() == format!("{{{name}}}");
            let problem = match places.iter().find(|place| !sort.may_stand(**place) && !is_bare_value) {
                Some(Place::Program) => "would name the program to run",
                Some(_) => "would be read as code; there, only the sorts name, number and count are safe",
                None if places.is_empty() && is_run => "is not used",
                None if sort == Sort::Files && (is_phrase || places.len() > 1 || !script.is_simple()) => {
                    "is a set of files, so it stands once, in a command with no pipe, list or redirection"
                }
                None => continue,
            };
            return Err(self.error(text, format!("{{{name}}} {problem}")));
        }
        Ok(script)
    }

    fn error<T>(&self, at: &Spanned<T>, problem: String) -> SourceError {
        self.source.error_at(at.span().start, &problem)
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
}

/// Checks what concerns the table as a whole, and returns its operands.
fn check_table(table: &Table, is_phrase: bool, is_built_in: bool) -> Result<Vec<(String, String)>, String> {
    let operand = |(name, sort): (&String, &toml::Value)| Some((name.clone(), sort.as_str()?.to_owned()));
    let operands: Vec<_> =
        table.operands.iter().map(operand).collect::<Option<_>>().ok_or("an operand's sort is a string")?;
    let names = operands.iter().flat_map(|(name, sort)| [name, sort]).chain(&table.sort).chain([&table.name]);
    if let Some(name) = names.into_iter().find(|name| !is_identifier(name)) {
        return Err(format!("\"{name}\" is no name: use lower-case ASCII letters, digits and `_`"));
    }
    let only_shows = [&table.ja_shows, &table.ja_asks, &table.en_shows, &table.en_asks]
        .iter()
        .any(|list| !list.is_empty());
    let is_read = table.for_shell || table.effect.as_ref().is_some_and(|effect| effect.get_ref() == "read");
    let is_own_sort = |sort: &String| matches!(Sort::named(sort), Sort::Phrase(_));
    let rules = [
        (operands.len() <= MAX_OPERANDS, "there are too many operands"),
        (table.run.is_some() || (table.for_shell && is_built_in), "`run` is missing"),
        (table.sort.is_some() == is_phrase, "a phrase has a `sort`, and a command has none"),
        (table.sort.iter().all(is_own_sort), "a phrase's sort cannot be a built-in one"),
        (
            !only_shows || (is_read && !is_phrase),
            "`…_shows` and `…_asks` are for a command with effect = \"read\"",
        ),
        (only_shows || !table.ja.is_empty() || !table.en.is_empty(), "there is no wording: add `ja` or `en`"),
    ];
    rules.iter().find(|(holds, _)| !holds).map_or(Ok(operands), |(_, problem)| Err((*problem).to_owned()))
}
