//! What a number must be.

use crate::compile::reporter::error;
use crate::compile::value::{Operand, Unit};
use crate::compile::words::rounded;
use crate::diagnostic::Diagnostic;
use crate::ir::{Domain, Formula};

/// What a number must be, and its name in a message.
#[derive(Clone, Copy)]
pub struct Wanted<'n> {
    pub name: &'n str,
    pub unit: Unit,
    pub domain: Domain,
}

impl<'n> Wanted<'n> {
    pub fn plain(name: &'n str, domain: Domain) -> Self {
        Self {
            name,
            unit: Unit::NONE,
            domain,
        }
    }

    pub fn amount(name: &'n str, unit: Unit) -> Self {
        Self {
            name,
            unit,
            domain: Domain::NotNegative,
        }
    }

    /// A number outside the domain, of a constant or a map of constants by year.
    pub(super) fn outlier(self, formula: &Formula) -> Option<f64> {
        match formula {
            Formula::ByYear(entries) => {
                let mut numbers = entries.iter().filter_map(|(_, entry)| entry.constant());
                numbers.find(|&number| !self.domain.contains(number))
            }
            _ => formula
                .constant()
                .filter(|&number| !self.domain.contains(number)),
        }
    }

    /// For a `value` that the operand takes.
    pub(super) fn out_of_range(self, operand: Operand, value: f64) -> Diagnostic {
        let message = format!("{} {}", self.name, self.domain.demand());
        let label = format!("this is {}", operand.scalar.show(value));
        let error = error(message, operand.span, label);

        if !operand.scalar.style.percent && value > 1.0 && self.domain.contains(value / 100.0) {
            return error.help(format!("for a percentage, write `{}%`", rounded(value)));
        }

        error.help(match self.domain {
            Domain::BevertonHoltSteepness | Domain::RickerSteepness => {
                "it is the share of unfished recruits that come of 20% of unfished SSB"
            }
            _ if value < 0.0 => "check its sign",
            _ => "change it to a value in that range",
        })
    }
}
