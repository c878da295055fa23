//! Each fleet's settings in each year: by length where that reproduces the report's rows by age,
//! and else by age.

use super::document::damaged;
use super::fleet_rows::{FleetRows, Realised};
use super::growth::GrowthTables;
use super::layout::Layout;
use super::life::no_fishing;
use super::rates::Rates;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{ByAge, BySeason, Conditions, Gear, Growth};
use crate::import::digits::{combine, dot};
use crate::import::grid::{BY_SEASON_AND_MORPH, Grid, Place};
use crate::model::Lengths;

/// The largest relative error in a catch at which a fleet is still written by length: a fifth of
/// what the checks allow.
const FAITHFUL: f64 = 2e-4;
/// An error above this is more than rounding, and is named in the header.
const NOTEWORTHY: f64 = 3e-5;
/// Lengths that err by more than this have nothing to do with the report's weights.
const RELATED: f64 = 0.02;

/// Lists are by fleet, and their grids by season and morph.
#[derive(Clone)]
pub struct Setup {
    pub growth: Option<Growth>,
    pub gear: Vec<Grid<Gear>>,
    /// The mortality at age of a unit of F.
    deaths: Vec<Grid<ByAge>>,
}

impl Setup {
    fn new(sizes: Option<Sizes>, gear: Vec<Grid<Gear>>) -> Self {
        let mut deaths = Vec::new();
        for fleet in &gear {
            deaths.push(fleet.map(|place, gear| {
                let lengths = sizes.as_ref().map(|sizes| &sizes.lengths[place]);
                Rates::of(gear, lengths).dead().to_vec()
            }));
        }

        Self {
            growth: sizes.map(|sizes| sizes.growth),
            gear,
            deaths,
        }
    }

    /// By season and compartment, with each fleet at its `f`.
    pub fn fishing_mortality(&self, layout: &Layout, f: &[BySeason]) -> Grid<ByAge> {
        let mut total = no_fishing(layout);

        for (place, rates) in total.iter_mut() {
            for (index, fleet) in layout.fleets.iter().enumerate() {
                if fleet.area == place.area {
                    let f = f[index][place.season];
                    *rates = combine(rates, &self.deaths[index][place], |sum, rate| {
                        sum + f * rate
                    });
                }
            }
        }
        total
    }
}

/// Growth, with the age-length keys that follow from it.
struct Sizes {
    growth: Growth,
    lengths: Grid<Lengths>,
}

impl Sizes {
    fn new(growth: Growth) -> Self {
        let lengths = growth.mean.map(|place, mean| {
            Lengths::new(
                mean.clone(),
                growth.sd[place].clone(),
                Some(&growth.lower_edges),
            )
        });
        Self { growth, lengths }
    }

    fn rates(&self, rows: &FleetRows, place: Place, year: i32) -> Option<Rates> {
        let gear = rows.by_length(year, &self.growth)?;
        Some(Rates::of(&gear, Some(&self.lengths[place])))
    }
}

/// One of our rates, and the report's.
struct Comparison {
    ours: ByAge,
    theirs: ByAge,
}

pub struct Fishery<'a> {
    report: &'a Report<'a>,
    /// For each fleet, by season and morph.
    rows: Vec<Grid<FleetRows<'a>>>,
    /// The start year, and each later one whose rows differ from those before.
    years_of_change: Vec<i32>,
    growth: Option<GrowthTables<'a>>,
    /// What weighs each age in a misfit: the start year's numbers, and the virgin ones.
    populations: [Grid<ByAge>; 2],
    /// By fleet: the worst misfit of its settings by length.
    misfits: Vec<f64>,
}

impl<'a> Fishery<'a> {
    pub fn read(report: &'a Report<'a>) -> Result<Self, Diagnostic> {
        let layout = &report.layout;
        let mut rows = Vec::new();
        for fleet in &layout.fleets {
            let found = layout.shape.full_grid(BY_SEASON_AND_MORPH, |place| {
                FleetRows::new(report, fleet.number, place)
            });
            let fault = format!("lacks the combined rows of fleet {}", fleet.name);
            rows.push(found.ok_or_else(|| damaged("AGE_SELEX", fault))?);
        }

        let mut fishery = Self {
            report,
            years_of_change: years_of_change(&rows, layout),
            rows,
            growth: GrowthTables::read(report),
            populations: [
                report
                    .numbers(layout.start_year())?
                    .totals(BY_SEASON_AND_MORPH),
                report
                    .numbers(layout.virgin_year())?
                    .totals(BY_SEASON_AND_MORPH),
            ],
            misfits: Vec::new(),
        };
        fishery.choose_growth();
        Ok(fishery)
    }

    /// Keeps the reading of the age-length key that fits the report's rows best, or none.
    fn choose_growth(&mut self) {
        self.misfits = self.worst_misfits();

        let last_year = self.report.layout.last_year();
        let other = self
            .growth
            .as_ref()
            .and_then(|tables| tables.with_spread_of(last_year));
        if let Some(other) = other {
            let first = self.growth.replace(other);
            let misfits = self.worst_misfits();
            if misfits.iter().sum::<f64>() < self.misfits.iter().sum() {
                self.misfits = misfits;
            } else {
                self.growth = first;
            }
        }

        if !self.misfits.iter().any(|&misfit| misfit < RELATED) {
            self.growth = None;
        }
    }

    /// One for each year from the start year on.
    pub fn years(&self) -> Vec<Setup> {
        let mut setups: Vec<Setup> = Vec::new();
        for year in self.report.layout.years.clone() {
            setups.push(match setups.last() {
                Some(last) if !self.years_of_change.contains(&year) => last.clone(),
                _ => self.in_year(year),
            });
        }
        setups
    }

    fn in_year(&self, year: i32) -> Setup {
        let sizes = self
            .growth
            .as_ref()
            .map(|tables| self.sizes_in(tables, year));

        let gear = self.each_gear(year, |misfit, _, rows| {
            let sizes = sizes.as_ref().filter(|_| misfit <= FAITHFUL)?;
            rows.by_length(year, &sizes.growth)
        });
        Setup::new(sizes, gear)
    }

    /// The benchmark year's own rows by age leave out retention, and can be averages over other
    /// years than those used. So the length rows say how the printed year's rates change, even for
    /// a fleet that is written by age.
    pub fn benchmark(&self) -> Setup {
        let year = self.report.layout.benchmark_year();
        let Some(tables) = &self.growth else {
            return Setup::new(None, self.each_gear(year, |_, _, _| None));
        };
        let printed = Sizes::new(tables.printed.clone());
        let sizes = Sizes::new(tables.changed_in(year).unwrap_or(tables.printed.clone()));

        let gear = self.each_gear(year, |misfit, place, rows| {
            if misfit <= FAITHFUL {
                return rows.by_length(year, &sizes.growth);
            }
            if misfit >= RELATED {
                return None;
            }
            let before = printed.rates(rows, place, rows.printed_year)?;
            let after = sizes.rates(rows, place, year)?;
            Some(
                rows.printed
                    .shifted(&before, &after)
                    .as_gear(&rows.realised(year).weight),
            )
        });
        Setup::new(Some(sizes), gear)
    }

    /// The `benchmark` gear by age, made to meet the fish of the benchmark year's own rows. Those
    /// are the true ones where the spread of lengths then is not that of the printed key.
    pub fn benchmark_by_age(&self, benchmark: &Conditions) -> Option<Vec<Grid<Gear>>> {
        let sizes = Sizes::new(benchmark.growth.clone()?);
        let mut fleets = Vec::new();

        for (gear, rows) in benchmark.gear.iter().zip(&self.rows) {
            fleets.push(gear.map(|place, gear| {
                let Realised { met, weight } =
                    rows[place].realised(self.report.layout.benchmark_year());
                let rates = Rates::of(gear, Some(&sizes.lengths[place]));
                rates.meeting(&met, &weight).as_gear(&weight)
            }));
        }
        Some(fleets)
    }

    /// What `from_lengths` makes of each fleet's misfit and rows, or else the rows by age.
    fn each_gear(
        &self,
        year: i32,
        from_lengths: impl Fn(f64, Place, &FleetRows) -> Option<Gear>,
    ) -> Vec<Grid<Gear>> {
        let mut gear = Vec::new();
        for (fleet, &misfit) in self.rows.iter().zip(&self.misfits) {
            gear.push(fleet.map(|place, rows| {
                from_lengths(misfit, place, rows).unwrap_or_else(|| rows.by_age(year))
            }));
        }
        gear
    }

    pub fn add_notes(&self, notes: &mut Vec<String>) {
        let layout = &self.report.layout;
        let by_age = "weights by age, so a size limit or any other change by length is an error";
        if self.growth.is_none() {
            let cause = if layout.empirical_weights {
                "The assessment reads its weights at age from a file"
            } else {
                "The report has no lengths that reproduce its catch weights"
            };
            notes.push(format!(
                "{cause}. The stock has only {by_age}. Its `weight` is that of the first fleet."
            ));
            return;
        }

        let mut unfaithful = Vec::new();
        let mut worst: f64 = 0.0;
        for (fleet, &misfit) in layout.fleets.iter().zip(&self.misfits) {
            if misfit <= FAITHFUL {
                worst = worst.max(misfit);
            } else {
                unfaithful.push(fleet.name.as_str());
            }
        }

        if !unfaithful.is_empty() {
            notes.push(format!(
                "Lengths do not reproduce the report's catch at age for {}. These have only \
                 {by_age}. The usual cause is an ALK_tolerance above 0, which trims the age-length \
                 key.",
                unfaithful.join(", ")
            ));
        }
        if worst > NOTEWORTHY {
            notes.push(format!(
                "Catches summed over length differ from the report's rows by age by up to {:.3}%, \
                 as they do where Stock Synthesis trims its age-length key (ALK_tolerance).",
                100.0 * worst
            ));
        }
    }

    /// The report does not say which year its key is for, and may not print the forecast's lengths:
    /// the rows decide.
    fn sizes_in(&self, tables: &GrowthTables, year: i32) -> Sizes {
        let printed = Sizes::new(tables.printed.clone());

        match tables.changed_in(year).map(Sizes::new) {
            Some(changed)
                if self.total_misfit(&changed, year) < self.total_misfit(&printed, year) =>
            {
                changed
            }
            _ => printed,
        }
    }

    fn total_misfit(&self, sizes: &Sizes, year: i32) -> f64 {
        self.rows
            .iter()
            .map(|fleet| self.yearly_misfit(fleet, sizes, year))
            .sum()
    }

    /// By fleet. The printed rates need fit only one year's sizes, and each year's rows its own.
    fn worst_misfits(&self) -> Vec<f64> {
        let Some(tables) = &self.growth else {
            return vec![f64::INFINITY; self.rows.len()];
        };
        let printed = Sizes::new(tables.printed.clone());
        let years = &self.years_of_change;
        let by_year: Vec<Sizes> = years
            .iter()
            .map(|&year| self.sizes_in(tables, year))
            .collect();

        let mut misfits = Vec::new();
        for fleet in &self.rows {
            let mut best_printed = self.printed_misfit(fleet, &printed);
            let mut worst_yearly: f64 = 0.0;
            for (&year, sizes) in years.iter().zip(&by_year) {
                best_printed = best_printed.min(self.printed_misfit(fleet, sizes));
                worst_yearly = worst_yearly.max(self.yearly_misfit(fleet, sizes, year));
            }
            misfits.push(best_printed.max(worst_yearly));
        }
        misfits
    }

    fn printed_misfit(&self, fleet: &Grid<FleetRows>, sizes: &Sizes) -> f64 {
        self.worst(fleet.map_all(|place, rows| {
            let ours = sizes.rates(rows, place, rows.printed_year)?;
            let pairs = ours.0.into_iter().zip(rows.printed.0.clone());
            Some(
                pairs
                    .map(|(ours, theirs)| Comparison { ours, theirs })
                    .collect(),
            )
        }))
    }

    fn yearly_misfit(&self, fleet: &Grid<FleetRows>, sizes: &Sizes, year: i32) -> f64 {
        self.worst(fleet.map_all(|place, rows| {
            let ours = sizes.rates(rows, place, year)?;
            let Realised { met, weight } = rows.realised(year);

            let in_weight = Comparison {
                ours: ours.met_weight().to_vec(),
                theirs: combine(&met, &weight, |met, weight| met * weight),
            };
            let in_numbers = Comparison {
                ours: ours.met().to_vec(),
                theirs: met,
            };
            Some(vec![in_numbers, in_weight])
        }))
    }

    /// The largest misfit of any of the rates compared, in either population.
    fn worst(&self, comparisons: Option<Grid<Vec<Comparison>>>) -> f64 {
        let Some(comparisons) = comparisons else {
            return f64::INFINITY;
        };

        let mut worst: f64 = 0.0;
        for rate in 0..comparisons[Place::default()].len() {
            for numbers in &self.populations {
                worst = worst.max(misfit(&comparisons, rate, numbers));
            }
        }
        worst
    }
}

/// The relative error that our `rate` could put into a catch from `numbers`, with none cancelling.
fn misfit(comparisons: &Grid<Vec<Comparison>>, rate: usize, numbers: &Grid<ByAge>) -> f64 {
    let mut error = 0.0;
    let mut catch = 0.0;
    for (place, rates) in comparisons.iter() {
        let Comparison { ours, theirs } = &rates[rate];
        error += dot(
            &combine(ours, theirs, |a, b| (a - b).abs()),
            &numbers[place],
        );
        catch += dot(theirs, &numbers[place]);
    }

    match error / catch.abs() {
        _ if error == 0.0 => 0.0,
        misfit if misfit.is_nan() => f64::INFINITY,
        misfit => misfit,
    }
}

fn years_of_change(fleets: &[Grid<FleetRows>], layout: &Layout) -> Vec<i32> {
    let mut years = Vec::new();
    let mut previous = Vec::new();

    for year in layout.years.clone() {
        let rows = fleets.iter().flat_map(Grid::values);
        let fingerprints: Vec<_> = rows.map(|rows| rows.fingerprint(year)).collect();
        if fingerprints != previous {
            years.push(year);
        }
        previous = fingerprints;
    }
    years
}
