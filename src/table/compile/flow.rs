//! The rows on their way through a command, and the places where one process hands them to the next.

use super::awk::{Code, atom};
use super::program::{Program, Step, print};
use super::row::{Piece, Record, Style, joined};
use super::script::Script;
use super::value::Value;
use super::walk::{self, Node};
use super::{Outcome, library};
use crate::command::Part;
use crate::message::Message;
use crate::surroundings::Surroundings;
use crate::table::layout::{Separator, Watch};
use crate::table::plan::{Expr, Overrides, Stage};
use crate::table::schema::Schema;
use std::collections::BTreeSet;

/// Separates cells between two processes where the table's own separator could be misread.
pub const UNIT_SEPARATOR: &str = "\u{1F}";

pub struct Flow<'a> {
    pub surroundings: &'a dyn Surroundings,
    pub overrides: Overrides,
    pub script: Script,
    pub program: Program,
    pub schema: Schema,
    /// The table's own separator, which `record` may have put aside.
    pub separator: Separator,
    /// What `$0` holds.
    pub record: Record,
    pub row: Vec<Piece>,
    pub header: Option<Vec<Piece>>,
    /// Whether lines were picked by number, and the header's was not among them.
    pub hides_header: bool,
    /// Whether the input has a line end or a last line that only awk will mend.
    pub needs_awk: bool,
    /// Whether a row may hold `\377` in place of a line end.
    pub has_folds: bool,
    pub is_one_row: bool,
    pub is_ascii: bool,
    /// The letters beyond ASCII that have another case, where all are known.
    pub letters: Option<BTreeSet<char>>,
    /// The most digits in the number of rows.
    pub row_digits: usize,
    /// The row's line in its file, where the program's own counter does not hold it.
    pub line: Option<Code>,
    pub has_source_lines: bool,
    /// Whether a later stage asks for line numbers.
    pub needs_lines: bool,
    pub file_name: Option<Code>,
    /// Values that the stage at hand has already worked out.
    pub known: Vec<(Expr, Value)>,
    /// The columns of the source that were used.
    pub watch: Watch,
    pub inputs: Vec<String>,
    pub warnings: Vec<Message>,
    pub parts: Vec<Part>,
    /// The code written since the last explanation.
    pub written: Vec<String>,
    variables: Vec<String>,
}

impl<'a> Flow<'a> {
    /// Lines of plain text, of which nothing is known.
    pub fn new(script: Script, surroundings: &'a dyn Surroundings) -> Self {
        Flow {
            surroundings,
            overrides: Overrides::default(),
            script,
            program: Program::default(),
            schema: Schema::default(),
            separator: Separator::Blanks,
            record: Record::default(),
            row: vec![Piece::Record],
            header: None,
            hides_header: false,
            needs_awk: false,
            has_folds: false,
            is_one_row: false,
            is_ascii: false,
            letters: None,
            row_digits: usize::MAX,
            line: None,
            has_source_lines: true,
            needs_lines: false,
            file_name: None,
            known: Vec::new(),
            watch: Watch::default(),
            inputs: Vec::new(),
            warnings: Vec::new(),
            parts: Vec::new(),
            written: Vec::new(),
            variables: Vec::new(),
        }
    }

    /// A variable that nothing uses yet.
    pub fn fresh(&mut self, name: &str) -> Code {
        let numbered = |number: usize| if number == 1 { name.to_owned() } else { format!("{name}{number}") };
        let is_free = |name: &String| !self.variables.contains(name) && !library::defines(name);
        let name = (1..).map(numbered).find(is_free).unwrap_or_default();
        self.variables.push(name.clone());
        atom!("{name}")
    }

    pub fn emit(&mut self, step: Step) {
        self.written.push(match &step {
            Step::If(condition) => condition.to_string(),
            Step::Do(code) | Step::Loop(code) | Step::Finally(code) => code.clone(),
        });
        self.program.steps().push(step);
    }

    pub fn run(&mut self, statement: String) {
        self.emit(Step::Do(statement));
    }

    /// Keeps the rows that meet a condition which remembers the earlier ones.
    pub fn keep_counting(&mut self, condition: Code) {
        self.program.has_state = true;
        self.emit(Step::If(condition));
    }

    /// `code`, in a variable if it would cost something to repeat.
    pub fn held(&mut self, name: &str, code: Code) -> Code {
        if code.is_simple() { code } else { self.assigned(name, &code) }
    }

    pub fn assigned(&mut self, name: &str, code: &Code) -> Code {
        let variable = self.fresh(name);
        self.run(format!("{variable} = {code}"));
        variable
    }

    /// From here on, the rows are those that the program makes when its input has ended.
    pub fn begin_ending(&mut self) {
        self.program.endings.push(Vec::new());
        self.has_source_lines = false;
    }

    pub fn line_number(&self) -> Code {
        self.line.clone().unwrap_or_else(|| atom!("{}", self.program.line_counter()))
    }

    /// The line for a warning to name; -1 where it is no longer known.
    pub fn warning_line(&self) -> Code {
        if self.has_source_lines { self.line_number() } else { Code::number(-1.0) }
    }

    pub fn explain(&mut self, meaning: Message) {
        let code = std::mem::take(&mut self.written).join("; ");
        if !code.is_empty() {
            self.parts.push(Part { code, meaning });
        }
    }

    pub fn pipe(&mut self, tool: &'static str, command: &str) {
        self.written.push(command.to_owned());
        self.script.pipe(tool, command);
    }

    /// Brings the rows into the form that `stage` needs, before any of its code is written.
    pub fn prepare(&mut self, stage: &Stage) -> Outcome {
        let is_across = |node: Node| matches!(node, Node::Value(Expr::Across(..)));
        let stages = std::slice::from_ref(stage);
        let holds_rows = matches!(stage, Stage::Context { .. } | Stage::Beside(_));
        if holds_rows || walk::nodes(stages).any(is_across) {
            self.store();
        } else if walk::uses_columns(stage) {
            self.expose_cells();
        }
        self.prepare_windows(stage)
    }

    /// Whether the next process could read the input just as this one does.
    pub fn is_idle(&self) -> bool {
        self.program.is_blank() && !self.needs_awk && self.is_stored() && self.script.operands.len() < 2
    }

    /// Whether `$0` alone holds the row, so that it can be kept and put back.
    pub fn is_stored(&self) -> bool {
        let is_header_stored = match &self.header {
            Some(header) => *header == self.record.pieces(true),
            None => self.program.header_line.is_none(),
        };
        is_header_stored && self.row == self.record.pieces(false)
    }

    pub fn store(&mut self) {
        if self.row != self.record.pieces(false) {
            self.hand_over(&[]);
        }
    }

    /// Makes each cell of the row one that can be named by its place.
    pub fn expose_cells(&mut self) {
        if self.row != [Piece::Record] && self.cells(&self.row, false).is_none() {
            self.hand_over(&[]);
        }
    }

    /// Ends the program, which prints each row after `keys` and a tab, and starts the next one.
    pub fn hand_over(&mut self, keys: &[Code]) {
        if keys.is_empty() && self.is_idle() {
            return;
        }
        let record = self.next_record();
        let style = Style { separator: record.separator.clone(), keeps_marks: true, defuses: false };
        let needs_masks = record.is_masked && self.row.iter().any(|piece| matches!(piece, Piece::Line(_)));
        let blank_keys = vec![Code::empty(); keys.len()];
        self.print_rows(&style, |flow, is_header, cells| {
            if keys.is_empty() {
                return flow.print_cells(cells, &style.separator);
            }
            let keys = if is_header { &blank_keys } else { keys };
            let parts = keys.iter().cloned().chain([joined(cells, &style.separator)]);
            print(&[Code::joined(parts, r#""\t""#)])
        });
        self.end_program();
        self.program = Program::reading(&record.separator, self.header.is_some().then_some(1));
        if needs_masks {
            self.program.guards.push(r"/\042/ {mask(0)}".to_owned());
        }
        self.row = record.pieces(false);
        self.header = self.header.take().map(|_| record.pieces(true));
        self.record = record;
    }

    /// Has the header and each row spelt in `style`, and gives their cells to `statement`.
    pub fn print_rows(&mut self, style: &Style, statement: impl Fn(&mut Self, bool, Vec<Code>) -> String) {
        if let Some(header) = self.header.clone() {
            let (steps, cells) = self.spelt(&header, true, style);
            let last = Step::Do(statement(self, true, cells));
            self.program.header.extend(steps.into_iter().chain([last]));
        }
        let (steps, cells) = self.spelt(&self.row.clone(), false, style);
        let last = Step::Do(statement(self, false, cells));
        steps.into_iter().chain([last]).for_each(|step| self.emit(step));
    }

    pub fn print_cells(&mut self, cells: Vec<Code>, separator: &Separator) -> String {
        if cells.len() < 2 {
            return print(&cells);
        }
        if self.program.joins_fields && self.program.output_separator != *separator {
            return print(&[joined(cells, separator)]);
        }
        self.program.joins_fields = true;
        self.program.output_separator = separator.clone();
        print(&cells)
    }

    /// Adds the program to the script, unless it would only copy its input.
    pub fn end_program(&mut self) {
        let program = std::mem::take(&mut self.program);
        if program.only_copies() && !self.needs_awk && self.script.operands.len() < 2 {
            return;
        }
        self.script.pipe("awk", &program.command());
        self.has_source_lines = false;
        self.needs_awk = false;
        self.line = None;
        self.file_name = self.file_name.take().filter(Code::is_string);
        self.variables.clear();
    }

    /// Lets `gather` write what is done with each row on a first reading of the input.
    pub fn on_first_pass<T>(&mut self, gather: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let first_pass = self.program.first_pass.replace(Vec::new()).unwrap_or_default();
        let body = std::mem::replace(&mut self.program.body, first_pass);
        let gathered = gather(self);
        self.program.first_pass = Some(std::mem::replace(&mut self.program.body, body));
        gathered
    }

    /// Makes the program read its input twice.
    pub fn read_twice(&mut self) {
        if !self.program.only_filters() || self.script.operands.len() > 1 {
            self.hand_over(&[]);
        }
        let file = self.script.spool();
        self.script.operands = vec![file.clone(), file];
        self.program.first_pass = Some(self.program.body.clone());
    }
}
