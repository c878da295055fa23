//! A stated catch or SSB that is out of scale with the stock, and so has the wrong unit.
//!
//! These checks belong to the compiler, since they may have to build the unfished stock.

use super::checker::Warnings;
use super::doubts::Doubt;
use super::multiples::constants;
use crate::compile::Compiler;
use crate::compile::reporter::warning;
use crate::compile::scenario::InForce;
use crate::compile::value::Operand;
use crate::compile::words::approximately;
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::{Formula, Function, Measure, Part, Quantity, Quota, Regime};
use crate::model::{Catch, Fate, Fishery, flat};
use crate::numeric::vector::dot;

/// Over the catch at the declared F. A unit that is wrong by 1,000 falls below this, and a depleted
/// stock does not.
const LEAST_CATCH: f64 = 5e-4;

impl Compiler<'_> {
    /// An area or a fleet may have any small part of the stock.
    pub fn check_total(&mut self, measure: &Measure, value: &Formula, span: Span) {
        if measure.part == Part::Total {
            self.check_amount(measure.quantity, value, span);
        }
    }

    /// For the SSB that a control rule compares the stock's with.
    pub fn check_reference_level(&mut self, function: Function, arguments: &[Operand]) {
        if matches!(function, Function::AlaskaTier3 | Function::IcesRule)
            && let [ssb, level, ..] = arguments
            && let Formula::Measure(measure) | Formula::Tried(measure) = &ssb.scalar.formula
        {
            self.check_total(measure, &level.scalar.formula, level.span);
        }
    }

    pub fn check_regime(&mut self, now: &InForce, regime: &Regime) {
        self.warnings().check_rules_in_force(now, regime);

        let directed = self.declared.built_in_group("directed");
        for quota in regime.quotas.iter().chain(&regime.caps) {
            if quota.fleets == directed {
                self.check_amount(quota.quantity, &quota.value, quota.span);
            } else {
                self.warnings()
                    .check_catch_of_fleets(quota, &regime.fishery);
            }
        }
    }

    /// For the whole stock.
    pub fn check_amount(&mut self, quantity: Quantity, value: &Formula, span: Span) {
        let usual = match quantity {
            _ if self.doubts.is_cleared(span, Doubt::OutOfRange) => return,
            Quantity::Ssb | Quantity::Biomass | Quantity::SummaryBiomass => 2e-3..30.0,
            // One that is too large is a shortfall.
            Quantity::Catch(Catch {
                fate: Fate::Landed | Fate::Dead,
                numbers: false,
            }) => 1e-4..f64::INFINITY,
            _ => return,
        };

        let Some(amount) = greatest_constant(value).filter(|&amount| amount > 0.0) else {
            return;
        };

        let Ok(fishery) = self.scenarios_undated_fishery() else {
            return;
        };

        let (whole, unfished) = match quantity {
            Quantity::Ssb => ("SSB", fishery.unfished.ssb.iter().sum()),
            _ => ("biomass", unfished_biomass(&fishery)),
        };

        let ratio = amount / unfished;

        let holds = unfished > 0.0 && !usual.contains(&ratio);
        self.warnings().doubt(span, Doubt::OutOfRange, holds, || {
            out_of_scale(ratio, &format!("the stock's unfished {whole}"), span)
        });
    }
}

impl Warnings<'_, '_> {
    /// For some of the fleets, against what their declared F would take from the unfished stock.
    fn check_catch_of_fleets(&mut self, quota: &Quota, fishery: &Fishery) {
        let (Quantity::Catch(catch), Some(amount)) =
            (quota.quantity, greatest_constant(&quota.value))
        else {
            return;
        };

        if self.doubts.is_cleared(quota.span, Doubt::OutOfRange) {
            return;
        }

        let ratio = amount / unfished_catch(fishery, &quota.counted, catch);

        let holds = ratio > 0.0 && ratio < LEAST_CATCH;
        self.doubt(quota.span, Doubt::OutOfRange, holds, || {
            let other = "what the declared F takes from the unfished stock";
            out_of_scale(ratio, other, quota.span)
        });
    }
}

fn greatest_constant(formula: &Formula) -> Option<f64> {
    constants(formula).into_iter().reduce(f64::max)
}

fn unfished_biomass(fishery: &Fishery) -> f64 {
    let (numbers, _) = fishery.unfished_stock();
    dot::<f64, f64>(flat(&numbers), flat(&fishery.biology.stock_weight))
}

fn unfished_catch(fishery: &Fishery, fleets: &[usize], catch: Catch) -> f64 {
    let (numbers, _) = fishery.unfished_stock();

    let mut total = 0.0;
    for &index in fleets {
        let fleet = &fishery.fleets[index];
        let area = fleet.gear.area;
        let fished = &flat(&numbers)[fishery.structure().classes_in(0, area..area + 1)];

        let per_f = dot::<f64, f64>(fished, fleet.gear.per_f(catch));
        total += fleet.declared_f * per_f;
    }
    total
}

fn out_of_scale(ratio: f64, other: &str, span: Span) -> Diagnostic {
    let message = format!("this is {} times {other}", approximately(ratio));
    let help = "check its unit, and any `thousand` or `million`";

    warning(Warning::WrongUnit, message, span, "out of scale").help(help)
}
