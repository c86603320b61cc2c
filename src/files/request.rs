//! A whole request: its options, its steps in order, and where its output goes.

use super::context::{Context, Switch};
use super::guards::{TEMPORARY, through_temporary};
use super::path::Path;
use super::selection::{Purpose, select};
use super::set::{Cut, FileSet};
use super::survey::{Candidate, Effort};
use super::{archives, changes, listing, renaming, reports, senseless, transfer};
use crate::command::{Command, Effect, Part, Touch};
use crate::message::{Refusal, message};
use crate::surroundings::{EntryKind, Surroundings};
use crate::table::plan::Input;
use crate::table::{self, ReadOptions};
use crate::tree::{THEN, Tree};

/// More than this are read as plain lines, through `find`.
const MAX_NAMED_TABLES: usize = 1000;

type Evaluator = fn(&Tree, &Context) -> Result<Command, Refusal>;

fn evaluator(operator: &str) -> Option<Evaluator> {
    Some(match operator {
        "find_files" | "list_files" | "count_files" | "files_exist" | "show_facts" | "count_by_extension" => {
            listing::evaluate
        }
        "total_size" | "disk_use" | "file_types" | "file_status" | "link_targets" | "lines_of_each"
        | "head_of_each" | "tail_of_each" | "search_files" | "compare_files" | "checksums" | "print_text" => {
            reports::evaluate
        }
        "make_folder" | "make_file" | "touch_files" | "delete_files" | "set_mode" | "change_access"
        | "set_owner" | "set_group" | "empty_out" => changes::evaluate,
        "copy_files" | "move_files" | "copy_as" | "rename_file" | "make_symlink" | "make_hard_link" => {
            transfer::evaluate
        }
        "rename_each" => renaming::evaluate,
        "pack_into" | "pack_as" | "unpack" | "unpack_into" | "list_archive" => archives::evaluate,
        _ => return None,
    })
}

pub fn is_file_step(step: &Tree) -> bool {
    evaluator(step.operator()).is_some() || step.any(&|tree| tree.operator() == "read_files")
}

pub fn evaluate(
    tree: &Tree,
    options: &ReadOptions,
    surroundings: &dyn Surroundings,
) -> Result<Command, Refusal> {
    let mut context = Context::new(surroundings);
    let feeds_table = tree.any(&|tree| tree.operator() == "read_files");
    context.searches_text = tree
        .any(&|tree| matches!(tree.operator(), "search_files" | "text_contains" | "holding" | "read_files"));
    let (mut steps, mut sink) = (Vec::new(), None);
    for step in tree.members(THEN) {
        if let ("save" | "append_to", [Tree::Text(target)]) = step.parts() {
            context.output = Some(surroundings.absolute(target));
        }
        match (step.operator(), Switch::named(step.operator())) {
            ("ignore_case" | "number_lines" | "save" | "append_to", _) if feeds_table => {
                steps.push(step.clone())
            }
            (_, Some(switch)) => context.turn_on(switch),
            ("save" | "append_to", _) if sink.is_none() => sink = Some(step),
            ("rows", _) => {}
            _ => steps.push(step.clone()),
        }
    }
    let steps = link(steps)?;
    let mut command =
        if feeds_table { feed_table(&steps, options, &context)? } else { in_sequence(&steps, &context)? };
    if context.takes(Switch::HideErrors) {
        let forgiveness = if command.effect == Effect::Read { " || true" } else { "" };
        command.script = format!("{} 2>/dev/null{forgiveness}", grouped(&command.script));
    }
    if let Some(sink) = sink {
        redirect(&mut command, sink, &context)?;
    }
    context.check_all_taken()?;
    command.warnings.extend(context.into_warnings());
    Ok(command)
}

/// Puts each step's set in place of the next step's "them". A search that only feeds another step goes.
fn link(steps: Vec<Tree>) -> Result<Vec<Tree>, Refusal> {
    let mut linked: Vec<Tree> = Vec::new();
    let mut current = None;
    for step in steps {
        let is_after_list = linked.last().is_some_and(is_list);
        let step = if is_after_list { as_file_step(step) } else { step };
        let refers_back = step.any(&|tree| tree.operator() == "those_files");
        let step = match &current {
            Some(set) if refers_back => substitute(&step, "those_files", set),
            _ => step,
        };
        let step = match linked.last().map(Tree::parts) {
            Some(("make_folder", [folder])) => substitute(&step, "made_folder", folder),
            _ => step,
        };
        if refers_back && is_after_list {
            linked.pop();
        }
        current = set_left_by(&step).or(current.filter(|_| step.operator() == "make_folder"));
        linked.push(step);
    }
    if linked.is_empty() { Err(senseless()) } else { Ok(linked) }
}

fn is_list(step: &Tree) -> bool {
    matches!(step.operator(), "find_files" | "list_files")
}

/// The steps of text requests that mean the same for a list of files. Counting lines does not: it may
/// be about what the files hold.
fn as_file_step(step: Tree) -> Tree {
    let them = Tree::nullary("those_files");
    let listed = |operator: &str, operand: &Tree| {
        Tree::node("list_files", vec![Tree::node(operator, vec![them.clone(), operand.clone()])])
    };
    let by_path = |direction: &str| listed("ordered", &Tree::node(direction, vec![Tree::nullary("path")]));
    let is_whole = |key: &Tree| matches!(key.operator(), "it" | "line");
    match step.parts() {
        ("exists", []) => Tree::node("files_exist", vec![them]),
        ("sort", [key]) => match key.parts() {
            ("ascending", [key]) if is_whole(key) => by_path("rising"),
            ("descending", [key]) if is_whole(key) => by_path("falling"),
            _ if is_whole(key) => by_path("rising"),
            _ => step,
        },
        _ => step,
    }
}

fn substitute(tree: &Tree, pronoun: &str, meaning: &Tree) -> Tree {
    match tree {
        Tree::Node(operator, _) if operator == pronoun => meaning.clone(),
        Tree::Node(operator, operands) => {
            Tree::node(operator, operands.iter().map(|one| substitute(one, pronoun, meaning)).collect())
        }
        leaf => leaf.clone(),
    }
}

/// What "them" means after a step, if the step leaves its set as it found it.
fn set_left_by(step: &Tree) -> Option<Tree> {
    let set = step.operands().first()?.clone();
    let tests = |names: &[&str]| set.any(&|tree| names.contains(&tree.operator()));
    match step.operator() {
        "find_files" => Some(Tree::node("searched", vec![set])),
        "list_files" => Some(Tree::node("listed", vec![set])),
        "make_folder" | "make_file" => None,
        "set_mode" | "change_access" | "set_owner" | "set_group" => {
            let changes_set = tests(&[
                "permitting",
                "mode_is",
                "owned_by",
                "in_group",
                "without_owner",
                "without_group",
                "stamp",
            ]);
            (!changes_set).then_some(set)
        }
        "count_files" | "total_size" | "show_facts" => Some(set),
        _ => None,
    }
}

/// Each step is checked against the files as they are now, so only steps that leave those checks
/// standing may come before another.
fn in_sequence(steps: &[Tree], context: &Context) -> Result<Command, Refusal> {
    let mut whole = Command::default();
    for (index, step) in steps.iter().enumerate() {
        let command = evaluator(step.operator()).ok_or_else(senseless)?(step, context)?;
        let keeps_names = matches!(
            step.operator(),
            "make_folder" | "set_mode" | "change_access" | "set_owner" | "set_group"
        );
        if index + 1 < steps.len() && !keeps_names {
            return Err(Refusal::not_understood(message!(
                "これらの操作は1つの文にまとめられません。1つずつ実行してください。",
                "These actions cannot share a sentence. Ask for one at a time.",
            )));
        }
        whole.script += &if index == 0 { command.script } else { format!(" && {}", command.script) };
        whole.effect = whole.effect.max(command.effect);
        whole.parts.extend(command.parts);
        whole.notes.extend(command.notes);
        let is_made = |path: &String| context.surroundings.entry(path).is_none() && context.is_folder(path);
        whole.inputs.extend(command.inputs.into_iter().filter(|path| !is_made(path)));
        whole.tools.extend(command.tools);
        whole.touches.extend(command.touches);
    }
    Ok(whole)
}

fn feed_table(steps: &[Tree], options: &ReadOptions, context: &Context) -> Result<Command, Refusal> {
    let mut rest = Vec::new();
    let mut sets = Vec::new();
    for step in steps {
        let source = match step.parts() {
            ("concatenate", [source]) => source,
            _ => step,
        };
        match source.parts() {
            ("read_files", [set]) => sets.push(set),
            _ if is_file_step(step) => return Err(senseless()),
            _ => rest.push(step.clone()),
        }
    }
    sets.dedup();
    let [set] = sets[..] else { return Err(senseless()) };
    if set.operator() == "plain_files" {
        return Err(Refusal::senseless(message!(
            "どのファイルのことか分かりません。",
            "It is not clear which files are meant."
        )));
    }
    let edits = rest.iter().any(|step| step.operator() == "in_place");
    let mut set = select(set, if edits { Purpose::Action } else { Purpose::Report }, context)?;
    reports::keep_to_files(&mut set, context)?;
    let read_by_name = |sources: Vec<Tree>| {
        let source = match &sources[..] {
            [only] => only.clone(),
            _ => Tree::node("concatenate", vec![Tree::node("list", sources)]),
        };
        let request = Tree::node(THEN, std::iter::once(source).chain(rest.clone()).collect());
        table::evaluate(&request, options, context.surroundings)
    };
    if let Some(tables) = tables_in(&set, context).filter(|_| !edits) {
        return read_by_name(tables);
    }
    let find = match (set.search(), set.named()) {
        (Some(search), _) if set.order.is_none() => search.code(),
        (_, Some(paths)) if paths.iter().all(|path| !path.word.has_variable()) => {
            let source = |path: &Path| {
                Tree::node(if path.word.is_wild() { "files" } else { "file" }, vec![Tree::text(&path.actual)])
            };
            return read_by_name(paths.iter().map(source).collect());
        }
        (_, Some(_)) => format!("{} -prune", set.run("find -H")),
        _ if matches!(set.cuts.last(), Some(Cut::First(1) | Cut::Last(1))) => {
            format!(r#"find "$({})" -prune"#, set.lines(false, context))
        }
        _ => return Err(senseless()),
    };
    let mut command = table::evaluate_from(Input::Found(find), &rest, options, context.surroundings)?;
    command.inputs.extend(set.inputs());
    if edits {
        command.touches = set.touches();
    }
    Ok(command)
}

/// The members by name, when all are tables: each has a header, which only a named file is read for.
fn tables_in(set: &FileSet, context: &Context) -> Option<Vec<Tree>> {
    set.search().filter(|_| set.order.is_none())?;
    let survey = set.survey(Effort::Thorough, context);
    let source = |candidate: &Candidate| {
        let path = candidate.path.strip_prefix("./").unwrap_or(&candidate.path);
        let is_table = [".csv", ".tsv"].iter().any(|extension| path.to_lowercase().ends_with(extension));
        (candidate.is_certain && is_table).then(|| Tree::node("file", vec![Tree::text(path)]))
    };
    let is_listable = survey.is_complete && (1..=MAX_NAMED_TABLES).contains(&survey.candidates.len());
    survey.candidates.iter().map(source).collect::<Option<_>>().filter(|_| is_listable)
}

/// The script as one command, so that a redirection covers all of it.
fn grouped(script: &str) -> String {
    if script.contains(" | ") || script.contains(" && ") || script.contains(" || ") {
        format!("{{ {script}; }}")
    } else {
        script.to_owned()
    }
}

pub(super) fn redirect(command: &mut Command, sink: &Tree, context: &Context) -> Result<(), Refusal> {
    let target = Path::read_new(sink.operands().first().ok_or_else(senseless)?, context)?;
    let existing = context.kind_of(&target.actual);
    if command.effect != Effect::Read || existing == Some(EntryKind::Folder) || target.is_called_folder {
        return Err(senseless());
    }
    let (file, script) = (target.shell(), grouped(&command.script));
    let arrow = if sink.operator() == "append_to" { ">>" } else { ">" };
    command.script = match existing {
        Some(EntryKind::File) if arrow == ">" => {
            through_temporary(&target, &format!("{script} > {TEMPORARY}"))
        }
        _ => format!("{script} {arrow} {file}"),
    };
    command.effect = if existing.is_some() { Effect::Change } else { Effect::Create };
    command.touches.extend(existing.map(|_| Touch::Path(target.actual.clone())));
    let meaning = message!("結果をこのファイルに書く", "writes the result to this file");
    command.parts.push(Part { code: format!("{arrow} {file}"), meaning });
    Ok(())
}
