//! Sends the rows where the plan wants them, and says what effect that has.

use super::awk::{Code, atom};
use super::flow::Flow;
use super::program::{Program, Step};
use super::row::{Style, joined};
use super::script::Script;
use super::survey::{Needs, Survey, Surveyed};
use super::{Outcome, meanings};
use crate::command::{Command, Effect, Output, Touch};
use crate::message::{Refusal, message};
use crate::quote;
use crate::surroundings::{EntryKind, Surroundings};
use crate::table::layout::{self, Document, Encoding, Layout, Separator};
use crate::table::plan::{FileName, Format, Input, Overrides, Plan, Sink, Source, Split, Target};

/// How the text is saved.
#[derive(Clone, Debug, Default)]
struct Saving {
    encoding: Encoding,
    has_bom: bool,
    line_end: Option<&'static str>,
    lacks_last_line_end: bool,
    is_gzip: bool,
    titles: Vec<String>,
}

impl Saving {
    fn like(file: &Surveyed) -> Saving {
        let storage = file.layout.storage;
        let has_crlf =
            file.layout.is_seen && file.layout.head_facts(file.name()).is_ok_and(|facts| facts.has_crlf);
        Saving {
            encoding: storage.encoding,
            has_bom: storage.has_bom,
            line_end: if storage.is_cr_only { Some("\r") } else { has_crlf.then_some("\r\n") },
            lacks_last_line_end: file.facts.lacks_last_newline,
            is_gzip: storage.is_gzip,
            titles: file.layout.titles.clone(),
        }
    }

    fn with_wishes_of(mut self, sink: &Sink) -> Saving {
        if let Some(encoding) = sink.encoding {
            (self.encoding, self.has_bom) = (encoding, encoding.is_utf16());
        }
        let has_boms = self.encoding == Encoding::Utf8 || self.encoding.is_utf16();
        self.has_bom = has_boms && (self.has_bom || sink.bom || sink.for_excel && sink.encoding.is_none());
        if let Some(is_crlf) = sink.crlf.or(sink.for_excel.then_some(true)) {
            self.line_end = is_crlf.then_some("\r\n");
        }
        self
    }
}

pub fn command(plan: &Plan, surroundings: &dyn Surroundings) -> Outcome<Command> {
    match (&plan.sink.target, &plan.source.input) {
        (Target::InPlace, Input::Files(names)) => {
            let edit = |path: String| {
                let input = Input::Files(vec![FileName::Path(path)]);
                whole(&Plan { source: Source { input, ..plan.source.clone() }, ..plan.clone() }, surroundings)
            };
            let edits =
                layout::paths(names, surroundings)?.into_iter().map(edit).collect::<Outcome<Vec<_>>>()?;
            Ok(edits.into_iter().reduce(in_turn).unwrap_or_default())
        }
        (Target::InPlace, Input::Found(find)) => edit_found(plan, find, surroundings),
        (Target::InPlace, _) => Err(Refusal::not_understood(message!(
            "上書きするファイルが指定されていません。",
            "No file is named that could be edited in place."
        ))),
        _ => whole(plan, surroundings),
    }
}

fn in_turn(mut first: Command, second: Command) -> Command {
    first.script = format!("{} &&\n{}", first.script, second.script);
    first.warnings.extend(second.warnings);
    first.inputs.extend(second.inputs);
    first.tools.extend(second.tools);
    first.touches.extend(second.touches);
    first
}

/// Edits each file that `find` selects. They cannot be looked at first, so only their lines may change.
fn edit_found(plan: &Plan, find: &str, surroundings: &dyn Surroundings) -> Outcome<Command> {
    let needs = Needs::of(&plan.stages, &plan.sink);
    if needs.uses_columns || plan.sink != (Sink { target: Target::InPlace, ..Sink::default() }) {
        return Err(Refusal::not_understood(message!(
            "検索で見つけたファイルは、行単位の編集でしか上書きできません。ファイルを名前で指定してください。",
            "Files that a search finds can only have their lines edited in place. Name the files instead."
        )));
    }
    let mut flow = Flow::new(Script::default(), surroundings);
    flow.script.operands.push(r#""$1""#.to_owned());
    flow.program.is_bytewise = true;
    flow.apply_all(&plan.stages)?;
    flow.become_lines();
    flow.script.replace(r#""$1""#, r#""$1.XXXXXX""#);
    let mut command = finished(flow);
    let each = format!("for file do set -- \"$file\"; {} || exit; done", command.script);
    command.script = format!("{find} -exec sh -c {} sh {{}} +", quote::word(&each));
    command.tools.push("find".to_owned());
    Ok(Command { effect: Effect::Change, ..command })
}

fn format_named_by(path: &str) -> Option<Format> {
    match layout::extension(path).as_str() {
        "json" => Some(Format::Json),
        "jsonl" | "ndjson" => Some(Format::JsonLines),
        "md" => Some(Format::Markdown),
        _ => layout::expected_separator(path).and_then(Separator::named).map(Format::Separated),
    }
}

/// The sink, with the format that its file's name or its purpose implies.
fn settled(plan: &Plan, surroundings: &dyn Surroundings) -> Outcome<Sink> {
    let mut sink = plan.sink.clone();
    if let Target::File(path) | Target::Append(path) = &sink.target {
        if matches!(layout::extension(path).as_str(), "xlsx" | "xls" | "pdf") {
            return Err(Refusal::not_understood(message!(
                "{path} の形式では保存できません。Excel で開くなら、「Excel用に」を付けて .csv に保存してください。",
                "nlsh cannot write the format of {path}. For a spreadsheet, save a .csv \"for Excel\"."
            ))
            .about(path));
        }
        let source = layout::detect(&plan.source, surroundings)?;
        let is_table = source.has_header
            || source.separator != Separator::Blanks
            || plan.stages.iter().any(super::walk::uses_columns);
        let is_own = |format: &Format| match source.storage.document {
            Some(document) => {
                (*format == Format::Markdown) == (document == Document::Markdown)
                    && !matches!(format, Format::Separated(_))
                    && plan.stages.is_empty()
            }
            None => *format == Format::Separated(source.separator.clone()),
        };
        sink.format = sink.format.or(format_named_by(path).filter(|format| is_table && !is_own(format)));
    }
    sink.format = sink.format.or(sink.for_excel.then(|| Format::Separated(Separator::comma())));
    Ok(sink)
}

fn whole(plan: &Plan, surroundings: &dyn Surroundings) -> Outcome<Command> {
    let sink = settled(plan, surroundings)?;
    let mut survey = Survey::of(&plan.source, &Needs::of(&plan.stages, &sink), surroundings)?;
    let (mut command, mut watch) = attempt(plan, &sink, &survey, surroundings)?;
    if survey.can_be_scanned(surroundings) {
        // The first attempt showed which columns matter.
        survey.scan(&watch, surroundings)?;
        (command, watch) = attempt(plan, &sink, &survey, surroundings)?;
    }
    command.warnings.extend(survey.review(&watch)?);
    command.reads_stdin = plan.source.input == Input::Stdin;
    if sink.target == Target::Stdout
        && matches!(plan.source.input, Input::Files(_))
        && meanings::sounds_like_editing(&plan.stages)
    {
        command.notes.push(message!(
            "ファイルは変更していません。変更するには「上書き」か保存先を指定してください。",
            "The file is unchanged. To change it, say \"in place\" or where to save."
        ));
    }
    Ok(command)
}

fn attempt(
    plan: &Plan,
    sink: &Sink,
    survey: &Survey,
    surroundings: &dyn Surroundings,
) -> Outcome<(Command, layout::Watch)> {
    let mut flow = Flow::open(survey, Script::default(), surroundings)?;
    flow.apply_all(&plan.stages)?;
    let source = &survey.files[0];
    let own_format = match source.layout.storage.document.filter(|_| sink.target == Target::InPlace) {
        Some(Document::Json) => format_named_by(source.name()).unwrap_or(Format::Json),
        Some(Document::Markdown) => Format::Markdown,
        None => Format::Separated(flow.separator.clone()),
    };
    let format = sink.format.clone().unwrap_or(own_format);
    let mut command = Command::default();
    match &sink.target {
        Target::Stdout => {
            command.output = flow.presentation(&format, sink, &survey.needs);
            flow.write_as(&format, sink, &Saving::default().with_wishes_of(sink));
            flow.script.end_with(String::new());
        }
        Target::File(path) => {
            let saving = Saving { is_gzip: path.ends_with(".gz"), ..Saving::default() };
            flow.write_as(&format, sink, &saving.with_wishes_of(sink));
            flow.save(path, &mut command)?;
        }
        Target::InPlace => {
            flow.write_as(&format, sink, &Saving::like(source).with_wishes_of(sink));
            flow.save(source.name(), &mut command)?;
            command.effect = Effect::Change;
        }
        Target::Append(path) => flow.append(path, &format, sink, &mut command)?,
        Target::Split(split) => {
            flow.split(split, source, sink)?;
            command.effect = Effect::Create;
        }
    }
    let watch = flow.watch.clone();
    Ok((
        Command {
            output: command.output,
            effect: command.effect,
            touches: command.touches,
            ..finished(flow)
        },
        watch,
    ))
}

fn finished(flow: Flow) -> Command {
    Command {
        script: flow.script.text(),
        tools: flow.script.tools.iter().map(|&tool| tool.to_owned()).collect(),
        parts: flow.parts,
        inputs: flow.inputs,
        warnings: flow.warnings,
        ..Command::default()
    }
}

fn check_not_folder(path: &str, surroundings: &dyn Surroundings) -> Outcome<Option<EntryKind>> {
    match surroundings.entry(path).map(|entry| entry.kind) {
        Some(EntryKind::Folder) => Err(Refusal::senseless(message!(
            "{path} はフォルダーです。保存するファイルの名前を指定してください。",
            "{path} is a folder. Give the name of a file to save to."
        ))
        .about(path)),
        kind => Ok(kind),
    }
}

impl Flow<'_> {
    fn presentation(&self, format: &Format, sink: &Sink, needs: &Needs) -> Output {
        let Format::Separated(separator) = format else { return Output::Plain };
        let is_table = self.shows_header()
            || *separator != Separator::Blanks && needs.uses_columns && self.schema.columns.len() > 1;
        let is_converted = *sink != Sink { as_chart: sink.as_chart, ..Sink::default() };
        let mut marks = separator.text().chars();
        match (marks.next(), marks.next()) {
            (mark, None) if sink.as_chart || is_table && !is_converted => Output::Table {
                separator: mark.filter(|_| *separator != Separator::Blanks),
                has_header: self.shows_header(),
                as_chart: sink.as_chart,
            },
            _ => Output::Plain,
        }
    }

    fn write_as(&mut self, format: &Format, sink: &Sink, saving: &Saving) {
        self.write(format, sink.for_excel);
        self.explain(message!("結果を出力します。", "Prints the result."));
        let has_table_folds = self.has_folds && self.separator.has_quoting();
        let is_plain = saving.line_end.is_none() && !saving.has_bom && saving.titles.is_empty();
        if is_plain && !saving.lacks_last_line_end {
            self.end_program();
        } else {
            // A line break inside a cell stays LF, as spreadsheets write it.
            let is_by_row =
                has_table_folds && matches!(format, Format::Separated(_)) && !saving.lacks_last_line_end;
            if !is_by_row {
                self.restart_on_lines();
            }
            dress(&mut self.program, saving, is_by_row);
            self.end_program();
        }
        if saving.encoding != Encoding::Utf8 {
            let name = saving.encoding.iconv_name();
            self.pipe("iconv", &format!("iconv -f UTF-8 -t {name}"));
            self.explain(message!("{name} に変換します。", "Turns it into {name}."));
        }
        if saving.is_gzip {
            self.pipe("gzip", "gzip -c");
        }
    }

    fn save(&mut self, path: &str, command: &mut Command) -> Outcome {
        let kind = check_not_folder(path, self.surroundings)?;
        let is_link = self.surroundings.is_link(path);
        if kind == Some(EntryKind::File) {
            let actual = if is_link { self.surroundings.absolute(path) } else { path.to_owned() };
            let folder = &actual[..actual.rfind('/').map_or(0, |slash| slash + 1)];
            self.script.replace(&quote::path(&actual), &quote::path(&format!("{folder}.new.XXXXXX")));
        } else if self.script.tools.contains("iconv") {
            // A character that the encoding lacks must not leave half a file.
            self.script.spool();
            self.script.end_with(format!(" > {}", quote::path(path)));
        } else {
            self.script.end_with(format!(" > {}", quote::path(path)));
        }
        command.effect = if kind.is_some() || is_link { Effect::Change } else { Effect::Create };
        command.touches.extend(kind.map(|_| Touch::Path(path.to_owned())));
        Ok(())
    }

    fn append(&mut self, path: &str, format: &Format, sink: &Sink, command: &mut Command) -> Outcome {
        let size = self.surroundings.entry(path).map(|entry| entry.size_bytes);
        if check_not_folder(path, self.surroundings)? != Some(EntryKind::File) || size == Some(0) {
            self.write_as(format, sink, &Saving::default().with_wishes_of(sink));
            self.script.end_with(format!(" >> {}", quote::path(path)));
        } else {
            let source = Source {
                input: Input::Files(vec![FileName::Path(path.to_owned())]),
                overrides: Overrides::default(),
            };
            let mut survey =
                Survey::of(&source, &Needs { uses_columns: true, ..Needs::default() }, self.surroundings)?;
            survey.scan(&layout::Watch::default(), self.surroundings)?;
            let target = &survey.files[0];
            let format = self.format_below(&target.layout, path, format)?;
            let titles = Vec::from_iter(target.facts.lacks_last_newline.then(String::new));
            let saving =
                Saving { titles, lacks_last_line_end: false, ..Saving::like(target) }.with_wishes_of(sink);
            self.write_as(&format, sink, &Saving { has_bom: false, ..saving });
            // All of it or nothing, and never while the same file is being read.
            self.script.spool_apart();
            self.script.end_with(format!(" >> {}", quote::path(path)));
        }
        command.effect = if size.is_some() { Effect::Change } else { Effect::Create };
        command.touches.extend(size.map(|_| Touch::Path(path.to_owned())));
        Ok(())
    }

    /// The format in which the rows go on below those of `target`, whose header they do not repeat.
    fn format_below(&mut self, target: &Layout, path: &str, format: &Format) -> Outcome<Format> {
        let names =
            |columns: &[layout::Column]| columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>();
        let has_same_header = self.schema.has_header && names(&self.schema.columns) == names(&target.columns);
        let clashes =
            self.shows_header() && target.has_header && target.is_named_as_table && !has_same_header;
        if clashes || *format == Format::Json {
            return Err(Refusal::failed(message!(
                "{path} とは列か形式が違うため、続きに追記できません。",
                "The result cannot go on below {path}, whose columns or format differ."
            )));
        }
        if !has_same_header || target.storage.document.is_some() {
            return Ok(format.clone());
        }
        self.hides_header = true;
        Ok(Format::Separated(target.separator.clone()))
    }

    fn split(&mut self, split: &Split, source: &Surveyed, sink: &Sink) -> Outcome {
        let separator = match &sink.format {
            None => Some(self.separator.clone()),
            Some(Format::Separated(separator)) => Some(separator.clone()),
            Some(_) => None,
        };
        let Some(separator) =
            separator.filter(|_| sink.encoding.is_none_or(|encoding| encoding == Encoding::Utf8))
        else {
            return Err(super::too_intricate());
        };
        self.expose_cells();
        let (stem, extension) = split_name(source.path.as_deref(), self.surroundings);
        let part = self.part_name(split)?;
        let saving = Saving::default().with_wishes_of(sink);
        let (top, name) = (self.fresh("top"), self.fresh("name"));
        let line_end = Code::string(saving.line_end.unwrap_or("\n"));
        if saving.has_bom {
            self.program.begin.push(format!(r#"{top} = "\357\273\277""#));
        }
        self.run(format!(
            "{name} = {}",
            Code::concatenation([Code::string(&stem), part, Code::string(&extension)])
        ));
        self.run(format!("turn_to({name}, {top})"));
        let style = Style { separator: separator.clone(), keeps_marks: false, defuses: sink.for_excel };
        self.print_rows(&style, |flow, is_header, cells| {
            let line = Code::concatenation([flow.unfolded(joined(cells, &separator)), line_end.clone()]);
            if is_header {
                format!("{top} = {top} {line}")
            } else {
                format!("printf(\"%s\", {line}) >> {name}")
            }
        });
        self.explain(message!(
            "{stem}…{extension} に分けて保存します。",
            "Saves the parts as {stem}…{extension}."
        ));
        self.end_program();
        self.script.end_with(String::new());
        Ok(())
    }

    /// What tells the file for the row at hand from the others.
    fn part_name(&mut self, split: &Split) -> Outcome<Code> {
        Ok(match split {
            Split::By(value) => atom!("file_name_part({})", self.value(value)?.code),
            Split::RowsEach(rows) => atom!("(int(({}++) / {rows}) + 1)", self.fresh("n")),
            Split::Parts(parts) => {
                self.read_twice();
                let (total, n) = (self.fresh("total"), self.fresh("n"));
                self.on_first_pass(|flow| {
                    flow.run(format!("{total}++"));
                    Ok(())
                })?;
                atom!("(int({n}++ * ({total} < {parts} ? {total} : {parts}) / {total}) + 1)")
            }
        })
    }
}

/// What the names of a file's parts start and end with.
fn split_name(path: Option<&str>, surroundings: &dyn Surroundings) -> (String, String) {
    let Some(path) = path else { return ("part_".to_owned(), String::new()) };
    let path = if path.starts_with("~/") { surroundings.absolute(path) } else { path.to_owned() };
    let path = path.strip_suffix(".gz").unwrap_or(&path);
    let start = path.rfind('/').map_or(0, |slash| slash + 1);
    let dot = path.rfind('.').filter(|&dot| dot > start).unwrap_or(path.len());
    (format!("{}_", &path[..dot]), path[dot..].to_owned())
}

/// Gives the lines that `program` prints their BOM, titles and line ends. Unless `prints`, it copies its input.
fn dress(program: &mut Program, saving: &Saving, prints: bool) {
    let mut first = Vec::from_iter(saving.line_end.map(|end| format!("ORS = {}", Code::string(end))));
    if saving.has_bom {
        first.push(r#"printf "\357\273\277""#.to_owned());
    }
    first.extend(saving.titles.iter().map(|title| format!("print {}", Code::string(title))));
    program.begin.splice(0..0, first);
    if !prints {
        let copy =
            if saving.lacks_last_line_end { r#"printf "%s%s", (NR > 1 ? ORS : ""), $0"# } else { "print" };
        program.body.push(Step::Do(copy.to_owned()));
    }
}
