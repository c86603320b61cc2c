//! From the tree of a file set to the set: where it is, how deep it goes, and what it tests.

use super::context::{Context, Switch};
use super::criterion::{Criterion, Reader};
use super::path::{Path, below};
use super::search::Search;
use super::set::{Cut, FileSet, Key, Members, Order};
use super::survey::Effort;
use super::word::{Piece, Word};
use super::{senseless, whole_number};
use crate::message::{Refusal, message};
use crate::surroundings::EntryKind;
use crate::tree::Tree;

/// What a set is wanted for, which settles what the sentence leaves unsaid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Descends, and takes a bare name for a name to look for.
    Search,
    /// Without a condition, stays on one level and leaves out hidden files.
    Listing,
    /// Without a condition, may or may not mean the subfolders.
    Count,
    /// Reads each member.
    Report,
    /// May not reach into subfolders unsaid.
    Action,
    /// An action that takes a folder with all that it holds.
    WholeAction,
}

/// A set's tree, taken apart.
#[derive(Default)]
pub struct Description<'t> {
    base: Option<&'t Tree>,
    tests: Vec<&'t Tree>,
    exceptions: Vec<Tree>,
    /// The folders that the members are said not to be in.
    outside: Vec<Tree>,
    places: Vec<&'t Tree>,
    min_depth: Option<u64>,
    max_depth: Option<u64>,
    says_descend: bool,
    says_all: bool,
    pub order: Option<Order>,
    cuts: Vec<Cut>,
    /// What the earlier step that gave the set wanted it for.
    origin: Option<Purpose>,
    pub wants_full_paths: bool,
}

pub fn select(tree: &Tree, purpose: Purpose, context: &Context) -> Result<FileSet, Refusal> {
    Description::of(tree, context)?.select(purpose, context)
}

impl<'t> Description<'t> {
    pub fn of(tree: &'t Tree, context: &Context) -> Result<Self, Refusal> {
        let mut description = Description::default();
        description.gather(tree)?;
        if context.takes(Switch::NoSubfolders) {
            description.limit_depth(1);
            if context.takes(Switch::Subfolders) {
                return Err(senseless());
            }
        }
        Ok(description)
    }

    fn gather(&mut self, tree: &'t Tree) -> Result<(), Refusal> {
        match tree.parts() {
            ("such", [set, test]) => {
                self.gather(set)?;
                self.check_uncut()?;
                test.members("and").iter().try_for_each(|test| self.add_test(test))?;
            }
            ("all_of", [set]) => {
                self.says_all = true;
                self.gather(set)?;
            }
            ("ordered", [set, order]) => {
                self.gather(set)?;
                self.check_uncut()?;
                let key = match order.operands().first().map(Tree::operator) {
                    Some("size") => Key::Size,
                    Some("modified") => Key::Modified,
                    _ => Key::Path,
                };
                let order = Order { key, descends: order.operator() == "falling" };
                if self.order.replace(order).is_some_and(|earlier| earlier != order && self.origin.is_none())
                {
                    return Err(senseless());
                }
            }
            (end @ ("first_files" | "last_files" | "all_but_first"), [set, count]) => {
                self.gather(set)?;
                let count = whole_number(count)?;
                self.cuts.push(match end {
                    "first_files" => Cut::First(count),
                    "last_files" => Cut::Last(count),
                    _ => Cut::AllButFirst(count),
                });
            }
            (origin @ ("searched" | "listed"), [set]) => {
                self.gather(set)?;
                self.origin.get_or_insert(if origin == "searched" {
                    Purpose::Search
                } else {
                    Purpose::Listing
                });
            }
            ("plain_files" | "entries" | "at_path" | "file_at" | "folder_at", _) => self.base = Some(tree),
            ("those_files", []) => {
                return Err(Refusal::senseless(message!(
                    "どのファイルのことか分かりません。",
                    "It is not clear which files are meant.",
                )));
            }
            _ => return Err(senseless()),
        }
        Ok(())
    }

    /// Within a phrase, tests come before the cut. An earlier step's cut would have to come first.
    fn check_uncut(&self) -> Result<(), Refusal> {
        if self.origin.is_some() && !self.cuts.is_empty() { Err(senseless()) } else { Ok(()) }
    }

    fn add_test(&mut self, test: &'t Tree) -> Result<(), Refusal> {
        match test.parts() {
            (place @ ("in_folder" | "under" | "directly_in"), [paths]) => {
                self.places.push(paths);
                self.says_descend |= place == "under";
                if place == "directly_in" {
                    self.limit_depth(1);
                }
            }
            ("at_any_depth", []) => self.says_descend = true,
            ("depth_at_most", [depth]) => self.limit_depth(whole_number(depth)?.max(1)),
            ("depth_at_least", [depth]) => self.min_depth = Some(whole_number(depth)?),
            ("except", [set]) => self.exceptions.push(set.clone()),
            ("not", [inner]) if matches!(inner.operator(), "in_folder" | "under") => {
                self.outside.extend_from_slice(inner.operands());
                self.exceptions.push(Tree::node("folder_at", inner.operands().to_vec()));
            }
            _ => self.tests.push(test),
        }
        Ok(())
    }

    fn limit_depth(&mut self, depth: u64) {
        self.max_depth = Some(self.max_depth.map_or(depth, |other| other.min(depth)));
    }

    fn base(&self) -> (&'t str, &'t [Tree]) {
        self.base.map_or(("", &[]), Tree::parts)
    }

    fn has_condition(&self) -> bool {
        !self.cuts.is_empty()
            || !self.base().1.is_empty()
            || (self.base().0 != "entries" || !self.tests.is_empty()) && !self.exceptions.is_empty()
            || self.tests.iter().any(|test| !is_about_kind(test))
    }

    fn says_depth(&self, context: &Context) -> bool {
        context.takes(Switch::Subfolders) || self.says_descend || self.min_depth.or(self.max_depth).is_some()
    }

    /// The folders, when listing the set is what a plain `ls` does.
    pub fn bare_listing(&self, context: &Context) -> Result<Option<Vec<Path>>, Refusal> {
        let is_bare = self.tests.is_empty() && self.exceptions.is_empty() && !self.has_condition();
        let is_listing = self.origin != Some(Purpose::Search) && !self.says_depth(context);
        (is_bare && is_listing).then(|| self.roots(context)).transpose()
    }

    pub fn select(&self, purpose: Purpose, context: &Context) -> Result<FileSet, Refusal> {
        if matches!(purpose, Purpose::Action | Purpose::WholeAction) {
            self.check_definite()?;
        }
        let reading = self.origin.unwrap_or(purpose);
        let order =
            self.order.or((!self.cuts.is_empty()).then_some(Order { key: Key::Path, descends: false }));
        let mut search = match self.named(reading, context)? {
            Some(paths) if self.is_just(&paths, purpose) => {
                return Ok(FileSet { members: Members::Named(paths), order: None, cuts: Vec::new() });
            }
            Some(paths) => self.among(paths, context),
            None => self.under_roots(reading, context)?,
        };
        self.add_criteria(&mut search, context)?;
        search.stops_at_matches = purpose == Purpose::WholeAction;
        search.follows_links = context.takes(Switch::FollowLinks);
        search.stays_on_file_system = context.takes(Switch::OneFileSystem);
        search.has_linked_root = search.max_depth != Some(0)
            && search.roots.iter().any(|root| context.surroundings.is_link(&root.actual));
        if let Some(output) = &context.output {
            search.leave_out(output, 'f', context);
        }
        let descends_unsaid = !self.says_depth(context) && search.max_depth.is_none();
        let mut set = FileSet { members: Members::Found(search), order, cuts: self.cuts.clone() };
        let must_say = match purpose {
            Purpose::Action | Purpose::WholeAction => true,
            Purpose::Count => self.origin.is_none() && !self.has_condition(),
            _ => false,
        };
        if must_say && descends_unsaid {
            check_stays_on_top(&set, context)?;
            if let Some(search) = set.search_mut().filter(|_| self.origin.is_none()) {
                search.max_depth = Some(1);
            }
        }
        Ok(set)
    }

    /// "Delete the files" says neither which nor where.
    fn check_definite(&self) -> Result<(), Refusal> {
        let is_narrowed = self.has_condition() || !self.exceptions.is_empty() || self.max_depth.is_some();
        if is_narrowed || self.says_all || self.origin.is_some() || !self.places.is_empty() {
            return Ok(());
        }
        Err(Refusal::not_understood(message!(
            "どのファイルのことかが曖昧です。名前、場所、条件のどれかを指定してください。",
            "It is too vague which files are meant. Give a name, a place or a condition.",
        )))
    }

    /// The paths that the set names outright. `None` when it has to be searched for.
    fn named(&self, reading: Purpose, context: &Context) -> Result<Option<Vec<Path>>, Refusal> {
        let (base, [list]) = self.base() else { return Ok(None) };
        let parse = |path| Path::parse(path, context);
        let written: Vec<_> = list.members("list").iter().map(parse).collect::<Result<_, _>>()?;
        let are_names = written.iter().all(Path::is_bare_name);
        let has_place = !self.places.is_empty();
        let are_globs = written.iter().all(|path| path.word.is_wild());
        let goes_deep = self.says_descend
            || self.min_depth.is_some()
            || self.max_depth.is_some_and(|depth| depth > 1)
            || ((are_names && are_globs || has_place) && context.takes(Switch::Subfolders));
        if (reading == Purpose::Search && (are_names || has_place)) || goes_deep {
            return Ok(None);
        }
        let roots = self.roots(context)?;
        let mut paths = Vec::new();
        for path in Path::read_all(list, context)? {
            let path = Path { is_called_folder: path.is_called_folder || base == "folder_at", ..path };
            match has_place {
                true => paths.extend(
                    roots.iter().map(|root| root.join(&path, context)).collect::<Result<Vec<_>, _>>()?,
                ),
                false => paths.push(path),
            }
        }
        paths.iter().try_for_each(|path| check_kind(path, base == "file_at", context))?;
        Ok(Some(paths))
    }

    /// Whether the shell can name the set with no help from `find`.
    fn is_just(&self, paths: &[Path], purpose: Purpose) -> bool {
        let is_wild = paths.iter().any(|path| path.word.is_wild());
        let needs_find = is_wild && (self.base().0 != "at_path" || purpose == Purpose::Count);
        !needs_find
            && self.tests.is_empty()
            && self.exceptions.is_empty()
            && self.order.is_none()
            && self.cuts.is_empty()
    }

    fn among(&self, paths: Vec<Path>, context: &Context) -> Search {
        let mut criteria: Vec<_> = self.kind_called().into_iter().collect();
        if let [glob] = &paths[..] {
            let (folder, name) = glob.split(context.surroundings);
            if name.is_wild() && !folder.word.is_wild() {
                criteria
                    .extend((!matches!(name.0[0], Piece::Letter(_))).then(|| Criterion::hidden().negated()));
                criteria.push(Criterion::name(name));
                return Search {
                    roots: vec![folder],
                    min_depth: 1,
                    max_depth: Some(1),
                    criteria,
                    ..Search::default()
                };
            }
        }
        Search { roots: paths, max_depth: Some(0), criteria, ..Search::default() }
    }

    fn kind_called(&self) -> Option<Criterion> {
        match self.base().0 {
            "plain_files" | "file_at" if !self.tests.iter().any(|test| names_other_kind(test)) => {
                Some(Criterion::FILE)
            }
            "folder_at" => Some(Criterion::FOLDER),
            _ => None,
        }
    }

    fn under_roots(&self, reading: Purpose, context: &Context) -> Result<Search, Refusal> {
        let mut search = Search {
            roots: self.roots(context)?,
            min_depth: self.min_depth.unwrap_or(1).max(1),
            max_depth: self.max_depth,
            criteria: self.kind_called().into_iter().collect(),
            ..Search::default()
        };
        let shows_hidden = context.takes(Switch::Hidden);
        if reading == Purpose::Listing && !self.has_condition() && !self.says_depth(context) {
            search.max_depth = Some(1);
            if self.tests.is_empty() {
                search.criteria.clear();
            }
            search.criteria.extend((!shows_hidden).then(|| Criterion::hidden().negated()));
        }
        if let [list] = self.base().1 {
            let reader = Reader { context, search: &search, ignores_case: false };
            let each =
                list.members("list").iter().map(|path| reader.path_or_name(&Path::parse(path, context)?));
            let named = Criterion::Any(each.collect::<Result<_, _>>()?);
            search.criteria.push(named);
        }
        Ok(search)
    }

    fn add_criteria(&self, search: &mut Search, context: &Context) -> Result<(), Refusal> {
        // Kinds come first, since what "containing" and "larger" mean depends on them.
        let (kinds, others): (Vec<&Tree>, Vec<&Tree>) =
            self.tests.iter().partition(|test| is_about_kind(test));
        for test in kinds.into_iter().chain(others) {
            let criterion = Reader { context, search, ignores_case: false }.read(test)?;
            search.require(criterion);
        }
        // "The files in a that are not in b" compares two folders, unless b is inside a.
        let is_elsewhere = |folder: &Tree| {
            let name = folder.as_text().filter(|name| !name.contains('/'));
            name.is_some_and(|name| !search.finds_name(&Word::literal(name), context))
        };
        if !search.roots.iter().all(Path::is_here) && self.outside.iter().any(is_elsewhere) {
            return Err(senseless());
        }
        for exception in &self.exceptions {
            let blank = Search { roots: search.roots.clone(), ..Search::default() };
            let member = Reader { context, search: &blank, ignores_case: false }.membership(exception)?;
            if member == Criterion::FOLDER && !search.admits('d') {
                // "Files, excluding folders" says nothing new, or else means their contents too.
                return Err(senseless());
            } else if matches!(member, Criterion::All(_))
                && !"fdlsp".chars().any(|kind| member.admits(kind) && (kind == 'd' || search.admits(kind)))
            {
                // It would leave nothing out, so its tests were said of the whole set.
                return Err(senseless());
            } else if member.admits('d')
                && member != Criterion::FOLDER
                && search.max_depth.is_none_or(|depth| depth > 1)
            {
                search.pruned.push(member);
            } else {
                search.require(member.negated());
            }
        }
        let is_impossible = !"fdlsp".chars().any(|kind| search.admits(kind));
        // "Named a, without entering the folders named a" wants those folders, which pruning drops.
        let is_sought =
            |pruned: &Criterion| search.criteria.iter().any(|one| pruned.code().ends_with(&one.code()));
        let prunes_sought = search.admits('d') && search.pruned.iter().any(is_sought);
        let modes: Vec<_> = search.criteria.iter().map(Criterion::code).collect();
        let is_plain_mode = |code: &String| code.len() == "-perm 644".len() && code.starts_with("-perm ");
        let is_special_bit = |code: &String| code.starts_with("-perm -") && code.ends_with(['s', 't']);
        let contradicts = modes.iter().any(is_plain_mode) && modes.iter().any(is_special_bit);
        if is_impossible
            || contradicts
            || prunes_sought
            || (search.min_depth > 1 && !search.pruned.is_empty())
        {
            return Err(senseless());
        }
        Ok(())
    }

    fn roots(&self, context: &Context) -> Result<Vec<Path>, Refusal> {
        let mut places = self.places.clone();
        places.dedup();
        let mut roots = match places[..] {
            [] => vec![Path::of(Word::literal("."), context.surroundings)],
            [paths] => Path::read_all(paths, context)?,
            _ => return Err(senseless()),
        };
        for root in &mut roots {
            root.is_called_folder = true;
            check_kind(root, false, context)?;
            if self.wants_full_paths && root.is_relative() {
                if root.word.has_variable() {
                    return Err(senseless());
                }
                let here = Word(vec![Piece::Variable("PWD".to_owned())]);
                let word = if root.is_here() { here } else { below(here, root.word.clone()) };
                *root = Path {
                    word,
                    actual: context.surroundings.absolute(&root.actual),
                    is_called_folder: true,
                };
            }
        }
        Ok(roots)
    }
}

fn is_about_kind(test: &Tree) -> bool {
    match test.parts() {
        ("of_kind" | "entries" | "plain_files", _) => true,
        ("not" | "and" | "or" | "one_of" | "such", parts) => parts.iter().all(is_about_kind),
        _ => false,
    }
}

/// As in "files that are symbolic links", where "files" cannot mean regular files.
fn names_other_kind(test: &Tree) -> bool {
    match test.parts() {
        ("of_kind" | "broken_link" | "link_to", _) => true,
        ("and" | "or" | "one_of" | "such", parts) => parts.iter().any(names_other_kind),
        _ => false,
    }
}

fn check_kind(path: &Path, is_called_file: bool, context: &Context) -> Result<(), Refusal> {
    let text = &path.actual;
    let problem = match context.kind_of(text) {
        Some(EntryKind::File) if path.is_called_folder => {
            message!("{text} はフォルダではありません。", "{text} is not a folder.")
        }
        Some(EntryKind::Folder) if is_called_file && !context.surroundings.is_link(text) => {
            message!("{text} はファイルではなくフォルダです。", "{text} is a folder, not a file.")
        }
        _ => return Ok(()),
    };
    Err(Refusal::senseless(problem).about(text))
}

fn check_stays_on_top(set: &FileSet, context: &Context) -> Result<(), Refusal> {
    let survey = set.survey(Effort::Thorough, context);
    // An empty folder, or one that is too old, is found only when the command runs.
    if survey.is_complete && survey.candidates.iter().all(|candidate| candidate.depth <= 1) {
        return Ok(());
    }
    let mut refusal = Refusal::ambiguous(message!(
        "サブフォルダの中も対象にしますか？「以下」か「直下」を付けてください。",
        "Should this reach into subfolders? Say \"under\" or \"directly in\".",
    ));
    refusal.choices = vec![Tree::nullary("without_subfolders"), Tree::nullary("with_subfolders")];
    Err(refusal)
}
