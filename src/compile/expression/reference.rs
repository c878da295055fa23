//! Results of other requests: `proxy.effort`, `msy[base, steepness = 0.85].east.spr`,
//! `noisy.ssb[2030].q50`.

use std::ops::RangeInclusive;

use super::earlier::moving_index;
use super::part::NamedPart;
use super::years::check_within;
use crate::compile::Compiler;
use crate::compile::declare::{LetRole, RequestBlock, is_a_probability};
use crate::compile::layout::{Found, Layout};
use crate::compile::reporter::{Checked, Reporter, error, suggestion};
use crate::compile::tree::Suffix;
use crate::compile::value::{Located, Needs, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::{AtAge, Formula, Part, Question, Reference, RequestKind, Statistic, When};
use crate::syntax::tree::{Argument, Expression, Name};

impl<'a> Compiler<'a> {
    /// Takes from `rest` the suffixes that make up the reference.
    pub(super) fn reference(
        &mut self,
        request: usize,
        rest: &mut &[Suffix<'a>],
        span: Span,
    ) -> Checked<Located> {
        let block = &self.declared.requests[request];
        if block.kind == RequestKind::YieldCurve {
            let message = "a yield curve has no single result to refer to";
            let help = "ask for the point that you need with an `equilibrium`";
            return self.fail(error(message, span, "").help(help));
        }

        let pins = take_pins(rest);
        let (part, name) = self.take_result(block, rest, span)?;
        let case = self.pinned_case(request, pins, span)?;
        let found = self.take_output(request, part.as_ref(), name, rest)?;

        let qualifiers = Qualifiers::take(rest);
        let statistic = match qualifiers.statistic {
            // A pool has one rebuilding plan, so its results need no statistic.
            None if block.kind == RequestKind::Rebuilding && found.let_index.is_none() => {
                found.statistics.first().copied()
            }
            None if self.is_one_for_the_pool(block, &found) => found.statistics.first().copied(),
            // Whether the caller has the same replicates is checked with its task.
            None if !found.statistics.is_empty() && self.reads_replicates() => None,
            word => chosen_statistic(&found.statistics, word, span, &mut self.reporter)?,
        };

        let reference = Reference {
            case,
            output: found.index,
            when: When::Once,
            statistic,
        };

        if statistic.is_none() && !found.statistics.is_empty() {
            self.layout.pair(&reference, span)?;
        }

        self.check_result_is_defined(&reference, name.span)?;
        self.result_in_years(reference, &found, qualifiers.years, span)
    }

    /// The value of a `solve` is the same in every replicate, and in a pool that meets one target.
    fn is_one_for_the_pool(&self, block: &RequestBlock, found: &Found) -> bool {
        let is_solved =
            (found.let_index).is_some_and(|own| block.lets[own].role == LetRole::Solved);
        let is_pooled = block.settings.written("pool").is_some();

        is_solved && (!is_pooled || block.target.is_some_and(is_a_probability))
    }

    /// Whether what is being worked out may end up in a projection: it stands in one, or in a rule
    /// or a `let` of the file.
    fn reads_replicates(&self) -> bool {
        match self.scope.request() {
            Some(request) => request.kind == RequestKind::Projection,
            None => !self.stack.is_empty(),
        }
    }

    /// `.NAME` or `.PART.NAME`
    fn take_result(
        &mut self,
        block: &RequestBlock,
        rest: &mut &[Suffix<'a>],
        span: Span,
    ) -> Checked<(Option<NamedPart<'a>>, &'a Name)> {
        match **rest {
            [Suffix::Field(part), Suffix::Field(name), ..]
                if !ends_in_a_statistic(block, rest)
                    && let Some(part) = self.part_meant_by(part) =>
            {
                *rest = &rest[2..];
                let (part, name) = self.take_season(part?, name, rest)?;
                Ok((Some(part), name))
            }
            [Suffix::Field(name), ..] => {
                *rest = &rest[1..];
                if AtAge::named(&name.key).is_none() {
                    block.check_has_result(name, &mut self.reporter)?;
                }
                Ok((None, name))
            }
            _ => {
                let request = &block.settings.name().text;
                let help = format!("name one after a dot, as in `{request}.landings`");
                self.fail(error("this names no result of the request", span, "").help(help))
            }
        }
    }

    /// A quantity that is by age takes its age from `rest`.
    fn take_output(
        &mut self,
        request: usize,
        part: Option<&NamedPart>,
        name: &Name,
        rest: &mut &[Suffix<'a>],
    ) -> Checked<Found> {
        let is_a_let = part.is_none_or(|named| named.part == Part::Total)
            && self.declared.requests[request]
                .let_named(&name.key)
                .is_some();
        if is_a_let || AtAge::named(&name.key).is_none() {
            return self.output(request, part, name);
        }

        let quantity = self.take_quantity(name, rest)?;
        self.measure_output(request, part, quantity, name.span)
    }

    fn result_in_years(
        &mut self,
        reference: Reference,
        found: &Found,
        years: Option<&'a Expression>,
        span: Span,
    ) -> Checked<Located> {
        let projected = self
            .layout
            .years_of(reference.case)
            .filter(|_| found.shape.yearly);

        let scalar = match (projected, years) {
            (Some(projected), Some(years)) => {
                let yearly = Value::Scalar(result(reference, found, When::SameYear)).at(span);
                if let Some(moving) = moving_index(self, &yearly, years, span)? {
                    return Ok(moving);
                }

                return self.for_years(years, span, |compiler, year| {
                    check_within(year, &projected, years.span)
                        .or_else(|error| compiler.fail_here(error))?;
                    Ok(Value::Scalar(result(reference, found, When::Year(year))).at(span))
                });
            }
            (None, Some(years)) => {
                let help = "leave the year out";
                return self.fail(error("this result has no years", years.span, "").help(help));
            }
            (Some(_), None) => result(reference, found, When::SameYear),
            (None, None) => {
                let mut scalar = result(reference, found, When::Once);
                if let Some(value) = known_result(&self.layout, reference, found) {
                    scalar.formula = Formula::Constant(value);
                    scalar.needs = Needs::NOTHING;
                }
                scalar
            }
        };

        Ok(Value::Scalar(scalar).at(span))
    }

    /// Checks that each projection that is read year by year covers `years`.
    pub fn check_same_years(
        &mut self,
        scalar: &Scalar,
        years: &RangeInclusive<i32>,
        span: Span,
    ) -> Checked<()> {
        if !scalar.needs.any_of(Needs::SAME_YEAR) {
            return Ok(());
        }

        let Some((request, own)) = short_projection(&self.layout, &scalar.formula, years) else {
            return Ok(());
        };

        let name = &self.declared.requests[request].settings.name().text;
        let covered = format!("{}..{}", own.start(), own.end());
        let needed = format!("{}..{}", years.start(), years.end());

        let message = format!("`{name}` covers {covered}, but is read in {needed}");
        let help = format!("widen the `years` of `{name}`, or name one year in `[ ]`");
        self.fail_here(error(message, span, "read in each year").help(help))
    }
}

fn take_pins<'a>(rest: &mut &[Suffix<'a>]) -> &'a [Argument] {
    match rest[0] {
        Suffix::Index(pins, _) if !pins.is_empty() => {
            *rest = &rest[1..];
            pins
        }
        _ => &[],
    }
}

/// What may follow the name of a result, in either order.
#[derive(Default)]
struct Qualifiers<'a> {
    years: Option<&'a Expression>,
    statistic: Option<&'a Name>,
}

impl<'a> Qualifiers<'a> {
    fn take(rest: &mut &[Suffix<'a>]) -> Self {
        let mut taken = Self::default();

        while let Some((&suffix, later)) = rest.split_first() {
            match suffix {
                Suffix::Index([Argument { name: None, value }], _) if taken.years.is_none() => {
                    taken.years = Some(value);
                }
                Suffix::Field(word) if taken.statistic.is_none() => taken.statistic = Some(word),
                _ => break,
            }
            *rest = later;
        }

        taken
    }
}

/// Whether `.A.B` is a result and its statistic, though A may be the name of a part too.
fn ends_in_a_statistic(block: &RequestBlock, suffixes: &[Suffix]) -> bool {
    match suffixes {
        [_, Suffix::Field(word), ..] if Statistic::is_established(&word.key) => true,
        // B may be a season.
        [_, _, Suffix::Field(_), ..] => false,
        [Suffix::Field(result), Suffix::Field(word), ..] => {
            Statistic::named(&word.key).is_some()
                && block.has_result(&result.key)
                && !block.has_result(&word.key)
        }
        _ => false,
    }
}

fn chosen_statistic(
    known: &[Statistic],
    word: Option<&Name>,
    span: Span,
    reporter: &mut Reporter,
) -> Checked<Option<Statistic>> {
    let Some(Name { key, span, .. }) = word else {
        if known.is_empty() {
            return Ok(None);
        }

        let message = "this result has statistics, and none is named";
        let help = "add one, as in `.mean` or `.q50`";
        return reporter.fail(error(message, span, "which one?").help(help));
    };

    if known.is_empty() {
        let message = format!("this result has no `.{key}`");
        let help = "only results over replicates or pooled values have statistics";
        return reporter.fail(error(message, *span, "").help(help));
    }

    if let Some(chosen) = Statistic::named(key).filter(|chosen| known.contains(chosen)) {
        return Ok(Some(chosen));
    }

    let message = format!("this result has no statistic `{key}`");
    let names = Vec::from_iter(known.iter().map(Statistic::to_string));
    let help = how_to_add(key)
        .unwrap_or_else(|| suggestion(key, names.iter().map(String::as_str), "statistics"));
    reporter.fail(error(message, *span, "").help(help))
}

/// The help for a quantile that its request does not list.
pub fn how_to_add(statistic: &str) -> Option<String> {
    let percent = Statistic::named(statistic)?.added_level()?.percent();

    Some(format!(
        "add it to the request, as in `quantiles = [{percent}%]`"
    ))
}

fn result(reference: Reference, found: &Found, when: When) -> Scalar {
    let mut needs = Needs::RESULT;
    if when == When::SameYear {
        needs = needs | Needs::SAME_YEAR;
    }
    if reference.statistic.is_none() && !found.statistics.is_empty() {
        needs = needs | Needs::PAIRED;
    }

    let formula = Formula::Result(Reference { when, ..reference });

    Scalar {
        truth: found.shape.truth && reference.statistic.is_none(),
        ..Scalar::new(formula, found.shape.unit, needs)
    }
}

/// A calculation that needs no run can serve where a constant must stand.
fn known_result(layout: &Layout, reference: Reference, found: &Found) -> Option<f64> {
    let [task] = &layout.cases()[reference.case].tasks[..] else {
        return None;
    };

    let is_known = matches!(task.question, Question::Calculation)
        && reference.statistic.is_none()
        && task.lets.iter().all(|own| own.value.constant().is_some());
    if !is_known {
        return None;
    }

    task.lets[found.let_index?].value.constant()
}

/// The first request that the formula reads year by year and that lacks some of `years`, with its
/// own.
fn short_projection(
    layout: &Layout,
    formula: &Formula,
    years: &RangeInclusive<i32>,
) -> Option<(usize, RangeInclusive<i32>)> {
    let mut short = None;

    formula.contains_in_any_year(&mut |part| {
        if let Formula::Result(reference) = part
            && matches!(reference.when, When::SameYear)
            && let Some(own) = layout.years_of(reference.case)
            && (own.start() > years.start() || own.end() < years.end())
        {
            short = Some((layout.cases()[reference.case].request, own));
        }

        short.is_some()
    });

    short
}
