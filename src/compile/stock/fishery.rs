//! The stock with its fleets.

use std::sync::Arc;

use super::change::bearing;
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::Unit;
use crate::compile::words::rounded;
use crate::diagnostic::Span;
use crate::ir::{Domain, Part};
use crate::model::{Fishery, Fleet, Unfished};

const DEFAULT_MAX_F: f64 = 5.0;

impl<'a> Compiler<'a> {
    /// In the year that is bound.
    pub fn fishery(&mut self, changes: &[Change<'a>]) -> Checked<Arc<Fishery>> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.fisheries,
            bearing(changes, |_| true),
            |compiler| {
                let undated: Vec<_> = changes
                    .iter()
                    .filter(|change| !change.is_dated)
                    .cloned()
                    .collect();
                match compiler.undated_fishery(&undated) {
                    Ok((fishery, false)) if undated.len() == changes.len() => Ok(fishery),
                    Ok((fishery, _)) => compiler.assemble(changes, Some(&fishery.unfished)),
                    Err(reported) => compiler.assemble(changes, None).and(Err(reported)),
                }
            },
        )
    }

    /// The same for one year of a projection, in which an event may add to the mortality that lasts.
    pub fn fishery_in_a_year(&mut self, changes: &[Change<'a>]) -> Checked<Arc<Fishery>> {
        let fishery = self.fishery(changes)?;

        let is_set = changes
            .iter()
            .any(|change| change.is_of_the_stock(&["extra_mortality"]));
        if !is_set
            && self
                .block_of(Holder::Stock)?
                .get("extra_mortality")
                .is_none()
        {
            return Ok(fishery);
        }

        let lasting = self.lasting_mortality(changes)?;
        if lasting == fishery.biology.natural_mortality {
            return Ok(fishery);
        }

        self.budget.hold_bytes(4 * 8 * fishery.structure().cells());
        Ok(fishery.with_event_above(lasting).map_or(fishery, Arc::new))
    }

    /// Under the present scenario.
    pub fn ssb0(&mut self, part: &Part, span: Span) -> Checked<f64> {
        let fishery = self.enter("ssb0", span, Self::scenarios_undated_fishery)?;

        let by_area = &fishery.unfished.ssb;
        Ok(if let Part::Area(area) = *part {
            by_area[area]
        } else {
            by_area.iter().sum()
        })
    }

    pub fn scenarios_undated_fishery(&mut self) -> Checked<Arc<Fishery>> {
        let changes = self.undated_changes();

        Ok(self.undated_fishery(&changes)?.0)
    }

    /// The stock that SSB0 belongs to, and whether a map by year makes it differ later.
    pub fn undated_fishery(&mut self, changes: &[Change<'a>]) -> Checked<(Arc<Fishery>, bool)> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.undated_fisheries,
            bearing(changes, |_| true),
            |compiler| {
                let (fishery, reads) = compiler.observed(&[(Slot::YEAR, BEFORE)], |compiler| {
                    compiler.assemble(changes, None)
                });
                Ok((fishery?, reads.next_change.is_some()))
            },
        )
    }

    fn assemble(
        &mut self,
        changes: &[Change<'a>],
        unfished: Option<&Unfished>,
    ) -> Checked<Arc<Fishery>> {
        let (biology, recruitment) = (self.biology(changes), self.recruitment(changes));
        let max_f = self
            .stock_number("max_f", Domain::Positive, changes)
            .map(|given| given.unwrap_or(DEFAULT_MAX_F));
        let fleets =
            each((0..self.declared.fleets.len()).map(|fleet| self.fleet(fleet, max_f, changes)))?;
        let (biology, span) = (biology?, self.block_of(Holder::Stock)?.name().span);
        self.budget
            .hold_bytes(256 + size_of_val(&fleets[..]) + 64 * biology.structure.compartments());
        self.spend(
            fleets.len() * (1 + changes.len()) + biology.structure.cells(),
            span,
        )?;
        let recruitment = recruitment?;
        match Fishery::new(biology, &recruitment, fleets, max_f?, unfished) {
            Some(fishery) => {
                if unfished.is_none() && recruitment.curves.iter().any(|curve| curve.ssb0.is_some())
                {
                    let written = self.required(Holder::Stock, "recruitment", "", changes)?;
                    self.warnings()
                        .check_stated_ssb0(&fishery, &recruitment, written.span);
                }
                Ok(Arc::new(fishery))
            }
            None => {
                let error = error(
                    "even unfished, this stock has no spawning output to measure",
                    span,
                    "",
                );
                self.fail_here(
                    error.help("check that some age is mature, that fish live to reach it, and the size of `r0`"),
                )
            }
        }
    }

    fn fleet(
        &mut self,
        fleet: usize,
        max_f: Checked<f64>,
        changes: &[Change<'a>],
    ) -> Checked<Fleet> {
        let gear = self.gear(fleet, changes);
        let written = self.required(Holder::Fleet(fleet), "f", "0.1", changes)?;
        let (declared_f, max_f) = (
            self.number(&written, Wanted::amount("`f`", Unit::NONE))?,
            max_f?,
        );
        if declared_f > max_f {
            let message = format!(
                "this F of {} is above `max_f`, which is {}",
                rounded(declared_f),
                rounded(max_f)
            );
            return self.fail_here(
                error(message, written.span, "too high")
                    .help("lower it, or raise the stock's `max_f`"),
            );
        }
        Ok(Fleet {
            gear: gear?,
            declared_f,
            directed: self.declared.is_directed(fleet),
        })
    }
}
