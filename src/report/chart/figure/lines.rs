//! Trajectories, and curves over a swept name.

use super::curve::{Curve, Step, start_at_zero};
use super::facets::{Colouring, Facet, Facets};
use super::marks::Marks;
use super::numeric_axis::NumericAxis;
use super::targets::add_target_lines;
use crate::ir::{Plot, Ruler};
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen, Point, Shape, Swatch, Y};
use crate::report::cube::{Cube, Interval};
use crate::results::Results;

/// With more lines than this in a panel, the inner bands would hide one another.
const MOST_INNER_BANDS: usize = 2;

pub fn chart(plot: &Plot, cube: &Cube, ruler: &Ruler, results: &Results) -> Option<Chart> {
    let x = NumericAxis::new(cube, ruler)?;
    let data = cube.data.iter().collect();
    let facets = Facets::new(plot, cube, data, vec![x.index], Colouring::Automatic);

    let mut lines = Lines {
        plot,
        cube,
        x,
        marks: Marks::gather(plot, results, cube),
        bands: Bands::new(cube.interval, facets.colour_count()),
    };
    let mut chart = facets.chart(Pen::COUNT, |facet, chart| lines.panel(facet, chart));

    if facets.has_shortfalls() {
        chart.add_to_legend(Swatch::Marker(Shape::Cross), "shortfall");
    }
    lines.marks.explain(&mut chart);

    Some(chart)
}

struct Lines<'a> {
    plot: &'a Plot,
    cube: &'a Cube,
    x: NumericAxis<'a>,
    marks: Marks<'a>,
    bands: Bands,
}

impl Lines<'_> {
    fn panel(&mut self, facet: &Facet, chart: &mut Chart) -> Panel {
        let (x, measure) = (&self.x, &facet.measure);
        let mut panel = Panel::new(x.guide(), Guide::titled(&measure.heading));

        for series in &facet.series {
            let pen = Pen::nth(series.colour);
            chart.add_to_legend(Swatch::Line(pen), &series.label);

            let data = self.cube.with_blanks(&series.data, x.index);
            let mut curve = Curve::new(&data, |datum| x.position(datum), measure, pen);
            (curve.steps).sort_by(|one, other| rank(one).total_cmp(&rank(other)));

            self.bands.add(&mut panel, chart, &curve);
            curve.add_line(&mut panel);
            (self.marks).add_levels(&mut panel, series.data[0], x, measure, pen);
        }

        add_target_lines(&mut panel, self.plot, facet);
        start_at_zero(&mut panel.guides[Y], measure);
        panel
    }
}

fn rank(step: &Step) -> f64 {
    step.x.unwrap_or(f64::MAX)
}

#[derive(Clone, Copy)]
enum Band {
    Outer,
    Inner,
}

struct Bands {
    drawn: &'static [Band],
    note: String,
}

impl Bands {
    fn new(interval: Interval, lines: usize) -> Self {
        let [low, high] = interval.ordinals();

        let (drawn, extent): (&[Band], _) =
            if lines <= MOST_INNER_BANDS && interval.surrounds(Interval::QUARTILES) {
                (
                    &[Band::Outer, Band::Inner],
                    format!("25th to the 75th percentile, and from the {low} to the {high}"),
                )
            } else {
                (&[Band::Outer], format!("{low} to the {high} percentile"))
            };

        Self {
            drawn,
            note: format!("Lines are medians. Bands run from the {extent}."),
        }
    }

    fn add(&self, panel: &mut Panel, chart: &mut Chart, curve: &Curve) {
        for &band in self.drawn {
            let edges: Vec<_> = curve
                .steps
                .iter()
                .map(|step| edges(curve, step, band))
                .collect();

            for run in edges.split(Option::is_none).filter(|run| !run.is_empty()) {
                let lower = run.iter().flatten().map(|&[low, _]| low);
                let upper = run.iter().flatten().map(|&[_, high]| high);
                panel.add(Layer::Band(lower.chain(upper.rev()).collect(), curve.pen));
                chart.add_note(&self.note);
            }
        }
    }
}

/// The lower and the upper.
fn edges(curve: &Curve, step: &Step, band: Band) -> Option<[Point; 2]> {
    let percentiles = step.datum.value.percentiles?;
    let [low, high] = match band {
        Band::Outer => percentiles.ends,
        Band::Inner => percentiles.quartiles,
    };

    Some([curve.point_at(step, low)?, curve.point_at(step, high)?])
}
