//! `expect`: checks of results, for each scenario and swept value.

use std::collections::HashSet;
use std::rc::Rc;

use super::Compiler;
use super::bindings::Slot;
use super::declare::Declarations;
use super::expression::Wanted;
use super::reporter::{Checked, Reported, each, error};
use super::sweeps::{Sweep, combinations, count_combinations};
use super::tree::{Suffix, name_of, suffixes, walk};
use super::value::{Located, Needs, Scalar, Unit, Value};
use super::warnings::Written;
use super::words::{brief, counted};
use crate::diagnostic::Span;
use crate::ir::{Check, Domain, Expectation, Formula, Operator, TOLERANCE, When};
use crate::limits;
use crate::syntax::tree::{Argument, Claim, Entry, Expression, ExpressionKind, Statement};

pub fn expectations(compiler: &mut Compiler) -> Checked<Vec<Expectation>> {
    let entries = &compiler.declared.expectations;
    let mut builder = Expectations {
        compiler,
        all: Vec::new(),
    };

    each(entries.iter().map(|entry| builder.add(entry)))?;
    Ok(builder.all)
}

struct Expectations<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    all: Vec<Expectation>,
}

impl<'a> Expectations<'_, 'a> {
    fn add(&mut self, entry: &'a Entry) -> Checked<()> {
        let Statement::Expect { claim, scenarios } = &entry.statement else {
            return Err(Reported);
        };

        let declared = self.compiler.declared;
        let mentions = mentions(claim, declared);
        self.compiler
            .spend(mentions.len() + declared.lets.len() / 16, entry.span)?;

        let sweeps = self.unpinned_sweeps(&mentions)?;
        let mut seen = HashSet::new();

        for scenario in self.scenarios(scenarios.as_ref(), &mentions)? {
            for combination in combinations(&sweeps) {
                self.check_count(&sweeps, entry.span)?;

                let mut bindings = combination.bindings;
                bindings.push((Slot::SCENARIO, scenario as i32));

                let new = self.compiler.with(&bindings, |compiler| {
                    unseen_checks(compiler, claim, entry.span, &mut seen)
                })?;
                self.all.extend(new);
            }
        }

        Ok(())
    }

    /// Those listed, or else those of the first request that the claim leaves them open for.
    fn scenarios(
        &mut self,
        listed: Option<&'a Expression>,
        mentions: &[Mention],
    ) -> Checked<Vec<usize>> {
        if let Some(listed) = listed {
            return self.compiler.scenarios(listed);
        }

        match mentions.iter().find(|mention| !mention.pins("scenario")) {
            Some(mention) => Ok(self.compiler.header(mention.request)?.scenarios.clone()),
            None => Ok(vec![0]),
        }
    }

    /// The requests' own sweeps come first, so that they win over the file's.
    fn unpinned_sweeps(&mut self, mentions: &[Mention]) -> Checked<Vec<Rc<Sweep>>> {
        let mut sweeps = Vec::new();

        for mention in mentions {
            for sweep in &self.compiler.header(mention.request)?.dimensions {
                if !mention.pins(&sweep.dimension.name.to_lowercase()) {
                    sweeps.push(sweep.clone());
                }
            }
        }

        for &index in &self.compiler.declared.file_sweeps {
            sweeps.push(self.compiler.sweep(index));
        }

        let mut seen = HashSet::new();
        sweeps.retain(|sweep| seen.insert(sweep.slot.swept_name()));
        Ok(sweeps)
    }

    fn check_count(&mut self, sweeps: &[Rc<Sweep>], span: Span) -> Checked<()> {
        let limit = limits::COMBINATIONS as u128;
        if count_combinations(sweeps).max(self.all.len() as u128) <= limit {
            return Ok(());
        }

        let message = format!("there are more checks than the limit of {}", counted(limit));
        let help = "pin the swept names, as in `msy[steepness = 0.85].spr`";
        self.compiler
            .stop(error(message, span, "one for each case").help(help))
    }
}

/// A request that a claim names.
struct Mention<'a> {
    request: usize,
    pins: &'a [Argument],
}

impl Mention<'_> {
    fn pins(&self, key: &str) -> bool {
        let mut names = self.pins.iter().map(|pin| pin.name.as_ref());
        names.any(|name| name.map_or("scenario", |name| &name.key) == key)
    }
}

/// Those of the claim itself, and of the file's lets and sweeps that it uses, in the order written.
fn mentions<'a>(claim: &'a Claim, declared: &Declarations<'a>) -> Vec<Mention<'a>> {
    let mut mentions = Vec::new();
    let mut seen = HashSet::new();
    let mut pending = sides(claim);
    pending.reverse();

    while let Some(expression) = pending.pop() {
        let mut pins: &[Argument] = &[];

        walk(expression, &mut |inner| match &inner.kind {
            ExpressionKind::Index { of, arguments } if name_of(of).is_some() => pins = arguments,
            ExpressionKind::Name(name) => {
                if let Some(request) = declared.request_names.get(&name.key) {
                    mentions.push(Mention { request, pins });
                }
                pins = &[];

                if seen.insert(&name.key) {
                    let sweep = declared.file_sweep(&name.key);
                    let own_let = declared.let_named(&name.key);
                    pending.extend(sweep.map(|index| declared.sweeps[index].value));
                    pending.extend(own_let.map(|index| declared.lets[index].value));
                }
            }
            _ => {}
        });
    }

    mentions
}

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

/// Cases that differ only in what the claim does not read make one check.
fn unseen_checks<'a>(
    compiler: &mut Compiler<'a>,
    claim: &'a Claim,
    span: Span,
    seen: &mut HashSet<Vec<i32>>,
) -> Checked<Vec<Expectation>> {
    let (checks, reads) =
        compiler.observed(&[], |compiler| ClaimReader { compiler, span }.checks(claim));
    if !seen.insert(compiler.bindings.values_of(reads)) {
        return Ok(Vec::new());
    }

    let context = compiler.context(reads);
    let mut checks = checks?;
    for check in &mut checks {
        check.context.clone_from(&context);
    }

    Ok(checks)
}

/// Reads a claim under the present bindings.
struct ClaimReader<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    span: Span,
}

impl<'a> ClaimReader<'_, 'a> {
    /// With no context yet.
    fn checks(&mut self, claim: &'a Claim) -> Checked<Vec<Expectation>> {
        if let Claim::Unreachable(request) = claim {
            let check = self.unreachable(request)?;
            return Ok(vec![self.expectation(brief(request), check)]);
        }

        let written = sides(claim);
        let values = each(written.iter().map(|side| self.compiler.evaluate(side)))?;
        let count = self.count(&values)?;

        let mut checks = Vec::new();
        for index in 0..count {
            let items: Vec<_> = values.iter().map(|value| item(value, index)).collect();
            let actual = self
                .compiler
                .permitted(items[0], "`expect`", Needs::RESULT)?;
            let subject = subject(written[0], &actual, (count > 1).then_some(index));

            let check = match items.get(1) {
                Some(expected) => self.near(actual, expected, items.get(2).copied())?,
                None => self.holds(actual, items[0].span)?,
            };
            checks.push(self.expectation(subject, check));
        }

        Ok(checks)
    }

    fn expectation(&self, subject: String, check: Check) -> Expectation {
        Expectation {
            subject,
            context: String::new(),
            check,
            span: self.span,
        }
    }

    /// How many values the first side has. Any other list must have as many.
    fn count(&mut self, sides: &[Located]) -> Checked<usize> {
        let count = sides[0].items().len();
        let differing = sides
            .iter()
            .find(|side| matches!(&side.value, Value::List(items) if items.len() != count));

        let wrong = match differing {
            Some(side) => side,
            None if count == 0 => &sides[0],
            None => return Ok(count),
        };

        let own = wrong.items().len();
        let message = format!("this has {own} values, for {count} to be checked");
        let help = "give one value for each, and check at least one";
        self.compiler
            .fail_here(error(message, wrong.span, "").help(help))
    }

    fn holds(&mut self, actual: Scalar, span: Span) -> Checked<Check> {
        actual
            .at(span)
            .check_is_a_condition(&mut self.compiler.reporter)?;
        Ok(Check::Holds(actual.formula))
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

        let expected = self.compiler.demand(expected, wanted, Needs::RESULT)?;

        let tolerance = match within {
            Some(within) => self.tolerance(within, &expected)?,
            None => share_of(Formula::Constant(TOLERANCE), &expected.formula),
        };

        let (scale, unit) = expected.style.scale(expected.unit);
        self.compiler.budget.hold_bytes(512);

        Ok(Check::Near {
            actual: actual.formula,
            expected: expected.formula,
            tolerance,
            scale,
            unit,
        })
    }

    /// A percentage is of the value expected.
    fn tolerance(&mut self, within: &Located, expected: &Scalar) -> Checked<Formula> {
        let written = self.compiler.scalar(within)?;
        if let Some(width) = Written::of(&written, within.span) {
            self.compiler.warnings().check_tolerance(expected, width);
        }

        if !written.style.percent {
            return self.amount(within, expected.unit);
        }

        let share = self.amount(within, written.unit)?;
        Ok(share_of(share, &expected.formula))
    }

    fn amount(&mut self, within: &Located, unit: Unit) -> Checked<Formula> {
        let wanted = Wanted::amount("the tolerance", unit);
        Ok(self.compiler.demand(within, wanted, Needs::RESULT)?.formula)
    }

    fn unreachable(&mut self, written: &'a Expression) -> Checked<Check> {
        let compiler = &mut *self.compiler;
        let (base, suffixes) = suffixes(written);

        let (name, pins) = match (&base.kind, &suffixes[..]) {
            (ExpressionKind::Name(name), []) => (name, &[][..]),
            (ExpressionKind::Name(name), &[Suffix::Index(pins, _)]) => (name, pins),
            (ExpressionKind::Broken, _) => return Err(Reported),
            _ => {
                let message = "only a whole request can be unreachable";
                let help = "write it as in `expect proxy[steepness = 0.4] is unreachable`";
                return compiler.fail(error(message, written.span, "").help(help));
            }
        };

        let request = compiler.declared.request(name, &mut compiler.reporter)?;
        let case = compiler.pinned_case(request, pins, written.span)?;
        Ok(Check::Unreachable(case))
    }
}

/// A single value serves for every item.
fn item(side: &Located, index: usize) -> &Located {
    let items = side.items();
    &items[index.min(items.len() - 1)]
}

/// share × |value|
fn share_of(share: Formula, value: &Formula) -> Formula {
    let negated = Formula::binary(Operator::Subtract, Formula::Constant(0.0), value.clone());
    let size = Formula::binary(Operator::Maximum, value.clone(), negated);

    Formula::binary(Operator::Multiply, share, size)
}

/// `index` is the value's place in a list.
fn subject(written: &Expression, actual: &Scalar, index: Option<usize>) -> String {
    let words = brief(written);
    let Some(index) = index else {
        return words;
    };

    match &actual.formula {
        Formula::Result(reference) if let When::Year(year) = reference.when => {
            format!("{words} in {year}")
        }
        _ => format!("{words}, value {}", index + 1),
    }
}
