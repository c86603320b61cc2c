//! Searches the entries with wildcards.

use crate::dcg::grammar::{Action, Grammar, Origin, Step};
use crate::dcg::prolog::Heap;
use crate::dcg::term::Term;

/// How many ways through one rule's alternatives are searched.
const MOST_WORDINGS: usize = 1024;

/// One wording of a rule that holds a word.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listing {
    /// Such as `pick <np> up !`.
    pub wording: String,
    /// The category with its arguments.
    pub head: String,
}

#[derive(Clone, Copy)]
enum Piece<'g> {
    Word(u32),
    Category(&'g str),
    /// A goal or a cut, which a pattern passes over.
    Remark(&'static str),
}

enum Wanted<'p> {
    /// Any number of pieces.
    Any,
    /// One that is spelled like the glob, or that one of these terminals reads.
    One(&'p str, Vec<u32>),
}

impl Grammar {
    /// In `pattern`, `*` stands for any letters and words, `?` for one letter, and `+` for one or
    /// more words or categories. The result is sorted.
    pub fn search(&self, pattern: &str, category: Option<&str>) -> Vec<Listing> {
        let wanted = self.read_pattern(pattern);
        let heap = Heap::over(&self.pools);
        let mut listings = Vec::new();
        for owner in self.written().filter(|&owner| category.is_none_or(|name| self.name(owner) == name)) {
            for rule in self.categories[owner].rules.into_iter().map(|rule| &self.rules[rule]) {
                for pieces in self.wordings(&self.steps[rule.body]) {
                    if pieces.iter().any(|piece| matches!(piece, Piece::Word(_)))
                        && self.fits(&wanted, &pieces)
                    {
                        let wording =
                            pieces.iter().map(|&piece| self.shown(piece)).collect::<Vec<_>>().join(" ");
                        let head = Term::apply(self.name(owner), heap.export_all(rule.head)).to_string();
                        listings.push(Listing { wording, head });
                    }
                }
            }
        }
        listings.sort();
        listings.dedup();
        listings
    }

    fn read_pattern<'p>(&self, pattern: &'p str) -> Vec<Wanted<'p>> {
        let mut wanted = Vec::new();
        for word in pattern.split_whitespace() {
            let terminals = [word.to_owned(), word.to_lowercase()].map(|word| self.terminals_of(&word));
            let terminals = terminals.concat().into_iter().map(|(terminal, _)| terminal).collect();
            match word {
                "*" => wanted.push(Wanted::Any),
                "+" => wanted.extend([Wanted::One("*", terminals), Wanted::Any]),
                _ => {
                    wanted.extend(word.starts_with('*').then_some(Wanted::Any));
                    wanted.push(Wanted::One(word, terminals));
                    wanted.extend(word.ends_with('*').then_some(Wanted::Any));
                }
            }
        }
        wanted
    }

    fn wordings(&self, body: &[Step]) -> Vec<Vec<Piece<'_>>> {
        let mut wordings = vec![Vec::new()];
        for step in body {
            let own = match step.action {
                Action::Word => vec![vec![Piece::Word(step.symbol)]],
                Action::AnyWord => vec![vec![Piece::Category("_")]],
                Action::Goal | Action::Equal => vec![vec![Piece::Remark("{...}")]],
                Action::Nothing => continue,
                Action::Call if self.categories[step.symbol].origin == Origin::Written => {
                    vec![vec![Piece::Category(self.name(step.symbol))]]
                }
                Action::Call | Action::First => {
                    let rules = &self.rules[self.categories[step.symbol].rules];
                    let mut own: Vec<_> =
                        rules.iter().flat_map(|rule| self.wordings(&self.steps[rule.body])).collect();
                    let cut = (step.action == Action::First).then_some(Piece::Remark("!"));
                    own.iter_mut().for_each(|pieces| pieces.extend(cut));
                    own
                }
            };
            let joined =
                wordings.iter().flat_map(|front| own.iter().map(move |back| [&front[..], back].concat()));
            wordings = joined.take(MOST_WORDINGS).collect();
        }
        wordings
    }

    fn shown(&self, piece: Piece) -> String {
        match piece {
            Piece::Word(terminal) => self.pools.name(self.dictionary.word_of(terminal)).to_owned(),
            Piece::Category(name) => format!("<{name}>"),
            Piece::Remark(remark) => remark.to_owned(),
        }
    }

    fn fits(&self, wanted: &[Wanted], pieces: &[Piece]) -> bool {
        let pieces: Vec<Piece> =
            pieces.iter().copied().filter(|it| !matches!(it, Piece::Remark(_))).collect();
        fits_with_wildcards(
            wanted,
            &pieces,
            |it| matches!(it, Wanted::Any),
            |wanted, &piece| match (wanted, piece) {
                (Wanted::One(_, terminals), Piece::Word(terminal)) if terminals.contains(&terminal) => true,
                (Wanted::One(glob, _), Piece::Category(name))
                    if *glob == "*" || glob.eq_ignore_ascii_case(name) =>
                {
                    true
                }
                (Wanted::One(glob, _), Piece::Category(_)) if !glob.starts_with('<') => false,
                (Wanted::One(glob, _), _) => fits_glob(glob, &self.shown(piece)),
                (Wanted::Any, _) => false,
            },
        )
    }
}

fn fits_glob(glob: &str, text: &str) -> bool {
    let [glob, text] = [glob, text].map(|it| it.to_lowercase().chars().collect::<Vec<char>>());
    fits_with_wildcards(&glob, &text, |&sign| sign == '*', |&sign, &letter| sign == '?' || sign == letter)
}

/// Only the last wildcard ever needs to take more, so this takes no exponential time.
fn fits_with_wildcards<P, T>(
    pattern: &[P],
    items: &[T],
    is_wildcard: impl Fn(&P) -> bool,
    fits: impl Fn(&P, &T) -> bool,
) -> bool {
    let (mut next, mut taken, mut retry) = (0, 0, None);
    while let Some(item) = items.get(taken) {
        match (pattern.get(next), retry) {
            (Some(sign), _) if is_wildcard(sign) => (next, retry) = (next + 1, Some((next + 1, taken))),
            (Some(sign), _) if fits(sign, item) => (next, taken) = (next + 1, taken + 1),
            (_, Some((after, from))) => (next, taken, retry) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[next..].iter().all(is_wildcard)
}
