//! `nlsh grammar trees`, and `check` on operator grammars.

use crate::sandbox::{Run, Sandbox, project_path};
use std::collections::BTreeSet;

const MEETS: &str = ": meets the conditions for an unambiguous postfix grammar\n";

fn shipped(name: &str) -> String {
    std::fs::read_to_string(project_path(&format!("grammars/{name}.toml"))).unwrap()
}

/// Runs `nlsh grammar ARGS` beside a file `g.toml` that holds `text`.
fn run(text: &str, args: &[&str]) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("g.toml", text);
    sandbox.nlsh(&[&["grammar"], args].concat())
}

fn trees(grammar: &str, flag: &str, sentence: &str) -> String {
    run(grammar, &["trees", "--ops", "g.toml", flag, sentence]).out
}

#[test]
fn the_black_eyed_girl_has_five_trees() {
    let expected = BTreeSet::from([
        "(の (の (黒い (目)) (女)) (子))",
        "(の (黒い (目)) (の (女) (子)))",
        "(の (黒い (の (目) (女))) (子))",
        "(黒い (の (の (目) (女)) (子)))",
        "(黒い (の (目) (の (女) (子))))",
    ]);
    for sentence in ["黒い目の女の子", "kuroi me no onna no ko"] {
        assert_eq!(trees(&shipped("ambiguity"), "--count", sentence), "5\n");
        assert_eq!(
            trees(&shipped("ambiguity"), "--format=sexp", sentence).lines().collect::<BTreeSet<_>>(),
            expected
        );
    }
    assert_eq!(trees(&shipped("ambiguity"), "--format=tree", "目の子"), "(の (目) (子))\nの\n├─ 目\n└─ 子\n");
}

#[test]
fn counts_are_catalan_numbers_however_large() {
    for (infixes, count) in [(7, "429\n"), (8, "1430\n"), (40, "2622127042276492108820\n")] {
        assert_eq!(trees(&shipped("ambiguity"), "--count", &("目の".repeat(infixes) + "子")), count);
    }
    assert_eq!(trees(&shipped("ambiguity"), "--count", "目の"), "0\n");
    let sampled =
        run(&shipped("ambiguity"), &["trees", "--ops=g.toml", "--format=sexp", &("目の".repeat(8) + "子")]);
    assert!(sampled.out.lines().count() == 100 && sampled.err.contains("100 of 1430"), "{sampled:?}");
}

#[test]
fn the_papers_examples_have_one_tree_each_in_its_awk_grammar() {
    let first = "(then (file \"file1\") (show (field 1)))\n";
    let sum = "(then (file \"file1\") (show (add (field 1) (field 3))))\n";
    for (sentence, tree) in [
        ("file1の1番目のフィールドを出力する", first),
        ("file1の1番目のフィールドを書き出す", first),
        ("file1 no 1 banme no field wo syuturyokusuru", first),
        ("file1の1番目のフィールドと3番目のフィールドの和を出力する", sum),
        ("file1 no 1 banme no field to 3 banme no field no wa wo syuturyokusuru", sum),
    ] {
        assert_eq!(trees(&shipped("awk"), "--format=sexp", sentence), tree);
        assert!(run("", &["trees", "--format=sexp", sentence]).out.contains(tree), "{sentence}");
    }
}

#[test]
fn with_no_grammar_given_the_blocks_world_is_tried_too() {
    let shown = run("", &["trees", "赤い箱を青い箱にのせる"]);
    assert!(shown.code == 0 && shown.out.contains("(put_on "), "{shown:?}");
    assert_eq!(run("", &["trees", "ををを。の"]).code, 3);
}

#[test]
fn the_awk_grammar_meets_the_conditions_and_the_ambiguous_one_does_not() {
    assert_eq!(
        run(&shipped("awk"), &["check", "g.toml"]).out,
        format!("g.toml: 6 rules, 1 sort: ok\ng.toml{MEETS}")
    );
    let expected = "g.toml:14: `黒い a:s` breaks condition 1: it begins with a word, not with an operand\n\
                    g.toml:15: `a:s の b:s` breaks condition 1: it ends in an operand, not in an operator\n\
                    g.toml: 5 rules, 1 sort: ok\n\
                    g.toml: does not meet the conditions for an unambiguous postfix grammar\n";
    assert_eq!(run(&shipped("ambiguity"), &["check", "g.toml"]).out, expected);
}

#[test]
fn check_names_the_rule_that_breaks_a_condition() {
    for (rule, problem) in [
        ("\"f($a)\" = \"a:s の 和\"", "condition 2: 和 takes 1 operand here and 2 in `a:s と b:s の 和`"),
        ("\"f($a)\" = \"a:s を\"", "condition 1: を is an operator here and a delimiter in"),
        ("\"f\" = \"番目\"", "condition 1: 番目 is a variable here and an operator in `a:s 番目`"),
        ("\"f\" = \"これ それ\"", "condition 1: a rule with no operand must be one word"),
        ("\"f($a, $b)\" = \"a:s ( と b:s )? かな\"", "condition 2: かな takes"),
        ("\"f($a, $b)\" = \"{ a:s | に b:s } おく\"", "condition 1: it begins with a word"),
        ("\"f($a, $b)\" = \"{ a:s | b:s } たす\"", "can be read in two ways"),
        ("\"f($x)\" = \"x:s 番目\"", "says the same as an earlier rule, `a:s 番目`"),
        ("[sort.t]\n\"f\" = \"これ\"", "t is a second sort"),
        ("[sort.t]\n\"f\" = \"これ\"", "unreachable sort: t"),
        ("\"f($a)\" = \"a:s\"", "cyclic sort: s"),
    ] {
        let checked = run(&(shipped("awk") + rule), &["check", "g.toml"]);
        assert!(checked.out.contains(problem) && !checked.out.contains(MEETS), "{rule}: {checked:?}");
    }
    let free_order = "\"f($a, $b)\" = \"{ a:s を | b:s に } おく\"";
    assert!(run(&(shipped("awk") + free_order), &["check", "g.toml"]).out.ends_with(MEETS));
}

#[test]
fn a_broken_operator_grammar_is_reported_with_its_line() {
    for (text, problem) in
        [("[sort.s]\n\"f($a)\" = \"a:t の\"", "g.toml:2: no sort is named `t`"), ("", "has no operators")]
    {
        for args in [&["check", "g.toml"][..], &["trees", "--ops", "g.toml", "の"]] {
            let failed = run(text, args);
            assert!(failed.code == 1 && failed.err.contains(problem), "{failed:?}");
        }
    }
}

#[test]
fn the_built_in_grammars_have_no_cycle() {
    let checked = run("", &["check"]);
    assert!(checked.out.contains("\nEnglish: ") && checked.out.contains("\nJapanese: "), "{checked:?}");
    assert!(!checked.out.contains("cyclic"), "{}", checked.out);
}
