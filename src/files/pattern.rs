//! What is looked for in a name or in a file's text, as a glob or as arguments of `grep`.

use super::senseless;
use super::word::{Piece, Word, split_variable};
use crate::message::{Refusal, message};
use crate::quote;
use crate::tree::Tree;

#[derive(Clone, Debug, PartialEq)]
pub enum Sought {
    Text(String),
    /// Text with variables, as it was typed.
    Expansion(String),
    /// A bracket expression that means the same in a glob and to `grep`.
    Class(&'static str),
    /// An extended regular expression.
    Regex(String),
}

impl Sought {
    pub fn read(tree: &Tree) -> Result<Sought, Refusal> {
        Ok(match tree.parts() {
            ("text" | "word" | "wildcard", [inner]) => return Sought::read(inner),
            ("with_variables", [Tree::Text(text)]) => Sought::Expansion(text.clone()),
            ("whitespace", []) => Sought::Class("[[:space:]]"),
            ("class", [Tree::Text(class)]) => match class.as_str() {
                "[0-9０-９]" => Sought::Class("[0-9]"),
                "[A-Z]" => Sought::Class("[[:upper:]]"),
                "[a-z]" => Sought::Class("[[:lower:]]"),
                other => Sought::Regex(extended_regex(other)?),
            },
            ("regex", [Tree::Text(source)]) => Sought::Regex(extended_regex(source)?),
            ("leading", [inner]) => Sought::Regex(format!("^{}", Sought::read(inner)?.as_regex()?)),
            ("trailing", [inner]) => Sought::Regex(format!("{}$", Sought::read(inner)?.as_regex()?)),
            ("whole_word", [inner]) => {
                let word = Sought::read(inner)?.as_regex()?;
                Sought::Regex(format!("(^|[^[:alnum:]_]){word}($|[^[:alnum:]_])"))
            }
            _ => match tree {
                Tree::Text(text) if !text.is_empty() && !text.contains('\0') => Sought::Text(text.clone()),
                Tree::Number(number) => Sought::Text(number.to_string()),
                _ => return Err(senseless()),
            },
        })
    }

    /// `None` for a regular expression.
    pub fn as_glob(&self) -> Result<Option<Word>, Refusal> {
        Ok(match self {
            Sought::Text(text) => Some(Word::glob(text)),
            Sought::Expansion(text) => Some(Word::with_variables(text, Word::glob)?),
            Sought::Class(class) => Some(Word(vec![Piece::Among((*class).to_owned())])),
            Sought::Regex(_) => None,
        })
    }

    /// Safe to put next to an anchor.
    pub fn as_regex(&self) -> Result<String, Refusal> {
        let escaped = |c: char| match c {
            '\\' | '^' | '[' => format!("\\{c}"),
            '.' | '$' | '*' | '+' | '?' | '(' | ')' | '{' | '}' | '|' => format!("[{c}]"),
            _ => c.to_string(),
        };
        match self {
            Sought::Text(text) => Ok(text.chars().map(escaped).collect()),
            Sought::Class(class) => Ok((*class).to_owned()),
            Sought::Regex(source) if source.contains('|') => Ok(format!("({source})")),
            Sought::Regex(source) => Ok(source.clone()),
            Sought::Expansion(_) => Err(senseless()),
        }
    }

    /// Text that is taken literally although it looks like a variable.
    pub fn looks_like_variable(&self) -> Option<&str> {
        let Sought::Text(text) = self else { return None };
        text.split('$').skip(1).any(|rest| split_variable(rest).is_some()).then_some(text)
    }
}

/// `grep` with these flags, looking for any of the patterns. `find -exec` leaves it as it is.
pub fn grep(flags: &str, patterns: &[Sought], ignore_case: bool) -> Result<String, Refusal> {
    // `find` would put a file's name in place of `{}`, and end the command at a lone `;`.
    let is_fixed = |pattern: &Sought| match pattern {
        Sought::Text(text) => !text.contains("{}"),
        other => matches!(other, Sought::Expansion(_)),
    };
    let all_fixed = patterns.iter().all(is_fixed);
    let mut command =
        format!("grep -{flags}{}{}", if ignore_case { "i" } else { "" }, if all_fixed { 'F' } else { 'E' });
    for pattern in patterns {
        let word = match pattern {
            Sought::Text(text) if all_fixed => quote::word(text),
            Sought::Expansion(text) if all_fixed => Word::with_variables(text, Word::literal)?.for_shell(),
            Sought::Regex(source) => quote::word(source),
            other => quote::word(&other.as_regex()?),
        };
        if word.contains('\n') {
            return Err(Refusal::not_understood(message!(
                "改行をまたぐ文字列は検索できません。",
                "Text that spans lines cannot be searched for.",
            )));
        }
        command += &format!(" -e{}{word}", if word == "';'" { "" } else { " " });
    }
    Ok(command)
}

/// The expression as `grep -E` reads it, unless it uses something that `grep` would read otherwise.
fn extended_regex(source: &str) -> Result<String, Refusal> {
    let mut extended = String::new();
    let mut in_brackets = false;
    let mut is_portable = regex_syntax::Parser::new().parse(source).is_ok()
        && !["(?", "{}", "*?", "+?", "\0"].iter().any(|piece| source.contains(piece));
    let mut chars = source.chars();
    while let Some(c) = chars.next() {
        match (c, in_brackets) {
            ('\\', _) => match (chars.next().unwrap_or('\\'), in_brackets) {
                ('d', true) => extended += "0-9",
                ('d', false) => extended += "[0-9]",
                ('t', _) => extended.push('\t'),
                (plain @ ('.' | '/'), true) | (plain @ ('/' | '-'), false) => extended.push(plain),
                // `\|` is a bar here and "or" to plain grep, so it is too easily misread.
                (next, false) if "wWsSb".contains(next) || (next.is_ascii_punctuation() && next != '|') => {
                    extended.extend(['\\', next]);
                }
                _ => is_portable = false,
            },
            _ => {
                in_brackets = if in_brackets { c != ']' || extended.ends_with(':') } else { c == '[' };
                extended.push(c);
            }
        }
    }
    if is_portable {
        return Ok(extended);
    }
    let problem = message!(
        "{source} は、ファイルの検索に使える正規表現（POSIX拡張）ではありません。",
        "{source} is not a POSIX extended regular expression, which a search of files needs.",
    );
    Err(Refusal::not_understood(problem).about(source))
}
