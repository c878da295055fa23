//! The ways in which one forecast's rules can be written.

use crate::import::assessment::forecast_rules::ForecastRules;

#[derive(Clone, Copy, Default)]
pub struct Form {
    /// Each fleet has a line for its own catch. Caps and allocations need that; a buffer on catch
    /// does where it would else shift the fleets' shares, or meets an input.
    pub by_fleet: bool,
    pub ramp: Ramp,
    /// The curve is read at SSB + 0.1, as Stock Synthesis reads it.
    pub has_ssb_offset: bool,
    /// In place of the assessment's own method, to measure the difference.
    pub exact: Option<Exact>,
}

/// How much of Stock Synthesis's smoothing the control rule has.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Ramp {
    #[default]
    Plain,
    /// It never quite closes the fishery.
    Floored,
    /// Its corners are rounded too.
    Rounded,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Exact {
    /// The SPR target is solved for in each year.
    Limit,
    /// The ramp multiplies catch.
    Ramp,
    Allocation,
    /// Catches respond to the recruits that come.
    Recruits,
}

impl Form {
    pub fn with(self, exact: Exact) -> Self {
        Self {
            by_fleet: self.by_fleet && exact != Exact::Allocation,
            exact: Some(exact),
            ..self
        }
    }

    /// At least one, the shortest first.
    pub fn all_for(rules: &ForecastRules) -> Vec<Self> {
        let rule = rules.control_rule.as_ref();
        let cuts_catch = rule.is_some_and(|own| own.cuts_catch());
        let has_fixed_fleets = rules.relative_f.iter().any(|fleet| !fleet.scaled);

        let by_fleet: &[bool] = match (&rules.sharing, cuts_catch) {
            (None, false) => &[false],
            (None, true) if !has_fixed_fleets => &[false, true],
            _ => &[true],
        };
        let ramps: &[Ramp] = match rule {
            Some(_) => &[Ramp::Plain, Ramp::Floored, Ramp::Rounded],
            None => &[Ramp::Plain],
        };

        let mut forms = Vec::new();
        for &by_fleet in by_fleet {
            for &ramp in ramps {
                for has_ssb_offset in [false, true] {
                    forms.push(Self {
                        by_fleet,
                        ramp,
                        has_ssb_offset,
                        exact: None,
                    });
                }
            }
        }
        forms
    }
}
