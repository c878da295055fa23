//! What every part of the file is written with: the names, and maps by them.

use std::cell::RefCell;

use super::names::Names;
use super::value::Value;
use crate::import::assessment::{Assessment, ByAge};
use crate::import::grid::{Axes, Axis, Grid, Place};

pub struct Writer<'a> {
    pub assessment: &'a Assessment,
    pub names: Names,
    /// The names of the selectivities so far.
    pub taken: RefCell<Vec<String>>,
}

impl<'a> Writer<'a> {
    pub fn new(assessment: &'a Assessment) -> Self {
        Self {
            assessment,
            names: Names::of(assessment),
            taken: RefCell::default(),
        }
    }

    /// Maps within maps, without each level whose values are all alike.
    pub fn map<T>(&self, grid: &Grid<T>, value: impl Fn(Place, &T) -> Value) -> Value {
        self.map_within(Place::default(), grid.axes(), &|place| {
            value(place, &grid[place])
        })
    }

    /// The same along `axes` alone, for the part of the stock that `place` names on the others.
    pub fn map_within(&self, place: Place, axes: Axes, value: &dyn Fn(Place) -> Value) -> Value {
        let Some((&axis, inner)) = axes.split_first() else {
            return value(place);
        };
        Value::keyed(self.entries(axis, |index| {
            self.map_within(place.with(axis, index), inner, value)
        }))
    }

    /// The same with every level that the stock has, even where its values are alike.
    pub fn full_map(&self, place: Place, axes: Axes, value: &dyn Fn(Place) -> Value) -> Value {
        let Some((&axis, inner)) = axes.split_first() else {
            return value(place);
        };
        if self.assessment.shape.count(axis) == 1 {
            return self.full_map(place, inner, value);
        }
        Value::Map(self.entries(axis, |index| {
            self.full_map(place.with(axis, index), inner, value)
        }))
    }

    pub fn entries(&self, axis: Axis, value: impl Fn(usize) -> Value) -> Vec<(String, Value)> {
        let names = self.names.along(axis).iter().cloned();
        names.zip((0..).map(value)).collect()
    }

    pub fn by_season(&self, values: &[f64]) -> Value {
        Value::keyed(self.entries(Axis::Season, |season| Value::plain(values[season])))
    }

    /// A map of lists by age.
    pub fn lists(&self, grid: &Grid<ByAge>, unit: &'static str) -> Value {
        self.map(grid, |place, values| self.by_age(place, values, unit))
    }

    pub fn by_age(&self, place: Place, values: &[f64], unit: &'static str) -> Value {
        Value::list(&self.at_stock_ages(place, values), unit)
    }

    /// An age that the assessment does not have for this growth group takes the nearest value.
    pub fn at_stock_ages(&self, place: Place, values: &[f64]) -> Vec<f64> {
        let shift = self.assessment.groups[place.group].age_shift;
        let ages = self.assessment.ages.clone();
        ages.map(|age| values[age.saturating_add_signed(-shift).min(values.len() - 1)])
            .collect()
    }

    pub fn ssb_unit(&self) -> &'static str {
        self.assessment.spawning_unit.into()
    }
}
