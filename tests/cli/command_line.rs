//! The flags, exit codes and streams of the command line.

use crate::sandbox::{NLSH, Sandbox};
use serde_json::{Value, json};

const AMBIGUOUS: &str = "file1の1列目と3列目の合計";

fn json_of(sandbox: &Sandbox, sentence: &str) -> (i32, Value) {
    let run = sandbox.nlsh(&["--json", sentence]);
    (run.code, serde_json::from_str(&run.out).unwrap())
}

#[test]
fn words_are_joined_and_dry_run_prints_only_the_command() {
    let run = Sandbox::new().nlsh(&["-n", "print", "the", "first", "field", "of", "file1"]);
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (0, "awk '{print $1}' file1\n", ""));
}

#[test]
fn both_languages_reach_one_tree() {
    let sandbox = Sandbox::new();
    for pair in [
        ["file1の1番目のフィールドを出力する", "print the 1st field of file1"],
        ["file1の1列目が7以上の行の2列目", "field 2 of the lines of file1 whose field 1 is at least 7"],
        ["books.csvのgenreごとのpriceの平均", "for each genre in books.csv, show the average price"],
    ] {
        let [ja, en] = pair.map(|sentence| json_of(&sandbox, sentence).1);
        assert_eq!((&ja["language"], &en["language"]), (&json!("ja"), &json!("en")));
        assert_eq!(ja["readings"][0]["sexp"], en["readings"][0]["sexp"]);
    }
}

#[test]
fn json_describes_a_reading() {
    let expected = json!({
        "status": "ok",
        "language": "ja",
        "readings": [{
            "paraphrase": { "ja": "file1を読み、1列目を表示する", "en": "read file1, then show column 1" },
            "sexp": "(then (file \"file1\") (show (field 1)))",
            "effect": "read",
            "command": "awk '{print $1}' file1",
        }],
        "error": null,
    });
    assert_eq!(json_of(&Sandbox::new(), "file1の1列目"), (0, expected));
}

#[test]
fn json_locates_an_error_in_characters() {
    let (code, object) = json_of(&Sandbox::new(), "受注.csvの金学の合計");
    assert_eq!((code, &object["status"]), (3, &json!("not_understood")));
    assert_eq!(object["error"]["span"], json!([7, 9]));
    assert_eq!(object["error"]["suggestions"][0], "受注.csvの金額の合計");
}

#[test]
fn an_ambiguous_sentence_runs_only_when_a_reading_is_picked() {
    let sandbox = Sandbox::new();
    let unpicked = sandbox.nlsh(&["--yes", AMBIGUOUS]);
    assert_eq!((unpicked.code, unpicked.out.as_str()), (4, ""));
    assert!(unpicked.err.contains("1. ") && unpicked.err.contains("2. "), "{}", unpicked.err);
    let mut outputs = ["1", "2"].map(|number| sandbox.nlsh(&["--pick", number, AMBIGUOUS]).out);
    outputs.sort();
    assert_eq!(outputs, ["21 25\n", "4\n10\n16\n16\n"]);
    assert_eq!(sandbox.nlsh(&["--pick", "3", AMBIGUOUS]).code, 2);
    assert_eq!(json_of(&sandbox, AMBIGUOUS).1["status"], "ambiguous");
}

#[test]
fn explain_shows_every_stage_and_runs_nothing() {
    let sandbox = Sandbox::new();
    let run = sandbox.nlsh(&["--explain", "受注.csvの先頭2行を書き出して、top.csvに保存"]);
    for stage in ["受注.csv<file>", "└─ ", "(head 2)", "見出し行は対象外", "keep the first 2 rows", "create"]
    {
        assert!(run.out.contains(stage), "no {stage} in {}", run.out);
    }
    assert!(!sandbox.work().join("top.csv").exists());
}

#[test]
fn works_in_another_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("inner/n.txt", "1\n2\n");
    assert_eq!(sandbox.nlsh(&["-C", "inner", "n.txtの1列目の合計"]).out, "3\n");
    let missing = sandbox.nlsh(&["-C", "nowhere", "n.txtを表示"]);
    assert!(missing.code == 1 && missing.err.contains("nowhere"), "{missing:?}");
}

#[test]
fn wrong_usage_exits_2() {
    let sandbox = Sandbox::new();
    for args in [
        &["--frobnicate", "x"][..],
        &["--encoding", "klingon", "x"],
        &["--json", "--explain", "x"],
        &["--pick", "0", "x"],
    ] {
        assert_eq!(sandbox.nlsh(args).code, 2, "{args:?}");
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new();
    sandbox.write("long.txt", "a b\n".repeat(200_000));
    let run = sandbox.sh(&format!("'{NLSH}' long.txtの2列目 | head -n 1"), "");
    assert_eq!((run.out.as_str(), run.err.as_str()), ("b\n", ""));
}

#[test]
fn sorting_a_million_rows_has_a_bounded_buffer() {
    let sandbox = Sandbox::new();
    sandbox.write("long.txt", "a 1\n".repeat(1_000_000) + "b 2\n");
    let sentence = "long.txtの2列目の上位1件";
    assert!(sandbox.nlsh(&["--dry-run", sentence]).out.contains("sort -S 64M "));
    assert_eq!(sandbox.nlsh(&[sentence]).out, "b 2\n");
}

#[test]
fn a_failure_in_the_first_stage_fails_the_run() {
    let sandbox = Sandbox::new();
    sandbox.stand_in("sort", "exit 2");
    assert_eq!(sandbox.nlsh(&["受注.csvの金額の上位3件の品名を逆順に"]).code, 1);
}

#[test]
fn sentences_past_the_limits_are_refused() {
    let sandbox = Sandbox::new();
    let long = sandbox.nlsh(&[&"あ".repeat(4097)]);
    assert!(long.code == 3 && long.err.contains("4096"), "{}", long.err);
    for deep in [
        format!("file1の1列目{}", "の絶対値".repeat(200)),
        format!("print {}field 1 of file1", "the absolute value of ".repeat(100)),
    ] {
        let run = sandbox.nlsh(&[&deep]);
        assert!(run.code == 3 && run.err.contains("40"), "{}", run.err);
    }
}
