//! Turns the text of a grammar into a [`Grammar`].

mod body;
mod relations;
mod slash;
mod tracking;

pub(super) use relations::nullable;

use super::dictionary::{DictionaryBuilder, WordClass};
use super::error::SourceError;
use super::grammar::{Category, Grammar, Origin, Source};
use super::prolog::{Atom, Cell, Frozen, Heap, LIBRARY, Operators, ProgramBuilder, Reader, atoms};
use crate::flat::{Rows, Span};
use rustc_hash::FxHashMap;

const MOST_SOURCE_BYTES: usize = 1 << 28;

/// On failure, what is wrong with the clause.
type Compiled<T> = Result<T, String>;

impl Grammar {
    pub fn compile(sources: Vec<Source>) -> Result<Grammar, SourceError> {
        let mut compiler = Compiler::new();
        compiler.read(&Source { name: "library".into(), text: LIBRARY.into() })?;
        let library = std::mem::take(&mut compiler.program);
        for source in &sources {
            compiler.read(source)?;
            compiler.source += 1;
        }
        Ok(Grammar { sources, ..compiler.finish(library) })
    }

    /// This grammar with more rules after its own.
    pub fn extended(&self, more: Vec<Source>) -> Result<Grammar, SourceError> {
        Grammar::compile([self.sources.clone(), more].concat())
    }
}

struct Compiler {
    heap: Heap<'static>,
    operators: Operators,
    grammar: Grammar,
    program: ProgramBuilder,
    dictionary: DictionaryBuilder,
    written: FxHashMap<(Atom, u32), u32>,
    /// The helper of each distinct group, so that rules share it.
    groups: FxHashMap<Frozen, u32>,
    /// Where the clause being read is.
    source: u32,
    offset_byte: u32,
    /// How many rules the clause has been spread into for the sake of its cuts.
    spread: u32,
}

impl Compiler {
    fn new() -> Compiler {
        let mut heap = Heap::blank();
        let operators = Operators::standard(&mut heap);
        let (grammar, program, dictionary, written, groups) = Default::default();
        Compiler {
            heap,
            operators,
            grammar,
            program,
            dictionary,
            written,
            groups,
            source: 0,
            offset_byte: 0,
            spread: 0,
        }
    }

    fn read(&mut self, Source { name, text }: &Source) -> Result<(), SourceError> {
        if text.len() > MOST_SOURCE_BYTES {
            return Err(SourceError::at(name, text, 0, "a grammar file may hold at most 256 MB"));
        }
        let mut reader = Reader::new(text);
        loop {
            let mark = self.heap.mark();
            let read = reader.clause(&mut self.heap, &self.operators);
            let read =
                read.map_err(|mistake| SourceError::at(name, text, mistake.offset_byte, mistake.message))?;
            let Some((clause, range)) = read else { return Ok(()) };
            (self.offset_byte, self.spread) = (range.start as u32, 0);
            self.clause(clause).map_err(|message| SourceError::at(name, text, range.start, message))?;
            self.heap.undo(mark);
        }
    }

    fn clause(&mut self, clause: Cell) -> Compiled<()> {
        if let Some([head, body]) = self.heap.matching(clause, atoms::ARROW) {
            if self.heap.matching::<2>(head, atoms::COMMA).is_some() {
                return Err("a rule has one category before -->: pushback lists are not supported".into());
            }
            let (category, arguments) = self.category_of(head)?;
            return self.rule(category, arguments, &[body]);
        }
        if let Some([directive]) =
            self.heap.matching(clause, atoms::NECK).or(self.heap.matching(clause, atoms::QUERY))
        {
            return self
                .heap
                .conjuncts(directive)
                .into_iter()
                .try_for_each(|directive| self.directive(directive));
        }
        let [head, body] =
            self.heap.matching(clause, atoms::NECK).unwrap_or([clause, Cell::Atom(atoms::TRUE)]);
        let is_control =
            |name| matches!(name, atoms::COMMA | atoms::SEMICOLON | atoms::IF_THEN | atoms::CONS);
        let Some((name, arguments)) = self.heap.functor(head).filter(|&(name, _)| !is_control(name)) else {
            return Err("expected a rule `head --> body.` or a clause `head :- body.`".into());
        };
        let terms = [self.heap.terms(arguments), &[body]].concat();
        let frozen = self.freeze(&terms)?;
        self.program.predicate(name, arguments.len()).push(frozen);
        Ok(())
    }

    /// Directives that mean nothing here, such as `table`, are passed over.
    fn directive(&mut self, directive: Cell) -> Compiled<()> {
        let Some((name, arguments)) = self.heap.functor(directive) else { return Ok(()) };
        match (self.heap.name(name), self.heap.terms(arguments)) {
            ("op", &[Cell::Integer(priority @ 0..=1200), Cell::Atom(shape), names]) => {
                let shape = self.heap.name(shape);
                let mut names = self.one_or_list(names).into_iter();
                let define = |name| matches!(name, Cell::Atom(it) if self.operators.define(priority as u32, shape, it));
                if !names.all(define) {
                    return Err("expected op(Priority, Shape, Name), such as op(700, xfx, likes)".into());
                }
            }
            ("dynamic", &[predicates]) => {
                for predicate in self.one_or_list(predicates) {
                    if let Some([Cell::Atom(name), Cell::Integer(arity)]) =
                        self.heap.matching(predicate, atoms::SLASH)
                    {
                        self.program.predicate(name, arity as u32);
                    }
                }
            }
            ("inflect", &[Cell::Atom(category), Cell::Atom(class)]) => {
                let class = WordClass::named(self.heap.name(class)).ok_or(WordClass::EXPECTED)?;
                self.dictionary.declare(category, class);
            }
            ("irregular", &[Cell::Atom(form), Cell::Atom(base)]) => self.dictionary.link(form, base),
            ("inflect", _) => {
                return Err("expected inflect(Category, Class), such as inflect(v, verb)".into());
            }
            ("irregular", _) => {
                return Err("expected irregular(Form, Base), such as irregular(got, get)".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn one_or_list(&self, term: Cell) -> Vec<Cell> {
        self.heap.members(term).unwrap_or_else(|| self.heap.conjuncts(term))
    }

    fn freeze(&mut self, terms: &[Cell]) -> Compiled<Frozen> {
        let tuple = self.heap.tuple(terms);
        self.heap.freeze(tuple).map_err(|_| TOO_LARGE.into())
    }

    fn category_of(&mut self, term: Cell) -> Compiled<(u32, Span)> {
        let is_name = |&(name, _): &(Atom, Span)| !matches!(name, atoms::NIL | atoms::CONS | atoms::BRACES);
        let Some((name, arguments)) = self.heap.functor(term).filter(is_name) else {
            return Err(match self.heap.resolve(term) {
                Cell::Variable(_) => {
                    "expected a category, but found a variable: a category starts with a small \
                                      letter or is quoted, and a word goes in [ ]"
                        .into()
                }
                _ => format!("expected a category, but found {}", self.heap.show(term)),
            });
        };
        let next = self.grammar.categories.size();
        let category = *self.written.entry((name, arguments.len())).or_insert(next);
        if category == next {
            self.new_category(name, arguments.len(), Origin::Written);
        }
        Ok((category, arguments))
    }

    fn new_category(&mut self, name: Atom, arity: u32, origin: Origin) -> u32 {
        let (base, rules) = (self.grammar.categories.size(), Span::EMPTY);
        self.grammar.categories.add(Category {
            name,
            arity,
            origin,
            rules,
            base,
            tracked: 0,
            is_directed: false,
        })
    }

    fn finish(self, library: ProgramBuilder) -> Grammar {
        let Compiler { mut heap, mut grammar, program, dictionary, .. } = self;
        group_rules(&mut grammar);
        let written = (0..).zip(grammar.categories.iter()).filter(|(_, it)| it.origin == Origin::Written);
        let names: Vec<(u32, u32)> = written.map(|(index, category)| (category.name, index)).collect();
        grammar.named = Rows::group(heap.atom_count(), &names);
        slash::widen_bare_categories(&mut grammar);
        grammar.dictionary = dictionary.finish(&mut grammar, &heap);
        tracking::track_arguments(&mut grammar, &mut heap);
        grammar.relations = relations::relate(&grammar);
        Grammar { program: program.finish(library), pools: heap.into_pools(), ..grammar }
    }
}

const TOO_LARGE: &str = "this clause holds a term that is too large";

/// Puts the rules of each category next to each other, in the order they were written.
fn group_rules(grammar: &mut Grammar) {
    let written = std::mem::take(&mut grammar.rules);
    let owners: Vec<(u32, u32)> = written.iter().map(|rule| rule.category).zip(0..).collect();
    let grouped = Rows::group(grammar.categories.size(), &owners);
    grammar.rules.reserve(written.len());
    for (index, category) in (0..).zip(grammar.categories.iter_mut()) {
        category.rules = grammar.rules.add_all(grouped.row(index).iter().map(|&rule| written[rule]));
    }
    for (index, rule) in (0..).zip(grammar.rules.iter()) {
        rule.body.into_iter().for_each(|step| grammar.steps[step].rule = index);
    }
}
