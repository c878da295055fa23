//! Sex change, and movement between areas.
//!
//! What is not given by season happens once, at the end of the last. What is happens at the end of
//! each season that it names.

use super::builder::StockBuilder;
use super::frame::Frame;
use super::split::{Place, Split};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Located, Value};
use crate::compile::words::rounded;
use crate::ir::{Domain, TOLERANCE};
use crate::model::Transitions;

/// By age; none where no fish go that way.
type Shares = Option<Vec<f64>>;

const MOVEMENT: &str = "write it as in `movement = { east = { west = 5% }, west = { east = 2% } }`";

/// A part of a setting, and whether a map by season stood on the way to it.
struct Reached {
    value: Located,
    is_by_season: bool,
}

impl StockBuilder<'_, '_> {
    /// For each season.
    pub(super) fn transitions(&mut self, frame: &Frame) -> Checked<Vec<Option<Transitions>>> {
        let [sex_change, movement] = ["sex_change", "movement"].map(|key| self.stock_setting(key));

        each((0..frame.structure.seasons).map(|season| {
            let places = || frame.places().map(|own| own.with(Split::Season, season));

            let changing = sex_change.clone().and_then(|value| {
                each(places().map(|place| self.sex_change(value.as_ref(), frame, place)))
            });
            let moving = movement.clone().and_then(|value| {
                each(places().map(|place| self.movement(value.as_ref(), frame, place)))
            });

            self.transitions_of(frame, &changing?, &moving?)
        }))
    }

    /// Both lists are by compartment, and the second then by destination.
    fn transitions_of(
        &mut self,
        frame: &Frame,
        changing: &[Shares],
        moving: &[Vec<Shares>],
    ) -> Checked<Option<Transitions>> {
        let structure = frame.structure;
        if changing
            .iter()
            .chain(moving.iter().flatten())
            .all(Option::is_none)
        {
            return Ok(None);
        }

        let routes = structure.compartments() * structure.areas * structure.sexes;
        let steps = structure.compartments().pow(2) * structure.ages;
        self.spend(steps, routes * structure.ages, self.span()?)?;

        Ok(Some(Transitions::new(
            structure,
            |from, age| share_at(changing.get(from), age),
            |from, area, age| share_at(moving[from].get(area), age),
        )))
    }

    /// What is not by sex is the females'.
    fn sex_change(
        &mut self,
        value: Option<&Located>,
        frame: &Frame,
        place: Place,
    ) -> Checked<Shares> {
        let Some(value) = value else { return Ok(None) };
        if frame.structure.sexes == 1 {
            return self.needs_two_sexes("sex_change", value);
        }

        let picked = self.pick(value, place)?;
        let is_the_other_sex = match picked.is_by(Split::Sex) {
            true => picked.value.is_err(),
            false => place.compartment().is_male(),
        };
        if is_the_other_sex || picked.lacks(Split::Season) {
            return Ok(None);
        }

        let reached = Reached {
            is_by_season: picked.is_by(Split::Season),
            value: self.present(picked)?,
        };
        self.shares(&reached, frame, place, "`sex_change`")
    }

    /// By destination.
    fn movement(
        &mut self,
        value: Option<&Located>,
        frame: &Frame,
        place: Place,
    ) -> Checked<Vec<Shares>> {
        let Some(value) = value.cloned() else {
            return Ok(Vec::new());
        };

        let whole = Reached {
            value,
            is_by_season: false,
        };
        let Some(leaving) = self.of_area(&whole, place.compartment().area, place)? else {
            return Ok(Vec::new());
        };

        let areas = 0..frame.structure.areas;
        let shares = each(areas.map(|area| self.towards(area, &leaving, frame, place)))?;

        for (index, age) in frame.structure.each_age().enumerate() {
            let total: f64 = shares.iter().flatten().map(|shares| shares[index]).sum();

            if total > 1.0 + TOLERANCE {
                let message = "more than 100% of the fish leave this area";
                let label = format!("{}% at age {age}", rounded(100.0 * total));
                let error = error(message, leaving.value.span, label);
                return self.fail_here(error.help("lower the shares"));
            }
        }

        Ok(shares)
    }

    fn towards(
        &mut self,
        area: usize,
        leaving: &Reached,
        frame: &Frame,
        place: Place,
    ) -> Checked<Shares> {
        let Some(mut reached) = self.of_area(leaving, area, place)? else {
            return Ok(None);
        };

        if area == place.compartment().area {
            let message = "`movement` gives a share for staying in the same area";
            let help = "take it out: the fish that do not leave stay";
            return self.fail(error(message, reached.value.span, "").help(help));
        }

        let picked = self.pick(&reached.value, place)?;
        if picked.lacks(Split::Season) {
            return Ok(None);
        }

        reached.is_by_season |= picked.is_by(Split::Season);
        self.shares(&reached, frame, place, "`movement`")
    }

    fn shares(
        &mut self,
        reached: &Reached,
        frame: &Frame,
        place: Place,
        name: &str,
    ) -> Checked<Shares> {
        if !reached.is_by_season && place.season() + 1 < frame.structure.seasons {
            return Ok(None);
        }

        let wanted = Wanted::plain(name, Domain::Share);
        self.ages(&reached.value, frame, place, wanted).map(Some)
    }

    /// One area's entry in a map by area, which may stand within maps of other kinds.
    fn of_area(&mut self, from: &Reached, area: usize, place: Place) -> Checked<Option<Reached>> {
        let picked = self.pick(&from.value, place.without(Split::Area))?;
        let is_by_season = from.is_by_season || picked.is_by(Split::Season);
        let Ok(map) = picked.value else {
            return Ok(None);
        };

        let (Value::Map(_), Some(area)) = (&map.value, self.declared.areas.get(area)) else {
            return self
                .compiler
                .mismatch(&map, "a map by area", Some(MOVEMENT));
        };

        Ok(map.value.entry(&area.key).cloned().map(|value| Reached {
            value,
            is_by_season,
        }))
    }
}

fn share_at(shares: Option<&Shares>, age: usize) -> f64 {
    match shares {
        Some(Some(shares)) => shares[age],
        _ => 0.0,
    }
}
