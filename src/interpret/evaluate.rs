//! Evaluates one tree: checks its sorts, applies the attribute rules, and hands it to its family.

use super::{Interpreter, Reading};
use crate::command::Command;
use crate::files;
use crate::message::{Language, Refusal, message};
use crate::table;
use crate::table::plan::{FileName, Input};
use crate::templates;
use crate::tree::{THEN, Tree};

const THAT: &str = "that";

impl Interpreter<'_> {
    pub fn evaluate(&self, tree: &Tree) -> Result<Command, Refusal> {
        let catalog = self.languages.catalog();
        if catalog.misfit(tree).is_some() || !catalog.has_sort(tree, "step") {
            return Err(Refusal::senseless(message!(
                "語句の組み合わせが意味をなしません。",
                "These phrases do not fit together."
            )));
        }
        let tree = catalog.evaluate(tree)?;
        if templates::is_used_in(&tree) {
            let is_keyword = |word: &str| self.languages.front_end(Language::English).knows(word);
            return templates::evaluate(
                &tree,
                &templates::Context { surroundings: self.surroundings, is_keyword: &is_keyword },
            );
        }
        if files::handles(&tree) {
            return files::evaluate(&tree, self.options, self.surroundings);
        }
        table::evaluate(&tree, self.options, self.surroundings)
    }

    /// One tree for all the orders and paddings of a request that mean the same, with the previous
    /// request in place of the word that refers to it.
    pub fn canonical(&self, tree: &Tree) -> Tree {
        let said = &steps_of(tree);
        let is_option = |step: &&Tree| self.languages.catalog().has_sort(step, "file_option");
        let first = said.iter().find(|step| !is_option(step));
        let refers_back =
            first.is_some_and(|step| step.any(&|part| matches!(part.operator(), THAT | "those_files")));
        let earlier =
            self.previous.filter(|_| refers_back).map_or(&[][..], |previous| previous.members(THEN));
        let mut steps = without_anaphors(earlier.iter().chain(said));
        let is_source = |step: &Tree| self.languages.catalog().has_sort(step, "source");
        if let Some(index) = steps.iter().position(is_source) {
            let source = steps.remove(index);
            steps.retain(|step| *step != source);
            steps.insert(0, source);
        }
        steps.retain(|step| step.operator() != "rows");
        if steps.iter().all(is_source) {
            steps.push(Tree::nullary("rows"));
        }
        let last_source = self.last_source.filter(|_| !refers_back && !steps.iter().any(is_source));
        let request = Tree::node(THEN, steps);
        match last_source.filter(|_| self.lacks_input(&request)) {
            Some(source) => Tree::node(THEN, vec![source.clone(), request]),
            None => request,
        }
    }

    /// "The date" and ユーザー名 ask about the system, unless the input has such a column.
    pub(super) fn could_be_column(&self, reading: &Reading) -> bool {
        reading.tree.members(THEN)[0].operands().is_empty()
            && !reading.command.is_for_shell
            && self.is_simple_command(&reading.tree)
    }

    pub(super) fn is_simple_command(&self, tree: &Tree) -> bool {
        self.languages.catalog().evaluate(tree).is_ok_and(|tree| templates::is_used_in(&tree))
    }

    /// Whether this is a request about a table, with nothing but standard input to read.
    fn lacks_input(&self, request: &Tree) -> bool {
        let Ok(tree) = self.languages.catalog().evaluate(request) else { return false };
        !templates::is_used_in(&tree)
            && !files::handles(&tree)
            && self.evaluate(request).ok().is_none_or(|command| command.reads_stdin)
    }
}

/// "Them" goes on from the step before it. After "are there any", that is what was found, not the answer.
fn without_anaphors<'a>(said: impl Iterator<Item = &'a Tree>) -> Vec<Tree> {
    let mut steps: Vec<Tree> = Vec::new();
    for step in said {
        if step.any(&|part| matches!(part.operator(), THAT | "those_files")) {
            steps.pop_if(|last| last.operator() == "exists");
            if let Some(last) = steps.last_mut().filter(|last| last.operator() == "files_exist") {
                *last = Tree::node("find_files", last.operands().to_vec());
            }
        }
        steps.extend((step.operator() != THAT).then(|| step.clone()));
    }
    steps
}

/// The steps of a request. A step said inside another, as `beside(step, phrase)`, comes just before it.
fn steps_of(request: &Tree) -> Vec<Tree> {
    fn lift(tree: &Tree, steps: &mut Vec<Tree>) -> Tree {
        match tree.parts() {
            ("beside", [step, phrase]) => {
                steps.extend(steps_of(step));
                lift(phrase, steps)
            }
            ("", _) => tree.clone(),
            (operator, operands) => {
                Tree::node(operator, operands.iter().map(|one| lift(one, steps)).collect())
            }
        }
    }
    let mut steps = Vec::new();
    for step in request.members(THEN) {
        let rest = lift(step, &mut steps);
        steps.extend_from_slice(rest.members(THEN));
    }
    steps
}

/// The reading's tree, with what its command assumes made explicit.
pub fn as_understood(reading: &Reading) -> Tree {
    let note = Tree::nullary("header_uncounted");
    if reading.command.leaves_header_uncounted && !reading.tree.members(THEN).contains(&note) {
        Tree::node(THEN, vec![reading.tree.clone(), note])
    } else {
        reading.tree.clone()
    }
}

/// The file that a request reads.
pub fn input_of(tree: &Tree) -> Option<Input> {
    tree.members(THEN).iter().find_map(|step| match step.parts() {
        ("file", [Tree::Text(path)]) => Some(Input::Files(vec![FileName::Path(path.clone())])),
        ("files", [Tree::Text(glob)]) => Some(Input::Files(vec![FileName::Glob(glob.clone())])),
        _ => None,
    })
}
