//! Rules that could not be met.

/// The rule that an equation comes from. Indices are into the regime's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Scaled,
    Quota(usize),
    Cap(usize),
    Allocation,
    Link(usize),
    /// That the other fleets keep their declared F.
    Declared,
}

/// A rule that could not be met: in its own quantity, or else as a level of the scaled fleets.
#[derive(Clone, Copy, Debug)]
pub struct Shortfall {
    pub rule: Rule,
    pub asked: f64,
    pub nearest: f64,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A fleet has reached `max_f`, or the fleets have reached Pope's limit.
    MaxF,
    /// It is passed with the rule's own fleets at rest.
    AlreadyPassed,
    /// More effort would take less.
    TooFewFish,
    /// Caps hold every fleet that the rule could move.
    Capped,
    /// Other rules decide for all of its fleets. They win by right, so this is worth a warning and
    /// is no shortfall.
    Overruled,
}

impl Shortfall {
    /// For a rule that asks for no one number.
    pub fn of(rule: Rule, cause: Cause) -> Self {
        Self {
            rule,
            asked: 0.0,
            nearest: 0.0,
            cause,
        }
    }
}

/// No set of F was found that meets the rules together.
#[derive(Clone, Copy, Debug)]
pub struct Unsolved;
