//! Distributions: of recruitment, of survival, and of a factor in a formula.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::compile::Compiler;
use crate::compile::load::Loaded;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::tree::{values_stated_in, walk};
use crate::compile::value::{Form, Located, Model, Needs, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Distribution, Draw, Formula};
use crate::numeric::statistics::mean;
use crate::syntax::block_word;
use crate::syntax::tree::{ExpressionKind, Statement};

pub fn is_a_distribution(value: &Value) -> bool {
    matches!(value, Value::Model(model) if Form::DISTRIBUTIONS.contains(&model.form))
}

pub fn distribution(compiler: &mut Compiler, value: &Located) -> Checked<Distribution> {
    let Some(model) = compiler.model_of(value, &Form::DISTRIBUTIONS)? else {
        let wanted = "`lognormal(…)`, `inverse_gaussian(…)`, `resample(…)` or `mixture(…)`";
        return compiler.mismatch(
            value,
            wanted,
            Some("write it as in `lognormal(sigma = 0.6)`"),
        );
    };

    match model.form {
        Form::Lognormal => Ok(Distribution::Lognormal {
            sigma: model.number("sigma"),
            rho: model.number("rho"),
        }),
        Form::InverseGaussian => Ok(inverse_gaussian(&model.list("past"))),
        Form::Resample => resampled(compiler, &model, value.span),
        _ => compiler.nested(1, value.span, |compiler| {
            mixture(compiler, &model, value.span)
        }),
    }
}

/// One that can multiply anything.
pub fn factor_distribution(compiler: &mut Compiler, value: &Located) -> Checked<Distribution> {
    let distribution = distribution(compiler, value)?;
    if !distribution.draws_recruits() {
        return Ok(distribution);
    }

    let message = "this draws numbers of recruits, which only `deviations` can take";
    let help = "for a factor, resample logarithms, as in `resample([0.3, -0.5, 0.1])`";
    compiler.fail(value.with_origin(error(message, value.span, "").help(help)))
}

/// A distribution as a number.
pub(super) fn drawn(compiler: &mut Compiler, value: &Located) -> Checked<Scalar> {
    let draw = Draw {
        distribution: factor_distribution(compiler, value)?,
        key: key_of(compiler.loaded, value.origin),
        span: value.origin,
    };

    Ok(Scalar::new(
        Formula::Draw(Arc::new(draw)),
        Unit::NONE,
        Needs::DRAW,
    ))
}

/// The variance is A/H − 1, for the arithmetic and harmonic means.
fn inverse_gaussian(past: &[f64]) -> Distribution {
    let inverses: Vec<f64> = past.iter().map(|value| 1.0 / value).collect();
    let variance = (mean(past) * mean(&inverses) - 1.0).max(0.0);

    Distribution::InverseGaussian { variance }
}

fn resampled(compiler: &mut Compiler, model: &Model, span: Span) -> Checked<Distribution> {
    let listed = model.argument("deviations").ok_or(Reported)?;
    let values = model.list("deviations");
    compiler.budget.hold_bytes(8 * values.len());

    let unit = compiler.scalar(&listed.items()[0])?.unit;
    if unit == Unit::NONE {
        return resampled_deviations(compiler, model, values, span);
    }

    let message = if unit != Unit::FISH {
        "`resample` takes log deviations, or recruits in `fish`"
    } else if values.iter().any(|&recruits| recruits < 0.0) {
        "recruits cannot be negative"
    } else if model.argument("centered").is_some() {
        "recruits are drawn as they are, and cannot be `centered`"
    } else {
        return Ok(Distribution::Recruits(values.into()));
    };

    let help = "write it as in `resample(history.recruits[1990..2020])`";
    compiler.fail_here(error(message, listed.span, "").help(help))
}

fn resampled_deviations(
    compiler: &mut Compiler,
    model: &Model,
    deviations: Vec<f64>,
    span: Span,
) -> Checked<Distribution> {
    compiler.warnings().check_deviations(&deviations, span);

    let multipliers: Vec<_> = deviations.into_iter().map(libm::exp).collect();
    let mean = multipliers.iter().sum::<f64>() / multipliers.len() as f64;
    if !mean.is_normal() {
        let message = "these deviations are too large";
        let help = "they are logarithms of recruits over the curve's, and lie near 0";
        return compiler.fail_here(error(message, span, "").help(help));
    }

    let is_centered = model.optional("centered") != Some(0.0);
    let centre = if is_centered { mean } else { 1.0 };
    let centered = multipliers.iter().map(|multiplier| multiplier / centre);

    Ok(Distribution::Resample(centered.collect()))
}

fn mixture(compiler: &mut Compiler, model: &Model, span: Span) -> Checked<Distribution> {
    let models = model.argument("models").ok_or(Reported)?.items();
    let parts = each(models.iter().map(|own| distribution(compiler, own)))?;

    let weights = model.list("weights");
    let total: f64 = weights.iter().sum();
    if weights.len() != parts.len() || total == 0.0 {
        let message = format!("this needs {} weights, not all 0", parts.len());
        let help = "give one for each model, in the same order";
        return compiler.fail_here(error(message, span, "").help(help));
    }

    let written = model.argument("weights").ok_or(Reported)?;
    compiler.warnings().check_percentages(written);

    let chances = weights.iter().map(|weight| weight / total);
    Ok(Distribution::Mixture(
        parts.into_iter().zip(chances).collect(),
    ))
}

/// From the name of the declaration that the call stands in, and the number of distributions
/// before it there. Comments, layout and other declarations thus leave its draws alone.
fn key_of(loaded: &Loaded, call: Span) -> u64 {
    let place = match loaded.entries.iter().find(|own| own.span.contains(call)) {
        Some(entry) => {
            let calls = distributions_in(&entry.statement);
            let before = calls.iter().filter(|own| own.start < call.start).count();

            format!("{} {before}", declared_name(&entry.statement))
        }
        None => loaded.sources.text(call).to_owned() + &call.start.to_string(),
    };

    let digest = Sha256::digest(place);
    u64::from_le_bytes(std::array::from_fn(|byte| digest[byte]))
}

/// Whether a distribution is written in it.
pub fn has_a_draw(statement: &Statement) -> bool {
    !distributions_in(statement).is_empty()
}

fn distributions_in(statement: &Statement) -> Vec<Span> {
    let names = Form::DISTRIBUTIONS.map(|form| form.signature().name);
    let mut calls = Vec::new();

    for expression in values_stated_in(statement) {
        walk(expression, &mut |own| {
            if let ExpressionKind::Call { function, .. } = &own.kind
                && names.contains(&function.key.as_str())
            {
                calls.push(own.span);
            }
        });
    }
    calls
}

fn declared_name(statement: &Statement) -> String {
    match statement {
        Statement::Block(block) => format!("{} {}", block_word(block.kind), block.name.key),
        Statement::Let { name, .. } => format!("let {}", name.key),
        Statement::Sweep { name, .. } => format!("sweep {}", name.key),
        _ => String::new(),
    }
}
