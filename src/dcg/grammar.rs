//! A compiled grammar. Every rule is a flat sequence of steps: alternatives and cuts have become
//! helper categories, which trees do not show.

use super::dictionary::Dictionary;

use super::prolog::{Atom, EMPTY, Frozen, Pools, Program};
use crate::flat::{BitSet, NONE, Rows, Span, Table, record};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    pub name: String,
    pub text: String,
}

record! {
    pub enum Origin {
        Written,
        /// Stands for `(a ; b)`, `(a -> b ; c)` or `\+ a`.
        Group,
        /// Stands for what comes before a cut.
        BeforeCut,
    }
}

record! {
    /// A category, or a copy of one that tracks some of its arguments: see `compile::tracking`.
    pub struct Category {
        /// A helper has the name of the category in whose rule it arose.
        pub name: Atom,
        pub arity: u32,
        pub origin: Origin,
        pub rules: Span,
        /// The category that this is a copy of, or itself.
        pub base: u32,
        /// The set of arguments that a chart must know.
        pub tracked: u32,
        /// It has a cut, or goals that may depend on its caller, so it cannot be built bottom-up.
        pub is_directed: bool,
    }
}

record! {
    pub struct Rule {
        pub category: u32,
        pub head: Frozen,
        pub tracked_head: Frozen,
        /// Never empty.
        pub body: Span,
        pub cost: u32,
        /// Its first step is what stood before a cut: if that holds, later rules are not tried.
        pub commits: bool,
        pub source: u32,
        pub offset_byte: u32,
    }
}

record! {
    pub enum Action {
        /// Reads the terminal `symbol`. Its argument, if any, is the word's form.
        Word,
        /// Reads a word and unifies it with the argument.
        AnyWord,
        /// Finds the category `symbol`.
        Call,
        /// Takes only the first solution of the category `symbol`.
        First,
        Goal,
        /// Unifies its two arguments.
        Equal,
        Nothing,
    }
}

record! {
    /// A step's arguments, in terms of its rule's variables.
    pub struct Pattern {
        pub terms: Frozen,
        /// The set of variables that still matter after the step.
        pub live: u32,
    }
}

impl Pattern {
    pub const NOTHING: Pattern = Pattern { terms: EMPTY, live: 0 };
}

record! {
    pub struct Step {
        pub action: Action,
        pub is_last: bool,
        pub symbol: u32,
        /// The first gap of the slash of a call, or `NONE`.
        pub slash: u32,
        pub rule: u32,
        pub whole: Pattern,
        pub tracked: Pattern,
    }
}

impl Step {
    pub fn calls(&self) -> bool {
        matches!(self.action, Action::Call | Action::First)
    }
}

record! {
    pub enum GapKind {
        /// A trace of the word whose atom is `symbol`.
        Word,
        Category,
        /// Wherever the category `symbol` is called, the gaps that follow are its slash.
        Domain,
    }
}

record! {
    /// One member of a slash. A parser's state within a scope is the gap that it must fill next.
    pub struct Gap {
        pub kind: GapKind,
        pub symbol: u32,
        pub arguments: Frozen,
        /// Words may come before it.
        pub floats: bool,
        pub is_last: bool,
    }
}

/// The relations between categories that prune a parse. Each is indexed by category, unless it says.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Relations {
    /// The rules that do not start with a word, and so are not in the dictionary.
    pub phrases: Rows<u32>,
    /// The phrase rules that no left corner sets off.
    pub predicted: Rows<u32>,
    /// The rules whose left corner the category is.
    pub cornered: Rows<u32>,
    /// The left corners of the category's rules. Its closure is the link relation.
    pub corners: Rows<u32>,
    /// The categories that can begin with it, directly.
    pub begins: Rows<u32>,
    /// By terminal: the categories that can begin with it, directly.
    pub word_begins: Rows<u32>,
    /// The categories that the next word cannot rule out.
    pub always_viable: BitSet,
    /// The category itself, then its copies.
    pub copies: Rows<u32>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grammar {
    pub(super) sources: Vec<Source>,
    pub(super) pools: Pools,
    pub(super) program: Program,
    /// The head of the first rule comes first.
    pub(super) categories: Table<Category>,
    /// By atom: the written categories of that name.
    pub(super) named: Rows<u32>,
    pub(super) rules: Table<Rule>,
    pub(super) steps: Table<Step>,
    pub(super) gaps: Table<Gap>,
    pub(super) dictionary: Dictionary,
    pub(super) relations: Relations,
}

impl Grammar {
    /// The name of the head of the first rule.
    pub fn start(&self) -> Option<&str> {
        self.categories.first().map(|category| self.pools.name(category.name))
    }

    pub fn has_category(&self, name: &str) -> bool {
        !self.categories_named(name).is_empty()
    }

    pub(super) fn name(&self, category: u32) -> &str {
        self.pools.name(self.categories[category].name)
    }

    pub(super) fn categories_named(&self, name: &str) -> &[u32] {
        self.pools.find_atom(name).map_or(&[], |atom| self.named.row(atom))
    }

    /// The categories that the grammar's author named.
    pub(super) fn written(&self) -> impl Iterator<Item = u32> {
        let categories = (0..).zip(self.categories.iter());
        categories
            .filter(|&(index, it)| it.origin == Origin::Written && it.base == index)
            .map(|(index, _)| index)
    }

    pub(super) fn first_step(&self, rule: u32) -> &Step {
        &self.steps[self.rules[rule].body.start]
    }

    /// The category whose phrases set the rule off bottom-up, if any does.
    pub(super) fn left_corner(&self, rule: u32) -> Option<u32> {
        let first = self.first_step(rule);
        let is_free = |category: u32| !self.categories[category].is_directed;
        let is_plain_call = first.action == Action::Call && first.slash == NONE;
        (is_plain_call && is_free(first.symbol) && is_free(self.rules[rule].category)).then_some(first.symbol)
    }

    /// Where each of the rules is written, as `file:line:column`.
    pub(super) fn locations(&self, rules: impl Iterator<Item = u32>) -> Vec<String> {
        let line_starts = |source: &Source| {
            [0].into_iter().chain(source.text.match_indices('\n').map(|(end, _)| end + 1)).collect()
        };
        let line_starts: Vec<Vec<usize>> = self.sources.iter().map(line_starts).collect();
        let location = |rule: u32| {
            let (source, offset) = (self.rules[rule].source as usize, self.rules[rule].offset_byte as usize);
            let Source { name, text } = &self.sources[source];
            let line = line_starts[source].partition_point(|&start| start <= offset);
            format!("{name}:{line}:{}", text[line_starts[source][line - 1]..offset].chars().count() + 1)
        };
        rules.map(location).collect()
    }

    /// Of rules that each lead to the next, and the last to the first: one that the author wrote,
    /// and their categories from there on, as `a -> b -> a`.
    pub(super) fn loop_names(&self, rules: &[u32]) -> (u32, String) {
        const MOST_NAMES: usize = 12;
        let is_written = |rule: &u32| self.categories[self.rules[*rule].category].origin == Origin::Written;
        let first = rules.iter().position(is_written).unwrap_or(0);
        let others = rules[first + 1..].iter().filter(|rule| is_written(rule));
        let name = |rule: &u32| self.name(self.rules[*rule].category);
        let mut names: Vec<&str> = others.map(name).take(MOST_NAMES + 1).collect();
        if let Some(extra) = names.get_mut(MOST_NAMES) {
            *extra = "...";
        }
        let own = name(&rules[first]);
        (rules[first], [&[own], &names[..], &[own]].concat().join(" -> "))
    }

    /// Such a loop as `a -> b -> a (file:1:1)`.
    pub(super) fn describe_loop(&self, rules: &[u32]) -> String {
        let (first, names) = self.loop_names(rules);
        format!("{names} ({})", self.locations([first].into_iter()).concat())
    }
}
