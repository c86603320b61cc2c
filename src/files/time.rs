//! Tests of a file's times, exact to the second where `-mtime` would round to days.

use super::context::Context;
use super::criterion::Criterion;
use super::path::Path;
use super::senseless;
use crate::message::{Refusal, message};
use crate::tree::Tree;
use jiff::Span;
use jiff::civil::{Date, DateTime};

/// More minutes than this is before any file was written.
const MAX_MINUTES: f64 = 1e8;
/// More than this is a misreading: 2024年より前 is before a year, not that many years ago.
const MAX_MONTHS: f64 = 1200.0;

#[derive(Clone, Copy)]
enum Age {
    Minutes(i64),
    Months(i64),
}

/// One of a file's three times, by the letter that `find` has for it: `m`, `a` or `c`.
pub struct Stamp<'a> {
    pub letter: &'a str,
    pub context: &'a Context<'a>,
}

impl Stamp<'_> {
    pub fn criterion(&self, time: &Tree) -> Result<Criterion, Refusal> {
        Ok(match time.parts() {
            ("and" | "or", parts) => {
                let parts = parts.iter().map(|part| self.criterion(part)).collect::<Result<_, _>>()?;
                if time.operator() == "and" { Criterion::All(parts) } else { Criterion::Any(parts) }
            }
            ("within_last", [age]) => self.aged('-', read_age(age, 0.0)?)?,
            ("longer_ago", [age]) => self.aged('+', read_age(age, 0.0)?)?,
            ("just_ago", [age]) => self.aged_between(read_age(age, 0.0)?, read_age(age, 1.0)?)?,
            ("ago_between", [one, other]) => self.aged_between(read_age(one, 0.0)?, read_age(other, 0.0)?)?,
            (relation, [moment]) if moment.operator() == "time_of_file" => {
                self.beside_file(relation, moment)?
            }
            (relation, [period]) => {
                let (start, end) = self.bounds(period).ok_or_else(unknown_date)?;
                match relation {
                    "during" => Criterion::All(vec![self.since(start)?, self.since(end)?.negated()]),
                    "later_than" => self.since(end)?,
                    "no_earlier_than" => self.since(start)?,
                    "earlier_than" => self.since(start)?.negated(),
                    "no_later_than" => self.since(end)?.negated(),
                    _ => return Err(senseless()),
                }
            }
            _ => return Err(senseless()),
        })
    }

    fn aged(&self, sign: char, age: Age) -> Result<Criterion, Refusal> {
        match age {
            Age::Minutes(minutes) => Ok(Criterion::Code(format!("-{}min {sign}{minutes}", self.letter))),
            Age::Months(_) => {
                let since = self.since(self.ago(age).ok_or_else(unknown_date)?)?;
                Ok(if sign == '-' { since } else { since.negated() })
            }
        }
    }

    fn aged_between(&self, one: Age, other: Age) -> Result<Criterion, Refusal> {
        let (younger, older) = if self.ago(one) > self.ago(other) { (one, other) } else { (other, one) };
        Ok(Criterion::All(vec![self.aged('+', younger)?, self.aged('-', older)?]))
    }

    fn ago(&self, age: Age) -> Option<DateTime> {
        let span = match age {
            Age::Minutes(minutes) => Span::new().try_minutes(minutes),
            Age::Months(months) => Span::new().try_months(months),
        };
        self.context.surroundings.now().checked_sub(span.ok()?).ok()
    }

    /// `-newermt` excludes its bound, so the bound is the second before.
    fn since(&self, moment: DateTime) -> Result<Criterion, Refusal> {
        let bound = moment.checked_sub(Span::new().seconds(1)).map_err(|_| unknown_date())?;
        Ok(Criterion::Code(format!("-newer{}t '{}'", self.letter, bound.strftime("%Y-%m-%d %H:%M:%S"))))
    }

    fn beside_file(&self, relation: &str, moment: &Tree) -> Result<Criterion, Refusal> {
        let file = Path::read(moment.operands().first().ok_or_else(senseless)?, self.context)?;
        if file.word.is_wild() {
            return Err(senseless());
        }
        let name = &file.actual;
        let is_like_date = name.contains(|c: char| c.is_ascii_digit()) && name.contains([' ', ':', '-', '/']);
        if is_like_date
            && !name.contains('.')
            && !name.starts_with(['/', '~', '$'])
            && self.context.kind_of(name).is_none()
        {
            let problem = message!(
                "{name} というファイルはありません。日付は引用符なしで書いてください。",
                "No file is named {name}. To give a date, write it without quotes.",
            );
            return Err(Refusal::not_understood(problem).about(name));
        }
        let letter = self.letter.trim_start_matches('m');
        let newer = Criterion::Code(format!("-{letter}newer {}", file.shell()));
        match relation {
            "later_than" | "no_earlier_than" => Ok(newer),
            "no_later_than" => Ok(newer.negated()),
            "earlier_than" => {
                let itself = Criterion::Code(format!("-samefile {}", file.shell()));
                Ok(Criterion::All(vec![newer.negated(), itself.negated()]))
            }
            _ => Err(senseless()),
        }
    }

    /// Where a period starts, and where the next one does. A period with no year is the latest such.
    fn bounds(&self, period: &Tree) -> Option<(DateTime, DateTime)> {
        let today = self.context.surroundings.now().date();
        if let ("date_time", [day, time]) = period.parts() {
            return time_of_day(self.bounds(day)?.0.date(), time);
        }
        let (day, week) = (Span::new().days(1), Span::new().weeks(1));
        let (month, year) = (Span::new().months(1), Span::new().years(1));
        let back =
            |from: Date, unit: Span, count: i16| from.checked_sub(unit.checked_mul(count.into()).ok()?).ok();
        let date = |year: i16, month: i16, day: i16| {
            Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
        };
        let latest = |month, day| {
            date(today.year(), month, day).filter(|date| *date <= today).or(date(
                today.year() - 1,
                month,
                day,
            ))
        };
        let (start, length) = match (period.operator(), &numbers(period)?[..]) {
            ("date", &[y, m, d]) => (date(y, m, d)?, day),
            ("year_month", &[y, m]) => (date(y, m, 1)?, month),
            ("calendar_year", &[y]) => (date(y, 1, 1)?, year),
            ("fiscal_year", &[y]) => (date(y, 4, 1)?, year),
            ("calendar_month", &[m]) => (latest(m, 1)?, month),
            ("month_day", &[m, d]) => (latest(m, d)?, day),
            ("days_back", &[count]) => (back(today, day, count)?, day),
            ("weeks_back", &[count]) => {
                let monday = back(today, day, today.weekday().to_monday_zero_offset().into())?;
                (back(monday, week, count)?, week)
            }
            ("months_back", &[count]) => (back(today.first_of_month(), month, count)?, month),
            ("years_back", &[count]) => (back(today.first_of_year(), year, count)?, year),
            _ => return time_of_day(today, period),
        };
        (start.year() >= 1970).then_some((start.into(), start.checked_add(length).ok()?.into()))
    }
}

fn time_of_day(day: Date, time: &Tree) -> Option<(DateTime, DateTime)> {
    let (hour, minute, second) = match (time.operator(), &numbers(time)?[..]) {
        ("time", &[hour, minute, second]) => (hour, minute, second),
        ("minute_of_day", &[hour, minute]) => (hour, minute, 0),
        ("hour_of_day", &[hour]) => (hour, 0, 0),
        _ => return None,
    };
    let clock =
        jiff::civil::Time::new(hour.try_into().ok()?, minute.try_into().ok()?, second.try_into().ok()?, 0);
    let moment = day.to_datetime(clock.ok()?);
    Some((moment, moment.checked_add(Span::new().seconds(1)).ok()?))
}

fn numbers(tree: &Tree) -> Option<Vec<i16>> {
    let small =
        |operand: &Tree| operand.as_number().filter(|n| n.fract() == 0.0 && n.abs() < 1e4).map(|n| n as i16);
    tree.operands().iter().map(small).collect()
}

/// The age, made `extra` of its own units older.
fn read_age(tree: &Tree, extra: f64) -> Result<Age, Refusal> {
    let (unit, amount) = match tree.parts() {
        ("ages", [Tree::Number(times), inner]) => {
            let (unit, [Tree::Number(count), Tree::Number(size)]) = inner.parts() else {
                return Err(senseless());
            };
            (unit, (times + extra) * count * size)
        }
        (unit, [Tree::Number(count), Tree::Number(size)]) => (unit, (count + extra) * size),
        _ => return Err(senseless()),
    };
    if unit == "months" && amount > MAX_MONTHS {
        return Err(senseless());
    }
    if amount.fract() != 0.0 || !(0.0..MAX_MINUTES).contains(&amount) {
        return Err(Refusal::not_understood(message!(
            "期間は、分または月の単位で割り切れる長さにしてください。",
            "An age must come to a whole number of minutes or of months.",
        )));
    }
    Ok(if unit == "months" { Age::Months(amount as i64) } else { Age::Minutes(amount as i64) })
}

fn unknown_date() -> Refusal {
    Refusal::not_understood(message!(
        "その日時はファイルの検索に使えません。",
        "Files cannot be searched by that date or time.",
    ))
}
