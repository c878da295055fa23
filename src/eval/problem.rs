//! Why a question has no answer, or not quite the one asked for, in an analyst's words.

use rayon::prelude::*;

use super::wording::{at_the_limit, in_year};
use crate::diagnostic::{Span, Warning};
use crate::ir::Aim;
use crate::model::Fishery;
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
        let detail = format!("this has no value{}", in_year(year));
        let help = "it divides by zero, as a status does by a limit of 0, takes a function outside \
                    its range, or reads a blank or a year that the `history` lacks; guard it with \
                    `if … then … else …`";

        Self::unreachable(span, detail).help(help)
    }

    pub fn unsolved(span: Span, year: Option<i32>) -> Self {
        let detail = format!(
            "no set of F was found that meets all the rules together{}",
            in_year(year)
        );
        let help = "the scenario's catches, caps, links and shares may contradict one another; \
                    `msy explain` lists them";

        Self::unreachable(span, detail).help(help)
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

        let name = &aim.name;
        let asked = aim.amount(asked);
        let nearest = aim.amount(miss.value);
        let detail = format!("asked for {name} = {asked}; the nearest possible is {nearest}");

        let cause = match miss.place {
            Place::Start => format!(
                "that is with no {varied} at all, and more does not help; what is left is the \
                 stock's own state and the fleets that are not scaled"
            ),
            Place::End => format!(
                "by then {}, or caps hold every scaled fleet",
                at_the_limit(fishery)
            ),
            Place::Inside => format!("{name} turns back there as {varied} rises"),
            Place::WrongWay => format!(
                "it is already past {asked} with no {varied}, and comes back to it only in the \
                 other direction, which a target does not take"
            ),
            Place::Jump => format!("{name} jumps past {asked} as {varied} rises"),
        };

        Self::unreachable(span, detail).help(cause)
    }
}
