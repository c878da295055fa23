//! Lists, maps and ranges.

use std::collections::HashMap;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::declare::made_name;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Bulk, Collection, Key, Located, Needs, Scalar, TableAges, Value};
use crate::compile::words::{counted, rounded};
use crate::diagnostic::Span;
use crate::ir::Formula;
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> Compiler<'a> {
    pub fn list(&mut self, items: Vec<Located>, span: Span) -> Checked<Located> {
        self.list_by_age(items, None, span)
    }

    pub(super) fn list_by_age(
        &mut self,
        items: Vec<Located>,
        ages: Option<TableAges>,
        span: Span,
    ) -> Checked<Located> {
        let bulk = Bulk::above(items.iter().map(|item| item.value.bulk()));
        Ok(Value::List(self.collection(items, bulk, ages, span)?).at(span))
    }

    pub fn map(&mut self, entries: Vec<(Key, Located)>, span: Span) -> Checked<Located> {
        let bulk = Bulk::above(entries.iter().map(|(_, entry)| entry.value.bulk()));
        Ok(Value::Map(self.collection(entries, bulk, None, span)?).at(span))
    }

    pub(super) fn collection<T>(
        &mut self,
        items: Vec<T>,
        bulk: Bulk,
        ages: Option<TableAges>,
        span: Span,
    ) -> Checked<Rc<Collection<T>>> {
        if bulk.count as usize > limits::LIST_VALUES || usize::from(bulk.depth) > limits::NESTING {
            let (values, levels) = (counted(limits::LIST_VALUES as u64), limits::NESTING);
            let message = format!(
                "this passes the limit of {values} values, or of {levels} levels one inside another"
            );
            return self.stop(error(message, span, "too large").help("use fewer or shorter lists"));
        }
        let (count, collection) = (
            items.len(),
            Collection::new(items, bulk, ages, self.budget.held_bytes()),
        );
        self.spend(count, span).map(|()| collection)
    }

    pub(super) fn written_list(&mut self, items: &'a [Expression], span: Span) -> Checked<Located> {
        let items = each(items.iter().map(|item| self.evaluate(item)))?;
        self.list(items, span)
    }

    pub(super) fn written_map(
        &mut self,
        entries: &'a [(Expression, Expression)],
        span: Span,
    ) -> Checked<Located> {
        let is_word = |key: &Expression| {
            matches!(key.kind, ExpressionKind::Name(_) | ExpressionKind::Text(_))
        };
        let by_year = !entries.iter().all(|(key, _)| is_word(key));
        let keys = each(entries.iter().map(|(key, _)| self.key(key, by_year)));
        let values = each(entries.iter().map(|(_, value)| self.evaluate(value)));
        let keys = keys?;
        let mut seen = HashMap::new();
        for (key, (written, _)) in keys.iter().zip(entries) {
            if let Some(earlier) =
                seen.insert((key.year(), key.word().map(|name| &name.key)), written.span)
            {
                let error = error("this map has the same key twice", written.span, "again")
                    .at(earlier, "first here");
                return self.fail(error.help("take one of them out"));
            }
        }
        if entries.is_empty() {
            return self.fail(
                error("this map is empty", span, "")
                    .help("write it as in `{ east = 34%, west = 66% }`"),
            );
        }
        let mut entries: Vec<_> = keys.into_iter().zip(values?).collect();
        entries.sort_by_key(|(key, _)| key.year());
        self.map(entries, span)
    }

    fn key(&mut self, key: &'a Expression, by_year: bool) -> Checked<Key> {
        match &key.kind {
            ExpressionKind::Name(name) if !by_year => Ok(Key::Word(Rc::new(name.clone()))),
            ExpressionKind::Text(text) if !by_year => {
                Ok(Key::Word(Rc::new(made_name(text.clone(), key.span))))
            }
            ExpressionKind::Name(name) if !self.is_value(&name.key) => {
                let error = error(
                    "this map mixes years and names as its keys",
                    key.span,
                    "not a year",
                );
                self.fail(error.help(
                    "put one map inside the other, as in `{ 2030 = { east = …, west = … } }`",
                ))
            }
            _ => self.evaluated_year(key, "a key").map(Key::Year),
        }
    }

    /// A map by year gives its value in the year that is bound, and otherwise a formula. Anything else stays as it is.
    pub fn in_force(&mut self, value: &Located) -> Checked<Located> {
        let Value::Map(entries) = &value.value else {
            return Ok(value.clone());
        };
        if !value.value.is_by_year() {
            return Ok(value.clone());
        }
        let year = self.bindings.read(Slot::YEAR);
        self.warnings().check_map_by_year(
            value,
            [0, entries.len() - 1].map(|end| entries[end].0.year().unwrap_or_default()),
        );

        if year == UNBOUND {
            return Ok(value.with(self.formula_by_year(entries, value.span)?));
        }

        // The first key counts as a change too, so that the years before it are each read, and warned of.
        let begun = entries.partition_point(|(key, _)| key.year() <= Some(year));
        self.bindings
            .note_change(entries.get(begun).and_then(|(key, _)| key.year()));
        self.in_force(&entries[begun.saturating_sub(1)].1)
    }

    fn formula_by_year(&mut self, entries: &[(Key, Located)], span: Span) -> Checked<Scalar> {
        self.spend(entries.len(), span)?;
        let values = entries
            .iter()
            .map(|(_, value)| self.scalar(value))
            .collect::<Checked<Vec<_>>>()?;
        for (scalar, (_, value)) in values.iter().zip(entries) {
            self.same_unit(
                "the values of a map by year",
                (&values[0], entries[0].1.span),
                (scalar, value.span),
            )?;
        }
        let years = entries.iter().filter_map(|(key, _)| key.year());
        let formula = Formula::ByYear(
            years
                .zip(values.iter().map(|value| value.formula.clone()))
                .collect(),
        );
        let whole = self.derived(formula, &values, span)?;
        let truth = values.iter().all(|value| value.truth);
        Ok(Scalar {
            needs: whole.needs | Needs::BY_YEAR,
            unit: values[0].unit,
            style: values[0].style,
            truth,
            ..whole
        })
    }

    pub(super) fn range(
        &mut self,
        first: &'a Expression,
        last: &'a Expression,
        step: Option<&'a Expression>,
        span: Span,
    ) -> Checked<Located> {
        let part = |part: &'a Expression| {
            let value = self.evaluate(part)?;
            Ok((
                self.permitted(&value, "a range", Needs::NOTHING)?,
                part.span,
            ))
        };
        let parts = each([first, last].into_iter().chain(step).map(part))?;
        for (part, place) in &parts {
            self.same_unit(
                "the ends and the step of a range",
                (&parts[0].0, first.span),
                (part, *place),
            )?;
        }
        if step.is_none() && parts.iter().any(|(end, _)| end.plain_whole().is_none()) {
            let help = "add one, as in `0%..60% by 10%`; only plain whole numbers go up in ones";
            return self.fail(error("this range needs a step", span, "no `by`").help(help));
        }
        let [start, end, by] = [0, 1, 2].map(|at| {
            parts
                .get(at)
                .and_then(|(part, _)| part.constant())
                .unwrap_or(1.0)
        });
        let steps = self.steps(&parts[0].0, [start, end, by], span)?;
        let item = |index: usize| {
            let value = if index == steps {
                end
            } else {
                tidy(start + index as f64 * by, start.abs().max(end.abs()))
            };
            Value::Scalar(Scalar {
                formula: Formula::Constant(value),
                ..parts[0].0.clone()
            })
            .at(span)
        };
        self.list((0..=steps).map(item).collect(), span)
    }

    fn steps(&mut self, like: &Scalar, [start, end, by]: [f64; 3], span: Span) -> Checked<usize> {
        let steps = (end - start) / by;
        let (message, help): (String, String) = if by == 0.0 {
            (
                "the step of this range is 0".into(),
                "give it a step that leads from its start to its end".into(),
            )
        } else if steps < 0.0 {
            (
                "this range runs backwards".into(),
                "put the lower end first, or step down with a negative `by`".into(),
            )
        } else if steps.round() >= limits::RANGE_LENGTH as f64 {
            let count = if steps < 1e15 {
                counted(steps.round() as u64 + 1)
            } else {
                rounded(steps.min(f64::MAX))
            };
            let limit = counted(limits::RANGE_LENGTH as u64);
            (
                format!("this range has {count} values; the limit is {limit}"),
                "shorten it or take larger steps".into(),
            )
        } else if (steps - steps.round()).abs() > 1e-9 * steps.round() {
            let [below, above] =
                [steps.floor(), steps.ceil()].map(|steps| like.show(start + steps * by));
            (
                "the steps of this range do not reach its end".into(),
                format!("they go from {below} to {above}; end it at one of those"),
            )
        } else {
            return Ok(steps.round() as usize);
        };
        self.fail_here(error(message, span, "").help(help))
    }
}

/// Takes off the rounding error of a range's sum, so that 7 × 1% is the same number as 7%.
fn tidy(value: f64, largest: f64) -> f64 {
    let decimals = 13.0 - libm::log10(largest).floor();
    if !(0.0..=22.0).contains(&decimals) {
        return value;
    }
    let scale = (0..decimals as u32).fold(1.0, |scale, _| scale * 10.0);
    let nearest = (value * scale).round() / scale;
    if (nearest - value).abs() <= 4.0 * f64::EPSILON * largest {
        nearest + 0.0
    } else {
        value
    }
}
