//! Evaluates the values that range over many rows, or across the cells of one.

use super::derived::choice;
use super::leaves::{self, is_it, misfit};
use super::references::{Need, Purpose, Scope};
use super::values::{arithmetic, only};
use super::{Outcome, formula};
use crate::message::{Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{Arithmetic, Condition, Expr, Function, Position, Span};
use crate::tree::Tree;

pub fn row_count() -> Expr {
    Expr::aggregate(Function::Count, Expr::Line)
}

pub fn function_named(name: &Tree) -> Outcome<Function> {
    Ok(match name.operator() {
        "count" => Function::Count,
        "distinct_count" => Function::DistinctCount,
        "sum" => Function::Sum,
        "product" => Function::Product,
        "mean" => Function::Mean,
        "median" => Function::Median,
        "mode" => Function::Mode,
        "min" => Function::Minimum,
        "max" => Function::Maximum,
        "deviation" => Function::StandardDeviation,
        "variance" => Function::Variance,
        "population_deviation" => Function::PopulationStandardDeviation,
        "population_variance" => Function::PopulationVariance,
        "percent_rank" if let [percent] = name.operands() => match leaves::count(percent)? {
            percent @ 0..=100 => Function::Percentile(percent as u8),
            _ => {
                return Err(Refusal::not_understood(message!(
                    "パーセンタイルは 0 から 100 までです。",
                    "A percentile is from 0 to 100."
                )));
            }
        },
        "first" => Function::First,
        "last" => Function::Last,
        _ => return Err(misfit()),
    })
}

impl Scope<'_> {
    /// The values of `tree`, if it is an aggregate or depends on one.
    pub fn aggregates(&self, tree: &Tree) -> Outcome<Option<Vec<Expr>>> {
        Ok(Some(match tree.parts() {
            ("count", []) => vec![row_count()],
            ("aggregate", [function, operand]) => self.aggregate(function_named(function)?, operand)?,
            ("across", [function, operand]) => {
                let function = function_named(function)?;
                let totals_groups = function == Function::Sum && !self.query.pending.keys.is_empty();
                if totals_groups || !self.is_several(operand) {
                    self.down(function, operand)?
                } else {
                    vec![self.across(function, operand)?]
                }
            }
            ("running_total", [operand]) => self
                .amounts(operand)?
                .into_iter()
                .map(|amount| Expr::RunningTotal(Box::new(amount)))
                .collect(),
            ("share", [operand]) => {
                let share = |amount| self.query.christened(fraction_of_total(amount), "share");
                self.amounts(operand)?.into_iter().map(share).collect()
            }
            ("count_where", [condition]) => vec![self.tally(Function::Sum, 1.0, condition, "count")?],
            ("count_each", [sought]) => {
                leaves::items(sought).iter().map(|one| self.count_of_mentions(one)).collect::<Outcome<_>>()?
            }
            ("percentage_where", [condition]) => {
                vec![self.tally(Function::Mean, 100.0, condition, "percent")?]
            }
            ("weighted_mean", [value, weight]) => vec![self.weighted_mean(value, weight)?],
            ("multiply", [share, Tree::Number(100.0)]) if let ("share", [operand]) = share.parts() => {
                self.amounts(operand)?.into_iter().map(|amount| Expr::Share(Box::new(amount))).collect()
            }
            _ => return Ok(None),
        }))
    }

    /// The aggregate of `weight` for each row that meets the condition, and 0 for the others.
    fn tally(&self, function: Function, weight: f64, condition: &Tree, name: &str) -> Outcome<Expr> {
        let score = choice(self.condition(condition)?, Expr::Number(weight), Expr::Number(0.0));
        Ok(self.query.christened(Expr::aggregate(function, score), name))
    }

    fn count_of_mentions(&self, sought: &Tree) -> Outcome<Expr> {
        let name = leaves::literal(sought).unwrap_or_else(|| "count".to_owned());
        self.tally(Function::Sum, 1.0, &Tree::node("mentions", vec![sought.clone()]), &name)
    }

    fn weighted_mean(&self, value: &Tree, weight: &Tree) -> Outcome<Expr> {
        let [value, weight] = [value, weight].map(|tree| only(self.operands(tree, Need::Number)?));
        let (value, weight) = (value?, weight?);
        let name = format!("mean({})", self.query.schema.name_of(&value));
        let used_weight = choice(Condition::IsNumber(value.clone()), weight.clone(), Expr::Number(0.0));
        let [weighted, weights] = [arithmetic(Arithmetic::Multiply, value, weight), used_weight]
            .map(|amount| Expr::aggregate(Function::Sum, amount));
        Ok(self.query.christened(arithmetic(Arithmetic::Divide, weighted, weights), name))
    }

    /// Whether the operand is several cells of a row.
    fn is_several(&self, operand: &Tree) -> bool {
        match operand.operator() {
            "list" | "and" | "all_columns" | "all_but" | "column_range" | "alternate_fields" => true,
            "it" | "line" => {
                self.query.settings.is_per_row && self.it.is_none() && self.query.visible().len() != 1
            }
            _ => false,
        }
    }

    fn aggregate(&self, function: Function, operand: &Tree) -> Outcome<Vec<Expr>> {
        if self.query.settings.is_per_row && self.is_several(operand) {
            return Ok(vec![self.across(function, operand)?]);
        }
        if is_it(operand)
            && let Some(value) = self.aggregate_of_it(function)
        {
            return Ok(vec![value]);
        }
        self.down(function, operand)
    }

    /// What "the average" alone means beside a group's aggregate.
    fn aggregate_of_it(&self, function: Function) -> Option<Expr> {
        match &self.it {
            // The overall average, which is not the average of the groups' averages.
            Some(Expr::Aggregate(mean)) if mean.function == Function::Mean && function == Function::Mean => {
                let total = |inner| Expr::aggregate(Function::Sum, Expr::aggregate(inner, mean.of.clone()));
                Some(arithmetic(Arithmetic::Divide, total(Function::Sum), total(Function::Count)))
            }
            None if self.query.is_aggregated() && self.purpose != Purpose::Show => {
                let shown: Vec<Expr> = self.query.visible().into_iter().map(|column| column.value).collect();
                let is_meant =
                    |value: &&Expr| matches!(value, Expr::Aggregate(shown) if shown.function == function);
                let operand =
                    shown.iter().rev().filter_map(formula::aggregated_in).find(|of| *of != Expr::Line);
                shown.iter().rev().find(is_meant).cloned().or(operand.map(|of| Expr::aggregate(function, of)))
            }
            _ => None,
        }
    }

    /// The aggregate of each operand, down the rows.
    fn down(&self, function: Function, operand: &Tree) -> Outcome<Vec<Expr>> {
        let takes_anything = matches!(
            function,
            Function::Count | Function::DistinctCount | Function::Mode | Function::First | Function::Last
        );
        let need = if takes_anything { Need::Any } else { Need::Number };
        let is_extreme = matches!(function, Function::Minimum | Function::Maximum);
        let operands = match self.subjects(operand, need) {
            Err(refusal) if is_extreme && is_it(operand) => {
                let is_date = |value: &Expr| matches!(self.kind(value), Kind::Date | Kind::Time);
                vec![self.implicit(Need::Any).ok().filter(is_date).ok_or(refusal)?]
            }
            operands => operands?,
        };
        if operands.is_empty() {
            return Err(self.only_of(need).err().unwrap_or_else(misfit));
        }
        if operands.len() > 1 && operands.iter().any(formula::has_aggregate) {
            return Err(misfit());
        }
        for operand in &operands {
            if !(is_extreme && matches!(self.kind(operand), Kind::Date | Kind::Time)) {
                self.require(operand, need)?;
            }
        }
        Ok(operands.into_iter().map(|operand| Expr::aggregate(function, operand)).collect())
    }

    fn across(&self, function: Function, operand: &Tree) -> Outcome<Expr> {
        let is_open = matches!(operand.operator(), "it" | "line" | "all_columns");
        let is_plain_list =
            leaves::items(operand).iter().all(|item| self.range(item).is_ok_and(|r| r.is_none()));
        let operator = match function {
            Function::Sum => Some(Arithmetic::Add),
            Function::Product => Some(Arithmetic::Multiply),
            _ => None,
        };
        if let Some(operator) = operator.filter(|_| is_plain_list && !is_open) {
            let terms = leaves::items(operand).iter().map(|item| self.operands(item, Need::Number));
            let terms = terms.collect::<Outcome<Vec<_>>>()?.concat();
            return terms
                .into_iter()
                .reduce(|left, right| arithmetic(operator, left, right))
                .ok_or_else(misfit);
        }
        if !is_open {
            self.operands(operand, Need::Number)?;
            return Ok(Expr::Across(function, self.spans(operand)?));
        }
        let visible = self.query.visible();
        let is_number = |value: &Expr| self.is_quantity(value) || self.kind(value) == Kind::Unknown;
        if self.query.pending.shown.is_none() && visible.iter().all(|column| is_number(&column.value)) {
            return Ok(Expr::Across(function, vec![Span::ALL]));
        }
        let positions = visible.iter().filter_map(|column| match column.value {
            Expr::Column(position) if is_number(&column.value) => Some(position),
            _ => None,
        });
        match positions.collect::<Vec<Position>>() {
            positions if positions.is_empty() => Err(self.only_of(Need::Number).err().unwrap_or_else(misfit)),
            positions => Ok(Expr::Across(function, positions.into_iter().map(Span::one).collect())),
        }
    }

    /// What a share or running total is of: with groups, each group's total or size.
    pub fn amounts(&self, operand: &Tree) -> Outcome<Vec<Expr>> {
        let query = self.query;
        if query.pending.keys.is_empty() {
            let amounts = self.operands(operand, Need::Number)?;
            let is_of_rows = |amount: &Expr| formula::reads_a_row(amount, &[]);
            return if amounts.iter().all(is_of_rows) { Ok(amounts) } else { Err(misfit()) };
        }
        if is_it(operand) && !query.is_aggregated() && self.it.is_none() {
            return Ok(vec![row_count()]);
        }
        let of_group = |amount: Expr| match formula::has_aggregate(&amount) {
            true => amount,
            false => Expr::aggregate(Function::Sum, amount),
        };
        Ok(self.operands(operand, Need::Number)?.into_iter().map(of_group).collect())
    }
}

fn fraction_of_total(amount: Expr) -> Expr {
    arithmetic(Arithmetic::Divide, amount.clone(), Expr::aggregate(Function::Sum, amount))
}
