//! What a unit of a fleet's F does to each fish: how many it meets, lands, kills and releases, and their weight.

use serde::Serialize;

use super::length::LengthClass;
use super::{Allometry, LengthCurve, Lengths};

/// What becomes of a fish that a fleet meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum Fate {
    Landed,
    DiscardedDead,
    /// Landed, or discarded dead.
    Dead,
    ReleasedAlive,
    /// Any of these.
    Encountered,
}

/// A catch quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Catch {
    pub fate: Fate,
    /// In numbers of fish; otherwise in weight.
    pub numbers: bool,
}

impl Catch {
    pub const DEATHS: Self = Self {
        fate: Fate::Dead,
        numbers: true,
    };
    pub const LANDINGS: Self = Self {
        fate: Fate::Landed,
        numbers: false,
    };
    pub const ENCOUNTERS: Self = Self {
        fate: Fate::Encountered,
        numbers: false,
    };
    pub const COUNT: usize = 10;

    /// Below [`Self::COUNT`].
    pub fn index(self) -> usize {
        2 * self.fate as usize + usize::from(self.numbers)
    }
}

/// A value by age times an optional curve over length.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub by_age: Vec<f64>,
    pub by_length: Option<LengthCurve>,
}

#[derive(Clone, Debug)]
pub enum Weights {
    /// Weight follows length, so landed and released fish of one age differ.
    OfLength(Allometry),
    ByAge {
        landed: Vec<f64>,
        discarded: Vec<f64>,
    },
}

/// A fleet's settings for one sex. Retention and release mortality lie within 0 and 1.
#[derive(Clone, Debug)]
pub struct GearSetup<'a> {
    pub selectivity: Schedule,
    pub retention: Schedule,
    pub release_mortality: Schedule,
    pub weights: Weights,
    /// Needed where a schedule or the weights depend on length.
    pub lengths: Option<&'a Lengths>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Gear {
    pub area: usize,
    /// By catch quantity, then by cell within the area.
    per_f: [Vec<f64>; Catch::COUNT],
}

impl Gear {
    pub fn new(area: usize, by_sex: &[GearSetup]) -> Self {
        let cells: Vec<_> = by_sex.iter().flat_map(GearSetup::catch_by_age).collect();
        Self {
            area,
            per_f: std::array::from_fn(|catch| cells.iter().map(|cell| cell[catch]).collect()),
        }
    }

    /// The catch for each unit of F and each fish-year lived, by cell within the area.
    pub fn per_f(&self, catch: Catch) -> &[f64] {
        &self.per_f[catch.index()]
    }
}

/// Selectivity by length, whole and then split four ways by the curves over length: kept and doomed if released, kept
/// and hardy, released and doomed, released and hardy. Keeping the parts apart avoids subtraction, and its rounding.
type Parts = [f64; 5];

impl GearSetup<'_> {
    /// In the order of [`Catch::index`].
    fn catch_by_age(&self) -> Vec<[f64; Catch::COUNT]> {
        let of_age = |(age, (numbers, weight)): (usize, (Parts, Parts))| {
            let [met_n, landed_n, killed_n, alive_n] = self.fates(age, numbers);
            let [met, landed, killed, alive] = match &self.weights {
                Weights::OfLength(_) => self.fates(age, weight),
                Weights::ByAge { landed, discarded } => {
                    let (kept, thrown) = (landed[age], discarded[age]);
                    [
                        met_n * thrown + landed_n * (kept - thrown),
                        landed_n * kept,
                        killed_n * thrown,
                        alive_n * thrown,
                    ]
                }
            };
            [
                landed,
                landed_n,
                killed,
                killed_n,
                landed + killed,
                landed_n + killed_n,
                alive,
                alive_n,
                met,
                met_n,
            ]
        };
        self.parts_by_age()
            .into_iter()
            .enumerate()
            .map(of_age)
            .collect()
    }

    /// Encountered, landed, discarded dead and released alive.
    fn fates(
        &self,
        age: usize,
        [
            all,
            kept_doomed,
            kept_hardy,
            released_doomed,
            released_hardy,
        ]: Parts,
    ) -> [f64; 4] {
        let (retention, mortality) = (
            self.retention.by_age[age],
            self.release_mortality.by_age[age],
        );
        let doomed = (1.0 - retention) * kept_doomed + released_doomed;
        let hardy = (1.0 - retention) * kept_hardy + released_hardy;
        [
            all,
            retention * (kept_doomed + kept_hardy),
            mortality * doomed,
            (1.0 - mortality) * doomed + hardy,
        ]
        .map(|share| share * self.selectivity.by_age[age])
    }

    /// In numbers, and in weight where that follows length.
    fn parts_by_age(&self) -> Vec<(Parts, Parts)> {
        let curves = [&self.selectivity, &self.retention, &self.release_mortality]
            .map(|part| part.by_length.as_ref());
        let Some(lengths) = self.lengths else {
            return vec![([1.0, 1.0, 0.0, 0.0, 0.0], [0.0; 5]); self.selectivity.by_age.len()];
        };
        let terms = |class: LengthClass| -> [f64; 10] {
            let [met, kept, doomed] =
                curves.map(|curve| curve.map_or(1.0, |curve| curve.at(class)));
            let (released, hardy) = (1.0 - kept, 1.0 - doomed);
            let parts = [
                1.0,
                kept * doomed,
                kept * hardy,
                released * doomed,
                released * hardy,
            ];
            let weight = if let Weights::OfLength(allometry) = &self.weights {
                allometry.weight(class.length)
            } else {
                0.0
            };
            std::array::from_fn(|index| {
                met * parts[index % 5] * if index < 5 { 1.0 } else { weight }
            })
        };
        let breaks: Vec<f64> = curves
            .into_iter()
            .flatten()
            .flat_map(LengthCurve::breaks)
            .collect();
        let halves = |means: [f64; 10]| {
            (
                std::array::from_fn(|part| means[part]),
                std::array::from_fn(|part| means[5 + part]),
            )
        };
        lengths
            .means(&breaks, terms)
            .into_iter()
            .map(halves)
            .collect()
    }
}
