//! Terms at rest: a tuple is written out in prefix order with its variables numbered, then
//! interned. Two tuples get the same number exactly when they differ only in their variables' names,
//! which is what lets a chart compare and remember them cheaply.

use super::heap::{Atom, Cell, Heap, atoms};
use crate::dcg::error::{Outcome, ParseError};
use crate::dcg::term::Term;
use crate::flat::Span;

/// The number of a frozen tuple.
pub type Frozen = u32;

/// The tuple of no terms.
pub const EMPTY: Frozen = 0;

const MOST_WORDS: usize = 1 << 17;

// The code of a tuple is its length, then one word for each node: a payload above a tag.
const TAG_BITS: u32 = 3;
const VARIABLE: u32 = 0;
const ATOM: u32 = 1;
const TEXT: u32 = 2;
/// The next word is the arity.
const FUNCTOR: u32 = 3;
/// The next two words are the value.
const INTEGER: u32 = 4;
const FLOAT: u32 = 5;

/// The nodes of a tuple's code. A variable comes as `Cell::Numbered`.
fn nodes(code: &[u32]) -> impl Iterator<Item = Cell> {
    nodes_of_terms(code.get(1..).unwrap_or_default())
}

fn nodes_of_terms(words: &[u32]) -> impl Iterator<Item = Cell> {
    let mut words = words.iter().copied();
    std::iter::from_fn(move || {
        let word = words.next()?;
        let payload = word >> TAG_BITS;
        Some(match word & ((1 << TAG_BITS) - 1) {
            VARIABLE => Cell::Numbered(payload),
            ATOM => Cell::Atom(payload),
            TEXT => Cell::Text(payload),
            FUNCTOR => Cell::Functor(payload, words.next()?),
            tag => {
                let bits = u64::from(words.next()?) << 32 | u64::from(words.next()?);
                if tag == INTEGER { Cell::Integer(bits as i64) } else { Cell::Float(f64::from_bits(bits)) }
            }
        })
    })
}

/// The bit for a variable or an argument in a set of them. The last bit stands for all the rest.
pub fn variable_bit(number: u32) -> u32 {
    1 << number.min(31)
}

/// One term of a frozen tuple.
#[derive(Clone, Copy)]
pub struct FrozenTerm<'a>(&'a [u32]);

impl FrozenTerm<'_> {
    pub fn as_variable(self) -> Option<u32> {
        self.variables().next().filter(|_| self.0.len() == 1)
    }

    /// The number of each occurrence of a variable.
    pub fn variables(self) -> impl Iterator<Item = u32> {
        nodes_of_terms(self.0)
            .filter_map(|node| if let Cell::Numbered(number) = node { Some(number) } else { None })
    }

    fn is_antecedent(self) -> bool {
        self.0[0] == atoms::ANTECEDENT << TAG_BITS | FUNCTOR
    }
}

impl Heap<'_> {
    pub fn frozen_terms(&self, tuple: Frozen) -> impl Iterator<Item = FrozenTerm<'_>> {
        let mut rest = self.terms.get(tuple).get(1..).unwrap_or_default();
        std::iter::from_fn(move || {
            let (mut length, mut missing) = (0, 1);
            while missing > 0 {
                let (words, arguments) = match rest.get(length)? & ((1 << TAG_BITS) - 1) {
                    FUNCTOR => (2, rest[length + 1]),
                    INTEGER | FLOAT => (3, 0),
                    _ => (1, 0),
                };
                length += words;
                missing = missing + arguments - 1;
            }
            rest.split_off(..length).map(FrozenTerm)
        })
    }

    pub fn frozen_variables(&self, tuple: Frozen) -> impl Iterator<Item = u32> {
        self.frozen_terms(tuple).flat_map(FrozenTerm::variables)
    }

    pub fn frozen_size(&self, tuple: Frozen) -> usize {
        self.terms.get(tuple).len()
    }

    /// The terms at the places in the set `mask`, and a slash's antecedent if the tuple ends in one.
    pub fn select(&mut self, tuple: Frozen, mask: u32) -> Frozen {
        let mut code = vec![0];
        for (place, term) in (0..).zip(self.frozen_terms(tuple)) {
            if mask & variable_bit(place) != 0 || term.is_antecedent() {
                code[0] += 1;
                code.extend(term.0);
            }
        }
        if code[0] == 0 { EMPTY } else { self.terms.intern(&code) }
    }

    pub fn freeze(&mut self, tuple: Span) -> Outcome<Frozen> {
        self.briefly(|heap| heap.freeze_numbering(tuple, &mut 0))
    }

    /// Freezes one of several tuples that share variables. These stay bound to their numbers, which
    /// continue from `numbered`, until the caller undoes that.
    pub fn freeze_numbering(&mut self, tuple: Span, numbered: &mut u32) -> Outcome<Frozen> {
        if tuple.is_empty() {
            return Ok(EMPTY);
        }
        self.code.clear();
        self.code.push(tuple.len());
        self.pending.clear();
        self.pending.extend(tuple.into_iter().rev());
        while let Some(address) = self.pending.pop() {
            if self.code.len() > MOST_WORDS {
                return Err(ParseError::Overgrown);
            }
            let mut term = self.resolve(self.cells[address]);
            if let Cell::Variable(unbound) = term {
                term = Cell::Numbered(*numbered);
                *numbered += 1;
                self.bind(unbound, term);
            }
            self.encode(term);
        }
        self.work += 1 + self.code.len() as u64 / 2;
        Ok(self.terms.intern(&self.code))
    }

    fn encode(&mut self, term: Cell) {
        let wide = |tag, bits: u64| [tag, (bits >> 32) as u32, bits as u32];
        match term {
            Cell::Numbered(number) => self.code.push(number << TAG_BITS | VARIABLE),
            Cell::Atom(atom) => self.code.push(atom << TAG_BITS | ATOM),
            Cell::Text(atom) => self.code.push(atom << TAG_BITS | TEXT),
            Cell::Integer(integer) => self.code.extend(wide(INTEGER, integer as u64)),
            Cell::Float(float) => self.code.extend(wide(FLOAT, float.to_bits())),
            _ => {
                let (name, arguments) = self.functor(term).expect("every other term is compound");
                self.code.extend([name << TAG_BITS | FUNCTOR, arguments.len()]);
                self.pending.extend(arguments.into_iter().rev());
            }
        }
    }

    /// A copy of a frozen tuple, with fresh variables.
    pub fn thaw(&mut self, frozen: Frozen) -> Span {
        self.thaw_with(frozen, &mut Vec::new())
    }

    /// A copy in which variable `n` is `variables[n]`. Fresh ones are added as needed.
    pub fn thaw_with(&mut self, frozen: Frozen, variables: &mut Vec<Cell>) -> Span {
        let Heap { cells, terms, pending, .. } = self;
        let code = terms.get(frozen);
        let Some(&length) = code.first() else { return Span::EMPTY };
        let blanks = |count| std::iter::repeat_n(Cell::Integer(0), count as usize);
        let tuple = cells.add_all(blanks(length));
        pending.clear();
        pending.extend(tuple.into_iter().rev());
        for node in nodes(code) {
            let address = pending.pop().expect("each node has a place");
            cells[address] = match node {
                Cell::Numbered(number) => {
                    while variables.len() <= number as usize {
                        let fresh = Cell::Variable(cells.size());
                        cells.push(fresh);
                        variables.push(fresh);
                    }
                    variables[number as usize]
                }
                Cell::Functor(_, arity) => {
                    let functor = cells.add(node);
                    pending.extend(cells.add_all(blanks(arity)).into_iter().rev());
                    Cell::Compound(functor)
                }
                constant => constant,
            };
        }
        tuple
    }

    /// `name` applied to a frozen tuple.
    pub fn export(&self, name: Atom, arguments: Frozen) -> Term {
        Term::apply(self.name(name), self.export_all(arguments))
    }

    pub fn export_all(&self, tuple: Frozen) -> Vec<Term> {
        // Read backwards, the arguments of each functor are the terms last built.
        let mut built = Vec::new();
        for node in nodes(self.terms.get(tuple)).collect::<Vec<_>>().into_iter().rev() {
            let term = match node {
                Cell::Atom(atom) => Term::Atom(self.name(atom).to_owned()),
                Cell::Text(atom) => Term::Text(self.name(atom).to_owned()),
                Cell::Integer(integer) => Term::Integer(integer),
                Cell::Float(float) => Term::Float(float),
                Cell::Functor(name, arity) => {
                    Term::apply(self.name(name), built.drain(built.len() - arity as usize..).rev().collect())
                }
                Cell::Numbered(number) | Cell::Variable(number) | Cell::Compound(number) => {
                    Term::Variable(number as usize)
                }
            };
            built.push(term);
        }
        built.reverse();
        built
    }

    /// A term for a message, cut short if it is long.
    pub fn show(&mut self, term: Cell) -> String {
        const MOST_SHOWN: usize = 200;
        let tuple = self.tuple(&[term]);
        match self.freeze(tuple) {
            Ok(frozen) if self.terms.get(frozen).len() <= MOST_SHOWN => {
                self.export_all(frozen)[0].to_string()
            }
            _ => format!("{}(...)", self.functor(term).map_or("", |(name, _)| self.name(name))),
        }
    }

    pub fn import(&mut self, term: &Term, variables: &mut Vec<Cell>) -> Cell {
        match term {
            Term::Variable(number) => {
                while variables.len() <= *number {
                    variables.push(self.variable());
                }
                variables[*number]
            }
            Term::Atom(name) => Cell::Atom(self.atom(name)),
            Term::Text(text) => Cell::Text(self.atom(text)),
            Term::Integer(integer) => Cell::Integer(*integer),
            Term::Float(float) => Cell::Float(*float),
            Term::Compound(name, arguments) => {
                let arguments: Vec<Cell> =
                    arguments.iter().map(|term| self.import(term, variables)).collect();
                let name = self.atom(name);
                self.compound(name, &arguments)
            }
        }
    }
}
