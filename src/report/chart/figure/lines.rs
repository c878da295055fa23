//! Trajectories, curves over a swept name, yield curves and Kobe plots.

use std::collections::HashMap;

use super::Placed;
use super::facets::{Facets, add_targets, from_zero};
use super::marks::Marks;
use crate::ir::{Axis, Plot, Ruler};
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen, Point, Shape, Swatch};
use crate::report::cube::{Cube, Fact, Measure};
use crate::results::{Results, Status};

const BAND_NOTE: &str = "Lines are medians. Bands run from the 25th to the 75th percentile, and from the 5th to the 95th.";
/// With more lines than this in a panel, the inner bands would hide one another.
const MOST_INNER_BANDS: usize = 2;
const WIDE_BAND_NOTE: &str = "Lines are medians. Bands run from the 5th to the 95th percentile.";

/// A value at its position along x, if it has one.
type Step<'a> = (Option<f64>, &'a Fact);

pub fn over_ruler(plot: &Plot, cube: &Cube, ruler: &Ruler, results: &Results) -> Option<Chart> {
    let x = Placed::new(cube, ruler)?;
    let facts: Vec<_> = cube.facts.iter().collect();
    let facets = Facets::new(plot, cube, &facts, vec![x.index], true);
    let mut marks = Marks::gather(plot, results);
    let mut chart = facets.chart(&facts, Pen::COUNT, |facet, chart| {
        let measure = facets.measure(facet);
        let mut panel = Panel {
            guides: [x.guide(), Guide::titled(&measure.heading)],
            ..Panel::default()
        };
        for (colour, facts) in &facet.series {
            let mut steps: Vec<Step> = facts
                .iter()
                .map(|&fact| (x.position(fact.place[x.index]), fact))
                .collect();
            steps.sort_by(|one, other| {
                one.0
                    .unwrap_or(f64::MAX)
                    .total_cmp(&other.0.unwrap_or(f64::MAX))
            });
            let pen = Pen::nth(*colour);
            chart.explain(Swatch::Line(pen), &facets.colour_label(*colour));
            add_bands(
                &mut panel,
                chart,
                &steps,
                &measure,
                pen,
                facets.colours.len() <= MOST_INNER_BANDS,
            );
            add_line(&mut panel, &steps, &measure, pen);
            marks.add_levels(&mut panel, (cube, facts[0]), &x, &measure, pen);
        }
        add_targets(&mut panel, plot, facet, &measure);
        from_zero(&mut panel.guides[1], &measure);
        panel
    });
    explain_shortfalls(&mut chart, &facts);
    marks.explain(&mut chart);
    Some(chart)
}

/// The selection's first value is x.
pub fn path(
    plot: &Plot,
    cube: &Cube,
    along: Option<&Axis>,
    kobe: bool,
    results: &Results,
) -> Option<Chart> {
    let (quantity, across) = (cube.quantity_side(), cube.measures.first()?);
    let along = along.and_then(|axis| cube.side_of(axis));
    let (xs, facts): (Vec<_>, Vec<_>) = cube
        .facts
        .iter()
        .partition(|fact| fact.place[quantity] == 0);
    let xs: HashMap<_, _> = xs
        .into_iter()
        .map(|fact| (&fact.place[..quantity], fact.value.reading.number()))
        .collect();
    let position =
        |fact: &Fact| Some(xs.get(&fact.place[..quantity]).copied()?? / across.unit.size);
    let facets = Facets::new(plot, cube, &facts, along.into_iter().collect(), true);
    let mut marks = Marks::gather(plot, results);
    let mut chart = facets.chart(&facts, Pen::COUNT, |facet, chart| {
        let measure = facets.measure(facet);
        let mut panel = Panel {
            guides: [across, &measure].map(|own| Guide::titled(&own.heading)),
            ..Panel::default()
        };
        for (colour, facts) in &facet.series {
            let mut steps: Vec<Step> = facts.iter().map(|&fact| (position(fact), fact)).collect();
            steps.sort_by_key(|(_, fact)| along.map(|side| fact.place[side]));
            let pen = Pen::nth(*colour);
            chart.explain(Swatch::Line(pen), &facets.colour_label(*colour));
            add_line(&mut panel, &steps, &measure, pen);
            if let Some(years) = along.filter(|&side| cube.sides[side].axis == Axis::Year) {
                add_ends(&mut panel, chart, &steps, &measure, pen, |fact| {
                    cube.sides[years].label(fact.place[years]).into()
                });
            }
            marks.add_points(&mut panel, (cube, facts[0]), [across, &measure], pen);
        }
        add_targets(&mut panel, plot, facet, &measure);
        panel
            .guides
            .iter_mut()
            .zip([across, &measure])
            .for_each(|(guide, measure)| from_zero(guide, measure));
        if kobe {
            add_quadrants(
                &mut panel,
                [across, &measure].map(|own| 1.0 / own.unit.size),
            );
        }
        panel
    });
    QUADRANTS
        .iter()
        .filter(|_| kobe)
        .for_each(|&(_, colour, words)| chart.explain(Swatch::Area(colour), words));
    chart.notes.extend(
        facts
            .iter()
            .any(|fact| fact.value.spread.is_some())
            .then(|| "Values are medians.".into()),
    );
    explain_shortfalls(&mut chart, &facts);
    marks.explain(&mut chart);
    Some(chart)
}

fn point((x, fact): &Step, measure: &Measure) -> Option<Point> {
    Some([(*x)?, fact.value.reading.number()? / measure.unit.size])
}

/// The line breaks where there is no value, and each shortfall is crossed.
fn add_line(panel: &mut Panel, steps: &[Step], measure: &Measure, pen: Pen) {
    steps
        .iter()
        .filter_map(|(x, _)| *x)
        .for_each(|x| panel.guides[0].include(x));
    for run in steps
        .split(|step| point(step, measure).is_none())
        .filter(|run| !run.is_empty())
    {
        panel.add(Layer::Line(
            run.iter().filter_map(|step| point(step, measure)).collect(),
            pen,
        ));
    }
    let short = steps
        .iter()
        .filter(|(_, fact)| fact.value.status == Status::Shortfall);
    short
        .filter_map(|step| point(step, measure))
        .for_each(|at| panel.add(Layer::Marker(at, Shape::Cross, pen)));
}

fn explain_shortfalls(chart: &mut Chart, facts: &[&Fact]) {
    if facts
        .iter()
        .any(|fact| fact.value.status == Status::Shortfall)
    {
        chart.explain(Swatch::Marker(Shape::Cross), "shortfall");
    }
}

fn add_bands(
    panel: &mut Panel,
    chart: &mut Chart,
    steps: &[Step],
    measure: &Measure,
    pen: Pen,
    inner: bool,
) {
    for percentiles in [[0, 3], [1, 2]].into_iter().take(1 + usize::from(inner)) {
        let edges = |(x, fact): &Step| {
            let [low, high] = percentiles.map(|index| {
                Some([
                    (*x)?,
                    fact.value.spread?[index].number()? / measure.unit.size,
                ])
            });
            low.zip(high)
        };
        for run in steps
            .split(|step| edges(step).is_none())
            .filter(|run| !run.is_empty())
        {
            let (lower, upper): (Vec<_>, Vec<_>) = run.iter().filter_map(edges).unzip();
            panel.add(Layer::Band(
                lower.into_iter().chain(upper.into_iter().rev()).collect(),
                pen,
            ));
            let note = if inner { BAND_NOTE } else { WIDE_BAND_NOTE }.to_owned();
            chart
                .notes
                .extend(Some(note).filter(|note| !chart.notes.contains(note)));
        }
    }
}

/// Shows which way time runs.
fn add_ends(
    panel: &mut Panel,
    chart: &mut Chart,
    steps: &[Step],
    measure: &Measure,
    pen: Pen,
    year: impl Fn(&Fact) -> String,
) {
    let drawn: Vec<_> = steps
        .iter()
        .filter_map(|step| Some((point(step, measure)?, step.1)))
        .collect();
    for (end, shape, words) in [
        (drawn.first(), Shape::Circle, "first year"),
        (drawn.last(), Shape::Square, "last year"),
    ] {
        if let Some(&(at, fact)) = end {
            panel.add(Layer::Marker(at, shape, pen));
            panel.add(Layer::Tag(at, year(fact)));
            chart.explain(Swatch::Marker(shape), words);
        }
    }
}

/// Toward which corner, in a tint that differs in lightness as well as hue.
const QUADRANTS: [(Point, &str, &str); 4] = [
    ([1.0, -1.0], "#dcecf7", "within both limits"),
    ([1.0, 1.0], "#fdf6d0", "overfishing"),
    ([-1.0, -1.0], "#e6e6e6", "overfished"),
    ([-1.0, 1.0], "#f3c9ad", "overfished, with overfishing"),
];

fn add_quadrants(panel: &mut Panel, limits: Point) {
    panel
        .guides
        .iter_mut()
        .zip(limits)
        .for_each(|(guide, limit)| guide.include(1.5 * limit));
    let areas = QUADRANTS.map(|(toward, colour, _)| {
        Layer::Area([limits, toward.map(|sign| sign * f64::MAX)], colour)
    });
    let [x, y] = limits;
    let borders = [
        [[x, f64::MIN], [x, f64::MAX]],
        [[f64::MIN, y], [f64::MAX, y]],
    ];
    let borders = borders.map(|ends| {
        Layer::Line(
            ends.to_vec(),
            Pen {
                colour: "#888888",
                ..Pen::INK
            },
        )
    });
    panel.layers.splice(0..0, areas.into_iter().chain(borders));
}
