//! Draws a syntax tree, as text or for Graphviz.

use crate::dcg::SyntaxTree;
use std::io::{self, Write};

/// One phrase a line, with box-drawing branches. A phrase of words alone has them on its line.
pub fn write_tree(tree: &SyntaxTree, indent: &mut String, out: &mut dyn Write) -> io::Result<()> {
    let children = tree.children();
    write!(out, "{}", tree.label())?;
    if !children.is_empty() && children.iter().all(|child| matches!(child, SyntaxTree::Word(_))) {
        return writeln!(out, " ─ {}", children.iter().map(SyntaxTree::label).collect::<Vec<_>>().join(" "));
    }
    writeln!(out)?;
    let depth = indent.len();
    for (index, child) in children.iter().enumerate() {
        let is_last = index + 1 == children.len();
        write!(out, "{indent}{}", if is_last { "└─ " } else { "├─ " })?;
        indent.push_str(if is_last { "   " } else { "│  " });
        write_tree(child, indent, out)?;
        indent.truncate(depth);
    }
    Ok(())
}

pub fn write_dot(tree: &SyntaxTree, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph parse {{\n  ordering=out;\n  node [shape=plaintext];\n  edge [arrowhead=none];")?;
    let mut pending = vec![(tree, None)];
    let mut node = 0;
    while let Some((tree, parent)) = pending.pop() {
        let label = tree.label().replace('\\', r"\\").replace('"', "\\\"");
        let shape = if matches!(tree, SyntaxTree::Word(_)) { ", shape=box" } else { "" };
        writeln!(out, "  n{node} [label=\"{label}\"{shape}];")?;
        if let Some(parent) = parent {
            writeln!(out, "  n{parent} -> n{node};")?;
        }
        pending.extend(tree.children().iter().rev().map(|child| (child, Some(node))));
        node += 1;
    }
    writeln!(out, "}}")
}
