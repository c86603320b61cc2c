//! Damaged grammars and trees give an error that points into the text, or they work. Nothing panics.

use super::{seeded, source};
use crate::dcg::{Engine, Grammar, Induced, Lattice, Notation, Parser, SourceError, SyntaxTree};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const GRAMMARS: &[&str] = &[
    include_str!("../../../grammars/papers/tanaka.dcg"),
    include_str!("../../../grammars/papers/hayashi_slashes.dcg"),
    include_str!("../../../grammars/papers/trie_idioms.dcg"),
];
const TREES: &[&str] =
    &[include_str!("../../../grammars/papers/abe.trees"), "( (S (NP 1 (, ,)) (: ;) (X)) )"];
const PIECES: &[&str] = &[
    "",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    "|",
    ";",
    ". ",
    "'",
    "\"",
    "\\",
    "0'",
    "0x",
    "1e",
    "-",
    "-->",
    ":-",
    "->",
    "\\+",
    "!",
    "/",
    "//",
    "~",
    ":",
    "/*",
    "%",
    "\n",
    " ",
    "X",
    "_",
    "é",
    "語",
    "\0",
    "99999999999999999999",
    ", !",
    ", s",
    ", {X = f(X)}",
    "/(~np)",
    ":verb",
    ", {cost(-1)}",
    ", call(X)",
    ":- op(200, xf, np).",
];

fn damaged(texts: &'static [&str]) -> impl Strategy<Value = String> {
    let edits = prop::collection::vec((any::<Index>(), 0..3usize, select(PIECES)), 1..4);
    (select(texts), edits).prop_map(|(text, edits)| {
        let lines = text.lines().filter(|line| !line.starts_with(['%', ';']));
        let mut characters: Vec<char> = lines.flat_map(|line| line.chars().chain(['\n'])).collect();
        for (place, removed, piece) in edits {
            let start = place.index(characters.len());
            characters.splice(start..characters.len().min(start + removed), piece.chars());
        }
        characters.into_iter().collect()
    })
}

fn points_into(error: &SourceError, text: &str) -> bool {
    text.split('\n').nth(error.line - 1).is_some_and(|line| error.column <= line.chars().count() + 1)
}

fn words_of(tree: &SyntaxTree) -> Vec<&str> {
    match tree {
        SyntaxTree::Word(word) => vec![word],
        SyntaxTree::Phrase(_, children) => children.iter().flat_map(words_of).collect(),
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn grammars(text in damaged(GRAMMARS)) {
        match Grammar::compile(vec![source(&text)]) {
            Err(error) => prop_assert!(points_into(&error, &text), "{error}"),
            Ok(grammar) => {
                let (start, lattice) = (grammar.start().unwrap_or_default(), Lattice::of_words(&["john", "walks"]));
                grammar.check(&[start]);
                grammar.search("*", None);
                let count = |engine| {
                    Parser::new(&grammar, engine).with_work_limit(50_000).parse(start, &lattice).map(|it| it.count())
                };
                let counts: Vec<_> = [Engine::Topdown, Engine::Bup, Engine::Yapx].into_iter().flat_map(count).collect();
                prop_assert!(counts.windows(2).all(|pair| pair[0] == pair[1]));
            }
        }
    }

    #[test]
    fn trees_that_can_be_read_are_parsed_back(text in damaged(TREES)) {
        match SyntaxTree::read_all(&source(&text)) {
            Err(error) => prop_assert!(points_into(&error, &text), "{error}"),
            Ok(trees) => for tree in &trees {
                let Ok(induced) = Induced::from_trees(&trees) else { break };
                let grammar = super::grammar(&induced.write(Notation::Dcg));
                let (mut parser, lattice) = (Parser::new(&grammar, Engine::Bup), Lattice::of_words(&words_of(tree)));
                let parses = parser.parse(tree.label(), &lattice).unwrap();
                prop_assert!(parses.first(u64::MAX).into_iter().any(|number| parses.tree(number) == *tree));
            },
        }
    }
}

#[test]
fn deep_nesting_is_refused() {
    let brackets = |open: &str| source(&format!("{}a", open.repeat(100_000)));
    assert!(Grammar::compile(vec![brackets("f(")]).unwrap_err().message.contains("nest"));
    assert!(SyntaxTree::read_all(&brackets("(a ")).unwrap_err().message.contains("nest"));
}
