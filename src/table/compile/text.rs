//! Measures and edits text, in characters whichever awk runs it.

use super::awk::{Code, atom};
use super::flow::Flow;
use super::regex::Regex;
use super::value::Value;
use super::{Outcome, too_intricate};
use crate::message::{Refusal, message};
use crate::table::layout::Kind;
use crate::table::plan::{Edit, End, Expr, Pattern, Position};
use std::collections::BTreeSet;

const BLANK: &str = r"[ \t]";
const WIDE_BLANK: &str = r"([ \t]|　)";
/// The letters that change case where the input could not be read first.
const USUAL_LETTERS: [std::ops::RangeInclusive<char>; 4] = ['À'..='ž', 'Ά'..='ώ', 'Ѐ'..='џ', 'Ａ'..='ｚ'];

/// A text cut at its matches, which are the even pieces.
pub struct Matches {
    pub pieces: Code,
    pub count: Code,
}

impl Matches {
    /// Whether the match at `index` is at the edges of a word, where `regex` asks for that.
    pub fn fits(&self, regex: &Regex, index: &Code) -> Vec<Code> {
        let Matches { pieces, count } = self;
        let tests = [atom!("starts_word({pieces}, {index})"), atom!("ends_word({pieces}, {index}, {count})")];
        tests
            .into_iter()
            .zip(regex.word_edges)
            .filter(|(_, is_wanted)| *is_wanted)
            .map(|(test, _)| test)
            .collect()
    }

    pub fn looped(&self, index: &Code) -> String {
        format!("for ({index} = 2; {index} < {}; {index} += 2)", self.count)
    }
}

impl Flow<'_> {
    pub fn finder(&mut self, pattern: &Pattern) -> Outcome<Regex> {
        if Regex::matches_everywhere(pattern)? {
            return Err(Refusal::not_understood(message!(
                "このパターンは空の文字列にも一致します。* の代わりに + を使うなど、1文字以上に一致するようにしてください。",
                "This pattern also matches nothing at all. Make it match a character or more, as with + for *."
            )));
        }
        let regex = Regex::find(pattern, self.is_ascii)?;
        self.program.is_bytewise |= regex.is_bytewise;
        Ok(regex)
    }

    pub fn matches_in(&mut self, text: &Code, regex: &Regex) -> Matches {
        let (marked, pieces, count) = (self.assigned("s", text), self.fresh("piece"), self.fresh("pieces"));
        self.run(format!(r#"{}({}, "\375&\375", {marked})"#, regex.substituter(false), regex.literal()));
        self.run(format!(r#"{count} = split({marked}, {pieces}, "\375")"#));
        Matches { pieces, count }
    }

    pub fn measured(&mut self, expr: &Expr) -> Outcome<Code> {
        Ok(match expr {
            Expr::Length(inner) => {
                let text = self.value(inner)?.code;
                if self.is_ascii { atom!("length({text})") } else { atom!("chars({text})") }
            }
            Expr::ByteLength(inner) => {
                self.program.is_bytewise = true;
                atom!("length({})", self.value(inner)?.code)
            }
            Expr::WordCount(inner) => match self.value(inner)?.code {
                text if self.is_ascii && text == atom!("$0") && self.record.separator.text() == " " => {
                    atom!("NF")
                }
                text => atom!("words({text})"),
            },
            Expr::Occurrences(inner, pattern) => {
                let (text, regex) = (self.value(inner)?.code, self.finder(pattern)?);
                if regex.word_edges == [false; 2] {
                    let copy = self.assigned("s", &text);
                    let count = atom!("{}({}, \"\", {copy})", regex.substituter(false), regex.literal());
                    return Ok(self.assigned("found", &count));
                }
                let matches = self.matches_in(&text, &regex);
                let (found, i) = (self.assigned("found", &atom!("0")), atom!("i"));
                self.run(format!(
                    "{} if ({}) {found}++",
                    matches.looped(&i),
                    Code::all(matches.fits(&regex, &i))
                ));
                found
            }
            _ => return Err(too_intricate()),
        })
    }

    /// `gsub` on `$0` itself, if `value` is no more than that.
    pub fn substitution_in_record(&mut self, value: &Expr) -> Outcome<Option<String>> {
        let Expr::Edit(inner, Edit::Replace { pairs, first_only }) = value else { return Ok(None) };
        let (Expr::Line, [(pattern, new)]) = (&**inner, &pairs[..]) else { return Ok(None) };
        Ok(self.substitution(pattern, new, *first_only)?.map(|call| format!("{call})")))
    }

    /// The start of a call that replaces one pattern, where one call can.
    fn substitution(&mut self, pattern: &Pattern, new: &str, first_only: bool) -> Outcome<Option<String>> {
        let regex = self.finder(pattern)?;
        self.is_ascii &= new.is_ascii();
        self.has_folds |= new.contains('\n');
        let new = Code::replacement(new).filter(|_| regex.word_edges == [false; 2]);
        Ok(new.map(|new| format!("{}({}, {new}", regex.substituter(first_only), regex.literal())))
    }

    pub fn edited(&mut self, inner: &Expr, edit: &Edit) -> Outcome<Value> {
        let value = self.value(inner)?;
        let text = &value.code;
        let place = |position| match position {
            Position::At(number) => number as i64,
            Position::FromEnd(back) => -(back as i64),
        };
        let blank = if self.is_ascii { BLANK } else { WIDE_BLANK };
        let mut is_bare = value.is_bare;
        let code = match edit {
            Edit::Replace { pairs, first_only } => {
                is_bare &= pairs.iter().all(|(_, new)| self.is_bare(new));
                self.replaced(text, pairs, *first_only)?
            }
            Edit::Upper => self.translated(atom!("toupper({text})"), true),
            Edit::Lower => self.translated(atom!("tolower({text})"), false),
            Edit::Capitalize => atom!("capitalize({text}, {})", Code::string(&self.case_pairs(true))),
            Edit::Narrow => {
                is_bare = false;
                let pairs: String =
                    ('！'..='～').map(|c| format!(" {c}{}", crate::script::narrow(c))).collect();
                atom!("translate({text}, {})", Code::string(&format!("{pairs} 　 ")))
            }
            Edit::Trim(end) => {
                let copy = self.assigned("s", text);
                let ends = [(End::First, format!("^{blank}+")), (End::Last, format!("{blank}+$"))];
                for (_, regex) in ends.iter().filter(|(side, _)| end.is_none_or(|end| end == *side)) {
                    self.run(format!("sub(/{regex}/, \"\", {copy})"));
                }
                copy
            }
            Edit::Substring(span) => match (place(span.from), place(span.to)) {
                (from @ 1.., -1) if self.is_ascii => atom!("substr({text}, {from})"),
                (from @ 1.., to @ 1..) if self.is_ascii => atom!("substr({text}, {from}, {})", to + 1 - from),
                (from, to) => atom!("slice({text}, {from}, {to}, 0)"),
            },
            Edit::Cut(span) => atom!("slice({text}, {}, {}, 1)", place(span.from), place(span.to)),
            Edit::Extract(pattern) => self.first_match(text.clone(), pattern)?,
            Edit::Reverse => atom!("reverse({text})"),
            Edit::ZeroPad(width) => atom!("zero_pad({text}, {width})"),
            Edit::Thousands => {
                is_bare &= self.is_bare(",");
                let number = self.number_in(&value, false);
                let digits =
                    atom!("thousands({})", number.like(number.exact(), Vec::new()).into_value().code);
                Code::all(number.guards).choose(&digits, text)
            }
        };
        let keeps_digits =
            matches!(edit, Edit::Replace { .. } | Edit::Substring(_) | Edit::Cut(_) | Edit::Extract(_));
        let kind = if keeps_digits || value.kind != Kind::Text { Kind::Unknown } else { Kind::Text };
        Ok(Value { is_bare, is_line: value.is_line, ..Value::text(code, kind) })
    }

    fn first_match(&mut self, text: Code, pattern: &Pattern) -> Outcome<Code> {
        let regex = Regex::find(pattern, self.is_ascii)?;
        self.program.is_bytewise |= regex.is_bytewise;
        if regex.word_edges == [false; 2] {
            let text = self.held("s", text);
            let found = atom!("match({text}, {})", regex.literal());
            return Ok(self.assigned(
                "found",
                &found.choose(&atom!("substr({text}, RSTART, RLENGTH)"), &Code::empty()),
            ));
        }
        let matches = self.matches_in(&text, &regex);
        let (found, i) = (self.assigned("found", &Code::empty()), atom!("i"));
        let fits = Code::all(matches.fits(&regex, &i));
        self.run(format!(
            "{} if ({fits}) {{{found} = {}[i] \"\"; break}}",
            matches.looped(&i),
            matches.pieces
        ));
        Ok(found)
    }

    fn replaced(&mut self, text: &Code, pairs: &[(Pattern, String)], first_only: bool) -> Outcome<Code> {
        if let [(pattern, new)] = pairs
            && let Some(call) = self.substitution(pattern, new, first_only)?
        {
            let copy = self.assigned("s", text);
            self.run(format!("{call}, {copy})"));
            return Ok(copy);
        }
        let regexes = pairs.iter().map(|(pattern, _)| self.finder(pattern)).collect::<Outcome<Vec<_>>>()?;
        let matches = self.matches_in(text, &Regex::either(&regexes));
        let (i, piece) = (atom!("i"), atom!("{}[i]", matches.pieces));
        let mut replacement = piece.clone();
        for (regex, (_, new)) in regexes.iter().zip(pairs).rev() {
            let mut tests = vec![regex.anchored().matching(&piece)];
            tests.extend(matches.fits(regex, &i));
            if first_only {
                tests.push(atom!("!{}++", self.assigned("done", &atom!("0"))));
            }
            replacement = Code::all(tests).choose(&self.value(&Expr::Text(new.clone()))?.code, &replacement);
        }
        let result = self.assigned("out", &atom!("({}[1] \"\")", matches.pieces));
        self.run(format!(
            "{} {result} = {result} ({replacement}) {}[i + 1]",
            matches.looped(&i),
            matches.pieces
        ));
        Ok(result)
    }

    fn translated(&mut self, ascii_changed: Code, is_upper: bool) -> Code {
        match self.case_pairs(is_upper) {
            pairs if pairs.is_empty() => ascii_changed,
            pairs => atom!("translate({ascii_changed}, {})", Code::string(&pairs)),
        }
    }

    /// The letters beyond ASCII that change, as `translate` takes them.
    fn case_pairs(&mut self, is_upper: bool) -> String {
        self.watch.letters = true;
        let letters: BTreeSet<char> = match &self.letters {
            _ if self.is_ascii => return String::new(),
            Some(letters) => letters.iter().flat_map(|c| c.to_uppercase().chain(c.to_lowercase())).collect(),
            None => USUAL_LETTERS.into_iter().flatten().collect(),
        };
        let pair = |c: &char| {
            let other: Vec<char> =
                if is_upper { c.to_uppercase().collect() } else { c.to_lowercase().collect() };
            (!c.is_ascii() && other.len() == 1 && other[0] != *c).then(|| format!(" {c}{}", other[0]))
        };
        letters.iter().filter_map(pair).collect()
    }
}
