//! Why a question has no answer, or not quite the one asked for, in an analyst's words.

use rayon::prelude::*;

use super::rules::{Cause, Rule, Shortfall};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Aim, Formula, Measure, Part, Quantity, Regime};
use crate::model::{CatchEquation, Fishery};
use crate::numeric::scan::{Miss, Place};

/// Problems of one request with the same span and `what` are reported as one.
#[derive(Clone, Debug)]
pub struct Problem {
    /// None for a failure.
    pub warning: Option<Warning>,
    pub span: Span,
    /// Follows the request's name: "falls short of a catch".
    pub what: &'static str,
    pub detail: String,
    pub help: Option<String>,
}

/// Why a task gave no values.
#[derive(Debug)]
pub enum Stop {
    Unreachable(Box<Problem>),
    Cancelled,
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Unreachable(Box::new(problem))
    }
}

/// Collected whole and then searched, so that the problem reported does not depend on which thread
/// met one first.
pub fn in_order<T: Send>(
    results: impl IndexedParallelIterator<Item = Result<T, Stop>>,
) -> Result<Vec<T>, Stop> {
    results.collect::<Vec<_>>().into_iter().collect()
}

impl Problem {
    pub fn unreachable(span: Span, detail: impl Into<String>) -> Self {
        Self {
            warning: None,
            span,
            what: "is unreachable",
            detail: detail.into(),
            help: None,
        }
    }

    pub fn warning(
        kind: Warning,
        span: Span,
        what: &'static str,
        detail: impl Into<String>,
    ) -> Self {
        Self {
            warning: Some(kind),
            span,
            what,
            detail: detail.into(),
            help: None,
        }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn undefined(span: Span, year: Option<i32>) -> Self {
        Self::unreachable(span, format!("this has no value{}", in_year(year)))
            .help("it divides by zero, as a status does by a limit of 0, or takes a function outside its range; guard it with `if … then … else …`")
    }

    pub fn unsolved(span: Span, year: Option<i32>) -> Self {
        Self::unreachable(span, format!("no set of F was found that meets all the rules together{}", in_year(year)))
            .help("the scenario's catches, caps, links and shares may contradict one another; `msy explain` lists them")
    }

    /// A search that ended without meeting its target. `varied` names what it varied, such as
    /// "effort".
    pub fn missed(
        span: Span,
        aim: &Aim,
        asked: f64,
        miss: Miss,
        varied: &str,
        fishery: &Fishery,
    ) -> Self {
        if miss.value.is_nan() {
            return Self::undefined(span, None);
        }
        let (name, asked, nearest) = (&aim.name, aim.amount(asked), aim.amount(miss.value));
        let cause = match miss.place {
            Place::Start => format!(
                "that is with no {varied} at all, and more does not help; what is left is the stock's own state and the fleets that are not scaled"
            ),
            Place::End => format!(
                "by then {}, or caps hold every scaled fleet",
                at_the_limit(fishery)
            ),
            Place::Inside => format!("{name} turns back there as {varied} rises"),
            Place::WrongWay => format!(
                "it is already past {asked} with no {varied}, and comes back to it only in the other direction, which a target does not take"
            ),
            Place::Jump => format!("{name} jumps past {asked} as {varied} rises"),
        };
        Self::unreachable(
            span,
            format!("asked for {name} = {asked}; the nearest possible is {nearest}"),
        )
        .help(cause)
    }
}

/// A shortfall, with the rule's own line and quantity. `hold` is the request's line and measure.
pub fn shortfall(
    shortfall: &Shortfall,
    regime: &Regime,
    hold: (Span, Quantity),
    year: Option<i32>,
) -> Problem {
    let of_quota = |quota: &crate::ir::Quota| (quota.span, quota.quantity);
    let (span, quantity) = match shortfall.rule {
        Rule::Scaled => hold,
        Rule::Quota(index) => of_quota(&regime.quotas[index]),
        Rule::Cap(index) => of_quota(&regime.caps[index]),
        Rule::Link(index) => return link_at_max_f(regime, index, year),
        Rule::Declared => return beyond_popes_limit(hold.0, year),
        Rule::Allocation => {
            let span = regime
                .allocation
                .as_ref()
                .map_or(hold.0, |allocation| allocation.span);
            return Problem::warning(
                Warning::Shortfall,
                span,
                "cannot keep its shares",
                format!("a group has no fish to catch{}", in_year(year)),
            );
        }
    };
    let aim = Aim::of(Measure {
        quantity,
        part: Part::Total,
    });
    let (asked, nearest) = (aim.amount(shortfall.asked), aim.amount(shortfall.nearest));
    let detail = format!(
        "asked for {} = {asked}{}; the nearest possible is {nearest}",
        aim.name,
        in_year(year)
    );
    Problem::warning(Warning::Shortfall, span, "has a shortfall", detail).help(
        match shortfall.cause {
            Cause::Overruled => return overruled(shortfall.rule, span, year),
            Cause::MaxF => at_the_limit(&regime.fishery),
            Cause::AlreadyPassed => "it is passed even with these fleets at rest".to_owned(),
            Cause::TooFewFish => {
                "there are too few fish: more effort would take no more".to_owned()
            }
            Cause::Capped => "caps hold every fleet that could make up the difference".to_owned(),
        },
    )
}

/// What stops F from rising further.
pub fn at_the_limit(fishery: &Fishery) -> String {
    let max_f = significant(fishery.max_f);

    match fishery.biology.catch_equation {
        CatchEquation::Baranov => format!("a fleet is at the stock's max_f of {max_f}"),
        CatchEquation::Pope => format!(
            "the fleets take every fish of some age, which is Pope's limit, or one is at the \
             stock's max_f of {max_f}"
        ),
    }
}

fn beyond_popes_limit(span: Span, year: Option<i32>) -> Problem {
    let detail = format!(
        "fleets at their declared or linked F would take more than every fish of some age{}",
        in_year(year)
    );

    Problem::warning(Warning::Shortfall, span, "has a shortfall", detail)
        .help("under `catch_equation = pope`, `f` is a harvest rate; they share the fish there are")
}

fn link_at_max_f(regime: &Regime, link: usize, year: Option<i32>) -> Problem {
    let max_f = significant(regime.fishery.max_f);
    let detail = format!(
        "this link asks for more than max_f{}, so a fleet fishes at F = {max_f}",
        in_year(year)
    );

    Problem::warning(Warning::Shortfall, regime.links[link].span, "has a shortfall", detail).help(
        "a negative elasticity has no bound as its leaders close; `cap` the linked fleets at an F that could happen",
    )
}

/// The scaled fleets are overruled only in an `at`.
fn overruled(rule: Rule, span: Span, year: Option<i32>) -> Problem {
    if rule == Rule::Scaled {
        let detail = format!(
            "no directed fleet is free to take this F{}, so the result is no limit",
            in_year(year)
        );

        return Problem::warning(Warning::NothingToScale, span, "has nothing to scale", detail).help(
            "`at` keeps every `set` and every rule without an end; give a `fix` or `cap` its years with `in A..B`, \
             and close a fishery with `fix … at f = 0 in A..B`",
        );
    }

    let detail = format!("a cap binds{} and takes its place", in_year(year));

    Problem::warning(
        Warning::Overridden,
        span,
        "does not take a fixed catch",
        detail,
    )
    .help("give the cap other years, as with `from`, or fix the catch at the cap")
}

pub fn in_year(year: Option<i32>) -> String {
    year.map(|year| format!(" in {year}")).unwrap_or_default()
}

impl Aim {
    pub(super) fn of(measure: Measure) -> Self {
        let unit = match measure.quantity {
            Quantity::Catch(catch) if catch.numbers => "fish",
            Quantity::Catch(_) => "t",
            _ => "",
        };
        Self {
            name: measure.quantity.name().into(),
            unit: unit.into(),
            formula: Formula::Measure(measure),
        }
    }

    pub(super) fn amount(&self, value: f64) -> String {
        match self.formula {
            Formula::Measure(Measure {
                quantity: Quantity::Spr | Quantity::Depletion | Quantity::Exploitation,
                ..
            }) => {
                format!("{}%", significant(100.0 * value))
            }
            _ => format!("{} {}", significant(value), self.unit)
                .trim_end()
                .to_owned(),
        }
    }
}

/// To six digits, with an exponent only where zeros would be hard to count.
pub fn significant(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e10).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
