//! Collects the stages of a plan, step by step.
//!
//! What is shown and how it is grouped stay pending for as long as they can. A later condition or
//! sort can then still use every column of the file, and takes effect before them.

use super::Outcome;
use super::leaves::misfit;
use super::references::{Purpose, Scope};
use super::settings::Settings;
use super::sources::Table;
use crate::message::Message;
use crate::surroundings::Surroundings;
use crate::table::plan::{Condition, Expr, Item, Named, Repeats, Stage, Target};
use crate::table::schema::Schema;
use crate::tree::Tree;
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Rows,
    /// Rows were ranked or compared within their groups, and are still rows.
    RowsInGroups,
    /// Groups were filtered or ranked, and the aggregates that this took are what is shown.
    ImpliedGroups,
    Groups,
}

/// What has been said but is not yet a stage. Its values are over [`Query::schema`].
#[derive(Debug, Default)]
pub struct Pending {
    pub shown: Option<Vec<Item>>,
    /// Whether the shown columns were picked by name, so that a number now counts among them.
    pub is_shown_by_name: bool,
    pub keys: Vec<Expr>,
    /// Whether text is shown for each group, as in 部署ごとの担当者.
    pub lists_members: bool,
    pub phase: Phase,
    /// The stages that filter and rank the groups.
    pub on_groups: Vec<Stage>,
}

pub struct Query<'a> {
    pub table: &'a Table,
    pub settings: &'a Settings,
    pub surroundings: &'a dyn Surroundings,
    pub stages: Vec<Stage>,
    /// The columns that `stages` leave.
    pub schema: Schema,
    pub pending: Pending,
    /// The value last worked out or sorted by, which is what `it` most likely means.
    pub focus: Option<Expr>,
    /// The value that the last condition was about.
    pub compared: RefCell<Option<Expr>>,
    pub warnings: RefCell<Vec<Message>>,
    /// What a header calls the values whose formulas would be no names.
    names: RefCell<Vec<(Expr, String)>>,
    pub target: Option<Target>,
    pub counts_rows: bool,
}

pub struct Finished {
    pub stages: Vec<Stage>,
    pub target: Option<Target>,
    pub warnings: Vec<Message>,
    pub leaves_header_uncounted: bool,
}

impl<'a> Query<'a> {
    pub fn new(table: &'a Table, settings: &'a Settings, surroundings: &'a dyn Surroundings) -> Self {
        Query {
            table,
            settings,
            surroundings,
            stages: Vec::new(),
            schema: Schema::of(&table.layout),
            pending: Pending::default(),
            focus: None,
            compared: RefCell::default(),
            warnings: RefCell::default(),
            names: RefCell::default(),
            target: None,
            counts_rows: false,
        }
    }

    pub fn apply(&mut self, step: &Tree) -> Outcome {
        let families = [
            Self::grouping_step,
            Self::column_step,
            Self::filter_step,
            Self::order_step,
            Self::line_step,
            Self::editing_step,
            Self::combining_step,
        ];
        if self.target.is_none() {
            for family in families {
                if family(self, step)? {
                    return Ok(());
                }
            }
        }
        Err(misfit())
    }

    pub fn finish(mut self) -> Outcome<Finished> {
        self.settle()?;
        if self.settings.drops_header {
            self.drop_header()?;
        }
        let mut warnings = self.warnings.into_inner();
        warnings.dedup();
        let leaves_header_uncounted = self.counts_rows && self.table.layout.has_header;
        Ok(Finished { stages: self.stages, target: self.target, warnings, leaves_header_uncounted })
    }

    pub fn scope(&self, purpose: Purpose) -> Scope<'_> {
        Scope { query: self, purpose, it: None }
    }

    pub fn christened(&self, value: Expr, name: impl Into<String>) -> Expr {
        self.names.borrow_mut().push((value.clone(), name.into()));
        value
    }

    /// The value with the name that it was christened, which rounding does not change.
    pub fn named(&self, value: Expr) -> Named {
        let names = self.names.borrow();
        let is_it = |other: &Expr| {
            *other == value || matches!(&value, Expr::Round { value, .. } if **value == *other)
        };
        Named { name: names.iter().find(|(other, _)| is_it(other)).map(|(_, name)| name.clone()), value }
    }

    pub fn is_aggregated(&self) -> bool {
        matches!(self.pending.phase, Phase::ImpliedGroups | Phase::Groups)
    }

    /// Adds a stage before all that is pending.
    pub fn push(&mut self, stage: Stage) -> Outcome {
        self.schema = self.schema.after(&stage, self.surroundings)?;
        self.stages.push(stage);
        Ok(())
    }

    /// Adds a stage that filters or ranks whatever the result has now: its groups, or its rows.
    pub fn push_on_result(&mut self, stage: Stage) -> Outcome {
        if self.is_aggregated() {
            self.pending.on_groups.push(stage);
            return Ok(());
        }
        self.push(stage)
    }

    /// Adds a stage that works on the result as it is shown, and makes other columns of it.
    pub fn push_reshaping(&mut self, stage: Stage) -> Outcome {
        self.settle()?;
        self.focus = None;
        self.push(stage)
    }

    pub fn drop_header(&mut self) -> Outcome {
        if self.schema.has_header { self.push(Stage::DropHeader) } else { Ok(()) }
    }

    /// Turns all that is pending into stages.
    pub fn settle(&mut self) -> Outcome {
        if self.pending.phase == Phase::Rows && self.pending.lists_members {
            let keys = self.visible().into_iter().map(|column| column.value).collect();
            self.push(Stage::Distinct { keys, keep: Repeats::First })?;
            self.push(Stage::Sort(self.group_order()))?;
        } else {
            self.count_open_groups()?;
        }
        if self.pending.shown.is_some() {
            let visible = self.visible();
            let place = visible.iter().position(|column| Some(&column.value) == self.focus.as_ref());
            self.focus = place.map(|index| Expr::column(index + 1));
            self.compared.take();
        }
        if self.is_aggregated() {
            return self.settle_groups();
        }
        match std::mem::take(&mut self.pending).shown {
            Some(items) if items != [Item::ALL] => self.push(Stage::Select(items)),
            _ => Ok(()),
        }
    }

    /// The columns that the result has now, as far as they are known.
    pub fn visible(&self) -> Vec<Named> {
        let columns = |item: &Item| match item {
            Item::Columns(span) if span.from == span.to => vec![Expr::Column(span.from).into()],
            Item::Columns(span) => {
                self.schema.numbers(*span).map(|number| Expr::column(number).into()).collect()
            }
            Item::Value(named) => vec![named.clone()],
        };
        self.pending.shown.as_deref().unwrap_or(&[Item::ALL]).iter().flat_map(columns).collect()
    }

    /// Whether the columns are still those of the input, so that its sample tells what they hold.
    pub fn has_input_columns(&self) -> bool {
        !self.stages.iter().any(|stage| {
            matches!(
                stage,
                Stage::Drop(_)
                    | Stage::Swap(..)
                    | Stage::Set { .. }
                    | Stage::Group { .. }
                    | Stage::Transpose
                    | Stage::Pivot { .. }
                    | Stage::Summary
                    | Stage::ColumnNames
                    | Stage::Explode { .. }
                    | Stage::JoinLines(_)
            ) || matches!(stage, Stage::Select(items) if items.first() != Some(&Item::ALL))
        })
    }

    /// Whether the rows are no longer numbered as the lines of the input are.
    pub fn is_renumbered(&self) -> bool {
        let is_by_place = |condition: &Condition| match condition {
            Condition::Not(inner) => matches!(**inner, Condition::OnLines(_)),
            _ => false,
        };
        self.is_aggregated()
            || !self.stages.iter().all(|stage| match stage {
                Stage::Filter(condition) => is_by_place(condition),
                other => matches!(
                    other,
                    Stage::Select(_)
                        | Stage::Drop(_)
                        | Stage::Swap(..)
                        | Stage::Rename { .. }
                        | Stage::Set { .. }
                ),
            })
    }
}
