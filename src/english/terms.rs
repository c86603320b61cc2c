//! Turns the term that the grammar builds into an abstract tree. Atoms and functors are operators
//! and quoted text is text, but for a few functors that move phrases to where they belong.

use crate::dcg::Term;
use crate::tree::{THEN, Tree};

/// Stands for nothing, and vanishes from among an operator's operands.
const NIL: &str = "nil";
/// `about(X, P)` is P with X in place of each `subject`.
const ABOUT: &str = "about";
const SUBJECT: &str = "subject";
/// `apply(Op, A, B)` is `Op(A, B)`.
const APPLY: &str = "apply";
/// `aside(Step, X)` is X, and Step joins the nearest `staged`, or else starts the request.
const ASIDE: &str = "aside";
/// `staged(Steps)` sorts its steps by their marks `stage(N, Step)`. An unmarked step is of stage 0.
const STAGED: &str = "staged";
const STAGE: &str = "stage";
/// `also(X)` among staged steps adds X to what the step before it shows.
const ALSO: &str = "also";
/// The operators that are nothing when they have no operands.
const JOINERS: [&str; 4] = [THEN, "list", "and", "or"];

pub fn of_tree(tree: &Tree) -> Term {
    match tree {
        Tree::Node(operator, operands) => Term::apply(operator, operands.iter().map(of_tree).collect()),
        Tree::Text(text) | Tree::Hole(text) => Term::Text(text.clone()),
        Tree::Number(number) if number.fract() == 0.0 => Term::Integer(*number as i64),
        Tree::Number(number) => Term::Float(*number),
    }
}

/// `None` if the term says nothing.
pub fn to_tree(term: &Term) -> Option<Tree> {
    let mut asides = Vec::new();
    let tree = resolve(term, &mut asides);
    asides.extend(tree);
    node(THEN, asides.iter().map(unmarked).collect())
}

fn resolve(term: &Term, asides: &mut Vec<Tree>) -> Option<Tree> {
    let (functor, arguments) = match term {
        Term::Variable(_) => return None,
        Term::Atom(name) if name == NIL => return None,
        Term::Atom(name) => return Some(Tree::nullary(name)),
        Term::Text(text) => return Some(Tree::text(text)),
        Term::Integer(integer) => return Some(Tree::Number(*integer as f64)),
        Term::Float(float) => return Some(Tree::Number(*float)),
        Term::Compound(functor, arguments) => (functor.as_str(), arguments.as_slice()),
    };
    match (functor, arguments) {
        (ASIDE, [step, rest]) => {
            let step = resolve(step, asides);
            asides.extend(step);
            resolve(rest, asides)
        }
        (ABOUT, [subject, predicate]) => match (resolve(subject, asides), resolve(predicate, asides)?) {
            (Some(subject), predicate) => Some(with_subject(&predicate, &subject)),
            (None, predicate) => Some(predicate),
        },
        (STAGED, [steps]) => {
            let mut own = Vec::new();
            let steps = resolve(steps, &mut own);
            own.extend(steps);
            in_stages(&node(THEN, own)?)
        }
        (STAGE, [Term::Integer(stage), step]) => {
            Some(Tree::node(STAGE, vec![Tree::Number(*stage as f64), resolve(step, asides)?]))
        }
        (APPLY, [Term::Atom(operator), operands @ ..]) => node(operator, resolve_all(operands, asides)),
        _ => node(functor, resolve_all(arguments, asides)),
    }
}

fn resolve_all(terms: &[Term], asides: &mut Vec<Tree>) -> Vec<Tree> {
    terms.iter().filter_map(|term| resolve(term, asides)).collect()
}

fn node(operator: &str, operands: Vec<Tree>) -> Option<Tree> {
    (!operands.is_empty() || !JOINERS.contains(&operator)).then(|| Tree::node(operator, operands))
}

fn with_subject(predicate: &Tree, subject: &Tree) -> Tree {
    match predicate {
        Tree::Node(name, operands) if name == SUBJECT && operands.is_empty() => subject.clone(),
        Tree::Node(name, operands) => {
            Tree::node(name, operands.iter().map(|operand| with_subject(operand, subject)).collect())
        }
        leaf => leaf.clone(),
    }
}

fn in_stages(steps: &Tree) -> Option<Tree> {
    let mut marked = Vec::new();
    gather(steps, 0.0, &mut marked);
    marked.sort_by(|(left, _), (right, _)| left.total_cmp(right));
    let mut ordered: Vec<Tree> = marked.into_iter().map(|(_, step)| unmarked(step)).collect();
    ordered.dedup_by(|later, earlier| {
        let joins = later.operator() == ALSO && earlier.operator() == "show";
        if joins {
            let items = Tree::node("list", [earlier.operands(), later.operands()].concat());
            *earlier = Tree::node("show", vec![items]);
        }
        // "In reverse order, last line first" restates itself.
        joins || (later == earlier && later.operator() == "reverse")
    });
    node(THEN, ordered)
}

/// Each step with its stage. Of two marks, the inner one holds.
fn gather<'a>(steps: &'a Tree, stage: f64, marked: &mut Vec<(f64, &'a Tree)>) {
    for step in steps.members(THEN) {
        match step.parts() {
            (STAGE, [Tree::Number(stage), inner]) => gather(inner, *stage, marked),
            _ => marked.push((stage, step)),
        }
    }
}

fn unmarked(tree: &Tree) -> Tree {
    match tree.parts() {
        (STAGE, [_, step]) => unmarked(step),
        (_, []) => tree.clone(),
        (operator, operands) => Tree::node(operator, operands.iter().map(unmarked).collect()),
    }
}
