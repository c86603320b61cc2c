//! Offers what can continue a sentence: words, file names, columns and their values.

use crate::interpret::Interpreter;
use crate::language;
use crate::language::usage::{self, Likelihood, SHORT_KANA_WORDS, Usage};
use crate::message::{Language, Message, message};
use crate::script::{Script, is_japanese, is_spaced_letter, script_of};
use crate::sentence::{Class, Domain, FrontEnd, GUESS_COST, Literal, Names, Terminal};
use crate::shell::help::as_typed;
use crate::surroundings::EntryKind;
use crate::table::layout::Kind;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::cmp::Reverse;

const MAX_NAMES: usize = 40;
const MAX_WORDS: usize = 14;
/// Synonyms are each checked against the grammar, which takes a parse apiece.
const MAX_SYNONYMS: usize = 6;
/// How far back the word being typed may start, where no blank shows it.
const MAX_PARTIAL_CHARS: usize = 16;
/// The text before an offer is read with the surest literals that can read it.
const COST_TIERS: [u32; 2] = [GUESS_COST, 2 * GUESS_COST];

#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    /// `text` replaces the line from here to the cursor.
    pub start_byte: usize,
    pub text: String,
    pub gloss: String,
}

pub fn offers(line: &str, cursor: usize, interpreter: &Interpreter, preferred: Language) -> Vec<Offer> {
    if line.chars().count() > language::MAX_SENTENCE_CHARS {
        return Vec::new();
    }
    // English names its file last, so the text after the cursor counts too.
    let names = interpreter.names(line);
    let in_language = |language| {
        let completer = Completer::new(&line[..cursor], &names, interpreter, language);
        let offers = completer.offers();
        // Any English words pass for names in romaji, which is no reason to go on in romaji.
        let is_read = || line[..cursor].ends_with(' ') && completer.expected_at(cursor).is_some();
        (!offers.is_empty() || is_read()).then_some(offers)
    };
    language::likely_languages(&names, preferred).into_iter().find_map(in_language).unwrap_or_default()
}

/// Whether the line from `start` on is the beginning of a word or a name.
pub fn may_grow(
    line: &str,
    start: usize,
    names: &Names,
    interpreter: &Interpreter,
    language: Language,
) -> bool {
    Completer::new(line, names, interpreter, language).is_started(&line[start..])
}

struct Completer<'a> {
    typed: &'a str,
    names: &'a Names<'a>,
    interpreter: &'a Interpreter<'a>,
    language: Language,
    front_end: &'a dyn FrontEnd,
    literals: Vec<Literal>,
    words: OnceCell<Vec<String>>,
    /// For a line in romaji, each word in Japanese script.
    written: FxHashMap<String, &'a str>,
    usage: OnceCell<Usage>,
}

impl<'a> Completer<'a> {
    fn new(
        typed: &'a str,
        names: &'a Names<'a>,
        interpreter: &'a Interpreter<'a>,
        language: Language,
    ) -> Self {
        let front_end = interpreter.languages.front_end(language);
        let literals = names.literals(language, front_end);
        let is_romaji =
            language == Language::Japanese && typed.contains(' ') && !names.rest().contains(is_japanese);
        let written =
            if is_romaji { interpreter.languages.japanese().words_by_romaji() } else { FxHashMap::default() };
        let (words, usage) = Default::default();
        Completer { typed, names, interpreter, language, front_end, literals, words, written, usage }
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        let words = self.words.get_or_init(|| self.front_end.words());
        words.iter().chain(self.written.keys()).map(String::as_str)
    }

    fn usage(&self) -> &Usage {
        self.usage.get_or_init(|| Usage::of(self.interpreter.languages.catalog(), self.language))
    }

    fn in_script<'w>(&'w self, word: &'w str) -> &'w str {
        self.written.get(word).copied().unwrap_or(word)
    }

    /// The line up to `end`, as [`Usage`] wants it.
    fn context(&self, end: usize) -> String {
        let is_sure = |literal: &&Literal| literal.cost < GUESS_COST && literal.range_byte.end <= end;
        let mut sure: Vec<&Literal> = self.literals.iter().filter(is_sure).collect();
        sure.sort_by_key(|literal| (literal.range_byte.start, Reverse(literal.range_byte.end), literal.cost));
        let (mut context, mut done) = (String::new(), 0);
        for literal in sure {
            if let Some(between) = self.typed.get(done..literal.range_byte.start) {
                context += between;
                context.push(if literal.class == Class::File { usage::FILE } else { usage::OTHER });
                done = literal.range_byte.end;
            }
        }
        context += &self.typed[done..end];
        match self.language {
            Language::English => context.to_lowercase(),
            Language::Japanese => context.split_whitespace().map(|word| self.in_script(word)).collect(),
        }
    }

    /// What finishes the word being typed, and what may follow it if it is whole.
    fn offers(&self) -> Vec<Offer> {
        let mut offers = self
            .starts()
            .into_iter()
            .map(|start| self.offers_at(start))
            .find(|offers| !offers.is_empty())
            .unwrap_or_default();
        let is_within_word =
            self.typed.ends_with(is_spaced_letter) && !offers.is_empty() && !self.ends_in_name();
        if !is_within_word {
            let is_whole =
                offers.first().is_some_and(|offer| self.front_end.knows(&self.typed[offer.start_byte..]));
            let place = if is_whole { 0 } else { offers.len() };
            offers.splice(place..place, self.offers_at(self.typed.len()));
        }
        offers
    }

    fn ends_in_name(&self) -> bool {
        self.literals.iter().any(|literal| {
            literal.range_byte.end == self.typed.len() && literal.cost == 0 && literal.class == Class::File
        })
    }

    /// Where the word being typed may start, earliest first.
    fn starts(&self) -> Vec<usize> {
        let chunk =
            self.typed.rfind(char::is_whitespace).map_or(0, |blank| self.typed.ceil_char_boundary(blank + 1));
        let is_edge = |&byte: &usize| {
            self.typed[..byte].ends_with(is_japanese) || self.typed[byte..].starts_with(is_japanese)
        };
        let inside = self.typed[chunk..].char_indices().rev().map(|(byte, _)| chunk + byte).filter(is_edge);
        let mut starts: Vec<usize> = inside.take(MAX_PARTIAL_CHARS).chain([chunk]).collect();
        starts.dedup();
        starts.retain(|&start| {
            start < self.typed.len() && (start == chunk || self.is_started(&self.typed[start..]))
        });
        starts.reverse();
        starts
    }

    fn is_started(&self, partial: &str) -> bool {
        let cells = self.names.tables().iter().flat_map(|table| table.sample.iter().flatten());
        let mut known = cells.map(String::as_str).chain(self.names.headers()).chain(self.words());
        known.any(|text| continues(text, partial)) || !self.paths(partial, true).is_empty()
    }

    /// The surest literals with which the grammar reads the line up to `end`, and what it expects there.
    fn expected_at(&self, end: usize) -> Option<(Vec<Literal>, Vec<Terminal>)> {
        // A guess that touches the cursor is only a word half typed.
        let is_usable = |literal: &&Literal| {
            literal.range_byte.end <= end
                && (literal.cost < GUESS_COST || literal.range_byte.end < self.typed.len())
        };
        let tier =
            |bound| self.literals.iter().filter(is_usable).filter(|it| it.cost < bound).cloned().collect();
        let mut tiers: Vec<Vec<Literal>> = COST_TIERS.map(tier).to_vec();
        tiers.dedup();
        tiers.into_iter().find_map(|literals| {
            self.expected_after(&self.typed[..end], &literals).map(|expected| (literals, expected))
        })
    }

    fn expected_after(&self, text: &str, literals: &[Literal]) -> Option<Vec<Terminal>> {
        let progress = self.front_end.progress(Domain::Shell, text, literals);
        (progress.end_byte >= text.trim_end().len()).then_some(progress.expected)
    }

    fn offers_at(&self, start: usize) -> Vec<Offer> {
        let (before, partial) = self.typed.split_at(start);
        let Some((literals, expected)) = self.expected_at(start) else { return Vec::new() };
        let wants =
            |classes: &[Class]| classes.iter().any(|class| expected.contains(&Terminal::Literal(*class)));
        let context = self.context(start);
        // In Japanese script, a name straight after a noun would run together with it.
        let is_glued = before.ends_with(|c| matches!(script_of(c), Script::Kanji | Script::Katakana));
        let follows_literal = context.trim_end().ends_with([usage::FILE, usage::OTHER]);
        let takes_name = !is_glued && (!follows_literal || !partial.is_empty());
        let mut found = Vec::new();
        if takes_name && wants(&[Class::Cell, Class::Word]) {
            found.extend(self.values(start));
        }
        if takes_name && wants(&[Class::Column]) {
            found.extend(self.columns(partial));
        }
        // Nearly anywhere may start a file's name, but few places do.
        let Likelihood([after_two, after_one, _]) =
            self.usage().likelihood(&context, &usage::FILE.to_string());
        let is_first_path = !context.contains(usage::FILE);
        let shows_paths = takes_name
            && wants(&[Class::File, Class::Folder])
            && (is_first_path || after_two > 0 || !partial.is_empty());
        let paths = if shows_paths { self.paths(partial, wants(&[Class::File])) } else { Vec::new() };
        let words = self.words_at(start, &context, &expected, &literals);
        found.extend(if is_first_path && after_one > 0 { [paths, words] } else { [words, paths] }.concat());
        let mut offers: Vec<Offer> = Vec::new();
        for (text, gloss) in found.into_iter().filter(|(text, _)| !text.contains(char::is_control)) {
            let text = self.spaced(before, &text);
            if offers.iter().all(|offer| offer.text != text) {
                offers.push(Offer { start_byte: start, text, gloss });
            }
        }
        offers
    }

    /// English and romaji put blanks between words.
    fn spaced(&self, before: &str, text: &str) -> String {
        let is_spaced =
            self.language == Language::English || (before.contains(' ') && !before.contains(is_japanese));
        let needs_lead = before.ends_with(|c: char| !c.is_whitespace())
            && (is_spaced || (before.ends_with(is_spaced_letter) && text.starts_with(is_spaced_letter)));
        format!(
            "{}{text}{}",
            if needs_lead { " " } else { "" },
            if is_spaced && !text.ends_with('/') { " " } else { "" }
        )
    }

    fn say(&self, message: Message) -> String {
        message.text(self.language).to_owned()
    }

    fn words_at(
        &self,
        start: usize,
        context: &str,
        expected: &[Terminal],
        literals: &[Literal],
    ) -> Vec<(String, String)> {
        let (before, partial) = self.typed.split_at(start);
        let likelihood = |word: &str| self.usage().likelihood(context, self.in_script(word));
        let is_typable = |word: &&str| {
            word.contains(char::is_alphabetic)
                && continues(word, partial)
                && (self.written.is_empty() || word.is_ascii())
        };
        let spelled = expected.iter().filter_map(Terminal::word).filter(is_typable);
        let mut ranked: Vec<_> = spelled.map(|word| (Reverse(likelihood(word)), word)).collect();
        ranked.sort();
        ranked.dedup_by(|(_, word), (_, kept)| {
            word.strip_suffix("する").or(word.strip_suffix("suru")) == Some(kept)
        });
        // A word that no example or phrase uses is offered once it is begun, or for want of others.
        let is_used =
            |(Reverse(likelihood), _): &(Reverse<Likelihood>, &str)| *likelihood != Likelihood::default();
        if (partial.is_empty() && ranked.first().is_some_and(is_used)) || SHORT_KANA_WORDS.contains(&partial)
        {
            ranked.retain(is_used);
        }
        // A Japanese word is offered in its dictionary form, which may not be the one that fits.
        let fits = |word: &&str| {
            self.expected_after(&format!("{before}{}", self.spaced(before, word)), literals).is_some()
        };
        let is_japanese = self.language == Language::Japanese;
        let likeliest = ranked.into_iter().map(|(_, word)| word).take(MAX_WORDS);
        let mut words: Vec<&str> = likeliest.filter(|word| !is_japanese || fits(word)).collect();
        // The English grammar expects every synonym by name, and the Japanese one only the first.
        let lacks_synonyms = if is_japanese { words.len() < MAX_SYNONYMS } else { words.is_empty() };
        if lacks_synonyms && !partial.is_empty() && !SHORT_KANA_WORDS.contains(&partial) {
            let is_new =
                |word: &&str| is_typable(word) && words.iter().all(|known| !known.starts_with(*word));
            let mut others: Vec<&str> = self.words().filter(is_new).collect();
            others.retain(|word| is_japanese || !self.interpreter.languages.english().grammar().knows(word));
            others.sort_by_cached_key(|word| (Reverse(likelihood(word)), word.len(), *word));
            words.extend(others.into_iter().take(MAX_SYNONYMS).filter(fits));
        }
        let gloss = |word: &str| match self.written.get(word) {
            Some(written) => written.to_string(),
            None => self.usage().gloss(context, word),
        };
        words.into_iter().map(|word| (word.to_owned(), gloss(word))).collect()
    }

    fn columns(&self, partial: &str) -> Vec<(String, String)> {
        let columns =
            self.names.tables().iter().filter(|table| table.has_header).flat_map(|table| &table.columns);
        let gloss = |kind| match kind {
            Kind::Number => message!("列（数値）", "column of numbers"),
            Kind::Date | Kind::Time => message!("列（日時）", "column of dates or times"),
            Kind::Text | Kind::Unknown => message!("列（文字）", "column of text"),
        };
        let matching = columns.filter(|column| continues(&column.name, partial)).take(MAX_NAMES);
        matching.map(|column| (column.name.clone(), self.say(gloss(column.kind)))).collect()
    }

    /// The values of the column named last. Once a value is begun, those of any column.
    fn values(&self, start: usize) -> Vec<(String, String)> {
        let partial = &self.typed[start..];
        let named = self.literals.iter().filter(|literal| {
            matches!(literal.class, Class::Column | Class::Cell) && literal.range_byte.end <= start
        });
        let last = named
            .max_by_key(|literal| (literal.range_byte.end, literal.class == Class::Column))
            .filter(|literal| literal.class == Class::Column);
        let is_compared = |literal: &&Literal| is_comparison(&self.typed[literal.range_byte.end..start]);
        let wanted = last.filter(is_compared).and_then(|literal| literal.tree.as_text());
        let mut found: Vec<(String, String)> = Vec::new();
        for table in self.names.tables() {
            let columns = table.columns.iter().enumerate().filter(|(_, column)| column.kind == Kind::Text);
            for (index, column) in
                columns.filter(|(_, column)| wanted.map_or(!partial.is_empty(), |name| name == column.name))
            {
                let name = if table.has_header { column.name.clone() } else { format!("#{}", index + 1) };
                for cell in table
                    .sample
                    .iter()
                    .filter_map(|row| row.get(index))
                    .filter(|cell| continues(cell, partial))
                {
                    let text = as_typed(cell, self.language);
                    if found.len() < MAX_NAMES && found.iter().all(|(known, _)| *known != text) {
                        found.push((text, self.say(message!("{name}の値", "value of {name}"))));
                    }
                }
            }
        }
        found
    }

    fn paths(&self, partial: &str, takes_files: bool) -> Vec<(String, String)> {
        let (folder, begun) = partial.split_at(partial.rfind('/').map_or(0, |slash| slash + 1));
        let surroundings = self.interpreter.surroundings;
        let is_wanted =
            |name: &String| continues(name, begun) && (!name.starts_with('.') || !begun.is_empty());
        let describe = |name: String| {
            let path = format!("{folder}{name}");
            let (path, gloss) = match surroundings.entry(&path)?.kind {
                EntryKind::Folder => (format!("{path}/"), message!("フォルダ", "folder")),
                _ if takes_files => (path, message!("ファイル", "file")),
                _ => return None,
            };
            Some((as_typed(&path, self.language), self.say(gloss)))
        };
        let names = surroundings.names_in(if folder.is_empty() { "." } else { folder });
        names.into_iter().filter(is_wanted).filter_map(describe).take(MAX_NAMES).collect()
    }
}

/// Whether `text` starts with `partial`, in any letter case, and goes on.
fn continues(text: &str, partial: &str) -> bool {
    text.len() > partial.len() && text.as_bytes()[..partial.len()].eq_ignore_ascii_case(partial.as_bytes())
}

/// Whether the words after a column lead to one of its values. This only orders the offers: the
/// grammar has already said that text may stand there.
fn is_comparison(between: &str) -> bool {
    let between = between.trim();
    ["が", "は", "に", "ga", "wa", "ni", "is", "=", "not", "equals", "to", "contains", "with"]
        .iter()
        .any(|link| between.ends_with(link))
}
