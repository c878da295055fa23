//! Natural mortality, which each generation of reports prints in its own way.

use super::document::{Table, damaged};
use super::tables::Report;
use super::yearly::Yearly;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::ByAge;
use crate::import::digits::{combine, within};

/// A difference in M that rounding, and errors in fishing mortality at age, cannot explain.
const CHANGED: f64 = 1e-3;

/// Each list is by compartment.
pub enum NaturalMortality<'a> {
    /// From 3.30.21: by area, sex and year.
    ByYear(Yearly<'a>),
    Fixed {
        forecast: Vec<ByAge>,
        benchmark: Vec<ByAge>,
    },
}

impl<'a> NaturalMortality<'a> {
    pub fn read(report: &Report<'a>) -> Result<Self, Diagnostic> {
        if let Some(table) = report.document.table("Natural_Mortality", "Area") {
            let sex = table.column(&["Sex"])?;
            let ages = report.layout.structure.ages;
            return Yearly::by_age(&table, ages, |row| {
                Some(("", row.index(0)?, row.index(sex)?))
            })
            .map(Self::ByYear);
        }
        let fixed = |title| by_sex(&report.document.table(title, "Bio_Pattern")?, report);
        let forecast = fixed("Natural_Mortality_endyr").or_else(|| fixed("Natural_Mortality"));
        let forecast = forecast
            .or_else(|| from_biology_at_age(report))
            .ok_or_else(missing)?;
        Ok(Self::Fixed {
            benchmark: fixed("Natural_Mortality_Bmark").unwrap_or_else(|| forecast.clone()),
            forecast,
        })
    }

    pub fn in_year(&self, report: &Report, year: i32) -> Result<Vec<ByAge>, Diagnostic> {
        match self {
            Self::ByYear(rows) => {
                let row = |(area, sex)| {
                    rows.filled(("", area, sex), year)
                        .or_else(|| rows.filled(("", area, sex), i32::MAX))
                };
                report
                    .layout
                    .compartments()
                    .map(row)
                    .collect::<Option<_>>()
                    .ok_or_else(missing)
            }
            Self::Fixed { benchmark, .. } if year == report.layout.benchmark_year() => {
                Ok(benchmark.clone())
            }
            Self::Fixed { forecast, .. } => Ok(forecast.clone()),
        }
    }

    /// A table with no years can differ from what the forecast used, which the numbers at age then show. `fishing` is
    /// the year's fishing mortality, and `earlier` the natural mortality of the year before.
    pub fn in_forecast(
        &self,
        report: &Report,
        year: i32,
        fishing: &[ByAge],
        earlier: Option<&Vec<ByAge>>,
    ) -> Result<Vec<ByAge>, Diagnostic> {
        let tabled = self.in_year(report, year)?;
        let implied = matches!(self, Self::Fixed { .. })
            .then(|| implied(report, year, fishing, &tabled))
            .flatten();
        let Some(implied) = implied else {
            return Ok(tabled);
        };
        let agrees = |rates: &&Vec<ByAge>| {
            rates
                .iter()
                .flatten()
                .zip(implied.iter().flatten())
                .all(|(a, b)| (a - b).abs() < CHANGED)
        };
        Ok([&tabled]
            .into_iter()
            .chain(earlier)
            .find(agrees)
            .unwrap_or(&implied)
            .clone())
    }
}

/// M = −2·ln(mid-year numbers/January's) − F, or as `tabled` where there are no fish.
fn implied(report: &Report, year: i32, fishing: &[ByAge], tabled: &[ByAge]) -> Option<Vec<ByAge>> {
    let (start, middle) = (report.numbers(year).ok()?, report.midyear_numbers(year)?);
    // The last year has none after it to be tested against.
    midyear_numbers_hold(report, year.min(report.layout.years.end() - 1))?;
    let rate = |compartment: usize, age: usize| {
        let total = -2.0 * libm::log(middle[compartment][age] / start[compartment][age]);
        let known = total.is_finite() && age >= report.layout.settlement_age;
        if known {
            ((total - fishing[compartment][age]) * 1e4).round() / 1e4
        } else {
            tabled[compartment][age]
        }
    };
    let ages = 0..report.layout.structure.ages;
    Some(
        (0..tabled.len())
            .map(|compartment| ages.clone().map(|age| rate(compartment, age)).collect())
            .collect(),
    )
}

/// Some if the year's second half, at the rate of its first, leads to the next year's numbers.
fn midyear_numbers_hold(report: &Report, year: i32) -> Option<()> {
    let from_age = |numbers: Vec<ByAge>, age: usize| {
        numbers
            .iter()
            .flat_map(|row| row[age..].to_vec())
            .collect::<Vec<_>>()
    };
    let age = report.layout.settlement_age;
    let (start, middle) = (
        from_age(report.numbers(year).ok()?, age),
        from_age(report.midyear_numbers(year)?, age),
    );
    let survivors = combine(&start, &middle, |start, middle| {
        if start > 0.0 {
            middle * middle / start
        } else {
            0.0
        }
    });
    let next = from_age(report.numbers(year + 1).ok()?, age + 1);
    within(survivors.iter().sum(), next.iter().sum(), 1e-4).then_some(())
}

fn missing() -> Diagnostic {
    damaged("Natural_Mortality", "is missing or incomplete")
}

/// None for a table of zeros, which is printed when there are no benchmarks.
fn by_sex(table: &Table, report: &Report) -> Option<Vec<ByAge>> {
    let (sex_column, first_age) = (table.find(&["Sex", "Gender"])?, table.find(&["0"])?);
    let of_sex = |(_, sex)| {
        let row = table
            .rows()
            .find(|row| row.index(sex_column) == Some(sex))?;
        row.numbers(first_age, report.layout.structure.ages)
            .filter(|rates| rates.iter().any(|&rate| rate > 0.0))
    };
    report.layout.compartments().map(of_sex).collect()
}

fn from_biology_at_age(report: &Report) -> Option<Vec<ByAge>> {
    report
        .layout
        .compartments()
        .map(|(_, sex)| report.biology_at_age("M", sex))
        .collect()
}
