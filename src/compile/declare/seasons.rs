//! Fleets within seasons.
//!
//! Beyond the declarations, a fleet counts once for each season: with four, the second fleet is
//! 4 to 7. A rule or a measure can then take some seasons of a fleet as it takes some fleets.

use std::ops::Range;

use super::settings::Settings;
use super::{BUILT_IN_GROUPS, Declarations, PartName, made_name};
use crate::syntax::tree::{BlockKind, Name};

/// `trawl.spring`, for a fleet or a group.
pub struct PartInSeason {
    pub text: String,
    /// The name before the dot.
    pub whole: String,
    pub season: usize,
}

impl<'a> Declarations<'a> {
    pub(super) fn name_parts_in_seasons(&mut self) {
        let mut wholes = self.parts.names(PartName::is_fleets);
        wholes.extend(BUILT_IN_GROUPS);

        for whole in wholes {
            for (season, name) in self.seasons.iter().enumerate() {
                let text = format!("{whole}.{}", name.text);
                let part = PartInSeason {
                    whole: whole.to_owned(),
                    text: text.clone(),
                    season,
                };

                self.parts_in_seasons.insert(text.to_lowercase(), part);
            }
        }
    }

    pub fn season_count(&self) -> usize {
        self.seasons.len().max(1)
    }

    pub fn season_named(&self, key: &str) -> Option<usize> {
        match self.parts.get(key) {
            Some(PartName::Season(season)) => Some(season),
            _ => None,
        }
    }

    /// The one name for some fleets in a season. None where these are no such names.
    pub fn name_in_season(&self, fleets: &Name, season: &str) -> Option<Name> {
        let key = format!("{}.{season}", fleets.key);
        let part = self.parts_in_seasons.get(&key)?;

        Some(made_name(part.text.clone(), fleets.span))
    }

    /// Whether it names fleets, in a stock with seasons.
    pub fn has_seasons(&self, name: &Name) -> bool {
        (self.seasons.iter()).any(|season| self.name_in_season(name, &season.key).is_some())
    }

    /// How many fleets there are, with each counted once for each season.
    pub fn fleet_seasons(&self) -> usize {
        self.fleets.len() * self.season_count()
    }

    /// From an index into `fleets`.
    pub fn seasons_of(&self, block: usize) -> Range<usize> {
        block * self.season_count()..(block + 1) * self.season_count()
    }

    pub fn all_seasons_of(&self, fleet: usize) -> Range<usize> {
        self.seasons_of(fleet / self.season_count())
    }

    pub fn season_of(&self, fleet: usize) -> usize {
        fleet % self.season_count()
    }

    pub fn fleet_block(&self, fleet: usize) -> &Settings<'a> {
        &self.fleets[fleet / self.season_count()]
    }

    /// Divides a rising list into the seasons of each fleet.
    pub fn by_fleet<'f>(&self, fleets: &'f [usize]) -> impl Iterator<Item = &'f [usize]> + use<'f> {
        let seasons = self.season_count();

        fleets.chunk_by(move |one, next| one / seasons == next / seasons)
    }

    pub fn is_directed(&self, fleet: usize) -> bool {
        self.fleet_block(fleet).block.kind == BlockKind::Fleet
    }

    pub fn fleet_name(&self, fleet: usize) -> &'a str {
        &self.fleet_block(fleet).name().text
    }

    /// "trawl.spring", or "trawl" in a stock with no seasons.
    pub fn name_with_season(&self, fleet: usize) -> String {
        match self.seasons.get(self.season_of(fleet)) {
            Some(season) => format!("{}.{}", self.fleet_name(fleet), season.text),
            None => self.fleet_name(fleet).to_owned(),
        }
    }
}
