//! A setting as it stands after the `set` rules in force.

use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::declare::{
    FLEET_SETTINGS, Named, SELECTIVITY_SETTINGS, SEXES, STOCK_SETTINGS, Settings, made_name,
    unknown_setting,
};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::{Key, Located, Model, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::{Domain, Fleets};
use crate::syntax::tree::{BlockKind, Expression, ExpressionKind, Name, Years};

/// One `set` rule.
#[derive(Clone)]
pub struct Change<'a> {
    /// An index into the declarations' `rules`.
    pub rule: usize,
    pub target: Target,
    pub setting: &'a str,
    /// The argument, area or sex within the setting, as in `recruitment.steepness`.
    pub inner: &'a [Name],
    pub value: &'a Expression,
    pub is_dated: bool,
    pub is_temporary: bool,
}

#[derive(Clone)]
pub enum Target {
    Stock,
    Fleets(Fleets),
    Selectivity(usize),
}

/// A block with settings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Stock,
    Fleet(usize),
    Selectivity(usize),
}

impl Change<'_> {
    pub fn touches(&self, holder: Holder) -> bool {
        match (&self.target, holder) {
            (Target::Stock, Holder::Stock) => true,
            (Target::Fleets(fleets), Holder::Fleet(fleet)) => fleets.contains(&fleet),
            (&Target::Selectivity(own), Holder::Selectivity(other)) => own == other,
            _ => false,
        }
    }

    pub fn holders(&self) -> Vec<Holder> {
        match &self.target {
            Target::Stock => vec![Holder::Stock],
            Target::Fleets(fleets) => fleets.iter().copied().map(Holder::Fleet).collect(),
            &Target::Selectivity(index) => vec![Holder::Selectivity(index)],
        }
    }

    pub fn is_of_a_selectivity(&self) -> bool {
        matches!(self.target, Target::Selectivity(_))
    }

    pub fn is_of_the_stock(&self, settings: &[&str]) -> bool {
        self.touches(Holder::Stock) && settings.contains(&self.setting)
    }

    /// Whether this, coming later, undoes `earlier` for some block.
    pub fn overrides(&self, earlier: &Self) -> bool {
        self.covers_path_of(earlier)
            && self
                .holders()
                .into_iter()
                .any(|holder| earlier.touches(holder))
    }

    pub fn covers_path_of(&self, earlier: &Self) -> bool {
        let is_prefix = self.inner.len() <= earlier.inner.len();
        self.setting == earlier.setting
            && is_prefix
            && self
                .inner
                .iter()
                .zip(earlier.inner)
                .all(|(a, b)| a.key == b.key)
    }
}

/// The key of a cache: the rules that bear on one part of the model.
pub fn bearing(changes: &[Change], test: impl Fn(&Change) -> bool) -> Vec<usize> {
    changes
        .iter()
        .filter(|change| test(change))
        .map(|change| change.rule)
        .collect()
}

impl<'a> Compiler<'a> {
    pub fn change(
        &mut self,
        rule: usize,
        path: &'a [Name],
        value: &'a Expression,
        years: Option<&Years>,
    ) -> Checked<Change<'a>> {
        let (is_dated, is_temporary) = (years.is_some(), matches!(years, Some(Years::In(_))));
        let [owner, setting, inner @ ..] = path else {
            let name = path.first().ok_or(Reported)?;
            let help = format!(
                "write `set stock.{0} = …` or `set FLEET.{0} = …`; a `let` changes with `sweep`",
                name.text
            );
            return self.fail(
                error(
                    "`set` needs the stock or a fleet, a dot and a setting",
                    name.span,
                    "",
                )
                .help(help),
            );
        };
        let target = self.target_of_set(owner, setting)?;
        let (kind, known): (_, &[_]) = match target {
            Target::Stock => (BlockKind::Stock, &STOCK_SETTINGS),
            Target::Fleets(_) => (BlockKind::Fleet, &FLEET_SETTINGS),
            Target::Selectivity(_) => (BlockKind::Selectivity, &SELECTIVITY_SETTINGS),
        };
        let (limit, help) = match setting.key.as_str() {
            key if !known.contains(&key) => {
                return self.fail(unknown_setting(setting, kind, known));
            }
            "areas" | "sexes" => ("in a scenario", "put the other stock in a file of its own"),
            "ages" | "plus_group" | "start_year" | "numbers" | "history" if is_dated => {
                ("for some years only", "take out the years")
            }
            key => {
                return Ok(Change {
                    rule,
                    target,
                    setting: key,
                    inner,
                    value,
                    is_dated,
                    is_temporary,
                });
            }
        };
        self.fail(
            error(
                format!("`{}` cannot be changed {limit}", setting.text),
                setting.span,
                "",
            )
            .help(help),
        )
    }

    fn target_of_set(&mut self, owner: &Name, setting: &Name) -> Checked<Target> {
        let declared = self.declared;
        let is_not_for_fleets =
            !self.is_part(&owner.key) || !FLEET_SETTINGS.contains(&setting.key.as_str());
        let is_the_stock = declared
            .stock
            .as_ref()
            .is_some_and(|stock| stock.name().key == owner.key);
        match declared.values.get(&owner.key) {
            _ if owner.key == "stock" || is_the_stock && is_not_for_fleets => {
                self.need_stock(owner.span).map(|_| Target::Stock)
            }
            Some(Named::Selectivity(index)) if is_not_for_fleets => Ok(Target::Selectivity(index)),
            _ => self.named_fleets(owner).map(Target::Fleets),
        }
    }

    pub fn need_stock(&mut self, span: Span) -> Checked<&'a Settings<'a>> {
        if let Some(stock) = &self.declared.stock {
            return if self.declared.layout_is_broken {
                Err(Reported)
            } else {
                Ok(stock)
            };
        }
        if self.declared.may_be_missing("stock")
            || std::mem::replace(&mut self.stock_cache.stock_is_missed, true)
        {
            return Err(Reported);
        }
        let help = "declare one with `stock NAME { … }`, or bring one in with `use \"stock.msy\"`";
        self.fail(error("there is no stock", span, "this needs one").help(help))
    }

    pub(super) fn block_of(&self, holder: Holder) -> Checked<&'a Settings<'a>> {
        let declared = self.declared;
        match holder {
            Holder::Stock => declared
                .stock
                .as_ref()
                .filter(|_| !declared.layout_is_broken)
                .ok_or(Reported),
            Holder::Fleet(fleet) => Ok(&declared.fleets[fleet]),
            Holder::Selectivity(index) => Ok(&declared.selectivities[index]),
        }
    }

    /// In the year that is bound.
    pub fn setting(
        &mut self,
        holder: Holder,
        key: &str,
        changes: &[Change<'a>],
    ) -> Checked<Option<Located>> {
        let value = self.setting_in_all_years(holder, key, changes)?;
        value.map(|value| self.in_force(&value)).transpose()
    }

    pub fn setting_in_all_years(
        &mut self,
        holder: Holder,
        key: &str,
        changes: &[Change<'a>],
    ) -> Checked<Option<Located>> {
        let own: Vec<_> = changes
            .iter()
            .filter(|change| change.setting == key && change.touches(holder))
            .collect();
        let whole = own.iter().rposition(|change| change.inner.is_empty());
        let written = whole
            .map(|last| own[last].value)
            .or(self.block_of(holder)?.get(key));
        let mut value = written
            .map(|written| self.setting_value(key, written))
            .transpose()?;
        for change in &own[whole.map_or(0, |last| last + 1)..] {
            let neutral = [("extra_mortality", 0.0), ("recruit_multiplier", 1.0)]
                .into_iter()
                .find(|&(own, _)| own == key);
            let Some(earlier) = value
                .or(neutral
                    .map(|(_, value)| Value::from(Scalar::plain(value)).at(change.value.span)))
            else {
                let error = error(
                    format!("there is no `{key}` to change a part of"),
                    change.inner[0].span,
                    "",
                );
                return self.fail(error.help("set the whole of it"));
            };
            let part = self.setting_value(key, change.value)?;
            value = Some(self.replace_part(&earlier, change.inner, &part)?);
        }
        Ok(value)
    }

    /// The name of an area or a selectivity wins here over a value or a quantity that is called the same.
    pub fn setting_value(&mut self, key: &str, written: &'a Expression) -> Checked<Located> {
        let declared = self.declared;
        let is_own = |name: &Name| match key {
            "area" => declared.area_named(&name.key).is_some() || !self.is_value(&name.key),
            _ => matches!(declared.values.get(&name.key), Some(Named::Selectivity(_))),
        };
        match &written.kind {
            ExpressionKind::Name(name) if is_own(name) => {
                Ok(Value::Name(Rc::new(name.clone())).at(name.span))
            }
            _ => self.evaluate(written),
        }
    }

    pub(super) fn required(
        &mut self,
        holder: Holder,
        key: &str,
        example: &str,
        changes: &[Change<'a>],
    ) -> Checked<Located> {
        match self.setting(holder, key, changes)? {
            Some(value) => Ok(value),
            None => self.fail(self.block_of(holder)?.missing(key, example)),
        }
    }

    /// A plain number of the stock.
    pub(super) fn stock_number(
        &mut self,
        key: &str,
        domain: Domain,
        changes: &[Change<'a>],
    ) -> Checked<Option<f64>> {
        let value = self.setting(Holder::Stock, key, changes)?;
        value
            .map(|value| self.usual_number(&value, Wanted::plain(&format!("`{key}`"), domain)))
            .transpose()
    }

    fn replace_part(&mut self, whole: &Located, path: &[Name], part: &Located) -> Checked<Located> {
        let Some((step, rest)) = path.split_first() else {
            return Ok(part.clone());
        };
        let whole = self.in_force(whole)?;
        self.nested(1, step.span, |compiler| match &whole.value {
            Value::Map(entries) => {
                let is_here = whole.value.entry(&step.key).is_some();
                let entry = |(key, value): &(Key, Located)| match key.word() {
                    _ if !is_here => Ok((key.clone(), compiler.replace_part(value, path, part)?)),
                    Some(name) if name.key == step.key => {
                        Ok((key.clone(), compiler.replace_part(value, rest, part)?))
                    }
                    _ => Ok((key.clone(), value.clone())),
                };
                let entries = entries.iter().map(entry).collect::<Checked<_>>()?;
                compiler.map(entries, whole.span)
            }
            Value::Model(model)
                if rest.is_empty()
                    && let Some(index) = model.form.signature().position(&step.key) =>
            {
                let mut arguments = model.arguments.clone();
                arguments[index] = Some(compiler.model_argument(model.form, index, part)?);
                Ok(Value::Model(Rc::new(Model {
                    form: model.form,
                    arguments,
                }))
                .at(part.span))
            }
            _ => {
                let split = compiler.split(&whole, step)?;
                compiler.replace_part(&split, path, part)
            }
        })
    }

    /// The same value for each area, or each sex, so that the one which `step` names can change alone.
    fn split(&mut self, whole: &Located, step: &Name) -> Checked<Located> {
        let declared = self.declared;
        let sexes = if declared.sexes == 2 {
            SEXES.to_vec()
        } else {
            Vec::new()
        };
        let holds_step = |keys: &Vec<&str>| keys.iter().any(|key| key.to_lowercase() == step.key);
        let is_a_curve_of_recruits =
            matches!(&whole.value, Value::Model(model) if model.form.is_recruitment());
        let kinds = if is_a_curve_of_recruits {
            Vec::new()
        } else {
            vec![declared.area_names(), sexes]
        };
        let Some(keys) = kinds.iter().find(|keys| holds_step(keys)) else {
            let parameters = if let Value::Model(model) = &whole.value {
                model.form.signature().parameters
            } else {
                &[]
            };
            let known = parameters
                .iter()
                .map(|parameter| parameter.name)
                .chain(kinds.concat());
            let error = error(
                format!("this setting has no part `{}`", step.text),
                step.span,
                "",
            );
            let error = error.at(whole.span, format!("it is {}", self.kind_of(&whole.value)));
            return self.fail(error.help(suggestion(&step.key, known, "parts")));
        };
        let entry = |&key: &&str| {
            (
                Key::Word(Rc::new(made_name(key.into(), step.span))),
                whole.clone(),
            )
        };
        self.map(keys.iter().map(entry).collect(), whole.span)
    }
}
