//! Working out a network or a decision table from the outcomes of its source.

use super::outcome::Outcome;
use super::problem::Problem;
use super::schedule::Outcomes;
use crate::diagnostic::Span;
use crate::ir::{
    Binning, CaseId, DecisionAnalysis, DecisionTable, Operator, Reference, Statistic, Weighted,
    When,
};

pub fn answer(analysis: &DecisionAnalysis, span: Span, outcomes: &Outcomes) -> Outcome {
    let mut scales = Scales {
        outcomes,
        missing: None,
    };
    let mut outcome = match analysis {
        DecisionAnalysis::Network {
            sources,
            outcomes,
            rows,
        } => scales.network(sources, outcomes, *rows),
        DecisionAnalysis::Decision(decision) => scales.decision(decision),
    };
    if let Some(reference) = scales.missing {
        let context = &outcomes.program.cases[reference.case].context;
        let detail = format!(
            "it needs {}, which has no value{}{context}",
            outcomes.name_of(&reference),
            if context.is_empty() { "" } else { " for " }
        );
        outcome.problems.push(
            Problem::unreachable(span, detail)
                .help("leaving a case out would bias the result; mend it, or give it no weight"),
        );
        outcome.unreachable = matches!(analysis, DecisionAnalysis::Network { .. });
    }
    outcome
}

struct Scales<'a> {
    outcomes: &'a Outcomes<'a>,
    /// The first result that was needed and has no value.
    missing: Option<Reference>,
}

impl Scales<'_> {
    /// P(bin) = Σ weight × the share of that case's values in the bin.
    fn network(&mut self, sources: &Weighted, outcomes: &[Binning], rows: usize) -> Outcome {
        let mut by_period = vec![f64::NAN; rows * outcomes.len()];
        for (column, binning) in outcomes.iter().enumerate() {
            let mut chances = vec![0.0; binning.rows.len()];
            for &(case, weight) in sources {
                let shares = self.shares(case, binning);
                chances
                    .iter_mut()
                    .zip(shares)
                    .for_each(|(chance, share)| *chance += weight * share);
            }
            // Most outcomes cannot be negative, so what lies under the first edge is shown only
            // where there is any.
            let first = usize::from(chances[0] == 0.0);
            for (&row, &chance) in binning.rows.iter().zip(&chances).skip(first) {
                by_period[row * outcomes.len() + column] = chance.min(1.0);
            }
        }
        Outcome {
            by_period,
            short_by_period: vec![self.falls_short(sources); rows],
            ..Outcome::default()
        }
    }

    fn shares(&mut self, case: CaseId, Binning { output, edges, .. }: &Binning) -> Vec<f64> {
        let single = [self.mean(case, *output)];
        let kept = self.outcomes.by_case[case]
            .iter()
            .flat_map(|outcome| &outcome.samples)
            .find(|(kept, _)| kept == output);
        let sorted = kept.map_or(&single[..], |(_, sorted)| sorted);
        let under =
            |&edge: &f64| sorted.partition_point(|&value| Operator::Less.apply(value, edge) == 1.0);
        let counts: Vec<usize> = [0]
            .into_iter()
            .chain(edges.iter().map(under))
            .chain([sorted.len()])
            .collect();
        counts
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) as f64 / sorted.len() as f64)
            .collect()
    }

    fn decision(
        &mut self,
        DecisionTable {
            values,
            maximized,
            cells,
            state_weights,
        }: &DecisionTable,
    ) -> Outcome {
        let mut means = |cell: &Weighted| -> Vec<f64> {
            values
                .iter()
                .map(|&output| {
                    cell.iter()
                        .map(|&(case, weight)| weight * self.mean(case, output))
                        .sum()
                })
                .collect()
        };
        let means: Vec<Vec<f64>> = cells.iter().map(&mut means).collect();
        let (states, mut by_period) = (state_weights.len(), Vec::new());
        let highest = |state: usize, value: usize| {
            means
                .iter()
                .skip(state)
                .step_by(states)
                .map(|row| row[value])
                .fold(f64::NAN, f64::max)
        };
        let highest = maximized.map(|value| {
            (
                value,
                (0..states)
                    .map(|state| highest(state, value))
                    .collect::<Vec<_>>(),
            )
        });
        for (index, row) in means.iter().enumerate() {
            by_period.extend(row.iter().chain([&state_weights[index % states]]));
            by_period.extend(highest.as_ref().map(|(value, highest)| {
                if Operator::Equal.apply(row[*value], highest[index % states]) == 1.0 {
                    row[*value]
                } else {
                    f64::NAN
                }
            }));
        }
        Outcome {
            by_period,
            short_by_period: cells.iter().map(|cell| self.falls_short(cell)).collect(),
            ..Outcome::default()
        }
    }

    /// NaN where it has none.
    fn mean(&mut self, case: CaseId, output: usize) -> f64 {
        // The mean comes first among the statistics, where a result that has none stands too.
        let reference = Reference {
            case,
            output,
            when: When::Once,
            statistic: Some(Statistic::Mean),
        };
        self.outcomes.number(&reference, None).unwrap_or_else(|| {
            self.missing.get_or_insert(reference);
            f64::NAN
        })
    }

    fn falls_short(&self, sources: &Weighted) -> bool {
        sources.iter().any(|&(case, _)| {
            self.outcomes.by_case[case]
                .as_ref()
                .is_some_and(|outcome| outcome.short)
        })
    }
}
