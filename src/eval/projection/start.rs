//! The stock that a run starts with: its numbers, and the spawning before the first year.

use crate::diagnostic::Span;
use crate::eval::equilibrium::Equilibria;
use crate::eval::problem::{Problem, Stop};
use crate::ir::{Part, Setting, Start};
use crate::model::{Fishery, Stock, flat};
use crate::numeric::Real;

pub struct StartingStock {
    /// By class, on 1 January of the first year.
    numbers: Vec<f64>,
    /// As [`Stock::new`] takes it.
    earlier_ssb: Vec<f64>,
    /// About the equilibrium that it comes of.
    pub warnings: Vec<Problem>,
}

impl StartingStock {
    /// For a start that is not solved for.
    pub fn stated(setting: &Setting, span: Span) -> Result<Self, Stop> {
        match &setting.start {
            Start::Numbers(numbers) => {
                let fishery = &setting.timeline.0[0].1.fishery;
                let mut stock = Stock::<f64>::new(fishery, flat(numbers), &[]);
                stock.spawn_in_january(&fishery.biology);

                Ok(Self::new(setting, flat(numbers), &stock.ssb))
            }
            Start::Unfished { numbers, ssb } => Ok(Self::new(setting, flat(numbers), ssb)),
            Start::Equilibrium(equilibrium) => {
                Ok(Self::at(&Equilibria::meeting(equilibrium, &[])?, setting))
            }
            Start::Solved(_) => Err(Problem::undefined(span, None).into()),
        }
    }

    pub fn at(equilibrium: &Equilibria, setting: &Setting) -> Self {
        let snapshot = equilibrium.snapshot();
        let numbers = snapshot.in_january(snapshot.areas(&Part::Total));

        Self {
            warnings: equilibrium.warnings(),
            ..Self::new(setting, numbers, snapshot.ssb)
        }
    }

    /// `ssb` stands in for each earlier year that the history lacks.
    fn new(setting: &Setting, numbers: &[f64], ssb: &[f64]) -> Self {
        let mut earlier_ssb = Vec::new();
        for known in &setting.earlier_ssb {
            earlier_ssb.extend(known.as_deref().unwrap_or(ssb));
        }

        Self {
            numbers: numbers.to_vec(),
            earlier_ssb,
            warnings: Vec::new(),
        }
    }

    pub(super) fn stock<T: Real>(&self, fishery: &Fishery) -> Stock<T> {
        Stock::new(fishery, &self.numbers, &self.earlier_ssb)
    }
}
