//! The quantities that the model reports, and the parts of the fishery that they are measured on.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::model::{Catch, Fate, Structure};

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
    /// The plain mean of F at age, over the stock's `mean_f_ages`.
    MeanF,
    /// The highest F at age.
    ApicalF,
    /// Biomass from the stock's `summary_age` up.
    SummaryBiomass,
    /// Dead catch in weight, over summary biomass.
    HarvestRate,
    /// With the age in years, and not counted from the first.
    AtAge(AtAge, u16),
}

/// What has a value for each age. Sexes and growth groups are taken together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum AtAge {
    /// On 1 January.
    Numbers,
    F,
    Catch(Catch),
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

const fn catch_at_age(fate: Fate, numbers: bool) -> AtAge {
    AtAge::Catch(Catch { fate, numbers })
}

impl AtAge {
    /// Reported only on request. A user's name wins over these.
    pub const ALL: [(&str, Self); 8] = [
        ("numbers_at_age", Self::Numbers),
        ("f_at_age", Self::F),
        ("landings_at_age", catch_at_age(Fate::Landed, false)),
        (
            "dead_discards_at_age",
            catch_at_age(Fate::DiscardedDead, false),
        ),
        ("dead_catch_at_age", catch_at_age(Fate::Dead, false)),
        ("landings_n_at_age", catch_at_age(Fate::Landed, true)),
        (
            "dead_discards_n_at_age",
            catch_at_age(Fate::DiscardedDead, true),
        ),
        ("dead_catch_n_at_age", catch_at_age(Fate::Dead, true)),
    ];

    pub fn named(name: &str) -> Option<Self> {
        let mut all = Self::ALL.into_iter();

        all.find_map(|(known, kind)| (known == name).then_some(kind))
    }

    fn name(self) -> &'static str {
        let mut all = Self::ALL.into_iter();

        all.find(|&(_, known)| known == self)
            .map_or("", |(name, _)| name)
    }
}

impl Quantity {
    pub const DEAD_CATCH: Self = catch(Fate::Dead, false);

    /// Reported by default, in this order. No `let` or `sweep` may take these names.
    pub const STANDARD: [(&str, Self); 16] = [
        ("effort", Self::Effort),
        ("f", Self::F),
        ("landings", catch(Fate::Landed, false)),
        ("dead_discards", catch(Fate::DiscardedDead, false)),
        ("dead_catch", Self::DEAD_CATCH),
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
    pub const FURTHER: [(&str, Self); 8] = [
        ("encounters", catch(Fate::Encountered, false)),
        ("encounters_n", catch(Fate::Encountered, true)),
        ("vulnerable_biomass", Self::VulnerableBiomass),
        ("ssb0", Self::Ssb0),
        ("mean_f", Self::MeanF),
        ("apical_f", Self::ApicalF),
        ("summary_biomass", Self::SummaryBiomass),
        ("harvest_rate", Self::HarvestRate),
    ];

    fn all() -> impl Iterator<Item = (&'static str, Self)> {
        Self::STANDARD.into_iter().chain(Self::FURTHER)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::all().map(|(name, _)| name)
    }

    /// None for one that is [by age](AtAge), whose name alone does not say which it is.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find_map(|(known, quantity)| (known == name).then_some(quantity))
    }

    pub fn name(self) -> &'static str {
        if let Self::AtAge(kind, _) = self {
            return kind.name();
        }

        Self::all()
            .find(|&(_, known)| known == self)
            .map_or("", |(name, _)| name)
    }

    pub fn age(self) -> Option<u16> {
        match self {
            Self::AtAge(_, age) => Some(age),
            _ => None,
        }
    }

    /// Whether this is a quantity's name that a file cannot have given to a season, or have meant
    /// otherwise among its results. The others were free in some released version.
    pub fn is_established(name: &str) -> bool {
        use Quantity::{ApicalF, HarvestRate, MeanF, SummaryBiomass};

        Self::named(name)
            .is_some_and(|own| !matches!(own, MeanF | ApicalF | SummaryBiomass | HarvestRate))
    }

    /// To anything that a file calls by its name, a field of a map or a row included.
    pub fn gives_way(self) -> bool {
        self == Self::Ssb0 || !Self::is_established(self.name())
    }

    /// Says how hard the stock is fished, and rises with effort.
    pub fn is_a_fishing_rate(self) -> bool {
        use Quantity::{ApicalF, Effort, Exploitation, F, HarvestRate, MeanF};

        matches!(
            self,
            Effort | F | MeanF | ApicalF | Exploitation | HarvestRate
        )
    }

    /// Describes the fish and not the fishing: it falls as effort rises, and has no value by fleet.
    pub fn is_of_the_stock(self) -> bool {
        matches!(
            self,
            Self::Ssb
                | Self::Biomass
                | Self::Recruits
                | Self::Depletion
                | Self::Spr
                | Self::Ssb0
                | Self::SummaryBiomass
                | Self::AtAge(AtAge::Numbers, _)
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
                | Self::SummaryBiomass
                | Self::AtAge(AtAge::Numbers, _)
        )
    }
}

impl Part {
    /// The areas whose fish it is measured on. For fleets that is all of them, so that their rates
    /// add up to the total's.
    pub fn areas(&self, structure: Structure) -> Range<usize> {
        match *self {
            Self::Area(area) => area..area + 1,
            Self::Total | Self::Fleets(_) => 0..structure.areas,
        }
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
