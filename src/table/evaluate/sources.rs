//! Finds what a request reads, and looks at it.

use super::leaves::{self, misfit};
use super::settings::{Settings, set_once};
use super::{Outcome, names};
use crate::message::{Refusal, message};
use crate::surroundings::{EntryKind, Surroundings};
use crate::table::layout::{self, Kind, Layout, Separator};
use crate::table::plan::{FileName, Format, Input, Source};
use crate::tree::Tree;

/// The most lines that `repeat` writes into a command.
const MAX_REPEATS: usize = 10_000;

/// A source and what it looks like.
pub struct Table {
    pub source: Source,
    pub layout: Layout,
}

impl Table {
    /// Looks at the input, and settles which side each loose separator is for.
    pub fn open(
        input: Input,
        settings: &mut Settings,
        steps: &[Tree],
        surroundings: &dyn Surroundings,
    ) -> Outcome<Table> {
        let mut source = Source { input, overrides: settings.overrides.clone() };
        if counts_all_text(steps) && !settings.is_per_row && !settings.drops_header {
            source.overrides.header.get_or_insert(false);
        }
        for separator in std::mem::take(&mut settings.loose_separators) {
            if source.overrides.separator.is_none() && is_split_by(&source, &separator, surroundings)? {
                source.overrides.separator = Some(separator);
            } else {
                set_once(&mut settings.sink.format, Format::Separated(separator))?;
            }
        }
        let mut table = Table::at(source, surroundings)?;
        if settings.is_headerless {
            let has_values_below =
                table.layout.columns.iter().any(|column| !matches!(column.kind, Kind::Text | Kind::Unknown));
            if table.layout.has_header && has_values_below || table.is_named_in(steps) {
                settings.drops_header = true;
            } else {
                table.source.overrides.header.get_or_insert(false);
                table = Table::at(table.source, surroundings)?;
            }
        }
        let speaks_of_header = |step: &Tree| matches!(step.operator(), "column_names" | "header_row");
        if settings.drops_header || steps.iter().any(speaks_of_header) || table.is_named_in(steps) {
            table.take_header(surroundings)?;
        }
        Ok(table)
    }

    pub fn at(source: Source, surroundings: &dyn Surroundings) -> Outcome<Table> {
        Ok(Table { layout: layout::detect(&source, surroundings)?, source })
    }

    /// Whether the trees name a cell of the first row as a column.
    pub fn is_named_in(&self, trees: &[Tree]) -> bool {
        let headers: Vec<&str> = self.layout.columns.iter().map(|column| column.name.as_str()).collect();
        let names_one = |tree: &Tree| match tree.parts() {
            ("column", [Tree::Text(name)]) => {
                names::matching(name, &headers).iter().any(|&at| !self.recurs(at))
            }
            _ => false,
        };
        !self.starts_with_an_entry() && trees.iter().any(|tree| tree.any(&names_one))
    }

    /// Whether the first cell of a column is also further down it, as a value is and a name is not.
    fn recurs(&self, index: usize) -> bool {
        let name = &self.layout.columns[index].name;
        self.layout.sample.iter().skip(1).any(|row| row.get(index) == Some(name))
    }

    /// Whether the first line has a date or a time where the others do, as a log's has.
    fn starts_with_an_entry(&self) -> bool {
        self.layout.columns.iter().any(|column| {
            matches!(column.kind, Kind::Date | Kind::Time)
                && layout::date::parse(&column.name).is_some_and(|at| at.is_date() || at.is_time_of_day())
        })
    }

    /// Makes the first row a header, unless the user said that it is none.
    pub fn take_header(&mut self, surroundings: &dyn Surroundings) -> Outcome {
        if !self.layout.has_header && self.source.overrides.header.is_none() {
            self.source.overrides.header = Some(true);
            self.layout = layout::detect(&self.source, surroundings)?;
        }
        Ok(())
    }

    /// Whether it is made of cells, rather than of lines of text.
    pub fn is_tabular(&self) -> bool {
        self.layout.has_header || self.layout.separator != Separator::Blanks
    }

    /// Why no column of an input that could not be looked at can be named.
    pub fn unseen(&self, column: &str) -> Refusal {
        let Input::Files(files) = &self.source.input else {
            return Refusal::not_understood(message!(
                "「{column}」がどのファイルの列なのか分かりません。ファイル名を指定してください。",
                "No file is named in which to look for the column \"{column}\"."
            ))
            .about(column);
        };
        let name = files.first().map_or("", |(FileName::Path(name) | FileName::Glob(name))| name);
        Refusal::failed(message!(
            "{name} が見つからないか読めないため、列「{column}」を探せません。",
            "{name} is missing or unreadable, so its column \"{column}\" cannot be found."
        ))
        .about(name)
    }
}

/// Whether all that is asked for is the number of words, characters or bytes, header and all.
fn counts_all_text(steps: &[Tree]) -> bool {
    let measures =
        |item: &Tree| matches!(item.operator(), "count_words" | "count_characters" | "count_bytes");
    matches!(steps, [step] if step.operator() == "show" && step.operands().iter().flat_map(leaves::items).all(measures))
}

fn is_split_by(source: &Source, separator: &Separator, surroundings: &dyn Surroundings) -> Outcome<bool> {
    let detected = layout::detect(source, surroundings)?;
    if matches!(source.input, Input::Text(_) | Input::Sequence { .. }) {
        return Ok(false);
    }
    if !detected.is_seen || detected.separator == *separator {
        return Ok(true);
    }
    let Separator::Text(mark) = separator else { return Ok(false) };
    if detected.separator != Separator::Blanks {
        let in_header = !detected.has_header || detected.columns.iter().any(|c| c.name.contains(mark));
        return Ok(in_header && detected.sample.iter().all(|row| row.iter().any(|cell| cell.contains(mark))));
    }
    let mut split = source.clone();
    split.overrides.separator = Some(separator.clone());
    Ok(layout::detect(&split, surroundings)?.columns.len() > 1)
}

/// Takes the steps that say what is read out of `steps`.
pub fn take_input(
    given: Option<Input>,
    steps: &mut Vec<Tree>,
    surroundings: &dyn Surroundings,
) -> Outcome<Input> {
    let mut input = given;
    let mut appended = Vec::new();
    let mut rest = Vec::new();
    for step in steps.drain(..) {
        match step.parts() {
            ("file" | "files" | "standard_input" | "sequence_by" | "repeat", _) => {
                set_once(&mut input, input_of(&step, surroundings)?).map_err(|_| misfit())?;
            }
            ("concatenate", [sources]) => appended.extend(inputs_of(sources, surroundings)?),
            ("rows" | "as_table" | "that", []) => {}
            _ => rest.push(step),
        }
    }
    *steps = rest;
    if !appended.is_empty() {
        return concatenation(input, appended);
    }
    match input {
        Some(input) => Ok(input),
        None => implied_input(steps, surroundings),
    }
}

/// With no source said: the first of the files that are combined, a literal, or standard input.
fn implied_input(steps: &mut Vec<Tree>, surroundings: &dyn Surroundings) -> Outcome<Input> {
    let combined = steps.iter().find_map(|step| match step.parts() {
        ("paste", [sources]) | ("join_on", [_, sources, _]) => Some(leaves::items(sources)),
        _ => None,
    });
    if let Some([first, _, ..]) = combined {
        return input_of(first, surroundings);
    }
    let Some(("show", [shown])) = steps.first().map(Tree::parts) else { return Ok(Input::Stdin) };
    if shown.operator() == "text" {
        let lines = leaves::written(shown)?.split('\n').map(str::to_owned).collect();
        steps.remove(0);
        return Ok(Input::Text(lines));
    }
    let reads_rows = |tree: &Tree| match tree {
        Tree::Node(operator, operands) => {
            operands.is_empty() && !matches!(operator.as_str(), "sum" | "product" | "today")
                || matches!(operator.as_str(), "field" | "field_from_end" | "column" | "word" | "aggregate")
                || matches!(operator.as_str(), "alternate_fields" | "occurrences")
        }
        _ => false,
    };
    let is_calculation =
        !shown.operands().is_empty() && shown.operator() != "list" && !shown.any(&reads_rows);
    Ok(if is_calculation { Input::Text(vec![String::new()]) } else { Input::Stdin })
}

fn concatenation(first: Option<Input>, mut inputs: Vec<Input>) -> Outcome<Input> {
    if let Some(first) = first.filter(|first| !inputs.contains(first)) {
        if inputs.len() > 1 {
            return Err(misfit());
        }
        inputs.insert(0, first);
    }
    let mut all = Vec::new();
    for input in inputs {
        let Input::Files(files) = input else { return Err(misfit()) };
        all.extend(files);
    }
    Ok(Input::Files(all))
}

pub fn inputs_of(sources: &Tree, surroundings: &dyn Surroundings) -> Outcome<Vec<Input>> {
    leaves::items(sources).iter().map(|source| input_of(source, surroundings)).collect()
}

pub fn input_of(source: &Tree, surroundings: &dyn Surroundings) -> Outcome<Input> {
    Ok(match source.parts() {
        ("file", [name]) => {
            Input::Files(vec![FileName::Path(path_named(leaves::text(name)?, surroundings)?)])
        }
        ("files", [glob]) => Input::Files(vec![FileName::Glob(leaves::text(glob)?.to_owned())]),
        ("standard_input", []) => Input::Stdin,
        ("sequence_by", [from, to, step]) => {
            let (from, to, step) = (leaves::number(from)?, leaves::number(to)?, leaves::number(step)?.abs());
            if step == 0.0 {
                return Err(Refusal::not_understood(message!(
                    "刻みを 0 にはできません。",
                    "The step cannot be 0."
                )));
            }
            Input::Sequence { from, to, step: if to < from { -step } else { step } }
        }
        ("repeat", [text, times]) => match leaves::count(times)? {
            times @ 1..=MAX_REPEATS => Input::Text(vec![leaves::written(text)?; times]),
            _ => {
                return Err(Refusal::not_understood(message!(
                    "繰り返しの回数は 1 から {MAX_REPEATS} までです。",
                    "Text can be repeated from 1 to {MAX_REPEATS} times."
                )));
            }
        },
        _ => return Err(misfit()),
    })
}

/// The path itself, or that of the one file which it names but for an extension.
fn path_named(name: &str, surroundings: &dyn Surroundings) -> Outcome<String> {
    match surroundings.entry(name) {
        Some(entry) if entry.kind == EntryKind::Folder => {
            let message =
                message!("{name} はファイルではなくフォルダです。", "{name} is a folder, not a file.");
            return Err(Refusal::senseless(message).about(name));
        }
        Some(_) => return Ok(name.to_owned()),
        None if name.is_empty() => return Err(misfit()),
        None => {}
    }
    let (folder, stem) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    let mut fitting: Vec<String> = surroundings
        .names_in(if folder.is_empty() { "." } else { folder })
        .into_iter()
        .filter(|other| !stem.contains('.') && other.split_once('.').is_some_and(|(start, _)| start == stem))
        .map(|other| format!("{folder}{other}"))
        .filter(|path| surroundings.entry(path).is_some_and(|entry| entry.kind == EntryKind::File))
        .collect();
    if fitting.len() > 1 {
        let (ja, en) = (fitting.join("、"), fitting.join(", "));
        let message = message!(
            "「{name}」に当てはまるファイルが複数あります（{ja}）。拡張子まで指定してください。",
            "Several files fit \"{name}\": {en}. Give the extension too."
        );
        return Err(Refusal::ambiguous(message).about(name).replacing_with(fitting));
    }
    Ok(fitting.pop().unwrap_or_else(|| name.to_owned()))
}
