//! `nlsh grammar parse`, `check`, `lookup` and `induce`. The files in `tests/grammars/` hold grammars
//! with their sentences.

use crate::sandbox::{NLSH, Run, Sandbox, project_path};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    /// Under `grammars/papers/`. Otherwise the grammar is `text`.
    file: Option<String>,
    text: Option<String>,
    engines: Option<Vec<String>>,
    format: Option<String>,
    sentences: BTreeMap<String, Expected>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Expected {
    Count(u32),
    Parses(Vec<String>),
}

fn paper(name: &str) -> String {
    fs::read_to_string(project_path(&format!("grammars/papers/{name}"))).unwrap()
}

/// Runs `nlsh grammar ARGS` beside a file `g` that holds `text`.
fn run(text: impl AsRef<[u8]>, args: &[&str], stdin: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("g", text);
    sandbox.spawn(sandbox.command(NLSH).arg("grammar").args(args), stdin)
}

fn check_cases(name: &str) {
    let text = fs::read_to_string(project_path(&format!("tests/grammars/{name}.toml"))).unwrap();
    for case in toml::from_str::<BTreeMap<String, Vec<Case>>>(&text).unwrap().into_values().flatten() {
        let grammar = case.text.or(case.file.as_deref().map(paper)).unwrap();
        let format = case.format.unwrap_or("sexp".into());
        for engine in case.engines.unwrap_or(vec!["bup".into(), "yapx".into()]) {
            for (sentence, expected) in &case.sentences {
                let (flag, expected) = match expected {
                    Expected::Count(count) => ("--count".to_owned(), count.to_string()),
                    Expected::Parses(parses) => (format!("--format={format}"), parses.join("\n")),
                };
                let run = run(&grammar, &["parse", "g", "--engine", &engine, &flag, sentence], "");
                assert_eq!(
                    (run.out.trim_end(), run.code),
                    (&*expected, 0),
                    "{engine}: {sentence}: {}",
                    run.err
                );
            }
        }
    }
}

#[test]
fn the_papers_sentences() {
    check_cases("papers");
}

#[test]
fn the_notation() {
    check_cases("notation");
}

#[test]
fn counts_are_exact_however_large_even_when_arguments_build_trees() {
    let sentences = format!("a a a a\n\nb\n{}\n", "a ".repeat(60));
    for engine in ["bup", "yapx"] {
        let grammar = "s(f(A, B)) --> s(A), s(B). s(a) --> [a].";
        let run = run(grammar, &["parse", "g", "--count", "--engine", engine], &sentences);
        assert_eq!(run.out, "5\n0\n0\n405944995127576985730643443367112\n");
    }
}

#[test]
fn too_many_parses_are_sampled() {
    let (grammar, sentence) = ("s --> s, s ; [a].", "a ".repeat(40));
    let sampled = run(grammar, &["parse", "g", "--format=sexp", &sentence], "");
    assert_eq!(sampled.out.lines().collect::<std::collections::BTreeSet<_>>().len(), 100);
    assert!(sampled.err.contains("100 of 680425371729975800390 parses"), "{}", sampled.err);
    assert_eq!(
        run(grammar, &["parse", "g", "--format=sexp", "--limit=3", &sentence], "").out.lines().count(),
        3
    );
}

#[test]
fn formats() {
    let grammar = "s --> np, ['\"']. np --> [a, b].";
    let shown = |format| run(grammar, &["parse", "g", "--format", format, "a b \""], "").out;
    assert_eq!(shown("tree"), "s\n├─ np ─ a b\n└─ \"\n");
    assert_eq!(shown("term"), "s(np(a,b),'\"')\n");
    assert!(shown("dot").contains("  n4 [label=\"\\\"\", shape=box];\n  n0 -> n4;\n}"));
    assert_eq!(run(grammar, &["parse", "g", "--start=np", "--format=sexp"], "a b\n").out, "(np a b)\n");
}

#[test]
fn a_grammar_reads_the_same_however_it_was_saved() {
    let text = "% 文法\r\n文 --> [犬], [が], [走る].\r\n";
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let cp932 = encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    for bytes in [format!("\u{feff}{text}").into_bytes(), text.replace('\n', "").into_bytes(), utf16, cp932] {
        assert_eq!(run(bytes, &["parse", "g", "--count"], "\u{feff}犬 が 走る\r\n").out, "1\n");
    }
}

#[test]
fn failures_name_their_cause() {
    let cases = [
        ("s --> [a].\nt --> [a b].", "bup", 1, "g:2:10: expected a comma or ], but found `b`"),
        ("s --> [a]\nt --> [b].", "bup", 1, "g:2:1: expected a comma"),
        ("s --> ['a].", "bup", 1, "g:1:8: this ' is never closed"),
        ("\n  s --> NP.", "bup", 1, "g:2:3: expected a category, but found a variable"),
        ("% nothing", "bup", 1, "g has no rules"),
        ("s --> [a].\ns --> e, t. t --> s, [a]. e --> [].", "topdown", 1, "s -> t -> s (g:2:1)"),
        ("s --> s(a). s(X) --> s(f(X)), [a].", "topdown", 1, "left recursion"),
        ("s --> t ; [a]. t --> s.", "bup", 1, "cyclic"),
        ("s --> t ; [a]. t --> s.", "yapx", 1, "cyclic"),
        ("s --> s, !, [a] ; [a].", "bup", 1, "left recursion before a cut"),
        ("s --> [a], {loop}. loop :- loop.", "bup", 1, "the goal loop runs away"),
        ("s --> [a], {nowhere(1)}.", "yapx", 1, "nowhere/1, which has no clauses"),
        ("s --> t(f(_)). t(f(X, X)) --> t(X). t(a) --> [a].", "bup", 1, "size limit"),
        ("s --> [b].", "bup", 3, "the grammar has no word a"),
        ("s --> [a], ([b] ; [c]).", "bup", 3, "it could go on with b, c"),
        ("s --> t(X), {X = 1}, [b]. t(2) --> [a].", "bup", 3, "with a, a goal fails"),
        ("s --> [b, a].", "bup", 3, "it cannot go on with a; expected b"),
    ];
    for (grammar, engine, code, message) in cases {
        let run = run(grammar, &["parse", "g", "--engine", engine, "a"], "");
        assert!(run.code == code && run.err.contains(message) && run.out.is_empty(), "{grammar}: {run:?}");
    }
    assert_eq!(run("s --> [a].", &["parse", "g", "--start", "t", "a"], "").code, 2);
    assert_eq!(run("", &["parse", "absent.dcg", "a"], "").code, 1);
}

#[test]
fn check_reports_each_kind_of_problem() {
    let grammar =
        "s --> np, vp.\nnp --> det, (np ; [n]), [x].\ndet --> [] ; [the].\na --> b.\nb --> det, a.\n";
    let expected = "g:1:1: undefined category: vp\n\
                    g:4:1: unreachable category: a\n\
                    g:5:1: unreachable category: b\n\
                    g:2:1: left recursion: np -> np\n\
                    g:4:1: left recursion: a -> b -> a\n\
                    g:4:1: cycle: a -> b -> a\n\
                    g: 6 rules, 5 categories: 1 undefined, 2 unreachable, 2 left-recursive, 1 cyclic\n";
    assert_eq!(run(grammar, &["check", "g"], "").out, expected);
    assert_eq!(run("s --> [a], s ; [].", &["check", "g"], "").out, "g: 2 rules, 1 category: ok\n");
}

#[test]
fn lookup_takes_wildcards_and_inflected_words() {
    let found =
        |args: &[&str]| run(paper("trie_idioms.dcg"), &[&["lookup", "--dict", "g"], args].concat(), "").out;
    let idiom = "not only <np> but also <np> {...}\tnp(_1)\n";
    assert_eq!(found(&["--category", "np", "not only + but also +."]), idiom);
    assert_eq!(found(&["get *"]), "get\tv\nget on\tv\nget up !\tv\n");
    assert_eq!(found(&["got up"]), "get up !\tv\n");
    assert_eq!(found(&["b??k"]), "book\tn(thing)\n");
    assert_eq!(found(&["* own"]), "<possessive> own\tdet\n");
    assert_eq!(found(&["comp*"]).lines().count(), 5);
    assert_eq!(found(&["nothing"]), "");
}

#[test]
fn the_papers_tree_gives_eleven_phrase_rules_and_nine_word_classes() {
    let twice = paper("abe.trees").repeat(2);
    let rules = run(&twice, &["induce", "g"], "").out;
    let is_class: Vec<bool> =
        rules.lines().filter(|line| line.contains("-->")).map(|it| it.contains("[W]")).collect();
    assert_eq!(is_class, [[false; 11].as_slice(), &[true; 9]].concat());
    assert!(rules.starts_with("sentence(sentence(T1, T2, T3, T4, T5)) --> subject(T1), "), "{rules}");
    let clauses = run(&twice, &["induce", "--prolog", "g"], "").out;
    assert!(clauses.contains("subject(subject(T1), S0, S1) :- pronoun(T1, S0, S1).\n"), "{clauses}");
    assert!(clauses.contains("noun(noun(W), S0, S1) :- cword(W, S0, S1), is_ako(noun, W).\n"), "{clauses}");
}

#[test]
fn induced_rules_parse_a_treebank_back() {
    let tree =
        "(S (`` ``) (NP-SBJ (PRP$ Our) (CD 3) (CD 007) (NNS dogs) (POS 's)) (, ,) (VP go (E) on) (. .))";
    let rules = run(format!("( {tree} )"), &["induce", "g"], "").out;
    let parsed = run(rules, &["parse", "g", "--format=sexp", "`` Our 3 007 dogs 's , go on ."], "");
    assert_eq!(parsed.out.trim_end(), tree, "{}", parsed.err);
    assert!(run("(s (a b)\n  (c d)", &["induce", "g"], "").err.contains("g:1:1: this ( is never closed"));
    assert!(run("(np (np a))", &["induce", "g"], "").err.contains("cyclic"));
}
