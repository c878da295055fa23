//! Checking the declarations that no request may have reached, and outlining the scenarios.

use super::Compiler;
use super::bindings::{BEFORE, Slot};
use super::reporter::{Checked, each};
use super::stock::check_sets_on_selectivities;
use super::value::Value;
use crate::ir::ScenarioOutline;

const UNDATED: &[(Slot, i32)] = &[(Slot::YEAR, BEFORE)];

/// Comes last, since it lets pass what a request may not, and the caches would remember that.
pub fn check_declarations(compiler: &mut Compiler) -> Checked<Vec<ScenarioOutline>> {
    let cases = compiler.layout.cases().len();
    compiler.checking = true;

    // What is ours may read the history, which must not be that of another stock.
    let declared = compiler.declared;
    let mut scenarios = 0..declared.scenarios.len();
    let ours = scenarios.find(|&own| declared.stock_used_by(own).is_none());

    let outlines = compiler.with(&[(Slot::SCENARIO, ours.unwrap_or(0) as i32)], |compiler| {
        with_first_swept_values(compiler, check_all)
    });

    compiler.layout.truncate_cases(cases);
    outlines
}

/// Works where each name that has no value but its sweep takes the first.
pub fn with_first_swept_values<'a, T>(
    compiler: &mut Compiler<'a>,
    work: impl FnOnce(&mut Compiler<'a>) -> T,
) -> T {
    let declared = compiler.declared;
    let mut bindings = Vec::new();

    for &first in &declared.swept_names {
        let key = &declared.sweeps[first].name.key;
        let index = match declared.file_sweep(key) {
            Some(index) => index,
            None if declared.values.get(key).is_none() => first,
            None => continue,
        };

        let sweep = compiler.sweep(index);
        bindings.push((sweep.slot, sweep.ids[0]));
    }

    compiler.with(&bindings, work)
}

fn check_all(compiler: &mut Compiler) -> Checked<Vec<ScenarioOutline>> {
    let declared = compiler.declared;
    let has_fishery = declared.stock.is_some() || !declared.fleets.is_empty();

    let groups = each((0..declared.groups.len()).map(|group| compiler.group(group)));
    let lets = compiler.with(UNDATED, |compiler| {
        each((0..declared.lets.len()).map(|index| check_let(compiler, index)))
    });

    let stock = if has_fishery {
        compiler.with(UNDATED, |compiler| compiler.stock(&[]).fishery().map(drop))
    } else {
        Ok(())
    };

    let outlines = each((0..declared.scenarios.len()).map(|scenario| {
        compiler.with(&[(Slot::SCENARIO, scenario as i32)], |compiler| {
            if has_fishery {
                compiler.check_scenario()?;
                check_sets_on_selectivities(compiler)?;
            } else {
                compiler.check_rules()?;
            }
            compiler.outline()
        })
    }));

    let selectivities = check_unused_selectivities(compiler);
    compiler.warnings().check_hidden_lets();

    groups.and(lets).and(stock).and(selectivities).and(outlines)
}

/// A let that a sweep reaches may be out of range in a case where an `if` keeps it out of use.
fn check_let(compiler: &mut Compiler, index: usize) -> Checked<()> {
    let (value, reads) = compiler.observed(&[], |compiler| compiler.file_let(index));
    let value = value?;

    if !compiler
        .sweeps
        .in_words(reads, &compiler.bindings)
        .is_empty()
    {
        return Ok(());
    }

    match &value.value {
        Value::Scalar(scalar) if scalar.cell_text().is_none() => compiler.scalar(&value).map(drop),
        Value::Model(model) => compiler.check_model(model, value.origin),
        _ => Ok(()),
    }
}

fn check_unused_selectivities(compiler: &mut Compiler) -> Checked<()> {
    let all = 0..compiler.declared.selectivities.len();
    let unused: Vec<_> = all
        .filter(|&index| !compiler.doubts.is_selectivity_used(index))
        .collect();

    for &index in &unused {
        compiler.warnings().doubt_selectivity(index);
    }

    compiler.with(UNDATED, |compiler| {
        each(
            unused
                .iter()
                .map(|&index| compiler.stock(&[]).check_unused_selectivity(index)),
        )?;
        Ok(())
    })
}
