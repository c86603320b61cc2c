//! The input line: editing, history and completion.

use crate::run::terminal::visible;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub struct Input {
    /// The text on either side of the cursor.
    before: String,
    after: String,
    history: Vec<String>,
    /// How many sentences back the line is, and what was typed before going there.
    recalled: usize,
    draft: String,
    completion: Option<Completion>,
}

pub struct Completion {
    start_byte: usize,
    pub offers: Vec<String>,
    pub chosen: usize,
}

impl Input {
    pub fn text(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    pub fn completion(&self) -> Option<&Completion> {
        self.completion.as_ref()
    }

    /// The part of the line that fits `width`, and the cursor's column in it.
    pub fn window(&self, width: usize) -> (String, usize) {
        let tails = self.before.char_indices().map(|(byte, _)| &self.before[byte..]);
        let before = tails.into_iter().find(|tail| tail.width() < width).unwrap_or_default();
        (format!("{before}{}", self.after), before.width())
    }

    /// Empties the line, and gives its sentence if it has one.
    pub fn take(&mut self) -> Option<String> {
        let sentence = self.text().trim().to_owned();
        *self = Input { history: std::mem::take(&mut self.history), ..Input::default() };
        if sentence.is_empty() {
            return None;
        }
        self.history.push(sentence.clone());
        self.history.dedup();
        Some(sentence)
    }

    /// Takes the next offer. `find` gives the offers for the text before the cursor, and where they start.
    pub fn complete(&mut self, find: impl FnOnce(&str) -> (usize, Vec<String>)) {
        let completion = match self.completion.take() {
            Some(last) => Completion { chosen: (last.chosen + 1) % last.offers.len(), ..last },
            None => {
                let (start_byte, offers) = find(&self.before);
                Completion { start_byte, offers, chosen: 0 }
            }
        };
        let Some(offer) = completion.offers.get(completion.chosen) else { return };
        self.before.replace_range(completion.start_byte.., &visible(offer));
        self.completion = Some(completion).filter(|completion| completion.offers.len() > 1);
    }

    pub fn edit(&mut self, key: KeyEvent) {
        self.completion = None;
        match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Char(c), false) => self.before.push_str(&visible(&c.to_string())),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => drop(self.before.pop()),
            (KeyCode::Delete, _) | (KeyCode::Char('d'), true) => drop(self.take_next()),
            (KeyCode::Left, _) | (KeyCode::Char('b'), true) => {
                self.before.pop().into_iter().for_each(|c| self.after.insert(0, c));
            }
            (KeyCode::Right, _) | (KeyCode::Char('f'), true) => {
                let next = self.take_next();
                self.before.extend(next);
            }
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => {
                self.after.insert_str(0, &std::mem::take(&mut self.before));
            }
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.set(self.text()),
            (KeyCode::Char('u'), true) => self.before.clear(),
            (KeyCode::Char('k'), true) => self.after.clear(),
            (KeyCode::Char('w'), true) => {
                self.before.truncate(self.before.trim_end().rfind(' ').map_or(0, |space| space + 1));
            }
            (KeyCode::Up, _) | (KeyCode::Char('p'), true) => self.recall(self.recalled + 1),
            (KeyCode::Down, _) | (KeyCode::Char('n'), true) if self.recalled > 0 => {
                self.recall(self.recalled - 1)
            }
            _ => {}
        }
    }

    fn take_next(&mut self) -> Option<char> {
        (!self.after.is_empty()).then(|| self.after.remove(0))
    }

    fn set(&mut self, text: String) {
        (self.before, self.after) = (text, String::new());
    }

    fn recall(&mut self, back: usize) {
        let Some(index) = self.history.len().checked_sub(back) else { return };
        if self.recalled == 0 {
            self.draft = self.text();
        }
        self.recalled = back;
        self.set(self.history.get(index).unwrap_or(&self.draft).clone());
    }
}
