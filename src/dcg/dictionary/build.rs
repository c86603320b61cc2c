//! Files a grammar's entries in the trie, and marks the words that inflect by themselves.

use super::{Dictionary, Entry, Irregular, WordClass};
use crate::dcg::grammar::{Action, Grammar, Origin, Rule, Step};
use crate::dcg::prolog::{Atom, Heap};
use crate::dcg::term::Term;
use crate::flat::Rows;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct DictionaryBuilder {
    dictionary: Dictionary,
    /// The classes that directives give to categories. With none, their names decide.
    declared: FxHashMap<Atom, WordClass>,
}

impl DictionaryBuilder {
    pub fn terminal(&mut self, word: Atom, class: WordClass) -> u32 {
        self.dictionary.inflects |= class != WordClass::Fixed;
        self.dictionary.terminals.intern(&[word, class as u32])
    }

    pub fn declare(&mut self, category: Atom, class: WordClass) {
        self.declared.insert(category, class);
    }

    pub fn link(&mut self, form: Atom, base: Atom) {
        self.dictionary.irregular.push(Irregular { form, base });
    }

    pub fn finish(mut self, grammar: &mut Grammar, heap: &Heap) -> Dictionary {
        let mut filed = Vec::new();
        let whole_entries = whole_entries_before_cuts(grammar);
        for category in grammar.categories.iter() {
            let class = match category.origin {
                Origin::Group => WordClass::Fixed,
                _ if self.declared.is_empty() => WordClass::of_category(heap.name(category.name)),
                _ => self.declared.get(&category.name).copied().unwrap_or(WordClass::Fixed),
            };
            for index in category.rules {
                let rule = &grammar.rules[index];
                let body = &mut grammar.steps.as_mut_slice()[rule.body.range()];
                let length = body.iter().take_while(|step| step.action == Action::Word).count();
                if length == 0 {
                    continue;
                }
                let is_plain = is_tests_only(&body[length..]);
                let words = &mut body[..length];
                let is_automatic = self.inflect(words, class, is_plain, heap);
                if is_automatic && is_plain && length == 1 {
                    self.link_by_first_argument(rule, &words[0], heap);
                }
                let Dictionary { nodes, entries, .. } = &mut self.dictionary;
                let node =
                    words.iter().fold(Dictionary::ROOT, |node, word| nodes.intern(&[node, word.symbol]));
                let hides = body.len() == length && whole_entries.binary_search(&rule.category).is_ok();
                let entry = Entry { rule: index, length: length as u32, is_automatic, is_plain, hides };
                filed.push((node, entries.add(entry)));
            }
        }
        self.dictionary.takes_any_word = grammar.steps.iter().any(|step| step.action == Action::AnyWord);
        self.dictionary.irregular.sort_by_key(|link| link.form);
        Dictionary { filed: Rows::group(self.dictionary.nodes.size(), &filed), ..self.dictionary }
    }

    /// Gives the head word of an entry its category's class, unless the entry marks a word itself.
    fn inflect(&mut self, words: &mut [Step], class: WordClass, is_plain: bool, heap: &Heap) -> bool {
        let dictionary = &self.dictionary;
        let is_marked = |word: &Step| dictionary.terminals.get(word.symbol)[1] != WordClass::Fixed as u32;
        if class == WordClass::Fixed || words.iter().any(is_marked) || (class != WordClass::Verb && !is_plain)
        {
            return false;
        }
        let is_of = |word: &Step| heap.name(dictionary.word_of(word.symbol)) == "of";
        let head = match class {
            WordClass::Noun => words[1..].iter().position(is_of).unwrap_or(words.len() - 1),
            _ => 0,
        };
        words[head].symbol = self.terminal(dictionary.word_of(words[head].symbol), class);
        true
    }

    /// `v([get], ...) --> [got].` says that "got" is a form of "get".
    fn link_by_first_argument(&mut self, rule: &Rule, word: &Step, heap: &Heap) {
        if let Some([Term::Atom(base)]) =
            heap.export_all(rule.head).first().and_then(Term::as_list).as_deref()
            && let Some(base) = heap.find_atom(base)
        {
            self.link(self.dictionary.word_of(word.symbol), base);
        }
    }
}

fn is_tests_only(steps: &[Step]) -> bool {
    steps.iter().all(|step| matches!(step.action, Action::Goal | Action::Equal))
}

/// The helpers, sorted, that stand for all that a written rule reads before its cut.
fn whole_entries_before_cuts(grammar: &Grammar) -> Vec<u32> {
    let is_written = |rule: &&Rule| grammar.categories[rule.category].origin == Origin::Written;
    let bodies =
        grammar.rules.iter().filter(|rule| rule.commits).filter(is_written).map(|it| &grammar.steps[it.body]);
    let mut helpers: Vec<u32> =
        bodies.filter(|body| is_tests_only(&body[1..])).map(|body| body[0].symbol).collect();
    helpers.sort_unstable();
    helpers
}
