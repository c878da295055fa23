//! The stock with its fleets.

use std::sync::Arc;

use super::builder::StockBuilder;
use super::change::Holder;
use super::split::{Place, Split};
use crate::compile::Compiler;
use crate::compile::bindings::BEFORE;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::Unit;
use crate::compile::words::rounded;
use crate::diagnostic::Span;
use crate::ir::{Domain, Part};
use crate::model::{Fishery, Fleet, Unfished, Unsound};

const DEFAULT_MAX_F: f64 = 5.0;

impl Compiler<'_> {
    /// Under the present scenario.
    pub fn ssb0(&mut self, part: &Part, span: Span) -> Checked<f64> {
        let fishery = self.enter("ssb0", span, Self::scenarios_undated_fishery)?;
        let by_area = &fishery.unfished.ssb;

        Ok(match *part {
            Part::Area(area) => by_area[area],
            _ => by_area.iter().sum(),
        })
    }

    pub fn scenarios_undated_fishery(&mut self) -> Checked<Arc<Fishery>> {
        let changes = self.undated_changes();

        Ok(self.stock(&changes).undated_fishery()?.0)
    }
}

impl StockBuilder<'_, '_> {
    pub fn fishery(&mut self) -> Checked<Arc<Fishery>> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.fisheries,
            self.changed(|_| true),
            |stock| stock.new_fishery(),
        )
    }

    fn new_fishery(&mut self) -> Checked<Arc<Fishery>> {
        let mut undated = self.changes.to_vec();
        undated.retain(|change| !change.is_dated);

        match self.compiler.stock(&undated).undated_fishery() {
            Ok((fishery, false)) if undated.len() == self.changes.len() => Ok(fishery),
            Ok((fishery, _)) => self.assemble(Some(&fishery.unfished)),
            Err(reported) => self.assemble(None).and(Err(reported)),
        }
    }

    /// For one year of a projection, in which an event may add to the mortality that lasts.
    pub fn fishery_in_a_year(&mut self) -> Checked<Arc<Fishery>> {
        const KEY: &str = "extra_mortality";

        let fishery = self.fishery()?;
        let is_set = self.changes.iter().any(|own| own.is_of_the_stock(&[KEY]));
        if !is_set && self.block_of(Holder::Stock)?.get(KEY).is_none() {
            return Ok(fishery);
        }

        let Some(with_event) = fishery.with_event_above(self.lasting_mortality()?) else {
            return Ok(fishery);
        };

        self.spend(0, 6 * fishery.structure().classes(), self.span()?)?;
        Ok(Arc::new(with_event))
    }

    /// The stock that SSB0 belongs to, and whether a map by year makes it differ later.
    pub(super) fn undated_fishery(&mut self) -> Checked<(Arc<Fishery>, bool)> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.undated_fisheries,
            self.changed(|_| true),
            |stock| {
                let (fishery, reads) = stock.in_year(Some(BEFORE), |stock| stock.assemble(None));
                Ok((fishery?, reads.next_change.is_some()))
            },
        )
    }

    fn assemble(&mut self, unfished: Option<&Unfished>) -> Checked<Arc<Fishery>> {
        let biology = self.biology();
        let recruitment = self.recruitment();
        let reported_ages = self.reported_ages();
        let max_f = self.stock_number("max_f", Domain::Positive);
        let max_f = max_f.map(|given| given.unwrap_or(DEFAULT_MAX_F));

        let fleets = 0..self.declared.fleet_seasons();
        let fleets = each(fleets.map(|fleet| self.fleet(fleet, max_f)))?;
        let (biology, recruitment) = (biology?, recruitment?);

        let steps = fleets.len() * (1 + self.changes.len()) + biology.structure.classes();
        let numbers = 32 + 4 * fleets.len() + 8 * biology.structure.compartments();
        self.spend(steps, numbers, self.span()?)?;

        let mut fishery = Fishery::new(biology, &recruitment, fleets, max_f?, unfished)
            .or_else(|unsound| self.refuse(unsound))?;
        fishery.reported_ages = reported_ages?;

        if unfished.is_none() && recruitment.curves.iter().any(|curve| curve.ssb0.is_some()) {
            let span = self.required(Holder::Stock, "recruitment", "")?.span;
            self.warnings()
                .check_stated_ssb0(&fishery, &recruitment, span);
        }

        Ok(Arc::new(fishery))
    }

    fn refuse<T>(&mut self, unsound: Unsound) -> Checked<T> {
        let error = match unsound {
            Unsound::NoSpawning => {
                let message = "even unfished, this stock has no spawning output to measure";
                error(message, self.span()?, "").help(
                    "check that some age is mature, that fish live to reach it, and the size of \
                     `r0`",
                )
            }
            Unsound::TooFewPups => {
                let message = "`survival` needs more pups than recruits in the unfished stock";
                let span = self.required(Holder::Stock, "recruitment", "")?.span;
                error(message, span, "").help("check the unit of `fecundity`, and any `ssb0`")
            }
        };

        self.fail_here(error)
    }

    fn fleet(&mut self, fleet: usize, max_f: Checked<f64>) -> Checked<Fleet> {
        let season = self.declared.season_of(fleet);
        let gear = self.gear(fleet);

        let mut written = self.required(Holder::Fleet(fleet), "f", "0.1")?;
        if !self.declared.seasons.is_empty() {
            written = self.part(&written, Place::default().with(Split::Season, season))?;
        }

        let wanted = Wanted::amount("`f`", Unit::NONE);
        let (f, max_f) = (self.compiler.number(&written, wanted)?, max_f?);
        if f > max_f {
            let (f, max_f) = (rounded(f), rounded(max_f));
            let message = format!("this F of {f} is above `max_f`, which is {max_f}");
            let help = "lower it, or raise the stock's `max_f`";
            return self.fail_here(error(message, written.span, "too high").help(help));
        }

        Ok(Fleet {
            gear: gear?,
            season,
            declared_f: f * self.frame()?.known_growth()?.seasons.length(season),
            directed: self.declared.is_directed(fleet),
        })
    }
}
