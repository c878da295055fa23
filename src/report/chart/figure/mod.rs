//! A plot and its results as a scene: a file for each kind of figure.

mod bars;
mod facets;
mod gear;
mod isopleth;
mod lines;
mod marks;

use super::scene::{Chart, Guide, Swatch};
use crate::ir::{Axis, DisplayUnit, Figure, Plot, Ruler, TargetLine};
use crate::report::cube::{Cube, Measure, Side};
use crate::report::number;
use crate::results::Results;

pub fn chart(plot: &Plot, results: &Results) -> Chart {
    let gather = |along: &[&Axis]| {
        let named = along
            .iter()
            .copied()
            .chain(plot.colour.iter().flatten())
            .chain(&plot.panels);
        Cube::gather(
            results,
            &plot.selection,
            &named.cloned().collect::<Vec<_>>(),
        )
    };
    let chart = match &plot.figure {
        Figure::Lines { x } => lines::over_ruler(plot, &gather(&[&x.axis]), x, results),
        Figure::Path { along, kobe } => {
            lines::path(plot, &gather(&[]), along.as_ref(), *kobe, results)
        }
        Figure::Isopleth { x, y, levels } => isopleth::chart(plot, &gather(&[]), [x, y], levels),
        Figure::Histogram { x } => bars::chart(plot, &gather(&[x]), x),
        Figure::Selectivity(curves) => Some(gear::chart(curves)),
    };
    let mut chart = chart.unwrap_or_default();
    chart.title = plot.title.clone().unwrap_or_else(|| plot.name.clone());
    chart.notes.extend(
        chart
            .panels
            .is_empty()
            .then(|| "There are no values to draw.".to_owned()),
    );
    chart
        .legend
        .sort_by_key(|(swatch, _)| !matches!(swatch, Swatch::Line(_)));
    chart.align_panels();
    chart
}

/// A side of the cube as a side of the chart.
struct Placed<'a> {
    index: usize,
    side: &'a Side,
    unit: DisplayUnit,
}

impl<'a> Placed<'a> {
    fn new(cube: &'a Cube, ruler: &Ruler) -> Option<Self> {
        let index = cube.side_of(&ruler.axis)?;
        let side = &cube.sides[index];
        let unit = ruler.unit.clone().or_else(|| unit_as_written(side));
        Some(Self {
            index,
            side,
            unit: unit.unwrap_or(DisplayUnit {
                name: side.unit.clone(),
                size: 1.0,
            }),
        })
    }

    fn position(&self, place: usize) -> Option<f64> {
        Some(self.side.number(place)? / self.unit.size)
    }

    fn guide(&self) -> Guide {
        let whole = (0..self.side.levels.len())
            .filter_map(|place| self.position(place))
            .all(|at| at.fract() == 0.0);
        Guide {
            tight: true,
            whole,
            ..Guide::titled(&number::with_unit(&self.side.title, &self.unit.name))
        }
    }
}

/// The unit that the sweep was written in, read from a label such as "3.2 million lb" or "26%".
fn unit_as_written(side: &Side) -> Option<DisplayUnit> {
    let level = side
        .levels
        .iter()
        .find(|level| level.number.is_some_and(|number| number != 0.0))?;
    let (digits, name) = level.written.split_at(level.written.find([' ', '%'])?);
    let size = level.number? / digits.parse::<f64>().ok()?;
    size.is_normal().then(|| DisplayUnit {
        name: name.trim().to_owned(),
        size,
    })
}

fn targets_of<'a>(plot: &'a Plot, values: &'a [usize]) -> impl Iterator<Item = &'a TargetLine> {
    plot.targets
        .iter()
        .filter(|target| target.of.iter().any(|value| values.contains(value)))
}

/// "MSST 0.13"
fn target_label(target: &TargetLine, measure: &Measure) -> String {
    let percent = if measure.unit.name == "%" { "%" } else { "" };
    format!(
        "{} {}{percent}",
        target.label,
        number::short(target.value / measure.unit.size)
    )
    .trim()
    .to_owned()
}
