//! Requests about tables and text: how a file is laid out, the typed plan, and its command.

pub mod compile;
mod evaluate;
pub mod layout;
#[cfg(test)]
mod oracle;
pub mod plan;
pub mod schema;
pub mod synonyms;

pub use evaluate::{ReadOptions, evaluate, evaluate_from};
