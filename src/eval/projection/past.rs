//! Earlier years: those that a batch has lived through, and those of the history.

use super::forecast::Forecast;
use crate::eval::formula::plain_value;
use crate::ir::{Formula, Window};
use crate::numeric::Batch;

/// For each of the forecast's windows, its values in the years that it may look back to.
pub struct Past<T>(Vec<Vec<T>>);

impl<T: Batch> Past<T> {
    pub fn new(forecast: &Forecast) -> Self {
        Self(vec![Vec::new(); forecast.reads.windows.len()])
    }

    /// `index` is that of a window.
    pub fn remember(&mut self, index: usize, value: T) {
        self.0[index].push(value);
    }

    /// None in a year that has not ended.
    pub fn value(&self, forecast: &Forecast, window: &Window, year: i32) -> Option<T> {
        if year < *forecast.years.start() {
            return Some(T::from(from_history(forecast, &window.of, year)));
        }

        let index = forecast.reads.index_of(window)?;
        let (_, years) = &forecast.reads.windows[index];
        let offset = usize::try_from(year - years.start()).ok()?;

        self.0[index].get(offset).copied()
    }
}

/// NaN where the history lacks it.
pub fn from_history(forecast: &Forecast, formula: &Formula, year: i32) -> f64 {
    let setting = forecast.task.setting();
    let recalled = setting.and_then(|own| own.history.recall(formula, year, forecast.lets()).ok());

    recalled.map_or(f64::NAN, |recalled| plain_value(&recalled, &[], None))
}
