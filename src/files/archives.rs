//! Packing, unpacking and listing tar and zip archives, and compressing single files.

use super::changes::taken;
use super::context::{Context, Switch};
use super::criterion::Criterion;
use super::guards::{TEMPORARY, through_temporary};
use super::path::{Path, relative_to};
use super::reports::keep_to_files;
use super::selection::{Purpose, select};
use super::senseless;
use super::set::{FileSet, Members};
use super::transfer::put_first;
use super::word::Word;
use crate::command::{Command, Effect, Touch};
use crate::message::{Refusal, message};
use crate::quote;
use crate::tree::Tree;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    /// With the flag of its compression.
    Tar(&'static str),
    Zip,
    /// One file, compressed by this tool.
    Single(&'static str),
}

const FORMATS: [(&str, Format); 13] = [
    (".tar.gz", Format::Tar("z")),
    (".tgz", Format::Tar("z")),
    (".tar.bz2", Format::Tar("j")),
    (".tbz2", Format::Tar("j")),
    (".tbz", Format::Tar("j")),
    (".tar.xz", Format::Tar("J")),
    (".txz", Format::Tar("J")),
    (".tar", Format::Tar("")),
    (".zip", Format::Zip),
    (".jar", Format::Zip),
    (".gz", Format::Single("gzip")),
    (".bz2", Format::Single("bzip2")),
    (".xz", Format::Single("xz")),
];

impl Format {
    /// With the extension that shows it.
    fn of(name: &str) -> Result<(Format, &'static str), Refusal> {
        let lower = name.to_ascii_lowercase();
        let found = FORMATS.iter().find(|(extension, _)| lower.ends_with(extension));
        found.map(|&(extension, format)| (format, extension)).ok_or_else(|| {
            let problem = message!(
                "{name} の圧縮形式が分かりません。使えるのは .tar .tar.gz .tar.bz2 .tar.xz .zip .gz .bz2 .xz です。",
                "The format of {name} is not known. It can be .tar, .tar.gz, .tar.bz2, .tar.xz, .zip, .gz, .bz2 or .xz.",
            );
            Refusal::not_understood(problem).about(name)
        })
    }

    /// The program that `tar` calls for it.
    fn helper(self) -> Option<String> {
        let helpers = [("z", "gzip"), ("j", "bzip2"), ("J", "xz")];
        helpers.iter().find(|(flag, _)| self == Format::Tar(flag)).map(|(_, tool)| (*tool).to_owned())
    }
}

pub fn evaluate(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    match step.parts() {
        ("pack_into", [set, archive]) => {
            pack(select(set, Purpose::WholeAction, context)?, &Path::read_new(archive, context)?, context)
        }
        ("pack_as", [set, Tree::Text(extension)]) => pack_as(set, extension, context),
        ("unpack", [set]) => unpack(select(set, Purpose::Action, context)?, None, context),
        ("unpack_into", [set, folder]) => {
            unpack(select(set, Purpose::Action, context)?, Some(Path::read_new(folder, context)?), context)
        }
        ("list_archive", [archive]) => {
            let archive = Path::read(archive, context)?;
            // "The contents of" any other file are its text.
            let format = Format::of(&archive.actual).map_err(|_| senseless())?.0;
            let set = FileSet { members: Members::Named(vec![archive]), order: None, cuts: Vec::new() };
            set.single().ok_or_else(senseless)?;
            let program = lister(format, context.takes(Switch::Details)).ok_or_else(senseless)?;
            Ok(set.command(
                &program,
                Effect::Read,
                message!("アーカイブの中身を表示する", "lists what the archive holds"),
            ))
        }
        _ => Err(senseless()),
    }
}

fn lister(format: Format, with_details: bool) -> Option<String> {
    match format {
        Format::Tar(flag) => Some(format!("tar -t{}{flag}f", if with_details { "v" } else { "" })),
        Format::Zip => Some(format!("unzip -{}", if with_details { "l" } else { "Z1" })),
        Format::Single(_) => None,
    }
}

/// `tar` takes a name with a colon for a remote host's.
fn local(path: &Path) -> String {
    if path.is_relative() && path.actual.contains(':') { format!("./{}", path.shell()) } else { path.shell() }
}

fn pack_as(tree: &Tree, extension: &str, context: &Context) -> Result<Command, Refusal> {
    let mut set = select(tree, Purpose::Action, context)?;
    let is_folder = set.single().is_some() && set.has_folders(context);
    let extension = match Format::of(&format!(".{extension}"))?.0 {
        Format::Single(_) if is_folder => format!(".tar.{extension}"),
        Format::Single(tool) => {
            keep_to_files(&mut set, context)?;
            let compressed = Word::glob(&format!("*.{extension}"));
            if let Some(search) = set
                .search_mut()
                .filter(|search| search.criteria.iter().all(|one| !one.code().contains("name ")))
            {
                search.criteria.push(Criterion::name(compressed).negated());
            }
            let mut targets =
                set.named().unwrap_or_default().iter().map(|path| format!("{}.{extension}", path.actual));
            if let Some(target) = targets.find(|target| context.kind_of(target).is_some()) {
                return Err(taken(&target));
            }
            let program = format!("{tool}{}", context.flags("", &[(Switch::Verbose, 'v')]));
            let meaning =
                message!("それぞれを圧縮したファイルに置き換える", "replaces each with its compressed form");
            return Ok(set.command(&program, Effect::Change, meaning));
        }
        _ => format!(".{extension}"),
    };
    let source = set.single().filter(|path| !path.actual.ends_with(['.', '~', '/'])).ok_or_else(|| {
        Refusal::not_understood(message!(
            "アーカイブの名前を指定してください。",
            "Say what the archive is to be called."
        ))
    })?;
    let name = source.split(context.surroundings).1.followed_by(Word::literal(&extension));
    pack(set.clone(), &Path::of(name, context.surroundings), context)
}

fn pack(mut set: FileSet, archive: &Path, context: &Context) -> Result<Command, Refusal> {
    let format = Format::of(&archive.actual)?.0;
    let absolute = context.surroundings.absolute(&archive.actual);
    let exists = context.kind_of(&archive.actual).is_some();
    let mut sources =
        set.named().unwrap_or_default().iter().flat_map(|path| path.expand(context.surroundings));
    if context.is_folder(&archive.actual)
        || sources.any(|source| context.surroundings.absolute(&source) == absolute)
    {
        return Err(taken(&archive.actual));
    }
    let holds_archive = set
        .inputs()
        .iter()
        .any(|source| relative_to(&absolute, &context.surroundings.absolute(source)).is_some());
    if let Some(search) = set.search_mut() {
        search.leave_out(&absolute, 'f', context);
    }
    context.takes(Switch::Subfolders);
    let verbose = context.takes(Switch::Verbose);
    // `tar` fails when a folder changes while it is read, so the archive is made outside it.
    let is_made_elsewhere = exists || (holds_archive && set.has_folders(context) && format != Format::Zip);
    let file = if is_made_elsewhere { TEMPORARY.to_owned() } else { local(archive) };
    let (program, script) = match format {
        Format::Tar(flag) => {
            let program = format!("tar -c{}{flag}f {file}", if verbose { "v" } else { "" });
            let from_list = || format!("{} | {program} --null -T -", set.null_separated());
            (program.clone(), set.search().map_or_else(|| set.run(&program), |_| from_list()))
        }
        Format::Zip => {
            let program = format!("zip -{}r -nw {file}", if verbose { "" } else { "q" });
            (program.clone(), set.run(&program))
        }
        Format::Single(tool) if set.single().is_some() && !set.has_folders(context) => {
            (format!("{tool} -c"), format!("{} > {file}", set.run(&format!("{tool} -c"))))
        }
        Format::Single(_) => {
            return Err(Refusal::not_understood(message!(
                "この形式に入るのは1ファイルだけです。.tar.gz か .zip にしてください。",
                "That format holds one file only. Use .tar.gz or .zip.",
            )));
        }
    };
    let script = match (exists, is_made_elsewhere) {
        (true, _) => through_temporary(archive, &script),
        (_, true) => format!(
            r#"(d=$(mktemp -d) && trap 'rm -rf "$d"' EXIT && {script} && mv {TEMPORARY} {})"#,
            archive.shell()
        ),
        _ => script,
    };
    let mut command = set.explained(
        script,
        &program,
        Effect::Create,
        message!("1つのファイルにまとめる", "packs them into one file"),
    );
    command.tools.extend(format.helper());
    if exists {
        let text = &archive.actual;
        command.effect = Effect::Change;
        command.touches.push(Touch::Path(text.clone()));
        context.warn(message!("{text} は上書きされます。", "{text} will be overwritten."));
    }
    Ok(command)
}

fn unpack(mut set: FileSet, folder: Option<Path>, context: &Context) -> Result<Command, Refusal> {
    keep_to_files(&mut set, context)?;
    let format = format_of_members(&set)?;
    if let Format::Single(tool) = format {
        return decompress(&set, tool, folder, context);
    }
    let folder = folder.unwrap_or_else(|| Path::of(Word::literal("."), context.surroundings));
    let text = &folder.actual;
    if context.kind_of(text).is_some() && !context.is_folder(text) {
        return Err(Refusal::failed(message!(
            "{text} はフォルダではありません。",
            "{text} is not a folder."
        ))
        .about(text));
    }
    let Some(archive) = set.single() else { return unpack_each(&set, format, &folder, context) };
    let names = context.surroundings.names_in(text);
    let absolute = context.surroundings.absolute(&archive.actual);
    let is_clear =
        names.iter().all(|name| context.surroundings.absolute(&format!("{text}/{name}")) == absolute);
    let keeps = context.takes(Switch::KeepExisting) || is_clear;
    let (program, to) = extractor(format, keeps, context);
    let place = if folder.is_here() { String::new() } else { format!(" {to} {}", folder.shell()) };
    let script = format!("{program} {}{place}", local(archive));
    let mut command = set.explained(
        script,
        &program,
        Effect::Create,
        message!("アーカイブを展開する", "unpacks the archive"),
    );
    if !keeps {
        let members = format!("{} {}", lister(format, false).unwrap_or_default(), local(archive));
        let paths = quote::word(
            r#"while IFS= read -r f; do case $f in */) ;; *) printf "%s\0" "$0/$f";; esac; done"#,
        );
        command.effect = Effect::Change;
        command.touches.push(Touch::PathsFrom(format!("{members} | sh -c {paths} {}", folder.shell())));
        command.notes.push(message!(
            "同名のファイルがあれば上書きします。",
            "Files of the same names, if any, are overwritten."
        ));
    }
    command.tools.extend(format.helper());
    make_destination(&mut command, &folder, context);
    Ok(command)
}

/// The program, and its flag for the destination. One that `keeps` never overwrites.
fn extractor(format: Format, keeps: bool, context: &Context) -> (String, &'static str) {
    let verbose = context.takes(Switch::Verbose);
    match format {
        Format::Tar(flag) => {
            (format!("tar -x{}{}{flag}f", if keeps { "k" } else { "" }, if verbose { "v" } else { "" }), "-C")
        }
        _ => (format!("unzip -{}{}", if keeps { "n" } else { "o" }, if verbose { "" } else { "q" }), "-d"),
    }
}

/// Several archives may hold the same name, so none of them overwrites anything.
fn unpack_each(set: &FileSet, format: Format, folder: &Path, context: &Context) -> Result<Command, Refusal> {
    let (program, to) = extractor(format, true, context);
    let script =
        super::guards::for_each(set, &format!(r#"{program} "$f" {to} "$0" || exit"#), &folder.shell());
    let meaning =
        message!("それぞれを展開する。既存のファイルは残す", "unpacks each, and keeps the files that exist");
    let mut command = set.explained(script, &program, Effect::Create, meaning);
    make_destination(&mut command, folder, context);
    Ok(command)
}

fn make_destination(command: &mut Command, folder: &Path, context: &Context) {
    if !context.is_folder(&folder.actual) {
        put_first(
            command,
            format!("mkdir -p {}", folder.shell()),
            message!("展開先のフォルダを作る", "makes the destination"),
        );
    }
}

fn decompress(set: &FileSet, tool: &str, place: Option<Path>, context: &Context) -> Result<Command, Refusal> {
    let Some(place) = place else {
        // The tools themselves refuse to overwrite.
        let program = format!("{tool}{}", context.flags("d", &[(Switch::Verbose, 'v')]));
        let meaning =
            message!("それぞれを展開したファイルに置き換える", "replaces each with its decompressed form");
        return Ok(set.command(&program, Effect::Change, meaning));
    };
    let source = set.single().ok_or_else(senseless)?;
    let mut name = source.split(context.surroundings).1;
    name.0.truncate(name.0.len().saturating_sub(Format::of(&source.actual)?.1.len()));
    let is_folder = place.is_called_folder || context.is_folder(&place.actual);
    if name.0.is_empty() {
        return Err(senseless());
    }
    let target =
        if is_folder { place.join(&Path::of(name, context.surroundings), context)? } else { place.clone() };
    if context.kind_of(&target.actual).is_some() {
        return Err(taken(&target.actual));
    }
    let program = format!("{tool} -dc");
    let script = format!("{} > {}", set.run(&program), target.shell());
    let mut command =
        set.explained(script, &program, Effect::Create, message!("展開する", "decompresses it"));
    if is_folder {
        make_destination(&mut command, &place, context);
    }
    Ok(command)
}

/// The one format that the names of all the members show.
fn format_of_members(set: &FileSet) -> Result<Format, Refusal> {
    let names: Vec<String> = match &set.members {
        Members::Named(paths) => paths.iter().map(|path| path.actual.clone()).collect(),
        Members::Found(search) => search.criteria.iter().flat_map(name_globs).collect(),
    };
    let formats: Vec<_> =
        names.iter().map(|name| Format::of(name).map(|(format, _)| format)).collect::<Result<_, _>>()?;
    match formats.split_first() {
        Some((first, rest)) if rest.iter().all(|other| other == first) => Ok(*first),
        _ => Err(Refusal::not_understood(message!(
            "展開するファイルの形式を1つに絞ってください（例: zipファイル）。",
            "Name one format to unpack, such as \"the .zip files\".",
        ))),
    }
}

fn name_globs(criterion: &Criterion) -> Vec<String> {
    match criterion {
        Criterion::Name { glob, .. } => vec![glob.spelling()],
        Criterion::Any(parts) => parts.iter().flat_map(name_globs).collect(),
        _ => Vec::new(),
    }
}
