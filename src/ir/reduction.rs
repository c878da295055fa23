//! Reducing a series of values to one, in each lane of a batch.

use serde::Serialize;

use self::SummaryKind::*;
use super::formula::{BLANK, is_blank};
use super::operator::Operator;
use crate::numeric::{Batch, Sample};

/// `last` and `x[year]` are the sum over one year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum SummaryKind {
    Mean,
    GeometricMean,
    Median,
    Sd,
    Sum,
    Minimum,
    Maximum,
    Ever,
    FirstYear,
}

/// A blank is left out, and the result is blank only where every value is.
pub struct Reduction<T> {
    kind: SummaryKind,
    so_far: T,
    /// How many values were blank.
    blanks: T,
    /// Only for the kinds that need them all.
    values: Vec<T>,
}

impl<T: Batch> Reduction<T> {
    pub fn new(kind: SummaryKind) -> Self {
        let so_far = match kind {
            Minimum | FirstYear => f64::INFINITY,
            Maximum => f64::MIN,
            Mean | GeometricMean | Median | Sd | Sum | Ever => 0.0,
        };

        Self {
            kind,
            so_far: T::from(so_far),
            blanks: T::from(0.0),
            values: Vec::new(),
        }
    }

    /// Of values that have no years.
    pub fn of(kind: SummaryKind, values: &[T]) -> T {
        let mut reduction = Self::new(kind);

        for &value in values {
            reduction.add(0, value);
        }
        reduction.finish(values.len())
    }

    /// For a mean or a sum, the value may be that of several years added together.
    pub fn add(&mut self, year: i32, value: T) {
        let before = self.so_far;
        self.take(year, value);

        if value.any(is_blank) {
            let blank = value.map(|own| f64::from(is_blank(own)));

            self.blanks += blank;
            self.so_far = blank.if_positive(before, self.so_far);
        }
    }

    fn take(&mut self, year: i32, value: T) {
        let so_far = self.so_far;

        self.so_far = match self.kind {
            Mean | Sum => so_far + value,
            GeometricMean => so_far + value.map(libm::log),
            Minimum => so_far.zip(value, |least, own| Operator::Minimum.apply(least, own)),
            Maximum | Ever => so_far.zip(value, |most, own| Operator::Maximum.apply(most, own)),
            FirstYear => so_far.zip(value, |first, met| match met {
                _ if first != f64::INFINITY => first,
                0.0 => first,
                _ if met.is_nan() => met,
                _ => f64::from(year),
            }),
            Median | Sd => return self.values.push(value),
        };
    }

    /// `count` is the number of years or items. Most kinds are undefined for none, and the standard
    /// deviation for one.
    pub fn finish(&self, count: usize) -> T {
        let given = T::from(count as f64) - self.blanks;
        let mean = self.so_far / given;

        let result = match (self.kind, count) {
            (Sum | Ever | FirstYear, 0) => return self.so_far,
            (_, 0) => return T::from(f64::NAN),
            (Sum | Ever | FirstYear | Minimum | Maximum, _) => self.so_far,
            (Mean, _) => mean,
            (GeometricMean, _) => mean.map(libm::exp),
            (Median, _) => self.in_each_lane(1, |sample| sample.quantile(0.5)),
            (Sd, _) => self.in_each_lane(2, |sample| sample.standard_deviation),
        };

        given.if_positive(result, T::from(BLANK))
    }

    fn in_each_lane(&self, fewest: usize, statistic: impl Fn(&Sample) -> f64) -> T {
        T::from_fn(|lane| {
            let values = self.values.iter().map(|value| value.lane(lane));
            let values: Vec<f64> = values.filter(|&value| !is_blank(value)).collect();
            if values.len() < fewest {
                return if self.blanks.lane(lane) > 0.0 {
                    BLANK
                } else {
                    f64::NAN
                };
            }

            let sample = Sample::new(values, None);
            sample.nan().next().unwrap_or_else(|| statistic(&sample))
        })
    }
}
