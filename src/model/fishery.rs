//! A stock with its fleets, as they stand for some span of years.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array1, Axis};
use serde::Serialize;

use super::biology::Biology;
use super::gear::Gear;
use super::mortality::Mortality;
use super::recruitment::{CurveForm, Population, Recruitment};
use super::structure::{ByAge, BySeason, Structure};
use crate::numeric::Real;

#[derive(Clone, Debug, Serialize)]
pub struct Fishery {
    pub biology: Arc<Biology>,
    /// Each fleet in each season, so that a rule or a measure may take any of them.
    pub fleets: Vec<Fleet>,
    /// Per year.
    pub max_f: f64,
    /// What depletion is measured against.
    pub unfished: Unfished,
    /// Years from spawning to the 1 January of the first age.
    pub recruit_lag: usize,
    /// The share of recruits that enter each compartment when every population has r = 1.
    pub recruit_pattern: Vec<f64>,
    /// The stock's recruits when every population has r = 1.
    pub full_recruits: f64,
    pub populations: Vec<Population>,
    /// The biology without passing `extra_mortality`, where it has any. Both sides of SPR are
    /// measured on it.
    pub without_event: Option<Arc<Biology>>,
    /// Spawning output per recruit with no fishing, by area: the denominator of SPR.
    pub unfished_per_recruit: Vec<f64>,
    pub reported_ages: ReportedAges,
}

/// A fleet in one season.
#[derive(Clone, Debug, Serialize)]
pub struct Fleet {
    pub gear: Arc<Gear>,
    pub season: usize,
    /// Its declared rate per year, times the season's length.
    pub declared_f: f64,
    /// False for a discard fleet.
    pub directed: bool,
}

/// Those over which an assessment reports its F and its biomass, counted from the first.
#[derive(Clone, Debug, Default, Serialize)]
pub struct ReportedAges {
    pub mean_f: Option<Range<usize>>,
    /// The youngest in the summary biomass.
    pub summary: Option<usize>,
}

/// SSB0 by area. A change with a date keeps that of the stock before it.
#[derive(Clone, Debug, Serialize)]
pub struct Unfished {
    pub ssb: Vec<f64>,
}

/// Why there is no fishery to be had.
#[derive(Clone, Copy, Debug)]
pub enum Unsound {
    /// SPR and depletion would have no meaning.
    NoSpawning,
    /// A survival curve would have more recruits than pups.
    TooFewPups,
}

impl Fishery {
    /// `unfished` is that of the undated stock where this one has dated changes, and else none.
    pub fn new(
        biology: Arc<Biology>,
        recruitment: &Recruitment,
        fleets: Vec<Fleet>,
        max_f: f64,
        unfished: Option<&Unfished>,
    ) -> Result<Self, Unsound> {
        let unfished = match unfished {
            Some(unfished) => unfished.clone(),
            None => Unfished::of(&biology, recruitment),
        };

        let mut by_area = recruitment.full_by_area();
        let full_recruits: f64 = by_area.iter().sum();
        if full_recruits == 0.0 {
            by_area = recruitment.r0_by_area();
        }
        let recruit_pattern = recruitment.by_compartment(biology.structure, &normalized(&by_area));

        let fishery = Self {
            populations: populations(recruitment, &unfished),
            unfished_per_recruit: UnfishedState::of(&biology, &recruit_pattern).ssb(&biology),
            recruit_lag: recruitment.lag,
            without_event: None,
            reported_ages: ReportedAges::default(),
            biology,
            fleets,
            max_f,
            unfished,
            recruit_pattern,
            full_recruits,
        };

        fishery.check().map(|()| fishery)
    }

    fn check(&self) -> Result<(), Unsound> {
        let mut outputs = (self.populations.iter().map(|population| population.ssb0))
            .chain([self.unfished_per_recruit.iter().sum()]);
        if !outputs.all(|ssb| ssb > 0.0 && ssb.is_finite()) {
            return Err(Unsound::NoSpawning);
        }

        for population in &self.populations {
            let counts_pups = matches!(population.form, CurveForm::Survival { .. });
            if counts_pups && population.pup_mortality() <= 0.0 {
                return Err(Unsound::TooFewPups);
            }
        }

        Ok(())
    }

    /// This fishery in a year in which an event, such as a red tide, adds to the `lasting` M.
    ///
    /// None where nothing is added, or the event alone keeps the plus group finite.
    pub fn with_event_above(&self, lasting: BySeason) -> Option<Self> {
        let biology = self.biology.with_natural_mortality(lasting);
        if biology.natural_mortality == self.biology.natural_mortality {
            return None;
        }

        let unfished_per_recruit = UnfishedState::of(&biology, &self.recruit_pattern).ssb(&biology);
        let is_finite = unfished_per_recruit.iter().all(|ssb| ssb.is_finite());

        is_finite.then(|| Self {
            without_event: Some(Arc::new(biology)),
            unfished_per_recruit,
            ..self.clone()
        })
    }

    pub fn structure(&self) -> Structure {
        self.biology.structure
    }

    /// Whether a year's recruits come of spawning later in that same year.
    pub fn recruits_depend_on_f(&self) -> bool {
        self.recruit_lag == 0 && self.biology.spawns_after_january()
    }

    pub fn declared_f(&self, fleets: &[usize]) -> f64 {
        fleets
            .iter()
            .map(|&fleet| self.fleets[fleet].declared_f)
            .sum()
    }

    /// δ, the length of a fleet's season.
    pub fn season_length(&self, fleet: usize) -> f64 {
        self.biology.seasons.length(self.fleets[fleet].season)
    }

    /// The share of the year that some fleets' seasons cover. Their F over this is a rate per year.
    pub fn time_covered(&self, fleets: impl Iterator<Item = usize>) -> f64 {
        let seasons = self.structure().seasons;
        if seasons == 1 {
            return 1.0;
        }

        let covered = fleets.fold(0, |covered, fleet| covered | 1 << self.fleets[fleet].season);
        if covered == 0 || covered == (1_u32 << seasons) - 1 {
            return 1.0;
        }

        (0..seasons)
            .filter(|season| covered >> season & 1 == 1)
            .map(|season| self.biology.seasons.length(season))
            .sum()
    }

    /// The classes that a fleet fishes.
    pub fn classes_of(&self, fleet: usize) -> Range<usize> {
        let Fleet { gear, season, .. } = &self.fleets[fleet];

        self.structure()
            .classes_in(*season, gear.area..gear.area + 1)
    }

    /// Puts in the first age the recruits that come of `ssb` by area, times `deviation`.
    /// Compartments start `stride` apart in `numbers`.
    #[inline(always)]
    pub(super) fn recruit<T: Real>(
        &self,
        ssb: &[T],
        deviation: T,
        numbers: &mut [T],
        stride: usize,
    ) {
        for population in &self.populations {
            let areas = population.areas.clone();
            let depletion = T::total(ssb[areas.clone()].iter().copied()) * (1.0 / population.ssb0);
            let recruits = population.relative_recruits(depletion) * self.full_recruits * deviation;

            for compartment in self.structure().compartments_in(areas) {
                T::keep_loop_scalar();
                numbers[compartment * stride] = recruits * self.recruit_pattern[compartment];
            }
        }
    }

    /// x, the depletion that a population's full recruitment would sustain, given numbers
    /// `per_recruit` and spawning `output` per fish.
    pub fn replacement<T: Real>(
        &self,
        population: &Population,
        per_recruit: &[T],
        output: &[T],
    ) -> T {
        let areas = population.areas.clone();

        self.biology.ssb::<T, T>(per_recruit, output, areas)
            * (self.full_recruits / population.ssb0)
    }

    /// Equilibrium numbers: those per recruit, times the recruits that each population sustains.
    pub fn equilibrium<T: Real>(&self, per_recruit: &[T], output: &[T], numbers: &mut [T]) {
        let structure = self.structure();

        for population in &self.populations {
            let replacement = self.replacement(population, per_recruit, output);
            let relative = population.equilibrium_recruits(replacement);

            for season in 0..structure.seasons {
                for class in structure.classes_in(season, population.areas.clone()) {
                    numbers[class] = per_recruit[class] * relative * self.full_recruits;
                }
            }
        }
    }

    /// Numbers on 1 January, and SSB by area, with no fishing under this biology and recruitment.
    pub fn unfished_stock(&self) -> (ByAge, Vec<f64>) {
        let mut state = UnfishedState::of(&self.biology, &self.recruit_pattern);

        self.equilibrium(&state.numbers.clone(), &state.output, &mut state.numbers);

        let by_season = self.structure().view(&state.numbers);
        let january = by_season.index_axis(Axis(0), 0).to_owned();

        (january, state.ssb(&self.biology))
    }

    /// The mean age of unfished spawning output, in years since those fish were spawned. A plus
    /// group counts at the mean age of its fish.
    pub fn generation_time(&self) -> f64 {
        let (biology, structure) = (&self.biology, self.structure());
        let state = UnfishedState::of(biology, &self.recruit_pattern);

        let ages = Array1::from_iter(structure.each_age());
        let fish_years = &structure.view(&state.numbers) * &ages;
        let fish_years: Vec<f64> = fish_years.into_iter().collect();
        let beyond = biology.years_spent_in_plus_group(&state.survival, &state.numbers);

        let [aged, beyond, all] = [&fish_years, &beyond, &state.numbers]
            .map(|fish| biology.ssb::<f64, f64>(fish, &state.output, 0..structure.areas));

        (aged + beyond) / all + (self.recruit_lag - structure.first_age) as f64
    }
}

impl Unfished {
    fn of(biology: &Biology, recruitment: &Recruitment) -> Self {
        let recruits = recruitment.by_compartment(biology.structure, &recruitment.r0_by_area());
        let mut ssb = UnfishedState::of(biology, &recruits).ssb(biology);

        for (index, curve) in recruitment.curves.iter().enumerate() {
            let Some(ssb0) = curve.ssb0 else { continue };

            let own = &mut ssb[recruitment.areas_of(index)];
            let anchoring = ssb0 / own.iter().sum::<f64>();
            own.iter_mut().for_each(|ssb| *ssb *= anchoring);
        }

        Self { ssb }
    }
}

/// What constant recruits come to with no fishing.
struct UnfishedState {
    numbers: Vec<f64>,
    survival: Vec<f64>,
    output: Vec<f64>,
}

impl UnfishedState {
    fn of(biology: &Biology, recruits: &[f64]) -> Self {
        let mut mortality = Mortality::new(biology.structure.classes());
        mortality.update(biology, []);

        let mut numbers = vec![0.0; biology.structure.classes()];
        biology.equilibrium_numbers(recruits, &mortality.survival, &mut numbers);

        let mut output = Vec::new();
        mortality.spawning_output(biology, &mut output);

        Self {
            numbers,
            survival: mortality.survival,
            output,
        }
    }

    /// By area.
    fn ssb(&self, biology: &Biology) -> Vec<f64> {
        (0..biology.structure.areas)
            .map(|area| biology.ssb(&self.numbers, &self.output, area..area + 1))
            .collect()
    }
}

fn populations(recruitment: &Recruitment, unfished: &Unfished) -> Vec<Population> {
    let mut populations = Vec::new();

    for (index, curve) in recruitment.curves.iter().enumerate() {
        let areas = recruitment.areas_of(index);

        populations.push(Population {
            form: match recruitment.given {
                Some(_) => CurveForm::Constant,
                None => curve.form,
            },
            ssb0: unfished.ssb[areas.clone()].iter().sum(),
            r0: curve.r0,
            areas,
        });
    }

    populations
}

fn normalized(values: &[f64]) -> Vec<f64> {
    let sum: f64 = values.iter().sum();

    values.iter().map(|value| value / sum).collect()
}
