//! The stages that make rows of another shape: transposing, summaries, and cutting or joining lines.

use super::Outcome;
use super::awk::{Code, atom};
use super::flow::Flow;
use super::program::{Program, Step};
use super::row::{Piece, Record, Run};
use super::value::{Number, Value, or_empty};
use crate::message::{Refusal, message};
use crate::table::layout::{Kind, Separator};
use crate::table::plan::{End, Expr, Pieces, Position, Stage};

impl Flow<'_> {
    /// Starts a loop, at the end of the input, from `first` to `last`.
    fn count_up(&mut self, first: usize, last: &Code) -> Code {
        let j = self.fresh("j");
        self.emit(Step::Loop(format!("for ({j} = {first}; {j} <= {last}; {j}++)")));
        j
    }

    fn become_rows(&mut self, row: Vec<Piece>) {
        (self.row, self.header, self.hides_header, self.is_one_row) = (row, None, false, false);
        self.row_digits = usize::MAX;
    }

    pub fn transpose(&mut self) {
        let [grid, rows, at, widest] = ["grid", "rows", "c", "widest"].map(|name| self.fresh(name));
        let keep =
            |flow: &mut Self, pieces: &[Piece], is_header: bool| {
                let mut steps = vec![Step::Do(format!("{rows}++; {at} = 0"))];
                steps.extend(flow.for_each_cell(pieces, is_header, |cell| {
                    format!("{grid}[{rows}, ++{at}] = {}", cell.code)
                }));
                steps.push(Step::Do(format!("if ({at} > {widest}) {widest} = {at}")));
                steps
            };
        if let Some(header) = self.header.clone().filter(|_| !self.hides_header) {
            let steps = keep(self, &header, true);
            self.program.header.extend(steps);
        }
        keep(self, &self.row.clone(), false).into_iter().for_each(|step| self.emit(step));
        let is_bare = self.row == [Piece::Record] && !self.record.is_masked;
        self.begin_ending();
        let j = self.count_up(1, &widest);
        let cell = Value { is_bare, ..Value::text(atom!("{grid}[i, {j}]"), Kind::Unknown) };
        self.become_rows(vec![Piece::Run(Run { from: atom!("1"), to: rows, test: None, cell })]);
    }

    pub fn pivot(&mut self, fill: &str) {
        let [down, across, figure] =
            [1, 2, 3].map(|at| self.cell_at(&self.row, Position::At(at), false).code);
        let [grid, row_of, column_of, rows, columns] =
            ["grid", "row_of", "column_of", "rows", "columns"].map(|name| self.fresh(name));
        let (down, across) = (self.held("down", down), self.held("across", across));
        if let Some(header) = &self.header {
            let corner = self.cell_at(header, Position::At(1), true).code;
            self.program.header.push(Step::Do(format!("{grid}[0, 0] = {corner}")));
        }
        self.run(format!("if (!({down} in {row_of})) {grid}[{row_of}[{down}] = ++{rows}, 0] = {down}"));
        self.run(format!(
            "if (!({across} in {column_of})) {grid}[0, {column_of}[{across}] = ++{columns}] = {across}"
        ));
        self.run(format!("{grid}[{row_of}[{down}], {column_of}[{across}]] = {figure}"));
        self.begin_ending();
        let j = self.count_up(0, &rows);
        let is_there = Code::any([atom!("(({j}, i) in {grid})"), atom!("{j} + i == 0")]);
        let cell = Value::text(is_there.choose(&atom!("{grid}[{j}, i]"), &Code::string(fill)), Kind::Unknown);
        self.become_rows(vec![Piece::Run(Run { from: atom!("0"), to: columns, test: None, cell })]);
        self.hand_over(&[]);
        self.record.cells.truncate(1);
        self.program.header_line = Some(1);
        self.header = Some(vec![Piece::Record]);
    }

    pub fn summary(&mut self) -> Outcome {
        let columns = self.schema.columns.clone();
        let [name, kind] = ["name", "kind"].map(|name| self.fresh(name));
        let mut labels = Vec::new();
        for (column, at) in columns.iter().zip(1..) {
            let value = self.value(&Expr::column(at))?;
            let (word, key) = match column.kind {
                Kind::Number => {
                    let number = self.number_in(&value, true);
                    ("number", or_empty(&number.guards, number.code))
                }
                Kind::Date | Kind::Time => {
                    let moment = self.moment_in(&value, value.cells.has_times);
                    (
                        if column.kind == Kind::Date { "date" } else { "time" },
                        or_empty(&moment.guards, moment.code),
                    )
                }
                Kind::Text | Kind::Unknown => ("text", value.code.clone()),
            };
            self.run(format!("observe({at}, {}, {key}, {})", value.code, u8::from(word == "number")));
            let title = Code::string(&self.schema.name_of(&Expr::column(at)));
            labels.push(format!("{name}[{at}] = {title}; {kind}[{at}] = \"{word}\""));
        }
        self.begin_ending();
        labels.into_iter().for_each(|label| self.run(label));
        let j = self.count_up(1, &atom!("{}", columns.len()));
        let text = |array: &str| Value::text(atom!("{array}[{j}]"), Kind::Text);
        let count =
            |array: &str| Number { is_string: true, ..Number::count(atom!("{array}[{j}]")) }.into_value();
        let mean = Number::any(
            atom!("totals[{j}]").arithmetic("/", &atom!("present[{j}]")),
            vec![atom!("({j} in totals)")],
        );
        let [name, kind, lowest, highest] =
            [&name.to_string(), &kind.to_string(), "lowest_text", "highest_text"].map(text);
        let cells = [
            name,
            kind,
            count("present"),
            count("absent"),
            count("variety"),
            lowest,
            highest,
            mean.into_value(),
        ];
        self.become_rows(cells.into_iter().map(Piece::Cell).collect());
        let names = self.schema.after(&Stage::Summary, self.surroundings)?.columns;
        self.header = Some(names.iter().map(|column| Piece::Cell(self.literal(&column.name))).collect());
        Ok(())
    }

    pub fn column_names(&mut self) -> Outcome {
        let header = self.header.clone().ok_or_else(|| {
            Refusal::not_understood(message!("見出しの行がありません。", "There is no header row."))
        })?;
        let (names, count) = (self.fresh("names"), self.fresh("n"));
        let steps = self.for_each_cell(&header, true, |cell| format!("{names}[++{count}] = {}", cell.code));
        self.program.header.extend(steps.into_iter().chain([Step::Do("exit".to_owned())]));
        self.begin_ending();
        let j = self.count_up(1, &count);
        self.become_rows(vec![Piece::Cell(Value::line(atom!("{names}[{j}]")))]);
        Ok(())
    }

    pub fn explode(&mut self, value: &Expr, into: &Pieces) -> Outcome {
        let piece = if let Pieces::Matches(pattern) = into {
            let (text, regex, j) = (self.value(value)?.code, self.finder(pattern)?, self.fresh("j"));
            let matches = self.matches_in(&text, &regex);
            self.emit(Step::Loop(matches.looped(&j)));
            matches.fits(&regex, &j).into_iter().for_each(|test| self.emit(Step::If(test)));
            atom!("{}[{j}]", matches.pieces)
        } else {
            let (pieces, count) = (self.fresh("piece"), self.fresh("pieces"));
            if *into == Pieces::Fields {
                self.run(format!("{count} = 0"));
                let keep = |cell: &Value| format!("{pieces}[++{count}] = {}", cell.code);
                self.for_each_cell(&self.row.clone(), false, keep)
                    .into_iter()
                    .for_each(|step| self.emit(step));
            } else {
                let function = if *into == Pieces::Words { "words" } else { "spell" };
                let text = self.value(value)?.code;
                self.run(format!("{count} = {function}({text}, {pieces})"));
            }
            atom!("{pieces}[{}]", self.count_up(1, &count))
        };
        self.become_rows(vec![Piece::Cell(Value { kind: Kind::Unknown, ..Value::line(piece) })]);
        Ok(())
    }

    /// Writes the rows out, and goes on with them as mere lines.
    pub fn become_lines(&mut self) {
        self.write_separated(&self.separator.clone(), false);
        self.restart_on_lines();
    }

    pub fn restart_on_lines(&mut self) {
        self.end_program();
        self.program = Program::default();
        (self.separator, self.record, self.has_folds) = (Separator::Blanks, Record::default(), false);
        self.become_rows(vec![Piece::Record]);
    }

    pub fn join_lines(&mut self, glue: &str) {
        self.become_lines();
        self.run(format!("printf \"%s%s\", (NR > 1 ? {} : \"\"), $0", Code::string(glue)));
        self.program.last.push("if (NR) print \"\"".to_owned());
        self.is_ascii &= glue.is_ascii();
        self.restart_on_lines();
    }

    pub fn add_line(&mut self, end: End, text: &str) {
        self.become_lines();
        let statement = format!("print {}", Code::string(text));
        self.written.push(statement.clone());
        if end == End::First { &mut self.program.begin } else { &mut self.program.last }.push(statement);
        self.is_ascii &= text.is_ascii();
        self.become_lines();
    }
}
