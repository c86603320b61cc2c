//! What the shell asks of the engine: overlapping edges, the cheapest readings, and progress.

use super::{grammar, source};
use crate::dcg::{Engine, Grammar, Lattice, ParseError, Parser, Term};

const REQUESTS: &str = "
    request(show(X)) --> [show], ([] ; [the]), ([] ; [the]), thing(X).
    thing(lines) --> [line:noun], {cost(2)}.
    thing(text(T)) --> quoted(T).
    thing(length(X)) --> thing(X), [length], {N = 1, cost(N)}.
    thing(all) --> [as, much, as, possible].
";

fn readings(grammar: &Grammar, lattice: &Lattice, wanted: usize) -> Vec<(String, u32, Vec<usize>)> {
    let best = Parser::new(grammar, Engine::Bup).best("request", lattice, wanted).unwrap();
    best.into_iter().map(|reading| (reading.term.to_string(), reading.cost, reading.edges)).collect()
}

#[test]
fn readings_are_distinct_and_cheapest_first_after_a_grammar_is_stored() {
    let stored = postcard::to_stdvec(&grammar(REQUESTS)).unwrap().leak();
    let grammar: Grammar = postcard::from_bytes(stored).unwrap();
    let mut lattice = Lattice::of_words(&["show", "the", "lines", "length"]);
    let quoted = |text: &str| Term::apply("quoted", vec![Term::Text(text.into())]);
    lattice.add_category(2..4, quoted("lines length"), 9);
    lattice.add_category(2..3, quoted("lines"), 1);
    let expected = [
        (r#"request(show(length(text("lines"))))"#.to_owned(), 2, vec![0, 1, 5, 3]),
        ("request(show(length(lines)))".to_owned(), 3, vec![0, 1, 2, 3]),
        (r#"request(show(text("lines length")))"#.to_owned(), 9, vec![0, 1, 4]),
    ];
    assert_eq!(readings(&grammar, &lattice, 10), expected);
    assert_eq!(readings(&grammar, &lattice, 1), expected[..1]);
}

#[test]
fn a_few_of_countless_readings_take_little_work() {
    let grammar = grammar("request(R) --> request(A), request(B), {R = f(A, B)}. request(a) --> [a].");
    let (parser, lattice) =
        (|limit| Parser::new(&grammar, Engine::Bup).with_work_limit(limit), Lattice::of_words(&["a"; 30]));
    assert_eq!(parser(100_000).best("request", &lattice, 5).unwrap().len(), 5);
    assert_eq!(parser(100).best("request", &lattice, 5), Err(ParseError::TooMuchWork));
}

#[test]
fn progress_stops_where_no_sentence_goes_on() {
    let grammar = grammar(REQUESTS);
    let progress = |words: &[&str]| {
        let progress =
            Parser::new(&grammar, Engine::Bup).progress("request", &Lattice::of_words(words)).unwrap();
        (progress.position, progress.words.join(" "), progress.categories.join(" "))
    };
    assert_eq!(progress(&["show", "length", "lines"]), (1, "as line the".into(), "quoted thing".into()));
    assert_eq!(progress(&["show", "as", "much"]), (3, "as".into(), String::new()));
    assert_eq!(progress(&["show", "lines"]), (2, "length".into(), String::new()));
}

#[test]
fn a_grammar_can_be_extended() {
    let extended = grammar(REQUESTS).extended(vec![source("thing(rows) --> [row:noun].")]).unwrap();
    assert!(extended.knows("rows") && !extended.knows("rowing"));
    assert_eq!(readings(&extended, &Lattice::of_words(&["show", "rows"]), 5)[0].0, "request(show(rows))");
}
