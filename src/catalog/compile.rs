//! Reads `commands/*.toml` into the catalog.

use super::{Catalog, Family, Operator};
use crate::message::Message;
use crate::source::{Source, SourceError};
use crate::tree::Tree;
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Deserialize)]
struct File {
    title: Option<Message>,
    #[serde(default)]
    examples: Vec<Message>,
    #[serde(default)]
    sorts: BTreeMap<String, Vec<String>>,
    #[serde(default)]
    operators: BTreeMap<String, Spec>,
}

#[derive(Deserialize)]
struct Spec {
    sorts: String,
    rule: Option<String>,
    refusal: Option<Message>,
    #[serde(default)]
    bracket: bool,
    #[serde(flatten)]
    schemes: BTreeMap<String, String>,
}

impl Catalog {
    /// Adds one file's operators. On an error nothing is added.
    pub fn extend(&mut self, source: &Source) -> Result<(), SourceError> {
        let file: File = source.read_toml()?;
        for (name, spec) in &file.operators {
            self.check(name, spec).map_err(|problem| source.error_near(&format!("{name} "), problem))?;
        }
        for (name, Spec { sorts, rule, refusal, bracket, schemes }) in file.operators {
            let schemes = schemes.into_iter().collect();
            self.operators.insert(name, Operator { signature: sorts, rule, refusal, bracket, schemes });
        }
        for (sort, subsorts) in file.sorts {
            self.subsorts.entry(sort).or_default().extend(subsorts);
        }
        if !file.examples.is_empty() {
            self.families.push(Family {
                file: source.name.clone(),
                title: file.title,
                examples: file.examples,
            });
        }
        Ok(())
    }

    fn check(&self, name: &str, spec: &Spec) -> Result<(), String> {
        if self.operators.contains_key(name) {
            return Err(format!("the operator `{name}` is declared already"));
        }
        if spec.sorts.split_whitespace().nth_back(1) != Some("->") {
            return Err(format!("the sorts of `{name}` must end in `-> sort`"));
        }
        if let Some(key) = spec.schemes.keys().find(|key| !matches!(key.split('_').next(), Some("ja" | "en")))
        {
            return Err(format!("`{name}` has the unknown key `{key}`"));
        }
        if spec.refusal.is_none() && !(spec.schemes.contains_key("ja") && spec.schemes.contains_key("en")) {
            return Err(format!("`{name}` needs both `ja` and `en`"));
        }
        spec.rule.as_deref().map(Tree::from_term).transpose().map(drop)
    }
}
