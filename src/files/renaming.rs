//! Renaming each file of a set by one rule. No file is ever renamed onto another.

use super::context::{Context, Switch};
use super::criterion::Criterion;
use super::guards::{check_removable, for_each, name_check};
use super::pattern::Sought;
use super::selection::{Purpose, select};
use super::senseless;
use super::transfer::put_first;
use super::word::Word;
use crate::command::{Command, Effect};
use crate::message::{Refusal, message};
use crate::quote;
use crate::tree::Tree;

pub fn evaluate(step: &Tree, context: &Context) -> Result<Command, Refusal> {
    let [set, rule] = step.operands() else { return Err(senseless()) };
    let mut set = select(set, Purpose::WholeAction, context)?;
    check_removable(&set, context)?;
    let (edit, argument) = edit_of_name(rule)?;
    let (has_folders, is_whole) = (set.has_folders(context), set.cuts.is_empty());
    if let Some(search) = set.search_mut() {
        // Renaming a folder would change the paths of the members inside it.
        if has_folders && search.max_depth.is_none_or(|depth| depth > 1) {
            return Err(Refusal::not_understood(message!(
                "フォルダの名前をまとめて変えられるのは、1つの階層だけです。「直下」を付けてください。",
                "Folders can be renamed together only on one level. Say \"directly in\".",
            )));
        }
        if let ("exchange", [old, _], true) = (rule.operator(), rule.operands(), is_whole) {
            let holding =
                Word::glob("*").followed_by(Word::literal(&name_part(old)?)).followed_by(Word::glob("*"));
            search.criteria.push(Criterion::name(holding));
        }
    }
    let naming =
        format!(r#"n=${{f##*/}}; d=${{f%"$n"}}; {edit}; t=${{d:-./}}$n; [ "$d$n" != "$f" ] || continue"#);
    let mv = format!("mv{}", context.flags("", &[(Switch::Verbose, 'v')]));
    // All the names are read first, or a renamed file could be found and renamed again.
    let mut settled = set.clone();
    if set.search().is_some() {
        settled.order.get_or_insert(super::set::Order { key: super::set::Key::Path, descends: false });
    }
    let script = for_each(&settled, &format!(r#"{naming}; {mv} "$f" "$t" || exit"#), &argument);
    let mut command =
        set.explained(script, &mv, Effect::Change, message!("それぞれの名前を変える", "renames each"));
    let meaning =
        message!("名前が重なるなら、何もせずに止める", "stops before any change if a new name is taken");
    put_first(&mut command, name_check(&set, &naming, &argument, false), meaning);
    Ok(command)
}

/// Shell code that changes the name in `$n`, and the word that it needs in `$0`.
fn edit_of_name(rule: &Tree) -> Result<(&'static str, String), Refusal> {
    let word = |text: &Tree| name_part(text).map(|text| quote::word(&text));
    Ok(match rule.parts() {
        ("extension", [extension]) => {
            let extension = name_part(extension)?;
            let bare = extension.trim_start_matches('*').trim_start_matches('.');
            if bare.is_empty() || bare.contains(['*', '?']) {
                return Err(senseless());
            }
            (r#"case $n in ?*.*) n=${n%.*};; esac; n=$n.$0"#, quote::word(bare))
        }
        ("no_extension", []) => (r#"case $n in ?*.*) n=${n%.*};; esac"#, "sh".to_owned()),
        ("before", [text]) => ("n=$0$n", word(text)?),
        ("after", [text]) => ("n=$n$0", word(text)?),
        // No name holds a slash, so one can part the old text from the new.
        ("exchange", [old, new]) if !name_part(old)?.is_empty() => (
            r#"old=${0%/*} r=$n n=; while case $r in *"$old"*) true;; *) false;; esac; do n=$n${r%%"$old"*}${0#*/} r=${r#*"$old"}; done; n=$n$r"#,
            quote::word(&format!("{}/{}", name_part(old)?, name_part(new)?)),
        ),
        ("lower_case", []) => {
            (r#"n=$(printf %s/ "$n" | tr "[:upper:]" "[:lower:]"); n=${n%/}"#, "sh".to_owned())
        }
        ("upper_case", []) => {
            (r#"n=$(printf %s/ "$n" | tr "[:lower:]" "[:upper:]"); n=${n%/}"#, "sh".to_owned())
        }
        _ => return Err(senseless()),
    })
}

fn name_part(tree: &Tree) -> Result<String, Refusal> {
    let text = match tree.parts() {
        ("whitespace", []) => " ".to_owned(),
        ("text", [Tree::Text(text)]) if text.is_empty() => String::new(),
        _ => match Sought::read(tree)? {
            Sought::Text(text) => text,
            _ => return Err(senseless()),
        },
    };
    if text.contains('/') {
        return Err(Refusal::not_understood(message!(
            "名前に / は使えません。",
            "A name cannot hold a slash."
        ))
        .about(&text));
    }
    Ok(text)
}
