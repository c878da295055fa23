//! A setting as it stands after the `set` rules in force.

use std::rc::Rc;

use super::builder::StockBuilder;
use super::change::Holder;
use super::split::Split;
use crate::compile::declare::{STOCK_SETTINGS, Settings, made_name};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::{Key, Located, Model, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::Domain;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// A `set` of one part of a setting.
#[derive(Clone, Copy)]
struct Replacement<'r> {
    setting: &'r str,
    /// What is left of it, at this depth.
    path: &'r [Name],
    part: &'r Located,
}

impl<'a> StockBuilder<'_, 'a> {
    pub(super) fn block_of(&self, holder: Holder) -> Checked<&'a Settings<'a>> {
        let declared = self.declared;

        match holder {
            Holder::Stock if declared.layout_is_broken => Err(Reported),
            Holder::Stock => declared.stock.as_ref().ok_or(Reported),
            Holder::Fleet(fleet) => Ok(declared.fleet_block(fleet)),
            Holder::Selectivity(span) => {
                let mut blocks = self.compiler.declared.at(span).selectivities.iter();
                blocks.find(|own| own.name().span == span).ok_or(Reported)
            }
        }
    }

    /// Of the stock's name.
    pub(super) fn span(&self) -> Checked<Span> {
        Ok(self.block_of(Holder::Stock)?.name().span)
    }

    /// In the year that is bound.
    pub(super) fn setting(&mut self, holder: Holder, key: &str) -> Checked<Option<Located>> {
        match self.setting_in_all_years(holder, key)? {
            Some(value) => self.compiler.in_force(&value).map(Some),
            None => Ok(None),
        }
    }

    pub(super) fn stock_setting(&mut self, key: &str) -> Checked<Option<Located>> {
        self.setting(Holder::Stock, key)
    }

    pub(super) fn required(
        &mut self,
        holder: Holder,
        key: &str,
        example: &str,
    ) -> Checked<Located> {
        match self.setting(holder, key)? {
            Some(value) => Ok(value),
            None => self.fail(self.block_of(holder)?.missing(key, example)),
        }
    }

    /// A plain number of the stock.
    pub(super) fn stock_number(&mut self, key: &str, domain: Domain) -> Checked<Option<f64>> {
        let Some(value) = self.stock_setting(key)? else {
            return Ok(None);
        };

        let name = format!("`{key}`");
        let wanted = Wanted::plain(&name, domain);
        self.compiler.usual_number(&value, wanted).map(Some)
    }

    pub fn setting_in_all_years(&mut self, holder: Holder, key: &str) -> Checked<Option<Located>> {
        let mut written = self.block_of(holder)?.get(key);
        let mut of_parts = Vec::new();

        for change in self.changes {
            if change.setting != key || !change.touches(holder) {
                continue;
            }

            if change.inner.is_empty() {
                written = Some(change.value);
                of_parts.clear();
            } else {
                of_parts.push(change);
            }
        }

        let mut value = match written {
            Some(written) => Some(self.setting_value(key, written)?),
            None => None,
        };

        for change in of_parts {
            if key == "history" {
                value = Some(self.history_with(value, change.inner, change.value)?);
                continue;
            }

            let Some(whole) = value.or_else(|| neutral(key, change.value.span)) else {
                let message = format!("there is no `{key}` to change a part of");
                let error = error(message, change.inner[0].span, "");
                return self.fail(error.help("set the whole of it"));
            };

            let replacement = Replacement {
                setting: key,
                path: change.inner,
                part: &self.setting_value(key, change.value)?,
            };
            value = Some(self.replace_part(&whole, replacement)?);
        }

        Ok(value)
    }

    /// With one series added, or in place of that of the same name.
    fn history_with(
        &mut self,
        history: Option<Located>,
        path: &[Name],
        series: &'a Expression,
    ) -> Checked<Located> {
        let name = &path[0];
        if let Some(part) = path.get(1) {
            let message = "a `set` changes a whole series of the history";
            let help = format!(
                "write `set stock.history.{} = {{ 2024 = {{ {} = … }} }}`",
                name.text, part.text
            );
            return self.fail(error(message, part.span, "").help(help));
        }

        let mut entries = match history.as_ref().map(|own| &own.value) {
            Some(Value::Map(entries)) => entries.to_vec(),
            Some(_) => return history.ok_or(Reported),
            None => Vec::new(),
        };

        entries.retain(|(key, _)| key.word().is_none_or(|own| own.key != name.key));
        entries.push((
            Key::Word(Rc::new(name.clone())),
            self.compiler.evaluate(series)?,
        ));

        self.compiler.map(entries, series.span)
    }

    /// The name of an area or a selectivity wins here over a value or a quantity called the same.
    pub fn setting_value(&mut self, key: &str, written: &'a Expression) -> Checked<Located> {
        let ExpressionKind::Name(name) = &written.kind else {
            return self.compiler.evaluate(written);
        };

        let is_a_value = self.compiler.names_a_value(name);
        let stands_for_itself = match key {
            "area" => self.declared.area_named(&name.key).is_some() || !is_a_value,
            "catch_equation" => !is_a_value,
            _ => self.compiler.declared.selectivity_named(name).is_some(),
        };

        match stands_for_itself {
            true => Ok(Value::Name(Rc::new(name.clone())).at(name.span)),
            false => self.compiler.evaluate(written),
        }
    }

    fn replace_part(&mut self, whole: &Located, replacement: Replacement) -> Checked<Located> {
        let Some(step) = replacement.path.first() else {
            return Ok(replacement.part.clone());
        };

        let whole = self.compiler.in_force(whole)?;
        let changes = self.changes;

        self.compiler.nested(1, step.span, |compiler| {
            compiler.stock(changes).replace_step(&whole, replacement)
        })
    }

    fn replace_step(&mut self, whole: &Located, replacement: Replacement) -> Checked<Located> {
        let Replacement { path, part, .. } = replacement;

        if let Value::Map(entries) = &whole.value {
            return self.replace_in_map(whole, entries, replacement);
        }

        if let Value::Model(model) = &whole.value
            && let [argument] = path
            && let Some(index) = model.form.signature().position(&argument.key)
        {
            let (form, mut arguments) = (model.form, model.arguments.clone());
            arguments[index] = Some(self.compiler.model_argument(form, index, part)?);

            return Ok(Value::Model(Rc::new(Model { form, arguments })).at(part.span));
        }

        let split = self.split(whole, replacement)?;
        self.replace_part(&split, replacement)
    }

    /// In the entry that the path names; or, where the map has other keys, in each entry.
    fn replace_in_map(
        &mut self,
        map: &Located,
        entries: &[(Key, Located)],
        replacement: Replacement,
    ) -> Checked<Located> {
        let step = &replacement.path[0];
        let within = Replacement {
            path: &replacement.path[1..],
            ..replacement
        };

        let is_here = map.value.entry(&step.key).is_some();
        let mut entries = entries.to_vec();

        // Fish move only in the seasons that are named, so a `set` may name one more.
        let first_key = entries.first().and_then(|(key, _)| key.word());
        let is_a_season = |name: &Name| Split::Season.has(self.declared, &name.key);
        if !is_here && is_a_season(step) && first_key.is_some_and(is_a_season) {
            if !within.path.is_empty() {
                let message = format!("this setting has no value for `{}`", step.text);
                return self
                    .fail(error(message, step.span, "").help("set the whole of that season"));
            }

            entries.push((Key::Word(Rc::new(step.clone())), within.part.clone()));
            return self.compiler.map(entries, map.span);
        }

        for (key, value) in &mut entries {
            if !is_here {
                *value = self.replace_part(value, replacement)?;
            } else if key.word().is_some_and(|name| name.key == step.key) {
                *value = self.replace_part(value, within)?;
            }
        }

        self.compiler.map(entries, map.span)
    }

    /// The same value for each area or the like, so that the one which is named can change alone.
    fn split(&mut self, whole: &Located, replacement: Replacement) -> Checked<Located> {
        let step = &replacement.path[0];
        let model = match &whole.value {
            Value::Model(model) => Some(model.form),
            _ => None,
        };

        let mut splits = Split::ALL.to_vec();
        if model.is_some_and(|form| form.is_recruitment()) {
            splits.clear();
        }
        if !is_alike_in_each_season(replacement.setting) {
            splits.retain(|&split| split != Split::Season);
        }

        let names: Vec<Vec<&str>> = splits.iter().map(|own| own.names(self.declared)).collect();
        let has_step = |keys: &&Vec<&str>| keys.iter().any(|key| key.to_lowercase() == step.key);

        if let Some(keys) = names.iter().find(has_step) {
            let entries = (keys.iter())
                .map(|&key| Key::Word(Rc::new(made_name(key.into(), step.span))))
                .map(|key| (key, whole.clone()));
            return self.compiler.map(entries.collect(), whole.span);
        }

        let parameters = model.map_or(&[][..], |form| form.signature().parameters);
        let known = parameters.iter().map(|own| own.name).chain(names.concat());
        let message = format!("this setting has no part `{}`", step.text);
        let kind = self.compiler.kind_of(&whole.value);

        self.fail(
            error(message, step.span, "")
                .at(whole.span, format!("it is {kind}"))
                .help(suggestion(&step.key, known, "parts")),
        )
    }
}

/// Whether one value of a setting means that value in each season. One of `movement` does not: it
/// means once a year.
fn is_alike_in_each_season(key: &str) -> bool {
    const OF_THE_STOCK: [&str; 6] = [
        "natural_mortality",
        "extra_mortality",
        "length",
        "length_sd",
        "length_cv",
        "weight",
    ];

    OF_THE_STOCK.contains(&key) || !STOCK_SETTINGS.contains(&key) && key != "area"
}

/// The value that a setting has when it is left out, where a `set` may change a part of that.
fn neutral(key: &str, span: Span) -> Option<Located> {
    let value = match key {
        "extra_mortality" | "settlement_time" => 0.0,
        "recruit_multiplier" => 1.0,
        _ => return None,
    };

    Some(Value::from(Scalar::plain(value)).at(span))
}
