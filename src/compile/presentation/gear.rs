//! The curves of a selectivity plot, read from the gear that an equilibrium would use.

use std::sync::Arc;

use super::View;
use crate::compile::bindings::{AFTER, Slot};
use crate::compile::declare::SEXES;
use crate::compile::reporter::{Checked, each};
use crate::ir::GearCurves;
use crate::limits::LAST_YEAR;
use crate::model::{Catch, Fate, Fishery};
use crate::syntax::tree::ExpressionKind;

impl View<'_, '_> {
    /// A scenario or a sex has a curve only where it differs from those before it.
    pub fn gear_curves(&mut self) -> Checked<Vec<GearCurves>> {
        let declared = self.compiler.declared;
        let (scenarios, fleets) = self.chosen_gear()?;
        let fisheries = each(scenarios.iter().map(|&scenario| self.fishery(scenario)))?;
        let mut curves: Vec<(GearCurves, [&str; 2])> = Vec::new();
        for fleet in fleets {
            let first = curves.len();
            for (&scenario, fishery) in scenarios.iter().zip(&fisheries) {
                for (own, sex) in
                    curves_by_sex(fishery, fleet, self.compiler.declared.fleet_name(fleet))
                        .zip(SEXES)
                {
                    if !curves[first..].iter().any(|(known, _)| *known == own) {
                        curves.push((own, [&declared.scenarios[scenario].name.text, sex]));
                    }
                }
            }
        }
        let varies =
            [0, 1].map(|part| curves.iter().any(|(_, own)| own[part] != curves[0].1[part]));
        let named = |(gear, parts): (GearCurves, [&str; 2])| {
            let parts: Vec<_> = parts
                .into_iter()
                .zip(varies)
                .filter_map(|(part, varies)| varies.then_some(part))
                .collect();
            GearCurves {
                variant: parts.join(", "),
                ..gear
            }
        };
        Ok(curves.into_iter().map(named).collect())
    }

    /// The scenarios and the fleets that `where` leaves.
    fn chosen_gear(&mut self) -> Checked<(Vec<usize>, Vec<usize>)> {
        let declared = self.compiler.declared;
        if declared.fleets.is_empty() {
            return self.fail(
                "there is no fleet to draw",
                self.settings.name().span,
                "declare one, or `use` a file that does",
            );
        }
        let (mut scenarios, mut fleets) = (
            (0..declared.scenarios.len()).collect(),
            (0..declared.fleets.len()).collect(),
        );
        let filters = self.optional("where", |view, written| {
            view.map(written, "where = { fleet = recreational }")
        })?;
        for (key, value) in filters.unwrap_or_default() {
            match &key.kind {
                ExpressionKind::Name(name) if name.key == "scenario" => {
                    scenarios = self.compiler.scenarios(value)?
                }
                ExpressionKind::Name(name) if name.key == "fleet" => {
                    fleets = self.compiler.fleets(value)?.to_vec()
                }
                _ => {
                    return self.misshapen(
                        key,
                        "`fleet` or `scenario`",
                        "where = { fleet = recreational }",
                    );
                }
            }
        }
        Ok((scenarios, fleets))
    }

    fn fishery(&mut self, scenario: usize) -> Checked<Arc<Fishery>> {
        crate::compile::check::with_first_swept_values(self.compiler, |compiler| {
            // The last values of maps by year, without the warning that an equilibrium would draw
            // for them.
            compiler.with(
                &[(Slot::SCENARIO, scenario as i32), (Slot::YEAR, LAST_YEAR)],
                |compiler| {
                    let plan = compiler.plan()?;
                    compiler.fishery(
                        &plan
                            .in_force(AFTER, compiler.declared.fleets.len())
                            .changes(),
                    )
                },
            )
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
