//! Says what is doubtful about a file, so that no doubt is settled in silence.

use super::{Cells, Certainty, Facts, Layout};
use crate::message::{Message, Refusal, message};
use crate::table::plan::Overrides;
use crate::tree::Tree;

impl Cells {
    /// Whether 01/02/2024 is the first of February.
    pub fn is_day_first(&self, overrides: &Overrides) -> bool {
        overrides.day_first.unwrap_or(self.has_day_first)
    }

    fn review_dates(&self, name: &str, overrides: &Overrides) -> Result<(), Refusal> {
        let is_day_first = self.is_day_first(overrides);
        if self.has_day_first && !is_day_first || self.has_month_first && is_day_first {
            return Err(Refusal::failed(match overrides.day_first {
                Some(_) => message!(
                    "{name} には、指定された日と月の順では読めない日付があります。",
                    "{name} has dates that do not fit the order of day and month that was given."
                ),
                None => message!(
                    "{name} には、日が先の日付と月が先の日付が混在しています。2024-01-31 のような形に揃えてください。",
                    "{name} has both dates with the day first and dates with the month first. Write them all one way, such as 2024-01-31."
                ),
            }));
        }
        let is_settled = overrides.day_first.is_some() || self.has_day_first || self.has_month_first;
        match &self.either_order {
            Some(date) if !is_settled => Err(either(
                message!(
                    "{name} の日付「{date}」は、日と月のどちらが先か分かりません。「日付を日月年の順で読んで」または「日付を月日年の順で読んで」と指定してください。",
                    "In {name}, the date {date} may have its day or its month first. Say \"read dates day first\" or \"read dates month first\"."
                ),
                ["day_first", "month_first"],
            )),
            _ => Ok(()),
        }
    }
}

impl Facts {
    /// Refuses a file that can be read in two ways or in none, and otherwise gives the warnings that
    /// its reader should see.
    pub fn review(
        &self,
        name: &str,
        layout: &Layout,
        overrides: &Overrides,
    ) -> Result<Vec<Message>, Refusal> {
        if let Some(line) = self.open_quote_line {
            return Err(Refusal::failed(message!(
                "{name} の {line} 行目の引用符（\"）が閉じていないため、セルの区切りが分かりません。引用符を閉じるか、取り除いてください。",
                "A quotation mark (\") on line {line} of {name} is never closed, so its cells cannot be told apart. Close it or remove it."
            )));
        }
        self.columns.iter().try_for_each(|cells| cells.review_dates(name, overrides))?;
        self.review_decimal_marks(name)?;

        let mut warnings = Vec::new();
        if layout.storage.certainty == Certainty::Doubtful {
            let encoding = layout.storage.encoding.iconv_name();
            warnings.push(message!(
                "{name} の文字コードがはっきりしないため、{encoding} として読みます。文字化けするときは --encoding で指定してください。",
                "The encoding of {name} is not certain, and it is read as {encoding}. If text looks wrong, give it with --encoding."
            ));
        }
        if let Some(line) = self.overflow_line.filter(|_| layout.has_header) {
            warnings.push(message!(
                "{name} の {line} 行目は、見出しよりセルが多くなっています。区切り文字を含む値が引用符で囲まれていないかもしれません。",
                "Line {line} of {name} has more cells than the header. A value that holds the separator may lack its quotation marks."
            ));
        }
        if let Some(line) = self.total_line.filter(|_| layout.has_header) {
            warnings.push(message!(
                "{name} の {line} 行目は合計の行のようですが、データとして扱います。除くには「最後の行を除いて」と指定してください。",
                "Line {line} of {name} looks like a row of totals, and is taken as data. To leave it out, first \"remove the last row\"."
            ));
        }
        Ok(warnings)
    }

    fn review_decimal_marks(&self, name: &str) -> Result<(), Refusal> {
        let is_settled = self.columns.iter().any(|cells| cells.has_comma_marks || cells.has_point_marks);
        match self.columns.iter().find_map(|cells| cells.either_mark.as_ref()) {
            Some(number) if !is_settled => Err(either(
                message!(
                    "{name} の「{number}」は、小数か桁区切りか分かりません。「カンマを小数点として読んで」または「ピリオドを小数点として読んで」と指定してください。",
                    "In {name}, {number} may have a decimal mark or a thousands mark. Say \"use a decimal comma\" or \"use a decimal point\"."
                ),
                ["decimal_comma", "decimal_point"],
            )),
            _ => Ok(()),
        }
    }
}

fn either(message: Message, options: [&str; 2]) -> Refusal {
    Refusal { choices: options.map(Tree::nullary).to_vec(), ..Refusal::ambiguous(message) }
}
