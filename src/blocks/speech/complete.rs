//! Turns the trees of the grammars into finished ones: joins a count to its noun, gives negation and time
//! their scope, finds the gap of a relative clause, and lifts a question word to the top.
//!
//! What cannot be settled is left as it is, and then fails the check of sorts.

use crate::blocks::dialogue::{Reading, head, is_bare, is_determiner, replace, stack_noun};
use crate::blocks::world::color;
use crate::tree::Tree;

/// A phrase that Japanese leaves out: the gap of a relative clause, or else "it".
const OMITTED: &str = "omitted";
/// One that can only be a gap.
const ELIDED: &str = "elided";
/// In a count, the noun that it belongs to.
const FLOATING: &str = "floating";
/// The cost of each "it" that has to be supplied.
const PRONOUN_COST: u32 = 3;

pub fn complete(tree: &Tree, cost: u32) -> Option<Reading> {
    let mut cost = cost;
    let settled = rebuild(tree, &mut |node| settle(&node, &mut cost))?;
    let finished = rebuild(&supply_pronouns(&settled, &mut cost), &mut finish)?;
    Some((finished, cost))
}

fn rebuild(tree: &Tree, change: &mut impl FnMut(Tree) -> Option<Tree>) -> Option<Tree> {
    let Tree::Node(name, operands) = tree else { return Some(tree.clone()) };
    let operands = operands.iter().map(|operand| rebuild(operand, change)).collect::<Option<_>>()?;
    change(Tree::node(name, operands))
}

fn node<const N: usize>(operator: &str, operands: [&Tree; N]) -> Tree {
    Tree::node(operator, operands.map(Tree::clone).to_vec())
}

fn has(tree: &Tree, operator: &str) -> bool {
    tree.any(&|inner| inner.operator() == operator)
}

/// Settles one node, whose operands are settled.
fn settle(tree: &Tree, cost: &mut u32) -> Option<Tree> {
    Some(match tree.parts() {
        ("floated", []) => node(OMITTED, []),
        ("floated", [only]) if is_quantity(only) => alone(only),
        ("floated" | "timed", [only]) => only.clone(),
        ("floated", [phrase, quantity]) => quantified(unmarked(phrase), quantity)?,
        ("modified", [modifier, noun]) => modified(modifier, noun)?,
        ("narrowed", [noun, restriction]) => narrowed(noun, restriction, cost)?,
        ("any_such", [phrase]) => marked("any_such", phrase),
        ("unfocused", [phrase]) if phrase.operator() == "topic" => {
            node("topic", [&marked("any_such", unmarked(phrase))])
        }
        ("unfocused", [phrase]) => marked("any_such", phrase),
        ("placed", [phrase]) if phrase.operator() == "topic" => {
            node("topic", [&marked("known", unmarked(phrase))])
        }
        ("placed", [phrase]) => phrase.clone(),
        // A time belongs to the past verb, not to a present one after it: 最後に動かしたものは何？
        ("timed", [clause, time])
            if clause.operator() == "is" && has(clause, "happened") && time.operator() != "now" =>
        {
            *cost += 2;
            tree.clone()
        }
        ("timed", [clause, time]) if time.operator() == "now" => clause.clone(),
        (name @ ("happened" | "requested" | "negated" | "formerly"), [inner])
            if inner.operator() == "timed" =>
        {
            let [clause, time] = inner.operands() else { return None };
            node("timed", [&settle(&node(name, [clause]), cost)?, time])
        }
        ("timed_question", [question, time]) => match question.parts() {
            ("what_done", _) => node("what_done", [time]),
            ("where_was", [phrase, _]) => node("where_was", [phrase, time]),
            (name, [before @ .., clause]) => {
                Tree::node(name, [before, &[node("timed", [clause, time])]].concat())
            }
            _ => return None,
        },
        ("provided", [command, condition]) => node("do_if", [&referring_back(condition, command), command]),
        ("provided", [command, condition, otherwise]) => {
            node("do_if_else", [&referring_back(condition, command), command, otherwise])
        }
        // 大きいが、Aほど広くないもの: a comparison's standard seldom has two clauses of its own.
        ("exceeding" | "rivalling", [_, standard])
            if standard.operator() == "such_that" && has(standard, "and") =>
        {
            *cost += 2;
            tree.clone()
        }
        // 何か is "something", not "what or", and どっち is no member of the list before it.
        ("or" | "and", members) if members.iter().any(|member| member.operator() == "asked") => return None,
        ("negated", [clause]) => negated(clause)?,
        ("joined", [first, second]) => joined("and", first, second),
        ("either", [first, second]) => joined("or", first, second),
        ("whether" | "claim", [clause]) => {
            asking_about_deed(clause).or_else(|| asking_for_things(clause)).unwrap_or(tree.clone())
        }
        _ => tree.clone(),
    })
}

/// In "pick up the block if it is red", "it" is the block; in "put it in the box if it is empty", the box.
fn referring_back(condition: &Tree, command: &Tree) -> Tree {
    let operand =
        if has(condition, "uncovered") { command.operands().last() } else { command.operands().first() };
    match operand.map(Tree::parts) {
        Some(("object" | "onto" | "into", [phrase])) if is_bare(phrase) => {
            replace(condition, &node("that_thing", []), phrase)
        }
        _ => condition.clone(),
    }
}

fn is_quantity(tree: &Tree) -> bool {
    tree.operands().last().is_some_and(|last| last.operator() == FLOATING)
}

/// A noun with nothing to say which or how many.
fn is_description(phrase: &Tree) -> bool {
    is_bare(phrase)
        && !matches!(
            phrase.operator(),
            OMITTED | "topic" | "asked" | "asked_count" | "any_at_all" | "taken_from"
        )
}

/// A phrase without what its particle added.
fn unmarked(phrase: &Tree) -> &Tree {
    match phrase.parts() {
        ("topic" | "any_such" | "known", [inner]) => unmarked(inner),
        _ => phrase,
    }
}

fn marked(mark: &str, phrase: &Tree) -> Tree {
    match phrase.parts() {
        (name @ ("and" | "or"), members) => {
            Tree::node(name, members.iter().map(|member| marked(mark, member)).collect())
        }
        _ if is_description(phrase) => node(mark, [phrase]),
        _ => phrase.clone(),
    }
}

/// A count with no noun.
fn alone(quantity: &Tree) -> Tree {
    let of = |noun: &str| replace(quantity, &node(FLOATING, []), &node(noun, []));
    match quantity.parts() {
        ("both", _) => node("those_things", []),
        ("counted", [count, _]) if count.as_number() == Some(1.0) => node("some", [&node("same_kind", [])]),
        (_, [_, _]) => of("same_kind"),
        _ => of("thing"),
    }
}

fn quantified(phrase: &Tree, quantity: &Tree) -> Option<Tree> {
    let of = |noun: &Tree| replace(quantity, &node(FLOATING, []), noun);
    Some(match (phrase.parts(), quantity.operator()) {
        (("and", members), "both") if members.len() == 2 => phrase.clone(),
        (("and", members), "every") => {
            Tree::node("and", members.iter().map(|member| marked("every", unmarked(member))).collect())
        }
        (("those_things", _), "every" | "both") | (("or", _), "some") => phrase.clone(),
        (("that_thing", _), "every" | "both") => node("those_things", []),
        (("and" | "or", members), _) => {
            let every = members.iter().map(|member| marked("every", unmarked(member))).collect();
            of(&node("among", [&Tree::node("and", every)]))
        }
        (("those_things", _), _) => of(&node("among", [phrase])),
        (("some" | "the_plural", [noun]), _) => of(noun),
        (("that_one", [noun]), "both") => of(noun),
        _ if is_description(phrase) => of(phrase),
        _ => return None,
    })
}

fn modified(modifier: &Tree, noun: &Tree) -> Option<Tree> {
    match modifier.parts() {
        ("colored", [word]) => Some(node(color::find(word.as_text()?)?.name, [noun])),
        (name, operands) => Some(Tree::node(name, operands.iter().chain([noun]).cloned().collect())),
    }
}

fn narrowed(noun: &Tree, restriction: &Tree, cost: &mut u32) -> Option<Tree> {
    Some(match restriction.parts() {
        // は marks a part of the main clause.
        ("relative", [clause]) if has(clause, "topic") => return None,
        ("relative", [clause]) => node("such_that", [noun, &supply_pronouns(&with_gap(clause)?, cost)]),
        ("apart_from", [phrase]) => node("apart_from", [noun, &marked("every", phrase)]),
        _ if is_vague(noun) => replace(noun, head(noun), restriction),
        _ => node("such_that", [noun, &node("is", [&node("gap", []), &node("being", [restriction])])]),
    })
}

fn is_vague(noun: &Tree) -> bool {
    matches!(head(noun).operator(), "thing" | "same_kind")
}

fn with_gap(clause: &Tree) -> Option<Tree> {
    match clause.parts() {
        (name @ ("and" | "or"), parts) => {
            Some(Tree::node(name, parts.iter().map(with_gap).collect::<Option<_>>()?))
        }
        ("timed", [inner, time]) => Some(node("timed", [&with_gap(inner)?, time])),
        _ => {
            let missing = [ELIDED, OMITTED].into_iter().find(|name| has(clause, name))?;
            Some(replace(clause, &node(missing, []), &node("gap", [])))
        }
    }
}

fn supply_pronouns(tree: &Tree, cost: &mut u32) -> Tree {
    let mut supply = |part: Tree| {
        let is_omitted = part.operator() == OMITTED;
        *cost += u32::from(is_omitted) * PRONOUN_COST;
        Some(if is_omitted { node("that_thing", []) } else { part })
    };
    rebuild(tree, &mut supply).unwrap_or_else(|| tree.clone())
}

/// ない denies the whole clause where its subject is indefinite, and else the predicate.
fn negated(clause: &Tree) -> Option<Tree> {
    let is_indefinite = |subject: &Tree| {
        let subject = if subject.operator() == "topic" { &subject.operands()[0] } else { subject };
        matches!(subject.operator(), "any_such" | "known" | "any_at_all" | "or")
    };
    let denied = match clause.parts() {
        ("is", [subject, predicate]) if !is_indefinite(subject) => {
            node("is", [subject, &node("not", [predicate])])
        }
        _ => node("not", [clause]),
    };
    rebuild(&denied, &mut |part| match part.parts() {
        ("any_at_all", [noun]) => Some(node("some", [noun])),
        _ => Some(part),
    })
}

/// Two predicates share the subject that is said once.
fn joined(joint: &str, first: &Tree, second: &Tree) -> Tree {
    match (first.parts(), second.parts()) {
        (("is", [subject, one]), ("is", [omitted, other]))
            if omitted.operator() == OMITTED && !has(one, OMITTED) =>
        {
            node("is", [subject, &node(joint, [one, other])])
        }
        _ => node(joint, [first, second]),
    }
}

/// A question whose adverb is なぜ, いつ, どうやって or 何回.
fn asking_about_deed(clause: &Tree) -> Option<Tree> {
    let (mut inner, mut question) = (clause, None);
    while let ("timed", [rest, adverb]) = inner.parts() {
        inner = rest;
        question = match adverb.operator() {
            "asking_why" => Some("why_done"),
            "asking_when" => Some("when_done"),
            "asking_how" => Some("how_done"),
            "asking_how_often" => Some("how_often"),
            "ever" | "recently" | "previously" => question,
            _ => return None,
        };
    }
    let ("happened", [deed]) = inner.parts() else { return None };
    Some(node(question?, [deed]))
}

/// A question with 何, どの or いくつ where the answer would stand.
fn asking_for_things(clause: &Tree) -> Option<Tree> {
    let asked = question_word(clause)?;
    let (gap, noun) = (node("gap", []), asked.operands().first()?);
    let question = if asked.operator() == "asked" { "which" } else { "how_many" };
    let definite = |part: Tree| match part.parts() {
        ("topic", [phrase]) if phrase.operator() != "any_such" => Some(marked("the", unmarked(phrase))),
        _ => Some(part),
    };
    Some(match clause.parts() {
        // 赤いのはどのブロックですか asks for the red blocks.
        ("is", [subject, predicate]) if *predicate == node("being", [asked]) => match unmarked(subject) {
            subject if is_description(subject) && (is_vague(subject) || noun.operator() == "thing") => {
                let noun = if noun.operator() == "thing" {
                    subject.clone()
                } else {
                    replace(subject, head(subject), noun)
                };
                node(question, [&noun, &node("there_is", [&gap])])
            }
            subject => node(question, [noun, &node("is", [&gap, &node("being", [subject])])]),
        },
        _ => node(question, [noun, &rebuild(&replace(clause, asked, &gap), &mut { definite })?]),
    })
}

fn question_word(tree: &Tree) -> Option<&Tree> {
    match tree.parts() {
        ("asked" | "asked_count", _) => Some(tree),
        ("such_that", _) => None,
        (_, operands) => operands.iter().find_map(question_word),
    }
}

/// The last changes, which need the gaps and scopes to be in place. English needs only these.
fn finish(tree: Tree) -> Option<Tree> {
    Some(match tree.parts() {
        ("topic", [phrase]) => phrase.clone(),
        ("any_at_all", [noun]) => node("every", [noun]),
        ("timed", [clause, _])
            if !["formerly", "happened", "requested"].iter().any(|past| has(clause, past)) =>
        {
            return None;
        }
        ("such_that", [noun, clause]) => first_or_last(noun, clause).unwrap_or(tree),
        ("which", [noun, clause]) => first_or_last(noun, clause)
            .map_or(tree, |noun| node("which", [&noun, &node("there_is", [&node("gap", [])])])),
        ("name_as", [phrase, word]) if stack_noun(phrase).is_some() => {
            node("define_noun", [word, stack_noun(phrase)?])
        }
        // 「尖塔を1つ作って」 is "build a steeple".
        ("object", [phrase]) => match phrase.parts() {
            (name, [count, noun])
                if is_determiner(name)
                    && count.as_number() == Some(1.0)
                    && matches!(name, "counted" | "just") =>
            {
                node("object", [&node("some", [noun])])
            }
            _ => tree,
        },
        _ => tree,
    })
}

fn first_or_last(noun: &Tree, clause: &Tree) -> Option<Tree> {
    let ("timed", [event, time]) = clause.parts() else { return None };
    let ("happened", [deed]) = event.parts() else { return None };
    match time.operator() {
        "at_first" => Some(node("first_handled", [noun, deed])),
        "at_last" | "recently" => Some(node("last_handled", [noun, deed])),
        _ => None,
    }
}
