//! Other requests' answers, marked on the curves of the same scenario and swept values.

use super::Placed;
use crate::ir::{Axis, Plot, Selection};
use crate::report::chart::scene::{Chart, Layer, Panel, Pen, Shape, Swatch};
use crate::report::cube::{Cube, Fact, Measure, NOWHERE, REQUEST, SCENARIO};
use crate::results::Results;

pub struct Marks {
    cube: Cube,
    /// For each marked request: how it was drawn, if it was.
    drawn: Vec<Option<Swatch>>,
}

/// One of a curve's values, which says where the curve lies on every axis but its own.
type Curve<'a> = (&'a Cube, &'a Fact);

impl Marks {
    pub fn gather(plot: &Plot, results: &Results) -> Self {
        let mut selection = Selection {
            requests: plot.marks.clone(),
            ..plot.selection.clone()
        };
        selection
            .filters
            .retain(|(axis, _)| matches!(axis, Axis::Area | Axis::Fleet));
        selection
            .values
            .iter_mut()
            .for_each(|shown| (shown.request, shown.year, shown.statistic) = (None, None, None));
        let axes: Vec<_> = plot
            .colour
            .iter()
            .flatten()
            .chain(&plot.panels)
            .cloned()
            .collect();
        let cube = Cube::gather(results, &selection, &axes);
        Self {
            drawn: vec![None; cube.sides[REQUEST].levels.len()],
            cube,
        }
    }

    /// The marked values that agree with the curve on every axis that both have, but for `free`, each with its pen.
    fn beside<'a>(
        cube: &'a Cube,
        (curves, curve): Curve,
        free: Option<&Axis>,
        pen: Pen,
    ) -> Vec<(&'a Fact, Pen)> {
        let shared = cube
            .sides
            .iter()
            .enumerate()
            .filter(|&(index, side)| index != REQUEST && Some(&side.axis) != free);
        let keys: Vec<_> = shared
            .filter_map(|(index, side)| Some((index, side, curves.side_of(&side.axis)?)))
            .collect();
        let apart: Vec<_> = (0..cube.sides[REQUEST].levels.len())
            .map(|request| stands_apart(cube, request, curves))
            .collect();
        let agrees = |fact: &&Fact| {
            keys.iter().all(|&(index, side, theirs)| {
                let is_part = matches!(side.axis, Axis::Area | Axis::Fleet);
                let lacks =
                    !is_part && (fact.place[index] == NOWHERE || curve.place[theirs] == NOWHERE);
                let is_excused = lacks || (index == SCENARIO && apart[fact.place[REQUEST]]);
                is_excused
                    || side.key(fact.place[index]) == curves.sides[theirs].key(curve.place[theirs])
            })
        };
        cube.facts
            .iter()
            .filter(agrees)
            .map(|fact| {
                (
                    fact,
                    if apart[fact.place[REQUEST]] {
                        Pen::INK
                    } else {
                        pen
                    },
                )
            })
            .collect()
    }

    /// Each as a line across the panel, or as points where the marked request sweeps x too.
    pub fn add_levels(
        &mut self,
        panel: &mut Panel,
        curve: Curve,
        x: &Placed,
        measure: &Measure,
        pen: Pen,
    ) {
        let own_x = self.cube.side_of(&x.side.axis);
        for (fact, pen) in Self::beside(&self.cube, curve, Some(&x.side.axis), pen) {
            let Some(height) = fact
                .value
                .reading
                .number()
                .map(|number| number / measure.unit.size)
            else {
                continue;
            };
            let request = fact.place[REQUEST];
            if let Some(position) =
                own_x.and_then(|side| self.cube.sides[side].number(fact.place[side]))
            {
                panel.add(Layer::Marker(
                    [position / x.unit.size, height],
                    Shape::nth(request),
                    pen,
                ));
                self.drawn[request] = Some(Swatch::Marker(Shape::nth(request)));
            } else {
                panel.add(Layer::Rule(
                    height,
                    self.cube.sides[REQUEST].label(request).to_owned(),
                    pen.dashed(),
                ));
                self.drawn[request] = Some(Swatch::Line(pen));
            }
        }
    }

    pub fn add_points(
        &mut self,
        panel: &mut Panel,
        curve: Curve,
        [across, up]: [&Measure; 2],
        pen: Pen,
    ) {
        let quantity = self.cube.quantity_side();
        for (fact, pen) in Self::beside(&self.cube, curve, None, pen) {
            let is_x = |other: &&Fact| {
                other.place[quantity] == 0 && other.place[..quantity] == fact.place[..quantity]
            };
            let x = self
                .cube
                .facts
                .iter()
                .find(is_x)
                .and_then(|other| other.value.reading.number());
            if let Some((x, y)) = x.zip(fact.value.reading.number()) {
                let shape = Shape::nth(fact.place[REQUEST]);
                panel.add(Layer::Marker(
                    [x / across.unit.size, y / up.unit.size],
                    shape,
                    pen,
                ));
                self.drawn[fact.place[REQUEST]] = Some(Swatch::Marker(shape));
            }
        }
    }

    pub fn explain(&self, chart: &mut Chart) {
        for (request, drawn) in self.drawn.iter().enumerate() {
            let label = self.cube.sides[REQUEST].label(request);
            match drawn {
                Some(swatch @ Swatch::Marker(_)) => chart.explain(*swatch, label),
                Some(_) => {}
                None => chart.notes.push(format!(
                    "Not marked: {label}, which has no value for these curves."
                )),
            }
        }
    }
}

/// Whether the request has one scenario, which no curve has. It is then a yardstick for all, as the global MSY is.
fn stands_apart(marks: &Cube, request: usize, curves: &Cube) -> bool {
    let mut scenarios = marks
        .facts
        .iter()
        .filter(|fact| fact.place[REQUEST] == request)
        .map(|fact| fact.place[SCENARIO]);
    let Some(first) = scenarios.next() else {
        return false;
    };
    scenarios.all(|other| other == first)
        && curves.sides[SCENARIO]
            .place(marks.sides[SCENARIO].key(first))
            .is_none()
}
