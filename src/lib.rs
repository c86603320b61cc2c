//! A Japanese and English natural-language command shell. The library turns a sentence into the
//! `sh` command that it means, or refuses it.
//!
//! ```
//! use nlsh::{Effect, Translator};
//!
//! let translator = Translator::new();
//! let readings = translator.translate("file1の1番目のフィールドを出力する")?;
//! assert!(readings[0].command().starts_with("awk "));
//! assert_eq!(readings[0].effect(), Effect::Read);
//! assert!(translator.translate("file1を踊る").is_err());
//! # Ok::<(), nlsh::Refusal>(())
//! ```
#![warn(missing_docs)]

mod api;
mod blocks;
mod catalog;
mod cli;
mod command;
mod dcg;
mod display;
mod english;
mod files;
mod flat;
mod interpret;
mod japanese;
mod language;
mod message;
mod quote;
mod run;
mod script;
mod sentence;
mod shell;
mod source;
mod surroundings;
mod table;
mod templates;
mod tree;
mod user;
mod workbench;

pub use api::{Reading, Refusal, Translator};
pub use command::Effect;
pub use message::Language;

#[doc(hidden)]
pub use cli::main;
#[doc(hidden)]
pub use shell::Typist;
