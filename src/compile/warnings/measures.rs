//! One measure given for another, such as an F for an effort; and a level that its quantity could
//! not have.

use std::ops::Range;

use super::Warnings;
use super::{Doubt, Written};
use crate::compile::Compiler;
use crate::compile::layout::Source;
use crate::compile::reporter::warning;
use crate::compile::value::{Located, Operand, Scalar, Value};
use crate::compile::words::approximately;
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Finding, Formula, Function, Let, Measure, Operator, Part, Quantity, Question, Quota,
    SummaryKind, Task,
};
use crate::model::{Catch, Fate, Fishery, flat};
use crate::numeric::vector::dot;
use crate::syntax::tree::Action;

/// A constant this large in front of a result is a percentage without its sign.
const PERCENTAGE: f64 = 10.0;

/// Over the catch at the declared F. A unit that is wrong by 1,000 falls below this, and a depleted
/// stock does not.
const LEAST_CATCH: f64 = 5e-4;
/// Names that say that a `let` is a catch limit, and no price or index.
const CATCH_LIMITS: [&str; 6] = ["ofl", "abc", "acl", "act", "tac", "oy"];

/// A quantity that a formula is a multiple of.
#[derive(Clone, Copy)]
pub struct Multiple {
    pub quantity: Quantity,
    /// Of the constants alone.
    factor: f64,
    /// It comes from another request or from `at`, and is not the year's own.
    pub is_a_result: bool,
}

/// For a quantity with no unit.
fn usual_range(quantity: Quantity) -> Option<(Range<f64>, &'static str)> {
    Some(match quantity {
        Quantity::Effort => (0.0..10.0, "an effort of 1 is the declared F"),
        Quantity::F => (0.0..10.0, "F is an instantaneous rate a year"),
        Quantity::Exploitation => (
            0.0..1.000_001,
            "it is the share of the fish that are killed",
        ),
        Quantity::Spr => (0.01..1.000_001, "an SPR of 1 is no fishing"),
        Quantity::Depletion => (0.005..2.0, "a depletion of 1 is the unfished stock"),
        _ => return None,
    })
}

impl Warnings<'_, '_> {
    /// For a value that is held, fixed, aimed at or set as a limit for a quantity.
    pub fn check_value_for(&mut self, quantity: Quantity, value: &Scalar, span: Span) {
        self.check_level(quantity, value, span);

        for multiple in self
            .multiples(&value.formula, None)
            .into_iter()
            .filter(|multiple| multiple.is_a_result)
        {
            self.check_multiple(quantity, multiple, span);
        }
    }

    /// For two values that are compared. Only one of the year's own quantities says what the other
    /// should be.
    pub fn check_compared(&mut self, left: Operand, right: Operand) {
        for (own, other) in [(left, right), (right, left)] {
            let multiples = self.multiples(&own.scalar.formula, None);

            if let [first, rest @ ..] = &multiples[..]
                && first.factor == 1.0
                && !first.is_a_result
                && rest
                    .iter()
                    .all(|multiple| multiple.quantity == first.quantity)
            {
                self.check_value_for(first.quantity, other.scalar, other.span);
            }
        }
    }

    /// For an argument that is named for a quantity.
    pub fn check_argument_is(&mut self, quantity: Quantity, value: &Scalar, span: Span) {
        self.check_level(quantity, value, span);

        for multiple in self.multiples(&value.formula, None) {
            self.check_multiple(quantity, multiple, span);
        }
    }

    /// `75 * ofl` and `ofl * (1 - 25)` have each lost a percent sign.
    pub(super) fn check_buffered_catch(&mut self, name: &str, named: &Let) {
        if !CATCH_LIMITS.contains(&name) {
            return;
        }

        for Multiple {
            quantity, factor, ..
        } in self.multiples(&named.value, None)
        {
            if matches!(quantity, Quantity::Catch(_))
                && (factor < 0.0 || (PERCENTAGE..=100.0).contains(&factor))
            {
                let message = format!(
                    "this is taken as {} times `{}`",
                    approximately(factor),
                    quantity.name()
                );
                self.warn(
                    warning(Warning::Percent, message, named.span, "")
                        .help("a percentage needs its `%`"),
                );
            }
        }
    }

    /// For the highest edge of the bins of an output.
    pub fn check_bins(&mut self, request: usize, output: usize, highest: &Located) {
        let formula = self
            .layout
            .output_list(request)
            .get(output)
            .map(|output| &output.formula);
        let task = self
            .layout
            .cases()
            .iter()
            .find(|case| case.request == request)
            .and_then(|case| case.tasks.first());

        if let (Some(formula), Some(task), Value::Scalar(edge)) = (formula, task, &highest.value)
            && edge.constant().is_some_and(|edge| edge >= PERCENTAGE)
            && let [
                Multiple {
                    quantity,
                    factor: 1.0,
                    ..
                },
            ] = self.multiples(formula, Some(task))[..]
        {
            self.check_level(quantity, edge, highest.span);
        }
    }

    fn check_level(&mut self, quantity: Quantity, value: &Scalar, span: Span) {
        let Some((usual, meaning)) = usual_range(quantity) else {
            return;
        };

        let levels = constants(&value.formula)
            .into_iter()
            .filter(|&level| level != 0.0);
        let levels: Vec<Written> = levels
            .map(|level| Written {
                value: level,
                has_percent_sign: value.style.percent,
                span,
            })
            .collect();

        // An effort written as 1500% is meant.
        let is_a_slip = |level: &&Written| {
            level.is_outside(&usual) && !(level.has_percent_sign && level.value > 1.0)
        };

        if let Some(first) = levels.first() {
            let slip = levels.iter().find(is_a_slip);
            let name = || format!("`{}`", quantity.name());

            self.doubt(span, Doubt::OutOfRange, slip.is_some(), || {
                slip.unwrap_or(first).warning(&name(), &usual, meaning)
            });
        }
    }

    fn check_multiple(&mut self, wanted: Quantity, multiple: Multiple, span: Span) {
        let Multiple {
            quantity, factor, ..
        } = multiple;
        let (wanted_name, name) = (wanted.name(), quantity.name());

        if self.are_confused(wanted, multiple) {
            let message = format!("this is `{name}`, but is taken as `{wanted_name}`");
            let help = format!(
                "they are different measures; unless this converts one, use `{name}` or \
                 `{wanted_name}` on both sides"
            );
            self.warn(
                warning(Warning::WrongMeasure, message, span, format!("`{name}`")).help(help),
            );
        } else if quantity == wanted && factor >= PERCENTAGE {
            let factor = approximately(factor);
            let message = format!("this is taken as {factor} times `{name}`");
            self.warn(
                warning(Warning::Percent, message, span, "")
                    .help(format!("for a percentage, write `{factor}%`")),
            );
        }
    }

    fn are_confused(&self, wanted: Quantity, given: Multiple) -> bool {
        use Quantity::{Biomass, Depletion, Effort, Exploitation, F, Spr, Ssb};

        match (wanted, given.quantity) {
            (wanted, given) if wanted == given => false,
            (Effort | F | Exploitation, Effort | F | Exploitation) => true,
            (Spr | Depletion, Spr | Depletion) | (Ssb | Biomass, Ssb | Biomass) => true,
            // A multiple of depletion may be a control rule.
            (Effort | F | Exploitation, Spr | Depletion)
            | (Spr | Depletion, Effort | F | Exploitation) => given.factor == 1.0,
            (Quantity::Catch(one), Quantity::Catch(other)) => {
                let fates = matches!(
                    (one.fate, other.fate),
                    (Fate::Landed, Fate::Dead) | (Fate::Dead, Fate::Landed)
                );
                fates && one.numbers == other.numbers && self.may_have_discards()
            }
            _ => false,
        }
    }

    fn may_have_discards(&self) -> bool {
        let declared = self.declared;
        let discards = |fleet: usize| {
            !declared.is_directed(fleet) || declared.fleets[fleet].get("retention").is_some()
        };
        let sets_retention = |action: &Action| matches!(action, Action::Set { path, .. } if path.iter().any(|name| name.key == "retention"));

        (0..declared.fleets.len()).any(discards)
            || declared
                .rules
                .iter()
                .any(|(rule, _)| sets_retention(&rule.action))
    }

    /// The same for a catch of some of the fleets, against what their declared F would take from
    /// the unfished stock.
    pub(super) fn check_catch_of_fleets(&mut self, quota: &Quota, fishery: &Fishery) {
        let Quantity::Catch(catch) = quota.quantity else {
            return;
        };
        let Some(amount) = constants(&quota.value).into_iter().reduce(f64::max) else {
            return;
        };

        if self.is_cleared(quota.span, Doubt::OutOfRange) {
            return;
        }

        let (numbers, _) = fishery.unfished_stock();
        let taken = |&index: &usize| {
            let fleet = &fishery.fleets[index];
            fleet.declared_f
                * dot::<f64, f64>(&numbers[fishery.cells_of(index)], fleet.gear.per_f(catch))
        };
        let ratio = amount / quota.fleets.iter().map(taken).sum::<f64>();

        self.doubt(
            quota.span,
            Doubt::OutOfRange,
            ratio > 0.0 && ratio < LEAST_CATCH,
            || {
                let message = format!(
                    "this is {} times what the declared F takes from the unfished stock",
                    approximately(ratio)
                );
                warning(Warning::WrongUnit, message, quota.span, "out of scale")
                    .help("check its unit, and any `thousand` or `million`")
            },
        );
    }

    /// One for each branch that is a multiple of a single quantity. The lets are those of `task`,
    /// or else in scope.
    pub(super) fn multiples(&self, formula: &Formula, task: Option<&Task>) -> Vec<Multiple> {
        let of = |quantity, is_a_result| {
            vec![Multiple {
                quantity,
                factor: 1.0,
                is_a_result,
            }]
        };
        let inner = |part: &Formula| self.multiples(part, task);

        match formula {
            Formula::Measure(measure) | Formula::Tried(measure) => {
                of(measure.quantity, task.is_some())
            }
            Formula::At(at) => of(at.measure.quantity, true),
            Formula::Finding(Finding::RebuildingEffort) => of(Quantity::Effort, true),
            Formula::Finding(Finding::ConstantLandings) => {
                of(Quantity::Catch(Catch::LANDINGS), true)
            }
            Formula::Result(reference) => self
                .layout
                .source_of(reference)
                .map_or(Vec::new(), |Source { formula, task }| {
                    self.multiples(formula, Some(task))
                }),
            Formula::Let(_) | Formula::Summary(_) => {
                self.written_out(formula, task).map_or(Vec::new(), inner)
            }
            Formula::Binary {
                operator: Operator::Multiply,
                operands,
            } => {
                let (multiples, by) = match operands.each_ref().map(inner) {
                    [left, right] if right.is_empty() => (left, &operands[1]),
                    [left, right] if left.is_empty() => (right, &operands[0]),
                    _ => return Vec::new(),
                };

                let by = by.constant().unwrap_or(1.0);
                multiples
                    .into_iter()
                    .map(|multiple| Multiple {
                        factor: multiple.factor * by,
                        ..multiple
                    })
                    .collect()
            }
            Formula::Binary {
                operator: Operator::Minimum | Operator::Maximum,
                ..
            }
            | Formula::ByYear(_) => formula.parts().flat_map(inner).collect(),
            Formula::If(parts) => parts[1..].iter().flat_map(inner).collect(),
            _ => Vec::new(),
        }
    }

    /// What a let stands for, or what a summary that keeps its meaning is of.
    fn written_out<'f>(&'f self, formula: &Formula, task: Option<&'f Task>) -> Option<&'f Formula> {
        let summaries = match task.map(|task| &task.question) {
            Some(Question::Projection(projection)) => &projection.summaries[..],
            Some(_) => &[],
            None => self.scope.summaries(),
        };

        match (formula, task) {
            (&Formula::Let(index), Some(task)) => Some(&task.lets[index].value),
            (&Formula::Let(index), None) => Some(&self.scope.let_number(index)?.formula),
            (&Formula::Summary(index), _) => summaries
                .get(index)
                .filter(|summary| summary.kind != SummaryKind::FirstYear)
                .map(|summary| &summary.of),
            _ => None,
        }
    }
}

/// The values that a formula takes as they stand: itself, or those of its years or branches.
fn constants(formula: &Formula) -> Vec<f64> {
    match formula {
        Formula::ByYear(_) => formula.parts().flat_map(constants).collect(),
        Formula::If(parts) => parts[1..].iter().flat_map(constants).collect(),
        _ => formula
            .constant()
            .into_iter()
            .filter(|value| value.is_finite())
            .collect(),
    }
}

impl<'a> Compiler<'a> {
    /// An area or a fleet may have any small part of the stock.
    pub fn check_total(&mut self, measure: &Measure, value: &Formula, span: Span) {
        if measure.part == Part::Total {
            self.check_amount(measure.quantity, value, span);
        }
    }

    /// A stated SSB or catch of the whole stock that is out of scale with the stock has the wrong
    /// unit.
    pub fn check_amount(&mut self, quantity: Quantity, value: &Formula, span: Span) {
        let usual = match quantity {
            _ if self.warnings().is_cleared(span, Doubt::OutOfRange) => return,
            Quantity::Ssb | Quantity::Biomass => 2e-3..30.0,
            // One that is too large is a shortfall.
            Quantity::Catch(Catch {
                fate: Fate::Landed | Fate::Dead,
                numbers: false,
            }) => 1e-4..f64::INFINITY,
            _ => return,
        };

        let Some(amount) = constants(value)
            .into_iter()
            .reduce(f64::max)
            .filter(|&amount| amount > 0.0)
        else {
            return;
        };
        let Ok(fishery) = self.scenarios_undated_fishery() else {
            return;
        };

        let (whole, unfished) = match quantity {
            Quantity::Ssb => ("SSB", fishery.unfished.ssb.iter().sum()),
            _ => (
                "biomass",
                dot::<f64, f64>(
                    &fishery.unfished_stock().0,
                    flat(&fishery.biology.stock_weight),
                ),
            ),
        };

        self.warnings().doubt(
            span,
            Doubt::OutOfRange,
            unfished > 0.0 && !usual.contains(&(amount / unfished)),
            || {
                let message = format!(
                    "this is {} times the stock's unfished {whole}",
                    approximately(amount / unfished)
                );
                warning(Warning::WrongUnit, message, span, "out of scale")
                    .help("check its unit, and any `thousand` or `million`")
            },
        );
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
}
