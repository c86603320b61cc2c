//! What the screen shows, and what each key does to it.

use super::input::Input;
use super::motion::Motion;
use super::picture::Palette;
use crate::blocks::dialogue::{Errand, Reply, Status};
use crate::blocks::session::Session;
use crate::run::terminal::visible;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const SCROLL_LINES: usize = 5;

pub struct Exchange {
    pub sentence: String,
    pub reply: String,
    pub status: Status,
}

pub struct App {
    pub session: Session,
    pub palette: Palette,
    pub input: Input,
    pub motion: Motion,
    pub examples: Vec<String>,
    pub exchanges: Vec<Exchange>,
    pub last_reply: Option<Reply>,
    /// How many lines the dialogue is scrolled back.
    pub scroll: usize,
    pub has_quit: bool,
}

impl App {
    pub fn new(session: Session, palette: Palette) -> App {
        App {
            motion: Motion::new(session.dialogue().world()),
            examples: session.dialogue().wording().examples(),
            session,
            palette,
            input: Input::default(),
            exchanges: Vec::new(),
            last_reply: None,
            scroll: 0,
            has_quit: false,
        }
    }

    pub fn press(&mut self, key: KeyEvent) {
        self.motion.skip();
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            KeyCode::Char('c') if is_control => self.has_quit = true,
            KeyCode::Char('d') if is_control && self.input.text().is_empty() => self.has_quit = true,
            KeyCode::Char(' ') if self.input.text().is_empty() => {}
            KeyCode::Enter => self.submit(),
            KeyCode::Char('j') if is_control => self.submit(),
            KeyCode::Tab if self.input.text().is_empty() => {
                self.input.complete(|_| (0, self.examples.clone()))
            }
            KeyCode::Tab => self.input.complete(|typed| self.session.completions(typed)),
            KeyCode::PageUp => self.scroll += SCROLL_LINES,
            KeyCode::PageDown => self.scroll = self.scroll.saturating_sub(SCROLL_LINES),
            _ => self.input.edit(key),
        }
    }

    fn submit(&mut self) {
        let Some(sentence) = self.input.take() else { return };
        let reply = self.session.respond(&sentence);
        self.motion.perform(reply.performed(), self.session.dialogue().world());
        let said = visible(reply.text.text(self.session.language()));
        self.exchanges.push(Exchange { sentence, reply: said, status: reply.status });
        self.has_quit = reply.errand == Some(Errand::Quit);
        self.last_reply = Some(reply);
        self.scroll = 0;
    }
}
