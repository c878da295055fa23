//! Other requests' answers, marked on the curves of the same scenario and swept values.
//!
//! A curve is named by any one of its data, which says where it lies on every axis but its own.

use super::facets::axes_of;
use super::numeric_axis::NumericAxis;
use crate::ir::{Axis, Plot};
use crate::report::chart::scene::{Chart, Layer, Panel, Pen, Shape, Swatch};
use crate::report::cube::{Cube, Datum, Measure, NO_LEVEL, REQUEST, SCENARIO};
use crate::results::Results;

pub struct Marks<'a> {
    cube: Cube,
    curves: &'a Cube,
    /// For each marked request: whether it [is a benchmark](is_benchmark).
    benchmarks: Vec<bool>,
    /// For each marked request: how it was drawn, if it was.
    drawn: Vec<Option<Swatch>>,
}

impl<'a> Marks<'a> {
    pub fn gather(plot: &Plot, results: &Results, curves: &'a Cube) -> Self {
        let mut selection = plot.selection.clone();
        selection.requests.clone_from(&plot.marks);
        selection
            .filters
            .retain(|(axis, _)| matches!(axis, Axis::Age | Axis::Area | Axis::Fleet));
        selection.interval = None;
        for shown in &mut selection.values {
            shown.request = None;
            shown.year = None;
            shown.statistic = None;
        }

        let cube = Cube::gather(results, &selection, &axes_of(plot));
        let requests = cube.factors[REQUEST].levels.len();

        Self {
            benchmarks: (0..requests)
                .map(|request| is_benchmark(&cube, request, curves))
                .collect(),
            drawn: vec![None; requests],
            cube,
            curves,
        }
    }

    /// Each as a line across the panel, or as points where the marked request sweeps x too.
    pub fn add_levels(
        &mut self,
        panel: &mut Panel,
        curve: &Datum,
        x: &NumericAxis,
        measure: &Measure,
        pen: Pen,
    ) {
        let x_factor = self.cube.factor_of(&x.factor.axis);

        for mark in &self.cube.data {
            let Some(number) = mark.value.number() else {
                continue;
            };
            if !self.belongs_on(curve, mark, x_factor) {
                continue;
            }

            let request = mark.levels[REQUEST];
            let pen = self.pen(request, pen);
            let height = measure.scaled(number);

            if let Some(factor) = x_factor
                && let Some(position) = self.cube.factors[factor].number(mark.levels[factor])
            {
                let shape = Shape::nth(request);
                panel.add(Layer::Marker([position / x.unit.size, height], shape, pen));
                self.drawn[request] = Some(Swatch::Marker(shape));
            } else {
                let label = self.cube.factors[REQUEST].label(request);
                panel.add(Layer::Rule(height, label.to_owned(), pen.dashed()));
                self.drawn[request] = Some(Swatch::Line(pen));
            }
        }
    }

    pub fn add_points(
        &mut self,
        panel: &mut Panel,
        curve: &Datum,
        [x_measure, y_measure]: [&Measure; 2],
        pen: Pen,
    ) {
        for mark in &self.cube.data {
            if self.belongs_on(curve, mark, None)
                && let (Some(x), Some(y)) = (self.x_of(mark), mark.value.number())
            {
                let request = mark.levels[REQUEST];
                let point = [x_measure.scaled(x), y_measure.scaled(y)];
                let shape = Shape::nth(request);
                panel.add(Layer::Marker(point, shape, self.pen(request, pen)));
                self.drawn[request] = Some(Swatch::Marker(shape));
            }
        }
    }

    pub fn explain(&self, chart: &mut Chart) {
        for (request, drawn) in self.drawn.iter().enumerate() {
            let label = self.cube.factors[REQUEST].label(request);
            match drawn {
                Some(swatch @ Swatch::Marker(_)) => chart.add_to_legend(*swatch, label),
                Some(_) => {}
                None => chart.notes.push(format!(
                    "Not marked: {label}, which has no value for these curves."
                )),
            }
        }
    }

    /// Whether the mark agrees with the curve on every factor that both have, but for `free`.
    fn belongs_on(&self, curve: &Datum, mark: &Datum, free: Option<usize>) -> bool {
        let is_benchmark = self.benchmarks[mark.levels[REQUEST]];

        for (index, factor) in self.cube.factors.iter().enumerate() {
            if index == REQUEST || Some(index) == free || (index == SCENARIO && is_benchmark) {
                continue;
            }
            let Some(theirs) = self.curves.factor_of(&factor.axis) else {
                continue;
            };

            let mark_level = mark.levels[index];
            let curve_level = curve.levels[theirs];
            let applies = matches!(factor.axis, Axis::Area | Axis::Fleet)
                || (mark_level != NO_LEVEL && curve_level != NO_LEVEL);
            if applies && factor.key(mark_level) != self.curves.factors[theirs].key(curve_level) {
                return false;
            }
        }

        true
    }

    fn x_of(&self, mark: &Datum) -> Option<f64> {
        let x = self.cube.data.iter().find(|other| {
            other.quantity() == 0 && other.levels_but_quantity() == mark.levels_but_quantity()
        });
        x?.value.number()
    }

    fn pen(&self, request: usize, of_curve: Pen) -> Pen {
        if self.benchmarks[request] {
            Pen::INK
        } else {
            of_curve
        }
    }
}

/// Whether the request has one scenario, which no curve has. It is then marked on all of them, as
/// the global MSY is.
fn is_benchmark(marks: &Cube, request: usize, curves: &Cube) -> bool {
    let mut scenarios = marks
        .data
        .iter()
        .filter(|mark| mark.levels[REQUEST] == request)
        .map(|mark| mark.levels[SCENARIO]);
    let Some(first) = scenarios.next() else {
        return false;
    };

    let name = marks.factors[SCENARIO].key(first);
    scenarios.all(|other| other == first) && curves.factors[SCENARIO].level(name).is_none()
}
