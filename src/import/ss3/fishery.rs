//! Each fleet's settings in each year: by length where that reproduces the report's rows by age, and else by age.

use super::document::damaged;
use super::fleet_rows::FleetRows;
use super::growth::GrowthTables;
use super::rates::{Rates, misfit};
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{ByAge, BySex, Gear, Growth};
use crate::import::digits::combine;
use crate::model::Lengths;

/// The largest relative error in a catch at which a fleet is still written by length: a fifth of what the checks allow.
const FAITHFUL: f64 = 2e-4;
/// An error above this is more than rounding, and is named in the header.
const NOTEWORTHY: f64 = 3e-5;
/// Lengths that err by more than this have nothing to do with the report's weights.
const RELATED: f64 = 0.02;

#[derive(Clone)]
pub struct Setup {
    pub growth: Option<Growth>,
    /// By fleet.
    pub gear: Vec<BySex<Gear>>,
    /// By fleet: the mortality at age of a unit of F.
    pub deaths: Vec<BySex<ByAge>>,
}

impl Setup {
    fn new(growth: Option<Growth>, gear: Vec<BySex<Gear>>) -> Self {
        let deaths = |(sex, gear): (usize, &Gear)| {
            Rates::of(
                gear,
                growth.as_ref().map(|growth| lengths(growth, sex)).as_ref(),
            )
            .dead()
            .to_vec()
        };
        let deaths = gear
            .iter()
            .map(|sexes| sexes.iter().enumerate().map(deaths).collect())
            .collect();
        Self {
            growth,
            gear,
            deaths,
        }
    }
}

pub struct Fishery<'a> {
    report: &'a Report<'a>,
    /// By fleet.
    rows: Vec<BySex<FleetRows<'a>>>,
    growth: Option<GrowthTables<'a>>,
    /// What weighs each age in a misfit: the start year's numbers, and the virgin ones.
    populations: [BySex<ByAge>; 2],
    /// By fleet: the worst misfit of its settings by length.
    misfits: Vec<f64>,
}

impl<'a> Fishery<'a> {
    pub fn read(report: &'a Report<'a>) -> Result<Self, Diagnostic> {
        let layout = &report.layout;
        let rows = layout.fleets.iter().map(|fleet| {
            let missing = || {
                damaged(
                    "AGE_SELEX",
                    format!("lacks the combined rows of fleet {}", fleet.name),
                )
            };
            report
                .by_sex(|sex| FleetRows::new(report, fleet.number, sex))
                .ok_or_else(missing)
        });
        let mut fishery = Self {
            report,
            rows: rows.collect::<Result<_, _>>()?,
            growth: GrowthTables::read(report),
            populations: [
                by_sex(report, layout.start_year())?,
                by_sex(report, layout.virgin_year())?,
            ],
            misfits: Vec::new(),
        };
        fishery.choose_growth();
        Ok(fishery)
    }

    /// Keeps the reading of the age-length key that fits the report's rows best, or none.
    fn choose_growth(&mut self) {
        self.misfits = self.worst_misfits();
        let last_year = *self.report.layout.years.end();
        if let Some(other) = self
            .growth
            .as_ref()
            .and_then(|tables| tables.with_spread_of(last_year))
        {
            let first = self.growth.replace(other);
            let misfits = self.worst_misfits();
            if misfits.iter().sum::<f64>() < self.misfits.iter().sum() {
                self.misfits = misfits;
            } else {
                self.growth = first;
            }
        }
        self.growth
            .take_if(|_| !self.misfits.iter().any(|&misfit| misfit < RELATED));
    }

    /// One for each year from the start year on.
    pub fn years(&self) -> Vec<Setup> {
        let (changes, mut setups) = (self.years_of_change(), Vec::<Setup>::new());
        for year in self.report.layout.years.clone() {
            let unchanged = setups.last().filter(|_| !changes.contains(&year)).cloned();
            setups.push(unchanged.unwrap_or_else(|| self.in_year(year)));
        }
        setups
    }

    fn in_year(&self, year: i32) -> Setup {
        let growth = self.growth_in(year);
        let gear = self.each_gear(|fleet, _, rows| {
            let by_length = growth.as_ref().filter(|_| self.misfits[fleet] <= FAITHFUL);
            by_length
                .and_then(|growth| rows.by_length(year, growth))
                .unwrap_or_else(|| rows.by_age(year))
        });
        Setup::new(growth, gear)
    }

    /// The benchmark year's own rows by age leave out retention, and can be averages over other years than those used.
    /// So the length rows say how the printed year's rates change, even for a fleet that is written by age.
    pub fn benchmark(&self) -> Setup {
        let year = self.report.layout.benchmark_year();
        let Some(tables) = &self.growth else {
            return Setup::new(None, self.each_gear(|_, _, rows| rows.by_age(year)));
        };
        let growth = tables
            .changed_in(year)
            .unwrap_or_else(|| tables.printed.clone());
        let gear = self.each_gear(|fleet, sex, rows| {
            let gear = rows
                .by_length(year, &growth)
                .filter(|_| self.misfits[fleet] < RELATED);
            let by_age = |gear: Gear| {
                let before = Rates::of(
                    &rows.by_length(rows.printed_year, &growth)?,
                    Some(&lengths(&tables.printed, sex)),
                );
                let after = Rates::of(&gear, Some(&lengths(&growth, sex)));
                Some(
                    rows.printed
                        .shifted(&before, &after)
                        .as_gear(&rows.realised(year).1),
                )
            };
            let gear = if self.misfits[fleet] <= FAITHFUL {
                gear
            } else {
                gear.and_then(by_age)
            };
            gear.unwrap_or_else(|| rows.by_age(year))
        });
        Setup::new(Some(growth), gear)
    }

    pub fn notes(&self) -> Vec<String> {
        let by_age = "weights by age, so a size limit or any other change by length is an error";
        if self.growth.is_none() {
            let cause = if self.report.layout.empirical_weights {
                "The assessment reads its weights at age from a file"
            } else {
                "The report has no lengths that reproduce its catch weights"
            };
            return vec![format!(
                "{cause}. The stock has only {by_age}. Its `weight` is that of the first fleet."
            )];
        }
        let fleets = self.report.layout.fleets.iter().zip(&self.misfits);
        let (faithful, others): (Vec<_>, Vec<_>) =
            fleets.partition(|&(_, &misfit)| misfit <= FAITHFUL);
        let names: Vec<_> = others
            .iter()
            .map(|(fleet, _)| fleet.name.as_str())
            .collect();
        let worst = faithful
            .iter()
            .map(|&(_, &misfit)| misfit)
            .fold(0.0, f64::max);
        let fallback = format!(
            "Lengths do not reproduce the report's catch at age for {}. These have only {by_age}. The usual cause is an \
             ALK_tolerance above 0, which trims the age-length key.",
            names.join(", ")
        );
        let inexact = format!(
            "Catches summed over length differ from the report's rows by age by up to {:.3}%, as they do where \
             Stock Synthesis trims its age-length key (ALK_tolerance).",
            100.0 * worst
        );
        super::applying([
            (!names.is_empty(), &fallback),
            (worst > NOTEWORTHY, &inexact),
        ])
    }

    fn each_gear(&self, gear: impl Fn(usize, usize, &FleetRows) -> Gear) -> Vec<BySex<Gear>> {
        let of_fleet = |(fleet, sexes): (usize, &BySex<FleetRows>)| {
            sexes
                .iter()
                .enumerate()
                .map(|(sex, rows)| gear(fleet, sex, rows))
                .collect()
        };
        self.rows.iter().enumerate().map(of_fleet).collect()
    }

    /// The start year, and each later one whose rows differ from those before.
    fn years_of_change(&self) -> Vec<i32> {
        let mut previous = None;
        let changed = |&year: &i32| {
            let rows: Vec<_> = self
                .rows
                .iter()
                .flatten()
                .map(|rows| rows.fingerprint(year))
                .collect();
            let changed = previous.as_ref() != Some(&rows);
            previous = Some(rows);
            changed
        };
        self.report.layout.years.clone().filter(changed).collect()
    }

    /// The report does not say which year its key is for, and may not print the forecast's lengths: the rows decide.
    fn growth_in(&self, year: i32) -> Option<Growth> {
        let tables = self.growth.as_ref()?;
        let total = |growth: &Growth| {
            (0..self.rows.len())
                .map(|fleet| self.yearly_misfit(fleet, year, growth))
                .sum::<f64>()
        };
        let changed = tables
            .changed_in(year)
            .filter(|changed| total(changed) < total(&tables.printed));
        changed.or_else(|| Some(tables.printed.clone()))
    }

    fn worst_misfits(&self) -> Vec<f64> {
        let Some(tables) = &self.growth else {
            return vec![f64::INFINITY; self.rows.len()];
        };
        let years = self
            .years_of_change()
            .into_iter()
            .filter_map(|year| Some((year, self.growth_in(year)?)));
        let years: Vec<(i32, Growth)> = years.collect();
        let of_fleet = |fleet| {
            let growths = years
                .iter()
                .map(|(_, growth)| growth)
                .chain([&tables.printed]);
            let printed = growths
                .map(|growth| self.printed_misfit(fleet, growth))
                .fold(f64::INFINITY, f64::min);
            years
                .iter()
                .map(|(year, growth)| self.yearly_misfit(fleet, *year, growth))
                .fold(printed, f64::max)
        };
        (0..self.rows.len()).map(of_fleet).collect()
    }

    fn printed_misfit(&self, fleet: usize, growth: &Growth) -> f64 {
        self.misfit(
            fleet,
            growth,
            |rows| rows.printed_year,
            |rows, ours| ours.0.into_iter().zip(rows.printed.0.clone()).collect(),
        )
    }

    fn yearly_misfit(&self, fleet: usize, year: i32, growth: &Growth) -> f64 {
        self.misfit(
            fleet,
            growth,
            |_| year,
            |rows, ours| {
                let (met, weight) = rows.realised(year);
                let met_weight = combine(&met, &weight, |met, weight| met * weight);
                vec![
                    (ours.met().to_vec(), met),
                    (ours.met_weight().to_vec(), met_weight),
                ]
            },
        )
    }

    /// The worst over the `pairs` of our rates and the report's, with the sexes taken together.
    fn misfit(
        &self,
        fleet: usize,
        growth: &Growth,
        year: impl Fn(&FleetRows) -> i32,
        pairs: impl Fn(&FleetRows, Rates) -> Vec<(ByAge, ByAge)>,
    ) -> f64 {
        let of_sex = |(sex, rows): (usize, &FleetRows)| {
            Some(pairs(
                rows,
                Rates::of(
                    &rows.by_length(year(rows), growth)?,
                    Some(&lengths(growth, sex)),
                ),
            ))
        };
        let by_sex: Option<Vec<_>> = self.rows[fleet].iter().enumerate().map(of_sex).collect();
        let Some(by_sex) = by_sex else {
            return f64::INFINITY;
        };
        let of_pair = |pair: usize| {
            let ours: Vec<f64> = by_sex
                .iter()
                .flat_map(|pairs| pairs[pair].0.clone())
                .collect();
            let theirs: Vec<f64> = by_sex
                .iter()
                .flat_map(|pairs| pairs[pair].1.clone())
                .collect();
            self.populations
                .each_ref()
                .map(|numbers| misfit(&ours, &theirs, &numbers.concat()))
        };
        (0..by_sex[0].len())
            .flat_map(of_pair)
            .fold(0.0, |worst, misfit| {
                if misfit.is_nan() {
                    f64::INFINITY
                } else {
                    misfit.max(worst)
                }
            })
    }
}

fn lengths(growth: &Growth, sex: usize) -> Lengths {
    Lengths::new(
        growth.mean[sex].clone(),
        growth.sd[sex].clone(),
        Some(&growth.lower_edges),
    )
}

/// The year's numbers, summed over areas.
fn by_sex(report: &Report, year: i32) -> Result<BySex<ByAge>, Diagnostic> {
    let structure = report.layout.structure;
    let mut totals = vec![vec![0.0; structure.ages]; structure.sexes];
    for ((_, sex), numbers) in report.layout.compartments().zip(report.numbers(year)?) {
        totals[sex] = combine(&totals[sex], &numbers, |total, more| total + more);
    }
    Ok(totals)
}
