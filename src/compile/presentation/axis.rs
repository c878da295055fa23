//! Naming axes, and places on them.

use super::places::{Place, axes_of, dimension, places};
use super::view::{View, is_named, requests_in_words, unit_in_words};
use crate::compile::expression::how_to_add;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion};
use crate::compile::tree::{items, name_of};
use crate::compile::value::{Located, Value};
use crate::diagnostic::Span;
use crate::ir::{Axis, Statistic, name_for_ages};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// A message lists the numbers on an axis up to this many.
const LISTED_PLACES: usize = 8;

/// An axis, and where the file names it.
#[derive(Clone)]
pub struct NamedAxis {
    pub axis: Axis,
    pub span: Span,
}

pub fn has_axis(axes: &[NamedAxis], axis: &Axis) -> bool {
    axes.iter().any(|named| named.axis == *axis)
}

pub fn without_spans(axes: Vec<NamedAxis>) -> Vec<Axis> {
    axes.into_iter().map(|named| named.axis).collect()
}

impl<'a> View<'a, '_> {
    pub fn axis_named(&self, name: &Name) -> Option<Axis> {
        let sweeps = self.from.iter().flat_map(|request| &request.dimensions);
        let of_ages = name_for_ages(sweeps);

        axes_of(&self.from).into_iter().find(|axis| match axis {
            Axis::Age => of_ages == name.key,
            _ => axis.name() == name.key,
        })
    }

    pub fn axis(&mut self, expression: &Expression) -> Checked<NamedAxis> {
        let Some(name) = name_of(expression) else {
            let wanted = "an axis, such as `year`, `scenario` or a swept name";
            return self.misshapen(expression, wanted, "[scenario, year]");
        };

        if let Some(axis) = self.axis_named(name) {
            return Ok(NamedAxis {
                axis,
                span: expression.span,
            });
        }

        let message = format!(
            "{} has no axis `{}`",
            requests_in_words(&self.from),
            name.text
        );
        let axes = axes_of(&self.from);
        let help = match name.key.as_str() {
            "age" => "add a quantity such as `numbers_at_age` to the request's `keep`".into(),
            key => suggestion(key, axes.iter().map(Axis::name), "axes"),
        };
        self.fail(message, name.span, help)
    }

    pub fn axes(&mut self, expression: &'a Expression) -> Checked<Vec<NamedAxis>> {
        each(items(expression).iter().map(|item| self.axis(item)))
    }

    pub fn check_distinct(&mut self, axes: &[NamedAxis]) -> Checked<()> {
        for (index, named) in axes.iter().enumerate() {
            if let Some(first) = axes[..index].iter().find(|own| own.axis == named.axis) {
                let message = format!("`{}` is used twice", named.axis.name());
                let error = error(message, named.span, "used again")
                    .at(first.span, "first used here")
                    .help("take one of them out");
                return self.compiler.fail(error);
            }
        }

        Ok(())
    }

    /// Of the requests that are shown.
    pub fn places(&self, axis: &Axis) -> Vec<Place> {
        places(&self.from, axis, &self.compiler.layout)
    }

    /// Of the numbers on the axis.
    pub fn unit_of(&self, axis: &Axis) -> String {
        let first = self
            .from
            .iter()
            .find_map(|request| dimension(request, axis));
        first.map(|own| own.unit.clone()).unwrap_or_default()
    }

    /// Those of `places` that the expression names, in its order.
    pub fn chosen(
        &mut self,
        axis: &Axis,
        places: &[Place],
        expression: &'a Expression,
    ) -> Checked<Vec<Place>> {
        let written = items(expression);
        if written.is_empty() {
            let message = format!("this leaves no `{}`", axis.name());
            return self.fail(message, expression.span, "name at least one");
        }

        Ok(each(
            written
                .iter()
                .map(|item| self.chosen_by(axis, places, item)),
        )?
        .concat())
    }

    fn chosen_by(
        &mut self,
        axis: &Axis,
        places: &[Place],
        item: &'a Expression,
    ) -> Checked<Vec<Place>> {
        match &item.kind {
            ExpressionKind::Broken => Err(Reported),
            ExpressionKind::Name(name) if self.is_a_place(name, places) => {
                self.by_text(axis, places, &name.text, name.span)
            }
            _ => {
                let mut found = Vec::new();
                for value in self.evaluated(item)?.items() {
                    found.extend(self.by_value(axis, places, value, item.span)?);
                }
                Ok(found)
            }
        }
    }

    /// A name is taken for a place unless it is only the name of a `let`.
    fn is_a_place(&self, name: &Name, places: &[Place]) -> bool {
        self.compiler.declared.let_named(&name.key).is_none()
            || places.iter().any(|place| is_named(&place.text, name))
    }

    fn by_value(
        &mut self,
        axis: &Axis,
        places: &[Place],
        value: &Located,
        span: Span,
    ) -> Checked<Vec<Place>> {
        let scalar = match &value.value {
            Value::Text(text) => return self.by_text(axis, places, text, span),
            Value::Name(name) => return self.by_text(axis, places, &name.text, span),
            Value::Scalar(scalar) => scalar,
            _ => {
                let message = format!("this is not a value of `{}`", axis.name());
                return self.fail(message, span, "write a number, a name or text");
            }
        };

        let (number, unit) = self.number(value)?;
        let wanted = self.unit_of(axis);
        if unit != wanted {
            let [wanted, unit] = [&wanted, &unit].map(|unit| unit_in_words(unit));
            let message = format!("`{}` is {wanted}, but this is {unit}", axis.name());
            return self.fail(message, span, "write it as the sweep does");
        }

        let matching = places.iter().filter(|place| place.is_at(number));
        let found: Vec<_> = matching.cloned().collect();
        if found.is_empty() {
            return self.by_text(axis, places, &scalar.show(number), span);
        }

        Ok(found)
    }

    fn by_text(
        &mut self,
        axis: &Axis,
        places: &[Place],
        text: &str,
        span: Span,
    ) -> Checked<Vec<Place>> {
        let mut key = text.to_lowercase();
        if let (Axis::Statistic, Some(statistic)) = (axis, Statistic::named(&key)) {
            key = statistic.to_string();
        }

        let matching = places
            .iter()
            .filter(|place| place.text.to_lowercase() == key);
        let mut found: Vec<_> = matching.cloned().collect();

        // A fleet that is named `total` wins over the total.
        if found.len() > 1 {
            found.retain(|place| !place.key.is_empty());
        }

        if !found.is_empty() {
            return Ok(found);
        }

        let source = if self.from.is_empty() {
            "the file".into()
        } else {
            requests_in_words(&self.from)
        };

        let message = format!("{source} has no {} `{text}`", axis.name());
        let help = how_to_add(&key).filter(|_| *axis == Axis::Statistic);
        self.fail(message, span, help.unwrap_or_else(|| choices(text, places)))
    }
}

fn choices(typed: &str, places: &[Place]) -> String {
    let texts: Vec<_> = places.iter().map(|place| place.text.as_str()).collect();
    let count = texts.len();

    if places.first().is_none_or(|first| first.number.is_none()) {
        suggestion(typed, texts, "choices")
    } else if count > LISTED_PLACES {
        format!(
            "it runs from {} to {}, in {count} values",
            texts[0],
            texts[count - 1]
        )
    } else {
        format!("it has {}", texts.join(", "))
    }
}
