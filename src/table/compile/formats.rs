//! Writes the rows out: separated, as JSON or as Markdown.

use super::awk::{Code, atom};
use super::flow::Flow;
use super::program::{Step, print};
use super::row::{Piece, Style, joined};
use super::value::Value;
use crate::table::layout::{Kind, Separator};
use crate::table::plan::Format;

impl Flow<'_> {
    pub fn write(&mut self, format: &Format, defuses: bool) {
        if defuses || *format != Format::Separated(self.separator.clone()) {
            self.expose_cells();
        }
        match format {
            Format::Separated(separator) => self.write_separated(separator, defuses),
            Format::Json | Format::JsonLines => self.write_json(*format == Format::Json),
            Format::Markdown => self.write_markdown(),
        }
    }

    pub fn shows_header(&self) -> bool {
        let is_alone = self.is_one_row && matches!(self.row[..], [Piece::Cell(_)]);
        self.header.is_some() && !self.hides_header && !is_alone
    }

    pub fn write_separated(&mut self, separator: &Separator, defuses: bool) {
        if !self.shows_header() {
            self.header = None;
        }
        let style = Style { separator: separator.clone(), keeps_marks: false, defuses };
        self.print_rows(&style, |flow, _, cells| match flow.has_folds {
            true => print(&[flow.unfolded(joined(cells, separator))]),
            false => flow.print_cells(cells, separator),
        });
    }

    pub fn unfolded(&self, line: Code) -> Code {
        if self.has_folds { atom!("unfold({line}, \"\\n\")") } else { line }
    }

    /// Each cell on its own, so that what is known of its column decides how it is written.
    fn by_cell(&self, pieces: &[Piece], is_header: bool) -> Vec<Piece> {
        self.cells(pieces, is_header)
            .map_or_else(|| pieces.to_vec(), |cells| cells.into_iter().map(Piece::Cell).collect())
    }

    fn write_json(&mut self, is_array: bool) {
        let [names, line, at, count] = ["name", "out", "c", "n"].map(|name| self.fresh(name));
        let header = self.header.take();
        if let Some(header) = &header {
            let steps = self
                .for_each_cell(header, true, |cell| format!("{names}[++{at}] = json({}) \": \"", cell.code));
            self.program.header.extend(steps);
        }
        let row = self.by_cell(&self.row, false);
        for piece in &row {
            if let Piece::Cell(cell) = piece {
                self.watch.values.extend(cell.origins.iter().filter(|_| cell.kind == Kind::Number));
            }
        }
        let key = if header.is_some() { format!(" {names}[++{at}]") } else { String::new() };
        let member = |cell: &Value| {
            let code = match cell.kind {
                Kind::Number | Kind::Unknown if !cell.cells.has_codes && cell.cells.has_numbers => {
                    atom!("json_number({}, {})", cell.code, u8::from(cell.cells.decimal_comma))
                }
                _ => atom!("json({})", cell.code),
            };
            format!("{line} = {line} \", \"{key} {code}")
        };
        self.run(format!("{line} = \"\"; {at} = 0"));
        self.for_each_cell(&row, false, member).into_iter().for_each(|step| self.emit(step));
        let [open, close] = if header.is_some() { ["{", "}"] } else { ["[", "]"] };
        let item = format!("\"{open}\" substr({line}, 3) \"{close}\"");
        if is_array {
            self.run(format!(r#"printf "%s%s", ({count}++ ? ",\n  " : "[\n  "), {item}"#));
            self.program.last.push(format!(r#"print ({count} ? "\n]" : "[]")"#));
        } else {
            self.run(format!("print {item}"));
        }
    }

    fn write_markdown(&mut self) {
        let [line, rule, count] = ["out", "rule", "n"].map(|name| self.fresh(name));
        let spelt = |flow: &mut Self, pieces: &[Piece], is_header: bool| {
            let cell = |cell: &Value| {
                format!("{line} = {line} \" \" markdown({}) \" |\"; {rule} = {rule} \" --- |\"", cell.code)
            };
            let mut steps = vec![Step::Do(format!("{line} = {rule} = \"|\""))];
            steps.extend(flow.for_each_cell(pieces, is_header, cell));
            steps
        };
        let header = self.header.take();
        if let Some(header) = &header {
            let steps = spelt(self, header, true);
            self.program
                .header
                .extend(steps.into_iter().chain([Step::Do(format!("print {line}; print {rule}"))]));
        }
        spelt(self, &self.row.clone(), false).into_iter().for_each(|step| self.emit(step));
        if header.is_none() {
            let top = self.fresh("top");
            self.run(format!(
                "if (!{count}++) {{{top} = {rule}; gsub(/---/, \"\", {top}); print {top}; print {rule}}}"
            ));
        }
        self.run(format!("print {line}"));
    }
}
