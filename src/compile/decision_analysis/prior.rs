//! Priors: weights on the values of swept names, or on scenarios.

use super::factor::{Factor, Source};
use super::written::map_by_name;
use crate::compile::Compiler;
use crate::compile::declare::Settings;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error, suggestion};
use crate::compile::sweeps::text_label;
use crate::compile::value::{Form, Located, Model, Unit, Value};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Dimension, Domain, Label, Operator};
use crate::syntax::tree::Name;

const WEIGHT: Wanted = Wanted {
    name: "a weight",
    unit: Unit::NONE,
    domain: Domain::NotNegative,
};

/// The factors that it covers are independent, and any other has equal weights.
pub struct Prior {
    pub name: Option<String>,
    pub span: Span,
    marginals: Vec<Marginal>,
}

struct Marginal {
    factor: usize,
    /// For each level. The greatest is 1.
    weights: Vec<f64>,
}

impl Prior {
    pub fn dimension(priors: &[Self]) -> Option<Dimension> {
        let labels = priors
            .iter()
            .map(|prior| prior.name.as_ref().map(text_label));

        Some(Dimension {
            name: "prior".into(),
            unit: String::new(),
            labels: labels.collect::<Option<_>>()?,
        })
    }

    pub fn covers(&self, factor: usize) -> bool {
        self.marginals.iter().any(|own| own.factor == factor)
    }

    pub fn weight(&self, factors: &[Factor], entry: usize, given: Option<usize>) -> f64 {
        let counted = self
            .marginals
            .iter()
            .filter(|own| Some(own.factor) != given);
        counted
            .map(|own| own.weights[factors[own.factor].levels[entry]])
            .product()
    }
}

pub struct PriorReader<'c, 'a> {
    pub compiler: &'c mut Compiler<'a>,
    pub source: &'c Source<'c>,
}

impl<'a> PriorReader<'_, 'a> {
    pub fn priors(&mut self, settings: &Settings<'a>) -> Checked<Vec<Prior>> {
        if let (Some(one), Some(several)) = (settings.written("prior"), settings.written("priors"))
        {
            let message = "give `prior` or `priors`, not both";
            let error = error(message, several.span, "several")
                .at(one.span, "one")
                .help("name the one, and add it to `priors`");
            return self.compiler.fail(error);
        }

        if let Some(written) = settings.get("priors") {
            let value = self.compiler.detached_value(written)?;
            let example = "{ flat = { steepness = uniform } }";
            let named = map_by_name(&value, example, &mut self.compiler.reporter)?;
            return each(
                named
                    .into_iter()
                    .map(|(name, value)| self.prior(Some(name), value)),
            );
        }

        if let Some(written) = settings.get("prior") {
            let value = self.compiler.detached_value(written)?;
            return Ok(vec![self.prior(None, &value)?]);
        }

        Ok(vec![Prior {
            name: None,
            span: settings.name().span,
            marginals: Vec::new(),
        }])
    }

    fn prior(&mut self, name: Option<&Name>, value: &Located) -> Checked<Prior> {
        let example = "{ steepness = beta(a = 4, b = 1.5) }";
        let over = map_by_name(value, example, &mut self.compiler.reporter)?;
        let marginals = over
            .into_iter()
            .map(|(swept, written)| self.marginal(swept, written));

        Ok(Prior {
            name: name.map(|name| name.text.clone()),
            span: value.span,
            marginals: each(marginals)?,
        })
    }

    fn marginal(&mut self, swept: &Name, written: &Located) -> Checked<Marginal> {
        let factor = self
            .source
            .factor_named(swept, &mut self.compiler.reporter)?;
        let weights = self.weights(written, &self.source.factors[factor].dimension)?;

        let greatest = weights.iter().copied().fold(0.0, f64::max);
        if greatest == 0.0 {
            let message = format!("this gives no weight to any value of `{}`", swept.text);
            let help =
                "a prior is taken at the values that are swept, and must be above 0 at one of them";
            return self
                .compiler
                .fail(error(message, written.span, "").help(help));
        }

        Ok(Marginal {
            factor,
            weights: weights.iter().map(|weight| weight / greatest).collect(),
        })
    }

    /// One for each of the dimension's labels.
    fn weights(&mut self, written: &Located, dimension: &Dimension) -> Checked<Vec<f64>> {
        let count = dimension.labels.len();

        match &written.value {
            value if value.is_word("uniform") => Ok(vec![1.0; count]),
            Value::List(weights) if weights.len() == count => {
                self.compiler.numbers(written, WEIGHT)
            }
            Value::List(weights) => {
                let name = &dimension.name;
                let message = format!(
                    "this has {} weights, but `{name}` has {count} values",
                    weights.len()
                );
                let help = "give one for each, in the order of the sweep";
                self.compiler
                    .fail(error(message, written.span, "").help(help))
            }
            Value::Map(_) => self.weights_by_name(written, dimension),
            _ => self.densities(written, dimension),
        }
    }

    fn weights_by_name(&mut self, written: &Located, dimension: &Dimension) -> Checked<Vec<f64>> {
        let labels = dimension.labels.iter().map(|label| label.text.as_str());
        let mut weights = vec![0.0; labels.len()];

        let example = "{ low = 25%, base = 50%, high = 25% }";
        for (key, weight) in map_by_name(written, example, &mut self.compiler.reporter)? {
            let Some(level) = labels
                .clone()
                .position(|label| label.to_lowercase() == key.key)
            else {
                let message = format!("`{}` is never `{}`", dimension.name, key.text);
                let help = suggestion(&key.key, labels, "values");
                return self.compiler.fail(error(message, key.span, "").help(help));
            };

            weights[level] = self.compiler.number(weight, WEIGHT)?;
        }

        Ok(weights)
    }

    fn densities(&mut self, written: &Located, dimension: &Dimension) -> Checked<Vec<f64>> {
        let compiler = &mut *self.compiler;
        let Some(model) = compiler.model_of(written, &[Form::Point, Form::Beta])? else {
            return compiler.mismatch(written, "`uniform`, `point(…)`, `beta(…)` or weights", None);
        };

        let labels = &dimension.labels;
        let numbers: Vec<f64> = labels.iter().filter_map(|label| label.number).collect();
        if numbers.len() < labels.len() || !dimension.unit.is_empty() {
            let message = format!("the values of `{}` are not plain numbers", dimension.name);
            let help = "give a list of weights, one for each";
            return compiler.fail(error(message, written.span, "").help(help));
        }

        if model.form == Form::Point {
            let at = model.number("at");
            return Ok(numbers
                .iter()
                .map(|&number| Operator::Equal.apply(number, at))
                .collect());
        }

        beta_densities(&model, &numbers, labels, written.span).or_else(|error| compiler.fail(error))
    }
}

/// The density is z^(a − 1)·(1 − z)^(b − 1), with z = (x − low)/(high − low). It is scaled by its
/// greatest value on a log scale, so that a sharp prior does not underflow.
fn beta_densities(
    model: &Model,
    numbers: &[f64],
    labels: &[Label],
    span: Span,
) -> Result<Vec<f64>, Diagnostic> {
    let low = model.number("low");
    let high = model.optional("high").unwrap_or(1.0);

    let mut logs = Vec::new();
    for (number, label) in numbers.iter().zip(labels) {
        let z = (number - low) / (high - low);
        let log =
            log_power(z, model.number("a") - 1.0) + log_power(1.0 - z, model.number("b") - 1.0);

        let is_within = low < high && (0.0..=1.0).contains(&z);
        if !is_within || log.is_nan() || log == f64::INFINITY {
            let message = format!("this prior has no finite density at {}", label.text);
            let help = format!(
                "it runs from `low = {low}` to `high = {high}`; widen those, or give a list of \
                 weights"
            );
            return Err(error(message, span, "").help(help));
        }

        logs.push(log);
    }

    let greatest = logs.iter().copied().fold(f64::MIN, f64::max);
    Ok(logs.iter().map(|log| libm::exp(log - greatest)).collect())
}

/// ln(base^exponent), with 0^0 = 1.
fn log_power(base: f64, exponent: f64) -> f64 {
    if exponent == 0.0 {
        0.0
    } else {
        exponent * libm::log(base)
    }
}
