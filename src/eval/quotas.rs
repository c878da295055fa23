//! The values of a regime's `fix … at` and `cap` rules in one year.

use super::formula::plain_value;
use super::problem::{Problem, Stop};
use super::rules::{Demand, Demands};
use super::wording::{in_year, significant};
use crate::ir::{Formula, Quota, Regime};
use crate::numeric::Batch;

#[derive(Clone, PartialEq)]
pub struct Quotas<T = f64> {
    /// Each `fix … at`, then each cap.
    values: Vec<T>,
    fixed: usize,
}

impl Quotas {
    /// For rules that read nothing of a run.
    pub fn of(regime: &Regime, year: Option<i32>) -> Result<Self, Stop> {
        Self::worked_out(regime, year, |formula| plain_value(formula, &[], year))
    }
}

impl<T: Batch> Quotas<T> {
    pub fn none() -> Self {
        Self {
            values: Vec::new(),
            fixed: 0,
        }
    }

    pub fn worked_out(
        regime: &Regime,
        year: Option<i32>,
        mut value_of: impl FnMut(&Formula) -> T,
    ) -> Result<Self, Stop> {
        let mut values = Vec::with_capacity(regime.quotas.len() + regime.caps.len());

        for quota in regime.quotas_and_caps() {
            let value = value_of(&quota.value);
            check(value, quota, year)?;
            values.push(value);
        }

        Ok(Self {
            values,
            fixed: regime.quotas.len(),
        })
    }

    pub fn with(&self, scaled: Demand<T>) -> Demands<'_, T> {
        let (quotas, caps) = self.values.split_at(self.fixed);

        Demands {
            scaled,
            quotas,
            caps,
        }
    }

    pub fn lane(&self, lane: usize) -> Quotas {
        Quotas {
            values: self.values.iter().map(|value| value.lane(lane)).collect(),
            fixed: self.fixed,
        }
    }
}

fn check<T: Batch>(value: T, quota: &Quota, year: Option<i32>) -> Result<(), Problem> {
    if value.any(|lane| !lane.is_finite()) {
        return Err(Problem::undefined(quota.span, year));
    }
    if !value.any(|lane| lane < 0.0) {
        return Ok(());
    }

    let least = (0..T::WIDTH).fold(0.0, |least, lane| value.lane(lane).min(least));
    let detail = format!(
        "this comes to {}{}, and cannot be negative",
        significant(least),
        in_year(year)
    );
    Err(Problem::unreachable(quota.span, detail))
}
