//! Finds the separator, the title rows, the header and the kinds of the columns in a file's head.

use super::number::{self, Mark};
use super::{Kind, Separator, date, records};

const SAMPLE_ROWS: usize = 200;
/// Title rows are looked for only this far down.
const TITLE_ROWS: usize = 20;
/// The separators that are detected, the likeliest first.
const CANDIDATES: [&str; 4] = ["\t", ",", ";", "|"];
const WIDE_SPACE: &str = "\u{3000}";

pub struct Row<'a> {
    pub text: &'a str,
    /// Unquoted and trimmed.
    pub cells: Vec<String>,
    /// Where the next row starts.
    pub end: usize,
}

impl Row<'_> {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }
}

/// The first rows of `text`. A quote that is never closed is read as text.
pub fn rows<'a>(text: &'a str, separator: &Separator) -> Vec<Row<'a>> {
    let bytes = text.as_bytes();
    let (mut rows, mut cells, mut start) = (Vec::new(), Vec::new(), 0);
    while start < bytes.len() && rows.len() < SAMPLE_ROWS {
        let mut split = |reads_quotes| records::split(bytes, start, separator, reads_quotes, &mut cells);
        let Some(end) = split(separator.has_quoting()).or_else(|| split(false)) else { break };
        let cells = cells.iter().map(|cell| number::trim(&cell.text(bytes)).to_owned()).collect();
        let next = records::next_start(bytes, end);
        rows.push(Row { text: &text[start..end], cells, end: next });
        start = next;
    }
    rows
}

/// The separator of `text`. `expected` is the one that the file's extension suggests.
pub fn separator(text: &str, expected: Option<&str>) -> Separator {
    let named = |separator: &str| Separator::Text(separator.to_owned());
    if let Some(declared) = declared_separator(text) {
        return named(declared);
    }
    if is_account_list(text) {
        return named(":");
    }
    if has_only_thousands_commas(text) {
        return Separator::Blanks;
    }
    let scored =
        CANDIDATES.iter().rev().filter(|&&candidate| text.contains(candidate)).filter_map(|&candidate| {
            Some((fit(&rows(text, &named(candidate)), candidate, expected)?, candidate))
        });
    match (scored.max_by_key(|&(fit, _)| fit), expected) {
        (Some((_, best)), _) => named(best),
        (None, _) if is_even_table(text, &Separator::Blanks) => Separator::Blanks,
        (None, _) if is_even_table(text, &named(WIDE_SPACE)) => named(WIDE_SPACE),
        (None, expected) => expected.map_or(Separator::Blanks, named),
    }
}

/// Whether the lines are like those of `/etc/passwd` and `/etc/group`: a name, a password, a number.
fn is_account_list(text: &str) -> bool {
    let lines = || text.lines().take(SAMPLE_ROWS).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_entry = |line: &str| match line.split(':').collect::<Vec<_>>()[..] {
        [name, password, id, _, ..] => {
            name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && !name.contains([' ', '\t', ',', ';', '|'])
                && matches!(password, "x" | "*" | "!" | "")
                && id.parse::<i64>().is_ok()
        }
        _ => false,
    };
    lines().next().is_some() && lines().all(is_entry)
}

/// Excel reads a first line such as `sep=;`.
fn declared_separator(text: &str) -> Option<&str> {
    text.lines().next()?.strip_prefix("sep=").filter(|rest| CANDIDATES.contains(rest))
}

/// Whether every comma groups the digits of a number, and something shows that it does.
fn has_only_thousands_commas(text: &str) -> bool {
    let lines = || text.lines().take(SAMPLE_ROWS).filter(|line| !line.trim().is_empty());
    let words = || lines().flat_map(str::split_whitespace).filter(|word| word.contains(','));
    let are_bare_pairs =
        || lines().all(|line| line.contains(',') && line.bytes().all(|b| b"0123456789,.-".contains(&b)));
    let commas = |line: &str| line.matches(',').count();
    words().next().is_some()
        && words().all(|word| number::parse(word, false).is_some())
        && !text.contains(['\t', ';', '|'])
        && !(are_bare_pairs() && lines().all(|line| Some(commas(line)) == lines().next().map(commas)))
}

/// How well a separator fits: the percentage of rows of the usual width, then what breaks a tie.
fn fit(rows: &[Row], separator: &str, expected: Option<&str>) -> Option<(usize, bool, usize)> {
    let rows: Vec<&Row> = rows.iter().filter(|row| !row.text.trim().is_empty()).collect();
    let titles = rows.iter().take_while(|row| row.cells.len() < 2).count();
    let body = &rows[titles..];
    let width = commonest(body.iter().map(|row| row.cells.len()).filter(|&width| width > 1))?;
    let split = body.iter().filter(|row| row.cells.len() > 1).count();
    let even = body.iter().filter(|row| row.cells.len() == width).count();
    let is_table = match expected {
        Some(expected) if expected == separator => split * 2 >= body.len(),
        _ => {
            let is_mostly_split = split * 5 >= body.len() * 4 || body.len() > 3 && split + 1 == body.len();
            is_mostly_split && titles < split.min(TITLE_ROWS) && !is_prose(body, separator, even)
        }
    };
    let is_decimal = |row: &&Row| {
        let mut around = row.text.as_bytes().windows(3).filter(|bytes| bytes[1] == b',');
        around.all(|bytes| bytes[0].is_ascii_digit() && bytes[2].is_ascii_digit())
    };
    let may_be_decimal_marks = separator == "," && body.iter().all(is_decimal);
    is_table.then_some((even * 100 / rows.len(), !may_be_decimal_marks, width))
}

/// Whether the separator is only punctuation in sentences or log lines.
fn is_prose(body: &[&Row], separator: &str, even: usize) -> bool {
    let is_typed = |index: usize| kind(body.iter().skip(1).map(|row| row.cell(index)), false).is_typed();
    let count = |mark: &str| {
        body.iter().flat_map(|row| &row.cells).map(|cell| cell.matches(mark).count()).sum::<usize>()
    };
    let separators = body.iter().map(|row| row.cells.len() - 1).sum::<usize>();
    let has_milliseconds = |row: &&Row| {
        row.cell(0).contains(':')
            && row.cell(1).split_once(' ').is_some_and(|(digits, _)| number::parse(digits, false).is_some())
    };
    if separator == "\t" {
        return body.iter().filter(|row| row.text.starts_with('\t')).count() * 2 > body.len();
    }
    let has_typed_column = (0..body[0].cells.len()).any(is_typed);
    let has_short_first_row = body.len() > 1 && body[0].text.matches(' ').count() < body[0].cells.len();
    let punctuates = |row: &&Row| row.text.split(separator).skip(1).all(|rest| rest.starts_with(' '));
    let is_sentence = |row: &&Row| row.text.ends_with(['.', '!', '?']);
    let are_phrases =
        body.iter().all(punctuates) && (body.len() < 3 || even < body.len() || body.iter().any(is_sentence));
    let is_wordy = count(" ") > separators && !has_short_first_row;
    body.iter().all(has_milliseconds)
        || !has_typed_column && (even * 2 <= body.len() || is_wordy || are_phrases)
}

/// Whether spaces part columns, one of them of numbers, rather than the words of one column.
fn is_even_table(text: &str, separator: &Separator) -> bool {
    let rows = rows(text, separator);
    let rows: Vec<&Row> = rows.iter().filter(|row| row.filled() > 0).collect();
    let width = rows.first().map_or(0, |row| row.cells.len());
    let holds_numbers = |index| kind(rows.iter().skip(1).map(|row| row.cell(index)), false) == Kind::Number;
    width > 1 && rows.iter().all(|row| row.cells.len() == width) && (0..width).any(holds_numbers)
}

/// The commonest value; of several, the greatest.
fn commonest(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

/// Whether the cells show commas to be decimal marks. `None` when they show nothing.
pub fn has_decimal_commas(rows: &[Row], separator: &Separator) -> Option<bool> {
    if !separator.has_quoting() {
        return None;
    }
    let marks: Vec<Mark> =
        rows.iter().flat_map(|row| &row.cells).filter_map(|cell| number::decimal_mark(cell)).collect();
    let count = |wanted: Mark| marks.iter().filter(|&&mark| mark == wanted).count();
    let (commas, points) = (count(Mark::Comma), count(Mark::Point));
    match separator.text() {
        ";" => (commas + points > 0).then_some(commas >= points),
        // Elsewhere decimal commas are rare, and 1,2 may be a list beside a column of 1,234.
        _ => (points == 0 && commas > count(Mark::Either)).then_some(true),
    }
}

/// What most of the cells are.
pub fn kind<'a>(cells: impl Iterator<Item = &'a str>, decimal_comma: bool) -> Kind {
    let (mut numbers, mut dates, mut times, mut all) = (0, 0, 0, 0);
    for cell in cells.filter(|cell| !number::is_missing(cell)) {
        let is_number = number::parse(cell, decimal_comma).is_some();
        let may_be_moment = if is_number { cell.len() == 8 } else { cell.contains(char::is_numeric) };
        let moment = may_be_moment.then(|| date::parse(cell)).flatten();
        numbers += usize::from(is_number);
        dates += usize::from(moment.is_some_and(|moment| moment.is_date()));
        times += usize::from(moment.is_some_and(|moment| moment.is_time_of_day()));
        all += 1;
    }
    match all {
        0 => Kind::Unknown,
        _ if dates * 2 > all && dates >= numbers => Kind::Date,
        _ if numbers * 2 >= all => Kind::Number,
        _ if times * 2 > all => Kind::Time,
        _ => Kind::Text,
    }
}

/// The kinds of the first `width` columns of `rows`.
pub fn kinds(rows: &[Row], width: usize, decimal_comma: bool) -> Vec<Kind> {
    (0..width).map(|index| kind(rows.iter().map(|row| row.cell(index)), decimal_comma)).collect()
}

/// What the rows of a file are judged by.
pub struct Judge<'a> {
    pub separator: &'a Separator,
    pub is_named_as_table: bool,
    pub decimal_comma: bool,
}

impl Judge<'_> {
    /// Whether the first of `rows` is a header, by the rules for when the sentence names no column.
    pub fn starts_with_header(&self, rows: &[Row]) -> bool {
        let Some((first, below)) = rows.split_first() else { return false };
        let is_blanks = *self.separator == Separator::Blanks;
        let (mut named, mut alike) = (0, 0);
        for (index, above) in first.cells.iter().enumerate().filter(|(_, cell)| !number::is_missing(cell)) {
            let cells = || below.iter().map(|row| row.cell(index));
            let kind_below = kind(cells(), self.decimal_comma);
            let is_number = |cell: &str| number::parse(cell, self.decimal_comma).is_some();
            let is_telling = if is_blanks {
                kind_below.is_typed() && cells().all(|cell| number::is_missing(cell) || is_number(cell))
            } else {
                kind_below.is_typed() || below.is_empty() && is_number(above)
            };
            let is_alike =
                is_number(above) || kind([above.as_str()].into_iter(), self.decimal_comma) == kind_below;
            alike += usize::from(is_telling && is_alike);
            named += usize::from(is_telling && !is_alike);
        }
        let names_years = has_run_of_years(first) && below.first().is_some_and(|row| !has_run_of_years(row));
        match (is_blanks, self.is_named_as_table) {
            (true, false) => named > 0 && alike == 0 && !is_log(first, below),
            (_, false) => named > 0 && named >= alike || names_years,
            (_, true) => alike == 0 || named >= alike || names_years,
        }
    }

    /// How many rows at the top are titles, remarks or empty.
    pub fn title_rows(&self, rows: &[Row]) -> usize {
        let mut filled: Vec<usize> = rows.iter().map(Row::filled).filter(|&count| count > 0).collect();
        filled.sort_unstable();
        let usual = filled.get(filled.len() * 3 / 4).copied().unwrap_or(0);
        let empty = rows.iter().take_while(|row| row.filled() == 0).count();
        let fits = |&start: &usize| self.are_titles(&rows[..start], &rows[start..], usual);
        let found = (empty + 1..rows.len().min(TITLE_ROWS)).find(fits);
        found.unwrap_or(if empty < rows.len() { empty } else { 0 })
    }

    fn are_titles(&self, titles: &[Row], table: &[Row], usual: usize) -> bool {
        let first = &table[0];
        let is_set_apart = titles.last().is_some_and(|row| row.filled() == 0);
        if *self.separator == Separator::Blanks {
            let is_even = table.iter().all(|row| row.filled() == 0 || row.filled() == first.filled());
            let are_other = titles.iter().all(|row| row.filled() != first.filled());
            return is_set_apart && is_even && are_other && self.starts_with_header(table);
        }
        let is_sparse = |row: &Row| {
            // The header of a labelled column, as in `,price`, is half empty too.
            let is_half_named = usual == 2 && row.cell(0).is_empty() && row.filled() == 1;
            row.filled() * 2 <= usual && !is_half_named
                || row.text.starts_with('#') && row.cells.len() != first.cells.len()
        };
        if first.filled() == 0
            || is_sparse(first)
            || titles.iter().any(|row| row.filled() >= first.filled() && !is_sparse(row))
        {
            return false;
        }
        let are_captions = titles.iter().all(|row| row.cells.len() < 2);
        let is_header = || {
            self.starts_with_header(table)
                || table.len() > 1 && first.cells.iter().all(|cell| number::parse(cell, false).is_none())
        };
        are_captions && usual > 1 || (is_set_apart || titles.iter().all(is_sparse)) && is_header()
    }
}

/// A first row that starts with a date or time, as later ones do, is an entry like them.
fn is_log(first: &Row, below: &[Row]) -> bool {
    let starts_with_moment =
        |row: &Row| matches!(kind([row.cell(0)].into_iter(), false), Kind::Date | Kind::Time);
    starts_with_moment(first) && below.iter().any(starts_with_moment)
}

/// Whether the numbers of a row are years at even steps, as in a header of years.
fn has_run_of_years(row: &Row) -> bool {
    let year = |cell: &String| cell.parse::<u32>().ok().filter(|year| (1900..=2100).contains(year));
    let years: Vec<u32> = row.cells.iter().filter_map(year).collect();
    let numbers = row.cells.iter().filter(|cell| number::parse(cell, false).is_some()).count();
    years.len() > 1
        && years.len() == numbers
        && years.windows(2).all(|pair| [1, 5, 10].contains(&pair[1].wrapping_sub(pair[0])))
}
