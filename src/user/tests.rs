//! The readers of the user's files take anything, and the store of taught words loses nothing.

use super::taught::Store;
use super::*;
use crate::language::sources::Sources;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const MANUAL: &str = include_str!("../../docs/extending.md");
const SPLINTERS: [&str; 24] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "|",
    "/",
    ":",
    "'",
    "\\\\",
    "$",
    "@",
    "?",
    " ",
    "\n",
    "する",
    "を",
    ":五段",
    "{count}",
    "<repository>",
    "\\u0000",
];

/// The built-in words with next to no grammar, which extends quickly.
fn small_languages() -> Languages {
    let file = |name: &str, text: &str| Source::new(name, text);
    let sorts = ["clause", "question", "simple_thing", "operand_text", "operand_number", "operand_files"];
    let japanese = vec![
        file("conjugation.toml", include_str!("../../lexicon/japanese/conjugation.toml")),
        file("sorts.toml", &sorts.map(|sort| format!("[sort.{sort}]\n")).concat()),
        file("words.toml", "[japanese]\n'出力' = '出力:する'\n'合計' = '合計'"),
    ];
    let english = vec![file("words.dcg", "request(x) --> [show] ; [print].")];
    Languages::of(&Sources { japanese, english, ..Sources::default() }).unwrap()
}

fn damaged(text: &str, rng: &mut TestRng) -> String {
    let mut text = text.to_owned();
    let mut below = |bound: usize| rng.next_u32() as usize % bound;
    for _ in 0..=below(3) {
        let start = text.floor_char_boundary(below(text.len()));
        let end = text.ceil_char_boundary(start + [0, 0, 1, 9][below(4)]);
        text.replace_range(start..end, SPLINTERS.get(below(SPLINTERS.len() + 4)).unwrap_or(&""));
    }
    text
}

#[test]
fn a_damaged_file_loads_or_is_reported_on_one_of_its_lines() {
    let listings: Vec<&str> =
        MANUAL.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let languages = small_languages();
    let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut refused = 0;
    for round in 0..300 {
        let text = damaged(listings[round % 3], &mut rng);
        let file = vec![("mine.toml".to_owned(), Ok(text.clone()))];
        let files = match round % 3 {
            2 => Files { lexicon: file, ..Files::default() },
            _ => Files { commands: file, ..Files::default() },
        };
        let errors = files.load_into(&mut languages.clone());
        refused += usize::from(!errors.is_empty());
        for error in errors {
            assert!(error.file == "mine.toml" && error.line <= text.lines().count() + 1, "{error}\n{text}");
        }
    }
    assert!((100..290).contains(&refused), "{refused} were refused, so one of the outcomes is hardly tried");
}

#[test]
fn words_taught_at_once_are_all_kept() {
    let config = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for shell in 0..4 {
            let store = Store::in_folder(config.path());
            scope.spawn(move || {
                (0..10).for_each(|word| store.teach(&format!("w{shell}{word}"), "print").unwrap())
            });
        }
    });
    assert_eq!(Store::in_folder(config.path()).list().unwrap().len(), 40);
}

#[test]
fn a_broken_store_is_never_overwritten() {
    let config = tempfile::tempdir().unwrap();
    let (store, path) = (Store::in_folder(config.path()), config.path().join("lexicon/taught.toml"));
    store.teach("spew", "print").unwrap();
    assert!(fs::read_to_string(&path).unwrap().contains("format = 1"));
    fs::write(&path, "[words\n").unwrap();
    assert!(store.teach("flash", "show").is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), "[words\n");
}
