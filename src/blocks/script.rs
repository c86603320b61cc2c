//! The blocks world without a picture: one sentence a line in, one reply a line out.

use super::dialogue::{Errand, Reply};
use super::plan::moves_of;
use super::session::Session;
use super::world::{Entity, scene};
use crate::run::terminal::visible;
use serde_json::{Map, Value, json};
use std::error::Error;
use std::io::{self, BufRead, Cursor, ErrorKind, Write};
use std::path::Path;

pub fn run(session: &mut Session, path: &Path, as_json: bool) -> Result<(), Box<dyn Error>> {
    let input: Box<dyn BufRead> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        let text = scene::read_text(path).map_err(|problem| problem.text(session.language()).to_owned())?;
        Box::new(Cursor::new(text))
    };
    for line in input.split(b'\n') {
        let line = line?;
        let line = String::from_utf8_lossy(&line);
        let sentence = line.trim_start_matches('\u{feff}').trim();
        if sentence.is_empty() || sentence.starts_with('#') {
            continue;
        }
        let reply = session.respond(sentence);
        let said = if as_json {
            report(session, &reply).to_string()
        } else {
            visible(reply.text.text(session.language()))
        };
        match writeln!(io::stdout(), "{said}") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            written => written?,
        }
        if reply.errand == Some(Errand::Quit) {
            break;
        }
    }
    Ok(())
}

/// A reply, and the state that it leaves.
pub fn report(session: &Session, reply: &Reply) -> Value {
    let world = session.dialogue().world();
    let name = |id| world.name(Entity::Thing(id));
    let moves = |tasks| -> Vec<Value> {
        moves_of(tasks)
            .into_iter()
            .map(|(id, to)| json!({ "object": name(id), "to": world.name(to) }))
            .collect()
    };
    let supports: Map<String, Value> =
        world.ids().map(|id| (name(id).to_owned(), world.name(world.support(id)).into())).collect();
    json!({
        "status": reply.status,
        "reply": reply.text.text(session.language()),
        "moves": moves(reply.performed()),
        "answer": reply.answer,
        "holding": world.held().map(name),
        "on": supports,
        "plan": moves(&reply.plan),
        "language": session.language().code(),
        "sexp": reply.tree.as_ref().map(ToString::to_string),
    })
}
