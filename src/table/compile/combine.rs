//! The stages and conditions that read a second source, which is held in memory.

use super::Outcome;
use super::awk::{Code, atom};
use super::flow::{Flow, UNIT_SEPARATOR};
use super::program::{Step, splitter};
use super::row::{Piece, Style};
use super::survey::{Needs, Survey};
use super::value::Value;
use crate::table::layout::{Cells, Separator};
use crate::table::plan::{Expr, Item, Position, Source};

/// Another source, as a file of clean lines.
struct Side {
    /// The awk expression for its name.
    file: Code,
    separator: Separator,
    has_header: bool,
    cells: Vec<Value>,
    names: Vec<String>,
}

impl Side {
    /// A loop that does `statement` with each data row in `line`.
    fn each_line(&self, line: &Code, statement: &str) -> String {
        let read = format!("(getline {line} < {})", self.file);
        let skip = if self.has_header { format!("{read}; ") } else { String::new() };
        format!("{skip}while ({read} > 0) {{{statement}}}; close({})", self.file)
    }

    fn split(&self, line: &Code, cells: &Code) -> String {
        format!("split({line}, {cells}, {})", splitter(&self.separator))
    }

    /// Its cells, once a line is split into `array`. Any may be empty for want of a row.
    fn cells_in(&self, array: &Code, flow: &Flow, may_lack_row: bool) -> Vec<Value> {
        let is_alike = self.separator == flow.separator;
        let cell = |(cell, at): (&Value, usize)| Value {
            cells: Cells { has_empty: cell.cells.has_empty || may_lack_row, ..cell.cells.clone() },
            is_bare: cell.is_inert() || cell.is_bare && is_alike,
            origins: Vec::new(),
            ..cell.kept_in(atom!("{array}[{at}]"))
        };
        self.cells.iter().zip(1..).map(cell).collect()
    }
}

impl Flow<'_> {
    /// Makes `source` ready to be read beside the rows: only `value` of it, if that is given.
    fn side(&mut self, source: &Source, value: Option<&Expr>) -> Outcome<Side> {
        let needs = Needs { uses_columns: value != Some(&Expr::Line), ..Needs::default() };
        let mut survey = Survey::of(source, &needs, self.surroundings)?;
        survey.scan_all(self.surroundings)?;
        let mut other = Flow::open(&survey, self.script.branch(), self.surroundings)?;
        let items: Vec<Item> = match value {
            Some(value) => vec![Item::Value(value.clone().into())],
            None if other.record.width.is_some() => vec![Item::ALL],
            None => (1..=other.schema.columns.len().max(1))
                .map(|at| Item::Value(Expr::column(at).into()))
                .collect(),
        };
        let names = other.schema.columns.iter().map(|column| column.name.clone()).collect();
        other.select(&items)?;
        let cells = other.cells(&other.row, false).unwrap_or_default();
        let is_direct = other.program.is_blank()
            && other.program.header_line.is_none_or(|line| line == 1)
            && cells
                .iter()
                .zip(1..)
                .all(|(cell, at)| cell.code == atom!("${}", if value.is_some() { 0 } else { at }));
        let (separator, has_header) = match is_direct {
            true => (other.separator.clone(), other.header.is_some()),
            false => (Separator::Text(UNIT_SEPARATOR.to_owned()), false),
        };
        if !is_direct {
            other.header = None;
            let style = Style { separator: separator.clone(), keeps_marks: true, defuses: false };
            other.print_rows(&style, |flow, _, cells| flow.print_cells(cells, &style.separator));
            other.end_program();
        }
        let file = other.script.spool();
        self.has_folds |= other.has_folds;
        self.is_ascii &= other.is_ascii;
        self.letters = self.letters.take().zip(other.letters).map(|(ours, theirs)| &ours | &theirs);
        self.warnings.extend(survey.review(&other.watch)?);
        self.inputs.append(&mut other.inputs);
        self.script.adopt(other.script);
        let variable = self.fresh("other");
        self.program.environment.push(format!("{variable}={file}"));
        Ok(Side { file: atom!("ENVIRON[\"{variable}\"]"), separator, has_header, cells, names })
    }

    fn load(&mut self, statement: String) {
        self.written.push(statement.clone());
        self.program.begin.push(statement);
    }

    pub fn found_in(&mut self, value: &Expr, source: &Source, there: &Expr) -> Outcome<Code> {
        let side = self.side(source, Some(there))?;
        let (line, listed) = (self.fresh("line"), self.fresh("listed"));
        self.load(side.each_line(&line, &format!("{listed}[{line}]")));
        Ok(atom!("(({}) in {listed})", self.value(value)?.code))
    }

    fn widen(&mut self, cells: Vec<Value>, names: Vec<String>) {
        let names: Vec<Piece> = names.iter().map(|name| Piece::Cell(self.literal(name))).collect();
        self.header.iter_mut().for_each(|header| header.extend(names.clone()));
        self.row.extend(cells.into_iter().map(Piece::Cell));
    }

    fn names_of(side: &Side, source_has_header: bool) -> Vec<String> {
        let name = |at: usize| side.names.get(at).filter(|_| source_has_header).cloned().unwrap_or_default();
        (0..side.cells.len()).map(name).collect()
    }

    pub fn join(&mut self, right: &Source, on: &[(usize, usize)], keep_unmatched: bool) -> Outcome {
        let side = self.side(right, None)?;
        let [line, right_cells, rows, count, j] =
            ["line", "right", "partner", "partners", "j"].map(|name| self.fresh(name));
        let right_key = Code::joined(on.iter().map(|(_, at)| atom!("{right_cells}[{at}]")), "SUBSEP");
        let left_key =
            self.key(&on.iter().map(|(at, _)| Expr::Column(Position::At(*at))).collect::<Vec<_>>())?;
        let key = self.assigned("k", &left_key);
        let keep =
            format!("{key} = {right_key}; if ({key} != \"\") {rows}[{key}, ++{count}[{key}]] = {line}");
        self.load(side.each_line(&line, &format!("{}; {keep}", side.split(&line, &right_cells))));
        let matches = atom!("({key} in {count})")
            .choose(&atom!("{count}[{key}]"), &atom!("{}", u8::from(keep_unmatched)));
        self.emit(Step::Loop(format!("for ({j} = 1; {}; {j}++)", j.compare("<=", &matches))));
        self.run(side.split(&atom!("{rows}[{key}, {j}]"), &right_cells));
        fn others<T>(all: Vec<T>, on: &[(usize, usize)]) -> Vec<T> {
            all.into_iter()
                .zip(1..)
                .filter(|(_, at)| on.iter().all(|(_, key)| key != at))
                .map(|(kept, _)| kept)
                .collect()
        }
        let has_names = crate::table::layout::detect(right, self.surroundings)?.has_header;
        let cells = side.cells_in(&right_cells, self, keep_unmatched);
        self.widen(others(cells, on), others(Self::names_of(&side, has_names), on));
        self.row_digits = usize::MAX;
        Ok(())
    }

    pub fn beside(&mut self, right: &Source) -> Outcome {
        let layout = crate::table::layout::detect(right, self.surroundings)?;
        let has_names = layout.has_header && self.header.is_some();
        let mut right = right.clone();
        right.overrides.header = Some(has_names);
        let is_text = layout.separator == Separator::Blanks && !has_names;
        let side = self.side(&right, is_text.then_some(&Expr::Line))?;
        let [line, rows, count, right_cells, n, j] =
            ["line", "beside", "m", "right", "n", "j"].map(|name| self.fresh(name));
        self.load(side.each_line(&line, &format!("{rows}[++{count}] = {line}")));
        let shelf = self.shelve(&atom!("++{n}"));
        self.begin_ending();
        self.emit(Step::Loop(format!("for ({j} = 1; {j} <= {n} || {j} <= {count}; {j}++)")));
        self.unshelve(&shelf, &j);
        self.record.is_even = false;
        self.record.cells.iter_mut().for_each(|cell| cell.cells.has_empty = true);
        let cells = if is_text {
            vec![Value::text(atom!("{rows}[{j}]"), crate::table::layout::Kind::Text)]
        } else {
            self.run(side.split(&atom!("{rows}[{j}]"), &right_cells));
            side.cells_in(&right_cells, self, true)
        };
        self.widen(cells, Self::names_of(&side, has_names));
        Ok(())
    }
}
