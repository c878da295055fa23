//! What a unit of a fleet's F does to each fish: how many it meets, lands, kills and releases, and
//! their weight.
//!
//! With selectivity s, retention r and release mortality m, a fish is met at the rate s, landed at
//! s·r, discarded dead at s·(1 − r)·m and released alive at s·(1 − r)·(1 − m).

use serde::Serialize;

use super::length::{Allometry, LengthClass, LengthCurve, Lengths};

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

/// A fleet's settings for one compartment in one season. Retention and release mortality lie
/// within 0 and 1.
#[derive(Clone, Debug)]
pub struct GearSetup<'a> {
    pub selectivity: Schedule,
    pub retention: Schedule,
    pub release_mortality: Schedule,
    pub weights: Weights,
    /// Needed where a schedule or the weights depend on length.
    pub lengths: Option<&'a Lengths>,
}

/// A fleet's gear in one season.
#[derive(Clone, Debug, Serialize)]
pub struct Gear {
    pub area: usize,
    /// By catch quantity, then by class within the area.
    per_f: [Vec<f64>; Catch::COUNT],
}

impl Gear {
    /// `setups` has one for each compartment of the area.
    pub fn new(area: usize, setups: &[GearSetup]) -> Self {
        let classes: Vec<_> = setups.iter().flat_map(GearSetup::catch_by_age).collect();
        let per_f = std::array::from_fn(|catch| classes.iter().map(|own| own[catch]).collect());

        Self { area, per_f }
    }

    /// Spares recruits until they settle. `settled` is p for each class of the area.
    pub fn sparing_unsettled(mut self, settled: &[f64]) -> Self {
        for by_class in &mut self.per_f {
            for (per_f, settled) in by_class.iter_mut().zip(settled) {
                *per_f *= settled;
            }
        }

        self
    }

    /// The catch for each unit of F and each fish exposed to it, by class within the area.
    pub fn per_f(&self, catch: Catch) -> &[f64] {
        &self.per_f[catch.index()]
    }

    pub fn can_take(&self, catch: Catch) -> bool {
        self.per_f(catch).iter().any(|&per_f| per_f > 0.0)
    }
}

/// Selectivity by length, whole and then split four ways by the curves over length. A fish is
/// *doomed* if it would die on release. Separate parts need no subtraction, with its rounding.
#[derive(Clone, Copy, Default)]
struct Parts {
    all: f64,
    kept_doomed: f64,
    kept_hardy: f64,
    released_doomed: f64,
    released_hardy: f64,
}

impl Parts {
    fn from_slice(parts: &[f64]) -> Self {
        Self {
            all: parts[0],
            kept_doomed: parts[1],
            kept_hardy: parts[2],
            released_doomed: parts[3],
            released_hardy: parts[4],
        }
    }
}

/// Of one age, for each unit of F.
struct Fates {
    met: f64,
    landed: f64,
    discarded_dead: f64,
    released_alive: f64,
}

impl GearSetup<'_> {
    /// In the order of [`Catch::index`].
    fn catch_by_age(&self) -> Vec<[f64; Catch::COUNT]> {
        let mut catches = Vec::new();

        for (age, [in_numbers, in_weight]) in self.parts_by_age().into_iter().enumerate() {
            let numbers = self.fates(age, in_numbers);
            let weight = match &self.weights {
                Weights::OfLength(_) => self.fates(age, in_weight),
                Weights::ByAge { landed, discarded } => {
                    numbers.weighed(landed[age], discarded[age])
                }
            };

            catches.push([
                weight.landed,
                numbers.landed,
                weight.discarded_dead,
                numbers.discarded_dead,
                weight.landed + weight.discarded_dead,
                numbers.landed + numbers.discarded_dead,
                weight.released_alive,
                numbers.released_alive,
                weight.met,
                numbers.met,
            ]);
        }

        catches
    }

    /// Applies the values by age to what the curves by length leave.
    fn fates(&self, age: usize, parts: Parts) -> Fates {
        let selectivity = self.selectivity.by_age[age];
        let retention = self.retention.by_age[age];
        let mortality = self.release_mortality.by_age[age];

        let doomed = (1.0 - retention) * parts.kept_doomed + parts.released_doomed;
        let hardy = (1.0 - retention) * parts.kept_hardy + parts.released_hardy;

        Fates {
            met: parts.all * selectivity,
            landed: retention * (parts.kept_doomed + parts.kept_hardy) * selectivity,
            discarded_dead: mortality * doomed * selectivity,
            released_alive: ((1.0 - mortality) * doomed + hardy) * selectivity,
        }
    }

    /// In numbers, and in weight where that follows length.
    fn parts_by_age(&self) -> Vec<[Parts; 2]> {
        let Some(lengths) = self.lengths else {
            let whole = Parts {
                all: 1.0,
                kept_doomed: 1.0,
                ..Parts::default()
            };
            return vec![[whole, Parts::default()]; self.selectivity.by_age.len()];
        };

        let curves = self.curves_by_length().into_iter().flatten();
        let breaks: Vec<f64> = curves.flat_map(LengthCurve::breaks).collect();

        let means = lengths.means(&breaks, |class| self.parts_at(class));
        means
            .iter()
            .map(|means| [&means[..5], &means[5..]].map(Parts::from_slice))
            .collect()
    }

    /// The [`Parts`] of one length in numbers, and then in weight.
    fn parts_at(&self, class: LengthClass) -> [f64; 10] {
        let [met, kept, doomed] = self
            .curves_by_length()
            .map(|curve| curve.map_or(1.0, |curve| curve.at(class)));
        let (released, hardy) = (1.0 - kept, 1.0 - doomed);

        let parts = [
            1.0,
            kept * doomed,
            kept * hardy,
            released * doomed,
            released * hardy,
        ];
        let weight = match &self.weights {
            Weights::OfLength(allometry) => allometry.weight(class.length),
            Weights::ByAge { .. } => 0.0,
        };

        std::array::from_fn(|index| met * parts[index % 5] * if index < 5 { 1.0 } else { weight })
    }

    fn curves_by_length(&self) -> [Option<&LengthCurve>; 3] {
        [&self.selectivity, &self.retention, &self.release_mortality]
            .map(|schedule| schedule.by_length.as_ref())
    }
}

impl Fates {
    /// From numbers to weight, given that of a landed fish and of any other.
    fn weighed(&self, landed: f64, discarded: f64) -> Self {
        Self {
            met: self.met * discarded + self.landed * (landed - discarded),
            landed: self.landed * landed,
            discarded_dead: self.discarded_dead * discarded,
            released_alive: self.released_alive * discarded,
        }
    }
}
