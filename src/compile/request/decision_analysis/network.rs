//! `network NAME { from = …, outcomes = { NAME = EDGES } }`

use std::sync::Arc;

use super::factor::words;
use super::{Frame, output};
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Located, Value};
use crate::ir::{Binning, DecisionAnalysis, Dimension, Domain, Entry, Finding, Request};
use crate::syntax::tree::Name;

/// An outcome's edges, with the lower edge and the words for each of its bins.
struct Bins {
    output: usize,
    edges: Vec<f64>,
    named: Vec<(f64, String)>,
}

impl<'a> Compiler<'a> {
    pub(super) fn network(&mut self, frame: &Frame<'a, '_>) -> Checked<Request> {
        const EXAMPLE: &str = "{ relative_catch = 0..2.4 by 0.4 }";
        let written = frame
            .settings
            .required("outcomes", EXAMPLE, &mut self.reporter)?;
        let outcomes = self.detached(|compiler| compiler.evaluate(written)).0?;
        let outcomes = self.by_name(&outcomes, EXAMPLE)?;
        let bins = each(
            outcomes
                .iter()
                .map(|(name, edges)| self.bins(frame, name, edges)),
        )?;
        // Outcomes share the bins that they have in common.
        let mut rows: Vec<&(f64, String)> = bins.iter().flat_map(|bins| &bins.named).collect();
        let order = |a: &&(f64, String), b: &&(f64, String)| {
            a.0.total_cmp(&b.0).then_with(|| b.1.cmp(&a.1))
        };
        rows.sort_by(order);
        rows.dedup();
        let binning = |bins: &Bins| {
            let row_of = |named| rows.partition_point(|row| order(row, &named).is_lt());
            Binning {
                output: bins.output,
                edges: bins.edges.clone(),
                rows: bins.named.iter().map(row_of).collect(),
            }
        };
        let binnings: Arc<[Binning]> = bins.iter().map(binning).collect();
        let mut entries = Vec::new();
        for group in self.groups(frame, &[], rows.len())? {
            let sources = self.weighted(frame, &group, &group.entries, None)?;
            let case = self.analysis_case(
                &group,
                DecisionAnalysis::Network {
                    sources,
                    outcomes: binnings.clone(),
                    rows: rows.len(),
                },
            );
            let entry = |row| Entry {
                scenario: group.scenario.clone(),
                label_indices: [&group.label_indices[..], &[row]].concat(),
                case,
                row: Some(row),
            };
            entries.extend((0..rows.len()).map(entry));
        }
        let bin = Dimension {
            name: "bin".into(),
            unit: String::new(),
            labels: rows.iter().map(|(_, text)| words(text)).collect(),
        };
        let outputs = outcomes
            .iter()
            .map(|(name, _)| output(&name.text, String::new(), Finding::InSomeRows));
        self.analysis_request(frame, &[], vec![bin], outputs.collect(), entries)
    }

    fn bins(&mut self, frame: &Frame, name: &Name, written: &Located) -> Checked<Bins> {
        let found = self.analysis_output(frame, name)?;
        let edges = self.numbers(
            written,
            Wanted {
                name: "the edge of a bin",
                unit: found.shape.unit,
                domain: Domain::Any,
            },
        )?;
        let shown = |item: &Located| {
            if let Value::Scalar(scalar) = &item.value {
                Some(scalar.show(scalar.constant()?))
            } else {
                None
            }
        };
        let shown: Vec<String> = written.items().iter().filter_map(shown).collect();
        let rises = edges.is_sorted()
            && shown.len() == edges.len()
            && shown.windows(2).all(|pair| pair[0] != pair[1]);
        let (Some(first), Some(last), true) = (shown.first(), shown.last(), rises) else {
            return self.fail(
                error("the edges of the bins must rise", written.span, "")
                    .help("write them as in `0..2.4 by 0.4`"),
            );
        };
        if let Some(highest) = written.items().last() {
            self.warnings()
                .check_bins(frame.source_index, found.index, highest);
        }
        let between = shown
            .windows(2)
            .map(|pair| format!("{} to {}", pair[0], pair[1]));
        let texts = [format!("under {first}")]
            .into_iter()
            .chain(between)
            .chain([format!("{last} and over")]);
        // Rounded, so that 3 × 0.4 and 1.2 sort as one edge.
        let lower = edges
            .iter()
            .map(|edge| format!("{edge:.11e}").parse().unwrap_or(*edge));
        let named = [f64::NEG_INFINITY]
            .into_iter()
            .chain(lower)
            .zip(texts)
            .collect();
        self.layout
            .outputs_mut(frame.source_index)?
            .keep_samples(found.index);
        Ok(Bins {
            output: found.index,
            edges,
            named,
        })
    }
}
