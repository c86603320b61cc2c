//! The key binding and completions in real bash, zsh and fish, where this machine has them, and
//! the manual page.

use crate::pty::Terminal;
use crate::sandbox::{NLSH, Sandbox};

const CTRL_G: &str = "\x07";
const UP: &str = "\x1b[A";
const PROMPT: &str = "ready%";

/// The shell at its prompt, set up as the manual says.
fn open(sandbox: &Sandbox, shell: &str) -> Option<Terminal> {
    sandbox.stand_in("nlsh", &format!("exec '{NLSH}' \"$@\""));
    let (args, setup): (&[&str], _) = match shell {
        "bash" => {
            (&["--norc"], r#"eval "$(nlsh init bash)"; eval "$(nlsh completions bash)"; PS1=ready'% '"#)
        }
        "zsh" => (
            &["-f"],
            r#"autoload compinit; compinit -u; eval "$(nlsh init zsh)"; eval "$(nlsh completions zsh)"; PS1=ready'%% '"#,
        ),
        _ => (
            &[],
            "nlsh init fish | source; nlsh completions fish | source; function fish_prompt; echo ready'% '; end",
        ),
    };
    if sandbox.sh(&format!("command -v {shell}"), "").code != 0 {
        eprintln!("skipped: {shell} is not installed");
        return None;
    }
    // With this folder there, fish does not read every manual page at its first start.
    std::fs::create_dir_all(sandbox.home().join(".local/share/fish/generated_completions")).unwrap();
    let mut terminal = Terminal::start(sandbox, shell, args);
    terminal.wait_until("a prompt", |terminal| terminal.current_line().ends_with(['$', '#', '%', '>']));
    terminal.send(&format!("{setup}\r"));
    wait_for_line(&mut terminal, "");
    Some(terminal)
}

#[track_caller]
fn wait_for_line(terminal: &mut Terminal, start: &str) {
    let wanted = format!("{PROMPT} {start}");
    terminal.wait_until(&wanted, |terminal| match start {
        "" => terminal.current_line() == PROMPT,
        _ => terminal.current_line().starts_with(&wanted),
    });
}

fn check(shell: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("n.txt", "41 x\n");
    sandbox.write("old.txt", "kept as it is\n");
    let Some(mut terminal) = open(&sandbox, shell) else { return };

    terminal.send(&format!("n.txtの1列目を表示{CTRL_G}"));
    wait_for_line(&mut terminal, "awk '{print $1}' n.txt");
    terminal.send(" | sed s/4/edited-/\r");
    terminal.wait_for("edited-1");
    wait_for_line(&mut terminal, "");
    terminal.send(UP);
    wait_for_line(&mut terminal, "awk '{print $1}' n.txt | sed");

    // A command that is more than words and pipes works too, although zsh and fish are not sh.
    terminal.send(&format!("\x15convert old.txt to uppercase in place{CTRL_G}"));
    terminal.wait_for("toupper");
    assert_eq!(sandbox.sh("cat old.txt", "").out, "kept as it is\n");
    terminal.send("; cat old.txt\r");
    terminal.wait_for("KEPT AS IT IS");

    wait_for_line(&mut terminal, "");
    terminal.send(&format!("frobnicate it{CTRL_G}"));
    terminal.wait_for("I don't know");
    wait_for_line(&mut terminal, "frobnicate it");

    terminal.send("\x15nlsh --dry\t");
    wait_for_line(&mut terminal, "nlsh --dry-run");
}

#[test]
fn in_bash() {
    check("bash");
}

#[test]
fn in_zsh() {
    check("zsh");
}

#[test]
fn in_fish() {
    check("fish");
}

#[test]
fn the_manual_page_has_the_flags_and_exit_codes() {
    let page = Sandbox::new().nlsh(&["man"]).out;
    assert!(page.contains(".TH nlsh 1") && page.contains(r"\-\-dry\-run") && page.contains("EXIT STATUS"));
}

#[test]
fn the_name_of_a_tool_is_an_ordinary_word_in_a_sentence() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.nlsh(&["-n", "man", "page", "for", "awk"]).out, "man awk\n");
    assert_eq!(sandbox.nlsh(&["init", "it", "all"]).code, 3);
    assert_eq!(sandbox.nlsh(&["init", "csh"]).code, 2);
}
