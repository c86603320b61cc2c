//! What `--explain` shows: each stage of the way from the sentence to its command.

use crate::command::Effect;
use crate::interpret::{Interpreter, Reading};
use crate::message::{Language, message};
use crate::run::terminal::visible;
use crate::sentence::{Terminal, Token};
use crate::tree::drawing;

pub fn of(sentence: &str, reading: &Reading, interpreter: &Interpreter, language: Language) -> String {
    let command = &reading.command;
    let tokens: Vec<String> = reading.tokens.iter().map(|token| show_token(sentence, token)).collect();
    let paraphrase = interpreter.paraphrase(reading);
    let parts =
        command.parts.iter().map(|part| format!("{}\n    {}\n", part.code, part.meaning.text(language)));
    let effect = match command.effect {
        Effect::Read => message!("read（何も変更しません）", "read (changes nothing)"),
        Effect::Create => message!("create（新しいファイルを作るだけです）", "create (only makes new files)"),
        Effect::Change => message!("change（実行前に確認します）", "change (asks before it runs)"),
    };
    let sections = [
        (message!("トークン", "Tokens"), tokens.join(" | ")),
        (message!("木", "Tree"), drawing(&reading.tree)),
        (message!("S式", "S-expression"), reading.tree.to_string()),
        (
            message!("解釈", "Understood as"),
            format!("{}\n{}", visible(&paraphrase.ja), visible(&paraphrase.en)),
        ),
        (message!("コマンド", "Command"), command.script.clone()),
        (message!("各部の働き", "What each part does"), parts.collect()),
        (message!("効果", "Effect"), effect.text(language).to_owned()),
    ];
    let indented = |body: &str| body.lines().map(|line| format!("  {}\n", visible(line))).collect::<String>();
    let shown = sections.iter().filter(|(_, body)| !body.is_empty());
    shown.map(|(title, body)| format!("{}\n{}", title.text(language), indented(body))).collect()
}

/// The text as typed, and after it what it was taken for, where that is something else.
fn show_token(sentence: &str, token: &Token) -> String {
    let typed = &sentence[token.range_byte.clone()];
    match &token.terminal {
        Terminal::Word(word) if word.eq_ignore_ascii_case(typed) => typed.to_owned(),
        Terminal::Word(word) => format!("{typed}={word}"),
        Terminal::Literal(class) => format!("{typed}<{}>", class.name()),
    }
}
