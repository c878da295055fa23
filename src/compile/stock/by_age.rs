//! Settings by age: a number, a list, a curve, or maps of those.

use super::builder::StockBuilder;
use super::frame::Frame;
use super::split::{Place, Split};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Form, Located, Model, Scalar, Value};
use crate::diagnostic::Span;
use crate::model::{self, ByAge, BySeason, Structure};

/// From a row for each compartment.
pub fn by_age_array(structure: Structure, rows: &[Vec<f64>]) -> ByAge {
    let shape = (structure.compartments(), structure.ages);

    ByAge::from_shape_fn(shape, |(compartment, age)| rows[compartment][age])
}

impl StockBuilder<'_, '_> {
    /// The values of one place.
    pub(super) fn ages(
        &mut self,
        value: &Located,
        frame: &Frame,
        place: Place,
        wanted: Wanted,
    ) -> Checked<Vec<f64>> {
        let part = self.part(value, place)?;
        let values = self.expand(&part, frame, place, wanted.name)?;
        self.compiler.spend(frame.structure.ages, value.span)?;

        let numbers = match values.value {
            Value::List(_) => self.compiler.numbers(&values, wanted)?,
            _ => vec![self.compiler.number(&values, wanted)?; frame.structure.ages],
        };

        // A curve that misses the stock's ages has a warning of its own.
        if !matches!(&part.value, Value::Model(model) if model.form != Form::Lorenzen) {
            self.warnings().check_usual(wanted.name, &numbers, &values);
        }

        Ok(numbers)
    }

    /// For a setting that holds all year.
    pub(super) fn by_age(
        &mut self,
        value: &Located,
        frame: &Frame,
        wanted: Wanted,
    ) -> Checked<ByAge> {
        let rows = each((frame.places()).map(|place| self.ages(value, frame, place, wanted)))?;

        Ok(by_age_array(frame.structure, &rows))
    }

    pub(super) fn by_season(
        &mut self,
        value: &Located,
        frame: &Frame,
        wanted: Wanted,
    ) -> Checked<BySeason> {
        let seasons = each((0..frame.structure.seasons).map(|season| {
            let places = frame.places().map(|own| own.with(Split::Season, season));
            each(places.map(|place| self.ages(value, frame, place, wanted)))
        }))?;

        Ok(BySeason::from_shape_fn(
            frame.structure.shape(),
            |(season, compartment, age)| seasons[season][compartment][age],
        ))
    }

    /// The setting that `wanted` names, with where it was written.
    pub(super) fn stock_by_age(
        &mut self,
        wanted: Wanted,
        frame: &Frame,
    ) -> Checked<Option<(ByAge, Span)>> {
        match self.stock_setting(wanted.name.trim_matches('`'))? {
            Some(value) => Ok(Some((self.by_age(&value, frame, wanted)?, value.span))),
            None => Ok(None),
        }
    }

    /// To one number, or a list with a value for each age.
    fn expand(
        &mut self,
        value: &Located,
        frame: &Frame,
        place: Place,
        name: &str,
    ) -> Checked<Located> {
        let value = self.compiler.matched_to_ages(value, frame.structure)?;

        match &value.value {
            Value::Scalar(_) => Ok(value),
            Value::List(items) if items.len() == frame.structure.ages => Ok(value),
            Value::List(_) => self.wrong_count(&value, frame.structure, name),
            Value::Model(model) if model.form.is_by_length() => {
                let message = format!("{name} cannot take a curve by length in this way");
                self.fail(error(message, value.span, "by length").help(
                    "a curve by length stands in a fleet's gear, alone or multiplied by values by \
                     age",
                ))
            }
            Value::Model(model) if model.form.is_curve() => {
                self.compiler.check_model(model, value.origin)?;
                self.warnings().check_curve_by_age(model, frame.structure);

                let numbers = self.curve(model, frame, place, value.span)?;
                let items = numbers.iter().map(|&own| value.with(Scalar::plain(own)));
                Ok(value.with(self.compiler.list(items.collect(), value.span)?.value))
            }
            Value::Applied(operation, operands) => {
                let operands = (operands.iter()).map(|own| self.expand(own, frame, place, name));
                let operands = each(operands)?;

                let result = self.compiler.apply(*operation, &operands, value.origin)?;
                Ok(value.with(result.value))
            }
            _ => {
                let help = "give one number, a list with a value for each age, or a curve";
                self.compiler.mismatch(&value, "a value by age", Some(help))
            }
        }
    }

    fn wrong_count<T>(&mut self, list: &Located, structure: Structure, name: &str) -> Checked<T> {
        let (count, ages, first) = (list.items().len(), structure.ages, structure.first_age);

        let message = format!("{name} has {count} values, but the stock has {ages} ages");
        let help = format!("give one for each age from {first} to {}", first + ages - 1);
        self.fail_here(error(message, list.origin, format!("{count} values")).help(help))
    }

    fn curve(
        &mut self,
        model: &Model,
        frame: &Frame,
        place: Place,
        span: Span,
    ) -> Checked<Vec<f64>> {
        let ages = frame.structure.each_age();

        match model.form {
            Form::Logistic => {
                let (a50, a95) = (model.number("a50"), model.number("a95"));
                Ok((ages.map(|age| model::by_age::logistic(age, a50, a95))).collect())
            }
            Form::KnifeEdge => {
                let edge = model.number("age");
                Ok((ages.map(|age| model::by_age::knife_edge(age, edge))).collect())
            }
            _ => self.lorenzen(model, frame, place, span),
        }
    }

    fn lorenzen(
        &mut self,
        model: &Model,
        frame: &Frame,
        place: Place,
        span: Span,
    ) -> Checked<Vec<f64>> {
        let structure = frame.structure;
        frame.growth.clone().transpose()?;

        let Some(by_season) = positive_lengths(frame, place) else {
            let help = "give the stock a `length`, with `t0` before the middle of its first age";
            let error = error("`lorenzen` needs a length above 0 at each age", span, "");
            return self.fail_here(error.help(help));
        };

        let mut inverse_lengths = Vec::new();
        for age in model.list("ages") {
            let Some(age) = structure.each_age().position(|own| own == age) else {
                let message = "`lorenzen` names an age that the stock does not have";
                let (first, count) = (structure.first_age, structure.ages);
                let help = format!("its ages are {first}..{}", first + count - 1);
                return self.fail_here(error(message, span, "").help(help));
            };

            let seasons = frame.known_growth()?.seasons.0.iter().zip(&by_season);
            inverse_lengths.push(seasons.map(|(time, lengths)| time / lengths[age]).sum());
        }

        let (lengths, mean) = (by_season[place.season()], model.number("mean"));
        Ok(model::by_age::lorenzen(lengths, mean, &inverse_lengths))
    }
}

/// Of a place's compartment in each season. None where there are none, or one is zero.
fn positive_lengths(frame: &Frame, place: Place) -> Option<Vec<&[f64]>> {
    (0..frame.structure.seasons)
        .map(|season| frame.sizes(place.with(Split::Season, season)).ok())
        .map(|sizes| sizes?.mean_length.as_deref())
        .map(|lengths| lengths.filter(|lengths| lengths.iter().all(|&length| length > 0.0)))
        .collect()
}
