//! A temporary copy of `examples/`, with a home folder of its own, to run nlsh in.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use tempfile::TempDir;

pub const NLSH: &str = env!("CARGO_BIN_EXE_nlsh");

/// The awks that this machine has.
pub static AWKS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let works = |awk: &&str| {
        Command::new("sh")
            .args(["-c", &format!("{awk} 'BEGIN{{}}'")])
            .output()
            .is_ok_and(|run| run.status.success())
    };
    ["mawk", "gawk", "original-awk", "busybox awk"].into_iter().filter(works).collect()
});

pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub struct Sandbox {
    top: TempDir,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        let sandbox = Sandbox { top: TempDir::new().unwrap() };
        for folder in [sandbox.home(), sandbox.top.path().join("bin")] {
            fs::create_dir(folder).unwrap();
        }
        copy_folder(&project_path("examples"), &sandbox.work());
        sandbox
    }

    pub fn work(&self) -> PathBuf {
        self.top.path().join("work")
    }

    pub fn home(&self) -> PathBuf {
        self.top.path().join("home")
    }

    /// Writes a file under the working folder.
    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.work().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Copies one of the project's folders into the working folder.
    pub fn copy_in(&self, folder: &str) {
        copy_folder(&project_path(folder), &self.work().join(folder));
    }

    /// Puts a stand-in program first on `PATH`.
    pub fn stand_in(&self, name: &str, script: &str) {
        let path = self.top.path().join("bin").join(name);
        // Written by a child, since a file that another thread's fork holds open cannot be run.
        let written = self.spawn(
            self.command("sh").args(["-c", "cat > \"$0\""]).arg(&path),
            &format!("#!/bin/sh\n{script}\n"),
        );
        assert_eq!(written.code, 0);
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let path = format!("{}:{}", self.top.path().join("bin").display(), std::env::var("PATH").unwrap());
        command.current_dir(self.work()).env("HOME", self.home()).env("PATH", path).env("LANG", "C.UTF-8");
        for name in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "LC_ALL"] {
            command.env_remove(name);
        }
        command
    }

    pub fn nlsh(&self, args: &[&str]) -> Run {
        self.spawn(self.command(NLSH).args(args), "")
    }

    pub fn sh(&self, script: &str, stdin: &str) -> Run {
        self.spawn(self.command("sh").args(["-c", script]), stdin)
    }

    pub fn spawn(&self, command: &mut Command, stdin: &str) -> Run {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The program need not read it.
        let _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}
