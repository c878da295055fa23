//! Bars over the places of any axis: histograms of outcomes, and scenarios compared.

use std::collections::BTreeSet;

use super::facets::{Facet, Facets, add_targets};
use crate::ir::{Axis, Plot};
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen, Shape, Swatch};
use crate::report::cube::{Cube, Fact};
use crate::results::Status;

const MOST_CATEGORIES: usize = 100;
/// Of the room for a category, the share that its bars fill.
const FILL: f64 = 0.8;
/// Names longer than this are easier to read beside bars that lie flat.
const LONG_NAME: usize = 14;

pub fn chart(plot: &Plot, cube: &Cube, axis: &Axis) -> Option<Chart> {
    let side = cube.side_of(axis)?;
    let facts: Vec<_> = cube.facts.iter().collect();
    let facets = Facets::new(plot, cube, &facts, vec![side], false);
    let has_long_names = cube.sides[side]
        .levels
        .iter()
        .any(|level| level.label.chars().count() > LONG_NAME);
    let flat =
        plot.targets.is_empty() && (has_long_names || !matches!(axis, Axis::Swept(_) | Axis::Year));
    let bars = Bars {
        plot,
        facets: &facets,
        side,
        flat,
    };
    let mut chart = facets.chart(&facts, Pen::COLOURS, |facet, chart| {
        bars.panel(facet, chart)
    });
    let count = cube.used(side).len();
    chart.notes.extend(
        (count > MOST_CATEGORIES)
            .then(|| format!("Only the first {MOST_CATEGORIES} of {count} bars are drawn.")),
    );
    let has_spread = facts.iter().any(|fact| fact.value.spread.is_some());
    chart.notes.extend(
        has_spread
            .then(|| "Bars are medians. Lines run from the 5th to the 95th percentile.".into()),
    );
    Some(chart)
}

struct Bars<'a> {
    plot: &'a Plot,
    facets: &'a Facets<'a>,
    side: usize,
    /// The bars lie along x.
    flat: bool,
}

impl Bars<'_> {
    fn panel(&self, facet: &Facet, chart: &mut Chart) -> Panel {
        let (measure, places) = (self.facets.measure(facet), self.places(facet));
        let mut panel = Panel {
            guides: [self.categories(&places), Guide::titled(&measure.heading)],
            ..Panel::default()
        };
        if self.flat {
            panel.guides.reverse();
        }
        let width = FILL / self.facets.colours.len().min(Pen::COLOURS) as f64;
        for (colour, facts) in &facet.series {
            chart.explain(
                Swatch::Area(Pen::nth(*colour).colour),
                &self.facets.colour_label(*colour),
            );
            for fact in facts {
                let Ok(index) = places.binary_search(&fact.place[self.side]) else {
                    continue;
                };
                let start = index as f64 - FILL / 2.0 + width * *colour as f64;
                self.add_bar(
                    &mut panel,
                    chart,
                    fact,
                    [start, start + width],
                    measure.unit.size,
                    Pen::nth(*colour),
                );
            }
        }
        add_targets(&mut panel, self.plot, facet, &measure);
        panel
    }

    /// Those that the panel's values have anywhere, so that panels of one value line up.
    fn places(&self, facet: &Facet) -> Vec<usize> {
        let cube = self.facets.cube;
        let facts = cube
            .facts
            .iter()
            .filter(|fact| facet.values.contains(&fact.place[cube.quantity_side()]));
        facts
            .map(|fact| fact.place[self.side])
            .collect::<BTreeSet<_>>()
            .into_iter()
            .take(MOST_CATEGORIES)
            .collect()
    }

    fn categories(&self, places: &[usize]) -> Guide {
        let side = &self.facets.cube.sides[self.side];
        let is_named = matches!(side.axis, Axis::Swept(_) | Axis::Year);
        let categories = places
            .iter()
            .map(|&place| side.label(place).to_owned())
            .collect();
        Guide {
            categories,
            ..Guide::titled(if is_named { &side.title } else { "" })
        }
    }

    fn add_bar(
        &self,
        panel: &mut Panel,
        chart: &mut Chart,
        fact: &Fact,
        [start, end]: [f64; 2],
        size: f64,
        pen: Pen,
    ) {
        let at = |position: f64, height: f64| {
            if self.flat {
                [height / size, position]
            } else {
                [position, height / size]
            }
        };
        let (middle, Some(height)) = ((start + end) / 2.0, fact.value.reading.number()) else {
            return;
        };
        [0.0, height / size]
            .into_iter()
            .for_each(|value| panel.guides[usize::from(!self.flat)].include(value));
        panel.add(Layer::Area([at(start, 0.0), at(end, height)], pen.colour));
        if let Some((low, high)) = fact
            .value
            .spread
            .and_then(|[low, .., high]| low.number().zip(high.number()))
        {
            panel.add(Layer::Line(
                vec![at(middle, low), at(middle, high)],
                Pen::INK,
            ));
        }
        if fact.value.status == Status::Shortfall {
            panel.add(Layer::Marker(at(middle, height), Shape::Cross, Pen::INK));
            chart.explain(Swatch::Marker(Shape::Cross), "shortfall");
        }
    }
}
