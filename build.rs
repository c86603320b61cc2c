//! Compiles `lexicon/`, `grammars/` and `commands/` into the binary, with the code that reads a
//! user's files at run time.
#![allow(dead_code, unused_imports, reason = "the build needs only part of each shared module")]

#[path = "src/catalog/mod.rs"]
mod catalog;
#[path = "src/dcg/mod.rs"]
mod dcg;
#[path = "src/english/compile.rs"]
mod english;
#[path = "src/flat.rs"]
mod flat;
#[path = "src/japanese"]
mod japanese {
    pub mod compile;
    pub mod mecab_source;
}
#[path = "src/templates/lower/mod.rs"]
mod lower;
#[path = "src/message.rs"]
mod message;
#[path = "src/sentence/front_end.rs"]
mod sentence;
#[path = "src/source.rs"]
mod source;
#[path = "src/language/sources.rs"]
mod sources;
#[path = "src/tree/mod.rs"]
mod tree;

use lindera_dictionary::builder::DictionaryBuilder;
use lindera_dictionary::dictionary::metadata::Metadata;
use source::Source;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Outcome = Result<(), Box<dyn Error>>;

fn main() {
    for folder in ["lexicon", "grammars", "commands"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    if let Err(error) = build() {
        println!("cargo::error={error}");
    }
}

fn build() -> Outcome {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let sources = sources::Sources::read(Path::new("."))?;
    let simple = build_japanese(&sources, &out)?;
    let english = english::Compiled::new(&[sources.english, simple.english].concat())?;
    fs::write(out.join("english.bin"), postcard::to_stdvec(&english)?)?;
    build_catalog(&[sources.commands, simple.operators].concat(), &out)
}

fn build_catalog(sources: &[Source], out: &Path) -> Outcome {
    let mut catalog = catalog::Catalog::default();
    sources.iter().try_for_each(|source| catalog.extend(source))?;
    Ok(fs::write(out.join("catalog.bin"), postcard::to_stdvec(&catalog)?)?)
}

/// Also lowers the simple commands, whose wordings use the Japanese lexicon.
fn build_japanese(sources: &sources::Sources, out: &Path) -> Result<lower::Lowered, Box<dyn Error>> {
    let mut grammar = japanese::compile::Grammar::default();
    let mut entries = grammar.extend(&sources.japanese, &|_| Vec::new())?;
    let simple = lower::lower(&sources.commands, sources.prefix, &grammar.lexicon)?;
    entries.extend(grammar.extend(&simple.japanese, &|_| Vec::new())?);
    entries.sort();
    entries.dedup();
    fs::write(out.join("japanese.bin"), postcard::to_stdvec(&grammar)?)?;

    let mecab = out.join("mecab");
    fs::create_dir_all(&mecab)?;
    for (name, text) in japanese::mecab_source::files(&entries, grammar.lexicon.classes.len()) {
        fs::write(mecab.join(name), text)?;
    }
    DictionaryBuilder::new(Metadata::default()).build_dictionary(&mecab, &out.join("dictionary"))?;
    println!("cargo::rustc-env=LINDERA_WORKDIR={}", out.display());
    Ok(simple)
}
