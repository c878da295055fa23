//! The targets and limits that a plot draws.

use super::facets::Facet;
use crate::ir::Plot;
use crate::report::chart::scene::{Layer, Panel, Pen};
use crate::report::number;

pub struct Target {
    /// In the unit shown.
    pub height: f64,
    /// "MSST 0.13"
    pub label: String,
}

pub fn targets_of(plot: &Plot, facet: &Facet) -> Vec<Target> {
    let measure = &facet.measure;
    let percent = if measure.unit.name == "%" { "%" } else { "" };

    let mut targets = Vec::new();
    for target in &plot.targets {
        if target.of.iter().any(|own| facet.quantities.contains(own)) {
            let height = measure.scaled(target.value);
            let label = format!("{} {}{percent}", target.label, number::short(height));
            targets.push(Target {
                height,
                label: label.trim().to_owned(),
            });
        }
    }
    targets
}

pub fn add_target_lines(panel: &mut Panel, plot: &Plot, facet: &Facet) {
    for Target { height, label } in targets_of(plot, facet) {
        panel.add(Layer::Rule(height, label, Pen::INK.dashed()));
    }
}
