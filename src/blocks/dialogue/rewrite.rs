//! Settles what needs no look at where things are: 箱, "one", defined nouns, "from the box".

use super::memory::Memory;
use super::noun::head;
use crate::blocks::world::{Shape, World};
use crate::tree::Tree;

/// Rebuilds a tree from the leaves up, left to right.
fn map(tree: &Tree, change: &mut impl FnMut(Tree) -> Tree) -> Tree {
    match tree {
        Tree::Node(name, operands) => {
            let operands = operands.iter().map(|operand| map(operand, change)).collect();
            change(Tree::node(name, operands))
        }
        leaf => leaf.clone(),
    }
}

pub fn replace(tree: &Tree, old: &Tree, new: &Tree) -> Tree {
    match tree {
        _ if tree == old => new.clone(),
        Tree::Node(name, operands) => {
            let first = operands.iter().position(|operand| operand.any(&|inner| inner == old));
            let mut operands = operands.clone();
            first.into_iter().for_each(|index| operands[index] = replace(&operands[index], old, new));
            Tree::Node(name.clone(), operands)
        }
        leaf => leaf.clone(),
    }
}

pub fn rename(tree: &Tree, old: &str, new: &str) -> Tree {
    map(tree, &mut |node| {
        if node.operator() == old { Tree::node(new, node.operands().to_vec()) } else { node }
    })
}

/// For saying back: "the block (on the table)" reads better than "the block (it is on the table)".
pub fn without_gap_subjects(tree: &Tree) -> Tree {
    map(tree, &mut |node| match node.parts() {
        ("is", [subject, predicate]) if subject.operator() == "gap" => predicate.clone(),
        _ => node,
    })
}

/// 箱 and "box" mean a block where the scene has no open box.
pub fn settle_boxes(tree: &Tree, world: &World) -> Tree {
    let has_box = world.things().iter().any(|thing| thing.shape == Shape::Box);
    if has_box { tree.clone() } else { rename(tree, "box", "block") }
}

pub fn expand(tree: &Tree, memory: &Memory) -> Tree {
    map(tree, &mut |node| match node.parts() {
        ("called", [Tree::Text(word)]) => memory.definition(word).cloned().unwrap_or(node),
        ("taken_from", [phrase, source]) => restrict(phrase, &Tree::node("located_at", vec![source.clone()])),
        _ => node,
    })
}

/// The same phrase, of only the things for which `predicate` holds.
fn restrict(phrase: &Tree, predicate: &Tree) -> Tree {
    let narrowed = |noun: Tree| {
        let clause = Tree::node("is", vec![Tree::nullary("gap"), predicate.clone()]);
        Tree::node("such_that", vec![noun, clause])
    };
    let among = || narrowed(Tree::node("among", vec![phrase.clone()]));
    match phrase.parts() {
        (name @ ("and" | "or"), members) => {
            Tree::node(name, members.iter().map(|member| restrict(member, predicate)).collect())
        }
        ("that_thing" | "the_table" | "the_robot" | "gap", _) => among(),
        ("those_things", _) => Tree::node("every", vec![among()]),
        (name, [before @ .., noun]) if super::phrase::is_determiner(name) => {
            Tree::node(name, before.iter().cloned().chain([narrowed(noun.clone())]).collect())
        }
        _ => narrowed(phrase.clone()),
    }
}

/// Takes "one" as the noun before it, in this sentence or else the last. Unmodified, as in "build one",
/// it is that noun with its modifiers.
pub fn settle_ones(tree: &Tree, last_noun: Option<&Tree>) -> Tree {
    let whole = Tree::node("some", vec![last_noun.cloned().unwrap_or(Tree::nullary("thing"))]);
    let is_only_noun = first_noun(tree).is_none();
    let bare_one = Tree::node("some", vec![Tree::nullary("same_kind")]);
    let tree = if is_only_noun { replace(tree, &bare_one, &whole) } else { tree.clone() };
    let mut kind =
        last_noun.map(head).filter(|noun| is_kind(noun)).cloned().unwrap_or(Tree::nullary("thing"));
    map(&tree, &mut |node| {
        if is_kind(&node) {
            kind = node.clone();
        }
        if node.operator() == "same_kind" { kind.clone() } else { node }
    })
}

fn is_kind(noun: &Tree) -> bool {
    matches!(noun.operator(), "block" | "cube" | "pyramid" | "box" | "stack" | "stack_of")
}

/// The first description that names a kind of thing, with its modifiers.
pub fn first_noun(tree: &Tree) -> Option<&Tree> {
    match tree.parts() {
        _ if is_kind(head(tree)) => Some(tree),
        ("such_that", _) => None,
        (_, operands) => operands.iter().find_map(first_noun),
    }
}

pub fn size(tree: &Tree) -> usize {
    1 + tree.operands().iter().map(size).sum::<usize>()
}
