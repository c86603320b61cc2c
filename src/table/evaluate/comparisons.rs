//! Compares a value with a literal or with another value.

use super::conditions::{all, any, spread};
use super::leaves::{self, is_it, misfit};
use super::references::{Need, Purpose, Scope};
use super::values::{is_numeral, only};
use super::{Outcome, formula, names, periods};
use crate::message::{Message, Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{Anchor, Arithmetic, Comparison, Condition, DatePart, Expr, Pattern};
use crate::tree::Tree;

/// Words that judge a value and are not one, unless the column really holds them.
const VAGUE_WORDS: [&str; 30] = [
    "high",
    "low",
    "big",
    "small",
    "large",
    "good",
    "bad",
    "best",
    "worst",
    "great",
    "long",
    "short",
    "old",
    "new",
    "recent",
    "similar",
    "different",
    "same",
    "wrong",
    "odd",
    "strange",
    "weird",
    "unusual",
    "interesting",
    "important",
    "valid",
    "invalid",
    "correct",
    "something",
    "anything",
];

fn comparison_named(name: &Tree) -> Outcome<Comparison> {
    Ok(match name.operator() {
        "eq" => Comparison::Equal,
        "gt" => Comparison::Greater,
        "ge" => Comparison::AtLeast,
        "lt" => Comparison::Less,
        "le" => Comparison::AtMost,
        _ => return Err(misfit()),
    })
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::Greater => Comparison::Less,
        Comparison::AtLeast => Comparison::AtMost,
        symmetric => symmetric,
    }
}

impl Scope<'_> {
    pub fn comparison(&self, name: &Tree, left: &Tree, right: &Tree) -> Outcome<Condition> {
        let comparison = comparison_named(name)?;
        let together = if comparison == Comparison::Equal { any } else { all };
        spread(left, all, &|left| spread(right, together, &|right| self.compare(comparison, left, right)))
    }

    pub fn between(&self, value: &Tree, from: &Tree, to: &Tree) -> Outcome<Condition> {
        if periods::is_period(from) && periods::is_period(to) {
            return self.in_periods(value, from, to);
        }
        if let (Some(from), Some(to)) = (from.as_number(), to.as_number())
            && from > to
        {
            return Err(leaves::backwards(&from.to_string(), &to.to_string()));
        }
        // In "3 to 5 characters", the unit is of both.
        let with_unit = Tree::node("characters", vec![from.clone()]);
        let from =
            if to.operator() == "characters" && from.as_number().is_some() { &with_unit } else { from };
        Ok(all(vec![
            self.compare(Comparison::AtLeast, value, from)?,
            self.compare(Comparison::AtMost, value, to)?,
        ]))
    }

    /// 1200円台 is from 1200 to under 1300: the digits up to the last that is not 0 are fixed.
    pub fn in_band(&self, value: &Tree, start: usize) -> Outcome<Condition> {
        let width =
            (0..10).map(|zeros| 10_usize.pow(zeros)).take_while(|&width| start.is_multiple_of(width)).last();
        let [start, end] = [start, start + width.unwrap_or(1)].map(|bound| Tree::Number(bound as f64));
        Ok(all(vec![
            self.compare(Comparison::AtLeast, value, &start)?,
            self.compare(Comparison::Less, value, &end)?,
        ]))
    }

    fn compare(&self, comparison: Comparison, left: &Tree, right: &Tree) -> Outcome<Condition> {
        if (left.as_number().is_some() || periods::is_period(left))
            && right.as_number().is_none()
            && !periods::is_period(right)
        {
            return self.compare(mirrored(comparison), right, left);
        }
        if periods::is_period(right) {
            return self.in_period(comparison, left, right);
        }
        match right.parts() {
            ("characters", [count]) => {
                let count = Expr::Number(leaves::count(count)? as f64);
                self.of_each(left, Need::Text, &|value| {
                    let length =
                        if matches!(value, Expr::Length(_)) { value } else { Expr::Length(Box::new(value)) };
                    Ok(Condition::Compare(comparison, length, count.clone()))
                })
            }
            ("", []) => {
                let number = leaves::number(right)?;
                self.of_each(left, Need::Number, &|value| {
                    self.with_number(comparison, self.weighed(value), number)
                })
            }
            ("text" | "word", _) if comparison == Comparison::Equal => {
                if is_it(left) && self.query.table.is_tabular() && self.implicit(Need::Text)? == Expr::Line {
                    return self.mentions(right);
                }
                self.of_each(left, Need::Text, &|value| self.equals_literal(value, right))
            }
            ("text" | "word", _) => {
                self.of_each(left, Need::Text, &|value| self.orders_by_text(comparison, value, right))
            }
            _ => self.with_value(comparison, left, right),
        }
    }

    /// After a group's aggregate, a condition on the column that it is of is one on the aggregate.
    fn weighed(&self, value: Expr) -> Expr {
        let has_groups = self.purpose == Purpose::Filter && !self.query.pending.keys.is_empty();
        self.aggregate_shown_of(&value).filter(|_| has_groups).unwrap_or(value)
    }

    fn with_number(&self, comparison: Comparison, value: Expr, number: f64) -> Outcome<Condition> {
        let is_whole = number.fract() == 0.0;
        let value = match value {
            Expr::DatePart(DatePart::Month, date) if number <= 12.0 => {
                Expr::DatePart(DatePart::MonthOfYear, date)
            }
            Expr::DatePart(DatePart::Day, date) if number <= 31.0 => {
                Expr::DatePart(DatePart::DayOfMonth, date)
            }
            Expr::Arithmetic(Arithmetic::Remainder, value, divisor)
                if let Expr::Number(divisor @ 1.0..) = *divisor
                    && comparison == Comparison::Equal
                    && divisor.fract() == 0.0
                    && number == 0.0 =>
            {
                return Ok(Condition::Multiple { value: *value, divisor: divisor as u64, remainder: 0 });
            }
            other => other,
        };
        let text = match self.kind(&value) {
            Kind::Date if periods::could_be_year(number) => number.to_string(),
            Kind::Date if is_whole && periods::could_be_year((number / 10_000.0).trunc()) => {
                number.to_string()
            }
            Kind::Time if is_whole && (0.0..24.0).contains(&number) => {
                return Ok(periods::at_hour(comparison, value, number as usize));
            }
            Kind::Text if comparison == Comparison::Equal && value != Expr::Line => {
                return Ok(Condition::Compare(comparison, value, Expr::Number(number)));
            }
            _ => {
                self.require(&value, Need::Number)?;
                return Ok(Condition::Compare(comparison, value, Expr::Number(number)));
            }
        };
        Ok(Condition::Compare(comparison, value, Expr::Text(text)))
    }

    pub fn equals_literal(&self, value: Expr, literal: &Tree) -> Outcome<Condition> {
        if let Some(number) = literal.as_number() {
            return self.with_number(Comparison::Equal, value, number);
        }
        let text = leaves::written(literal)?;
        if text.is_empty() {
            return Ok(Condition::Empty(value));
        }
        let cells = self.cells(&value);
        let is_held = cells.as_ref().is_some_and(|cells| cells.iter().any(|cell| self.is_same(cell, &text)));
        if !is_held {
            self.check_unseen_value(&value, &text, literal.operator() == "word", cells.as_deref())?;
        }
        if self.query.settings.ignores_case {
            let pattern = Pattern { ignore_case: true, ..Pattern::literal(text) };
            return Ok(Condition::Matches { value, pattern, anchor: Anchor::Whole });
        }
        Ok(Condition::Compare(Comparison::Equal, value, Expr::Text(text)))
    }

    /// Refuses text that cannot be a value of the column, and warns of text that is none.
    fn check_unseen_value(
        &self,
        value: &Expr,
        text: &str,
        is_bare: bool,
        cells: Option<&[String]>,
    ) -> Outcome {
        let has_digit = text.chars().any(char::is_numeric);
        let is_unfit = match self.kind(value) {
            Kind::Number => !is_numeral(text) && (is_bare || !has_digit && self.query.table.layout.is_whole),
            Kind::Date | Kind::Time => !has_digit,
            Kind::Text | Kind::Unknown => false,
        };
        let seen: Vec<&str> = cells.unwrap_or_default().iter().map(String::as_str).collect();
        if is_unfit || is_bare && is_description(text, &seen) {
            return Err(self.not_a_value(value, text).replacing_with(names::nearest(text, &seen)));
        }
        // A lone character that no row holds is the start of a word, as 新 is of 新人.
        let is_fragment = !text.is_ascii() && text.chars().count() == 1 && self.query.table.layout.is_whole;
        if is_bare && (is_fragment || self.find_column(text)?.is_some()) {
            return Err(misfit());
        }
        if cells.is_some() && self.query.table.layout.is_whole {
            let Message { ja, en } = self.label(value);
            let mut warning =
                message!("{ja}が「{text}」の行はありません。", "No row has \"{text}\" as {en}.");
            if let Some(near) = names::nearest(text, &seen).first() {
                warning.ja += &format!("「{near}」ならあります。");
                warning.en += &format!(" There is \"{near}\".");
            }
            self.query.warnings.borrow_mut().push(warning);
        }
        Ok(())
    }

    fn not_a_value(&self, value: &Expr, text: &str) -> Refusal {
        let Message { ja, en } = self.label(value);
        Refusal::not_understood(message!(
            "「{text}」は{ja}の値とは考えられません。具体的な値を指定するか、文字どおりの値なら引用符で囲んでください。",
            "\"{text}\" does not look like a value of {en}. Give an exact value, in quotation marks if it is text."
        ))
        .about(text)
    }

    fn orders_by_text(&self, comparison: Comparison, value: Expr, literal: &Tree) -> Outcome<Condition> {
        let text = leaves::written(literal)?;
        if self.parts_of_short_dates(&value)?.is_some() {
            self.require(&value, Need::Date)?;
        }
        let fits = match self.kind(&value) {
            Kind::Number => is_numeral(&text),
            Kind::Date | Kind::Time => text.chars().any(char::is_numeric),
            Kind::Text | Kind::Unknown => {
                literal.operator() == "text"
                    || text.chars().count() == 1
                    || self.cells(&value).is_some_and(|cells| cells.contains(&text))
            }
        };
        if !fits {
            return Err(self.not_a_value(&value, &text));
        }
        Ok(Condition::Compare(comparison, value, Expr::Text(text)))
    }

    fn with_value(&self, comparison: Comparison, left: &Tree, right: &Tree) -> Outcome<Condition> {
        // In "above the average pay", what is above it is the pay.
        let named_operand = || formula::aggregated_in(&self.value(right, Need::Number).ok()?);
        let left = match left.operator() {
            "it" if !right.any(&is_it)
                && let Some(operand) = named_operand() =>
            {
                operand
            }
            _ => self.subject(left, Need::Number)?,
        };
        let right = self.about(left.clone()).values(right, Need::Any).and_then(only)?;
        let kinds = [self.kind(&left), self.kind(&right)];
        if left == right {
            return Err(misfit());
        }
        if kinds[0] != kinds[1] && !kinds.contains(&Kind::Unknown) && comparison != Comparison::Equal {
            self.require(&left, Need::Number)?;
            self.require(&right, Need::Number)?;
        }
        self.query.compared.replace(Some(left.clone()));
        if self.query.settings.ignores_case && kinds == [Kind::Text; 2] {
            return Ok(Condition::Compare(comparison, self.caseless(left), self.caseless(right)));
        }
        Ok(Condition::Compare(comparison, left, right))
    }
}

/// Whether a bare word that no cell equals describes values rather than being one: an adjective, or
/// a value with something unknown stuck to it, as in 営業っぽい.
fn is_description(word: &str, cells: &[&str]) -> bool {
    let is_hiragana = |c: char| ('ぁ'..='ゖ').contains(&c);
    let is_inflected =
        word.chars().any(is_hiragana) && !cells.iter().any(|cell| cell.chars().any(is_hiragana));
    let is_adjective =
        word.chars().count() > 1 && word.ends_with(['い', 'め', 'な']) && !word.chars().all(is_hiragana);
    let extends_a_cell = |cell: &&str| {
        !cell.is_empty()
            && word.strip_prefix(*cell).is_some_and(|rest| rest.starts_with(|c: char| !c.is_ascii()))
    };
    VAGUE_WORDS.contains(&word) || is_inflected || is_adjective || cells.iter().any(extends_a_cell)
}
