//! Values by season, area, growth group and sex.
//!
//! A report prints each table by only some of these, and the file that is written has a map for
//! only those. So a grid knows its axes, where the model's arrays have a value for every class.

use std::ops::{Index, IndexMut};

use ndarray::{Array4, indices};

use crate::model::flat;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Season,
    Area,
    Group,
    Sex,
}

/// In the order of [`Axis`], outermost first.
pub type Axes = &'static [Axis];

/// A morph is one sex of one growth group.
pub const BY_MORPH: Axes = &[Axis::Group, Axis::Sex];
pub const BY_SEASON_AND_MORPH: Axes = &[Axis::Season, Axis::Group, Axis::Sex];
/// A compartment is one morph in one area.
pub const BY_COMPARTMENT: Axes = &[Axis::Area, Axis::Group, Axis::Sex];
pub const BY_PLACE: Axes = &[Axis::Season, Axis::Area, Axis::Group, Axis::Sex];
pub const BY_GROUP: Axes = &[Axis::Group];

pub const FEMALE: usize = 0;
pub const MALE: usize = 1;

/// One compartment in one season, each part counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub season: usize,
    pub area: usize,
    pub group: usize,
    pub sex: usize,
}

impl Place {
    pub fn on(self, axis: Axis) -> usize {
        match axis {
            Axis::Season => self.season,
            Axis::Area => self.area,
            Axis::Group => self.group,
            Axis::Sex => self.sex,
        }
    }

    pub fn with(mut self, axis: Axis, index: usize) -> Self {
        match axis {
            Axis::Season => self.season = index,
            Axis::Area => self.area = index,
            Axis::Group => self.group = index,
            Axis::Sex => self.sex = index,
        }
        self
    }

    /// With 0 on every other axis.
    pub fn only(self, axes: Axes) -> Self {
        let mut kept = Self::default();
        for &axis in axes {
            kept = kept.with(axis, self.on(axis));
        }
        kept
    }
}

/// How many there are of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub seasons: usize,
    pub areas: usize,
    pub groups: usize,
    pub sexes: usize,
}

impl Shape {
    pub fn count(self, axis: Axis) -> usize {
        match axis {
            Axis::Season => self.seasons,
            Axis::Area => self.areas,
            Axis::Group => self.groups,
            Axis::Sex => self.sexes,
        }
    }

    /// Season, area, group and sex, with a length of 1 on those that are not among `axes`.
    fn lengths(self, axes: Axes) -> (usize, usize, usize, usize) {
        [Axis::Season, Axis::Area, Axis::Group, Axis::Sex]
            .map(|axis| {
                if axes.contains(&axis) {
                    self.count(axis)
                } else {
                    1
                }
            })
            .into()
    }

    /// In the order of a grid's values.
    pub fn places(self, axes: Axes) -> impl Iterator<Item = Place> {
        let indices = indices(self.lengths(axes)).into_iter();

        indices.map(|(season, area, group, sex)| Place {
            season,
            area,
            group,
            sex,
        })
    }

    pub fn grid<T>(self, axes: Axes, value: impl FnMut(Place) -> T) -> Grid<T> {
        Grid::new(self, axes, self.places(axes).map(value).collect())
    }

    /// None unless every place has a value.
    pub fn full_grid<T>(
        self,
        axes: Axes,
        value: impl FnMut(Place) -> Option<T>,
    ) -> Option<Grid<T>> {
        let values = self.places(axes).map(value).collect::<Option<_>>()?;

        Some(Grid::new(self, axes, values))
    }
}

/// A value for each place on some of the axes, which holds all along the others.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid<T> {
    shape: Shape,
    axes: Axes,
    values: Array4<T>,
}

impl<T> Grid<T> {
    fn new(shape: Shape, axes: Axes, values: Vec<T>) -> Self {
        let values = Array4::from_shape_vec(shape.lengths(axes), values);

        Self {
            shape,
            axes,
            values: values.expect("there is a value for each place"),
        }
    }

    pub fn axes(&self) -> Axes {
        self.axes
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        flat(&self.values).iter()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Place, &T)> {
        self.shape.places(self.axes).zip(&self.values)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Place, &mut T)> {
        self.shape.places(self.axes).zip(&mut self.values)
    }

    pub fn map<U>(&self, mut value: impl FnMut(Place, &T) -> U) -> Grid<U> {
        self.shape
            .grid(self.axes, |place| value(place, &self[place]))
    }

    /// None unless every place has a value.
    pub fn map_all<U>(&self, mut value: impl FnMut(Place, &T) -> Option<U>) -> Option<Grid<U>> {
        self.shape
            .full_grid(self.axes, |place| value(place, &self[place]))
    }

    fn position(&self, place: Place) -> [usize; 4] {
        let place = place.only(self.axes);

        [place.season, place.area, place.group, place.sex]
    }
}

impl Grid<f64> {
    /// Summed along the axes that are not `kept`.
    pub fn totals(&self, kept: Axes) -> Self {
        let mut totals = self.shape.grid(kept, |_| 0.0);
        for (place, value) in self.iter() {
            totals[place] += value;
        }
        totals
    }

    /// Scaled to sum to 1. None where there is nothing to share.
    pub fn shares(&self) -> Option<Self> {
        let total: f64 = self.values().sum();
        (total > 0.0).then(|| self.map(|_, value| value / total))
    }
}

impl Grid<Vec<f64>> {
    /// Summed, element by element, along the axes that are not `kept`.
    pub fn totals(&self, kept: Axes) -> Self {
        let mut totals = self.shape.grid(kept, |place| vec![0.0; self[place].len()]);
        for (place, list) in self.iter() {
            for (total, value) in totals[place].iter_mut().zip(list) {
                *total += value;
            }
        }
        totals
    }
}

impl<T> Index<Place> for Grid<T> {
    type Output = T;

    fn index(&self, place: Place) -> &T {
        &self.values[self.position(place)]
    }
}

impl<T> IndexMut<Place> for Grid<T> {
    fn index_mut(&mut self, place: Place) -> &mut T {
        let position = self.position(place);
        &mut self.values[position]
    }
}
