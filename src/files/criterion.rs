//! A test of one file: read from a tree, written for `find`, and tried on what can be seen beforehand.

use super::context::{Context, Switch};
use super::path::{Path, base_name};
use super::pattern::{Sought, grep};
use super::search::Search;
use super::time::Stamp;
use super::word::{Piece, Word};
use super::{formats, senseless, whole_number};
use crate::message::{Refusal, message};
use crate::quote;
use crate::tree::Tree;
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq)]
pub enum Criterion {
    Name {
        glob: Word,
        ignores_case: bool,
    },
    /// The letter of `find -type`.
    Kind(char),
    Size(Ordering, u64),
    /// A primary that only `find` can decide.
    Code(String),
    /// A command that succeeds for the files that pass. It is slow, so it is tried last.
    Program(String),
    Not(Box<Criterion>),
    All(Vec<Criterion>),
    Any(Vec<Criterion>),
}

/// What is known of a file without running anything.
pub struct Glimpse<'a> {
    pub path: &'a str,
    pub kind: Option<char>,
    pub size_bytes: Option<u64>,
}

impl Criterion {
    pub const FILE: Criterion = Criterion::Kind('f');
    pub const FOLDER: Criterion = Criterion::Kind('d');

    pub fn name(glob: Word) -> Criterion {
        Criterion::Name { glob, ignores_case: false }
    }

    pub fn hidden() -> Criterion {
        Criterion::name(Word::glob(".*"))
    }

    pub fn path(glob: &Word) -> Criterion {
        Criterion::Code(format!("-path {}", glob.for_find()))
    }

    pub fn negated(self) -> Criterion {
        match self {
            Criterion::Not(inner) => *inner,
            Criterion::All(mut parts) if parts.len() == 1 => parts.remove(0).negated(),
            other => Criterion::Not(Box::new(other)),
        }
    }

    /// The test of kind that every way of passing starts with.
    pub fn common_kind(&self) -> Option<Criterion> {
        match self {
            Criterion::Kind(_) => Some(self.clone()),
            Criterion::All(parts) => parts.first()?.common_kind(),
            Criterion::Any(parts) => {
                let kind = parts.first()?.common_kind();
                kind.clone().filter(|_| parts.iter().all(|part| part.common_kind() == kind))
            }
            _ => None,
        }
    }

    /// The same test, for entries that are known to pass `known`.
    pub fn given(self, known: &Criterion) -> Criterion {
        let each = |parts: Vec<Criterion>| parts.into_iter().map(|part| part.given(known));
        match self {
            Criterion::All(parts) if parts.iter().any(|part| part != known) => {
                Criterion::All(each(parts).filter(|part| part != known).collect())
            }
            Criterion::Any(parts) => Criterion::Any(each(parts).collect()),
            Criterion::Not(inner) => inner.given(known).negated(),
            other => other,
        }
    }

    pub fn code(&self) -> String {
        match self {
            Criterion::Name { glob, ignores_case } => {
                format!("-{}name {}", if *ignores_case { "i" } else { "" }, glob.for_find())
            }
            Criterion::Kind(letter) => format!("-type {letter}"),
            Criterion::Size(Ordering::Less, bytes) => format!("-size -{bytes}c"),
            Criterion::Size(Ordering::Equal, bytes) => format!("-size {bytes}c"),
            Criterion::Size(Ordering::Greater, bytes) => format!("-size +{bytes}c"),
            Criterion::Code(code) => code.clone(),
            Criterion::Program(program) => format!(r"-exec {program} \;"),
            Criterion::Not(inner) => format!("! {}", inner.operand()),
            Criterion::All(parts) => parts.iter().map(Criterion::code).collect::<Vec<_>>().join(" "),
            Criterion::Any(parts) => match &parts[..] {
                [only] => only.code(),
                _ => format!(r"\( {} \)", parts.iter().map(Criterion::code).collect::<Vec<_>>().join(" -o ")),
            },
        }
    }

    fn operand(&self) -> String {
        match self {
            Criterion::All(parts) | Criterion::Any(parts) if parts.len() == 1 => parts[0].operand(),
            Criterion::All(_) => format!(r"\( {} \)", self.code()),
            _ => self.code(),
        }
    }

    pub fn runs_program(&self) -> bool {
        match self {
            Criterion::Program(_) => true,
            Criterion::Not(inner) => inner.runs_program(),
            Criterion::All(parts) | Criterion::Any(parts) => parts.iter().any(Criterion::runs_program),
            _ => false,
        }
    }

    /// `None` when only running `find` would tell.
    pub fn holds(&self, file: &Glimpse) -> Option<bool> {
        let settled_by = |parts: &[Criterion], decisive: bool| {
            let answers: Vec<_> = parts.iter().map(|part| part.holds(file)).collect();
            if answers.contains(&Some(decisive)) {
                Some(decisive)
            } else {
                (!answers.contains(&None)).then_some(!decisive)
            }
        };
        match self {
            Criterion::Name { .. } if file.path.is_empty() => None,
            Criterion::Name { glob, ignores_case } => glob.matches(base_name(file.path), *ignores_case),
            Criterion::Kind(letter) => file.kind.map(|kind| kind == *letter),
            Criterion::Size(order, bytes) => file.size_bytes.map(|size| size.cmp(bytes) == *order),
            Criterion::Code(_) | Criterion::Program(_) => None,
            Criterion::Not(inner) => inner.holds(file).map(|holds| !holds),
            Criterion::All(parts) => settled_by(parts, false),
            Criterion::Any(parts) => settled_by(parts, true),
        }
    }

    /// Whether anything of this kind could pass.
    pub fn admits(&self, kind: char) -> bool {
        self.holds(&Glimpse { path: "", kind: Some(kind), size_bytes: None }) != Some(false)
    }
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub context: &'a Context<'a>,
    /// The search so far: its roots, and the kind of entry that it looks for.
    pub search: &'a Search,
    pub ignores_case: bool,
}

impl Reader<'_> {
    pub fn read(self, test: &Tree) -> Result<Criterion, Refusal> {
        let code = |code: &str| Criterion::Code(code.to_owned());
        Ok(match test.parts() {
            ("and", parts) => {
                Criterion::All(parts.iter().map(|part| self.read(part)).collect::<Result<_, _>>()?)
            }
            ("or", parts) => {
                Criterion::Any(parts.iter().map(|part| self.read(part)).collect::<Result<_, _>>()?)
            }
            ("not", [inner]) => self.read(inner)?.negated(),
            ("any_case", [inner]) => Reader { ignores_case: true, ..self }.read(inner)?,
            ("one_of", [set]) => self.membership(set)?,
            ("of_kind", [Tree::Text(letter)]) => {
                Criterion::Kind(letter.chars().next().ok_or_else(senseless)?)
            }
            ("name_match", [anchor, sought]) => {
                any_of(sought, |one| self.name(anchor.operator(), one, false))?
            }
            ("path_match", [anchor, sought]) => {
                any_of(sought, |one| self.name(anchor.operator(), one, true))?
            }
            ("extension_is", [extensions]) => any_of(extensions, |one| self.extension(one))?,
            ("of_format", [formats]) => any_of(formats, |one| self.format(one))?,
            ("has_extension", []) => Criterion::name(Word::glob("?*.*")),
            ("hidden_entry", []) => Criterion::hidden(),
            ("empty_entry", []) => code("-empty"),
            ("broken_link", []) => Criterion::All(vec![
                Criterion::Kind('l'),
                Criterion::Program("test -e {}".to_owned()).negated(),
            ]),
            ("link_to", [target]) => {
                let glob = Sought::read(target)?.as_glob()?.ok_or_else(senseless)?;
                Criterion::Code(format!("-lname {}", glob.for_find()))
            }
            ("holding", [names]) if !self.search.admits('f') => any_of(names, folder_holding)?,
            ("holding", [_]) if self.search.admits('d') => return Err(senseless()),
            ("holding" | "text_contains", [sought]) => self.content(sought)?,
            ("inode_is", [number]) => Criterion::Code(format!("-inum {}", numeric_name(number)?)),
            ("links_over", [count]) => Criterion::Code(format!("-links +{}", whole_number(count)?)),
            ("same_file_as", [path]) => {
                Criterion::Code(format!("-samefile {}", Path::read(path, self.context)?.shell()))
            }
            ("size", [comparison, size]) => self.size(comparison.operator(), size)?,
            ("stamp", [Tree::Text(letter), time]) => {
                Stamp { letter, context: self.context }.criterion(time)?
            }
            ("owned_by", [users]) => {
                any_of(users, |user| Ok(Criterion::Code(format!("-user {}", account(user, 'u')?))))?
            }
            ("in_group", [groups]) => {
                any_of(groups, |group| Ok(Criterion::Code(format!("-group {}", account(group, 'g')?))))?
            }
            ("without_owner", []) => code("-nouser"),
            ("without_group", []) => code("-nogroup"),
            ("permitting", [access]) => permitting(access)?,
            ("mode_is", [modes]) => {
                any_of(modes, |one| Ok(Criterion::Code(format!("-perm {}", mode_word(one)?))))?
            }
            _ => return Err(senseless()),
        })
    }

    /// The test for being in a set that has no place of its own.
    pub fn membership(self, set: &Tree) -> Result<Criterion, Refusal> {
        let named = |paths: &Tree| any_of(paths, |path| self.path_or_name(&Path::parse(path, self.context)?));
        Ok(match set.parts() {
            ("plain_files", []) => Criterion::FILE,
            ("all_of", [inner]) => self.membership(inner)?,
            ("at_path" | "file_at", [paths]) => named(paths)?,
            ("folder_at", [paths]) => Criterion::All(vec![Criterion::FOLDER, named(paths)?]),
            ("such", [inner, test]) if inner.operator() == "entries" => self.read(test)?,
            ("such", [inner, test]) => Criterion::All(vec![self.membership(inner)?, self.read(test)?]),
            _ => return Err(senseless()),
        })
    }

    /// A bare name matches at any depth, and a longer path only where it leads.
    pub fn path_or_name(self, path: &Path) -> Result<Criterion, Refusal> {
        // A quoted name is a glob here, as it is after "named".
        let glob = path.word.as_literal().map_or_else(|| path.word.clone(), |text| Word::glob(&text));
        if let Some(text) = path.word.as_literal() {
            self.check_literal(&Sought::Text(text))?;
        }
        if path.is_bare_name() {
            return Ok(Criterion::Name { glob, ignores_case: self.ignores_case_in_names() });
        }
        let globs = self.search.spellings_of(&Path::of(glob, self.context.surroundings), self.context);
        if globs.is_empty() {
            let text = &path.actual;
            let problem = message!(
                "{text} は検索するフォルダの中にありません。",
                "{text} is not inside the searched folder."
            );
            return Err(Refusal::not_understood(problem).about(text));
        }
        Ok(Criterion::Any(globs.iter().map(Criterion::path).collect()))
    }

    fn ignores_case_in_names(self) -> bool {
        self.ignores_case || (!self.context.searches_text && self.context.takes(Switch::IgnoreCase))
    }

    /// A quoted `$NAME` is a name like any other only where some file has it.
    fn check_literal(self, sought: &Sought) -> Result<(), Refusal> {
        match sought.looks_like_variable() {
            Some(text) if !self.search.finds_name(&Word::glob(&format!("*{text}*")), self.context) => {
                let problem = message!(
                    "{text} を名前に含むファイルはありません。変数は引用符なしで書いてください。",
                    "No file has {text} in its name. To expand a variable, write it without quotes.",
                );
                Err(Refusal::failed(problem).about(text))
            }
            _ => Ok(()),
        }
    }

    fn name(self, anchor: &str, sought: &Tree, of_path: bool) -> Result<Criterion, Refusal> {
        let sought = Sought::read(sought)?;
        self.check_literal(&sought)?;
        let ignores_case = self.ignores_case_in_names();
        let Some(mut glob) = sought.as_glob()? else {
            let regex = sought.as_regex()?;
            let subject = if of_path || regex.replace("[^/]", "").contains('/') { "$0" } else { "${0##*/}" };
            let anchored = match anchor {
                "start" => Sought::Regex(format!("^{regex}")),
                "end" => Sought::Regex(format!("{regex}$")),
                _ => sought,
            };
            let grep = grep("q", &[anchored], ignores_case)?;
            return Ok(Criterion::Program(format!(
                r#"sh -c 'printf "%s\n" "{subject}" | "$@"' {{}} {grep}"#
            )));
        };
        if matches!(anchor, "anywhere" | "end") {
            glob.0.insert(0, Piece::Run);
        }
        if matches!(anchor, "anywhere" | "start") {
            glob.0.push(Piece::Run);
        }
        glob.0.dedup_by(|next, previous| *next == Piece::Run && *previous == Piece::Run);
        match (of_path || glob.has('/'), glob.0.first()) {
            (false, _) => Ok(Criterion::Name { glob, ignores_case }),
            (true, Some(Piece::Run)) => Ok(Criterion::Code(format!(
                "-{}path {}",
                if ignores_case { "i" } else { "" },
                glob.for_find()
            ))),
            (true, _) if ignores_case => Err(senseless()),
            // Plain text that a path is said to match is sooner a part of it.
            (true, _)
                if of_path && glob.as_literal().is_some_and(|text| !text.starts_with(['/', '.', '~'])) =>
            {
                Err(senseless())
            }
            (true, _) => self.path_or_name(&Path::of(glob, self.context.surroundings)),
        }
    }

    fn extension(self, extension: &Tree) -> Result<Criterion, Refusal> {
        let sought = Sought::read(extension)?;
        self.check_literal(&sought)?;
        let glob = sought.as_glob()?.filter(|glob| !glob.has('/') && !glob.has(' ')).ok_or_else(senseless)?;
        let bare = glob
            .0
            .strip_prefix(&[Piece::Run, Piece::Letter('.')])
            .or(glob.0.strip_prefix(&[Piece::Letter('.')]));
        let glob = Word::glob("*.").followed_by(Word(bare.unwrap_or(&glob.0).to_vec()));
        Ok(Criterion::Name { glob, ignores_case: self.ignores_case_in_names() })
    }

    fn format(self, word: &Tree) -> Result<Criterion, Refusal> {
        let Sought::Text(text) = Sought::read(word)? else { return self.name("whole", word, false) };
        let with_extension = |extension: &str| Word::glob("*.").followed_by(Word::literal(extension));
        if let Some(format) = formats::named(&text) {
            let ignores_case = self.ignores_case_in_names() || format.ignores_case;
            let each = format
                .extensions
                .iter()
                .map(|one| Criterion::Name { glob: with_extension(one), ignores_case });
            return Ok(Criterion::Any(each.collect()));
        }
        let is_dot_file = || self.search.finds_name(&Word::literal(&text), self.context);
        if text.contains(['*', '?']) {
            self.name("whole", word, false)
        } else if text.starts_with('.') && !text.contains('/') && !is_dot_file() && self.search.admits('f') {
            self.extension(word)
        } else if text.contains('.') {
            self.name("whole", word, false)
        } else if self.search.finds_name(&with_extension(&text), self.context) {
            self.extension(word)
        } else {
            let problem = message!(
                "「{text}」がどんなファイルを指すのか分かりません。拡張子なら .{text} と書いてください。",
                "It is not clear which files are \"{text}\". For an extension, write .{text}.",
            );
            Err(Refusal::not_understood(problem).about(&text))
        }
    }

    fn content(self, sought: &Tree) -> Result<Criterion, Refusal> {
        let patterns = read_patterns(sought, self.context)?;
        let grep = grep("q", &patterns, self.ignores_case || self.context.takes(Switch::IgnoreCase))?;
        let program = Criterion::Program(format!("{grep} {{}}"));
        Ok(if self.search.admits('d') { Criterion::All(vec![Criterion::FILE, program]) } else { program })
    }

    fn size(self, comparison: &str, size: &Tree) -> Result<Criterion, Refusal> {
        let [Tree::Number(count), Tree::Number(unit)] = size.operands() else { return Err(senseless()) };
        let bytes = count * unit;
        if !(0.0..9e15).contains(&bytes) {
            return Err(senseless());
        }
        let (floor, ceiling) = (bytes.floor() as u64, bytes.ceil() as u64);
        if !self.search.admits('f') && self.search.admits('d') {
            // A folder's size is that of what it holds, which `-size` does not see.
            let sum = r#"[ "$(du -sk "$0" | awk "{ print \$1; exit }")""#;
            return Ok(Criterion::Program(format!("sh -c '{sum} -{comparison} {} ]' {{}}", floor / 1024)));
        }
        Ok(match comparison {
            "gt" => Criterion::Size(Ordering::Greater, floor),
            "lt" => Criterion::Size(Ordering::Less, ceiling),
            "ge" if ceiling == 0 => Criterion::Size(Ordering::Less, 0).negated(),
            "ge" => Criterion::Size(Ordering::Greater, ceiling - 1),
            "le" => Criterion::Size(Ordering::Less, floor + 1),
            _ => Criterion::Size(Ordering::Equal, floor),
        })
    }
}

/// What to look for in text. A quoted `$NAME` is looked for as it stands, and the user is told so.
pub fn read_patterns(sought: &Tree, context: &Context) -> Result<Vec<Sought>, Refusal> {
    let patterns: Vec<_> = sought.members("list").iter().map(Sought::read).collect::<Result<_, _>>()?;
    for text in patterns.iter().filter_map(Sought::looks_like_variable) {
        context.warn(message!(
            "{text} は展開せず、そのまま検索します。",
            "{text} is searched for as it is written."
        ));
    }
    Ok(patterns)
}

fn any_of(list: &Tree, read: impl Fn(&Tree) -> Result<Criterion, Refusal>) -> Result<Criterion, Refusal> {
    let mut each: Vec<_> = list.members("list").iter().map(read).collect::<Result<_, _>>()?;
    Ok(if each.len() == 1 { each.remove(0) } else { Criterion::Any(each) })
}

fn folder_holding(name: &Tree) -> Result<Criterion, Refusal> {
    let glob = Sought::read(name)?.as_glob()?.ok_or_else(senseless)?;
    let check = format!(r#"for f in "$0"/{}; do [ -e "$f" ] && exit; done"#, glob.for_shell());
    if check.contains("{}") {
        return Err(senseless());
    }
    Ok(Criterion::Program(format!("sh -c {} {{}}", quote::word(&check))))
}

fn permitting(access: &Tree) -> Result<Criterion, Refusal> {
    let each = |parts: &[Tree]| parts.iter().map(permitting).collect::<Result<_, _>>();
    match access.parts() {
        ("and", parts) => Ok(Criterion::All(each(parts)?)),
        ("or", parts) => Ok(Criterion::Any(each(parts)?)),
        _ => {
            let (users, rights) = access_letters(access)?;
            Ok(Criterion::Code(format!("-perm -{}+{rights}", if users.is_empty() { "u" } else { &users })))
        }
    }
}

/// Who, and what they may do, in `chmod`'s letters.
pub fn access_letters(access: &Tree) -> Result<(String, String), Refusal> {
    let letters = |list: &Tree| list.members("list").iter().map(Tree::as_text).collect::<Option<String>>();
    let ("rights_of", [users, rights]) = access.parts() else { return Err(senseless()) };
    letters(users).zip(letters(rights)).ok_or_else(senseless)
}

/// Octal, or symbolic such as `u+x,go-w`.
pub fn mode_word(mode: &Tree) -> Result<String, Refusal> {
    let is_clause = |clause: &str| {
        let rights = clause.trim_start_matches(['u', 'g', 'o', 'a']).strip_prefix(['+', '-', '=']);
        rights.is_some_and(|rights| rights.chars().all(|right| "rwxXst".contains(right)))
    };
    match mode.as_text() {
        Some(text) if !text.starts_with('-') && text.split(',').all(is_clause) => Ok(quote::word(text)),
        _ => octal_mode(mode),
    }
}

fn octal_mode(mode: &Tree) -> Result<String, Refusal> {
    let text = match Sought::read(mode)? {
        Sought::Expansion(text) => return Ok(Word::with_variables(&text, Word::literal)?.for_shell()),
        Sought::Text(text) if mode.as_number().is_some() => format!("{text:0>3}"),
        Sought::Text(text) => text,
        _ => return Err(senseless()),
    };
    let digits = text.trim_start_matches('0');
    if text.len() >= 3 && digits.len() <= 4 && digits.bytes().all(|digit| (b'0'..=b'7').contains(&digit)) {
        return Ok(format!("{digits:0>3}"));
    }
    let problem =
        message!("{text} は権限の値（644 など）ではありません。", "{text} is not a mode, such as 644.");
    Err(Refusal::not_understood(problem).about(&text))
}

/// A user (`u`) or group (`g`), as a shell word.
pub fn account(name: &Tree, class: char) -> Result<String, Refusal> {
    if name.operator() == "current_account" {
        return Ok(format!(r#""$(id -{class})""#));
    }
    match Sought::read(name)? {
        Sought::Expansion(text) => Ok(Word::with_variables(&text, Word::literal)?.for_shell()),
        Sought::Text(text)
            if !text.starts_with('-')
                && text
                    .chars()
                    .all(|c| c.is_alphanumeric() || "._-@".contains(c) || (c == ':' && class == 'u')) =>
        {
            Ok(quote::word(&text))
        }
        Sought::Text(text) => {
            let problem = message!(
                "{text} はユーザー名やグループ名ではありません。",
                "{text} is not the name of a user or a group."
            );
            Err(Refusal::not_understood(problem).about(&text))
        }
        _ => Err(senseless()),
    }
}

fn numeric_name(number: &Tree) -> Result<String, Refusal> {
    match Sought::read(number)? {
        Sought::Expansion(text) => Ok(Word::with_variables(&text, Word::literal)?.for_shell()),
        Sought::Text(text) if text.bytes().all(|digit| digit.is_ascii_digit()) => Ok(text),
        _ => Err(senseless()),
    }
}
