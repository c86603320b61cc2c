//! Processes, printers, accounts and missing tools. Only stand-ins run, and only processes that a
//! test started are signalled.

use crate::sandbox::{NLSH, Sandbox};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

/// A sleeping process whose name no other has.
struct Sleeper {
    name: String,
    child: Child,
}

impl Sleeper {
    fn start(sandbox: &Sandbox, tag: &str) -> Sleeper {
        let name = format!("zz{tag}{}", std::process::id());
        assert_eq!(sandbox.sh(&format!("cp \"$(command -v sh)\" {name}"), "").code, 0);
        let mut command = sandbox.command(sandbox.work().join(&name).to_str().unwrap());
        let child = command.args(["-c", "read line"]).stdin(std::process::Stdio::piped()).spawn().unwrap();
        Sleeper { name, child }
    }

    /// The signal that ended it, if one does so soon.
    fn signal(&mut self) -> Option<i32> {
        (0..200).find_map(|_| {
            std::thread::sleep(Duration::from_millis(10));
            self.child.try_wait().unwrap()?.signal()
        })
    }
}

impl Drop for Sleeper {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_process_is_listed_counted_and_shown_before_it_is_ended() {
    let sandbox = Sandbox::new();
    let mut sleeper = Sleeper::start(&sandbox, "a");
    let (name, id) = (sleeper.name.clone(), sleeper.child.id());
    assert_eq!(sandbox.nlsh(&[&format!("{name}のPID")]).out, format!("{id}\n"));
    assert_eq!(sandbox.nlsh(&[&format!("how many {name} processes are running")]).out, "1\n");
    assert_eq!(sandbox.nlsh(&[&format!("list the processes named {name}")]).out.lines().count(), 2);

    let asked = sandbox.nlsh(&[&format!("{name}のプロセスを終了して")]);
    assert_eq!(asked.code, 5);
    assert!(asked.err.contains("プロセス1個") && asked.err.contains(&format!("  {id}  ")), "{asked:?}");
    assert!(sleeper.child.try_wait().unwrap().is_none());

    assert_eq!(sandbox.nlsh(&["--yes", &format!("kill the {name} process")]).code, 0);
    assert_eq!(sleeper.signal(), Some(libc::SIGTERM));
    let none = sandbox.nlsh(&[&format!("{name}のプロセスの数")]);
    assert_eq!((none.code, none.out.as_str()), (0, "0\n"));
    assert_eq!(sandbox.nlsh(&["--yes", &format!("kill the {name} process")]).code, 1);
}

#[test]
fn a_process_gets_the_signal_that_was_asked_for() {
    let sandbox = Sandbox::new();
    for (sentence, signal) in
        [("プロセスIDを強制終了", libc::SIGKILL), ("send SIGUSR1 to process ID", libc::SIGUSR1)]
    {
        let mut sleeper = Sleeper::start(&sandbox, &signal.to_string());
        assert_eq!(
            sandbox.nlsh(&["--yes", &sentence.replace("ID", &sleeper.child.id().to_string())]).code,
            0
        );
        assert_eq!(sleeper.signal(), Some(signal));
    }
}

#[test]
fn the_holder_of_a_port_is_ended() {
    let sandbox = Sandbox::new();
    let mut sleeper = Sleeper::start(&sandbox, "p");
    sandbox.stand_in("lsof", &format!(r#"[ "$2" = -iTCP:8080 ] && echo {}"#, sleeper.child.id()));
    assert_eq!(sandbox.nlsh(&["--yes", "ポート8081を使っているプロセスを止めて"]).code, 1);
    assert_eq!(sandbox.nlsh(&["--yes", "kill whatever is listening on port 8080"]).code, 0);
    assert_eq!(sleeper.signal(), Some(libc::SIGTERM));
}

#[test]
fn the_papers_examples_ask_first_and_then_run() {
    let sandbox = Sandbox::new();
    for tool in ["lp", "ssh"] {
        sandbox.stand_in(tool, &format!(r#"echo {tool} "$@""#));
    }
    for (sentence, call) in [
        ("ファイル/etc/passwdをプリンタpl1に出力する", "lp -d pl1 /etc/passwd\n"),
        ("プリンタpl1にファイル/etc/passwdを出力して", "lp -d pl1 /etc/passwd\n"),
        ("ユーザーtoorをホストコンピュータyufujiに登録する", "ssh yufuji useradd toor\n"),
        ("register the user toor on the host yufuji", "ssh yufuji useradd toor\n"),
    ] {
        let asked = sandbox.nlsh(&[sentence]);
        assert!(asked.code == 5 && asked.out.is_empty() && asked.err.contains(call), "{asked:?}");
        assert_eq!(sandbox.nlsh(&["--yes", sentence]).out, call);
    }
    let hostile = sandbox.nlsh(&["--yes", "ユーザー「a;id」をホストyufujiに登録する"]);
    assert_eq!((hostile.code, hostile.out.as_str()), (3, ""));
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let sandbox = Sandbox::new();
    for (sentence, advice) in [
        ("send file1 to the printer pl1", "The program lp is missing. Install the package cups-client."),
        ("カレンダー", "パッケージ ncal を"),
        ("list the processes named cron", "procps"),
    ] {
        let run = sandbox.spawn(sandbox.command(NLSH).env("PATH", sandbox.home()).args(["-y", sentence]), "");
        assert!(run.code == 1 && run.err.contains(advice), "{run:?}");
    }
}
