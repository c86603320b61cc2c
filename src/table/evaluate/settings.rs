//! The options of a request, which hold for all of it wherever they stand.

use super::leaves::{self, misfit};
use super::{Outcome, ReadOptions};
use crate::message::{Refusal, message};
use crate::table::layout::{Encoding, Separator};
use crate::table::plan::{Format, Overrides, Sink, Target};
use crate::tree::Tree;

const OTHER_FORMATS: &str =
    "xml html yaml yml toml sql sqlite pdf excel xls xlsx ods docx latex parquet png svg";

#[derive(Debug, Default)]
pub struct Settings {
    pub overrides: Overrides,
    pub sink: Sink,
    /// Separators that may be the input's or the output's.
    pub loose_separators: Vec<Separator>,
    pub ignores_case: bool,
    pub is_per_row: bool,
    pub drops_header: bool,
    /// Whether "with no header" was said, which may be of the input or of the output.
    pub is_headerless: bool,
}

impl Settings {
    /// The settings, and the steps that are not settings.
    pub fn take_from(steps: &[Tree], options: &ReadOptions) -> Outcome<(Settings, Vec<Tree>)> {
        let mut settings = Settings::default();
        let mut rest = Vec::new();
        for step in steps {
            if !settings.take_input_option(step)? && !settings.take_output_option(step)? {
                rest.push(step.clone());
            }
        }
        let asks_for_nothing = rest.is_empty()
            && settings.sink == Sink::default()
            && !settings.drops_header
            && !settings.is_headerless;
        if asks_for_nothing && settings.loose_separators.is_empty() {
            return Err(misfit());
        }
        settings.fall_back_on(options)?;
        Ok((settings, rest))
    }

    fn take_input_option(&mut self, step: &Tree) -> Outcome<bool> {
        let overrides = &mut self.overrides;
        match step.parts() {
            ("input_separator", [mark]) => set_once(&mut overrides.separator, separator(mark)?)?,
            ("separated_by", [mark]) => self.loose_separators.push(separator(mark)?),
            ("input_encoding", [name]) => set_once(&mut overrides.encoding, encoding(leaves::text(name)?)?)?,
            ("has_header", []) => set_once(&mut overrides.header, true)?,
            ("no_header", []) => set_once(&mut overrides.header, false)?,
            ("headerless", []) => self.is_headerless = true,
            ("day_first", []) => set_once(&mut overrides.day_first, true)?,
            ("month_first", []) => set_once(&mut overrides.day_first, false)?,
            ("decimal_comma", []) => set_once(&mut overrides.decimal_comma, true)?,
            ("decimal_point", []) => set_once(&mut overrides.decimal_comma, false)?,
            ("ignore_case", []) => self.ignores_case = true,
            ("per_row", []) => self.is_per_row = true,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn take_output_option(&mut self, step: &Tree) -> Outcome<bool> {
        let sink = &mut self.sink;
        match step.parts() {
            ("output_separator", [mark]) => set_once(&mut sink.format, Format::Separated(separator(mark)?))?,
            ("as_json", []) => set_once(&mut sink.format, Format::Json)?,
            ("as_json_lines", []) => set_once(&mut sink.format, Format::JsonLines)?,
            ("as_markdown", []) => set_once(&mut sink.format, Format::Markdown)?,
            ("as_chart", []) => sink.as_chart = true,
            ("output_encoding", [name]) => set_once(&mut sink.encoding, encoding(leaves::text(name)?)?)?,
            ("with_bom", []) => sink.bom = true,
            ("for_excel", []) => sink.for_excel = true,
            ("with_crlf", []) => set_once(&mut sink.crlf, true)?,
            ("with_lf", []) => set_once(&mut sink.crlf, false)?,
            ("save", [path]) => set_target(sink, Target::File(file_name(leaves::text(path)?)?))?,
            ("append_to", [path]) => set_target(sink, Target::Append(leaves::text(path)?.to_owned()))?,
            ("in_place", []) => set_target(sink, Target::InPlace)?,
            ("without_header", []) => self.drops_header = true,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn fall_back_on(&mut self, options: &ReadOptions) -> Outcome {
        let overrides = &mut self.overrides;
        overrides.header = overrides.header.or(options.header);
        if let (None, Some(name)) = (&overrides.separator, &options.separator) {
            overrides.separator = Some(Separator::named(name).ok_or_else(empty_separator)?);
        }
        if let (None, Some(name)) = (&overrides.encoding, &options.encoding) {
            overrides.encoding = Some(encoding(name)?);
        }
        Ok(())
    }
}

/// Saying a thing twice is harmless, but no two ways.
pub fn set_once<T: PartialEq>(slot: &mut Option<T>, value: T) -> Outcome {
    if slot.as_ref().is_some_and(|earlier| *earlier != value) {
        return Err(contradiction());
    }
    *slot = Some(value);
    Ok(())
}

pub fn set_target(sink: &mut Sink, target: Target) -> Outcome {
    match (&sink.target, &target) {
        // "Overwrite out.csv" names the file that is overwritten.
        (Target::File(_), Target::InPlace) => {}
        (Target::Stdout, _) | (Target::InPlace, Target::File(_)) => sink.target = target,
        (earlier, _) if *earlier == target => {}
        _ => return Err(contradiction()),
    }
    Ok(())
}

fn contradiction() -> Refusal {
    Refusal::not_understood(message!(
        "読み込み方または出力のしかたについて、食い違う指定があります。",
        "The sentence says two different things about how to read or write the data."
    ))
}

fn separator(mark: &Tree) -> Outcome<Separator> {
    if mark.as_number().is_some() {
        return Err(misfit());
    }
    let text = leaves::written(mark)?;
    if mark.operator() == "word" && text.chars().any(char::is_alphanumeric) && text != "\\t" {
        return Err(Refusal::not_understood(message!(
            "「{text}」を区切り文字にするには、引用符で囲んでください。",
            "To use \"{text}\" as the separator, put it in quotation marks."
        ))
        .about(&text));
    }
    match text.as_str() {
        " " | "\\t" | "" => Separator::named(&text).ok_or_else(empty_separator),
        _ => Ok(Separator::Text(text)),
    }
}

fn empty_separator() -> Refusal {
    Refusal::not_understood(message!("区切り文字が空です。", "The separator is empty."))
}

fn encoding(name: &str) -> Outcome<Encoding> {
    Encoding::named(name).ok_or_else(|| {
        Refusal::not_understood(message!(
            "文字コード「{name}」には対応していません。UTF-8、Shift_JIS、EUC-JP、UTF-16、Windows-1252 が使えます。",
            "The encoding \"{name}\" is unknown. There are UTF-8, Shift_JIS, EUC-JP, UTF-16 and Windows-1252."
        ))
        .about(name)
    })
}

/// "Export it as XML" names a format, not a file.
fn file_name(name: &str) -> Outcome<String> {
    if !OTHER_FORMATS.split(' ').any(|format| name.eq_ignore_ascii_case(format)) {
        return Ok(name.to_owned());
    }
    Err(Refusal::not_understood(message!(
        "{name} 形式には対応していません。CSV、TSV、JSON、Markdown が使えます。",
        "nlsh cannot write {name}. There are CSV, TSV, JSON and Markdown."
    ))
    .about(name))
}
