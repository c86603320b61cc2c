//! Conditions on dates and times. A period is a stretch: a day, a month, a minute, every March.

use super::Outcome;
use super::conditions::{all, any};
use super::leaves::{self, misfit};
use super::references::{Need, Scope};
use super::values::{arithmetic, edited};
use crate::message::{Refusal, message};
use crate::surroundings::Surroundings;
use crate::table::layout::{Kind, number};
use crate::table::plan::{Arithmetic, Comparison, Condition, DatePart, Edit, Expr, Pattern, Position};
use crate::tree::Tree;
use jiff::ToSpan;
use jiff::civil::Date;

pub const WEEKDAYS_JA: [&str; 7] = ["月", "火", "水", "木", "金", "土", "日"];
pub const WEEKDAYS_EN: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const MONTHS_EN: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

#[derive(Clone, Debug, PartialEq)]
enum Period {
    /// From one year, month or day through another, in ISO form.
    Calendar {
        first: String,
        last: String,
    },
    /// A month of any year.
    Month(usize),
    /// A day of any year, as 100 times its month plus its day.
    MonthDay(usize),
    /// From 1 for Monday.
    Weekdays {
        first: usize,
        last: usize,
    },
    /// An hour, with its minute and second as far as they were said.
    Clock(Vec<usize>),
    Moment {
        day: String,
        clock: Vec<usize>,
    },
}

pub fn is_period(tree: &Tree) -> bool {
    matches!(
        tree.operator(),
        "date"
            | "year_month"
            | "calendar_year"
            | "fiscal_year"
            | "calendar_month"
            | "month_day"
            | "time"
            | "minute_of_day"
            | "hour_of_day"
            | "date_time"
            | "days_back"
            | "weeks_back"
            | "months_back"
            | "years_back"
            | "last_days"
            | "days_of_week"
    )
}

pub fn could_be_year(number: f64) -> bool {
    number.fract() == 0.0 && (1800.0..2200.0).contains(&number)
}

/// The day that `tree` names, or `None` if it is no period.
pub fn single_day(tree: &Tree, surroundings: &dyn Surroundings) -> Outcome<Option<String>> {
    match tree.operator() {
        "date" | "days_back" => match period(tree, surroundings.now().date())? {
            Period::Calendar { first, .. } => Ok(Some(first)),
            _ => Err(misfit()),
        },
        _ if is_period(tree) => Err(misfit()),
        _ => Ok(None),
    }
}

pub fn at_hour(comparison: Comparison, value: Expr, hour: usize) -> Condition {
    on_clock(comparison, value, &[hour])
}

fn no_such_time() -> Refusal {
    Refusal::not_understood(message!("そのような日付や時刻はありません。", "There is no such date or time."))
}

fn day(year: usize, month: usize, day: usize) -> Outcome<Date> {
    let date = || Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok();
    date().filter(|date| date.year() >= 1000).ok_or_else(no_such_time)
}

fn period(tree: &Tree, today: Date) -> Outcome<Period> {
    if let ("date_time", [date, time]) = tree.parts() {
        return match (period(date, today)?, period(time, today)?) {
            (Period::Calendar { first, last }, Period::Clock(clock))
                if first == last && first.len() == 10 =>
            {
                Ok(Period::Moment { day: first, clock })
            }
            _ => Err(misfit()),
        };
    }
    let numbers = tree.operands().iter().map(leaves::count).collect::<Outcome<Vec<_>>>()?;
    let stretch = |first: Date, last: Date, form: &str| Period::Calendar {
        first: first.strftime(form).to_string(),
        last: last.strftime(form).to_string(),
    };
    let one = |date: Date, form: &str| stretch(date, date, form);
    let ago = |span: Result<jiff::Span, jiff::Error>| {
        span.and_then(|span| today.checked_sub(span)).map_err(|_| no_such_time())
    };
    let span = jiff::Span::new();
    Ok(match (tree.operator(), &numbers[..]) {
        ("date", &[y, m, d]) => one(day(y, m, d)?, "%F"),
        ("year_month", &[y, m]) => one(day(y, m, 1)?, "%Y-%m"),
        ("calendar_year", &[y]) => one(day(y, 1, 1)?, "%Y"),
        ("fiscal_year", &[y]) => stretch(day(y, 4, 1)?, day(y + 1, 3, 1)?, "%Y-%m"),
        ("calendar_month", &[m]) => day(2000, m, 1).map(|_| Period::Month(m))?,
        ("month_day", &[m, d]) => day(2000, m, d).map(|_| Period::MonthDay(m * 100 + d))?,
        ("days_back", &[n]) => one(ago(span.try_days(n as i64))?, "%F"),
        ("months_back", &[n]) => one(ago(span.try_months(n as i64))?, "%Y-%m"),
        ("years_back", &[n]) => one(ago(span.try_years(n as i64))?, "%Y"),
        ("last_days", &[n]) => stretch(ago(span.try_days(n as i64))?, today, "%F"),
        ("weeks_back", &[n]) => {
            let monday =
                ago(span.try_days(n as i64 * 7 + i64::from(today.weekday().to_monday_zero_offset())))?;
            stretch(monday, monday.saturating_add(6.days()), "%F")
        }
        ("days_of_week", &[first @ 1..=7, last @ 1..=7]) => Period::Weekdays { first, last },
        ("time" | "minute_of_day" | "hour_of_day", [0..=24, rest @ ..])
            if rest.iter().all(|&part| part < 60) =>
        {
            Period::Clock(numbers)
        }
        _ => return Err(no_such_time()),
    })
}

fn within(comparison: Comparison, value: Expr, first: Expr, last: Expr) -> Condition {
    match comparison {
        Comparison::Equal if first != last => all(vec![
            Condition::Compare(Comparison::AtLeast, value.clone(), first),
            Condition::Compare(Comparison::AtMost, value, last),
        ]),
        Comparison::Greater | Comparison::AtMost => Condition::Compare(comparison, value, last),
        _ => Condition::Compare(comparison, value, first),
    }
}

/// As a bound, a time is sharp: 10:00:05 is after ten o'clock.
fn clock_text(comparison: Comparison, clock: &[usize]) -> String {
    let parts = if comparison == Comparison::Equal { clock.len() } else { 3 };
    let part = |index: usize| format!("{:02}", clock.get(index).unwrap_or(&0));
    (0..parts).map(part).collect::<Vec<_>>().join(":")
}

fn on_clock(comparison: Comparison, value: Expr, clock: &[usize]) -> Condition {
    match (comparison, clock) {
        (Comparison::Equal, &[hour]) => Condition::Compare(
            comparison,
            Expr::DatePart(DatePart::Hour, Box::new(value)),
            Expr::Number(hour as f64),
        ),
        _ => Condition::Compare(comparison, value, Expr::Text(clock_text(comparison, clock))),
    }
}

/// In 「2024年1月から3月まで」, the year is of both ends.
fn with_year_of(tree: &Tree, other: &Tree) -> Tree {
    let with_year = |operator: &str, year: &Tree| {
        Tree::node(operator, [std::slice::from_ref(year), tree.operands()].concat())
    };
    match (tree.operator(), other.parts()) {
        ("calendar_month", ("year_month" | "date", [year, ..])) => with_year("year_month", year),
        ("month_day", ("year_month" | "date", [year, ..])) => with_year("date", year),
        ("time" | "minute_of_day" | "hour_of_day", ("date_time", [date, _])) => {
            Tree::node("date_time", vec![date.clone(), tree.clone()])
        }
        _ => tree.clone(),
    }
}

impl Scope<'_> {
    pub fn in_periods(&self, value: &Tree, from: &Tree, to: &Tree) -> Outcome<Condition> {
        let (from, to) = (with_year_of(from, to), with_year_of(to, from));
        let bounds = vec![
            self.in_period(Comparison::AtLeast, value, &from)?,
            self.in_period(Comparison::AtMost, value, &to)?,
        ];
        let today = self.query.surroundings.now().date();
        // November to February, and ten at night to five, go round.
        let goes_round = match (period(&from, today)?, period(&to, today)?) {
            (Period::Calendar { first, .. }, Period::Calendar { last, .. })
                if first > last && !first.starts_with(&last) =>
            {
                return Err(leaves::backwards(&first, &last));
            }
            (Period::Month(from), Period::Month(to)) | (Period::MonthDay(from), Period::MonthDay(to)) => {
                from > to
            }
            (Period::Weekdays { first, .. }, Period::Weekdays { last, .. }) => first > last,
            (Period::Clock(from), Period::Clock(to)) => from > to,
            _ => false,
        };
        Ok(if goes_round { any(bounds) } else { all(bounds) })
    }

    pub fn in_period(&self, comparison: Comparison, subject: &Tree, tree: &Tree) -> Outcome<Condition> {
        let period = period(tree, self.query.surroundings.now().date())?;
        let need = if matches!(period, Period::Clock(_)) { Need::Time } else { Need::Date };
        let value = match subject.operator() {
            "it" | "line" | "the_date" => {
                let dates = self.it.clone().map_or_else(|| self.only_of(need), Ok);
                let compared =
                    self.query.compared.borrow().clone().filter(|value| self.kind(value) == Kind::Date);
                dates.or_else(|refusal| compared.or_else(|| self.column_spelling(tree)).ok_or(refusal))?
            }
            _ => match self.subject(subject, need)? {
                Expr::DatePart(_, date) => *date,
                other => other,
            },
        };
        self.query.compared.replace(Some(value.clone()));
        if matches!(self.kind(&value), Kind::Number | Kind::Text)
            && let Some(condition) = self.as_spelled(comparison, &value, tree)
        {
            return Ok(condition);
        }
        self.require(&value, need)?;
        Ok(self.period_condition(comparison, value, period))
    }

    fn period_condition(&self, comparison: Comparison, value: Expr, period: Period) -> Condition {
        let part = |part: DatePart| Expr::DatePart(part, Box::new(value.clone()));
        let number = |number: usize| Expr::Number(number as f64);
        match period {
            Period::Calendar { first, last } => {
                within(comparison, value, Expr::Text(first), Expr::Text(last))
            }
            Period::Month(month) => {
                Condition::Compare(comparison, part(DatePart::MonthOfYear), number(month))
            }
            Period::MonthDay(day) => {
                let hundreds = arithmetic(Arithmetic::Multiply, part(DatePart::MonthOfYear), number(100));
                Condition::Compare(
                    comparison,
                    arithmetic(Arithmetic::Add, hundreds, part(DatePart::DayOfMonth)),
                    number(day),
                )
            }
            Period::Weekdays { first, last } => {
                within(comparison, part(DatePart::Weekday), number(first), number(last))
            }
            Period::Clock(clock) => on_clock(comparison, self.time_beside(&value).unwrap_or(value), &clock),
            Period::Moment { day, clock } => self.at_moment(comparison, value, day, &clock),
        }
    }

    fn at_moment(&self, comparison: Comparison, value: Expr, day: String, clock: &[usize]) -> Condition {
        let time = self.time_beside(&value).unwrap_or_else(|| value.clone());
        let on_day = |comparison| Condition::Compare(comparison, value.clone(), Expr::Text(day.clone()));
        let same_day = all(vec![on_day(Comparison::Equal), on_clock(comparison, time, clock)]);
        match comparison {
            Comparison::Greater | Comparison::AtLeast => any(vec![on_day(Comparison::Greater), same_day]),
            Comparison::Less | Comparison::AtMost => any(vec![on_day(Comparison::Less), same_day]),
            Comparison::Equal => same_day,
        }
    }

    /// The month and the day of a column such as 3月9日 or 3/19, which would sort wrongly as text.
    /// Dates whose order cannot be told, such as 1/2/24, are refused.
    pub fn parts_of_short_dates(&self, value: &Expr) -> Outcome<Option<[Expr; 2]>> {
        let cells = self.cells(value).filter(|_| self.kind(value) == Kind::Text).unwrap_or_default();
        let cells: Vec<&str> =
            cells.iter().map(String::as_str).filter(|cell| !number::is_missing(cell)).collect();
        let parts = |cell: &str| -> Option<Vec<u8>> {
            let digits = cell.strip_suffix('日').unwrap_or(cell).split(['/', '月']);
            digits.map(|part| part.parse().ok().filter(|_| part.len() <= 2)).collect()
        };
        let Some(dates) = cells.iter().map(|cell| parts(cell)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        if dates.is_empty() || dates.iter().any(|date| !(2..=3).contains(&date.len())) {
            return Ok(None);
        }
        if dates.iter().all(|date| matches!(date[..], [1..=12, 1..=31])) {
            let part = |pattern: &str| edited(value.clone(), Edit::Extract(Pattern::regex(pattern)));
            let day = edited(part("[^0-9][0-9]+"), Edit::Extract(Pattern::regex("[0-9]+")));
            return Ok(Some([part("^[0-9]+"), day]));
        }
        let date = cells[0];
        Err(Refusal::not_understood(message!(
            "「{date}」のような日付は、年、月、日の順が分かりません。年を4桁にして保存し直してください。",
            "In dates such as {date}, the order of year, month and day cannot be told. Save them with four-digit years."
        )))
    }

    /// The column of times that follows a column of dates, as in a log.
    pub fn time_beside(&self, date: &Expr) -> Option<Expr> {
        let Expr::Column(Position::At(number)) = date else { return None };
        Some(Expr::column(number + 1))
            .filter(|next| self.kind(date) == Kind::Date && self.kind(next) == Kind::Time)
    }

    /// The one column of text that spells the period out, such as a column of "3月".
    fn column_spelling(&self, tree: &Tree) -> Option<Expr> {
        let spells = |column: &Expr| self.spelling_in(column, tree).is_some();
        let mut columns = (1..=self.query.schema.columns.len()).map(Expr::column).filter(spells);
        columns.next().filter(|_| columns.next().is_none())
    }

    fn spelling_in(&self, value: &Expr, tree: &Tree) -> Option<String> {
        let number = leaves::ordinal(tree.operands().first()?).ok()?;
        let english = |name: &str| [name.to_owned(), name[..3].to_owned()];
        let spellings = match tree.parts() {
            ("calendar_year", _) => vec![number.to_string(), format!("{number}年")],
            ("fiscal_year", _) => vec![format!("{number}年度")],
            ("calendar_month", _) => {
                [&english(MONTHS_EN.get(number - 1)?)[..], &[format!("{number}月")]].concat()
            }
            ("days_of_week", [first, last]) if first == last => {
                let japanese =
                    ["", "曜", "曜日"].map(|ending| format!("{}{ending}", WEEKDAYS_JA[number - 1]));
                [&english(WEEKDAYS_EN[number - 1])[..], &japanese].concat()
            }
            _ => return None,
        };
        self.cells(value)?
            .into_iter()
            .find(|cell| spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(cell)))
    }

    /// A year, month or weekday in a column that holds only that, as a number or a word.
    fn as_spelled(&self, comparison: Comparison, value: &Expr, tree: &Tree) -> Option<Condition> {
        let other = match (self.kind(value), tree.parts()) {
            (
                Kind::Number,
                ("calendar_year" | "fiscal_year" | "calendar_month" | "hour_of_day", [number]),
            ) if self.could_hold(value, tree.operator()) => Expr::Number(number.as_number()?),
            (Kind::Text, _) if comparison == Comparison::Equal => Expr::Text(self.spelling_in(value, tree)?),
            _ => return None,
        };
        Some(Condition::Compare(comparison, value.clone(), other))
    }

    /// Whether a column of numbers is one of years, months or hours. That in "the total hours in
    /// October" is not.
    fn could_hold(&self, value: &Expr, period: &str) -> bool {
        let (range, names, defers_to_dates) = match period {
            "calendar_month" => (1.0..=12.0, ["month", "月"], true),
            "hour_of_day" => (0.0..=24.0, ["hour", "時"], true),
            _ => (1000.0..=2999.0, ["year", "年"], false),
        };
        let name = self.query.schema.name_of(value).to_lowercase();
        if names.iter().any(|ending| name.ends_with(ending)) {
            return true;
        }
        if defers_to_dates && self.only_of(Need::Date).is_ok() {
            return false;
        }
        let fits = |cell: &String| cell.trim().parse().map_or(true, |number: f64| range.contains(&number));
        self.cells(value).unwrap_or_default().iter().all(fits)
    }
}
