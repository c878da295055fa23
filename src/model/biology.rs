//! What the fish do by themselves: die, grow, spawn, change sex and move.

use std::ops::{Mul, Range};

use ndarray::{Axis, Zip};
use serde::Serialize;

use super::seasons::Seasons;
use super::structure::{ByAge, BySeason, Structure};
use super::transitions::Transitions;
use crate::numeric::Real;
use crate::numeric::vector::dot;

/// How a season's catch and natural deaths combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum CatchEquation {
    /// They go on together.
    Baranov,
    /// All the catch is taken at mid-season.
    Pope,
}

/// Biology as the analyst states it.
pub struct LifeHistory {
    pub structure: Structure,
    pub seasons: Seasons,
    pub catch_equation: CatchEquation,
    /// M per year, with any extra mortality.
    pub natural_mortality: BySeason,
    /// The mean weight of a fish at mid-season.
    pub weight: BySeason,
    /// The weight of a fish on 1 January.
    pub stock_weight: ByAge,
    /// Spawning output per fish; zero at the first age if recruits have no lag.
    pub fecundity: ByAge,
    /// The share of the year gone at spawning.
    pub spawning_time: f64,
    /// Shares of the spawning season's M and F, where they do not follow from the time.
    pub m_before_spawning: Option<ByAge>,
    pub f_before_spawning: Option<ByAge>,
    /// p, from [`Seasons::share_settled`].
    pub settled: BySeason,
    /// At the end of each season; none where every fish stays in its compartment.
    pub transitions: Vec<Option<Transitions>>,
}

/// Biology as a year's step takes it.
///
/// A year's recruits all stand in the first age from 1 January. Until they settle, all their
/// values here are zero, and so nothing happens to them.
///
/// `P` is the type of the values. The step asks only that it turn into the type of the numbers of
/// fish, so with `Lanes` each lane has a biology of its own.
#[derive(Clone, Debug, Serialize)]
pub struct Biology<P = f64> {
    pub structure: Structure,
    pub seasons: Seasons,
    pub catch_equation: CatchEquation,
    pub settled: BySeason,
    /// m = p·δ·M, the natural mortality within each season. Above zero in a plus group's year.
    pub natural_mortality: BySeason<P>,
    /// The mean weight of a fish through the year.
    pub weight: ByAge<P>,
    pub stock_weight: ByAge<P>,
    pub spawning: Spawning<P>,
    pub(super) transitions: Vec<Option<Transitions>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Spawning<P> {
    pub season: usize,
    pub fecundity: ByAge<P>,
    /// None where fish spawn as the season opens.
    pub after: Option<SharesBeforeSpawning<P>>,
}

/// The shares of the spawning season's mortality that come before spawning.
#[derive(Clone, Debug, Serialize)]
pub struct SharesBeforeSpawning<P> {
    pub m: ByAge<P>,
    pub f: ByAge<P>,
}

impl Biology {
    pub fn new(life: LifeHistory) -> Self {
        let spawning = Spawning::of(&life);
        let there_in_january = life.settled.index_axis(Axis(0), 0).mapv(f64::floor);

        let mut weight = ByAge::zeros(life.stock_weight.dim());
        for (season, own) in life.weight.outer_iter().enumerate() {
            weight.scaled_add(life.seasons.length(season), &own);
        }

        let mut transitions = life.transitions;
        for (own, settled) in transitions.iter_mut().zip(life.settled.outer_iter()) {
            *own = own
                .take()
                .map(|own| own.only_where(life.structure, |from, age| settled[[from, age]] > 0.0));
        }

        Self {
            structure: life.structure,
            catch_equation: life.catch_equation,
            natural_mortality: within_seasons(life.natural_mortality, &life.seasons, &life.settled),
            weight,
            stock_weight: life.stock_weight * there_in_january,
            spawning,
            transitions,
            seasons: life.seasons,
            settled: life.settled,
        }
    }

    /// The same fish under another M per year.
    pub fn with_natural_mortality(&self, rates: BySeason) -> Self {
        Self {
            natural_mortality: within_seasons(rates, &self.seasons, &self.settled),
            ..self.clone()
        }
    }
}

impl<P> Biology<P> {
    /// Whether spawning comes after some of the year has gone, so that SSB depends on the year's F.
    pub fn spawns_after_january(&self) -> bool {
        self.spawning.season > 0 || self.spawning.after.is_some()
    }

    /// SSB = Σ N × spawning `output` per fish, over the classes of the spawning season in `areas`.
    #[inline(always)]
    pub fn ssb<T, S>(&self, numbers: &[T], output: &[S], areas: Range<usize>) -> T
    where
        T: Real + Mul<S, Output = T>,
        S: Copy,
    {
        let spawners = self
            .structure
            .classes_in(self.spawning.season, areas.clone());

        dot(
            &numbers[spawners],
            &output[self.structure.classes_in(0, areas)],
        )
    }

    /// False for recruits that settle later.
    pub fn is_there_in_january(&self, compartment: usize, age: usize) -> bool {
        self.settled[[0, compartment, age]] == 1.0
    }

    pub(super) fn has_transitions(&self) -> bool {
        self.transitions.iter().any(Option::is_some)
    }
}

impl Spawning<f64> {
    fn of(life: &LifeHistory) -> Self {
        let moment = life.seasons.moment(life.spawning_time);
        let by_time = ByAge::from_elem(life.fecundity.dim(), moment.share);

        let m = life.m_before_spawning.as_ref().unwrap_or(&by_time).clone();
        let f = life.f_before_spawning.as_ref().unwrap_or(&by_time).clone();
        let is_later = m.iter().chain(&f).any(|&share| share > 0.0);

        let settled = life.settled.index_axis(Axis(0), moment.season);

        Self {
            season: moment.season,
            fecundity: &life.fecundity * &settled.mapv(f64::ceil),
            after: is_later.then_some(SharesBeforeSpawning { m, f }),
        }
    }
}

/// m = p·δ·M, for M per year.
fn within_seasons(mut rates: BySeason, seasons: &Seasons, settled: &BySeason) -> BySeason {
    Zip::indexed(&mut rates)
        .and(settled)
        .for_each(|(season, ..), rate, settled| *rate *= settled * seasons.length(season));

    rates
}
