//! A path operand: how it is written in a command, and what it names now.

use super::context::Context;
use super::senseless;
use super::word::{Piece, Word};
use crate::message::{Message, Refusal, message};
use crate::surroundings::{EntryKind, Surroundings};
use crate::tree::Tree;

/// A glob that names more than this is not followed further.
const MAX_EXPANDED: usize = 50_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// Without a trailing slash.
    pub word: Word,
    /// For the surroundings: with the values of its variables.
    pub actual: String,
    /// The sentence calls it a folder, or ends it with a slash.
    pub is_called_folder: bool,
}

impl Path {
    /// A path that should exist.
    pub fn read(tree: &Tree, context: &Context) -> Result<Path, Refusal> {
        let path = Path::parse(tree, context)?;
        match path.doubt(context) {
            Some(doubt) => Err(Refusal::failed(doubt).about(&path.actual)),
            None => Ok(path),
        }
    }

    pub fn read_all(tree: &Tree, context: &Context) -> Result<Vec<Path>, Refusal> {
        tree.members("list").iter().map(|member| Path::read(member, context)).collect()
    }

    /// A path that may be made. It names one thing, and is taken as it is spelled.
    pub fn read_new(tree: &Tree, context: &Context) -> Result<Path, Refusal> {
        let path = Path::parse(tree, context)?;
        let text = &path.actual;
        if path.word.is_wild() {
            let problem = message!(
                "作成先や移動先にワイルドカードは使えません: {text}",
                "A new name or a destination cannot hold a wildcard: {text}",
            );
            return Err(Refusal::not_understood(problem).about(text));
        }
        match path.doubt(context) {
            Some(doubt) if is_remote(text) || text.contains('/') => Err(Refusal::failed(doubt).about(text)),
            Some(_) => {
                context.warn(message!(
                    "{text} は展開せず、そのままの名前として扱います。",
                    "{text} is taken as a name, exactly as it is written.",
                ));
                Ok(path)
            }
            None => Ok(path),
        }
    }

    pub fn parse(tree: &Tree, context: &Context) -> Result<Path, Refusal> {
        let mut word = match tree.parts() {
            ("into_folder", [inner]) => {
                return Ok(Path { is_called_folder: true, ..Path::parse(inner, context)? });
            }
            ("path_in", [name, folder]) => {
                return Path::parse(folder, context)?.join(&Path::parse(name, context)?, context);
            }
            ("wildcard", [Tree::Text(text)]) => Word::glob(text),
            ("with_variables", [Tree::Text(text)]) => Word::with_variables(text, Word::glob)?,
            _ => Word::literal(tree.as_text().ok_or_else(senseless)?),
        };
        if word.0.is_empty() || word.has('\0') {
            return Err(Refusal::not_understood(message!(
                "名前が空か、NUL文字を含んでいます。",
                "A name is empty or holds a NUL character.",
            )));
        }
        if matches!(word.0[..], [Piece::Letter('~')] | [Piece::Letter('~'), Piece::Letter('/'), ..]) {
            word.0[0] = Piece::Home;
        }
        let slash = Piece::Letter('/');
        let is_called_folder = word.0.last() == Some(&slash);
        word.0.dedup_by(|next, previous| *next == slash && *previous == slash);
        if is_called_folder && word.0.len() > 1 {
            word.0.pop();
        }
        let path = Path { is_called_folder, ..Path::of(word, context.surroundings) };
        if matches!(path.word.0[0], Piece::Variable(_)) && path.actual.starts_with(['-', '!', '(']) {
            return Ok(Path::of(Word::literal("./").followed_by(path.word), context.surroundings));
        }
        Ok(path)
    }

    pub fn of(word: Word, surroundings: &dyn Surroundings) -> Path {
        Path { actual: word.resolved(surroundings).spelling(), word, is_called_folder: false }
    }

    /// Why a literal path that does not exist was probably meant as something else.
    fn doubt(&self, context: &Context) -> Option<Message> {
        let text = self.word.0.iter().filter(|piece| matches!(piece, Piece::Letter(_))).cloned();
        let text = Word(text.collect()).spelling();
        let has_braces = text.split_once('{').and_then(|(_, rest)| rest.split_once('}'));
        let doubt = if is_remote(&text) {
            message!(
                "{text} は別のホストの場所のようですが、扱えません。",
                "{text} looks like a place on another host, which is not supported."
            )
        } else if text.contains(['$', '*', '`']) || self.word.0[0] == Piece::Letter('~') {
            message!(
                "{text} というファイルはありません。変数やワイルドカードは引用符なしで書いてください。",
                "No file is named {text}. To expand a variable or a wildcard, write it without quotes.",
            )
        } else if has_braces.is_some_and(|(inside, _)| inside.contains(',') || inside.contains("..")) {
            message!(
                "{text} というファイルはありません。波括弧は展開しません。",
                "No file is named {text}. Braces are not expanded."
            )
        } else {
            return None;
        };
        let (folder, name) = self.actual.rsplit_once('/').unwrap_or((".", &self.actual));
        let is_in_odd_folder =
            || !name.contains(['$', '*', '`', '{']) && context.is_folder(folder) && folder != ".";
        (context.kind_of(&self.actual).is_none() && !self.word.is_wild() && !is_in_odd_folder())
            .then_some(doubt)
    }

    /// Whether it is a folder, or does not exist and has no extension.
    pub fn seems_folder(&self, context: &Context) -> bool {
        let by_spelling = || self.is_called_folder || !base_name(&self.actual).contains('.');
        !self.word.is_wild()
            && context.kind_of(&self.actual).map_or_else(by_spelling, |kind| kind == EntryKind::Folder)
    }

    pub fn is_here(&self) -> bool {
        self.word.0 == [Piece::Letter('.')]
    }

    pub fn is_relative(&self) -> bool {
        !self.actual.starts_with('/') && self.word.0[0] != Piece::Home
    }

    /// Whether it is one name, with no folder.
    pub fn is_bare_name(&self) -> bool {
        self.is_relative() && !self.actual.contains('/') && !matches!(self.actual.as_str(), "." | "..")
    }

    /// The path that `name` has inside this folder.
    pub fn join(&self, name: &Path, context: &Context) -> Result<Path, Refusal> {
        if !name.is_relative() {
            return Err(senseless());
        }
        let word =
            if self.is_here() { name.word.clone() } else { below(self.word.clone(), name.word.clone()) };
        Ok(Path { is_called_folder: name.is_called_folder, ..Path::of(word, context.surroundings) })
    }

    /// The folder that holds it, and its own name.
    pub fn split(&self, surroundings: &dyn Surroundings) -> (Path, Word) {
        let pieces = &self.word.0;
        match pieces.iter().rposition(|piece| *piece == Piece::Letter('/')) {
            Some(slash) => {
                let folder = Word(pieces[..slash.max(1)].to_vec());
                (Path::of(folder, surroundings), Word(pieces[slash + 1..].to_vec()))
            }
            None => (Path::of(Word::literal("."), surroundings), self.word.clone()),
        }
    }

    /// Spelled so that no tool takes it for an option, nor `find` for an operator.
    pub fn guarded(&self) -> Word {
        match self.word.0[0] {
            Piece::Letter('-' | '!' | '(' | ')' | ',') | Piece::Run | Piece::One | Piece::Among(_) => {
                Word::literal("./").followed_by(self.word.clone())
            }
            _ => self.word.clone(),
        }
    }

    pub fn shell(&self) -> String {
        self.guarded().for_shell()
    }

    /// Whether `actual` is one path that can be checked before the command runs.
    pub fn is_definite(&self) -> bool {
        !(self.word.is_wild() || self.word.has_variable() && self.actual.contains("${"))
    }

    /// What it names now. For a glob with brackets, perhaps more.
    pub fn expand(&self, surroundings: &dyn Surroundings) -> Vec<String> {
        if !self.word.is_wild() {
            return vec![self.actual.clone()];
        }
        let mut paths = vec![String::new()];
        for (index, name) in
            self.word.resolved(surroundings).0.split(|piece| *piece == Piece::Letter('/')).enumerate()
        {
            let name = Word(name.to_vec());
            let shows_hidden = name.0.first() == Some(&Piece::Letter('.'));
            let inside = |folder: &String| -> Vec<String> {
                let prefix = if index == 0 { String::new() } else { format!("{folder}/") };
                if !name.is_wild() {
                    return vec![prefix + &name.spelling()];
                }
                // Some shells let `.*` match `.` and `..`.
                let dots = [".", ".."].map(str::to_owned);
                let names =
                    surroundings.names_in(if index == 0 { "." } else { &prefix }).into_iter().chain(dots);
                names
                    .filter(|found| {
                        (shows_hidden || !found.starts_with('.')) && name.matches(found, false) != Some(false)
                    })
                    .map(|found| format!("{prefix}{found}"))
                    .collect()
            };
            paths = paths.iter().flat_map(inside).take(MAX_EXPANDED).collect();
        }
        paths.retain(|path| path.contains(char::REPLACEMENT_CHARACTER) || surroundings.entry(path).is_some());
        paths
    }
}

/// `folder/name`, with one slash.
pub fn below(mut folder: Word, name: Word) -> Word {
    if folder.0.last() != Some(&Piece::Letter('/')) {
        folder.0.push(Piece::Letter('/'));
    }
    folder.followed_by(name)
}

pub fn base_name(path: &str) -> &str {
    path.trim_end_matches('/').rsplit('/').next().unwrap_or(path)
}

/// The rest of `path` when it lies below `folder`. Both are absolute.
pub fn relative_to<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    path.strip_prefix(folder.trim_end_matches('/'))?.strip_prefix('/').filter(|rest| !rest.is_empty())
}

pub fn shell_words(paths: &[Path]) -> String {
    paths.iter().map(Path::shell).collect::<Vec<_>>().join(" ")
}

/// `user@host:path`, `host:/path` or a URL.
fn is_remote(path: &str) -> bool {
    path.split_once(':').is_some_and(|(host, rest)| {
        !host.contains('/') && (host.contains('@') || rest.is_empty() || rest.starts_with(['/', '~', ':']))
    })
}
