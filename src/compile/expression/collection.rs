//! Lists, maps and ranges.

use std::collections::HashMap;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::declare::made_name;
use crate::compile::reporter::{Checked, Reporter, each, error};
use crate::compile::tree::name_of;
use crate::compile::value::{
    Bulk, Collection, Key, Located, Needs, Scalar, TableAges, Value, same_unit,
};
use crate::compile::words::counted;
use crate::diagnostic::Span;
use crate::ir::Formula;
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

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
            let values = counted(limits::LIST_VALUES as u64);
            let levels = limits::NESTING;
            let message = format!(
                "this passes the limit of {values} values, or of {levels} levels one inside another"
            );
            return self.stop(error(message, span, "too large").help("use fewer or shorter lists"));
        }

        let count = items.len();
        let collection = Collection::new(items, bulk, ages, self.budget.held_bytes());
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
        if entries.is_empty() {
            let help = "write it as in `{ east = 34%, west = 66% }`";
            return self.fail(error("this map is empty", span, "").help(help));
        }

        let by_year = !entries
            .iter()
            .all(|(key, _)| is_word(key) || self.key_in_a_season(key).is_some());
        let keys = each(entries.iter().map(|(key, _)| self.key(key, by_year)));
        let values = each(entries.iter().map(|(_, value)| self.evaluate(value)));

        let keys = keys?;
        check_distinct(&keys, entries, &mut self.reporter)?;

        let mut entries: Vec<_> = keys.into_iter().zip(values?).collect();
        entries.sort_by_key(|(key, _)| key.year());
        self.map(entries, span)
    }

    fn key(&mut self, key: &'a Expression, by_year: bool) -> Checked<Key> {
        match &key.kind {
            _ if !by_year && let Some(name) = self.key_in_a_season(key) => {
                Ok(Key::Word(Rc::new(name)))
            }
            ExpressionKind::Name(name) if !by_year => Ok(Key::Word(Rc::new(name.clone()))),
            ExpressionKind::Text(text) if !by_year => {
                Ok(Key::Word(Rc::new(made_name(text.clone(), key.span))))
            }
            ExpressionKind::Name(name) if !self.names_a_value(name) => {
                let message = "this map mixes years and names as its keys";
                let help =
                    "put one map inside the other, as in `{ 2030 = { east = …, west = … } }`";
                self.fail(error(message, key.span, "not a year").help(help))
            }
            _ => self.evaluated_year(key, "a key").map(Key::Year),
        }
    }

    /// `trawl.spring`
    fn key_in_a_season(&self, key: &Expression) -> Option<Name> {
        let ExpressionKind::Field { of, name } = &key.kind else {
            return None;
        };

        self.declared.name_in_season(name_of(of)?, &name.key)
    }

    /// A map by year gives its value in the year that is bound, and otherwise a formula. Anything
    /// else stays as it is.
    pub fn in_force(&mut self, value: &Located) -> Checked<Located> {
        let entries = match &value.value {
            Value::Map(entries) if value.value.is_by_year() => entries,
            _ => return Ok(value.clone()),
        };

        let year = self.bindings.read(Slot::YEAR);
        let [first, last] = [0, entries.len() - 1].map(|end| entries[end].0.year().unwrap_or(0));
        self.warnings().check_map_by_year(value, first, last);

        if year == UNBOUND {
            return Ok(value.with(self.formula_by_year(entries, value.span)?));
        }

        // The first key counts as a change too, so that the years before it are each read, and
        // warned of.
        let begun = entries.partition_point(|(key, _)| key.year() <= Some(year));
        self.bindings
            .note_change(entries.get(begun).and_then(|(key, _)| key.year()));
        self.in_force(&entries[begun.saturating_sub(1)].1)
    }

    fn formula_by_year(&mut self, entries: &[(Key, Located)], span: Span) -> Checked<Scalar> {
        self.spend(entries.len(), span)?;

        let mut values = Vec::with_capacity(entries.len());
        for (_, value) in entries {
            values.push(self.scalar(value)?);
        }

        let first = values[0].at(entries[0].1.span);
        for (scalar, (_, value)) in values.iter().zip(entries) {
            let what = "the values of a map by year";
            same_unit(what, first, scalar.at(value.span), &mut self.reporter)?;
        }

        let years = entries.iter().filter_map(|(key, _)| key.year());
        let formulas = values.iter().map(|value| value.formula.clone());
        let whole = self.derived(
            Formula::ByYear(years.zip(formulas).collect()),
            &values,
            span,
        )?;

        Ok(Scalar {
            needs: whole.needs | Needs::BY_YEAR,
            unit: first.unit(),
            style: first.scalar.style,
            truth: values.iter().all(|value| value.truth),
            ..whole
        })
    }
}

fn is_word(key: &Expression) -> bool {
    matches!(key.kind, ExpressionKind::Name(_) | ExpressionKind::Text(_))
}

fn check_distinct(
    keys: &[Key],
    entries: &[(Expression, Expression)],
    reporter: &mut Reporter,
) -> Checked<()> {
    let mut seen = HashMap::new();

    for (key, (written, _)) in keys.iter().zip(entries) {
        let identity = (key.year(), key.word().map(|name| &name.key));

        if let Some(earlier) = seen.insert(identity, written.span) {
            let error = error("this map has the same key twice", written.span, "again")
                .at(earlier, "first here")
                .help("take one of them out");
            return reporter.fail(error);
        }
    }

    Ok(())
}
