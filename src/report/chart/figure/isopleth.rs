//! Contours of a value over two swept names.

use super::facets::{Colouring, Facet, Facets};
use super::numeric_axis::NumericAxis;
use super::targets::{Target, targets_of};
use crate::ir::{Plot, Ruler};
use crate::report::chart::contour::Surface;
use crate::report::chart::scene::{Chart, Layer, Panel, Swatch, X, Y};
use crate::report::chart::ticks::round_numbers;
use crate::report::cube::{Cube, Datum, Measure};
use crate::report::number;
use crate::report::words::join;
use crate::results::Status;

const CONTOURS: usize = 12;

pub fn chart(plot: &Plot, cube: &Cube, [x, y]: [&Ruler; 2], levels: &[f64]) -> Option<Chart> {
    let axes = [NumericAxis::new(cube, x)?, NumericAxis::new(cube, y)?];
    let data = cube.data.iter().collect();
    let along = vec![axes[X].index, axes[Y].index];
    let facets = Facets::new(plot, cube, data, along, Colouring::AsDeclared);

    let mut chart = facets.chart(1, |facet, chart| {
        let mut panel = panel(plot, &axes, levels, facet, chart);
        if cube.measures.len() > 1 {
            panel.title.clone_from(&facet.measure.heading);
        }
        panel
    });

    // Neither axis says what the contours are of, so the caption must.
    let headings: Vec<_> = cube.measures.iter().map(|own| &*own.heading).collect();
    let subject = format!("Contours of {}", headings.join(", "));
    chart.caption = join([&subject, &chart.caption], "; ");

    if facets.has_medians() {
        chart.add_note("Values are medians.");
    }
    Some(chart)
}

fn panel(
    plot: &Plot,
    axes: &[NumericAxis; 2],
    levels: &[f64],
    facet: &Facet,
    chart: &mut Chart,
) -> Panel {
    let lattice = Lattice::new(axes, facet);
    let mut panel = lattice.panel(axes);
    lattice.shade(&mut panel, chart);

    let surface = lattice.surface(&facet.measure);
    let targets = targets_of(plot, facet);
    let levels = levels.iter().map(|&level| facet.measure.scaled(level));

    add_target_contours(&mut panel, chart, &surface, &targets);
    add_contours(&mut panel, &surface, levels.collect(), &targets);
    panel
}

fn add_target_contours(
    panel: &mut Panel,
    chart: &mut Chart,
    surface: &Surface,
    targets: &[Target],
) {
    for Target { height, label } in targets {
        let segments = surface.contour(*height);
        if segments.is_empty() {
            chart.add_note(&format!(
                "The contour at {label} lies outside the range swept, in one panel or more."
            ));
        }

        panel.add(Layer::Contour {
            segments,
            label: label.clone(),
            stressed: true,
        });
    }
}

/// At round numbers, unless there are `levels`.
fn add_contours(panel: &mut Panel, surface: &Surface, mut levels: Vec<f64>, targets: &[Target]) {
    let heights = surface.heights.iter().flatten().copied();
    let low = heights.clone().fold(f64::MAX, f64::min);
    let high = heights.fold(f64::MIN, f64::max);

    let is_flat = low <= high && high - low <= 1e-8 * high.abs();
    if is_flat {
        let centre = [&surface.x, &surface.y].map(|own| (own[0] + own[own.len() - 1]) / 2.0);
        let words = format!("{} throughout", number::short(low));
        return panel.add(Layer::Tag(centre, words));
    }

    if levels.is_empty() {
        levels = round_numbers([low, high], CONTOURS);
    }
    for level in levels {
        let is_target = targets
            .iter()
            .any(|target| (target.height - level).abs() <= 1e-9 * level.abs());
        if !is_target {
            panel.add(Layer::Contour {
                segments: surface.contour(level),
                label: number::short(level),
                stressed: false,
            });
        }
    }
}

/// A panel's values on their grid.
struct Lattice<'a> {
    /// Rising.
    x: Vec<f64>,
    y: Vec<f64>,
    /// By y, then by x.
    data: Vec<Option<&'a Datum>>,
}

impl<'a> Lattice<'a> {
    fn new(axes: &[NumericAxis; 2], facet: &Facet<'a>) -> Self {
        let all: Vec<_> = facet
            .series
            .iter()
            .flat_map(|series| &series.data)
            .copied()
            .collect();
        let x = positions(&axes[X], &all);
        let y = positions(&axes[Y], &all);

        let mut data = vec![None; x.len() * y.len()];
        for datum in all {
            if let (Some(own_x), Some(own_y)) = (axes[X].position(datum), axes[Y].position(datum)) {
                let column = x.partition_point(|&other| other < own_x);
                let row = y.partition_point(|&other| other < own_y);
                data[row * x.len() + column] = Some(datum);
            }
        }

        Self { x, y, data }
    }

    /// An empty one, with room for the lattice.
    fn panel(&self, axes: &[NumericAxis; 2]) -> Panel {
        let mut panel = Panel::new(axes[X].guide(), axes[Y].guide());
        for &x in &self.x {
            panel.guides[X].include(x);
        }
        for &y in &self.y {
            panel.guides[Y].include(y);
        }
        panel
    }

    fn surface(&self, measure: &Measure) -> Surface {
        let heights = self
            .data
            .iter()
            .map(|&datum| Some(measure.scaled(datum?.value.number()?)));

        Surface {
            x: self.x.clone(),
            y: self.y.clone(),
            heights: heights.collect(),
        }
    }

    /// Tints the ground where the answers are not what was asked for, a run of them at a time.
    fn shade(&self, panel: &mut Panel, chart: &mut Chart) {
        let statuses: Vec<_> = self.data.iter().map(|&datum| status(datum)).collect();

        for (row, statuses) in statuses.chunks(self.x.len().max(1)).enumerate() {
            let mut start = 0;
            for run in statuses.chunk_by(PartialEq::eq) {
                let end = start + run.len();
                if let Some(colour) = tint(run[0]) {
                    let lower_left = [edge(&self.x, start), edge(&self.y, row)];
                    let upper_right = [edge(&self.x, end), edge(&self.y, row + 1)];
                    panel.add(Layer::Area([lower_left, upper_right], colour));
                    chart.add_to_legend(Swatch::Area(colour), &run[0].name().replace('_', " "));
                }
                start = end;
            }
        }
    }
}

fn positions(axis: &NumericAxis, data: &[&Datum]) -> Vec<f64> {
    let mut positions: Vec<_> = data.iter().filter_map(|own| axis.position(own)).collect();
    positions.sort_by(f64::total_cmp);
    positions.dedup();
    positions
}

/// Halfway between a position and the one before.
fn edge(positions: &[f64], index: usize) -> f64 {
    (positions[index.saturating_sub(1)] + positions[index.min(positions.len() - 1)]) / 2.0
}

fn status(datum: Option<&Datum>) -> Status {
    let Some(Datum { value, .. }) = datum else {
        return Status::Ok;
    };

    value.reading.status(value.status).unwrap_or(value.status)
}

fn tint(status: Status) -> Option<&'static str> {
    match status {
        Status::Ok => None,
        Status::Shortfall => Some("#fdf0c8"),
        Status::NotReached => Some("#e6e6e6"),
        Status::Unreachable => Some("#cccccc"),
    }
}
