//! The stock's biology in the forecast, at the benchmarks and in the virgin state.

use super::document::damaged;
use super::fecundity::Fecundity;
use super::fishery::Setup;
use super::layout::Layout;
use super::life::no_fishing;
use super::mortality::NaturalMortality;
use super::per_recruit::forbid_spawning_of_age_zero;
use super::settlers::{self, recruits_per_settler};
use super::spawners;
use super::tables::Report;
use super::transitions::{self, forecast_movement, forecast_sex_change};
use super::yearly::{Key, Yearly};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, ByAge, Conditions, Movement, SexChange};
use crate::import::grid::{BY_GROUP, BY_MORPH, BY_SEASON_AND_MORPH, Grid, Place};

pub struct BiologyTables<'a> {
    report: &'a Report<'a>,
    mortality: NaturalMortality<'a>,
    fecundity: Fecundity<'a>,
    /// At the start of each season.
    weights: Yearly<'a>,
    /// As in equilibrium.
    sex_change: Vec<SexChange>,
    movement: Vec<Movement>,
}

impl<'a> BiologyTables<'a> {
    pub fn read(report: &'a Report<'a>, weights_at_age: &[String]) -> Result<Self, Diagnostic> {
        let layout = &report.layout;
        let mortality = NaturalMortality::read(report)?;
        let virgin_mortality = mortality.in_year(layout, layout.virgin_year())?;
        let virgin_spawners = spawners::females(
            report,
            layout.virgin_year(),
            &virgin_mortality,
            &no_fishing(layout),
        )?;

        let weights = match report.document.table("MEAN_BODY_WT(Begin)", "Morph") {
            Some(table) => Yearly::by_age(&table, layout, |_| BY_SEASON_AND_MORPH, |_| Some(""))?,
            None => Yearly::default(),
        };

        Ok(Self {
            report,
            mortality,
            fecundity: Fecundity::read(report, weights_at_age, &virgin_spawners),
            weights,
            sex_change: transitions::sex_change(report, &virgin_mortality)?,
            movement: transitions::movement(report)?,
        })
    }

    /// That of `year`, which follows the year `before`.
    pub fn in_forecast(
        &self,
        year: i32,
        setup: &Setup,
        before: Option<&Biology>,
    ) -> Result<Biology, Diagnostic> {
        let report = self.report;
        let layout = &report.layout;

        let f: Vec<_> = (layout.fleets.iter())
            .map(|fleet| report.f(fleet.number, year))
            .collect();
        let fishing = setup.fishing_mortality(layout, &f);

        let earlier = before.map(|biology| &biology.natural_mortality);
        let mortality = self
            .mortality
            .in_forecast(report, year, &fishing, earlier)?;

        let spawners = spawners::females(report, year, &mortality, &fishing)?;
        let fecundity = self.fecundity_in_forecast(year, &spawners, before)?;
        let shares = settlers::forecast_shares(report, year)?;

        let mut biology = Biology {
            fecundity,
            stock_weight: self.weight(year, 0),
            recruits_per_settler: recruits_per_settler(
                layout,
                &shares,
                &mortality,
                Layout::at_spawning,
            ),
            recruit_share: shares,
            natural_mortality: mortality,
            sex_change: forecast_sex_change(self.sex_change.clone(), layout),
            movement: forecast_movement(self.movement.clone(), layout),
        };
        forbid_spawning_of_age_zero(&mut biology, layout);
        Ok(biology)
    }

    /// By morph, given the female `spawners` of each growth group.
    fn fecundity_in_forecast(
        &self,
        year: i32,
        spawners: &Grid<ByAge>,
        before: Option<&Biology>,
    ) -> Result<Grid<ByAge>, Diagnostic> {
        let layout = &self.report.layout;
        let earlier = before.map(|biology| females(&biology.fecundity, layout));
        let ssb = self.female_ssb(year)?;
        let of_females = self.fecundity.in_year(year, spawners, ssb, earlier)?;

        let weight = self.weight(year, layout.calendar.spawning_season);
        if self.fecundity.males_in_ssb > 0.0 && weight.is_none() {
            let fault = "is missing, and the males' part of SSB needs it";
            return Err(damaged("MEAN_BODY_WT(Begin)", fault));
        }

        Ok(self.fecundity.by_morph(&of_females, weight.as_ref()))
    }

    /// As averaged for the benchmarks. What is not printed for them is as in the `forecast`.
    pub fn benchmark(&self, forecast: &Biology) -> Result<Biology, Diagnostic> {
        let year = self.report.layout.benchmark_year();
        let mortality = self.mortality.in_year(&self.report.layout, year)?;
        let shares = settlers::benchmark_shares(self.report, forecast, &mortality);

        self.in_equilibrium(
            year,
            shares.unwrap_or(forecast.recruit_share.clone()),
            forecast,
        )
    }

    /// That of the assessment's first year.
    pub fn virgin(&self, forecast: &Biology) -> Result<Biology, Diagnostic> {
        let shares = settlers::virgin_shares(self.report)?;
        self.in_equilibrium(self.report.layout.first_year, shares, forecast)
    }

    pub fn has_fecundity(&self, year: i32) -> bool {
        self.fecundity.printed(year).is_some()
    }

    pub fn add_notes(
        &self,
        years: &[Conditions],
        notes: &mut Vec<String>,
    ) -> Result<(), Diagnostic> {
        let layout = &self.report.layout;
        self.fecundity.add_notes(notes);

        for (year, conditions) in layout.years.clone().zip(years) {
            if conditions.biology.natural_mortality != self.mortality.in_year(layout, year)? {
                notes.push(format!(
                    "Natural mortality in the forecast leaves the report's table in {year}. It is \
                     inferred from the numbers at age."
                ));
                break;
            }
        }

        if !self.sex_change.is_empty() {
            let note = if layout.shape.seasons == 1 {
                "As in the forecast, no fish changes sex in the last two ages. The benchmarks let \
                 them."
            } else {
                "The seasons in which fish change sex are inferred from the virgin numbers. The \
                 ages are those of the forecast, which differ from the benchmarks'."
            };
            notes.push(note.to_owned());
        }
        if !self.movement.is_empty() {
            let note = "Movement is that of the end year. As in the forecast, at the end of the \
                        year it is taken one age later than at the benchmarks.";
            notes.push(note.to_owned());
        }
        Ok(())
    }

    fn in_equilibrium(
        &self,
        year: i32,
        shares: Grid<f64>,
        forecast: &Biology,
    ) -> Result<Biology, Diagnostic> {
        let layout = &self.report.layout;
        let mortality = self.mortality.in_year(layout, year)?;

        let printed = self.fecundity.printed(year);
        let fecundity = printed.unwrap_or_else(|| females(&forecast.fecundity, layout));
        let season = layout.calendar.spawning_season;
        let spawning_weight = self
            .weight(year, season)
            .or(self.weight(layout.start_year(), season));

        Ok(Biology {
            fecundity: self
                .fecundity
                .by_morph(&fecundity, spawning_weight.as_ref()),
            stock_weight: self.weight(year, 0).or(forecast.stock_weight.clone()),
            recruits_per_settler: recruits_per_settler(
                layout,
                &shares,
                &mortality,
                Layout::at_settlement,
            ),
            recruit_share: shares,
            natural_mortality: mortality,
            sex_change: self.sex_change.clone(),
            movement: self.movement.clone(),
        })
    }

    /// By morph, at the start of `season`.
    fn weight(&self, year: i32, season: usize) -> Option<Grid<ByAge>> {
        let shape = self.report.layout.shape;
        let in_year = shape.full_grid(BY_MORPH, |place| {
            self.weights
                .filled(Key::at(Place { season, ..place }), year)
        });

        in_year.or_else(|| {
            let in_end_year = self.report.biology_at_age("Wt_Beg")?;
            shape.full_grid(BY_MORPH, |place| {
                in_end_year[Place { season, ..place }].clone()
            })
        })
    }

    fn female_ssb(&self, year: i32) -> Result<f64, Diagnostic> {
        match self.report.series.year(year) {
            Some(totals) if self.fecundity.males_in_ssb > 0.0 => Ok(totals.female_ssb),
            Some(totals) => Ok(totals.ssb),
            None => Err(damaged("TIME_SERIES", format!("lacks {year}"))),
        }
    }
}

/// By growth group.
fn females(by_morph: &Grid<ByAge>, layout: &Layout) -> Grid<ByAge> {
    layout.shape.grid(BY_GROUP, |place| by_morph[place].clone())
}
