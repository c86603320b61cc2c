//! Flattens the body of a rule into steps.

use super::{Compiled, Compiler, TOO_LARGE};
use crate::dcg::dictionary::WordClass;
use crate::dcg::grammar::{Action, Origin, Pattern, Rule, Step};
use crate::dcg::prolog::{Atom, Cell, EMPTY, atoms};
use crate::flat::{NONE, Span};
use rustc_hash::FxHashMap;

const MOST_SPREAD: u32 = 256;
const CUT: Cell = Cell::Atom(atoms::CUT);

/// A step whose arguments are still on the heap.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub action: Action,
    pub symbol: u32,
    pub slash: u32,
    pub terms: Span,
}

impl Part {
    pub fn new(action: Action, symbol: u32, terms: Span) -> Part {
        Part { action, symbol, slash: NONE, terms }
    }
}

/// How often each variable occurs in a rule, by its address.
pub(super) type Occurrences = FxHashMap<u32, u32>;

#[derive(Default)]
struct Body {
    parts: Vec<Part>,
    cost: u32,
}

impl Compiler {
    /// Adds the rule, or one for each of its alternatives.
    pub(super) fn rule(&mut self, category: u32, head: Span, body: &[Cell]) -> Compiled<()> {
        let mut items = Vec::with_capacity(8);
        body.iter().for_each(|&item| self.flatten(item, &mut items));
        // A cut in a group cuts the rule around it, so such a group cannot be a category of its own.
        let spreads = |&item: &Cell| self.is_plain_choice(item) && (items.len() == 1 || self.has_cut(item));
        let Some(index) = items.iter().position(spreads) else {
            return self.sequence(category, head, &items);
        };
        for branch in self.branches(items[index]) {
            self.spread += u32::from(items.len() > 1);
            if self.spread > MOST_SPREAD {
                return Err(format!(
                    "the cuts among this rule's alternatives make over {MOST_SPREAD} rules of it"
                ));
            }
            self.rule(category, head, &[&items[..index], &[branch], &items[index + 1..]].concat())?;
        }
        Ok(())
    }

    /// Opens sequences, and makes `{a, b}` into `{a}, {b}`, so that cuts and costs stand alone.
    fn flatten(&mut self, mut term: Cell, items: &mut Vec<Cell>) {
        while let Some([first, rest]) = self.heap.matching(term, atoms::COMMA) {
            self.flatten(first, items);
            term = rest;
        }
        let Some([goals]) = self.heap.matching(term, atoms::BRACES) else { return items.push(term) };
        let goals = self.heap.conjuncts(goals);
        let braced = |goal| if goal == CUT { CUT } else { self.heap.compound(atoms::BRACES, &[goal]) };
        items.extend(goals.into_iter().map(braced));
    }

    fn branches(&self, mut term: Cell) -> Vec<Cell> {
        let mut branches = Vec::new();
        while let Some([first, rest]) = self.choice(term) {
            branches.push(first);
            term = rest;
        }
        branches.push(term);
        branches
    }

    fn choice(&self, term: Cell) -> Option<[Cell; 2]> {
        self.heap.matching(term, atoms::SEMICOLON).or_else(|| self.heap.matching(term, atoms::BAR))
    }

    fn is_plain_choice(&self, term: Cell) -> bool {
        let is_plain = |branch| self.heap.matching::<2>(branch, atoms::IF_THEN).is_none();
        self.choice(term).is_some() && self.branches(term).into_iter().all(is_plain)
    }

    fn has_cut(&self, term: Cell) -> bool {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match self.heap.functor(term) {
                Some((atoms::CUT, _)) => return true,
                Some((atoms::COMMA | atoms::SEMICOLON | atoms::BAR | atoms::BRACES, parts)) => {
                    pending.extend(self.heap.terms(parts));
                }
                _ => {}
            }
        }
        false
    }

    fn sequence(&mut self, category: u32, head: Span, items: &[Cell]) -> Compiled<()> {
        let mut occurrences = self.count_variables(self.heap.terms(head));
        self.heap
            .occurrences(items)
            .into_iter()
            .for_each(|variable| *occurrences.entry(variable).or_default() += 1);
        let name = self.grammar.categories[category].name;
        let mut body = Body::default();
        let cuts = items.iter().filter(|&&item| item == CUT).count();
        for (index, segment) in items.split(|&item| item == CUT).enumerate() {
            let start = body.parts.len();
            segment.iter().try_for_each(|&item| self.item(name, item, &occurrences, &mut body))?;
            if index < cuts {
                let arguments = self.shared_variables(segment, &occurrences);
                let helper = self.new_category(name, arguments.len(), Origin::BeforeCut);
                self.emit(helper, arguments, Body { parts: body.parts.split_off(start), cost: 0 }, false)?;
                body.parts.push(Part::new(Action::First, helper, arguments));
            }
        }
        self.emit(category, head, body, cuts > 0)
    }

    fn count_variables(&self, terms: &[Cell]) -> Occurrences {
        let mut counts = Occurrences::default();
        self.heap
            .occurrences(terms)
            .into_iter()
            .for_each(|variable| *counts.entry(variable).or_default() += 1);
        counts
    }

    /// The variables of `inside` that also occur elsewhere in the rule.
    pub(super) fn shared_variables(&mut self, inside: &[Cell], in_rule: &Occurrences) -> Span {
        let mut counts = self.count_variables(inside);
        let is_shared =
            |variable: &u32| counts.remove(variable).is_some_and(|count| count < in_rule[variable]);
        let shared: Vec<Cell> =
            self.heap.occurrences(inside).into_iter().filter(is_shared).map(Cell::Variable).collect();
        self.heap.tuple(&shared)
    }

    fn item(&mut self, owner: Atom, item: Cell, occurrences: &Occurrences, body: &mut Body) -> Compiled<()> {
        if let Cell::Text(text) = item {
            let text = self.heap.name(text).to_owned();
            for word in text.split_whitespace() {
                let word = Cell::Atom(self.heap.atom(word));
                body.parts.push(self.word(word)?);
            }
            return Ok(());
        }
        let shape = self.heap.functor(item).map(|(name, arguments)| (name, arguments.len(), arguments));
        match shape {
            Some((atoms::NIL | atoms::BRACES, 0, _)) => {}
            Some((atoms::CONS, 2, _)) => {
                for word in self.heap.members(item).ok_or("a list of words cannot have an open tail")? {
                    body.parts.push(self.word(word)?);
                }
            }
            Some((atoms::BRACES, 1, goal)) => self.goal(goal, body),
            Some((atoms::SEMICOLON | atoms::BAR | atoms::IF_THEN, 2, _) | (atoms::NOT, 1, _)) => {
                body.parts.push(self.group(owner, item, occurrences)?);
            }
            Some((atoms::SLASH, 2, parts)) => {
                let [scope, slash] = [0, 1].map(|index| self.heap.argument(parts, index));
                body.parts.push(self.slashed(scope, slash, occurrences)?);
            }
            Some((atoms::DOUBLE_SLASH, 2, _)) => {
                return Err("a domain is written domain//scope/(slash)".into());
            }
            Some((atoms::TILDE, 1, _)) => return Err("~ belongs inside a slash, as in s/(~np)".into()),
            Some((atoms::ARROW, 2, _)) => {
                return Err("a rule cannot hold -->: is a full stop missing?".into());
            }
            Some((atoms::CALL, 1.., arguments)) => {
                let callee = self.heap.functor(self.heap.argument(arguments, 0));
                let (name, own) = callee.ok_or("call//N needs its category written out")?;
                let all = [self.heap.terms(own), &self.heap.terms(arguments)[1..]].concat();
                let call = self.heap.compound(name, &all);
                let (category, terms) = self.category_of(call)?;
                body.parts.push(Part::new(Action::Call, category, terms));
            }
            _ => {
                let (category, terms) = self.category_of(item)?;
                body.parts.push(Part::new(Action::Call, category, terms));
            }
        }
        Ok(())
    }

    /// The atom that spells a constant.
    pub(super) fn spelling(&mut self, word: Cell) -> Option<Atom> {
        match word {
            Cell::Atom(atom) | Cell::Text(atom) => Some(atom),
            Cell::Integer(_) | Cell::Float(_) => {
                let text = self.heap.show(word);
                Some(self.heap.atom(&text))
            }
            _ => None,
        }
    }

    /// `word`, `word:class`, `word:class:Form`, or a term to unify with any word.
    fn word(&mut self, term: Cell) -> Compiled<Part> {
        let (mut word, mut class, mut form) = (term, WordClass::Fixed, Span::EMPTY);
        if let Some([marked, mut mark]) = self.heap.matching(term, atoms::COLON) {
            if let Some([name, wanted]) = self.heap.matching(mark, atoms::COLON) {
                (mark, form) = (name, self.heap.tuple(&[wanted]));
            }
            let named = self.spelling(mark).and_then(|name| WordClass::named(self.heap.name(name)));
            (word, class) = (marked, named.ok_or(WordClass::EXPECTED)?);
        }
        match self.spelling(word) {
            Some(atom) => Ok(Part::new(Action::Word, self.dictionary.terminal(atom, class), form)),
            None if word == term => Ok(Part::new(Action::AnyWord, NONE, self.heap.tuple(&[term]))),
            None => Err("only a word that is written out can inflect, as in [file:noun]".into()),
        }
    }

    fn goal(&mut self, tuple: Span, body: &mut Body) {
        let goal = self.heap.argument(tuple, 0);
        if let Some([Cell::Integer(cost @ 0..)]) = self.heap.matching(goal, atoms::COST) {
            body.cost = body.cost.saturating_add(cost.try_into().unwrap_or(u32::MAX));
        } else if let Some(sides) = self.heap.matching::<2>(goal, atoms::EQUALS) {
            body.parts.push(Part::new(Action::Equal, NONE, self.heap.tuple(&sides)));
        } else {
            body.parts.push(Part::new(Action::Goal, NONE, tuple));
        }
    }

    fn group(&mut self, owner: Atom, group: Cell, occurrences: &Occurrences) -> Compiled<Part> {
        let arguments = self.shared_variables(&[group], occurrences);
        let key = self.freeze(&[self.heap.terms(arguments), &[group]].concat())?;
        if let Some(&helper) = self.groups.get(&key) {
            return Ok(Part::new(Action::Call, helper, arguments));
        }
        let helper = self.new_category(owner, arguments.len(), Origin::Group);
        self.groups.insert(key, helper);
        if let Some([denied]) = self.heap.matching(group, atoms::NOT) {
            let fail = self.heap.compound(atoms::BRACES, &[Cell::Atom(atoms::FAIL)]);
            self.rule(helper, arguments, &[denied, CUT, fail])?;
            self.rule(helper, arguments, &[])?;
        } else {
            for branch in self.branches(group) {
                match self.heap.matching(branch, atoms::IF_THEN) {
                    Some([condition, then]) => self.rule(helper, arguments, &[condition, CUT, then])?,
                    None => self.rule(helper, arguments, &[branch])?,
                }
            }
        }
        Ok(Part::new(Action::Call, helper, arguments))
    }

    fn emit(
        &mut self,
        category: u32,
        head: Span,
        Body { mut parts, cost }: Body,
        commits: bool,
    ) -> Compiled<()> {
        if parts.is_empty() {
            parts.push(Part::new(Action::Nothing, NONE, Span::EMPTY));
        }
        let mark = self.heap.mark();
        // Variable 0 is kept for the antecedent of a slash.
        let mut numbered = 1;
        let mut freeze = |terms| self.heap.freeze_numbering(terms, &mut numbered).map_err(|_| TOO_LARGE);
        let head = freeze(head)?;
        let steps = &mut self.grammar.steps;
        let start = steps.size();
        for (index, &Part { action, symbol, slash, terms }) in parts.iter().enumerate() {
            let (whole, is_last) = (Pattern { terms: freeze(terms)?, live: 0 }, index + 1 == parts.len());
            steps.push(Step { action, is_last, symbol, slash, rule: NONE, whole, tracked: Pattern::NOTHING });
        }
        self.heap.undo(mark);
        let (body, source, offset_byte) = (Span { start, end: steps.size() }, self.source, self.offset_byte);
        self.grammar.rules.push(Rule {
            category,
            head,
            tracked_head: EMPTY,
            body,
            cost,
            commits,
            source,
            offset_byte,
        });
        Ok(())
    }
}
