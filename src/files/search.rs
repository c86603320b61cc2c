//! One `find` command, without its action.

use super::context::Context;
use super::criterion::{Criterion, Glimpse};
use super::path::{Path, below, relative_to, shell_words};
use super::survey::{Effort, Survey};
use super::word::{Piece, Word};
use crate::command::Part;
use crate::message::{Message, message};

#[derive(Clone, Debug, Default)]
pub struct Search {
    pub roots: Vec<Path>,
    pub min_depth: u64,
    pub max_depth: Option<u64>,
    /// What is left out, with all that it holds.
    pub pruned: Vec<Criterion>,
    pub criteria: Vec<Criterion>,
    /// A folder that is found stands for all that it holds, so the search does not enter it.
    pub stops_at_matches: bool,
    pub follows_links: bool,
    pub has_linked_root: bool,
    pub stays_on_file_system: bool,
}

impl Search {
    pub fn admits(&self, kind: char) -> bool {
        self.criteria.iter().all(|criterion| criterion.admits(kind))
    }

    /// Adds a test, less what the search knows already of the kind of entry.
    pub fn require(&mut self, criterion: Criterion) {
        let known = self.criteria.iter().find(|known| matches!(known, Criterion::Kind(_))).cloned();
        let kind = known.clone().or_else(|| criterion.common_kind());
        let Some(kind) = kind else { return self.criteria.push(criterion) };
        self.criteria.extend(known.is_none().then(|| kind.clone()));
        if criterion != kind {
            self.criteria.push(criterion.given(&kind));
        }
    }

    pub fn holds(&self, file: &Glimpse) -> Option<bool> {
        let answers: Vec<_> = self.criteria.iter().map(|criterion| criterion.holds(file)).collect();
        if answers.contains(&Some(false)) { Some(false) } else { (!answers.contains(&None)).then_some(true) }
    }

    /// Whether some entry under the roots has such a name.
    pub fn finds_name(&self, glob: &Word, context: &Context) -> bool {
        let criteria = vec![Criterion::name(glob.clone())];
        let search = Search { roots: self.roots.clone(), min_depth: 1, criteria, ..Search::default() };
        !Survey::of(&search, Effort::Glance, context).candidates.is_empty()
    }

    /// How `find` would spell a path that may lie under its roots.
    pub fn spellings_of(&self, path: &Path, context: &Context) -> Vec<Word> {
        if path.word.0[0] == Piece::Run {
            return vec![path.word.clone()];
        }
        let surroundings = context.surroundings;
        let absolute = surroundings.absolute(&path.actual);
        let spelling = |root: &Path| match relative_to(&absolute, &surroundings.absolute(&root.actual)) {
            _ if !path.is_definite() && path.word.0.starts_with(&root.word.0) => Some(path.guarded()),
            _ if path.word.has_variable() && !path.is_definite() => None,
            Some(rest) if path.word.is_wild() => Some(below(root.guarded(), Word::glob(rest))),
            Some(rest) => Some(below(root.guarded(), Word::literal(rest))),
            None if path.is_relative() && !path.actual.starts_with("..") => {
                let pieces = path.word.0.strip_prefix(&Word::literal("./").0[..]).unwrap_or(&path.word.0);
                Some(below(root.guarded(), Word(pieces.to_vec())))
            }
            None => None,
        };
        self.roots.iter().filter_map(spelling).collect()
    }

    /// Keeps out what the command itself writes to, given by its absolute path.
    pub fn leave_out(&mut self, absolute: &str, kind: char, context: &Context) {
        let glimpse = Glimpse { path: absolute, kind: Some(kind), size_bytes: None };
        if kind != 'd' && self.holds(&glimpse) == Some(false) {
            return;
        }
        for root in &self.roots {
            let root_absolute = context.surroundings.absolute(&root.actual);
            let Some(rest) = relative_to(absolute, &root_absolute) else { continue };
            let itself = Criterion::path(&below(root.guarded(), Word::literal(rest)));
            if kind == 'd' && self.max_depth != Some(1) {
                self.pruned.push(itself);
            } else if self.holds(&glimpse) != Some(false) {
                self.criteria.push(itself.negated());
            }
        }
    }

    /// Whether `find` prints what it finds without being told to.
    pub fn prints_unasked(&self) -> bool {
        self.pruned.is_empty() && !self.criteria.iter().any(Criterion::runs_program)
    }

    pub fn code(&self) -> String {
        self.parts().iter().map(|part| part.code.as_str()).collect::<Vec<_>>().join(" ")
    }

    pub fn parts(&self) -> Vec<Part> {
        let links = match (self.follows_links, self.has_linked_root) {
            (true, _) => " -L",
            (_, true) => " -H",
            _ => "",
        };
        let mut codes = vec![format!("find{links} {}", shell_words(&self.roots))];
        if self.needs_min_depth() {
            codes.push(format!("-mindepth {}", self.min_depth));
        }
        codes.extend(self.max_depth.map(|depth| format!("-maxdepth {depth}")));
        codes.extend(self.stays_on_file_system.then(|| "-xdev".to_owned()));
        if !self.pruned.is_empty() {
            codes.push(format!("{} -prune -o", Criterion::Any(self.pruned.clone()).code()));
        }
        let (slow, quick): (Vec<_>, Vec<_>) = self.criteria.iter().partition(|one| one.runs_program());
        codes.extend(quick.into_iter().chain(slow).map(Criterion::code));
        if self.stops_at_matches && self.admits('d') && self.max_depth.is_none_or(|depth| depth > 1) {
            codes.push("-prune".to_owned());
        }
        codes.into_iter().map(|code| Part { meaning: meaning_of(&code), code }).collect()
    }

    /// `-mindepth 1` is needed only if a root itself could be found or pruned.
    fn needs_min_depth(&self) -> bool {
        let concerns = |root: &Path| {
            let is_spelled = root.word.as_literal().is_some();
            let root = Glimpse {
                path: if is_spelled { &root.actual } else { "" },
                kind: Some('d'),
                size_bytes: None,
            };
            let is_by_path = |one: &Criterion| one.code().starts_with("-path");
            self.holds(&root) != Some(false)
                || self.pruned.iter().any(|one| !is_by_path(one) && one.holds(&root) != Some(false))
        };
        self.min_depth > 1 || (self.min_depth == 1 && self.roots.iter().any(concerns))
    }
}

fn meaning_of(code: &str) -> Message {
    let primary = code.split(' ').find(|word| !matches!(*word, "!" | r"\(")).unwrap_or_default();
    match primary {
        _ if code.ends_with("-prune -o") => {
            message!("これらは中身ごと除く", "leaves these out, with what they hold")
        }
        "find" => message!("この場所から探す", "searches from here"),
        "-mindepth" | "-maxdepth" => message!("探す深さを限る", "limits the depth"),
        "-xdev" => message!("他のファイルシステムには入らない", "stays on one file system"),
        "-prune" => message!("見つけたフォルダの中には入らない", "does not enter a folder that it found"),
        "-type" => message!("種類で絞る", "tests the kind of entry"),
        "-name" | "-iname" | "-path" | "-ipath" | "-lname" => message!("名前で絞る", "tests the name"),
        "-size" | "-empty" => message!("サイズで絞る", "tests the size"),
        "-perm" => message!("権限で絞る", "tests the permissions"),
        "-user" | "-group" | "-nouser" | "-nogroup" => message!("所有者で絞る", "tests who owns it"),
        "-inum" | "-samefile" => message!("実体で絞る", "tests which file it is"),
        "-exec" => {
            message!("このコマンドが成功するものに絞る", "keeps those for which this command succeeds")
        }
        _ => message!("日時で絞る", "tests the time"),
    }
}
