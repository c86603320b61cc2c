//! `nlsh grammar check`

use super::{Outcome, counted, input, operator_check};
use crate::dcg::{Finding, Grammar, Problem};
use crate::english;
use crate::language::Languages;
use crate::sentence::Domain;
use clap::Args;
use std::io::Write;
use std::path::PathBuf;

/// How a finding is introduced, and how its kind is counted.
const WORDING: [(Problem, &str, &str); 4] = [
    (Problem::Undefined, "undefined category", "undefined"),
    (Problem::Unreachable, "unreachable category", "unreachable"),
    (Problem::LeftRecursion, "left recursion", "left-recursive"),
    (Problem::Cycle, "cycle", "cyclic"),
];

#[derive(Args, Debug)]
pub struct Request {
    /// A .dcg grammar, or a .toml operator grammar [default: nlsh's own grammars]
    file: Option<PathBuf>,
    /// The category from which the others must be reachable [default: the head of the first rule]
    #[arg(long, value_name = "CAT", requires = "file")]
    start: Option<String>,
}

impl Request {
    pub fn run(&self, out: &mut dyn Write) -> Outcome {
        let Some(path) = &self.file else {
            check_built_in("", &input::own_languages()?, Domain::Shell, out)?;
            return check_built_in(" of the blocks world", &crate::blocks::languages()?, Domain::Blocks, out);
        };
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            return operator_check::of_file(path, self.start.as_deref(), out);
        }
        let grammar = input::read_grammar(path)?;
        let start = self.start.as_deref().or(grammar.start()).unwrap_or_default();
        if !grammar.has_category(start) {
            return Ok(input::no_such_category(start));
        }
        report(&path.display().to_string(), &grammar, &grammar.check(&[start]), out)
    }
}

fn check_built_in(owner: &str, languages: &Languages, domain: Domain, out: &mut dyn Write) -> Outcome {
    let (grammar, name) = (languages.english().grammar(), format!("English{owner}"));
    let mut findings = grammar.check(&[domain.start(), english::MEANING]);
    let literals = findings.extract_if(.., |finding| finding.problem == Problem::Undefined);
    let literals: Vec<String> = literals.map(|finding| finding.subject).collect();
    writeln!(out, "{name}: without rules, for the sentence's literals to supply: {}", literals.join(", "))?;
    report(&name, grammar, &findings, out)?;
    operator_check::of_built_in(&format!("Japanese{owner}"), languages.japanese(), domain, out)
}

fn report(name: &str, grammar: &Grammar, findings: &[Finding], out: &mut dyn Write) -> Outcome {
    let mut totals = Vec::new();
    for (problem, label, adjective) in WORDING {
        let own: Vec<_> = findings.iter().filter(|finding| finding.problem == problem).collect();
        own.iter()
            .try_for_each(|finding| writeln!(out, "{}: {label}: {}", finding.location, finding.subject))?;
        totals.extend((!own.is_empty()).then(|| format!("{} {adjective}", own.len())));
    }
    let (rules, categories) = grammar.size();
    let verdict = if totals.is_empty() { "ok".to_owned() } else { totals.join(", ") };
    let (rules, categories) =
        (counted(rules, "rule", "rules"), counted(categories, "category", "categories"));
    writeln!(out, "{name}: {rules}, {categories}: {verdict}")?;
    Ok(0)
}
