//! What a row is made of, how its cells are reached, and how it is spelt as a line.

use super::awk::{Code, atom};
use super::flow::{Flow, UNIT_SEPARATOR};
use super::program::Step;
use super::value::Value;
use crate::table::layout::{Cells, Kind, Separator};
use crate::table::plan::{Position, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    /// All of `$0`.
    Record,
    Cell(Value),
    /// Cells whose number is known only when the command runs.
    Run(Run),
    /// Text that holds the table's separators between its cells.
    Line(Code),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub from: Code,
    pub to: Code,
    /// Which `i` are taken.
    pub test: Option<Code>,
    /// The cell at `i`.
    pub cell: Value,
}

/// What `$0` holds.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub separator: Separator,
    /// Whether `$0` is one cell, whatever it holds.
    pub is_one_cell: bool,
    /// Whether quoted cells have marks in place of their separators, so that each is one field.
    pub is_masked: bool,
    /// The cells that something is known of.
    pub cells: Vec<Value>,
    /// How many cells a row has, if that is settled.
    pub width: Option<usize>,
    /// Whether each row has just that many fields.
    pub is_even: bool,
    pub least_width: usize,
    /// Whether the header's cells have no quotes or padding.
    pub has_bare_names: bool,
}

/// How cells are written down.
pub struct Style {
    pub separator: Separator,
    /// Whether another of our programs reads the line.
    pub keeps_marks: bool,
    /// Whether a spreadsheet does.
    pub defuses: bool,
}

pub fn joined(cells: Vec<Code>, separator: &Separator) -> Code {
    Code::joined(cells, &Code::string(separator.text()).to_string())
}

impl Record {
    /// The pieces of a row that nothing has changed.
    pub fn pieces(&self, is_header: bool) -> Vec<Piece> {
        if self.is_one_cell || self.separator.text() == UNIT_SEPARATOR {
            self.known_cells(is_header).into_iter().map(Piece::Cell).collect()
        } else {
            vec![Piece::Record]
        }
    }

    fn known_cells(&self, is_header: bool) -> Vec<Value> {
        (1..=self.width.unwrap_or(0)).map(|number| self.cell(number, is_header)).collect()
    }

    pub fn cell(&self, number: usize, is_header: bool) -> Value {
        let field = if self.is_one_cell { atom!("$0") } else { atom!("${number}") };
        match self.cells.get(number - 1) {
            _ if is_header && self.has_bare_names => {
                Value { is_bare: self.pieces_are_fields(), ..Value::text(field, Kind::Text) }
            }
            Some(cell) if !is_header => cell.clone(),
            _ => self.read(field, Cells::unknown(), Kind::Unknown),
        }
    }

    fn pieces_are_fields(&self) -> bool {
        !self.is_one_cell && self.separator.text() != UNIT_SEPARATOR
    }

    /// The text of the cell in `field`.
    pub fn read(&self, field: Code, cells: Cells, kind: Kind) -> Value {
        let mut code = if self.is_masked { atom!("unquote({field})") } else { field };
        if cells.has_padding && self.separator.has_quoting() {
            code = atom!("trim({code})");
        }
        let cells = Cells { has_padding: false, ..cells };
        Value { cells, is_bare: !self.is_masked && self.pieces_are_fields(), ..Value::text(code, kind) }
    }

    /// The cell in `field`, which may be any of those in `span`.
    pub fn any_cell(&self, field: Code, span: Span, is_header: bool) -> Value {
        if is_header {
            let names = Cells { has_padding: !self.has_bare_names, ..Cells::unknown() };
            return self.read(field, names, Kind::Text);
        }
        let among: &[Value] = match (span.from, span.to) {
            (Position::At(from), Position::At(to)) => self.cells.get(from - 1..to).unwrap_or_default(),
            _ if !self.is_even => &[],
            (Position::FromEnd(back), Position::FromEnd(last)) if back <= self.cells.len() => {
                &self.cells[self.cells.len() - back..=self.cells.len() - last]
            }
            (Position::At(from), _) => self.cells.get(from - 1..).unwrap_or_default(),
            _ => &self.cells,
        };
        let facts = |cell: &Value| Cells { has_padding: cell.is_trimmed(), ..cell.cells.clone() };
        let cells = among.iter().map(facts).reduce(|a, b| a.merged(&b)).unwrap_or_else(Cells::unknown);
        let kind = among.first().map(|first| first.kind).filter(|&kind| among.iter().all(|c| c.kind == kind));
        let origins = among.iter().flat_map(|cell| cell.origins.clone()).collect();
        Value { origins, ..self.read(field, cells, kind.unwrap_or_default()) }
    }

    /// The number of the field at `position`.
    pub fn place(&self, position: Position) -> Code {
        match (position, self.width.filter(|_| !self.is_even)) {
            (Position::At(number), _) => atom!("{number}"),
            (Position::FromEnd(back), Some(width)) => atom!("{}", (width + 1).saturating_sub(back).max(1)),
            (Position::FromEnd(1), None) => atom!("NF"),
            (Position::FromEnd(back), None) => atom!("NF").arithmetic("-", &atom!("{}", back - 1)),
        }
    }

    pub fn field(&self, position: Position) -> Code {
        atom!("${}", self.place(position).at(super::awk::Level::Atom))
    }

    pub fn run(&self, span: Span, is_header: bool) -> Run {
        let (mut from, mut to) = (self.place(span.from), self.place(span.to));
        if let Position::FromEnd(back) = span.from
            && back > self.least_width
        {
            from = from.compare("<", &atom!("1")).choose(&atom!("1"), &from);
        }
        if matches!(span.to, Position::At(last) if last > self.least_width) && self.width.is_none() {
            to = atom!("NF").compare("<", &to).choose(&atom!("NF"), &to);
        }
        Run { from, to, test: None, cell: self.any_cell(atom!("$i"), span, is_header) }
    }
}

impl Run {
    pub fn looped(&self, statement: &str) -> String {
        let test = self.test.as_ref().map_or(String::new(), |test| format!("if ({test}) "));
        let body = if statement.contains(';') { format!("{{{statement}}}") } else { statement.to_owned() };
        format!("for (i = {}; {}; i++) {test}{body}", self.from, atom!("i").compare("<=", &self.to))
    }
}

impl Flow<'_> {
    /// The cells of `pieces`, if their number is known.
    pub fn cells(&self, pieces: &[Piece], is_header: bool) -> Option<Vec<Value>> {
        let cells = |piece: &Piece| match piece {
            Piece::Record => self.record.width.map(|_| self.record.known_cells(is_header)),
            Piece::Cell(cell) => Some(vec![cell.clone()]),
            Piece::Run(_) | Piece::Line(_) => None,
        };
        pieces.iter().map(cells).collect::<Option<Vec<_>>>().map(|cells| cells.concat())
    }

    pub fn cell_at(&self, pieces: &[Piece], position: Position, is_header: bool) -> Value {
        let record = &self.record;
        match position {
            Position::At(number) if pieces == [Piece::Record] => record.cell(number, is_header),
            Position::FromEnd(back)
                if pieces == [Piece::Record] && (record.is_even || record.width.is_none()) =>
            {
                let mut field = record.field(position);
                if back > record.least_width.max(1) {
                    field = atom!("NF").compare(">=", &atom!("{back}")).choose(&field, &Code::empty());
                }
                let cell = record.any_cell(field, Span::one(position), is_header);
                Value { kind: self.schema.column(position).map_or(cell.kind, |column| column.kind), ..cell }
            }
            _ => {
                let mut cells = self.cells(pieces, is_header).unwrap_or_default();
                match index(position, cells.len()) {
                    Some(index) => cells.swap_remove(index),
                    None => self.literal(""),
                }
            }
        }
    }

    pub fn note_use(&mut self, value: &Value) {
        self.watch.columns.extend(&value.origins);
    }

    /// Statements that do what `statement` says with each cell in turn.
    pub fn for_each_cell(
        &mut self,
        pieces: &[Piece],
        is_header: bool,
        statement: impl Fn(&Value) -> String,
    ) -> Vec<Step> {
        let mut steps = Vec::new();
        for piece in pieces {
            let run = match piece {
                Piece::Record => self.record.run(Span::ALL, is_header),
                Piece::Run(run) => run.clone(),
                Piece::Cell(cell) => {
                    self.note_use(cell);
                    steps.push(Step::Do(statement(cell)));
                    continue;
                }
                Piece::Line(code) => {
                    steps.push(Step::Do(statement(&Value::line(code.clone()))));
                    continue;
                }
            };
            self.note_use(&run.cell);
            steps.push(Step::Do(run.looped(&statement(&run.cell))));
        }
        steps
    }

    /// The parts of the line for `pieces`, and the steps that must come before they are used.
    pub fn spelt(&mut self, pieces: &[Piece], is_header: bool, style: &Style) -> (Vec<Step>, Vec<Code>) {
        let record = &self.record;
        let keeps_record = style.separator == record.separator
            && !style.defuses
            && (pieces.len() == 1 || record.is_even || record.width.is_none());
        let whole = if record.is_masked && !style.keeps_marks { atom!("unmask($0)") } else { atom!("$0") };
        let mut parts = Vec::new();
        for piece in pieces {
            match (piece, self.cells(std::slice::from_ref(piece), is_header)) {
                (Piece::Record, _) if keeps_record => parts.push(Piece::Line(whole.clone())),
                (_, Some(cells)) => parts.extend(cells.into_iter().map(Piece::Cell)),
                (_, None) => parts.push(piece.clone()),
            }
        }
        let is_own = style.separator == self.separator;
        let written = |cell: &Value| style.written(cell, is_own);
        let code = |piece: &Piece| match piece {
            Piece::Cell(cell) => Some(written(cell)),
            Piece::Line(code) => Some(code.clone()),
            Piece::Record | Piece::Run(_) => None,
        };
        if let Some(codes) = parts.iter().map(code).collect() {
            for part in &parts {
                if let Piece::Cell(cell) = part {
                    self.note_use(cell);
                }
            }
            return (Vec::new(), codes);
        }
        let (line, glue) = (self.fresh("out"), Code::string(style.separator.text()));
        let append = |cell: &Value| {
            format!("{line} = {}", Code::concatenation([line.clone(), glue.clone(), written(cell)]))
        };
        let mut steps = vec![Step::Do(format!("{line} = \"\""))];
        steps.extend(self.for_each_cell(&parts, is_header, append));
        let start = match style.separator.text() {
            text if text.is_ascii() => (text.len() + 1).to_string(),
            _ => format!("length({glue}) + 1"),
        };
        (steps, vec![atom!("substr({line}, {start})")])
    }

    /// The whole row as text.
    pub fn line_value(&mut self) -> Value {
        if let ([only], true) =
            (&self.cells(&self.row, false).unwrap_or_default()[..], !self.record.is_masked)
        {
            let only = only.clone();
            self.note_use(&only);
            let is_padded = self.row == [Piece::Record] && self.separator == Separator::Blanks;
            let code = if is_padded { atom!("$0") } else { only.code.clone() };
            return Value { code, is_line: true, is_bare: only.is_bare && !is_padded, ..only };
        }
        let style = Style { separator: self.separator.clone(), keeps_marks: false, defuses: false };
        let (steps, cells) = self.spelt(&self.row.clone(), false, &style);
        steps.into_iter().for_each(|step| self.emit(step));
        Value {
            kind: self.schema.kind_of(&crate::table::plan::Expr::Line),
            ..Value::line(joined(cells, &self.separator))
        }
    }

    /// What the next program finds in `$0` when this one has printed the rows.
    pub fn next_record(&self) -> Record {
        if self.row == [Piece::Record] && self.header.iter().all(|header| *header == [Piece::Record]) {
            return self.record.clone();
        }
        let has_quoting = self.separator.has_quoting();
        let names = self.header.as_ref().and_then(|header| self.cells(header, true)).unwrap_or_default();
        let Some(cells) = self.cells(&self.row, false) else {
            let separator = self.separator.clone();
            let mut record = Record { separator, is_masked: has_quoting, ..Record::default() };
            let columns = (1..).zip(&self.schema.columns);
            record.cells = columns
                .map(|(at, column)| record.read(atom!("${at}"), Cells::unknown(), column.kind))
                .collect();
            return record;
        };
        let is_blank_separated = self.separator == Separator::Blanks;
        let is_safe = |cell: &Value| match has_quoting {
            true => !cell.is_line || cell.is_bare,
            false => cell.is_bare && !(is_blank_separated && cell.cells.has_empty),
        };
        let is_name_safe = |name: &Value| has_quoting || name.is_bare;
        let is_native = cells.iter().all(is_safe) && names.iter().all(is_name_safe);
        let is_one_cell = !is_native && cells.len() == 1;
        let is_masked = is_native && cells.iter().chain(&names).any(|cell| !cell.is_bare);
        // A record that is printed whole still has its padding and quotes.
        let is_raw = is_native && self.row.contains(&Piece::Record);
        let stored = |(cell, number): (&Value, usize)| {
            let mut code = if is_one_cell { atom!("$0") } else { atom!("${number}") };
            if is_masked && !cell.is_bare {
                code = atom!("unquote({code})");
            }
            if is_raw && cell.is_trimmed() {
                code = atom!("trim({code})");
            }
            cell.kept_in(code)
        };
        Record {
            separator: if is_native {
                self.separator.clone()
            } else {
                Separator::Text(UNIT_SEPARATOR.to_owned())
            },
            is_one_cell,
            is_masked,
            cells: cells.iter().zip(1..).map(stored).collect(),
            width: Some(cells.len()),
            is_even: true,
            least_width: cells.len(),
            has_bare_names: !is_native || names.iter().all(|name| name.is_bare && !name.is_trimmed()),
        }
    }
}

impl Style {
    /// `is_own` says that the separator is the one that the cell is known to be bare of.
    fn written(&self, cell: &Value, is_own: bool) -> Code {
        let is_inert = cell.is_inert() && !self.separator.text().contains(['.', '-']);
        let code = if self.defuses && !is_inert { atom!("defuse({})", cell.code) } else { cell.code.clone() };
        if !self.separator.has_quoting() || is_inert || is_own && (cell.is_bare || cell.is_line) {
            return code;
        }
        let function = if self.keeps_marks { "pack" } else { "quote" };
        atom!("{function}({code}, {})", Code::string(self.separator.text()))
    }
}

/// The index of `position` among `count` cells.
pub fn index(position: Position, count: usize) -> Option<usize> {
    match position {
        Position::At(number) => Some(number - 1).filter(|&index| index < count),
        Position::FromEnd(back) => count.checked_sub(back),
    }
}
