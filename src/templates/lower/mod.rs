//! Lowers the `[[command]]` and `[[phrase]]` tables of a commands file into the sources that all
//! other commands are written in: catalog operators, Japanese forms and English rules. The build
//! script runs this on the built-in files, and nlsh runs it again on the user's.

mod declaration;
mod english;
mod japanese;
mod operators;
mod script;
mod wording;

use crate::japanese::compile::Lexicon;
use crate::source::{Source, SourceError};
pub use declaration::Sort;

/// Each source is named after the file that it came from.
#[derive(Default)]
pub struct Lowered {
    pub operators: Vec<Source>,
    pub japanese: Vec<Source>,
    pub english: Vec<Source>,
}

/// `prefix` goes before each operator's name.
pub fn lower(sources: &[Source], prefix: &str, lexicon: &Lexicon) -> Result<Lowered, SourceError> {
    let mut lowered = Lowered::default();
    for source in sources {
        let declarations = declaration::read_all(source, prefix)?;
        if !declarations.is_empty() {
            let named = |kind: &str| format!("{}.{kind}", source.name);
            lowered.operators.push(Source::new(named("operators"), operators::catalog(&declarations)));
            lowered.japanese.push(Source::new(named("ja"), japanese::grammar(&declarations, lexicon)));
            lowered.english.push(Source::new(named("dcg"), english::grammar(&declarations)));
        }
    }
    Ok(lowered)
}
