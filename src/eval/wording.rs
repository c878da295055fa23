//! Numbers, years and limits as the run's messages give them.

use crate::ir::{Aim, Formula, Measure, Quantity};
use crate::model::{CatchEquation, Fishery};

impl Aim {
    pub(super) fn of(measure: Measure) -> Self {
        let unit = match measure.quantity {
            Quantity::Catch(catch) if catch.numbers => "fish",
            Quantity::Catch(_) => "t",
            _ => "",
        };

        Self {
            name: measure.quantity.name().into(),
            unit: unit.into(),
            formula: Formula::Measure(measure),
        }
    }

    pub(super) fn amount(&self, value: f64) -> String {
        if let Formula::Measure(measure) = &self.formula
            && let Quantity::Spr
            | Quantity::Depletion
            | Quantity::Exploitation
            | Quantity::HarvestRate = measure.quantity
        {
            return format!("{}%", significant(100.0 * value));
        }

        let amount = format!("{} {}", significant(value), self.unit);
        amount.trim_end().to_owned()
    }
}

/// To six digits, with an exponent only where zeros would be hard to count.
pub fn significant(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);

    if rounded == 0.0 || (1e-5..1e10).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

pub fn in_year(year: Option<i32>) -> String {
    year.map(|year| format!(" in {year}")).unwrap_or_default()
}

/// What stops F from rising further.
pub fn at_the_limit(fishery: &Fishery) -> String {
    let max_f = significant(fishery.max_f);

    match fishery.biology.catch_equation {
        CatchEquation::Baranov => format!("a fleet is at the stock's max_f of {max_f}"),
        CatchEquation::Pope => format!(
            "the fleets take every fish of some age, which is Pope's limit, or one is at the \
             stock's max_f of {max_f}"
        ),
    }
}
