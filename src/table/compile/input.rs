//! Starts a flow: decodes the input, and guards against what its rows may hold.

use super::Outcome;
use super::awk::{Code, atom};
use super::flow::{Flow, UNIT_SEPARATOR};
use super::program::{Program, Step};
use super::row::{Piece, Record};
use super::script::Script;
use super::survey::{Survey, Surveyed};
use super::value::{Decimals, Number, Value};
use crate::message::message;
use crate::quote;
use crate::surroundings::Surroundings;
use crate::table::layout::{Cells, Document, Encoding, Facts, Layout, Separator, Storage};
use crate::table::plan::{Expr, FileName, Input, Item};
use crate::table::schema::Schema;

/// More files than this are named by their glob, which keeps the command short.
const MAX_LISTED_FILES: usize = 12;

fn needs_decoding(storage: Storage) -> bool {
    storage.is_gzip || storage.encoding != Encoding::Utf8 || storage.is_cr_only || storage.document.is_some()
}

fn operand(name: &FileName, is_odd: bool) -> String {
    match name {
        FileName::Path(path) => quote::path(path),
        FileName::Glob(glob) => {
            let (start, rest) = match glob.strip_prefix("~/") {
                Some(rest) => ("~/", rest),
                None => (if is_odd && !glob.starts_with('/') { "./" } else { "" }, glob.as_str()),
            };
            format!("{start}{}", crate::files::Word::glob(rest).for_shell())
        }
    }
}

impl<'a> Flow<'a> {
    pub fn open(survey: &Survey, script: Script, surroundings: &'a dyn Surroundings) -> Outcome<Self> {
        let first = &survey.files[0];
        let mut flow = Flow::new(script, surroundings);
        flow.overrides = survey.source.overrides.clone();
        flow.inputs = survey.files.iter().filter_map(|file| file.path.clone()).collect();
        flow.schema = Schema::of(&first.layout);
        match (&survey.source.input, &survey.files[..]) {
            (Input::Sequence { from, to, step }, _) => flow.count(*from, *to, *step),
            (Input::Text(lines), _) => {
                let words: Vec<String> = lines.iter().map(|line| quote::word(line)).collect();
                flow.script.start_with(format!(r"printf '%s\n' {}", words.join(" ")));
                flow.read_rows(survey, &first.layout, &first.facts);
            }
            (Input::Found(find), _) => flow.read_found(survey, find),
            (Input::Files(names), [_, _, ..]) => flow.read_several(survey, names)?,
            _ => {
                flow.script.operands.extend(first.path.iter().map(|path| quote::path(path)));
                flow.file_name = Some(Code::string(first.name()));
                flow.decode(&first.layout);
                flow.read_rows(survey, &first.layout, &first.facts);
            }
        }
        Ok(flow)
    }

    fn count(&mut self, from: f64, to: f64, step: f64) {
        let steps = ((to - from) / step + 1e-9).floor();
        let (j, [first, last, stride]) = (self.fresh("j"), [from, to, step].map(Number::literal));
        self.program.reads_nothing = true;
        self.program.endings.push(Vec::new());
        self.emit(Step::Loop(format!("for ({j} = 0; {j} <= {steps}; {j}++)")));
        let offset = if step == 1.0 { j.clone() } else { j.arithmetic("*", &stride.code) };
        let decimals = first.decimals.widest(stride.decimals);
        let number = Number {
            digits: first.digits.max(last.digits),
            decimals,
            is_inexact: decimals != Decimals::NONE,
            ..Number::any(first.code.arithmetic("+", &offset), Vec::new())
        };
        self.row = vec![Piece::Cell(number.into_value())];
        (self.line, self.is_ascii) = (Some(j.arithmetic("+", &atom!("1"))), true);
        self.explain(message!("数を順に作ります。", "Counts through the numbers."));
    }

    fn read_found(&mut self, survey: &Survey, find: &str) {
        let Surveyed { layout, facts, .. } = &survey.files[0];
        self.script.tools.extend(["find", "awk"]);
        let rule = match layout.has_header {
            true => "FNR > 1 || NR == 1 ",
            false => "",
        };
        let line = if survey.needs.names_places { r#" FILENAME "\037" FNR "\037" $0"# } else { "" };
        self.script.start_with(format!("{find} -exec awk '{rule}{{print{line}}}' {{}} +"));
        self.read_rows(survey, layout, facts);
        if survey.needs.names_places {
            let separator = Code::string(UNIT_SEPARATOR);
            let rule =
                format!("{{split($0, place, {separator}); $0 = substr($0, length(place[1] place[2]) + 3)}}");
            self.program.guards.insert(0, rule);
            (self.file_name, self.line) = (Some(atom!("place[1]")), Some(atom!("(place[2] + 0)")));
        } else {
            self.has_source_lines = false;
        }
    }

    fn read_several(&mut self, survey: &Survey, names: &[FileName]) -> Outcome {
        let first = &survey.files[0].layout;
        let mut layout = first.clone();
        let mut all: Option<Facts> = None;
        let is_alike = |file: &Surveyed| -> Outcome<bool> {
            let other = &file.layout;
            let is_in_order = survey.columns_in(file)?.into_iter().eq(1..=first.columns.len());
            let has_same_shape =
                other.separator == first.separator && other.lines_above() == first.lines_above();
            let is_empty = other.head_is_whole() && other.columns.is_empty() && file.facts.rows == 0;
            Ok(!needs_decoding(other.storage) && is_in_order && (has_same_shape || is_empty))
        };
        let are_alike =
            survey.files.iter().map(is_alike).collect::<Outcome<Vec<_>>>()?.into_iter().all(|alike| alike);
        for file in &survey.files {
            layout.storage.has_bom |= file.layout.storage.has_bom;
            all = Some(all.map_or_else(|| file.facts.clone(), |all| all.merged(&file.facts)));
        }
        let mut facts = all.unwrap_or_default();
        if are_alike {
            let paths = self.inputs.iter().map(|path| quote::path(path));
            let is_odd = self.inputs.iter().any(|path| path.starts_with('-') || path.contains('='));
            self.script.operands = match survey.files.len() > MAX_LISTED_FILES {
                true => names.iter().map(|name| operand(name, is_odd)).collect(),
                false => paths.collect(),
            };
            self.file_name = Some(atom!("FILENAME"));
        } else {
            let copies =
                survey.files.iter().map(|file| self.clean_copy(survey, file)).collect::<Outcome<Vec<_>>>()?;
            let named =
                copies.into_iter().zip(&self.inputs).map(|(copy, path)| match survey.needs.names_places {
                    true => format!("{} {copy}", quote::word(&format!("file={}", path.replace('\\', r"\\")))),
                    false => copy,
                });
            self.script.operands = named.collect();
            self.file_name = Some(atom!("file"));
            (layout.titles, layout.storage) = (Vec::new(), Storage::default());
            facts = facts.loosened();
        }
        self.read_rows(survey, &layout, &facts);
        Ok(())
    }

    /// A temporary copy of one of several files, saved as the first one is but in plain UTF-8.
    fn clean_copy(&mut self, survey: &Survey, file: &Surveyed) -> Outcome<String> {
        let alone = Survey { files: vec![file.clone()], ..survey.clone() };
        let mut copy = Flow::open(&alone, self.script.branch(), self.surroundings)?;
        let (first, columns) = (&survey.files[0].layout, survey.columns_in(file)?);
        if !columns.iter().copied().eq(1..=columns.len()) {
            copy.select(
                &columns.into_iter().map(|at| Item::Value(Expr::column(at).into())).collect::<Vec<_>>(),
            )?;
        }
        if first.has_header != copy.header.is_some() && copy.header.is_none() {
            copy.program.header_line = Some(1);
            copy.header = Some(vec![Piece::Record]);
        }
        copy.write_separated(&first.separator, false);
        copy.end_program();
        let name = copy.script.spool();
        self.script.adopt(copy.script);
        Ok(name)
    }

    /// Adds the commands that turn the bytes into lines of UTF-8.
    fn decode(&mut self, layout: &Layout) {
        let storage = layout.storage;
        if storage.is_gzip {
            self.pipe("gzip", "gzip -dc");
            self.explain(message!("圧縮を展開します。", "Decompresses it."));
        }
        if storage.encoding != Encoding::Utf8 {
            let name = storage.encoding.iconv_name();
            self.pipe("iconv", &format!("iconv -f {name} -t UTF-8"));
            self.explain(message!("{name} を UTF-8 に変換します。", "Turns {name} into UTF-8."));
        }
        if storage.is_cr_only {
            self.script.pipe_into("tr", r"tr '\r' '\n'");
        }
        let Some(document) = storage.document else { return };
        let mut program = Program::default();
        if storage.has_bom {
            program.guards.push(r#"NR == 1 {sub(/^\357\273\277/, "")}"#.to_owned());
        }
        if document == Document::Json {
            let keys = layout
                .columns
                .iter()
                .zip(1..)
                .map(|(column, at)| format!("key[{}] = {at}", Code::string(&column.name)));
            program.begin.extend(keys.chain([format!("print {}", Code::string(&layout.header_text))]));
            program.body.push(Step::Do(format!("read_json($0, key, {})", layout.columns.len())));
        } else {
            program.body = vec![
                Step::If(atom!(r"/\|/ && !/^[ \t]*#/ && ++n != 2")),
                Step::Do("print from_markdown($0)".to_owned()),
            ];
        }
        self.script.pipe("awk", &program.command());
    }

    fn read_rows(&mut self, survey: &Survey, layout: &Layout, facts: &Facts) {
        let separator = &layout.separator;
        let is_table = layout.has_header || *separator != Separator::Blanks;
        let is_masked = separator.has_quoting() && (facts.has_quotes || layout.header_text.contains('"'));
        let is_multiline = is_masked && (facts.has_multiline_cells || layout.header_text.contains('\n'));
        self.program = Program::reading(separator, layout.has_header.then(|| layout.lines_above()));
        self.program.reads_several_files = survey.files.len() > 1;
        self.separator = separator.clone();
        self.header = layout.has_header.then(|| vec![Piece::Record]);
        self.has_folds = is_multiline;
        self.needs_awk = facts.lacks_last_newline;
        self.is_ascii = !facts.has_non_ascii;
        self.letters.clone_from(&facts.letters);
        self.line = is_multiline.then(|| atom!("first_line"));
        if facts.is_complete {
            self.row_digits = facts.rows.to_string().len();
        }

        let mut guard = |is_needed: bool, rule: String, meaning| {
            if is_needed {
                self.program.guards.push(rule.clone());
                self.parts.push(crate::command::Part { code: rule, meaning });
            }
        };
        // Text that is not there to look at has no line ends to mend, and `head -n 3 log` should stay that.
        let is_assumed_clean = !layout.is_seen && !is_table;
        let titles = layout.titles.len();
        guard(
            layout.storage.has_bom,
            r#"FNR == 1 {sub(/^\357\273\277/, "")}"#.to_owned(),
            message!("BOM を除きます。", "Removes the byte order mark."),
        );
        guard(
            facts.has_crlf && !is_assumed_clean,
            r#"{sub(/\r$/, "")}"#.to_owned(),
            message!("行末の CR を除きます。", "Removes the CR at the end of each line."),
        );
        guard(
            titles > 0,
            format!("FNR <= {titles} {{next}}"),
            message!("表題の行を飛ばします。", "Skips the title rows."),
        );
        let is_fenced = layout.titles.first().is_some_and(|title| title.starts_with("```"));
        guard(
            is_fenced,
            "/^```/ {next}".to_owned(),
            message!("コードブロックの印を飛ばします。", "Skips the fence of the code block."),
        );
        let mask = if is_multiline { "{mask(1)}" } else { r"/\042/ {mask(0)}" };
        guard(
            is_masked,
            mask.to_owned(),
            message!("引用符で囲まれたセルを1つの列として読みます。", "Reads a quoted cell as one field."),
        );
        let filler = if separator.has_quoting() {
            separator.text().replace('\t', "") + r"\042"
        } else {
            String::new()
        };
        let skips_empty_rows = is_table && facts.has_empty_rows;
        guard(
            skips_empty_rows,
            format!(r"/^[ \t{filler}]*$/ {{next}}"),
            message!("空の行を飛ばします。", "Skips empty rows."),
        );
        if let Some(last) = survey.needs.last_line.filter(|_| {
            survey.needs.is_about_lines
                && !layout.head_is_whole()
                && survey.files.len() == 1
                && layout.is_seen
        }) {
            guard(true, format!("NR > {last} {{exit}}"), message!("残りは読みません。", "Reads no further."));
        }
        self.record = record(layout, facts, is_masked, facts.has_empty_rows && !is_table);
    }
}

fn record(layout: &Layout, facts: &Facts, is_masked: bool, has_empty_lines: bool) -> Record {
    let named = layout.columns.len();
    let widths = facts
        .widths
        .filter(|_| facts.is_complete)
        .map(|(least, most)| (if has_empty_lines { 0 } else { least }, most));
    let names: Vec<&str> = layout.columns.iter().map(|column| column.name.as_str()).collect();
    let has_bare_names =
        layout.separator == Separator::Blanks || layout.header_text == names.join(layout.separator.text());
    let width = match widths {
        Some((_, most)) if layout.has_header && facts.overflow_line.is_some() => Some(most),
        _ if layout.has_header && named > 0 => Some(named),
        Some((least, most)) if least == most => Some(most),
        _ => None,
    };
    let header_width = layout.header_text.split(layout.separator.text()).count();
    let is_header_even = !layout.has_header || has_bare_names || header_width == named;
    let mut record = Record {
        separator: layout.separator.clone(),
        is_masked: is_masked && facts.has_quotes,
        width,
        is_even: width.is_some() && widths == width.zip(width) && is_header_even,
        least_width: widths.map_or(0, |(least, _)| least),
        has_bare_names,
        ..Record::default()
    };
    let cell = |(column, at): (&crate::table::layout::Column, usize)| {
        let mut cells = facts.columns.get(at).cloned().unwrap_or_else(Cells::unknown);
        cells.has_empty |= has_empty_lines;
        Value { origins: vec![at], ..record.read(atom!("${}", at + 1), cells, column.kind) }
    };
    record.cells = layout.columns.iter().zip(0..).map(cell).collect();
    record.is_masked = is_masked;
    record
}
