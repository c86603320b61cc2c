//! The clauses that goals call.

use super::frozen::Frozen;
use super::heap::Atom;
use crate::flat::{Span, Table, record};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The built-in predicates that are written in Prolog.
pub const LIBRARY: &str = include_str!("library.pl");

record! {
    pub struct Predicate {
        pub name: Atom,
        pub arity: u32,
        pub clauses: Span,
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Program {
    /// Sorted by name and arity.
    predicates: Table<Predicate>,
    /// Each is the arguments of the head, and last the body.
    pub(super) clauses: Table<Frozen>,
}

impl Program {
    pub(super) fn clauses_of(&self, name: Atom, arity: u32) -> Option<Span> {
        let found = self.predicates.binary_search_by_key(&(name, arity), |it| (it.name, it.arity));
        found.ok().map(|index| self.predicates[index as u32].clauses)
    }
}

#[derive(Default)]
pub struct ProgramBuilder(BTreeMap<(Atom, u32), Vec<Frozen>>);

impl ProgramBuilder {
    /// The clauses of a predicate, which exists from now on even if it gets none.
    pub fn predicate(&mut self, name: Atom, arity: u32) -> &mut Vec<Frozen> {
        self.0.entry((name, arity)).or_default()
    }

    /// Adds the predicates of `library` that are not defined here.
    pub fn finish(self, mut library: ProgramBuilder) -> Program {
        library.0.extend(self.0);
        let mut program = Program::default();
        for ((name, arity), clauses) in library.0 {
            program.predicates.push(Predicate { name, arity, clauses: program.clauses.add_all(clauses) });
        }
        program
    }
}
