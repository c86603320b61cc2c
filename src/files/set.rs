//! A file set, and the ways to hand its members to a command.

use super::context::Context;
use super::path::{Path, shell_words};
use super::search::Search;
use super::survey::{Effort, Survey};
use crate::command::{Command, Effect, Part, Touch};
use crate::message::Message;

/// `stat` has no portable flags.
pub const HAS_GNU_STAT: bool = cfg!(target_os = "linux");

/// Makes one line of each record that ends with `//`, which no path holds. `printf %b` undoes it.
const ESCAPE_NEWLINES: &str =
    r#"awk '{ gsub(/\\/, "&&"); if (sub(/\/\/$/, "")) print; else printf "%s\\n", $0 }'"#;

#[derive(Clone, Debug)]
pub enum Members {
    Named(Vec<Path>),
    Found(Search),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Size,
    Modified,
    Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    pub key: Key,
    pub descends: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    First(u64),
    Last(u64),
    AllButFirst(u64),
}

#[derive(Clone, Debug)]
pub struct FileSet {
    pub members: Members,
    /// Only what is found has an order, and only what has an order is cut.
    pub order: Option<Order>,
    pub cuts: Vec<Cut>,
}

impl FileSet {
    pub fn named(&self) -> Option<&[Path]> {
        match &self.members {
            Members::Named(paths) => Some(paths),
            Members::Found(_) => None,
        }
    }

    /// The one path that it names.
    pub fn single(&self) -> Option<&Path> {
        match self.named()? {
            [only] if !only.word.is_wild() => Some(only),
            _ => None,
        }
    }

    pub fn search(&self) -> Option<&Search> {
        match &self.members {
            Members::Named(_) => None,
            Members::Found(search) => Some(search),
        }
    }

    pub fn search_mut(&mut self) -> Option<&mut Search> {
        match &mut self.members {
            Members::Named(_) => None,
            Members::Found(search) => Some(search),
        }
    }

    /// Whether a member is, or may be, a folder.
    pub fn has_folders(&self, context: &Context) -> bool {
        let is_folder = |path: &String| context.is_folder(path) && !context.surroundings.is_link(path);
        match &self.members {
            Members::Named(paths) => paths
                .iter()
                .any(|path| path.is_called_folder || path.expand(context.surroundings).iter().any(is_folder)),
            Members::Found(search) => search.admits('d'),
        }
    }

    /// Also when a path that does not exist yet is spelled like a folder's.
    pub fn seems_to_have_folders(&self, context: &Context) -> bool {
        self.has_folders(context)
            || self.named().is_some_and(|paths| paths.iter().any(|path| path.seems_folder(context)))
    }

    /// What the members may be.
    pub fn survey(&self, effort: Effort, context: &Context) -> Survey {
        let mut survey = match &self.members {
            Members::Found(search) => Survey::of(search, effort, context),
            Members::Named(paths) => Survey::of(
                &Search { roots: paths.clone(), max_depth: Some(0), ..Search::default() },
                effort,
                context,
            ),
        };
        let has_brackets = |path: &Path| path.word.is_wild() && path.actual.contains('[');
        if !self.cuts.is_empty() || self.paths().iter().any(has_brackets) {
            survey.candidates.iter_mut().for_each(|candidate| candidate.is_certain = false);
        }
        survey
    }

    fn paths(&self) -> &[Path] {
        match &self.members {
            Members::Named(paths) => paths,
            Members::Found(search) => &search.roots,
        }
    }

    pub fn inputs(&self) -> Vec<String> {
        self.paths().iter().filter(|path| path.is_definite()).map(|path| path.actual.clone()).collect()
    }

    pub fn touches(&self) -> Vec<Touch> {
        match self.named() {
            Some(paths) if paths.iter().all(Path::is_definite) => {
                self.inputs().into_iter().map(Touch::Path).collect()
            }
            _ => vec![Touch::PathsFrom(self.null_separated())],
        }
    }

    /// Prints each member followed by a NUL.
    pub fn null_separated(&self) -> String {
        match (&self.members, self.order) {
            (Members::Named(paths), _) => format!(r"printf '%s\0' {}", shell_words(paths)),
            (Members::Found(search), None) => format!("{} -print0", search.code()),
            (Members::Found(search), Some(order)) => {
                unescaped(&self.ranking(search, order, true, false), r"\0")
            }
        }
    }

    /// Prints one member a line. Sorted by size, each comes after its size in bytes.
    pub fn lines(&self, shows_size: bool, context: &Context) -> String {
        match (&self.members, self.order) {
            (Members::Named(paths), _) => format!("ls -d {}", shell_words(paths)),
            (Members::Found(search), None) if search.prints_unasked() => search.code(),
            (Members::Found(search), None) => format!("{} -print", search.code()),
            (Members::Found(search), Some(order)) => {
                let escapes = !self.survey(Effort::Glance, context).has_one_line_names();
                let ranking = self.ranking(search, order, escapes, shows_size && order.key == Key::Size);
                if escapes { unescaped(&ranking, r"\n") } else { ranking }
            }
        }
    }

    /// Runs `program` with the members as its last arguments, as few times as will do.
    pub fn run(&self, program: &str) -> String {
        // `find` would put a name in place of any `{}`, and end the command at a lone `;`.
        let suits_exec = !program.contains("{}") && !program.contains("';'");
        match &self.members {
            Members::Named(paths) => format!("{program} {}", shell_words(paths)),
            Members::Found(search) if suits_exec && self.order.is_none() => {
                format!("{} -exec {program} {{}} +", search.code())
            }
            Members::Found(_) => format!("{} | xargs -0 -r {program}", self.null_separated()),
        }
    }

    /// The command that runs `program` on the members, explained.
    pub fn command(&self, program: &str, effect: Effect, meaning: Message) -> Command {
        self.explained(self.run(program), program, effect, meaning)
    }

    /// A command over this set, in which `action` does what `meaning` says.
    pub fn explained(&self, script: String, action: &str, effect: Effect, meaning: Message) -> Command {
        let mut parts = self.search().map(Search::parts).unwrap_or_default();
        let mut tools: Vec<_> = self.search().map(|_| "find".to_owned()).into_iter().collect();
        if !action.is_empty() {
            parts.push(Part { code: action.to_owned(), meaning });
            tools.extend(action.split(' ').next().map(str::to_owned));
        }
        let touches = if effect == Effect::Change { self.touches() } else { Vec::new() };
        Command { script, effect, parts, tools, touches, inputs: self.inputs(), ..Command::default() }
    }

    fn ranking(&self, search: &Search, order: Order, escapes: bool, keeps_key: bool) -> String {
        let end = if escapes { "//" } else { "" };
        let keyed = match (order.key, HAS_GNU_STAT) {
            (Key::Path, _) if !escapes => "-print".to_owned(),
            (Key::Path, _) => r"-exec printf '%s//\n' {} +".to_owned(),
            (Key::Size, _) if !search.admits('f') => format!(
                r#"-exec sh -c 'for f; do n=$(du -sk "$f"); printf "%s %s{end}\n" $((${{n%%[!0-9]*}} * 1024)) "$f"; done' sh {{}} +"#
            ),
            (Key::Size, true) => format!("-exec stat -c '%s %n{end}' {{}} +"),
            (Key::Size, false) => format!("-exec stat -f '%z %N{end}' {{}} +"),
            (Key::Modified, true) => format!("-exec stat -c '%.9Y %n{end}' {{}} +"),
            (Key::Modified, false) => format!("-exec stat -f '%Fm %N{end}' {{}} +"),
        };
        let mut stages = vec![format!("{} {keyed}", search.code())];
        stages.extend(escapes.then(|| format!("LC_ALL=C {ESCAPE_NEWLINES}")));
        stages.push(
            match (order.key, order.descends) {
                (Key::Path, false) => "LC_ALL=C sort",
                (Key::Path, true) => "LC_ALL=C sort -r",
                (_, false) => "LC_ALL=C sort -n",
                (_, true) => "LC_ALL=C sort -k1,1nr",
            }
            .to_owned(),
        );
        stages.extend(self.cuts.iter().map(|cut| match cut {
            Cut::First(count) => format!("head -n {count}"),
            Cut::Last(count) => format!("tail -n {count}"),
            Cut::AllButFirst(count) => format!("tail -n +{}", count + 1),
        }));
        if order.key != Key::Path && !keeps_key {
            stages.push("cut -d ' ' -f 2-".to_owned());
        }
        stages.join(" | ")
    }
}

fn unescaped(ranking: &str, ending: &str) -> String {
    format!(r"{ranking} | tr '\n' '\0' | xargs -0 -r printf '%b{ending}'")
}
