//! Checking `expect` lines against outcomes.

use super::formula::plain_value;
use super::problem::{Problem, significant};
use super::schedule::Outcomes;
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
            cases.extend(if let Formula::Result(reference) = part {
                Some(reference.case)
            } else {
                None
            });
        });
    }
    cases
}

/// None where the expectation is met.
pub fn miss(expectation: &Expectation, outcomes: &Outcomes) -> Option<Problem> {
    let value = |formula: &Formula| {
        let mut formula = formula.clone();
        formula.replace_references(&mut |reference| {
            outcomes
                .value_of(reference)
                .unwrap_or(Formula::Constant(f64::NAN))
        });
        plain_value(&formula, &[], None)
    };
    let subject = &expectation.subject;
    let detail = match &expectation.check {
        Check::Near {
            actual,
            expected,
            tolerance,
            scale,
            unit,
        } => {
            let [actual, expected, tolerance] = [actual, expected, tolerance].map(value);
            if (actual - expected).abs() <= tolerance {
                return None;
            }
            let amount = |value: f64| match value {
                _ if value.is_nan() => "unreachable".to_owned(),
                _ if value.is_infinite() => "not reached".to_owned(),
                _ => format!(
                    "{}{}{unit}",
                    significant(value / scale),
                    if unit.is_empty() || unit == "%" {
                        ""
                    } else {
                        " "
                    }
                ),
            };
            let distance = if (actual - expected).is_finite() {
                format!(
                    ": off by {}, with {} allowed",
                    amount((actual - expected).abs()),
                    amount(tolerance)
                )
            } else {
                String::new()
            };
            format!(
                "{subject} is {}, not {}{distance}",
                amount(actual),
                amount(expected)
            )
        }
        Check::Holds(condition) => match value(condition) {
            0.0 => "this is false".to_owned(),
            truth if truth.is_nan() => "this uses a result that has no value".to_owned(),
            _ => return None,
        },
        Check::Unreachable(case)
            if outcomes.by_case[*case]
                .as_ref()
                .is_some_and(|outcome| outcome.fails()) =>
        {
            return None;
        }
        Check::Unreachable(_) => format!("{subject} has an answer"),
    };
    Some(Problem {
        what: "is not met",
        ..Problem::unreachable(expectation.span, detail)
    })
}
