//! The stages that put rows in another order. `sort` does the sorting, so that memory stays flat.

use super::Outcome;
use super::awk::{Code, atom};
use super::dates::Guarded;
use super::flow::{Flow, UNIT_SEPARATOR};
use super::program::Step;
use super::value::{Value, or_empty};
use crate::quote;
use crate::table::layout::{Kind, Separator};
use crate::table::plan::{Collation, Expr, SortKey};

const MILLION_DIGITS: usize = 7;

/// One key of `sort`.
struct Key {
    code: Code,
    /// Its letters after `-k`.
    flags: String,
}

impl Key {
    /// The option that sorts by it, if it is a field that `sort` can find by itself.
    fn option(&self, separator: &Separator) -> Option<String> {
        let flags = &self.flags;
        match (self.code.to_string().strip_prefix('$')?.parse::<usize>().ok()?, separator) {
            (0, _) => Some(format!("-k1{flags}")),
            (field, Separator::Blanks) if !flags.contains('n') => Some(format!("-k{field}b,{field}{flags}")),
            (field, _) => (separator.text().len() == 1).then(|| format!("-k{field},{field}{flags}")),
        }
    }
}

fn separator_option(separator: &str) -> String {
    match separator {
        "\t" => r#"-t "$(printf '\t')""#.to_owned(),
        UNIT_SEPARATOR => r#"-t "$(printf '\037')""#.to_owned(),
        _ => format!("-t{}", quote::word(separator)),
    }
}

impl Flow<'_> {
    pub fn sort(&mut self, keys: &[SortKey]) -> Outcome {
        if keys.iter().all(|key| matches!(key.value, Expr::Column(_) | Expr::Line)) {
            self.store();
        }
        let mut sort_keys = Vec::new();
        for key in keys {
            let value = self.value(&key.value)?;
            sort_keys.extend(self.sort_keys(&value, key));
        }
        let separator = self.record.separator.clone();
        let options: Option<Vec<String>> = sort_keys.iter().map(|key| key.option(&separator)).collect();
        match options.filter(|_| self.row == self.record.pieces(false)) {
            Some(options) => {
                self.hand_over(&[]);
                self.run_sort(match &options[..] {
                    [only]
                        if let Some(flags) = only.strip_prefix("-k1").filter(|rest| !rest.contains(',')) =>
                    {
                        match flags {
                            "" => String::new(),
                            "r" => " -r".to_owned(),
                            _ => format!(" -s -{flags}"),
                        }
                    }
                    _ if separator == Separator::Blanks => format!(" -s {}", options.join(" ")),
                    _ => format!(" -s {} {}", separator_option(separator.text()), options.join(" ")),
                });
            }
            None => self.sort_by_prefix(sort_keys),
        }
        Ok(())
    }

    /// Missing numbers and dates come last, whichever way the others go.
    fn sort_keys(&mut self, value: &Value, key: &SortKey) -> Vec<Key> {
        let way = if key.descending { "r" } else { "" };
        let keyed = |code: Code, flags: &str| Key { code, flags: format!("{flags}{way}") };
        let absence = |guards: &[Code]| {
            let code = Code::all(guards.to_vec()).choose(&atom!("0"), &atom!("1"));
            (!guards.is_empty()).then(|| Key { code, flags: String::new() })
        };
        let kind = match (key.collation, value.kind) {
            (Some(Collation::Text), _) => Kind::Text,
            (Some(Collation::Numeric), Kind::Text | Kind::Unknown) => Kind::Number,
            (None, Kind::Unknown) if key.value == Expr::Line => Kind::Text,
            (_, kind) => kind,
        };
        let text = match value.code.is_simple() && value.code.to_string().starts_with('$') && !self.has_folds
        {
            true => value.code.clone(),
            false => atom!("sortable({})", value.code),
        };
        match kind {
            Kind::Text => vec![keyed(text, "")],
            Kind::Date | Kind::Time => {
                let Guarded { code, guards } = self.moment_in(value, value.cells.has_times);
                absence(&guards).into_iter().chain([keyed(or_empty(&guards, code), "")]).collect()
            }
            // A line such as "12 apples" is sorted by the number that it starts with.
            Kind::Number if value.is_line && value.kind != Kind::Number => vec![keyed(text, "n")],
            Kind::Number | Kind::Unknown => {
                let number = self.number_in(value, kind == Kind::Number);
                let digits = match (&value.number, value.is_plain_number()) {
                    (None, false) => or_empty(&number.guards, number.code.clone()),
                    _ => value.code.clone(),
                };
                let by_text = (kind == Kind::Unknown).then(|| keyed(text, ""));
                absence(&number.guards).into_iter().chain([keyed(digits, "n")]).chain(by_text).collect()
            }
        }
    }

    /// Puts the keys before each row, and cuts them off again when it is sorted.
    fn sort_by_prefix(&mut self, keys: Vec<Key>) {
        let may_hold_tabs = |key: &Key| key.code.is_simple() && !key.flags.contains('n');
        let code =
            |key: &Key| if may_hold_tabs(key) { atom!("sortable({})", key.code) } else { key.code.clone() };
        self.hand_over(&keys.iter().map(code).collect::<Vec<_>>());
        let options = keys.iter().zip(1..).map(|(key, at)| format!(" -k{at},{at}{}", key.flags));
        self.run_sort(format!(" -s {}{}", separator_option("\t"), options.collect::<String>()));
        self.pipe("cut", &format!("LC_ALL=C cut -f{}-", keys.len() + 1));
    }

    fn run_sort(&mut self, options: String) {
        // Left alone, GNU sort takes a buffer of twice its file's size. `usize::MAX` is an unknown count.
        let buffer = if (MILLION_DIGITS..usize::MAX).contains(&self.row_digits) { " -S 64M" } else { "" };
        let sort = format!("LC_ALL=C sort{buffer}{options}");
        self.has_source_lines = false;
        if self.header.is_none() {
            return self.pipe("sort", &sort);
        }
        let command = format!(r#"{{ IFS= read -r header && printf '%s\n' "$header"; {sort}; }}"#);
        self.written.push(command.clone());
        self.script.pipe_into("sort", &command);
    }

    pub fn shuffle(&mut self) {
        self.program.begin.push("srand()".to_owned());
        self.sort_by_prefix(vec![Key { code: atom!("int(rand() * 1000000000)"), flags: "n".to_owned() }]);
    }

    pub fn reverse(&mut self) {
        self.store();
        let n = self.fresh("n");
        let shelf = self.shelve(&atom!("++{n}"));
        self.begin_ending();
        self.emit(Step::Loop(format!("for (; {n} > 0; {n}--)")));
        self.unshelve(&shelf, &n);
    }
}
