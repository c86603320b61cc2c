//! Groups rows, and shows aggregates.

use super::aggregates::row_count;
use super::arrange::{has_aggregate, is_sequential};
use super::derived::choice;
use super::leaves::{self, is_it, misfit};
use super::periods::{WEEKDAYS_EN, WEEKDAYS_JA};
use super::query::{Phase, Query};
use super::references::{Need, Purpose, Scope};
use super::values::{arithmetic, edited};
use super::{Outcome, formula};
use crate::message::{Message, Refusal, message};
use crate::table::plan::{
    Arithmetic, Comparison, Condition, DatePart, Edit, Expr, Function, Item, Named, Pattern, SortKey, Stage,
};
use crate::tree::Tree;

impl Query<'_> {
    pub fn grouping_step(&mut self, step: &Tree) -> Outcome<bool> {
        match step.parts() {
            ("group", [keys]) => self.group(keys)?,
            ("frequencies", [values]) => {
                self.group(values)?;
                self.aggregate(vec![row_count().into()], Phase::Groups)?;
                self.push_on_result(Stage::Sort(vec![SortKey {
                    value: row_count(),
                    descending: true,
                    collation: None,
                }]))?;
            }
            ("pivot", []) => self.pivot()?,
            ("summary", []) => self.push_reshaping(Stage::Summary)?,
            ("exists", []) => self.answer_whether_any()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn group(&mut self, keys: &Tree) -> Outcome {
        let is_whole_row = keys.operator() == "line" || is_it(keys) && self.visible().len() > 1;
        if self.is_aggregated() || is_whole_row && self.pending.shown.is_some() {
            self.settle()?;
        }
        let keys = match is_it(keys) && self.visible().len() > 1 && self.table.is_tabular() {
            true => self.comparison_keys(&Tree::nullary("all_columns"))?,
            false => self.comparison_keys(keys)?,
        };
        for key in keys {
            if formula::has_aggregate(&key) {
                return Err(misfit());
            }
            if !self.pending.keys.contains(&key) {
                self.pending.keys.push(key);
            }
        }
        Ok(())
    }

    fn pivot(&mut self) -> Outcome {
        self.count_open_groups()?;
        let shown = self.visible();
        let ([_, _], [_, _, cell]) = (&self.pending.keys[..], &shown[..]) else {
            return Err(Refusal::not_understood(message!(
                "クロス集計には、行と列にする2つの項目と、1つの集計値が必要です。",
                "A cross table needs two columns to group by, and one figure for its cells."
            )));
        };
        let is_additive = matches!(&cell.value, Expr::Aggregate(of) if matches!(of.function, Function::Count | Function::DistinctCount | Function::Sum));
        self.push_reshaping(Stage::Pivot { fill: if is_additive { "0" } else { "" }.to_owned() })
    }

    fn answer_whether_any(&mut self) -> Outcome {
        self.settle()?;
        let [yes, no] = ["yes", "no"].map(|text| Expr::Text(text.to_owned()));
        let answer = choice(Condition::Compare(Comparison::Greater, row_count(), Expr::Number(0.0)), yes, no);
        self.push_reshaping(Stage::Group { keys: Vec::new(), values: vec![answer.into()] })
    }

    /// Shows `tree` as aggregates if it holds any, and says whether it did.
    pub fn show_aggregates(&mut self, tree: &Tree) -> Outcome<bool> {
        let tree = &self.over_groups(tree)?;
        let is_total = |item: &Tree| {
            let counts_text =
                matches!(item.operator(), "count_words" | "count_characters" | "count_bytes" | "occurrences");
            counts_text && !self.settings.is_per_row
        };
        let mut shown = Vec::new();
        for item in leaves::items(tree) {
            let columns = self.scope(Purpose::Show).columns(item)?;
            shown.extend(
                columns.into_iter().map(|column| if is_total(item) { self.total(column) } else { column }),
            );
        }
        let keys = &self.pending.keys;
        let is_of_groups = |column: &Named| {
            formula::has_aggregate(&column.value) && !formula::reads_a_row(&column.value, keys)
        };
        if !shown.iter().any(is_of_groups) {
            return Ok(false);
        }
        if let Some(stray) = shown.iter().find(|column| formula::reads_a_row(&column.value, keys)) {
            return Err(self.ungrouped(&stray.value));
        }
        let is_one_row = matches!(self.stages.last(), Some(Stage::Group { keys, .. }) if keys.is_empty());
        if is_one_row || keys.is_empty() && shown.iter().any(|column| formula::spans_rows(&column.value)) {
            return Err(misfit());
        }
        shown.retain(|column| !keys.contains(&column.value));
        let is_lone_sequence = leaves::items(tree).iter().all(is_sequential) && !has_aggregate(tree);
        if is_lone_sequence && !self.is_aggregated() && !keys.iter().all(|key| self.has_natural_order(key)) {
            return Err(Refusal::not_understood(message!(
                "累計や前の行との差は、グループの中では求められません。グループごとの値なら「合計」、グループをまたぐ累計なら「合計と累計」と指定してください。",
                "Running totals and changes are not worked out inside groups. Ask for each group's total, or for its total and the running total."
            )));
        }
        if self.pending.phase == Phase::Groups {
            let earlier = self.visible().into_iter().skip(keys.len()).collect::<Vec<_>>();
            let builds_on = |column: &Named| {
                let parts = formula::group_values(&column.value);
                earlier.iter().any(|other| parts.contains(&other.value))
                    && !formula::spans_rows(&column.value)
            };
            if !shown.iter().any(builds_on) {
                shown.splice(0..0, earlier);
            }
        }
        self.aggregate(shown, Phase::Groups)?;
        Ok(true)
    }

    /// When `tree` aggregates the groups themselves ("how many such teams", "the average of the
    /// totals"), settles them, and gives the tree that says the same of their rows.
    fn over_groups(&mut self, tree: &Tree) -> Outcome<Tree> {
        if self.pending.keys.is_empty() {
            return Ok(tree.clone());
        }
        if let ("aggregate", [outer, inner]) = tree.parts()
            && has_aggregate(inner)
        {
            self.show_aggregates(inner)?;
            self.settle()?;
            return Ok(Tree::node("aggregate", vec![outer.clone(), Tree::nullary("it")]));
        }
        if !self.is_aggregated() {
            return Ok(tree.clone());
        }
        let scope = self.scope(Purpose::Show);
        let is_key = |operand: &Tree| {
            scope.subject(operand, Need::Any).is_ok_and(|value| self.pending.keys == [value])
        };
        let counts_groups = match tree.parts() {
            ("count", []) => {
                self.pending.phase == Phase::Groups
                    || self.pending.on_groups.iter().all(|stage| matches!(stage, Stage::Filter(_)))
            }
            ("aggregate", [function, key]) => {
                matches!(function.operator(), "count" | "distinct_count") && is_key(key)
            }
            _ => false,
        };
        let is_of_it = |item: &Tree| matches!(item.parts(), ("aggregate", [_, operand]) if is_it(operand));
        if counts_groups || leaves::items(tree).iter().any(is_of_it) {
            self.settle()?;
        }
        Ok(if counts_groups { Tree::nullary("count") } else { tree.clone() })
    }

    /// The total of a count of each row. `wc` counts the end of each line as a character.
    fn total(&self, Named { value, name }: Named) -> Named {
        let name = name.or_else(|| self.schema.name_of(&value).split('(').next().map(str::to_owned));
        let value = match &value {
            Expr::Length(text) | Expr::ByteLength(text) if **text == Expr::Line => {
                arithmetic(Arithmetic::Add, value, Expr::Number(1.0))
            }
            _ => value,
        };
        Named { value: Expr::aggregate(Function::Sum, value), name }
    }

    fn aggregate(&mut self, values: Vec<Named>, phase: Phase) -> Outcome {
        self.counts_rows |= values.iter().any(|column| column.value == row_count());
        self.focus = values.last().map(|column| column.value.clone());
        let keys = self.pending.keys.iter().cloned().map(Named::from);
        let spans_rows = values.iter().any(|column| formula::spans_rows(&column.value));
        self.pending.shown = Some(keys.chain(values).map(Item::Value).collect());
        self.pending.phase = phase;
        // A share is of the groups that there are now, whatever is filtered later.
        if spans_rows { self.settle() } else { Ok(()) }
    }

    /// With no aggregate said, groups are counted.
    pub fn imply_counts(&mut self) -> Outcome {
        self.weigh_groups(&[row_count()])
    }

    /// Makes groups for a filter or a sort by these values, which are shown unless others are.
    pub fn weigh_groups(&mut self, values: &[Expr]) -> Outcome {
        if self.pending.keys.is_empty() {
            return Err(Refusal::not_understood(message!(
                "集計した値で選んだり並べたりするには、「部署ごとに」のように、何ごとに集計するかを指定してください。",
                "To choose or sort by an aggregate, say what it is taken for, as in \"per team\"."
            )));
        }
        if self.pending.phase == Phase::Groups {
            return Ok(());
        }
        let mut weighed: Vec<Expr> = Vec::new();
        let earlier = self.pending.shown.as_ref().map(|_| self.visible()).unwrap_or_default();
        let earlier = earlier.into_iter().map(|column| column.value);
        for value in
            earlier.clone().chain(values.iter().cloned()).flat_map(|value| formula::group_values(&value))
        {
            if !weighed.contains(&value) {
                weighed.push(value);
            }
        }
        let is_aggregated =
            |value: &Expr| weighed.iter().any(|other| formula::aggregated_in(other).as_ref() == Some(value));
        let keeps_all = self.pending.shown.as_ref().is_some_and(|shown| shown.contains(&Item::ALL));
        let mut strays =
            earlier.filter(|value| formula::reads_a_row(value, &self.pending.keys) && !is_aggregated(value));
        if let Some(stray) = strays.next().filter(|_| !keeps_all) {
            return Err(self.ungrouped(&stray));
        }
        self.aggregate(weighed.into_iter().map(|value| self.named(value)).collect(), Phase::ImpliedGroups)?;
        if let Some(value) = values.first().filter(|value| formula::is_of_a_group(value)) {
            self.focus = Some(value.clone());
        }
        Ok(())
    }

    pub fn ungrouped(&self, value: &Expr) -> Refusal {
        let Message { ja, en } = self.scope(Purpose::Show).label(value);
        Refusal::not_understood(message!(
            "{ja}は行ごとに違う値です。合計や平均などの集計方法を指定するか、{ja}ごとに集計してください。",
            "Each row has its own {en}. Say how to aggregate it (its total, its average…), or group by it."
        ))
    }

    /// Whether the key is a stretch of time or a band of numbers, whose groups are shown in order.
    fn has_natural_order(&self, key: &Expr) -> bool {
        matches!(key, Expr::DatePart(..)) || self.named(key.clone()).name.is_some()
    }

    /// Sort keys that bring each group's rows together, in the order in which groups are shown.
    pub fn group_order(&self) -> Vec<SortKey> {
        let keys = &self.pending.keys;
        let mut first_row = Expr::aggregate(Function::Minimum, Expr::RowNumber);
        formula::confine(&mut first_row, keys);
        let values =
            if keys.iter().all(|key| self.has_natural_order(key)) { keys.clone() } else { vec![first_row] };
        values.into_iter().map(ascending).collect()
    }

    /// Turns the pending groups into a stage that makes every aggregate that anything needs, the
    /// stages that filter and rank them, and one that leaves only what is shown.
    pub fn settle_groups(&mut self) -> Outcome {
        let mut shown = self.visible();
        let pending = std::mem::take(&mut self.pending);
        let (keys, mut on_groups) = (pending.keys, pending.on_groups);
        let mut values: Vec<Named> =
            shown.iter().filter(|column| formula::is_of_a_group(&column.value)).cloned().collect();
        for column in &mut shown {
            if formula::is_of_a_group(&column.value) {
                column.name = None;
            }
            lower(&mut column.value, &keys, &mut values);
        }
        on_groups.iter_mut().flat_map(formula::values_of).for_each(|value| lower(value, &keys, &mut values));

        let in_time: Vec<SortKey> = (1..)
            .zip(&keys)
            .filter(|(_, key)| self.has_natural_order(key))
            .map(|(at, _)| ascending(Expr::column(at)))
            .collect();
        for (key, column) in keys.iter().zip(&mut shown) {
            if let Expr::DatePart(DatePart::Weekday, date) = key {
                column.value = weekday_name(column.value.clone(), !self.schema.name_of(date).is_ascii());
            }
        }
        let whole: Vec<Named> = (1..=keys.len() + values.len()).map(|at| Expr::column(at).into()).collect();
        self.push(Stage::Group { keys: keys.into_iter().map(|key| self.named(key)).collect(), values })?;
        if !in_time.is_empty() {
            self.push(Stage::Sort(in_time))?;
        }
        on_groups.into_iter().try_for_each(|stage| self.push(stage))?;
        if shown == whole {
            Ok(())
        } else {
            self.push(Stage::Select(shown.into_iter().map(Item::Value).collect()))
        }
    }
}

impl Scope<'_> {
    /// The one shown aggregate that is taken of `value`.
    pub fn aggregate_shown_of(&self, value: &Expr) -> Option<Expr> {
        if !self.query.is_aggregated() || self.query.pending.keys.contains(value) {
            return None;
        }
        let shown = self.query.visible().into_iter().map(|column| column.value);
        let mut found = shown.filter(|shown| formula::aggregated_in(shown).as_ref() == Some(value));
        found.next().filter(|_| found.next().is_none())
    }

    /// What groups are ranked by when the sentence names `value`.
    pub fn ranked(&self, value: Expr) -> Outcome<Expr> {
        if !self.query.is_aggregated() || !formula::reads_a_row(&value, &self.query.pending.keys) {
            return Ok(value);
        }
        self.aggregate_shown_of(&value).ok_or_else(|| self.query.ungrouped(&value))
    }
}

/// Rewrites a value over the rows as one over the columns of their groups, adding what is lacking.
fn lower(value: &mut Expr, keys: &[Expr], values: &mut Vec<Named>) {
    if let Some(index) = keys.iter().position(|key| key == value) {
        *value = Expr::column(index + 1);
    } else if formula::is_of_a_group(value) {
        let index = values.iter().position(|column| column.value == *value).unwrap_or_else(|| {
            values.push(value.clone().into());
            values.len() - 1
        });
        *value = Expr::column(keys.len() + index + 1);
    } else {
        formula::parts_of(value).into_iter().for_each(|part| lower(part, keys, values));
    }
}

fn ascending(value: Expr) -> SortKey {
    SortKey { value, descending: false, collation: None }
}

/// The name of a weekday's number, in the language of the table's header.
pub fn weekday_name(number: Expr, in_japanese: bool) -> Expr {
    let names = if in_japanese { WEEKDAYS_JA } else { WEEKDAYS_EN };
    let pairs =
        (1..).zip(names).map(|(day, name)| (Pattern::literal(format!("{day}")), name.to_owned())).collect();
    edited(number, Edit::Replace { pairs, first_only: false })
}
