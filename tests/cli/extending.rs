//! The user's own words and commands, as `docs/extending.md` shows them.

use crate::examples::Family;
use crate::sandbox::{NLSH, Sandbox};

const MANUAL: &str = include_str!("../../docs/extending.md");

/// The manual's TOML: the git pack, a phrase and a lexicon.
fn listings() -> Vec<&'static str> {
    MANUAL.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()).collect()
}

fn install(sandbox: &Sandbox, path: &str, text: &str) {
    sandbox.write(&format!("../home/.config/nlsh/{path}"), text);
}

fn greeting(verb: &str) -> String {
    format!(
        "format = 1\n[[command]]\nname = \"{verb}\"\nrun = \"echo {verb}\"\neffect = \"read\"\nen = [\"{verb}\"]\n"
    )
}

#[test]
fn the_git_pack_does_what_the_manual_says() {
    let sandbox = Sandbox::new();
    sandbox.stand_in("git", r#"echo "$@""#);
    install(&sandbox, "commands/git.toml", listings()[0]);
    let pack: Family = toml::from_str(listings()[0]).unwrap();
    for sentence in pack.examples.iter().flat_map(|example| [&example.ja, &example.en]) {
        let run = sandbox.nlsh(&["--yes", sentence]);
        assert!(run.code == 0 && run.err.is_empty() && !run.out.is_empty(), "{sentence}: {run:?}");
    }
    let rows: Vec<Vec<&str>> = MANUAL
        .lines()
        .filter(|line| line.contains("` | `git "))
        .map(|row| row.split('`').collect())
        .collect();
    assert_eq!(rows.len(), 3);
    for row in rows {
        assert_eq!(sandbox.nlsh(&["-n", row[1]]).out.trim_end(), row[3]);
    }
    assert_eq!(sandbox.nlsh(&["show the last 20 commits, then count the lines containing log"]).out, "1\n");
    assert!(sandbox.nlsh(&["help git"]).out.contains("stage books.csv"));

    let asked = sandbox.nlsh(&["books.csvをステージしてください"]);
    assert_eq!((asked.code, asked.out.as_str()), (5, ""));
    assert!(asked.err.contains("books.csvをステージする") && asked.err.contains("ファイル1個"), "{asked:?}");
    assert_eq!(sandbox.nlsh(&["--yes", "books.csvをステージしないで"]).code, 3);
}

#[test]
fn a_phrase_is_a_sort_of_ones_own() {
    let sandbox = Sandbox::new();
    let command = r#"
        [[command]]
        name = "rebase"
        operands = { base = "revision" }
        run = "git rebase {base}"
        ja = ["{base} に リベースする"]
        en = ["rebase onto {base}"]"#;
    install(&sandbox, "commands/git.toml", &format!("format = 1\n{}{command}", listings()[1]));
    for sentence in ["上流ブランチにリベース", "rebase onto upstream"] {
        assert_eq!(sandbox.nlsh(&["-n", sentence]).out, "git rebase '@{upstream}'\n");
    }
}

#[test]
fn a_line_in_the_lexicon_adds_a_word() {
    let sandbox = Sandbox::new();
    install(&sandbox, "lexicon/mine.toml", listings()[2]);
    for (own, usual) in [
        ("file1の1列目を吐いてください", "file1の1列目を出力"),
        ("受注.csvの大口の金額の〆", "受注.csvの金額が10000以上の行の金額の合計"),
        ("spew the tomes in books.csv", "print the rows of books.csv where pages is over 300"),
        ("flash column 2 of file1", "show column 2 of file1"),
    ] {
        let (own, usual) = (sandbox.nlsh(&[own]), sandbox.nlsh(&[usual]));
        assert_eq!((own.code, &own.out, own.err.as_str()), (0, &usual.out, ""));
    }
}

#[test]
fn a_broken_file_is_reported_with_its_line_and_stops_nothing_else() {
    let sandbox = Sandbox::new();
    install(&sandbox, "commands/sound.toml", &greeting("salute"));
    let broken = [
        ("commands/a.toml", "format = 1\n\nname = \n".to_owned(), "a.toml:3: "),
        ("commands/b.toml", "format = 2\n".to_owned(), "b.toml:1: this nlsh reads formats up to 1"),
        ("commands/c.toml", greeting("wave").replace("\"read\"", "\"mild\""), "c.toml:5: the effect"),
        ("commands/d.toml", greeting("nod").replace("[\"nod", "[\"(nod"), "d.toml:6: a missing `)`"),
        ("commands/e.toml", greeting("salute").replace("run", "runs"), "e.toml:4: unknown field `runs`"),
        (
            "lexicon/f.toml",
            "format = 1\n[words]\nfoo = \"print\"\nbar = \"qux qux\"\n".to_owned(),
            "f.toml:4: ",
        ),
    ];
    broken.iter().for_each(|(path, text, _)| install(&sandbox, path, text));
    // The second time, all comes from the cache.
    for _ in 0..2 {
        let run = sandbox.nlsh(&["salute"]);
        assert_eq!((run.code, run.out.as_str()), (0, "salute\n"));
        broken.iter().for_each(|(_, _, report)| assert!(run.err.contains(report), "{report}: {}", run.err));
    }
    assert_eq!(sandbox.nlsh(&["foo file1"]).code, 0);
}

#[test]
fn an_edit_takes_effect_at_once_and_a_damaged_cache_is_rebuilt() {
    let sandbox = Sandbox::new();
    install(&sandbox, "commands/mine.toml", &greeting("salute"));
    assert_eq!(sandbox.nlsh(&["salute"]).out, "salute\n");
    install(&sandbox, "commands/mine.toml", &greeting("salute").replace("echo salute", "echo SALUTE"));
    assert_eq!(sandbox.nlsh(&["salute"]).out, "SALUTE\n");
    let cut = r#"for f in ~/.cache/nlsh/*; do head -c 5000 "$f" > part && mv part "$f" || exit 1; done"#;
    assert_eq!(sandbox.sh(cut, "").code, 0);
    assert_eq!(sandbox.nlsh(&["salute"]).out, "SALUTE\n");
}

#[test]
fn nothing_is_loaded_from_the_working_folder() {
    let sandbox = Sandbox::new();
    for folder in ["commands", "nlsh/commands", ".config/nlsh/commands"] {
        sandbox.write(&format!("{folder}/mine.toml"), greeting("salute"));
    }
    assert_eq!(sandbox.spawn(sandbox.command(NLSH).env("XDG_CONFIG_HOME", ".").arg("salute"), "").code, 3);
}
