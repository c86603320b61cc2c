//! One awk process: its rules, and how they are written down.

use super::awk::{Code, Level, atom};
use super::{library, regex};
use crate::table::layout::Separator;

/// A program longer than this gets a line for each rule.
const ONE_LINE_BYTES: usize = 160;

/// What is done with a row. Each step holds all the later ones.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Do(String),
    If(Code),
    /// The head of a loop that makes rows.
    Loop(String),
    /// A statement for when the later steps are done.
    Finally(String),
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub input_separator: Separator,
    pub output_separator: Separator,
    /// Whether `print a, b` or an assignment to a field puts the output separator to use.
    pub joins_fields: bool,
    pub is_bytewise: bool,
    /// Assignments for the environment, in `sh`.
    pub environment: Vec<String>,
    /// Whether a condition remembers earlier rows or counts on their numbers.
    pub has_state: bool,
    pub begin: Vec<String>,
    /// Rules that make the input's lines into clean rows.
    pub guards: Vec<String>,
    /// The line on which the input's header ends.
    pub header_line: Option<usize>,
    pub reads_several_files: bool,
    pub reads_nothing: bool,
    /// What is done with each row when the input is read for the first time of two.
    pub first_pass: Option<Vec<Step>>,
    pub header: Vec<Step>,
    pub body: Vec<Step>,
    /// Each makes rows of what the one before it, or the body, has gathered.
    pub endings: Vec<Vec<Step>>,
    pub last: Vec<String>,
}

impl Program {
    /// The steps that the rows at hand have been through.
    pub fn steps(&mut self) -> &mut Vec<Step> {
        self.endings.last_mut().unwrap_or(&mut self.body)
    }

    pub fn reading(separator: &Separator, header_line: Option<usize>) -> Program {
        Program { input_separator: separator.clone(), header_line, ..Program::default() }
    }

    /// Whether it does nothing yet.
    pub fn is_blank(&self) -> bool {
        self.guards.is_empty() && self.body.is_empty() && self.header.is_empty() && self.only_filters()
    }

    pub fn only_copies(&self) -> bool {
        self.rules() == ["{print}"]
    }

    /// Whether it could go through its input again with the same result.
    pub fn only_filters(&self) -> bool {
        self.body.iter().all(|step| matches!(step, Step::If(_)))
            && !self.has_state
            && self.first_pass.is_none()
            && self.endings.is_empty()
            && self.begin.is_empty()
            && self.last.is_empty()
    }

    /// The variable that holds the number of the line in its file.
    pub fn line_counter(&self) -> &'static str {
        if self.reads_several_files || self.first_pass.is_some() { "FNR" } else { "NR" }
    }

    /// The command, without the files that it reads.
    pub fn command(&self) -> String {
        let mut rules = self.rules();
        let own = rules.join("\n");
        let library = library::needed_by(&own);
        let code = library::without_strings(&own) + &library.concat();
        let mut options = Vec::new();
        let mut settings = Vec::new();
        let reads_fields = code.contains("NF")
            || code.contains("FS")
            || code
                .match_indices('$')
                .any(|(at, _)| code[at + 1..].starts_with(|c: char| c != '0' && c != '/'));
        if let (Separator::Text(separator), true) = (&self.input_separator, reads_fields) {
            match option_value(separator) {
                Some(value) => options.push(format!("-F{value}")),
                None => settings.push(format!("FS = {}", splitter(&self.input_separator))),
            }
        }
        if self.output_separator.text() != " " && (self.joins_fields || code.contains("OFS")) {
            match option_value(self.output_separator.text()) {
                Some(value) => options.push(format!("-v OFS={value}")),
                None => settings.push(format!("OFS = {}", Code::string(self.output_separator.text()))),
            }
        }
        if !settings.is_empty() {
            rules.insert(0, format!("BEGIN {{{}}}", settings.join("; ")));
        }
        if library::calls(&code, "fail")
            && let Some(end) = rules.iter().position(|rule| rule.starts_with("END"))
        {
            rules.insert(end, "END {if (has_failed) exit 1}".to_owned());
        }
        let is_short = own.len() <= ONE_LINE_BYTES && library.is_empty();
        let text = match is_short {
            true => rules.join(" "),
            false => format!(
                "\n{}\n",
                [rules, library.iter().map(|&f| f.to_owned()).collect()].concat().join("\n")
            ),
        };
        let has_high_bytes = text.contains(r"\2") || text.contains(r"\3");
        let locale = (self.is_bytewise || has_high_bytes || library::counts_bytes(&library))
            .then(|| "LC_ALL=C".to_owned());
        let words = self.environment.iter().cloned().chain(locale).chain(["awk".to_owned()]).chain(options);
        format!("{} '{text}'", words.collect::<Vec<_>>().join(" "))
    }

    fn rules(&self) -> Vec<String> {
        let mut begin = self.begin.clone();
        if self.header_line.is_none() && !self.header.is_empty() {
            begin.push(statements(&self.header));
        }
        let mut end: Vec<String> = self.endings.iter().map(|steps| statements(steps)).collect();
        end.extend(self.last.iter().cloned());
        end.retain(|statement| !statement.is_empty());
        if self.reads_nothing {
            begin.append(&mut end);
        }
        let block = |name: &str, statements: &[String]| {
            (!statements.is_empty()).then(|| format!("{name} {{{}}}", statements.join("; ")))
        };
        let mut rules = Vec::from_iter(block("BEGIN", &begin));
        if !self.reads_nothing {
            rules.extend(self.guards.iter().cloned());
            rules.extend(self.row_rules(!end.is_empty()));
        }
        rules.extend(block("END", &end));
        rules
    }

    fn row_rules(&self, is_followed: bool) -> Vec<String> {
        let counter = atom!("{}", self.line_counter());
        let on_line =
            |operator: &str| self.header_line.map(|line| counter.compare(operator, &atom!("{line}")));
        let mut rules = Vec::new();
        if let Some(steps) = &self.first_pass {
            let steps = [&Vec::from_iter(on_line(">").map(Step::If)), &steps[..]].concat();
            rules.push(format!("NR == FNR {{{}; next}}", statements(&steps)));
        }
        let (mut conditions, action) = leading_conditions(&self.body);
        let is_header_like_rows = self.header == action && !self.reads_several_files;
        match on_line("==") {
            None => {}
            Some(_) if self.header.is_empty() => conditions.splice(0..0, on_line(">")).for_each(drop),
            Some(_) if is_header_like_rows && conditions.is_empty() => {}
            Some(is_header) if is_header_like_rows => {
                conditions = vec![Code::any([is_header, Code::all(conditions)])];
            }
            Some(is_header) => {
                let is_first = self.reads_several_files.then(|| Step::If(atom!("!has_header++")));
                let steps = [&Vec::from_iter(is_first), &self.header[..]].concat();
                rules.push(format!("{is_header} {{{}; next}}", statements(&steps)));
            }
        }
        let pattern = (!conditions.is_empty()).then(|| Code::all(conditions));
        match (pattern, statements(action)) {
            (_, action) if action.is_empty() => {}
            (Some(pattern), action) if action == "print" && !is_followed => rules.push(pattern.to_string()),
            (Some(pattern), action) => rules.push(format!("{pattern} {{{action}}}")),
            (None, action) => rules.push(format!("{{{action}}}")),
        }
        rules
    }
}

fn leading_conditions(steps: &[Step]) -> (Vec<Code>, &[Step]) {
    let condition = |step: &Step| if let Step::If(condition) = step { Some(condition.clone()) } else { None };
    let conditions: Vec<Code> = steps.iter().map_while(condition).collect();
    let rest = &steps[conditions.len()..];
    (conditions, rest)
}

pub fn statements(steps: &[Step]) -> String {
    let nested = |head: String, inner: &[Step]| match inner {
        [Step::Do(only)] if !only.contains(';') => format!("{head} {only}"),
        _ => format!("{head} {{{}}}", statements(inner)),
    };
    let in_turn = |first: &str, second: &str| match first.is_empty() || second.is_empty() {
        true => format!("{first}{second}"),
        false => format!("{first}; {second}"),
    };
    match steps {
        [] => String::new(),
        [Step::Do(statement), rest @ ..] => in_turn(statement, &statements(rest)),
        [Step::Finally(statement), rest @ ..] => in_turn(&statements(rest), statement),
        [Step::Loop(head), rest @ ..] => nested(head.clone(), rest),
        [Step::If(_), ..] => {
            let (conditions, rest) = leading_conditions(steps);
            nested(format!("if ({})", Code::all(conditions)), rest)
        }
    }
}

/// A `print` statement. Comparisons are put in parentheses, or `>` would redirect it.
pub fn print(values: &[Code]) -> String {
    let values: Vec<String> = values.iter().map(|value| value.at(Level::Concatenation)).collect();
    match values.join(", ").as_str() {
        "$0" => "print".to_owned(),
        "" => "print \"\"".to_owned(),
        list => format!("print {list}"),
    }
}

/// What `FS` and `split` need to be given to split at `separator`.
pub fn splitter(separator: &Separator) -> Code {
    match separator {
        Separator::Blanks => Code::string(" "),
        Separator::Text(text) if text == " " => Code::string("[ ]"),
        Separator::Text(text) if text.len() == 1 => Code::string(text),
        Separator::Text(text) => Code::string(&regex::quoted(text)),
    }
}

/// The separators that are commonly given on awk's command line, as a word of `sh`.
fn option_value(separator: &str) -> Option<String> {
    match separator {
        "," | ":" | "/" => Some(separator.to_owned()),
        ";" | "|" => Some(format!("'{separator}'")),
        "\t" => Some(r"'\t'".to_owned()),
        _ => None,
    }
}
