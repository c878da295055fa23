//! From `kind`, `x`, `y` and `contour` to the figure that they describe.

use super::View;
use super::places::{dimension, reported};
use super::selection::Named;
use super::value::{Resolved, without_unit};
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Axis, Figure, RequestKind, Ruler};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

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
    pub along: Vec<Named>,
}

impl<'a, 'b> View<'a, 'b> {
    pub fn sketch(&mut self, kind: Kind) -> Checked<Sketch<'b>> {
        if kind == Kind::Isopleth {
            return self.isopleth();
        }
        if kind == Kind::Kobe {
            let x = self.value_or("x", "_over_msst", "ssb_over_msst");
            let y = self.value_or("y", "_over_limit", "exploitation_over_limit");
            let (x, y) = (x?, vec![y?]);
            self.check_paired(&x, &y)?;
            return Ok(self.path(x, y, true));
        }
        let values = self
            .required("y", "depletion")
            .and_then(|y| self.values(y))?;
        let Some(x) = self.settings.get("x") else {
            return self.without_x(kind, values);
        };
        let axis = if let ExpressionKind::Name(name) = &without_unit(x).0.kind {
            self.axis_named(name)
        } else {
            None
        };
        match axis {
            Some(axis) if kind == Kind::Lines && self.is_numeric(&axis) => {
                let ruler = self.ruler(x, &values)?;
                Ok(Sketch {
                    figure: Figure::Lines { x: ruler },
                    values,
                    along: vec![(axis, x.span)],
                })
            }
            None if kind == Kind::Lines => {
                let x = self.value(x, None)?;
                self.check_paired(&x, &values)?;
                Ok(self.path(x, values, false))
            }
            _ => {
                let axis = self.axis(x)?;
                self.bars((axis, x.span), values)
            }
        }
    }

    fn without_x(&mut self, kind: Kind, values: Vec<Resolved<'b>>) -> Checked<Sketch<'b>> {
        let span = self.settings.name().span;
        if kind == Kind::Histogram
            && self
                .from
                .iter()
                .any(|request| dimension(request, &Axis::swept("bin")).is_some())
        {
            return self.bars((Axis::swept("bin"), span), values);
        }
        if kind == Kind::Lines && values.iter().any(Resolved::is_by_year) {
            self.check_runs_along(&Axis::Year, span, &values)?;
            let figure = Figure::Lines {
                x: Ruler {
                    axis: Axis::Year,
                    unit: None,
                },
            };
            return Ok(Sketch {
                figure,
                values,
                along: vec![(Axis::Year, span)],
            });
        }
        let first = self.from[0];
        let example = match first.dimensions.first() {
            _ if first.heading.kind == RequestKind::YieldCurve => "effort",
            Some(sweep) => &sweep.name,
            None => "scenario",
        };
        self.compiler.fail(self.settings.missing("x", example))
    }

    fn bars(&mut self, x: Named, values: Vec<Resolved<'b>>) -> Checked<Sketch<'b>> {
        self.check_runs_along(&x.0, x.1, &values)?;
        Ok(Sketch {
            figure: Figure::Histogram { x: x.0.clone() },
            values,
            along: vec![x],
        })
    }

    fn isopleth(&mut self) -> Checked<Sketch<'b>> {
        let values = self
            .required("contour", "depletion[2032]")
            .and_then(|contour| self.values(contour));
        let [x, y] = ["x", "y"].map(|key| self.required(key, "SWEPT_NAME"));
        let (values, x, y) = (values?, x?, y?);
        let [across, up] = [x, y].map(|side| {
            let ruler = self.ruler(side, &values)?;
            if self.places(&self.from, &ruler.axis).len() < 2 {
                self.too_flat(&ruler.axis, side)
            } else {
                Ok(ruler)
            }
        });
        let levels = self.optional("levels", |view, written| {
            let levels = view.evaluated(written)?;
            each(
                levels
                    .items()
                    .iter()
                    .map(|level| Ok(view.level(level, &values)?.0)),
            )
        });
        let (across, up) = (across?, up?);
        let along = vec![(across.axis.clone(), x.span), (up.axis.clone(), y.span)];
        Ok(Sketch {
            figure: Figure::Isopleth {
                x: across,
                y: up,
                levels: levels?.unwrap_or_default(),
            },
            values,
            along,
        })
    }

    /// Where `--set` is the cause, the plot is left out and the run goes on.
    fn too_flat<T>(&mut self, axis: &Axis, side: &Expression) -> Checked<T> {
        let (fault, help) = (
            format!("`{}` has only one value", axis.name()),
            "a contour needs at least two values on each side",
        );
        if !self.is_replaced(side) {
            return self.fail(fault, side.span, help);
        }
        let message = format!(
            "plot `{}` is left out, since {fault}",
            self.settings.name().text
        );
        self.compiler
            .warn(warning(Warning::NoEffect, message, side.span, "replaced by --set").help(help));
        Err(Reported)
    }

    fn is_numeric(&self, axis: &Axis) -> bool {
        *axis == Axis::Year
            || (matches!(axis, Axis::Swept(_))
                && self
                    .places(&self.from, axis)
                    .iter()
                    .all(|place| place.number.is_some()))
    }

    fn ruler(&mut self, expression: &'a Expression, values: &[Resolved]) -> Checked<Ruler> {
        let (name, written) = without_unit(expression);
        let axis = self.axis(name)?;
        if !self.is_numeric(&axis) {
            return self.fail(
                format!("`{}` does not run over numbers", axis.name()),
                name.span,
                "use `year` or a sweep of numbers",
            );
        }
        self.check_runs_along(&axis, name.span, values)?;
        let (unit, words) = (self.unit_of(&axis), format!("`{}`", axis.name()));
        Ok(Ruler {
            unit: written
                .map(|written| self.display_unit(written, &unit, &words))
                .transpose()?,
            axis,
        })
    }

    /// A value with no place on the axis could not be drawn.
    fn check_runs_along(&mut self, axis: &Axis, span: Span, values: &[Resolved]) -> Checked<()> {
        for value in values {
            let lacking = value.outputs.iter().find(|(request, output)| match axis {
                Axis::Year => !output.yearly || value.shown.year.is_some(),
                Axis::Swept(_) => dimension(request, axis).is_none(),
                _ => false,
            });
            if let Some((request, _)) = lacking {
                let message = format!(
                    "this value of `{}` is not given by `{}`",
                    request.heading.name,
                    axis.name()
                );
                let error = error(message, value.span, "").at(span, "drawn along that axis");
                return self
                    .compiler
                    .fail(error.help("choose another `x`, or draw an equilibrium with `mark`"));
            }
        }
        Ok(())
    }

    /// A point needs its x and y from the same answer and year.
    fn check_paired(&mut self, x: &Resolved, values: &[Resolved]) -> Checked<()> {
        let sources = |value: &Resolved| {
            let mut names: Vec<_> = value
                .outputs
                .iter()
                .map(|(request, _)| request.heading.name.clone())
                .collect();
            names.dedup();
            (names, value.is_by_year(), value.shown.request.is_some())
        };
        match values.iter().find(|value| sources(value) != sources(x)) {
            Some(value) => {
                let message = format!(
                    "`{}` and `{}` do not come in pairs",
                    x.shown.path(),
                    value.shown.path()
                );
                self.fail(
                    message,
                    value.span,
                    "x and y must come from the same requests, and both or neither be by year",
                )
            }
            None => Ok(()),
        }
    }

    /// Joined by year, by the points of a yield curve, or by the last sweep of numbers.
    fn path(&self, x: Resolved<'b>, values: Vec<Resolved<'b>>, kobe: bool) -> Sketch<'b> {
        let sweeps = self.from[0]
            .dimensions
            .iter()
            .map(|dimension| Axis::swept(&dimension.name));
        let along = if x.is_by_year() {
            Some(Axis::Year)
        } else {
            sweeps.rev().find(|axis| self.is_numeric(axis))
        };
        let named = along.iter().map(|axis| (axis.clone(), x.span)).collect();
        Sketch {
            figure: Figure::Path { along, kobe },
            values: [vec![x], values].concat(),
            along: named,
        }
    }

    /// The value of the setting, or else the status ratio whose name has this ending.
    fn value_or(&mut self, key: &str, ending: &str, example: &str) -> Checked<Resolved<'b>> {
        if let Some(written) = self.settings.get(key) {
            return self.value(written, None);
        }
        let span = self.settings.name().span;
        let Some(output) =
            reported(self.from[0]).find(|output| output.series.quantity.ends_with(ending))
        else {
            let help = format!(
                "give the projection `overfished` and `overfishing`, or name a ratio with `{key} \
                 = …`"
            );
            return self.fail(
                format!(
                    "`{}` reports no ratio such as `{example}`",
                    self.from[0].heading.name
                ),
                span,
                help,
            );
        };
        let text = output.series.quantity.clone();
        self.series(
            None,
            None,
            &Name {
                key: text.to_lowercase(),
                text,
                span,
            },
            span,
        )
    }
}
