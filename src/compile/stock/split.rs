//! The ways in which a map can divide a setting.

use crate::compile::declare::{Declarations, SEXES};
use crate::model::{Compartment, Structure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    Area,
    GrowthGroup,
    Sex,
    Season,
}

impl Split {
    pub const ALL: [Self; 4] = [Self::Area, Self::GrowthGroup, Self::Sex, Self::Season];

    pub fn word(self) -> &'static str {
        match self {
            Self::Area => "area",
            Self::GrowthGroup => "growth group",
            Self::Sex => "sex",
            Self::Season => "season",
        }
    }

    /// As they were declared; empty where the stock is not divided in this way.
    pub fn names<'a>(self, declared: &Declarations<'a>) -> Vec<&'a str> {
        let names = match self {
            Self::Area => &declared.areas,
            Self::GrowthGroup => &declared.growth_groups,
            Self::Season => &declared.seasons,
            Self::Sex if declared.sexes == 2 => return SEXES.to_vec(),
            Self::Sex => return Vec::new(),
        };

        names.iter().map(|name| name.text.as_str()).collect()
    }

    /// The key of one entry.
    pub fn key<'a>(self, declared: &Declarations<'a>, index: usize) -> &'a str {
        match self {
            Self::Area => &declared.areas[index].key,
            Self::GrowthGroup => &declared.growth_groups[index].key,
            Self::Season => &declared.seasons[index].key,
            Self::Sex => SEXES[index],
        }
    }

    pub fn has(self, declared: &Declarations, key: &str) -> bool {
        match self {
            Self::Area => declared.area_named(key).is_some(),
            Self::GrowthGroup => declared.growth_groups.iter().any(|name| name.key == key),
            Self::Season => declared.season_named(key).is_some(),
            Self::Sex => SEXES.contains(&key),
        }
    }
}

/// Which entry to take from each kind of map; none for a kind that the setting does not take.
#[derive(Clone, Copy, Default)]
pub struct Place([Option<usize>; 4]);

impl Place {
    /// In no one season.
    pub fn of(structure: Structure, compartment: usize) -> Self {
        let compartment = structure.compartment(compartment);

        Self::default()
            .with(Split::Area, compartment.area)
            .with(Split::GrowthGroup, compartment.growth_group)
            .with(Split::Sex, compartment.sex)
    }

    pub fn with(mut self, split: Split, index: usize) -> Self {
        self.0[split as usize] = Some(index);
        self
    }

    pub fn without(mut self, split: Split) -> Self {
        self.0[split as usize] = None;
        self
    }

    pub fn entry(self, split: Split) -> Option<usize> {
        self.0[split as usize]
    }

    /// The first, where it has none.
    pub fn season(self) -> usize {
        self.entry(Split::Season).unwrap_or(0)
    }

    pub fn compartment(self) -> Compartment {
        Compartment {
            area: self.entry(Split::Area).unwrap_or(0),
            growth_group: self.entry(Split::GrowthGroup).unwrap_or(0),
            sex: self.entry(Split::Sex).unwrap_or(0),
        }
    }
}
