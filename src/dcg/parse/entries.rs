//! Looks the words at a place up in the dictionary.

use super::Session;
use super::bindings::{self, Bindings};
use super::places::{Found, Word};
use crate::dcg::dictionary::{Dictionary, Entry};
use crate::dcg::error::Outcome;
use crate::dcg::grammar::{Pattern, Step};
use crate::dcg::prolog::EMPTY;
use crate::flat::{NONE, Span};
use std::rc::Rc;

/// An entry whose leading words are there.
#[derive(Clone, Copy)]
pub struct Match {
    pub entry: Entry,
    /// Those words, in `Session::matched_words`.
    words: Span,
    pub last: Found,
}

/// The matches of the rules in `rules`.
pub fn matches_of(matches: &[Match], rules: Span) -> &[Match] {
    let from = &matches[matches.partition_point(|found| found.entry.rule < rules.start)..];
    &from[..from.partition_point(|found| found.entry.rule < rules.end)]
}

impl Session<'_> {
    /// Sorted by rule.
    pub(super) fn matches(&mut self, place: u32) -> Outcome<Rc<[Match]>> {
        if let Some(matches) = &self.places[place].matches {
            return Ok(matches.clone());
        }
        let mut matches =
            if self.savings.trie { self.walk_trie(place)? } else { self.try_each_entry(place)? };
        self.drop_superseded(&mut matches);
        matches.sort_by_key(|found| found.entry.rule);
        Ok(self.places[place].matches.insert(matches.into()).clone())
    }

    fn walk_trie(&mut self, place: u32) -> Outcome<Vec<Match>> {
        let dictionary = &self.grammar.dictionary;
        let mut matches = Vec::new();
        let mut pending = vec![(Dictionary::ROOT, place, Span::EMPTY)];
        while let Some((node, place, before)) = pending.pop() {
            for word in &self.ahead(place)?.words {
                let Some(child) = dictionary.child(node, word.terminal) else { continue };
                let words = self.with_word(before, *word)?;
                matches.extend(dictionary.entries_at(child).map(|entry| Match {
                    entry,
                    words,
                    last: word.found,
                }));
                pending.push((child, word.found.end, words));
            }
        }
        Ok(matches)
    }

    /// What the trie saves.
    fn try_each_entry(&mut self, start: u32) -> Outcome<Vec<Match>> {
        let grammar = self.grammar;
        let (mut matches, mut pending) = (Vec::new(), Vec::new());
        for &entry in grammar.dictionary.entries.iter() {
            pending.push((start, Span::EMPTY));
            while let Some((place, before)) = pending.pop() {
                let terminal = grammar.steps[grammar.rules[entry.rule].body.start + before.len()].symbol;
                for word in self.ahead(place)?.words.iter().filter(|word| word.terminal == terminal) {
                    let words = self.with_word(before, *word)?;
                    if words.len() == entry.length {
                        matches.push(Match { entry, words, last: word.found });
                    } else {
                        pending.push((word.found.end, words));
                    }
                }
            }
        }
        Ok(matches)
    }

    fn with_word(&mut self, before: Span, word: Word) -> Outcome<Span> {
        self.spend(before.len().into())?;
        let start = self.matched_words.size();
        self.matched_words.extend_from_within(before.range());
        Ok(Span { start, end: self.matched_words.add(word) + 1 })
    }

    /// Automatic inflection gives way to what is listed, and a cut hides the shorter entries.
    fn drop_superseded(&self, matches: &mut Vec<Match>) {
        let grammar = self.grammar;
        let inflected = |found: &Match| self.matched_words[found.words].iter().find(|word| word.is_inflected);
        let name = |found: &Match| grammar.categories[grammar.rules[found.entry.rule].category].name;
        if matches.iter().any(|found| found.entry.is_automatic && inflected(found).is_some()) {
            let exact = matches.iter().filter(|found| inflected(found).is_none());
            let exact: Vec<_> = exact.map(|it| (name(it), it.entry.length, it.entry.is_plain)).collect();
            matches.retain(|found| match inflected(found) {
                _ if !found.entry.is_automatic => true,
                None => true,
                Some(word) if found.entry.is_plain && found.entry.length == 1 => !word.is_listed,
                Some(_) => !exact.contains(&(name(found), found.entry.length, found.entry.is_plain)),
            });
        }
        if let Some(longest) = matches.iter().filter(|it| it.entry.hides).map(|it| it.entry.length).max() {
            matches.retain(|found| !found.entry.is_plain || found.entry.length >= longest);
        }
    }

    /// Takes a rule whose steps start at `first` over all the matched words but the last. Returns
    /// the step for that word, the bindings, and the node of the steps so far.
    pub(super) fn read_up_to_last(
        &mut self,
        found: &Match,
        first: u32,
        mut bindings: Bindings,
        pattern: fn(&Step) -> Pattern,
    ) -> Outcome<Option<(u32, Bindings, u32)>> {
        let mut node = NONE;
        let last = first + found.words.len() - 1;
        for (step, word) in (first..last).zip(found.words) {
            let (word, pattern) = (self.matched_words[word].found, pattern(&self.grammar.steps[step]));
            if pattern.terms != EMPTY {
                let Some(next) = bindings::unify(&mut self.heap, bindings, pattern, word.arguments)? else {
                    return Ok(None);
                };
                bindings = next;
            }
            node = self.forest.join(step, node, word.node);
        }
        Ok(Some((last, bindings, node)))
    }
}
