//! Text that may hold wildcards and variables, and its forms for `sh` and for `find`.

use crate::message::{Refusal, message};
use crate::quote;
use crate::surroundings::Surroundings;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Letter(char),
    /// `*`
    Run,
    /// `?`
    One,
    /// A bracket expression, made only of characters that mean nothing else to `sh`.
    Among(String),
    Variable(String),
    Home,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word(pub Vec<Piece>);

impl Word {
    pub fn literal(text: &str) -> Word {
        Word(text.chars().map(Piece::Letter).collect())
    }

    /// Brackets are wild only beside a `*` or `?`, so that `[x].txt` is a plain name.
    pub fn glob(text: &str) -> Word {
        if !text.contains(['*', '?']) {
            return Word::literal(text);
        }
        let mut pieces = Vec::new();
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let (piece, length) = match (first, bracket_expression(rest)) {
                (_, Some(class)) => (Piece::Among(class.replacen("[^", "[!", 1)), class.len()),
                ('*', _) => (Piece::Run, 1),
                ('?', _) => (Piece::One, 1),
                _ => (Piece::Letter(first), first.len_utf8()),
            };
            pieces.push(piece);
            rest = &rest[length..];
        }
        Word(pieces)
    }

    /// Reads `$NAME` and `${NAME}`; the text between them is read by `plain`.
    pub fn with_variables(text: &str, plain: fn(&str) -> Word) -> Result<Word, Refusal> {
        let mut stretches = text.split('$');
        let mut word = plain(stretches.next().unwrap_or_default());
        for stretch in stretches {
            let (name, rest) = split_variable(stretch).ok_or_else(|| {
                let problem = message!(
                    "{text} は展開できません。使えるのは $NAME と ${{NAME}} だけです。",
                    "Cannot expand {text}: only $NAME and ${{NAME}} are understood.",
                );
                Refusal::not_understood(problem).about(text)
            })?;
            word.0.push(if name == "HOME" { Piece::Home } else { Piece::Variable(name.to_owned()) });
            word.0.extend(plain(rest).0);
        }
        Ok(word)
    }

    pub fn followed_by(mut self, rest: Word) -> Word {
        self.0.extend(rest.0);
        self
    }

    pub fn is_wild(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Run | Piece::One | Piece::Among(_)))
    }

    pub fn has_variable(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Variable(_)))
    }

    pub fn has(&self, letter: char) -> bool {
        self.0.contains(&Piece::Letter(letter))
    }

    /// The text, when it is nothing but letters.
    pub fn as_literal(&self) -> Option<String> {
        self.0
            .iter()
            .map(|piece| if let Piece::Letter(letter) = piece { Some(letter) } else { None })
            .collect()
    }

    /// One shell word, in which the shell expands the wildcards.
    pub fn for_shell(&self) -> String {
        if let [Piece::Home, rest @ ..] = &self.0[..] {
            match rest {
                [] => return "~".to_owned(),
                [Piece::Letter('/'), rest @ ..] => return format!("~/{}", render(rest, false)),
                _ => {}
            }
        }
        if self.0.is_empty() { quote::word("") } else { render(&self.0, false) }
    }

    /// One shell word that hands the wildcards to `find`.
    pub fn for_find(&self) -> String {
        if self.0.is_empty() { quote::word("") } else { render(&self.0, true) }
    }

    /// With each variable that is set replaced by its value.
    pub fn resolved(&self, surroundings: &dyn Surroundings) -> Word {
        let pieces = self.0.iter().enumerate().flat_map(|(index, piece)| match piece {
            Piece::Variable(name) => {
                let value = surroundings.variable(name).filter(|value| !value.is_empty());
                value.map_or_else(|| vec![piece.clone()], |value| Word::literal(&value).0)
            }
            Piece::Home if index > 0 => Word::literal(&surroundings.absolute("~")).0,
            _ => vec![piece.clone()],
        });
        Word(pieces.collect())
    }

    /// As a person would type it.
    pub fn spelling(&self) -> String {
        self.0.iter().map(spelling).collect()
    }

    /// `None` when it cannot be told without running the command.
    pub fn matches(&self, text: &str, ignore_case: bool) -> Option<bool> {
        let text: Vec<char> = text.chars().collect();
        // reached[n]: whether the pieces so far match the first n characters.
        let mut reached = vec![false; text.len() + 1];
        reached[0] = true;
        for piece in &self.0 {
            if matches!(piece, Piece::Run | Piece::Variable(_) | Piece::Home) {
                let first = reached.iter().position(|&yes| yes).unwrap_or(reached.len());
                reached[first..].fill(true);
                continue;
            }
            for (index, &found) in text.iter().enumerate().rev() {
                let fits = match piece {
                    Piece::Letter(wanted) if ignore_case => wanted.to_lowercase().eq(found.to_lowercase()),
                    Piece::Letter(wanted) => *wanted == found,
                    _ => true,
                };
                reached[index + 1] = reached[index] && fits;
            }
            reached[0] = false;
        }
        let is_exact = self.0.iter().all(|piece| matches!(piece, Piece::Letter(_) | Piece::Run | Piece::One));
        if reached[text.len()] { is_exact.then_some(true) } else { Some(false) }
    }
}

fn spelling(piece: &Piece) -> String {
    match piece {
        Piece::Letter(letter) => letter.to_string(),
        Piece::Run => "*".to_owned(),
        Piece::One => "?".to_owned(),
        Piece::Among(class) => class.clone(),
        Piece::Variable(name) => format!("${{{name}}}"),
        Piece::Home => "~".to_owned(),
    }
}

fn render(pieces: &[Piece], quotes_wildcards: bool) -> String {
    let (mut word, mut pending) = (String::new(), String::new());
    let flush = |pending: &mut String| {
        if pending.is_empty() { String::new() } else { quote::word(&std::mem::take(pending)) }
    };
    for piece in pieces {
        let unquoted = match piece {
            Piece::Letter(letter @ ('*' | '?' | '[' | '\\')) if quotes_wildcards => {
                pending.extend(['\\', *letter]);
                continue;
            }
            // `:?` stops the command when the variable is unset, where `$DIR/x` would mean `/x`.
            Piece::Variable(name) if name != "PWD" => format!(r#""${{{name}:?}}""#),
            Piece::Variable(_) => r#""$PWD""#.to_owned(),
            Piece::Home => r#""$HOME""#.to_owned(),
            Piece::Run | Piece::One | Piece::Among(_) if !quotes_wildcards => spelling(piece),
            _ => {
                pending += &spelling(piece);
                continue;
            }
        };
        word += &(flush(&mut pending) + &unquoted);
    }
    word + &flush(&mut pending)
}

fn bracket_expression(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?.split_once(']')?.0;
    let members = inside.strip_prefix(['!', '^']).unwrap_or(inside);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.,".contains(c);
    (!members.is_empty() && members.chars().all(is_plain)).then(|| &text[..inside.len() + 2])
}

/// The name at the start of what follows a `$`, and the rest.
pub fn split_variable(text: &str) -> Option<(&str, &str)> {
    let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (name, rest) = match text.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => text.split_at(text.find(|c| !in_name(c)).unwrap_or(text.len())),
    };
    (name.chars().all(in_name) && name.starts_with(|c: char| !c.is_ascii_digit())).then_some((name, rest))
}
