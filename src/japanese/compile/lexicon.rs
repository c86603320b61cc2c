//! Turns lexicon lines into tokens and dictionary entries. Synonyms become one token.

use super::spelling;
use serde::{Deserialize, Serialize};

pub type TokenId = u32;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lexicon {
    pub tokens: Vec<Token>,
    pub classes: Vec<Class>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Token {
    pub name: String,
    /// The token's first word, in its dictionary form. Empty for an ending.
    pub word: String,
    pub reading: String,
    pub conjugates: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Class {
    pub name: String,
    pub tail: String,
    /// The endings that the bare stem is, as 出力 is a request.
    pub empty_endings: Vec<TokenId>,
    /// The spelling that the unparser uses for each ending.
    pub usual_endings: Vec<(TokenId, String)>,
}

/// A stem joins only the endings of its own conjugation class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role {
    Word,
    Stem(u8),
    Ending(u8),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Sense {
    pub token: TokenId,
    pub role: Role,
    /// The word's first spelling, whichever one was looked up.
    pub headword: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub key: String,
    pub sense: Sense,
}

impl Entry {
    pub fn all(
        spelling: &str,
        token: TokenId,
        role: Role,
        headword: &str,
    ) -> impl Iterator<Item = Entry> + use<> {
        let sense = Sense { token, role, headword: headword.to_owned() };
        spelling::keys(spelling).into_iter().map(move |key| Entry { key, sense: sense.clone() })
    }
}

const SURU: &str = "する";

impl Lexicon {
    pub fn token_named(&self, name: &str) -> Option<TokenId> {
        self.tokens.iter().position(|token| token.name == name).map(|index| index as TokenId)
    }

    pub fn intern(&mut self, name: &str) -> TokenId {
        self.token_named(name).unwrap_or_else(|| {
            self.tokens.push(Token { name: name.to_owned(), ..Token::default() });
            self.tokens.len() as TokenId - 1
        })
    }

    /// Adds `words` to the token `name`, or to the tokens of the known word `name`.
    pub fn add_line(
        &mut self,
        name: &str,
        words: &[&str],
        senses_of: &dyn Fn(&str) -> Vec<Sense>,
        entries: &mut Vec<Entry>,
    ) -> Result<(), String> {
        let mut tokens = self.tokens_of_word(name, senses_of);
        let is_known_word = !tokens.is_empty();
        tokens.extend(self.token_named(name).filter(|token| !tokens.contains(token)));
        if tokens.is_empty() {
            tokens.push(self.intern(name));
        }
        for token in tokens {
            let guesses_class = is_known_word && self.tokens[token as usize].conjugates;
            words.iter().try_for_each(|word| self.add_word(token, word, guesses_class, entries))?;
        }
        Ok(())
    }

    pub fn tokens_of_word(&self, word: &str, senses_of: &dyn Fn(&str) -> Vec<Sense>) -> Vec<TokenId> {
        let folded = spelling::fold(word);
        let whole = senses_of(&folded).into_iter().filter(|sense| !matches!(sense.role, Role::Ending(_)));
        let mut tokens: Vec<TokenId> = whole.map(|sense| sense.token).collect();
        for (id, class) in self.classes.iter().enumerate() {
            let tail = if class.name == SURU { SURU } else { &class.tail };
            let stems = folded.strip_suffix(tail).map(senses_of).unwrap_or_default();
            tokens.extend(
                stems.iter().filter(|sense| sense.role == Role::Stem(id as u8)).map(|sense| sense.token),
            );
        }
        tokens.sort_unstable();
        tokens.dedup();
        tokens
    }

    /// `word` is `spelling/spelling/…`, then `:class` if it conjugates.
    pub fn add_word(
        &mut self,
        token: TokenId,
        word: &str,
        guesses_class: bool,
        entries: &mut Vec<Entry>,
    ) -> Result<(), String> {
        let (spellings, class) =
            match word.rsplit_once(':').filter(|(word, class)| !word.is_empty() && !class.is_empty()) {
                Some((spellings, class)) => (spellings, Some(class)),
                None => (word, guesses_class.then(|| guess_class(word))),
            };
        let suffix = if class == Some(SURU) { SURU } else { "" };
        let spellings: Vec<&str> =
            spellings.split('/').map(|one| one.strip_suffix(suffix).unwrap_or(one)).collect();
        let headword = spellings[0];
        for spelling in &spellings {
            let (stem, role) = match class {
                Some(class) => self.stem_of(spelling, class)?,
                None => (*spelling, Role::Word),
            };
            if spelling::fold(stem).is_empty() {
                return Err(format!("`{word}` has an empty spelling or stem"));
            }
            entries.extend(Entry::all(stem, token, role, headword));
        }
        let token = &mut self.tokens[token as usize];
        if token.word.is_empty() {
            let kana = spellings.iter().find(|one| spelling::keys(one).len() > 1);
            token.word = format!("{headword}{suffix}");
            token.reading = format!("{}{suffix}", spelling::fold(kana.unwrap_or(&headword)));
            token.conjugates = class.is_some();
        }
        Ok(())
    }

    fn stem_of<'a>(&self, spelling: &'a str, class_name: &str) -> Result<(&'a str, Role), String> {
        let mut named = self.classes.iter().enumerate().filter(|(_, class)| class.name == class_name);
        named
            .find_map(|(id, class)| Some((spelling.strip_suffix(&class.tail)?, Role::Stem(id as u8))))
            .ok_or_else(|| {
                format!("`{spelling}` does not conjugate as `{class_name}` (する, 五段, 一段 or 形容詞)")
            })
    }
}

/// For a user's synonym of a verb or adjective, whose line names no class.
pub fn guess_class(word: &str) -> &'static str {
    let mut backwards = word.chars().rev();
    match (backwards.next(), backwards.next()) {
        (Some('る'), Some('す')) => SURU,
        (Some('る'), Some(before)) if "いきしちにひみりぎじびえけせてねへめれげぜでべ見".contains(before) => {
            "一段"
        }
        (Some('う' | 'く' | 'ぐ' | 'す' | 'つ' | 'ぶ' | 'む' | 'る'), _) => "五段",
        (Some('い'), _) => "形容詞",
        _ => SURU,
    }
}
