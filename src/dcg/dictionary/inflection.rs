//! English inflection: from a word as it is typed back to the words that it may be a form of.

/// Each line is a base, then its irregular forms.
const IRREGULAR: [(WordClass, &str); 3] = [
    (WordClass::Verb, include_str!("irregular_verbs.txt")),
    (
        WordClass::Noun,
        "analysis analyses\nappendix appendices\naxis axes\nchild children\ncriterion criteria\nfoot feet\n\
         goose geese\nhalf halves\nindex indices\nknife knives\nleaf leaves\nlife lives\nman men\n\
         matrix matrices\nmaximum maxima\nminimum minima\nmouse mice\nox oxen\nparenthesis parentheses\n\
         person people\nshelf shelves\nthief thieves\ntooth teeth\nwife wives\nwolf wolves\nwoman women\n",
    ),
    (WordClass::Adjective, "bad worse worst\nfar farther further farthest furthest\ngood better best\n"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordClass {
    Fixed,
    Noun,
    Verb,
    /// Adverbs too.
    Adjective,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Base,
    /// The plural, or the third person singular.
    S,
    Ing,
    /// The past, or the past participle.
    Ed,
    Er,
    Est,
}

impl WordClass {
    pub const INFLECTING: [WordClass; 3] = [WordClass::Noun, WordClass::Verb, WordClass::Adjective];
    pub const EXPECTED: &str = "a word class is noun, verb, adjective or fixed";

    pub fn named(name: &str) -> Option<WordClass> {
        match name {
            "fixed" => Some(WordClass::Fixed),
            "noun" => Some(WordClass::Noun),
            "verb" => Some(WordClass::Verb),
            "adjective" => Some(WordClass::Adjective),
            _ => None,
        }
    }

    /// The class that a category's name suggests.
    pub fn of_category(name: &str) -> WordClass {
        match name {
            "v" | "vi" | "vt" | "iv" | "tv" | "vp" | "verb" | "verb_phrase" => WordClass::Verb,
            "n" | "cn" | "noun" => WordClass::Noun,
            "adj" | "adjective" | "adv" | "adverb" => WordClass::Adjective,
            "proper_noun" => WordClass::Fixed,
            _ if name.ends_with("_verb") => WordClass::Verb,
            _ if name.ends_with("_noun") => WordClass::Noun,
            _ => WordClass::Fixed,
        }
    }

    pub fn irregular_form(self) -> Form {
        match self {
            WordClass::Fixed => Form::Base,
            WordClass::Noun => Form::S,
            WordClass::Verb => Form::Ed,
            WordClass::Adjective => Form::Er,
        }
    }
}

impl Form {
    /// What a grammar calls it. For a regular form, also its ending.
    pub fn name(self) -> &'static str {
        match self {
            Form::Base => "base",
            Form::S => "s",
            Form::Ing => "ing",
            Form::Ed => "ed",
            Form::Er => "er",
            Form::Est => "est",
        }
    }
}

/// Reports each base that `word` would be an inflected form of, whether or not that is a word.
pub fn analyse(word: &str, report: &mut dyn FnMut(&str, WordClass, Form)) {
    for base in bases_before_s(word) {
        report(&base, WordClass::Noun, Form::S);
        report(&base, WordClass::Verb, Form::S);
    }
    let (verb, adjective) = (WordClass::Verb, WordClass::Adjective);
    for (class, form) in [(verb, Form::Ing), (verb, Form::Ed), (adjective, Form::Er), (adjective, Form::Est)]
    {
        let stem = word.strip_suffix(form.name()).filter(|stem| stem.is_ascii());
        stem.into_iter()
            .flat_map(|stem| bases_before_vowel(stem, form))
            .for_each(|base| report(&base, class, form));
    }
    match word {
        "has" => report("have", verb, Form::S),
        "is" => report("be", verb, Form::S),
        "am" | "are" => report("be", verb, Form::Base),
        _ => {}
    }
    for (class, table) in IRREGULAR {
        for (offset, _) in table.match_indices(word).filter(|_| !word.is_empty()) {
            if table[..offset].ends_with(' ') && table[offset + word.len()..].starts_with([' ', '\n']) {
                let line = table[..offset].rsplit('\n').next().unwrap_or_default();
                let form = if class == adjective && word.ends_with("st") {
                    Form::Est
                } else {
                    class.irregular_form()
                };
                report(line.split(' ').next().unwrap_or_default(), class, form);
            }
        }
    }
}

fn is_vowel(letter: u8) -> bool {
    b"aeiou".contains(&letter)
}

fn ends_in_consonant_and(letter: u8, word: &str) -> bool {
    matches!(word.as_bytes(), &[.., before, last] if last == letter && !is_vowel(before))
}

fn bases_before_s(word: &str) -> Vec<String> {
    let hisses = |base: &str| ["s", "x", "z", "sh", "ch"].iter().any(|ending| base.ends_with(ending));
    let plain = word.strip_suffix('s').filter(|base| !hisses(base) && !ends_in_consonant_and(b'y', base));
    let after_es = word.strip_suffix("es").filter(|base| hisses(base) || base.ends_with('o'));
    let from_y = word.strip_suffix("ies").map(|stem| format!("{stem}y"));
    plain.into_iter().chain(after_es).map(str::to_owned).chain(from_y).collect()
}

/// Undoes the changes of spelling before -ing, -ed, -er and -est.
fn bases_before_vowel(stem: &str, form: Form) -> Vec<String> {
    let mut bases = vec![format!("{stem}e")];
    // "hoping" is not from "hop", but "opening" is from "open".
    let must_double = ends_short(stem) && stem.bytes().filter(|&letter| is_vowel(letter)).count() == 1;
    let must_change = form != Form::Ing && (stem.ends_with('e') || ends_in_consonant_and(b'y', stem));
    if !must_double && !must_change {
        bases.push(stem.to_owned());
    }
    let (front, last) = stem.split_at(stem.len().saturating_sub(1));
    match (last, form) {
        ("y", Form::Ing) => bases.push(format!("{front}ie")),
        ("i", Form::Ed | Form::Er | Form::Est) => bases.push(format!("{front}y")),
        _ if front.ends_with(last) && ends_short(front) => bases.push(front.to_owned()),
        _ => {}
    }
    bases
}

/// Ends in one vowel and one consonant that can double.
fn ends_short(word: &str) -> bool {
    let is_single = |before: &[u8]| before.ends_with(b"qu") || !before.last().is_some_and(|&it| is_vowel(it));
    matches!(word.as_bytes(), [before @ .., vowel, last]
        if is_single(before) && is_vowel(*vowel) && !is_vowel(*last) && !b"wxy".contains(last))
}
