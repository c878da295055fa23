//! The stock's biology in the forecast, at the benchmarks and in the virgin state.

use super::document::damaged;
use super::fecundity::Fecundity;
use super::fishery::Setup;
use super::mortality::NaturalMortality;
use super::tables::Report;
use super::transitions::{forecast_movement, forecast_sex_change, movement, sex_change};
use super::yearly::Yearly;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, ByAge, BySex, Conditions};
use crate::import::digits::{combine, scaled};

pub struct BiologyTables<'a> {
    report: &'a Report<'a>,
    mortality: NaturalMortality<'a>,
    fecundity: Fecundity<'a>,
    /// On 1 January, by morph.
    weights: Yearly<'a>,
}

impl<'a> BiologyTables<'a> {
    pub fn read(report: &'a Report<'a>, weights_at_age: &[String]) -> Result<Self, Diagnostic> {
        let (mortality, virgin) = (NaturalMortality::read(report)?, report.layout.virgin_year());
        let spawners = female_spawners(
            report,
            &report.numbers(virgin)?,
            &mortality.in_year(report, virgin)?,
        );
        let weights = report.document.table("MEAN_BODY_WT(Begin)", "Morph");
        let weights = weights.map(|table| {
            Yearly::by_age(&table, report.layout.structure.ages, |row| {
                Some(("", row.index(0)?, 0))
            })
        });
        Ok(Self {
            report,
            mortality,
            fecundity: Fecundity::read(report, weights_at_age, &spawners),
            weights: weights.transpose()?.unwrap_or_default(),
        })
    }

    /// One for each of the `setups`, from the start year on.
    pub fn years(&self, setups: &[Setup]) -> Result<Vec<Biology>, Diagnostic> {
        let layout = &self.report.layout;
        let (sex_change, movement) = (
            forecast_sex_change(self.report)?,
            forecast_movement(self.report)?,
        );
        // Earlier recruits were spread as in the assessment's own years.
        let first_recruits = layout.start_year() + layout.settlement_age as i32;
        let mut years: Vec<Biology> = Vec::new();
        for (year, setup) in layout.years.clone().zip(setups) {
            let fishing = self.fishing_mortality(year, setup);
            let earlier = years.last().map(|biology| &biology.natural_mortality);
            let natural_mortality =
                self.mortality
                    .in_forecast(self.report, year, &fishing, earlier)?;
            let stock_weight = self.stock_weight(year);
            let before = years.last().map(|biology| &biology.fecundity[0]);
            let total_mortality = natural_mortality
                .iter()
                .zip(&fishing)
                .map(|(m, f)| combine(m, f, |m, f| m + f));
            let total_mortality: Vec<ByAge> = total_mortality.collect();
            let female =
                self.female_fecundity(year, &total_mortality, stock_weight.as_ref(), before)?;
            years.push(Biology {
                natural_mortality,
                fecundity: self.fecundity.by_sex(female, stock_weight.as_ref()),
                stock_weight,
                recruit_share: self
                    .recruit_share(year.max(first_recruits).min(*layout.years.end()))?,
                sex_change: sex_change.clone(),
                movement: movement.clone(),
            });
        }
        Ok(years)
    }

    pub fn notes(&self, years: &[Conditions]) -> Result<Vec<String>, Diagnostic> {
        let mut notes = self.fecundity.notes();
        for (year, conditions) in self.report.layout.years.clone().zip(years) {
            if conditions.biology.natural_mortality != self.mortality.in_year(self.report, year)? {
                notes.push(format!("Natural mortality in the forecast leaves the report's table in {year}. It is inferred from the numbers at age."));
                break;
            }
        }
        Ok(notes)
    }

    /// As averaged for the benchmarks. What the report does not print for them is as in the `forecast`.
    pub fn benchmark(&self, forecast: &Biology) -> Result<Biology, Diagnostic> {
        let mut biology = self.in_equilibrium(self.report.layout.benchmark_year(), forecast)?;
        if let Some(areas) = self.benchmark_area_shares() {
            let sexes = self.report.layout.structure.sexes;
            let split = |(share, now): (&f64, &[f64])| {
                let total: f64 = now.iter().sum();
                if total > 0.0 {
                    scaled(now, share / total)
                } else {
                    vec![share / sexes as f64; sexes]
                }
            };
            biology.recruit_share = areas
                .iter()
                .zip(forecast.recruit_share.chunks(sexes))
                .flat_map(split)
                .collect();
        }
        Ok(biology)
    }

    /// That of the assessment's first year.
    pub fn virgin(&self, forecast: &Biology) -> Result<Biology, Diagnostic> {
        let recruit_share = self.recruit_share(self.report.layout.virgin_year())?;
        Ok(Biology {
            recruit_share,
            ..self.in_equilibrium(self.report.layout.first_year, forecast)?
        })
    }

    fn in_equilibrium(&self, year: i32, forecast: &Biology) -> Result<Biology, Diagnostic> {
        let stock_weight = self
            .stock_weight(year)
            .or_else(|| forecast.stock_weight.clone());
        let female = self
            .fecundity
            .printed(year)
            .unwrap_or_else(|| forecast.fecundity[0].clone());
        Ok(Biology {
            natural_mortality: self.mortality.in_year(self.report, year)?,
            fecundity: self.fecundity.by_sex(female, stock_weight.as_ref()),
            stock_weight,
            recruit_share: forecast.recruit_share.clone(),
            sex_change: sex_change(self.report)?,
            movement: movement(self.report)?,
        })
    }

    fn stock_weight(&self, year: i32) -> Option<BySex<ByAge>> {
        let by_year = self.report.by_sex(|sex| {
            self.weights
                .filled(("", self.report.layout.morphs[sex], 0), year)
        });
        by_year.or_else(|| {
            self.report
                .by_sex(|sex| self.report.biology_at_age("Wt_Beg", sex))
        })
    }

    fn female_fecundity(
        &self,
        year: i32,
        total_mortality: &[ByAge],
        stock_weight: Option<&BySex<ByAge>>,
        before: Option<&ByAge>,
    ) -> Result<ByAge, Diagnostic> {
        let reported = self
            .report
            .series
            .year(year)
            .ok_or_else(|| damaged("TIME_SERIES", format!("lacks {year}")))?;
        let counts_males = self.fecundity.males_in_ssb > 0.0;
        if counts_males && stock_weight.is_none() {
            return Err(damaged(
                "MEAN_BODY_WT(Begin)",
                "is missing, and the males' part of SSB needs it",
            ));
        }
        let ssb = if counts_males {
            reported.female_ssb
        } else {
            reported.ssb
        };
        let females = female_spawners(self.report, &self.report.numbers(year)?, total_mortality);
        self.fecundity.in_year(year, &females, ssb, before)
    }

    /// By compartment.
    fn fishing_mortality(&self, year: i32, setup: &Setup) -> Vec<ByAge> {
        let structure = self.report.layout.structure;
        let mut total = vec![vec![0.0; structure.ages]; structure.compartments()];
        for (fleet, sexes) in self.report.layout.fleets.iter().zip(&setup.deaths) {
            let f = self.report.series.f(fleet.number, year);
            for (total, deaths) in total[fleet.area * structure.sexes..].iter_mut().zip(sexes) {
                *total = combine(total, deaths, |total, deaths| total + f * deaths);
            }
        }
        total
    }

    /// From the recruits themselves, since RECRUITMENT_DIST can differ from what the forecast used.
    fn recruit_share(&self, year: i32) -> Result<Vec<f64>, Diagnostic> {
        let age = self.report.layout.settlement_age;
        let recruits: Vec<f64> = self
            .report
            .numbers(year)?
            .iter()
            .map(|numbers| numbers[age])
            .collect();
        shares(&recruits)
            .ok_or_else(|| damaged("NUMBERS_AT_AGE", format!("has no recruits in {year}")))
    }

    fn benchmark_area_shares(&self) -> Option<Vec<f64>> {
        let document = &self.report.document;
        let table = document.table("RECRUITMENT_DIST_Bmark", "Settle#");
        let table = table.or_else(|| document.table("RECRUITMENT_DIST_BENCHMARK*", "G_pattern"))?;
        let (area, share) = (
            table.find(&["Area"])?,
            table.find(&["Frac/sex", "recr_dist_F", "Value"])?,
        );
        let mut totals = vec![0.0; self.report.layout.structure.areas];
        for row in table.rows().filter(|row| row.index(0).is_some()) {
            *totals.get_mut(row.index(area)?)? += row.number(share)?;
        }
        shares(&totals)
    }
}

fn shares(amounts: &[f64]) -> Option<Vec<f64>> {
    let total: f64 = amounts.iter().sum();
    (total > 0.0).then(|| scaled(amounts, 1.0 / total))
}

/// The females that live to spawning time, summed over areas.
fn female_spawners(report: &Report, numbers: &[ByAge], total_mortality: &[ByAge]) -> ByAge {
    let layout = &report.layout;
    let alive = numbers
        .iter()
        .zip(total_mortality)
        .step_by(layout.structure.sexes);
    let alive = alive.map(|(numbers, z)| {
        combine(numbers, z, |number, z| {
            number * libm::exp(-layout.spawning_time * z)
        })
    });
    alive.fold(vec![0.0; layout.structure.ages], |total, more| {
        combine(&total, &more, |total, more| total + more)
    })
}
