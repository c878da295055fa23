//! A fleet's selectivity, retention, release mortality and weights.

use std::sync::Arc;

use super::change::bearing;
use super::growth::GROWTH_SETTINGS;
use super::schedule::Spot;
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{Form, Located, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::Domain;
use crate::model::{Catch, Gear, GearSetup, Weights};

/// A fleet's settings, each with any error of its own, so that all are checked.
struct Written {
    fleet: usize,
    /// Selectivity, retention and release mortality.
    schedules: [Checked<Located>; 3],
    /// Landed and discarded.
    weights: [Checked<Option<Located>>; 2],
}

impl<'a> Compiler<'a> {
    pub(super) fn gear(&mut self, fleet: usize, changes: &[Change<'a>]) -> Checked<Arc<Gear>> {
        let key = bearing(changes, |change| {
            change.touches(Holder::Fleet(fleet)) && change.setting != "f"
                || change.is_of_the_stock(&GROWTH_SETTINGS)
                || change.is_of_a_selectivity()
        });
        self.memoized(
            |compiler| &mut compiler.stock_cache.gears,
            (fleet, key),
            |compiler| compiler.new_gear(fleet, changes),
        )
    }

    fn new_gear(&mut self, fleet: usize, changes: &[Change<'a>]) -> Checked<Arc<Gear>> {
        let (holder, span) = (
            Holder::Fleet(fleet),
            self.declared.fleets[fleet].name().span,
        );
        let selectivity = self.required(
            holder,
            "selectivity",
            Form::Logistic.signature().example,
            changes,
        );
        let [retention, release_mortality] = self.retention_and_mortality(fleet, changes);
        let weights =
            ["landed_weight", "discard_weight"].map(|key| self.setting(holder, key, changes));
        self.check_gear(fleet, [&selectivity, &retention], changes);
        let written = Written {
            fleet,
            schedules: [selectivity, retention, release_mortality],
            weights,
        };
        let area = self
            .need_stock(span)
            .and_then(|_| self.fleet_area(fleet, changes));
        let frame = self.frame(changes)?;
        let (sexes, ages) = (frame.structure.sexes, frame.structure.ages);
        // A fleet with no sound area is still checked, as if it fished the first.
        let spots = (0..sexes).map(|sex| Spot {
            frame: &frame,
            compartment: area.unwrap_or(0) * sexes + sex,
            changes,
        });
        let setups = each(spots.map(|spot| self.gear_setup(&written, spot)))?;
        self.budget.hold_bytes(8 * Catch::COUNT * sexes * ages);
        self.spend(sexes * ages * (1 + frame.known_growth()?.nodes / 8), span)?;
        Ok(Arc::new(Gear::new(area?, &setups)))
    }

    fn check_gear(&mut self, fleet: usize, curves: [&Checked<Located>; 2], changes: &[Change<'a>]) {
        let is_directed = self.declared.is_directed(fleet);
        let mut written = |key: &str| {
            self.setting(Holder::Fleet(fleet), key, changes)
                .ok()
                .flatten()
                .map(|value| value.span)
        };

        let (is_idle, keys): (bool, &[&str]) = match is_directed {
            true => (
                written("retention").is_none(),
                &["release_mortality", "discard_weight"],
            ),
            false => (true, &["landed_weight"]),
        };

        for span in keys
            .iter()
            .filter_map(|key| written(key))
            .collect::<Vec<_>>()
        {
            self.warnings()
                .doubt_setting_of_catch(span, is_idle, is_directed);
        }

        for curve in curves.into_iter().flatten().filter(|_| is_directed) {
            self.warnings().check_not_reversed(curve);
        }
    }

    fn gear_setup<'s>(&mut self, written: &Written, spot: Spot<'s, 'a>) -> Checked<GearSetup<'s>> {
        let [selectivity, retention, release_mortality] = [
            (0, Wanted::amount("`selectivity`", Unit::NONE)),
            (1, Wanted::plain("`retention`", Domain::Share)),
            (2, Wanted::plain("`release_mortality`", Domain::Share)),
        ]
        .map(|(index, wanted)| self.schedule(&written.schedules[index].clone()?, spot, wanted));
        let own = self.own_weights(&written.weights, spot)?;
        let sizes = &spot.frame.known_growth()?.compartments[spot.compartment];
        if let (Some(landed), Ok(Some(written))) = (&own[0], &written.weights[0]) {
            self.warnings()
                .check_weights(landed, &sizes.weight, written.span);
        }
        // Discards may all be small, so only too great a weight is a slip.
        if let (Some(discarded), Ok(Some(written))) = (&own[1], &written.weights[1])
            && discarded.iter().any(|own| Some(own) > sizes.weight.last())
        {
            self.warnings()
                .check_weights(discarded, &sizes.weight, written.span);
        }
        // Asked of whatever is sound, so that a missing `release_mortality` does not hide that a size limit cannot work.
        let by_length = [&selectivity, &retention, &release_mortality]
            .into_iter()
            .flatten()
            .find_map(|part| part.1);
        self.check_lengths_are_known(
            by_length,
            sizes.lengths.is_some(),
            own.iter().any(Option::is_some),
            written.fleet,
        )?;
        let weights = match (sizes.allometry, own) {
            (Some(relation), [None, None]) => Weights::OfLength(relation),
            (_, own) => {
                let [landed, discarded] =
                    own.map(|own| own.unwrap_or_else(|| sizes.weight.clone()));
                Weights::ByAge { landed, discarded }
            }
        };
        let lengths = sizes
            .lengths
            .as_ref()
            .filter(|_| by_length.is_some() || matches!(weights, Weights::OfLength(_)));
        let (selectivity, retention, release_mortality) =
            (selectivity?.0, retention?.0, release_mortality?.0);
        Ok(GearSetup {
            selectivity,
            retention,
            release_mortality,
            weights,
            lengths,
        })
    }

    fn fleet_area(&mut self, fleet: usize, changes: &[Change<'a>]) -> Checked<usize> {
        let declared = self.declared;
        let Some(value) = self.setting(Holder::Fleet(fleet), "area", changes)? else {
            let [first, _, ..] = declared.areas[..] else {
                return Ok(0);
            };
            return self.fail(declared.fleets[fleet].missing("area", &first.text));
        };
        let Value::Name(name) = &value.value else {
            return self.mismatch(
                &value,
                "the name of one area",
                Some("a fleet in two areas is two fleets, and a group"),
            );
        };
        declared.area_named(&name.key).ok_or_else(|| {
            declared.report_unknown(name, "area", declared.area_names(), &mut self.reporter);
            Reported
        })
    }

    fn retention_and_mortality(
        &mut self,
        fleet: usize,
        changes: &[Change<'a>],
    ) -> [Checked<Located>; 2] {
        let (name, is_directed) = (
            self.declared.fleets[fleet].name(),
            self.declared.is_directed(fleet),
        );
        let all = |share: f64| Ok(Value::from(Scalar::plain(share)).at(name.span));
        let [retention, mortality] = ["retention", "release_mortality"]
            .map(|key| self.setting(Holder::Fleet(fleet), key, changes));
        let mortality = match (mortality, &retention) {
            (Ok(None), Ok(Some(retention))) if is_directed => {
                let error = error(
                    format!(
                        "`{}` has a `retention` but no `release_mortality`",
                        name.text
                    ),
                    retention.span,
                    "",
                );
                self.fail(error.help(
                    "say what share of the released fish die, as in `release_mortality = 20%`",
                ))
            }
            (mortality, _) => mortality.and_then(|given| given.map_or(all(1.0), Ok)),
        };
        let retention = retention.and_then(|given| match given {
            Some(given) if !is_directed => {
                let error = error(
                    format!(
                        "`{}` is a discard fleet, so it takes no `retention`",
                        name.text
                    ),
                    given.span,
                    "",
                );
                self.fail(error.help(
                    "a discard fleet lands nothing; one that lands some fish is a plain `fleet`",
                ))
            }
            given => given.map_or(all(f64::from(is_directed)), Ok),
        });
        [retention, mortality]
    }

    fn own_weights(
        &mut self,
        written: &[Checked<Option<Located>>; 2],
        spot: Spot,
    ) -> Checked<[Option<Vec<f64>>; 2]> {
        let [landed, discarded] =
            [(0, "`landed_weight`"), (1, "`discard_weight`")].map(|(index, name)| {
                let wanted = Wanted::amount(name, Unit::WEIGHT);
                written[index]
                    .clone()?
                    .map(|value| self.ages(&value, spot.frame, spot.compartment, wanted))
                    .transpose()
            });
        Ok([landed?, discarded?])
    }

    fn check_lengths_are_known(
        &mut self,
        curve: Option<Span>,
        has_length: bool,
        has_own: bool,
        fleet: usize,
    ) -> Checked<()> {
        let Some(span) = curve.filter(|_| has_own || !has_length) else {
            return Ok(());
        };
        let name = &self.declared.fleets[fleet].name().text;
        let error = error(
            format!("this depends on length, but the weights of `{name}` are known only by age"),
            span,
            "by length",
        );
        self.fail(error.help(if has_length {
            "its `landed_weight` and `discard_weight` would not follow the change; give this by age, or take those out"
        } else {
            "the stock has no `length`; give this by age, or give the stock a `length` and the fleet no weights of its own"
        }))
    }
}
