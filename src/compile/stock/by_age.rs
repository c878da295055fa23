//! Settings by age: a number, a list, a curve, or a map of those by area or sex.

use std::rc::Rc;

use super::{Change, Growth, Holder};
use crate::compile::Compiler;
use crate::compile::declare::SEXES;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{Form, Located, Model, Scalar, Value};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{ByAge, Structure};
use crate::syntax::tree::Name;

/// What curves are worked out on.
#[derive(Clone)]
pub struct Frame {
    pub structure: Structure,
    /// None while growth itself is being worked out.
    pub growth: Option<Checked<Rc<Growth>>>,
}

/// The part of a setting that holds for one compartment.
pub struct Picked {
    /// The error, not yet reported, is that a map has nothing for it.
    pub value: Result<Located, Diagnostic>,
    pub by_area: bool,
    pub by_sex: bool,
}

impl Frame {
    pub fn known_growth(&self) -> Checked<&Growth> {
        self.growth
            .as_ref()
            .and_then(|growth| growth.as_deref().ok())
            .ok_or(Reported)
    }
}

pub fn ln_19() -> f64 {
    libm::log(19.0)
}

pub fn by_age_array(structure: Structure, rows: &[Vec<f64>]) -> ByAge {
    ByAge::from_shape_fn(
        (structure.compartments(), structure.ages),
        |(compartment, age)| rows[compartment][age],
    )
}

impl<'a> Compiler<'a> {
    /// Goes down through maps by year, sex and area. With no `area`, it stops at a map by area.
    pub(super) fn pick(
        &mut self,
        value: &Located,
        area: Option<usize>,
        sex: usize,
    ) -> Checked<Picked> {
        let (mut value, mut by_area, mut by_sex) = (self.in_force(value)?, false, false);
        while let Value::Map(entries) = &value.value {
            let keys: Vec<_> = entries.iter().filter_map(|(key, _)| key.word()).collect();
            let key = match (self.is_by_area(&keys, by_area)?, area) {
                (true, None) => break,
                (true, Some(area)) => {
                    by_area = true;
                    self.declared.areas[area].key.as_str()
                }
                (false, _) => {
                    by_sex = true;
                    SEXES[sex]
                }
            };
            let Some(entry) = value.value.entry(key) else {
                let error = error(
                    format!("this map has no value for `{key}`"),
                    value.origin,
                    "incomplete",
                );
                return Ok(Picked {
                    value: Err(error.help(format!("add `{key} = …`"))),
                    by_area,
                    by_sex,
                });
            };
            value = self.in_force(entry)?;
        }
        Ok(Picked {
            value: Ok(value),
            by_area,
            by_sex,
        })
    }

    /// Otherwise the keys are sexes.
    fn is_by_area(&mut self, keys: &[&Name], is_within_an_area: bool) -> Checked<bool> {
        let declared = self.declared;
        let (is_area, is_sex) = (
            |key: &&Name| declared.area_named(&key.key).is_some(),
            |key: &&Name| SEXES.contains(&key.key.as_str()),
        );
        let by_sex = keys.iter().any(is_sex) && (is_within_an_area || !keys.iter().any(is_area));
        if by_sex && declared.sexes == 1 {
            let error = error(
                "this is given by sex, but the stock has its sexes combined",
                keys[0].span,
                "",
            );
            return self.fail(error.help("add `sexes = [female, male]` to the stock"));
        }
        for key in keys
            .iter()
            .filter(|key| if by_sex { !is_sex(key) } else { !is_area(key) })
        {
            if by_sex {
                self.reporter.report(
                    error("the sexes are `female` and `male`", key.span, "unknown sex")
                        .help("use one of them"),
                );
            } else {
                declared.report_unknown(key, "area", declared.area_names(), &mut self.reporter);
            }
        }
        if keys
            .iter()
            .all(|key| if by_sex { is_sex(key) } else { is_area(key) })
        {
            Ok(!by_sex)
        } else {
            Err(Reported)
        }
    }

    pub(super) fn pick_for(
        &mut self,
        value: &Located,
        structure: Structure,
        compartment: usize,
    ) -> Checked<Picked> {
        self.pick(
            value,
            Some(compartment / structure.sexes),
            compartment % structure.sexes,
        )
    }

    pub(super) fn present(&mut self, picked: Picked) -> Checked<Located> {
        picked.value.or_else(|missing| self.fail(missing))
    }

    pub(super) fn part_for(
        &mut self,
        value: &Located,
        structure: Structure,
        compartment: usize,
    ) -> Checked<Located> {
        let picked = self.pick_for(value, structure, compartment)?;
        self.present(picked)
    }

    /// The values of one compartment.
    pub(super) fn ages(
        &mut self,
        value: &Located,
        frame: &Frame,
        compartment: usize,
        wanted: Wanted,
    ) -> Checked<Vec<f64>> {
        let part = self.part_for(value, frame.structure, compartment)?;
        let values = self.expand(&part, frame, compartment, wanted.name)?;
        self.spend(frame.structure.ages, value.span)?;

        let numbers = match values.value {
            Value::List(_) => self.numbers(&values, wanted)?,
            _ => vec![self.number(&values, wanted)?; frame.structure.ages],
        };

        // A curve that misses the stock's ages has a warning of its own.
        if !matches!(&part.value, Value::Model(model) if model.form != Form::Lorenzen) {
            self.warnings().check_usual(wanted.name, &numbers, &values);
        }

        Ok(numbers)
    }

    pub(super) fn by_age(
        &mut self,
        value: &Located,
        frame: &Frame,
        wanted: Wanted,
    ) -> Checked<ByAge> {
        let rows = (0..frame.structure.compartments())
            .map(|compartment| self.ages(value, frame, compartment, wanted));
        Ok(by_age_array(frame.structure, &each(rows)?))
    }

    pub(super) fn stock_by_age(
        &mut self,
        wanted: Wanted,
        frame: &Frame,
        changes: &[Change<'a>],
    ) -> Checked<Option<(ByAge, Span)>> {
        let Some(value) = self.setting(Holder::Stock, wanted.name.trim_matches('`'), changes)?
        else {
            return Ok(None);
        };
        Ok(Some((self.by_age(&value, frame, wanted)?, value.span)))
    }

    /// One number, or one for each area; with whether it was given by area.
    pub(super) fn by_area(&mut self, value: &Located) -> Checked<(Vec<Located>, bool)> {
        let picked =
            each((0..self.declared.area_count()).map(|area| self.pick(value, Some(area), 0)))?;
        if picked.iter().any(|picked| picked.by_sex) {
            let error = error("this cannot be given by sex", value.span, "");
            return self
                .fail(error.help("`recruit_female_share` divides recruits between the sexes"));
        }
        let is_by_area = picked.iter().any(|picked| picked.by_area);
        Ok((
            each(picked.into_iter().map(|picked| self.present(picked)))?,
            is_by_area,
        ))
    }

    /// To one number, or a list with a value for each age.
    fn expand(
        &mut self,
        value: &Located,
        frame: &Frame,
        compartment: usize,
        name: &str,
    ) -> Checked<Located> {
        let Structure {
            first_age, ages, ..
        } = frame.structure;
        let value = &self.matched_to_ages(value, frame.structure)?;

        match &value.value {
            Value::Scalar(_) => Ok(value.clone()),
            Value::List(items) if items.len() == ages => Ok(value.clone()),
            Value::List(items) => {
                let message = format!(
                    "{name} has {} values, but the stock has {ages} ages",
                    items.len()
                );
                let error = error(message, value.origin, format!("{} values", items.len()));
                self.fail_here(error.help(format!(
                    "give one for each age from {first_age} to {}",
                    first_age + ages - 1
                )))
            }
            Value::Model(model) if model.form.is_by_length() => {
                let error = error(
                    format!("{name} cannot take a curve by length in this way"),
                    value.span,
                    "by length",
                );
                self.fail(
                    error.help("a curve by length stands in a fleet's gear, alone or multiplied by values by age"),
                )
            }
            Value::Model(model) if model.form.is_curve() => {
                self.check_model(model, value.origin)?;
                self.warnings().check_curve_by_age(model, frame.structure);
                let numbers = self.curve(model, frame, compartment, value.span)?;
                let list = self.list(
                    numbers
                        .into_iter()
                        .map(|number| value.with(Scalar::plain(number)))
                        .collect(),
                    value.span,
                )?;
                Ok(value.with(list.value))
            }
            Value::Applied(operation, operands) => {
                let operands = each(
                    operands
                        .iter()
                        .map(|operand| self.expand(operand, frame, compartment, name)),
                )?;
                Ok(value.with(self.apply(*operation, &operands, value.origin)?.value))
            }
            _ => self.mismatch(
                value,
                "a value by age",
                Some("give one number, a list with a value for each age, or a curve"),
            ),
        }
    }

    fn curve(
        &mut self,
        model: &Model,
        frame: &Frame,
        compartment: usize,
        span: Span,
    ) -> Checked<Vec<f64>> {
        let ages = (0..frame.structure.ages).map(|age| (frame.structure.first_age + age) as f64);
        match model.form {
            Form::Logistic => {
                let (a50, a95) = (model.number("a50"), model.number("a95"));
                Ok(ages
                    .map(|age| 1.0 / (1.0 + libm::exp(-ln_19() * (age - a50) / (a95 - a50))))
                    .collect())
            }
            Form::KnifeEdge => {
                let edge = model.number("age") * (1.0 - crate::ir::TOLERANCE);
                Ok(ages.map(|age| f64::from(age >= edge)).collect())
            }
            _ => self.lorenzen(model, frame, compartment, span),
        }
    }

    /// M = c/L at mid-year, with c such that the mean over the ages named is `mean`.
    fn lorenzen(
        &mut self,
        model: &Model,
        frame: &Frame,
        compartment: usize,
        span: Span,
    ) -> Checked<Vec<f64>> {
        let growth = frame.growth.clone().transpose()?;
        let lengths = growth
            .as_ref()
            .and_then(|growth| growth.compartments[compartment].mean_length.as_ref());
        let Some(lengths) = lengths.filter(|lengths| lengths.iter().all(|&length| length > 0.0))
        else {
            let error = error("`lorenzen` needs a length above 0 at each age", span, "");
            return self.fail_here(
                error.help(
                    "give the stock a `length`, with `t0` before the middle of its first age",
                ),
            );
        };
        let first = frame.structure.first_age as f64;
        let inverse = |age: f64| {
            lengths
                .get((age - first) as usize)
                .filter(|_| age >= first && age.fract() == 0.0)
                .map(|length| 1.0 / length)
        };
        let Some(inverses) = model
            .list("ages")
            .into_iter()
            .map(inverse)
            .collect::<Option<Vec<_>>>()
        else {
            let error = error(
                "`lorenzen` names an age that the stock does not have",
                span,
                "",
            );
            return self.fail_here(error.help(format!(
                "its ages are {first}..{}",
                first + lengths.len() as f64 - 1.0
            )));
        };
        let factor = model.number("mean") * inverses.len() as f64 / inverses.iter().sum::<f64>();
        Ok(lengths.iter().map(|length| factor / length).collect())
    }
}
