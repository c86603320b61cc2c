//! A look at what a search may find, taken before any command runs. It errs towards finding too much.

use super::context::Context;
use super::criterion::Glimpse;
use super::search::Search;
use crate::surroundings::EntryKind;
use std::collections::VecDeque;

#[derive(Clone, Copy)]
pub enum Effort {
    /// For choosing how to write a command that only reads.
    Glance,
    /// Before a change.
    Thorough,
}

impl Effort {
    fn max_entries(self) -> usize {
        match self {
            Effort::Glance => 2_000,
            Effort::Thorough => 20_000,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub path: String,
    pub depth: u64,
    /// Whether the search is sure to find it.
    pub is_certain: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub candidates: Vec<Candidate>,
    /// False when there was too much to look at, or a name that is not UTF-8.
    pub is_complete: bool,
}

impl Survey {
    pub fn of(search: &Search, effort: Effort, context: &Context) -> Survey {
        let surroundings = context.surroundings;
        let mut survey = Survey { candidates: Vec::new(), is_complete: true };
        let roots = search.roots.iter().flat_map(|root| root.expand(surroundings));
        let mut pending: VecDeque<_> = roots.map(|path| (path, 0, true)).collect();
        let mut seen = 0;
        while let Some((path, depth, is_reached)) = pending.pop_front() {
            let entry = surroundings.entry(&path);
            let is_link = depth > 0 && !search.follows_links && surroundings.is_link(&path);
            let (kind, size_bytes) = match entry {
                None if depth == 0 => continue,
                _ if is_link => (Some('l'), None),
                Some(entry) if entry.kind == EntryKind::File => (Some('f'), Some(entry.size_bytes)),
                Some(entry) if entry.kind == EntryKind::Folder => (Some('d'), None),
                _ => (None, None),
            };
            survey.is_complete &= !path.contains(char::REPLACEMENT_CHARACTER);
            let glimpse = Glimpse { path: &path, kind, size_bytes };
            let prunings: Vec<_> =
                search.pruned.iter().filter(|_| depth > 0).map(|one| one.holds(&glimpse)).collect();
            if prunings.contains(&Some(true)) {
                continue;
            }
            let is_reached = is_reached && !prunings.contains(&None);
            let holds = if depth < search.min_depth { Some(false) } else { search.holds(&glimpse) };
            let stops = search.stops_at_matches && holds != Some(false);
            if kind == Some('d')
                && search.max_depth.is_none_or(|most| depth < most)
                && !(stops && holds.is_some())
            {
                let names =
                    if seen > effort.max_entries() { Vec::new() } else { surroundings.names_in(&path) };
                seen += names.len();
                survey.is_complete &= seen <= effort.max_entries();
                let folder = path.trim_end_matches('/');
                let inside = names.iter().take(effort.max_entries());
                pending
                    .extend(inside.map(|name| (format!("{folder}/{name}"), depth + 1, is_reached && !stops)));
            }
            if holds != Some(false) {
                survey.candidates.push(Candidate { path, depth, is_certain: is_reached && holds.is_some() });
            }
        }
        survey
    }

    /// Whether one line is sure to be one name.
    pub fn has_one_line_names(&self) -> bool {
        self.is_complete && self.candidates.iter().all(|candidate| !candidate.path.contains('\n'))
    }
}
