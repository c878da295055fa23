//! The stock at the start: its year, its numbers and the spawning before them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::builder::StockBuilder;
use super::change::Holder;
use super::history::StockHistory;
use super::split::{Place, Split};
use crate::compile::Compiler;
use crate::compile::bindings::BEFORE;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, error, warning};
use crate::compile::value::{Form, Located, Unit};
use crate::diagnostic::Warning;
use crate::ir::{
    Aim, Domain, Equilibrium, Formula, Goal, Measure, Quantity, Regime, Start, Target, Timeline,
};
use crate::model::Structure;

impl<'a> Compiler<'a> {
    /// Works on the present scenario's stock as it is before any dated change.
    pub fn undated_stock<T>(&mut self, work: impl FnOnce(&mut StockBuilder<'_, 'a>) -> T) -> T {
        let changes = self.undated_changes();

        self.stock(&changes).in_year(Some(BEFORE), work).0
    }

    /// One of the stock's settings that take no years, under the present scenario.
    pub fn undated_setting(&mut self, key: &str) -> Checked<Option<Located>> {
        self.undated_stock(|stock| stock.stock_setting(key))
    }

    /// Under the present scenario.
    pub fn start_year(&mut self) -> Checked<Option<i32>> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.start_years,
            (),
            |compiler| match compiler.undated_setting("start_year")? {
                Some(value) => compiler.year_number(&value, "`start_year`").map(Some),
                None => Ok(None),
            },
        )
    }

    /// The stock's `numbers`, under the present scenario.
    pub fn declared_start(&mut self) -> Checked<Start> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.starts,
            (),
            |compiler| compiler.undated_stock(|stock| stock.start()),
        )
    }

    pub fn unfished_start(&mut self) -> Checked<Start> {
        self.undated_stock(|stock| stock.unfished_start())
    }

    /// None where the value is not `equilibrium(…)`.
    pub fn equilibrium_start(
        &mut self,
        value: &Located,
        regime: impl FnOnce(&mut Self) -> Checked<Arc<Regime>>,
    ) -> Checked<Option<Start>> {
        let Some(model) = self.model_of(value, &[Form::Equilibrium])? else {
            return Ok(None);
        };

        let (name, level) = (model.form.signature().parameters.iter())
            .find_map(|own| Some((own.name, model.argument(own.name)?)))
            .ok_or(Reported)?;
        let quantity = Quantity::named(name).ok_or(Reported)?;
        self.check_is_defined(quantity, value.span)?;

        let wanted = self.scalar(level)?;
        self.warnings()
            .check_value_for(quantity, &wanted, level.span);

        let aim = Aim {
            formula: Formula::Measure(Measure::total(quantity)),
            name: name.into(),
            unit: "".into(),
        };
        let target = Target {
            aim,
            value: wanted.formula,
        };

        Ok(Some(Start::Equilibrium(Equilibrium {
            regime: regime(self)?,
            goal: Goal::Target(target),
            is_past_the_peak: false,
            as_of: None,
            span: value.span,
        })))
    }

    /// What is known of the spawning before the first of `years`, as a [`crate::ir::Setting`]
    /// holds it.
    pub fn history_before(
        &mut self,
        years: &RangeInclusive<i32>,
        timeline: &Timeline,
        start: &Start,
        is_the_stocks_start: bool,
    ) -> Checked<Vec<Option<Vec<f64>>>> {
        let lag = timeline.0[0].1.fishery.recruit_lag as i32;
        let earlier = years.start() - lag + 1..*years.start();

        if earlier.is_empty() || !is_the_stocks_start {
            return Ok(earlier.map(|_| None).collect());
        }

        let history = StockHistory::of(self)?;
        let areas = self.declared.area_count();

        if matches!(start, Start::Numbers(_)) {
            let unknown: Vec<i32> = (earlier.clone())
                .filter(|year| history.ssb_by_area(*year, areas).is_none())
                .filter(|year| years.contains(&(year + lag)))
                .filter(|year| reads_ssb(timeline.in_year(year + lag)))
                .collect();
            self.undated_stock(|stock| stock.warn_of_unknown_spawning(&unknown, *years.start()))?;
        }

        Ok(earlier
            .map(|year| history.ssb_by_area(year, areas))
            .collect())
    }
}

fn reads_ssb(regime: &Regime) -> bool {
    let mut populations = regime.fishery.populations.iter();

    populations.any(|population| population.form.depends_on_ssb())
}

impl StockBuilder<'_, '_> {
    fn start(&mut self) -> Checked<Start> {
        let written = self.stock_setting("numbers")?;
        let Some(value) = written.filter(|value| !value.value.is_word("unfished")) else {
            return self.unfished_start();
        };

        let changes = self.changes;
        let equilibrium = (self.compiler)
            .equilibrium_start(&value, |compiler| compiler.stock(changes).default_regime())?;
        if let Some(start) = equilibrium {
            return Ok(start);
        }

        let frame = self.frame()?;
        let numbers = self.by_age(&value, &frame, Wanted::amount("`numbers`", Unit::FISH))?;
        self.warn_of_repeated_numbers(&value, frame.structure)?;

        if let Ok((fishery, _)) = self.undated_fishery() {
            self.warnings().check_numbers(&numbers, &fishery, &value);
        }

        self.spend(0, numbers.len(), value.span)?;
        Ok(Start::Numbers(Arc::new(numbers)))
    }

    /// In calendar years.
    pub fn year_length(&mut self) -> Checked<f64> {
        Ok(self
            .stock_number("year_length", Domain::Positive)?
            .unwrap_or(1.0))
    }

    /// A run cannot carry its fish into a year with more ages, or fewer.
    pub fn check_ages_stay(&mut self, timeline: &Timeline) -> Checked<()> {
        let ages = self.structure()?.ages;
        let mut regimes = timeline.0.iter().map(|(_, regime)| regime);
        if regimes.all(|regime| regime.fishery.structure().ages == ages) {
            return Ok(());
        }

        let written = self.setting_in_all_years(Holder::Stock, "ages")?;
        let error = error(
            "`ages` cannot change with the year",
            written.ok_or(Reported)?.span,
            "",
        );
        self.fail_here(error.help("give one range, as in `ages = 0..20`"))
    }

    /// It scales the directed fleets and fixes the others.
    fn default_regime(&mut self) -> Checked<Arc<Regime>> {
        Ok(Arc::new(Regime {
            fishery: self.undated_fishery()?.0,
            scaled: self.declared.built_in_group("directed"),
            quotas: Vec::new(),
            links: Vec::new(),
            allocation: None,
            caps: Vec::new(),
        }))
    }

    fn warn_of_repeated_numbers(&mut self, numbers: &Located, structure: Structure) -> Checked<()> {
        let picked = self.pick(numbers, Place::of(structure, 0))?;

        for split in [Split::Area, Split::GrowthGroup, Split::Sex] {
            if split.names(self.declared).len() > 1 && !picked.is_by(split) {
                let each = split.word();
                let message = format!("each {each} starts with all of these numbers");
                let help = format!("if they are totals, divide them with a map by {each}");

                let label = format!("not by {each}");
                let warning = warning(Warning::Assumed, message, numbers.span, label);
                self.compiler.warn(warning.help(help));
            }
        }

        Ok(())
    }

    fn unfished_start(&mut self) -> Checked<Start> {
        let (fishery, _) = self.undated_fishery()?;
        let (numbers, ssb) = fishery.unfished_stock();

        self.spend(0, numbers.len(), self.span()?)?;
        Ok(Start::Unfished {
            numbers: Arc::new(numbers),
            ssb,
        })
    }

    fn warn_of_unknown_spawning(&mut self, unknown: &[i32], first_year: i32) -> Checked<()> {
        let years = match unknown {
            [] => return Ok(()),
            [only] => only.to_string(),
            [first, .., last] => format!("{first} to {last}"),
        };
        let (span, label) = match self.stock_setting("recruit_lag")? {
            Some(lag) => (lag.span, "years from spawning to recruitment"),
            None => {
                let ages = self.stock_setting("ages")?.ok_or(Reported)?;
                (ages.span, "fish recruit at the first of these")
            }
        };

        let message = format!(
            "recruits still to come were spawned in {years}, and the SSB on 1 January \
             {first_year} stands in for that"
        );
        let entries: Vec<String> = (unknown.iter().take(3))
            .map(|year| format!("{year} = …"))
            .collect();
        let entries = entries.join(", ");
        let help = format!("give the stock `history = {{ ssb = {{ {entries} }} }}`");

        let warning = warning(Warning::EarlierSpawning, message, span, label);
        self.compiler.warn(warning.help(help));
        Ok(())
    }
}
