//! End-to-end tests of the `nlsh` program.

mod blocks;
mod command_line;
mod docs;
mod examples;
mod extending;
mod file_safety;
mod hostile_text;
mod operator_grammars;
mod other_shells;
mod pty;
mod sandbox;
mod scripts;
mod sentences;
mod shell;
mod system;
mod workbench;
