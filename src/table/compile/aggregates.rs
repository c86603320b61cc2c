//! Aggregates over groups, over all the rows beside the one at hand, and over the cells of a row.

use super::awk::{Code, atom};
use super::flow::Flow;
use super::numbers::{arithmetic, guarded};
use super::picking::last_lines;
use super::program::Step;
use super::row::{Piece, Run};
use super::value::{Number, Value};
use super::walk::{self, Node};
use super::{Outcome, too_intricate};
use crate::table::layout::Kind;
use crate::table::plan::{Aggregate, Arithmetic, Condition, Expr, Function, Named, Position, Span, Stage};

/// The outermost values in `roots` that need all the rows.
fn outermost<'a>(roots: impl IntoIterator<Item = Node<'a>>, found: &mut Vec<&'a Expr>) {
    for node in roots {
        match node {
            Node::Value(expr @ (Expr::Aggregate(_) | Expr::Share(_) | Expr::Rank(_))) => {
                if !found.contains(&expr) {
                    found.push(expr);
                }
            }
            _ => outermost(node.children(), found),
        }
    }
}

fn group_aggregates(values: &[Named]) -> Vec<&Expr> {
    let mut found = Vec::new();
    outermost(values.iter().map(|named| Node::Value(&named.value)), &mut found);
    found
}

fn counts_from_end(stage: &Stage) -> bool {
    let is_streamed = match stage {
        Stage::Filter(Condition::Not(inner)) => last_lines(inner).is_some(),
        Stage::Filter(condition) => last_lines(condition).is_some(),
        _ => false,
    };
    let needs_total =
        |span: &Span| matches!((span.from, span.to), (Position::FromEnd(_), _) | (_, Position::FromEnd(2..)));
    let asks =
        |node| matches!(node, Node::Condition(Condition::OnLines(spans)) if spans.iter().any(needs_total));
    !is_streamed && walk::nodes(std::slice::from_ref(stage)).any(asks)
}

impl Flow<'_> {
    /// Works out on a first reading what `stage` needs to know of all the rows.
    pub fn prepare_windows(&mut self, stage: &Stage) -> Outcome {
        let mut windows = Vec::new();
        match stage {
            Stage::Group { keys, values } => {
                outermost(keys.iter().map(|key| Node::Value(&key.value)), &mut windows);
                let inner =
                    group_aggregates(values).into_iter().flat_map(|expr| Node::Value(expr).children());
                outermost(inner, &mut windows);
            }
            _ => outermost(walk::roots(stage), &mut windows),
        }
        let needs_total = counts_from_end(stage);
        if windows.is_empty() && !needs_total {
            return Ok(());
        }
        self.read_twice();
        if let Some(first_pass) = self.program.first_pass.as_mut().filter(|_| needs_total) {
            first_pass.insert(0, Step::Do("last_line = FNR".to_owned()));
        }
        let values = windows.iter().map(|window| self.window(window)).collect::<Outcome<Vec<_>>>()?;
        self.known.extend(windows.into_iter().cloned().zip(values));
        Ok(())
    }

    fn window(&mut self, window: &Expr) -> Outcome<Value> {
        match window {
            Expr::Aggregate(aggregate) => {
                let key = (!aggregate.per.is_empty()).then(|| self.fresh("k"));
                let set_key = |flow: &mut Self| -> Outcome {
                    if let Some(key) = &key {
                        let code = flow.key(&aggregate.per)?;
                        flow.run(format!("{key} = {code}"));
                    }
                    Ok(())
                };
                let result = self
                    .on_first_pass(|flow| set_key(flow).and_then(|()| flow.gather(aggregate, key.clone())))?;
                set_key(self)?;
                Ok(result)
            }
            Expr::Share(inner) => {
                let total = self.window(&Expr::aggregate(Function::Sum, (**inner).clone()))?;
                let hundredfold =
                    arithmetic(Arithmetic::Multiply, &self.number(inner)?, &Number::literal(100.0));
                Ok(arithmetic(Arithmetic::Divide, &hundredfold, &self.number_in(&total, false)).into_value())
            }
            Expr::Rank(inner) => {
                let id = Code::string(&self.fresh("ranked").to_string());
                self.on_first_pass(|flow| {
                    let number = flow.number(inner)?;
                    flow.run(guarded(&number.guards, &format!("tally({id}, fmt({}))", number.exact())));
                    Ok(())
                })?;
                let number = self.number(inner)?;
                let code = atom!("rank({id}, fmt({}))", number.exact());
                Ok(Number { guards: number.guards, ..Number::count(code) }.into_value())
            }
            _ => Err(too_intricate()),
        }
    }

    /// Takes the row at hand into the aggregate, and gives what that will come to.
    fn gather(&mut self, aggregate: &Aggregate, key: Option<Code>) -> Outcome<Value> {
        let is_of_rows = aggregate.of == Expr::Line;
        let value = match aggregate.function {
            Function::Count if is_of_rows => Value::line(atom!("$0")),
            _ => self.value(&aggregate.of)?,
        };
        let only = aggregate.only.as_ref().map(|only| self.condition(only)).transpose()?;
        let accumulator = self.accumulator(aggregate.function, &value, is_of_rows, key);
        self.run(guarded(only.as_slice(), &accumulator.statement));
        Ok(accumulator.result)
    }

    pub fn group(&mut self, keys: &[Named], values: &[Named]) -> Outcome {
        let header = keys.iter().chain(values).map(|named| Piece::Cell(self.heading(named))).collect();
        let cells = keys.iter().map(|key| self.value(&key.value)).collect::<Outcome<Vec<_>>>()?;
        let grouping = (!keys.is_empty()).then(|| {
            let key = self.assigned("k", &Code::joined(cells.iter().map(|cell| cell.code.clone()), "SUBSEP"));
            let [seen, order, count] = ["seen", "keys", "groups"].map(|name| self.fresh(name));
            self.run(format!("if (!({key} in {seen})) {{{seen}[{key}]; {order}[++{count}] = {key}}}"));
            (key, order, count)
        });
        let mut results = Vec::new();
        for expr in group_aggregates(values) {
            let Expr::Aggregate(aggregate) = expr else { return Err(too_intricate()) };
            results.push((
                expr.clone(),
                self.gather(aggregate, grouping.as_ref().map(|(key, ..)| key.clone()))?,
            ));
        }
        self.begin_ending();
        if let Some((key, order, count)) = &grouping {
            let (j, parts) = (self.fresh("j"), self.fresh("key"));
            self.emit(Step::Loop(format!("for ({j} = 1; {j} <= {count}; {j}++)")));
            self.run(format!("{key} = {order}[{j}]"));
            if keys.len() > 1 {
                self.run(format!("split({key}, {parts}, SUBSEP)"));
            }
            let part = |at: usize| if keys.len() > 1 { atom!("{parts}[{at}]") } else { key.clone() };
            results.extend(
                keys.iter()
                    .zip(&cells)
                    .zip(1..)
                    .map(|((key, cell), at)| (key.value.clone(), cell.kept_in(part(at)))),
            );
        }
        self.known = results;
        let row = keys.iter().chain(values).map(|named| self.value(&named.value).map(Piece::Cell));
        self.row = row.collect::<Outcome<_>>()?;
        self.header = self.header.take().map(|_| header);
        (self.hides_header, self.is_one_row) = (false, keys.is_empty());
        Ok(())
    }

    pub fn across(&mut self, function: Function, spans: &[Span]) -> Value {
        let run = match spans {
            [only] => self.record.run(*only, false),
            _ => {
                let cells = spans.iter().map(|span| self.record.run(*span, false).cell);
                let any = self.record.run(Span::ALL, false);
                let is_plain = cells.clone().all(|cell| cell.code == atom!("$i"));
                let merged = cells.reduce(|a, b| Value {
                    cells: a.cells.merged(&b.cells),
                    origins: [a.origins, b.origins].concat(),
                    ..a
                });
                let cell = merged.filter(|_| is_plain).unwrap_or_else(|| any.cell.clone());
                Run { test: Some(self.is_in_spans(spans)), cell, ..any }
            }
        };
        self.note_use(&run.cell);
        let is_tallied = !matches!(
            function,
            Function::Count
                | Function::Sum
                | Function::Mean
                | Function::Product
                | Function::Minimum
                | Function::Maximum
        );
        let key = is_tallied.then(|| self.fresh("r"));
        let cell = Value { kind: Kind::Number, ..run.cell.clone() };
        let accumulator = self.accumulator(function, &cell, false, key.clone());
        let variables: Vec<String> = accumulator.variables.iter().map(Code::to_string).collect();
        self.run(key.map_or_else(|| format!("{} = 0", variables.join(" = ")), |key| format!("{key}++")));
        self.run(run.looped(&accumulator.statement));
        accumulator.result
    }
}
