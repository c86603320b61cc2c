//! End-to-end tests of the `nlsh` program.

mod sandbox;
mod sentences;
mod command_line;
