//! Checking `expect` lines against outcomes.

use super::formula::plain_value;
use super::outcome::Outcome;
use super::outcomes::Outcomes;
use super::problem::Problem;
use super::wording::significant;
use crate::ir::{CaseId, Check, Expectation, Formula};

/// The cases whose results a check reads.
pub fn cases_read(check: &Check) -> Vec<CaseId> {
    let formulas = match check {
        Check::Near {
            actual,
            expected,
            tolerance,
            ..
        } => vec![actual, expected, tolerance],
        Check::Holds(condition) => vec![condition],
        Check::Unreachable(case) => return vec![*case],
    };

    let mut cases = Vec::new();
    for formula in formulas {
        formula.walk(&mut |part| {
            if let Formula::Result(reference) = part {
                cases.push(reference.case);
            }
        });
    }
    cases
}

/// None where the expectation is met.
pub fn miss(expectation: &Expectation, outcomes: &Outcomes) -> Option<Problem> {
    let subject = &expectation.subject;

    let detail = match &expectation.check {
        Check::Near {
            actual,
            expected,
            tolerance,
            scale,
            unit,
        } => {
            let actual = value(actual, outcomes);
            let expected = value(expected, outcomes);
            let tolerance = value(tolerance, outcomes);

            let distance = (actual - expected).abs();
            if distance <= tolerance {
                return None;
            }

            let [actual, expected, off_by, allowed] =
                [actual, expected, distance, tolerance].map(|value| amount(value, *scale, unit));
            let mut detail = format!("{subject} is {actual}, not {expected}");
            if distance.is_finite() {
                detail += &format!(": off by {off_by}, with {allowed} allowed");
            }
            detail
        }
        Check::Holds(condition) => match value(condition, outcomes) {
            0.0 => "this is false".to_owned(),
            truth if truth.is_nan() => "this uses a result that has no value".to_owned(),
            _ => return None,
        },
        Check::Unreachable(case) if outcomes.of(*case).is_some_and(Outcome::fails) => return None,
        Check::Unreachable(_) => format!("{subject} has an answer"),
    };

    Some(Problem {
        what: "is not met",
        ..Problem::unreachable(expectation.span, detail)
    })
}

fn value(formula: &Formula, outcomes: &Outcomes) -> f64 {
    let mut formula = formula.clone();
    formula.replace_references(&mut |reference| {
        let value = outcomes.value_of(reference, 0);
        value.unwrap_or(Formula::Constant(f64::NAN))
    });

    plain_value(&formula, &[], None)
}

fn amount(value: f64, scale: f64, unit: &str) -> String {
    if value.is_nan() {
        return "unreachable".to_owned();
    }
    if value.is_infinite() {
        return "not reached".to_owned();
    }

    let number = significant(value / scale);
    match unit {
        "" | "%" => format!("{number}{unit}"),
        _ => format!("{number} {unit}"),
    }
}
