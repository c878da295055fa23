//! Priors: weights on the values of swept names, or on scenarios.

use super::factor::{Factor, Source};
use crate::compile::Compiler;
use crate::compile::declare::Settings;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::sweeps::text_label;
use crate::compile::value::Located;
use crate::compile::weights::{map_by_name, weights};
use crate::diagnostic::Span;
use crate::ir::Dimension;
use crate::syntax::tree::Name;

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
        let dimension = &self.source.factors[factor].dimension;

        Ok(Marginal {
            factor,
            weights: weights(self.compiler, written, dimension)?,
        })
    }
}
