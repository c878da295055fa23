//! Contours of a value over two swept names.

use super::facets::{Facet, Facets};
use super::{Placed, target_label, targets_of};
use crate::ir::{Plot, Ruler};
use crate::report::chart::contour::Surface;
use crate::report::chart::scene::{Chart, Layer, Panel, Swatch};
use crate::report::chart::svg::round_steps;
use crate::report::cube::{Cube, Fact, Measure};
use crate::report::number;
use crate::results::{Reading, Status};

const CONTOURS: usize = 12;
const SHADES: [(Status, &str); 3] = [
    (Status::Shortfall, "#fdf0c8"),
    (Status::NotReached, "#e6e6e6"),
    (Status::Unreachable, "#cccccc"),
];

pub fn chart(plot: &Plot, cube: &Cube, [x, y]: [&Ruler; 2], levels: &[f64]) -> Option<Chart> {
    let sides = [Placed::new(cube, x)?, Placed::new(cube, y)?];
    let facts: Vec<_> = cube.facts.iter().collect();
    let facets = Facets::new(
        plot,
        cube,
        &facts,
        sides.iter().map(|side| side.index).collect(),
        false,
    );
    let mut chart = facets.chart(&facts, 1, |facet, chart| {
        let (measure, lattice) = (facets.measure(facet), Lattice::new(&sides, facet));
        let mut panel = Panel {
            guides: [sides[0].guide(), sides[1].guide()],
            ..Panel::default()
        };
        for (guide, positions) in panel.guides.iter_mut().zip(&lattice.positions) {
            positions
                .iter()
                .for_each(|&position| guide.include(position));
        }
        panel.title = if cube.measures.len() > 1 {
            measure.heading.clone()
        } else {
            String::new()
        };
        lattice.shade(&mut panel, chart);
        add_contours(
            &mut panel,
            chart,
            plot,
            facet,
            (&lattice.surface(&measure), &measure),
            levels,
        );
        panel
    });
    name_the_values(&mut chart, cube);
    chart.notes.extend(
        facts
            .iter()
            .any(|fact| fact.value.spread.is_some())
            .then(|| "Values are medians.".into()),
    );
    Some(chart)
}

/// Neither side says what the contours are of, so the caption must. Panels of several values say it themselves.
fn name_the_values(chart: &mut Chart, cube: &Cube) {
    let headings: Vec<_> = cube
        .measures
        .iter()
        .map(|measure| measure.heading.as_str())
        .collect();
    let context = if chart.caption.is_empty() {
        String::new()
    } else {
        format!("; {}", chart.caption)
    };
    chart.caption = format!("Contours of {}{context}", headings.join(", "));
}

fn add_contours(
    panel: &mut Panel,
    chart: &mut Chart,
    plot: &Plot,
    facet: &Facet,
    (surface, measure): (&Surface, &Measure),
    levels: &[f64],
) {
    let heights = || surface.heights.iter().flatten().copied();
    let range = [
        heights().fold(f64::MAX, f64::min),
        heights().fold(f64::MIN, f64::max),
    ];
    let targets: Vec<_> = targets_of(plot, &facet.values).collect();
    for target in &targets {
        let (segments, label) = (
            surface.contour(target.value / measure.unit.size),
            target_label(target, measure),
        );
        let note =
            format!("The contour at {label} lies outside the range swept, in one panel or more.");
        chart
            .notes
            .extend((segments.is_empty() && !chart.notes.contains(&note)).then_some(note));
        panel.add(Layer::Contour {
            segments,
            label,
            stressed: true,
        });
    }
    if range[0] <= range[1] && range[1] - range[0] <= 1e-8 * range[1].abs() {
        let centre = [&surface.x, &surface.y].map(|side| (side[0] + side[side.len() - 1]) / 2.0);
        return panel.add(Layer::Tag(
            centre,
            format!("{} throughout", number::short(range[0])),
        ));
    }
    let own: Vec<_> = levels
        .iter()
        .map(|level| level / measure.unit.size)
        .collect();
    for level in if own.is_empty() {
        round_steps(range, CONTOURS)
    } else {
        own
    } {
        let is_target =
            |value: f64| (value / measure.unit.size - level).abs() <= 1e-9 * level.abs();
        if !targets.iter().any(|target| is_target(target.value)) {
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
    /// Along x and y, rising.
    positions: [Vec<f64>; 2],
    /// By y, then by x.
    facts: Vec<Option<&'a Fact>>,
}

impl<'a> Lattice<'a> {
    fn new(sides: &[Placed; 2], facet: &Facet<'a>) -> Self {
        let all = || facet.series.iter().flat_map(|(_, facts)| facts);
        let positions = sides.each_ref().map(|side| {
            let mut positions: Vec<_> = all()
                .filter_map(|fact| side.position(fact.place[side.index]))
                .collect();
            positions.sort_by(f64::total_cmp);
            positions.dedup();
            positions
        });
        let mut facts = vec![None; positions[0].len() * positions[1].len()];
        for &fact in all() {
            let [column, row] = [0, 1].map(|side| {
                let position = sides[side].position(fact.place[sides[side].index])?;
                Some(positions[side].partition_point(|&other| other < position))
            });
            if let Some((column, row)) = column.zip(row) {
                facts[row * positions[0].len() + column] = Some(fact);
            }
        }
        Self { positions, facts }
    }

    fn surface(&self, measure: &Measure) -> Surface {
        let heights = self
            .facts
            .iter()
            .map(|&fact| Some(fact?.value.reading.number()? / measure.unit.size))
            .collect();
        let [x, y] = self.positions.clone();
        Surface { x, y, heights }
    }

    /// Tints the ground where the answers are not what was asked for, a run of cells at a time.
    fn shade(&self, panel: &mut Panel, chart: &mut Chart) {
        let status = |fact: &Option<&Fact>| {
            let value = (*fact)?.value;
            Some(match value.reading {
                Reading::NotReached => Status::NotReached,
                Reading::Unreachable => Status::Unreachable,
                _ => value.status,
            })
        };
        for (row, facts) in self
            .facts
            .chunks(self.positions[0].len().max(1))
            .enumerate()
        {
            let mut start = 0;
            for run in facts.chunk_by(|one, other| status(one) == status(other)) {
                if let Some(&(own, colour)) =
                    SHADES.iter().find(|(own, _)| Some(*own) == status(&run[0]))
                {
                    let corners = [[start, row], [start + run.len(), row + 1]];
                    panel.add(Layer::Area(
                        corners.map(|[x, y]| [self.edge(0, x), self.edge(1, y)]),
                        colour,
                    ));
                    chart.explain(Swatch::Area(colour), &own.name().replace('_', " "));
                }
                start += run.len();
            }
        }
    }

    /// Halfway between a position and the one before.
    fn edge(&self, side: usize, index: usize) -> f64 {
        let positions = &self.positions[side];
        (positions[index.saturating_sub(1)] + positions[index.min(positions.len() - 1)]) / 2.0
    }
}
