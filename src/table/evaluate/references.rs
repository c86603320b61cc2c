//! Works out which column a reference means, also when the sentence leaves it out.

use super::leaves::{self, misfit};
use super::query::Query;
use super::{Outcome, formula, names};
use crate::message::{Message, Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{Expr, Named, Position, Span};
use crate::tree::Tree;

/// What a value is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Show,
    Filter,
    Order,
}

/// The kind of value that an operator takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Any,
    Text,
    Number,
    Date,
    /// A time of day, alone or with a date.
    Time,
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub query: &'a Query<'a>,
    pub purpose: Purpose,
    /// What `it` means here, if the phrase around it says.
    pub it: Option<Expr>,
}

impl<'a> Scope<'a> {
    pub fn about(&self, it: Expr) -> Scope<'a> {
        Scope { it: Some(it), ..self.clone() }
    }

    pub fn kind(&self, value: &Expr) -> Kind {
        self.query.schema.kind_of(value)
    }

    /// Whether it holds numbers that measure something, as an id or a postal code does not.
    pub fn is_quantity(&self, value: &Expr) -> bool {
        let is_column = matches!(value, Expr::Column(_)) && self.query.schema.has_header;
        self.kind(value) == Kind::Number
            && !(is_column && names::is_identifier(&self.query.schema.name_of(value)))
    }

    /// What to call a value in a message.
    pub fn label(&self, value: &Expr) -> Message {
        match value {
            Expr::Column(Position::At(number)) if !self.query.schema.has_header => {
                message!("{number}列目", "column {number}")
            }
            Expr::Column(_) if !self.query.schema.has_header => message!("その列", "that column"),
            Expr::Line => message!("行全体", "the whole line"),
            _ => {
                let name = self.query.schema.name_of(value);
                message!("「{name}」", "\"{name}\"")
            }
        }
    }

    /// The value of `tree`, if it is a reference.
    pub fn reference(&self, tree: &Tree, need: Need) -> Outcome<Option<Expr>> {
        Ok(Some(match tree.parts() {
            ("field", [number]) => self.numbered(leaves::ordinal(number)?),
            ("field_from_end", [number]) => self.numbered_from_end(leaves::ordinal(number)?),
            ("column", [name]) => self.column_named(leaves::text(name)?)?,
            ("line", []) => Expr::Line,
            ("it", []) => self.implicit(need)?,
            ("the_date", []) => {
                self.only_of(Need::Date).or_else(|refusal| self.only_of(Need::Time).or(Err(refusal)))?
            }
            _ => return Ok(None),
        }))
    }

    /// Whether a number counts the columns of the result rather than those of the input.
    fn counts_in_result(&self, in_input: &Expr) -> bool {
        let (query, visible) = (self.query, self.query.visible());
        if !query.is_aggregated() {
            return query.pending.is_shown_by_name && visible.len() > 1;
        }
        let is_used = |column: &Named| {
            column.value == *in_input || formula::aggregated_in(&column.value).as_ref() == Some(in_input)
        };
        self.purpose == Purpose::Order && !visible.iter().any(is_used)
    }

    fn numbered(&self, number: usize) -> Expr {
        let in_input = Expr::column(number);
        let visible = self.query.visible();
        let is_added = number > self.query.schema.columns.len();
        match visible.into_iter().nth(number - 1) {
            Some(column) if is_added || self.counts_in_result(&in_input) => column.value,
            _ => in_input,
        }
    }

    fn numbered_from_end(&self, number: usize) -> Expr {
        let in_input = Expr::Column(Position::FromEnd(number));
        match self.query.visible().into_iter().rev().nth(number - 1) {
            Some(column) if self.counts_in_result(&in_input) => column.value,
            _ => in_input,
        }
    }

    pub fn column_named(&self, name: &str) -> Outcome<Expr> {
        if let Some(value) = self.find_column(name)? {
            return Ok(value);
        }
        let query = self.query;
        if !query.table.layout.is_seen {
            return Err(query.table.unseen(name));
        }
        if !query.schema.has_header {
            if let Some(value) = self.log_field(name) {
                return Ok(value);
            }
            return Err(Refusal::not_understood(message!(
                "「{name}」という列はありません。見出し行がないので、「1列目」のように番号で指定してください。",
                "There is no column \"{name}\". The input has no header, so name columns by number, as in \"column 1\"."
            ))
            .about(name));
        }
        let headers: Vec<&str> = query.schema.columns.iter().map(|column| column.name.as_str()).collect();
        Err(names::unknown(name, &headers))
    }

    /// Looks among the columns that the request named itself, then the table's, then its aggregates.
    pub fn find_column(&self, name: &str) -> Outcome<Option<Expr>> {
        let schema = &self.query.schema;
        let visible = self.query.visible();
        let given: Vec<&str> = visible.iter().map(|column| column.name.as_deref().unwrap_or("")).collect();
        if let Some(index) = names::find(name, &given)? {
            return Ok(Some(visible[index].value.clone()));
        }
        if !schema.has_header {
            return Ok(None);
        }
        let headers: Vec<&str> = schema.columns.iter().map(|column| column.name.as_str()).collect();
        if let Some(index) = names::find(name, &headers)? {
            return Ok(Some(Expr::column(index + 1)));
        }
        let key = names::folded(name);
        let is_named = |column: &Named| names::folded(&schema.name_of(&column.value)) == key;
        Ok(visible.into_iter().find(is_named).map(|column| column.value))
    }

    fn fits(&self, value: &Expr, need: Need) -> bool {
        match (need, self.kind(value)) {
            (Need::Any | Need::Text, _) | (_, Kind::Unknown) => true,
            (Need::Number, kind) => kind == Kind::Number,
            (Need::Date, kind) => kind == Kind::Date,
            (Need::Time, kind) => matches!(kind, Kind::Time | Kind::Date),
        }
    }

    /// The operand that the sentence leaves out.
    pub fn implicit(&self, need: Need) -> Outcome<Expr> {
        let query = self.query;
        if let Some(bound) = &self.it {
            return Ok(bound.clone());
        }
        if let Some(focus) = query.focus.as_ref().filter(|focus| need != Need::Text && self.fits(focus, need))
        {
            return Ok(focus.clone());
        }
        let visible = query.visible();
        match (&visible[..], need) {
            ([only], _) if query.pending.shown.is_some() && self.fits(&only.value, need) => {
                Ok(only.value.clone())
            }
            ([only], Need::Any | Need::Text) if query.schema.has_header => Ok(only.value.clone()),
            (_, Need::Any | Need::Text) => Ok(Expr::Line),
            ([], _) => Ok(Expr::column(1)),
            _ => self.only_of(need).or_else(|refusal| {
                let compared = query.compared.borrow().clone();
                compared
                    .filter(|value| self.purpose != Purpose::Show && self.fits(value, need))
                    .ok_or(refusal)
            }),
        }
    }

    /// The one column that fits: of those shown, or else of all.
    pub fn only_of(&self, need: Need) -> Outcome<Expr> {
        let query = self.query;
        let of_kind = |values: &[Expr], kind: Kind| -> Vec<Expr> {
            let is_key = |value: &Expr| {
                need == Need::Number && (query.pending.keys.contains(value) || !self.is_quantity(value))
            };
            values.iter().filter(|value| self.kind(value) == kind && !is_key(value)).cloned().collect()
        };
        let kinds: &[Kind] = match need {
            Need::Number => &[Kind::Number],
            Need::Date => &[Kind::Date],
            _ => &[Kind::Time, Kind::Date],
        };
        let shown: Vec<Expr> = query.visible().into_iter().map(|column| column.value).collect();
        let all: Vec<Expr> = (1..=query.schema.columns.len()).map(Expr::column).collect();
        let mut choices = [shown, all]
            .into_iter()
            .flat_map(|values| kinds.iter().map(|&kind| of_kind(&values, kind)).collect::<Vec<_>>());
        match choices.find(|found| !found.is_empty()).as_deref() {
            Some([only]) => Ok(only.clone()),
            Some(several) => Err(self.which_of(several)),
            None if !query.table.layout.is_seen => Err(query.table.unseen("?")),
            None if need == Need::Number => Err(Refusal::not_understood(message!(
                "対象にする数値の列が見つかりません。列を指定してください。",
                "No column of quantities was found. Name the column."
            ))),
            None => Err(Refusal::not_understood(message!(
                "日付や時刻の列が見つかりません。",
                "There is no column of dates or times."
            ))),
        }
    }

    pub fn labels(&self, values: &[Expr]) -> Message {
        let labels: Vec<Message> = values.iter().map(|value| self.label(value)).collect();
        let ja = names::listed(&labels.iter().map(|label| label.ja.as_str()).collect::<Vec<_>>()).ja;
        let en = names::listed(&labels.iter().map(|label| label.en.as_str()).collect::<Vec<_>>()).en;
        Message { ja, en }
    }

    pub fn which_of(&self, candidates: &[Expr]) -> Refusal {
        let Message { ja, en } = self.labels(candidates);
        Refusal::not_understood(message!(
            "どの列のことか分かりません。{ja}のどれかを指定してください。",
            "It is not clear which column is meant. Name one of {en}."
        ))
    }

    /// Where a reference stands among the columns.
    pub fn position(&self, tree: &Tree) -> Outcome<Position> {
        match self.subject(tree, Need::Any)? {
            Expr::Column(position) => Ok(position),
            _ => Err(misfit()),
        }
    }

    /// The columns that `tree` stands for, if it is a range or the like rather than one value.
    pub fn range(&self, tree: &Tree) -> Outcome<Option<Vec<Span>>> {
        let schema = &self.query.schema;
        let each =
            |numbers: Vec<usize>| numbers.into_iter().map(|number| Span::one(Position::At(number))).collect();
        Ok(Some(match tree.parts() {
            ("all_columns", []) => vec![Span::ALL],
            ("column_range", [from, to]) => {
                let span = Span { from: self.position(from)?, to: self.position(to)? };
                if let (Position::At(from), Position::At(to)) = (span.from, span.to)
                    && from > to
                {
                    return Err(leaves::backwards(&from.to_string(), &to.to_string()));
                }
                vec![span]
            }
            ("all_but", [dropped]) => each(schema.numbers_outside(&self.spans(dropped)?)),
            ("alternate_fields", [first]) => {
                each((leaves::ordinal(first)?..=schema.columns.len()).step_by(2).collect())
            }
            _ => return Ok(None),
        }))
    }

    /// The columns of a list of references and ranges.
    pub fn spans(&self, tree: &Tree) -> Outcome<Vec<Span>> {
        let mut spans = Vec::new();
        for item in leaves::items(tree) {
            match self.range(item)? {
                Some(range) => spans.extend(range),
                None => spans.push(Span::one(self.position(item)?)),
            }
        }
        Ok(spans)
    }

    /// What the sample holds of a column or of the line, if it is the input's own.
    pub fn cells(&self, value: &Expr) -> Option<Vec<String>> {
        let layout = &self.query.table.layout;
        if !layout.is_seen || !self.query.has_input_columns() {
            return None;
        }
        let cell = |row: &Vec<String>| match value {
            Expr::Column(Position::At(number)) => row.get(number - 1).cloned(),
            Expr::Column(Position::FromEnd(number)) => row.iter().rev().nth(number - 1).cloned(),
            _ => Some(row.join(" ")),
        };
        let is_sampled = match value {
            Expr::Column(position) => self.query.schema.number(*position) <= layout.columns.len(),
            _ => *value == Expr::Line,
        };
        is_sampled.then(|| layout.sample.iter().filter_map(cell).collect())
    }
}
