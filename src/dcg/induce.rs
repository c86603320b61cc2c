//! Rules from trees: the DCG that builds the given trees again (Abe, Mima and Tsuji).

use super::term::{Quoted, Term};
use super::tree::SyntaxTree;
use rustc_hash::{FxHashMap, FxHashSet};

/// As categories, these would be read as the notation's own signs.
const RESERVED: [&str; 7] = ["call", "{}", "[]", "[|]", "~", "\\+", "is_ako"];

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Dcg,
    /// The clauses that the rules stand for, with the word list as two more arguments.
    Prolog,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol<'t> {
    Category(&'t str),
    Word(&'t str),
}

/// What the trees say of one category, in order of appearance.
#[derive(Default)]
struct Group<'t> {
    category: &'t str,
    bodies: Vec<Vec<Symbol<'t>>>,
    /// The words that it stands over alone.
    words: Vec<&'t str>,
}

#[derive(Default)]
pub struct Induced<'t> {
    groups: Vec<Group<'t>>,
    group_of: FxHashMap<&'t str, usize>,
    seen: FxHashSet<(usize, Vec<Symbol<'t>>)>,
}

impl<'t> Induced<'t> {
    /// Fails with a category's name if the notation cannot say it.
    pub fn from_trees(trees: &'t [SyntaxTree]) -> Result<Self, &'t str> {
        let mut induced = Induced::default();
        let mut pending: Vec<&SyntaxTree> = trees.iter().rev().collect();
        while let Some(tree) = pending.pop() {
            let SyntaxTree::Phrase(category, children) = tree else { continue };
            if RESERVED.contains(&category.as_str()) {
                return Err(category);
            }
            induced.add(category, children);
            pending.extend(children.iter().rev());
        }
        Ok(induced)
    }

    fn add(&mut self, category: &'t str, children: &'t [SyntaxTree]) {
        let index = *self.group_of.entry(category).or_insert_with(|| {
            self.groups.push(Group { category, ..Group::default() });
            self.groups.len() - 1
        });
        let symbol = |child: &'t SyntaxTree| match child {
            SyntaxTree::Phrase(category, _) => Symbol::Category(category),
            SyntaxTree::Word(word) => Symbol::Word(word),
        };
        let body: Vec<Symbol> = children.iter().map(symbol).collect();
        if self.seen.insert((index, body.clone())) {
            match *body {
                [Symbol::Word(word)] => self.groups[index].words.push(word),
                _ => self.groups[index].bodies.push(body),
            }
        }
    }

    /// Paragraphs of phrase rules, then the word classes, then their words.
    pub fn write(&self, notation: Notation) -> String {
        let classes = || self.groups.iter().filter(|group| !group.words.is_empty());
        let phrases = self.groups.iter().map(|group| {
            group.bodies.iter().map(|body| phrase_rule(group.category, body, notation)).collect::<String>()
        });
        let mut paragraphs: Vec<String> = phrases.collect();
        let word_classes = classes().map(|group| word_class(group.category, notation)).collect();
        // The head of the first rule is the start, even if the first tree is a single word.
        let is_word_first = paragraphs.first().is_some_and(String::is_empty);
        paragraphs.insert(if is_word_first { 0 } else { paragraphs.len() }, word_classes);
        let members = classes().flat_map(|group| {
            group
                .words
                .iter()
                .map(|word| format!("is_ako({}, {}).\n", Quoted(group.category), constant(word)))
        });
        paragraphs.push(members.collect());
        if notation == Notation::Prolog {
            let mixed = classes().filter(|group| !group.bodies.is_empty());
            let apart = mixed.map(|group| format!(":- discontiguous({}/3).\n", bracketed(group.category)));
            paragraphs.insert(0, apart.collect());
            paragraphs.push("cword(W, [W|S], S).\n".to_owned());
        }
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        paragraphs.join("\n")
    }
}

fn bracketed(name: &str) -> String {
    if name.chars().all(char::is_alphanumeric) {
        Quoted(name).to_string()
    } else {
        format!("({})", Quoted(name))
    }
}

/// A word as the term that `[W]` binds it to.
fn constant(word: &str) -> String {
    match SyntaxTree::Word(word.to_owned()).to_term() {
        Term::Atom(_) => Quoted(word).to_string(),
        number => number.to_string(),
    }
}

fn phrase_rule(category: &str, body: &[Symbol], notation: Notation) -> String {
    let (mut parts, mut calls) = (Vec::new(), Vec::new());
    for (index, symbol) in body.iter().enumerate() {
        let next = index + 1;
        let part = if let Symbol::Word(word) = symbol { constant(word) } else { format!("T{next}") };
        calls.push(match (symbol, notation) {
            (Symbol::Category(name), Notation::Dcg) => format!("{}({part})", Quoted(name)),
            (Symbol::Category(name), Notation::Prolog) => {
                format!("{}({part}, S{index}, S{next})", Quoted(name))
            }
            (Symbol::Word(_), Notation::Dcg) => format!("[{part}]"),
            (Symbol::Word(_), Notation::Prolog) => format!("cword({part}, S{index}, S{next})"),
        });
        parts.push(part);
    }
    let (name, parts, calls) = (Quoted(category), parts.join(", "), calls.join(", "));
    match (notation, body.len()) {
        (Notation::Dcg, 0) => format!("{name}({name}) --> [].\n"),
        (Notation::Dcg, _) => format!("{name}({name}({parts})) --> {calls}.\n"),
        (Notation::Prolog, 0) => format!("{name}({name}, S, S).\n"),
        (Notation::Prolog, last) => format!("{name}({name}({parts}), S0, S{last}) :- {calls}.\n"),
    }
}

fn word_class(category: &str, notation: Notation) -> String {
    let name = Quoted(category);
    match notation {
        Notation::Dcg => format!("{name}({name}(W)) --> [W], {{is_ako({name}, W)}}.\n"),
        Notation::Prolog => format!("{name}({name}(W), S0, S1) :- cword(W, S0, S1), is_ako({name}, W).\n"),
    }
}
