//! Finds programs, and names the package of one that is missing.

use crate::message::{Message, message};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// Debian's packages and their programs. Any other program is taken to be its own package.
const PACKAGES: [(&str, &str); 23] = [
    ("bsdextrautils", "column hexdump"),
    ("bzip2", "bunzip2 bzcat"),
    ("coreutils", "basename cat chgrp chmod chown cksum comm cp cut date df dirname du env head id"),
    ("coreutils", "join ln ls md5sum mkdir mktemp mv nl nproc od paste printenv readlink realpath"),
    ("coreutils", "rm rmdir sha1sum sha256sum sha512sum shuf sort split stat tac tail tee touch"),
    ("coreutils", "tr tty uname uniq users wc who whoami groups"),
    ("cron", "crontab"),
    ("cups-client", "lp lpstat"),
    ("diffutils", "cmp diff"),
    ("findutils", "find xargs"),
    ("gzip", "gunzip zcat"),
    ("iproute2", "ip ss"),
    ("libc-bin", "getconf getent iconv locale"),
    ("man-db", "man"),
    ("mawk", "awk"),
    ("mount", "umount"),
    ("ncal", "cal"),
    ("openssh-client", "scp ssh"),
    ("passwd", "useradd"),
    ("procps", "free pgrep pkill ps uptime w"),
    ("psmisc", "fuser pstree"),
    ("util-linux", "lscpu rev"),
    ("xz-utils", "unxz xz xzcat"),
];

pub fn find(tool: &str) -> Option<PathBuf> {
    if tool.contains('/') {
        return Some(PathBuf::from(tool)).filter(|path| is_executable(path));
    }
    let folders = std::env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
    std::env::split_paths(&folders).map(|folder| folder.join(tool)).find(|path| is_executable(path))
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

pub fn check(tool: &str) -> Result<(), Message> {
    if find(tool).is_some() {
        return Ok(());
    }
    let provider = PACKAGES.iter().find(|(_, tools)| tools.split(' ').any(|known| known == tool));
    let package = provider.map_or(tool, |(package, _)| package);
    Err(message!(
        "コマンド {tool} が見つかりません。パッケージ {package} をインストールしてください。",
        "The program {tool} is missing. Install the package {package}.",
    ))
}
