//! `plot NAME { … }`

use super::axis::{NamedAxis, has_axis, without_spans};
use super::figure::{Kind, Sketch};
use super::places::reported;
use super::series::Resolved;
use super::view::View;
use crate::compile::reporter::{Checked, each, suggestion};
use crate::compile::tree::{name_of, walk};
use crate::compile::value::Located;
use crate::diagnostic::Span;
use crate::ir::{Axis, Figure, Plot, Request, Selection, TargetLine};
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind};

pub const SETTINGS: [&str; 14] = [
    "from", "title", "kind", "x", "y", "contour", "levels", "target", "mark", "series", "panels",
    "where", "headings", "interval",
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
        let title = self.optional("title", Self::text);
        let (word, kind) = self.kind()?;
        self.check_settings_apply(word, kind)?;

        let plot = match kind {
            Kind::Selectivity => self.selectivity_plot()?,
            _ => self.plot_of_results(kind)?,
        };
        Ok(Plot {
            title: title?,
            ..plot
        })
    }

    fn selectivity_plot(&mut self) -> Checked<Plot> {
        Ok(Plot {
            name: self.settings.name().text.clone(),
            title: None,
            selection: Selection::default(),
            figure: Figure::Selectivity(self.gear_curves()?),
            colour: None,
            panels: Vec::new(),
            targets: Vec::new(),
            marks: Vec::new(),
        })
    }

    fn plot_of_results(&mut self, kind: Kind) -> Checked<Plot> {
        self.read_from()?;

        let colour = self.optional("series", Self::axes);
        let panels = self.optional("panels", Self::axes);
        let sketch = self.sketch(kind)?;
        self.check_has_bands(&sketch.figure)?;
        let targets = self.optional("target", |view, written| view.targets(written, &sketch));
        let marks = self.optional("mark", |view, written| view.marks(written, &sketch));

        let colour = colour?;
        let panels = panels?.unwrap_or_default();
        let in_a_panel: Vec<_> = colour
            .iter()
            .flatten()
            .chain(&sketch.along)
            .cloned()
            .collect();
        self.check_one_unit(&in_a_panel, sketch.y_values())?;

        let axes = [in_a_panel, panels.clone()].concat();
        Ok(Plot {
            name: self.settings.name().text.clone(),
            title: None,
            selection: self.selection(Ok(sketch.values), Ok(axes))?,
            figure: sketch.figure,
            colour: colour.map(without_spans),
            panels: without_spans(panels),
            targets: targets?.unwrap_or_default(),
            marks: marks?.unwrap_or_default(),
        })
    }

    fn kind(&mut self) -> Checked<(&'static str, Kind)> {
        let Some(written) = self.settings.get("kind") else {
            let [lines, isopleth, ..] = KINDS;
            return Ok(self.settings.get("contour").map_or(lines, |_| isopleth));
        };

        let Some(name) = name_of(written) else {
            return self.misshapen(written, "a kind of plot", "kind = kobe");
        };

        if let Some(&known) = KINDS.iter().find(|(word, _)| *word == name.key) {
            return Ok(known);
        }

        let message = format!("`{}` is not a kind of plot", name.text);
        let help = suggestion(&name.key, KINDS.map(|(word, _)| word), "kinds");
        self.fail(message, written.span, help)
    }

    fn check_settings_apply(&mut self, word: &str, kind: Kind) -> Checked<()> {
        let unused: &[&str] = match kind {
            Kind::Lines | Kind::Kobe => &["contour", "levels"],
            Kind::Isopleth => &["mark", "series", "interval"],
            Kind::Histogram => &["contour", "levels", "mark"],
            Kind::Selectivity => &[
                "from", "x", "y", "contour", "levels", "target", "mark", "series", "panels",
                "headings", "interval",
            ],
        };

        let mut outcome = Ok(());
        for key in unused {
            if let Some(written) = self.settings.written(key) {
                let message = format!("a plot of kind `{word}` takes no `{key}`");
                outcome = self.fail(message, written.span, "take this line out");
            }
        }
        outcome
    }

    fn check_has_bands(&mut self, figure: &Figure) -> Checked<()> {
        match (figure, self.settings.written("interval")) {
            (Figure::Path { .. }, Some(written)) => {
                let message = "one value against another is drawn with no `interval`";
                self.fail(message, written.span, "take this line out")
            }
            _ => Ok(()),
        }
    }

    /// Values that `axes` put in one panel share its y axis.
    fn check_one_unit(&mut self, axes: &[NamedAxis], values: &[Resolved]) -> Checked<()> {
        if !has_axis(axes, &Axis::Quantity) {
            return Ok(());
        }

        let first = &values[0];
        let Some(other) = values
            .iter()
            .find(|own| own.unit != first.unit || own.shown.unit != first.shown.unit)
        else {
            return Ok(());
        };

        let message = format!(
            "`{}` and `{}` are in different units",
            first.shown.path(),
            other.shown.path()
        );
        let help = "show them in one unit, or apart with `panels = quantity`";
        self.fail(message, other.span, help)
    }

    /// A number, a list, or a map from labels.
    fn targets(&mut self, written: &'a Expression, sketch: &Sketch) -> Checked<Vec<TargetLine>> {
        let ExpressionKind::Map(entries) = &self.followed(written).kind else {
            let list = self.target_value(written)?;
            let levels = list.items().iter();
            return each(levels.map(|level| self.target_line(String::new(), level, sketch)));
        };

        let labelled = each(
            entries
                .iter()
                .map(|(key, value)| Ok((self.label(key)?, self.target_value(value)?))),
        )?;
        each(
            labelled
                .into_iter()
                .map(|(label, level)| self.target_line(label, &level, sketch)),
        )
    }

    /// It is drawn for the first quantity in its unit.
    fn target_line(
        &mut self,
        label: String,
        level: &Located,
        sketch: &Sketch,
    ) -> Checked<TargetLine> {
        let (value, quantity) = self.level(level, sketch.y_values())?;

        let drawn = sketch.x_values().len()..sketch.values.len();
        let of = drawn.filter(|&index| sketch.values[index].shown.quantity == quantity);
        Ok(TargetLine {
            label,
            value,
            of: of.collect(),
        })
    }

    fn target_value(&mut self, written: &'a Expression) -> Checked<Located> {
        let values = &self.compiler.declared.values;

        let mut names_a_request = false;
        walk(written, &mut |part| {
            if let Some(name) = name_of(part) {
                names_a_request |= self.request(name).is_some() && values.get(&name.key).is_none();
            }
        });

        if names_a_request {
            let help = "draw a request's answer with `mark = REQUEST`";
            return self.fail("a target line is a fixed number", written.span, help);
        }

        self.evaluated(written)
    }

    fn marks(&mut self, written: &'a Expression, sketch: &Sketch) -> Checked<Vec<String>> {
        if matches!(sketch.figure, Figure::Histogram { .. }) {
            let help = "add the request to `from` to give it bars of its own";
            return self.fail("bars take no `mark`", written.span, help);
        }

        let requests = self.requests(written)?;
        let count = requests.len();
        if count > limits::MARKS {
            let message = format!(
                "a plot has shapes for {} marks, and this has {count}",
                limits::MARKS
            );
            return self.fail(message, written.span, "mark the others in a second plot");
        }

        each(
            requests
                .into_iter()
                .map(|request| self.mark(request, sketch, written.span)),
        )
    }

    /// The request must give a value that is drawn: for a path, x as well.
    fn mark(&mut self, request: &Request, sketch: &Sketch, span: Span) -> Checked<String> {
        let name = &request.heading.name;

        let lacking = match sketch.x_values() {
            [x] if !gives_once(request, x) => x,
            _ if sketch.y_values().iter().any(|y| gives_once(request, y)) => {
                return Ok(name.clone());
            }
            _ => &sketch.y_values()[0],
        };

        let message = format!("`{name}` has no single `{}` to mark", lacking.shown.path());
        let help = "mark an equilibrium that reports what the plot draws";
        self.fail(message, span, help)
    }
}

fn gives_once(request: &Request, value: &Resolved) -> bool {
    let mut once = reported(request).filter(|output| !output.yearly);
    once.any(|output| {
        value
            .sources
            .iter()
            .any(|own| own.output.series == output.series)
    })
}
