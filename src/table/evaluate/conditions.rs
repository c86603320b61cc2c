//! Evaluates conditions, and the steps that filter by them.

use super::aggregates::{function_named, row_count};
use super::leaves::{self, is_it, misfit};
use super::query::{Phase, Query};
use super::references::{Need, Purpose, Scope};
use super::{Outcome, formula, periods};
use crate::message::{Message, Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{Anchor, Comparison, Condition, Expr, Function, Pattern, Repeats, Stage};
use crate::tree::Tree;

/// How a cell says yes and no, in any letter case.
const YES: &str = "yes|y|true|t|1|on|はい|○|〇|◯|有|有り|あり|済|済み";
const NO: &str = "no|n|false|f|0|off|いいえ|×|✕|無|無し|なし|未|-";

pub fn all(members: Vec<Condition>) -> Condition {
    <[Condition; 1]>::try_from(members).map_or_else(Condition::All, |[only]| only)
}

pub fn any(members: Vec<Condition>) -> Condition {
    <[Condition; 1]>::try_from(members).map_or_else(Condition::Any, |[only]| only)
}

pub fn not(condition: Condition) -> Condition {
    match condition {
        Condition::Not(inner) => *inner,
        other => Condition::Not(Box::new(other)),
    }
}

type Join = fn(Vec<Condition>) -> Condition;

/// Tests each member of an `or`, or of an `and` or a `list`, which `together` then joins.
pub fn spread(tree: &Tree, together: Join, test: &dyn Fn(&Tree) -> Outcome<Condition>) -> Outcome<Condition> {
    let join = match tree.operator() {
        "or" => any,
        "and" | "list" => together,
        _ => return test(tree),
    };
    Ok(join(tree.operands().iter().map(|member| spread(member, together, test)).collect::<Outcome<_>>()?))
}

impl Query<'_> {
    pub fn filter_step(&mut self, step: &Tree) -> Outcome<bool> {
        let ("where", [condition]) = step.parts() else { return Ok(false) };
        // The highest is sought among the rows that meet the other conditions.
        let (extremes, others): (Vec<_>, Vec<_>) =
            condition.members("and").iter().cloned().partition(|member| member.operator() == "extreme");
        if self.pending.keys.is_empty() && !others.is_empty() {
            self.filter(&Tree::node("and", others))?;
        } else {
            others.iter().try_for_each(|member| self.filter(member))?;
        }
        extremes.iter().try_for_each(|extreme| self.filter(extreme))?;
        Ok(true)
    }

    fn filter(&mut self, tree: &Tree) -> Outcome {
        if let Some(stage) = self.repeats(tree)? {
            return self.push(stage);
        }
        // Where a log's date and time are two fields, the latest is the last time of the last day.
        if let ("extreme", [function, value]) = tree.parts()
            && value.operator() == "the_date"
            && let scope = self.scope(Purpose::Filter)
            && let date @ Expr::Column(position) = scope.subject(value, Need::Date)?
            && scope.time_beside(&date).is_some()
        {
            let number = self.schema.number(position);
            let of_field = |number: usize| {
                Tree::node(
                    "extreme",
                    vec![function.clone(), Tree::node("field", vec![Tree::Number(number as f64)])],
                )
            };
            return [number, number + 1].into_iter().try_for_each(|number| self.filter(&of_field(number)));
        }
        if self.pending.phase == Phase::Rows
            && !self.pending.keys.is_empty()
            && weighs_it(tree)
            && self.focus.is_none()
        {
            self.imply_counts()?;
        }
        let mut condition = self.scope(Purpose::Filter).condition(tree)?;
        let keys = self.pending.keys.clone();
        let values: Vec<Expr> =
            formula::values_in(&mut condition).into_iter().map(|value| value.clone()).collect();
        let reads_a_row = values.iter().any(|value| formula::reads_a_row(value, &keys));
        let has_aggregate = values.iter().any(formula::has_aggregate);
        match (reads_a_row, has_aggregate) {
            (false, true) => {
                self.weigh_groups(&values)?;
                self.push_on_result(Stage::Filter(condition))
            }
            (false, false) => self.push_on_result(Stage::Filter(condition)),
            (true, true) if !keys.is_empty() && !self.is_aggregated() => {
                formula::values_in(&mut condition)
                    .into_iter()
                    .for_each(|value| formula::confine(value, &keys));
                self.pending.phase = Phase::RowsInGroups;
                if tree.operator() == "extreme" {
                    self.push(Stage::Sort(self.group_order()))?;
                }
                self.push(Stage::Filter(condition))
            }
            (true, _) => self.push(Stage::Filter(condition)),
        }
    }

    /// The stage that keeps or drops repeated values, if that is all the condition asks.
    fn repeats(&mut self, tree: &Tree) -> Outcome<Option<Stage>> {
        let (keep, tree) = match tree.parts() {
            ("not", [inner]) => (Repeats::Unique, inner),
            _ => (Repeats::AllDuplicated, tree),
        };
        let ("is_repeated", [value]) = tree.parts() else { return Ok(None) };
        if value.operator() == "line" || is_it(value) {
            self.settle()?;
            return Ok(Some(Stage::Distinct { keys: self.whole_row_keys(), keep }));
        }
        Ok(Some(Stage::Distinct { keys: self.comparison_keys(value)?, keep }))
    }
}

/// Whether the condition sets an unnamed value against a number or the others.
fn weighs_it(tree: &Tree) -> bool {
    match tree.parts() {
        ("extreme", [_, value])
        | ("compare", [_, value, Tree::Number(_)])
        | ("between", [value, Tree::Number(_), _]) => is_it(value),
        _ => false,
    }
}

impl Scope<'_> {
    pub fn condition(&self, tree: &Tree) -> Outcome<Condition> {
        let each =
            |members: &[Tree]| members.iter().map(|member| self.condition(member)).collect::<Outcome<_>>();
        match tree.parts() {
            ("and", members) => Ok(all(each(members)?)),
            ("or", members) => Ok(any(each(members)?)),
            ("not", [inner]) => Ok(not(self.condition(inner)?)),
            ("compare", [comparison, left, right]) => self.comparison(comparison, left, right),
            ("between", [value, from, to]) => spread(value, all, &|value| self.between(value, from, to)),
            ("match", [anchor, value, patterns]) => {
                spread(value, all, &|value| self.matches(anchor, value, patterns))
            }
            ("mentions", [values]) => spread(values, any, &|value| self.mentions(value)),
            ("is_empty", [value]) => self.of_each(value, Need::Text, &|value| Ok(Condition::Empty(value))),
            ("is_number", [value]) => {
                self.of_each(value, Need::Text, &|value| Ok(Condition::IsNumber(value)))
            }
            ("in_band", [value, start]) => self.in_band(value, leaves::ordinal(start)?),
            ("is_true", [value]) => self.of_each(value, Need::Text, &|value| self.is_true(value)),
            ("holds", [value, part]) => Ok(Condition::Holds {
                value: self.caseless(self.subject(value, Need::Text)?),
                part: self.caseless(self.subject(part, Need::Text)?),
                anchor: Anchor::Anywhere,
            }),
            ("is_repeated", [value]) => {
                let mut count = row_count();
                formula::confine(&mut count, &self.subjects(value, Need::Any)?);
                Ok(Condition::Compare(Comparison::Greater, count, Expr::Number(1.0)))
            }
            ("extreme", [function, value]) => self.extreme(function_named(function)?, value),
            ("in_file", [value, source]) => self.found_in(value, source),
            _ => Err(misfit()),
        }
    }

    /// Tests each value that `tree` stands for: all of a list or range, and any of `any_column`.
    pub fn of_each(
        &self,
        tree: &Tree,
        need: Need,
        test: &dyn Fn(Expr) -> Outcome<Condition>,
    ) -> Outcome<Condition> {
        spread(tree, all, &|member| {
            let (join, values): (Join, _) = match member.operator() {
                "any_column" => (any, self.values(&Tree::nullary("all_columns"), need)?),
                "any_number" => (any, self.quantities()?),
                "every_number" => (all, self.quantities()?),
                "line" if need == Need::Text => (all, vec![self.shown_line()]),
                _ => (all, self.subjects(member, need)?),
            };
            if values.is_empty() {
                return Err(misfit());
            }
            self.query.compared.replace(values.last().cloned());
            Ok(join(values.into_iter().map(test).collect::<Outcome<_>>()?))
        })
    }

    /// The columns that 全教科 may mean. Nothing says which they are, so the user is told.
    fn quantities(&self) -> Outcome<Vec<Expr>> {
        let columns = self.operands(&Tree::nullary("all_columns"), Need::Number)?;
        let Message { ja, en } = self.labels(&columns);
        self.query
            .warnings
            .borrow_mut()
            .push(message!("{ja}を対象にします。", "The columns tested are {en}."));
        Ok(columns)
    }

    fn is_true(&self, value: Expr) -> Outcome<Condition> {
        let is_flag = |cell: &String| {
            cell.is_empty() || YES.split('|').chain(NO.split('|')).any(|flag| flag.eq_ignore_ascii_case(cell))
        };
        if !self.cells(&value).is_some_and(|cells| cells.iter().all(is_flag)) {
            let Message { ja, en } = self.label(&value);
            return Err(Refusal::not_understood(message!(
                "{ja}は「はい」か「いいえ」かを表す列ではありません。値を指定してください。",
                "{en} does not hold only yes and no. Say which value is meant."
            )));
        }
        let pattern = Pattern { ignore_case: true, ..Pattern::regex(YES) };
        Ok(Condition::Matches { value, pattern, anchor: Anchor::Whole })
    }

    /// The line as it is shown, where that is one value of each row.
    fn shown_line(&self) -> Expr {
        match &self.query.visible()[..] {
            [only] if self.query.pending.shown.is_some() && !self.query.is_aggregated() => only.value.clone(),
            _ => Expr::Line,
        }
    }

    fn matches(&self, anchor: &Tree, value: &Tree, patterns: &Tree) -> Outcome<Condition> {
        let (anchor, together): (_, Join) = match anchor.operator() {
            "anywhere" => (Anchor::Anywhere, all),
            "start" => (Anchor::Start, any),
            "end" => (Anchor::End, any),
            _ => (Anchor::Whole, any),
        };
        spread(patterns, together, &|sought| {
            let (anchor, sought) = match sought.parts() {
                ("whole_word", [word]) if anchor == Anchor::Anywhere => (Anchor::Word, word),
                _ => (anchor, sought),
            };
            let pattern = self.pattern(sought)?;
            let test = |value| Ok(Condition::Matches { value, pattern: pattern.clone(), anchor });
            // Text that the shown column never holds is sought in the line that the column is from.
            let is_elsewhere = |text: String| {
                self.cells(&self.shown_line())
                    .is_none_or(|cells| !cells.iter().any(|cell| cell.contains(&text)))
            };
            if value.operator() == "line" && leaves::literal(sought).is_some_and(is_elsewhere) {
                return test(Expr::Line);
            }
            self.of_each(value, Need::Text, &test)
        })
    }

    /// A value with no column named.
    pub fn mentions(&self, tree: &Tree) -> Outcome<Condition> {
        let it = Tree::nullary("it");
        if periods::is_period(tree) {
            return self.in_period(Comparison::Equal, &it, tree);
        }
        let in_line =
            Condition::Matches { value: Expr::Line, pattern: self.pattern(tree)?, anchor: Anchor::Anywhere };
        let Some(text) = leaves::literal(tree) else { return Ok(in_line) };
        let holders = self.columns_holding(&text);
        if self.query.table.is_tabular() || tree.as_number().is_some() {
            match &holders[..] {
                [] => {}
                [only] => return self.equals_literal(only.clone(), tree),
                several => return Err(self.which_of(several).about(&text)),
            }
        }
        if tree.as_number().is_some_and(periods::could_be_year) && self.only_of(Need::Date).is_ok() {
            return self.in_period(Comparison::Equal, &it, &Tree::node("calendar_year", vec![tree.clone()]));
        }
        if tree.operator() == "text" || !self.query.table.is_tabular() && self.is_log_term(&text) {
            return Ok(in_line);
        }
        Err(Refusal::not_understood(message!(
            "「{text}」が何を指すのか分かりません。文字列として探すなら「\"{text}\"を含む行」のように指定してください。",
            "It is not clear what \"{text}\" refers to. To search for it as text, ask for the lines containing \"{text}\"."
        ))
        .about(&text))
    }

    fn columns_holding(&self, text: &str) -> Vec<Expr> {
        let holds = |column: &Expr| {
            self.cells(column).is_some_and(|cells| cells.iter().any(|cell| self.is_same(cell, text)))
        };
        (1..=self.query.schema.columns.len()).map(Expr::column).filter(holds).collect()
    }

    pub fn is_same(&self, cell: &str, text: &str) -> bool {
        cell == text || self.query.settings.ignores_case && cell.to_lowercase() == text.to_lowercase()
    }

    /// Whether the text occurs in the input, or is written as a log's levels are.
    fn is_log_term(&self, text: &str) -> bool {
        let occurs = |line: &String| match text.is_ascii() {
            true => line
                .split(|c: char| !c.is_alphanumeric())
                .chain(line.split(' '))
                .any(|word| self.is_same(word, text)),
            false => line.contains(text),
        };
        text.len() > 2 && text.chars().all(|c| c.is_ascii_uppercase())
            || self.cells(&Expr::Line).is_some_and(|lines| lines.iter().any(occurs))
    }

    fn extreme(&self, function: Function, tree: &Tree) -> Outcome<Condition> {
        let value = self.ranked(self.subject(tree, Need::Number)?)?;
        if !matches!(self.kind(&value), Kind::Date | Kind::Time) {
            self.require(&value, Need::Number)?;
        }
        Ok(Condition::Compare(Comparison::Equal, value.clone(), Expr::aggregate(function, value)))
    }
}
