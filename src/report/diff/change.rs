//! One value in the old run and in the new, and the row that shows them.

use crate::ir::{Operator, Series};
use crate::report::number::{self, Style};
use crate::report::words::join;
use crate::results::{Record, Status};

const PERCENT: Style = Style {
    size: 1.0,
    decimals: 2,
    chosen: false,
    signed: true,
};

pub struct Change<'a> {
    pub old: Record<'a>,
    pub new: Record<'a>,
}

impl<'a> Change<'a> {
    /// Beyond the solver's tolerance.
    pub fn is_real(&self) -> bool {
        let has_moved = self
            .numbers()
            .is_some_and(|(old, new)| Operator::NotEqual.apply(old, new) == 1.0);

        has_moved || self.old.status != self.new.status
    }

    fn numbers(&self) -> Option<(f64, f64)> {
        self.old.value.zip(self.new.value)
    }

    /// Relative to the old value. A change of status, or from zero, ranks above any other.
    pub fn size(&self) -> f64 {
        match self.numbers() {
            Some((old, new)) if self.old.status == self.new.status => {
                ((new - old) / old).abs().min(f64::MAX)
            }
            _ => f64::INFINITY,
        }
    }

    /// None where a whole answer became, or ceased to be, unreachable.
    pub fn series(&self) -> Option<&'a Series> {
        let column = self.old.column.and(self.new.column)?;
        Some(&column.series)
    }

    pub fn is_total(&self) -> bool {
        self.series()
            .is_none_or(|series| series.area.is_empty() && series.fleet.is_empty())
    }

    /// Request, quantity, where, old, new and change.
    pub fn row(&self) -> [String; 6] {
        let request = self.new.request.heading.name.clone();
        let Some(series) = self.series() else {
            return [
                request,
                "every quantity".into(),
                self.case().join(", "),
                self.old.answer.status.name().into(),
                self.new.answer.status.name().into(),
                String::new(),
            ];
        };

        let numbers: Vec<_> = self.old.value.into_iter().chain(self.new.value).collect();
        let unit = number::readable_unit(&series.unit, number::largest(&numbers));
        let style = self.with_visible_change(Style::fit(&numbers, unit.size, None));
        let path = join([&series.area, &series.fleet, &series.quantity], ".");

        [
            request,
            number::with_unit(&path, &unit.name),
            self.place(),
            value_text(&self.old, style),
            value_text(&self.new, style),
            self.percent(),
        ]
    }

    /// With a few more decimals, if that is what it takes to see the change.
    fn with_visible_change(&self, style: Style) -> Style {
        let Some((old, new)) = self.numbers() else {
            return style;
        };

        (style.decimals..=style.decimals + 3)
            .map(|decimals| Style { decimals, ..style })
            .find(|finer| finer.text(old) != finer.text(new))
            .unwrap_or(style)
    }

    /// The scenario and the swept values.
    fn case(&self) -> Vec<String> {
        let mut parts = Vec::new();
        if !matches!(self.new.answer.scenario.as_str(), "default" | "") {
            parts.push(self.new.answer.scenario.clone());
        }
        for (dimension, label) in self.new.swept() {
            parts.push(format!("{} = {}", dimension.name, label.text));
        }
        parts
    }

    fn place(&self) -> String {
        let statistic = self.new.column.and_then(|column| column.statistic);
        let age = self.series().and_then(|series| series.age);

        let mut parts = self.case();
        parts.extend(self.new.year.map(|year| year.to_string()));
        parts.extend(age.map(|age| format!("age {age}")));
        parts.extend(statistic.map(|statistic| statistic.to_string()));
        parts.join(", ")
    }

    fn percent(&self) -> String {
        match self
            .numbers()
            .map(|(old, new)| 100.0 * (new - old) / old.abs())
        {
            Some(percent) if percent.is_finite() => PERCENT.text(percent) + "%",
            _ => String::new(),
        }
    }
}

fn value_text(record: &Record, style: Style) -> String {
    match (record.value, record.status) {
        (Some(value), Status::Ok) => style.text(value),
        (Some(value), status) => format!("{} ({})", style.text(value), status.name()),
        (None, status) => status.name().to_owned(),
    }
}
