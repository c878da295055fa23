//! `expect`: checks of results, for each scenario and swept value.

use std::collections::HashSet;
use std::rc::Rc;

use super::Compiler;
use super::bindings::Slot;
use super::declare::Named;
use super::expression::{Suffix, Wanted, suffixes};
use super::reporter::{Checked, Reported, each, error};
use super::sweeps::{Combination, Sweep, combinations, count_combinations};
use super::value::{Located, Needs, Scalar, Value};
use super::warnings::Written;
use super::words::{brief, counted, walk};
use crate::diagnostic::Span;
use crate::ir::{Check, Domain, Expectation, Formula, Operator, Reference, TOLERANCE, When};
use crate::limits;
use crate::syntax::tree::{Argument, Claim, Entry, Expression, ExpressionKind, Statement};

/// A request that a claim names, with its pins.
type Mention<'a> = (usize, &'a [Argument]);

fn sides(claim: &Claim) -> Vec<&Expression> {
    match claim {
        Claim::Equals {
            actual,
            expected,
            within,
        } => [actual, expected].into_iter().chain(within).collect(),
        Claim::Holds(only) | Claim::Unreachable(only) => vec![only],
    }
}

fn pins_name(pins: &[Argument], key: &str) -> bool {
    pins.iter()
        .any(|pin| pin.name.as_ref().map_or("scenario", |name| &name.key) == key)
}

impl<'a> Compiler<'a> {
    pub fn expectations(&mut self) -> Checked<Vec<Expectation>> {
        let mut all = Vec::new();
        each(
            self.declared
                .expectations
                .iter()
                .map(|entry| self.expect(entry, &mut all)),
        )
        .map(|_| all)
    }

    fn expect(&mut self, entry: &'a Entry, all: &mut Vec<Expectation>) -> Checked<()> {
        let Statement::Expect { claim, scenarios } = &entry.statement else {
            return Err(Reported);
        };
        let mentions = self.mentions(claim);
        self.spend(mentions.len() + self.declared.lets.len() / 16, entry.span)?;
        let sweeps = self.unpinned_sweeps(&mentions)?;
        let scenarios = match (
            scenarios,
            mentions
                .iter()
                .find(|(_, pins)| !pins_name(pins, "scenario")),
        ) {
            (Some(listed), _) => self.scenarios(listed)?,
            (None, Some(&(request, _))) => self.header(request)?.scenarios.clone(),
            (None, None) => vec![0],
        };
        let mut seen = HashSet::new();
        for scenario in scenarios {
            for Combination { mut bindings, .. } in combinations(&sweeps) {
                bindings.push((Slot::SCENARIO, scenario as i32));
                self.count_expectations(
                    all.len()
                        .max(count_combinations(&sweeps).try_into().unwrap_or(usize::MAX)),
                    entry.span,
                )?;
                self.with(&bindings, |compiler| {
                    let (checks, reads) = compiler.observed(&[], |compiler| compiler.checks(claim));
                    // Cells that differ only in what the claim does not read make one check.
                    if seen.insert(compiler.bindings.values_of(reads)) {
                        let context = compiler.context(reads);
                        let expectation = |(subject, check)| Expectation {
                            subject,
                            context: context.clone(),
                            check,
                            span: entry.span,
                        };
                        all.extend(checks?.into_iter().map(expectation));
                    }
                    Ok(())
                })?;
            }
        }
        Ok(())
    }

    fn count_expectations(&mut self, count: usize, span: Span) -> Checked<()> {
        if count <= limits::SWEEP_CELLS {
            return Ok(());
        }
        let message = format!(
            "there are more checks than the limit of {}",
            counted(limits::SWEEP_CELLS as u64)
        );
        self.stop(
            error(message, span, "one for each cell")
                .help("pin the swept names, as in `msy[steepness = 0.85].spr`"),
        )
    }

    /// The requests that a claim names, itself or through the file's lets and sweeps, in the order written.
    fn mentions(&self, claim: &'a Claim) -> Vec<Mention<'a>> {
        let declared = self.declared;
        let (mut pending, mut mentions, mut seen) = (sides(claim), Vec::new(), HashSet::new());
        pending.reverse();
        while let Some(expression) = pending.pop() {
            let mut pins: &[Argument] = &[];
            walk(expression, &mut |inner| match &inner.kind {
                ExpressionKind::Index { of, arguments }
                    if matches!(of.kind, ExpressionKind::Name(_)) =>
                {
                    pins = arguments
                }
                ExpressionKind::Name(name) => {
                    mentions.extend(
                        declared
                            .request_names
                            .get(&name.key)
                            .map(|request| (request, pins)),
                    );
                    pins = &[];
                    if seen.insert(&name.key) {
                        pending.extend(
                            declared
                                .file_sweep(&name.key)
                                .map(|sweep| declared.sweeps[sweep].value),
                        );
                        if let Some(Named::Let(index)) = declared.values.get(&name.key) {
                            pending.push(declared.lets[index].value);
                        }
                    }
                }
                _ => {}
            });
        }
        mentions
    }

    /// The requests' own sweeps come first, so that they win over the file's.
    fn unpinned_sweeps(&mut self, mentions: &[Mention]) -> Checked<Vec<Rc<Sweep>>> {
        let mut sweeps: Vec<Rc<Sweep>> = Vec::new();
        for &(request, pins) in mentions {
            let header = self.header(request)?;
            sweeps.extend(
                header
                    .dimensions
                    .iter()
                    .filter(|sweep| !pins_name(pins, &sweep.dimension.name.to_lowercase()))
                    .cloned(),
            );
        }
        sweeps.extend(
            self.declared
                .file_sweeps
                .iter()
                .map(|&sweep| self.sweep(sweep)),
        );
        let mut seen = HashSet::new();
        sweeps.retain(|sweep| seen.insert(sweep.slot.swept_name()));
        Ok(sweeps)
    }

    /// Each with its subject.
    fn checks(&mut self, claim: &'a Claim) -> Checked<Vec<(String, Check)>> {
        if let Claim::Unreachable(request) = claim {
            return Ok(vec![(brief(request), self.unreachable(request)?)]);
        }
        let written = sides(claim);
        let values = each(written.iter().map(|side| self.evaluate(side)))?;
        let count = values[0].items().len();
        let differs = |value: &&Located| {
            matches!(value.value, Value::List(_)) && value.items().len() != count
        };
        if let Some(other) = values
            .iter()
            .find(differs)
            .or(values.first().filter(|_| count == 0))
        {
            let error = error(
                format!(
                    "this has {} values, for {count} to be checked",
                    other.items().len()
                ),
                other.span,
                "",
            );
            return self.fail_here(error.help("give one value for each, and check at least one"));
        }
        let check = |index: usize| {
            let items: Vec<_> = values
                .iter()
                .map(|value| &value.items()[index.min(value.items().len() - 1)])
                .collect();
            let actual = self.permitted(items[0], "`expect`", Needs::RESULT)?;
            let subject = subject(written[0], &actual, (count > 1).then_some(index));
            match items[1..] {
                [] => self
                    .check_truth((&actual, items[0].span))
                    .map(|()| (subject, Check::Holds(actual.formula))),
                _ => Ok((subject, self.near(actual, items[1], items.get(2).copied())?)),
            }
        };
        (0..count).map(check).collect()
    }

    fn near(
        &mut self,
        actual: Scalar,
        expected: &Located,
        within: Option<&Located>,
    ) -> Checked<Check> {
        let wanted = Wanted {
            name: "the expected value",
            unit: actual.unit,
            domain: Domain::Any,
        };
        let expected = self.demand(expected, wanted, Needs::RESULT)?;
        let negated = Formula::binary(
            Operator::Subtract,
            Formula::Constant(0.0),
            expected.formula.clone(),
        );
        let size = Formula::binary(Operator::Maximum, expected.formula.clone(), negated);
        let tolerance = match within {
            None => Formula::binary(Operator::Multiply, Formula::Constant(TOLERANCE), size),
            Some(within) => {
                let written = self.scalar(within)?;
                Written::of(&written, within.span)
                    .into_iter()
                    .for_each(|width| self.warnings().check_tolerance(&expected, width));
                let unit = if written.style.percent {
                    written.unit
                } else {
                    actual.unit
                };
                let amount = self
                    .demand(within, Wanted::amount("the tolerance", unit), Needs::RESULT)?
                    .formula;
                if written.style.percent {
                    Formula::binary(Operator::Multiply, amount, size)
                } else {
                    amount
                }
            }
        };
        let (scale, unit) = expected.style.scale(expected.unit);
        self.budget.hold_bytes(512);
        Ok(Check::Near {
            actual: actual.formula,
            expected: expected.formula,
            tolerance,
            scale,
            unit,
        })
    }

    fn unreachable(&mut self, written: &'a Expression) -> Checked<Check> {
        let (base, suffixes) = suffixes(written);
        let (name, pins) = match (&base.kind, &suffixes[..]) {
            (ExpressionKind::Name(name), []) => (name, &[][..]),
            (ExpressionKind::Name(name), &[Suffix::Index(pins, _)]) => (name, pins),
            (ExpressionKind::Broken, _) => return Err(Reported),
            _ => {
                let error = error("only a whole request can be unreachable", written.span, "");
                return self.fail(
                    error.help("write it as in `expect proxy[steepness = 0.4] is unreachable`"),
                );
            }
        };
        let names = &self.declared.request_names;
        let Some(request) = names.get(&name.key) else {
            self.declared.report_unknown(
                name,
                "request",
                names.names(|_| true),
                &mut self.reporter,
            );
            return Err(Reported);
        };
        self.pinned_case(request, pins, written.span)
            .map(Check::Unreachable)
    }
}

fn subject(written: &Expression, actual: &Scalar, index: Option<usize>) -> String {
    match (index, &actual.formula) {
        (None, _) => brief(written),
        (
            Some(_),
            Formula::Result(Reference {
                when: When::Year(year),
                ..
            }),
        ) => format!("{} in {year}", brief(written)),
        (Some(index), _) => format!("{}, value {}", brief(written), index + 1),
    }
}
