//! Spawning output per fish: which of the report's rows is the true one, who counts, and in what unit.

use super::document::{Row, damaged, words};
use super::series::parameters;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{ByAge, BySex, SpawningUnit};
use crate::import::digits::{ROUNDING, all_same, constant, dot, scaled, shortest, within};

/// How far a recomputed SSB may lie from the report's before the fecundity behind it counts as wrong.
const SSB_TOLERANCE: f64 = 5e-4;
/// The fleet number under which a wtatage file lists maturity × fecundity.
const FECUNDITY_FLEET: f64 = -2.0;

pub struct Fecundity<'a> {
    report: &'a Report<'a>,
    /// From each wtatage file: year and values.
    from_files: Vec<Vec<(i32, ByAge)>>,
    /// What a one-sex model multiplies its SSB by.
    pub female_share: f64,
    /// The part of the males' biomass that counts as SSB.
    pub males_in_ssb: f64,
}

impl<'a> Fecundity<'a> {
    /// `virgin_spawners` are the females alive at spawning time, by age.
    pub fn read(report: &'a Report<'a>, files: &[String], virgin_spawners: &[f64]) -> Self {
        let ages = report.layout.structure.ages;
        let from_files = files
            .iter()
            .map(|text| rows_of_wtatage(text, ages))
            .collect();
        let mut fecundity = Self {
            report,
            from_files,
            female_share: 1.0,
            males_in_ssb: males_in_ssb(report),
        };
        // The option is not printed, so the virgin SSB must tell whether it was on.
        let virgin = report
            .series
            .year(report.layout.virgin_year())
            .map_or(0.0, |year| year.ssb);
        let unshared = fecundity
            .printed(report.layout.first_year)
            .map_or(0.0, |row| dot(&row, virgin_spawners));
        let share = parameters(&report.document, "FracFemale").first().copied();
        let share = share.filter(|share| {
            report.layout.structure.sexes == 1 && within(share * unshared, virgin, 0.01)
        });
        fecundity.female_share = share.unwrap_or(1.0);
        fecundity
    }

    /// The females' row of AGE_SELEX.
    pub fn printed(&self, year: i32) -> Option<ByAge> {
        Some(scaled(
            &self.report.by_age.filled(("Fecund", 0, 0), year)?,
            self.female_share,
        ))
    }

    /// The females' fecundity that gives their `ssb` from the `spawners` of that year, or else comes nearest. The
    /// report's own row can be stale in forecast years, and older versions stop printing it.
    pub fn in_year(
        &self,
        year: i32,
        spawners: &[f64],
        ssb: f64,
        before: Option<&ByAge>,
    ) -> Result<ByAge, Diagnostic> {
        let from_files = self
            .from_files
            .iter()
            .filter_map(|rows| row_of_year(rows, year));
        let from_files = from_files.map(|row| scaled(row, self.female_share));
        let candidates: Vec<ByAge> = self
            .printed(year)
            .into_iter()
            .chain(from_files)
            .chain(before.cloned())
            .collect();
        let from_age = |age: usize, row: &ByAge| {
            (dot(&row[age..], &spawners[age..]) / ssb - 1.0)
                .abs()
                .max(ROUNDING)
        };
        let error = |row: &&ByAge| from_age(1, row);
        match candidates
            .iter()
            .min_by(|a, b| error(a).total_cmp(&error(b)))
        {
            Some(best) if before.is_some() || error(&best) <= SSB_TOLERANCE => Ok(best.clone()),
            Some(_)
                if candidates
                    .iter()
                    .any(|row| from_age(0, row) <= SSB_TOLERANCE) =>
            {
                Err(spawning_recruits())
            }
            Some(_) if self.report.layout.empirical_weights => {
                Err(stale_row(year, !self.from_files.is_empty()))
            }
            Some(_) => Err(damaged(
                "AGE_SELEX",
                format!("has a fecundity that does not give the SSB of {year}"),
            )),
            None => Err(damaged("AGE_SELEX", "has no Fecund row")),
        }
    }

    /// Males count by their weight on 1 January, all mature.
    pub fn by_sex(&self, female: ByAge, stock_weight: Option<&BySex<ByAge>>) -> BySex<ByAge> {
        let male_weight = stock_weight.and_then(|weights| weights.get(1));
        let male = male_weight.map_or_else(
            || vec![0.0; female.len()],
            |weight| scaled(weight, self.males_in_ssb),
        );
        [female, male]
            .into_iter()
            .take(self.report.layout.structure.sexes)
            .collect()
    }

    pub fn notes(&self) -> Vec<String> {
        let (females, males) = (self.female_share, self.males_in_ssb);
        let shared = format!(
            "Fecundity includes a female share of {females}, which the virgin SSB implies."
        );
        let counted = format!(
            "Males add their weight times {males} to SSB, which the report's SSB by sex implies."
        );
        super::applying([(females != 1.0, &shared), (males != 0.0, &counted)])
    }
}

fn spawning_recruits() -> Diagnostic {
    Diagnostic::error("cannot import a model with fish of age 0 that spawn")
        .help("a year's recruits come from its SSB, so they cannot be part of it: give age 0 no maturity or fecundity")
}

fn stale_row(year: i32, has_file: bool) -> Diagnostic {
    let tried = if has_file {
        "neither the report's fecundity nor that of the wtatage file gives"
    } else {
        "the report's fecundity does not give"
    };
    Diagnostic::error(format!("{tried} the report's SSB in {year}"))
        .help("some versions print a wrong row for forecast years: put this run's wtatage.ss beside the report")
}

/// The factor is not printed. It is SSB less the females' part, over the males' biomass.
fn males_in_ssb(report: &Report) -> f64 {
    let Some(year) = report
        .series
        .year(report.layout.first_year)
        .filter(|year| year.male_biomass > 0.0)
    else {
        return 0.0;
    };
    let fits = |factor: f64| {
        within(
            year.female_ssb + factor * year.male_biomass,
            year.ssb,
            ROUNDING,
        )
    };
    if fits(0.0) {
        0.0
    } else {
        shortest((year.ssb - year.female_ssb) / year.male_biomass, fits).unwrap_or(0.0)
    }
}

/// Rows run: year, season, sex, growth pattern, birth season, fleet, and a value for each age.
fn rows_of_wtatage(text: &str, ages: usize) -> Vec<(i32, ByAge)> {
    let rows = text.lines().map(|line| Row {
        line,
        cells: words(line).collect(),
    });
    let females =
        rows.filter(|row| row.number(5) == Some(FECUNDITY_FLEET) && row.index(2) == Some(0));
    females
        .filter_map(|row| Some((row.year(0)?, row.numbers(6, ages)?)))
        .collect()
}

/// A negative year fills that year and all later ones; a later line overrides an earlier one.
fn row_of_year(rows: &[(i32, ByAge)], year: i32) -> Option<&ByAge> {
    rows.iter()
        .rev()
        .find(|&&(from, _)| from == year || (from < 0 && -from <= year))
        .map(|(_, row)| row)
}

/// The report never names the unit. The note says where it had to be judged by size.
pub fn spawning_unit(
    report: &Report,
    fecundity: &[f64],
    weight: &[f64],
) -> (SpawningUnit, Option<String>) {
    let eggs = "SSB is spawning output and not weight. The report does not name its unit, so it is written as eggs: \
                the report's figure stands for thousands of them.";
    match fecundity_is_weight(report) {
        Some(true) => (SpawningUnit::Weight, None),
        Some(false) => (SpawningUnit::Eggs, Some(eggs.to_owned())),
        None => {
            let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
            if (0.25..=1.5).contains(&(largest(fecundity) / largest(weight))) {
                let note = "SSB is taken to be in tonnes: the report names no unit, and fecundity is near body weight.";
                (SpawningUnit::Weight, Some(note.to_owned()))
            } else {
                (SpawningUnit::Eggs, Some(eggs.to_owned()))
            }
        }
    }
}

/// None where BIOLOGY cannot tell, as when fecundity was given by age.
fn fecundity_is_weight(report: &Report) -> Option<bool> {
    let table = report
        .document
        .section("BIOLOGY")?
        .table(&["GP Bin", "Bin"])
        .ok()?;
    let weight = table.find(&["Wt_len_F", "Wt_F"])?;
    // Fecundity comes last, in rows that with one sex are shorter than the header.
    let pairs = table
        .rows()
        .map(|row| row.number(weight).zip(row.number(row.cells.len() - 1)));
    let (weights, fecundities): (Vec<_>, Vec<_>) = pairs.collect::<Option<_>>()?;
    let telling = !report.layout.empirical_weights && constant(&fecundities).is_none();
    telling.then(|| all_same(&weights, &fecundities))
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
        let oldest = |year| row_of_year(&rows, year).map(|row| row[1]);
        assert_eq!(
            [oldest(1989), oldest(2000), oldest(2001), oldest(2002)],
            [None, Some(1.0), Some(2.0), Some(1.0)]
        );
    }
}
