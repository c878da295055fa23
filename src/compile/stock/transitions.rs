//! Sex change, and movement between areas.

use ndarray::Array3;

use super::by_age::Frame;
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Located, Value};
use crate::compile::words::rounded;
use crate::ir::{Domain, TOLERANCE};
use crate::model;

/// Shares by age; none where no fish go that way.
type Shares = Option<Vec<f64>>;

const MOVEMENT: &str = "write it as in `movement = { east = { west = 5% }, west = { east = 2% } }`";

impl<'a> Compiler<'a> {
    pub(super) fn transitions(
        &mut self,
        frame: &Frame,
        changes: &[Change<'a>],
    ) -> Checked<Option<Array3<f64>>> {
        let structure = frame.structure;
        let [changing, moving] =
            ["sex_change", "movement"].map(|key| self.setting(Holder::Stock, key, changes));
        let compartments = || 0..structure.compartments();
        let changing = changing.and_then(|value| {
            value
                .map(|value| each(compartments().map(|from| self.sex_change(&value, frame, from))))
                .transpose()
        });
        let moving = moving?
            .map(|value| each(compartments().map(|from| self.movement(&value, frame, from))))
            .transpose();
        let (changing, moving) = (changing?, moving?);
        if changing.is_none() && moving.is_none() {
            return Ok(None);
        }
        let entries = structure.cells() * structure.compartments();
        self.budget.hold_bytes(8 * entries);
        self.spend(entries, self.block_of(Holder::Stock)?.name().span)?;
        let share = |shares: Option<&Shares>, age: usize| {
            shares
                .and_then(Option::as_ref)
                .map_or(0.0, |shares| shares[age])
        };
        Ok(Some(model::transitions(
            structure,
            |from, age| share(changing.as_ref().map(|all| &all[from]), age),
            |from, area, age| share(moving.as_ref().map(|all| &all[from][area]), age),
        )))
    }

    /// What is not by sex is the females'.
    fn sex_change(
        &mut self,
        value: &Located,
        frame: &Frame,
        compartment: usize,
    ) -> Checked<Shares> {
        if frame.structure.sexes == 1 {
            return self.needs_two_sexes("sex_change", value);
        }
        let picked = self.pick_for(value, frame.structure, compartment)?;
        let is_other_sex = if picked.by_sex {
            picked.value.is_err()
        } else {
            compartment % 2 == 1
        };
        if is_other_sex {
            return Ok(None);
        }
        let part = self.present(picked)?;
        self.ages(
            &part,
            frame,
            compartment,
            Wanted::plain("`sex_change`", Domain::Share),
        )
        .map(Some)
    }

    /// By destination.
    fn movement(
        &mut self,
        value: &Located,
        frame: &Frame,
        compartment: usize,
    ) -> Checked<Vec<Shares>> {
        let structure = frame.structure;
        let (home, sex) = (compartment / structure.sexes, compartment % structure.sexes);
        let Some(leaving) = self.of_area(value, home, sex)? else {
            return Ok(vec![None; structure.areas]);
        };
        let towards = |area: usize| match self.of_area(&leaving, area, sex)? {
            Some(shares) if area == home => {
                let error = error(
                    "`movement` gives a share for staying in the same area",
                    shares.span,
                    "",
                );
                self.fail(error.help("take it out: the fish that do not leave stay"))
            }
            Some(shares) => self
                .ages(
                    &shares,
                    frame,
                    compartment,
                    Wanted::plain("`movement`", Domain::Share),
                )
                .map(Some),
            None => Ok(None),
        };
        let shares = each((0..structure.areas).map(towards))?;
        let total = |age: usize| {
            shares
                .iter()
                .flatten()
                .map(|shares| shares[age])
                .sum::<f64>()
        };
        let Some(age) = (0..structure.ages).find(|&age| total(age) > 1.0 + TOLERANCE) else {
            return Ok(shares);
        };
        let label = format!(
            "{}% at age {}",
            rounded(100.0 * total(age)),
            structure.first_age + age
        );
        self.fail_here(
            error(
                "more than 100% of the fish leave this area",
                leaving.span,
                label,
            )
            .help("lower the shares"),
        )
    }

    /// One area's entry in a map by area, which may stand within a map by sex.
    fn of_area(&mut self, value: &Located, area: usize, sex: usize) -> Checked<Option<Located>> {
        let Ok(map) = self.pick(value, None, sex)?.value else {
            return Ok(None);
        };
        match (&map.value, self.declared.areas.get(area)) {
            (Value::Map(_), Some(area)) => Ok(map.value.entry(&area.key).cloned()),
            _ => self.mismatch(&map, "a map by area", Some(MOVEMENT)),
        }
    }
}
