//! Settings of the stock that no fish could have, or that are out of scale with one another.

use std::ops::Range;

use super::checker::Warnings;
use super::doubts::Doubt;

use crate::compile::reporter::warning;
use crate::compile::stock::{Change, Sizes};
use crate::compile::value::Located;
use crate::compile::words::approximately;
use crate::diagnostic::{Span, Warning};
use crate::model::{ByAge, Fishery, Recruitment, flat};

/// Two values of one kind differ by less than this, unless a unit is wrong by 1,000.
pub(super) const ALIKE: Range<f64> = 1.0 / 30.0..30.0;
/// The same for numbers of fish, of which a stock may have lost nearly all.
const ALIKE_IN_NUMBERS: Range<f64> = 1.0 / 300.0..30.0;
/// Fulton's K, 100 × g/cm³. An eel has about 0.15, and a crab about 50.
const CONDITION: Range<f64> = 0.06..100.0;
/// M that is this many times what it later becomes has had an event in it.
pub(super) const EVENT: f64 = 1.2;
/// In tonnes. No fish that is assessed is this heavy on average.
const HEAVIEST: f64 = 2.0;

pub(super) fn greatest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

impl Warnings<'_, '_> {
    /// For a value that is `ratio` times what `other` says. A value of 0 is meant.
    pub(super) fn check_ratio(&mut self, ratio: f64, usual: Range<f64>, other: &str, span: Span) {
        if ratio > 0.0 && ratio.is_finite() && !usual.contains(&ratio) {
            let message = format!("this is {} times {other}", approximately(ratio));
            let help = "check the units of both, and any `thousand` or `million`";
            self.warn(warning(Warning::WrongUnit, message, span, "out of scale").help(help));
        }
    }

    /// For values by age that should be highest in old fish.
    pub fn check_rises(&mut self, name: &str, values: &[f64], span: Span) {
        let [young, .., old] = *values else { return };

        // Old ages may have no data, and males that do not count have no values.
        if young > old && (old > 0.0 || young == greatest(values)) {
            let message =
                format!("{name} falls with age: it is higher at the first age than at the last");
            let help =
                "list it from the youngest age up; in a `logistic`, `a50` comes before `a95`";
            self.warn(warning(Warning::Implausible, message, span, "falls").help(help));
        }
    }

    pub fn check_sizes(&mut self, sizes: &Sizes, length: Option<Span>, weight: Span) {
        let heaviest = greatest(&sizes.weight);

        if let Some((lengths, span)) = sizes.mean_length.as_ref().zip(length) {
            self.check_rises("`length`", lengths, span);
        }

        if sizes.allometry.is_none() {
            self.check_rises("`weight`", &sizes.weight, weight);
        }

        let longest = sizes.mean_length.as_deref().map(greatest);
        let condition = longest.map(|length| 1e8 * heaviest / length.powi(3));

        if heaviest > HEAVIEST
            || condition.is_some_and(|condition| condition > 0.0 && !CONDITION.contains(&condition))
        {
            let of_length = longest
                .map(|length| format!(" at {} cm", approximately(length)))
                .unwrap_or_default();
            let message = format!(
                "the largest fish weigh {} kg{of_length}",
                approximately(1e3 * heaviest)
            );
            let help = "check g against kg, and mm against cm, here and in `length`";

            let mut warning = warning(Warning::WrongUnit, message, weight, "").help(help);
            if let Some(span) = length {
                warning = warning.at(span, "with these lengths");
            }
            self.warn(warning);
        }
    }

    /// For another weight at age, beside the stock's `weight`.
    pub fn check_weights(&mut self, own: &[f64], weight: &[f64], span: Span) {
        self.check_ratio(
            greatest(own) / greatest(weight),
            ALIKE,
            "the stock's `weight`",
            span,
        );
    }

    /// SSB does not follow a change in growth where spawning output is given outright.
    pub fn check_fecundity_follows(&mut self, changes: &[Change], fecundity: Span) {
        if changes
            .iter()
            .any(|change| change.is_of_the_stock(&["fecundity"]))
        {
            return;
        }

        for change in changes
            .iter()
            .filter(|change| change.is_of_the_stock(&["length", "weight", "stock_weight"]))
        {
            let message = format!(
                "this changes `{}`, but SSB does not follow, since `fecundity` is given",
                change.setting
            );
            let warning = warning(Warning::Assumed, message, change.value.span, "")
                .at(fecundity, "stays as it is");
            self.warn(warning.help("`set stock.fecundity` to go with it"));
        }
    }

    /// For a mortality of the undated stock that is a map by year, with what it would be without an
    /// event.
    pub fn check_event_in_ssb0(&mut self, first: f64, usual: f64, span: Span) {
        if first > EVENT * usual {
            let message = "SSB0 and the stock-recruit curve take this map's first value, as if \
                           it had always held";
            let help =
                "give an event as a rule with years: `set stock.extra_mortality = 0.3 in 2027`";
            self.warn(warning(Warning::ReachesBack, message, span, "").help(help));
        }
    }

    /// With where `recruit_multiplier` and `given_recruits` were written.
    pub fn check_recruitment(
        &mut self,
        recruitment: &Recruitment,
        multiplier: Option<Span>,
        given: Option<Span>,
    ) {
        if let Some((recruits, span)) = recruitment.given.as_ref().zip(given) {
            let r0: f64 = recruitment.curves.iter().map(|curve| curve.r0).sum();
            self.check_ratio(
                recruits.iter().sum::<f64>() / r0,
                ALIKE_IN_NUMBERS,
                "the unfished recruits",
                span,
            );
        }

        if let Some(span) = multiplier {
            self.doubt(span, Doubt::Unused, given.is_some(), || {
                let message =
                    "`given_recruits` takes the place of the curve and of this multiplier";
                let help = "multiply `given_recruits` itself";
                warning(Warning::NoEffect, message, span, "no effect").help(help)
            });
        }
    }

    /// For the undated stock, whose curve may state an `ssb0` of its own.
    pub fn check_stated_ssb0(&mut self, fishery: &Fishery, recruitment: &Recruitment, span: Span) {
        let r0: f64 = recruitment.curves.iter().map(|curve| curve.r0).sum();
        let of_r0 = r0 * fishery.unfished_per_recruit.iter().sum::<f64>();
        let stated: f64 = fishery.unfished.ssb.iter().sum();

        self.check_ratio(
            stated / of_r0,
            ALIKE,
            "the SSB that `r0` recruits would give unfished",
            span,
        );
    }

    pub fn check_numbers(&mut self, numbers: &ByAge, fishery: &Fishery, written: &Located) {
        let unfished: f64 = fishery.unfished_stock().0.sum();
        let ratio = flat(numbers).iter().sum::<f64>() / unfished;
        self.check_ratio(
            ratio,
            ALIKE_IN_NUMBERS,
            "the fish of the unfished stock",
            written.span,
        );

        // Thirds of the ages, without the last, which may gather many.
        let ages = numbers.ncols();
        let third = (numbers.ncols() - 1) / 3;
        let [young, old] = [0..third, ages - 1 - third..ages - 1]
            .map(|ages| ages.map(|age| numbers.column(age).sum()).sum::<f64>());

        if third >= 2 && old > 5.0 * young {
            let message = "these `numbers` have far more old fish than young";
            let help = "list them from the youngest age up";
            self.warn(warning(Warning::Implausible, message, written.span, "").help(help));
        }
    }

    /// Deviations are logarithms, of which about half are negative. Multipliers are all positive.
    pub fn check_deviations(&mut self, deviations: &[f64], span: Span) {
        if deviations.len() >= 4 && deviations.iter().all(|&deviation| deviation > 0.0) {
            let message =
                "these are taken as logarithms of recruits over the curve's, but none is negative";
            let help = "if they are multipliers, write `ln([…])`";
            self.warn(warning(Warning::WrongMeasure, message, span, "").help(help));
        }
    }
}
