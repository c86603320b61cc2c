//! Words a refusal, an ambiguity or a paraphrase for standard error.

use super::{AMBIGUOUS, FAILED, NOT_UNDERSTOOD};
use crate::language::Diagnosis;
use crate::message::{Cause, Language, message};
use crate::run::terminal::visible;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// How much of a long sentence is shown on each side of the underlined place.
const CONTEXT_CHARS: usize = 40;
const MAX_SHOWN_COMMAND_BYTES: usize = 160;

pub fn exit_code(diagnosis: &Diagnosis) -> u8 {
    match diagnosis.cause {
        Cause::Senseless | Cause::NotUnderstood => NOT_UNDERSTOOD,
        Cause::Failed => FAILED,
        Cause::Ambiguous => AMBIGUOUS,
    }
}

pub fn refusal(sentence: &str, diagnosis: &Diagnosis, language: Language) -> String {
    let mut lines = vec![format!("nlsh: {}", visible(diagnosis.message.text(language)))];
    lines.extend(diagnosis.range_byte.clone().map(|range| underlined(sentence, range)));
    let lead = message!("もしかして: ", "Did you mean: ");
    let offer = |text: &str| format!("{}{}", lead.text(language), visible(text));
    lines.extend(diagnosis.suggestions.iter().map(|suggestion| offer(suggestion)));
    if diagnosis.suggestions.is_empty() && !diagnosis.replacements.is_empty() {
        lines.push(offer(&diagnosis.replacements.join(", ")));
    }
    lines.join("\n")
}

fn underlined(sentence: &str, range: Range<usize>) -> String {
    let start = sentence[..range.start].char_indices().nth_back(CONTEXT_CHARS).map_or(0, |(byte, _)| byte);
    let before = format!("{}{}", if start > 0 { "…" } else { "" }, visible(&sentence[start..range.start]));
    let after: String = sentence[range.end..].chars().take(CONTEXT_CHARS).collect();
    let place = visible(&sentence[range]);
    format!(
        "  {before}{place}{}\n  {}{}",
        visible(&after),
        " ".repeat(before.width()),
        "^".repeat(place.width().max(1))
    )
}

/// Each reading is its paraphrase and its command, which is shown too if it is short.
pub fn ambiguity(readings: &[(String, &str)], language: Language) -> String {
    let count = readings.len();
    let heading = message!("この文には{count}通りの解釈があります。", "This sentence has {count} readings.");
    let mut text = format!("nlsh: {}", heading.text(language));
    for (number, (paraphrase, script)) in (1..).zip(readings) {
        text += &format!("\n  {number}. {}", visible(paraphrase));
        if script.len() <= MAX_SHOWN_COMMAND_BYTES && !script.contains('\n') && !script.is_empty() {
            text += &format!("\n     $ {}", visible(script));
        }
    }
    text
}

/// The sentence as understood, dimmed unless `NO_COLOR` is set.
pub fn understood(paraphrase: &str) -> String {
    let line = format!("→ {}", visible(paraphrase));
    match std::env::var_os("NO_COLOR") {
        Some(value) if !value.is_empty() => line,
        _ => nu_ansi_term::Style::new().dimmed().paint(line).to_string(),
    }
}
