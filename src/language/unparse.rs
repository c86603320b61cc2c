//! Says a tree as a sentence, by each operator's unparse scheme.

use super::Languages;
use crate::message::Language;
use crate::sentence::quoted;
use crate::tree::{THEN, Tree};

pub struct Unparser<'a> {
    pub languages: &'a Languages,
    pub language: Language,
}

impl Unparser<'_> {
    /// `form` is one that a scheme asks for, as in `{1:link}`, or empty for the plain one.
    pub fn say(&self, tree: &Tree, form: &str) -> String {
        match tree {
            Tree::Text(text) if form == "bare" || (form == "name" && is_plain_name(text)) => text.clone(),
            Tree::Text(text) => quoted(text, self.language),
            Tree::Number(number) if form == "two_digits" => format!("{number:02}"),
            Tree::Node(name, operands) => match (name.as_str(), self.language) {
                (THEN, Language::Japanese) => self.chain(operands, "link", "、", form),
                (THEN, Language::English) => self.chain(operands, "", ", then ", form),
                ("list", _) => self.list(operands, form),
                ("and" | "or", _) => self.coordinate(tree, form),
                ("not", _) if operands.len() == 1 => self.negate(&operands[0], form),
                _ => self.apply(tree, form),
            },
            other => other.to_string(),
        }
    }

    fn chain(&self, members: &[Tree], inner_form: &str, joiner: &str, last_form: &str) -> String {
        let form_at = |index: usize| if index + 1 == members.len() { last_form } else { inner_form };
        let said = members.iter().enumerate().map(|(index, member)| self.member(member, form_at(index)));
        said.collect::<Vec<_>>().join(joiner)
    }

    /// A coordination inside another is bracketed.
    fn member(&self, tree: &Tree, form: &str) -> String {
        match (tree.operator(), self.language) {
            ("and" | "or", Language::Japanese) if self.is_condition(tree) => {
                self.inflect(format!("{}である", self.bracketed(tree)), form)
            }
            ("and" | "or", _) => self.bracketed(tree),
            _ => self.say(tree, form),
        }
    }

    fn bracketed(&self, tree: &Tree) -> String {
        match self.language {
            Language::Japanese => format!("（{}）", self.say(tree, "")),
            Language::English => format!("({})", self.say(tree, "")),
        }
    }

    fn list(&self, members: &[Tree], form: &str) -> String {
        let said: Vec<String> = members
            .iter()
            .map(|member| self.operand(member, form, members.len() > 1 && self.nests(member)))
            .collect();
        match (self.language, said.split_last()) {
            (Language::Japanese, _) if members.iter().any(|member| self.ends_in_particle(member)) => {
                said.join("、")
            }
            (Language::Japanese, _) => said.join(if form == "or" { "か" } else { "と" }),
            (Language::English, Some((last, others))) => {
                format!("{} {} {last}", others.join(", "), if form == "or" { "or" } else { "and" })
            }
            (Language::English, None) => String::new(),
        }
    }

    fn coordinate(&self, tree: &Tree, form: &str) -> String {
        let (name, members) = tree.parts();
        match (self.language, name, self.is_condition(tree)) {
            (Language::English, ..) => self.chain(members, form, &format!(" {name} "), form),
            (Language::Japanese, "and", true) => self.chain(members, "and", "、かつ", form),
            (Language::Japanese, _, true) => self.chain(members, "", "か、または", form),
            (Language::Japanese, "and", false) => self.chain(members, form, "および", form),
            (Language::Japanese, _, false) => self.chain(members, form, "または", form),
        }
    }

    fn negate(&self, tree: &Tree, form: &str) -> String {
        let operator = self.languages.catalog().operator(tree.operator());
        match (self.language, operator) {
            (_, Some(operator)) if operator.scheme(self.language, "not").is_some() => {
                self.inflect(self.apply(tree, "not"), form)
            }
            (Language::Japanese, Some(_)) => self.inflect(self.apply(tree, "not"), form),
            (Language::Japanese, None) => self.inflect(format!("{}でない", self.bracketed(tree)), form),
            (Language::English, _) => format!("not {}", self.bracketed(tree)),
        }
    }

    fn apply(&self, tree: &Tree, form: &str) -> String {
        let Some(operator) = self.languages.catalog().operator(tree.operator()) else {
            return tree.to_string();
        };
        let own = operator.scheme(self.language, form);
        let Some(mut scheme) = own.or(operator.scheme(self.language, "")) else { return tree.to_string() };
        let mut said = String::new();
        while let Some((before, (hole, after))) =
            scheme.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
        {
            let (which, asked) = hole.split_once(':').unwrap_or((hole, ""));
            // An operand that ends the phrase takes the phrase's inflection.
            if after.is_empty()
                && own.is_none()
                && asked.is_empty()
                && is_inflection(form)
                && self.language == Language::Japanese
            {
                return said + before + &self.hole(tree, which, form, operator.bracket);
            }
            said = said + before + &self.hole(tree, which, asked, operator.bracket);
            scheme = after;
        }
        said += scheme;
        if own.is_some() { said } else { self.inflect(said, form) }
    }

    fn hole(&self, tree: &Tree, which: &str, form: &str, brackets: bool) -> String {
        let operands = tree.operands();
        match which.parse::<usize>().ok().and_then(|number| operands.get(number.wrapping_sub(1))) {
            Some(operand) => self.operand(operand, form, brackets && self.nests(operand)),
            None => self.say(&Tree::node("list", operands.to_vec()), form),
        }
    }

    fn operand(&self, tree: &Tree, form: &str, is_bracketed: bool) -> String {
        if is_bracketed { self.bracketed(tree) } else { self.say(tree, form) }
    }

    fn nests(&self, tree: &Tree) -> bool {
        self.languages.catalog().operator(tree.operator()).is_some_and(|operator| operator.bracket)
    }

    /// Such phrases are listed with commas, not with と.
    fn ends_in_particle(&self, tree: &Tree) -> bool {
        let operator = self.languages.catalog().operator(tree.operator());
        operator.is_some_and(|operator| matches!(operator.sort(), "key" | "replacement"))
    }

    /// By convention, the name of every sort of condition ends so.
    fn is_condition(&self, tree: &Tree) -> bool {
        match self.languages.catalog().operator(tree.operator()) {
            Some(operator) => operator.sort().ends_with("condition"),
            None => tree.operands().first().is_some_and(|first| self.is_condition(first)),
        }
    }

    fn inflect(&self, phrase: String, form: &str) -> String {
        if self.language != Language::Japanese || !is_inflection(form) {
            return phrase;
        }
        let irregular = [
            ("である", "であり", "でない"),
            ("ている", "ていて", "ていない"),
            ("がある", "があり", "がない"),
            ("にある", "にあり", "にない"),
            ("ない", "なく", "なくはない"),
        ];
        for (plain, linking, negative) in irregular {
            if let Some(stem) = phrase.strip_suffix(plain) {
                return format!("{stem}{}", if form == "not" { negative } else { linking });
            }
        }
        let inflected = self.languages.japanese().inflect(&phrase, &format!("-{form}"));
        inflected.unwrap_or_else(|| if form == "not" { format!("（{phrase}）でない") } else { phrase })
    }
}

fn is_inflection(form: &str) -> bool {
    matches!(form, "link" | "and" | "not")
}

/// Whether a name is sure to be read back whole without quotation marks.
fn is_plain_name(text: &str) -> bool {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-/~*".contains(c);
    let is_marked =
        text.contains('*') || (text.contains(['.', '/']) || text.contains(|c: char| c.is_ascii_digit()));
    let is_glob = text.contains(['*', '?']) && !text.contains(char::is_whitespace);
    is_glob
        || (text.chars().all(is_plain)
            && is_marked
            && text.contains(|c: char| c.is_ascii_alphabetic())
            && !text.ends_with('.'))
}
