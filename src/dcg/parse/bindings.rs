//! The variables of a rule that is partly matched, frozen so that they can be compared and shared.
//!
//! Variable 0 holds the antecedent of the slash whose traces the rule has met, if it has met any.

use crate::dcg::error::Outcome;
use crate::dcg::grammar::Pattern;
use crate::dcg::prolog::{Cell, EMPTY, Frozen, Heap, atoms, variable_bit};
use crate::flat::Span;

/// The values of a rule's variables. Those that it leaves out are unbound.
pub type Bindings = Frozen;

/// The bindings after `pattern` is unified with `found`, if it can be.
#[inline]
pub fn unify(
    heap: &mut Heap,
    bindings: Bindings,
    pattern: Pattern,
    found: Frozen,
) -> Outcome<Option<Bindings>> {
    if bindings == EMPTY && found == EMPTY {
        return Ok(Some(EMPTY));
    }
    with_variables(heap, bindings, |heap, variables| {
        let (own, found) = (heap.thaw_with(pattern.terms, variables), heap.thaw(found));
        let ((own, receiver), (found, antecedent)) =
            (split_antecedent(heap, own), split_antecedent(heap, found));
        let antecedent_fits =
            antecedent.map_or(Ok(true), |it| heap.unify(receiver.unwrap_or(variables[0]), it))?;
        if !(antecedent_fits && heap.unify_tuples(own, found)?) {
            return Ok(None);
        }
        let live = pattern.live | u32::from(has_antecedent(heap, variables));
        let is_live = |number: usize| live & variable_bit(number as u32) != 0;
        variables.truncate((0..variables.len()).rfind(|&number| is_live(number)).map_or(0, |last| last + 1));
        for (_, dead) in variables.iter_mut().enumerate().filter(|&(number, _)| !is_live(number)) {
            *dead = heap.variable();
        }
        let tuple = heap.tuple(variables);
        heap.freeze(tuple).map(Some)
    })
}

/// The bindings with which a rule starts when it is called with `arguments`.
pub fn enter(heap: &mut Heap, head: Frozen, arguments: Frozen) -> Outcome<Option<Bindings>> {
    unify(heap, EMPTY, Pattern { terms: head, live: !1 }, arguments)
}

/// `terms` with their variables filled in.
pub fn fill(heap: &mut Heap, bindings: Bindings, terms: Frozen) -> Outcome<Frozen> {
    if terms == EMPTY {
        return Ok(EMPTY);
    }
    with_variables(heap, bindings, |heap, variables| {
        let tuple = heap.thaw_with(terms, variables);
        heap.freeze(tuple)
    })
}

/// The arguments of a finished phrase, and after them its antecedent.
#[inline]
pub fn conclude(heap: &mut Heap, bindings: Bindings, head: Frozen) -> Outcome<Frozen> {
    if bindings == EMPTY && head == EMPTY {
        return Ok(EMPTY);
    }
    with_variables(heap, bindings, |heap, variables| {
        let mut tuple = heap.thaw_with(head, variables);
        if has_antecedent(heap, variables) {
            tuple = heap.tuple(&[heap.terms(tuple), &variables[..1]].concat());
        }
        heap.freeze(tuple)
    })
}

fn with_variables<T>(
    heap: &mut Heap,
    bindings: Bindings,
    work: impl FnOnce(&mut Heap, &mut Vec<Cell>) -> T,
) -> T {
    heap.briefly(|heap| {
        let values = if bindings == EMPTY { heap.variables(1) } else { heap.thaw(bindings) };
        let mut variables = Vec::with_capacity(16);
        variables.extend(heap.terms(values));
        work(heap, &mut variables)
    })
}

fn has_antecedent(heap: &Heap, variables: &[Cell]) -> bool {
    !matches!(heap.resolve(variables[0]), Cell::Variable(_))
}

fn split_antecedent(heap: &Heap, tuple: Span) -> (Span, Option<Cell>) {
    match heap.terms(tuple).last() {
        Some(&last) if matches!(heap.functor(last), Some((atoms::ANTECEDENT, _))) => {
            (Span { end: tuple.end - 1, ..tuple }, Some(last))
        }
        _ => (tuple, None),
    }
}
