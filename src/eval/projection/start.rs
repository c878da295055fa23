//! The stock that a run starts with: its numbers, and the spawning before the first year.

use crate::diagnostic::Span;
use crate::eval::equilibrium::Equilibria;
use crate::eval::problem::{Problem, Stop};
use crate::eval::snapshot::spawn;
use crate::ir::{Setting, Start};
use crate::model::flat;

pub struct StartingStock {
    /// By cell, on 1 January of the first year.
    pub numbers: Vec<f64>,
    /// By year, the earliest first, and then by area. With a first age of k there are k − 1 years.
    pub earlier_ssb: Vec<f64>,
    /// About the equilibrium that it comes of.
    pub warnings: Vec<Problem>,
}

impl StartingStock {
    /// For a start that is not solved for.
    pub fn stated(setting: &Setting, span: Span) -> Result<Self, Stop> {
        match &setting.start {
            Start::Numbers(numbers) => {
                let biology = &setting.timeline.0[0].1.fishery.biology;
                let mut ssb_on_1_january = vec![0.0; biology.structure.areas];
                spawn::<f64, f64>(
                    flat(numbers),
                    flat(&biology.fecundity),
                    &mut ssb_on_1_january,
                );

                Ok(Self::new(setting, flat(numbers), &ssb_on_1_january))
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

        Self {
            warnings: equilibrium.warnings(),
            ..Self::new(setting, snapshot.numbers, snapshot.ssb)
        }
    }

    /// `ssb` stands in for each earlier year that the history lacks.
    fn new(setting: &Setting, numbers: &[f64], ssb: &[f64]) -> Self {
        let earlier_ssb = setting
            .history
            .iter()
            .flat_map(|known| known.as_deref().unwrap_or(ssb))
            .copied()
            .collect();

        Self {
            numbers: numbers.to_vec(),
            earlier_ssb,
            warnings: Vec::new(),
        }
    }
}
