//! Reads clauses in Prolog's notation onto a heap.

use super::heap::{Atom, Cell, Heap, atoms};
use super::lexer::{Lexer, Mistake, Read, Token};
use super::operators::{Operator, Operators};
use std::ops::Range;

const CLAUSE_PRIORITY: u32 = 1200;
/// Brackets within brackets. Lists, and chains such as `a ; b ; c`, may be of any length.
const MOST_NESTING: u32 = 200;

pub struct Reader<'t> {
    lexer: Lexer<'t>,
    token: Token<'t>,
    variables: Vec<(&'t str, Cell)>,
    /// The arguments and list members read so far, innermost last.
    operands: Vec<Cell>,
    /// Left operands that wait for the end of their right one, innermost last.
    waiting: Vec<(Cell, Atom, Operator)>,
    nesting: u32,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str) -> Self {
        let (variables, operands, waiting) = Default::default();
        Reader { lexer: Lexer::new(text), token: Token::End, variables, operands, waiting, nesting: 0 }
    }

    /// The next clause, and its bytes in the text.
    pub fn clause(&mut self, heap: &mut Heap, operators: &Operators) -> Read<Option<(Cell, Range<usize>)>> {
        self.variables.clear();
        let mut reading = Reading { reader: self, heap, operators };
        reading.advance()?;
        if reading.reader.token == Token::End {
            return Ok(None);
        }
        let start = reading.reader.lexer.start;
        let clause = reading.term(CLAUSE_PRIORITY, Within::Clause)?;
        match self.token {
            Token::FullStop => Ok(Some((clause, start..self.lexer.end))),
            _ => Err(self.unexpected("a comma, an operator or the full stop that ends the clause")),
        }
    }

    fn unexpected(&self, expected: &str) -> Box<Mistake> {
        let message = match self.token {
            Token::End => format!("expected {expected}, but the text ends"),
            _ => format!("expected {expected}, but found `{}`", self.lexer.spelling()),
        };
        Mistake::new(self.lexer.start, message)
    }
}

/// What may end a term besides a closing bracket.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Clause,
    Arguments,
    List,
}

struct Reading<'a, 't, 'g> {
    reader: &'a mut Reader<'t>,
    heap: &'a mut Heap<'g>,
    operators: &'a Operators,
}

impl Reading<'_, '_, '_> {
    fn advance(&mut self) -> Read<()> {
        self.reader.token = self.reader.lexer.next(self.heap)?;
        Ok(())
    }

    fn accept(&mut self, punctuation: u8) -> Read<bool> {
        let found = self.reader.token == Token::Punctuation(punctuation);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, punctuation: u8, expected: &str) -> Read<()> {
        if self.accept(punctuation)? { Ok(()) } else { Err(self.reader.unexpected(expected)) }
    }

    fn term(&mut self, limit: u32, within: Within) -> Read<Cell> {
        self.reader.nesting += 1;
        if self.reader.nesting > MOST_NESTING {
            let message = format!("terms may nest only {MOST_NESTING} deep");
            return Err(Mistake::new(self.reader.lexer.start, message));
        }
        let floor = self.reader.waiting.len();
        let (mut term, mut priority) = self.primary(limit, within)?;
        loop {
            let room = self.reader.waiting[floor..].last().map_or(limit, |(.., operator)| operator.right);
            let fits = |operator: &Operator| operator.priority <= room && priority <= operator.left;
            let name = self.operator_name(within);
            let uses = name.and_then(|name| self.operators.uses(name));
            if let (Some(name), Some(infix)) = (name, uses.and_then(|uses| uses.infix).filter(fits)) {
                self.advance()?;
                self.reader.waiting.push((term, name, infix));
                (term, priority) = self.primary(infix.right, within)?;
            } else if let (Some(name), Some(postfix)) =
                (name, uses.and_then(|uses| uses.postfix).filter(fits))
            {
                self.advance()?;
                (term, priority) = (self.heap.compound(name, &[term]), postfix.priority);
            } else if self.reader.waiting.len() > floor
                && let Some((left, name, infix)) = self.reader.waiting.pop()
            {
                (term, priority) = (self.heap.compound(name, &[left, term]), infix.priority);
            } else {
                self.reader.nesting -= 1;
                return Ok(term);
            }
        }
    }

    fn operator_name(&self, within: Within) -> Option<Atom> {
        match self.reader.token {
            Token::Name(name) => Some(name),
            Token::Punctuation(b',') if within == Within::Clause => Some(atoms::COMMA),
            Token::Punctuation(b'|') if within != Within::List => Some(atoms::BAR),
            _ => None,
        }
    }

    /// A term that starts here and has no infix operator at its top, and its priority.
    fn primary(&mut self, limit: u32, within: Within) -> Read<(Cell, u32)> {
        let token = self.reader.token;
        if matches!(
            token,
            Token::Punctuation(b')' | b']' | b'}' | b',' | b'|') | Token::FullStop | Token::End
        ) {
            return Err(self.reader.unexpected("a term"));
        }
        let next_byte = self.reader.lexer.peek(0);
        self.advance()?;
        let term = match token {
            Token::Name(name) | Token::Quoted(name) if next_byte == b'(' => self.compound(name)?,
            Token::Name(atoms::MINUS) if next_byte.is_ascii_digit() => self.negative_number()?,
            Token::Name(name) => return self.atom_or_prefixed(name, limit, within),
            Token::Quoted(name) => Cell::Atom(name),
            Token::Variable(name) => match self.reader.variables.iter().find(|(known, _)| *known == name) {
                Some(&(_, variable)) => variable,
                None => {
                    let variable = self.heap.variable();
                    self.reader.variables.extend((name != "_").then_some((name, variable)));
                    variable
                }
            },
            Token::Constant(constant) => constant,
            Token::Punctuation(b'[') => self.list()?,
            Token::Punctuation(b'{') if self.accept(b'}')? => Cell::Atom(atoms::BRACES),
            Token::Punctuation(b'{') => {
                let goal = self.bracketed(b'}', "a comma, an operator or }")?;
                self.heap.compound(atoms::BRACES, &[goal])
            }
            _ => self.bracketed(b')', "a comma, an operator or )")?,
        };
        Ok((term, 0))
    }

    fn negative_number(&mut self) -> Read<Cell> {
        let number = match self.reader.token {
            Token::Constant(Cell::Integer(integer)) => Cell::Integer(-integer),
            Token::Constant(Cell::Float(float)) => Cell::Float(-float),
            _ => return Err(self.reader.unexpected("a number")),
        };
        self.advance()?;
        Ok(number)
    }

    fn atom_or_prefixed(&mut self, name: Atom, limit: u32, within: Within) -> Read<(Cell, u32)> {
        match self.operators.uses(name).and_then(|uses| uses.prefix) {
            Some(prefix) if self.at_operand() => {
                let operand = self.term(prefix.right.min(limit), within)?;
                Ok((self.heap.compound(name, &[operand]), prefix.priority.min(limit)))
            }
            _ => Ok((Cell::Atom(name), 0)),
        }
    }

    /// Tells `table a/2` from `table --> [table]`.
    fn at_operand(&self) -> bool {
        match self.reader.token {
            Token::Name(name) => {
                self.reader.lexer.peek(0) == b'('
                    || self
                        .operators
                        .uses(name)
                        .is_none_or(|uses| uses.infix.is_none() || uses.prefix.is_some())
            }
            Token::Punctuation(mark) => matches!(mark, b'(' | b'[' | b'{'),
            Token::FullStop | Token::End => false,
            _ => true,
        }
    }

    fn bracketed(&mut self, closing: u8, expected: &str) -> Read<Cell> {
        let term = self.term(CLAUSE_PRIORITY, Within::Clause)?;
        self.expect(closing, expected)?;
        Ok(term)
    }

    /// Reads terms separated by commas onto `operands`, and returns where they start.
    fn sequence(&mut self, within: Within) -> Read<usize> {
        let floor = self.reader.operands.len();
        loop {
            let operand = self.term(CLAUSE_PRIORITY, within)?;
            self.reader.operands.push(operand);
            if !self.accept(b',')? {
                return Ok(floor);
            }
        }
    }

    fn compound(&mut self, name: Atom) -> Read<Cell> {
        self.advance()?;
        let floor = self.sequence(Within::Arguments)?;
        self.expect(b')', "a comma or )")?;
        Ok(self.heap.compound(name, self.reader.operands.drain(floor..).as_slice()))
    }

    fn list(&mut self) -> Read<Cell> {
        let mut tail = Cell::Atom(atoms::NIL);
        if self.accept(b']')? {
            return Ok(tail);
        }
        let floor = self.sequence(Within::List)?;
        if self.accept(b'|')? {
            tail = self.term(CLAUSE_PRIORITY, Within::List)?;
        }
        self.expect(b']', "a comma or ]")?;
        Ok(self.heap.list(self.reader.operands.drain(floor..).as_slice(), tail))
    }
}
