//! Showing the members of a set: their names, their number, and facts about each.

use super::context::{Context, Switch};
use super::guards::for_each;
use super::path::{Path, shell_words};
use super::reports::disk_use;
use super::selection::{Description, Purpose, select};
use super::senseless;
use super::set::{FileSet, HAS_GNU_STAT, Key, Order};
use super::survey::Effort;
use crate::command::{Command, Effect, Part};
use crate::message::{Refusal, message};
use crate::tree::Tree;

pub fn evaluate(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    match step.parts() {
        ("find_files", [set]) => names(&select(set, Purpose::Search, context)?, context),
        ("list_files", [set]) => list(set, context),
        ("count_files", [set]) => count(&select(set, Purpose::Count, context)?, context),
        ("count_by_extension", [set]) => Ok(count_by_extension(&select(set, Purpose::Report, context)?)),
        ("files_exist", [set]) => exist(&select(set, Purpose::Report, context)?),
        ("show_facts", [set, facts]) => show_facts(set, facts.members("list"), context),
        _ => Err(senseless()),
    }
}

fn list(tree: &Tree, context: &Context) -> Result<Command, Refusal> {
    let description = Description::of(tree, context)?;
    if let Some(folders) = description.bare_listing(context)? {
        return ls(&folders, description.order, context);
    }
    let set = description.select(Purpose::Listing, context)?;
    let is_folder = |path: &Path| path.seems_folder(context);
    let is_called_file = tree.operator() == "file_at";
    // "proj, largest first" orders what proj holds.
    let unordered = match tree.parts() {
        ("ordered", [inner, _]) => select(inner, Purpose::Listing, context)?,
        _ => set.clone(),
    };
    match unordered.named() {
        Some(paths) if paths.iter().all(is_folder) && !is_called_file => {
            ls(paths, description.order, context)
        }
        _ if set.single().is_some() && !context.takes(Switch::Details) && !is_called_file => Err(senseless()),
        _ => names(&set, context),
    }
}

fn ls(folders: &[Path], order: Option<Order>, context: &Context) -> Result<Command, Refusal> {
    let order = order.map_or("", |order| match (order.key, order.descends) {
        (Key::Size, true) => "S",
        (Key::Size, false) => "Sr",
        (Key::Modified, true) => "t",
        (Key::Modified, false) => "tr",
        (Key::Path, true) => "r",
        (Key::Path, false) => "",
    });
    if !context.takes(Switch::Details) {
        context.takes(Switch::NamesOnly);
    }
    let flags = context.flags(
        order,
        &[
            (Switch::Details, 'l'),
            (Switch::HumanSizes, 'h'),
            (Switch::Hidden, 'A'),
            (Switch::Subfolders, 'R'),
        ],
    );
    // With a slash, `ls -l` shows what a linked folder holds rather than the link.
    let word =
        |folder: &Path| folder.shell() + if context.surroundings.is_link(&folder.actual) { "/" } else { "" };
    let script = match folders {
        [only] if only.is_here() => format!("ls{flags}"),
        _ => format!("ls{flags} {}", folders.iter().map(word).collect::<Vec<_>>().join(" ")),
    };
    let meaning = message!("フォルダの中身を一覧表示する", "lists what the folder holds");
    let inputs =
        folders.iter().filter(|folder| folder.is_definite()).map(|folder| folder.actual.clone()).collect();
    Ok(Command { parts: vec![Part { code: script.clone(), meaning }], script, inputs, ..Command::default() })
}

fn names(set: &FileSet, context: &Context) -> Result<Command, Refusal> {
    if context.takes(Switch::Details) {
        // `-f` keeps the order of the arguments.
        let flags =
            context.flags(if set.order.is_some() { "fld" } else { "ld" }, &[(Switch::HumanSizes, 'h')]);
        let program = &format!("ls{flags}");
        return Ok(set.command(
            program,
            Effect::Read,
            message!("詳細を表示する", "shows the details of each"),
        ));
    }
    let shows_size = !context.takes(Switch::NamesOnly);
    let script = if context.takes(Switch::NullSeparated) {
        set.null_separated()
    } else {
        set.lines(shows_size, context)
    };
    let rest = script
        .strip_prefix(&set.search().map(|search| search.code()).unwrap_or_default())
        .unwrap_or_default();
    let mut command = set.explained(script.clone(), "", Effect::Read, Default::default());
    if !rest.is_empty() {
        let meaning = match set.order {
            Some(_) => message!("順に並べて表示する", "prints them in order"),
            None => message!("名前を表示する", "prints their names"),
        };
        command.parts.push(Part { code: rest.trim().to_owned(), meaning });
    }
    Ok(command)
}

fn count(set: &FileSet, context: &Context) -> Result<Command, Refusal> {
    if set.search().is_none() {
        return Err(senseless());
    }
    let lines = match set.survey(Effort::Glance, context).has_one_line_names() {
        true => set.lines(false, context),
        false => set.run(r"printf '%.0s\n'"),
    };
    Ok(set.explained(
        format!("{lines} | wc -l"),
        "wc -l",
        Effect::Read,
        message!("個数を数える", "counts them"),
    ))
}

fn count_by_extension(set: &FileSet) -> Command {
    let extension = r#"n=${f##*/}; case $n in ?*.*) printf "%s\n" "${n##*.}";; *) echo -;; esac"#;
    let tally = "awk '{ n[$0]++ } END { for (key in n) print key, n[key] }' | LC_ALL=C sort -k2,2nr";
    let script = format!("{} | {tally}", for_each(set, extension, "sh"));
    set.explained(script, tally, Effect::Read, message!("拡張子ごとに数える", "counts each extension"))
}

fn exist(set: &FileSet) -> Result<Command, Refusal> {
    let condition = match (set.single(), set.search(), set.named()) {
        (Some(path), ..) => {
            format!("[ -{} {} ]", if path.is_called_folder { 'd' } else { 'e' }, path.shell())
        }
        (_, Some(search), _) => format!(r#"[ -n "$({} -print | head -n 1)" ]"#, search.code()),
        (.., paths) => format!("ls -d {} >/dev/null 2>&1", shell_words(paths.unwrap_or_default())),
    };
    let script = format!("if {condition}; then echo yes; else echo no; fi");
    let mut command = set.explained(script, "", Effect::Read, Default::default());
    command
        .parts
        .push(Part {
            code: condition, meaning: message!("存在するか調べる", "tests whether there is any")
        });
    command.inputs.retain(|_| set.search().is_some());
    Ok(command)
}

fn show_facts(tree: &Tree, facts: &[Tree], context: &Context) -> Result<Command, Refusal> {
    let mut description = Description::of(tree, context)?;
    let mut facts: Vec<_> = facts.iter().map(Tree::operator).collect();
    description.wants_full_paths = facts.contains(&"fact_full_path");
    let said = facts.len();
    facts.retain(|fact| !matches!(*fact, "fact_path" | "fact_full_path"));
    let set = description.select(Purpose::Listing, context)?;
    let is_about_path = facts.iter().all(|fact| matches!(*fact, "fact_base_name" | "fact_folder"));
    // The parts of a path that is written out need no file, and other commands give them.
    if is_about_path && set.single().is_some()
        || description.wants_full_paths
            && set.search().is_none_or(|search| search.roots.iter().any(Path::is_relative))
    {
        return Err(senseless());
    }
    let each = |body: &str, filter: &str, meaning| {
        set.explained(for_each(&set, body, "sh") + filter, "sh", Effect::Read, meaning)
    };
    Ok(match facts[..] {
        [] => names(&set, context)?,
        ["fact_base_name"] if said == 1 => each(
            r#"printf "%s\n" "${f##*/}""#,
            "",
            message!("名前だけを表示する", "prints the last part of each path"),
        ),
        ["fact_folder"] if said == 1 => each(
            r#"dirname "$f""#,
            " | awk '!seen[$0]++'",
            message!("それがあるフォルダを表示する", "prints the folders that hold them"),
        ),
        ["fact_size"] if context.takes(Switch::HumanSizes) || set.seems_to_have_folders(context) => {
            disk_use(&set, context)
        }
        _ => {
            let fields: String =
                facts.iter().map(|fact| stat_field(fact)).collect::<Option<_>>().ok_or_else(senseless)?;
            let program =
                if HAS_GNU_STAT { format!("stat -c '{fields}%n'") } else { format!("stat -f '{fields}%N'") };
            set.command(
                &program,
                Effect::Read,
                message!("それぞれの情報とパスを表示する", "shows these facts, then the path"),
            )
        }
    })
}

fn stat_field(fact: &str) -> Option<&'static str> {
    let (gnu, bsd) = match fact {
        "fact_size" => ("%s ", "%z "),
        "fact_mode" => ("%a %A ", "%Lp %Sp "),
        "fact_owner" => ("%U ", "%Su "),
        "fact_group" => ("%G ", "%Sg "),
        "fact_modified" => ("%.19y ", "%Sm "),
        "fact_accessed" => ("%.19x ", "%Sa "),
        "fact_inode" => ("%i ", "%i "),
        _ => return None,
    };
    Some(if HAS_GNU_STAT { gnu } else { bsd })
}
