//! The advice file's `expect` lines. spm's figures are means of random replicates, so each
//! tolerance follows from the spread that spm printed.

use super::checks::tonnes;
use super::{REPLICATES, SCENARIOS, Years};
use crate::import::assessment::tier3::{Outcome, Output};
use crate::import::write::header::comment;
use crate::import::write::value::Value;
use crate::import::write::writer::Writer;

/// What is allowed where chance plays no part, for the three steps in which spm finds an F.
const ALLOWANCE: f64 = 0.002;

/// A normal error passes this many about once in 16,000 checks.
const STANDARD_ERRORS: f64 = 4.0;

const AUTHOR: usize = 2;
/// This scenario and the next take only the first of the fixed catches.
const AT_OFL: usize = 6;

pub fn all(writer: &Writer, output: &Output, years: Years) -> String {
    let replicates = output.replicates;
    let of_advice = comment(&format!(
        "spm's results: delete these lines once you change a rule. Each is a mean of {replicates} \
         replicates, and allows {}% and {STANDARD_ERRORS} standard errors. Those of `advice` are \
         sd/√{replicates} for the year's most variable catch. Half the CV of SSB is added, since \
         the rule's kink can part a mean by that much from the result of mean recruits.",
        100.0 * ALLOWANCE
    ));
    let of_outlook = comment(&format!(
        "Our draws are not spm's, so here a standard error is sd·√(1/{replicates} + \
         1/{REPLICATES})."
    ));

    let advised = (years.start + 1..=years.last_advised)
        .filter_map(|year| output.outcome(AUTHOR, year))
        .map(|outcome| advice(writer, output, outcome));
    let scenarios = (1..=SCENARIOS.len()).map(|number| outlook(writer, output, number, years));

    let advised: String = advised.collect();
    let scenarios: String = scenarios.collect();
    format!("{of_advice}{advised}\n{of_outlook}{scenarios}")
}

fn advice(writer: &Writer, output: &Output, outcome: &Outcome) -> String {
    let year = outcome.year;

    // spm prints no spread of its limits, but they are the catches of scenarios 6 and 7.
    let of_year = output.outcomes.iter().filter(|other| other.year == year);
    let cv = of_year.map(|other| other.catch.cv()).fold(0.0, f64::max);
    let standard_error = cv / (output.replicates as f64).sqrt();
    let tolerance = tolerance(standard_error) + outcome.ssb.cv() / 2.0;

    let mut values = Vec::new();
    if let Some(limits) = &outcome.limits {
        values.push(("ofl", tonnes(limits.ofl)));
        values.push(("max_abc", tonnes(limits.max_abc)));
    }
    values.push(("catch", tonnes(outcome.catch.mean)));
    values.push(("ssb", Value::Number(outcome.ssb.mean, writer.ssb_unit())));

    let line = |(name, value)| expect(&format!("advice.{name}[{year}]"), value, tolerance);
    values.into_iter().map(line).collect()
}

/// The catch in an early year that the scenario's own rule decides, and the last year's SSB.
fn outlook(writer: &Writer, output: &Output, number: usize, years: Years) -> String {
    let name = SCENARIOS[number - 1];
    let error_per_cv = (1.0 / output.replicates as f64 + 1.0 / REPLICATES as f64).sqrt();
    let mut text = String::new();

    let year = if number < AT_OFL {
        years.free
    } else {
        years.last_advised
    };
    if let Some(Outcome { catch, .. }) = output.outcome(number, year)
        && catch.mean > 0.0
    {
        let result = format!("outlook[{name}].landings[{year}].mean");
        text += &expect(
            &result,
            tonnes(catch.mean),
            tolerance(catch.cv() * error_per_cv),
        );
    }

    let mut outcomes = output.outcomes.iter();
    if let Some(Outcome { year, ssb, .. }) = outcomes.rfind(|outcome| outcome.scenario == number) {
        let result = format!("outlook[{name}].ssb[{year}].mean");
        let value = Value::Number(ssb.mean, writer.ssb_unit());
        text += &expect(&result, value, tolerance(ssb.cv() * error_per_cv));
    }
    text
}

/// Both are relative.
fn tolerance(standard_error: f64) -> f64 {
    ALLOWANCE + STANDARD_ERRORS * standard_error
}

fn expect(result: &str, value: Value, tolerance: f64) -> String {
    format!(
        "expect {result} = {value} within {:.2}%\n",
        100.0 * tolerance
    )
}
