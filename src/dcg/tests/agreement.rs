//! On random grammars, the engines give the same parses in the same order, with or without their savings.

use super::{grammar, seeded};
use crate::dcg::{Engine, Grammar, Lattice, ParseError, Parser, Savings};
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeSet;

const WORK_LIMIT: u64 = 100_000;
const SENTENCES: [&str; 11] =
    ["", "a", "b", "a a", "a b", "b a", "b b", "a a b", "a b a", "b a b", "a b a b"];
const ALL: Savings = Savings { link: true, memo: true, trie: true };
const CHARTS: [(Engine, Savings); 4] = [
    (Engine::Yapx, ALL),
    (Engine::Bup, Savings { link: false, ..ALL }),
    (Engine::Bup, Savings { memo: false, ..ALL }),
    (Engine::Bup, Savings { trie: false, ..ALL }),
];

const WORDS: &[&str] = &["[a]", "[b]", "[a]", "[b]", "[a, b]", "[]"];
const GOALS: &[&str] = &["[X]", "{member(X, [a, b])}", "{Y = f(X)}", "{X \\== a}", "{var(Y)}", "{X = Y}"];
const SLASHES: &[&str] = &["/(~q)", "/(p)", "/([a], ~q)", "/(~[b], p)", "//p/(~q)", "//q/(~[a])"];

fn category(has_arguments: bool) -> impl Strategy<Value = String> + Clone {
    let argument = select(&["X", "X", "Y", "Y", "_", "a", "b", "f(X)", "g(Z, Y)"]);
    (select(&["s", "p", "q"]), argument).prop_map(move |(name, argument)| {
        if has_arguments { format!("{name}({argument})") } else { name.into() }
    })
}

/// A grammar whose rules are made of words, categories and `extra`.
fn rules(
    has_arguments: bool,
    extra: impl Strategy<Value = String> + 'static,
) -> impl Strategy<Value = String> {
    let simple =
        prop_oneof![4 => select(WORDS).prop_map(String::from), 3 => category(has_arguments), 2 => extra]
            .boxed();
    let group =
        (simple.clone(), simple.clone(), simple.clone()).prop_map(|(a, b, c)| format!("({a} ; {b}, {c})"));
    let body = prop::collection::vec(prop_oneof![8 => simple, 1 => group], 1..4);
    let rule =
        (category(has_arguments), body).prop_map(|(head, body)| format!("{head} --> {}.\n", body.join(", ")));
    prop::collection::vec(rule, 3..9).prop_map(|rules| rules.concat())
}

fn control(has_arguments: bool) -> impl Strategy<Value = String> {
    (0..4, category(has_arguments), select(WORDS)).prop_map(|(kind, category, words)| match kind {
        0 => format!("\\+ {category}"),
        1 => format!("({category} -> {words} ; [b])"),
        _ => "!".to_owned(),
    })
}

fn slashed(has_arguments: bool) -> impl Strategy<Value = String> {
    (category(has_arguments), select(SLASHES)).prop_map(move |(category, slash)| {
        category + &if has_arguments { slash.replace("~q", "~q(X)") } else { slash.to_owned() }
    })
}

/// Each parse as its tree and its term.
fn parses(
    grammar: &Grammar,
    engine: Engine,
    savings: Savings,
    lattice: &Lattice,
) -> Result<Vec<[String; 2]>, ParseError> {
    let mut parser = Parser::new(grammar, engine).with_savings(savings).with_work_limit(WORK_LIMIT);
    let mut parses = parser.parse(grammar.start().unwrap(), lattice)?;
    if parses.count() > 200u32.into() {
        return Err(ParseError::TooMuchWork);
    }
    let numbers = parses.first(u64::MAX).into_iter();
    numbers.map(|number| Ok([parses.tree(number).to_string(), parses.term(number)?.to_string()])).collect()
}

fn engines_agree(text: &str) -> Result<(), TestCaseError> {
    let grammar = grammar(text);
    for sentence in SENTENCES {
        let lattice = Lattice::of_words(&sentence.split_whitespace().collect::<Vec<_>>());
        let Ok(expected) = parses(&grammar, Engine::Bup, ALL, &lattice) else { continue };
        for (engine, savings) in CHARTS.into_iter().chain([(Engine::Topdown, ALL)]) {
            if let Ok(found) = parses(&grammar, engine, savings, &lattice) {
                prop_assert_eq!(
                    &found,
                    &expected,
                    "{:?} {:?} on `{}` under\n{}",
                    engine,
                    savings,
                    sentence,
                    text
                );
            }
        }
        let best =
            Parser::new(&grammar, Engine::Bup).best(grammar.start().unwrap(), &lattice, usize::MAX).unwrap();
        if text.lines().next().is_some_and(|rule| rule[1..].starts_with('(')) {
            let terms: BTreeSet<String> = expected.into_iter().map(|[_, term]| term).collect();
            prop_assert_eq!(best.len(), terms.len());
            prop_assert_eq!(
                best.iter().map(|reading| reading.term.to_string()).collect::<BTreeSet<_>>(),
                terms
            );
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn context_free(text in rules(false, category(false))) {
        engines_agree(&text)?;
    }

    #[test]
    fn arguments_and_goals(text in rules(true, select(GOALS).prop_map(String::from))) {
        engines_agree(&text)?;
    }

    #[test]
    fn cuts(text in prop_oneof![rules(false, control(false)), rules(true, control(true))]) {
        engines_agree(&text)?;
    }

    #[test]
    fn slashes(text in prop_oneof![rules(false, slashed(false)), rules(true, slashed(true))]) {
        engines_agree(&text)?;
    }

    #[test]
    fn cuts_with_slashes(text in rules(false, prop_oneof![control(false), slashed(false)])) {
        engines_agree(&text)?;
    }
}
