//! A fleet's selectivity, retention, release mortality and weights, in one season.

use std::sync::Arc;

use super::builder::StockBuilder;
use super::change::Holder;
use super::frame::Frame;
use super::growth::GROWTH_SETTINGS;
use super::sizes::Sizes;
use super::split::{Place, Split};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{Form, Located, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::Domain;
use crate::model::{Catch, Gear, GearSetup, Weights, flat};

/// A fleet's settings, each with any error of its own, so that all are checked.
struct Written {
    fleet: usize,
    selectivity: Checked<Located>,
    retention: Checked<Located>,
    release_mortality: Checked<Located>,
    landed_weight: Checked<Option<Located>>,
    discard_weight: Checked<Option<Located>>,
}

/// By age, where the fleet has its own.
struct OwnWeights {
    landed: Option<Vec<f64>>,
    discarded: Option<Vec<f64>>,
}

impl StockBuilder<'_, '_> {
    pub(super) fn gear(&mut self, fleet: usize) -> Checked<Arc<Gear>> {
        let changed = self.changed(|change| {
            change.touches(Holder::Fleet(fleet)) && change.setting != "f"
                || change.is_of_the_stock(&GROWTH_SETTINGS)
                || change.is_of_a_selectivity()
        });

        self.memoized(
            |compiler| &mut compiler.stock_cache.gears,
            (fleet, changed),
            |stock| stock.new_gear(fleet).map(Arc::new),
        )
    }

    fn new_gear(&mut self, fleet: usize) -> Checked<Gear> {
        let span = self.declared.fleet_block(fleet).name().span;
        let season = self.declared.season_of(fleet);

        let written = self.written_gear(fleet);
        self.check_gear(&written);

        let area = (self.compiler.need_stock(span)).and_then(|()| self.fleet_area(fleet));
        let frame = self.frame()?;
        let structure = frame.structure;

        // A fleet with no sound area is still checked, as if it fished the first.
        let areas = area.map_or(0..1, |area| area..area + 1);
        let setups = each(structure.compartments_in(areas.clone()).map(|compartment| {
            let place = Place::of(structure, compartment).with(Split::Season, season);
            self.gear_setup(&written, &frame, place)
        }))?;

        let growth = frame.known_growth()?;
        let settled = &flat(&growth.settled)[structure.classes_in(season, areas)];
        let steps = settled.len() * (1 + growth.nodes / 8);
        self.spend(steps, Catch::COUNT * settled.len(), span)?;

        Ok(Gear::new(area?, &setups).sparing_unsettled(settled))
    }

    fn written_gear(&mut self, fleet: usize) -> Written {
        let holder = Holder::Fleet(fleet);
        let selectivity = self.required(holder, "selectivity", Form::Logistic.signature().example);
        let retention = self.setting(holder, "retention");

        Written {
            fleet,
            selectivity,
            release_mortality: self.release_mortality(fleet, &retention),
            retention: retention.and_then(|given| self.retention(fleet, given)),
            landed_weight: self.setting(holder, "landed_weight"),
            discard_weight: self.setting(holder, "discard_weight"),
        }
    }

    fn release_mortality(
        &mut self,
        fleet: usize,
        retention: &Checked<Option<Located>>,
    ) -> Checked<Located> {
        let name = self.declared.fleet_block(fleet).name();

        if let Some(given) = self.setting(Holder::Fleet(fleet), "release_mortality")? {
            return Ok(given);
        }

        if let Ok(Some(retention)) = retention
            && self.declared.is_directed(fleet)
        {
            let message = format!(
                "`{}` has a `retention` but no `release_mortality`",
                name.text
            );
            let help = "say what share of the released fish die, as in `release_mortality = 20%`";
            return self.fail(error(message, retention.span, "").help(help));
        }

        Ok(Value::from(Scalar::plain(1.0)).at(name.span))
    }

    fn retention(&mut self, fleet: usize, given: Option<Located>) -> Checked<Located> {
        let name = self.declared.fleet_block(fleet).name();
        let is_directed = self.declared.is_directed(fleet);

        match given {
            None => Ok(Value::from(Scalar::plain(f64::from(is_directed))).at(name.span)),
            Some(given) if is_directed => Ok(given),
            Some(given) => {
                let name = &name.text;
                let message = format!("`{name}` is a discard fleet, so it takes no `retention`");
                self.fail(error(message, given.span, "").help(
                    "a discard fleet lands nothing; one that lands some fish is a plain `fleet`",
                ))
            }
        }
    }

    fn check_gear(&mut self, written: &Written) {
        let holder = Holder::Fleet(written.fleet);
        let is_directed = self.declared.is_directed(written.fleet);

        let has_retention = matches!(self.setting(holder, "retention"), Ok(Some(_)));
        let (is_idle, keys): (bool, &[&str]) = match is_directed {
            true => (!has_retention, &["release_mortality", "discard_weight"]),
            false => (true, &["landed_weight"]),
        };

        for key in keys {
            if let Ok(Some(value)) = self.setting(holder, key) {
                self.warnings()
                    .doubt_setting_of_catch(value.span, is_idle, is_directed);
            }
        }

        if is_directed {
            for curve in written.selectivity.iter().chain(&written.retention) {
                self.warnings().check_not_reversed(curve);
            }
        }
    }

    fn gear_setup<'f>(
        &mut self,
        written: &Written,
        frame: &'f Frame,
        place: Place,
    ) -> Checked<GearSetup<'f>> {
        let schedules = [
            (&written.selectivity, "`selectivity`", Domain::NotNegative),
            (&written.retention, "`retention`", Domain::Share),
            (
                &written.release_mortality,
                "`release_mortality`",
                Domain::Share,
            ),
        ]
        .map(|(value, name, domain)| {
            self.schedule(&value.clone()?, frame, place, Wanted::plain(name, domain))
        });

        let own = self.own_weights(written, frame, place)?;
        let sizes = frame.sizes(place)?;

        // Asked of whatever is sound, so that a missing `release_mortality` does not hide that a
        // size limit cannot work.
        let by_length = schedules.iter().flatten().find_map(|own| own.by_length);
        if let Some(span) = by_length {
            self.check_lengths_are_known(span, sizes, &own, written.fleet)?;
        }

        let weights = own.or_those_of(sizes);
        let needs_lengths = by_length.is_some() || matches!(weights, Weights::OfLength(_));
        let [selectivity, retention, release_mortality] = schedules;

        Ok(GearSetup {
            selectivity: selectivity?.schedule,
            retention: retention?.schedule,
            release_mortality: release_mortality?.schedule,
            lengths: sizes.lengths.as_ref().filter(|_| needs_lengths),
            weights,
        })
    }

    fn fleet_area(&mut self, fleet: usize) -> Checked<usize> {
        let declared = self.declared;

        let Some(value) = self.setting(Holder::Fleet(fleet), "area")? else {
            return match declared.areas[..] {
                [first, _, ..] => {
                    self.fail(declared.fleet_block(fleet).missing("area", &first.text))
                }
                _ => Ok(0),
            };
        };

        let Value::Name(name) = &value.value else {
            let help = "a fleet in two areas is two fleets, and a group";
            return (self.compiler).mismatch(&value, "the name of one area", Some(help));
        };

        declared.area_named(&name.key).ok_or_else(|| {
            let known = Split::Area.names(declared);
            declared.report_unknown(name, "area", known, &mut self.compiler.reporter);
            Reported
        })
    }

    fn own_weights(
        &mut self,
        written: &Written,
        frame: &Frame,
        place: Place,
    ) -> Checked<OwnWeights> {
        let [landed, discarded] = [
            (&written.landed_weight, "`landed_weight`"),
            (&written.discard_weight, "`discard_weight`"),
        ]
        .map(|(value, name)| match value.clone()? {
            Some(value) => {
                let wanted = Wanted::amount(name, Unit::WEIGHT);
                Ok(Some((self.ages(&value, frame, place, wanted)?, value.span)))
            }
            None => Ok(None),
        });
        let (landed, discarded) = (landed?, discarded?);
        let usual = &frame.sizes(place)?.weight;

        if let Some((landed, span)) = &landed {
            self.warnings().check_weights(landed, usual, *span);
        }

        // Discards may all be small, so only too great a weight is a slip.
        if let Some((discarded, span)) = &discarded
            && discarded.iter().any(|own| Some(own) > usual.last())
        {
            self.warnings().check_weights(discarded, usual, *span);
        }

        Ok(OwnWeights {
            landed: landed.map(|(weights, _)| weights),
            discarded: discarded.map(|(weights, _)| weights),
        })
    }

    /// For a curve by length at `span`.
    fn check_lengths_are_known(
        &mut self,
        span: Span,
        sizes: &Sizes,
        own: &OwnWeights,
        fleet: usize,
    ) -> Checked<()> {
        let help = if sizes.lengths.is_none() {
            "the stock has no `length`; give this by age, or give the stock a `length` and the \
             fleet no weights of its own"
        } else if own.are_given() {
            "its `landed_weight` and `discard_weight` would not follow the change; give this by \
             age, or take those out"
        } else {
            return Ok(());
        };

        let name = self.declared.fleet_name(fleet);
        let message =
            format!("this depends on length, but the weights of `{name}` are known only by age");
        self.fail(error(message, span, "by length").help(help))
    }
}

impl OwnWeights {
    fn are_given(&self) -> bool {
        self.landed.is_some() || self.discarded.is_some()
    }

    fn or_those_of(self, sizes: &Sizes) -> Weights {
        match sizes.allometry {
            Some(allometry) if !self.are_given() => Weights::OfLength(allometry),
            _ => Weights::ByAge {
                landed: self.landed.unwrap_or_else(|| sizes.weight.clone()),
                discarded: self.discarded.unwrap_or_else(|| sizes.weight.clone()),
            },
        }
    }
}
