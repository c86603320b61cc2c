//! Making and deleting files and folders, and changing their permissions and owners.

use super::context::{Context, Switch};
use super::criterion::{access_letters, account, mode_word};
use super::guards::check_removable;
use super::path::Path;
use super::selection::{Purpose, select};
use super::senseless;
use super::set::{FileSet, Members};
use crate::command::{Command, Effect};
use crate::message::{Message, Refusal, message};
use crate::surroundings::EntryKind;
use crate::tree::Tree;

pub fn evaluate(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    let permissions = || message!("権限を変更する", "changes the permissions");
    match step.parts() {
        ("make_folder", [paths]) => make_folders(new_paths(paths, context)?, context),
        ("make_file", [paths]) => touch(new_paths(paths, context)?, true, context),
        ("touch_files", [set]) => touch(select(set, Purpose::Action, context)?, false, context),
        ("delete_files", [set]) => delete(select(set, Purpose::WholeAction, context)?, context),
        ("empty_out", [path]) => empty_out(path, context),
        ("set_mode", [set, mode]) => attribute(set, "chmod", &mode_word(mode)?, permissions(), context),
        ("change_access", [set, Tree::Text(sign), access]) => {
            let clause = |access| {
                access_letters(access).map(|(users, rights)| {
                    // With nobody named, `chmod -x` would be read as an option.
                    let users = if users.is_empty() && sign == "-" { "a" } else { &users };
                    format!("{users}{sign}{rights}")
                })
            };
            let clauses: Vec<_> = access.members("and").iter().map(clause).collect::<Result<_, _>>()?;
            attribute(set, "chmod", &clauses.join(","), permissions(), context)
        }
        ("set_owner", [set, user]) => attribute(
            set,
            "chown",
            &account(user, 'u')?,
            message!("所有者を変更する", "changes the owner"),
            context,
        ),
        ("set_group", [set, group]) => attribute(
            set,
            "chgrp",
            &account(group, 'g')?,
            message!("グループを変更する", "changes the group"),
            context,
        ),
        _ => Err(senseless()),
    }
}

fn new_paths(list: &Tree, context: &Context) -> Result<FileSet, Refusal> {
    let paths =
        list.members("list").iter().map(|path| Path::read_new(path, context)).collect::<Result<_, _>>()?;
    Ok(FileSet { members: Members::Named(paths), order: None, cuts: Vec::new() })
}

fn make_folders(set: FileSet, context: &Context) -> Result<Command, Refusal> {
    let asked = [Switch::MakeParents, Switch::Force, Switch::Subfolders].map(|switch| context.takes(switch));
    let mut needs_parents = asked.contains(&true);
    for path in set.named().unwrap_or_default() {
        let text = &path.actual;
        match context.kind_of(text) {
            Some(EntryKind::Folder) => {
                context.warn(message!("{text} はすでにあります。", "{text} exists already."));
                needs_parents = true;
            }
            Some(_) => return Err(taken(text)),
            None => needs_parents |= !context.is_folder(&path.split(context.surroundings).0.actual),
        }
        context.note_made_folder(text);
    }
    let program =
        format!("mkdir{}", context.flags(if needs_parents { "p" } else { "" }, &[(Switch::Verbose, 'v')]));
    let command = set.command(&program, Effect::Create, message!("フォルダを作る", "makes the folder"));
    Ok(Command { inputs: Vec::new(), ..command })
}

pub fn taken(path: &str) -> Refusal {
    Refusal::failed(message!("{path} はすでにあります。", "{path} exists already.")).about(path)
}

fn touch(set: FileSet, must_be_new: bool, context: &Context) -> Result<Command, Refusal> {
    let paths = set.named().unwrap_or_default();
    let existing = paths.iter().find(|path| context.kind_of(&path.actual).is_some());
    if let Some(path) = existing.filter(|_| must_be_new) {
        return Err(taken(&path.actual));
    }
    if must_be_new && paths.iter().any(|path| path.is_called_folder) {
        return Err(senseless());
    }
    let only_makes =
        set.named().is_some() && existing.is_none() && paths.iter().all(|path| !path.word.is_wild());
    let (effect, meaning) = match only_makes {
        true => (Effect::Create, message!("空のファイルを作る", "makes an empty file")),
        false => (Effect::Change, message!("更新日時を今にする", "sets the modification time to now")),
    };
    // A glob that matches nothing would otherwise become a file's name.
    let program = if paths.iter().any(|path| path.word.is_wild()) { "touch -c" } else { "touch" };
    let mut command = set.command(program, effect, meaning);
    command.inputs.retain(|_| set.search().is_some());
    Ok(command)
}

fn delete(set: FileSet, context: &Context) -> Result<Command, Refusal> {
    if set.search().is_some_and(|search| search.follows_links) {
        return Err(Refusal::failed(message!(
            "リンクをたどりながらの削除は、フォルダの外に及ぶため行いません。",
            "Refusing to delete while following links, which could lead anywhere.",
        )));
    }
    check_removable(&set, context)?;
    let only_empty = set.search().is_some_and(|search| {
        !search.admits('f') && search.criteria.iter().any(|one| one.code() == "-empty")
    });
    let descends = (set.named().is_some() && context.takes(Switch::Subfolders)) || set.has_folders(context);
    let (program, meaning) = match (only_empty, descends) {
        (true, _) => ("rmdir".to_owned(), message!("空のフォルダを削除する", "deletes the empty folders")),
        (_, true) => (rm("r", context), message!("中身ごと削除する", "deletes them with all that they hold")),
        _ => (rm("", context), message!("削除する", "deletes them")),
    };
    // Behind `xargs`, `rm` has no input to read an answer from.
    if set.order.is_some() && context.takes(Switch::AskEach) {
        return Err(senseless());
    }
    let mut command = set.command(&program, Effect::Change, meaning);
    if context.takes(Switch::Force) && set.named().is_some() {
        command.inputs.clear();
    }
    Ok(command)
}

/// A folder loses what it holds, and a file its text.
fn empty_out(tree: &Tree, context: &Context) -> Result<Command, Refusal> {
    let path = Path::read(tree, context)?;
    if path.word.is_wild() {
        return Err(senseless());
    }
    if path.is_called_folder || context.is_folder(&path.actual) {
        let place = Tree::node("directly_in", vec![tree.clone()]);
        let contents = Tree::node("such", vec![Tree::nullary("entries"), place]);
        return delete(select(&contents, Purpose::WholeAction, context)?, context);
    }
    let set = FileSet { members: Members::Named(vec![path]), order: None, cuts: Vec::new() };
    Ok(set.command("cp /dev/null", Effect::Change, message!("中身を空にする", "makes it empty")))
}

fn rm(flags: &str, context: &Context) -> String {
    let switches = [(Switch::Force, 'f'), (Switch::AskEach, 'i'), (Switch::Verbose, 'v')];
    format!("rm{}", context.flags(flags, &switches))
}

fn attribute(
    set: &Tree,
    tool: &str,
    value: &str,
    meaning: Message,
    context: &Context,
) -> Result<Command, Refusal> {
    let mut set = select(set, Purpose::Action, context)?;
    // These tools follow a link, which may lead out of the searched folder.
    if let Some(search) = set.search_mut().filter(|search| search.admits('l') && tool == "chmod") {
        if !search.admits('f') && !search.admits('d') {
            return Err(senseless());
        }
        search.criteria.push(super::criterion::Criterion::Kind('l').negated());
    }
    let flags = match set.search() {
        None if context.takes(Switch::Subfolders) => "R",
        Some(search) if search.admits('l') => "h",
        _ => "",
    };
    let program = format!("{tool}{} {value}", context.flags(flags, &[(Switch::Verbose, 'v')]));
    Ok(set.command(&program, Effect::Change, meaning))
}
