//! Where along a search a projection's target is met, or why it is not.

use super::attempt::Attempt;
use super::forecast::Forecast;
use crate::eval::problem::{Problem, Stop};
use crate::eval::wording::significant;
use crate::ir::{Aim, Formula, Operator, Question, TOLERANCE, TargetKind, Unknown, YearTarget};
use crate::numeric::scan::{
    Direction, Grid, Level, Miss, Place, Sample, edge_of_plateau, first_crossing, highest,
};

pub struct Scan<'a> {
    forecast: &'a Forecast<'a>,
    target: &'a YearTarget,
    /// Such as "effort".
    varied: &'a str,
    /// Of `solve`, with its ends.
    range: Option<(&'a Unknown, [f64; 2])>,
}

impl<'a> Scan<'a> {
    pub fn new(forecast: &'a Forecast<'a>, target: &'a YearTarget, varied: &'a str) -> Self {
        Self {
            forecast,
            target,
            varied,
            range: None,
        }
    }

    pub fn within(self, unknown: &'a Unknown, ends: [f64; 2]) -> Self {
        Self {
            range: Some((unknown, ends)),
            ..self
        }
    }

    fn aim(&self) -> &'a Aim {
        self.target.kind.sides().0
    }

    pub fn aims_at_the_stock(&self) -> bool {
        let aim = &self.aim().formula;

        matches!(aim, Formula::Measure(measure) if measure.quantity.is_of_the_stock())
    }

    /// The first position at which the target is met, or that of the highest peak.
    pub fn run(
        &self,
        grid: Grid,
        mut attempt: impl FnMut(f64) -> Result<Attempt, Stop>,
    ) -> Result<f64, Stop> {
        // The first run gives the tolerance, and need not be made twice.
        let at_zero = attempt(0.0)?;
        let mut attempt = |position| {
            if position == 0.0 {
                Ok(at_zero)
            } else {
                attempt(position)
            }
        };

        self.check_it_matters(grid, &mut attempt)?;

        let grid = grid.refined(self.forecast.displaces_effort());
        match self.target.kind {
            TargetKind::Maximize(_) => self.peak(grid, attempt),
            _ => self.cross(grid, attempt),
        }
    }

    /// Otherwise a target that is always met would pass off the low end of a range as its answer.
    fn check_it_matters(
        &self,
        grid: Grid,
        attempt: &mut impl FnMut(f64) -> Result<Attempt, Stop>,
    ) -> Result<(), Stop> {
        let Some((unknown, _)) = self.range else {
            return Ok(());
        };

        let at_zero = attempt(0.0)?.gap;
        for share in [0.01, 0.1, 0.5, 1.0] {
            if attempt(share * grid.end)?.gap != at_zero {
                return Ok(());
            }
        }

        let detail = format!(
            "the target does not depend on `{}` within its range",
            unknown.name
        );
        let help = "use it in a `hold` that acts before the target is measured, or check its range";
        Err(Problem::unreachable(unknown.span, detail).help(help).into())
    }

    fn cross(
        &self,
        grid: Grid,
        mut attempt: impl FnMut(f64) -> Result<Attempt, Stop>,
    ) -> Result<f64, Stop> {
        let level = Level {
            value: 0.0,
            direction: self.direction(),
            tolerance: TOLERANCE * attempt(0.0)?.asked.abs(),
        };
        let found = first_crossing(grid, level, |position| {
            attempt(position).map(|Attempt { gap, end, .. }| Sample { value: gap, end })
        })?;

        let position = match found {
            Ok(position) => position,
            Err(miss) if self.is_within_one_replicate(miss) => return Ok(miss.position),
            Err(miss) => return Err(self.missed(miss, attempt(miss.position)?).into()),
        };
        if !self.may_have_a_plateau() {
            return Ok(position);
        }

        let is_level = |position| Ok(attempt(position)?.gap.abs() <= 1e-3 * level.tolerance);
        edge_of_plateau::<Stop>(grid, position, is_level)?.ok_or_else(|| {
            let detail = format!("the target is met whatever the {}", self.varied);
            let help = "aim at something that the fishing moves";

            Problem::unreachable(self.target.span, detail)
                .help(help)
                .into()
        })
    }

    /// `minimum(ssb) = ssb[2025]` is met by no fishing, and by all up to the most that is meant.
    fn may_have_a_plateau(&self) -> bool {
        self.range.is_some() || !matches!(self.aim().formula, Formula::Measure(_))
    }

    /// Whether it takes the first crossing, though displaced effort may give a second.
    pub fn may_cross_twice(&self) -> bool {
        self.forecast.displaces_effort() && self.direction() == Direction::Either
    }

    /// A mean of conditions moves in steps, and can come no nearer than one of them.
    fn is_within_one_replicate(&self, miss: Miss) -> bool {
        let count = self.forecast.task.replicates();
        let is_a_share =
            matches!(self.target.kind, TargetKind::Value(_)) && self.aim().unit.is_empty();

        miss.place == Place::Jump
            && is_a_share
            && count > 1
            && miss.value.abs() * count as f64 <= 1.0
    }

    fn peak(
        &self,
        grid: Grid,
        mut attempt: impl FnMut(f64) -> Result<Attempt, Stop>,
    ) -> Result<f64, Stop> {
        let mut best = highest(grid, |position| {
            Ok::<_, Stop>(attempt(position)?.gap.into())
        })?;

        // Where the fleets reach `max_f` or a cap, the curve only levels off.
        if best.place == Place::Inside {
            let beyond = attempt((1.05 * best.position).min(grid.end))?.gap;

            if Operator::Less.apply(beyond, best.value) == 1.0 {
                return Ok(best.position);
            }
            best.place = Place::End;
        }

        Err(self.no_peak(best).into())
    }

    /// Where effort is displaced, a target may be met twice. So may a rebuilding goal, where recruits
    /// fall at high SSB. The answer is the one at which more fishing leaves fewer fish.
    fn direction(&self) -> Direction {
        let is_a_measure = matches!(self.aim().formula, Formula::Measure(_));
        let is_rebuilding = matches!(self.forecast.task.question, Question::Rebuilding(_));
        let may_turn =
            self.forecast.displaces_effort() || is_rebuilding && self.aims_at_the_stock();

        if !may_turn || !is_a_measure || self.range.is_some() {
            return Direction::Either;
        }

        let is_an_upper_limit = match &self.target.kind {
            TargetKind::Chance { condition, .. } => {
                matches!(condition.comparison, Operator::Less | Operator::LessOrEqual)
            }
            _ => false,
        };

        if self.aims_at_the_stock() == is_an_upper_limit {
            Direction::Rising
        } else {
            Direction::Falling
        }
    }

    fn no_peak(&self, best: Miss) -> Problem {
        let (span, aim, varied) = (self.target.span, self.aim(), self.varied);
        if best.value.is_nan() {
            return Problem::undefined(span, None);
        }

        let highest = aim.amount(best.value);
        let detail = format!(
            "{} has no peak; the most that it reaches is {highest}",
            aim.name
        );
        let help = self
            .at_the_end_of_the_range(best)
            .unwrap_or(match best.place {
                Place::Start => format!("that is with no {varied} at all"),
                _ => format!("it rises with {varied} for as long as the fleets can fish harder"),
            });

        Problem::unreachable(span, detail).help(help)
    }

    fn missed(&self, miss: Miss, nearest: Attempt) -> Problem {
        let YearTarget { kind, year, span } = self.target;
        let system = self
            .forecast
            .system_in(year.unwrap_or(*self.forecast.years.end()));

        let miss = Miss {
            value: nearest.asked + nearest.gap,
            ..miss
        };
        let fishery = &system.regime.fishery;
        let mut problem =
            Problem::missed(*span, self.aim(), nearest.asked, miss, self.varied, fishery);

        if miss.value.is_nan() {
            return problem;
        }
        if let TargetKind::Chance { probability, .. } = kind {
            let asked = significant(100.0 * probability);
            let nearest = significant(100.0 * nearest.chance);
            problem.detail =
                format!("asked for a chance of {asked}%; the nearest possible is {nearest}%");
        }
        if let Some(year) = year {
            problem.detail = format!("in {year}, {}", problem.detail);
        }

        problem.help = self.at_the_end_of_the_range(miss).or(problem.help);
        problem
    }

    fn at_the_end_of_the_range(&self, miss: Miss) -> Option<String> {
        let (unknown, [low, high]) = self.range?;
        let (end, value) = match miss.place {
            Place::Start => ("low", low),
            Place::End => ("high", high),
            _ => return None,
        };

        let amount = format!("{} {}", significant(value), unknown.unit);
        Some(format!(
            "that is at {} = {}, the {end} end of the range that `solve` gives it",
            unknown.name,
            amount.trim_end()
        ))
    }
}
