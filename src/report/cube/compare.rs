//! Setting each value beside another: that of a baseline, or that of the run before.

use std::collections::HashMap;

use super::{Cube, Datum, Factor, NO_LEVEL, Value};
use crate::ir::{Axis, Baseline, Selection};
use crate::results::Results;

/// A datum's levels by key, which are the same in another cube of the same selection.
type Address = Vec<(Axis, String)>;

impl Cube {
    /// Each value's difference from, or ratio to, the baseline's, which the selection itself need
    /// not keep.
    pub fn against(
        results: &Results,
        selection: &Selection,
        axes: &[Axis],
        baseline: &Baseline,
    ) -> Self {
        let mut axes = axes.to_vec();
        axes.push(baseline.axis.clone());

        let (mut cube, mut kinds) = Self::without_measures(results, selection, &axes);
        let base = base_values(results, selection, &axes, baseline);
        for datum in &mut cube.data {
            let address = address(&cube.factors, datum, Some(&baseline.axis));
            datum.value = datum.value.against(base.get(&address), baseline.ratio);
        }

        if baseline.ratio {
            for kind in &mut kinds {
                kind.unit.clear();
            }
        }
        cube.fit_measures(selection, &kinds);
        for measure in &mut cube.measures {
            measure.style.signed = !baseline.ratio;
        }

        cube
    }

    pub fn mark_changes(&mut self, previous: &Self) {
        let mut before = HashMap::new();
        for datum in &previous.data {
            before.insert(address(&previous.factors, datum, None), datum.value);
        }

        for datum in &mut self.data {
            let address = address(&self.factors, datum, None);
            datum.value.change = datum.value.change_from(before.get(&address));
        }
    }
}

/// A value that the baseline's axis does not apply to is no baseline.
fn base_values(
    results: &Results,
    selection: &Selection,
    axes: &[Axis],
    baseline: &Baseline,
) -> HashMap<Address, Value> {
    let mut selection = selection.clone();
    let filter = (baseline.axis.clone(), vec![baseline.key.clone()]);
    selection.filters.insert(0, filter);

    let (cube, _) = Cube::without_measures(results, &selection, axes);
    let Some(factor) = cube.factor_of(&baseline.axis) else {
        return HashMap::new();
    };

    let mut values = HashMap::new();
    for datum in &cube.data {
        if cube.factors[factor].key(datum.levels[factor]) == baseline.key {
            let address = address(&cube.factors, datum, Some(&baseline.axis));
            values.insert(address, datum.value);
        }
    }
    values
}

fn address(factors: &[Factor], datum: &Datum, without: Option<&Axis>) -> Address {
    let mut address = Vec::new();
    for (factor, &level) in factors.iter().zip(&datum.levels) {
        if level != NO_LEVEL && Some(&factor.axis) != without {
            address.push((factor.axis.clone(), factor.key(level).to_owned()));
        }
    }
    address
}
