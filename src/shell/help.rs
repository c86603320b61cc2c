//! Help: the examples of `commands/`, fitted to the files at hand.

use crate::catalog::Family;
use crate::interpret::Interpreter;
use crate::language::usage::fitted_patterns;
use crate::message::{Language, Message, message};
use crate::run::terminal::visible;
use crate::sentence::quoted;
use crate::surroundings::EntryKind;
use crate::table::layout::{self, Kind, Layout};
use crate::table::plan::{self, FileName, Input, Overrides};
use std::collections::BTreeSet;
use unicode_width::UnicodeWidthStr;

/// The extensions of the files that examples are fitted to, best first.
const TABLE_EXTENSIONS: [&str; 4] = [".csv", ".tsv", ".log", ".txt"];
const FITTED_IN_OVERVIEW: usize = 4;

pub fn overview(interpreter: &Interpreter, language: Language, is_interactive: bool) -> String {
    let mut sections = Vec::new();
    let examples = examples_here(interpreter, language, FITTED_IN_OVERVIEW);
    if !examples.is_empty() {
        sections
            .push(section(message!("このフォルダで試せる文:", "Try these here:").text(language), &examples));
    }
    let families = &interpreter.languages.catalog().families;
    let width = families.iter().map(|family| title(family, language).width()).max().unwrap_or(0);
    let line = |family: &Family| {
        let title = title(family, language);
        format!("{title}{}  {}", " ".repeat(width - title.width()), family.examples[0].text(language))
    };
    let heading = message!(
        "できること（「集計のヘルプ」「ファイル名で何ができる？」でさらに例が出ます）:",
        "Topics (for more, say \"help TOPIC\" or \"what can I do with FILE\"):"
    );
    sections.push(section(heading.text(language), &families.iter().map(line).collect::<Vec<_>>()));
    if is_interactive {
        let (heading, tips) = (message!("このシェルでは:", "In this shell:"), tips());
        sections.push(section(heading.text(language), &tips.map(|tip| tip.text(language).to_owned())));
    }
    sections.join("\n")
}

fn tips() -> [Message; 5] {
    [
        message!(
            "Tab で続きの候補、Ctrl-R で履歴の検索、Ctrl-D か「終了」で終わります。",
            "Tab shows what can come next, Ctrl-R searches the history, Ctrl-D or \"exit\" leaves."
        ),
        message!(
            "「そのうち…」「その結果を…」で直前の結果を続けられます。「もう一度」「説明して」も使えます。",
            "\"that\" and \"those\" go on from the last result. Try \"again\" and \"explain\" too."
        ),
        message!(
            "「吐く」は「出力する」の意味 のように言葉を教えられます（「教えた言葉の一覧」「「吐く」を忘れて」）。",
            "Teach a word: 'spit' means 'print'. Then \"list my words\", or \"forget 'spit'\"."
        ),
        message!(
            "「srcに移動」や cd src でフォルダを移ります。",
            "\"cd src\" or \"go to src\" changes folder."
        ),
        message!(
            "!ls -l のように ! で始めると、コマンドをそのまま実行します。",
            "A line that starts with !, such as !ls -l, runs as a raw command."
        ),
    ]
}

pub fn with_file(file: &str, interpreter: &Interpreter, language: Language) -> String {
    let examples = fitted(file, interpreter, language, usize::MAX);
    if examples.is_empty() {
        return overview(interpreter, language, false);
    }
    section(&visible(message!("{file} で試せる文:", "Try these with {file}:").text(language)), &examples)
}

/// The families whose title holds `topic`, or else the examples that do.
pub fn on_topic(topic: &str, interpreter: &Interpreter, language: Language) -> String {
    let topic = topic.to_lowercase();
    let mentions = |text: &str| text.to_lowercase().contains(topic.trim_end_matches('s'));
    let of_family = |family: &Family| {
        let title = title(family, language);
        let examples = family.examples.iter().map(|example| example.text(language).to_owned());
        let examples: Vec<String> = examples.filter(|example| mentions(title) || mentions(example)).collect();
        (!examples.is_empty()).then(|| section(&format!("{title}:"), &examples))
    };
    let sections: Vec<String> =
        interpreter.languages.catalog().families.iter().filter_map(of_family).collect();
    if sections.is_empty() { overview(interpreter, language, false) } else { sections.join("\n") }
}

/// Examples for the last file, or for the likeliest table of the working folder.
pub fn examples_here(interpreter: &Interpreter, language: Language, limit: usize) -> Vec<String> {
    let last = interpreter.last_source.and_then(|source| source.operands().first()?.as_text());
    let is_file =
        |name: &&str| interpreter.surroundings.entry(name).is_some_and(|entry| entry.kind == EntryKind::File);
    let mut names = interpreter.surroundings.names_in(".");
    names.sort_by_key(|name| name.is_ascii() == (language == Language::Japanese));
    let tables = TABLE_EXTENSIONS
        .iter()
        .flat_map(|extension| names.iter().filter(move |name| name.ends_with(extension)));
    let file = last.into_iter().chain(tables.map(String::as_str)).find(is_file);
    file.map(|file| fitted(file, interpreter, language, limit)).unwrap_or_default()
}

fn title(family: &Family, language: Language) -> &str {
    let file_name = family.file.rsplit('/').next().unwrap_or_default();
    family.title.as_ref().map_or(file_name.trim_end_matches(".toml"), |title| title.text(language))
}

fn section(heading: &str, lines: &[String]) -> String {
    lines.iter().fold(format!("{heading}\n"), |text, line| format!("{text}  {}\n", visible(line)))
}

fn fitted(file: &str, interpreter: &Interpreter, language: Language, limit: usize) -> Vec<String> {
    let source = plan::Source {
        input: Input::Files(vec![FileName::Path(file.to_owned())]),
        overrides: Overrides::default(),
    };
    let Ok(layout) = layout::detect(&source, interpreter.surroundings) else { return Vec::new() };
    let fillers = fillers(file, &layout, language);
    let fill = |pattern: &Message| {
        let mut pieces = pattern.text(language).split(['{', '}']).enumerate();
        pieces.try_fold(String::new(), |said, (index, piece)| match index % 2 {
            0 => Some(said + piece),
            _ => Some(said + fillers.iter().find(|(hole, _)| *hole == piece)?.1.as_deref()?),
        })
    };
    let works =
        |sentence: &String| interpreter.interpret_as_typed(sentence).readings.is_ok_and(|all| all.len() == 1);
    fitted_patterns().iter().filter_map(fill).filter(works).take(limit).collect()
}

fn fillers(file: &str, layout: &Layout, language: Language) -> [(&'static str, Option<String>); 7] {
    let cells = |index: usize| {
        layout.sample.iter().filter_map(move |row| row.get(index)).filter(|cell| !cell.is_empty())
    };
    let of_kind = |kind| (0..layout.columns.len()).filter(move |&index| layout.columns[index].kind == kind);
    // Amounts tend to come after ids, and a column with few values makes a good group.
    let numbers = of_kind(Kind::Number).next_back();
    let variety = |&index: &usize| cells(index).collect::<BTreeSet<_>>().len();
    let text = of_kind(Kind::Text).filter(|index| variety(index) > 1).min_by_key(variety);
    let name = |index: Option<usize>| {
        let numbered = |number| message!("{number}列目", "column {number}").text(language).to_owned();
        index.map(
            |index| if layout.has_header { layout.columns[index].name.clone() } else { numbered(index + 1) },
        )
    };
    let value = text.and_then(|index| cells(index).next()).map(|cell| as_typed(cell, language));
    let mut figures: Vec<f64> =
        numbers.into_iter().flat_map(cells).filter_map(|cell| cell.parse().ok()).collect();
    figures.sort_by(f64::total_cmp);
    [
        ("file", Some(as_typed(file, language))),
        ("numbers", name(numbers)),
        ("text", name(text)),
        ("dates", name(of_kind(Kind::Date).next())),
        ("middle", figures.get(figures.len() / 2).map(f64::to_string)),
        ("word", value.clone().filter(|_| !layout.has_header)),
        ("value", value),
    ]
}

/// A name or value, in quotation marks if it would not be read whole without them.
pub fn as_typed(text: &str, language: Language) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "._-/~".contains(c));
    if is_plain { text.to_owned() } else { quoted(text, language) }
}
