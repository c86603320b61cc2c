//! Random plans whose values are of the kinds that their operators need.

use super::dice::Dice;
use super::model::{AWKWARD_WORDS, KINDS, PLAIN_WORDS};
use crate::table::layout::Kind;
use crate::table::plan::{
    Aggregate, Anchor, Arithmetic, Comparison, Condition, DatePart, Edit, End, Expr, Function, Item, Math,
    Named, Pattern, Position, Repeats, Rounding, SortKey, Source, Span, Stage,
};

const COMPARISONS: [Comparison; 5] =
    [Comparison::Equal, Comparison::Less, Comparison::AtMost, Comparison::Greater, Comparison::AtLeast];
/// Their results are exact, so that a later comparison cannot hang on the last digit.
const EXACT_FUNCTIONS: [Function; 5] =
    [Function::Count, Function::Sum, Function::Minimum, Function::Maximum, Function::Median];
const OTHER_FUNCTIONS: [Function; 4] = [
    Function::Mean,
    Function::StandardDeviation,
    Function::PopulationStandardDeviation,
    Function::Percentile(90),
];

struct Planner<'a> {
    dice: &'a mut Dice,
    kinds: Vec<Kind>,
}

pub fn random(dice: &mut Dice, lookup: &Source) -> Vec<Stage> {
    let count = 1 + dice.below(4);
    let mut planner = Planner { dice, kinds: KINDS.to_vec() };
    (1..=count).map(|place| planner.stage(lookup, place == count)).collect()
}

impl Planner<'_> {
    fn stage(&mut self, lookup: &Source, is_last: bool) -> Stage {
        let end = self.dice.pick(&[End::First, End::Last]);
        match self.dice.below(14) {
            0..=2 => Stage::Filter(self.condition(2)),
            3 | 4 => self.selection(is_last),
            5 | 6 => self.group(is_last),
            7 | 8 => Stage::Sort((0..=self.dice.below(2)).map(|_| self.sort_key()).collect()),
            9 => Stage::Take { end, count: self.dice.below(5), per: self.keys() },
            10 => self.dice.pick(&[Stage::Skip { end, count: 2 }, Stage::Reverse]),
            11 if let Some(key) = self.column(Kind::Text) => {
                let keeps = [Repeats::First, Repeats::Duplicated, Repeats::AllDuplicated, Repeats::Unique];
                Stage::Distinct { keys: vec![key], keep: self.dice.pick(&keeps) }
            }
            12 if let Some(Expr::Column(Position::At(key))) = self.column(Kind::Text) => {
                self.kinds.push(Kind::Number);
                Stage::Join {
                    right: lookup.clone(),
                    on: vec![(key, 1)],
                    keep_unmatched: self.dice.chance(50),
                }
            }
            _ => self.column_change(),
        }
    }

    fn column_change(&mut self) -> Stage {
        let [a, b] = [(); 2].map(|()| self.dice.below(self.kinds.len()));
        let place = Position::At(a + 1);
        match self.dice.below(3) {
            0 if self.kinds.len() > 2 => {
                self.kinds.remove(a);
                Stage::Drop(vec![Span::one(place)])
            }
            1 if a != b => {
                self.kinds.swap(a, b);
                Stage::Swap(place, Position::At(b + 1))
            }
            _ => {
                let value = self.number(2);
                self.kinds[a] = Kind::Number;
                Stage::Set { column: Some(place), value }
            }
        }
    }

    fn selection(&mut self, is_last: bool) -> Stage {
        let (value, kind) = match self.dice.below(5) {
            0 | 1 => (self.text(2), Kind::Text),
            2 if is_last => (Expr::Share(Box::new(self.number(0))), Kind::Number),
            _ => (self.number(2), Kind::Number),
        };
        let kept = self.dice.below(self.kinds.len());
        let first = if self.dice.chance(50) {
            self.kinds = vec![self.kinds[kept]];
            Item::Columns(Span::one(Position::At(kept + 1)))
        } else {
            Item::ALL
        };
        self.kinds.push(kind);
        Stage::Select(vec![first, Item::Value(value.into())])
    }

    fn group(&mut self, is_last: bool) -> Stage {
        let mut keys = self.keys();
        let mut kinds = vec![Kind::Text; keys.len()];
        if let Some(date) = self.column(Kind::Date).filter(|_| is_last && self.dice.chance(40)) {
            keys.push(Expr::DatePart(
                self.dice.pick(&[DatePart::Year, DatePart::Month, DatePart::Day, DatePart::Week]),
                Box::new(date),
            ));
        }
        let mut values = vec![Expr::aggregate(Function::Count, Expr::Line)];
        let functions = if is_last && self.dice.chance(50) { &OTHER_FUNCTIONS[..] } else { &EXACT_FUNCTIONS };
        values.push(Expr::aggregate(self.dice.pick(functions), self.number(0)));
        if let Some(text) = self.column(Kind::Text).filter(|_| self.dice.chance(30)) {
            values.push(Expr::aggregate(self.dice.pick(&[Function::Count, Function::DistinctCount]), text));
        }
        kinds.extend(values.iter().map(|_| Kind::Number));
        self.kinds = kinds;
        let named = |values: Vec<Expr>| values.into_iter().map(Named::from).collect();
        Stage::Group { keys: named(keys), values: named(values) }
    }

    fn keys(&mut self) -> Vec<Expr> {
        let mut keys: Vec<Expr> = (0..self.dice.below(3)).filter_map(|_| self.column(Kind::Text)).collect();
        keys.dedup();
        keys
    }

    fn sort_key(&mut self) -> SortKey {
        let value = Expr::column(1 + self.dice.below(self.kinds.len()));
        SortKey { value, descending: self.dice.chance(50), collation: None }
    }

    fn column(&mut self, kind: Kind) -> Option<Expr> {
        let fitting: Vec<usize> = (1..=self.kinds.len()).filter(|&at| self.kinds[at - 1] == kind).collect();
        (!fitting.is_empty()).then(|| Expr::column(self.dice.pick(&fitting)))
    }

    fn constant(&mut self) -> Expr {
        Expr::Number(self.dice.pick(&[0.0, 1.0, 2.0, 2.5, 9.0, -3.0, 1234.0]))
    }

    fn word(&mut self) -> String {
        let words = if self.dice.chance(30) { &AWKWARD_WORDS[..] } else { &PLAIN_WORDS };
        self.dice.pick(words).to_owned()
    }

    /// A few characters from the start of a word.
    fn pattern(&mut self) -> Pattern {
        let text: String = self.word().chars().take(1 + self.dice.below(3)).collect();
        Pattern { ignore_case: self.dice.chance(25), ..Pattern::literal(text) }
    }

    fn number(&mut self, depth: usize) -> Expr {
        if depth == 0 {
            return self.column(Kind::Number).unwrap_or(Expr::RowNumber);
        }
        let inner = Box::new(self.number(depth - 1));
        match self.dice.below(12) {
            0 => Expr::Arithmetic(
                self.dice.pick(&[Arithmetic::Add, Arithmetic::Subtract]),
                inner,
                Box::new(self.number(0)),
            ),
            1 => Expr::Arithmetic(
                self.dice.pick(&[Arithmetic::Multiply, Arithmetic::Divide]),
                inner,
                Box::new(Expr::Number(-2.0)),
            ),
            2 => Expr::Math(Math::Absolute, inner),
            3 => {
                let mode = self.dice.pick(&[Rounding::Nearest, Rounding::Down, Rounding::Up]);
                Expr::Round { value: inner, places: self.dice.pick(&[0, -1]), mode }
            }
            4 => Expr::Length(Box::new(self.text(depth - 1))),
            5 if let Some(date) = self.column(Kind::Date) => Expr::DatePart(
                self.dice.pick(&[DatePart::MonthOfYear, DatePart::DayOfMonth, DatePart::Weekday]),
                Box::new(date),
            ),
            6 => Expr::If {
                condition: Box::new(self.condition(0)),
                then: inner,
                otherwise: Box::new(self.constant()),
            },
            7 if let Some(of) = self.column(Kind::Number) => {
                let function = self.dice.pick(&EXACT_FUNCTIONS);
                Expr::Aggregate(Box::new(Aggregate { function, of, only: None, per: self.keys() }))
            }
            8 => Expr::RunningTotal(Box::new(self.number(0))),
            9 => Expr::Previous(Box::new(self.number(0))),
            _ => *inner,
        }
    }

    fn text(&mut self, depth: usize) -> Expr {
        if depth == 0 {
            return self.column(Kind::Text).unwrap_or_else(|| Expr::Text("tea".to_owned()));
        }
        let inner = self.text(depth - 1);
        let edit = match self.dice.below(7) {
            0 => return Expr::Concat(vec![inner, Expr::Text(self.word())]),
            1 => self.dice.pick(&[Edit::Upper, Edit::Lower, Edit::Reverse]),
            2 | 3 => {
                Edit::Replace { pairs: vec![(self.pattern(), self.word())], first_only: self.dice.chance(30) }
            }
            4 => Edit::Substring(Span { from: Position::At(1), to: Position::At(self.dice.pick(&[1, 3])) }),
            _ => return inner,
        };
        Expr::Edit(Box::new(inner), edit)
    }

    fn condition(&mut self, depth: usize) -> Condition {
        let comparison = self.dice.pick(&COMPARISONS);
        match self.dice.below(if depth == 0 { 6 } else { 10 }) {
            0 => Condition::Compare(Comparison::Equal, self.text(0), Expr::Text(self.word())),
            1 => {
                let anchor = self.dice.pick(&[Anchor::Anywhere, Anchor::Start, Anchor::End, Anchor::Whole]);
                Condition::Matches { value: self.text(0), pattern: self.pattern(), anchor }
            }
            2 => Condition::Empty(Expr::column(1 + self.dice.below(self.kinds.len()))),
            3 if let Some(date) = self.column(Kind::Date) => Condition::Compare(
                comparison,
                date,
                Expr::Text(self.dice.pick(&["2024", "2024-02", "2023-10-09"]).to_owned()),
            ),
            6 => Condition::Compare(comparison, self.number(0), self.number(1)),
            7 => Condition::Not(Box::new(self.condition(depth - 1))),
            8 => Condition::All(vec![self.condition(depth - 1), self.condition(depth - 1)]),
            9 => Condition::Any(vec![self.condition(depth - 1), self.condition(depth - 1)]),
            _ => Condition::Compare(comparison, self.number(0), self.constant()),
        }
    }
}
