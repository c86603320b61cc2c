//! Gathers a sentence's literals: first what its surroundings name, then what must be guessed.

use super::bare_words::Guesser;
use super::table_words::Loose;
use super::{Class, FrontEnd, Literal, dates, numbers, paths, quotes};
use crate::message::Language;
use crate::surroundings::{EntryKind, Surroundings};
use crate::table::layout::{self, Layout};
use crate::table::plan::{FileName, Input, Overrides, Source};
use std::ops::Range;

/// Only this many of a sentence's files are looked into for their columns.
const MAX_TABLES: usize = 8;
const MAX_DIAGNOSED_CHARS: usize = 500;

/// The literals that are the same in either language.
pub struct Names<'a> {
    sentence: &'a str,
    quotes: Vec<Literal>,
    found: Vec<Literal>,
    tables: Vec<Layout>,
    /// The sentence is still being typed, or very long, so there is no time for a full diagnosis.
    pub is_hurried: bool,
}

impl<'a> Names<'a> {
    /// Only the quotations, for a sentence that names no files.
    pub fn quoted_in(sentence: &'a str) -> Self {
        Names {
            sentence,
            quotes: quotes::find(sentence),
            found: Vec::new(),
            tables: Vec::new(),
            is_hurried: false,
        }
    }

    /// Quotations, paths, and the columns and values of the files named.
    pub fn find(sentence: &'a str, overrides: &Overrides, surroundings: &dyn Surroundings) -> Self {
        let mut names = Names {
            is_hurried: !surroundings.may_scan() || sentence.chars().count() > MAX_DIAGNOSED_CHARS,
            ..Names::quoted_in(sentence)
        };
        let existing = paths::existing(sentence, surroundings);
        names.add(
            [
                paths::by_shape(sentence, &existing),
                existing,
                quotes::regexes(sentence),
                dates::find(sentence),
            ]
            .concat(),
        );
        let quoted = names.quotes.iter().flat_map(|quote| paths::of_quoted(quote, surroundings));
        names.found.extend(quoted);
        for file in names.files(surroundings).into_iter().take(MAX_TABLES) {
            names.add_table(Input::Files(vec![file]), overrides, surroundings);
        }
        names
    }

    /// Whether the sentence surely names a path, so that standard input need not be looked at.
    pub fn has_path(&self) -> bool {
        let is_path = |literal: &Literal| matches!(literal.class, Class::File | Class::Folder | Class::Glob);
        self.found.iter().any(|literal| is_path(literal) && literal.cost < 2)
    }

    /// Adds the columns and values of one more input.
    pub fn add_table(&mut self, input: Input, overrides: &Overrides, surroundings: &dyn Surroundings) {
        let Ok(layout) = layout::detect(&Source { input, overrides: overrides.clone() }, surroundings) else {
            return;
        };
        let loose = Loose::new(self.sentence);
        let columns = loose.columns(&layout);
        for quote in &self.quotes {
            let is_inside =
                |column: &&Literal| quote.tree.as_text() == Some(&self.sentence[column.range_byte.clone()]);
            let whole = |column: &Literal| Literal { range_byte: quote.range_byte.clone(), ..column.clone() };
            self.found.extend(columns.iter().find(is_inside).map(whole));
        }
        self.add([columns, loose.cells(&layout)].concat());
        self.tables.push(layout);
    }

    /// Every literal, for one language's front end.
    pub fn literals(&self, language: Language, front_end: &dyn FrontEnd) -> Vec<Literal> {
        let occurs = |text: &str| self.hold(text);
        let guesser =
            Guesser { sentence: self.sentence, knows: &|text| front_end.knows(text), occurs: &occurs };
        let mut guessed = [numbers::find(self.sentence, language), guesser.guess(language)].concat();
        guessed.retain(|guess| self.is_unquoted(guess) && !self.contradicts(guess));
        let mut all = [self.quotes.clone(), self.found.clone(), guessed].concat();
        all.extend(paths::filenames(self.sentence, &all));
        all.retain(|literal| !self.splits_a_name(literal));
        all.sort_by_key(|literal| {
            (literal.range_byte.start, literal.range_byte.end, literal.class, literal.cost)
        });
        all.dedup_by(|later, first| {
            (&later.range_byte, later.class, &later.tree) == (&first.range_byte, first.class, &first.tree)
        });
        all
    }

    /// The sentence without its quotations and names, which say nothing of its language.
    pub fn rest(&self) -> String {
        let is_sure = |literal: &&Literal| {
            literal.cost <= 5
                && literal.class != Class::Word
                && (literal.class != Class::Cell || !self.sentence[literal.range_byte.clone()].is_ascii())
        };
        let covered = |byte: usize| {
            self.quotes
                .iter()
                .chain(&self.found)
                .filter(is_sure)
                .any(|literal| literal.range_byte.contains(&byte))
        };
        self.sentence.char_indices().map(|(byte, c)| if covered(byte) { ' ' } else { c }).collect()
    }

    pub fn tables(&self) -> &[Layout] {
        &self.tables
    }

    /// The headers of the tables that the sentence names.
    pub fn headers(&self) -> impl Iterator<Item = &str> {
        let tables = self.tables.iter().filter(|table| table.has_header);
        tables.flat_map(|table| &table.columns).map(|column| column.name.as_str())
    }

    /// Whether the sentence's text in `range` is the name of a file or folder that exists.
    pub fn is_existing_name(&self, range: &Range<usize>) -> bool {
        self.found.iter().any(|name| name.is_whole_name(self.sentence) && name.range_byte == *range)
    }

    /// Whether a row that was seen holds `text`.
    pub fn hold(&self, text: &str) -> bool {
        self.tables.iter().flat_map(|table| table.sample.iter().flatten()).any(|cell| cell.contains(text))
    }

    /// Whether the named files, seen whole, hold `text` in no row, in any letter case.
    pub fn surely_lack(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        let lacks = |table: &Layout| {
            let mut cells = table.sample.iter().flatten().chain(&table.titles);
            table.is_seen && table.is_whole && !cells.any(|cell| cell.to_lowercase().contains(&text))
        };
        !self.tables.is_empty() && self.tables.iter().all(lacks)
    }

    fn splits_a_name(&self, literal: &Literal) -> bool {
        let ends = [literal.range_byte.start, literal.range_byte.end];
        let mut names = self.found.iter().filter(|name| name.is_whole_name(self.sentence));
        !matches!(literal.class, Class::File | Class::Folder | Class::Glob | Class::Regex)
            && names
                .any(|name| ends.iter().any(|&end| name.range_byte.start < end && end < name.range_byte.end))
    }

    /// Adds literals that the caller knows of.
    pub fn add(&mut self, mut literals: Vec<Literal>) {
        literals.retain(|literal| self.is_unquoted(literal));
        self.found.extend(literals);
    }

    /// A regular expression may hold whole quotations; nothing else may touch one.
    fn is_unquoted(&self, literal: &Literal) -> bool {
        let Literal { range_byte: range, class, .. } = literal;
        self.quotes.iter().map(|quote| &quote.range_byte).all(|quote| {
            let is_around = range.start < quote.start && quote.end < range.end;
            range.end <= quote.start || quote.end <= range.start || (*class == Class::Regex && is_around)
        })
    }

    /// A file is no folder, and a date's figures are no sum.
    fn contradicts(&self, guess: &Literal) -> bool {
        self.found.iter().any(|known| match (guess.class, known.class) {
            (Class::File | Class::Folder, Class::File | Class::Folder) => {
                known.range_byte == guess.range_byte && known.cost < paths::STEM_COST
            }
            (Class::Number, Class::Date | Class::Time) => known.range_byte.contains(&guess.range_byte.start),
            _ => false,
        })
    }

    fn files(&self, surroundings: &dyn Surroundings) -> Vec<FileName> {
        let mut by_cost: Vec<&Literal> = self.found.iter().collect();
        by_cost.sort_by_key(|literal| literal.cost);
        let mut files = Vec::new();
        for literal in by_cost {
            let is_file = |path| surroundings.entry(path).is_some_and(|entry| entry.kind == EntryKind::File);
            let file = match (literal.class, literal.tree.as_text()) {
                (Class::File, Some(path)) if is_file(path) => FileName::Path(path.to_owned()),
                (Class::Glob, Some(glob)) => FileName::Glob(glob.to_owned()),
                _ => continue,
            };
            if !files.contains(&file) {
                files.push(file);
            }
        }
        files
    }
}
