//! Dates and times as people write them. `date` and `clock` in `library.awk` read the same forms.

use super::number::{narrow, trim};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// Each era's names, and the year before its first.
const ERAS: [(&str, &str, u32); 5] =
    [("令和", "R", 2018), ("平成", "H", 1988), ("昭和", "S", 1925), ("大正", "T", 1911), ("明治", "M", 1867)];

/// How a date is written, from the form that is easiest for awk to the hardest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// `2024-01-09`, which sorts as it is.
    #[default]
    Iso,
    /// `2024/1/9`
    YearFirst,
    Other,
}

/// What a date such as 01/02/2024 says about the order of day and month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    DayFirst,
    MonthFirst,
    Either,
}

/// A point or stretch of time. The parts that were not written are `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub year: Option<u32>,
    pub month: Option<u32>,
    pub day: Option<u32>,
    pub hour: Option<u32>,
    pub minute: Option<u32>,
    pub second: Option<u32>,
    pub form: Form,
    /// Set when the year comes last. With [`Order::Either`], the month was taken to come first.
    pub order: Option<Order>,
}

impl Moment {
    /// Whether a cell that holds this is a date.
    pub fn is_date(&self) -> bool {
        self.year.is_some() && self.month.is_some()
    }

    pub fn is_time_of_day(&self) -> bool {
        self.hour.is_some() && self.year.is_none() && self.month.is_none()
    }
}

/// Reads a whole cell or literal.
pub fn parse(cell: &str) -> Option<Moment> {
    let cell = narrow(trim(cell));
    if cell.len() > 48 {
        return None;
    }
    let (date, time) = split_time(cell.trim_matches(['[', ']']));
    let mut moment = if date.is_empty() { Moment::default() } else { parse_date(date)? };
    if let Some(time) = time {
        [moment.hour, moment.minute, moment.second] = parse_time(time)?;
        moment.form = moment.form.max(Form::YearFirst);
    }
    if cell.starts_with('[') {
        moment.form = Form::Other;
    }
    (!date.is_empty() || time.is_some()).then_some(moment)
}

/// The date, and the time of day that follows it.
fn split_time(cell: &str) -> (&str, Option<&str>) {
    let digits_before = |end: usize| cell[..end].bytes().rev().take_while(u8::is_ascii_digit).count();
    // In Apache's 09/Jan/2024:10:00:00, the first colon follows the year.
    let mark = cell.match_indices([':', '時']).find(|&(at, _)| (1..=2).contains(&digits_before(at)));
    let start = mark.map(|(at, _)| at - digits_before(at));
    match cell.find("午前").or_else(|| cell.find("午後")).or(start) {
        Some(start) => (cell[..start].trim_end_matches([' ', 'T', ':', ',']), Some(&cell[start..])),
        None => (cell, None),
    }
}

/// The text with each run of digits as `9`, and their values.
fn shape(text: &str) -> Option<(String, Vec<u32>)> {
    let (mut shape, mut numbers) = (String::new(), Vec::<u32>::new());
    let mut is_in_run = false;
    for c in text.chars() {
        match (c.to_digit(10), numbers.last_mut()) {
            (Some(digit), Some(last)) if is_in_run => *last = last.checked_mul(10)?.checked_add(digit)?,
            (Some(digit), _) => {
                numbers.push(digit);
                shape.push('9');
            }
            (None, _) if c == ' ' || c == ',' => {}
            (None, _) => shape.push(c.to_ascii_lowercase()),
        }
        is_in_run = c.is_ascii_digit();
    }
    Some((shape, numbers))
}

fn parse_time(text: &str) -> Option<[Option<u32>; 3]> {
    let end = text.find(['.', ',']).filter(|&at| text[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
    let end = end.or_else(|| text.find(['+', '-', 'Z'])).unwrap_or(text.len());
    let (shape, numbers) = shape(&text[..end])?;
    let is_afternoon = shape.starts_with("午後") || shape.ends_with("pm");
    let is_morning = shape.starts_with("午前") || shape.ends_with("am");
    let bare =
        ["午前", "午後", "am", "pm", "utc", "gmt", "jst"].iter().fold(shape, |s, word| s.replace(word, ""));
    if !["9:9", "9:9:9", "9時", "9時9分", "9時9分9秒"].contains(&bare.as_str()) {
        return None;
    }
    let hour =
        if is_afternoon || is_morning { numbers[0] % 12 + 12 * u32::from(is_afternoon) } else { numbers[0] };
    let is_valid = hour <= 47 && numbers[1..].iter().all(|&part| part <= 60);
    is_valid.then(|| [Some(hour), numbers.get(1).copied(), numbers.get(2).copied()])
}

fn parse_date(text: &str) -> Option<Moment> {
    let written = text;
    let text = text.split(['(', '（']).next()?.replace("元年", "1年");
    let era = ERAS.iter().find_map(|(name, letter, base)| {
        let rest = text.strip_prefix(name).or_else(|| text.strip_prefix(letter))?;
        rest.starts_with(|c: char| c.is_ascii_digit()).then_some((rest, *base))
    });
    let (shape, mut numbers) = shape(era.map_or(&text, |(rest, _)| rest))?;
    if let Some((_, base)) = era {
        numbers[0] = numbers[0].checked_add(base).filter(|_| numbers[0] < 100 && shape != "9")?;
    }
    let mut moment = from_numbers(&shape, &numbers, era.is_some()).or_else(|| from_name(&shape, &numbers))?;
    moment.form = match (shape.as_str(), era) {
        _ if written != text || moment.order.is_some() || written.contains([' ', ',']) => Form::Other,
        ("9-9-9", None) if written.len() == 10 && written.as_bytes()[7] == b'-' => Form::Iso,
        ("9-9-9" | "9/9/9" | "9.9.9" | "9年9月9日", None) => Form::YearFirst,
        _ => Form::Other,
    };
    let fits = |part: Option<u32>, low: u32, high: u32| part.is_none_or(|part| (low..=high).contains(&part));
    (fits(moment.year, 1000, 2999) && fits(moment.month, 1, 12) && fits(moment.day, 1, 31)).then_some(moment)
}

fn moment(year: Option<u32>, month: Option<u32>, day: Option<u32>) -> Moment {
    Moment { year, month, day, ..Moment::default() }
}

fn from_numbers(shape: &str, numbers: &[u32], has_era: bool) -> Option<Moment> {
    Some(match (shape, numbers) {
        ("9-9-9" | "9/9/9" | "9.9.9", &[first, second, year]) if first < 100 => {
            let (order, month, day) = match (first > 12, second > 12) {
                (true, _) => (Some(Order::DayFirst), second, first),
                (_, true) => (Some(Order::MonthFirst), first, second),
                _ => (Some(Order::Either), first, second),
            };
            Moment { order, ..moment(Some(year), Some(month), Some(day)) }
        }
        ("9-9-9" | "9/9/9" | "9.9.9" | "9年9月9日", &[year, month, day]) => {
            moment(Some(year), Some(month), Some(day))
        }
        ("9-9" | "9/9" | "9年9月", &[year, month]) if year >= 1800 => moment(Some(year), Some(month), None),
        ("9.9", &[year, month]) if has_era => moment(Some(year), Some(month), None),
        ("9", &[packed @ 19000101..=20991231]) => {
            moment(Some(packed / 10000), Some(packed / 100 % 100), Some(packed % 100))
        }
        ("9" | "9年", &[year]) => moment(Some(year), None, None),
        ("9月", &[month]) => moment(None, Some(month), None),
        ("9月9日", &[month, day]) => moment(None, Some(month), Some(day)),
        _ => return None,
    })
}

/// Dates with the month's English name, or its first three letters or more.
fn from_name(shape: &str, numbers: &[u32]) -> Option<Moment> {
    let shape =
        ["9st", "9nd", "9rd", "9th"].iter().fold(shape.to_owned(), |s, ordinal| s.replace(ordinal, "9"));
    let name = shape.trim_matches(['9', '-', '/', '.']);
    let month = MONTHS.iter().position(|month| name.len() >= 3 && month.starts_with(name))?;
    let month = Some(month as u32 + 1);
    Some(match *numbers {
        [] => moment(None, month, None),
        [year @ 1000..=9999] => moment(Some(year), month, None),
        [day] => moment(None, month, Some(day)),
        [year @ 1000..=9999, day] | [day, year] => moment(Some(year), month, Some(day)),
        _ => return None,
    })
}
