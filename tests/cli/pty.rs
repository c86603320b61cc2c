//! A pseudo-terminal with a screen, for programs that talk to a person.

use crate::sandbox::Sandbox;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

const ROWS: u16 = 100;
const COLUMNS: u16 = 160;
/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
const TICK: Duration = Duration::from_millis(20);
const CURSOR_QUERY: &[u8] = b"\x1b[6n";
const ATTRIBUTES_QUERIES: [&[u8]; 2] = [b"\x1b[c", b"\x1b[0c"];

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// The last bytes shown, since a query may come in pieces.
    recent: Vec<u8>,
    master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    pub fn start(sandbox: &Sandbox, program: &str, args: &[&str]) -> Terminal {
        let size = PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() };
        let pair = portable_pty::native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(args);
        command.cwd(sandbox.work());
        command.env("TERM", "xterm-256color");
        command.env_remove("NO_COLOR");
        for (name, value) in sandbox.command(program).get_envs() {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            }
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut block)
                && sender.send(block[..count].to_vec()).is_ok()
            {}
        });
        let (keyboard, parser) = (
            pair.master.take_writer().unwrap(),
            vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
        );
        Terminal { child, keyboard, output, parser, recent: Vec::new(), master: pair.master }
    }

    pub fn send(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Tells the program of a new size, which must be within the screen's.
    pub fn resize(&self, rows: u16, cols: u16) {
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    /// The line that the cursor is on, without trailing blanks.
    pub fn current_line(&self) -> String {
        let row = usize::from(self.screen().cursor_position().0);
        self.screen().rows(0, COLUMNS).nth(row).unwrap_or_default().trim_end().to_owned()
    }

    /// The cell at which the last `text` on the screen starts. The text before it on its line is narrow.
    pub fn cell_of(&self, text: &str) -> &vt100::Cell {
        let place = |(row, line): (usize, String)| Some((row, line[..line.rfind(text)?].chars().count()));
        let (row, column) = self.screen().rows(0, COLUMNS).enumerate().filter_map(place).last().unwrap();
        self.screen().cell(row as u16, column as u16).unwrap()
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |terminal| terminal.text().contains(text));
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Terminal) -> bool) {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what:?}. The screen:\n{}", self.text());
            self.show_more();
        }
    }

    /// The exit code.
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> u32 {
        let start = Instant::now();
        loop {
            self.show_more();
            if let Some(status) = self.child.try_wait().unwrap() {
                return status.exit_code();
            }
            assert!(start.elapsed() < PATIENCE, "the program did not end. The screen:\n{}", self.text());
        }
    }

    /// Line editors ask the terminal about itself, and wait for its answer.
    fn show_more(&mut self) {
        let Ok(bytes) = self.output.recv_timeout(TICK) else { return std::thread::sleep(TICK / 4) };
        for byte in bytes {
            self.parser.process(&[byte]);
            self.recent.drain(..self.recent.len().saturating_sub(CURSOR_QUERY.len()));
            self.recent.push(byte);
            let (row, column) = self.screen().cursor_position();
            if self.recent.ends_with(CURSOR_QUERY) {
                let _ = self.keyboard.write_all(format!("\x1b[{};{}R", row + 1, column + 1).as_bytes());
            } else if ATTRIBUTES_QUERIES.iter().any(|query| self.recent.ends_with(query)) {
                let _ = self.keyboard.write_all(b"\x1b[?62c");
            }
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
