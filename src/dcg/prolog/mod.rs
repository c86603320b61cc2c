//! The part of Prolog that a DCG needs: its notation, terms with unification, and goals.

mod arithmetic;
mod builtins;
mod frozen;
mod heap;
mod lexer;
mod operators;
mod program;
mod reader;
mod solver;

pub use frozen::{EMPTY, Frozen, variable_bit};
pub use heap::{Atom, Cell, Heap, Pools, atoms};
pub use lexer::number_in;
pub use operators::Operators;
pub use program::{LIBRARY, Program, ProgramBuilder};
pub use reader::Reader;
pub use solver::Solver;
