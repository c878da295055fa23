//! The curves of a selectivity plot, read from the gear that an equilibrium would use.

use std::sync::Arc;

use super::view::View;
use crate::compile::bindings::{AFTER, Slot};
use crate::compile::check::with_first_swept_values;
use crate::compile::declare::{Declarations, SEXES};
use crate::compile::reporter::{Checked, each};
use crate::compile::tree::name_of;
use crate::ir::GearCurves;
use crate::limits::LAST_YEAR;
use crate::model::{Catch, Fate, Fishery, Fleet};
use crate::syntax::tree::Name;

const EXAMPLE: &str = "where = { fleet = recreational }";

struct Curve<'n> {
    gear: GearCurves,
    /// Its scenario, season, growth group and sex; empty for any that the stock lacks.
    names: [&'n str; 4],
}

impl View<'_, '_> {
    /// A scenario, season, growth group or sex has a curve only where it differs from those before.
    pub fn gear_curves(&mut self) -> Checked<Vec<GearCurves>> {
        let declared = self.compiler.declared;
        let (scenarios, fleets) = self.chosen_gear()?;
        let fisheries = each(scenarios.iter().map(|&scenario| self.fishery(scenario)))?;

        let mut curves: Vec<Curve> = Vec::new();
        for (&scenario, fishery) in scenarios.iter().zip(&fisheries) {
            for &fleet in &fleets {
                for curve in curves_of(declared, fishery, scenario, fleet) {
                    if curves.iter().all(|known| known.gear != curve.gear) {
                        curves.push(curve);
                    }
                }
            }
        }

        curves.sort_by_key(|curve| {
            (fleets.iter()).position(|&fleet| declared.fleet_name(fleet) == curve.gear.fleet)
        });
        Ok(with_variants(&curves))
    }

    /// The scenarios and the fleets that `where` leaves.
    fn chosen_gear(&mut self) -> Checked<(Vec<usize>, Vec<usize>)> {
        let declared = self.compiler.declared;
        if declared.fleets.is_empty() {
            let message = "there is no fleet to draw";
            let help = "declare one, or `use` a file that does";
            return self.fail(message, self.settings.name().span, help);
        }

        let mut scenarios = (0..declared.scenarios.len()).collect();
        let mut fleets = (0..declared.fleet_seasons()).collect();

        let filters = self.optional("where", |view, written| view.map(written, EXAMPLE))?;
        for (key, value) in filters.unwrap_or_default() {
            match name_of(key).map(|name| name.key.as_str()) {
                Some("scenario") => scenarios = self.compiler.scenarios(value)?,
                Some("fleet") => fleets = self.compiler.fleets(value)?.to_vec(),
                _ => return self.misshapen(key, "`fleet` or `scenario`", EXAMPLE),
            }
        }

        Ok((scenarios, fleets))
    }

    fn fishery(&mut self, scenario: usize) -> Checked<Arc<Fishery>> {
        // The last values of maps by year, without the warning that an equilibrium would draw for
        // them.
        let bindings = [(Slot::SCENARIO, scenario as i32), (Slot::YEAR, LAST_YEAR)];

        with_first_swept_values(self.compiler, |compiler| {
            compiler.with(&bindings, |compiler| {
                let plan = compiler.plan()?;
                let rules = plan.in_force(AFTER);
                compiler.stock(&rules.changes()).fishery()
            })
        })
    }
}

/// One for each compartment of the fleet's area.
fn curves_of<'a>(
    declared: &'a Declarations<'a>,
    fishery: &Fishery,
    scenario: usize,
    fleet: usize,
) -> Vec<Curve<'a>> {
    let (structure, Fleet { gear, season, .. }) = (fishery.structure(), &fishery.fleets[fleet]);
    let [met, landed] = [Fate::Encountered, Fate::Landed].map(|fate| {
        let numbers = true;
        gear.per_f(Catch { fate, numbers }).chunks(structure.ages)
    });
    let name_in = |names: &[&'a Name], index: usize| names.get(index).map_or("", |own| &own.text);

    let growth_groups = &declared.of_scenario(scenario).growth_groups;
    let sexes = if structure.sexes == 2 { SEXES } else { [""; 2] };

    let mut curves = Vec::new();
    for (index, (met, landed)) in met.zip(landed).enumerate() {
        let compartment = structure.compartment(index);
        let retention =
            (met.iter().zip(landed)).map(|(&met, landed)| (met > 0.0).then(|| landed / met));

        curves.push(Curve {
            gear: GearCurves {
                fleet: declared.fleet_name(fleet).to_owned(),
                variant: String::new(),
                first_age: structure.first_age,
                selectivity: met.to_vec(),
                retention: retention.collect(),
            },
            names: [
                &declared.scenarios[scenario].name.text,
                name_in(&declared.seasons, *season),
                name_in(growth_groups, compartment.growth_group),
                sexes[compartment.sex],
            ],
        });
    }
    curves
}

/// Names each curve by as much as differs among them.
fn with_variants(curves: &[Curve]) -> Vec<GearCurves> {
    let differing: Vec<usize> = (0..4)
        .filter(|&kind| {
            curves
                .iter()
                .any(|own| own.names[kind] != curves[0].names[kind])
        })
        .collect();

    let mut named = Vec::new();
    for curve in curves {
        let mut names: Vec<&str> = differing.iter().map(|&kind| curve.names[kind]).collect();
        names.retain(|name| !name.is_empty());

        named.push(GearCurves {
            variant: names.join(", "),
            ..curve.gear.clone()
        });
    }
    named
}
