//! Bars over the levels of any axis: histograms of outcomes, and scenarios compared.

use std::collections::BTreeSet;

use super::facets::{Colouring, Facet, Facets};
use super::targets::add_target_lines;
use crate::ir::{Axis, Plot};
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen, Point, Shape, Swatch, X, Y};
use crate::report::cube::{Cube, Measure, Value};
use crate::results::{Reading, Status};

const MOST_CATEGORIES: usize = 100;
/// Of the room for a category, the share that its bars fill.
const FILL: f64 = 0.8;
/// Names longer than this are easier to read beside bars that lie flat.
const LONG_NAME: usize = 14;

pub fn chart(plot: &Plot, cube: &Cube, axis: &Axis) -> Option<Chart> {
    let factor = cube.factor_of(axis)?;
    let data = cube.data.iter().collect();
    let facets = Facets::new(plot, cube, data, vec![factor], Colouring::AsDeclared);

    let mut levels = cube.factors[factor].levels.iter();
    let has_long_names = levels.any(|level| level.label.chars().count() > LONG_NAME);
    let bars = Bars {
        plot,
        cube,
        factor,
        width: FILL / facets.colour_count().min(Pen::COLOURS) as f64,
        flat: plot.targets.is_empty() && (has_long_names || !is_ordered(axis)),
    };
    let mut chart = facets.chart(Pen::COLOURS, |facet, chart| bars.panel(facet, chart));

    let count = cube.levels_in_use(factor).len();
    if count > MOST_CATEGORIES {
        chart.add_note(&format!(
            "Only the first {MOST_CATEGORIES} of {count} bars are drawn."
        ));
    }
    if facets.has_medians() {
        let [low, high] = cube.interval.ordinals();
        chart.add_note(&format!(
            "Bars are medians. Lines run from the {low} to the {high} percentile."
        ));
    }

    Some(chart)
}

fn is_ordered(axis: &Axis) -> bool {
    matches!(axis, Axis::Swept(_) | Axis::Year | Axis::Age)
}

struct Bars<'a> {
    plot: &'a Plot,
    cube: &'a Cube,
    factor: usize,
    /// Of one bar, where categories are 1 apart.
    width: f64,
    /// The bars lie along x.
    flat: bool,
}

impl Bars<'_> {
    fn panel(&self, facet: &Facet, chart: &mut Chart) -> Panel {
        let levels = self.levels(facet);
        let heights = Guide::titled(&facet.measure.heading);
        let mut panel = Panel::new(self.categories(&levels), heights);
        if self.flat {
            panel.guides.reverse();
        }

        for series in &facet.series {
            let pen = Pen::nth(series.colour);
            chart.add_to_legend(Swatch::Area(pen.colour), &series.label);

            for datum in &series.data {
                if let Ok(category) = levels.binary_search(&datum.levels[self.factor]) {
                    let start = category as f64 - FILL / 2.0 + self.width * series.colour as f64;
                    self.add_bar(&mut panel, chart, &datum.value, start, &facet.measure, pen);
                }
            }
        }

        add_target_lines(&mut panel, self.plot, facet);
        panel
    }

    /// Those that the panel's quantities have anywhere, so that panels of one quantity line up.
    fn levels(&self, facet: &Facet) -> Vec<usize> {
        let mut levels = BTreeSet::new();
        for datum in &self.cube.data {
            if facet.quantities.contains(&datum.quantity()) {
                levels.insert(datum.levels[self.factor]);
            }
        }

        levels.into_iter().take(MOST_CATEGORIES).collect()
    }

    fn categories(&self, levels: &[usize]) -> Guide {
        let factor = &self.cube.factors[self.factor];

        let mut guide = Guide::default();
        if is_ordered(&factor.axis) {
            guide.title.clone_from(&factor.title);
        }
        for &level in levels {
            guide.categories.push(factor.label(level).to_owned());
        }
        guide
    }

    fn add_bar(
        &self,
        panel: &mut Panel,
        chart: &mut Chart,
        value: &Value,
        start: f64,
        measure: &Measure,
        pen: Pen,
    ) {
        let Some(number) = value.number() else {
            return;
        };
        let height = measure.scaled(number);
        let end = start + self.width;
        let middle = (start + end) / 2.0;

        let heights = &mut panel.guides[if self.flat { X } else { Y }];
        heights.include(0.0);
        heights.include(height);
        let corners = [self.point(start, 0.0), self.point(end, height)];
        panel.add(Layer::Area(corners, pen.colour));

        if let Some(percentiles) = value.percentiles
            && let [Some(low), Some(high)] = percentiles.ends.map(Reading::number)
        {
            let ends = [low, high].map(|end| self.point(middle, measure.scaled(end)));
            panel.add(Layer::Line(ends.to_vec(), Pen::INK));
        }

        if value.status == Status::Shortfall {
            let top = self.point(middle, height);
            panel.add(Layer::Marker(top, Shape::Cross, Pen::INK));
            chart.add_to_legend(Swatch::Marker(Shape::Cross), "shortfall");
        }
    }

    fn point(&self, position: f64, height: f64) -> Point {
        if self.flat {
            [height, position]
        } else {
            [position, height]
        }
    }
}
