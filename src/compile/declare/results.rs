//! Which results a request has, as far as its declaration tells.

use super::request::RequestBlock;
use crate::compile::reporter::{Checked, Reported, Reporter, error, suggestion};
use crate::compile::value::{Needs, Unit};
use crate::ir::{Finding, Quantity, RequestKind};
use crate::syntax::tree::Name;

/// A result that a kind of request has of its own.
#[derive(Clone, Copy)]
pub struct NamedFinding {
    pub name: &'static str,
    pub finding: Finding,
    pub unit: Unit,
}

const fn plain(name: &'static str, finding: Finding) -> NamedFinding {
    NamedFinding {
        name,
        finding,
        unit: Unit::NONE,
    }
}

const OF_ONE_AGE: &[NamedFinding] = &[plain("age", Finding::Age)];
const OF_REPLICATES: &[NamedFinding] =
    &[plain("shortfall_replicates", Finding::ShortfallReplicates)];
const OF_REBUILDING: &[NamedFinding] = &[
    plain("tmin", Finding::Tmin),
    plain("tmin_year", Finding::TminYear),
    plain("generation_time", Finding::GenerationTime),
    plain("tmax_generation", Finding::TmaxGeneration),
    plain("tmax_double", Finding::TmaxDouble),
    plain("tmax_75", Finding::Tmax75),
    plain("tmax_generation_year", Finding::TmaxGenerationYear),
    plain("tmax_double_year", Finding::TmaxDoubleYear),
    plain("tmax_75_year", Finding::Tmax75Year),
    plain("rebuilding_effort", Finding::RebuildingEffort),
    NamedFinding {
        name: "constant_landings",
        finding: Finding::ConstantLandings,
        unit: Unit::WEIGHT,
    },
    plain("rebuilding_spr", Finding::RebuildingSpr),
];

impl RequestBlock<'_> {
    /// A let of the same name takes the place of one.
    pub fn findings(&self) -> impl Iterator<Item = NamedFinding> {
        let own = match self.kind {
            RequestKind::Equilibrium if self.is_one_age() => OF_ONE_AGE,
            RequestKind::Projection if self.settings.get("replicates").is_some() => OF_REPLICATES,
            RequestKind::Rebuilding => OF_REBUILDING,
            _ => &[],
        };

        own.iter()
            .copied()
            .filter(|own| !own.finding.needs_by() || self.settings.get("by").is_some())
            .filter(|own| self.let_named(own.name).is_none())
    }

    pub fn finding(&self, key: &str) -> Option<NamedFinding> {
        self.findings().find(|own| own.name == key)
    }

    pub fn has_quantities(&self) -> bool {
        !matches!(
            self.kind,
            RequestKind::Calculation | RequestKind::Rebuilding
        )
    }

    /// Whether `REQUEST.key` could be a result.
    pub fn has_result(&self, key: &str) -> bool {
        self.let_named(key).is_some()
            || Quantity::named(key).is_some()
            || self.finding(key).is_some()
    }

    pub fn check_has_result(&self, name: &Name, reporter: &mut Reporter) -> Checked<()> {
        if self.has_result(&name.key) {
            return Ok(());
        }

        if self.settings.damaged {
            return Err(Reported);
        }

        let mut known: Vec<_> = self.lets.iter().map(|own| own.name.text.as_str()).collect();
        known.extend(self.findings().map(|own| own.name));
        if self.has_quantities() {
            known.extend(Quantity::STANDARD.map(|(name, _)| name));
        }

        let request = &self.settings.name().text;
        let message = format!("`{request}` has no result `{}`", name.text);
        let help = suggestion(&name.key, known, "results");
        reporter.fail(error(message, name.span, "unknown result").help(help))
    }

    /// What its lets may read.
    pub fn allowed(&self) -> Needs {
        let of_an_equilibrium = Needs::RESULT | Needs::BY_YEAR | Needs::QUANTITIES | Needs::FINDING;

        Needs::BLANK
            | match self.kind {
                RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => {
                    Needs::RESULT
                }
                RequestKind::Rebuilding => Needs::RESULT | Needs::FINDING,
                RequestKind::Equilibrium if self.is_one_age() => {
                    of_an_equilibrium.without(Needs::FLEETS)
                }
                RequestKind::Equilibrium | RequestKind::YieldCurve => of_an_equilibrium,
                RequestKind::Projection => Needs::OF_A_YEAR | Needs::SUMMARY,
            }
    }
}
