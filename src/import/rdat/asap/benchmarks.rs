//! ASAP's F30 and F40, which it prints as a mean over ages.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use super::fleets::Fleets;
use crate::import::assessment::reference_points::{Benchmark, Figures, Goal};
use crate::import::digits::{combine, dot};
use crate::import::rdat::annual::{Frame, f_at_age};
use crate::import::rdat::item::Item;
use crate::import::rdat::{Result, highest, mean};
use crate::numeric::root;

/// The search runs from 0 to this, in the directed fleets' highest landed F at age.
const END_OF_SEARCH: f64 = 5.0;

/// A search that finds nothing halves its way to within a millionth of its end.
const NEAR_THE_END: f64 = 0.9999;

pub struct MeanF {
    /// From 1.
    pub ages: RangeInclusive<usize>,
    /// What a fish of each age counts for, where the mean is weighted by numbers or biomass.
    weights: Option<Vec<f64>>,
    natural_mortality: Vec<f64>,
}

impl MeanF {
    pub fn read(file: &Item, frame: Frame, notes: &mut Vec<String>) -> Result<Self> {
        let options = file.get("options")?;
        let youngest = options.get("Freport.agemin")?.whole(1..=frame.ages)?;
        let oldest = options
            .get("Freport.agemax")?
            .whole(youngest..=frame.ages)?;

        let weights = match options.get("Freport.wtopt")?.whole(1..=3)? {
            1 => None,
            2 => Some(vec![1.0; frame.ages]),
            _ => Some(frame.last_row(&file.get("WAA.mats")?.get("WAA.jan1")?)?),
        };
        if weights.is_some() {
            let note = "ASAP's mean F is weighted in this run, and `mean_f` is not. The history \
                        and the checks have the plain mean of the same F at age.";
            notes.push(note.to_owned());
        }

        Ok(Self {
            ages: youngest..=oldest,
            weights,
            natural_mortality: frame.last_row(&file.get("M.age")?)?,
        })
    }

    pub fn plain(&self, f_at_age: &[f64]) -> f64 {
        mean(self.within(f_at_age))
    }

    /// A reference point's ages are weighted by one year's survival, and not by all since
    /// recruitment.
    fn as_printed(&self, f_at_age: &[f64]) -> f64 {
        let Some(weights) = &self.weights else {
            return self.plain(f_at_age);
        };

        let mut numbers = vec![1.0];
        numbers.extend(combine(&self.natural_mortality, f_at_age, |m, f| {
            libm::exp(-m - f)
        }));
        let staying = numbers.pop().unwrap_or_default();
        numbers[weights.len() - 1] /= 1.0 - staying;

        let weights = combine(&numbers, weights, |n, weight| n * weight);
        let weights = self.within(&weights);
        dot(weights, self.within(f_at_age)) / weights.iter().sum::<f64>()
    }

    fn within<'a>(&self, by_age: &'a [f64]) -> &'a [f64] {
        &by_age[self.ages.start() - 1..*self.ages.end()]
    }
}

pub struct Found {
    /// F40 is the last, where it is there.
    pub benchmarks: Vec<Benchmark>,
    /// Of any fleet at any of them.
    pub highest_f: f64,
}

pub fn read(
    file: &Item,
    fleets: &Fleets,
    mean_f: &MeanF,
    notes: &mut Vec<String>,
) -> Result<Found> {
    let most_effort = NEAR_THE_END * END_OF_SEARCH / highest(&fleets.landed_f());
    let declared = fleets
        .fleets
        .iter()
        .map(|fleet| fleet.f)
        .fold(0.0, f64::max);
    let mut found = Found {
        benchmarks: Vec::new(),
        highest_f: 0.0,
    };

    for level in [30, 40] {
        let printed = file.get("Fref")?.get(&format!("F{level}"))?.number()?;
        let Some(effort) = effort_at(printed, most_effort, fleets, mean_f) else {
            notes.push(format!(
                "F{level} is not checked: {printed} is only an end of ASAP's search."
            ));
            continue;
        };

        found.highest_f = found.highest_f.max(effort * declared);
        found.benchmarks.push(Benchmark {
            goal: Goal::Spr(level),
            f: mean_f.plain(&fishing(fleets, effort)),
            step: None,
            figures: Figures::default(),
            f_ratio: None,
            ssb_ratio: None,
        });
    }
    Ok(found)
}

/// That at which ASAP would print this F. None at an end of its search.
fn effort_at(printed: f64, most: f64, fleets: &Fleets, mean_f: &MeanF) -> Option<f64> {
    let excess = |effort| mean_f.as_printed(&fishing(fleets, effort)) - printed;
    let least = most * 1e-5;
    let (low, high) = ((least, excess(least)), (most, excess(most)));

    (low.1 < 0.0 && high.1 > 0.0).then(|| {
        let Ok((effort, _)) = root(low, high, 0.0, |effort| Ok::<_, Infallible>(excess(effort)));
        effort
    })
}

/// F at age in the reference points.
fn fishing(fleets: &Fleets, effort: f64) -> Vec<f64> {
    let mut rates = Vec::new();
    for (index, fleet) in fleets.fleets.iter().enumerate() {
        if !fleets.left_out.contains(&index) {
            let effort = if fleet.scaled { effort } else { 1.0 };
            rates.push((effort * fleet.f, &fleet.selectivity));
        }
    }
    f_at_age(fleets.fleets[0].selectivity.len(), rates)
}
