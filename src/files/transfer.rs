//! Copying, moving, renaming and linking: the actions that put a file under a new name.

use super::changes::taken;
use super::context::{Context, Switch};
use super::guards::{check_removable, for_each, name_check};
use super::path::{Path, base_name, relative_to};
use super::selection::{Purpose, select};
use super::senseless;
use super::set::{FileSet, Members};
use super::survey::{Candidate, Effort};
use crate::command::{Command, Effect, Part, Touch};
use crate::message::{Message, Refusal, message};
use crate::surroundings::EntryKind;
use crate::tree::Tree;
use std::collections::HashMap;

/// Puts in `$t` the path that `$f` gets in the folder `$0`.
const NAMING: &str = r#"t=$0${f##*/}"#;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Copy,
    Move,
}

pub fn evaluate(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    let (operator, [source, destination]) = step.parts() else { return Err(senseless()) };
    let destination = Path::read_new(destination, context)?;
    if matches!(operator, "make_symlink" | "make_hard_link") {
        return link(Path::read(source, context)?, destination, operator == "make_symlink", context);
    }
    let way = if matches!(operator, "copy_files" | "copy_as") { Way::Copy } else { Way::Move };
    let set = select(source, Purpose::WholeAction, context)?;
    if way == Way::Move {
        check_removable(&set, context)?;
    }
    if operator == "copy_files" && set.search().is_some() && context.takes(Switch::KeepFolders) {
        return copy_with_folders(set, &destination, context);
    }
    let is_folder = context.is_folder(&destination.actual);
    match (set.single(), operator) {
        (Some(source), "copy_as" | "rename_file") => {
            let beside = source.split(context.surroundings).0;
            let target =
                if destination.is_bare_name() { beside.join(&destination, context)? } else { destination };
            if context.is_folder(&target.actual) {
                return Err(taken(&target.actual));
            }
            to_name(&set, &target, way, context)
        }
        (None, "copy_as" | "rename_file") => Err(Refusal::not_understood(message!(
            "複数のファイルに同じ名前は付けられません。",
            "Several files cannot be given one name.",
        ))),
        // "Copy the folder a to the folder b" makes b the copy when it is new.
        (Some(_), _)
            if !is_folder
                && (!destination.is_called_folder
                    || set.has_folders(context)
                        && context.kind_of(&destination.actual).is_none()
                        && step.operands()[1].operator() == "into_folder") =>
        {
            to_name(&set, &destination, way, context)
        }
        _ => into_folder(set, &destination, way, context),
    }
}

fn program(set: &FileSet, way: Way, context: &Context) -> (String, Message) {
    let switches = [(Switch::Force, 'f'), (Switch::Verbose, 'v'), (Switch::KeepExisting, 'n')];
    let descends = context.takes(Switch::Subfolders) && set.named().is_some();
    if way == Way::Move {
        return (format!("mv{}", context.flags("", &switches)), message!("移動する", "moves them"));
    }
    let descends = descends || set.seems_to_have_folders(context);
    let switches = [&switches[..], &[(Switch::KeepAttributes, 'p')]].concat();
    (
        format!("cp{}", context.flags(if descends { "R" } else { "" }, &switches)),
        message!("コピーする", "copies them"),
    )
}

fn to_name(set: &FileSet, target: &Path, way: Way, context: &Context) -> Result<Command, Refusal> {
    let source = set.single().ok_or_else(senseless)?;
    check_apart(&source.actual, &target.actual, context)?;
    let (program, meaning) = program(set, way, context);
    let script = format!("{} {}", set.run(&program), target.shell());
    let effect = if way == Way::Move { Effect::Change } else { Effect::Create };
    let mut command = set.explained(script, &program, effect, meaning);
    if context.kind_of(&target.actual).is_some() {
        note_overwritten(&mut command, &target.actual, context);
    }
    Ok(command)
}

fn into_folder(mut set: FileSet, folder: &Path, way: Way, context: &Context) -> Result<Command, Refusal> {
    let text = &folder.actual;
    let existing = context.kind_of(text);
    if existing.is_some_and(|kind| kind != EntryKind::Folder) {
        return Err(Refusal::failed(message!(
            "{text} はフォルダではありません。",
            "{text} is not a folder."
        ))
        .about(text));
    }
    keep_out_of(&mut set, folder, context)?;
    let survey = set.survey(Effort::Thorough, context);
    let landing =
        |candidate: &Candidate| format!("{}/{}", text.trim_end_matches('/'), base_name(&candidate.path));
    let may_clash = check_clashes(&survey.candidates)?;
    for candidate in survey.candidates.iter().filter(|candidate| candidate.is_certain) {
        check_apart(&candidate.path, &landing(candidate), context)?;
    }
    let overwriting: Vec<_> =
        survey.candidates.iter().filter(|one| context.kind_of(&landing(one)).is_some()).collect();
    let is_foreseen =
        survey.is_complete && (set.named().is_some() || !folder.word.has_variable() || folder.is_definite());

    let slashed = format!("{}/", folder.shell().trim_end_matches('/'));
    let (program, meaning) = program(&set, way, context);
    let script = match set.members {
        Members::Named(_) => format!("{} {slashed}", set.run(&program)),
        Members::Found(_) => set.run(&format!(r#"sh -c '{program} "$@" "$0"' {slashed}"#)),
    };
    let effect = if way == Way::Move { Effect::Change } else { Effect::Create };
    let mut command = set.explained(script, &program, effect, meaning);
    if existing.is_none() {
        put_first(
            &mut command,
            format!("mkdir -p {}", folder.shell()),
            message!("行き先のフォルダを作る", "makes the destination"),
        );
    }
    if overwriting.iter().all(|candidate| candidate.is_certain) && is_foreseen {
        overwriting.iter().for_each(|candidate| note_overwritten(&mut command, &landing(candidate), context));
    } else if !overwriting.is_empty() && !context.takes(Switch::KeepExisting) {
        let existing = format!(r#"{NAMING}; if [ -e "$t" ] || [ -L "$t" ]; then printf "%s\0" "$t"; fi"#);
        command.effect = Effect::Change;
        command.touches.push(Touch::PathsFrom(for_each(&set, &existing, &slashed)));
        context.warn(message!(
            "{text} にある同名のファイルは上書きされます。",
            "Files of the same name in {text} will be overwritten."
        ));
    }
    if may_clash || !is_foreseen {
        let may_overwrite = !overwriting.is_empty() || context.takes(Switch::KeepExisting);
        let meaning = message!(
            "名前が重なるなら、何もせずに止める",
            "stops before any change if two files would get one name"
        );
        put_first(&mut command, name_check(&set, NAMING, &slashed, may_overwrite), meaning);
    }
    Ok(command)
}

/// Gives each file the same path below `folder` that it has below the working folder.
fn copy_with_folders(mut set: FileSet, folder: &Path, context: &Context) -> Result<Command, Refusal> {
    const NAMING: &str = "t=$0$f";
    let climbs = |root: &Path| root.actual.split('/').any(|name| name == "..");
    if set.search().is_none_or(|search| search.admits('d') || search.roots.iter().any(climbs)) {
        return Err(senseless());
    }
    keep_out_of(&mut set, folder, context)?;
    let slashed = format!("{}/", folder.shell().trim_end_matches('/'));
    let (program, meaning) = program(&set, Way::Copy, context);
    let body = format!(r#"{NAMING}; mkdir -p "${{t%/*}}" && {program} "$f" "$t" || exit"#);
    let mut command = set.explained(for_each(&set, &body, &slashed), &program, Effect::Create, meaning);
    let may_be_taken = !folder.is_definite() || context.kind_of(&folder.actual).is_some();
    if may_be_taken && !context.takes(Switch::KeepExisting) {
        let meaning = message!(
            "同名のファイルがあれば、何もせずに止める",
            "stops before any change if a name is taken"
        );
        put_first(&mut command, name_check(&set, NAMING, &slashed, false), meaning);
    }
    Ok(command)
}

/// A search must not find again what has been put in the destination.
fn keep_out_of(set: &mut FileSet, folder: &Path, context: &Context) -> Result<(), Refusal> {
    let Some(search) = set.search_mut() else { return Ok(()) };
    let absolute = context.surroundings.absolute(&folder.actual);
    if search.roots.iter().any(|root| context.surroundings.absolute(&root.actual) == absolute) {
        if search.max_depth.is_some_and(|depth| depth < 2)
            || search.roots.len() > 1
            || !search.pruned.is_empty()
        {
            return Err(same_place(&folder.actual));
        }
        search.min_depth = search.min_depth.max(2);
    }
    search.leave_out(&absolute, 'd', context);
    Ok(())
}

/// Refuses when two files are sure to get one name, and tells whether two might.
fn check_clashes(candidates: &[Candidate]) -> Result<bool, Refusal> {
    let mut by_name: HashMap<&str, &Candidate> = HashMap::new();
    let mut may_clash = false;
    for candidate in candidates {
        let Some(other) = by_name.insert(base_name(&candidate.path), candidate) else { continue };
        if other.is_certain && candidate.is_certain {
            let (one, other) = (&other.path, &candidate.path);
            return Err(Refusal::failed(message!(
                "{one} と {other} が同じ名前になるため、何もしません。",
                "{one} and {other} would land on one name, so nothing is done.",
            )));
        }
        may_clash = true;
    }
    Ok(may_clash)
}

fn check_apart(source: &str, target: &str, context: &Context) -> Result<(), Refusal> {
    let (from, to) = (context.surroundings.absolute(source), context.surroundings.absolute(target));
    if context.surroundings.is_link(source) && source != target {
        Ok(())
    } else if from == to {
        Err(same_place(source))
    } else if relative_to(&to, &from).is_some() {
        Err(Refusal::failed(message!(
            "{source} をそれ自身の中には入れられません。",
            "{source} cannot go inside itself."
        )))
    } else {
        Ok(())
    }
}

fn same_place(path: &str) -> Refusal {
    Refusal::failed(message!(
        "{path}: 元の場所と行き先が同じです。",
        "{path}: the source and the destination are the same."
    ))
}

fn note_overwritten(command: &mut Command, path: &str, context: &Context) {
    if context.takes(Switch::KeepExisting) {
        return;
    }
    command.effect = Effect::Change;
    command.touches.push(Touch::Path(path.to_owned()));
    context.warn(message!("{path} は上書きされます。", "{path} will be overwritten."));
}

/// Makes the command wait for `script` to succeed.
pub fn put_first(command: &mut Command, script: String, meaning: Message) {
    command.script = format!("{script} && {}", command.script);
    command.parts.insert(0, Part { code: script, meaning });
}

fn link(target: Path, place: Path, is_symbolic: bool, context: &Context) -> Result<Command, Refusal> {
    let surroundings = context.surroundings;
    if target.word.is_wild() {
        return Err(senseless());
    }
    let is_inside =
        place.is_called_folder || (context.is_folder(&place.actual) && !surroundings.is_link(&place.actual));
    let name = if is_inside {
        place.join(&Path::of(target.split(surroundings).1, surroundings), context)?
    } else {
        place
    };
    let exists = context.kind_of(&name.actual).is_some();
    let replaces = context.takes(Switch::Force);
    if exists && !replaces {
        return Err(taken(&name.actual));
    }
    // A symbolic link is read from its own folder, and the sentence's paths from the working one.
    let is_elsewhere = !name.split(surroundings).0.is_here()
        && target.is_relative()
        && context.kind_of(&target.actual).is_some();
    let pointer =
        if is_symbolic && is_elsewhere { format!(r#""$PWD"/{}"#, target.shell()) } else { target.shell() };
    let letters = format!("{}{}", if is_symbolic { "s" } else { "" }, if replaces { "fn" } else { "" });
    let script =
        format!("ln{} {pointer} {}", context.flags(&letters, &[(Switch::Verbose, 'v')]), name.shell());
    let mut command = Command {
        parts: vec![Part { code: script.clone(), meaning: message!("リンクを作る", "makes the link") }],
        script,
        effect: Effect::Create,
        inputs: target.is_definite().then_some(target.actual).into_iter().collect(),
        ..Command::default()
    };
    if exists {
        note_overwritten(&mut command, &name.actual, context);
    }
    Ok(command)
}
