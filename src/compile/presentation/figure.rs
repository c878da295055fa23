//! From `kind`, `x`, `y` and `contour` to the figure that they describe.

use super::axis::NamedAxis;
use super::places::{dimension, reported};
use super::series::Resolved;
use super::value::without_unit;
use super::view::{View, unit_in_words};
use crate::compile::declare::made_name;
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::compile::tree::name_of;
use crate::compile::value::Located;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Axis, Figure, RequestKind, Ruler};
use crate::syntax::tree::Expression;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Lines,
    Isopleth,
    Kobe,
    Histogram,
    Selectivity,
}

pub struct Sketch<'b> {
    pub figure: Figure,
    pub values: Vec<Resolved<'b>>,
    /// The axes that the figure itself lays out.
    pub along: Vec<NamedAxis>,
}

impl Sketch<'_> {
    /// A path has its x among its values.
    pub fn x_values(&self) -> &[Resolved<'_>] {
        let is_a_path = matches!(self.figure, Figure::Path { .. });
        &self.values[..usize::from(is_a_path)]
    }

    /// At least one.
    pub fn y_values(&self) -> &[Resolved<'_>] {
        &self.values[self.x_values().len()..]
    }
}

impl<'a, 'b> View<'a, 'b> {
    pub fn sketch(&mut self, kind: Kind) -> Checked<Sketch<'b>> {
        match kind {
            Kind::Isopleth => return self.isopleth(),
            Kind::Kobe => return self.kobe(),
            _ => {}
        }

        let y = self.required("y", "depletion")?;
        let values = self.values(y)?;
        let Some(x) = self.settings.get("x") else {
            return self.without_x(kind, values);
        };

        match name_of(without_unit(x).0).and_then(|name| self.axis_named(name)) {
            Some(axis) if kind == Kind::Lines && self.is_numeric(&axis) => {
                let ruler = self.ruler(x, &values)?;
                Ok(lines(ruler, x.span, values))
            }
            None if kind == Kind::Lines => {
                let x = self.value(x, None)?;
                self.path(x, values, false)
            }
            _ => {
                let x = self.axis(x)?;
                self.bars(x, values)
            }
        }
    }

    fn without_x(&mut self, kind: Kind, values: Vec<Resolved<'b>>) -> Checked<Sketch<'b>> {
        let span = self.settings.name().span;

        let bin = Axis::swept("bin");
        if kind == Kind::Histogram && self.from.iter().any(|own| dimension(own, &bin).is_some()) {
            return self.bars(NamedAxis { axis: bin, span }, values);
        }

        if kind == Kind::Lines && values.iter().any(Resolved::is_by_year) {
            let axis = Axis::Year;
            self.check_runs_along(&axis, span, &values)?;
            return Ok(lines(Ruler { axis, unit: None }, span, values));
        }

        let first = self.from[0];
        let example = match first.dimensions.first() {
            _ if values.iter().any(Resolved::is_by_age) => "age",
            _ if first.heading.kind == RequestKind::YieldCurve => "effort",
            Some(sweep) => &sweep.name,
            None => "scenario",
        };

        self.compiler.fail(self.settings.missing("x", example))
    }

    fn bars(&mut self, x: NamedAxis, values: Vec<Resolved<'b>>) -> Checked<Sketch<'b>> {
        self.check_runs_along(&x.axis, x.span, &values)?;

        Ok(Sketch {
            figure: Figure::Histogram { x: x.axis.clone() },
            values,
            along: vec![x],
        })
    }

    fn kobe(&mut self) -> Checked<Sketch<'b>> {
        let x = self.value_or_ratio("x", "_over_msst", "ssb_over_msst");
        let y = self.value_or_ratio("y", "_over_limit", "exploitation_over_limit");

        self.path(x?, vec![y?], true)
    }

    fn isopleth(&mut self) -> Checked<Sketch<'b>> {
        let contour = self.required("contour", "depletion[2032]");
        let values = contour.and_then(|contour| self.values(contour));
        let x = self.required("x", "SWEPT_NAME");
        let y = self.required("y", "SWEPT_NAME")?;
        let (values, x) = (values?, x?);

        let across = self.side_of_isopleth(x, &values);
        let up = self.side_of_isopleth(y, &values);
        let levels = self.levels(&values)?;
        let (across, up) = (across?, up?);

        let along = [(&across, x), (&up, y)].map(|(ruler, written)| NamedAxis {
            axis: ruler.axis.clone(),
            span: written.span,
        });
        Ok(Sketch {
            figure: Figure::Isopleth {
                x: across,
                y: up,
                levels,
            },
            values,
            along: along.into(),
        })
    }

    /// Where `--set` leaves it one value, the plot is left out and the run goes on.
    fn side_of_isopleth(&mut self, side: &'a Expression, values: &[Resolved]) -> Checked<Ruler> {
        let ruler = self.ruler(side, values)?;
        if self.places(&ruler.axis).len() >= 2 {
            return Ok(ruler);
        }

        let fault = format!("`{}` has only one value", ruler.axis.name());
        let help = "a contour needs at least two values on each side";
        if !self.is_replaced(side) {
            return self.fail(fault, side.span, help);
        }

        let plot = &self.settings.name().text;
        let message = format!("plot `{plot}` is left out, since {fault}");
        let warning = warning(Warning::NoEffect, message, side.span, "replaced by --set");
        self.compiler.warn(warning.help(help));
        Err(Reported)
    }

    fn levels(&mut self, values: &[Resolved]) -> Checked<Vec<f64>> {
        let Some(list) = self.optional("levels", Self::evaluated)? else {
            return Ok(Vec::new());
        };

        let levels = list.items().iter();
        each(levels.map(|level| Ok(self.level(level, values)?.0)))
    }

    /// The number, and the first of the quantities that is in its unit.
    pub fn level(&mut self, level: &Located, values: &[Resolved]) -> Checked<(f64, String)> {
        let (number, unit) = self.number(level)?;
        if let Some(value) = values.iter().find(|value| value.unit == unit) {
            return Ok((number, value.shown.quantity.clone()));
        }

        let path = values[0].shown.path();
        let wanted = unit_in_words(&values[0].unit);
        let message = format!("this is {}, but `{path}` is {wanted}", unit_in_words(&unit));
        let help = "write it in a unit of that kind";
        self.fail(message, level.span, help)
    }

    fn is_numeric(&self, axis: &Axis) -> bool {
        match axis {
            Axis::Year | Axis::Age => true,
            Axis::Swept(_) => self.places(axis).iter().all(|own| own.number.is_some()),
            _ => false,
        }
    }

    fn ruler(&mut self, expression: &'a Expression, values: &[Resolved]) -> Checked<Ruler> {
        let (name, shown_as) = without_unit(expression);
        let NamedAxis { axis, span } = self.axis(name)?;
        let words = format!("`{}`", axis.name());

        if !self.is_numeric(&axis) {
            let message = format!("{words} does not run over numbers");
            return self.fail(message, span, "use `year` or a sweep of numbers");
        }

        self.check_runs_along(&axis, span, values)?;

        let unit = match shown_as {
            Some(written) => Some(self.display_unit(written, &self.unit_of(&axis), &words)?),
            None => None,
        };

        Ok(Ruler { axis, unit })
    }

    /// A value with no place on the axis could not be drawn.
    fn check_runs_along(&mut self, axis: &Axis, span: Span, values: &[Resolved]) -> Checked<()> {
        for value in values {
            let lacking = value.sources.iter().find(|source| match axis {
                Axis::Year => !source.output.yearly || value.shown.year.is_some(),
                Axis::Age => source.output.series.age.is_none() || value.shown.age.is_some(),
                Axis::Swept(_) => dimension(source.request, axis).is_none(),
                _ => false,
            });

            if let Some(source) = lacking {
                let request = &source.request.heading.name;
                let message = format!(
                    "this value of `{request}` is not given by `{}`",
                    axis.name()
                );
                let help = "choose another `x`, or draw an equilibrium with `mark`";
                let error = error(message, value.span, "").at(span, "drawn along that axis");
                return self.compiler.fail(error.help(help));
            }
        }

        Ok(())
    }

    /// Joined by year, by the points of a yield curve, or by the last sweep of numbers.
    fn path(
        &mut self,
        x: Resolved<'b>,
        values: Vec<Resolved<'b>>,
        kobe: bool,
    ) -> Checked<Sketch<'b>> {
        if let Some(y) = values.iter().find(|y| !come_in_pairs(&x, y)) {
            let message = format!(
                "`{}` and `{}` do not come in pairs",
                x.shown.path(),
                y.shown.path()
            );
            let axis = if x.is_by_age() == y.is_by_age() {
                "year"
            } else {
                "age"
            };
            let help = format!(
                "x and y must come from the same requests, and both or neither be by {axis}"
            );
            return self.fail(message, y.span, help);
        }

        let along = if x.is_by_year() {
            Some(Axis::Year)
        } else {
            let dimensions = self.from[0].dimensions.iter();
            dimensions
                .map(|own| Axis::swept(&own.name))
                .rfind(|axis| self.is_numeric(axis))
        };

        let named = along.clone().map(|axis| NamedAxis { axis, span: x.span });
        Ok(Sketch {
            figure: Figure::Path { along, kobe },
            values: [vec![x], values].concat(),
            along: Vec::from_iter(named),
        })
    }

    /// The value of the setting, or else the status ratio whose name has this ending.
    fn value_or_ratio(&mut self, key: &str, ending: &str, example: &str) -> Checked<Resolved<'b>> {
        if let Some(written) = self.settings.get(key) {
            return self.value(written, None);
        }

        let span = self.settings.name().span;
        let request = self.from[0];
        let mut names = reported(request).map(|output| &output.series.quantity);
        if let Some(ratio) = names.find(|name| name.ends_with(ending)) {
            return self.series(None, None, &made_name(ratio.clone(), span), span);
        }

        let message = format!(
            "`{}` reports no ratio such as `{example}`",
            request.heading.name
        );
        let help = format!(
            "give the projection `overfished` and `overfishing`, or name a ratio with `{key} = …`"
        );
        self.fail(message, span, help)
    }
}

fn lines(x: Ruler, span: Span, values: Vec<Resolved>) -> Sketch {
    let axis = x.axis.clone();

    Sketch {
        figure: Figure::Lines { x },
        values,
        along: vec![NamedAxis { axis, span }],
    }
}

/// A point needs its x and y from the same answer and year.
fn come_in_pairs(x: &Resolved, y: &Resolved) -> bool {
    request_names(x) == request_names(y)
        && x.is_by_year() == y.is_by_year()
        && x.is_by_age() == y.is_by_age()
        && x.shown.request.is_some() == y.shown.request.is_some()
}

fn request_names<'b>(value: &Resolved<'b>) -> Vec<&'b String> {
    let sources = value.sources.iter();
    let mut names: Vec<_> = sources.map(|own| &own.request.heading.name).collect();
    names.dedup();
    names
}
