//! The checks and the advice file for Stock Synthesis.

mod advice;
mod benchmark;
mod checks;
mod comparison;

pub use advice::advice;
pub use comparison::notes;

use self::benchmark::Benchmark;
use self::checks::Checks;
use super::fleet::FleetWriter;
use super::header::comment;
use super::value::{Settings, Value, joined, number};
use super::writer::Writer;
use crate::import::assessment::InYear;
use crate::import::assessment::synthesis::{Cvs, Forecast, Synthesis};
use crate::import::digits::round;
use crate::import::grid::{BY_COMPARTMENT, Place};

/// The group of the fleets whose catch counts in MSY and the OFL, where some do not.
const IN_YIELD: &str = "in_yield";
const EXPECTED_NUMBERS: &str = "numbers_with_expected_recruits";

/// All that follows the fleets in the stock file. `stock` is as declared.
pub fn checks<'a>(
    writer: &'a Writer<'a>,
    results: &Synthesis,
    stock: &Settings,
    fleets: &mut [FleetWriter<'a>],
) -> String {
    let target = results.spr_target.as_ref();
    let benchmark = target.map(|target| Benchmark::of(writer, target, stock, fleets));

    let mut parts = Vec::from_iter(yield_group(writer, results));
    parts.extend(results.forecast.as_ref().map(cvs));
    parts.extend(benchmark.as_ref().map(Benchmark::declarations));
    parts.extend(expected_numbers(writer, results));

    let checks = Checks {
        writer,
        results,
        stock,
        fleets,
        benchmark: benchmark.as_ref(),
    };
    parts.push(checks.text());
    parts.join("\n")
}

/// The quantity that the report's MSY, OFL and forecast catch are.
fn yield_of(results: &Synthesis) -> String {
    match results.in_yield.contains(&false) {
        true => format!("{IN_YIELD}.dead_catch"),
        false => "dead_catch".to_owned(),
    }
}

fn yield_group(writer: &Writer, results: &Synthesis) -> Option<String> {
    let fleets = writer.names.fleets.iter().zip(&results.in_yield);
    let counted = joined(
        fleets
            .filter(|&(_, &counts)| counts)
            .map(|(name, _)| name.clone()),
    );

    results.in_yield.contains(&false).then(|| {
        comment("The fleets whose catch counts in the report's MSY, OFL and forecast catch.")
            + &format!("group {IN_YIELD} = [{counted}]\n")
    })
}

/// For use outside the checks, so not `standalone`.
fn cvs(forecast: &Forecast) -> String {
    if forecast.cvs.is_empty() {
        return String::new();
    }

    let mut text = comment(
        "Standard errors of the report's forecast, over its estimates. For a P* buffer take the \
         OFL's: that of a catch is near 0 in a year with inputs, and can be huge under a ramp.",
    );
    for Cvs { name, years } in &forecast.cvs {
        let entries = years
            .iter()
            .map(|InYear { year, value }| format!("{year} = {}%", number(round(100.0 * value, 4))));
        text += &format!("let {name} = {{ {} }}\n", joined(entries));
    }
    text
}

fn expected_numbers(writer: &Writer, results: &Synthesis) -> Option<String> {
    let expected = results.rules.as_ref().ok()?.recruits.expected.as_ref()?;
    let numbers = expected.numbers.as_ref()?;
    let map = writer.full_map(Place::default(), BY_COMPARTMENT, &|place| {
        Value::list(&numbers[place], "thousand fish")
    });

    let about = "The forecast sets its catches on these: the stock's numbers, with no deviation or \
                 bias adjustment in the first year's recruits.";
    Some(comment(about) + &format!("let {EXPECTED_NUMBERS} = {map}\n"))
}
