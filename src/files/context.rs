//! What the steps of one request share: the surroundings, the options, and the folders made so far.

use crate::message::{Message, Refusal, message};
use crate::surroundings::{EntryKind, Surroundings};
use std::cell::{Cell, RefCell};

/// A step that changes how the others work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Details,
    Hidden,
    Subfolders,
    NoSubfolders,
    FollowLinks,
    OneFileSystem,
    HideErrors,
    NullSeparated,
    NamesOnly,
    FileNames,
    LineNumbers,
    IgnoreCase,
    Force,
    Verbose,
    KeepAttributes,
    KeepExisting,
    MakeParents,
    HumanSizes,
    AskEach,
    SideBySide,
    KeepFolders,
}

impl Switch {
    pub fn named(operator: &str) -> Option<Switch> {
        Some(match operator {
            "with_details" => Switch::Details,
            "with_hidden" => Switch::Hidden,
            "with_subfolders" => Switch::Subfolders,
            "without_subfolders" => Switch::NoSubfolders,
            "following_links" => Switch::FollowLinks,
            "one_file_system" => Switch::OneFileSystem,
            "hiding_errors" => Switch::HideErrors,
            "null_separated" => Switch::NullSeparated,
            "names_only" => Switch::NamesOnly,
            "with_file_names" => Switch::FileNames,
            "number_lines" => Switch::LineNumbers,
            "ignore_case" => Switch::IgnoreCase,
            "forcibly" => Switch::Force,
            "verbosely" => Switch::Verbose,
            "keeping_attributes" => Switch::KeepAttributes,
            "without_overwriting" => Switch::KeepExisting,
            "making_parents" => Switch::MakeParents,
            "human_readable" => Switch::HumanSizes,
            "asking_each" => Switch::AskEach,
            "side_by_side" => Switch::SideBySide,
            "keeping_folders" => Switch::KeepFolders,
            _ => return None,
        })
    }
}

pub struct Context<'a> {
    pub surroundings: &'a dyn Surroundings,
    /// Each with whether some step has taken it into account.
    switches: Vec<(Switch, Cell<bool>)>,
    /// Whether the request looks inside files. "Ignoring case" is then about that, and not names.
    pub searches_text: bool,
    /// The absolute path of the file that the output is saved to. No search may find it.
    pub output: Option<String>,
    made_folders: RefCell<Vec<String>>,
    warnings: RefCell<Vec<Message>>,
}

impl<'a> Context<'a> {
    pub fn new(surroundings: &'a dyn Surroundings) -> Self {
        Context {
            surroundings,
            switches: Vec::new(),
            searches_text: false,
            output: None,
            made_folders: RefCell::default(),
            warnings: RefCell::default(),
        }
    }

    pub fn turn_on(&mut self, switch: Switch) {
        if self.switches.iter().all(|(other, _)| *other != switch) {
            self.switches.push((switch, Cell::new(false)));
        }
    }

    /// Whether the switch is on. Asking is a promise to honour it.
    pub fn takes(&self, switch: Switch) -> bool {
        self.switches.iter().find(|(other, _)| *other == switch).map(|(_, taken)| taken.set(true)).is_some()
    }

    /// ` -abc`: the letters that are given and those of the switches that are on.
    pub fn flags(&self, given: &str, by_switch: &[(Switch, char)]) -> String {
        let asked = by_switch.iter().filter(|(switch, _)| self.takes(*switch)).map(|(_, letter)| *letter);
        let letters: String = given.chars().chain(asked).collect();
        if letters.is_empty() { letters } else { format!(" -{letters}") }
    }

    pub fn check_all_taken(&self) -> Result<(), Refusal> {
        if self.switches.iter().all(|(_, taken)| taken.get()) {
            return Ok(());
        }
        Err(Refusal::senseless(message!(
            "この操作には当てはまらない指定があります。",
            "One of the options does not apply to this action.",
        )))
    }

    /// What will be at `path` once the earlier steps have run.
    pub fn kind_of(&self, path: &str) -> Option<EntryKind> {
        let existing = self.surroundings.entry(path).map(|entry| entry.kind);
        let made = || self.made_folders.borrow().contains(&self.surroundings.absolute(path));
        existing.or_else(|| made().then_some(EntryKind::Folder))
    }

    pub fn is_folder(&self, path: &str) -> bool {
        self.kind_of(path) == Some(EntryKind::Folder)
    }

    pub fn note_made_folder(&self, path: &str) {
        self.made_folders.borrow_mut().push(self.surroundings.absolute(path));
    }

    pub fn warn(&self, warning: Message) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn into_warnings(self) -> Vec<Message> {
        self.warnings.into_inner()
    }
}
