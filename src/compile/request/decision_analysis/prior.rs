//! Priors: weights on the values of swept names, or on scenarios.

use super::factor::{Factor, words};
use super::not_a_map;
use crate::compile::Compiler;
use crate::compile::declare::Settings;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error, suggestion};
use crate::compile::value::{Form, Located, Model, Value};
use crate::diagnostic::Span;
use crate::ir::{Dimension, Domain, Label, Operator};
use crate::syntax::tree::Name;

/// The factors that it covers are independent, and any other has equal weights.
pub struct Prior {
    pub name: Option<String>,
    pub span: Span,
    /// Factors, each with a weight for each level. The greatest is 1.
    weights: Vec<(usize, Vec<f64>)>,
}

impl Prior {
    pub fn dimension(priors: &[Self]) -> Option<Dimension> {
        let labels = priors
            .iter()
            .map(|prior| prior.name.as_ref().map(words))
            .collect::<Option<_>>()?;
        Some(Dimension {
            name: "prior".into(),
            unit: String::new(),
            labels,
        })
    }

    pub fn covers(&self, factor: usize) -> bool {
        self.weights.iter().any(|&(own, _)| own == factor)
    }

    pub fn weight(&self, factors: &[Factor], entry: usize, given: Option<usize>) -> f64 {
        let counted = self
            .weights
            .iter()
            .filter(|&&(factor, _)| Some(factor) != given);
        counted
            .map(|(factor, weights)| weights[factors[*factor].levels[entry]])
            .product()
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn priors(
        &mut self,
        settings: &Settings<'a>,
        factors: &[Factor],
    ) -> Checked<Vec<Prior>> {
        if let (Some(one), Some(several)) = (settings.written("prior"), settings.written("priors"))
        {
            let error = error(
                "give `prior` or `priors`, not both",
                several.span,
                "several",
            );
            return self.fail(
                error
                    .at(one.span, "one")
                    .help("name the one, and add it to `priors`"),
            );
        }
        if let Some(written) = settings.get("priors") {
            let value = self.detached(|compiler| compiler.evaluate(written)).0?;
            let named = self.by_name(&value, "{ flat = { steepness = uniform } }")?;
            return each(
                named
                    .into_iter()
                    .map(|(name, value)| self.prior(Some(name.text), &value, factors)),
            );
        }
        let Some(written) = settings.get("prior") else {
            return Ok(vec![Prior {
                name: None,
                span: settings.name().span,
                weights: Vec::new(),
            }]);
        };
        let value = self.detached(|compiler| compiler.evaluate(written)).0?;
        Ok(vec![self.prior(None, &value, factors)?])
    }

    pub(super) fn by_name(
        &mut self,
        value: &Located,
        example: &str,
    ) -> Checked<Vec<(Name, Located)>> {
        let Value::Map(entries) = &value.value else {
            return self.fail(not_a_map(value.span, example));
        };
        let named = entries
            .iter()
            .map(|(key, value)| Some((key.word()?.clone(), value.clone())));
        named
            .collect::<Option<_>>()
            .map_or_else(|| self.fail(not_a_map(value.span, example)), Ok)
    }

    fn prior(
        &mut self,
        name: Option<String>,
        value: &Located,
        factors: &[Factor],
    ) -> Checked<Prior> {
        let over = self.by_name(value, "{ steepness = beta(a = 4, b = 1.5) }")?;
        let weights = each(over.iter().map(|(swept, belief)| {
            let factor = self.factor_named(swept, factors)?;
            let weights = self.beliefs(belief, &factors[factor].dimension)?;
            let greatest = weights.iter().copied().fold(0.0, f64::max);
            if greatest == 0.0 {
                let error = error(format!("this gives no weight to any value of `{}`", swept.text), belief.span, "");
                return self.fail(
                    error.help("a prior is taken at the values that are swept, and must be above 0 at one of them"),
                );
            }
            Ok((factor, weights.iter().map(|weight| weight / greatest).collect()))
        }))?;
        Ok(Prior {
            name,
            span: value.span,
            weights,
        })
    }

    /// A weight for each of the dimension's labels.
    fn beliefs(
        &mut self,
        belief: &Located,
        Dimension { name, unit, labels }: &Dimension,
    ) -> Checked<Vec<f64>> {
        let wanted = Wanted::plain("a weight", Domain::NotNegative);
        match &belief.value {
            value if value.is_word("uniform") => Ok(vec![1.0; labels.len()]),
            Value::List(weights) if weights.len() == labels.len() => self.numbers(belief, wanted),
            Value::List(weights) => {
                let message = format!(
                    "this has {} weights, but `{name}` has {} values",
                    weights.len(),
                    labels.len()
                );
                self.fail(
                    error(message, belief.span, "")
                        .help("give one for each, in the order of the sweep"),
                )
            }
            Value::Map(_) => {
                let mut weights = vec![0.0; labels.len()];
                for (key, weight) in
                    self.by_name(belief, "{ low = 25%, base = 50%, high = 25% }")?
                {
                    let Some(level) = labels
                        .iter()
                        .position(|label| label.text.to_lowercase() == key.key)
                    else {
                        let help = suggestion(
                            &key.key,
                            labels.iter().map(|label| label.text.as_str()),
                            "values",
                        );
                        return self.fail(
                            error(format!("`{name}` is never `{}`", key.text), key.span, "")
                                .help(help),
                        );
                    };
                    weights[level] = self.number(&weight, wanted)?;
                }
                Ok(weights)
            }
            _ => match (
                self.model_of(belief, &[Form::Point, Form::Beta])?,
                labels
                    .iter()
                    .map(|label| label.number)
                    .collect::<Option<Vec<_>>>(),
            ) {
                (None, _) => {
                    self.mismatch(belief, "`uniform`, `point(…)`, `beta(…)` or weights", None)
                }
                (Some(model), Some(numbers)) if unit.is_empty() => {
                    self.densities(&model, &numbers, labels, belief.span)
                }
                _ => self.fail(
                    error(
                        format!("the values of `{name}` are not plain numbers"),
                        belief.span,
                        "",
                    )
                    .help("give a list of weights, one for each"),
                ),
            },
        }
    }

    /// The beta density is z^(a − 1)·(1 − z)^(b − 1), with z = (x − low)/(high − low). It is scaled by its greatest
    /// value on a log scale, so that a sharp prior does not underflow.
    fn densities(
        &mut self,
        model: &Model,
        numbers: &[f64],
        labels: &[Label],
        span: Span,
    ) -> Checked<Vec<f64>> {
        if model.form == Form::Point {
            return Ok(numbers
                .iter()
                .map(|&number| Operator::Equal.apply(number, model.number("at")))
                .collect());
        }
        let (low, high) = (model.number("low"), model.optional("high").unwrap_or(1.0));
        let power = |base: f64, exponent: f64| {
            if exponent == 0.0 {
                0.0
            } else {
                exponent * libm::log(base)
            }
        };
        let log_density = |&number: &f64| {
            let z = (number - low) / (high - low);
            if low < high && (0.0..=1.0).contains(&z) {
                power(z, model.number("a") - 1.0) + power(1.0 - z, model.number("b") - 1.0)
            } else {
                f64::NAN
            }
        };
        let logs: Vec<f64> = numbers.iter().map(log_density).collect();
        if let Some(level) = logs
            .iter()
            .position(|&log| log.is_nan() || log == f64::INFINITY)
        {
            let error = error(
                format!("this prior has no finite density at {}", labels[level].text),
                span,
                "",
            );
            return self.fail(error.help(format!(
                "it runs from `low = {low}` to `high = {high}`; widen those, or give a list of weights"
            )));
        }
        let greatest = logs.iter().copied().fold(f64::MIN, f64::max);
        Ok(logs.iter().map(|log| libm::exp(log - greatest)).collect())
    }
}
