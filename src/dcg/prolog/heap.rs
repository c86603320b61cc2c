//! Terms while they are being unified: cells on a heap, and a trail that undoes bindings.

use super::frozen::EMPTY;
use crate::dcg::error::{Outcome, ParseError};
use crate::flat::{Overlay, Pool, Span, Table};
use serde::{Deserialize, Serialize};

/// Unification has no occurs check, as in Prolog, so it gives up after this many pairs.
const MOST_PAIRS: usize = 1 << 22;

pub type Atom = u32;

macro_rules! well_known_atoms {
    ($($constant:ident = $name:literal,)+) => {
        /// The atoms that have the same number in every grammar.
        pub mod atoms {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Order { $($constant,)+ }
            $(pub const $constant: super::Atom = Order::$constant as super::Atom;)+
            pub(super) const NAMES: &[&str] = &[$($name,)+];
        }
    };
}

well_known_atoms! {
    NIL = "[]",
    CONS = "[|]",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    IF_THEN = "->",
    NOT = "\\+",
    CUT = "!",
    BRACES = "{}",
    NECK = ":-",
    QUERY = "?-",
    ARROW = "-->",
    SLASH = "/",
    DOUBLE_SLASH = "//",
    TILDE = "~",
    COLON = ":",
    MINUS = "-",
    EQUALS = "=",
    TRUE = "true",
    FAIL = "fail",
    CALL = "call",
    COST = "cost",
    ANTECEDENT = "$antecedent",
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    /// Refers to the cell at this address, and is unbound if that is itself.
    Variable(u32),
    Atom(Atom),
    Text(Atom),
    Integer(i64),
    Float(f64),
    /// The address of a `Functor`, which the arguments follow.
    Compound(u32),
    Functor(Atom, u32),
    /// What a variable is bound to while its term is being frozen.
    Numbered(u32),
}

/// The names and the frozen terms of a grammar.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pools {
    pub names: Pool<u8>,
    pub terms: Pool<u32>,
}

impl Pools {
    pub fn name(&self, atom: Atom) -> &str {
        text_of(self.names.get(atom))
    }

    pub fn find_atom(&self, name: &str) -> Option<Atom> {
        self.names.find(name.as_bytes())
    }
}

fn text_of(name: &[u8]) -> &str {
    std::str::from_utf8(name).expect("only strings are interned")
}

/// A state of the heap to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    cells: usize,
    trail: usize,
}

pub struct Heap<'g> {
    pub(super) cells: Table<Cell>,
    trail: Vec<u32>,
    names: Overlay<'g, u8>,
    pub(super) terms: Overlay<'g, u32>,
    // Kept between calls to save allocating them.
    pairs: Vec<(Cell, Cell)>,
    pub(super) pending: Vec<u32>,
    pub(super) code: Vec<u32>,
    /// Done on terms since it was last taken.
    pub(super) work: u64,
}

impl Heap<'static> {
    /// A heap for compiling a grammar.
    pub fn blank() -> Self {
        static NO_POOLS: Pools = Pools { names: Pool::new(), terms: Pool::new() };
        let mut heap = Heap::over(&NO_POOLS);
        for name in atoms::NAMES {
            heap.atom(name);
        }
        assert_eq!(heap.terms.intern(&[]), EMPTY);
        heap
    }

    pub fn into_pools(self) -> Pools {
        Pools { names: self.names.into_own(), terms: self.terms.into_own() }
    }
}

impl<'g> Heap<'g> {
    pub fn over(pools: &'g Pools) -> Self {
        Heap {
            cells: Table::new(),
            trail: Vec::new(),
            names: Overlay::new(&pools.names),
            terms: Overlay::new(&pools.terms),
            pairs: Vec::new(),
            pending: Vec::new(),
            code: Vec::new(),
            work: 0,
        }
    }

    pub fn atom(&mut self, name: &str) -> Atom {
        self.names.intern(name.as_bytes())
    }

    pub fn name(&self, atom: Atom) -> &str {
        text_of(self.names.get(atom))
    }

    pub fn find_atom(&self, name: &str) -> Option<Atom> {
        self.names.find(name.as_bytes())
    }

    pub fn atom_count(&self) -> u32 {
        self.names.size()
    }

    /// A rough measure of the memory in use, in bytes.
    pub fn footprint(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.names.added_items() + self.terms.added_items() * 4
    }

    /// The effort spent on terms since the last call, in the units of a parser's work limit.
    #[inline]
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for address in self.trail.drain(mark.trail..) {
            self.cells[address] = Cell::Variable(address);
        }
        self.cells.truncate(mark.cells);
    }

    /// Runs `work`, then takes back every cell and binding that it made.
    pub fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = work(self);
        self.undo(mark);
        result
    }

    pub fn variable(&mut self) -> Cell {
        let variable = Cell::Variable(self.cells.size());
        self.cells.push(variable);
        variable
    }

    pub fn variables(&mut self, count: u32) -> Span {
        let start = self.cells.size();
        self.cells.add_all((start..start + count).map(Cell::Variable))
    }

    pub fn tuple(&mut self, terms: &[Cell]) -> Span {
        self.cells.add_all(terms.iter().copied())
    }

    pub fn terms(&self, tuple: Span) -> &[Cell] {
        if tuple.is_empty() { &[] } else { &self.cells[tuple] }
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn compound(&mut self, name: Atom, arguments: &[Cell]) -> Cell {
        if arguments.is_empty() {
            return Cell::Atom(name);
        }
        let address = self.cells.add(Cell::Functor(name, arguments.len() as u32));
        self.tuple(arguments);
        Cell::Compound(address)
    }

    pub fn list(&mut self, members: &[Cell], tail: Cell) -> Cell {
        members.iter().rfold(tail, |tail, &member| self.compound(atoms::CONS, &[member, tail]))
    }

    /// Follows bindings to an unbound variable or a value.
    pub fn resolve(&self, mut term: Cell) -> Cell {
        while let Cell::Variable(address) = term {
            match self.cells[address] {
                Cell::Variable(same) if same == address => break,
                bound => term = bound,
            }
        }
        term
    }

    pub fn argument(&self, tuple: Span, index: u32) -> Cell {
        self.resolve(self.cells[tuple.start + index])
    }

    /// The name and arguments of an atom or a compound term.
    pub fn functor(&self, term: Cell) -> Option<(Atom, Span)> {
        match self.resolve(term) {
            Cell::Atom(name) => Some((name, Span::EMPTY)),
            Cell::Compound(address) => match self.cells[address] {
                Cell::Functor(name, arity) => {
                    Some((name, Span { start: address + 1, end: address + 1 + arity }))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The arguments of `term` if it is `name` with `N` of them.
    pub fn matching<const N: usize>(&self, term: Cell, name: Atom) -> Option<[Cell; N]> {
        let (found, arguments) = self.functor(term)?;
        (found == name && arguments.len() as usize == N)
            .then(|| std::array::from_fn(|index| self.argument(arguments, index as u32)))
    }

    /// The operands of a right-nested chain such as `a, b, c`, and what ends it.
    pub fn chain(&self, term: Cell, operator: Atom) -> (Vec<Cell>, Cell) {
        let (mut operands, mut last) = (Vec::new(), self.resolve(term));
        // A chain longer than the heap runs in a circle.
        while let Some([operand, rest]) = self.matching(last, operator)
            && operands.len() < self.cells.len()
        {
            operands.push(operand);
            last = rest;
        }
        (operands, last)
    }

    pub fn conjuncts(&self, term: Cell) -> Vec<Cell> {
        let (mut conjuncts, last) = self.chain(term, atoms::COMMA);
        conjuncts.push(last);
        conjuncts
    }

    /// The members of a proper list.
    pub fn members(&self, list: Cell) -> Option<Vec<Cell>> {
        let (members, tail) = self.chain(list, atoms::CONS);
        (tail == Cell::Atom(atoms::NIL)).then_some(members)
    }

    /// The address of each occurrence of a variable, in terms that do not contain themselves.
    pub fn occurrences(&self, terms: &[Cell]) -> Vec<u32> {
        let mut found = Vec::new();
        let mut pending: Vec<Cell> =
            terms.iter().rev().copied().filter(|it| !matches!(it, Cell::Atom(_))).collect();
        while let Some(term) = pending.pop() {
            if let Cell::Variable(address) = self.resolve(term) {
                found.push(address);
            } else if let Some((_, arguments)) = self.functor(term) {
                pending.extend(self.terms(arguments).iter().rev());
            }
        }
        found
    }

    pub(super) fn bind(&mut self, address: u32, value: Cell) {
        self.cells[address] = value;
        self.trail.push(address);
    }

    /// On failure some bindings may stay, until the caller undoes them.
    pub fn unify(&mut self, left: Cell, right: Cell) -> Outcome<bool> {
        self.pairs.clear();
        self.pairs.push((left, right));
        self.unify_pairs()
    }

    pub fn unify_tuples(&mut self, left: Span, right: Span) -> Outcome<bool> {
        self.pairs.clear();
        self.pair_up(left, right);
        self.unify_pairs()
    }

    fn pair_up(&mut self, left: Span, right: Span) {
        let pairs = left.into_iter().zip(right).rev();
        self.pairs.extend(pairs.map(|(left, right)| (self.cells[left], self.cells[right])));
    }

    fn unify_pairs(&mut self) -> Outcome<bool> {
        for done in 1..MOST_PAIRS {
            self.work += u64::from(done % 4 == 0);
            let Some((left, right)) = self.pairs.pop() else { return Ok(true) };
            match (self.resolve(left), self.resolve(right)) {
                (left, right) if left == right => {}
                // The younger variable points at the older, which keeps chains short.
                (Cell::Variable(left), Cell::Variable(right)) => {
                    self.bind(left.max(right), Cell::Variable(left.min(right)));
                }
                (Cell::Variable(address), value) | (value, Cell::Variable(address)) => {
                    self.bind(address, value)
                }
                (left, right) => match (self.functor(left), self.functor(right)) {
                    (Some((name, left)), Some((other, right)))
                        if name == other && left.len() == right.len() =>
                    {
                        self.pair_up(left, right);
                    }
                    _ => return Ok(false),
                },
            }
        }
        Err(ParseError::Overgrown)
    }
}
