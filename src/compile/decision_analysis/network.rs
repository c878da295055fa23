//! `network NAME { from = …, outcomes = { NAME = EDGES } }`

use std::cmp::Ordering;
use std::sync::Arc;

use super::analysis::{Analysis, output};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::sweeps::text_label;
use crate::compile::value::Located;
use crate::compile::weights::map_by_name;
use crate::ir::{Binning, DecisionAnalysis, Dimension, Domain, Entry, Finding, Request};
use crate::syntax::tree::Name;

const EXAMPLE: &str = "{ relative_catch = 0..2.4 by 0.4 }";

struct Outcome {
    output: usize,
    edges: Vec<f64>,
    bins: Vec<Bin>,
}

#[derive(PartialEq)]
struct Bin {
    lower_edge: f64,
    words: String,
}

impl Bin {
    fn order(&self, other: &Self) -> Ordering {
        let by_edge = self.lower_edge.total_cmp(&other.lower_edge);
        by_edge.then_with(|| other.words.cmp(&self.words))
    }
}

impl Outcome {
    /// `rows` are in order, and have all its bins.
    fn binning(&self, rows: &[&Bin]) -> Binning {
        let own = self
            .bins
            .iter()
            .map(|bin| rows.partition_point(|row| row.order(bin).is_lt()));

        Binning {
            output: self.output,
            edges: self.edges.clone(),
            rows: own.collect(),
        }
    }
}

impl Analysis<'_, '_> {
    pub fn network(&mut self) -> Checked<Request> {
        let written = self.required("outcomes", EXAMPLE)?;
        let written = self.compiler.detached_value(written)?;
        let named = map_by_name(&written, EXAMPLE, &mut self.compiler.reporter)?;
        let outcomes = each(named.iter().map(|(name, edges)| self.outcome(name, edges)))?;

        // Outcomes share the bins that they have in common.
        let mut rows: Vec<&Bin> = outcomes.iter().flat_map(|outcome| &outcome.bins).collect();
        rows.sort_by(|one, other| one.order(other));
        rows.dedup();

        let binnings = outcomes.iter().map(|outcome| outcome.binning(&rows));
        let entries = self.network_entries(&binnings.collect(), rows.len())?;

        let bin = Dimension {
            name: "bin".into(),
            unit: String::new(),
            labels: rows.iter().map(|bin| text_label(&bin.words)).collect(),
        };

        let outputs = named
            .iter()
            .map(|(name, _)| output(&name.text, String::new(), Finding::InSomeRows));
        self.request(&[], vec![bin], outputs.collect(), entries)
    }

    fn network_entries(&mut self, outcomes: &Arc<[Binning]>, rows: usize) -> Checked<Vec<Entry>> {
        let mut entries = Vec::new();

        for group in self.groups(&[], rows)? {
            let network = DecisionAnalysis::Network {
                sources: self.weighted(&group, &group.entries, None)?,
                outcomes: outcomes.clone(),
                rows,
            };

            let case = self.add_case(&group, network);

            for row in 0..rows {
                entries.push(Entry {
                    scenario: group.scenario.clone(),
                    label_indices: [&group.label_indices[..], &[row]].concat(),
                    case,
                    row: Some(row),
                });
            }
        }

        Ok(entries)
    }

    fn outcome(&mut self, name: &Name, written: &Located) -> Checked<Outcome> {
        let found = self.source_output(name)?;
        let compiler = &mut *self.compiler;

        let wanted = Wanted {
            name: "the edge of a bin",
            unit: found.shape.unit,
            domain: Domain::Any,
        };

        let edges = compiler.numbers(written, wanted)?;

        let Some(bins) = bins(&edges, written.items()) else {
            let message = "the edges of the bins must rise";
            let help = "write them as in `0..2.4 by 0.4`";
            return compiler.fail(error(message, written.span, "").help(help));
        };

        let source = self.source.index;
        if let Some(highest) = written.items().last() {
            compiler.warnings().check_bins(source, found.index, highest);
        }

        compiler
            .layout
            .outputs_mut(source)?
            .keep_samples(found.index);
        Ok(Outcome {
            output: found.index,
            edges,
            bins,
        })
    }
}

/// None unless there are edges, and they rise.
fn bins(edges: &[f64], written: &[Located]) -> Option<Vec<Bin>> {
    let mut shown = Vec::new();
    for item in written {
        let scalar = item.scalar()?;
        shown.push(scalar.show(scalar.constant()?));
    }

    if !edges.is_sorted() || shown.windows(2).any(|pair| pair[0] == pair[1]) {
        return None;
    }

    let mut bins = vec![Bin {
        lower_edge: f64::NEG_INFINITY,
        words: format!("under {}", shown.first()?),
    }];

    for (index, (&edge, lower)) in edges.iter().zip(&shown).enumerate() {
        bins.push(Bin {
            // Rounded, so that 3 × 0.4 and 1.2 sort as one edge.
            lower_edge: format!("{edge:.11e}").parse().unwrap_or(edge),
            words: match shown.get(index + 1) {
                Some(upper) => format!("{lower} to {upper}"),
                None => format!("{lower} and over"),
            },
        });
    }

    Some(bins)
}
