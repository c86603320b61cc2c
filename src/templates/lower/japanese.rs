//! Writes Japanese wordings as lexicon lines and operator forms.

use super::declaration::{Declaration, Role};
use super::wording::Item;
use crate::japanese::compile::{Lexicon, guess_class};
use std::collections::{BTreeMap, BTreeSet};
use toml::{Table, Value};

/// A phrase that ends in one of these may stand anywhere before the verb.
const CASE_MARKERS: [&str; 9] = ["を", "に", "へ", "で", "から", "まで", "として", "は", "が"];
const MAX_FREE_PHRASES: usize = 8;
/// More than a column's name costs, so that 日付 is the column where the table has one.
pub const NOUN_COST: u32 = 3;

/// A word as it is written in a sentence, without its reading and class.
pub fn plain(word: &str) -> String {
    word.split(['/', ':']).next().unwrap_or(word).to_owned()
}

pub fn grammar(declarations: &[Declaration], lexicon: &Lexicon) -> String {
    let mut writer = Writer { lexicon, spelled_out: BTreeSet::new(), words: BTreeMap::new() };
    for (_, wording) in declarations.iter().flat_map(|declaration| &declaration.japanese) {
        writer.note_spellings(wording);
    }
    let mut sorts: BTreeMap<String, BTreeMap<String, Vec<String>>> = BTreeMap::new();
    for declaration in declarations {
        for (role, wording) in &declaration.japanese {
            let mut phrase = || writer.sequence(declaration, wording, false);
            let (sort, form) = match (&declaration.phrase, role) {
                (Some(sort), _) => (sort.as_str(), phrase()),
                (None, Role::Shows) => ("simple_thing", format!("{} @{NOUN_COST}", phrase())),
                (None, Role::Asks) => ("question", phrase()),
                (None, Role::Says) => ("clause", writer.clause(declaration, wording)),
            };
            sorts.entry(sort.to_owned()).or_default().entry(tree(declaration)).or_default().push(form);
        }
        // A phrase may be worded in English alone, and its sort must still exist.
        sorts.extend(
            declaration
                .phrase
                .iter()
                .filter(|sort| !sorts.contains_key(*sort))
                .map(|sort| (sort.clone(), BTreeMap::new()))
                .collect::<Vec<_>>(),
        );
    }
    let words: BTreeMap<String, Vec<String>> =
        writer.words.into_iter().map(|(token, words)| (token, Vec::from_iter(words))).collect();
    Table::from_iter([("japanese".to_owned(), Value::from(words)), ("sort".to_owned(), Value::from(sorts))])
        .to_string()
}

fn tree(declaration: &Declaration) -> String {
    let holes: Vec<String> = declaration.operands.iter().map(|(name, _)| format!("${name}")).collect();
    if holes.is_empty() {
        declaration.name.clone()
    } else {
        format!("{}({})", declaration.name, holes.join(", "))
    }
}

struct Writer<'a> {
    lexicon: &'a Lexicon,
    /// The words that the file gives a reading or class for. It need do so only once.
    spelled_out: BTreeSet<String>,
    /// The file's own tokens.
    words: BTreeMap<String, BTreeSet<String>>,
}

impl Writer<'_> {
    fn note_spellings(&mut self, wording: &[Item]) {
        for item in wording {
            match item {
                Item::Word(word) if word.contains(['/', ':']) => drop(self.spelled_out.insert(plain(word))),
                Item::Choice(choices) => choices.iter().for_each(|choice| self.note_spellings(choice)),
                _ => {}
            }
        }
    }

    /// The case-marked phrases in any order, then the verb.
    fn clause(&mut self, declaration: &Declaration, wording: &[Item]) -> String {
        let verb_start =
            wording[..wording.len() - 1].iter().rposition(ends_phrase).map_or(0, |index| index + 1);
        let (before, verb) = wording.split_at(verb_start);
        let phrases = before.split_inclusive(ends_phrase);
        let phrases: Vec<String> = phrases.map(|phrase| self.case_phrase(declaration, phrase)).collect();
        let verb = self.sequence(declaration, verb, true);
        match phrases.len() {
            2..=MAX_FREE_PHRASES => format!("{{ {} }} {verb}", phrases.join(" | ")),
            _ => format!("{} {verb}", phrases.join(" ")),
        }
    }

    fn case_phrase(&mut self, declaration: &Declaration, phrase: &[Item]) -> String {
        let form = self.sequence(declaration, phrase, false);
        if phrase.len() == 1 { form } else { format!("( {form} 、? )") }
    }

    fn sequence(&mut self, declaration: &Declaration, wording: &[Item], ends_in_verb: bool) -> String {
        let is_verb = |index: usize| ends_in_verb && index + 1 == wording.len();
        let items =
            wording.iter().enumerate().map(|(index, item)| self.item(declaration, item, is_verb(index)));
        items.collect::<Vec<_>>().join(" ")
    }

    fn item(&mut self, declaration: &Declaration, item: &Item, is_verb: bool) -> String {
        match item {
            Item::Word(word) => self.token(word, is_verb),
            Item::Operand(name) => format!("{name}:{}", declaration.operand(name).1.category()),
            Item::Choice(choices) => {
                let said = choices.iter().filter(|choice| !choice.is_empty());
                let forms: Vec<String> =
                    said.map(|choice| self.sequence(declaration, choice, is_verb)).collect();
                format!("( {} ){}", forms.join(" | "), if forms.len() < choices.len() { "?" } else { "" })
            }
        }
    }

    /// A token of the lexicon brings its synonyms. Any other word is a token by itself.
    fn token(&mut self, word: &str, is_verb: bool) -> String {
        let headword = plain(word);
        let known = [Some(headword.as_str()), headword.strip_suffix("する").filter(|_| is_verb)]
            .into_iter()
            .flatten()
            .find(|name| {
                let token = self.lexicon.token_named(name).map(|token| &self.lexicon.tokens[token as usize]);
                token.is_some_and(|token| token.conjugates == is_verb)
            });
        if let Some(name) = known.filter(|_| !self.spelled_out.contains(&headword)) {
            return name.to_owned();
        }
        let name = format!("{}{headword}", if is_verb { '+' } else { '#' }).replace(['?', '@'], "_");
        let words = self.words.entry(name.clone()).or_default();
        if word.contains(['/', ':']) || !self.spelled_out.contains(&headword) || words.is_empty() {
            words.remove(&with_class(&headword, is_verb));
            words.insert(with_class(word, is_verb));
        }
        name
    }
}

fn with_class(word: &str, is_verb: bool) -> String {
    if is_verb && !word.contains(':') {
        format!("{word}:{}", guess_class(&plain(word)))
    } else {
        word.to_owned()
    }
}

fn ends_phrase(item: &Item) -> bool {
    match item {
        Item::Word(word) => CASE_MARKERS.contains(&word.as_str()),
        Item::Operand(_) => false,
        Item::Choice(choices) => choices.iter().all(|choice| choice.last().is_none_or(ends_phrase)),
    }
}
