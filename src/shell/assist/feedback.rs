//! The role of each word of a line, and the command that the line would run.

use crate::command::Effect;
use crate::interpret::{Interpreter, Reading};
use crate::language::{self, Diagnosis};
use crate::message::{Language, message};
use crate::sentence::{Class, Domain, GUESS_COST, Terminal};
use crate::shell::session::no_file;
use crate::shell::{requests, teaching};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Path,
    Column,
    Text,
    Number,
    /// A word that is not known, or does not fit.
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub struct Feedback {
    /// By bytes. Where they overlap, the later one holds.
    pub roles: Vec<(Range<usize>, Role)>,
    pub status: String,
}

pub fn of(line: &str, interpreter: &Interpreter) -> Feedback {
    if language::check_length(line).is_err() || line.contains('\n') {
        return Feedback::default();
    }
    let (sentence, interpretation) =
        teaching::interpret(line, |sentence| interpreter.interpret_as_typed(sentence));
    let language = interpretation.language;
    match interpretation.readings {
        Ok(readings) => {
            let tokens = readings[0].tokens.iter().filter(|_| sentence == line);
            let roles = tokens.map(|token| (token.range_byte.clone(), role_of(&token.terminal))).collect();
            Feedback { roles, status: status(&readings, interpreter, language) }
        }
        Err(diagnosis) => unfinished(line, &diagnosis, interpreter, language),
    }
}

fn status(readings: &[Reading], interpreter: &Interpreter, language: Language) -> String {
    let (count, reading) = (readings.len(), &readings[0]);
    let script = &reading.command.script;
    let status = match reading.command.effect {
        _ if count > 1 => message!(
            "解釈が{count}通りあります。Enter の後で選べます。",
            "{count} readings. You will choose after Enter."
        ),
        _ if reading.command.is_for_shell => {
            let paraphrase = || format!("→ {}", interpreter.paraphrase_in(reading, language));
            return requests::equivalent(&reading.tree)
                .map_or_else(paraphrase, |script| format!("$ {script}"));
        }
        _ if reading.command.reads_stdin => no_file(),
        Effect::Change => message!("（確認あり）$ {script}", "(asks first) $ {script}"),
        _ => return format!("$ {script}"),
    };
    status.text(language).to_owned()
}

/// The last word is not marked while it could still become a known one.
fn unfinished(line: &str, diagnosis: &Diagnosis, interpreter: &Interpreter, language: Language) -> Feedback {
    let front_end = interpreter.languages.front_end(language);
    let names = interpreter.names(line);
    let mut literals = names.literals(language, front_end);
    literals.retain(|literal| literal.cost < GUESS_COST && literal.class != Class::Word);
    literals.sort_by_key(|literal| (literal.range_byte.len(), std::cmp::Reverse(literal.cost)));
    // A keyword is blamed when it was taken for a name, in a sentence that only stops short.
    let is_blameless = |place: &Range<usize>| {
        front_end.knows(&line[place.clone()])
            && front_end.progress(Domain::Shell, line, &literals).end_byte >= line.trim_end().len()
    };
    let place = diagnosis.range_byte.clone().filter(|place| !place.is_empty());
    let is_finished = |place: &Range<usize>| {
        place.end < line.len()
            && !super::completion::may_grow(line, place.start, &names, interpreter, language)
    };
    let place = place.filter(|place| place.end == line.len() || !is_blameless(place));
    let read = 0..place.as_ref().map_or(line.len(), |place| place.start);
    let mut roles = vec![(read, Role::Keyword)];
    roles.extend(
        literals.into_iter().map(|literal| (literal.range_byte, role_of(&Terminal::Literal(literal.class)))),
    );
    let Some(place) = place.filter(is_finished) else { return Feedback { roles, status: String::new() } };
    roles.push((place, Role::Unknown));
    Feedback { roles, status: diagnosis.message.text(language).to_owned() }
}

fn role_of(terminal: &Terminal) -> Role {
    match terminal {
        Terminal::Word(_) => Role::Keyword,
        Terminal::Literal(Class::File | Class::Folder | Class::Glob | Class::Extension) => Role::Path,
        Terminal::Literal(Class::Column) => Role::Column,
        Terminal::Literal(Class::Number | Class::Date | Class::Time) => Role::Number,
        Terminal::Literal(_) => Role::Text,
    }
}
