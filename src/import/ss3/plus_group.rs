//! Matching the plus group of Stock Synthesis's equilibria, which is only approximate.

use super::layout::Layout;
use super::life::{Life, Tail};
use crate::import::assessment::{Biology, ByAge};
use crate::import::digits::within;
use crate::import::grid::{BY_COMPARTMENT, Grid};

/// A relative error in the plus group that could show in the checks.
const MATERIAL: f64 = 1e-4;
/// Each brings the catch nearer. Several are needed where fish move or change sex.
const ROUNDS: usize = 30;

/// Changes the last age, so that an exact equilibrium at this `fishing` mortality has the results
/// of Stock Synthesis: its M to give their catch, and then its fecundity to give their SSB. Returns
/// whether that took any change.
pub fn approximate(biology: &mut Biology, fishing: &Grid<ByAge>, layout: &Layout) -> bool {
    let wanted = PlusGroup::of(biology, fishing, layout, Tail::Approximate);
    let mut found = PlusGroup::of(biology, fishing, layout, Tail::Exact);
    if !wanted.size.is_finite() || within(wanted.size, found.size, MATERIAL) {
        return false;
    }

    for _ in 0..ROUNDS {
        let excess = found
            .catch
            .map(|place, catch| catch / wanted.catch[place] - 1.0);
        add_mortality(biology, fishing, layout, &excess);
        found = PlusGroup::of(biology, fishing, layout, Tail::Exact);
    }

    if found.ssb > 0.0 {
        for (_, fecundity) in biology.fecundity.iter_mut() {
            fecundity[layout.ages - 1] *= wanted.ssb / found.ssb;
        }
    }
    true
}

/// The catch is about in proportion to 1/Z, so Z rises by the `excess` of each compartment's. That
/// is no number where nothing is caught.
fn add_mortality(
    biology: &mut Biology,
    fishing: &Grid<ByAge>,
    layout: &Layout,
    excess: &Grid<f64>,
) {
    let age = layout.ages - 1;

    for (place, rates) in biology.natural_mortality.iter_mut() {
        if excess[place].is_finite() {
            let added = (rates[age] + fishing[place][age]) * excess[place];
            rates[age] = (rates[age] + added).max(rates[age] / 2.0);
        }
    }
}

/// For each recruit.
struct PlusGroup {
    size: f64,
    /// In numbers, by compartment.
    catch: Grid<f64>,
    ssb: f64,
}

impl PlusGroup {
    fn of(biology: &Biology, fishing: &Grid<ByAge>, layout: &Layout, tail: Tail) -> Self {
        let age = layout.ages - 1;
        let life = Life::of_recruits(layout, biology, fishing);
        let numbers = life.per_recruit(&biology.recruit_share, tail);
        let catch = numbers.map(|place, numbers| numbers[age] * life.share_caught(place, age));

        let mut ssb = 0.0;
        for (morph, spawners) in life.spawners(&numbers).iter() {
            ssb += spawners[age] * biology.fecundity[morph][age];
        }

        Self {
            size: numbers.values().map(|numbers| numbers[age]).sum(),
            catch: catch.totals(BY_COMPARTMENT),
            ssb,
        }
    }
}
