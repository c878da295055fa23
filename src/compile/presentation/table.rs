//! `table NAME { … }`

use super::axis::{NamedAxis, has_axis, without_spans};
use super::places::Place;
use super::series::Resolved;
use super::view::{View, is_named};
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::Located;
use crate::diagnostic::Span;
use crate::ir::{Axis, Baseline, RowOrder, Shown, Table};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

pub const SETTINGS: [&str; 13] = [
    "from",
    "title",
    "rows",
    "columns",
    "value",
    "digits",
    "where",
    "interval",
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
        self.read_from()?;

        let rows = self
            .optional("rows", Self::axes)
            .map(Option::unwrap_or_default);
        let columns = self
            .optional("columns", Self::axes)
            .map(Option::unwrap_or_default);
        let baseline = self.baseline();
        let values = self.table_values();
        let order = values
            .clone()
            .and_then(|values| self.order(&values, rows.as_deref().unwrap_or_default()));

        let compared = baseline.as_ref().ok().and_then(Option::as_ref);
        let axes = rows
            .clone()
            .and_then(|rows| Ok(all_axes(rows, columns.clone()?, compared)));
        let mut selection = self.selection(values, axes)?;

        // A ratio has no unit, though it may be shown as a percentage.
        let baseline = baseline?.map(|(baseline, _)| baseline);
        if baseline.as_ref().is_some_and(|baseline| baseline.ratio) {
            for shown in &mut selection.values {
                shown.unit.take_if(|unit| unit.name != "%");
            }
        }

        Ok(Table {
            name: self.settings.name().text.clone(),
            title: title?,
            selection,
            rows: without_spans(rows?),
            columns: without_spans(columns?),
            baseline,
            order: order?,
        })
    }

    /// `digits` is one number for all the values, or a list with one for each.
    fn table_values(&mut self) -> Checked<Vec<Resolved<'b>>> {
        let written = self.required("value", "landings as million lb")?;
        let mut values = self.values(written)?;

        let Some(written) = self.optional("digits", Self::evaluated)? else {
            return Ok(values);
        };

        let digits = each(written.items().iter().map(|item| self.digits(item)))?;

        let count = digits.len();
        if count != 1 && count != values.len() {
            let message = format!(
                "`digits` has {count} numbers, but `value` has {}",
                values.len()
            );
            let help = "give one number for all the values, or one for each";
            return self.fail(message, written.span, help);
        }

        for (value, &digits) in values.iter_mut().zip(digits.iter().cycle()) {
            value.shown.digits = Some(digits);
        }

        Ok(values)
    }

    fn digits(&mut self, item: &Located) -> Checked<usize> {
        let (number, unit) = self.number(item)?;
        if unit.is_empty() && number.fract() == 0.0 && (0.0..=MOST_DIGITS).contains(&number) {
            return Ok(number as usize);
        }

        let message = format!("`digits` is a whole number from 0 to {MOST_DIGITS}");
        self.fail(message, item.span, "it counts decimal places")
    }

    /// With where it is written.
    fn baseline(&mut self) -> Checked<Option<(Baseline, Span)>> {
        let difference = self.settings.written("difference_from");
        let ratio = self.settings.written("ratio_to");

        if let (Some(difference), Some(ratio)) = (difference, ratio) {
            let message = "a table shows differences or ratios, not both";
            let error = error(message, ratio.span, "a ratio").at(difference.span, "a difference");
            return self.compiler.fail(error.help("make two tables"));
        }

        let Some(written) = difference.or(ratio) else {
            return Ok(None);
        };

        let (axis, place) = self.baseline_place(written)?;
        let label = match axis {
            Axis::Swept(_) => format!("{} = {}", axis.name(), place.text),
            _ => place.text,
        };

        let baseline = Baseline {
            ratio: ratio.is_some(),
            axis,
            key: place.key,
            label,
        };

        Ok(Some((baseline, written.span)))
    }

    /// A scenario, a request, or any one place as `{ AXIS = VALUE }`.
    fn baseline_place(&mut self, written: &'a Expression) -> Checked<(Axis, Place)> {
        let (axis, value) = match &self.followed(written).kind {
            ExpressionKind::Map(entries) if let [(key, value)] = &entries[..] => {
                (self.axis(key)?.axis, value)
            }
            ExpressionKind::Name(name)
                if !self.is_on(&Axis::Scenario, name) && self.is_on(&Axis::Request, name) =>
            {
                (Axis::Request, written)
            }
            ExpressionKind::Name(_) => (Axis::Scenario, written),
            _ => {
                let wanted = "a scenario, or one place on an axis";
                return self.misshapen(written, wanted, "{ year = 2019 }");
            }
        };

        if let [place] = &self.chosen(&axis, &self.places(&axis), value)?[..] {
            return Ok((axis, place.clone()));
        }

        let message = "values are compared with one baseline";
        self.fail(message, value.span, "name only one")
    }

    fn is_on(&self, axis: &Axis, name: &Name) -> bool {
        let places = self.places(axis);
        places.iter().any(|place| is_named(&place.text, name))
    }

    fn order(&mut self, values: &[Resolved], rows: &[NamedAxis]) -> Checked<Option<RowOrder>> {
        let descending = self.optional("descending", Self::descending)?;

        let Some(written) = self.settings.get("sort_by") else {
            let Some(written) = self.settings.written("descending") else {
                return Ok(None);
            };

            let help = "add a line such as `sort_by = spr`";
            return self.fail("`descending` needs `sort_by`", written.span, help);
        };

        let key = self.value(written, None)?;

        if has_axis(rows, &Axis::Quantity) {
            let message = "rows of different quantities cannot be sorted";
            return self.fail(message, key.span, "move `quantity` to `columns`");
        }

        let wanted = unformatted(&key.shown);
        let Some(value) = values
            .iter()
            .position(|own| unformatted(&own.shown) == wanted)
        else {
            let message = "the table does not show this value";
            return self.fail(message, key.span, "sort by one of those in `value`");
        };

        Ok(Some(RowOrder {
            value,
            descending: descending.unwrap_or(false),
        }))
    }

    fn descending(&mut self, written: &'a Expression) -> Checked<bool> {
        match self.followed(written).kind {
            ExpressionKind::Boolean(descending) => Ok(descending),
            _ => self.misshapen(written, "`true` or `false`", "descending = true"),
        }
    }
}

fn unformatted(shown: &Shown) -> Shown {
    Shown {
        heading: None,
        unit: None,
        digits: None,
        ..shown.clone()
    }
}

fn all_axes(
    rows: Vec<NamedAxis>,
    columns: Vec<NamedAxis>,
    baseline: Option<&(Baseline, Span)>,
) -> Vec<NamedAxis> {
    let mut axes = [rows, columns].concat();

    if let Some((baseline, span)) = baseline
        && !has_axis(&axes, &baseline.axis)
    {
        axes.push(NamedAxis {
            axis: baseline.axis.clone(),
            span: *span,
        });
    }

    axes
}
