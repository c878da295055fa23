//! A scenario's rules, resolved to what each fleet does in each span of years.

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Serialize;

use super::formula::Formula;
use super::quantity::{Fleets, Measure, Part, Quantity};
use crate::diagnostic::Span;
use crate::model::Fishery;

/// The stock and the rules for a span of years, or for an equilibrium.
///
/// A fleet is in at most one of `scaled`, a quota and a link's followers. Those in none stay at
/// their declared F.
#[derive(Clone, Debug, Serialize)]
pub struct Regime {
    #[serde(skip)]
    pub fishery: Arc<Fishery>,
    pub scaled: Fleets,
    /// Each `fix … at`, with the fleets that it still governs (at least one).
    pub quotas: Vec<Quota>,
    /// Leaders come before their followers.
    pub links: Vec<Link>,
    /// None where it rests. Its fleets are all scaled, or are exactly those of one quota; none has
    /// a cap.
    pub allocation: Option<Allocation>,
    pub caps: Vec<Quota>,
}

/// A total for some fleets.
#[derive(Clone, Debug, Serialize)]
pub struct Quota {
    /// Those that it moves.
    pub fleets: Fleets,
    /// Those that it totals: the same fleets, also in seasons that other rules decide.
    pub counted: Fleets,
    /// Effort, F or a catch.
    pub quantity: Quantity,
    /// It may use the year, `at` and the results of earlier cases, and no measure or let.
    pub value: Formula,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub struct Link {
    pub followers: Fleets,
    /// Their declared F sum to more than zero.
    pub leaders: Fleets,
    pub elasticity: f64,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub struct Allocation {
    /// F or a catch, of which each group with a share can take some.
    pub quantity: Quantity,
    /// Groups that do not overlap, with shares that sum to 1.
    pub shares: Vec<(Fleets, f64)>,
    #[serde(skip)]
    pub span: Span,
}

/// Regimes with their first years, rising. The first also holds before its year, and the last for
/// ever.
#[derive(Clone, Debug, Serialize)]
pub struct Timeline(pub Arc<[(i32, Arc<Regime>)]>);

impl Allocation {
    pub fn fleets(&self) -> impl Iterator<Item = usize> {
        self.shares
            .iter()
            .flat_map(|(group, _)| group.iter().copied())
    }

    pub fn has(&self, fleet: usize) -> bool {
        (self.shares.iter()).any(|(group, _)| group.binary_search(&fleet).is_ok())
    }
}

impl Regime {
    /// Whether some fleet fishes more as others fish less. The stock may then do best at an effort
    /// above zero.
    pub fn displaces_effort(&self) -> bool {
        self.links.iter().any(|link| link.elasticity < 0.0)
    }

    /// The fleets that a measure sums over. The effort of the total or of an area is that of its
    /// scaled fleets, or of its directed fleets where none is scaled.
    pub fn fleets_of<'a>(&'a self, measure: &'a Measure) -> impl Iterator<Item = usize> + Clone {
        let fleets = &self.fishery.fleets;
        let is_effort = measure.quantity == Quantity::Effort;

        // One of the two is empty. Chained, they give each case the same type, with no allocation.
        let (listed, all): (&[usize], _) = match &measure.part {
            Part::Fleets(listed) => (listed, 0..0),
            _ if is_effort && !self.scaled.is_empty() => (&self.scaled, 0..0),
            _ => (&[], 0..fleets.len()),
        };
        let unlisted = all.filter(move |&fleet| !is_effort || fleets[fleet].directed);
        let candidates = listed.iter().copied().chain(unlisted);

        candidates.filter(move |&fleet| match measure.part {
            Part::Area(area) => fleets[fleet].gear.area == area,
            Part::Total | Part::Fleets(_) => true,
        })
    }

    /// The first of its rules whose value uses `at`.
    pub fn rule_with_at(&self) -> Option<&Quota> {
        let is_at = &mut |part: &Formula| matches!(part, Formula::At(_));

        (self.quotas_and_caps()).find(|quota| quota.value.contains_in_any_year(is_at))
    }

    /// Each `fix … at`, then each cap.
    pub fn quotas_and_caps(&self) -> impl Iterator<Item = &Quota> {
        self.quotas.iter().chain(&self.caps)
    }
}

impl Timeline {
    pub fn index_of(&self, year: i32) -> usize {
        let begun = self.0.partition_point(|&(first, _)| first <= year);

        begun.saturating_sub(1)
    }

    pub fn regimes(&self) -> impl Iterator<Item = &Regime> {
        self.0.iter().map(|(_, regime)| &**regime)
    }

    /// Each regime with its years, up to `last_year`.
    pub fn periods(&self, last_year: i32) -> impl Iterator<Item = (RangeInclusive<i32>, &Regime)> {
        self.0
            .iter()
            .enumerate()
            .map(move |(index, (first, regime))| {
                let next = self.0.get(index + 1);
                let last = next.map_or(last_year, |(next_first, _)| next_first - 1);

                (*first..=last, &**regime)
            })
    }

    pub fn in_year(&self, year: i32) -> &Regime {
        &self.0[self.index_of(year)].1
    }
}
