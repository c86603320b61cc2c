//! Presents a command's output to a person: tables aligned, charts drawn, and progress while they
//! wait. None of it changes what a pipe or a file receives.

mod chart;
mod grid;
mod progress;
mod records;
#[cfg(test)]
mod tests;

use crate::command::{Command, Output};
use crate::message::Language;
use grid::Grid;
use progress::Progress;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Programs that never want the terminal for themselves, so that their output may be relayed.
const BATCH_TOOLS: [&str; 22] = [
    "awk", "cat", "cp", "cut", "du", "find", "grep", "gzip", "head", "iconv", "mktemp", "mv", "paste",
    "printf", "rm", "sed", "sort", "tail", "tar", "tr", "uniq", "wc",
];
const TICK: Duration = Duration::from_millis(200);
const CHUNK_BYTES: usize = 64 * 1024;
const DEFAULT_WIDTH: usize = 80;

/// How the output of one command is shown.
pub struct Presenter {
    grid: Option<Grid>,
    progress: Option<Progress>,
}

impl Presenter {
    /// `None` when the command should write to standard output itself.
    pub fn of(command: &Command, language: Language) -> Option<Presenter> {
        let is_typed_in = command.reads_stdin && io::stdin().is_terminal();
        let grid = match command.output {
            Output::Table { separator, has_header, as_chart }
                if io::stdout().is_terminal() && !is_typed_in =>
            {
                Some(Grid::new(separator, has_header, as_chart.then(terminal_width)))
            }
            _ => None,
        };
        let is_batch = !command.tools.is_empty()
            && command.tools.iter().all(|tool| BATCH_TOOLS.contains(&tool.as_str()));
        // Lines that trickle in must come out as they do, which a pipe would hold back.
        let is_live = command.reads_stdin && io::stdout().is_terminal();
        let may_wait = grid.is_some() || is_batch && !is_live && !is_typed_in;
        let progress = (may_wait && io::stderr().is_terminal()).then(|| Progress::start(language));
        (grid.is_some() || progress.is_some()).then_some(Presenter { grid, progress })
    }

    /// Shows all that `output` gives. When standard output is closed, it stops and closes `output`.
    pub fn show(mut self, mut output: impl Read + Send + 'static) -> io::Result<()> {
        let (sender, chunks) = mpsc::sync_channel(1);
        std::thread::spawn(move || {
            let mut buffer = vec![0; CHUNK_BYTES];
            loop {
                match output.read(&mut buffer) {
                    Ok(count) if count > 0 && sender.send(buffer[..count].to_vec()).is_ok() => {}
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
        });
        let mut out = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        let is_file = out.metadata()?.is_file();
        loop {
            let (bytes, is_last) = match (chunks.recv_timeout(TICK), &mut self.grid) {
                (Ok(chunk), Some(grid)) => (grid.feed(&chunk).into_bytes(), false),
                (Ok(chunk), None) => (chunk, false),
                (Err(RecvTimeoutError::Timeout), grid) => {
                    (grid.as_mut().map(Grid::pause).unwrap_or_default().into_bytes(), false)
                }
                (Err(RecvTimeoutError::Disconnected), grid) => {
                    (grid.as_mut().map(Grid::finish).unwrap_or_default().into_bytes(), true)
                }
            };
            // Once there is output, it or the program that reads it has the terminal.
            if !bytes.is_empty() && !is_file {
                self.progress = None;
            }
            out.write_all(&bytes)?;
            if is_last {
                return Ok(());
            }
            if let Some(progress) = &mut self.progress {
                progress.tick();
            }
        }
    }
}

fn terminal_width() -> usize {
    match ratatui::crossterm::terminal::size() {
        Ok((columns @ 1.., _)) => usize::from(columns),
        _ => DEFAULT_WIDTH,
    }
}
