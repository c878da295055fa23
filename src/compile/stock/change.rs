//! A `set` rule or a `use stock`: what it changes.

use crate::compile::Compiler;
use crate::compile::declare::{
    BROKEN, Declarations, FLEET_SETTINGS, SELECTIVITY_SETTINGS, STOCK_SETTINGS, unknown_setting,
};
use crate::compile::reporter::{Checked, Reported, error};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Fleets, Part};
use crate::syntax::tree::{BlockKind, Expression, Name, Years};

#[derive(Clone)]
pub struct Change<'a> {
    /// An index into the declarations' `rules`, or past them for another stock.
    pub rule: usize,
    pub target: Target,
    pub setting: &'a str,
    /// The argument, area or the like within the setting, as in `recruitment.steepness`.
    pub inner: &'a [Name],
    pub value: &'a Expression,
    pub is_dated: bool,
    pub is_temporary: bool,
}

#[derive(Clone)]
pub enum Target {
    Stock,
    Fleets(Fleets),
    /// The blocks of one name, ours and those of other stocks.
    Selectivity(Vec<Holder>),
    /// The whole stock and its fleets, for one of the declarations' `other_stocks`.
    OtherStock(usize),
}

/// A block with settings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Stock,
    /// In one season, as [`Fleets`] counts them.
    Fleet(usize),
    /// By the place of its name.
    Selectivity(Span),
}

impl Change<'_> {
    pub fn touches(&self, holder: Holder) -> bool {
        match (&self.target, holder) {
            (Target::Stock, Holder::Stock) => true,
            (Target::Fleets(fleets), Holder::Fleet(fleet)) => fleets.contains(&fleet),
            (Target::Selectivity(blocks), _) => blocks.contains(&holder),
            _ => false,
        }
    }

    pub fn holders(&self) -> Vec<Holder> {
        match &self.target {
            Target::Stock => vec![Holder::Stock],
            Target::Fleets(fleets) => fleets.iter().copied().map(Holder::Fleet).collect(),
            Target::Selectivity(blocks) => blocks.clone(),
            Target::OtherStock(_) => Vec::new(),
        }
    }

    pub fn is_of_a_selectivity(&self) -> bool {
        matches!(self.target, Target::Selectivity(_))
    }

    pub fn other_stock(&self) -> Option<usize> {
        match self.target {
            Target::OtherStock(other) => Some(other),
            _ => None,
        }
    }

    pub fn is_of_the_stock(&self, settings: &[&str]) -> bool {
        self.touches(Holder::Stock) && settings.contains(&self.setting)
    }

    /// Whether this, coming later, undoes `earlier` for some block.
    pub fn overrides(&self, earlier: &Self) -> bool {
        self.covers_path_of(earlier) && self.holders().into_iter().any(|own| earlier.touches(own))
    }

    pub fn covers_path_of(&self, earlier: &Self) -> bool {
        self.setting == earlier.setting
            && self.inner.len() <= earlier.inner.len()
            && (self.inner.iter().zip(earlier.inner)).all(|(own, other)| own.key == other.key)
    }
}

impl<'a> Change<'a> {
    /// It must come before any `set`.
    pub fn to_other_stock(declared: &Declarations, other: usize) -> Self {
        Self {
            rule: declared.rules.len() + other,
            target: Target::OtherStock(other),
            setting: "",
            inner: &[],
            value: &BROKEN,
            is_dated: false,
            is_temporary: false,
        }
    }

    pub fn read(
        compiler: &mut Compiler<'a>,
        rule: usize,
        path: &'a [Name],
        value: &'a Expression,
        years: Option<&Years>,
    ) -> Checked<Self> {
        let (target, rest) = Target::read(compiler, path)?;
        let [setting, inner @ ..] = rest else {
            return compiler.fail(incomplete(path.last().ok_or(Reported)?));
        };

        let (kind, known): (_, &[_]) = match target {
            Target::Stock | Target::OtherStock(_) => (BlockKind::Stock, &STOCK_SETTINGS),
            Target::Fleets(_) => (BlockKind::Fleet, &FLEET_SETTINGS),
            Target::Selectivity(_) => (BlockKind::Selectivity, &SELECTIVITY_SETTINGS),
        };
        if !known.contains(&setting.key.as_str()) {
            return compiler.fail(unknown_setting(setting, kind, known));
        }

        if let Some((when, help)) = why_fixed(&setting.key, years.is_some()) {
            let message = format!("`{}` cannot be changed {when}", setting.text);
            return compiler.fail(error(message, setting.span, "").help(help));
        }

        Ok(Self {
            rule,
            target,
            setting: &setting.key,
            inner,
            value,
            is_dated: years.is_some(),
            is_temporary: matches!(years, Some(Years::In(_))),
        })
    }
}

impl Target {
    /// With the rest of the path.
    fn read<'p>(compiler: &mut Compiler, path: &'p [Name]) -> Checked<(Self, &'p [Name])> {
        let declared = compiler.declared;
        let [owner, next, after @ ..] = path else {
            return compiler.fail(incomplete(path.first().ok_or(Reported)?));
        };

        let is_a_fleet_setting = FLEET_SETTINGS.contains(&next.key.as_str());
        if !is_a_fleet_setting
            && declared.has_seasons(owner)
            && let whole = compiler.part(owner)?
            && let Some(seasonal) = compiler.part_in_season(&whole, next)
            && let Part::Fleets(fleets) = seasonal?.part
        {
            return Ok((Self::Fleets(fleets), after));
        }

        let is_for_fleets = compiler.is_part(&owner.key) && is_a_fleet_setting;
        let is_the_stock = (declared.stock.iter()).any(|stock| stock.name().key == owner.key);

        let target = match selectivities_called(declared, &owner.key) {
            _ if owner.key == "stock" || is_the_stock && !is_for_fleets => {
                compiler.need_stock(owner.span)?;
                Self::Stock
            }
            blocks if !blocks.is_empty() && !is_for_fleets => Self::Selectivity(blocks),
            _ => Self::Fleets(compiler.named_fleets(owner)?),
        };

        Ok((target, &path[1..]))
    }
}

fn selectivities_called(declared: &Declarations, key: &str) -> Vec<Holder> {
    let others = declared.other_stocks.iter().map(|other| &other.declared);
    let blocks = (others.chain([declared])).filter_map(|own| own.own_selectivity(key));

    blocks
        .map(|block| Holder::Selectivity(block.name().span))
        .collect()
}

fn incomplete(name: &Name) -> Diagnostic {
    let message = "`set` needs the stock or a fleet, a dot and a setting";

    error(message, name.span, "").help(format!(
        "write `set stock.{0} = …` or `set FLEET.{0} = …`; a `let` changes with `sweep`",
        name.text
    ))
}

/// When a setting cannot be changed, and what to do.
fn why_fixed(setting: &str, is_dated: bool) -> Option<(&'static str, &'static str)> {
    match setting {
        "areas" | "sexes" | "seasons" | "growth_groups" => {
            Some(("in a scenario", "put the other stock in a file of its own"))
        }
        "ages" | "plus_group" | "recruit_lag" | "start_year" | "numbers" | "history"
        | "year_length"
            if is_dated =>
        {
            Some(("for some years only", "take out the years"))
        }
        _ => None,
    }
}
