//! The ranges that plain numbers usually lie in. One outside its range has most often lost or
//! gained a percent sign.

use std::ops::Range;

use super::checker::Warnings;

use crate::compile::reporter::warning;
use crate::compile::value::{Located, Scalar, Value};
use crate::compile::words::approximately;
use crate::diagnostic::{Diagnostic, Span, Warning};

const RATE: &str = "it is an instantaneous rate a year";
const SHARE: &str = "it is a share, from 0 to 1";
const SIGMA: &str = "it is the standard deviation of a logarithm";
const P_STAR: &str =
    "it is the chance of overfishing; above 50% the buffer puts the ABC over the OFL";

/// A setting, or a call and its argument; its range, which 0 is never outside; and what it is.
const USUAL: [(&str, Range<f64>, &str); 24] = [
    ("natural_mortality", 0.01..5.0, RATE),
    ("extra_mortality", 0.0..5.0, RATE),
    (
        "length_cv",
        0.005..1.0,
        "it is the standard deviation of length over the mean",
    ),
    ("maturity", 0.011..1.1, SHARE),
    ("female_share", 0.011..1.1, SHARE),
    (
        "spawning_time",
        0.0..1.0,
        "it is the share of the year gone at spawning, so January is 0",
    ),
    (
        "recruit_multiplier",
        0.0..10.0,
        "1 leaves the curve's recruits as they are",
    ),
    (
        "selectivity",
        0.0..10.0,
        "it multiplies F, and is never rescaled",
    ),
    ("retention", 0.011..1.1, SHARE),
    ("release_mortality", 0.01..1.1, SHARE),
    (
        "elasticity",
        -5.0..5.0,
        "it is a power: 1 follows the leaders in proportion",
    ),
    ("probability", 0.01..1.1, SHARE),
    ("von_bertalanffy.k", 0.0..5.0, RATE),
    (
        "allometric.b",
        0.0..5.0,
        "weight goes about as length cubed",
    ),
    (
        "ricker.steepness",
        0.0..20.0,
        "it is the share of unfished recruits at 20% of unfished SSB",
    ),
    ("lognormal.sigma", 0.01..5.0, SIGMA),
    ("pstar_normal.p", 0.01..0.500_001, P_STAR),
    (
        "pstar_normal.cv",
        0.0..2.0,
        "it is the standard error over the estimate",
    ),
    ("pstar_lognormal.p", 0.01..0.500_001, P_STAR),
    ("pstar_lognormal.sigma", 0.01..5.0, SIGMA),
    ("pacific_sigma.sigma", 0.01..5.0, SIGMA),
    ("msst_default.m", 0.0..5.0, RATE),
    ("msst_recovery.r", 0.0..5.0, RATE),
    ("msst_recovery_years.r", 0.0..5.0, RATE),
];

/// A number as the file gives it.
#[derive(Clone, Copy)]
pub struct Written {
    pub value: f64,
    pub has_percent_sign: bool,
    pub span: Span,
}

impl Written {
    /// None where it is known only during the run.
    pub fn of(scalar: &Scalar, span: Span) -> Option<Self> {
        Some(Self {
            value: scalar.constant()?,
            has_percent_sign: scalar.style.percent,
            span,
        })
    }

    pub fn is_outside(self, usual: &Range<f64>) -> bool {
        self.value != 0.0 && !usual.contains(&self.value)
    }

    /// For one that [is outside](Self::is_outside) its range.
    pub fn warning(self, name: &str, usual: &Range<f64>, meaning: &str) -> Diagnostic {
        let Self {
            value,
            has_percent_sign,
            span,
        } = self;
        let number = approximately(value);
        let percentage = approximately(100.0 * value);

        if !has_percent_sign && value.abs() > 1.0 && usual.contains(&(value / 100.0)) {
            let message = format!("{name} is taken as {number}, which is {percentage}%");
            let help = format!("for a percentage, write `{number}%`; {meaning}");
            return warning(Warning::Percent, message, span, "no percent sign").help(help);
        }

        if has_percent_sign && usual.contains(&(100.0 * value)) {
            let message = format!("{name} is taken as {percentage}%, which is {number}");
            let help = format!("for {percentage}, take the percent sign off; {meaning}");
            return warning(Warning::Percent, message, span, "").help(help);
        }

        let message = format!("{name} is taken as {number}, which is not a likely value");
        warning(Warning::Implausible, message, span, "").help(format!("check it: {meaning}"))
    }
}

fn has_percent_sign(value: &Located) -> bool {
    value
        .items()
        .iter()
        .any(|item| matches!(&item.value, Value::Scalar(scalar) if scalar.style.percent))
}

impl Warnings<'_, '_> {
    /// Of a setting's `values`, only the greatest need be in its range. Any other setting passes.
    pub fn check_usual(&mut self, name: &str, values: &[f64], written: &Located) {
        let value = values.iter().copied().fold(f64::MIN, f64::max);
        let number = Written {
            value,
            has_percent_sign: has_percent_sign(written),
            span: written.span,
        };

        if let Some(warning) = unusual(name.trim_matches('`'), name, number) {
            self.warn(written.with_origin(warning));
        }
    }

    pub fn check_usual_argument(&mut self, call: &str, argument: &str, number: Written) {
        for (key, usual, meaning) in &USUAL {
            if number.is_outside(usual) && key.split_once('.') == Some((call, argument)) {
                let name = format!("`{argument}` in `{call}`");
                self.warn(number.warning(&name, usual, meaning));
            }
        }
    }
}

fn unusual(key: &str, name: &str, number: Written) -> Option<Diagnostic> {
    let (_, usual, meaning) = USUAL.iter().find(|(own, ..)| *own == key)?;

    number
        .is_outside(usual)
        .then(|| number.warning(name, usual, meaning))
}
