//! Requests about tables and text: how a file is laid out, the typed plan, and its command.

pub mod compile;
pub mod layout;
pub mod plan;
pub mod schema;
