//! Setting each value beside another: that of a baseline, or that of the run before.

use std::collections::HashMap;

use super::{Change, Cube, Fact, NOWHERE, Value};
use crate::ir::{Axis, Baseline, Operator, Selection};
use crate::results::{Reading, Results};

/// A fact's place by key, which is the same in another cube of the same selection.
type Address = Vec<(Axis, String)>;

impl Cube {
    /// Each value's difference from, or ratio to, the baseline's, which the selection itself need not keep.
    pub fn against(
        results: &Results,
        selection: &Selection,
        axes: &[Axis],
        baseline: &Baseline,
    ) -> Self {
        let axes = [axes, std::slice::from_ref(&baseline.axis)].concat();
        let (mut cube, mut natures) = Self::gather_bare(results, selection, &axes);
        let mut base = selection.clone();
        base.filters
            .insert(0, (baseline.axis.clone(), vec![baseline.key.clone()]));
        let base = Self::gather_bare(results, &base, &axes)
            .0
            .base_values(baseline);
        let partners: Vec<_> = cube
            .facts
            .iter()
            .map(|fact| base.get(&cube.address(fact, Some(&baseline.axis))).copied())
            .collect();
        for (fact, partner) in cube.facts.iter_mut().zip(partners) {
            fact.value = fact.value.against(partner, baseline.ratio);
        }
        natures
            .iter_mut()
            .filter(|_| baseline.ratio)
            .for_each(|nature| nature.unit.clear());
        cube.describe(selection, &natures);
        cube.measures
            .iter_mut()
            .for_each(|measure| measure.style.signed = !baseline.ratio);
        cube
    }

    pub fn mark_changes(&mut self, previous: &Self) {
        let before: HashMap<_, _> = previous
            .facts
            .iter()
            .map(|fact| (previous.address(fact, None), fact.value))
            .collect();
        let changes: Vec<_> = self
            .facts
            .iter()
            .map(|fact| {
                fact.value
                    .change_from(before.get(&self.address(fact, None)))
            })
            .collect();
        for (fact, change) in self.facts.iter_mut().zip(changes) {
            fact.value.change = change;
        }
    }

    /// The key of each place of the fact, but for that on the axis `without`.
    pub fn address(&self, fact: &Fact, without: Option<&Axis>) -> Address {
        let places = self.sides.iter().zip(&fact.place);
        let kept = places.filter(|&(side, &place)| place != NOWHERE && Some(&side.axis) != without);
        kept.map(|(side, &place)| (side.axis.clone(), side.key(place).to_owned()))
            .collect()
    }

    /// A value that the baseline's axis does not apply to is no baseline.
    fn base_values(&self, baseline: &Baseline) -> HashMap<Address, Value> {
        let Some(side) = self.side_of(&baseline.axis) else {
            return HashMap::new();
        };
        let facts = self
            .facts
            .iter()
            .filter(|fact| self.sides[side].key(fact.place[side]) == baseline.key);
        facts
            .map(|fact| (self.address(fact, Some(&baseline.axis)), fact.value))
            .collect()
    }
}

/// Within the solver's tolerance.
fn same(one: Reading, other: Reading) -> bool {
    match (one, other) {
        (Reading::Number(one), Reading::Number(other)) => Operator::Equal.apply(one, other) == 1.0,
        _ => one == other,
    }
}

impl Value {
    /// Percentiles of a difference cannot be had from those of its terms, so the interval goes.
    fn against(self, base: Option<Self>, ratio: bool) -> Self {
        let Some(base) = base else {
            return Self {
                reading: Reading::Absent,
                spread: None,
                ..self
            };
        };
        let reading = match (self.reading, base.reading) {
            (Reading::Number(_), _) if !ratio && same(self.reading, base.reading) => {
                Reading::Number(0.0)
            }
            (Reading::Number(own), Reading::Number(base)) => {
                let number = if ratio { own / base } else { own - base };
                if number.is_finite() {
                    Reading::Number(number)
                } else {
                    Reading::Absent
                }
            }
            (Reading::Number(_), _) => Reading::Absent,
            (own, _) => own,
        };
        Self {
            reading,
            status: self.status.max(base.status),
            spread: None,
            change: None,
        }
    }

    fn change_from(&self, before: Option<&Self>) -> Option<Change> {
        let Some(before) = before else {
            return Some(Change::Other);
        };
        let spreads = self
            .spread
            .into_iter()
            .flatten()
            .zip(before.spread.into_iter().flatten());
        let moved = spreads.into_iter().any(|(now, then)| !same(now, then));
        match (self.reading, before.reading) {
            (now, then) if same(now, then) => {
                (moved || self.status != before.status).then_some(Change::Other)
            }
            (Reading::Number(now), Reading::Number(then)) => {
                Some(if now > then { Change::Up } else { Change::Down })
            }
            _ => Some(Change::Other),
        }
    }
}
