//! The steps that sort and rank rows, and remove duplicates.

use super::leaves::{self, is_it, misfit};
use super::query::{Phase, Query};
use super::references::{Need, Purpose, Scope};
use super::values::edited;
use super::{Outcome, formula};
use crate::table::layout::Kind;
use crate::table::plan::{Collation, Edit, End, Expr, Repeats, SortKey, Stage};
use crate::tree::Tree;

impl Query<'_> {
    pub fn order_step(&mut self, step: &Tree) -> Outcome<bool> {
        match step.parts() {
            ("sort", [keys]) => self.sort(keys)?,
            ("top", [count, by]) => self.rank(leaves::count(count)?, by, End::First)?,
            ("bottom", [count, by]) => self.rank(leaves::count(count)?, by, End::Last)?,
            ("add_rank", [by]) => self.add_rank(by)?,
            // Two reversals would cancel out, where the sentence most likely says one thing twice.
            ("reverse", []) if self.last_on_result() == Some(&Stage::Reverse) => return Err(misfit()),
            ("reverse", []) => self.push_on_groups_or_rows(Stage::Reverse)?,
            ("shuffle", []) => self.push_on_result(Stage::Shuffle)?,
            ("distinct", []) => self.distinct(Repeats::First)?,
            ("duplicates", []) => self.distinct(Repeats::Duplicated)?,
            ("distinct_by", [values]) => {
                if self.is_aggregated() {
                    self.settle()?;
                }
                let keys = [self.pending.keys.clone(), self.comparison_keys(values)?].concat();
                self.push(Stage::Distinct { keys, keep: Repeats::First })?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Adds a stage that cannot work in each group on its own, so that groups are counted first.
    pub fn push_on_groups_or_rows(&mut self, stage: Stage) -> Outcome {
        self.count_open_groups()?;
        self.push_on_result(stage)
    }

    pub fn count_open_groups(&mut self) -> Outcome {
        if self.pending.phase == Phase::Rows && !self.pending.keys.is_empty() {
            self.imply_counts()
        } else {
            Ok(())
        }
    }

    /// The values by which rows are the same or not.
    pub fn comparison_keys(&self, tree: &Tree) -> Outcome<Vec<Expr>> {
        let scope = self.scope(Purpose::Order);
        Ok(scope.subjects(tree, Need::Text)?.into_iter().map(|value| scope.caseless(value)).collect())
    }

    pub fn whole_row_keys(&self) -> Vec<Expr> {
        if self.settings.ignores_case { vec![edited(Expr::Line, Edit::Lower)] } else { Vec::new() }
    }

    fn distinct(&mut self, keep: Repeats) -> Outcome {
        if self.pending.phase == Phase::Rows && !self.pending.keys.is_empty() {
            let shown = self.visible().into_iter().map(|column| column.value);
            let keys = self.pending.keys.iter().cloned().chain(shown).collect();
            return self.push(Stage::Distinct { keys, keep });
        }
        self.settle()?;
        self.push(Stage::Distinct { keys: self.whole_row_keys(), keep })
    }

    fn sort(&mut self, tree: &Tree) -> Outcome {
        let names_nothing = !tree.any(&|tree| {
            matches!(
                tree.operator(),
                "column" | "field" | "field_from_end" | "the_date" | "aggregate" | "word" | "text"
            )
        });
        if names_nothing
            && tree.any(&is_it)
            && !tree.any(&|tree| matches!(tree.operator(), "year" | "month" | "day" | "hour"))
        {
            self.count_open_groups()?;
        }
        let means_shown_line = tree.any(&|tree| matches!(tree.operator(), "line" | "it")) && names_nothing;
        if means_shown_line && self.pending.shown.is_some() && self.pending.keys.is_empty() {
            self.settle()?;
        }
        let scope = self.scope(Purpose::Order);
        let mut keys = Vec::new();
        for key in leaves::items(tree) {
            keys.extend(scope.sort_keys(key, false, None)?);
        }
        self.sort_by(keys)
    }

    fn sort_by(&mut self, mut keys: Vec<SortKey>) -> Outcome {
        let values: Vec<Expr> = keys.iter().map(|key| key.value.clone()).collect();
        let reads_a_row = values.iter().any(|value| formula::reads_a_row(value, &self.pending.keys));
        if !reads_a_row && values.iter().any(formula::has_aggregate) {
            self.weigh_groups(&values)?;
        } else if reads_a_row && !self.pending.keys.is_empty() && !self.is_aggregated() {
            keys.splice(0..0, self.group_order());
            self.pending.phase = Phase::RowsInGroups;
        }
        self.focus = values
            .into_iter()
            .next()
            .filter(|value| *value != Expr::Line && !self.pending.keys.contains(value))
            .or(self.focus.take());
        // A sort would undo the reversal, which is then a misreading of "sort in reverse".
        if self.last_on_result() == Some(&Stage::Reverse) {
            return Err(misfit());
        }
        let stage = Stage::Sort(keys);
        if self.last_on_result() == Some(&stage) { Ok(()) } else { self.push_on_result(stage) }
    }

    fn last_on_result(&self) -> Option<&Stage> {
        if self.is_aggregated() { self.pending.on_groups.last() } else { self.stages.last() }
    }

    /// Keeps the highest rows at `End::First`, and the lowest at `End::Last`.
    fn rank(&mut self, count: usize, by: &Tree, end: End) -> Outcome {
        if is_it(by) {
            if self.focus.is_none() {
                self.count_open_groups()?;
            }
            let is_sorted = matches!(self.last_on_result(), Some(Stage::Sort(_)));
            let is_text =
                !self.table.is_tabular() && self.scope(Purpose::Order).implicit(Need::Number).is_err();
            if is_sorted || is_text {
                return self.take(end, count);
            }
        }
        let scope = self.scope(Purpose::Order);
        let keys = match by.operator() {
            "it" => scope.sort_keys(&Tree::node("as_number", vec![by.clone()]), end == End::First, None)?,
            _ => scope.sort_keys(by, end == End::First, None)?,
        };
        for key in keys.iter().filter(|key| scope.kind(&key.value) == Kind::Text) {
            scope.require(&key.value, Need::Number)?;
        }
        self.sort_by(keys)?;
        self.take(End::First, count)
    }

    /// Puts each row's rank before it, the highest first unless told. Rows that tie share a rank.
    fn add_rank(&mut self, by: &Tree) -> Outcome {
        if !is_it(by) || !matches!(self.last_on_result(), Some(Stage::Sort(_))) {
            if is_it(by) {
                self.count_open_groups()?;
            }
            let keys = self.scope(Purpose::Order).sort_keys(
                &Tree::node("as_number", vec![by.clone()]),
                true,
                None,
            )?;
            self.sort_by(keys)?;
        }
        if self.is_aggregated() {
            self.settle()?;
        }
        match self.focus.clone() {
            Some(value) if self.pending.keys.is_empty() => self.number(Expr::Rank(Box::new(value))),
            _ => Err(misfit()),
        }
    }

    /// Keeps the first or last rows: of each group, while the groups are not aggregated.
    pub fn take(&mut self, end: End, count: usize) -> Outcome {
        let per = if self.is_aggregated() { Vec::new() } else { self.pending.keys.clone() };
        if !per.is_empty() && self.pending.phase == Phase::Rows {
            self.push(Stage::Sort(self.group_order()))?;
            self.pending.phase = Phase::RowsInGroups;
        }
        self.counts_rows = true;
        self.push_on_result(Stage::Take { end, count, per })
    }
}

impl Scope<'_> {
    /// The value in one letter case, if case is to be ignored.
    pub fn caseless(&self, value: Expr) -> Expr {
        let has_case = matches!(self.kind(&value), Kind::Text | Kind::Unknown);
        if self.query.settings.ignores_case && has_case { edited(value, Edit::Lower) } else { value }
    }

    fn sort_keys(
        &self,
        tree: &Tree,
        descending: bool,
        collation: Option<Collation>,
    ) -> Outcome<Vec<SortKey>> {
        let values = match tree.parts() {
            ("ascending", [inner]) => return self.sort_keys(inner, false, collation),
            ("descending", [inner]) => return self.sort_keys(inner, true, collation),
            ("as_number", [inner]) => return self.sort_keys(inner, descending, Some(Collation::Numeric)),
            ("as_text", [inner]) => return self.sort_keys(inner, descending, Some(Collation::Text)),
            ("it" | "line", []) => self.unnamed_keys(tree, descending, collation)?,
            ("the_date", []) => {
                let date = self.subject(tree, Need::Date)?;
                let time = self.time_beside(&date).filter(|_| !self.query.is_aggregated());
                [date].into_iter().chain(time).collect()
            }
            _ => self.subjects(tree, Need::Any)?,
        };
        let key = |value: Expr| {
            let value = self.ranked(value)?;
            let collation = match (collation, self.kind(&value)) {
                (Some(Collation::Numeric), Kind::Number | Kind::Date | Kind::Time) => None,
                (Some(Collation::Text), Kind::Text) => None,
                (Some(Collation::Numeric), Kind::Text) if !self.starts_with_a_number(&value) => {
                    self.require(&value, Need::Number)?;
                    collation
                }
                _ => collation,
            };
            Ok(SortKey { value: self.caseless(value), descending, collation })
        };
        if values.is_empty() {
            return Err(misfit());
        }
        let mut keys = Vec::new();
        for value in values {
            match self.parts_of_short_dates(&value)?.filter(|_| collation != Some(Collation::Text)) {
                Some(parts) => keys.extend(parts.map(|value| SortKey {
                    value,
                    descending,
                    collation: Some(Collation::Numeric),
                })),
                None => keys.push(key(value)?),
            }
        }
        Ok(keys)
    }

    fn starts_with_a_number(&self, value: &Expr) -> bool {
        self.cells(value)
            .is_some_and(|cells| cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit())))
    }

    /// What a sort with no key goes by.
    fn unnamed_keys(
        &self,
        tree: &Tree,
        descending: bool,
        collation: Option<Collation>,
    ) -> Outcome<Vec<Expr>> {
        let query = self.query;
        let first = Expr::column(1);
        let starts_with_number = self.kind(&first) == Kind::Number;
        let is_wide = query.visible().len() > 1;
        if collation == Some(Collation::Text) && query.is_aggregated() {
            return Ok(query.pending.keys.clone());
        }
        if is_it(tree) && collation != Some(Collation::Text) {
            let wants_number = collation.is_some() || descending && query.schema.has_header && is_wide;
            match self.implicit(if wants_number { Need::Number } else { Need::Any }) {
                Ok(Expr::Line) => {}
                Err(_) if !query.table.is_tabular() && self.starts_with_a_number(&first) => {
                    return Ok(vec![first]);
                }
                value => return Ok(vec![value?]),
            }
        }
        if !is_wide || !starts_with_number || collation == Some(Collation::Text) {
            return Ok(vec![Expr::Line]);
        }
        let numbers = (1..).map(Expr::column).take_while(|column| self.kind(column) == Kind::Number).count();
        let rest = (numbers < query.schema.columns.len()).then_some(Expr::Line);
        Ok((1..=numbers).map(Expr::column).chain(rest).collect())
    }
}
