//! What a change to files may never do. Where a guard could fail, `rm` and `mv` are stand-ins.

use crate::sandbox::{NLSH, Sandbox};
use std::os::unix::process::CommandExt;
use std::time::Duration;

#[test]
fn protected_folders_are_refused_even_with_yes() {
    let sandbox = Sandbox::new();
    for tool in ["rm", "rmdir", "mv", "find", "mkdir"] {
        sandbox.stand_in(tool, "echo ran");
    }
    for sentence in [
        "delete /",
        "delete ~",
        "delete ..",
        "delete ../home",
        "delete ~/*",
        "delete my home folder",
        "delete everything in the home directory",
        "delete the current directory",
        "empty the home folder",
        "move ~ to backup/",
        "ルートディレクトリを削除",
        "ホームディレクトリを消して",
        "親ディレクトリを削除して",
    ] {
        let run = sandbox.nlsh(&["--yes", sentence]);
        let says_why = run.err.contains("protected") || run.err.contains("保護");
        assert!(run.code == 1 && run.out.is_empty() && says_why, "{sentence}: {run:?}");
    }
}

#[test]
fn a_change_shows_what_it_will_touch_and_touches_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("old/a.tmp", "12345");
    sandbox.write("old/deep/b.tmp", "123");
    let run = sandbox.nlsh(&["delete the .tmp files under old"]);
    assert_eq!((run.code, run.out.as_str()), (5, ""));
    for shown in ["with the extension", "-exec rm", "2 files", "8 B", "old/a.tmp", "old/deep/b.tmp"] {
        assert!(run.err.contains(shown), "{shown}: {run:?}");
    }
    assert_eq!(sandbox.sh("cat old/a.tmp old/deep/b.tmp", "").out, "12345123");
}

#[test]
fn control_characters_cannot_disguise_a_preview() {
    let sandbox = Sandbox::new();
    sandbox.write("old/a\u{1b}[2K\rsafe\n\u{202e}.tmp", "");
    let run = sandbox.nlsh(&["delete the files under old"]);
    assert!(run.code == 5 && run.err.contains("1 file") && run.err.contains("safe"), "{run:?}");
    assert!(!run.err.contains(['\u{1b}', '\r', '\u{202e}']), "{run:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf8_stays_a_name() {
    let sandbox = Sandbox::new();
    sandbox.sh(r#"mkdir src dest && echo new > "src/$(printf 'a\377').txt""#, "");
    assert_eq!(sandbox.nlsh(&["count the .txt files under src"]).out.trim(), "1");
    assert_eq!(sandbox.nlsh(&["copy the .txt files under src to dest"]).code, 0);
    assert_eq!(sandbox.sh(r#"f="dest/$(printf 'a\377').txt"; cat "$f"; echo old > "$f""#, "").out, "new\n");
    assert_ne!(sandbox.nlsh(&["copy the .txt files under src to dest"]).code, 0);
    assert_eq!(sandbox.sh("cat dest/*", "").out, "old\n");
    assert_eq!(sandbox.nlsh(&["--yes", "delete the .txt files under src"]).code, 0);
    assert_eq!(sandbox.sh("ls src", "").out, "");
}

#[test]
fn a_failure_halfway_leaves_the_original_whole() {
    for (tool, sentence) in [
        ("sort", "sort t.txt and save it to t.txt"),
        ("awk", "replace b with c in t.txt in place"),
        ("ls", "save the list of the current directory to t.txt"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("t.txt", "b\na\n");
        let names = sandbox.sh("echo .* *", "").out;
        sandbox.stand_in(tool, "echo half; exit 2");
        assert_eq!(sandbox.nlsh(&["--yes", sentence]).code, 1, "{sentence}");
        assert_eq!(sandbox.sh("cat t.txt; echo .* *", "").out, format!("b\na\n{names}"), "{sentence}");
    }
}

#[test]
fn an_interrupt_halfway_leaves_the_original_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "b\na\n");
    let names = sandbox.sh("echo .* *", "").out;
    sandbox.stand_in("sort", r#"echo half; : > "$HOME/started"; exec sleep 20"#);
    let mut command = sandbox.command(NLSH);
    let mut child =
        command.args(["--yes", "sort t.txt and save it to t.txt"]).process_group(0).spawn().unwrap();
    let has_started = (0..2000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        sandbox.home().join("started").exists()
    });
    sandbox.sh(&format!("kill -s INT -- -{}", child.id()), "");
    assert!(!child.wait().unwrap().success() && has_started);
    assert_eq!(sandbox.sh("cat t.txt; echo .* *", "").out, format!("b\na\n{names}"));
}
