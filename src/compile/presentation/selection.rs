//! What tables and plots share: `where`, and the check that every value has something to show.

use super::axis::{NamedAxis, has_axis, without_spans};
use super::places::axes_of;
use super::series::Resolved;
use super::value::without_unit;
use super::view::{View, requests_in_words};
use crate::compile::expression::how_to_add;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::tree::name_of;
use crate::compile::words::counted;
use crate::ir::{Axis, Percentile, Selection, Statistic};
use crate::limits;
use crate::syntax::tree::Expression;

struct Filter {
    named: NamedAxis,
    keys: Vec<String>,
}

impl<'a> View<'a, '_> {
    /// `axes` are all that the table or plot lays out.
    pub fn selection(
        &mut self,
        values: Checked<Vec<Resolved>>,
        axes: Checked<Vec<NamedAxis>>,
    ) -> Checked<Selection> {
        let filters = self.optional("where", Self::filters);
        let headings = self.optional("headings", Self::headings);
        let interval = self.optional("interval", Self::interval);

        let values = values?;
        let mut axes = axes?;
        let filters = filters?.unwrap_or_default();
        self.check_distinct(&axes)?;

        for filter in &filters {
            if !has_axis(&axes, &filter.named.axis) {
                axes.push(filter.named.clone());
            }
        }

        each(axes.iter().map(|named| {
            self.check_is_not_pinned(named, &values)?;
            self.check_applies(named, &values)
        }))?;

        let requests = self.from.iter().map(|request| request.heading.name.clone());
        let filters = filters.into_iter().map(|own| (own.named.axis, own.keys));
        let selection = Selection {
            requests: requests.collect(),
            values: values.iter().map(|value| value.shown.clone()).collect(),
            filters: filters.collect(),
            headings: headings?.unwrap_or_default(),
            interval: interval?,
        };

        let spread = without_spans(axes);
        each(
            values
                .iter()
                .map(|value| self.check_shown(value, &selection, &spread)),
        )?;
        self.check_size(&selection, &values, &spread)?;

        Ok(selection)
    }

    fn interval(&mut self, expression: &'a Expression) -> Checked<[Percentile; 2]> {
        let list = self.evaluated(expression)?;
        let ends = match self.compiler.percentiles(&list)?[..] {
            [low, high] if low < Percentile::MEDIAN && Percentile::MEDIAN < high => [low, high],
            _ => {
                let message = "`interval` takes one level below 50% and one above";
                let help = "write it as in `interval = [2.5%, 97.5%]`";
                return self.fail(message, expression.span, help);
            }
        };

        let mut described = self.from.clone();
        described.retain(|request| !request.statistics.is_empty());
        if described.is_empty() {
            let help = "statistics come with `replicates` or `pool`";
            return self.fail("no value here has an interval", expression.span, help);
        }

        for end in ends.map(Statistic::Quantile) {
            if let Some(lacking) = described.iter().find(|own| !own.statistics.contains(&end)) {
                let message = format!("`{}` has no `{end}`", lacking.heading.name);
                let help = how_to_add(&end.to_string()).unwrap_or_default();
                return self.fail(message, expression.span, help);
            }
        }
        Ok(ends)
    }

    fn filters(&mut self, expression: &'a Expression) -> Checked<Vec<Filter>> {
        let mut entries = Vec::from_iter(self.map(expression, "where = { year = 2019..2032 }")?);

        // What `--set` asks for wins over the file's choice among the values that it replaced.
        entries.retain(|(key, _)| !self.is_replaced(key));
        let filters = each(entries.iter().map(|(key, value)| self.filter(key, value)))?;

        let axes: Vec<_> = filters.iter().map(|filter| filter.named.clone()).collect();
        self.check_distinct(&axes)?;
        Ok(filters)
    }

    fn filter(&mut self, key: &Expression, value: &'a Expression) -> Checked<Filter> {
        let named = self.axis(key)?;
        if named.axis == Axis::Quantity {
            let help = "list only those wanted among the values";
            return self.fail("`where` does not choose quantities", key.span, help);
        }

        let places = self.chosen(&named.axis, &self.places(&named.axis), value)?;
        let keys = places.into_iter().map(|place| place.key).collect();
        Ok(Filter { named, keys })
    }

    /// Whether this names a sweep that `--set` gave other values.
    pub fn is_replaced(&self, axis: &Expression) -> bool {
        let Some(name) = name_of(without_unit(axis).0) else {
            return false;
        };

        matches!(self.axis_named(name), Some(Axis::Swept(_)))
            && self.compiler.declared.replacement(&name.key).is_some()
    }

    /// An axis must not be one that a value fixes for itself.
    fn check_is_not_pinned(&mut self, named: &NamedAxis, values: &[Resolved]) -> Checked<()> {
        let axis = &named.axis;
        let pinning = values.iter().find(|value| match axis {
            Axis::Area | Axis::Fleet => value.shown.area.is_some(),
            Axis::Statistic => value.shown.statistic.is_some(),
            Axis::Request => value.shown.request.is_some(),
            _ => false,
        });

        let Some(value) = pinning else {
            return Ok(());
        };

        let name = axis.name();
        let what = match axis {
            Axis::Area | Axis::Fleet => "area or fleet",
            _ => name,
        };

        let message = format!("this value names its own {what}, but `{name}` is an axis");
        let error = error(message, value.span, "").at(named.span, "an axis here");
        let help = "name it in one place or the other";
        self.compiler.fail(error.help(help))
    }

    /// An axis must tell some value's results apart.
    fn check_applies(&mut self, named: &NamedAxis, values: &[Resolved]) -> Checked<()> {
        let mut sources = values.iter().flat_map(|value| &value.sources);

        let help = match named.axis {
            Axis::Year if !values.iter().any(Resolved::is_by_year) => {
                "only a projection's yearly values are, where they name no year"
            }
            Axis::Age if !values.iter().any(Resolved::is_by_age) => {
                "only quantities such as `numbers_at_age` are, where they name no age"
            }
            Axis::Area if sources.all(|own| own.output.series.area.is_empty()) => {
                "with `keep`, name each one, as in `east.landings`"
            }
            Axis::Fleet if sources.all(|own| own.output.series.fleet.is_empty()) => {
                "catches and F are, unless `keep` leaves them out"
            }
            Axis::Statistic if sources.all(|own| own.request.statistics.is_empty()) => {
                "statistics come with `replicates` or `pool`"
            }
            _ => return Ok(()),
        };

        let message = format!("no value here is given by {}", named.axis.name());
        self.fail(message, named.span, help)
    }

    fn check_shown(
        &mut self,
        value: &Resolved,
        selection: &Selection,
        spread: &[Axis],
    ) -> Checked<()> {
        for source in &value.sources {
            let series = &source.output.series;
            let is_of_a_part_shown = value.shown.area.is_some()
                || passes(selection, spread, Axis::Area, &series.area)
                    && passes(selection, spread, Axis::Fleet, &series.fleet);

            let request = &source.request.heading.name;
            if is_of_a_part_shown && passes(selection, spread, Axis::Request, request) {
                return Ok(());
            }
        }

        let path = value.shown.path();
        let narrowing = [Axis::Area, Axis::Fleet, Axis::Request];
        if narrowing
            .iter()
            .any(|axis| selection.filter(axis).is_some())
        {
            let message = format!("`where` leaves nothing of `{path}`");
            let help = "it is not given for what `where` chooses";
            return self.fail(message, value.span, help);
        }

        let source = requests_in_words(&self.from);
        let message = format!("{source} does not keep the total of `{path}`");
        let help = format!("add `{path}` to the request's `keep`");
        self.fail(message, value.span, help)
    }

    fn check_size(
        &mut self,
        selection: &Selection,
        values: &[Resolved],
        spread: &[Axis],
    ) -> Checked<()> {
        let mut size = 1_u128;
        for axis in &axes_of(&self.from) {
            let count = match axis {
                Axis::Quantity => values.len(),
                Axis::Year if !values.iter().any(Resolved::is_by_year) => 1,
                Axis::Age if !values.iter().any(Resolved::is_by_age) => 1,
                Axis::Area | Axis::Fleet | Axis::Statistic if !spread.contains(axis) => 1,
                _ if let Some(keys) = selection.filter(axis) => keys.len().max(1),
                _ => self.places(axis).len().max(1),
            };
            size = size.saturating_mul(count as u128);
        }

        let limit = limits::SHOWN_VALUES as u128;
        if size <= limit {
            return Ok(());
        }

        let name = self.settings.name();
        let [size, limit] = [size, limit].map(counted);
        let message = format!(
            "`{}` would hold {size} values, and the limit is {limit}",
            name.text
        );
        let help = "choose fewer with `where`, or use `--format csv`";
        self.fail(message, name.span, help)
    }
}

/// Whether the place with this key is shown. Of an axis that is not laid out, only the total is.
fn passes(selection: &Selection, spread: &[Axis], axis: Axis, key: &str) -> bool {
    match selection.filter(&axis) {
        Some(keys) => keys.iter().any(|kept| kept == key),
        None => key.is_empty() || spread.contains(&axis) || axis == Axis::Request,
    }
}
