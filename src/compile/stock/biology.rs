//! The stock's settings, but for recruitment, as the model's biology.

use std::sync::Arc;

use super::by_age::{Frame, by_age_array};
use super::change::bearing;
use super::growth::Sizes;
use super::recruitment::RECRUITMENT_SETTINGS;
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Located, Unit};
use crate::ir::Domain;
use crate::limits::LAST_YEAR;
use crate::model::{Biology, ByAge, flat};

impl<'a> Compiler<'a> {
    pub(super) fn biology(&mut self, changes: &[Change<'a>]) -> Checked<Arc<Biology>> {
        let is_apart = |change: &Change| {
            change.is_of_the_stock(&RECRUITMENT_SETTINGS)
                || change.is_of_the_stock(&["start_year", "numbers", "history", "max_f"])
        };
        let key = bearing(changes, |change| {
            change.touches(Holder::Stock) && !is_apart(change)
        });
        self.memoized(
            |compiler| &mut compiler.stock_cache.biologies,
            key,
            |compiler| compiler.new_biology(changes),
        )
    }

    fn new_biology(&mut self, changes: &[Change<'a>]) -> Checked<Arc<Biology>> {
        let spawning_time = self.stock_number("spawning_time", Domain::Share, changes);
        let frame = self.frame(changes)?;
        let structure = frame.structure;
        let growth = frame.known_growth();
        let rows = |of: fn(&Sizes) -> Vec<f64>| {
            growth.map(|growth| {
                by_age_array(
                    structure,
                    &growth.compartments.iter().map(of).collect::<Vec<_>>(),
                )
            })
        };
        let natural_mortality = self.natural_mortality(&frame, changes);
        let stock_weight = self.stock_by_age(
            Wanted::amount("`stock_weight`", Unit::WEIGHT),
            &frame,
            changes,
        );
        let weight = rows(|sizes| sizes.weight.clone());
        if let (Ok(Some((own, span))), Ok(weight)) = (&stock_weight, &weight) {
            self.warnings()
                .check_weights(flat(own), flat(weight), *span);
        }
        let stock_weight = stock_weight.and_then(|given| {
            given.map_or_else(
                || rows(|sizes| sizes.january_weight.clone()),
                |(own, _)| Ok(own),
            )
        });
        let fecundity = self.fecundity(&frame, &stock_weight, changes);
        let transitions = self.transitions(&frame, changes);
        self.budget.hold_bytes(4 * 8 * structure.cells());
        Ok(Arc::new(Biology {
            structure,
            natural_mortality: natural_mortality?,
            weight: weight?,
            stock_weight: stock_weight?,
            fecundity: fecundity?,
            spawning_time: spawning_time?.unwrap_or(0.0),
            transitions: transitions?,
        }))
    }

    /// M without any event: extra mortality that has an end, or that a map by year has above its last value.
    pub(super) fn lasting_mortality(&mut self, changes: &[Change<'a>]) -> Checked<ByAge> {
        let frame = self.frame(changes)?;
        let lasting: Vec<Change> = changes
            .iter()
            .filter(|change| !change.is_temporary)
            .cloned()
            .collect();
        let (extra, reads) =
            self.observed(&[], |compiler| compiler.extra_mortality(&frame, &lasting));
        let mut extra = extra?;

        // A formula in `year` has no last value.
        if reads.next_change.is_some() && !reads.each_year {
            let last = self.with(&[(Slot::YEAR, LAST_YEAR)], |compiler| {
                compiler.extra_mortality(&frame, &lasting)
            })?;
            extra.zip_mut_with(&last, |now, &last| *now = now.min(last));
        }

        Ok(self.usual_mortality(&frame, changes)?.0 + extra)
    }

    fn usual_mortality(
        &mut self,
        frame: &Frame,
        changes: &[Change<'a>],
    ) -> Checked<(ByAge, Located)> {
        let written = self.required(Holder::Stock, "natural_mortality", "0.2", changes)?;

        Ok((
            self.by_age(
                &written,
                frame,
                Wanted::amount("`natural_mortality`", Unit::NONE),
            )?,
            written,
        ))
    }

    fn extra_mortality(&mut self, frame: &Frame, changes: &[Change<'a>]) -> Checked<ByAge> {
        let wanted = Wanted::amount("`extra_mortality`", Unit::NONE);
        let (given, reads) = self.observed(&[], |compiler| {
            compiler.stock_by_age(wanted, frame, changes)
        });

        let Some((extra, span)) = given? else {
            return Ok(ByAge::zeros((
                frame.structure.compartments(),
                frame.structure.ages,
            )));
        };

        if reads.next_change.is_some() && self.bindings.peek(Slot::YEAR) == BEFORE {
            self.warnings().check_event_in_ssb0(&extra, 0.0, span);
        }

        Ok(extra)
    }

    fn natural_mortality(&mut self, frame: &Frame, changes: &[Change<'a>]) -> Checked<ByAge> {
        let extra = self.extra_mortality(frame, changes);
        let (usual, reads) =
            self.observed(&[], |compiler| compiler.usual_mortality(frame, changes));
        let (usual, written) = usual?;

        if reads.next_change.is_some()
            && self.bindings.peek(Slot::YEAR) == BEFORE
            && self
                .recruitment(changes)
                .is_ok_and(|given| given.curves.iter().all(|curve| curve.ssb0.is_none()))
            && let Some((last, _)) = self.attempt(|compiler| {
                compiler.with(&[(Slot::YEAR, LAST_YEAR)], |compiler| {
                    compiler.usual_mortality(frame, changes)
                })
            })
        {
            self.warnings()
                .check_event_in_ssb0(&usual, last.sum(), written.span);
        }

        let mortality = usual + extra?;

        // Below this, survival rounds to 1.
        let is_immortal = mortality
            .column(frame.structure.ages - 1)
            .iter()
            .any(|&rate| rate < 1e-12);
        if frame.structure.plus_group && is_immortal {
            let error = error(
                "`natural_mortality` must be above 0 in the plus group",
                written.span,
                "0 at the last age",
            );
            return self.fail_here(error.help(
                "unfished, its fish would pile up for ever; raise it, or set `plus_group = false`",
            ));
        }
        Ok(mortality)
    }
}
