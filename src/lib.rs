//! A Japanese and English natural-language command shell.
#![allow(dead_code)]

mod catalog;
mod cli;
mod command;
mod display;
mod files;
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

#[doc(hidden)]
pub use cli::main;
#[doc(hidden)]
pub use shell::Typist;
