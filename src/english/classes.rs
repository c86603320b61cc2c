//! The ready-made categories: the literals' own classes, and the finer ones that English spelling
//! tells apart.

use super::compile::Compiled;
use super::edges::Edge;
use super::words::{Word, folded};
use crate::dcg::Term;
use crate::sentence::{Class, GUESS_COST, Literal, Terminal, Token};
use crate::tree::Tree;

const DESTINATION_WORDS: [&str; 8] = ["to", "into", "as", "called", "named", "file", ">", ">>"];
const MARKED_COST: u32 = 5;
/// Added where text is also a word of the lexicon, whose meaning comes first.
const KEYWORD_COST: u32 = 3;
const ENTITY_COST: u32 = 2;
/// A column that costs this much is named by a part of its header: `customer_id` by "customer".
const PARTIAL_COLUMN_COST: u32 = 6;
/// Headers that are counted as plurals are, though they take no -s: "how many kg".
const UNITS: &str = "kg g mg lb oz km m cm mm mi ft ml l kwh wh kcal kb mb gb tb ms sec min qty pcs stock usd eur gbp jpy yen";
const MAX_NAME_WORDS: usize = 4;

/// The class of the literals that the category `name` is made from.
pub fn class_named(name: &str) -> Option<Class> {
    match name {
        "name" | "marked" | "unknown_word" => Some(Class::Word),
        _ => Class::ALL.into_iter().find(|class| class.name() == name),
    }
}

pub fn edges(compiled: &Compiled, sentence: &str, literals: &[Literal], words: &[Word]) -> Vec<Edge> {
    let classifier = Classifier { compiled, sentence, literals };
    let mut edges: Vec<Edge> = literals.iter().flat_map(|literal| classifier.of_literal(literal)).collect();
    edges.extend(words.iter().flat_map(|word| classifier.row_nouns(word)));
    edges.extend(classifier.proper_names());
    edges
}

struct Classifier<'a> {
    compiled: &'a Compiled,
    sentence: &'a str,
    literals: &'a [Literal],
}

impl Classifier<'_> {
    fn of_literal(&self, literal: &Literal) -> Vec<Edge> {
        let typed = self.typed(literal);
        let value = literal.tree.as_text().unwrap_or_default();
        let edge = |name: &str, cost| Edge::literal(name, literal, cost);
        let is_function_word = self.compiled.lexicon.function_words.contains(typed);
        let keyword_cost = || if self.compiled.grammar.knows(typed) { KEYWORD_COST } else { 0 };
        let mut edges = vec![edge(literal.class.name(), literal.cost)];
        match literal.class {
            Class::Word if is_function_word => edges[0].cost = literal.cost.max(GUESS_COST),
            Class::Word if !typed.contains(char::is_alphanumeric) => {
                edges[0].cost = GUESS_COST;
                edges.push(edge("sign", MARKED_COST));
            }
            Class::Word if !typed.starts_with(|c: char| c.is_ascii_digit()) || self.is_marked(literal) => {
                edges.push(edge("name", literal.cost.max(GUESS_COST)));
                if keyword_cost() == 0 && !self.compiled.grammar.knows(&folded(typed)) {
                    edges.push(edge("unknown_word", literal.cost.max(GUESS_COST)));
                }
                if literal.cost < GUESS_COST {
                    edges.push(edge("marked", literal.cost + keyword_cost()));
                } else if self.is_marked(literal) {
                    edges.push(edge("marked", MARKED_COST + self.punctuation_cost(literal)));
                }
            }
            Class::Cell if is_function_word => edges.clear(),
            Class::Cell => {
                edges[0].cost += keyword_cost();
                if is_plural(typed) && !is_plural(value) {
                    edges = vec![edge("cell_plural", edges[0].cost.min(MARKED_COST))];
                }
            }
            Class::Column if is_negated(typed, value) => {
                edges = vec![edge("negated_column", literal.cost.min(MARKED_COST))];
            }
            Class::Column if is_plural(value) || is_unit(typed) => {
                edges.push(edge("plural_column", literal.cost))
            }
            Class::Column if typed.ends_with("ed") => edges.push(edge("participle_column", 0)),
            Class::Number => edges.extend(self.ordinal(literal)),
            _ => {}
        }
        edges
    }

    fn typed(&self, literal: &Literal) -> &str {
        &self.sentence[literal.range_byte.clone()]
    }

    /// Whether a bare word looks like data rather than English: `ERROR`, `v1.2`, `Ada`, `営業`.
    fn is_marked(&self, literal: &Literal) -> bool {
        let typed = self.typed(literal).trim_matches(['(', ')', '.', ',', ';', ':', '?', '!']);
        let is_other_literal = |other: &Literal| {
            let is_sure = matches!(other.class, Class::Number | Class::Date | Class::Time | Class::Regex)
                && other.cost < GUESS_COST;
            let is_path = matches!(other.class, Class::File | Class::Glob) && other.cost == 0;
            (is_sure || is_path) && self.typed(other) == typed
        };
        let is_phrase = typed.contains(['=', '<', '>', ',', '\'', '’']);
        let is_english = typed.chars().all(|c| c.is_ascii_alphabetic() || c == '-');
        if is_phrase || self.literals.iter().any(is_other_literal) || is_ordinal(typed) {
            return false;
        }
        !is_english || (self.has_telling_capitals(literal) && typed != "I")
    }

    /// Capitals say nothing at the start of a sentence, or in one that is all capitalised.
    fn has_telling_capitals(&self, literal: &Literal) -> bool {
        let is_first = self.sentence[..literal.range_byte.start].trim().is_empty();
        let is_lower = |word: &str| word.chars().all(|c| c.is_ascii_lowercase());
        self.typed(literal).chars().skip(usize::from(is_first)).any(|c| c.is_ascii_uppercase())
            && self.sentence.split_whitespace().any(is_lower)
    }

    /// `ERROR,` is a word and a comma sooner than one word.
    fn punctuation_cost(&self, literal: &Literal) -> u32 {
        let typed = self.typed(literal);
        let is_punctuated = typed.starts_with('(') || typed.ends_with([')', '.', ',', ';', ':', '?', '!']);
        if is_punctuated { GUESS_COST } else { 0 }
    }

    fn ordinal(&self, number: &Literal) -> Option<Edge> {
        let range_byte = number.range_byte.start..number.range_byte.end + 2;
        let is_whole = !self.sentence.get(range_byte.end..)?.starts_with(char::is_alphanumeric);
        let ordinal = Literal { range_byte, ..number.clone() };
        (is_whole && is_ordinal(self.typed(&ordinal))).then(|| Edge::literal("nth", &ordinal, number.cost))
    }

    /// What a word says of a table's rows: that they are such things, or that a column names them.
    fn row_nouns(&self, word: &Word) -> Vec<Edge> {
        let edge = |category, cost| Edge {
            token: Token { range_byte: word.range_byte.clone(), terminal: Terminal::Word(word.text.clone()) },
            category: Some(category),
            cost,
        };
        // "Show books" means books.csv, where there is one.
        let is_only_file = self.named_files().count() == 1
            && self.literals.iter().any(|literal| {
                literal.class == Class::File
                    && literal.cost < GUESS_COST
                    && literal.range_byte == word.range_byte
            });
        let is_subject = !is_only_file && self.is_file_subject(word);
        let mut edges = Vec::from_iter(is_subject.then(|| edge(Term::Atom("file_subject".into()), 0)));
        if !self.compiled.lexicon.is_entity(&word.text) {
            return edges;
        }
        let at_word = |class| {
            self.literals
                .iter()
                .filter(move |literal| literal.class == class && literal.range_byte == word.range_byte)
        };
        for column in at_word(Class::Column).filter(|column| column.cost >= PARTIAL_COLUMN_COST) {
            let cost = column.cost - PARTIAL_COLUMN_COST + if is_subject { ENTITY_COST } else { 0 };
            edges.push(Edge::literal("entity_column", column, cost));
        }
        // In a log, "users" and "orders" are what some lines speak of, and not the lines.
        let is_in_log = self.named_files().any(|name| name.ends_with("log"));
        if !is_in_log && at_word(Class::Cell).next().is_none() {
            let is_header = at_word(Class::Column).any(|column| column.cost < PARTIAL_COLUMN_COST);
            edges.push(edge(
                Term::Atom("entity".into()),
                if is_header || is_only_file { 3 * ENTITY_COST } else { ENTITY_COST },
            ));
        }
        edges
    }

    /// A file's name tells what its rows are: "trips" in `trips.csv` or `taxi_trips.csv`.
    fn is_file_subject(&self, word: &Word) -> bool {
        let singular = |text: &str| text.strip_suffix('s').unwrap_or(text).to_owned();
        let names = |file: &str| {
            let name = file.rsplit('/').next().unwrap_or_default();
            let stem = folded(name.split_once('.').map_or("", |(stem, _)| stem));
            stem.split(|c: char| !c.is_alphabetic()).any(|part| singular(part) == singular(&word.text))
        };
        let is_noun = word.text.len() > 2 && !self.compiled.lexicon.function_words.contains(&word.text);
        // In "save the errors to errors.txt", the name tells what is picked out, and not what all rows are.
        let is_picked_out = |file: &&Literal| {
            let before = self.sentence[..file.range_byte.start].split_whitespace().next_back();
            self.named_files().count() > 1
                && before.is_some_and(|word| DESTINATION_WORDS.contains(&folded(word).as_str()))
        };
        let is_value = |cell: &Literal| cell.class == Class::Cell && cell.range_byte == word.range_byte;
        let mut sources = self.file_literals().filter(|file| !is_picked_out(file));
        is_noun
            && !self.literals.iter().any(is_value)
            && sources.any(|file| file.tree.as_text().is_some_and(names))
    }

    fn file_literals(&self) -> impl Iterator<Item = &Literal> {
        self.literals.iter().filter(|literal| literal.class == Class::File && literal.cost < GUESS_COST)
    }

    fn named_files(&self) -> impl Iterator<Item = &str> {
        self.file_literals().filter_map(|file| file.tree.as_text())
    }

    /// Several capitalised words as one text: "New York".
    fn proper_names(&self) -> Vec<Edge> {
        let is_capitalised = |literal: &&Literal| {
            let typed = self.typed(literal);
            literal.class == Class::Word
                && typed.starts_with(char::is_uppercase)
                && typed.chars().all(char::is_alphabetic)
                && !self.compiled.lexicon.function_words.contains(&folded(typed))
                && self.has_telling_capitals(literal)
        };
        let parts: Vec<&Literal> = self.literals.iter().filter(is_capitalised).collect();
        let mut edges = Vec::new();
        for (index, first) in parts.iter().enumerate() {
            let is_adjacent = |pair: &&[&Literal]| {
                self.sentence.get(pair[0].range_byte.end..pair[1].range_byte.start) == Some(" ")
            };
            for pair in parts[index..].windows(2).take_while(is_adjacent).take(MAX_NAME_WORDS - 1) {
                let range_byte = first.range_byte.start..pair[1].range_byte.end;
                let tree = Tree::text(&self.sentence[range_byte.clone()]);
                let name = Literal { range_byte, class: Class::Word, tree, cost: GUESS_COST };
                edges.push(Edge::literal("marked", &name, name.cost));
            }
        }
        edges
    }
}

/// "Unapproved" for the header `approved`.
fn is_negated(typed: &str, header: &str) -> bool {
    ["un", "in"].iter().any(|prefix| {
        let root = |word: &str| folded(word).replace("is_", "").chars().take(3).collect::<String>();
        folded(typed)
            .strip_prefix(prefix)
            .is_some_and(|rest| root(rest) == root(header) && root(typed) != root(header))
    })
}

fn is_ordinal(text: &str) -> bool {
    let ending = text.trim_start_matches(|c: char| c.is_ascii_digit());
    ending.len() < text.len() && matches!(folded(ending).as_str(), "st" | "nd" | "rd" | "th")
}

fn is_unit(header: &str) -> bool {
    let last_word = header.rsplit([' ', '_']).next().unwrap_or_default();
    UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(last_word))
}

fn is_plural(header: &str) -> bool {
    let header = header.to_lowercase();
    header.ends_with('s') && !["ss", "us", "is"].iter().any(|ending| header.ends_with(ending))
}
