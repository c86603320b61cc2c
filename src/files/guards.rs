//! What keeps a change from doing harm: protected folders, and names that must not be lost.

use super::context::Context;
use super::criterion::Glimpse;
use super::path::{Path, base_name, relative_to};
use super::search::Search;
use super::set::{Cut, FileSet, Members};
use crate::message::{Refusal, message};
use crate::quote;

/// Where the script given to [`through_temporary`] writes. `zip` wants the extension.
pub const TEMPORARY: &str = r#""$d"/new.zip"#;

/// Replaces `target` in one step, and only once `write` has made the whole new file. That is made
/// elsewhere, where a search cannot find it.
pub fn through_temporary(target: &Path, write: &str) -> String {
    format!(
        r#"(t={} && d=$(mktemp -d) && trap 'rm -rf "$d" "$t.$$"' EXIT && {write} && cp -p "$t" "$t.$$" && cat {TEMPORARY} > "$t.$$" && mv "$t.$$" "$t")"#,
        target.shell()
    )
}

/// Runs `body` in `sh` with each member in `$f`, and with `argument` in `$0`.
pub fn for_each(set: &FileSet, body: &str, argument: &str) -> String {
    set.run(&format!("sh -c {} {argument}", quote::word(&format!("for f; do {body}; done"))))
}

/// A command that fails if two members would get one name or, unless `may_overwrite`, if a new name
/// is taken. `naming` puts the new path of `$f` in `$t`.
pub fn name_check(set: &FileSet, naming: &str, argument: &str, may_overwrite: bool) -> String {
    let taken =
        if may_overwrite { "" } else { r#"; if [ -e "$t" ] || [ -L "$t" ]; then printf "%s\0" "$t"; fi"# };
    let names = for_each(set, &format!(r#"{naming}; printf "%s\0" "$t"{taken}"#), argument);
    let repeats = r#"seen[$0]++ == 1 { print "two files would be named " $0; clash = 1 } END { exit clash }"#;
    format!(r"{names} | LC_ALL=C tr '\000\001-\037' '\n[?*]' | awk '{repeats}' >&2")
}

/// Refuses to delete or move `/`, the home folder, the working folder or a folder above them.
pub fn check_removable(set: &FileSet, context: &Context) -> Result<(), Refusal> {
    let surroundings = context.surroundings;
    let protected = protected_folders(context);
    let hit = match &set.members {
        Members::Named(paths) => paths.iter().find_map(|path| {
            let (folder, name) = path.split(surroundings);
            let is_everything =
                name.matches("x", false) == Some(true) && name.matches("y.z", false) == Some(true);
            let emptied = Some(surroundings.absolute(&folder.actual))
                .filter(|folder| is_everything && is_vital(folder, context));
            let named = path.expand(surroundings).into_iter().filter(|path| !surroundings.is_link(path));
            emptied.or_else(|| {
                named.map(|path| surroundings.absolute(&path)).find(|path| protected.contains(path))
            })
        }),
        Members::Found(search) => {
            let roots = search.roots.iter().flat_map(|root| root.expand(surroundings));
            roots.map(|root| surroundings.absolute(&root)).find_map(|root| {
                let is_few = set.cuts.iter().any(|cut| !matches!(cut, Cut::AllButFirst(_)));
                let is_emptied = !is_few && takes_everything(search) && is_vital(&root, context);
                let found = protected.iter().find(|folder| may_find(search, &root, folder));
                found.cloned().or(is_emptied.then_some(root))
            })
        }
    };
    hit.map_or(Ok(()), |folder| {
        Err(Refusal::failed(message!(
            "{folder} は削除も移動もしません。ルート、ホーム、作業フォルダとその親は保護されています。",
            "Refusing to delete or move {folder}: the root, the home folder, and the working folder and its parents are protected.",
        )))
    })
}

fn protected_folders(context: &Context) -> Vec<String> {
    let ancestors = |path: &str| {
        let absolute = context.surroundings.absolute(path);
        std::path::Path::new(&absolute)
            .ancestors()
            .map(|path| path.to_string_lossy().into_owned())
            .collect::<Vec<_>>()
    };
    [ancestors("."), ancestors("~")].concat()
}

/// A protected folder that may not be emptied either. The working folder may be, unless it is home.
fn is_vital(folder: &str, context: &Context) -> bool {
    let is_just_here = folder == context.surroundings.absolute(".")
        && folder != "/"
        && relative_to(&format!("{}/x", context.surroundings.absolute("~")), folder).is_none();
    !is_just_here && protected_folders(context).iter().any(|protected| protected == folder)
}

fn takes_everything(search: &Search) -> bool {
    let takes =
        |path, kind| search.holds(&Glimpse { path, kind: Some(kind), size_bytes: None }) == Some(true);
    ['f', 'd'].into_iter().any(|kind| takes("x", kind) && takes("y.z", kind))
}

fn may_find(search: &Search, root: &str, folder: &str) -> bool {
    let depth = match relative_to(folder, root) {
        Some(rest) => rest.split('/').count() as u64,
        None if folder == root => 0,
        None => return false,
    };
    let name = if base_name(folder).is_empty() { "/" } else { folder };
    // A folder that holds the working or the home folder is not empty.
    let wants_empty = search.criteria.iter().any(|criterion| criterion.code() == "-empty");
    (search.min_depth..=search.max_depth.unwrap_or(u64::MAX)).contains(&depth)
        && !wants_empty
        && search.holds(&Glimpse { path: name, kind: Some('d'), size_bytes: None }) != Some(false)
}
