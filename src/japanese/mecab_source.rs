//! Writes dictionary entries as the MeCab-style source that lindera compiles. Only the build
//! script uses this; `dictionary.rs` reads the details back.

use super::compile::{Entry, Role};

const CHARACTER_CLASSES: &str = "\
DEFAULT 0 1 0
SPACE 0 1 0
KANJI 0 1 2
HIRAGANA 0 1 2
ALPHA 1 1 0
NUMERIC 1 1 0
0x0020 SPACE
0x0030..0x0039 NUMERIC
0x0061..0x007A ALPHA
0x3041..0x309F HIRAGANA
0x30FC HIRAGANA
0x4E00..0x9FFF KANJI
";

const WORD_COST: i32 = 100;
const UNKNOWN_COST: i32 = 1000;
const MISFIT_COST: i32 = 5000;

/// The files of the source, by name. Context 0 is a word's edge, and context `1 + class` is the
/// joint between a stem and its ending.
pub fn files(entries: &[Entry], class_count: usize) -> [(&'static str, String); 4] {
    let unknown = |class| format!("{class},0,0,{UNKNOWN_COST},*,*,*,*,*,*,*\n");
    let unknowns = ["DEFAULT", "SPACE", "KANJI", "HIRAGANA", "ALPHA", "NUMERIC"].map(unknown).concat();
    [
        ("words.csv", entries.iter().map(row).collect()),
        ("char.def", CHARACTER_CLASSES.to_owned()),
        ("unk.def", unknowns),
        ("matrix.def", matrix(class_count + 1)),
    ]
}

fn row(Entry { key, sense }: &Entry) -> String {
    let (left, right) = match sense.role {
        Role::Word => (0, 0),
        Role::Stem(class) => (0, class + 1),
        Role::Ending(class) => (class + 1, 0),
    };
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    format!(
        "{},{left},{right},{WORD_COST},{},{},*,*,*,*,*,*,*\n",
        quoted(key),
        sense.token,
        quoted(&sense.headword)
    )
}

fn matrix(contexts: usize) -> String {
    let mut text = format!("{contexts} {contexts}\n");
    for before in 0..contexts {
        for after in 0..contexts {
            let cost = match (before, after) {
                _ if before == after => 0,
                // Some stems, such as 出力, stand alone.
                (_, 0) => WORD_COST,
                _ => MISFIT_COST,
            };
            text += &format!("{before} {after} {cost}\n");
        }
    }
    text
}
