//! BAM's recruitment, numbers, weights and history.

use super::{Bam, units};
use crate::import::assessment::{Estimated, History};
use crate::import::digits::scaled;
use crate::import::rdat::annual::{next_year, recruits_of};
use crate::import::rdat::{Result, highest};
use crate::model::{Curve, CurveForm};

/// No catch's fish differ from the stock's by this factor, but in the wrong unit.
const WRONG_UNIT: f64 = 10.0;

pub struct Recruitment {
    pub curve: Curve,
    /// It multiplies the curve's recruits, and leaves its anchor alone.
    pub bias_correction: f64,
}

impl Recruitment {
    pub fn read(bam: &Bam, notes: &mut Vec<String>) -> Result<Self> {
        let (prefix, form) = curve_form(bam)?;
        let r0 = bam
            .parms
            .any_of(&["R0", &format!("{prefix}.R0")])?
            .positive()?;
        let bias_correction = bam.parms.get(&format!("{prefix}.biascorr"))?.positive()?;

        if bias_correction != 1.0 {
            notes.push(
                "`recruit_multiplier` is BAM's bias correction, which its benchmarks include and \
                 its SSB0 does not. So `depletion` is above 1 with no fishing."
                    .to_owned(),
            );
        }

        let curve = Curve {
            form,
            r0: r0 * bam.units.numbers,
            ssb0: None,
        };
        Ok(Self {
            curve,
            bias_correction,
        })
    }

    /// The recruits of every year, where SSB has no say.
    pub fn constant(&self) -> Option<f64> {
        (!self.curve.form.depends_on_ssb()).then_some(self.curve.r0 * self.bias_correction)
    }
}

/// With the start of its parameters' names.
fn curve_form(bam: &Bam) -> Result<(&'static str, CurveForm)> {
    let info = bam.file.get("info")?;
    let parameter = |name| bam.parms.get(name)?.positive();

    match info.text("rec.model") {
        Some("BH-steep") => {
            let steepness = parameter("BH.steep")?;
            Ok(("BH", CurveForm::BevertonHolt { steepness }))
        }
        Some("Ricker-steep") => {
            // BAM's is the log of the slope at the origin, in units of replacement.
            let log_slope = parameter("Ricker.steep")?.min(100.0);
            let steepness = libm::exp(0.8 * log_slope) / 5.0;
            Ok(("Ricker", CurveForm::Ricker { steepness }))
        }
        Some("Mean") | None if bam.parms.find("Mean.biascorr").is_some() => {
            Ok(("Mean", CurveForm::Constant))
        }
        Some("Mean") => Err(bam.parms.lacks("Mean.biascorr")),
        _ => Err(info
            .get("rec.model")?
            .fault("is none of BH-steep, Ricker-steep and Mean")),
    }
}

/// BAM's projections take recruits from the year before's SSB, even at age 0.
pub fn recruit_lag(bam: &Bam, recruitment: &Recruitment, notes: &mut Vec<String>) -> usize {
    let is_lagged = bam.projection().is_some() || bam.given("rec.lag").is_some();
    if bam.frame.first_age > 0 || !is_lagged || recruitment.constant().is_some() {
        return bam.frame.first_age;
    }

    let note = "Fish of age 0 come of the year before's SSB, as in BAM's projections. In its \
                fitted years they come of the same year's. Equilibria are alike either way.";
    notes.push(note.to_owned());
    1
}

/// In the year after the last.
pub fn numbers(bam: &Bam, recruitment: &Recruitment, notes: &mut Vec<String>) -> Result<Vec<f64>> {
    let start = bam.frame.last_year + 1;
    let mut matrices = ["proj.N.age", "N.age"]
        .into_iter()
        .filter_map(|name| bam.file.find(name));

    if let Some(matrix) = matrices.find(|matrix| matrix.has_year(start)) {
        return Ok(scaled(
            &matrix.in_year(start, bam.frame.ages)?,
            bam.units.numbers,
        ));
    }

    let ssb = bam.last(&bam.by_year.get("SSB")?)?;
    let ssb0 = bam.parms.get("SSB0")?.positive()?;
    let recruits = recruitment.bias_correction * recruits_of(recruitment.curve, ssb, ssb0);

    let numbers = scaled(
        &bam.frame.last_row(&bam.file.get("N.age")?)?,
        bam.units.numbers,
    );
    let z = bam.frame.last_row(&bam.file.get("Z.age")?)?;

    notes.push(format!(
        "The file has no numbers for {start}. They are the last year's survivors, with recruits \
         from the curve at its SSB."
    ));
    Ok(next_year(&numbers, &z, recruits))
}

/// The stock's, which must be in scale with that of the `landed` fish.
pub fn weight(bam: &Bam, landed: &[f64], notes: &mut Vec<String>) -> Result<Vec<f64>> {
    let named = bam.by_age.any_of(&["wgt.mt", "weight.spawn"]);
    let item = named.or_else(|missing| units::in_weight(&bam.by_age, "wgt").ok_or(missing))?;

    // Menhaden's `weight.spawn` names no unit, and is in tonnes.
    let unit = units::kg_in(&item).unwrap_or(1e3);
    let weight = scaled(&item.numbers(bam.frame.ages)?, unit);

    let joint = bam.joint_weight("L")?;
    let ratio = highest(landed) / highest(&weight);
    if !(1.0 / WRONG_UNIT..WRONG_UNIT).contains(&ratio) {
        let cause = format!(
            "is out of scale with `{}`, so its unit is in doubt",
            item.name
        );
        return Err(joint.fault(cause));
    }

    if joint.name.contains("gut") {
        notes.push("Catches are in gutted weight, and biomass in whole weight.".to_owned());
    }
    Ok(weight)
}

pub fn history(bam: &Bam) -> Result<Vec<History>> {
    let mut history = Vec::new();

    for (quantity, name, unit) in [
        (Estimated::Ssb, "SSB", bam.units.ssb),
        (Estimated::Recruits, "recruits", bam.units.numbers),
        (Estimated::ApicalF, "F.full", 1.0),
    ] {
        history.push(
            bam.frame
                .history(quantity, scaled(&bam.series(name)?, unit)),
        );
    }

    let landings = bam.catches("total.L")?;
    history.extend(landings.map(|values| bam.frame.history(Estimated::Landings, values)));
    Ok(history)
}
