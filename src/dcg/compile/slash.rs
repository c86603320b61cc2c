//! Compiles `scope/(slash)` and `domain//scope/(slash)`.

use super::body::{Occurrences, Part};
use super::{Compiled, Compiler};
use crate::dcg::grammar::{Action, Gap, GapKind, Grammar};
use crate::dcg::prolog::{Cell, EMPTY, atoms};

impl Compiler {
    /// The variables that a slash shares with its rule are its antecedent: one more argument, which
    /// each trace hands up to this call.
    pub(super) fn slashed(&mut self, target: Cell, slash: Cell, occurrences: &Occurrences) -> Compiled<Part> {
        let first_gap = self.grammar.gaps.size();
        let [domain, scope] = self.heap.matching(target, atoms::DOUBLE_SLASH).unwrap_or([target, target]);
        let (category, arguments) = self.category_of(domain)?;
        let (scope, _) = self.category_of(scope)?;
        if scope != category {
            let gap =
                Gap { kind: GapKind::Domain, symbol: scope, arguments: EMPTY, floats: true, is_last: false };
            self.grammar.gaps.push(gap);
        }
        let shared = self.shared_variables(&[slash], occurrences);
        let shared = self.heap.terms(shared).to_vec();
        let antecedent: Vec<Cell> = (!shared.is_empty())
            .then(|| self.heap.compound(atoms::ANTECEDENT, &shared))
            .into_iter()
            .collect();
        for member in self.heap.conjuncts(slash) {
            self.add_gaps(member, &antecedent)?;
        }
        self.grammar.gaps.last_mut().expect("each member adds a gap").is_last = true;
        let terms = self.heap.tuple(&[self.heap.terms(arguments), &antecedent].concat());
        Ok(Part { slash: first_gap, ..Part::new(Action::Call, category, terms) })
    }

    fn add_gaps(&mut self, member: Cell, antecedent: &[Cell]) -> Compiled<()> {
        let marked = self.heap.matching(member, atoms::TILDE);
        let (member, floats) = marked.map_or((member, false), |[inner]| (inner, true));
        if let Some(words) = self.heap.members(member).filter(|words| !words.is_empty()) {
            for (index, word) in words.into_iter().enumerate() {
                let symbol = self.spelling(word).ok_or("the words of a slash must be written out")?;
                let floats = floats && index == 0;
                self.grammar.gaps.push(Gap {
                    kind: GapKind::Word,
                    symbol,
                    arguments: EMPTY,
                    floats,
                    is_last: false,
                });
            }
            return Ok(());
        }
        if let Some((atoms::COMMA | atoms::SEMICOLON | atoms::BAR | atoms::SLASH | atoms::TILDE, _)) =
            self.heap.functor(member)
        {
            return Err("a slash is a sequence of categories and [words], each with or without ~".into());
        }
        let (symbol, arguments) = self.category_of(member)?;
        let arguments = self.freeze(&[self.heap.terms(arguments), antecedent].concat())?;
        self.grammar.gaps.push(Gap { kind: GapKind::Category, symbol, arguments, floats, is_last: false });
        Ok(())
    }
}

/// Lets `~np` stand for `np(_, _)` where no `np` without arguments is defined or called.
pub fn widen_bare_categories(grammar: &mut Grammar) {
    let Grammar { gaps, categories, steps, named, .. } = grammar;
    for gap in gaps.iter_mut().filter(|gap| gap.kind != GapKind::Word) {
        let bare = categories[gap.symbol];
        let is_called = || steps.iter().any(|step| step.calls() && step.symbol == gap.symbol);
        if bare.arity == 0 && bare.rules.is_empty() && !is_called() {
            gap.symbol =
                named.row(bare.name).iter().copied().find(|&other| other != gap.symbol).unwrap_or(gap.symbol);
        }
    }
}
