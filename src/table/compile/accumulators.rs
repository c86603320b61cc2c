//! How each aggregate takes in one value after another, and what it comes to.

use super::awk::{Code, Level, atom};
use super::dates::Guarded;
use super::flow::Flow;
use super::numbers::guarded;
use super::value::{Decimals, Number, Value};
use crate::table::layout::{Cells, Kind};
use crate::table::plan::Function;

pub struct Accumulator {
    /// Takes in the value at hand.
    pub statement: String,
    pub result: Value,
    /// What to clear before starting again.
    pub variables: Vec<Code>,
}

/// The variables of one accumulator: one of each, or one for each key.
struct Slots<'f, 'a> {
    flow: &'f mut Flow<'a>,
    key: Option<Code>,
    variables: Vec<Code>,
}

impl Slots<'_, '_> {
    fn slot(&mut self, name: &str) -> Code {
        let variable = self.flow.fresh(name);
        self.variables.push(variable.clone());
        match &self.key {
            Some(key) => atom!("{variable}[{key}]"),
            None => variable,
        }
    }

    /// What the library's tallies know this accumulator by.
    fn id(&mut self, name: &str) -> Code {
        let name = Code::string(&self.flow.fresh(name).to_string());
        Code::joined([name].into_iter().chain(self.key.clone()), "SUBSEP")
    }
}

impl Flow<'_> {
    /// `is_of_rows` says that `value` is the whole row, which counts even when it is empty.
    pub fn accumulator(
        &mut self,
        function: Function,
        value: &Value,
        is_of_rows: bool,
        key: Option<Code>,
    ) -> Accumulator {
        let is_ranked_as_text = matches!(value.kind, Kind::Text | Kind::Date | Kind::Time);
        let mut slots = Slots { flow: self, key, variables: Vec::new() };
        let (statement, result) = match function {
            Function::Count | Function::DistinctCount | Function::Mode | Function::First | Function::Last => {
                of_cells(&mut slots, function, value, is_of_rows)
            }
            Function::Minimum | Function::Maximum if is_ranked_as_text => {
                extreme_cell(&mut slots, function, value)
            }
            _ => {
                let number = slots.flow.number_in(value, true);
                let (statement, result) = of_numbers(&mut slots, function, &number);
                (guarded(&number.guards, &statement), result.into_value())
            }
        };
        Accumulator { statement, result, variables: slots.variables }
    }
}

fn one_of(value: &Value, code: Code) -> Value {
    Value { cells: Cells { has_empty: true, ..value.cells.clone() }, ..value.kept_in(code) }
}

fn of_cells(slots: &mut Slots, function: Function, value: &Value, is_of_rows: bool) -> (String, Value) {
    let text = &value.code;
    slots.flow.watch.values.extend(value.origins.iter().filter(|_| value.kind == Kind::Number));
    let is_always_there =
        is_of_rows || !value.cells.has_empty && (value.kind == Kind::Text || value.is_inert());
    let guards = Vec::from_iter((!is_always_there).then(|| slots.flow.is_missing(value).negated()));
    let count = |n: Code| Number { is_string: true, ..Number::count(n) }.into_value();
    let (statement, result) = match function {
        Function::Count => {
            let n = slots.slot("n");
            (format!("{n}++"), count(n))
        }
        Function::DistinctCount => {
            let id = slots.id("distinct");
            let n = slots.slot("n");
            (format!("if (!counted[{id}, {text}]++) {n}++"), count(n))
        }
        Function::Mode => {
            let id = slots.id("commonest");
            (format!("tally({id}, {text})"), one_of(value, atom!("mode({id})")))
        }
        Function::First => {
            let (n, first) = (slots.slot("n"), slots.slot("first"));
            (format!("if (!{n}++) {first} = {text}"), one_of(value, first))
        }
        _ => {
            let last = slots.slot("last");
            (format!("{last} = {text}"), one_of(value, last))
        }
    };
    (guarded(&guards, &statement), result)
}

fn extreme_cell(slots: &mut Slots, function: Function, value: &Value) -> (String, Value) {
    let Guarded { code, guards } = match value.kind {
        Kind::Text => Guarded { code: value.code.clone(), guards: vec![value.code.is_filled()] },
        _ => slots.flow.moment_in(value, value.cells.has_times),
    };
    let (best, cell) = (slots.slot("best"), slots.slot(function.name()));
    let key = Code::concatenation([code, Code::empty()]);
    let operator = if function == Function::Minimum { "<" } else { ">" };
    let beats = Code::any([best.compare("==", &Code::empty()), key.compare(operator, &best)]);
    let statement = format!("if ({beats}) {{{best} = {key}; {cell} = {}}}", value.code);
    (guarded(&guards, &statement), one_of(value, cell))
}

fn of_numbers(slots: &mut Slots, function: Function, number: &Number) -> (String, Number) {
    let row_digits = slots.flow.row_digits;
    let (x, exact) = (&number.code, number.exact());
    match function {
        Function::Sum => {
            let sum = slots.slot("sum");
            (format!("{sum} += {x}"), number.total(sum, row_digits))
        }
        Function::Mean => {
            let (sum, n) = (slots.slot("sum"), slots.slot("n"));
            let total = number.total(sum.clone(), row_digits).exact_operand();
            (format!("{sum} += {x}; {n}++"), Number::any(total.arithmetic("/", &n), vec![n]))
        }
        Function::Product => {
            let (product, n) = (slots.slot("product"), slots.slot("n"));
            let statement = format!("{product} = ({n}++ ? {product} : 1) * {}", x.at(Level::Atom));
            (statement, Number::any(product, vec![n]))
        }
        Function::Minimum | Function::Maximum => {
            let (best, n) = (slots.slot(function.name()), slots.slot("n"));
            let beats = exact.compare(if function == Function::Minimum { "<" } else { ">" }, &best);
            let result = Number { is_inexact: false, ..number.like(best.clone(), vec![n.clone()]) };
            let result = Number { is_string: exact.is_simple(), ..result };
            (format!("if (!{n}++ || {beats}) {best} = {exact}"), result)
        }
        Function::Median | Function::Percentile(_) => {
            let id = slots.id("values");
            let percent = if let Function::Percentile(percent) = function { percent } else { 50 };
            let result = Number::any(atom!("percentile({id}, {percent})"), vec![atom!("variety[{id}]")]);
            let decimals = number.decimals.together(Decimals::AtMost(2));
            (format!("tally({id}, fmt({exact}))"), Number { decimals, is_inexact: true, ..result })
        }
        _ => {
            let id = slots.id("values");
            let is_of_sample = matches!(function, Function::StandardDeviation | Function::Variance);
            let size = atom!("sizes[{id}]");
            let divisor = if is_of_sample { size.arithmetic("-", &atom!("1")) } else { size };
            let variance = atom!("squares[{id}]").arithmetic("/", &divisor);
            let is_squared = matches!(function, Function::Variance | Function::PopulationVariance);
            let code = if is_squared { variance } else { atom!("root({variance})") };
            (format!("spread({id}, {exact})"), Number::any(code, vec![divisor.compare(">", &atom!("0"))]))
        }
    }
}
