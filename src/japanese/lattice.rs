//! Every way to cut a sentence into words and literals. The parser chooses among them, since the
//! best path alone splits unknown kana badly.

use super::compile::spelling::is_hiragana;
use super::compile::{Lexicon, Role, Sense, Symbol};
use super::dictionary::Dictionary;
use super::shadow::{Place, Shadow};
use crate::sentence::{Class, HEADER_AS_KEYWORD_COST, Literal};
use crate::tree::Tree;

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub symbol: Symbol,
    /// The literal's tree, or the word's first spelling.
    pub tree: Tree,
    pub cost: u32,
}

/// A place, or with `joint` above 0, the joint after a stem that starts there. Each stem has its
/// own, so it meets only its own endings, an empty one included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub place: Place,
    pub joint: usize,
}

/// Nodes are in sentence order, from its start to its end, and every edge leads forward.
pub struct Lattice {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    first_edge: Vec<usize>,
}

impl Lattice {
    pub fn new(sentence: &str, literals: &[Literal], dictionary: &Dictionary, lexicon: &Lexicon) -> Lattice {
        let mut builder = Builder { dictionary, lexicon, spans: Vec::new(), joints: 0 };
        let is_sealed =
            |literal: &&Literal| literal.class == Class::Quoted || literal.is_whole_name(sentence);
        let sealed: Vec<&Literal> = literals.iter().filter(is_sealed).collect();
        for mut shadow in [Some(Shadow::folded(sentence)), Shadow::sounded(sentence)].into_iter().flatten() {
            for (c, place) in shadow.chars.iter_mut().zip(&shadow.places) {
                if place.is_some_and(|place| sealed.iter().any(|text| text.range_byte.contains(&place.byte)))
                {
                    *c = char::REPLACEMENT_CHARACTER;
                }
            }
            builder.add_words(&shadow);
        }
        let node_at = |byte: usize| {
            let byte = sentence.len() - sentence[byte..].trim_start().len();
            Node { place: Place { byte, within: 0 }, joint: 0 }
        };
        // The dot of 料金順.csv ends no sentence.
        let is_inner_dot = |&(from, to, ..): &Span| {
            sentence.get(from.place.byte..to.place.byte) == Some(".")
                && sentence[to.place.byte..].starts_with(|c: char| c.is_ascii_alphabetic())
        };
        builder.spans.retain(|span| !is_inner_dot(span));
        // A lone 行 or 数 is too common a word to be taken for the header.
        let is_long = |header: &&Literal| sentence[header.range_byte.clone()].chars().nth(1).is_some();
        for header in literals.iter().filter(|literal| literal.is_header()).filter(is_long) {
            let ends = (node_at(header.range_byte.start), node_at(header.range_byte.end));
            for keyword in builder.spans.iter_mut().filter(|span| (span.0, span.1) == ends) {
                keyword.4 = HEADER_AS_KEYWORD_COST;
            }
        }
        for literal in literals {
            let (from, to) = (node_at(literal.range_byte.start), node_at(literal.range_byte.end));
            builder.spans.push((
                from,
                to,
                Symbol::Literal(literal.class),
                literal.tree.clone(),
                literal.cost,
            ));
        }
        Lattice::from_spans(builder.spans, [node_at(0), node_at(sentence.len())])
    }

    fn from_spans(mut spans: Vec<Span>, ends: [Node; 2]) -> Lattice {
        spans.retain(|span| span.0 < span.1);
        spans.sort_by_key(|&(from, to, symbol, _, cost)| (from, symbol, to, cost));
        spans.dedup_by(|later, first| {
            (later.0, later.1, later.2, &later.3) == (first.0, first.1, first.2, &first.3)
        });
        let mut nodes: Vec<Node> = spans.iter().flat_map(|span| [span.0, span.1]).chain(ends).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let index = |node: Node| nodes.partition_point(|other| *other < node);
        let edge =
            |(from, to, symbol, tree, cost)| Edge { from: index(from), to: index(to), symbol, tree, cost };
        let edges: Vec<Edge> = spans.into_iter().map(edge).collect();
        let first_edge =
            (0..=nodes.len()).map(|node| edges.partition_point(|edge| edge.from < node)).collect();
        Lattice { nodes, edges, first_edge }
    }

    /// Indices into `edges`.
    pub fn edges_from(&self, node: usize) -> std::ops::Range<usize> {
        self.first_edge[node]..self.first_edge[node + 1]
    }

    pub fn end(&self) -> usize {
        self.nodes.len() - 1
    }
}

type Span = (Node, Node, Symbol, Tree, u32);

struct Builder<'a> {
    dictionary: &'a Dictionary,
    lexicon: &'a Lexicon,
    spans: Vec<Span>,
    joints: usize,
}

impl Builder<'_> {
    fn add_words(&mut self, shadow: &Shadow) {
        let matches: Vec<Vec<(usize, Sense)>> = (0..=shadow.chars.len())
            .map(|start| self.dictionary.prefixes_of(&shadow.chars[start..]))
            .collect();
        let node = |index: usize| shadow.places[index].map(|place| Node { place, joint: 0 });
        for (start, senses) in matches.iter().enumerate() {
            let Some(from) = node(start) else { continue };
            for (length, sense) in senses {
                let end = start + length;
                let Some(to) = node(end) else { continue };
                match sense.role {
                    Role::Word => self.add(from, to, sense.token, &sense.headword),
                    Role::Ending(_) => {}
                    Role::Stem(class) => {
                        self.joints += 1;
                        let joint = Node { joint: self.joints, ..from };
                        self.add(from, joint, sense.token, &sense.headword);
                        // The に of にする is no verb by itself.
                        if sense.headword.chars().nth(1).is_some() || !sense.headword.starts_with(is_hiragana)
                        {
                            for &ending in &self.lexicon.classes[class as usize].empty_endings {
                                self.add(joint, to, ending, "");
                            }
                        }
                        for (length, ending) in &matches[end] {
                            if let Some(to) =
                                node(end + length).filter(|_| ending.role == Role::Ending(class))
                            {
                                self.add(joint, to, ending.token, "");
                            }
                        }
                    }
                }
            }
        }
    }

    fn add(&mut self, from: Node, to: Node, token: u32, headword: &str) {
        self.spans.push((from, to, Symbol::Token(token), Tree::text(headword), 0));
    }
}
