//! What a held value asks of the scaled fleets.

use crate::eval::rules::{Demand, System};
use crate::eval::snapshot::Snapshot;
use crate::ir::{Measure, Part, Quantity};
use crate::model::Catch;
use crate::numeric::Batch;

/// With the quantity that the demand is in. `fish` are those of 1 January.
pub fn demand_for<T: Batch>(
    held: &Measure,
    value: T,
    system: &System,
    fish: &Snapshot<T, T>,
) -> (Demand<T>, Quantity) {
    match (held.quantity, &held.part) {
        (Quantity::Effort, Part::Total) => (Demand::Level(system.level_for(value)), held.quantity),
        (Quantity::Exploitation, part) => {
            let deaths = value * fish.abundance(part);
            (Demand::Total(deaths), Quantity::Catch(Catch::DEATHS))
        }
        (Quantity::HarvestRate, part) => {
            let catch = value * fish.summary_biomass(part);
            (Demand::Total(catch), Quantity::DEAD_CATCH)
        }
        _ => (Demand::Total(value), held.quantity),
    }
}
