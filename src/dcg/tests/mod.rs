mod agreement;
mod fuzz;
mod lattices;

use super::{Grammar, Source};
use proptest::test_runner::{Config, RngSeed};

fn source(text: &str) -> Source {
    Source { name: "test".into(), text: text.into() }
}

fn grammar(text: &str) -> Grammar {
    Grammar::compile(vec![source(text)]).unwrap()
}

/// `PROPTEST_CASES` asks for a longer run.
fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(1985), failure_persistence: None, ..Config::default() }
}
