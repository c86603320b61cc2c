//! The steps that choose, add, change and move columns.

use super::derived::choice;
use super::leaves::{self, is_it, misfit};
use super::query::{Phase, Query};
use super::references::{Need, Purpose, Scope};
use super::{Outcome, formula, grouping};
use crate::message::{Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{
    Condition, DatePart, End, Expr, Function, Input, Item, Named, Position, Span, Stage,
};
use crate::tree::Tree;

impl Query<'_> {
    pub fn column_step(&mut self, step: &Tree) -> Outcome<bool> {
        match step.parts() {
            ("show", [items]) => self.show(items)?,
            ("add_column", [values]) => self.add_columns(values)?,
            ("set", [targets, value]) => self.set(targets, value)?,
            ("fill_empty", [targets, filler]) => self.fill_empty(targets, filler)?,
            ("rename_column", [column, name]) => {
                let column = self.settled()?.position(column)?;
                self.require_header()?;
                self.push(Stage::Rename { column, name: leaves::text(name)?.to_owned() })?;
            }
            ("swap", [a, b]) => {
                let scope = self.settled()?;
                let stage = Stage::Swap(scope.position(a)?, scope.position(b)?);
                self.push_reshaping(stage)?;
            }
            (place @ ("move_first" | "move_last" | "move_before" | "move_after"), [moved, anchor @ ..]) => {
                self.move_columns(place, moved, anchor.first())?;
            }
            ("reverse_columns", []) => {
                self.settle()?;
                self.reorder((1..=self.schema.columns.len()).rev().collect())?;
            }
            ("column_names", []) => self.push_reshaping(Stage::ColumnNames)?,
            ("header_row", []) => {
                self.push_on_result(Stage::Take { end: End::First, count: 0, per: Vec::new() })?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The scope of the result as it is shown.
    pub fn settled(&mut self) -> Outcome<Scope<'_>> {
        self.settle()?;
        Ok(self.scope(Purpose::Show))
    }

    fn require_header(&self) -> Outcome {
        if self.schema.has_header {
            return Ok(());
        }
        Err(Refusal::not_understood(message!(
            "見出し行がないので、列に名前はありません。",
            "The input has no header, so its columns have no names."
        )))
    }

    fn show(&mut self, tree: &Tree) -> Outcome {
        match tree.parts() {
            ("line" | "all_columns" | "it", []) => return Ok(()),
            ("field_count", []) if self.has_one_width() => return self.show_width(),
            ("if_then", [condition, value]) => {
                self.apply(&Tree::node("where", vec![condition.clone()]))?;
                return self.show_rows(value, true);
            }
            _ => {}
        }
        // What an earlier step showed is all that this one can show, but its groups are still open.
        if self.pending.shown.is_some() && self.pending.keys.is_empty() {
            self.settle()?;
        }
        if self.show_aggregates(tree)? {
            return Ok(());
        }
        if self.is_aggregated() || self.pending.shown.is_some() && self.pending.phase != Phase::Rows {
            self.settle()?;
        }
        if let ("all_but", [dropped]) = tree.parts() {
            let spans = self.settled()?.spans(dropped)?;
            return self.drop_columns(spans);
        }
        self.show_rows(tree, matches!(self.table.source.input, Input::Text(_)))
    }

    fn show_rows(&mut self, tree: &Tree, allows_constants: bool) -> Outcome {
        let scope = self.scope(Purpose::Show);
        let mut items = Vec::new();
        for member in leaves::items(tree) {
            match scope.range(member)? {
                Some(spans) => items.extend(spans.into_iter().map(Item::Columns)),
                None if allows_constants && leaves::literal(member).is_some() => {
                    items.push(Item::Value(scope.value(member, Need::Any)?.into()));
                }
                None => items.extend(scope.columns(member)?.into_iter().map(|column| self.item(column))),
            }
        }
        let is_constant =
            |item: &Item| matches!(item, Item::Value(named) if formula::is_constant(&named.value));
        if items.is_empty() || items.iter().all(is_constant) && !allows_constants {
            return Err(misfit());
        }
        let keys = self.pending.keys.iter().map(|key| self.item(self.named(key.clone())));
        let unshown_keys: Vec<Item> = keys.filter(|key| !items.contains(key)).collect();
        let is_text = |item: &Item| matches!(item, Item::Columns(span) if scope.kind(&Expr::Column(span.from)) == Kind::Text);
        let lists_members =
            self.pending.phase == Phase::Rows && !unshown_keys.is_empty() && items.iter().all(is_text);
        // Rows that were picked in their groups say which group each is of.
        if lists_members || self.pending.phase == Phase::RowsInGroups {
            items.splice(0..0, unshown_keys);
        }
        self.pending.is_shown_by_name =
            !tree.any(&|tree| matches!(tree.operator(), "field" | "field_from_end"));
        self.focus = self.focus.take().filter(|focus| items.contains(&self.item(focus.clone().into())));
        self.pending.lists_members = lists_members;
        self.present(items)
    }

    fn item(&self, Named { value, name }: Named) -> Item {
        match value {
            Expr::Column(position) if name.is_none() => Item::Columns(Span::one(position)),
            Expr::DatePart(DatePart::Weekday, ref date) if self.pending.keys.is_empty() => {
                let in_japanese = !self.schema.name_of(date).is_ascii();
                Item::Value(Named { value: grouping::weekday_name(value, in_japanese), name })
            }
            _ => Item::Value(Named { value, name }),
        }
    }

    /// Makes these the shown columns. One that depends on other rows is worked out at once, since a
    /// later filter or sort would change it.
    pub fn present(&mut self, mut items: Vec<Item>) -> Outcome {
        let is_aggregated = self.is_aggregated();
        let mut is_urgent = false;
        for item in &mut items {
            let Item::Value(Named { value, .. }) = item else { continue };
            let is_window = formula::has_aggregate(value) && !is_aggregated;
            if is_window && !self.pending.keys.is_empty() {
                formula::confine(value, &self.pending.keys);
                self.pending.phase = Phase::RowsInGroups;
            }
            is_urgent |= is_window || formula::spans_rows(value);
        }
        self.pending.shown = Some(items);
        if is_urgent { self.settle() } else { Ok(()) }
    }

    fn drop_columns(&mut self, spans: Vec<Span>) -> Outcome {
        let kept = self.schema.numbers_outside(&spans);
        if kept.is_empty() && self.table.is_tabular() && self.table.layout.is_seen {
            return Err(Refusal::not_understood(message!(
                "列が1つも残りません。",
                "No column would be left."
            )));
        }
        let width = self.schema.columns.len();
        let is_known = |span: &Span| self.schema.number(span.from) <= width;
        if !self.schema.has_header || !self.table.layout.is_seen || !spans.iter().all(is_known) {
            return self.push_reshaping(Stage::Drop(spans));
        }
        self.pending.is_shown_by_name = false;
        self.present(kept.into_iter().map(|number| Item::Columns(Span::one(Position::At(number)))).collect())
    }

    fn has_one_width(&self) -> bool {
        let layout = &self.table.layout;
        let is_even = layout.is_seen && layout.sample.iter().all(|row| row.len() == layout.columns.len());
        !self.settings.is_per_row && self.pending.keys.is_empty() && (self.table.is_tabular() || is_even)
    }

    fn show_width(&mut self) -> Outcome {
        self.settle()?;
        let width = match self.schema.has_header {
            true => Expr::Number(self.schema.columns.len() as f64),
            false => Expr::aggregate(Function::Maximum, Expr::FieldCount),
        };
        self.push_reshaping(Stage::Group { keys: Vec::new(), values: vec![width.into()] })
    }

    fn add_columns(&mut self, tree: &Tree) -> Outcome {
        let scope = self.scope(Purpose::Show);
        let mut added = Vec::new();
        for member in leaves::items(tree) {
            match member.parts() {
                ("named", [value, name]) if leaves::literal(value).is_some() => {
                    added.push(Named {
                        value: scope.value(value, Need::Any)?,
                        name: Some(leaves::text(name)?.to_owned()),
                    });
                }
                ("text", _) => added.push(scope.value(member, Need::Any)?.into()),
                _ => added.extend(scope.columns(member)?),
            }
        }
        if self.is_aggregated()
            && let Some(stray) =
                added.iter().find(|column| formula::reads_a_row(&column.value, &self.pending.keys))
        {
            return Err(self.ungrouped(&stray.value));
        }
        let visible = self.visible();
        if added.iter().any(|column| visible.contains(column)) {
            return Err(misfit());
        }
        self.focus = added.last().map(|column| column.value.clone());
        let mut items = self.pending.shown.take().unwrap_or_else(|| vec![Item::ALL]);
        items.extend(added.into_iter().map(|column| self.item(column)));
        self.present(items)
    }

    fn set(&mut self, targets: &Tree, tree: &Tree) -> Outcome {
        if is_it(targets) && tree.any(&is_it) && self.pending.shown.is_some() {
            return self.set_shown(tree);
        }
        let scope = self.settled()?;
        let need = if tree.any(&is_it) && tree.operator() != "if_else" { Need::Number } else { Need::Any };
        // "Double the price" names its target only in the value.
        let targets = match is_it(targets) && !tree.any(&is_it) {
            true => vec![scope.column_inside(tree)?],
            false => scope.subjects(targets, need)?,
        };
        for target in targets {
            let value = self.scope(Purpose::Show).about(target.clone()).value(tree, Need::Any)?;
            self.rewrite(target, value)?;
        }
        Ok(())
    }

    /// Changes the computed columns that are shown, or the only one.
    fn set_shown(&mut self, tree: &Tree) -> Outcome {
        let scope = self.scope(Purpose::Show);
        let is_computed = |value: &Expr| {
            !matches!(value, Expr::Column(_))
                && !self.pending.keys.contains(value)
                && scope.kind(value) == Kind::Number
        };
        let mut items = self.pending.shown.clone().unwrap_or_default();
        let mut last_changed = None;
        for item in &mut items {
            if let Item::Value(Named { value, .. }) = item
                && is_computed(value)
            {
                *value = scope.about(value.clone()).value(tree, Need::Any)?;
                last_changed = Some(value.clone());
            }
        }
        if last_changed.is_none() {
            self.settle()?;
            return self.set(&Tree::nullary("it"), tree);
        }
        self.focus = last_changed;
        self.present(items)
    }

    /// Gives a column, or the whole line, a new value.
    pub fn rewrite(&mut self, target: Expr, value: Expr) -> Outcome {
        let column = match target {
            Expr::Column(position) => Some(position),
            Expr::Line => None,
            _ => return Err(misfit()),
        };
        self.focus = column.map(Expr::Column);
        self.push(Stage::Set { column, value })
    }

    fn fill_empty(&mut self, targets: &Tree, filler: &Tree) -> Outcome {
        let all = Tree::nullary("all_columns");
        let scope = self.settled()?;
        let filler = scope.value(filler, Need::Any)?;
        for target in scope.subjects(if is_it(targets) { &all } else { targets }, Need::Any)? {
            self.rewrite(target.clone(), choice(Condition::Empty(target.clone()), filler.clone(), target))?;
        }
        self.focus = None;
        Ok(())
    }

    fn move_columns(&mut self, place: &str, moved: &Tree, anchor: Option<&Tree>) -> Outcome {
        let scope = self.settled()?;
        let (spans, anchor) = (scope.spans(moved)?, anchor.map(|tree| scope.position(tree)).transpose()?);
        let moved: Vec<usize> = spans.iter().flat_map(|span| self.schema.numbers(*span)).collect();
        let mut order = self.schema.numbers_outside(&spans);
        let anchor =
            anchor.and_then(|anchor| order.iter().position(|&number| number == self.schema.number(anchor)));
        let at = match (place, anchor) {
            _ if moved.is_empty() => return Err(misfit()),
            ("move_first", _) => 0,
            ("move_last", _) => order.len(),
            ("move_before", Some(index)) => index,
            ("move_after", Some(index)) => index + 1,
            _ => return Err(misfit()),
        };
        order.splice(at..at, moved);
        self.reorder(order)
    }

    fn reorder(&mut self, numbers: Vec<usize>) -> Outcome {
        let layout = &self.table.layout;
        if !layout.is_seen {
            return Err(self.table.unseen("1"));
        }
        if !self.table.is_tabular()
            && layout.sample.iter().any(|row| !row.is_empty() && row.len() != layout.columns.len())
        {
            return Err(Refusal::not_understood(message!(
                "行によって列の数が違うため、列を並べ替えられません。表示する列を順に指定してください。",
                "The lines have different numbers of columns. List the columns to show in the order you want."
            )));
        }
        self.push_reshaping(Stage::Select(
            numbers.into_iter().map(|at| Item::Columns(Span::one(Position::At(at)))).collect(),
        ))
    }
}

impl Scope<'_> {
    /// What `tree` shows. Text is a column if it names one, and a bare word must.
    pub fn columns(&self, tree: &Tree) -> Outcome<Vec<Named>> {
        let values = match tree.parts() {
            ("named", [value, name]) => {
                return Ok(vec![Named {
                    value: self.subject(value, Need::Any)?,
                    name: Some(leaves::text(name)?.to_owned()),
                }]);
            }
            ("word", _) => self.subjects(tree, Need::Any)?,
            ("text", [name]) if let Some(column) = self.find_column(leaves::text(name)?)? => vec![column],
            _ => self.values(tree, Need::Any)?,
        };
        let visible = self.query.visible();
        let with_name = |value: Expr| {
            let given =
                visible.iter().find(|column| column.value == value).and_then(|column| column.name.clone());
            let column = self.query.named(value);
            Named { name: given.or(column.name), ..column }
        };
        Ok(values.into_iter().map(with_name).collect())
    }

    /// The first column that a value is worked out from.
    fn column_inside(&self, tree: &Tree) -> Outcome<Expr> {
        match self.reference(tree, Need::Any)? {
            Some(column) => Ok(column),
            None => self.column_inside(tree.operands().first().ok_or_else(misfit)?),
        }
    }
}
