//! Rejects a tree that is grammatical only because it takes for bare text what was hardly meant so.

use super::Interpreter;
use crate::command::Command;
use crate::message::{Language, Refusal, message};
use crate::script::{Script, script_of};
use crate::sentence::{Class, Names, Parse, Terminal};
use crate::tree::Tree;

const ABOUT_CONTENTS: [&str; 6] = ["column", "field", "concatenate", "replace", "occurrences", "in_place"];
const CONTENT_WORDS: [&str; 7] = ["line", "row", "record", "content", "cat", "read", "concatenate"];

/// A bare word that ends in one of these is a value and a relation, unless the file has it whole.
const RELATIONS: [&str; 7] = ["以外", "以上", "以下", "未満", "以降", "以前", "以内"];

pub struct Doubts<'a> {
    pub interpreter: &'a Interpreter<'a>,
    pub sentence: &'a str,
    pub names: &'a Names<'a>,
}

impl Doubts<'_> {
    pub fn check(&self, parse: &Parse, command: &Command, language: Language) -> Result<(), Refusal> {
        let words = parse.tokens.iter().filter(|token| token.terminal == Terminal::Literal(Class::Word));
        for range in words.map(|token| &token.range_byte) {
            let word = &self.sentence[range.clone()];
            let leaves_no_input =
                command.reads_stdin && self.names.is_existing_name(range) && !self.is_piped();
            let is_stray_keyword = self.is_sought(&parse.tree, word, false)
                && (self.is_vocabulary(word, language) || is_odd_alternative(&parse.tree, word))
                && self.names.surely_lack(word);
            let holds_a_relation =
                RELATIONS.iter().any(|relation| word.ends_with(relation)) && !self.names.hold(word);
            if leaves_no_input
                || is_stray_keyword
                || holds_a_relation && self.is_sought(&parse.tree, word, false)
            {
                return Err(Refusal::not_understood(message!(
                    "この位置の「{word}」は解釈できません。文字どおりの文字列なら「」で囲んでください。",
                    "\"{word}\" does not fit here. If you mean that very text, put it in quotation marks."
                ))
                .about(word));
            }
        }
        if language == Language::English {
            self.check_files_are_meant_to_be_read(parse)?;
            self.check_quotations_are_filters(parse)?;
        }
        Ok(())
    }

    /// "Find the files and sort them" is about their names. Reading them takes a word for what they hold.
    fn check_files_are_meant_to_be_read(&self, parse: &Parse) -> Result<(), Refusal> {
        let has = |operators: &[&str]| parse.tree.any(&|tree| operators.contains(&tree.operator()));
        let lower = self.sentence.to_lowercase();
        let mut words = lower.split_whitespace().map(|word| word.trim_end_matches(['s', '.', ',', '?']));
        if !has(&["read_files"]) || has(&ABOUT_CONTENTS) || words.any(|word| CONTENT_WORDS.contains(&word)) {
            return Ok(());
        }
        Err(Refusal::senseless(message!(
            "ファイルの名前のことか、中身のことかが分かりません。",
            "It is not clear whether this is about the files or their lines."
        )))
    }

    /// With no table to look in, `the lines in "a.txt"` names a file rather than text that they mention.
    fn check_quotations_are_filters(&self, parse: &Parse) -> Result<(), Refusal> {
        if self.names.tables().iter().any(|table| table.is_seen) {
            return Ok(());
        }
        for token in parse.tokens.iter().filter(|token| token.terminal == Terminal::Literal(Class::Quoted)) {
            let typed = &self.sentence[token.range_byte.clone()];
            let is_mentioned = parse.tree.any(&|tree| {
                let is_typed = |leaf: &Tree| leaf.as_text().is_some_and(|text| quotes(typed, text));
                tree.operator() == "mentions" && tree.any(&is_typed)
            });
            let before = self.sentence[..token.range_byte.start].split_whitespace().next_back();
            let is_place = before.is_some_and(|word| ["in", "of", "from", "on", "to"].contains(&word));
            let is_said_twice = self.sentence.matches(typed).count() > 1;
            if is_mentioned && (is_place || is_said_twice) {
                return Err(Refusal::senseless(message!(
                    "{typed} がファイル名なのか、探す文字列なのかが分かりません。",
                    "It is not clear whether {typed} is a file or text to look for."
                )));
            }
        }
        Ok(())
    }

    /// Whether `word` is a column's name, a keyword, or in Japanese two keywords run together.
    fn is_vocabulary(&self, word: &str, language: Language) -> bool {
        let knows = |text: &str| self.interpreter.languages.front_end(language).knows(text);
        let is_kanji = |c| script_of(c) == Script::Kanji;
        let mut halves = word.char_indices().skip(1).map(|(byte, _)| word.split_at(byte));
        // As in 3行目.
        let counted = word.trim_start_matches(char::is_numeric);
        knows(word)
            || (counted.len() < word.len()
                && counted.contains(is_kanji)
                && self.is_vocabulary(counted, language))
            || self.names.headers().any(|header| header == word)
            || (word.contains(is_kanji) && halves.any(|(first, rest)| knows(first) && knows(rest)))
    }

    fn is_piped(&self) -> bool {
        self.interpreter.surroundings.stdin().is_some_and(|sample| !sample.bytes.is_empty())
    }

    /// Whether `word` is text that the request looks for in its rows, rather than text that it writes.
    fn is_sought(&self, tree: &Tree, word: &str, is_in_search: bool) -> bool {
        match tree.parts() {
            ("word", [text]) => is_in_search && text.as_text() == Some(word),
            ("pair", [sought, _]) => self.is_sought(sought, word, true),
            (operator, operands) => {
                let searches = matches!(operator, "occurrences" | "erase" | "extract_matches")
                    || self
                        .interpreter
                        .languages
                        .catalog()
                        .operator(operator)
                        .is_some_and(|known| known.sort() == "condition");
                operands.iter().any(|operand| self.is_sought(operand, word, is_in_search || searches))
            }
        }
    }
}

/// In "a rating of 4 or thereabouts", the last word is no text to look for.
fn is_odd_alternative(tree: &Tree, word: &str) -> bool {
    let seeks_word = |test: &Tree| {
        matches!(test.parts(), ("contains", [place, sought])
            if place.operator() == "line" && sought.operands().first().and_then(Tree::as_text) == Some(word))
    };
    let is_search = |test: &Tree| test.any(&|part| part.operator() == "contains");
    tree.any(&|part| matches!(part.parts(), ("or" | "and", [first, second]) if seeks_word(second) && !is_search(first)))
}

/// Whether `typed` is `text` between two marks.
fn quotes(typed: &str, text: &str) -> bool {
    let mut inside = typed.chars();
    inside.next();
    inside.next_back();
    inside.as_str() == text
}
