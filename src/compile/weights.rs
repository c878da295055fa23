//! Weights on the values of a swept name, as a prior or a pool states them.

use super::Compiler;
use super::expression::Wanted;
use super::reporter::{Checked, Reporter, error, suggestion};
use super::value::{Form, Located, Model, Unit, Value};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Dimension, Domain, Label, Operator};
use crate::syntax::tree::Name;

const WEIGHT: Wanted = Wanted {
    name: "a weight",
    unit: Unit::NONE,
    domain: Domain::NotNegative,
};

/// One for each of the dimension's labels. The greatest is 1.
pub fn weights(
    compiler: &mut Compiler,
    written: &Located,
    dimension: &Dimension,
) -> Checked<Vec<f64>> {
    let weights = stated(compiler, written, dimension)?;
    compiler.warnings().check_percentages(written);

    let greatest = weights.iter().copied().fold(0.0, f64::max);
    if greatest == 0.0 {
        let message = format!("this gives no weight to any value of `{}`", dimension.name);
        let help =
            "a prior is taken at the values that are swept, and must be above 0 at one of them";
        return compiler.fail(error(message, written.span, "").help(help));
    }

    Ok(weights.iter().map(|weight| weight / greatest).collect())
}

fn stated(compiler: &mut Compiler, written: &Located, dimension: &Dimension) -> Checked<Vec<f64>> {
    let count = dimension.labels.len();

    match &written.value {
        value if value.is_word("uniform") => Ok(vec![1.0; count]),
        Value::List(weights) if weights.len() == count => compiler.numbers(written, WEIGHT),
        Value::List(weights) => {
            let name = &dimension.name;
            let message = format!(
                "this has {} weights, but `{name}` has {count} values",
                weights.len()
            );
            let help = "give one for each, in the order of the sweep";
            compiler.fail(error(message, written.span, "").help(help))
        }
        Value::Map(_) => weights_by_name(compiler, written, dimension),
        _ => densities(compiler, written, dimension),
    }
}

fn weights_by_name(
    compiler: &mut Compiler,
    written: &Located,
    dimension: &Dimension,
) -> Checked<Vec<f64>> {
    let labels = dimension.labels.iter().map(|label| label.text.as_str());
    let mut weights = vec![0.0; labels.len()];

    let example = "{ low = 25%, base = 50%, high = 25% }";
    for (key, weight) in map_by_name(written, example, &mut compiler.reporter)? {
        let Some(level) = labels
            .clone()
            .position(|label| label.to_lowercase() == key.key)
        else {
            let message = format!("`{}` is never `{}`", dimension.name, key.text);
            let help = suggestion(&key.key, labels, "values");
            return compiler.fail(error(message, key.span, "").help(help));
        };

        weights[level] = compiler.number(weight, WEIGHT)?;
    }

    Ok(weights)
}

fn densities(
    compiler: &mut Compiler,
    written: &Located,
    dimension: &Dimension,
) -> Checked<Vec<f64>> {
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

pub fn map_by_name<'v>(
    map: &'v Located,
    example: &str,
    reporter: &mut Reporter,
) -> Checked<Vec<(&'v Name, &'v Located)>> {
    match &map.value {
        Value::Map(entries) if !map.value.is_by_year() => {
            let named = entries
                .iter()
                .filter_map(|(key, value)| Some((key.word()?, value)));
            Ok(named.collect())
        }
        _ => {
            let help = format!("write it as in `{example}`");
            reporter.fail(error("this must be a map by name", map.span, "").help(help))
        }
    }
}
