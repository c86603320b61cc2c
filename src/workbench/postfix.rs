//! The conditions of Hagiwara, Tanaka and Tokuda under which a postfix grammar is unambiguous.
//!
//! 1. There is one sort S. A rule is `S → variable` or `S → S delimiters … S delimiters operator`, and
//!    no word is of two of those three classes.
//! 2. An operator takes the same number of operands in every rule.

use crate::japanese::Japanese;
use crate::japanese::compile::{Operators, SortId, Symbol};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const MOST_SEQUENCES: usize = 200_000;

/// One way to say a rule, with its optional and any-order parts settled.
struct Sequence {
    rule: usize,
    sort: SortId,
    symbols: Vec<Symbol>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Variable,
    Delimiter,
    Operator { operands: usize },
}

impl Role {
    fn name(self) -> &'static str {
        match self {
            Role::Variable => "a variable",
            Role::Delimiter => "a delimiter",
            Role::Operator { .. } => "an operator",
        }
    }
}

/// For each rule that breaks a condition, how it does. `forms` are the rules as written.
pub fn breaches(japanese: &Japanese, forms: &[String]) -> Result<BTreeMap<usize, String>, String> {
    let sequences = sequences(japanese.operators())?;
    let mut checker = Checker { japanese, forms, roles: FxHashMap::default(), rules: FxHashMap::default() };
    let mut breaches = BTreeMap::new();
    for sequence in &sequences {
        if let Err(problem) = checker.add(sequence) {
            breaches.entry(sequence.rule).or_insert(problem);
        }
    }
    Ok(breaches)
}

struct Checker<'a> {
    japanese: &'a Japanese,
    forms: &'a [String],
    /// Each word's role, and the rule in which it first had one.
    roles: FxHashMap<&'a [Symbol], (Role, usize)>,
    rules: FxHashMap<&'a [Symbol], usize>,
}

impl<'a> Checker<'a> {
    fn add(&mut self, sequence: &'a Sequence) -> Result<(), String> {
        for (word, role) in self.roles_in(sequence).map_err(|why| format!("breaks condition 1: {why}"))? {
            let (earlier, rule) = *self.roles.entry(word).or_insert((role, sequence.rule));
            let (word, other) = (self.name(word), &self.forms[rule]);
            match (role, earlier) {
                _ if role == earlier => {}
                (Role::Operator { operands: here }, Role::Operator { operands: there }) => {
                    let here = super::counted(here, "operand", "operands");
                    return Err(format!(
                        "breaks condition 2: {word} takes {here} here and {there} in `{other}`"
                    ));
                }
                _ => {
                    let (here, there) = (role.name(), earlier.name());
                    return Err(format!(
                        "breaks condition 1: {word} is {here} here and {there} in `{other}`"
                    ));
                }
            }
        }
        // The paper's rules are a set, so it need not forbid this.
        match self.rules.insert(&sequence.symbols, sequence.rule) {
            Some(rule) if rule == sequence.rule => Err("can be read in two ways".to_owned()),
            Some(rule) => Err(format!("says the same as an earlier rule, `{}`", self.forms[rule])),
            None => Ok(()),
        }
    }

    fn roles_in(&self, sequence: &'a Sequence) -> Result<Vec<(&'a [Symbol], Role)>, String> {
        let is_operand = |word: &[Symbol]| matches!(word[0], Symbol::Sort(_));
        let mut sorts = sequence.symbols.iter().copied().chain([Symbol::Sort(sequence.sort)]);
        if let Some(second) = sorts.find(|symbol| matches!(symbol, Symbol::Sort(1..))) {
            return Err(format!("{} is a second sort, and there may be only one", self.name(&[second])));
        }
        let words: Vec<&[Symbol]> = sequence.symbols.chunk_by(|_, next| self.is_ending(*next)).collect();
        let operands = words.iter().filter(|word| is_operand(word)).count();
        match words[..] {
            [variable] if operands == 0 => Ok(vec![(variable, Role::Variable)]),
            _ if operands == 0 => Err("a rule with no operand must be one word".to_owned()),
            [first, ..] if !is_operand(first) => Err("it begins with a word, not with an operand".to_owned()),
            [ref before @ .., last] if !is_operand(last) => {
                let delimiters = before.iter().filter(|word| !is_operand(word));
                let delimiters = delimiters.map(|&word| (word, Role::Delimiter));
                Ok(delimiters.chain([(last, Role::Operator { operands })]).collect())
            }
            _ => Err("it ends in an operand, not in an operator".to_owned()),
        }
    }

    /// A stem and its ending are one word.
    fn is_ending(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Token(_)) && self.name(&[symbol]).starts_with('-')
    }

    fn name(&self, word: &[Symbol]) -> String {
        let name = |symbol: &Symbol| match *symbol {
            Symbol::Token(token) => self.japanese.lexicon().tokens[token as usize].name.as_str(),
            Symbol::Literal(class) => class.name(),
            Symbol::Sort(sort) => &self.japanese.operators().sorts[sort as usize].name,
        };
        word.iter().map(name).collect::<Vec<_>>().join(" ")
    }
}

/// In the order of their rules.
fn sequences(operators: &Operators) -> Result<Vec<Sequence>, String> {
    let mut found = Vec::new();
    for (sort, declared) in (0..).zip(&operators.sorts) {
        let mut pending = vec![(declared.start, Vec::new())];
        while let Some((state, symbols)) = pending.pop() {
            let arcs = operators.arcs_from(state).iter();
            pending.extend(arcs.map(|arc| (arc.to, [&symbols[..], &[arc.symbol]].concat())));
            found.extend(operators.rule_number(state).map(|rule| Sequence { rule, sort, symbols }));
            if found.len() > MOST_SEQUENCES {
                return Err(format!(
                    "the forms allow more than {MOST_SEQUENCES} sequences, too many to check"
                ));
            }
        }
    }
    found.sort_by_key(|sequence| sequence.rule);
    Ok(found)
}
