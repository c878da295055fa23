//! The statistics that a request reports: the standard ones, and those of `quantiles`.

use std::sync::Arc;

use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::Located;
use crate::compile::words::rounded;
use crate::ir::{Domain, Percentile, RequestKind, Statistic};

/// Empty where it has no replicates and no pool.
pub fn statistics<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock<'a>,
    is_pooled: bool,
) -> Checked<Arc<[Statistic]>> {
    let mut statistics = standard(block, is_pooled).to_vec();
    let Some(listed) = block.settings.get("quantiles") else {
        return Ok(statistics.into());
    };

    if statistics.is_empty() {
        let request = &block.settings.name().text;
        let message = format!("`{request}` has no statistics to add `quantiles` to");
        let help = "they are taken over the `replicates` of a projection, or over a `pool`";
        return compiler.fail(error(message, listed.span, "").help(help));
    }

    let listed = compiler.evaluate(listed)?;
    let levels = compiler.percentiles(&listed)?;

    statistics.extend(levels.into_iter().map(Statistic::Quantile));
    statistics.sort_unstable();
    statistics.dedup();
    Ok(statistics.into())
}

fn standard(block: &RequestBlock, is_pooled: bool) -> &'static [Statistic] {
    let has_replicates = block.settings.written("replicates").is_some();

    match block.kind {
        _ if is_pooled => Statistic::POOLED,
        RequestKind::Projection if has_replicates => Statistic::OF_REPLICATES,
        _ => &[],
    }
}

impl Compiler<'_> {
    pub fn percentiles(&mut self, list: &Located) -> Checked<Vec<Percentile>> {
        each(list.items().iter().map(|item| self.percentile(item)))
    }

    fn percentile(&mut self, value: &Located) -> Checked<Percentile> {
        let wanted = Wanted::plain("the level of a quantile", Domain::Probability);
        let probability = self.number(value, wanted)?;
        if let Some(level) = Percentile::of(probability) {
            return Ok(level);
        }

        let message = "the level of a quantile has too many digits for its name";
        let label = format!("this is {}%", rounded(100.0 * probability));
        let help = format!(
            "write a percentage with up to {} decimals, as in `33.33%`",
            Percentile::DECIMALS
        );
        self.fail(error(message, value.span, label).help(help))
    }
}
