//! Fmed: the F at which the stock just replaces itself, at the median of its past survival.
//!
//! Its SSB per recruit is 1/median(R/SSB). That over the unfished SSB per recruit is an SPR, which
//! is met like any other.

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::stock::StockHistory;
use crate::diagnostic::Span;
use crate::ir::{Aim, Formula, Measure, Part, Quantity, Target};
use crate::model::Fishery;
use crate::numeric::statistics::quantile;

/// With fewer, a median sets no year aside.
const LEAST_YEARS: usize = 3;

impl Compiler<'_> {
    pub(super) fn fmed(&mut self, fishery: &Fishery, span: Span) -> Checked<Target> {
        let mut ratios = self.past_recruits_per_ssb(fishery.recruit_lag as i32, span)?;
        ratios.sort_by(f64::total_cmp);

        let ssb_per_recruit = 1.0 / quantile(&ratios, 0.5);
        let unfished: f64 = fishery.unfished_per_recruit.iter().sum();

        Ok(Target {
            aim: Aim {
                formula: Formula::Measure(Measure::total(Quantity::Spr)),
                name: "Fmed's spr".into(),
                unit: "".into(),
            },
            value: Formula::Constant(ssb_per_recruit / unfished),
        })
    }

    /// Each year's recruits in the history, over the SSB of `lag` years before.
    fn past_recruits_per_ssb(&mut self, lag: i32, span: Span) -> Checked<Vec<f64>> {
        let history = StockHistory::of(self)?;
        let recruits = history.series(Quantity::Recruits.name(), &Part::Total);

        let mut ratios = Vec::new();
        for (&year, recruits) in recruits.iter().flat_map(|series| &series.values) {
            let Some(ssb) = history.value(Quantity::Ssb, &Part::Total, year - lag) else {
                continue;
            };

            if ssb == 0.0 || recruits.number == 0.0 {
                let message =
                    format!("the recruits of {year}, or the SSB that spawned them, are 0");
                let help = "leave out of the `history` any year that was not estimated";
                return self.fail_here(error(message, span, "needs their ratio").help(help));
            }
            ratios.push(recruits.number / ssb);
        }

        if ratios.len() >= LEAST_YEARS {
            return Ok(ratios);
        }

        let message = format!(
            "Fmed needs at least {LEAST_YEARS} years of recruits with the SSB that spawned them, \
             and the stock's `history` has {}",
            ratios.len()
        );
        let help = format!(
            "give it `recruits` and `ssb`; those recruited in 2020 were spawned in {}",
            2020 - lag
        );
        self.fail_here(error(message, span, "").help(help))
    }
}
