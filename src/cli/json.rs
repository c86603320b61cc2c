//! The object that `--json` prints.

use crate::interpret::{Interpreter, Reading};
use crate::language::Diagnosis;
use crate::message::{Cause, Language};
use serde_json::{Value, json};

pub fn of(
    sentence: &str,
    language: Language,
    readings: &Result<Vec<Reading>, Diagnosis>,
    interpreter: &Interpreter,
) -> String {
    let status = match readings {
        Ok(readings) if readings.len() == 1 => "ok",
        Ok(_) | Err(Diagnosis { cause: Cause::Ambiguous, .. }) => "ambiguous",
        Err(_) => "not_understood",
    };
    let all: Vec<Value> =
        readings.iter().flatten().map(|reading| reading_json(reading, interpreter)).collect();
    let error = readings.as_ref().err().map(|diagnosis| error_json(sentence, diagnosis, language));
    json!({ "status": status, "language": language.code(), "readings": all, "error": error }).to_string()
}

fn reading_json(reading: &Reading, interpreter: &Interpreter) -> Value {
    json!({
        "paraphrase": interpreter.paraphrase(reading),
        "sexp": reading.tree.to_string(),
        "effect": reading.command.effect.name(),
        "command": reading.command.script,
    })
}

/// `span` counts characters, so that it means the same in any encoding.
fn error_json(sentence: &str, diagnosis: &Diagnosis, language: Language) -> Value {
    let range = diagnosis.range_byte.clone().unwrap_or(0..sentence.len());
    let span = [range.start, range.end].map(|byte| sentence[..byte].chars().count());
    json!({ "message": diagnosis.message.text(language), "span": span, "suggestions": diagnosis.offers() })
}
