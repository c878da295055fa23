//! The stock's settings, but for recruitment, as the model's biology.

use std::sync::Arc;

use ndarray::{Axis, s};

use super::builder::StockBuilder;
use super::by_age::by_age_array;
use super::change::{Change, Holder};
use super::frame::{Frame, Growth};
use super::recruitment::RECRUITMENT_SETTINGS;
use crate::compile::bindings::{BEFORE, Reads, Slot};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, error, warning};
use crate::compile::value::{Unit, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::Domain;
use crate::limits::LAST_YEAR;
use crate::model::{Biology, ByAge, BySeason, CatchEquation, LifeHistory, flat};

/// The stock's settings that leave its biology alone, beside those of recruitment.
const APART: [&str; 5] = ["start_year", "numbers", "history", "max_f", "year_length"];

impl<'a> StockBuilder<'_, 'a> {
    pub(super) fn biology(&mut self) -> Checked<Arc<Biology>> {
        let changed = self.changed(|change| {
            change.touches(Holder::Stock)
                && !change.is_of_the_stock(&RECRUITMENT_SETTINGS)
                && !change.is_of_the_stock(&APART)
        });

        self.memoized(
            |compiler| &mut compiler.stock_cache.biologies,
            changed,
            |stock| Ok(Arc::new(Biology::new(stock.life_history()?))),
        )
    }

    /// Every setting is worked out before any error is passed on, so that all are checked.
    fn life_history(&mut self) -> Checked<LifeHistory> {
        let spawning_time = self.stock_number("spawning_time", Domain::Share);
        let catch_equation = self.catch_equation();
        let frame = self.frame()?;

        let natural_mortality = self.natural_mortality(&frame);
        let stock_weight = self.stock_weight(&frame);
        let fecundity = self.fecundity(&frame, &stock_weight);
        let transitions = self.transitions(&frame);

        let spawning_time = spawning_time?.unwrap_or(0.0);
        let [m_before_spawning, f_before_spawning] = ["`m_before_spawning`", "`f_before_spawning`"]
            .map(|name| self.share_before_spawning(name, &frame, spawning_time));

        let growth = frame.known_growth()?;
        self.check_spawning_time(growth, spawning_time)?;
        self.spend(0, 6 * frame.structure.classes(), self.span()?)?;

        Ok(LifeHistory {
            structure: frame.structure,
            seasons: growth.seasons.clone(),
            catch_equation: catch_equation?,
            natural_mortality: natural_mortality?,
            weight: weights(&frame)?,
            stock_weight: stock_weight?,
            fecundity: fecundity?,
            spawning_time,
            m_before_spawning: m_before_spawning?,
            f_before_spawning: f_before_spawning?,
            settled: growth.settled.clone(),
            transitions: transitions?,
        })
    }

    /// Against the settings that only make sense beside it.
    fn check_spawning_time(&mut self, growth: &Growth, spawning_time: f64) -> Checked<()> {
        let is_seasonal = growth.seasons.0.len() > 1;
        if is_seasonal && self.stock_setting("spawning_time")?.is_none() {
            for key in ["m_before_spawning", "f_before_spawning"] {
                if let Some(share) = self.stock_setting(key)? {
                    let message = "this is a share of the first season, not of the year";
                    let help = "give `spawning_time`, which picks the spawning season";
                    let warning = warning(Warning::Assumed, message, share.span, "");
                    self.compiler.warn(warning.help(help));
                }
            }
        }

        let spawning_season = growth.seasons.moment(spawning_time).season;
        let settled_before = growth.settled.slice(s![..spawning_season, .., 0]).sum();

        if let Some(settlement) = self.stock_setting("settlement_time")?
            && settled_before > 0.0
            && self.recruit_lag()? == 0
        {
            let message = "recruits settle in a season before the one in which they are spawned";
            let help = "if they come of the year before, add `recruit_lag = 1`";
            let warning = warning(Warning::Implausible, message, settlement.span, "");
            self.compiler.warn(warning.help(help));
        }

        Ok(())
    }

    fn catch_equation(&mut self) -> Checked<CatchEquation> {
        let Some(value) = self.stock_setting("catch_equation")? else {
            return Ok(CatchEquation::Baranov);
        };

        let word = match &value.value {
            Value::Name(name) => name.key.clone(),
            Value::Text(text) => text.to_lowercase(),
            _ => String::new(),
        };

        match word.as_str() {
            "baranov" => Ok(CatchEquation::Baranov),
            "pope" => Ok(CatchEquation::Pope),
            _ => self.fail_here(
                error("`catch_equation` is `baranov` or `pope`", value.span, "")
                    .help("`pope` takes each season's catch at its middle"),
            ),
        }
    }

    fn stock_weight(&mut self, frame: &Frame) -> Checked<ByAge> {
        let given = self.stock_by_age(Wanted::amount("`stock_weight`", Unit::WEIGHT), frame)?;

        if let Some((own, span)) = given {
            if let Ok(weights) = weights(frame) {
                self.warnings()
                    .check_weights(flat(&own), flat(&weights), span);
            }
            return Ok(own);
        }

        let first_season = frame.known_growth()?.sizes[0].iter();
        let rows: Vec<_> = first_season.map(|own| own.january_weight.clone()).collect();
        Ok(by_age_array(frame.structure, &rows))
    }

    /// M without any event: extra mortality that has an end, or that a map by year has above its
    /// last value.
    pub(super) fn lasting_mortality(&mut self) -> Checked<BySeason> {
        let frame = self.frame()?;
        let mut lasting: Vec<Change> = self.changes.to_vec();
        lasting.retain(|change| !change.is_temporary);

        let mut stock = self.compiler.stock(&lasting);
        let (extra, reads) = stock.in_year(None, |stock| stock.extra_mortality(&frame));
        let mut extra = extra?;

        // A formula in `year` has no last value.
        if reads.next_change.is_some() && !reads.each_year {
            let (last, _) = stock.in_year(Some(LAST_YEAR), |stock| stock.extra_mortality(&frame));
            extra.zip_mut_with(&last?, |now, &last| *now = now.min(last));
        }

        Ok(self.usual_mortality(&frame)?.0 + extra)
    }

    /// Works in another year, or in the one that is bound. Also returns what was read.
    pub(super) fn in_year<T>(
        &mut self,
        year: Option<i32>,
        work: impl FnOnce(&mut StockBuilder<'_, 'a>) -> T,
    ) -> (T, Reads) {
        let (binding, changes) = (year.map(|year| (Slot::YEAR, year)), self.changes);

        self.compiler.observed(binding.as_slice(), |compiler| {
            work(&mut compiler.stock(changes))
        })
    }

    fn usual_mortality(&mut self, frame: &Frame) -> Checked<(BySeason, Span)> {
        let written = self.required(Holder::Stock, "natural_mortality", "0.2")?;
        let wanted = Wanted::amount("`natural_mortality`", Unit::NONE);

        Ok((self.by_season(&written, frame, wanted)?, written.span))
    }

    fn extra_mortality(&mut self, frame: &Frame) -> Checked<BySeason> {
        let wanted = Wanted::amount("`extra_mortality`", Unit::NONE);
        let (given, reads) = self.in_year(None, |stock| {
            let Some(value) = stock.stock_setting("extra_mortality")? else {
                return Ok(None);
            };
            Ok(Some((stock.by_season(&value, frame, wanted)?, value.span)))
        });

        let Some((extra, span)) = given? else {
            return Ok(BySeason::zeros(frame.structure.shape()));
        };

        if self.is_first_of_a_map(reads) {
            self.warnings().check_event_in_ssb0(extra.sum(), 0.0, span);
        }

        Ok(extra)
    }

    /// Whether what was read is the first value of a map by year, taken for the undated stock.
    fn is_first_of_a_map(&self, reads: Reads) -> bool {
        reads.next_change.is_some() && self.compiler.bindings.peek(Slot::YEAR) == BEFORE
    }

    fn natural_mortality(&mut self, frame: &Frame) -> Checked<BySeason> {
        let extra = self.extra_mortality(frame);
        let (usual, reads) = self.in_year(None, |stock| stock.usual_mortality(frame));
        let (usual, span) = usual?;

        if self.is_first_of_a_map(reads) {
            self.check_first_mortality(frame, usual.sum(), span);
        }

        let mortality = usual + extra?;

        // Below this, survival rounds to 1.
        let at_last_age = mortality.slice(s![.., .., -1]).mean_axis(Axis(0));
        let is_immortal = at_last_age.iter().flatten().any(|&rate| rate < 1e-12);

        if frame.structure.plus_group && is_immortal {
            let message = "`natural_mortality` must be above 0 in the plus group";
            return self.fail_here(error(message, span, "0 at the last age").help(
                "unfished, its fish would pile up for ever; raise it, or set `plus_group = false`",
            ));
        }

        Ok(mortality)
    }

    /// SSB0 follows the first value of a map by year, unless the curve states its own.
    fn check_first_mortality(&mut self, frame: &Frame, first: f64, span: Span) {
        let Ok(recruitment) = self.recruitment() else {
            return;
        };
        if recruitment.curves.iter().any(|curve| curve.ssb0.is_some()) {
            return;
        }

        let changes = self.changes;
        let last = self.compiler.attempt(|compiler| {
            let mut stock = compiler.stock(changes);
            (stock.in_year(Some(LAST_YEAR), |stock| stock.usual_mortality(frame))).0
        });

        if let Some((last, _)) = last {
            self.warnings().check_event_in_ssb0(first, last.sum(), span);
        }
    }
}

/// At mid-season.
fn weights(frame: &Frame) -> Checked<BySeason> {
    let sizes = &frame.known_growth()?.sizes;

    Ok(BySeason::from_shape_fn(
        frame.structure.shape(),
        |(season, compartment, age)| sizes[season][compartment].weight[age],
    ))
}
