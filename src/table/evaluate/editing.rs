//! The steps that edit text, and that cut lines apart or put them together.

use super::derived::choice;
use super::leaves::{self, misfit};
use super::query::Query;
use super::references::{Need, Purpose, Scope};
use super::values::edited;
use super::{Outcome, patterns};
use crate::table::plan::{Edit, End, Expr, Pattern, Pieces, Position, Span, Stage};
use crate::tree::Tree;

impl Query<'_> {
    pub fn editing_step(&mut self, step: &Tree) -> Outcome<bool> {
        match step.parts() {
            ("within", [targets, edit]) => {
                for target in self.settled()?.subjects(targets, Need::Text)? {
                    self.edit(target, edit)?;
                }
            }
            ("substitute", [_, pair]) if let Some(glue) = joins_lines(pair) => {
                self.push_reshaping(Stage::JoinLines(glue))?
            }
            (
                "substitute"
                | "rewrite"
                | "surround"
                | "only_where"
                | "erase_first_characters"
                | "erase_last_characters",
                _,
            ) => {
                let was_chosen = self.pending.shown.is_some();
                self.settle()?;
                // The header of a chosen column is its name, and is not part of its text.
                let is_one_column = self.schema.has_header && self.schema.columns.len() == 1 && was_chosen;
                self.edit(if is_one_column { Expr::column(1) } else { Expr::Line }, step)?;
            }
            ("extract_matches", [tree]) if let Some(field) = self.web_log_field(tree) => {
                self.apply(&Tree::node("show", vec![field]))?;
            }
            ("extract_matches", [tree]) => {
                let run = Tree::node("run_of", vec![tree.clone()]);
                let pattern = self.scope(Purpose::Show).pattern(if patterns::is_character_class(tree)? {
                    &run
                } else {
                    tree
                })?;
                self.explode(Pieces::Matches(pattern))?;
            }
            ("each_word", []) => self.explode(Pieces::Words)?,
            ("each_field", []) => self.explode(Pieces::Fields)?,
            ("each_character", []) => self.explode(Pieces::Characters)?,
            ("join_lines", [glue]) => {
                let is_of_a_column = self.pending.shown.is_some();
                self.settle()?;
                if is_of_a_column {
                    self.drop_header()?;
                }
                self.push_reshaping(Stage::JoinLines(leaves::written(glue)?))?;
            }
            ("insert_first", [text]) => {
                self.push_reshaping(Stage::AddLine { end: End::First, text: leaves::written(text)? })?
            }
            ("insert_last", [text]) => {
                self.push_reshaping(Stage::AddLine { end: End::Last, text: leaves::written(text)? })?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// "The URLs" of a web log are those that were asked for, not the referrers that look like URLs.
    fn web_log_field(&self, pattern: &Tree) -> Option<Tree> {
        let ("class", [_, name]) = pattern.parts() else { return None };
        let is_whole = self.pending.shown.is_none() && !self.schema.has_header;
        let scope = self.scope(Purpose::Show);
        scope.log_field("method").and(scope.log_field(name.as_text()?)).filter(|_| is_whole)?;
        Some(Tree::node("column", vec![name.clone()]))
    }

    fn edit(&mut self, target: Expr, edit: &Tree) -> Outcome {
        let value = self.scope(Purpose::Show).about(target.clone()).edited(target.clone(), edit)?;
        self.rewrite(target, value)
    }

    fn explode(&mut self, into: Pieces) -> Outcome {
        self.push_reshaping(Stage::Explode { value: Expr::Line, into })
    }
}

/// What a replacement puts between the lines, if it replaces their ends.
fn joins_lines(pair: &Tree) -> Option<String> {
    let ("pair", [old, new]) = pair.parts() else { return None };
    leaves::literal(new).filter(|_| leaves::literal(old).as_deref() == Some("\n"))
}

impl Scope<'_> {
    fn edited(&self, text: Expr, edit: &Tree) -> Outcome<Expr> {
        Ok(match edit.parts() {
            ("rewrite", [value]) => self.value(value, Need::Text)?,
            ("substitute", [extent, pairs]) => {
                let pairs = leaves::items(pairs)
                    .iter()
                    .map(|pair| self.replacements(pair))
                    .collect::<Outcome<Vec<_>>>()?;
                edited(
                    text,
                    Edit::Replace { pairs: pairs.concat(), first_only: extent.operator() == "first" },
                )
            }
            ("surround", [before, after]) => {
                let parts = [Expr::Text(leaves::written(before)?), text, Expr::Text(leaves::written(after)?)];
                Expr::Concat(parts.into_iter().filter(|part| *part != Expr::Text(String::new())).collect())
            }
            ("erase_first_characters", [count]) => edited(
                text,
                Edit::Cut(Span { from: Position::At(1), to: Position::At(leaves::ordinal(count)?) }),
            ),
            ("erase_last_characters", [count]) => edited(
                text,
                Edit::Cut(Span {
                    from: Position::FromEnd(leaves::ordinal(count)?),
                    to: Position::FromEnd(1),
                }),
            ),
            ("only_where", [condition, edit]) => {
                choice(self.condition(condition)?, self.edited(text.clone(), edit)?, text)
            }
            _ => return Err(misfit()),
        })
    }

    fn replacements(&self, pair: &Tree) -> Outcome<Vec<(Pattern, String)>> {
        let ("pair", [old, new]) = pair.parts() else { return Err(misfit()) };
        let new = leaves::written(new)?;
        let sought = if old.operator() == "or" { old.operands() } else { leaves::items(old) };
        let replacement = |old: &Tree| {
            // Deleting a bare word that names a column is dropping that column, which is another tree.
            let names_a_column =
                old.operator() == "word" && self.find_column(&leaves::written(old)?)?.is_some();
            if new.is_empty() && names_a_column
                || leaves::literal(old).is_some_and(|text| text.contains('\n'))
            {
                return Err(misfit());
            }
            Ok((self.pattern(old)?, new.clone()))
        };
        sought.iter().map(replacement).collect()
    }
}
