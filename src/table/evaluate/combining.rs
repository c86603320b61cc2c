//! The steps that bring in another file, or make several of one.

use super::leaves::{self, is_it, misfit};
use super::query::Query;
use super::references::{Need, Purpose, Scope};
use super::sources::{self, Table};
use super::{Outcome, names};
use crate::message::{Refusal, message};
use crate::table::plan::{
    Condition, Expr, Input, Item, Overrides, Position, Source, Span, Split, Stage, Target,
};
use crate::tree::Tree;

impl Query<'_> {
    pub fn combining_step(&mut self, step: &Tree) -> Outcome<bool> {
        match step.parts() {
            ("paste", [sources]) => {
                for input in self.other_inputs(sources)? {
                    let source = self.open_other(input, &[])?.source;
                    self.push_reshaping(Stage::Beside(source))?;
                }
            }
            ("join_on", [kind, sources, keys]) => {
                for input in self.other_inputs(sources)? {
                    self.join(input, keys, kind.operator() == "left")?;
                }
            }
            ("look_up", [source, keys, wanted]) => self.look_up(source, keys, wanted)?,
            ("transpose", []) => self.push_reshaping(Stage::Transpose)?,
            ("split_into", [count]) => {
                self.target = Some(Target::Split(Split::Parts(leaves::ordinal(count)?)))
            }
            ("split_every", [count]) => {
                self.target = Some(Target::Split(Split::RowsEach(leaves::ordinal(count)?)))
            }
            ("split_by", [value]) => {
                let value = self.settled()?.subject(value, Need::Any)?;
                self.target = Some(Target::Split(Split::By(value)));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The inputs but for the request's own, which may be named among them.
    fn other_inputs(&self, sources: &Tree) -> Outcome<Vec<Input>> {
        let mut inputs = sources::inputs_of(sources, self.surroundings)?;
        if let Some(own) =
            inputs.iter().position(|input| *input == self.table.source.input).filter(|_| inputs.len() > 1)
        {
            inputs.remove(own);
        }
        Ok(inputs)
    }

    fn open_other(&self, input: Input, keys: &[Tree]) -> Outcome<Table> {
        // Only the header is said of both: each file has its own separator and encoding.
        let overrides = Overrides { header: self.settings.overrides.header, ..Overrides::default() };
        let mut other = Table::at(Source { input, overrides }, self.surroundings)?;
        if other.is_named_in(keys) {
            other.take_header(self.surroundings)?;
        }
        Ok(other)
    }

    fn join(&mut self, input: Input, keys: &Tree, keep_unmatched: bool) -> Outcome {
        self.settle()?;
        let right = self.open_other(input, std::slice::from_ref(keys))?;
        let mut on = Vec::new();
        for key in leaves::items(keys) {
            match key.parts() {
                ("it", []) => on.extend(self.common_columns(&right)?),
                ("key_pair", [a, b]) => on.push(
                    self.key_pair(a, b, &right)
                        .or_else(|refusal| self.key_pair(b, a, &right).or(Err(refusal)))?,
                ),
                _ => on.push(self.key_pair(key, key, &right)?),
            }
        }
        self.push_reshaping(Stage::Join { right: right.source, on, keep_unmatched })
    }

    fn look_up(&mut self, source: &Tree, keys: &Tree, wanted: &Tree) -> Outcome {
        let input = sources::input_of(source, self.surroundings)?;
        let other = self.open_other(input.clone(), &[keys.clone(), wanted.clone()])?;
        self.settle()?;
        let width = self.schema.columns.len();
        self.join(input, keys, true)?;
        let Some(Stage::Join { on, .. }) = self.stages.last() else { return Err(misfit()) };
        let other = Query::new(&other, self.settings, self.surroundings);
        let mut items = vec![Item::Columns(Span { from: Position::At(1), to: Position::At(width) })];
        for column in leaves::items(wanted) {
            let number = other.schema.number(other.scope(Purpose::Show).position(column)?);
            if on.iter().any(|(_, key)| *key == number) {
                return Err(misfit());
            }
            let keys_before = on.iter().filter(|(_, key)| *key < number).count();
            items.push(Item::Columns(Span::one(Position::At(width + number - keys_before))));
        }
        self.push_reshaping(Stage::Select(items))
    }

    fn key_pair(&self, left: &Tree, right: &Tree, other: &Table) -> Outcome<(usize, usize)> {
        let other = Query::new(other, self.settings, self.surroundings);
        let number =
            |query: &Query, key: &Tree| Ok(query.schema.number(query.scope(Purpose::Show).position(key)?));
        Ok((number(self, left)?, number(&other, right)?))
    }

    /// The one column that both tables have, or the first of each where neither has a header.
    fn common_columns(&self, right: &Table) -> Outcome<Vec<(usize, usize)>> {
        if let Some(unseen) = [self.table, right].into_iter().find(|table| !table.layout.is_seen) {
            return Err(unseen.unseen("?"));
        }
        if !self.schema.has_header && !right.layout.has_header {
            return Ok(vec![(1, 1)]);
        }
        let key = |name: &str| names::folded(name);
        let in_right =
            |name: &str| right.layout.columns.iter().position(|column| key(&column.name) == key(name));
        let common: Vec<(usize, usize)> = (1..)
            .zip(&self.schema.columns)
            .filter_map(|(at, column)| Some((at, in_right(&column.name)? + 1)))
            .collect();
        match common[..] {
            [_] => Ok(common),
            [] => Err(Refusal::not_understood(message!(
                "2つの表に同じ名前の列がありません。どの列で結合するかを指定してください。",
                "The two tables have no column name in common. Say which columns to join them on."
            ))),
            _ => Err(self
                .scope(Purpose::Show)
                .which_of(&common.iter().map(|&(at, _)| Expr::column(at)).collect::<Vec<_>>())),
        }
    }
}

impl Scope<'_> {
    /// Whether another file has the line, or has the value in its own column of that name.
    pub fn found_in(&self, tree: &Tree, source: &Tree) -> Outcome<Condition> {
        let query = self.query;
        let input = sources::input_of(source, query.surroundings)?;
        if input == query.table.source.input {
            return Err(misfit());
        }
        let other = query.open_other(input, std::slice::from_ref(tree))?;
        let value = self.subject(tree, Need::Text)?;
        let there = match &value {
            Expr::Line => Expr::Line,
            _ if other.layout.columns.len() == 1 => Expr::column(1),
            Expr::Column(position @ Position::At(_)) if is_it(tree) => Expr::Column(*position),
            _ => Query::new(&other, query.settings, query.surroundings)
                .scope(Purpose::Show)
                .subject(tree, Need::Text)?,
        };
        Ok(Condition::FoundIn { value, source: other.source, there })
    }
}
