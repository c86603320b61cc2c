//! Compiles a value to the text that it prints as.

use super::awk::{Code, atom};
use super::flow::Flow;
use super::value::{Number, Value};
use super::{Outcome, too_intricate};
use crate::table::layout::{Cells, Kind, Separator};
use crate::table::plan::Expr;

impl Flow<'_> {
    pub fn value(&mut self, expr: &Expr) -> Outcome<Value> {
        if let Some((_, value)) = self.known.iter().find(|(known, _)| known == expr) {
            return Ok(value.clone());
        }
        Ok(match expr {
            Expr::Text(text) => {
                self.has_folds |= text.contains('\n');
                self.is_ascii &= text.is_ascii();
                self.literal(text)
            }
            Expr::Column(position) => {
                let cell = self.cell_at(&self.row, *position, false);
                self.note_use(&cell);
                cell
            }
            Expr::Line => self.line_value(),
            Expr::FileName => Value::text(self.file_name.clone().ok_or_else(too_intricate)?, Kind::Text),
            Expr::Concat(parts) => self.concatenation(parts)?,
            Expr::Edit(inner, edit) => self.edited(inner, edit)?,
            Expr::DatePart(part, inner) => self.date_part(*part, inner)?,
            Expr::If { condition, then, otherwise } => {
                let condition = self.condition(condition)?;
                let (then, otherwise) = (self.value(then)?, self.value(otherwise)?);
                Value {
                    code: condition.choose(&then.code, &otherwise.code),
                    kind: if then.kind == otherwise.kind { then.kind } else { Kind::Unknown },
                    cells: then.cells.merged(&otherwise.cells),
                    number: None,
                    is_bare: then.is_bare && otherwise.is_bare,
                    is_line: then.is_line || otherwise.is_line,
                    origins: [then.origins, otherwise.origins].concat(),
                }
            }
            Expr::Previous(inner) => {
                let value = self.value(inner)?;
                let (above, current) = (self.fresh("above"), self.fresh("current"));
                self.run(format!("{above} = {current} \"\"; {current} = {}", value.code));
                Value { cells: Cells { has_empty: true, ..value.cells.clone() }, ..value.kept_in(above) }
            }
            Expr::Across(function, spans) => self.across(*function, spans),
            Expr::Aggregate(_) | Expr::Share(_) | Expr::Rank(_) => return Err(too_intricate()),
            Expr::Number(number) => Value {
                code: Code::string(&(number + 0.0).to_string()),
                ..Number::literal(*number).into_value()
            },
            _ => self.calculated(expr)?.into_value(),
        })
    }

    pub fn literal(&self, text: &str) -> Value {
        let cells = Cells { has_empty: text.is_empty(), has_padding: false, ..Cells::unknown() };
        Value { cells, is_bare: self.is_bare(text), ..Value::text(Code::text(text), Kind::Text) }
    }

    /// Whether `text` can stand in a cell as it is.
    pub fn is_bare(&self, text: &str) -> bool {
        match &self.separator {
            Separator::Blanks => !text.contains([' ', '\t', '\n']),
            Separator::Text(separator) => !text.contains(separator) && !text.contains(['"', '\r', '\n']),
        }
    }

    fn concatenation(&mut self, parts: &[Expr]) -> Outcome<Value> {
        let parts = parts.iter().map(|part| self.value(part)).collect::<Outcome<Vec<_>>>()?;
        let code = match &parts[..] {
            [only] => atom!("({} \"\")", only.code.at(super::awk::Level::Atom)),
            _ => Code::concatenation(parts.iter().map(|part| part.code.clone())),
        };
        Ok(Value {
            is_bare: parts.iter().all(|part| part.is_bare),
            is_line: parts.iter().any(|part| part.is_line),
            ..Value::text(code, Kind::Text)
        })
    }

    /// One text that differs whenever one of `keys` does.
    pub fn key(&mut self, keys: &[Expr]) -> Outcome<Code> {
        let keys = keys.iter().map(|key| Ok(self.value(key)?.code)).collect::<Outcome<Vec<_>>>()?;
        Ok(Code::joined(keys, "SUBSEP"))
    }
}
