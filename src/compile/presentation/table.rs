//! `table NAME { … }`

use super::View;
use super::places::Place;
use super::selection::Named;
use super::value::Resolved;
use crate::compile::reporter::{Checked, each, error};
use crate::ir::{Axis, Baseline, RowOrder, Shown, Table};
use crate::syntax::tree::{Expression, ExpressionKind};

pub const SETTINGS: [&str; 12] = [
    "from",
    "title",
    "rows",
    "columns",
    "value",
    "digits",
    "where",
    "difference_from",
    "ratio_to",
    "headings",
    "sort_by",
    "descending",
];

/// More would show digits that the solver does not vouch for.
const MOST_DIGITS: f64 = 10.0;

impl<'a, 'b> View<'a, 'b> {
    pub fn table(&mut self) -> Checked<Table> {
        let title = self.optional("title", Self::text);
        self.from = self
            .required("from", "rebuild")
            .and_then(|from| self.requests(from))?;
        let [rows, columns] = ["rows", "columns"].map(|key| {
            self.optional(key, Self::axes)
                .map(Option::unwrap_or_default)
        });
        let baseline = self.baseline();
        let values = self
            .required("value", "landings as million lb")
            .and_then(|value| self.values(value));
        let values = values.and_then(|values| self.with_digits(values));
        let order = values
            .clone()
            .and_then(|values| self.order(&values, rows.as_deref().unwrap_or_default()));
        let axes = rows
            .clone()
            .and_then(|rows| Ok(with_baseline([rows, columns.clone()?].concat(), &baseline)));
        let mut selection = self.selection(values, axes)?;
        let baseline = baseline?.map(|(baseline, _)| baseline);
        // A ratio has no unit, though it may be shown as a percentage.
        let is_ratio = baseline.as_ref().is_some_and(|baseline| baseline.ratio);
        for shown in selection.values.iter_mut().filter(|_| is_ratio) {
            shown.unit.take_if(|unit| unit.name != "%");
        }
        let [rows, columns] =
            [rows?, columns?].map(|axes| axes.into_iter().map(|(axis, _)| axis).collect());
        Ok(Table {
            name: self.settings.name().text.clone(),
            title: title?,
            selection,
            rows,
            columns,
            baseline,
            order: order?,
        })
    }

    /// One number for all the values, or a list with one for each.
    fn with_digits(&mut self, mut values: Vec<Resolved<'b>>) -> Checked<Vec<Resolved<'b>>> {
        let Some(written) = self.optional("digits", Self::evaluated)? else {
            return Ok(values);
        };
        let digits = each(written.items().iter().map(|item| match self.number(item)? {
            (number, unit)
                if unit.is_empty()
                    && number.fract() == 0.0
                    && (0.0..=MOST_DIGITS).contains(&number) =>
            {
                Ok(number as usize)
            }
            _ => self.fail(
                format!("`digits` is a whole number from 0 to {MOST_DIGITS}"),
                item.span,
                "it counts decimal places",
            ),
        }))?;
        if digits.len() != 1 && digits.len() != values.len() {
            let message = format!(
                "`digits` has {} numbers, but `value` has {}",
                digits.len(),
                values.len()
            );
            return self.fail(
                message,
                written.span,
                "give one number for all the values, or one for each",
            );
        }
        values
            .iter_mut()
            .zip(digits.iter().cycle())
            .for_each(|(value, &digits)| value.shown.digits = Some(digits));
        Ok(values)
    }

    fn baseline(&mut self) -> Checked<Option<(Baseline, Named)>> {
        let (expression, ratio) = match (
            self.settings.written("difference_from"),
            self.settings.written("ratio_to"),
        ) {
            (Some(difference), Some(ratio)) => {
                let error = error(
                    "a table shows differences or ratios, not both",
                    ratio.span,
                    "a ratio",
                );
                return self.compiler.fail(
                    error
                        .at(difference.span, "a difference")
                        .help("make two tables"),
                );
            }
            (Some(expression), None) => (expression, false),
            (None, Some(expression)) => (expression, true),
            (None, None) => return Ok(None),
        };
        let (axis, place) = self.baseline_place(expression)?;
        let label = if matches!(axis, Axis::Swept(_)) {
            format!("{} = {}", axis.name(), place.text)
        } else {
            place.text
        };
        Ok(Some((
            Baseline {
                ratio,
                axis: axis.clone(),
                key: place.key,
                label,
            },
            (axis, expression.span),
        )))
    }

    /// A scenario, a request, or any one place as `{ AXIS = VALUE }`.
    fn baseline_place(&mut self, expression: &'a Expression) -> Checked<(Axis, Place)> {
        let is_among = |axis: &Axis, name| {
            self.places(&self.from, axis)
                .iter()
                .any(|place| super::is_named(&place.text, name))
        };
        let (axis, value) = match &self.followed(expression).kind {
            ExpressionKind::Map(entries) if entries.len() == 1 => {
                (self.axis(&entries[0].0)?, &entries[0].1)
            }
            ExpressionKind::Name(name)
                if !is_among(&Axis::Scenario, name) && is_among(&Axis::Request, name) =>
            {
                (Axis::Request, expression)
            }
            ExpressionKind::Name(_) => (Axis::Scenario, expression),
            _ => {
                return self.misshapen(
                    expression,
                    "a scenario, or one place on an axis",
                    "{ year = 2019 }",
                );
            }
        };
        match self
            .chosen(&axis, &self.places(&self.from, &axis), value)?
            .as_slice()
        {
            [place] => Ok((axis, place.clone())),
            _ => self.fail(
                "values are compared with one baseline",
                value.span,
                "name only one",
            ),
        }
    }

    fn order(&mut self, values: &[Resolved], rows: &[Named]) -> Checked<Option<RowOrder>> {
        let descending = self.optional("descending", |view, written| {
            match view.followed(written).kind {
                ExpressionKind::Boolean(descending) => Ok(descending),
                _ => view.misshapen(written, "`true` or `false`", "descending = true"),
            }
        })?;
        let Some(key) = self.optional("sort_by", |view, written| view.value(written, None))? else {
            return match self.settings.written("descending") {
                Some(written) => self.fail(
                    "`descending` needs `sort_by`",
                    written.span,
                    "add a line such as `sort_by = spr`",
                ),
                None => Ok(None),
            };
        };
        if rows.iter().any(|(axis, _)| *axis == Axis::Quantity) {
            return self.fail(
                "rows of different quantities cannot be sorted",
                key.span,
                "move `quantity` to `columns`",
            );
        }
        let bare = |shown: &Shown| Shown {
            heading: None,
            unit: None,
            digits: None,
            ..shown.clone()
        };
        match values
            .iter()
            .position(|value| bare(&value.shown) == bare(&key.shown))
        {
            Some(value) => Ok(Some(RowOrder {
                value,
                descending: descending.unwrap_or(false),
            })),
            None => self.fail(
                "the table does not show this value",
                key.span,
                "sort by one of those in `value`",
            ),
        }
    }
}

fn with_baseline(
    mut axes: Vec<Named>,
    baseline: &Checked<Option<(Baseline, Named)>>,
) -> Vec<Named> {
    if let Ok(Some((_, named))) = baseline.as_ref().map(|own| {
        own.as_ref()
            .filter(|(own, _)| !axes.iter().any(|(axis, _)| *axis == own.axis))
    }) {
        axes.push(named.clone());
    }
    axes
}
