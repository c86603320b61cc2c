//! The blocks world at a terminal: the scene, the dialogue, the tree and the plan.

mod app;
mod input;
mod motion;
mod picture;
mod raster;
mod view;

use super::session::Session;
use app::App;
use picture::Palette;
use ratatui::crossterm::event::{self, Event, KeyEventKind};
use ratatui::crossterm::{cursor, execute};
use std::io;
use std::time::{Duration, Instant};

const FRAME_TIME: Duration = Duration::from_millis(33);

/// Gives the terminal back however `run` ends. Ratatui's panic hook does so before the message is printed.
struct Restore;

impl Drop for Restore {
    fn drop(&mut self) {
        let _ = ratatui::try_restore();
        let _ = execute!(io::stdout(), cursor::Show);
    }
}

pub fn run(session: Session) -> io::Result<()> {
    let _restore = Restore;
    let mut terminal = ratatui::try_init()?;
    let mut app = App::new(session, Palette::of_terminal());
    // Crossterm listens for resizes only from its first poll, which must come before the size is read.
    event::poll(Duration::ZERO)?;
    while !app.has_quit {
        let (started, was_moving) = (Instant::now(), app.motion.is_moving());
        terminal.draw(|frame| view::draw(frame, &mut app))?;
        let is_waiting = !was_moving || event::poll(FRAME_TIME)?;
        if was_moving {
            app.motion.advance(started.elapsed().as_secs_f64());
        }
        if is_waiting
            && let Event::Key(key) = event::read()?
            && key.kind != KeyEventKind::Release
        {
            app.press(key);
        }
    }
    Ok(())
}
