//! What must hold for another file's stock to stand in for ours.

use super::builder::StockBuilder;
use super::change::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::declare::StockUse;
use crate::compile::reporter::{Checked, each, error, joined, warning};
use crate::compile::scenario::{Act, Rule};
use crate::compile::value::Unit;
use crate::compile::words::rounded;
use crate::diagnostic::{Span, Warning};
use crate::syntax::tree::Action;

/// The settings that both stocks must agree on, each with the reason.
const SHARED: [(&str, &str); 4] = [
    (
        "start_year",
        "a request has the same years in every scenario, so both must start in the same year",
    ),
    ("year_length", "a year must be as long in both"),
    (
        "seasons",
        "a rule on a season must mean the same part of the year in both",
    ),
    (
        "fecundity",
        "SSB has one unit in every scenario, so give `fecundity` in the same kind of unit in both",
    ),
];

/// The change that puts it in place of ours.
pub fn other_stock<'a>(compiler: &mut Compiler<'a>, used: StockUse) -> Checked<Change<'a>> {
    let change = Change::to_other_stock(compiler.declared, used.other);
    let changes = std::slice::from_ref(&change);

    compiler.with(&[(Slot::YEAR, BEFORE)], |compiler| {
        each(SHARED.map(|(key, help)| {
            let theirs = compiler.stock(changes).in_words(key)?;
            let ours = compiler.stock(&[]).in_words(key)?;

            match theirs.1 == ours.1 {
                true => Ok(()),
                false => compiler.fail(used.mismatch(&compiler.loaded.sources, theirs, ours, help)),
            }
        }))
    })?;

    Ok(change)
}

impl StockBuilder<'_, '_> {
    /// Where one of the shared settings is written, and what it comes to.
    fn in_words(&mut self, key: &str) -> Checked<(Span, String)> {
        let span = self.block_of(Holder::Stock)?.place_of(key);

        let words = match key {
            "start_year" => match self.stock_setting(key)? {
                Some(year) => {
                    let year = self.compiler.year_number(&year, "`start_year`")?;
                    format!("`start_year = {year}`")
                }
                None => "no `start_year`".into(),
            },
            "year_length" => format!("`year_length = {}`", rounded(self.year_length()?)),
            "seasons" => {
                let lengths = self.seasons()?.0.into_iter();
                let shares: Vec<_> = lengths.map(|own| rounded(100.0 * own) + "%").collect();
                format!("seasons of {}", joined(&shares, "and"))
            }
            _ => match self.declared_spawning_unit()? {
                Unit::EGGS => "SSB in eggs".into(),
                _ => "SSB as a weight".into(),
            },
        };

        Ok((span, words))
    }
}

/// A `set` on a selectivity changes the blocks of that name, and the present scenario's stock may
/// have none. Comes once its fleets have been built in every year.
pub fn check_sets_on_selectivities(compiler: &mut Compiler) -> Checked<()> {
    let plan = compiler.plan()?;
    let rules = plan.rules.iter();

    let sets = rules.filter(|rule| matches!(&rule.act, Act::Set(own) if own.is_of_a_selectivity()));
    each(sets.map(|rule| check_set(compiler, rule))).map(drop)
}

fn check_set(compiler: &mut Compiler, rule: &Rule) -> Checked<()> {
    let Action::Set { path, .. } = &rule.written.action else {
        return Ok(());
    };
    let (declared, name) = (compiler.declared, &path[0]);
    let scenario = compiler.bindings.scenario();

    let used = declared.stock_used_by(scenario);
    let block = declared.of_scenario(scenario).own_selectivity(&name.key);
    let key = (used.map(|used| used.other), name.key.clone());

    // One of ours that no fleet has in any scenario draws a warning of its own.
    if compiler.stock_cache.used_selectivities.contains(&key) || used.is_none() && block.is_some() {
        return Ok(());
    }

    let message = format!(
        "in scenario `{}`, no fleet of {} has the selectivity `{}`",
        declared.scenarios[scenario].name.text,
        used.map_or("this file's own stock", |used| used.path),
        name.text
    );
    let help = "give the block the same name in both files, or change the fleet with `set \
                FLEET.selectivity = …`";

    if block.is_none() {
        return compiler.fail(error(message, rule.span, "would change nothing").help(help));
    }

    compiler.warn(warning(Warning::NoEffect, message, rule.span, "no effect").help(help));
    Ok(())
}
