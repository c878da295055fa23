//! The values of a regime's `fix … at` and `cap` rules in one year.

use super::formula::plain_value;
use super::problem::{Problem, Stop, in_year, significant};
use super::rules::{Demand, Demands};
use crate::ir::{Quota, Regime};

#[derive(PartialEq)]
pub struct Quotas {
    fixed: Vec<f64>,
    caps: Vec<f64>,
}

impl Quotas {
    pub fn of(regime: &Regime, year: Option<i32>) -> Result<Self, Stop> {
        let value = |quota: &Quota| match plain_value(&quota.value, &[], year) {
            value if value < 0.0 => {
                let detail = format!(
                    "this comes to {}{}, and cannot be negative",
                    significant(value),
                    in_year(year)
                );
                Err(Problem::unreachable(quota.span, detail))
            }
            value if value.is_finite() => Ok(value),
            _ => Err(Problem::undefined(quota.span, year)),
        };
        let values = |quotas: &[Quota]| quotas.iter().map(value).collect::<Result<Vec<_>, _>>();
        Ok(Self {
            fixed: values(&regime.quotas)?,
            caps: values(&regime.caps)?,
        })
    }

    pub fn with<T>(&self, scaled: Demand<T>) -> Demands<'_, T> {
        Demands {
            scaled,
            quotas: &self.fixed,
            caps: &self.caps,
        }
    }
}
