//! The curves of a selectivity plot, read from the gear that an equilibrium would use.

use std::sync::Arc;

use super::view::View;
use crate::compile::bindings::{AFTER, Slot};
use crate::compile::check::with_first_swept_values;
use crate::compile::declare::SEXES;
use crate::compile::reporter::{Checked, each};
use crate::compile::tree::name_of;
use crate::ir::GearCurves;
use crate::limits::LAST_YEAR;
use crate::model::{Catch, Fate, Fishery};

const EXAMPLE: &str = "where = { fleet = recreational }";

struct Curve<'n> {
    gear: GearCurves,
    scenario: &'n str,
    sex: &'n str,
}

impl View<'_, '_> {
    /// A scenario or a sex has a curve only where it differs from those before it.
    pub fn gear_curves(&mut self) -> Checked<Vec<GearCurves>> {
        let declared = self.compiler.declared;
        let (scenarios, fleets) = self.chosen_gear()?;
        let fisheries = each(scenarios.iter().map(|&scenario| self.fishery(scenario)))?;

        let mut curves: Vec<Curve> = Vec::new();
        for fleet in fleets {
            let first = curves.len();

            for (&scenario, fishery) in scenarios.iter().zip(&fisheries) {
                let scenario = &declared.scenarios[scenario].name.text;
                let by_sex = curves_by_sex(fishery, fleet, declared.fleet_name(fleet));

                for (gear, sex) in by_sex.zip(SEXES) {
                    if curves[first..].iter().all(|known| known.gear != gear) {
                        curves.push(Curve {
                            gear,
                            scenario,
                            sex,
                        });
                    }
                }
            }
        }

        Ok(with_variants(curves))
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
        let mut fleets = (0..declared.fleets.len()).collect();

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
                let rules = plan.in_force(AFTER, compiler.declared.fleets.len());
                compiler.fishery(&rules.changes())
            })
        })
    }
}

fn curves_by_sex<'f>(
    fishery: &'f Fishery,
    fleet: usize,
    name: &'f str,
) -> impl Iterator<Item = GearCurves> + 'f {
    let structure = fishery.biology.structure;
    let [met, landed] = [Fate::Encountered, Fate::Landed].map(|fate| {
        fishery.fleets[fleet]
            .gear
            .per_f(Catch {
                fate,
                numbers: true,
            })
            .chunks(structure.ages)
    });

    met.zip(landed).map(move |(met, landed)| GearCurves {
        fleet: name.to_owned(),
        variant: String::new(),
        first_age: structure.first_age,
        selectivity: met.to_vec(),
        retention: met
            .iter()
            .zip(landed)
            .map(|(&met, &landed)| (met > 0.0).then(|| landed / met))
            .collect(),
    })
}

/// Names each curve by its scenario and its sex, as far as those differ.
fn with_variants(curves: Vec<Curve>) -> Vec<GearCurves> {
    let by_scenario = curves.iter().any(|own| own.scenario != curves[0].scenario);
    let by_sex = curves.iter().any(|own| own.sex != curves[0].sex);

    let named = curves.into_iter().map(
        |Curve {
             gear,
             scenario,
             sex,
         }| {
            let variant = match (by_scenario, by_sex) {
                (true, true) => format!("{scenario}, {sex}"),
                (true, false) => scenario.to_owned(),
                (false, true) => sex.to_owned(),
                (false, false) => String::new(),
            };
            GearCurves { variant, ..gear }
        },
    );
    named.collect()
}
