//! What only the compiled program shows: how much cases share, its outlines and its assumptions.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::value::FORMS;
use crate::input::Files;
use crate::ir::{FUNCTIONS, Program, Regime};

struct Texts<'a>(&'a str);

impl Files for Texts<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(if path == Path::new("textbook.msy") {
            include_str!("../../examples/textbook.msy")
        } else {
            self.0
        }
        .into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

#[track_caller]
fn program(source: &str) -> Program {
    let compiled = super::compile(
        Path::new("main.msy"),
        &Texts(&format!("use \"textbook.msy\"\n{source}")),
        &[],
    );
    compiled
        .program
        .unwrap_or_else(|| panic!("{source}\n{:#?}", compiled.diagnostics))
}

#[test]
fn the_reference_describes_each_function_and_every_example_compiles() {
    let reference = include_str!("../../docs/language.md");
    for function in &FUNCTIONS {
        let row = format!("| {} | `{}` |", function.description, function.example);
        assert!(reference.contains(&row), "docs/language.md lacks {row}");
    }
    for example in FUNCTIONS
        .iter()
        .map(|function| function.example)
        .chain(FORMS.iter().map(|form| form.example))
    {
        program(&format!("let example = {example}"));
    }
}

#[test]
fn a_sweep_rebuilds_only_what_it_reaches() {
    let program = program(
        "scenario plan { fix byc at effort = cut, set rec.release_mortality = dying }
         projection grid { sweep cut = 1..5, sweep dying = [10%, 20%]
           sweep catch = [1, 2, 3] t, sweep idle = 1..4
           years = 2025..2030, hold landings = catch }",
    );
    let regimes: Vec<&Regime> = program
        .cases
        .iter()
        .flat_map(|case| case.tasks[0].regimes())
        .collect();
    let distinct = |part: fn(&Regime) -> usize| {
        regimes
            .iter()
            .map(|regime| part(regime))
            .collect::<HashSet<_>>()
            .len()
    };
    assert_eq!(
        (program.requests[0].entries.len(), program.cases.len()),
        (120, 30)
    );
    assert_eq!(distinct(|regime| std::ptr::from_ref(regime).addr()), 10);
    assert_eq!(distinct(|regime| Arc::as_ptr(&regime.fishery).addr()), 2);
    assert_eq!(
        distinct(|regime| Arc::as_ptr(&regime.fishery.fleets[0].gear).addr()),
        1
    );
    assert_eq!(
        distinct(|regime| Arc::as_ptr(&regime.fishery.biology).addr()),
        1
    );
}

#[test]
fn an_outline_has_a_period_for_each_change_and_leaves_out_dead_rules() {
    let program = program(
        "scenario plan { fix com at f = 1, scale com, allocate landings { com = 60%, rec = 40% }
           fix directed in 2026..2027 }",
    );
    let outline = &program.scenarios[0];
    let years: Vec<_> = outline
        .periods
        .iter()
        .map(|period| (period.first_year, period.last_year))
        .collect();
    assert_eq!(
        years,
        [
            (None, Some(2025)),
            (Some(2026), Some(2027)),
            (Some(2028), None)
        ]
    );
    let of_com = |period: usize| {
        outline.periods[period].fleets[0]
            .1
            .iter()
            .map(|own| own.words.as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(of_com(0), ["scaled", "takes 60% of landings"]);
    assert_eq!(of_com(1), ["fixed at its declared F"]);
    assert!(
        !outline
            .rules
            .iter()
            .any(|rule| rule.words.contains("f = 1"))
    );
}

#[test]
fn assumptions_change_with_values_and_not_with_layout() {
    let plain =
        program("let quota = 1500 t\nscenario plan { fix com at landings = quota from 2026 }");
    let relaid = program(
        "SCENARIO Plan {\n  fix COM at Landings=Quota from 2026 # agreed\n}\nlet Quota = 1_500.0 T",
    );
    assert_eq!(plain.assumptions, relaid.assumptions);
    assert_ne!(plain.input_hash, relaid.input_hash);
    let raised =
        program("let quota = 1600 t\nscenario plan { fix com at landings = quota from 2026 }");
    let changed: Vec<_> = raised
        .assumptions
        .iter()
        .filter(|own| !plain.assumptions.contains(own))
        .collect();
    assert_eq!(
        changed
            .iter()
            .map(|own| (own.subject.as_str(), own.value.as_str()))
            .collect::<Vec<_>>(),
        [("let quota", "1600 t")]
    );
}
