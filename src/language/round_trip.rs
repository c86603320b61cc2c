//! The unparser's promise: the paraphrase of a well-sorted tree parses back to the same meaning.

use super::Languages;
use super::sources::Sources;
use crate::catalog::{Catalog, Operator};
use crate::interpret::Interpreter;
use crate::message::Language;
use crate::surroundings::Memory;
use crate::table::ReadOptions;
use crate::tree::{THEN, Tree};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const FAMILIES: &str =
    "aggregates columns combining conditions editing lines literals order output sources values";
const TABLE: &str = "day,shop,item,units,price\n2024-01-09,north,tea,3,450\n2024-02-11,south,pot,1,5200\n2024-02-12,north,cup,6,800\n";
const COLUMNS: [&str; 5] = ["day", "shop", "item", "units", "price"];
const TEXTS: [&str; 6] = ["north", "tea", "の", "a b", "it's", "「q」"];
const ROW_VALUES: [&str; 8] =
    ["column", "field", "last_field", "field_from_end", "line", "any_column", "any_number", "every_number"];
/// Tries at a tree with a given operator that also makes sense for the table.
const ATTEMPTS: usize = 60;

struct Grower<'a> {
    catalog: &'a Catalog,
    operators: Vec<(&'a str, &'a Operator)>,
    rng: TestRng,
}

impl Grower<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.rng.next_u32() as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        (!choices.is_empty()).then(|| choices[self.below(choices.len())])
    }

    fn of_sort(&mut self, wanted: &str, depth: usize) -> Option<Tree> {
        let sort = wanted.trim_end_matches([',', '+']);
        if wanted.ends_with(',') && self.below(4) == 0 {
            return Some(Tree::node("list", vec![self.of_sort(sort, 0)?, self.of_sort(sort, 0)?]));
        }
        if sort.ends_with("condition") && depth > 0 && self.below(3) == 0 {
            let connective = self.pick(&["and", "or", "not"])?;
            let operands =
                (0..if connective == "not" { 1 } else { 2 }).map(|_| self.of_sort(sort, depth - 1));
            return Some(Tree::node(connective, operands.collect::<Option<_>>()?));
        }
        match sort {
            "number" => return Some(Tree::Number(1.0 + self.below(4) as f64)),
            "source" => return Some(Tree::node("file", vec![Tree::text("other.csv")])),
            _ => {}
        }
        let leaves = ["column", "field", "text"];
        let is_shallow = depth == 0 || self.below(2) == 0;
        let fitting: Vec<_> = self
            .operators
            .iter()
            .copied()
            .filter(|(_, operator)| self.catalog.is_subsort(operator.sort(), sort, 0))
            .collect();
        let simple: Vec<_> = fitting.iter().copied().filter(|(name, _)| leaves.contains(name)).collect();
        let (name, operator) =
            self.pick(if is_shallow && !simple.is_empty() { &simple } else { &fitting })?;
        self.apply(name, operator, depth.saturating_sub(1), None)
    }

    /// `given` is an operand to use, with its place.
    fn apply(
        &mut self,
        name: &str,
        operator: &Operator,
        depth: usize,
        given: Option<(usize, Tree)>,
    ) -> Option<Tree> {
        let mut operands = Vec::new();
        for (index, sort) in operator.operand_sorts().enumerate() {
            operands.push(match (&given, sort) {
                (Some((place, operand)), _) if *place == index => operand.clone(),
                (_, "text") => Tree::text(self.text_for(name)?),
                (_, "number")
                    if index == 0
                        && ["date", "year_month", "calendar_year", "fiscal_year"].contains(&name) =>
                {
                    Tree::Number(2024.0)
                }
                (_, "value") if index > 0 && self.below(3) == 0 => self.of_sort("number", 0)?,
                _ => self.of_sort(sort, depth)?,
            });
        }
        Some(Tree::node(name, operands))
    }

    fn text_for(&mut self, operator: &str) -> Option<&'static str> {
        self.pick(match operator {
            "column" => &COLUMNS,
            "file" | "save" | "append_to" => &["other.csv"],
            "files" => &["*.csv"],
            "regex" => &["^n.*h$"],
            "using_tool" => &["awk"],
            "input_encoding" | "output_encoding" => &["UTF-8"],
            _ => &TEXTS,
        })
    }

    /// Wraps `tree` in random operators until it is a step.
    fn as_step(&mut self, mut tree: Tree) -> Option<Tree> {
        for _ in 0..3 {
            if self.catalog.has_sort(&tree, "step") {
                return Some(tree);
            }
            let mut parents = Vec::new();
            for &(name, operator) in &self.operators {
                let places = operator
                    .operand_sorts()
                    .enumerate()
                    .filter(|(_, sort)| self.catalog.has_sort(&tree, sort));
                parents.extend(places.map(|(place, _)| (name, operator, place)));
            }
            let (name, operator, place) = self.pick(&parents)?;
            tree = self.apply(name, operator, 1, Some((place, tree)))?;
        }
        None
    }

    /// The commonest way to make a step of `tree`, since random wrapping seldom makes sense of a period.
    fn as_plain_step(&self, tree: Tree) -> Option<Tree> {
        let is = |sort| self.catalog.has_sort(&tree, sort);
        if is("period") {
            let day = Tree::node("column", vec![Tree::text("day")]);
            Some(Tree::node("where", vec![Tree::node("equal", vec![day, tree])]))
        } else {
            is("item").then(|| Tree::node("show", vec![tree.clone()]))
        }
    }

    /// Whether each condition is about a value of the row, as in every tree that a sentence gives.
    /// A constant is only ever what a value is compared with, and an aggregate needs a group.
    fn has_subjects(&self, tree: &Tree) -> bool {
        let is_of_row = |value: &Tree| {
            let is_cell = |part: &Tree| ROW_VALUES.contains(&part.operator());
            let is_aggregate = |part: &Tree| {
                self.catalog.operator(part.operator()).is_some_and(|known| known.sort() == "aggregate")
            };
            value.any(&is_cell) && !value.any(&is_aggregate)
        };
        !tree.any(&|part| {
            let operator = self.catalog.operator(part.operator()).filter(|known| known.sort() == "condition");
            operator.is_some_and(|known| known.operand_sorts().next() == Some("value"))
                && !is_of_row(&part.operands()[0])
        })
    }

    fn request_with(&mut self, name: &str, operator: &Operator, is_plain: bool) -> Option<Tree> {
        let tree = self.apply(name, operator, if is_plain { 0 } else { 2 }, None)?;
        let step = if is_plain { self.as_plain_step(tree)? } else { self.as_step(tree)? };
        let mut steps = vec![Tree::node("file", vec![Tree::text("shop.csv")]), step];
        if self.below(2) == 0 {
            let place = 1 + self.below(2);
            steps.insert(place, self.of_sort("step", 2)?);
        }
        Some(Tree::node(THEN, steps)).filter(|request| self.has_subjects(request))
    }
}

fn table_operators(catalog: &Catalog) -> Vec<(&str, &Operator)> {
    let mut tables = Catalog::default();
    let sources = Sources::read(env!("CARGO_MANIFEST_DIR").as_ref()).unwrap().commands;
    for source in sources
        .iter()
        .filter(|source| FAMILIES.split(' ').any(|family| source.name == format!("commands/{family}.toml")))
    {
        tables.extend(source).unwrap();
    }
    catalog.operators().filter(|(name, _)| tables.operator(name).is_some()).collect()
}

fn check(language: Language, seed: u8) {
    let languages = Languages::built_in().unwrap();
    let surroundings = Memory::new().file("shop.csv", TABLE).file("other.csv", TABLE);
    let interpreter = Interpreter {
        languages: &languages,
        surroundings: &surroundings,
        options: &ReadOptions::default(),
        previous: None,
        last_source: None,
    };
    let operators = table_operators(languages.catalog());
    let mut grower = Grower {
        catalog: languages.catalog(),
        operators: operators.clone(),
        rng: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
    };
    let mut failures = Vec::new();
    let (mut checked, mut untried) = (0, Vec::new());
    for (name, operator) in &operators {
        let with_command = |tree: Tree| Some((interpreter.evaluate(&tree).ok()?.script, tree));
        let Some((script, tree)) = (0..2 * ATTEMPTS).find_map(|attempt| {
            with_command(interpreter.canonical(&grower.request_with(name, operator, attempt >= ATTEMPTS)?))
        }) else {
            untried.push(*name);
            continue;
        };
        let sentence = languages.paraphrase(&tree, language);
        checked += 1;
        match interpreter.interpret_as_typed(&sentence).readings {
            Ok(readings) if readings.iter().all(|reading| reading.command.script == script) => {}
            Ok(readings) => failures.extend(
                readings
                    .iter()
                    .find(|reading| reading.command.script != script)
                    .map(|reading| format!("{sentence}\n  from {tree}\n  gave {}", reading.tree)),
            ),
            Err(diagnosis) => failures.push(format!("{sentence}\n  from {tree}\n  {}", diagnosis.message.en)),
        }
    }
    assert!(failures.is_empty(), "{} of {checked} failed:\n{}", failures.len(), failures.join("\n"));
    assert!(checked * 10 >= operators.len() * 9, "too many operators were not tried: {untried:?}");
}

/// `ROUND_TRIP_SEED` tries other trees.
fn seed() -> u8 {
    std::env::var("ROUND_TRIP_SEED").map_or(1, |seed| seed.parse().unwrap())
}

#[test]
fn japanese_paraphrases_parse_back() {
    check(Language::Japanese, seed());
}

#[test]
fn english_paraphrases_parse_back() {
    check(Language::English, seed());
}
