//! Definite clause grammars: a compiler from Prolog's notation, and three parsing engines.
//!
//! This module uses nothing else in the crate, so that the build script can include it.

mod check;
mod compile;
mod dictionary;
mod error;
mod grammar;
mod induce;
mod lattice;
mod parse;
mod prolog;
mod term;
#[cfg(test)]
mod tests;
mod tree;

pub use check::{Finding, Problem};
pub use error::{ParseError, SourceError};
pub use grammar::{Grammar, Source};
pub use induce::{Induced, Notation};
pub use lattice::Lattice;
pub use parse::{Engine, Parser, Parses, Savings};
pub use term::Term;
pub use tree::SyntaxTree;
