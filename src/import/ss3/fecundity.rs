//! Spawning output per fish: which of the report's rows is the true one, and who counts.

use super::document::{Row, damaged, with_line_feeds};
use super::estimates::parameters;
use super::layout::Layout;
use super::tables::Report;
use super::yearly::Key;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::ByAge;
use crate::import::digits::{ROUNDING, dot, scaled, shortest, within};
use crate::import::grid::{BY_GROUP, BY_MORPH, FEMALE, Grid};

/// How far a recomputed SSB may lie from the report's before its fecundity counts as wrong.
const SSB_TOLERANCE: f64 = 5e-4;
/// The fleet number under which a wtatage file lists maturity × fecundity.
const FECUNDITY_FLEET: f64 = -2.0;

/// The females' fecundity and their numbers are by growth group throughout.
pub struct Fecundity<'a> {
    report: &'a Report<'a>,
    /// The rows of each wtatage file.
    files: Vec<Vec<FileRow>>,
    /// What a one-sex model multiplies its SSB by.
    female_share: f64,
    /// The part of the males' biomass that counts as SSB.
    pub males_in_ssb: f64,
}

struct FileRow {
    /// A negative year fills that year and all later ones.
    year: i32,
    season: usize,
    pattern: usize,
    timing: usize,
    values: ByAge,
}

impl<'a> Fecundity<'a> {
    /// `virgin_spawners` are the females alive at spawning time.
    pub fn read(report: &'a Report<'a>, files: &[String], virgin_spawners: &Grid<ByAge>) -> Self {
        let layout = &report.layout;
        let mut fecundity = Self {
            report,
            files: files
                .iter()
                .map(|text| rows_of_wtatage(text, layout.ages))
                .collect(),
            female_share: 1.0,
            males_in_ssb: males_in_ssb(report),
        };

        // The option is not printed, so the virgin SSB must tell whether it was on.
        if layout.shape.sexes == 1
            && let Some(&share) = parameters(&report.document, "FracFemale").first()
            && let Some(virgin) = report.series.year(layout.virgin_year())
            && let Some(printed) = fecundity.printed(layout.first_year)
            && within(share * output(&printed, virgin_spawners), virgin.ssb, 0.01)
        {
            fecundity.female_share = share;
        }
        fecundity
    }

    /// The females' rows of AGE_SELEX.
    pub fn printed(&self, year: i32) -> Option<Grid<ByAge>> {
        self.report.layout.shape.full_grid(BY_GROUP, |place| {
            let key = Key {
                factor: "Fecund",
                ..Key::at(place)
            };
            Some(scaled(
                &self.report.by_age.filled(key, year)?,
                self.female_share,
            ))
        })
    }

    fn in_file(&self, rows: &[FileRow], year: i32) -> Option<Grid<ByAge>> {
        let layout = &self.report.layout;

        layout.shape.full_grid(BY_GROUP, |place| {
            let kind = layout.groups[place.group].kind;
            let own = rows.iter().filter(|row| {
                row.season == layout.calendar.spawning_season
                    && row.pattern == kind.pattern
                    && row.timing == kind.timing
            });
            Some(scaled(row_of_year(own, year)?, self.female_share))
        })
    }

    /// The females' fecundity that gives their `ssb` from the `spawners` of that year, or else
    /// comes nearest. The report's own can be stale in forecast years, or not be printed.
    pub fn in_year(
        &self,
        year: i32,
        spawners: &Grid<ByAge>,
        ssb: f64,
        before: Option<Grid<ByAge>>,
    ) -> Result<Grid<ByAge>, Diagnostic> {
        let is_first_year = before.is_none();
        let mut candidates = Vec::from_iter(self.printed(year));
        candidates.extend(
            self.files
                .iter()
                .filter_map(|rows| self.in_file(rows, year)),
        );
        candidates.extend(before);

        let allowed = without_age_zero(spawners, &self.report.layout);
        let best = candidates
            .iter()
            .min_by(|a, b| error(a, &allowed, ssb).total_cmp(&error(b, &allowed, ssb)))
            .ok_or_else(|| damaged("AGE_SELEX", "has no Fecund row"))?;
        if !is_first_year || error(best, &allowed, ssb) <= SSB_TOLERANCE {
            return Ok(best.clone());
        }

        if candidates
            .iter()
            .any(|rows| error(rows, spawners, ssb) <= SSB_TOLERANCE)
        {
            return Err(spawning_recruits());
        }
        Err(self.unexplained_ssb(year))
    }

    fn unexplained_ssb(&self, year: i32) -> Diagnostic {
        let layout = &self.report.layout;
        if layout.pope && layout.calendar.mortality_before_spawning > 0.0 {
            return Diagnostic::error(
                "cannot import a model with Pope's approximation and spawning within a season",
            )
            .help("its spawners take the mortality of the wrong age: run it with hybrid F");
        }
        if !layout.empirical_weights {
            let fault = format!("has a fecundity that does not give the SSB of {year}");
            return damaged("AGE_SELEX", fault);
        }

        let tried = if self.files.is_empty() {
            "the report's fecundity does not give"
        } else {
            "neither the report's fecundity nor that of the wtatage file gives"
        };
        Diagnostic::error(format!("{tried} the report's SSB in {year}")).help(
            "some versions print a wrong row for forecast years: put this run's wtatage.ss beside \
             the report",
        )
    }

    /// Males count by their `weight` at the start of the spawning season, all mature.
    pub fn by_morph(&self, females: &Grid<ByAge>, weight: Option<&Grid<ByAge>>) -> Grid<ByAge> {
        let layout = &self.report.layout;

        layout.shape.grid(BY_MORPH, |place| match weight {
            _ if place.sex == FEMALE => females[place].clone(),
            Some(weight) => scaled(&weight[place], self.males_in_ssb),
            None => vec![0.0; layout.ages],
        })
    }

    pub fn add_notes(&self, notes: &mut Vec<String>) {
        if self.female_share != 1.0 {
            notes.push(format!(
                "Fecundity includes a female share of {}, which the virgin SSB implies.",
                self.female_share
            ));
        }
        if self.males_in_ssb != 0.0 {
            notes.push(format!(
                "Males add their weight times {} to SSB, which the report's SSB by sex implies.",
                self.males_in_ssb
            ));
        }
    }
}

fn output(fecundity: &Grid<ByAge>, spawners: &Grid<ByAge>) -> f64 {
    fecundity
        .iter()
        .map(|(place, by_age)| dot(by_age, &spawners[place]))
        .sum()
}

/// Relative to `ssb`. Errors that rounding explains are all alike, so that the first of them wins.
fn error(fecundity: &Grid<ByAge>, spawners: &Grid<ByAge>, ssb: f64) -> f64 {
    (output(fecundity, spawners) / ssb - 1.0)
        .abs()
        .max(ROUNDING)
}

fn without_age_zero(spawners: &Grid<ByAge>, layout: &Layout) -> Grid<ByAge> {
    let mut spawners = spawners.clone();
    for (place, numbers) in spawners.iter_mut() {
        if let Some(age) = layout.barren_age(place.group) {
            numbers[age] = 0.0;
        }
    }
    spawners
}

fn spawning_recruits() -> Diagnostic {
    Diagnostic::error("cannot import a model with fish of age 0 that spawn").help(
        "a year's recruits come from its SSB, so they cannot be part of it: give age 0 no maturity \
         or fecundity",
    )
}

/// The factor is not printed. It is SSB less the females' part, over the males' biomass.
fn males_in_ssb(report: &Report) -> f64 {
    let year = report.series.year(report.layout.first_year);
    let Some(year) = year.filter(|year| year.male_biomass > 0.0) else {
        return 0.0;
    };
    if within(year.female_ssb, year.ssb, ROUNDING) {
        return 0.0;
    }

    let factor = shortest((year.ssb - year.female_ssb) / year.male_biomass, |factor| {
        within(
            year.female_ssb + factor * year.male_biomass,
            year.ssb,
            ROUNDING,
        )
    });
    factor.unwrap_or(0.0)
}

fn rows_of_wtatage(text: &str, ages: usize) -> Vec<FileRow> {
    with_line_feeds(text)
        .lines()
        .filter_map(|line| female_fecundity(&Row::new(line), ages))
        .collect()
}

/// Rows run: year, season, sex, growth pattern, settlement time, fleet, and a value for each age.
fn female_fecundity(row: &Row, ages: usize) -> Option<FileRow> {
    if row.number(5)? != FECUNDITY_FLEET || row.index(2)? != FEMALE {
        return None;
    }
    Some(FileRow {
        year: row.year(0)?,
        season: row.index(1)?,
        pattern: row.index(3)?,
        timing: row.index(4)?,
        values: row.numbers(6, ages)?,
    })
}

/// A later line overrides an earlier one.
fn row_of_year<'a>(rows: impl Iterator<Item = &'a FileRow>, year: i32) -> Option<&'a ByAge> {
    let applying = rows.filter(|row| row.year == year || (row.year < 0 && -row.year <= year));
    applying.last().map(|row| &row.values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_negative_year_in_wtatage_fills_forward_until_overridden() {
        let rows = rows_of_wtatage(
            "1 # ages\n-1990 1 1 1 1 -2 0 1\n2001 1 1 1 1 -2 0 2 # fec\n2001 1 1 1 1 0 5 5\n",
            2,
        );
        let oldest = |year| row_of_year(rows.iter(), year).map(|row| row[1]);
        assert_eq!(
            [oldest(1989), oldest(2000), oldest(2001), oldest(2002)],
            [None, Some(1.0), Some(2.0), Some(1.0)]
        );
    }
}
