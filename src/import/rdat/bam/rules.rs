//! The rules behind BAM's figures. The file has only their results, so each rule is the one that
//! gives its figure to the printed digits.

use super::units::in_weight;
use super::{Bam, PRINTING, counts_up};
use crate::import::assessment::reference_points::{Benchmark, Figures, Mean, Projection, Rule};
use crate::import::digits::{scaled, within};
use crate::import::rdat::annual::Frame;
use crate::import::rdat::item::Item;
use crate::import::rdat::{Result, mean};
use crate::limits;

/// The years that BAM's current F usually spans.
const USUAL_YEARS: usize = 3;

/// The current F, and where it comes from.
pub fn current_f(bam: &Bam, by_year: &[f64], notes: &mut Vec<String>) -> (f64, Mean) {
    let of_last = |years: usize| {
        let logs = by_year.iter().rev().take(years).map(|&f| libm::log(f));
        libm::exp(mean(&Vec::from_iter(logs)))
    };
    let last =
        |years: usize| Mean::Of(bam.frame.last_year + 1 - years as i32..=bam.frame.last_year);

    let from_ratio = bam.given("Fend.Fmsy.mean").zip(bam.given("Fmsy"));
    let stated = bam.given("Fend.mean").or(bam.given("Fcurrent"));

    let Some(f) = stated.or(from_ratio.map(|(ratio, f_msy)| ratio * f_msy)) else {
        let years = USUAL_YEARS.min(by_year.len());
        notes.push(format!(
            "The file has no current F, so it is the geometric mean of the last {years} years."
        ));
        return (of_last(years), last(years));
    };

    let years = (1..=by_year.len()).find(|&years| within(of_last(years), f, PRINTING));
    (f, years.map_or(Mean::Stated(f), last))
}

/// The longest run of years whose mean is `recruits`, if there is one.
pub fn mean_recruits(frame: Frame, by_year: &[f64], recruits: f64) -> Mean {
    let mut totals = vec![0.0];
    for (year, own) in by_year.iter().enumerate() {
        totals.push(totals[year] + own);
    }

    for years in (2..=by_year.len()).rev() {
        for first in 0..=by_year.len() - years {
            let mean = (totals[first + years] - totals[first]) / years as f64;
            if within(mean, recruits, PRINTING) {
                let first = frame.first_year + first as i32;
                return Mean::Of(first..=first + years as i32 - 1);
            }
        }
    }
    Mean::Stated(recruits)
}

pub struct Projected {
    pub projection: Projection,
    /// By year.
    pub f: Vec<f64>,
}

/// `constant_recruits` are the stock's, where it has no curve.
pub fn projection(
    bam: &Bam,
    current_f: f64,
    benchmarks: &[Benchmark],
    constant_recruits: Option<f64>,
) -> Result<Option<Projected>> {
    let Some(series) = bam.projection() else {
        return Ok(None);
    };
    let calendar = series.get("year")?;
    let years = calendar.length().clamp(1, limits::YEARS);
    counts_up(&calendar, bam.frame.last_year + 1, years)?;

    let f = series.get("F.proj")?.numbers(years)?;

    let recruits = scaled(&series.get("R.proj")?.numbers(years)?, bam.units.numbers);
    let is_the_stocks = |level| constant_recruits.is_some_and(|own| within(own, level, PRINTING));

    let projection = Projection {
        rules: f.iter().map(|&f| rule(f, current_f, benchmarks)).collect(),
        recruits: level(&recruits[1..]).filter(|&level| !is_the_stocks(level)),
        figures: Figures {
            ssb: Some(scaled(
                &series.get("SSB.proj")?.numbers(years)?,
                bam.units.ssb,
            )),
            landings: catches(bam, &series, "L", years)?,
            dead_discards: catches(bam, &series, "D", years)?,
        },
    };
    Ok(Some(Projected { projection, f }))
}

fn catches(bam: &Bam, series: &Item, kind: &str, years: usize) -> Result<Option<Vec<f64>>> {
    let Some(item) = in_weight(series, kind) else {
        return Ok(None);
    };
    Ok(Some(scaled(&item.numbers(years)?, bam.units.catch(&item)?)))
}

/// That of recruits which stay the same for three years or more, as no curve's do.
fn level(recruits: &[f64]) -> Option<f64> {
    let &[first, _, _, ..] = recruits else {
        return None;
    };
    recruits
        .iter()
        .all(|&later| later == first)
        .then_some(first)
}

/// BAM fishes at a multiple of the current F or of a benchmark's. A whole one is the likeliest, and
/// then a whole percentage.
fn rule(f: f64, current_f: f64, benchmarks: &[Benchmark]) -> Rule {
    let with_multiple = |steps: f64| {
        let multiple_of = |base: f64| {
            let multiple = (steps * f / base).round() / steps;
            (f > 0.0 && multiple <= 2.0 && within(multiple * base, f, PRINTING)).then_some(multiple)
        };

        let of_benchmark = benchmarks.iter().find_map(|benchmark| {
            multiple_of(benchmark.f).map(|multiple| Rule::Benchmark(benchmark.goal, multiple))
        });
        multiple_of(current_f).map(Rule::Current).or(of_benchmark)
    };

    let found = [1.0, 20.0, 100.0].into_iter().find_map(with_multiple);
    found.unwrap_or(Rule::Stated(f))
}
