//! Reads the workbench's files, however they were saved.

use crate::cli::WRONG_USAGE;
use crate::dcg::{Grammar, Source};
use crate::japanese::Japanese;
use crate::language::Languages;
use crate::run::terminal::{say, visible};
use crate::table::layout;
use crate::user;
use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MOST_BYTES: u64 = 256 << 20;

type Reading<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// The path `-` is standard input.
pub fn read_source(path: &Path) -> Reading<Source> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    let read = if name == "-" {
        io::stdin().take(MOST_BYTES).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(MOST_BYTES) as usize + 1);
            file.take(MOST_BYTES).read_to_end(&mut bytes)
        })
    };
    if read.map_err(|error| format!("{name}: {error}"))? as u64 == MOST_BYTES {
        return Err(format!("{name}: a file must be smaller than {} MB", MOST_BYTES >> 20).into());
    }
    let mut text = decode(&name, bytes)?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Source { name, text })
}

pub fn decode(name: &str, bytes: Vec<u8>) -> Reading<String> {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => {
            return Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text));
        }
        other => other.map_or_else(|error| error.into_bytes(), String::into_bytes),
    };
    let (encoding, _) =
        layout::detect_encoding(name, &bytes, None).map_err(|_| format!("{name} is not a text file"))?;
    Ok(encoding.codec().decode(&bytes).0.into_owned())
}

pub fn read_grammar(path: &Path) -> Reading<Grammar> {
    let grammar = Grammar::compile(vec![read_source(path)?])?;
    match grammar.start() {
        Some(_) => Ok(grammar),
        None => Err(format!("{} has no rules, such as `s --> np, vp.`", path.display()).into()),
    }
}

pub fn read_operators(path: &Path) -> Reading<(Japanese, crate::source::Source)> {
    let Source { name, text } = read_source(path)?;
    let source = crate::source::Source::new(name, text);
    let japanese = Japanese::standalone(&source)?;
    match japanese.operators().rule_count() {
        0 => {
            Err(format!("{} has no operators, such as `\"箱\" = \"はこ\"` under `[sort.s]`", source.name)
                .into())
        }
        _ => Ok((japanese, source)),
    }
}

/// nlsh's own grammars, with the user's words and commands.
pub fn own_languages() -> Reading<Languages> {
    let (languages, problems) = user::Files::of_user().languages().map_err(|error| error.to_string())?;
    problems.into_iter().next().map_or(Ok(languages), |error| Err(error.into()))
}

/// Says so, and returns the exit code.
pub fn no_such_category(name: &str) -> u8 {
    say(&format!("nlsh: the grammar has no category {}", visible(name)));
    WRONG_USAGE
}
