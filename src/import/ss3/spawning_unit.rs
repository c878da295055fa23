//! The unit of SSB, which the report never names.

use super::growth::WEIGHT_COLUMNS;
use super::tables::Report;
use super::yearly::Key;
use crate::import::assessment::{Biology, SpawningUnit};
use crate::import::digits::{all_same, constant};
use crate::import::grid::{FEMALE, Place};
use crate::model::CurveForm;

pub fn read(
    report: &Report,
    biology: &Biology,
    form: CurveForm,
    notes: &mut Vec<String>,
) -> SpawningUnit {
    if matches!(form, CurveForm::Survival { .. }) {
        let note = "The survival curve takes SSB for a number of young, so it is written as eggs: \
                    the report's figure stands for thousands of them.";
        notes.push(note.to_owned());
        return SpawningUnit::ThousandEggs;
    }

    match fecundity_is_weight(report) {
        Some(true) => SpawningUnit::Weight,
        None if fecundity_is_near_weight(report, biology) => {
            let note = "SSB is taken to be in tonnes: the report names no unit, and fecundity is \
                        near body weight.";
            notes.push(note.to_owned());
            SpawningUnit::Weight
        }
        _ => {
            let note = "SSB is spawning output and not weight. The report does not name its unit, \
                        so it is written as eggs: the report's figure stands for thousands of \
                        them.";
            notes.push(note.to_owned());
            SpawningUnit::ThousandEggs
        }
    }
}

/// None where BIOLOGY cannot tell, as when fecundity was given by age.
fn fecundity_is_weight(report: &Report) -> Option<bool> {
    let table = report
        .document
        .section("BIOLOGY")?
        .table(&["GP Bin", "Bin"])
        .ok()?;
    let weight = table.find(WEIGHT_COLUMNS[FEMALE])?;

    let mut weights = Vec::new();
    let mut fecundities = Vec::new();
    for row in table.rows() {
        weights.push(row.number(weight)?);
        // Fecundity comes last, in rows that with one sex are shorter than the header.
        fecundities.push(row.number(row.cells.len() - 1)?);
    }

    let telling = !report.layout.empirical_weights && constant(&fecundities).is_none();
    telling.then(|| all_same(&weights, &fecundities))
}

fn fecundity_is_near_weight(report: &Report, biology: &Biology) -> bool {
    let place = Place::default();
    let in_catch = Key {
        factor: "bodywt",
        fleet: report.layout.fleets[0].number,
        place,
    };
    let weight = match &biology.stock_weight {
        Some(weights) => weights[place].clone(),
        None => report
            .by_age
            .filled(in_catch, report.layout.start_year())
            .unwrap_or_default(),
    };

    (0.25..=1.5).contains(&(largest(&biology.fecundity[place]) / largest(&weight)))
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}
