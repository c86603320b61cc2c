//! Definite clause grammars: a compiler from Prolog's notation, and three parsing engines.
//!
//! This module uses nothing else in the crate, so that the build script can include it.

mod compile;
mod dictionary;
mod error;
mod grammar;
mod lattice;
mod parse;
mod prolog;
mod table;
mod term;

pub use error::{ParseError, SourceError};
pub use grammar::{Grammar, Source};
pub use lattice::Lattice;
pub use parse::{Engine, Parser};
pub use term::Term;
