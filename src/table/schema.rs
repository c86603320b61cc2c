//! The columns that each stage of a plan leaves, with their names and kinds.

use super::layout::{self, Column, Kind, Layout};
use super::plan::{Arithmetic, DatePart, Expr, Function, Item, Math, Named, Position, Span, Stage};
use crate::message::Refusal;
use crate::surroundings::Surroundings;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schema {
    pub has_header: bool,
    /// As far as they are known: a row of plain text may have more, or fewer.
    pub columns: Vec<Column>,
}

impl Schema {
    pub fn of(layout: &Layout) -> Self {
        Schema { has_header: layout.has_header, columns: layout.columns.clone() }
    }

    /// The columns that `stage` leaves.
    pub fn after(&self, stage: &Stage, surroundings: &dyn Surroundings) -> Result<Schema, Refusal> {
        let mut next = self.clone();
        match stage {
            Stage::Select(items) => next.columns = items.iter().flat_map(|item| self.item(item)).collect(),
            Stage::Drop(spans) => next.columns = self.columns_at(self.numbers_outside(spans)),
            Stage::Swap(a, b) => {
                if let (Some(a), Some(b)) = (self.index(*a), self.index(*b)) {
                    next.columns.swap(a, b);
                }
            }
            Stage::Rename { column, name } => {
                if let Some(index) = self.index(*column) {
                    next.columns[index].name.clone_from(name);
                }
            }
            Stage::Set { column: Some(column), value } => {
                if let Some(index) = self.index(*column) {
                    next.columns[index].kind = self.kind_of(value);
                }
            }
            Stage::Group { keys, values } => {
                next.columns = keys.iter().chain(values).map(|named| self.named(named)).collect();
            }
            Stage::Join { right, on, .. } => {
                let right = layout::detect(right, surroundings)?.columns.into_iter().zip(1..);
                let others = right.filter(|(_, number)| on.iter().all(|(_, key)| key != number));
                next.columns.extend(others.map(|(column, _)| column));
            }
            Stage::Beside(right) => next.columns.extend(layout::detect(right, surroundings)?.columns),
            Stage::Summary => next = Schema::summary(),
            Stage::Transpose => next = Schema::default(),
            Stage::Pivot { .. } => next = Schema { has_header: true, columns: self.columns_at(1..=1) },
            Stage::DropHeader => next.has_header = false,
            Stage::ColumnNames | Stage::Explode { .. } | Stage::JoinLines(_) => {
                next = Schema { has_header: false, columns: vec![Column::default()] };
            }
            _ => {}
        }
        Ok(next)
    }

    fn summary() -> Schema {
        let column = |(name, kind): (&str, Kind)| Column { name: name.to_owned(), kind };
        let texts = ["column", "kind"].map(|name| (name, Kind::Text));
        let counts = ["count", "missing", "distinct"].map(|name| (name, Kind::Number));
        let others = [("min", Kind::Unknown), ("max", Kind::Unknown), ("mean", Kind::Number)];
        let columns = texts.into_iter().chain(counts).chain(others).map(column).collect();
        Schema { has_header: true, columns }
    }

    /// The column's number, from 1, if rows are as wide as the schema.
    pub fn number(&self, position: Position) -> usize {
        match position {
            Position::At(number) => number,
            Position::FromEnd(back) => (self.columns.len() + 1).saturating_sub(back),
        }
    }

    fn index(&self, position: Position) -> Option<usize> {
        self.number(position).checked_sub(1).filter(|&index| index < self.columns.len())
    }

    pub fn column(&self, position: Position) -> Option<&Column> {
        self.index(position).map(|index| &self.columns[index])
    }

    /// The numbers of the known columns in `span`.
    pub fn numbers(&self, span: Span) -> std::ops::RangeInclusive<usize> {
        self.number(span.from).max(1)..=self.number(span.to).min(self.columns.len())
    }

    pub fn numbers_outside(&self, spans: &[Span]) -> Vec<usize> {
        let is_kept = |number: &usize| !spans.iter().any(|span| self.numbers(*span).contains(number));
        (1..=self.columns.len()).filter(is_kept).collect()
    }

    fn columns_at(&self, numbers: impl IntoIterator<Item = usize>) -> Vec<Column> {
        numbers.into_iter().map(|number| self.columns[number - 1].clone()).collect()
    }

    fn item(&self, item: &Item) -> Vec<Column> {
        match item {
            Item::Columns(span) if span.from == span.to => vec![self.named(&Expr::Column(span.from).into())],
            Item::Columns(span) => self.columns_at(self.numbers(*span)),
            Item::Value(named) => vec![self.named(named)],
        }
    }

    pub fn named(&self, named: &Named) -> Column {
        let name = named.name.clone().unwrap_or_else(|| self.name_of(&named.value));
        Column { name, kind: self.kind_of(&named.value) }
    }

    pub fn kind_of(&self, value: &Expr) -> Kind {
        match value {
            Expr::Column(position) => self.column(*position).map_or(Kind::Unknown, |column| column.kind),
            Expr::Line if self.columns.len() == 1 => self.columns[0].kind,
            Expr::Text(_) | Expr::Line | Expr::FileName | Expr::Concat(_) => Kind::Text,
            Expr::Edit(..) => Kind::Unknown,
            Expr::DatePart(DatePart::Month | DatePart::Day | DatePart::Week, _) => Kind::Date,
            Expr::Previous(value) => self.kind_of(value),
            Expr::DatePart(DatePart::Minute, _) => Kind::Time,
            Expr::If { then, otherwise, .. } => match (self.kind_of(then), self.kind_of(otherwise)) {
                (a, b) if a == b => a,
                _ => Kind::Unknown,
            },
            Expr::Aggregate(aggregate) => match aggregate.function {
                Function::Minimum | Function::Maximum | Function::Mode | Function::First | Function::Last => {
                    self.kind_of(&aggregate.of)
                }
                _ => Kind::Number,
            },
            _ => Kind::Number,
        }
    }

    /// What a header calls a value that the user did not name.
    pub fn name_of(&self, value: &Expr) -> String {
        let call = |function: &str, operand: &Expr| format!("{function}({})", self.name_of(operand));
        match value {
            Expr::Number(number) => number.to_string(),
            Expr::Text(text) => text.clone(),
            Expr::Column(position) => match self.column(*position) {
                Some(column) if self.has_header => column.name.clone(),
                _ => format!("column{}", self.number(*position)),
            },
            Expr::Line | Expr::LineNumber => "line".to_owned(),
            Expr::RowNumber => "no".to_owned(),
            Expr::FieldCount => "fields".to_owned(),
            Expr::FileName => "file".to_owned(),
            Expr::Arithmetic(operator, left, right) => {
                let [left, right] = [left, right].map(|operand| match **operand {
                    Expr::Arithmetic(..) => format!("({})", self.name_of(operand)),
                    _ => self.name_of(operand),
                });
                format!("{left}{}{right}", operator.symbol())
            }
            Expr::Math(Math::Absolute, operand) => call("abs", operand),
            Expr::Math(Math::SquareRoot, operand) => call("sqrt", operand),
            Expr::Round { value, .. } | Expr::Edit(value, _) => self.name_of(value),
            Expr::Concat(parts) => {
                let named = parts.iter().filter(|part| !matches!(part, Expr::Text(_)));
                named.map(|part| self.name_of(part)).collect::<Vec<_>>().join("_")
            }
            Expr::Length(operand) => call("length", operand),
            Expr::ByteLength(operand) => call("bytes", operand),
            Expr::WordCount(operand) => call("words", operand),
            Expr::Occurrences(operand, _) => call("matches", operand),
            Expr::DatePart(part, _) => part.name().to_owned(),
            Expr::DayNumber(operand) | Expr::Seconds(operand) => self.name_of(operand),
            Expr::If { .. } => "result".to_owned(),
            Expr::Aggregate(aggregate) if aggregate.of == Expr::Line => aggregate.function.name().to_owned(),
            Expr::Aggregate(aggregate) => call(aggregate.function.name(), &aggregate.of),
            Expr::Across(function, _) => function.name().to_owned(),
            Expr::RunningTotal(operand) => call("cumsum", operand),
            Expr::Previous(operand) => call("previous", operand),
            Expr::Rank(_) => "rank".to_owned(),
            Expr::Share(operand) => call("percent", operand),
        }
    }
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "/",
            Arithmetic::Remainder => "%",
            Arithmetic::Power => "^",
        }
    }
}

impl DatePart {
    fn name(self) -> &'static str {
        match self {
            DatePart::Year => "year",
            DatePart::Month | DatePart::MonthOfYear => "month",
            DatePart::Day | DatePart::DayOfMonth => "day",
            DatePart::Hour => "hour",
            DatePart::Minute => "minute",
            DatePart::Weekday => "weekday",
            DatePart::Week => "week",
        }
    }
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Function::Count => "count",
            Function::DistinctCount => "distinct",
            Function::Sum => "sum",
            Function::Product => "product",
            Function::Mean => "mean",
            Function::Median => "median",
            Function::Percentile(_) => "percentile",
            Function::Mode => "mode",
            Function::Minimum => "min",
            Function::Maximum => "max",
            Function::StandardDeviation | Function::PopulationStandardDeviation => "stdev",
            Function::Variance | Function::PopulationVariance => "variance",
            Function::First => "first",
            Function::Last => "last",
        }
    }
}
