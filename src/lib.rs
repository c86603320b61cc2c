//! A Japanese and English natural-language command shell.
#![allow(dead_code)]

mod command;
mod display;
mod message;
mod quote;
mod run;
mod sentence;
mod surroundings;
mod table;
mod tree;
