//! Writes English wordings as DCG rules.

use super::declaration::{Declaration, Role};
use super::japanese::NOUN_COST;
use super::wording::Item;

/// A word as it is written in a sentence, without its inflection.
pub fn plain(word: &str) -> String {
    word.split(':').next().unwrap_or(word).to_owned()
}

pub fn grammar(declarations: &[Declaration]) -> String {
    let mut rules = String::new();
    for declaration in declarations {
        for (role, wording) in &declaration.english {
            let (head, cost) = match (&declaration.phrase, role) {
                (Some(sort), _) => (sort.as_str(), 0),
                (None, Role::Says) => ("clause", 0),
                (None, Role::Shows) => ("simple_thing", NOUN_COST),
                (None, Role::Asks) => ("question", 0),
            };
            let body = sequence(declaration, wording, head == "clause");
            rules += &format!("{head}({}) --> {body}, {{cost({cost})}}.\n", term(declaration));
        }
    }
    rules
}

fn term(declaration: &Declaration) -> String {
    let variables: Vec<String> = (0..declaration.operands.len()).map(|index| format!("X{index}")).collect();
    if variables.is_empty() {
        declaration.name.clone()
    } else {
        format!("{}({})", declaration.name, variables.join(", "))
    }
}

fn sequence(declaration: &Declaration, wording: &[Item], starts_with_verb: bool) -> String {
    let items =
        wording.iter().enumerate().map(|(index, one)| item(declaration, one, starts_with_verb && index == 0));
    if wording.is_empty() { "[]".to_owned() } else { items.collect::<Vec<_>>().join(", ") }
}

fn item(declaration: &Declaration, item: &Item, is_verb: bool) -> String {
    match item {
        Item::Word(word) => terminal(&word.to_lowercase(), is_verb),
        Item::Operand(name) => {
            let (index, sort) = declaration.operand(name);
            format!("{}(X{index})", sort.category())
        }
        Item::Choice(choices) => {
            let bodies: Vec<String> =
                choices.iter().map(|choice| sequence(declaration, choice, is_verb)).collect();
            format!("({})", bodies.join(" ; "))
        }
    }
}

/// Articles may be left out. A verb is no order in its past form, as in "killed processes".
fn terminal(word: &str, is_verb: bool) -> String {
    let atom = |text: &str| format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"));
    match word.split_once(':') {
        _ if matches!(word, "the" | "a" | "an") => "article".to_owned(),
        _ if word.starts_with('-') => format!("[{}]", atom(word)),
        Some((word, "noun")) => format!("[{}:noun]", atom(word)),
        None if is_verb => format!("([{0}] ; [{0}:verb:s] ; [{0}:verb:ing])", atom(word)),
        _ => format!("[{}]", word.split('-').map(atom).collect::<Vec<_>>().join(", ")),
    }
}
