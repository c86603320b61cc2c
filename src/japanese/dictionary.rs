//! Looks words up: in the lindera dictionary compiled at build time, and among those added since.

use super::compile::{Entry, Role, Sense};
use lindera::mode::Mode;
use lindera::segmenter::Segmenter;
use lindera_dictionary::dictionary::prefix_dictionary::PrefixDictionary;
use lindera_dictionary::viterbi::WordEntry;
use std::collections::BTreeMap;
use std::ops::Range;

#[allow(dead_code, reason = "the macro also defines a loader type, which is not needed")]
mod embedded {
    lindera_dictionary::embedded_dictionary!("/dictionary", Loader);

    /// The words alone. The whole dictionary takes a millisecond to load, and only a diagnosis needs it.
    pub fn words() -> lindera_dictionary::LinderaResult<super::PrefixDictionary> {
        super::PrefixDictionary::load(TRIE_DATA, VALS_IDX_DATA, VALS_DATA, WORDS_IDX_DATA, WORDS_DATA)
    }
}

/// No key is longer, which bounds the work at each place in a sentence.
const MAX_KEY_CHARS: usize = 40;

#[derive(Clone, Default)]
pub struct Dictionary {
    compiled: Option<PrefixDictionary>,
    pub(super) added: BTreeMap<Vec<char>, Vec<Sense>>,
}

impl Dictionary {
    pub fn built_in() -> Self {
        let compiled = embedded::words().expect("the build script compiled this dictionary");
        Dictionary { compiled: Some(compiled), added: BTreeMap::new() }
    }

    pub fn add(&mut self, entries: Vec<Entry>) {
        for Entry { key, sense } in entries {
            self.added.entry(key.chars().collect()).or_default().push(sense);
        }
    }

    /// Every sense whose key starts `text`, with the key's length in characters.
    pub fn prefixes_of(&self, text: &[char]) -> Vec<(usize, Sense)> {
        let text = &text[..text.len().min(MAX_KEY_CHARS)];
        let mut found = Vec::new();
        if let Some(compiled) = &self.compiled {
            let text: String = text.iter().collect();
            for (end_byte, entry) in compiled.prefix(&text) {
                found
                    .extend(sense_of(compiled, entry).map(|sense| (text[..end_byte].chars().count(), sense)));
            }
        }
        if !self.added.is_empty() {
            for length in 1..=text.len() {
                let senses = self.added.get(&text[..length]).into_iter().flatten();
                found.extend(senses.map(|sense| (length, sense.clone())));
            }
        }
        found
    }

    pub fn senses_of(&self, key: &str) -> Vec<Sense> {
        let key: Vec<char> = key.chars().collect();
        let whole = self.prefixes_of(&key).into_iter().filter(|(length, _)| *length == key.len());
        whole.map(|(_, sense)| sense).collect()
    }

    /// Every word's first spelling, with its token.
    pub fn headwords(&self) -> Vec<(u32, String)> {
        let compiled = self
            .compiled
            .iter()
            .flat_map(|compiled| (0..compiled.word_count()).filter_map(|id| details_of(compiled, id)));
        compiled
            .chain(self.added.values().flatten().map(|sense| (sense.token, sense.headword.clone())))
            .collect()
    }

    /// The likeliest segmentation of folded text: each piece's bytes, and whether it is known.
    pub fn best_path(&self, folded: &str) -> Vec<(Range<usize>, bool)> {
        let Some(Ok(whole)) = self.compiled.is_some().then(embedded::load) else { return Vec::new() };
        let segmenter = Segmenter::new(Mode::Normal, whole, None);
        let tokens = segmenter.segment(folded.into()).unwrap_or_default();
        tokens.iter().map(|token| (token.byte_start..token.byte_end, !token.word_id.is_unknown())).collect()
    }
}

fn sense_of(dictionary: &PrefixDictionary, entry: WordEntry) -> Option<Sense> {
    let role = match (entry.left_id(), entry.right_id()) {
        (0, 0) => Role::Word,
        (0, joint) => Role::Stem(joint as u8 - 1),
        (joint, _) => Role::Ending(joint as u8 - 1),
    };
    let (token, headword) = details_of(dictionary, entry.word_id().id() as usize)?;
    Some(Sense { token, role, headword })
}

/// Lindera keeps each word's offset, and there its length and its fields, which NULs separate.
fn details_of(dictionary: &PrefixDictionary, word_id: usize) -> Option<(u32, String)> {
    let number =
        |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let offset = number(&dictionary.words_idx_data, 4 * word_id)?;
    let fields = dictionary.words_data.get(offset + 4..)?.get(..number(&dictionary.words_data, offset)?)?;
    let mut details = str::from_utf8(fields).ok()?.split('\0');
    Some((details.next()?.parse().ok()?, details.next()?.to_owned()))
}
