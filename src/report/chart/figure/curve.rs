//! One series of a panel, in the order that it is drawn.

use crate::report::chart::scene::{Guide, Layer, Panel, Pen, Point, Shape, X};
use crate::report::cube::{Datum, Measure};
use crate::results::{Reading, Status};

pub struct Curve<'a> {
    pub steps: Vec<Step<'a>>,
    /// Of y.
    pub measure: &'a Measure,
    pub pen: Pen,
}

pub struct Step<'a> {
    pub x: Option<f64>,
    pub datum: &'a Datum,
}

impl<'a> Curve<'a> {
    pub fn new(
        data: &[&'a Datum],
        x: impl Fn(&Datum) -> Option<f64>,
        measure: &'a Measure,
        pen: Pen,
    ) -> Self {
        let steps = data.iter().map(|&datum| Step { x: x(datum), datum });

        Self {
            steps: steps.collect(),
            measure,
            pen,
        }
    }

    pub fn point(&self, step: &Step) -> Option<Point> {
        self.point_at(step, step.datum.value.reading)
    }

    pub fn point_at(&self, step: &Step, y: Reading) -> Option<Point> {
        Some([step.x?, self.measure.scaled(y.number()?)])
    }

    /// The line breaks where there is no value, and each shortfall is crossed.
    pub fn add_line(&self, panel: &mut Panel) {
        for x in self.steps.iter().filter_map(|step| step.x) {
            panel.guides[X].include(x);
        }

        let points: Vec<_> = self.steps.iter().map(|step| self.point(step)).collect();
        panel.add_line(&points, self.pen);

        for step in &self.steps {
            if step.datum.value.status == Status::Shortfall
                && let Some(point) = self.point(step)
            {
                panel.add(Layer::Marker(point, Shape::Cross, self.pen));
            }
        }
    }
}

/// An axis starts at zero, unless its values are calendar years.
pub fn start_at_zero(guide: &mut Guide, measure: &Measure) {
    let are_years = measure.unit.name.is_empty()
        && guide
            .extent
            .is_some_and(|[low, high]| low > 1800.0 && high < 3000.0);

    if !are_years {
        guide.include(0.0);
    }
}
