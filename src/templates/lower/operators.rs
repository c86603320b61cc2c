//! Writes each declaration as a catalog operator, whose attribute rule is its template.

use super::declaration::{Declaration, Role, Sort};
use super::script::{Piece, Place, Script};
use super::wording::{self, Item, Wording};
use super::{english, japanese};
use crate::tree::Tree;
use toml::Table;

pub fn catalog(declarations: &[Declaration]) -> String {
    let operators: Table = declarations.iter().map(|one| (one.name.clone(), operator(one).into())).collect();
    Table::from_iter([("operators".to_owned(), operators.into())]).to_string()
}

fn operator(declaration: &Declaration) -> Table {
    let sort_of = |(_, sort): &(String, String)| match Sort::named(sort) {
        Sort::Number | Sort::Count | Sort::Month => "number ".to_owned(),
        Sort::Files => "file_set ".to_owned(),
        Sort::Expansion => "expansion ".to_owned(),
        phrase @ Sort::Phrase(_) => format!("{} ", phrase.category()),
        _ => "text ".to_owned(),
    };
    let operands: String = declaration.operands.iter().map(sort_of).collect();
    let sorts = format!("{operands}-> {}", declaration.phrase.as_deref().unwrap_or("step"));
    let ja = scheme(declaration, &declaration.japanese, japanese::plain, "", "{}を表示する");
    let en = scheme(declaration, &declaration.english, english::plain, " ", "show {}");
    let schemes = [("ja", ja.clone().or(en.clone())), ("en", en.or(ja))];
    let keys = [("sorts", Some(sorts)), ("rule", Some(rule(declaration)))].into_iter().chain(schemes);
    keys.map(|(key, value)| (key.to_owned(), value.unwrap_or_default().into())).collect()
}

/// The unparse scheme: the first wording at its plainest.
fn scheme(
    declaration: &Declaration,
    wordings: &[(Role, Wording)],
    plain: fn(&str) -> String,
    joiner: &str,
    showing: &str,
) -> Option<String> {
    let (role, wording) = wordings.first()?;
    let say = |item: &Item| match item {
        Item::Operand(name) => match declaration.operand(name) {
            (index, Sort::File | Sort::Folder | Sort::Path | Sort::FileName) => {
                format!("{{{}:name}}", index + 1)
            }
            (index, Sort::Month) if joiner.is_empty() => format!("{{{}}}月", index + 1),
            (index, Sort::Month) => format!("month {{{}}}", index + 1),
            (index, _) => format!("{{{}}}", index + 1),
        },
        Item::Word(word) => plain(word),
        Item::Choice(_) => String::new(),
    };
    let said = wording::plainest(wording).into_iter().map(say).collect::<Vec<_>>().join(joiner);
    Some(if *role == Role::Shows { showing.replace("{}", &said) } else { said })
}

/// The primitives that `templates::evaluate` reads.
fn rule(declaration: &Declaration) -> String {
    let Some(script) = &declaration.script else {
        let operands: String =
            (1..=declaration.operands.len()).map(|number| format!(", ${number}")).collect();
        return format!("sh_for_shell({}{operands})", text(&declaration.name));
    };
    let script = template(declaration, script);
    if declaration.phrase.is_some() {
        return script;
    }
    let mut parts = vec![text(&declaration.effect), script];
    parts.extend(
        declaration.processes.iter().map(|ids| format!("sh_processes({})", template(declaration, ids))),
    );
    parts.extend(
        declaration.failure.iter().map(|why| format!("sh_failure({}, {})", text(&why.ja), text(&why.en))),
    );
    parts.extend(declaration.has_header.then(|| "sh_header".to_owned()));
    format!("sh_command({})", parts.join(", "))
}

fn template(declaration: &Declaration, script: &Script) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Code(code) => text(code),
        Piece::Hole { name, place } => {
            let (index, _) = declaration.operand(name);
            let place = match place {
                Place::Argument | Place::Code => "argument",
                Place::Guarded => "guarded",
                Place::Program => "program",
            };
            format!("sh_hole({}, {}, ${})", text(&declaration.operands[index].1), text(place), index + 1)
        }
    };
    let tools = script.tools.iter().map(|tool| format!("sh_tool({})", text(tool)));
    format!("sh_template({})", script.pieces.iter().map(piece).chain(tools).collect::<Vec<_>>().join(", "))
}

fn text(text: &str) -> String {
    Tree::text(text).to_term()
}
