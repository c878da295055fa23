//! What curves by age are worked out on.

use std::rc::Rc;

use super::sizes::Sizes;
use super::split::Place;
use crate::compile::reporter::{Checked, Reported};
use crate::model::{BySeason, Seasons, Structure};

#[derive(Clone)]
pub struct Frame {
    pub structure: Structure,
    /// None while growth itself is being worked out.
    pub growth: Option<Checked<Rc<Growth>>>,
}

pub struct Growth {
    pub seasons: Seasons,
    /// By season, and then by compartment.
    pub sizes: Vec<Vec<Sizes>>,
    /// From [`Seasons::share_settled`].
    pub settled: BySeason,
    /// How many length bins there are, if any.
    pub bins: Option<usize>,
    /// About how many lengths a sum over one age takes.
    pub nodes: usize,
}

impl Frame {
    pub fn known_growth(&self) -> Checked<&Growth> {
        match &self.growth {
            Some(Ok(growth)) => Ok(growth),
            _ => Err(Reported),
        }
    }

    pub fn sizes(&self, place: Place) -> Checked<&Sizes> {
        let compartment = self.structure.index_of(place.compartment());

        Ok(&self.known_growth()?.sizes[place.season()][compartment])
    }

    /// One for each compartment, in no one season.
    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        let structure = self.structure;

        (0..structure.compartments()).map(move |compartment| Place::of(structure, compartment))
    }
}
