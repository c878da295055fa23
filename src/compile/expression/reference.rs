//! Results of other requests: `proxy.effort`, `msy[base, steepness = 0.85].east.spr`, `noisy.ssb[2030].q50`.

use std::ops::RangeInclusive;

use super::Suffix;
use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::layout::Found;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion};
use crate::compile::value::{Located, Needs, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::{CaseId, Formula, Question, Reference, RequestKind, Statistic, When};
use crate::syntax::tree::{Argument, Expression};

impl<'a> Compiler<'a> {
    /// Takes from `rest` the suffixes that make up the reference.
    pub(super) fn reference(
        &mut self,
        request: usize,
        rest: &mut &[Suffix<'a>],
        span: Span,
    ) -> Checked<Located> {
        let pins = if let Suffix::Index(pins, _) = rest[0] {
            pins
        } else {
            &[]
        };
        *rest = &rest[usize::from(!pins.is_empty())..];
        let block = &self.declared.requests[request];
        let (part, name) = match **rest {
            _ if block.kind == RequestKind::YieldCurve => {
                let error = error("a yield curve has no single result to refer to", span, "");
                return self
                    .fail(error.help("ask for the point that you need with an `equilibrium`"));
            }
            [Suffix::Field(part), Suffix::Field(name), ..]
                if statistic(&name.key).is_none()
                    && let Some(part) = self.part_meant_by(part) =>
            {
                (Some(part?), name)
            }
            [Suffix::Field(name), ..] => (None, name),
            _ => {
                let help = format!(
                    "name one after a dot, as in `{}.landings`",
                    block.settings.name().text
                );
                return self
                    .fail(error("this names no result of the request", span, "").help(help));
            }
        };
        *rest = &rest[1 + usize::from(part.is_some())..];
        if part.is_none() && !self.has_result(request, &name.key) {
            return self.unknown_result(request, name);
        }
        let case = self.pinned_case(request, pins, span)?;
        let found = self.output(request, part.as_ref(), name)?;
        let (mut years, mut chosen) = (None, None);
        while let Some((&suffix, later)) = rest.split_first() {
            match suffix {
                Suffix::Index([Argument { name: None, value }], _) if years.is_none() => {
                    years = Some(value)
                }
                Suffix::Field(word) if chosen.is_none() => chosen = Some(word),
                _ => break,
            }
            *rest = later;
        }
        // A pool has one rebuilding plan, so its results need no statistic.
        let is_one_plan = block.kind == RequestKind::Rebuilding && found.let_index.is_none();
        let statistic = match chosen {
            None if is_one_plan => found.statistics.first().copied(),
            _ => self.chosen_statistic(
                &found,
                chosen.map(|word| (word.key.as_str(), word.span)),
                span,
            )?,
        };
        self.result_in_years(
            Reference {
                case,
                output: found.index,
                when: When::Once,
                statistic,
            },
            &found,
            years,
            span,
        )
    }

    /// The request's case under the present scenario and swept values, but for those that are pinned.
    pub fn pinned_case(
        &mut self,
        request: usize,
        pins: &'a [Argument],
        span: Span,
    ) -> Checked<CaseId> {
        let header = self.header(request)?;
        let mut bindings = each(pins.iter().map(|pin| self.pin(pin)))?;
        for (index, (&(slot, _), pin)) in bindings.iter().zip(pins).enumerate() {
            if bindings[..index]
                .iter()
                .any(|&(earlier, _)| earlier == slot)
            {
                return self
                    .fail(error("this is pinned twice", pin.value.span, "").help("take one out"));
            }
            if header.pooled.iter().any(|sweep| sweep.slot == slot) {
                let help = "its results are statistics over all the values; ask for one with `.mean` or `.min`";
                return self.fail(
                    error(
                        "the request pools this name, so it cannot be pinned",
                        pin.value.span,
                        "",
                    )
                    .help(help),
                );
            }
        }
        for sweep in header
            .dimensions
            .iter()
            .filter(|sweep| sweep.is_in_a_request)
        {
            if bindings.iter().any(|&(slot, _)| slot == sweep.slot)
                || self.bindings.read(sweep.slot) != UNBOUND
            {
                continue;
            }
            if !self.checking {
                return self.unswept_by_caller(request, &sweep.dimension.name, sweep.span, span);
            }
            bindings.push((sweep.slot, sweep.ids[0]));
        }
        bindings.push((Slot::YEAR, UNBOUND));
        let (case, reads) = self.observed(&bindings, |compiler| compiler.case(request));

        for (&(slot, _), pin) in bindings.iter().zip(pins) {
            let span = pin
                .name
                .as_ref()
                .map_or(pin.value.span, |name| name.span.to(pin.value.span));
            self.warnings()
                .doubt_pin(&header.heading.name, span, reads.has(slot));
        }

        case
    }

    fn pin(&mut self, pin: &'a Argument) -> Checked<(Slot, i32)> {
        let declared = self.declared;
        let Some(name) = pin.name.as_ref().filter(|name| name.key != "scenario") else {
            return match self.scenarios(&pin.value)?[..] {
                [scenario] => Ok((Slot::SCENARIO, scenario as i32)),
                _ => self.fail(
                    error("this must be one scenario", pin.value.span, "")
                        .help("as in `proxy[base].effort`"),
                ),
            };
        };
        let Some(swept) = declared.swept_name(&name.key) else {
            let known = declared
                .swept_names
                .iter()
                .map(|&sweep| declared.sweeps[sweep].name.text.as_str())
                .collect();
            declared.report_unknown(name, "swept name", known, &mut self.reporter);
            return Err(Reported);
        };
        Ok((Slot::swept(swept), self.pinned_value(swept, &pin.value)?))
    }

    fn unswept_by_caller<T>(
        &mut self,
        request: usize,
        name: &str,
        sweep: Span,
        span: Span,
    ) -> Checked<T> {
        let request = &self.declared.requests[request].settings.name().text;
        let error = error(
            format!("`{request}` sweeps `{name}`, and its caller does not"),
            span,
            format!("for which `{name}`?"),
        );
        let help =
            format!("sweep `{name}` here too, or pin one value, as in `{request}[{name} = …]`");
        self.fail(error.at(sweep, "swept here").help(help))
    }

    fn chosen_statistic(
        &mut self,
        found: &Found,
        word: Option<(&str, Span)>,
        span: Span,
    ) -> Checked<Option<Statistic>> {
        let names = || found.statistics.iter().map(|statistic| statistic.name());
        let error = match word {
            None if found.statistics.is_empty() => return Ok(None),
            None => error(
                "this result has statistics, and none is named",
                span,
                "which one?",
            )
            .help("add one, as in `.mean` or `.q50`"),
            Some((word, place)) => {
                match statistic(word).filter(|chosen| found.statistics.contains(chosen)) {
                    Some(chosen) => return Ok(Some(chosen)),
                    None if found.statistics.is_empty() => {
                        error(format!("this result has no `.{word}`"), place, "")
                            .help("only results over replicates or pooled values have statistics")
                    }
                    None => error(format!("this result has no statistic `{word}`"), place, "")
                        .help(suggestion(word, names(), "statistics")),
                }
            }
        };
        self.fail(error)
    }

    fn result_in_years(
        &mut self,
        reference: Reference,
        found: &Found,
        years: Option<&'a Expression>,
        span: Span,
    ) -> Checked<Located> {
        let result = |formula, needs| {
            let truth = found.shape.truth && reference.statistic.is_none();
            Value::Scalar(Scalar {
                truth,
                ..Scalar::new(formula, found.shape.unit, needs)
            })
            .at(span)
        };
        let at = |when, needs| {
            result(
                Formula::Result(Reference { when, ..reference }),
                Needs::RESULT | needs,
            )
        };
        match (
            self.layout
                .years_of(reference.case)
                .filter(|_| found.shape.yearly),
            years,
        ) {
            (None, None) => Ok(match self.known_result(reference, found) {
                Some(value) => result(Formula::Constant(value), Needs::NOTHING),
                None => at(When::Once, Needs::NOTHING),
            }),
            (None, Some(years)) => self
                .fail(error("this result has no years", years.span, "").help("leave the year out")),
            (Some(_), None) => Ok(at(When::SameYear, Needs::SAME_YEAR)),
            (Some(all), Some(years)) => self.for_years(years, span, |compiler, year, place| {
                compiler
                    .check_within(&(year..=year), &all, place)
                    .map(|()| at(When::Year(year), Needs::NOTHING))
            }),
        }
    }

    /// A calculation that needs no run can serve where a constant must stand.
    fn known_result(&self, reference: Reference, found: &Found) -> Option<f64> {
        let [task] = &self.layout.cases()[reference.case].tasks[..] else {
            return None;
        };
        let is_known = matches!(task.question, Question::Calculation)
            && reference.statistic.is_none()
            && task.lets.iter().all(|own| own.value.constant().is_some());
        task.lets[found.let_index.filter(|_| is_known)?]
            .value
            .constant()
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
        let mut short = None;
        scalar.formula.contains(&mut |formula| {
            if let Formula::Result(Reference {
                case,
                when: When::SameYear,
                ..
            }) = *formula
            {
                let own = self
                    .layout
                    .years_of(case)
                    .filter(|own| own.start() > years.start() || own.end() < years.end());
                short = own.map(|own| (self.layout.cases()[case].request, own));
            }
            short.is_some()
        });
        let Some((request, own)) = short else {
            return Ok(());
        };
        let name = &self.declared.requests[request].settings.name().text;
        let (covered, needed) = ((own.start(), own.end()), (years.start(), years.end()));
        let message = format!(
            "`{name}` covers {}..{}, but is read in {}..{}",
            covered.0, covered.1, needed.0, needed.1
        );
        self.fail_here(error(message, span, "read in each year").help(format!(
            "widen the `years` of `{name}`, or name one year in `[ ]`"
        )))
    }
}

fn statistic(word: &str) -> Option<Statistic> {
    Statistic::POOLED
        .iter()
        .copied()
        .find(|statistic| statistic.name() == word)
}
