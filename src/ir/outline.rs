//! The program's assumptions in words, for `explain`, reports and `diff`. Swept names stand for
//! themselves.

use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct ScenarioOutline {
    pub name: String,
    /// Each rule that still has an effect, inherited ones first, as a plain sentence.
    pub rules: Vec<Decision>,
    /// The lines that take the place of a projection's own. They are among `rules` too.
    pub steering: Vec<Decision>,
    /// Consecutive, covering all years. The last is also what an equilibrium uses.
    pub periods: Vec<PeriodOutline>,
}

#[derive(Clone, Debug)]
pub struct PeriodOutline {
    /// None at an open end.
    pub first_year: Option<i32>,
    pub last_year: Option<i32>,
    /// For each fleet by name: its `scale`, `fix` or `link`, then any allocation, cap or `set` that
    /// touches it.
    pub fleets: Vec<(String, Vec<Decision>)>,
    /// Each `set` on the stock that is in force.
    pub stock: Vec<Decision>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    pub words: String,
    /// None for a default rule.
    pub span: Option<Span>,
}

/// One resolved assumption, in a form that layout, comments, letter case and order of declaration
/// do not change.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Assumption {
    /// "stock.natural_mortality", "scenario base: allocate", "projection rebuild: target". Unique
    /// in a program.
    pub subject: String,
    pub value: String,
}

impl Assumption {
    /// Ends the subject of one whose value lists a scenario's rules, with "; " between them.
    pub const ORDER: &str = "order of rules";
}
