//! The TRIE dictionary. Every rule that starts with words is an entry, filed under those words, so
//! that single words and idioms share their beginnings. What follows them in the entry (categories,
//! goals, more words) goes on as a rule does.

mod build;
mod inflection;
mod search;

pub use build::DictionaryBuilder;
pub use inflection::{Form, WordClass};

use super::grammar::Grammar;
use super::prolog::Atom;
use crate::flat::{NONE, Pool, Rows, Table, record};
use serde::{Deserialize, Serialize};

record! {
    pub struct Entry {
        pub rule: u32,
        /// How many words it is filed under.
        pub length: u32,
        /// It inflects because of its category's name, and so gives way to what is listed.
        pub is_automatic: bool,
        /// It holds no category and no further word.
        pub is_plain: bool,
        /// A plain entry that ends in a cut, and hides the shorter ones.
        pub hides: bool,
    }
}

record! {
    pub struct Irregular {
        pub form: Atom,
        pub base: Atom,
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Dictionary {
    /// Each is a word's atom and its class.
    terminals: Pool<u32>,
    /// Each node is its parent and the terminal that leads from there.
    nodes: Pool<u32>,
    /// By node.
    filed: Rows<u32>,
    pub entries: Table<Entry>,
    /// Sorted by form.
    irregular: Table<Irregular>,
    inflects: bool,
    /// Some rule has a terminal such as `[Word]`.
    takes_any_word: bool,
}

impl Dictionary {
    pub const ROOT: u32 = NONE;

    pub fn terminal_count(&self) -> u32 {
        self.terminals.size()
    }

    pub fn word_of(&self, terminal: u32) -> Atom {
        self.terminals.get(terminal)[0]
    }

    pub fn child(&self, node: u32, terminal: u32) -> Option<u32> {
        self.nodes.find(&[node, terminal])
    }

    pub fn entries_at(&self, node: u32) -> impl Iterator<Item = Entry> {
        self.filed.row(node).iter().map(|&entry| self.entries[entry])
    }

    fn terminal(&self, word: Atom, class: WordClass) -> Option<u32> {
        self.terminals.find(&[word, class as u32])
    }
}

impl Grammar {
    /// The terminals that `word` can be read as, each with the form that it then has.
    pub(super) fn terminals_of(&self, word: &str) -> Vec<(u32, Form)> {
        let dictionary = &self.dictionary;
        let atom = self.pools.find_atom(word);
        let mut found: Vec<(u32, Form)> = Vec::new();
        let mut add = |base: Option<Atom>, class, form| {
            let terminal = base.and_then(|base| dictionary.terminal(base, class));
            let new = terminal.filter(|&terminal| found.iter().all(|&(other, _)| other != terminal));
            found.extend(new.map(|terminal| (terminal, form)));
        };
        add(atom, WordClass::Fixed, Form::Base);
        if dictionary.inflects {
            let links = &dictionary.irregular.as_slice()
                [dictionary.irregular.partition_point(|it| Some(it.form) < atom)..];
            for class in WordClass::INFLECTING {
                add(atom, class, Form::Base);
                for link in links.iter().take_while(|link| Some(link.form) == atom) {
                    add(Some(link.base), class, class.irregular_form());
                }
            }
            inflection::analyse(word, &mut |base, class, form| add(self.pools.find_atom(base), class, form));
        }
        found
    }

    /// Whether some rule holds `word`, or a word that inflects to it.
    pub fn knows(&self, word: &str) -> bool {
        !self.terminals_of(word).is_empty()
    }

    pub fn takes_any_word(&self) -> bool {
        self.dictionary.takes_any_word
    }

    /// Like [`Grammar::knows`], but counting the atoms that a goal might accept as words.
    pub fn mentions(&self, word: &str) -> bool {
        self.knows(word) || (self.takes_any_word() && self.pools.find_atom(word).is_some())
    }

    /// The words that the rules hold, sorted.
    pub fn words(&self) -> Vec<&str> {
        let terminals = 0..self.dictionary.terminal_count();
        let mut words: Vec<&str> = terminals.map(|it| self.pools.name(self.dictionary.word_of(it))).collect();
        words.sort_unstable();
        words.dedup();
        words
    }
}
