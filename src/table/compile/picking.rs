//! The stages that keep some rows and leave out the others.

use super::Outcome;
use super::awk::{Code, atom};
use super::flow::Flow;
use super::program::Step;
use super::walk::Node;
use crate::table::plan::{Comparison, Condition, End, Expr, Position, Repeats, Span};

/// Whether the condition takes the line with this number, if the number alone decides that.
fn takes_line(condition: &Condition, line: usize) -> Option<bool> {
    let each = |members: &[Condition]| {
        members.iter().filter_map(|member| takes_line(member, line)).collect::<Vec<_>>()
    };
    match condition {
        Condition::OnLines(spans) => Some(spans.iter().any(|span| match (span.from, span.to) {
            (Position::At(from), Position::At(to)) => (from..=to).contains(&line),
            (Position::At(from), Position::FromEnd(_)) => from <= line,
            (Position::FromEnd(_), _) => false,
        })),
        Condition::Multiple { value: Expr::LineNumber, divisor, remainder } => {
            Some(line as u64 % divisor == *remainder)
        }
        Condition::Compare(comparison, Expr::LineNumber, Expr::Number(bound)) => {
            let order = (line as f64).total_cmp(bound);
            Some(match comparison {
                Comparison::Equal => order.is_eq(),
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Greater => order.is_gt(),
                Comparison::AtLeast => order.is_ge(),
            })
        }
        Condition::Not(inner) => takes_line(inner, line).map(|takes| !takes),
        Condition::All(members) => each(members).into_iter().reduce(|a, b| a && b),
        Condition::Any(members) => each(members).into_iter().reduce(|a, b| a || b),
        _ => None,
    }
}

/// How many lines at the end the condition takes, if it says no more than that.
pub fn last_lines(condition: &Condition) -> Option<usize> {
    match condition {
        Condition::OnLines(spans) => match spans[..] {
            [Span { from: Position::FromEnd(count), to: Position::FromEnd(1) }] => Some(count),
            _ => None,
        },
        _ => None,
    }
}

/// Rows that are put aside in an array, with their line numbers if those are still wanted.
pub struct Shelf {
    rows: Code,
    lines: Option<Code>,
}

impl Flow<'_> {
    pub fn filter(&mut self, condition: &Condition) -> Outcome {
        let header_line = self.program.header_line.unwrap_or(1);
        self.hides_header |= takes_line(condition, header_line) == Some(false);
        match (last_lines(condition), condition) {
            (Some(count), _) => return self.take(End::Last, count, &[]),
            (_, Condition::Not(inner)) if let Some(count) = last_lines(inner) => self.skip(End::Last, count),
            _ => {
                let test = self.condition(condition)?;
                let is_about_lines =
                    Node::Condition(condition).descendants().into_iter().any(Node::is_about_lines);
                if is_about_lines { self.keep_counting(test) } else { self.emit(Step::If(test)) }
            }
        }
        Ok(())
    }

    pub fn shelve(&mut self, slot: &Code) -> Shelf {
        let shelf = Shelf { rows: self.fresh("row"), lines: self.needs_lines.then(|| self.fresh("line_of")) };
        let slot = if shelf.lines.is_some() { self.held("slot", slot.clone()) } else { slot.clone() };
        self.run(format!("{}[{slot}] = $0", shelf.rows));
        if let Some(lines) = &shelf.lines {
            self.run(format!("{lines}[{slot}] = {}", self.line_number()));
        }
        shelf
    }

    pub fn unshelve(&mut self, shelf: &Shelf, slot: &Code) {
        self.run(format!("$0 = {}[{slot}]", shelf.rows));
        self.line = shelf.lines.as_ref().map(|lines| atom!("{lines}[{slot}]"));
        self.has_source_lines &= shelf.lines.is_some();
    }

    pub fn with_context(&mut self, around: &Condition, before: usize, after: usize) -> Outcome {
        let is_hit = self.condition(around)?;
        let [n, until, shown, j] = ["n", "until", "shown", "j"].map(|name| self.fresh(name));
        let slot = |index: &Code| index.arithmetic("%", &atom!("{}", before + 1));
        self.run(format!("{n}++"));
        self.run(format!("if ({is_hit}) {until} = {n} + {after}"));
        let shelf = self.shelve(&slot(&n));
        self.emit(Step::If(n.compare("<=", &until)));
        let first = format!("({n} - {before} > {shown} + 0 ? {n} - {before} : {shown} + 1)");
        self.emit(Step::Loop(format!("for ({j} = {first}; {j} <= {n}; {shown} = {j}++)")));
        self.unshelve(&shelf, &slot(&j));
        Ok(())
    }

    pub fn between(&mut self, from: Option<&Condition>, to: Option<&Condition>) -> Outcome {
        let from = from.map(|from| self.condition(from)).transpose()?;
        let to = to.map(|to| self.condition(to)).transpose()?;
        let inside = self.fresh("is_inside");
        match (from, to) {
            (Some(from), Some(to)) => {
                let was_inside = self.assigned("was_inside", &inside);
                self.run(format!("{inside} = ({})", was_inside.choose(&to.negated(), &from)));
                self.emit(Step::If(Code::any([was_inside, inside])));
            }
            (Some(from), None) => {
                self.keep_counting(Code::any([inside.clone(), atom!("({inside} = ({from}))")]))
            }
            (None, Some(to)) => {
                let is_over = self.fresh("is_over");
                self.keep_counting(is_over.negated());
                self.run(format!("{is_over} = ({to})"));
            }
            (None, None) => {}
        }
        Ok(())
    }

    pub fn take(&mut self, end: End, count: usize, per: &[Expr]) -> Outcome {
        let (limit, header_lines) = (atom!("{count}"), self.program.header_line.unwrap_or(0));
        match (end, per) {
            _ if count == 0 => self.emit(Step::If(atom!("0"))),
            (End::First, []) if self.is_idle() => {
                self.pipe("head", &format!("head -n {}", count + header_lines))
            }
            (End::Last, []) if self.is_idle() && header_lines == 0 && !self.needs_lines => {
                self.pipe("tail", &format!("tail -n {count}"));
                self.has_source_lines = false;
            }
            (End::First, []) => {
                let n = self.fresh("n");
                self.keep_counting(atom!("{n}++").compare("<", &limit));
                if self.program.endings.is_empty() {
                    self.emit(Step::Finally(format!("if ({n} == {count}) exit")));
                }
            }
            (End::First, _) => {
                let (key, n) = (self.key(per)?, self.fresh("n"));
                self.keep_counting(atom!("{n}[{key}]++").compare("<", &limit));
            }
            (End::Last, []) => {
                self.store();
                let (n, j) = (self.fresh("n"), self.fresh("j"));
                let shelf = self.shelve(&atom!("{n}++").arithmetic("%", &limit));
                self.begin_ending();
                self.emit(Step::Loop(format!(
                    "for ({j} = ({n} > {count} ? {n} - {count} : 0); {j} < {n}; {j}++)"
                )));
                self.unshelve(&shelf, &j.arithmetic("%", &limit));
            }
            (End::Last, _) => {
                let left = self.count_first(per)?;
                self.keep_counting(atom!("{left}--").compare("<=", &limit));
            }
        }
        Ok(())
    }

    /// How many rows share `keys` with the one at hand, counted on a first reading.
    fn count_first(&mut self, keys: &[Expr]) -> Outcome<Code> {
        self.read_twice();
        let counts = self.fresh("count");
        self.on_first_pass(|flow| {
            let key = flow.key(keys)?;
            flow.run(format!("{counts}[{key}]++"));
            Ok(())
        })?;
        Ok(atom!("{counts}[{}]", self.key(keys)?))
    }

    pub fn skip(&mut self, end: End, count: usize) {
        if end == End::Last {
            self.store();
        }
        let (n, limit) = (self.fresh("n"), atom!("{count}"));
        if end == End::First {
            return self.keep_counting(atom!("++{n}").compare(">", &limit));
        }
        let size = atom!("{}", count + 1);
        let shelf = self.shelve(&atom!("{n}++").arithmetic("%", &size));
        self.emit(Step::If(n.compare(">", &limit)));
        self.unshelve(&shelf, &n.arithmetic("%", &size));
    }

    pub fn distinct(&mut self, keys: &[Expr], keep: Repeats) -> Outcome {
        let keys = if keys.is_empty() { &[Expr::Line] } else { keys };
        let mut tests = Vec::new();
        if keep != Repeats::First {
            let operator = if keep == Repeats::Unique { "==" } else { ">" };
            tests.push(self.count_first(keys)?.compare(operator, &atom!("1")));
        }
        if matches!(keep, Repeats::First | Repeats::Duplicated) {
            let (key, seen) = (self.key(keys)?, self.fresh("seen"));
            tests.push(atom!("!{seen}[{key}]++"));
        }
        self.keep_counting(Code::all(tests));
        Ok(())
    }
}
