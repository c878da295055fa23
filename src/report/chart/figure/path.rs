//! One quantity against another: yield curves and Kobe plots.

use std::collections::HashMap;

use super::curve::{Curve, start_at_zero};
use super::facets::{Colouring, Facet, Facets};
use super::marks::Marks;
use super::targets::add_target_lines;
use crate::ir::{Axis, Plot};
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen, Point, Shape, Swatch, X, Y};
use crate::report::cube::{Cube, Datum, Measure};
use crate::results::Results;

/// The selection's first value is x.
pub fn chart(
    plot: &Plot,
    cube: &Cube,
    along: Option<&Axis>,
    kobe: bool,
    results: &Results,
) -> Option<Chart> {
    let (xs, ys): (Vec<_>, Vec<_>) = cube.data.iter().partition(|datum| datum.quantity() == 0);
    let mut paths = Paths {
        plot,
        cube,
        along: along.and_then(|axis| cube.factor_of(axis)),
        x_measure: cube.measures.first()?,
        xs: xs
            .into_iter()
            .map(|x| (x.levels_but_quantity(), x))
            .collect(),
        marks: Marks::gather(plot, results, cube),
        kobe,
    };

    let along = Vec::from_iter(paths.along);
    let facets = Facets::new(plot, cube, ys, along, Colouring::Automatic);
    let mut chart = facets.chart(Pen::COUNT, |facet, chart| paths.panel(facet, chart));

    if kobe {
        for quadrant in QUADRANTS {
            chart.add_to_legend(Swatch::Area(quadrant.colour), quadrant.words);
        }
    }
    if facets.has_medians() {
        chart.add_note("Values are medians.");
    }
    if facets.has_shortfalls() {
        chart.add_to_legend(Swatch::Marker(Shape::Cross), "shortfall");
    }
    paths.marks.explain(&mut chart);

    Some(chart)
}

struct Paths<'a> {
    plot: &'a Plot,
    cube: &'a Cube,
    /// The factor in whose order the points are joined.
    along: Option<usize>,
    x_measure: &'a Measure,
    /// By their levels, but for the quantity.
    xs: HashMap<&'a [usize], &'a Datum>,
    marks: Marks<'a>,
    kobe: bool,
}

impl Paths<'_> {
    fn panel(&mut self, facet: &Facet, chart: &mut Chart) -> Panel {
        let measures = [self.x_measure, &facet.measure];
        let [x, y] = measures.map(|measure| Guide::titled(&measure.heading));
        let mut panel = Panel::new(x, y);

        for series in &facet.series {
            let pen = Pen::nth(series.colour);
            chart.add_to_legend(Swatch::Line(pen), &series.label);

            let mut data = series.data.clone();
            if let Some(along) = self.along {
                data = self.cube.with_blanks(&data, along);
                data.sort_by_key(|datum| datum.levels[along]);
            }

            let curve = Curve::new(&data, |datum| self.x_of(datum), measures[Y], pen);
            curve.add_line(&mut panel);
            self.add_first_and_last_years(&mut panel, chart, &curve);
            self.marks
                .add_points(&mut panel, series.data[0], measures, pen);
        }

        add_target_lines(&mut panel, self.plot, facet);
        start_at_zero(&mut panel.guides[X], measures[X]);
        start_at_zero(&mut panel.guides[Y], measures[Y]);
        if self.kobe {
            add_quadrants(&mut panel, measures.map(|measure| measure.scaled(1.0)));
        }
        panel
    }

    fn x_of(&self, y: &Datum) -> Option<f64> {
        let x = self.xs.get(y.levels_but_quantity())?;
        Some(self.x_measure.scaled(x.value.number()?))
    }

    /// Shows which way time runs, on a path through the years.
    fn add_first_and_last_years(&self, panel: &mut Panel, chart: &mut Chart, curve: &Curve) {
        let Some(along) = self.along else {
            return;
        };
        let years = &self.cube.factors[along];
        if years.axis != Axis::Year {
            return;
        }

        let drawn: Vec<_> = curve
            .steps
            .iter()
            .filter_map(|step| Some((curve.point(step)?, step.datum)))
            .collect();
        for (end, shape, words) in [
            (drawn.first(), Shape::Circle, "first year"),
            (drawn.last(), Shape::Square, "last year"),
        ] {
            if let Some(&(point, datum)) = end {
                panel.add(Layer::Marker(point, shape, curve.pen));
                panel.add(Layer::Tag(point, years.label(datum.levels[along]).into()));
                chart.add_to_legend(Swatch::Marker(shape), words);
            }
        }
    }
}

/// Of a Kobe plot.
struct Quadrant {
    /// Its corner far from the limits.
    corner: Point,
    /// The tints differ in lightness as well as hue.
    colour: &'static str,
    words: &'static str,
}

const QUADRANTS: [Quadrant; 4] = [
    Quadrant {
        corner: [f64::MAX, f64::MIN],
        colour: "#dcecf7",
        words: "within both limits",
    },
    Quadrant {
        corner: [f64::MAX, f64::MAX],
        colour: "#fdf6d0",
        words: "overfishing",
    },
    Quadrant {
        corner: [f64::MIN, f64::MIN],
        colour: "#e6e6e6",
        words: "overfished",
    },
    Quadrant {
        corner: [f64::MIN, f64::MAX],
        colour: "#f3c9ad",
        words: "overfished, with overfishing",
    },
];

/// Beneath the panel's other layers.
fn add_quadrants(panel: &mut Panel, [x, y]: Point) {
    panel.include([1.5 * x, 1.5 * y]);

    let areas = QUADRANTS.map(|own| Layer::Area([[x, y], own.corner], own.colour));
    let pen = Pen::solid("#888888");
    let borders = [
        Layer::Line(vec![[x, f64::MIN], [x, f64::MAX]], pen),
        Layer::Line(vec![[f64::MIN, y], [f64::MAX, y]], pen),
    ];

    panel.layers.splice(0..0, areas.into_iter().chain(borders));
}
