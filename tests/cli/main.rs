//! End-to-end tests of the `nlsh` program.

mod command_line;
mod sandbox;
mod sentences;
