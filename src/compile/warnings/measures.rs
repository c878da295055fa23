//! One measure given for another, such as an F for an effort; and a level that its quantity could
//! not have.

use std::ops::Range;

use super::checker::Warnings;
use super::doubts::Doubt;
use super::multiples::{Multiple, constants};
use super::usual::Written;
use crate::compile::declare::Declarations;
use crate::compile::reporter::warning;
use crate::compile::value::{Located, Operand, Scalar};
use crate::compile::words::approximately;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Let, Quantity};
use crate::model::Fate;
use crate::syntax::tree::Action;

/// A constant this large in front of a result is a percentage without its sign.
const PERCENTAGE: f64 = 10.0;

/// Names that say that a `let` is a catch limit, and no price or index.
const CATCH_LIMITS: [&str; 6] = ["ofl", "abc", "acl", "act", "tac", "oy"];

/// For a quantity with no unit.
fn usual_range(quantity: Quantity) -> Option<(Range<f64>, &'static str)> {
    Some(match quantity {
        Quantity::Effort => (0.0..10.0, "an effort of 1 is the declared F"),
        Quantity::F => (0.0..10.0, "F is an instantaneous rate a year"),
        Quantity::MeanF | Quantity::ApicalF => (0.0..3.0, "F is an instantaneous rate a year"),
        Quantity::HarvestRate => (0.0..2.0, "it is the dead catch over the summary biomass"),
        Quantity::Exploitation => (
            0.0..1.000_001,
            "it is the share of the fish that are killed",
        ),
        Quantity::Spr => (0.01..1.000_001, "an SPR of 1 is no fishing"),
        Quantity::Depletion => (0.005..2.0, "a depletion of 1 is the unfished stock"),
        _ => return None,
    })
}

impl Warnings<'_, '_> {
    /// For a value that is held, fixed, aimed at or set as a limit for a quantity.
    pub fn check_value_for(&mut self, quantity: Quantity, value: &Scalar, span: Span) {
        self.check_level(quantity, value, span);

        for multiple in self.multiples(&value.formula, None) {
            if multiple.is_a_result {
                self.check_multiple(quantity, multiple, span);
            }
        }
    }

    /// For two values that are compared. Only one of the year's own quantities says what the other
    /// should be.
    pub fn check_compared(&mut self, left: Operand, right: Operand) {
        for (own, other) in [(left, right), (right, left)] {
            let multiples = self.multiples(&own.scalar.formula, None);

            if let [first, rest @ ..] = &multiples[..]
                && first.factor == 1.0
                && !first.is_a_result
                && rest
                    .iter()
                    .all(|multiple| multiple.quantity == first.quantity)
            {
                self.check_value_for(first.quantity, other.scalar, other.span);
            }
        }
    }

    /// For an argument that is named for a quantity.
    pub fn check_argument_is(&mut self, quantity: Quantity, value: &Scalar, span: Span) {
        self.check_level(quantity, value, span);

        for multiple in self.multiples(&value.formula, None) {
            self.check_multiple(quantity, multiple, span);
        }
    }

    /// `75 * ofl` and `ofl * (1 - 25)` have each lost a percent sign.
    pub(super) fn check_buffered_catch(&mut self, name: &str, named: &Let) {
        if !CATCH_LIMITS.contains(&name) {
            return;
        }

        for Multiple {
            quantity, factor, ..
        } in self.multiples(&named.value, None)
        {
            if matches!(quantity, Quantity::Catch(_))
                && (factor < 0.0 || (PERCENTAGE..=100.0).contains(&factor))
            {
                let message = format!(
                    "this is taken as {} times `{}`",
                    approximately(factor),
                    quantity.name()
                );
                let help = "a percentage needs its `%`";
                self.warn(warning(Warning::Percent, message, named.span, "").help(help));
            }
        }
    }

    /// For the highest edge of the bins of an output.
    pub fn check_bins(&mut self, request: usize, output: usize, highest: &Located) {
        let first_case = self
            .layout
            .cases()
            .iter()
            .find(|case| case.request == request);

        if let Some(task) = first_case.and_then(|case| case.tasks.first())
            && let Some(output) = self.layout.output_list(request).get(output)
            && let Some(edge) = highest.scalar()
            && edge.constant().is_some_and(|edge| edge >= PERCENTAGE)
            && let [multiple] = self.multiples(&output.formula, Some(task))[..]
            && multiple.factor == 1.0
        {
            self.check_level(multiple.quantity, edge, highest.span);
        }
    }

    fn check_level(&mut self, quantity: Quantity, value: &Scalar, span: Span) {
        let Some((usual, meaning)) = usual_range(quantity) else {
            return;
        };

        let mut levels = constants(&value.formula);
        levels.retain(|&level| level != 0.0);
        if levels.is_empty() {
            return;
        }

        // An effort written as 1500% is meant.
        let has_percent_sign = value.style.percent;
        let slip = levels
            .into_iter()
            .find(|&level| !(usual.contains(&level) || has_percent_sign && level > 1.0));
        let Some(value) = slip else {
            return self.clear_doubt(span, Doubt::OutOfRange);
        };

        self.doubt(span, Doubt::OutOfRange, true, || {
            let level = Written {
                value,
                has_percent_sign,
                span,
            };
            level.warning(&format!("`{}`", quantity.name()), &usual, meaning)
        });
    }

    fn check_multiple(&mut self, wanted: Quantity, multiple: Multiple, span: Span) {
        let Multiple {
            quantity, factor, ..
        } = multiple;
        let wanted_name = wanted.name();
        let name = quantity.name();

        if self.are_confused(wanted, multiple) {
            let message = format!("this is `{name}`, but is taken as `{wanted_name}`");
            let help = format!(
                "they are different measures; unless this converts one, use `{name}` or \
                 `{wanted_name}` on both sides"
            );
            let label = format!("`{name}`");
            self.warn(warning(Warning::WrongMeasure, message, span, label).help(help));
        } else if quantity == wanted && factor >= PERCENTAGE {
            let factor = approximately(factor);
            let message = format!("this is taken as {factor} times `{name}`");
            let help = format!("for a percentage, write `{factor}%`");
            self.warn(warning(Warning::Percent, message, span, "").help(help));
        }
    }

    fn are_confused(&self, wanted: Quantity, given: Multiple) -> bool {
        use Quantity::{Biomass, Depletion, Spr, Ssb, SummaryBiomass};

        match (wanted, given.quantity) {
            (wanted, given) if wanted == given => false,
            (wanted, given) if wanted.is_a_fishing_rate() && given.is_a_fishing_rate() => true,
            (Spr | Depletion, Spr | Depletion) => true,
            (Ssb | Biomass | SummaryBiomass, Ssb | Biomass | SummaryBiomass) => true,
            // A multiple of depletion may be a control rule.
            (rate, Spr | Depletion) | (Spr | Depletion, rate) if rate.is_a_fishing_rate() => {
                given.factor == 1.0
            }
            (Quantity::Catch(one), Quantity::Catch(other)) => {
                let fates = matches!(
                    (one.fate, other.fate),
                    (Fate::Landed, Fate::Dead) | (Fate::Dead, Fate::Landed)
                );
                fates && one.numbers == other.numbers && may_have_discards(self.declared)
            }
            _ => false,
        }
    }
}

fn may_have_discards(declared: &Declarations) -> bool {
    for fleet in 0..declared.fleet_seasons() {
        if !declared.is_directed(fleet) || declared.fleet_block(fleet).get("retention").is_some() {
            return true;
        }
    }

    declared.rules.iter().any(|(rule, _)| match &rule.action {
        Action::Set { path, .. } => path.iter().any(|name| name.key == "retention"),
        _ => false,
    })
}
