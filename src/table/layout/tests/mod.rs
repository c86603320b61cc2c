//! Tests of how files are read.

mod cells;
mod facts;
mod shape;
mod storage;

use super::{Layout, detect};
use crate::message::Refusal;
use crate::surroundings::Memory;
use crate::table::plan::{FileName, Input, Overrides, Source};

/// The layout of a file, or with no name, of standard input.
fn detected(name: &str, content: impl AsRef<[u8]>, overrides: Overrides) -> Result<Layout, Refusal> {
    let (input, memory) = match name {
        "" => (Input::Stdin, Memory::new().piped(content)),
        _ => (Input::Files(vec![FileName::Path(name.to_owned())]), Memory::new().file(name, content)),
    };
    detect(&Source { input, overrides }, &memory)
}

fn layout(name: &str, content: impl AsRef<[u8]>) -> Layout {
    detected(name, content, Overrides::default()).unwrap()
}
