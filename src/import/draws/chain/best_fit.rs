//! The best fit's assessment, made over into each draw's in turn.

use super::parameters::Parameters;
use super::posteriors::Draw;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Assessment, Biology, Estimated, History, Results};
use crate::import::digits::scaled;
use crate::import::draws::estimates::Estimates;
use crate::import::grid::{Grid, Place};
use crate::model::Curve;

/// The parts of it that a draw replaces.
pub struct BestFit<'a> {
    derived: &'a Estimates,
    parameters: &'a Parameters,
    numbers: Grid<Vec<f64>>,
    biologies: Vec<Biology>,
    curves: Vec<Curve>,
    history: Vec<History>,
}

impl<'a> BestFit<'a> {
    pub fn of(model: &mut Assessment, derived: &'a Estimates, parameters: &'a Parameters) -> Self {
        Self {
            derived,
            parameters,
            numbers: model.numbers.clone(),
            biologies: biologies(model).map(|own| own.clone()).collect(),
            curves: curves(model).map(|own| *own).collect(),
            history: std::mem::take(&mut model.history),
        }
    }

    pub fn make_over(&self, model: &mut Assessment, draw: Draw) -> Result<(), Diagnostic> {
        let factors = self.parameters.mortality_factors(draw)?;
        for (own, best) in biologies(model).zip(&self.biologies) {
            let rates = &best.natural_mortality;
            own.natural_mortality = rates.map(|place, m| scaled(m, factors[place.sex]));
        }

        // Fish that settle w years into a season are counted e^(M·w) times.
        let counted = libm::pow(self.biologies[0].recruits_per_settler, factors[0] - 1.0);
        let virgin_ssb = draw.required("ssb_virgin")?;
        let ssb_ratio = self.required_ratio(draw, "ssb_virgin")?;
        let r0_ratio = self.required_ratio(draw, "recr_virgin")? * counted;

        for (own, best) in curves(model).zip(&self.curves) {
            *own = Curve {
                form: self.parameters.form(draw, best.form, virgin_ssb)?,
                r0: best.r0 * r0_ratio,
                ssb0: best.ssb0.map(|ssb0| ssb0 * ssb_ratio),
            };
        }

        model.numbers = self.numbers(model, draw, counted)?;
        model.history = self.history(model, draw, counted)?;
        Ok(())
    }

    /// The draw's value over the best fit's. None where either lacks it.
    fn ratio(&self, draw: Draw, label: &str) -> Result<Option<f64>, Diagnostic> {
        let best = self.derived.get(label).filter(|&best| best > 0.0);
        Ok(draw.derived(label)?.zip(best).map(|(own, best)| own / best))
    }

    fn required_ratio(&self, draw: Draw, label: &str) -> Result<f64, Diagnostic> {
        draw.required(label)?;

        let fault = || super::other_model(&format!("the report has no {label}"));
        self.ratio(draw, label)?.ok_or_else(fault)
    }

    /// The chain sums the growth groups, so each keeps its share in the best fit. It lacks the fish
    /// that are still to settle, which follow the draw's recruits.
    fn numbers(
        &self,
        model: &Assessment,
        draw: Draw,
        counted: f64,
    ) -> Result<Grid<Vec<f64>>, Diagnostic> {
        let mut numbers = self.numbers.clone();

        for (place, by_age) in numbers.iter_mut() {
            let totals = &draw.numbers()[&(place.area, place.sex)];

            for (index, fish) in by_age.iter_mut().enumerate() {
                if is_to_settle(model, place, index) {
                    let spawned = model.start_year - (model.recruit_lag + index) as i32;
                    *fish *= counted * self.required_ratio(draw, &format!("recr_{spawned}"))?;
                } else if let Some(age) = own_age(model, place, index) {
                    let total = totals.get(age).copied().unwrap_or(0.0);
                    *fish = total * self.share(model, place, index, age);
                }
            }
        }
        Ok(numbers)
    }

    /// That of one growth group, among the settled fish of its area, sex and `age`.
    fn share(&self, model: &Assessment, place: Place, index: usize, age: usize) -> f64 {
        let mut total = 0.0;
        let mut groups = 0.0;

        for group in 0..model.shape.groups {
            let other = Place { group, ..place };
            for (index, fish) in self.numbers[other].iter().enumerate() {
                if own_age(model, other, index) == Some(age) && !is_to_settle(model, other, index) {
                    total += fish;
                    groups += 1.0;
                }
            }
        }

        match total > 0.0 {
            true => self.numbers[place][index] / total,
            false => 1.0 / groups,
        }
    }

    /// SSB and recruits, as far back as the chain has every year. The rest is not the draw's.
    fn history(
        &self,
        model: &Assessment,
        draw: Draw,
        counted: f64,
    ) -> Result<Vec<History>, Diagnostic> {
        let mut history = Vec::new();

        for best in &self.history {
            let (label, lag, factor) = match best.quantity {
                Estimated::Ssb => ("ssb", 0, 1.0),
                Estimated::Recruits => ("recr", model.recruit_lag as i32, counted),
                _ => continue,
            };

            let mut values = Vec::new();
            for (year, value) in (best.first_year - lag..).zip(&best.values) {
                match self.ratio(draw, &format!("{label}_{year}"))? {
                    Some(ratio) => values.push(value * ratio * factor),
                    None => values.clear(),
                }
            }

            history.extend((!values.is_empty()).then(|| History {
                quantity: best.quantity,
                first_year: best.first_year + (best.values.len() - values.len()) as i32,
                values,
            }));
        }
        Ok(history)
    }
}

/// The assessment's age for the stock's age at that `index`.
fn own_age(model: &Assessment, place: Place, index: usize) -> Option<usize> {
    let shift = model.groups[place.group].age_shift;
    (model.ages.start() + index).checked_add_signed(-shift)
}

fn is_to_settle(model: &Assessment, place: Place, index: usize) -> bool {
    let group = &model.groups[place.group];
    (index, 0) < (group.years_to_settlement, group.settlement_season)
}

fn biologies(model: &mut Assessment) -> impl Iterator<Item = &mut Biology> {
    let mut all: Vec<_> = model.years.iter_mut().map(|own| &mut own.biology).collect();

    if let Results::Synthesis(results) = &mut model.results {
        all.push(&mut results.unfished.biology);
        all.extend(
            results
                .spr_target
                .as_mut()
                .map(|own| &mut own.conditions.biology),
        );
    }
    all.into_iter()
}

fn curves(model: &mut Assessment) -> impl Iterator<Item = &mut Curve> {
    let mut all = vec![&mut model.recruitment.curve];

    if let Results::Synthesis(results) = &mut model.results {
        all.push(&mut results.unfished.curve);
        all.extend(results.spr_target.as_mut().map(|own| &mut own.curve));
    }
    all.into_iter()
}
