//! What a word before "files" means: `log`, `PDF`, `image`, `画像`.

const FORMATS: &str = include_str!("../../lexicon/file_formats.txt");

pub struct Format {
    pub extensions: Vec<String>,
    pub ignores_case: bool,
}

pub fn named(word: &str) -> Option<Format> {
    let lower = word.to_lowercase();
    FORMATS.lines().filter(|line| !line.starts_with('#')).find_map(|line| {
        let (names, extensions) =
            line.split_once('=').map_or((line, None), |(names, rest)| (names, Some(rest)));
        names.split_whitespace().any(|name| name == lower).then(|| Format {
            extensions: extensions.unwrap_or(&lower).split_whitespace().map(str::to_owned).collect(),
            ignores_case: extensions.is_some() || lower != word,
        })
    })
}
