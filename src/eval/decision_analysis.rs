//! Working out a network or a decision table from the outcomes of its source.

use super::outcome::Outcome;
use super::outcomes::Outcomes;
use super::problem::Problem;
use crate::diagnostic::Span;
use crate::ir::{
    Binning, CaseId, DecisionAnalysis, DecisionTable, Operator, Reference, Statistic, Weighted,
    When,
};
use crate::numeric::Sample;

pub fn answer(analysis: &DecisionAnalysis, span: Span, outcomes: &Outcomes) -> Outcome {
    let mut source = Source {
        outcomes,
        missing: None,
    };

    let mut outcome = match analysis {
        DecisionAnalysis::Network {
            sources,
            outcomes,
            rows,
        } => source.network(sources, outcomes, *rows),
        DecisionAnalysis::Decision(decision) => source.decision(decision),
    };

    if let Some(reference) = source.missing {
        let name = outcomes.name_of(&reference);
        let detail = match outcomes.program.cases[reference.case].context.as_str() {
            "" => format!("it needs {name}, which has no value"),
            context => format!("it needs {name}, which has no value for {context}"),
        };
        let help = "leaving a case out would bias the result; mend it, or give it no weight";

        outcome
            .problems
            .push(Problem::unreachable(span, detail).help(help));
        outcome.unreachable = matches!(analysis, DecisionAnalysis::Network { .. });
    }
    outcome
}

/// The results of the request that is analysed.
struct Source<'a> {
    outcomes: &'a Outcomes<'a>,
    /// The first result that was needed and has no value.
    missing: Option<Reference>,
}

impl Source<'_> {
    /// P(bin) = Σ weight × the share of that case's values in the bin.
    fn network(&mut self, sources: &Weighted, outcomes: &[Binning], rows: usize) -> Outcome {
        let mut by_period = vec![f64::NAN; rows * outcomes.len()];

        for (column, binning) in outcomes.iter().enumerate() {
            let mut chances = vec![0.0; binning.rows.len()];
            for &(case, weight) in sources {
                let shares = self.shares(case, binning);
                for (chance, share) in chances.iter_mut().zip(shares) {
                    *chance += weight * share;
                }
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

    /// The share of a case's values under the first edge, in each bin, and from the last edge on.
    fn shares(&mut self, case: CaseId, binning: &Binning) -> Vec<f64> {
        let single = Sample::new(vec![self.mean(case, binning.output)], None);
        let outcome = self.outcomes.of(case);
        let mut kept = outcome.iter().flat_map(|outcome| &outcome.samples);
        let sample = match kept.find(|(output, _)| *output == binning.output) {
            Some((_, sample)) => sample,
            None => &single,
        };

        sample.shares(&binning.edges, |value, edge| {
            Operator::Less.apply(value, edge) == 1.0
        })
    }

    fn decision(&mut self, table: &DecisionTable) -> Outcome {
        let mut outcome = Outcome::default();
        let states = table.state_weights.len();

        let mut rows = Vec::new();
        for cell in &table.cells {
            rows.push(self.weighted_means(cell, &table.values));
            outcome.short_by_period.push(self.falls_short(cell));
        }

        let mut highest_by_state = vec![f64::NAN; states];
        if let Some(maximized) = table.maximized {
            for (index, row) in rows.iter().enumerate() {
                let highest = &mut highest_by_state[index % states];
                *highest = highest.max(row[maximized]);
            }
        }

        for (index, row) in rows.iter().enumerate() {
            let state = index % states;
            outcome.by_period.extend(row);
            outcome.by_period.push(table.state_weights[state]);

            if let Some(maximized) = table.maximized {
                let value = row[maximized];
                let is_best = Operator::Equal.apply(value, highest_by_state[state]) == 1.0;
                outcome
                    .by_period
                    .push(if is_best { value } else { f64::NAN });
            }
        }

        outcome
    }

    fn weighted_means(&mut self, cases: &Weighted, outputs: &[usize]) -> Vec<f64> {
        let mut means = Vec::new();
        for &output in outputs {
            let terms = cases
                .iter()
                .map(|&(case, weight)| weight * self.mean(case, output));
            means.push(terms.sum());
        }

        means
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
        sources
            .iter()
            .any(|&(case, _)| self.outcomes.falls_short(case))
    }
}
