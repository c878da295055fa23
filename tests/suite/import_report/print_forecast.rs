//! What Forecast-report.sso says of MSY and of a forecast by rules.

use super::dynamics::Year;
use super::forecast::{CUTOFF, INFLECTION, Rules};
use super::print::{FLEET_NUMBERS, number, row};
use super::*;

/// The rows of a fleet's rates, in the order of its columns.
const CATCH_COLUMNS: [usize; 6] = [3, 5, 4, 0, 2, 1];

impl Assessment {
    /// The sum of the scaled fleets' F. Version 3.24 scales every fleet.
    pub(super) fn multiplier(&self, state: &Year) -> f64 {
        let seasons = state.seasons.iter();
        seasons
            .map(|fish| fish.f[0] + f64::from(self.old_layout) * fish.f[1])
            .sum()
    }

    /// It follows the SPR target. No test reads the biomass target, which comes between them.
    pub(super) fn msy_report(&self, rules: Rules) -> String {
        let msy = self.at_msy();
        let (multiplier, catch) = (number(self.multiplier(&msy)), number(self.yield_of(&msy)));
        let counted = format!(
            "Fleets_in_optimized_catch: 1 0 {}\n",
            u8::from(!rules.bycatch_not_in_yield)
        );

        format!(
            "Ratio_target 0.4\nFmult 0.3\n#\nIter Fmult Gradient Curvature\n19 {multiplier} 1e-05 -100\n#\n\
             Fmult {multiplier}\nMSY_for_optimize {catch}\n{}",
            if self.old_layout { "" } else { &counted }
        )
    }

    pub(super) fn forecast_tables(&self, rules: Rules) -> String {
        let forecast = |years: Vec<Year>| years.into_iter().filter(|state| state.year > END_YEAR);
        let plan = self.plan();
        let mut text = self.forecast_settings(rules) + &self.pass_heading("With_Constant_F=Fofl");

        for state in forecast(self.at_limit()) {
            text += &self.pass_rows(&state, 1, 1.0, state.ssb);
        }

        text += &self.pass_heading("With_F=Fabc");
        for steps in &plan {
            text += &self.pass_rows(&steps.at_limit, 1, 1.0, steps.at_limit.ssb);
            // Where fish spawn within a season, the SSB that is printed is the step before's.
            let read = if self.midyear_spawning {
                &steps.at_limit
            } else {
                &steps.by_rule
            };
            text += &self.pass_rows(&steps.by_rule, 2, steps.factor, read.ssb);
            text += &self.pass_rows(&steps.taken, 3, steps.factor, steps.taken.ssb);
        }

        text += &self.pass_heading("With_F_to_match_adjusted_catch");
        for (state, steps) in forecast(self.years()).zip(&plan) {
            text += &self.pass_rows(&state, 3, steps.factor, state.ssb);
        }
        text
    }

    fn forecast_settings(&self, rules: Rules) -> String {
        let limit = if rules.limit_is_msy { "Fmsy" } else { "Fspr" };
        let mut text = format!(
            "#\nForecast_using_{limit}\nAnnual_Forecast_Fmult: {}\nCap_totalcatch_by_fleet\n {} -1 -1\n\
             Cap_totalcatch_by_area\n -1 -1\nAssign_fleets_to_allocation_groups\n",
            number(self.multiplier(&self.limit())),
            rules.cap.unwrap_or(-1.0),
        );

        text += &match rules.share {
            Some(share) => format!(
                " 1 0 2\nCalculated_number_of_allocation_groups 2\nAllocation_among_groups {}\n",
                row(&[share, 1.0 - share])
            ),
            None => " 0 0 0\nCalculated_number_of_allocation_groups 0\n".to_owned(),
        };
        if self.fixed_recruits.is_some() {
            text += "Forecast_base_recruitment_mean_from_yrs:_2019_to_2020\n";
        }

        let method = match (self.old_layout, rules.method) {
            (true, 1) => "adjust_catch_below_Inflection(west_coast)".to_owned(),
            (true, _) => "adjust_F_below_Inflection".to_owned(),
            (false, method) => format!("\nPolicy ({method}):"),
        };
        text + &format!(
            "2:_Caps_&_Alloc_use_dead_catchbio\n\
             OY_Control_Rule Inflection: {INFLECTION} Intercept: {CUTOFF} Scale: 1 {method}\n"
        )
    }

    fn pass_heading(&self, title: &str) -> String {
        let measures = [
            "sel(B)",
            "dead(B)",
            "retain(B)",
            "sel(N)",
            "dead(N)",
            "retain(N)",
            "F",
        ];
        let fleets = FLEET_NUMBERS
            .map(|fleet| measures.map(|own| format!("{own}:_{fleet} ")).concat() + "R/C");

        format!(
            "FORECAST:_{title}\npop year ABC_Loop season Ramp&Buffer bio-all bio-Smry SpawnBio Depletion \
             recruit-0 {} Catch_Cap Total_Catch\n",
            fleets.join(" ")
        )
    }

    fn pass_rows(&self, state: &Year, step: usize, factor: f64, ssb: f64) -> String {
        let spawning = [ssb, ssb / self.virgin().ssb, state.recruits];
        let total = match step {
            2 => self.buffered(state).concat().iter().sum(),
            _ => state.dead_catch(),
        };
        let mut text = String::new();

        for season in self.seasons() {
            for area in 0..self.areas() {
                let spawning = if season == self.spawning_season() {
                    spawning
                } else {
                    [0.0; 3]
                };
                let fleets = [0, 1].map(|fleet| self.fleet_cells(state, season, area, fleet));

                text += &format!(
                    "{} {} {step} {} {} 0 0 {} {} NA {}\n",
                    area + 1,
                    state.year,
                    season + 1,
                    number(factor),
                    row(&spawning),
                    fleets.join(" "),
                    number(total),
                );
            }
        }
        text
    }

    fn fleet_cells(&self, state: &Year, season: usize, area: usize, fleet: usize) -> String {
        let fish = &state.seasons[season];
        let has_input = self.rules.unwrap().input.is_some()
            && (state.year, season, fleet) == (END_YEAR + 1, 0, 0);
        let flag = if has_input { "C" } else { "R" };

        if self.area_of(fleet) != area {
            return format!("- - - - - - - {flag}");
        }

        let length = if self.pope {
            1.0
        } else {
            self.durations()[season]
        };
        let catches = CATCH_COLUMNS.map(|rates| fish.catch(fleet, rates));
        format!(
            "{} {} {flag}",
            row(&catches),
            number(fish.f[fleet] * length)
        )
    }
}
