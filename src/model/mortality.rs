//! Within one season: the share of a class that survives, that is caught, and that spawns.
//!
//! | symbol | meaning |
//! | --- | --- |
//! | N | the fish of a class, at the start of its season |
//! | m | natural mortality within the season |
//! | x | fishing mortality within it: Σ F × the share of encounters that kill, over the fleets |
//! | F | a fleet's rate per year, times the season's length |

use std::ops::{Mul, Range};

use super::biology::{Biology, CatchEquation, SharesBeforeSpawning};
use super::structure::flat;
use crate::numeric::Real;
use crate::numeric::vector::{add_scaled, vectorized, weighted_dot};

/// Below this Z, (1 − e^−Z)/Z loses digits, and its series is exact to rounding.
const SMALL: f64 = 1e-3;

/// Pope's limit is found to about 1e-13. A smaller share of fish than this is only its rounding.
const NONE_LEFT: f64 = 1e-10;

/// One source of fishing mortality.
pub struct Deaths<'a, T> {
    pub f: T,
    /// For each unit of F, in each class from `first_class` on.
    pub per_f: &'a [f64],
    pub first_class: usize,
}

/// Each field has a value for each class.
#[derive(Clone, Debug)]
pub struct Mortality<T> {
    /// Z = m + x
    total: Vec<T>,
    /// The share of N that is alive at the season's end.
    pub survival: Vec<T>,
    /// g, the share of N that the fleets draw on.
    pub exposure: Vec<T>,
    /// dg/dx
    pub exposure_slope: Vec<T>,
}

impl<T: Real> Mortality<T> {
    pub fn new(classes: usize) -> Self {
        Self {
            total: vec![T::zero(); classes],
            survival: vec![T::zero(); classes],
            exposure: vec![T::zero(); classes],
            exposure_slope: vec![T::zero(); classes],
        }
    }

    pub fn update<'a, P: Copy + Into<T>>(
        &mut self,
        biology: &Biology<P>,
        sources: impl IntoIterator<Item = Deaths<'a, T>>,
    ) {
        let natural = flat(&biology.natural_mortality);
        add_up(&mut self.total, natural, sources.into_iter());

        match biology.catch_equation {
            CatchEquation::Baranov => baranov(self),
            CatchEquation::Pope => pope(self, natural),
        }
    }

    /// The catch equation, for one unit of F: Σ N·g × what an encounter yields, over `classes`.
    pub fn catch_per_f<N>(&self, numbers: &[N], classes: Range<usize>, per_f: &[f64]) -> N
    where
        N: Real + Mul<T, Output = N>,
    {
        sum_catch(&numbers[classes.clone()], &self.exposure[classes], per_f)
    }

    /// N·g for each class: the first half of [`Self::catch_per_f`], for many catches to share.
    #[inline(always)]
    pub fn exposed(&self, numbers: &[T], exposed: &mut [T]) {
        for ((exposed, &number), &exposure) in exposed.iter_mut().zip(numbers).zip(&self.exposure) {
            T::keep_loop_scalar();
            *exposed = number * exposure;
        }
    }

    /// d survival/dx for one class.
    #[inline(always)]
    pub(super) fn survival_slope(&self, equation: CatchEquation, class: usize) -> T {
        let (survival, exposure) = (self.survival[class], self.exposure[class]);

        match equation {
            CatchEquation::Baranov => -survival,
            CatchEquation::Pope => survival.if_positive(-(exposure * exposure), T::zero()),
        }
    }

    /// The spawning output of each fish that starts the spawning season, by compartment and age:
    /// its fecundity, times the share that live to spawn.
    pub fn spawning_output<P: Copy + Into<T>>(&self, biology: &Biology<P>, output: &mut Vec<T>) {
        let spawning = &biology.spawning;

        output.clear();
        output.extend(flat(&spawning.fecundity).iter().map(|&own| own.into()));

        if let Some(shares) = &spawning.after {
            let classes = biology.structure.classes_of_season(spawning.season);
            let natural = &flat(&biology.natural_mortality)[classes.clone()];

            match biology.catch_equation {
                CatchEquation::Baranov => {
                    spawn_by_baranov(output, &self.total[classes], natural, shares)
                }
                CatchEquation::Pope => spawn_by_pope(output, &self.total[classes], natural, shares),
            }
        }
    }
}

vectorized! {
    /// Z = m + x
    fn add_up<'a, T: Real, P: Copy + Into<T>, I: Iterator<Item = Deaths<'a, T>>>(
        total: &mut [T],
        natural: &[P],
        sources: I,
    ) {
        for (total, &natural) in total.iter_mut().zip(natural) {
            T::keep_loop_scalar();
            *total = natural.into();
        }

        for deaths in sources {
            add_scaled(&mut total[deaths.first_class..], deaths.f, deaths.per_f);
        }
    }
}

vectorized! {
    /// Baranov: survival = e^−Z, and g = (1 − e^−Z)/Z, the mean share alive during the season.
    fn baranov<T: Real>(mortality: &mut Mortality<T>) {
        let one = T::from(1.0);
        let classes = mortality.total.len();
        let survival = &mut mortality.survival[..classes];
        let exposure = &mut mortality.exposure[..classes];
        let slope = &mut mortality.exposure_slope[..classes];

        for (class, &z) in mortality.total.iter().enumerate() {
            T::keep_loop_scalar();
            let (inverse, is_large) = (one / z, z + -SMALL);
            let series = one - z * (T::from(0.5) - z * (T::from(1.0 / 6.0) - z * (1.0 / 24.0)));

            let alive = (-z).exp();
            let g = is_large.if_positive((one - alive) * inverse, series);

            survival[class] = alive;
            exposure[class] = g;
            slope[class] = is_large.if_positive((alive - g) * inverse, z * (1.0 / 3.0) + -0.5);
        }
    }
}

vectorized! {
    /// Pope: g = e^(−m/2), the share alive at mid-season, and survival = e^−m·(1 − x).
    ///
    /// x is then a harvest rate. No answer has it above 1, but a search may pass that way, and
    /// there the fleets share all the fish.
    fn pope<T: Real, P: Copy + Into<T>>(mortality: &mut Mortality<T>, natural: &[P]) {
        let one = T::from(1.0);

        for (class, &m) in natural.iter().enumerate() {
            T::keep_loop_scalar();
            let m: T = m.into();
            let x = mortality.total[class] - m;
            let (half, excess) = ((m * -0.5).exp(), x - one);

            mortality.survival[class] = half * half * uncaught(x);
            mortality.exposure[class] = excess.if_positive(half / x, half);
            mortality.exposure_slope[class] = excess.if_positive(-half / (x * x), T::zero());
        }
    }
}

vectorized! {
    /// e^(−a·m − b·x) live to spawn, where a and b are the shares of m and of x that come first.
    fn spawn_by_baranov<T: Real, P: Copy + Into<T>>(
        output: &mut [T],
        total: &[T],
        natural: &[P],
        shares: &SharesBeforeSpawning<P>,
    ) {
        let classes = output.len();
        let (total, natural) = (&total[..classes], &natural[..classes]);
        let (of_m, of_f) = (&flat(&shares.m)[..classes], &flat(&shares.f)[..classes]);

        for class in 0..classes {
            T::keep_loop_scalar();
            let (a, b): (T, T) = (of_m[class].into(), of_f[class].into());
            let m: T = natural[class].into();

            output[class] = output[class] * ((b - a) * m - b * total[class]).exp();
        }
    }
}

/// e^(−a·m)·(1 − x)^b live to spawn.
fn spawn_by_pope<T: Real, P: Copy + Into<T>>(
    output: &mut [T],
    total: &[T],
    natural: &[P],
    shares: &SharesBeforeSpawning<P>,
) {
    let (of_m, of_f) = (flat(&shares.m), flat(&shares.f));

    for (class, output) in output.iter_mut().enumerate() {
        let (a, b): (T, T) = (of_m[class].into(), of_f[class].into());
        let m: T = natural[class].into();

        *output = *output * (-a * m).exp() * uncaught(total[class] - m).power(b);
    }
}

/// 1 − x, for a harvest rate x.
#[inline(always)]
fn uncaught<T: Real>(x: T) -> T {
    let share = -x + 1.0;

    (share + -NONE_LEFT).if_positive(share, T::zero())
}

vectorized! {
    fn sum_catch<N: Real + Mul<T, Output = N>, T: Real>(
        numbers: &[N],
        exposure: &[T],
        per_f: &[f64],
    ) -> N {
        weighted_dot(numbers, exposure, per_f)
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array;

    use super::*;
    use crate::model::biology::Spawning;
    use crate::model::{Seasons, Structure};
    use crate::numeric::{Batch, Lanes};

    #[test]
    fn each_lane_can_have_a_natural_mortality_of_its_own() {
        let structure = Structure {
            first_age: 1,
            ages: 3,
            plus_group: true,
            seasons: 2,
            areas: 1,
            growth_groups: 1,
            sexes: 1,
        };
        let per_year = |lane: usize| 0.1 + 0.02 * lane as f64;
        let ones = Array::from_elem((1, 3), Lanes::from(1.0));
        let biology = Biology {
            structure,
            seasons: Seasons::equal(2),
            catch_equation: CatchEquation::Baranov,
            settled: Array::ones(structure.shape()),
            natural_mortality: Array::from_elem(structure.shape(), Lanes::from_fn(per_year) * 0.5),
            weight: ones.clone(),
            stock_weight: ones.clone(),
            spawning: Spawning {
                season: 0,
                fecundity: ones,
                after: None,
            },
            transitions: vec![None, None],
        };

        let mut mortality = Mortality::<Lanes>::new(structure.classes());
        let mut numbers = vec![Lanes::zero(); structure.classes()];
        let mut output = Vec::new();
        mortality.update(&biology, []);
        mortality.spawning_output(&biology, &mut output);
        biology.equilibrium_numbers(&[1.0], &mortality.survival, &mut numbers);

        // Σ e^(−M·a) over all ages.
        let ssb = biology.ssb::<Lanes, Lanes>(&numbers, &output, 0..1);
        for lane in 0..Lanes::WIDTH {
            assert!((ssb.lane(lane) * -(-per_year(lane)).exp_m1() - 1.0).abs() < 1e-13);
        }
    }
}
