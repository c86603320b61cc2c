//! A seeded property test: on random tables, saved in random ways, the command for a random plan
//! prints what an independent evaluator works out, on every awk that is installed.
//!
//! `SEEDS=1000..5000 cargo test --lib oracle` tries other seeds.

mod dice;
mod model;
mod plans;
mod reference;
mod saving;

use super::compile::compile;
use super::layout::number;
use super::plan::{FileName, Input, Overrides, Plan, Source};
use crate::surroundings::Memory;
use dice::Dice;
use model::{Cell, Meaning, Table};
use saving::Style;
use std::fs;
use std::ops::Range;
use std::process::Command;

const AWKS: [&str; 4] = ["mawk", "gawk", "original-awk", "busybox awk"];
const USUAL_SEEDS: Range<u64> = 0..250;
const MAX_REPORTED: usize = 3;

fn seeds() -> Range<u64> {
    let given = std::env::var("SEEDS").ok().and_then(|range| {
        let (first, end) = range.split_once("..")?;
        Some(first.parse().ok()?..end.parse().ok()?)
    });
    given.unwrap_or(USUAL_SEEDS)
}

fn installed_awks() -> Vec<&'static str> {
    let works = |awk: &&str| {
        Command::new("sh")
            .args(["-c", &format!("{awk} 'BEGIN{{}}'")])
            .output()
            .is_ok_and(|run| run.status.success())
    };
    let found: Vec<&str> = AWKS.into_iter().filter(works).collect();
    if found.is_empty() { vec!["command awk"] } else { found }
}

fn source(input: Input) -> Source {
    Source { input, overrides: Overrides { header: Some(true), ..Overrides::default() } }
}

fn file(name: &str) -> Input {
    Input::Files(vec![FileName::Path(name.to_owned())])
}

fn agrees(expected: &Cell, printed: &str) -> bool {
    let printed = printed.trim_matches(' ');
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-11 * b.abs().max(1.0);
    match expected.meaning {
        _ if printed == expected.text => true,
        Meaning::Number(value) if expected.is_computed => {
            let is_plain = !printed.contains(['e', 'E']) && printed != "-0";
            is_plain && number::parse(printed, false).is_some_and(|number| is_near(number.value, value))
        }
        Meaning::Missing => expected.is_computed && number::is_missing(printed),
        _ => false,
    }
}

fn check(seed: u64, awks: &[&str]) -> Result<(), String> {
    let dice = &mut Dice::new(seed);
    let (table, lookup) = (Table::random(dice), Table::lookup(dice));
    let stages = plans::random(dice, &source(file("lookup.csv")));
    let style = Style::random(dice);
    let files =
        [("table.csv", style.save(&table, dice)), ("lookup.csv", Style::random(dice).save(&lookup, dice))];
    let input = if dice.chance(25) { Input::Stdin } else { file("table.csv") };

    let folder = tempfile::tempdir().unwrap();
    let mut memory = Memory::new().piped(&files[0].1);
    for (name, bytes) in &files {
        fs::write(folder.path().join(name), bytes).unwrap();
        memory = memory.file(name, bytes);
    }
    let expected = stages.iter().fold(table.rows, |rows, stage| reference::apply(stage, rows, &lookup.rows));
    let plan = Plan { source: source(input), stages, ..Plan::default() };
    let setting = format!("seed {seed}: {:?}\n{style:?}", plan.stages);
    let script =
        compile(&plan, &memory).map_err(|refusal| format!("{setting}\n{}", refusal.message.en))?.script;

    for awk in awks {
        let run = Command::new("sh")
            .args(["-c", &format!("awk() {{ {awk} \"$@\"; }}\n{script}")])
            .current_dir(&folder)
            .env("LC_ALL", "C.UTF-8")
            .stdin(fs::File::open(folder.path().join("table.csv")).unwrap())
            .output()
            .unwrap();
        let (out, err) = (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
        let printed = saving::cells(&out, style.separator);
        // A lone number has no header above it.
        let is_alone = printed.len() == 1 && matches!(&expected[..], [row] if row.len() == 1);
        let rows = printed.get(usize::from(!is_alone)..);
        let is_same = |(expected, printed): (&Vec<Cell>, &Vec<String>)| {
            expected.len() == printed.len()
                && expected.iter().zip(printed).all(|(cell, text)| agrees(cell, text))
        };
        let is_right =
            rows.is_some_and(|rows| rows.len() == expected.len() && expected.iter().zip(rows).all(is_same));
        if !is_right || !run.status.success() || !err.is_empty() {
            let expected: Vec<Vec<&str>> =
                expected.iter().map(|row| row.iter().map(|cell| cell.text.as_str()).collect()).collect();
            return Err(format!(
                "{setting}\n{script}\non {awk}: {err}\nexpected {expected:?}\nprinted  {printed:?}"
            ));
        }
    }
    Ok(())
}

#[test]
fn commands_agree_with_an_independent_evaluator() {
    let awks = installed_awks();
    let failures: Vec<String> = seeds().filter_map(|seed| check(seed, &awks).err()).collect();
    let reported = &failures[..failures.len().min(MAX_REPORTED)];
    assert!(failures.is_empty(), "{} seeds failed, among them:\n{}", failures.len(), reported.join("\n\n"));
}
