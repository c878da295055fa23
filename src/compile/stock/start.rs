//! The stock at the start: its year, its numbers and the spawning before them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::by_age::by_age_array;
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::compile::value::{Form, Located, Unit, Value};
use crate::diagnostic::Warning;
use crate::ir::{
    Aim, Equilibrium, Formula, Goal, Measure, Quantity, Regime, Start, Target, Timeline,
};

const HISTORY: &str = "write it as in `history = { ssb = { 2023 = 900 t, 2024 = 850 t } }`";

impl<'a> Compiler<'a> {
    /// One of the stock's settings that take no years, under the present scenario.
    pub fn undated_setting(&mut self, key: &str) -> Checked<Option<Located>> {
        let changes = self.undated_changes();

        self.with(&[(Slot::YEAR, BEFORE)], |compiler| {
            compiler.setting(Holder::Stock, key, &changes)
        })
    }

    /// Under the present scenario.
    pub fn start_year(&mut self) -> Checked<Option<i32>> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.start_years,
            (),
            |compiler| {
                let value = compiler.undated_setting("start_year")?;
                value
                    .map(|value| compiler.year_number(&value, "`start_year`"))
                    .transpose()
            },
        )
    }

    /// The stock's `numbers`, under the present scenario.
    pub fn declared_start(&mut self) -> Checked<Start> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.starts,
            (),
            |compiler| {
                let changes = compiler.undated_changes();
                compiler.with(&[(Slot::YEAR, BEFORE)], |compiler| {
                    compiler.numbers_at_start(&changes)
                })
            },
        )
    }

    fn numbers_at_start(&mut self, changes: &[Change<'a>]) -> Checked<Start> {
        let written = self.setting(Holder::Stock, "numbers", changes)?;
        let Some(value) = written.filter(|value| !value.value.is_word("unfished")) else {
            return self.unfished_start();
        };
        let default_rules = |compiler: &mut Self| {
            let (fishery, scaled) = (
                compiler.undated_fishery(changes)?.0,
                compiler.declared.built_in_group("directed"),
            );
            Ok(Arc::new(Regime {
                fishery,
                scaled,
                quotas: Vec::new(),
                links: Vec::new(),
                allocation: None,
                caps: Vec::new(),
            }))
        };
        if let Some(start) = self.equilibrium_start(&value, default_rules)? {
            return Ok(start);
        }
        let frame = self.frame(changes)?;
        let numbers = self.by_age(&value, &frame, Wanted::amount("`numbers`", Unit::FISH))?;
        let (structure, picked) = (frame.structure, self.pick_for(&value, frame.structure, 0)?);
        for (each, is_shared) in [
            ("area", structure.areas > 1 && !picked.by_area),
            ("sex", structure.sexes > 1 && !picked.by_sex),
        ] {
            if is_shared {
                let warning = warning(
                    Warning::Assumed,
                    format!("each {each} starts with all of these numbers"),
                    value.span,
                    format!("not by {each}"),
                );
                self.warn(warning.help(format!(
                    "if they are totals, divide them with a map by {each}"
                )));
            }
        }
        if let Ok((fishery, _)) = self.undated_fishery(changes) {
            self.warnings().check_numbers(&numbers, &fishery, &value);
        }
        self.budget.hold_bytes(8 * structure.cells());
        Ok(Start::Numbers(Arc::new(numbers)))
    }

    pub fn unfished_start(&mut self) -> Checked<Start> {
        let fishery = self.scenarios_undated_fishery()?;
        let structure = fishery.structure();
        let (numbers, ssb) = fishery.unfished_stock();
        let rows: Vec<_> = numbers.chunks(structure.ages).map(<[_]>::to_vec).collect();
        self.budget.hold_bytes(8 * structure.cells());
        Ok(Start::Unfished {
            numbers: Arc::new(by_age_array(structure, &rows)),
            ssb,
        })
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
        let mut given = model
            .form
            .signature()
            .parameters
            .iter()
            .filter_map(|own| Some((own.name, model.argument(own.name)?)));
        let (name, level) = given.next().ok_or(Reported)?;
        let (quantity, wanted) = (Quantity::named(name).ok_or(Reported)?, self.scalar(level)?);
        self.warnings()
            .check_value_for(quantity, &wanted, level.span);

        let formula = Formula::Measure(Measure::total(quantity));
        let target = Target {
            aim: Aim {
                formula,
                name: name.into(),
                unit: "".into(),
            },
            value: wanted.formula,
        };
        Ok(Some(Start::Equilibrium(Equilibrium {
            regime: regime(self)?,
            goal: Goal::Target(target),
            as_of: None,
            span: value.span,
        })))
    }

    /// SSB by area in each year that the stock's `history` gives.
    pub fn declared_history(&mut self) -> Checked<BTreeMap<i32, Vec<f64>>> {
        let Some(history) = self.undated_setting("history")? else {
            return Ok(BTreeMap::new());
        };

        let by_year = match (
            &history.value,
            history.value.entry("ssb").map(|ssb| &ssb.value),
        ) {
            (Value::Map(quantities), Some(ssb @ Value::Map(years)))
                if quantities.len() == 1 && ssb.is_by_year() =>
            {
                years
            }
            _ => {
                return self.fail(
                    error("`history` takes `ssb`, as a map by year", history.span, "")
                        .help(HISTORY),
                );
            }
        };

        let years = by_year
            .iter()
            .map(|(year, ssb)| Ok((year.year().ok_or(Reported)?, self.past_ssb(ssb)?)));
        Ok(each(years)?.into_iter().collect())
    }

    /// One population's recruits come of its total, which may therefore be divided in any way.
    fn past_ssb(&mut self, value: &Located) -> Checked<Vec<f64>> {
        let wanted = Wanted::amount("`ssb`", self.spawning_unit(value.span)?);
        let (parts, is_by_area) = self.by_area(value)?;
        let ssb = each(parts.iter().map(|part| self.number(part, wanted)))?;

        let total = if is_by_area { ssb.iter().sum() } else { ssb[0] };
        self.check_amount(Quantity::Ssb, &Formula::Constant(total), value.span);

        if is_by_area {
            return Ok(ssb);
        }

        if self.scenarios_undated_fishery()?.populations.len() > 1 {
            let error = error(
                "separate populations each need their own SSB",
                value.span,
                "a total",
            );
            return self.fail(error.help("give a map by area for each year"));
        }

        Ok(vec![total / ssb.len() as f64; ssb.len()])
    }

    /// What is known of the spawning before the first of `years`, as a [`crate::ir::Setting`] holds it.
    pub fn history_before(
        &mut self,
        years: &RangeInclusive<i32>,
        timeline: &Timeline,
        start: &Start,
        is_the_stocks_start: bool,
    ) -> Checked<Vec<Option<Vec<f64>>>> {
        let first_age = timeline.0[0].1.fishery.structure().first_age as i32;
        let earlier = years.start() - first_age + 1..*years.start();

        if earlier.is_empty() || !is_the_stocks_start {
            return Ok(earlier.map(|_| None).collect());
        }

        let mut history = self.declared_history()?;
        let is_read = |year: i32| {
            let mut populations = timeline.in_year(year).fishery.populations.iter();
            years.contains(&year) && populations.any(|population| population.form.depends_on_ssb())
        };
        let unknown: Vec<i32> = earlier
            .clone()
            .filter(|year| !history.contains_key(year) && is_read(year + first_age))
            .collect();

        if matches!(start, Start::Numbers(_)) {
            self.warn_of_unknown_spawning(&unknown, *years.start())?;
        }

        Ok(earlier.map(|year| history.remove(&year)).collect())
    }

    fn warn_of_unknown_spawning(&mut self, unknown: &[i32], first_year: i32) -> Checked<()> {
        let (Some(first), Some(last)) = (unknown.first(), unknown.last()) else {
            return Ok(());
        };
        let ages = self.undated_setting("ages")?.ok_or(Reported)?;

        let years = if first == last {
            first.to_string()
        } else {
            format!("{first} to {last}")
        };
        let message = format!(
            "recruits still to come were spawned in {years}, and the SSB on 1 January {first_year} stands in for that"
        );
        let entries: Vec<String> = unknown
            .iter()
            .take(3)
            .map(|year| format!("{year} = …"))
            .collect();
        let help = format!(
            "give the stock `history = {{ ssb = {{ {} }} }}`",
            entries.join(", ")
        );

        self.warn(
            warning(
                Warning::EarlierSpawning,
                message,
                ages.span,
                "fish recruit at the first of these",
            )
            .help(help),
        );
        Ok(())
    }
}
