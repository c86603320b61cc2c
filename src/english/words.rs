//! Cuts a sentence into the words and signs that the grammar is written in. Where there are several
//! ways to cut it, all are given.

use crate::script::narrow;
use std::ops::Range;

const SIGNS: [&str; 12] = [">=", "<=", "=>", "=<", "==", "!=", "<>", "&&", "||", "**", "..", "->"];
/// Inside a word these hold it together, as in `a.csv` and `start_date`.
const BINDERS: &str = "._@'\\";
const CLITICS: [(&str, &[&str]); 7] = [
    ("n't", &["not"]),
    ("'s", &["'s", "is", "us"]),
    ("'d", &["would"]),
    ("'re", &["are"]),
    ("'ve", &["have"]),
    ("'m", &["am"]),
    ("'ll", &["will"]),
];
/// A spelling, the length of its first part, and the two words that it stands for.
const FUSED: [(&str, usize, [&str; 2]); 10] = [
    ("can't", 3, ["can", "not"]),
    ("cannot", 3, ["can", "not"]),
    ("won't", 2, ["will", "not"]),
    ("dont", 2, ["do", "not"]),
    ("doesnt", 4, ["does", "not"]),
    ("isnt", 2, ["is", "not"]),
    ("arent", 3, ["are", "not"]),
    ("whats", 4, ["what", "is"]),
    ("whos", 3, ["who", "is"]),
    ("gimme", 3, ["give", "me"]),
];
const ABBREVIATIONS: [(&str, &str); 3] = [("w/", "with"), ("w/o", "without"), ("&", "and")];

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub range_byte: Range<usize>,
    /// In lower case.
    pub text: String,
}

/// The words of the stretch `range`. `is_whole` tells the stretches that must not be cut.
pub fn split(sentence: &str, range: Range<usize>, is_whole: &dyn Fn(&Range<usize>) -> bool) -> Vec<Word> {
    let mut cutter = Cutter { sentence, words: Vec::new() };
    let mut start = range.start;
    for piece in sentence[range].split_inclusive(char::is_whitespace) {
        cutter.chunk(start..start + piece.trim_end().len(), is_whole);
        start += piece.len();
    }
    let mut words = cutter.words;
    words.sort_by(|a, b| {
        (a.range_byte.start, a.range_byte.end, &a.text).cmp(&(b.range_byte.start, b.range_byte.end, &b.text))
    });
    words.dedup();
    words
}

pub fn folded(text: &str) -> String {
    let plain = |c: char| match narrow(c) {
        '’' => '\'',
        '–' | '—' => '-',
        '。' => '.',
        '、' => ',',
        other => other,
    };
    text.chars().map(plain).flat_map(char::to_lowercase).collect()
}

struct Cutter<'a> {
    sentence: &'a str,
    words: Vec<Word>,
}

impl Cutter<'_> {
    fn chunk(&mut self, chunk: Range<usize>, is_whole: &dyn Fn(&Range<usize>) -> bool) {
        let text = &self.sentence[chunk.clone()];
        if text.rsplit('/').next().is_some_and(|last| matches!(last, "." | "..")) && is_whole(&chunk) {
            return self.add(chunk);
        }
        let start = chunk.end - text.trim_start_matches('(').len();
        let end = chunk.start + text.trim_end_matches(['.', ',', ';', ':', '?', '!', ')', '。', '？']).len();
        let core = start..end.max(start);
        self.signs(chunk.start..core.start);
        self.signs(core.end..chunk.end);
        if core.is_empty() {
            return;
        }
        self.add(core.clone());
        if !is_whole(&core) {
            self.contraction(core.clone());
            self.pieces(core);
        }
    }

    fn signs(&mut self, range: Range<usize>) {
        for (byte, c) in self.sentence[range.clone()].char_indices() {
            self.add(range.start + byte..range.start + byte + c.len_utf8());
        }
        if &self.sentence[range.clone()] == ".." {
            self.add(range);
        }
    }

    fn contraction(&mut self, core: Range<usize>) {
        let typed = &self.sentence[core.clone()];
        let text = folded(typed);
        // The place of the last `count` characters, which folding leaves as many.
        let last =
            |count: usize| core.start + typed.char_indices().nth_back(count - 1).map_or(0, |(byte, _)| byte);
        if let Some((spelling, length, [first, second])) =
            FUSED.iter().find(|(spelling, ..)| *spelling == text)
        {
            let middle = last(spelling.len() - length);
            self.add_as(core.start..middle, first);
            self.add_as(middle..core.end, second);
        } else if let Some((clitic, meanings)) = CLITICS.iter().find(|(clitic, _)| text.ends_with(clitic)) {
            let middle = last(clitic.len());
            self.add(core.start..middle);
            meanings.iter().for_each(|meaning| self.add_as(middle..core.end, meaning));
        } else if text.ends_with("s'") {
            self.add(core.start..last(1));
            self.add_as(last(1)..core.end, "'s");
        } else if let Some((_, meaning)) = ABBREVIATIONS.iter().find(|(short, _)| *short == text) {
            self.add_as(core, meaning);
        }
    }

    /// The runs of letters and the signs of `age>=40`, `10MB` and `comma-separated`.
    fn pieces(&mut self, core: Range<usize>) {
        let mut start = core.start;
        while let Some(first) = self.sentence[start..core.end].chars().next() {
            let rest = &self.sentence[start..core.end];
            let sign = SIGNS.iter().find(|sign| rest.starts_with(**sign));
            let length = match sign {
                Some(sign) => sign.len(),
                None if first.is_alphabetic() => {
                    rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len())
                }
                None => first.len_utf8(),
            };
            let ends_sentence = "?!".contains(first);
            if sign.is_some() || !(first.is_numeric() || BINDERS.contains(first) || ends_sentence) {
                self.add(start..start + length);
            }
            start += length;
        }
    }

    fn add(&mut self, range_byte: Range<usize>) {
        let text = folded(&self.sentence[range_byte.clone()]);
        self.add_as(range_byte, &text);
    }

    fn add_as(&mut self, range_byte: Range<usize>, text: &str) {
        if !range_byte.is_empty() {
            self.words.push(Word { range_byte, text: text.to_owned() });
        }
    }
}
