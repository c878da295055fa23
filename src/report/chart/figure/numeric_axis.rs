//! The year or a swept name as an axis of a chart.

use crate::ir::{DisplayUnit, Ruler};
use crate::report::chart::scene::Guide;
use crate::report::cube::{Cube, Datum, Factor};
use crate::report::number;

pub struct NumericAxis<'a> {
    /// Of the factor, in the cube.
    pub index: usize,
    pub factor: &'a Factor,
    pub unit: DisplayUnit,
}

impl<'a> NumericAxis<'a> {
    pub fn new(cube: &'a Cube, ruler: &Ruler) -> Option<Self> {
        let index = cube.factor_of(&ruler.axis)?;
        let factor = &cube.factors[index];

        let unit = ruler.unit.clone().or_else(|| unit_as_written(factor));
        let unit = unit.unwrap_or(DisplayUnit {
            name: factor.unit.clone(),
            size: 1.0,
        });

        Some(Self {
            index,
            factor,
            unit,
        })
    }

    pub fn position(&self, datum: &Datum) -> Option<f64> {
        Some(self.factor.number(datum.levels[self.index])? / self.unit.size)
    }

    pub fn guide(&self) -> Guide {
        let title = number::with_unit(&self.factor.title, &self.unit.name);
        let mut numbers = self.factor.levels.iter().filter_map(|level| level.number);

        Guide {
            tight: true,
            whole: numbers.all(|number| (number / self.unit.size).fract() == 0.0),
            ..Guide::titled(&title)
        }
    }
}

/// The unit that the sweep was written in, read from a label such as "3.2 million lb" or "26%".
fn unit_as_written(factor: &Factor) -> Option<DisplayUnit> {
    let mut levels = factor.levels.iter();
    let level = levels.find(|level| level.number.is_some_and(|number| number != 0.0))?;

    let (digits, name) = level.written.split_at(level.written.find([' ', '%'])?);
    let size = level.number? / digits.parse::<f64>().ok()?;

    size.is_normal().then(|| DisplayUnit {
        name: name.trim().to_owned(),
        size,
    })
}
