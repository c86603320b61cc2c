//! Finds the columns of a file without a header by what they hold: the status of a web log, the
//! level of an application's, the shell of `/etc/passwd`.

use super::names;
use super::references::Scope;
use super::values::edited;
use crate::table::layout::Kind;
use crate::table::plan::{Edit, Expr, Pattern};
use std::net::IpAddr;

const FIELDS: &str = include_str!("../../../lexicon/log_fields.txt");
const METHODS: &str = "GET HEAD POST PUT PATCH DELETE OPTIONS CONNECT TRACE";
const LEVELS: &str = "TRACE DEBUG INFO NOTICE WARN WARNING ERR ERROR SEVERE CRIT CRITICAL FATAL";

fn is_among(words: &str, cell: &str) -> bool {
    let bare = cell.trim_matches(|c: char| c.is_ascii_punctuation());
    words.split(' ').any(|word| word.eq_ignore_ascii_case(bare))
}

fn is_status(cell: &str) -> bool {
    cell.len() == 3 && cell.parse::<u16>().is_ok_and(|status| (100..600).contains(&status))
}

/// The text inside the quotation marks that `pattern` finds in a line.
fn quoted_part(pattern: &str) -> Expr {
    let marks = vec![(Pattern::regex(r#"^"|"( "[^"]*")?$"#), String::new())];
    let part = edited(Expr::Line, Edit::Extract(Pattern::regex(pattern)));
    edited(part, Edit::Replace { pairs: marks, first_only: false })
}

impl Scope<'_> {
    /// The value that `name` means, if exactly one column looks so.
    pub fn log_field(&self, name: &str) -> Option<Expr> {
        let lines = FIELDS.lines().filter(|line| !line.starts_with('#'));
        let mut groups = lines.map(|line| line.split(' ').collect::<Vec<_>>());
        let field = groups.find(|names| !names::matching(name, names).is_empty())?[0];
        let method = || self.column_of(|cell| is_among(METHODS, cell));
        let status =
            || self.columns_of(is_status).into_iter().find(|&at| method().is_some_and(|method| at > method));
        let has_agents = || self.query.schema.columns.len() > status().unwrap_or(usize::MAX - 2) + 2;
        let number = match field {
            "ip" => *self.columns_of(|cell| cell.parse::<IpAddr>().is_ok()).first().filter(|&&at| {
                at == 1 && method().is_some()
                    || self.column_of(|cell| cell.parse::<IpAddr>().is_ok()).is_some()
            })?,
            "method" => return Some(self.bare_word(method()?)),
            "level" => return Some(self.bare_word(self.column_of(|cell| is_among(LEVELS, cell))?)),
            "url" => method()? + 1,
            "status" => status()?,
            "bytes" if self.is_web_log(method()?, status()?) => status()? + 1,
            "referrer" if has_agents() => return Some(quoted_part(r#""[^"]*" "[^"]*"$"#)),
            "user_agent" if has_agents() => return Some(quoted_part(r#""[^"]*"$"#)),
            "date" => self.column_of_kind(Kind::Date).or_else(|| self.column_of_kind(Kind::Time))?,
            "time" => self.column_of_kind(Kind::Time).or_else(|| self.column_of_kind(Kind::Date))?,
            _ => self.account_field(field)?,
        };
        Some(Expr::column(number))
    }

    /// Whether the request stands as Apache and nginx write it, so that the size follows the status.
    fn is_web_log(&self, method: usize, status: usize) -> bool {
        status == method + 3 && self.columns_of(|cell| cell.starts_with("HTTP/")).contains(&(method + 2))
    }

    fn account_field(&self, field: &str) -> Option<usize> {
        if self.query.table.layout.separator.text() != ":" || !self.query.has_input_columns() {
            return None;
        }
        let (width, paths) = (self.query.schema.columns.len(), self.columns_of(|cell| cell.starts_with('/')));
        let is_number = |at: usize| self.kind(&Expr::column(at)) == Kind::Number;
        match field {
            _ if !is_number(3) || !paths.contains(&width) => None,
            "user" => Some(1),
            "uid" => Some(3),
            "gid" if is_number(4) => Some(4),
            "home" if width == 7 => Some(6),
            "shell" => Some(width),
            _ => None,
        }
    }

    /// The columns in which three cells in four pass the test.
    fn columns_of(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let rows = self.query.table.layout.sample.len();
        let passes = |&at: &usize| {
            let cells = self.cells(&Expr::column(at)).unwrap_or_default();
            rows > 0 && cells.iter().filter(|cell| test(cell)).count() * 4 >= rows * 3
        };
        (1..=self.query.schema.columns.len()).filter(passes).collect()
    }

    fn column_of(&self, test: impl Fn(&str) -> bool) -> Option<usize> {
        <[usize; 1]>::try_from(self.columns_of(test)).ok().map(|[only]| only)
    }

    fn column_of_kind(&self, kind: Kind) -> Option<usize> {
        let mut found =
            (1..=self.query.schema.columns.len()).filter(|&at| self.kind(&Expr::column(at)) == kind);
        found.next().filter(|_| found.next().is_none())
    }

    /// The column without the marks around its word, as in `"GET` and `[INFO]`.
    fn bare_word(&self, number: usize) -> Expr {
        let column = Expr::column(number);
        let is_marked = |cell: &str| !cell.chars().all(char::is_alphabetic);
        match self.columns_of(is_marked).contains(&number) {
            true => edited(column, Edit::Extract(Pattern::regex("[A-Za-z]+"))),
            false => column,
        }
    }
}
