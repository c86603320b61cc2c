//! Expands conjugation classes into the endings that can follow a stem.

use super::lexicon::{Class, Entry, Lexicon, Role};
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct ClassSpec {
    /// What a word's lexicon line calls the class. 五段 names several, told apart by `tail`.
    name: String,
    /// The end of the word, as its line writes it, that is not part of the stem.
    tail: String,
    /// Each base's spellings, with `0` for the bare stem.
    #[serde(flatten)]
    bases: BTreeMap<String, String>,
}

/// `endings` maps a token such as `-link` to its templates, each `base` or `base+suffix`.
pub fn add_classes(
    lexicon: &mut Lexicon,
    classes: &BTreeMap<String, ClassSpec>,
    endings: &BTreeMap<String, String>,
    entries: &mut Vec<Entry>,
) -> Result<(), String> {
    for spec in classes.values() {
        let id = u8::try_from(lexicon.classes.len()).map_err(|_| "too many conjugation classes")?;
        let mut class = Class { name: spec.name.clone(), tail: spec.tail.clone(), ..Class::default() };
        for (name, templates) in endings {
            let token = lexicon.intern(name);
            let spellings = expand(templates, spec);
            class.usual_endings.extend(spellings.first().map(|usual| (token, usual.clone())));
            for spelling in spellings {
                if spelling.is_empty() {
                    class.empty_endings.push(token);
                } else {
                    entries.extend(Entry::all(&spelling, token, Role::Ending(id), &spelling));
                }
            }
        }
        lexicon.classes.push(class);
    }
    Ok(())
}

fn expand(templates: &str, class: &ClassSpec) -> Vec<String> {
    let mut spellings = Vec::new();
    for template in templates.split_whitespace() {
        let (base, suffix) = template.split_once('+').unwrap_or((template, ""));
        for start in class.bases.get(base).into_iter().flat_map(|bases| bases.split_whitespace()) {
            let spelling = format!("{}{suffix}", start.trim_start_matches('0'));
            if !spellings.contains(&spelling) {
                spellings.push(spelling);
            }
        }
    }
    spellings
}
