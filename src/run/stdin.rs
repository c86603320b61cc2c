//! Looks at the start of standard input without taking it away from the command.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::FileExt;
use std::time::{Duration, Instant};

const MAX_HEAD_BYTES: usize = 1 << 20;
/// How long a stream that has begun is given to fill the head. `tail -f` never would.
const GRACE: Duration = Duration::from_millis(200);

/// How long to wait for a stream to begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    UntilFirstLine,
    Brief,
}

#[derive(Debug)]
pub struct Head {
    pub bytes: Vec<u8>,
    pub is_whole: bool,
    /// Whether `bytes` are gone from the stream, and must be forwarded.
    pub is_consumed: bool,
}

impl Head {
    pub fn of_stdin(patience: Patience) -> Option<Head> {
        let source = unbuffered_stdin().ok().filter(|source| !source.is_terminal())?;
        Head::of(&source, patience).ok()
    }

    pub fn of(source: &File, patience: Patience) -> io::Result<Head> {
        if source.metadata()?.is_file() { peek(source) } else { Ok(take(source, patience)) }
    }
}

/// Whether standard input is a file, or a stream that begins at once.
pub fn is_ready() -> bool {
    unbuffered_stdin()
        .is_ok_and(|source| !source.is_terminal() && is_readable_by(&source, Some(Instant::now() + GRACE)))
}

fn unbuffered_stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

fn peek(mut file: &File) -> io::Result<Head> {
    let start = file.stream_position()?;
    let mut bytes = vec![0; MAX_HEAD_BYTES];
    let mut filled = 0;
    while filled < bytes.len() {
        match file.read_at(&mut bytes[filled..], start + filled as u64)? {
            0 => break,
            count => filled += count,
        }
    }
    bytes.truncate(filled);
    Ok(Head { bytes, is_whole: filled < MAX_HEAD_BYTES, is_consumed: false })
}

fn take(mut stream: &File, patience: Patience) -> Head {
    let mut head = Head { bytes: Vec::new(), is_whole: false, is_consumed: true };
    let mut deadline = (patience == Patience::Brief).then(|| Instant::now() + 5 * GRACE);
    let mut has_line = false;
    let mut block = vec![0; 1 << 16];
    while head.bytes.len() < MAX_HEAD_BYTES && is_readable_by(stream, deadline) {
        // After an error the command meets it again, and reports it.
        let Ok(count) = stream.read(&mut block) else { break };
        if count == 0 {
            head.is_whole = true;
            break;
        }
        head.bytes.extend_from_slice(&block[..count]);
        if !has_line && block[..count].contains(&b'\n') {
            has_line = true;
            deadline = Some(Instant::now() + GRACE);
        }
    }
    head
}

fn is_readable_by(stream: &File, deadline: Option<Instant>) -> bool {
    let timeout_ms = deadline
        .map_or(-1, |deadline| deadline.saturating_duration_since(Instant::now()).as_millis() as libc::c_int);
    let mut wanted = libc::pollfd { fd: stream.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: `wanted` is one valid `pollfd`, and outlives the call.
    unsafe { libc::poll(&mut wanted, 1, timeout_ms) > 0 }
}

/// Sends `head`, then the rest of standard input, to the command. Nobody waits for the thread:
/// the command may finish long before its input does.
pub fn forward(head: Vec<u8>, mut command: impl Write + Send + 'static) {
    std::thread::spawn(move || -> io::Result<u64> {
        command.write_all(&head)?;
        io::copy(&mut unbuffered_stdin()?, &mut command)
    });
}
