//! The quantities that the model reports, and the parts of the fishery that they are measured on.

use std::sync::Arc;

use serde::Serialize;

use crate::model::{Catch, Fate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum Quantity {
    Effort,
    F,
    Catch(Catch),
    Ssb,
    Biomass,
    Recruits,
    Depletion,
    Spr,
    Exploitation,
    /// Σ selectivity × catch weight × numbers on 1 January. For several fleets, their mean weighted
    /// by declared F.
    VulnerableBiomass,
    /// What depletion divides by.
    Ssb0,
}

/// Indices into a fishery's `fleets`, which has each fleet once for each season; rising.
pub type Fleets = Arc<[usize]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum Part {
    Total,
    Area(usize),
    Fleets(Fleets),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Measure {
    pub quantity: Quantity,
    /// Never fleets for a quantity [of the stock](Quantity::is_of_the_stock).
    pub part: Part,
}

const fn catch(fate: Fate, numbers: bool) -> Quantity {
    Quantity::Catch(Catch { fate, numbers })
}

impl Quantity {
    /// Reported by default, in this order. No `let` or `sweep` may take these names.
    pub const STANDARD: [(&str, Self); 16] = [
        ("effort", Self::Effort),
        ("f", Self::F),
        ("landings", catch(Fate::Landed, false)),
        ("dead_discards", catch(Fate::DiscardedDead, false)),
        ("dead_catch", catch(Fate::Dead, false)),
        ("released_alive", catch(Fate::ReleasedAlive, false)),
        ("landings_n", catch(Fate::Landed, true)),
        ("dead_discards_n", catch(Fate::DiscardedDead, true)),
        ("dead_catch_n", catch(Fate::Dead, true)),
        ("released_alive_n", catch(Fate::ReleasedAlive, true)),
        ("ssb", Self::Ssb),
        ("biomass", Self::Biomass),
        ("recruits", Self::Recruits),
        ("depletion", Self::Depletion),
        ("spr", Self::Spr),
        ("exploitation", Self::Exploitation),
    ];

    /// Reported only on request. A user's name wins over these.
    pub const FURTHER: [(&str, Self); 4] = [
        ("encounters", catch(Fate::Encountered, false)),
        ("encounters_n", catch(Fate::Encountered, true)),
        ("vulnerable_biomass", Self::VulnerableBiomass),
        ("ssb0", Self::Ssb0),
    ];

    fn all() -> impl Iterator<Item = (&'static str, Self)> {
        Self::STANDARD.into_iter().chain(Self::FURTHER)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::all().map(|(name, _)| name)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find_map(|(known, quantity)| (known == name).then_some(quantity))
    }

    pub fn name(self) -> &'static str {
        Self::all()
            .find(|&(_, known)| known == self)
            .map_or("", |(name, _)| name)
    }

    /// Describes the fish and not the fishing: it falls as effort rises, and has no value by fleet.
    pub fn is_of_the_stock(self) -> bool {
        matches!(
            self,
            Self::Ssb | Self::Biomass | Self::Recruits | Self::Depletion | Self::Spr | Self::Ssb0
        )
    }

    /// A `hold` may use it.
    pub fn is_known_to_hold(self) -> bool {
        matches!(
            self,
            Self::Ssb
                | Self::Biomass
                | Self::Recruits
                | Self::Depletion
                | Self::VulnerableBiomass
                | Self::Ssb0
        )
    }
}

impl Measure {
    pub fn total(quantity: Quantity) -> Self {
        Self {
            quantity,
            part: Part::Total,
        }
    }
}
