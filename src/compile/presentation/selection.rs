//! What tables and plots share: `where`, `headings`, and the check that every value has something
//! to show.

use super::places::{Place, axes_of, reported};
use super::value::{Resolved, without_unit};
use super::{View, items};
use crate::compile::reporter::{Checked, each, error, warning};
use crate::compile::words::{brief, counted};
use crate::diagnostic::{Span, Warning, nearest_name};
use crate::ir::{Axis, Output, Selection, number_key};
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind};

/// An axis, and where the file names it.
pub type Named = (Axis, Span);
type Filter = (Named, Vec<String>);

impl<'a> View<'a, '_> {
    pub fn axes(&mut self, expression: &'a Expression) -> Checked<Vec<Named>> {
        each(
            items(expression)
                .iter()
                .map(|item| Ok((self.axis(item)?, item.span))),
        )
    }

    /// `axes` are all that the table or plot lays out.
    pub fn selection(
        &mut self,
        values: Checked<Vec<Resolved>>,
        axes: Checked<Vec<Named>>,
    ) -> Checked<Selection> {
        let (filters, headings) = (
            self.optional("where", Self::filters),
            self.optional("headings", Self::headings),
        );
        let (values, axes, filters) = (values?, axes?, filters?.unwrap_or_default());
        self.check_distinct(&axes)?;
        let filtered = filters
            .iter()
            .map(|(named, _)| named)
            .filter(|(axis, _)| !axes.iter().any(|(own, _)| own == axis));
        let named: Vec<_> = axes.iter().chain(filtered).cloned().collect();
        each(named.iter().map(|named| self.check_applies(named, &values)))?;
        let selection = Selection {
            requests: self
                .from
                .iter()
                .map(|request| request.heading.name.clone())
                .collect(),
            values: values.iter().map(|value| value.shown.clone()).collect(),
            filters: filters
                .into_iter()
                .map(|((axis, _), keys)| (axis, keys))
                .collect(),
            headings: headings?.unwrap_or_default(),
        };
        let spread: Vec<_> = named.into_iter().map(|(axis, _)| axis).collect();
        each(
            values
                .iter()
                .map(|value| self.check_shown(value, &selection, &spread)),
        )?;
        self.check_size(&selection, &values, &spread)?;
        Ok(selection)
    }

    fn filters(&mut self, expression: &'a Expression) -> Checked<Vec<Filter>> {
        let entries = self.map(expression, "where = { year = 2019..2032 }")?;
        // What `--set` asks for wins over the file's choice among the values that it replaced.
        let entries: Vec<_> = entries
            .iter()
            .filter(|(key, _)| !self.is_replaced(key))
            .collect();
        let filters = each(entries.iter().map(|(key, value)| {
            let axis = self.axis(key)?;
            if axis == Axis::Quantity {
                return self.fail(
                    "`where` does not choose quantities",
                    key.span,
                    "list only those wanted among the values",
                );
            }
            let places = self.chosen(&axis, &self.places(&self.from, &axis), value)?;
            Ok((
                (axis, key.span),
                places.into_iter().map(|place| place.key).collect(),
            ))
        }))?;
        self.check_distinct(
            &filters
                .iter()
                .map(|(named, _)| named.clone())
                .collect::<Vec<_>>(),
        )?;
        Ok(filters)
    }

    /// Whether this names a sweep that `--set` gave other values.
    pub fn is_replaced(&self, axis: &Expression) -> bool {
        let ExpressionKind::Name(name) = &without_unit(axis).0.kind else {
            return false;
        };
        matches!(self.axis_named(name), Some(Axis::Swept(_)))
            && self.compiler.declared.replacement(&name.key).is_some()
    }

    pub fn check_distinct(&mut self, axes: &[Named]) -> Checked<()> {
        for (index, (axis, span)) in axes.iter().enumerate() {
            if let Some((_, first)) = axes[..index].iter().find(|(earlier, _)| earlier == axis) {
                let error = error(
                    format!("`{}` is used twice", axis.name()),
                    *span,
                    "used again",
                );
                return self.compiler.fail(
                    error
                        .at(*first, "first used here")
                        .help("take one of them out"),
                );
            }
        }
        Ok(())
    }

    /// An axis must tell some value's results apart, and must not be one that a value fixes for
    /// itself.
    fn check_applies(&mut self, (axis, span): &Named, values: &[Resolved]) -> Checked<()> {
        let pins = |value: &&Resolved| match axis {
            Axis::Area | Axis::Fleet => value.shown.area.is_some(),
            Axis::Statistic => value.shown.statistic.is_some(),
            Axis::Request => value.shown.request.is_some(),
            _ => false,
        };
        if let Some(value) = values.iter().find(pins) {
            let what = if matches!(axis, Axis::Area | Axis::Fleet) {
                "area or fleet"
            } else {
                axis.name()
            };
            let error = error(
                format!(
                    "this value names its own {what}, but `{}` is an axis",
                    axis.name()
                ),
                value.span,
                "",
            );
            return self.compiler.fail(
                error
                    .at(*span, "an axis here")
                    .help("name it in one place or the other"),
            );
        }
        let mut outputs = values.iter().flat_map(|value| &value.outputs);
        let (applies, help) = match axis {
            Axis::Year => (
                values.iter().any(Resolved::is_by_year),
                "only a projection's yearly values are, where they name no year",
            ),
            Axis::Area => (
                outputs.any(|(_, own)| !own.series.area.is_empty()),
                "with `keep`, name each one, as in `east.landings`",
            ),
            Axis::Fleet => (
                outputs.any(|(_, own)| !own.series.fleet.is_empty()),
                "catches and F are, unless `keep` leaves them out",
            ),
            Axis::Statistic => (
                outputs.any(|(own, _)| !own.statistics.is_empty()),
                "statistics come with `replicates` or `pool`",
            ),
            _ => (true, ""),
        };
        if applies {
            Ok(())
        } else {
            self.fail(
                format!("no value here is given by {}", axis.name()),
                *span,
                help,
            )
        }
    }

    fn check_shown(
        &mut self,
        value: &Resolved,
        selection: &Selection,
        spread: &[Axis],
    ) -> Checked<()> {
        let passes = |axis: Axis, key: &str| match selection.filter(&axis) {
            Some(keys) => keys.iter().any(|kept| kept == key),
            None => key.is_empty() || spread.contains(&axis) || axis == Axis::Request,
        };
        let in_parts = |output: &Output| {
            passes(Axis::Area, &output.series.area) && passes(Axis::Fleet, &output.series.fleet)
        };
        let mut outputs = value
            .outputs
            .iter()
            .filter(|(request, _)| passes(Axis::Request, &request.heading.name));
        if outputs.any(|(_, output)| value.shown.area.is_some() || in_parts(output)) {
            return Ok(());
        }
        let path = value.shown.path();
        if [Axis::Area, Axis::Fleet, Axis::Request]
            .iter()
            .any(|axis| selection.filter(axis).is_some())
        {
            return self.fail(
                format!("`where` leaves nothing of `{path}`"),
                value.span,
                "it is not given for what `where` chooses",
            );
        }
        let message = format!(
            "{} does not keep the total of `{path}`",
            self.source_in_words()
        );
        self.fail(
            message,
            value.span,
            format!("add `{path}` to the request's `keep`"),
        )
    }

    fn check_size(
        &mut self,
        selection: &Selection,
        values: &[Resolved],
        spread: &[Axis],
    ) -> Checked<()> {
        let count = |axis: &Axis| match axis {
            Axis::Quantity => values.len(),
            Axis::Year if !values.iter().any(Resolved::is_by_year) => 1,
            Axis::Area | Axis::Fleet | Axis::Statistic if !spread.contains(axis) => 1,
            _ => selection
                .filter(axis)
                .map_or_else(|| self.places(&self.from, axis).len(), <[String]>::len)
                .max(1),
        };
        let size = axes_of(&self.from)
            .iter()
            .map(count)
            .fold(1_u128, |size, count| size.saturating_mul(count as u128));
        if size <= limits::SHOWN_VALUES as u128 {
            return Ok(());
        }
        let (name, limit) = (self.settings.name(), counted(limits::SHOWN_VALUES as u128));
        let message = format!(
            "`{}` would hold {} values, and the limit is {limit}",
            name.text,
            counted(size)
        );
        self.fail(
            message,
            name.span,
            "choose fewer with `where`, or use `--format csv`",
        )
    }

    /// A key may name anything in any request, so that one map can serve several tables.
    fn headings(&mut self, expression: &'a Expression) -> Checked<Vec<(String, String)>> {
        let entries = self.map(expression, "headings = { base = \"Base run\" }")?;
        let known = self.heading_keys();
        let headings = each(entries.iter().map(|(key, words)| {
            let written = if let ExpressionKind::Text(text) = &key.kind {
                text.clone()
            } else {
                brief(key)
            };
            let is_meant = |place: &&Place| match key.kind {
                ExpressionKind::Number { value, .. } => place.is_at(value),
                _ => place.text.to_lowercase() == written.to_lowercase(),
            };
            let words = self.text(words)?;
            let key_of = |place: &Place| {
                place
                    .number
                    .map_or_else(|| place.text.to_lowercase(), number_key)
            };
            let found: Vec<_> = known
                .iter()
                .filter(is_meant)
                .map(|place| (key_of(place), words.clone()))
                .collect();
            if found.is_empty() {
                self.warn_of_heading(&written, key.span, &known);
            }
            Ok(found)
        }))?;
        Ok(headings.concat())
    }

    /// No error, since `--set` may have taken a swept value away.
    fn warn_of_heading(&mut self, written: &str, span: Span, known: &[Place]) {
        let help = match nearest_name(written, known.iter().map(|place| place.text.as_str())) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "a heading is for an axis, a scenario, a request, a quantity, an area, a \
                     fleet or a swept value"
                .into(),
        };
        self.compiler.warn(
            warning(
                Warning::NoEffect,
                format!("there is nothing named `{written}` to give a heading"),
                span,
                "",
            )
            .help(help),
        );
    }

    fn heading_keys(&self) -> Vec<Place> {
        let all: Vec<_> = self.all.iter().collect();
        let axes = axes_of(&all);
        let mut known: Vec<_> = axes
            .iter()
            .flat_map(|axis| self.places(&all, axis))
            .collect();
        known.extend(axes.iter().map(|axis| Place::named(axis.name())));
        known.extend(
            self.compiler
                .declared
                .scenario_names()
                .into_iter()
                .map(Place::named),
        );
        for request in all {
            let name = &request.heading.name;
            known.extend(
                self.places(&[request], &Axis::Scenario)
                    .iter()
                    .map(|own| Place::named(&format!("{name}.{}", own.text))),
            );
            for series in reported(request).map(|output| &output.series) {
                let path = [&series.area, &series.fleet, &series.quantity]
                    .into_iter()
                    .filter(|part| !part.is_empty());
                let path = path.cloned().collect::<Vec<_>>().join(".");
                known.extend([Place::named(&format!("{name}.{path}")), Place::named(&path)]);
            }
        }
        known
    }
}
