//! The values of a regime's `fix … at` and `cap` rules in one year.

use super::formula::plain_value;
use super::problem::{Problem, Stop};
use super::rules::{Demand, Demands};
use super::wording::{in_year, significant};
use crate::ir::{Quota, Regime};

#[derive(PartialEq)]
pub struct Quotas {
    fixed: Vec<f64>,
    caps: Vec<f64>,
}

impl Quotas {
    pub fn of(regime: &Regime, year: Option<i32>) -> Result<Self, Stop> {
        Ok(Self {
            fixed: values(&regime.quotas, year)?,
            caps: values(&regime.caps, year)?,
        })
    }

    pub fn fixed_in_lanes<T: From<f64>>(&self) -> Vec<T> {
        self.fixed.iter().map(|&value| T::from(value)).collect()
    }

    pub fn caps<T: From<f64>>(&self) -> Vec<T> {
        self.caps.iter().map(|&value| T::from(value)).collect()
    }

    pub fn with(&self, scaled: Demand<f64>) -> Demands<'_, f64> {
        Demands {
            scaled,
            quotas: &self.fixed,
            caps: &self.caps,
        }
    }
}

fn values(quotas: &[Quota], year: Option<i32>) -> Result<Vec<f64>, Problem> {
    let mut values = Vec::with_capacity(quotas.len());

    for quota in quotas {
        let value = plain_value(&quota.value, &[], year);
        if value < 0.0 {
            let detail = format!(
                "this comes to {}{}, and cannot be negative",
                significant(value),
                in_year(year)
            );
            return Err(Problem::unreachable(quota.span, detail));
        }
        if !value.is_finite() {
            return Err(Problem::undefined(quota.span, year));
        }

        values.push(value);
    }

    Ok(values)
}
