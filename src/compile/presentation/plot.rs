//! `plot NAME { … }`

use super::figure::{Kind, Sketch};
use super::places::reported;
use super::selection::Named;
use super::value::Resolved;
use super::{View, unit_in_words};
use crate::compile::reporter::{Checked, each, suggestion};
use crate::compile::tree::walk;
use crate::compile::value::Located;
use crate::ir::{Axis, Figure, Plot, Selection, TargetLine};
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind};

pub const SETTINGS: [&str; 13] = [
    "from", "title", "kind", "x", "y", "contour", "levels", "target", "mark", "series", "panels",
    "where", "headings",
];

const KINDS: [(&str, Kind); 5] = [
    ("lines", Kind::Lines),
    ("isopleth", Kind::Isopleth),
    ("kobe", Kind::Kobe),
    ("histogram", Kind::Histogram),
    ("selectivity", Kind::Selectivity),
];

impl<'a> View<'a, '_> {
    pub fn plot(&mut self) -> Checked<Plot> {
        let (name, title) = (
            self.settings.name().text.clone(),
            self.optional("title", Self::text),
        );
        let kind = self.kind()?;
        if kind == Kind::Selectivity {
            let (selection, figure) = (
                Selection::default(),
                Figure::Selectivity(self.gear_curves()?),
            );
            return Ok(Plot {
                name,
                title: title?,
                selection,
                figure,
                colour: None,
                panels: vec![],
                targets: vec![],
                marks: vec![],
            });
        }
        self.from = self
            .required("from", "rebuild")
            .and_then(|from| self.requests(from))?;
        let (colour, panels) = (
            self.optional("series", Self::axes),
            self.optional("panels", Self::axes),
        );
        let Sketch {
            figure,
            values,
            along,
        } = self.sketch(kind)?;
        let drawn = usize::from(matches!(figure, Figure::Path { .. }));
        let targets = self.optional("target", |view, written| {
            view.targets(written, &values, drawn)
        });
        let marks = self.optional("mark", |view, written| {
            view.marks(written, &figure, &values)
        });
        let (colour, panels) = (colour?, panels?.unwrap_or_default());
        let shared: Vec<_> = colour.iter().flatten().chain(&along).cloned().collect();
        self.check_one_unit(&shared, &values[drawn..])?;
        let selection = self.selection(Ok(values), Ok([shared, panels.clone()].concat()))?;
        let bare = |axes: Vec<Named>| axes.into_iter().map(|(axis, _)| axis).collect();
        let (targets, marks) = (targets?.unwrap_or_default(), marks?.unwrap_or_default());
        Ok(Plot {
            name,
            title: title?,
            selection,
            figure,
            colour: colour.map(bare),
            panels: bare(panels),
            targets,
            marks,
        })
    }

    /// Also refuses the settings that this kind would ignore.
    fn kind(&mut self) -> Checked<Kind> {
        let (word, kind) = match self.settings.get("kind") {
            None if self.settings.get("contour").is_some() => KINDS[1],
            None => KINDS[0],
            Some(Expression {
                kind: ExpressionKind::Name(name),
                span,
            }) => match KINDS.iter().find(|(word, _)| *word == name.key) {
                Some(&known) => known,
                None => {
                    let help = suggestion(&name.key, KINDS.map(|(word, _)| word), "kinds");
                    return self.fail(
                        format!("`{}` is not a kind of plot", name.text),
                        *span,
                        help,
                    );
                }
            },
            Some(other) => return self.misshapen(other, "a kind of plot", "kind = kobe"),
        };
        let unused: &[&str] = match kind {
            Kind::Lines | Kind::Kobe => &["contour", "levels"],
            Kind::Isopleth => &["mark", "series"],
            Kind::Histogram => &["contour", "levels", "mark"],
            Kind::Selectivity => &[
                "from", "x", "y", "contour", "levels", "target", "mark", "series", "panels",
                "headings",
            ],
        };
        each(unused.iter().map(|key| match self.settings.written(key) {
            Some(written) => self.fail(
                format!("a plot of kind `{word}` takes no `{key}`"),
                written.span,
                "take this line out",
            ),
            None => Ok(()),
        }))?;
        Ok(kind)
    }

    /// Values that `axes` put in one panel share its y axis.
    fn check_one_unit(&mut self, axes: &[Named], values: &[Resolved]) -> Checked<()> {
        let differs = |value: &&Resolved| {
            (&value.unit, &value.shown.unit) != (&values[0].unit, &values[0].shown.unit)
        };
        match values
            .iter()
            .find(differs)
            .filter(|_| axes.iter().any(|(axis, _)| *axis == Axis::Quantity))
        {
            Some(value) => {
                let message = format!(
                    "`{}` and `{}` are in different units",
                    values[0].shown.path(),
                    value.shown.path()
                );
                self.fail(
                    message,
                    value.span,
                    "show them in one unit, or apart with `panels = quantity`",
                )
            }
            None => Ok(()),
        }
    }

    /// A number, a list, or a map from labels. Each is drawn for the first quantity in its unit,
    /// from `first` on.
    fn targets(
        &mut self,
        expression: &'a Expression,
        values: &[Resolved],
        first: usize,
    ) -> Checked<Vec<TargetLine>> {
        let labelled: Vec<(String, Located)> = match &self.followed(expression).kind {
            ExpressionKind::Map(entries) => each(entries.iter().map(|(key, value)| {
                let label = if let ExpressionKind::Name(name) = &key.kind {
                    name.text.clone()
                } else {
                    self.text(key)?
                };
                Ok((label, self.target_value(value)?))
            }))?,
            _ => self
                .target_value(expression)?
                .items()
                .iter()
                .map(|value| (String::new(), value.clone()))
                .collect(),
        };
        each(labelled.into_iter().map(|(label, value)| {
            let (number, like) = self.level(&value, &values[first..])?;
            let of = (first..values.len())
                .filter(|&index| values[index].shown.quantity == like)
                .collect();
            Ok(TargetLine {
                label,
                value: number,
                of,
            })
        }))
    }

    fn target_value(&mut self, expression: &'a Expression) -> Checked<Located> {
        let mut refers = false;
        walk(expression, &mut |part| {
            refers |= matches!(&part.kind, ExpressionKind::Name(name) if self.request(name).is_some() && self.compiler.declared.values.get(&name.key).is_none());
        });
        if refers {
            return self.fail(
                "a target line is a fixed number",
                expression.span,
                "draw a request's answer with `mark = REQUEST`",
            );
        }
        self.evaluated(expression)
    }

    /// The number, and the first of the quantities that is in its unit.
    pub fn level(&mut self, level: &Located, values: &[Resolved]) -> Checked<(f64, String)> {
        let (number, unit) = self.number(level)?;
        if let Some(value) = values.iter().find(|value| value.unit == unit) {
            return Ok((number, value.shown.quantity.clone()));
        }
        let (path, wanted) = (values[0].shown.path(), unit_in_words(&values[0].unit));
        self.fail(
            format!("this is {}, but `{path}` is {wanted}", unit_in_words(&unit)),
            level.span,
            "write it in a unit of that kind",
        )
    }

    /// Each must give, once and not by year, a value that is drawn: for a path, x as well.
    fn marks(
        &mut self,
        expression: &'a Expression,
        figure: &Figure,
        values: &[Resolved],
    ) -> Checked<Vec<String>> {
        if matches!(figure, Figure::Histogram { .. }) {
            return self.fail(
                "bars take no `mark`",
                expression.span,
                "add the request to `from` to give it bars of its own",
            );
        }
        let (across, up) = values.split_at(usize::from(matches!(figure, Figure::Path { .. })));
        let requests = self.requests(expression)?;
        if requests.len() > limits::MARKS {
            let message = format!(
                "a plot has shapes for {} marks, and this has {}",
                limits::MARKS,
                requests.len()
            );
            return self.fail(message, expression.span, "mark the others in a second plot");
        }
        each(requests.into_iter().map(|request| {
            let gives = |value: &Resolved| {
                let mut once = reported(request).filter(|output| !output.yearly);
                once.any(|output| {
                    value
                        .outputs
                        .iter()
                        .any(|(_, own)| own.series == output.series)
                })
            };
            let name = &request.heading.name;
            match across
                .iter()
                .find(|value| !gives(value))
                .or(up.first().filter(|_| !up.iter().any(gives)))
            {
                Some(value) => {
                    let help = "mark an equilibrium that reports what the plot draws";
                    self.fail(
                        format!("`{name}` has no single `{}` to mark", value.shown.path()),
                        expression.span,
                        help,
                    )
                }
                None => Ok(name.clone()),
            }
        }))
    }
}
