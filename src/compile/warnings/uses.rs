//! The formulas of a request, each with the years in which it is worked out.

use std::ops::RangeInclusive;

use crate::compile::declare::{LetRole, RequestBlock};
use crate::diagnostic::Span;
use crate::ir::{Formula, Hold, Let, Projection, Timeline, reaches};

pub struct Use<'t> {
    pub formula: &'t Formula,
    pub years: RangeInclusive<i32>,
    pub span: Span,
    /// It sets a catch, a target or a status. Any other may compare with a long-run state on
    /// purpose.
    pub decides: bool,
}

impl<'t> Use<'t> {
    pub fn deciding(formula: &'t Formula, years: RangeInclusive<i32>, span: Span) -> Self {
        Self {
            formula,
            years,
            span,
            decides: true,
        }
    }
}

/// The value of each `fix` and `cap` that is no plain number, in the years that it is in force.
pub fn uses_in_rules(timeline: &Timeline, last_year: i32) -> Vec<Use<'_>> {
    let mut uses = Vec::new();

    for (years, regime) in timeline.periods(last_year) {
        for total in regime
            .quotas_and_caps()
            .filter(|own| own.value.constant().is_none())
        {
            uses.push(Use::deciding(&total.value, years.clone(), total.span));
        }
    }

    uses
}

/// The value of each `hold`, but for years with no scaled fleet, in which it rests.
pub fn uses_in_holds<'t>(holds: &'t [Hold], timeline: &Timeline, last_year: i32) -> Vec<Use<'t>> {
    let mut uses = Vec::new();

    for (held, hold) in Hold::periods(holds, last_year) {
        for (years, regime) in timeline.periods(last_year) {
            let both = *held.start().max(years.start())..=*held.end().min(years.end());

            if let Some(value) = &hold.value
                && !regime.scaled.is_empty()
                && !both.is_empty()
            {
                uses.push(Use::deciding(value, both, hold.span));
            }
        }
    }

    uses
}

pub fn uses_in_projection<'t>(
    projection: &'t Projection,
    lets: &'t [Let],
    block: &RequestBlock,
) -> Vec<Use<'t>> {
    let timeline = &projection.setting.timeline;
    let last_year = *projection.years.end();
    let mut uses = uses_in_rules(timeline, last_year);

    uses.extend(uses_in_holds(&projection.holds, timeline, last_year));

    if let Some(target) = &projection.target
        && let Some(year) = target.year
    {
        let (_, value) = target.kind.sides();
        uses.push(Use::deciding(value, year..=year, target.span));
    }

    for (own, declared) in lets.iter().zip(&block.lets) {
        add_uses_in_let(&mut uses, own, declared.role, projection, lets);
    }

    uses
}

fn add_uses_in_let<'t>(
    uses: &mut Vec<Use<'t>>,
    own: &'t Let,
    role: LetRole,
    projection: &'t Projection,
    lets: &[Let],
) {
    let has_at = reaches(&own.value, lets, &|part| matches!(part, Formula::At(_)));

    // A let that reads nothing of the year counts only where another line uses it.
    if has_at
        || reaches(&own.value, lets, &|part| {
            matches!(part, Formula::Measure(_))
        })
    {
        uses.push(Use {
            formula: &own.value,
            years: projection.years.clone(),
            span: own.span,
            decides: has_at || role.is_of_a_status(),
        });
    }

    own.value.walk(&mut |part| {
        if let Formula::Summary(index) = *part {
            let summary = &projection.summaries[index];
            uses.push(Use {
                formula: &summary.of,
                years: summary.years.clone(),
                span: own.span,
                decides: false,
            });
        }
    });
}
