//! Turns a pattern into a regular expression that every awk reads alike.
//!
//! Most awks match bytes and mawk has no `{3}`, so characters are spelt out as their UTF-8 bytes
//! and repetitions are written out.

use super::Outcome;
use super::awk::{Code, FOLD, Level, atom, escaped};
use crate::message::{Refusal, message};
use crate::table::plan::{Anchor, Pattern, PatternKind};
use regex_syntax::ast::{self, Ast, ClassPerl, ClassPerlKind, ClassSetItem};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use regex_syntax::utf8::Utf8Sequences;

const MAX_BYTES: usize = 20_000;
/// A class with more characters beyond ASCII than this is written as ranges of bytes.
const MAX_LISTED: usize = 24;
const NOT_WORD: &str = "[^0-9A-Za-z_]";
const CONTINUATION: &[u8] = b"\x80-\xBF";

#[derive(Clone, Debug, Default)]
pub struct Regex {
    source: Vec<u8>,
    /// Whether it is a choice that needs parentheses to be part of a longer expression.
    is_choice: bool,
    /// Whether it only works where awk matches bytes, which `LC_ALL=C` ensures.
    pub is_bytewise: bool,
    /// Whether a match must start, and end, at the edge of a word. It is for the caller to check.
    pub word_edges: [bool; 2],
}

impl Regex {
    /// For telling whether a text matches. `is_ascii` promises that the text is all ASCII.
    pub fn test(pattern: &Pattern, anchor: Anchor, is_ascii: bool) -> Outcome<Regex> {
        let look = |look| Hir::look(look);
        let inner = parse(pattern)?;
        let whole = match anchor {
            Anchor::Anywhere => vec![inner],
            Anchor::Start => vec![look(Look::Start), inner],
            Anchor::End => vec![inner, look(Look::End)],
            Anchor::Whole => vec![look(Look::Start), inner, look(Look::End)],
            Anchor::Word => vec![look(Look::WordAscii), inner, look(Look::WordAscii)],
        };
        Writer { pattern, is_ascii, finds: false, regex: Regex::default() }.finish(&Hir::concat(whole))
    }

    /// For finding the matches themselves.
    pub fn find(pattern: &Pattern, is_ascii: bool) -> Outcome<Regex> {
        let hir = parse(pattern)?;
        let mut parts = match hir.kind() {
            HirKind::Concat(parts) => parts.as_slice(),
            _ => std::slice::from_ref(&hir),
        };
        let word_edges =
            [parts.first(), parts.last()].map(|part| parts.len() > 1 && part.is_some_and(is_edge));
        parts = &parts[usize::from(word_edges[0])..parts.len() - usize::from(word_edges[1])];
        let regex = Regex { word_edges, ..Regex::default() };
        Writer { pattern, is_ascii, finds: true, regex }.finish(&Hir::concat(parts.to_vec()))
    }

    /// Whether the pattern matches between any two characters, as `x*` does.
    pub fn matches_everywhere(pattern: &Pattern) -> Outcome<bool> {
        let hir = parse(pattern)?;
        Ok(hir.properties().minimum_len() == Some(0) && hir.properties().look_set().is_empty())
    }

    /// One that is already written for awk.
    pub fn raw(source: &str) -> Regex {
        Regex { source: source.into(), ..Regex::default() }
    }

    /// `sub` or `gsub`. Some awks let `^` match again after each replacement.
    pub fn substituter(&self, first_only: bool) -> &'static str {
        if first_only || self.source.starts_with(b"^") && !self.is_choice { "sub" } else { "gsub" }
    }

    pub fn either(choices: &[Regex]) -> Regex {
        Regex {
            source: choices.iter().map(|choice| choice.source.as_slice()).collect::<Vec<_>>().join(&b'|'),
            is_choice: choices.len() > 1 || choices.iter().any(|choice| choice.is_choice),
            ..Regex::default()
        }
    }

    pub fn anchored(&self) -> Regex {
        let [open, close]: [&[u8]; 2] = if self.is_choice { [b"^(", b")$"] } else { [b"^", b"$"] };
        let bare = self.source.strip_prefix(b"^").filter(|_| !self.is_choice).unwrap_or(&self.source);
        let is_closed = !self.is_choice && bare.ends_with(b"$") && !bare.ends_with(br"\$");
        Regex { source: [open, bare, if is_closed { b"" } else { close }].concat(), ..Regex::default() }
    }

    /// Between slashes. A double quote is spelt in octal, so that only strings hold one.
    pub fn literal(&self) -> Code {
        let slash = if self.source.contains(&b'[') { r"\057" } else { r"\/" };
        let text = escaped(&self.source).replace('/', slash).replace('"', r"\042");
        match text.strip_prefix('=') {
            Some(rest) => atom!("/[=]{rest}/"),
            None => atom!("/{text}/"),
        }
    }

    pub fn matching(&self, text: &Code) -> Code {
        match text.to_string().as_str() {
            "$0" => self.literal(),
            _ => Code::new(format!("{} ~ {}", text.at(Level::Atom), self.literal()), Level::Comparison),
        }
    }
}

/// A regular expression, to be given as a string, that matches just `text`.
pub fn quoted(text: &str) -> String {
    let quote = |c: char| if is_special(c) { format!("\\{c}") } else { c.to_string() };
    text.chars().map(quote).collect()
}

fn is_special(c: char) -> bool {
    r"\^$.[]|()*+?{}".contains(c)
}

fn is_edge(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Look(look) if regex_syntax::hir::LookSet::singleton(*look).contains_word())
}

fn parse(pattern: &Pattern) -> Outcome<Hir> {
    let source = match &pattern.kind {
        PatternKind::Literal(text) => regex_syntax::escape(text),
        PatternKind::Regex(source) => {
            let ast =
                ast::parse::Parser::new().parse(source).map_err(|error| invalid(pattern, error.kind()))?;
            let shorthands = ast::visit(&ast, Shorthands::default()).unwrap_or_default();
            let mut source = source.clone();
            for class in shorthands.iter().rev() {
                source.replace_range(class.span.start.offset..class.span.end.offset, &spelt_out(class));
            }
            source
        }
    };
    let mut parser = regex_syntax::ParserBuilder::new();
    parser.case_insensitive(pattern.ignore_case).dot_matches_new_line(true);
    parser.build().parse(&source).map_err(|error| match &error {
        regex_syntax::Error::Translate(error) => invalid(pattern, error.kind()),
        other => invalid(pattern, other),
    })
}

/// Unicode's `\d` and `\w` would take pages, so they stand for the scripts that nlsh speaks.
fn spelt_out(class: &ClassPerl) -> String {
    let members = match class.kind {
        ClassPerlKind::Digit => "0-9",
        ClassPerlKind::Space => r" \t\r\x0B\x0C\u{A0}\u{3000}",
        ClassPerlKind::Word => "0-9A-Za-z_À-ÖØ-öø-ɏΑ-ӿ々ぁ-ゖァ-ヺー一-鿿０-９Ａ-Ｚａ-ｚｦ-ﾟ",
    };
    format!("[{}{members}]", if class.negated { "^" } else { "" })
}

#[derive(Default)]
struct Shorthands(Vec<ClassPerl>);

impl ast::Visitor for Shorthands {
    type Output = Vec<ClassPerl>;
    type Err = ();

    fn finish(self) -> Result<Self::Output, ()> {
        Ok(self.0)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        if let Ast::ClassPerl(class) = ast {
            self.0.push((**class).clone());
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        if let ClassSetItem::Perl(class) = item {
            self.0.push(class.clone());
        }
        Ok(())
    }
}

fn source_of(pattern: &Pattern) -> &str {
    let (PatternKind::Literal(source) | PatternKind::Regex(source)) = &pattern.kind;
    source
}

fn invalid(pattern: &Pattern, reason: &dyn std::fmt::Display) -> Refusal {
    let source = source_of(pattern);
    Refusal::not_understood(message!(
        "正規表現「{source}」を読めません（{reason}）。",
        "The regular expression \"{source}\" cannot be read: {reason}."
    ))
    .about(source)
}

struct Writer<'a> {
    pattern: &'a Pattern,
    is_ascii: bool,
    /// Whether the extent of a match matters.
    finds: bool,
    regex: Regex,
}

impl Writer<'_> {
    fn finish(mut self, hir: &Hir) -> Outcome<Regex> {
        self.regex.is_choice = matches!(hir.kind(), HirKind::Alternation(_));
        let source = self.write(hir, [true; 2])?;
        self.regex.source = if source.is_empty() { b"^".to_vec() } else { source };
        Ok(self.regex)
    }

    fn beyond_awk(&self, ja: &str, en: &str) -> Refusal {
        let source = source_of(self.pattern);
        Refusal::not_understood(message!(
            "正規表現「{source}」は awk では扱えません（{ja}）。",
            "The regular expression \"{source}\" is beyond awk: {en}."
        ))
        .about(source)
    }

    /// `ends` says whether nothing of the pattern comes before `hir`, and after it.
    fn write(&mut self, hir: &Hir, ends: [bool; 2]) -> Outcome<Vec<u8>> {
        let source = match hir.kind() {
            HirKind::Empty => Vec::new(),
            HirKind::Literal(bytes) => {
                let text = quoted(&String::from_utf8_lossy(&bytes.0));
                text.bytes().map(|byte| if byte == b'\n' { FOLD } else { byte }).collect()
            }
            HirKind::Class(class) => self.class(class, false),
            HirKind::Look(Look::Start | Look::StartLF | Look::StartCRLF) => b"^".to_vec(),
            HirKind::Look(Look::End | Look::EndLF | Look::EndCRLF) => b"$".to_vec(),
            HirKind::Look(look) => self.word_edge(*look, ends)?,
            HirKind::Capture(group) => self.grouped(&group.sub, ends)?,
            HirKind::Repetition(repetition) => self.repetition(repetition)?,
            HirKind::Concat(parts) => {
                let mut source = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    source.extend(
                        self.grouped(part, [ends[0] && index == 0, ends[1] && index + 1 == parts.len()])?,
                    );
                }
                source
            }
            HirKind::Alternation(choices) => {
                let written = choices.iter().map(|choice| self.write(choice, ends));
                let mut written = written.collect::<Outcome<Vec<_>>>()?;
                written.retain(|choice| !choice.is_empty());
                let source = written.join(&b'|');
                let is_optional = written.len() < choices.len() && !source.is_empty();
                if is_optional { [b"(", &source[..], b")?"].concat() } else { source }
            }
        };
        if source.len() > MAX_BYTES { Err(self.too_long()) } else { Ok(source) }
    }

    fn too_long(&self) -> Refusal {
        self.beyond_awk(
            "繰り返しを展開すると長くなりすぎます",
            "it is too long once its repetitions are written out",
        )
    }

    fn grouped(&mut self, hir: &Hir, ends: [bool; 2]) -> Outcome<Vec<u8>> {
        let source = self.write(hir, ends)?;
        Ok(if matches!(hir.kind(), HirKind::Alternation(_)) { parenthesised(&source) } else { source })
    }

    fn word_edge(&mut self, look: Look, ends: [bool; 2]) -> Outcome<Vec<u8>> {
        let is_negated = matches!(look, Look::WordAsciiNegate | Look::WordUnicodeNegate);
        self.regex.is_bytewise = true;
        match ends {
            [true, false] if !self.finds && !is_negated => Ok(format!("(^|{NOT_WORD})").into_bytes()),
            [false, true] if !self.finds && !is_negated => Ok(format!("({NOT_WORD}|$)").into_bytes()),
            _ => {
                Err(self
                    .beyond_awk(r"\b は先頭と末尾にだけ置けます", r"\b can only stand at its start or end"))
            }
        }
    }

    fn repetition(&mut self, repetition: &Repetition) -> Outcome<Vec<u8>> {
        if self.finds && !repetition.greedy {
            return Err(self.beyond_awk(
                "最短一致がありません。[^,]* のように書いてください",
                "there is no shortest match, so write something like [^,]*",
            ));
        }
        let (min, max) = (repetition.min as usize, repetition.max.map(|max| max as usize));
        let source = match repetition.sub.kind() {
            HirKind::Class(class) => self.class(class, min <= 1 && max.is_none()),
            _ => self.write(&repetition.sub, [false; 2])?,
        };
        if source.is_empty() {
            return Ok(source);
        }
        if max.unwrap_or(min).saturating_mul(source.len()) > MAX_BYTES {
            return Err(self.too_long());
        }
        let is_one_bracket = matches!(repetition.sub.kind(), HirKind::Class(_))
            && source.starts_with(b"[")
            && !source.ends_with(b"*");
        let unit = if is_one_bracket || source.len() == 1 { source } else { parenthesised(&source) };
        let marked = |mark: &[u8]| [&unit, mark].concat();
        Ok(match max {
            None if min == 0 => marked(b"*"),
            None => [unit.repeat(min - 1), marked(b"+")].concat(),
            Some(max) => [unit.repeat(min), marked(b"?").repeat(max - min)].concat(),
        })
    }

    /// In a run (`[^,]*`), a class that takes all that is not ASCII need not count bytes.
    fn class(&mut self, class: &Class, is_run: bool) -> Vec<u8> {
        let class = match class {
            Class::Unicode(class) => class.clone(),
            Class::Bytes(class) => class.to_unicode_class().unwrap_or_else(ClassUnicode::empty),
        };
        let mut wide = ClassUnicode::new([ClassUnicodeRange::new('\u{80}', char::MAX)]);
        let all_wide = wide.clone();
        wide.intersect(&class);
        let holds =
            |byte: &u8| class.iter().any(|range| (range.start()..=range.end()).contains(&char::from(*byte)));
        let (inside, outside): (Vec<u8>, Vec<u8>) = (1..0x80).partition(holds);
        self.regex.is_bytewise |= inside.len() > 2 && !outside.is_empty();
        if wide == all_wide {
            if self.is_ascii || is_run {
                return if outside.is_empty() { b".".to_vec() } else { bracket(b"^", &outside, b"") };
            }
            self.regex.is_bytewise = true;
            return [&bracket(b"^", &outside, CONTINUATION)[..], b"[", CONTINUATION, b"]*"].concat();
        }
        let mut choices = Vec::new();
        match inside[..] {
            [] => {}
            [only] => choices.push(quoted(&char::from(only).to_string()).into_bytes()),
            _ => choices.push(bracket(b"", &inside, b"")),
        }
        if !self.is_ascii || inside.is_empty() {
            choices.extend(self.wide_choices(&wide));
        }
        match &choices[..] {
            [] => {
                self.regex.is_bytewise = true;
                b"\xF8".to_vec()
            }
            [only] if !inside.is_empty() => only.clone(),
            _ => parenthesised(&choices.join(&b'|')),
        }
    }

    fn wide_choices(&mut self, wide: &ClassUnicode) -> Vec<Vec<u8>> {
        if wide.iter().map(ClassUnicodeRange::len).sum::<usize>() <= MAX_LISTED {
            let members = wide.iter().flat_map(|range| range.start()..=range.end());
            // The Kelvin sign and the long s are K and s only to Unicode.
            let wanted = members.filter(|c| !self.pattern.ignore_case || !matches!(c, '\u{212A}' | 'ſ'));
            return wanted.map(|c| c.to_string().into_bytes()).collect();
        }
        self.regex.is_bytewise = true;
        let bytes = |range: &regex_syntax::utf8::Utf8Range| match range.start == range.end {
            true => vec![range.start],
            false => vec![b'[', range.start, b'-', range.end, b']'],
        };
        let sequences = wide.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
        sequences.map(|sequence| sequence.as_slice().iter().flat_map(bytes).collect()).collect()
    }
}

fn parenthesised(source: &[u8]) -> Vec<u8> {
    [b"(", source, b")"].concat()
}

/// A bracket expression. The signs that mean something in one stand where they do not.
fn bracket(negation: &[u8], members: &[u8], more: &[u8]) -> Vec<u8> {
    let sign = |sign: u8, written: &'static [u8]| if members.contains(&sign) { written } else { b"" };
    let ordinary: Vec<u8> = members.iter().copied().filter(|byte| !br"]\[^-".contains(byte)).collect();
    let runs = ordinary.chunk_by(|a, b| a + 1 == *b).flat_map(|run| match run {
        [first, _, .., last] => vec![*first, b'-', *last],
        short => short.to_vec(),
    });
    let runs: Vec<u8> = runs.collect();
    if negation.is_empty() && members == b"-^" {
        return b"[-^]".to_vec();
    }
    let signs = [sign(b'\\', br"\\"), sign(b'[', b"["), sign(b'^', b"^"), sign(b'-', b"-")].concat();
    [b"[", negation, sign(b']', b"]"), &runs, more, &signs, b"]"].concat()
}
