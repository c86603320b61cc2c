//! A line on standard error that shows that a long run is still going.

use crate::message::{Language, message};
use std::io::{self, Write};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(1200);
const FRAME_MILLIS: u128 = 200;
const FRAMES: [char; 4] = ['|', '/', '-', '\\'];
const CLEAR_LINE: &str = "\r\x1b[K";

/// Dropping it takes the line away.
pub struct Progress {
    language: Language,
    started: Instant,
    drawn: Option<String>,
}

impl Progress {
    pub fn start(language: Language) -> Self {
        Progress { language, started: Instant::now(), drawn: None }
    }

    pub fn tick(&mut self) {
        let line = line_after(self.started.elapsed(), self.language);
        if let Some(text) = line.as_ref().filter(|_| line != self.drawn) {
            // The cursor goes back, so that a warning from the command starts at the margin.
            let _ = write!(io::stderr(), "{CLEAR_LINE}{text}\r");
        }
        self.drawn = line;
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.drawn.is_some() {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}

pub fn line_after(elapsed: Duration, language: Language) -> Option<String> {
    let frame = FRAMES[(elapsed.as_millis() / FRAME_MILLIS) as usize % FRAMES.len()];
    let seconds = elapsed.as_secs();
    let line = message!(
        "{frame} 処理中 {seconds}秒（Ctrl-C で中止）",
        "{frame} working, {seconds} s (Ctrl-C stops)"
    );
    (elapsed >= DELAY).then(|| line.text(language).to_owned())
}
