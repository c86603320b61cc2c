//! The stages that choose, move and change columns.

use super::Outcome;
use super::awk::{Code, atom};
use super::flow::Flow;
use super::program::Step;
use super::row::{Piece, Run, Style, index};
use super::value::Value;
use crate::table::layout::{Cells, Kind};
use crate::table::plan::{Expr, Item, Named, Position, Span};

fn covers(span: Span, at: usize, count: usize) -> bool {
    let number = |position| match position {
        Position::At(number) => number,
        Position::FromEnd(back) => (count + 1).saturating_sub(back),
    };
    (number(span.from)..=number(span.to)).contains(&(at + 1))
}

impl Flow<'_> {
    /// Makes the same change to the row and to the header.
    fn reshape(&mut self, change: impl Fn(&Self, &[Piece], bool) -> Vec<Piece>) {
        self.header = self.header.as_ref().map(|header| change(self, header, true));
        self.row = change(self, &self.row, false);
    }

    pub fn select(&mut self, items: &[Item]) -> Outcome {
        let (mut row, mut header) = (Vec::new(), Vec::new());
        let names = self.header.clone().unwrap_or_default();
        for item in items {
            match item {
                Item::Columns(span) => {
                    row.extend(self.span_of(&self.row, *span, false));
                    header.extend(self.span_of(&names, *span, true));
                }
                Item::Value(named) => {
                    row.push(Piece::Cell(self.value(&named.value)?));
                    header.push(Piece::Cell(self.heading(named)));
                }
            }
        }
        let code = |piece: &Piece| match piece {
            Piece::Record => "$0".to_owned(),
            Piece::Cell(Value { code, .. }) | Piece::Line(code) => code.to_string(),
            Piece::Run(run) => format!("i = {} … {}", run.from, run.to),
        };
        self.written.push(row.iter().map(code).collect::<Vec<_>>().join(", "));
        self.row = row;
        self.header = self.header.take().map(|_| header);
        Ok(())
    }

    /// The header's cell above a value.
    pub fn heading(&self, named: &Named) -> Value {
        match (&named.name, &named.value, &self.header) {
            (None, Expr::Column(position), Some(header)) => self.cell_at(header, *position, true),
            _ => self.literal(&self.schema.named(named).name.replace('\n', " ")),
        }
    }

    fn span_of(&self, pieces: &[Piece], span: Span, is_header: bool) -> Vec<Piece> {
        if span == Span::ALL {
            return pieces.to_vec();
        }
        if span.from == span.to {
            return vec![Piece::Cell(self.cell_at(pieces, span.from, is_header))];
        }
        match self.cells(pieces, is_header) {
            Some(cells) => {
                let count = cells.len();
                let inside = cells.into_iter().enumerate().filter(|(at, _)| covers(span, *at, count));
                inside.map(|(_, cell)| Piece::Cell(cell)).collect()
            }
            None => vec![Piece::Run(self.record.run(span, is_header))],
        }
    }

    /// Whether `i` is in one of the spans.
    pub fn is_in_spans(&self, spans: &[Span]) -> Code {
        let bound = |operator: &str, position| atom!("i").compare(operator, &self.record.place(position));
        Code::any(spans.iter().map(|span| match span.from == span.to {
            true => bound("==", span.from),
            false => Code::all([bound(">=", span.from), bound("<=", span.to)]),
        }))
    }

    pub fn drop_columns(&mut self, spans: &[Span]) {
        self.reshape(|flow, pieces, is_header| match flow.cells(pieces, is_header) {
            Some(cells) => {
                let count = cells.len();
                let is_kept = |(at, _): &(usize, Value)| !spans.iter().any(|span| covers(*span, *at, count));
                cells.into_iter().enumerate().filter(is_kept).map(|(_, cell)| Piece::Cell(cell)).collect()
            }
            None => {
                let test = Some(flow.is_in_spans(spans).negated());
                vec![Piece::Run(Run { test, ..flow.record.run(Span::ALL, is_header) })]
            }
        });
    }

    pub fn swap(&mut self, a: Position, b: Position) {
        self.reshape(|flow, pieces, is_header| match flow.cells(pieces, is_header) {
            Some(mut cells) => {
                if let (Some(a), Some(b)) = (index(a, cells.len()), index(b, cells.len())) {
                    cells.swap(a, b);
                }
                cells.into_iter().map(Piece::Cell).collect()
            }
            None => {
                let [a, b] = [a, b].map(|position| flow.record.place(position));
                let (i, last) = (atom!("i"), atom!("NF"));
                let exists = |place: &Code| [place.compare(">", &atom!("0")), place.compare("<=", &last)];
                let to = |from: &Code, to: &Code, otherwise: &Code| {
                    Code::all([i.compare("==", from)].into_iter().chain(exists(to))).choose(to, otherwise)
                };
                let field = atom!("$({})", to(&a, &b, &to(&b, &a, &i)));
                let cell = flow.record.any_cell(field, Span::ALL, is_header);
                vec![Piece::Run(Run { cell, ..flow.record.run(Span::ALL, is_header) })]
            }
        });
    }

    fn with_cell(&self, pieces: &[Piece], position: Position, value: Value, is_header: bool) -> Vec<Piece> {
        let Some(mut cells) = self.cells(pieces, is_header) else {
            let run = self.record.run(Span::ALL, is_header);
            let code =
                atom!("i").compare("==", &self.record.place(position)).choose(&value.code, &run.cell.code);
            let cell =
                Value { is_bare: value.is_bare && run.cell.is_bare, ..Value::text(code, Kind::Unknown) };
            return vec![Piece::Run(Run { cell, ..run })];
        };
        if let Some(at) = index(position, cells.len()) {
            cells[at] = value;
        }
        cells.into_iter().map(Piece::Cell).collect()
    }

    pub fn rename(&mut self, column: Position, name: &str) {
        let name = self.literal(name);
        self.header = self.header.as_ref().map(|header| self.with_cell(header, column, name, true));
    }

    pub fn set_column(&mut self, column: Position, value: &Expr) -> Outcome {
        let value = self.value(value)?;
        self.note_use(&value);
        let record = &self.record;
        let is_assignable = self.row == [Piece::Record]
            && record.is_even
            && record.separator.has_quoting()
            && (value.is_bare || record.is_masked);
        match index(column, record.cells.len()).filter(|_| is_assignable) {
            Some(at) => self.assign_field(at, &value),
            None => {
                self.written.push(value.code.to_string());
                self.row = self.with_cell(&self.row, column, value, false);
            }
        }
        Ok(())
    }

    fn assign_field(&mut self, at: usize, value: &Value) {
        let separator = Code::string(self.separator.text());
        let field = atom!("${}", at + 1);
        let (written, read) = match value.is_bare {
            true => (value.code.clone(), field.clone()),
            false => (atom!("pack({}, {separator})", value.code), atom!("unquote({field})")),
        };
        self.run(format!("{field} = {written}"));
        self.program.joins_fields = true;
        self.program.output_separator = self.separator.clone();
        // Only a field that was read, not one that was assigned, is compared as a number.
        self.record.cells[at] =
            value.kept_in(if value.kind == Kind::Number { atom!("({read})") } else { read });
    }

    pub fn set_line(&mut self, value: &Expr) -> Outcome {
        let is_in_place = self.row == [Piece::Record] && !self.record.is_masked;
        if let Some(statement) = self.substitution_in_record(value)?.filter(|_| is_in_place) {
            self.run(statement);
            let unknown =
                |(at, cell): (usize, &Value)| self.record.read(atom!("${at}"), Cells::unknown(), cell.kind);
            self.record.cells = (1..).zip(&self.record.cells).map(unknown).collect();
            (self.record.is_even, self.record.width, self.record.least_width) = (false, None, 0);
            return Ok(());
        }
        let value = self.value(value)?;
        self.written.push(value.code.to_string());
        self.row = vec![if self.schema.columns.len() == 1 && value.kind != Kind::Text {
            Piece::Cell(Value { is_line: true, ..value })
        } else {
            Piece::Line(value.code)
        }];
        if let Some(header) = self.header.clone() {
            let style = Style { separator: self.separator.clone(), keeps_marks: false, defuses: false };
            let (steps, cells): (Vec<Step>, _) = self.spelt(&header, true, &style);
            self.program.header.extend(steps);
            self.header = Some(vec![Piece::Line(super::row::joined(cells, &self.separator))]);
        }
        Ok(())
    }
}
