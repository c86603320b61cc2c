//! The operators of the abstract tree, as `commands/*.toml` declares them: their sorts, attribute
//! rules and unparse schemes.

mod attributes;
mod compile;
mod sorts;

use crate::message::{Language, Message};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Catalog {
    #[serde(deserialize_with = "from_sorted_pairs")]
    operators: BTreeMap<String, Operator>,
    /// The sorts that may stand for each sort.
    subsorts: BTreeMap<String, Vec<String>>,
    pub families: Vec<Family>,
}

/// Building the map at once is much faster than adding one entry after another.
fn from_sorted_pairs<'de, D: Deserializer<'de>>(data: D) -> Result<BTreeMap<String, Operator>, D::Error> {
    Vec::<(String, Operator)>::deserialize(data).map(BTreeMap::from_iter)
}

/// One file of `commands/`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Family {
    pub file: String,
    pub title: Option<Message>,
    pub examples: Vec<Message>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Operator {
    /// As written: `value pattern, -> condition`.
    signature: String,
    rule: Option<String>,
    /// For an operator that only marks a sentence as one to refuse: why.
    refusal: Option<Message>,
    /// Whether it is put in brackets directly inside another such operator.
    pub bracket: bool,
    /// Unparse schemes by key: `ja`, `en`, `en_not` and so on.
    schemes: Vec<(String, String)>,
}

impl Operator {
    /// The scheme for one named form, or with `""`, the plain one.
    pub fn scheme(&self, language: Language, form: &str) -> Option<&str> {
        let form_of =
            |key: &'_ str| key.strip_prefix(language.code()).map(|rest| rest.trim_start_matches('_') == form);
        self.schemes.iter().find(|(key, _)| form_of(key) == Some(true)).map(|(_, scheme)| scheme.as_str())
    }

    pub fn operand_sorts(&self) -> impl Iterator<Item = &str> {
        self.signature.split_whitespace().take_while(|piece| *piece != "->")
    }

    pub fn sort(&self) -> &str {
        self.signature.split_whitespace().next_back().unwrap_or_default()
    }
}

impl Catalog {
    pub fn operator(&self, name: &str) -> Option<&Operator> {
        self.operators.get(name)
    }

    pub fn operators(&self) -> impl Iterator<Item = (&str, &Operator)> {
        self.operators.iter().map(|(name, operator)| (name.as_str(), operator))
    }
}
