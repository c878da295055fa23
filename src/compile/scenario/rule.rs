//! One rule, with its fleets and years resolved. Its values wait until it is in force.

use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE};
use crate::compile::reporter::{Checked, each, error, warning};
use crate::compile::stock::Change;
use crate::compile::tree::name_of;
use crate::compile::words::brief;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Fleets, Quantity};
use crate::syntax::tree::{self, Action, Expression, ExpressionKind, Name, Years};

pub struct Rule<'a> {
    pub written: &'a tree::Rule,
    pub span: Span,
    /// An open end is [`BEFORE`] or [`AFTER`].
    pub years: RangeInclusive<i32>,
    pub act: Act<'a>,
    /// It fixes its fleets at a plain 0.
    pub closes: bool,
    /// It governs some fleet in only some of the seasons.
    names_seasons: bool,
}

pub enum Act<'a> {
    Scale(Fleets),
    Fix(Fleets, Option<Total<'a>>),
    Link {
        followers: Fleets,
        leaders: Fleets,
        elasticity: Option<&'a Expression>,
    },
    Allocate(Quantity, Vec<Share<'a>>),
    Cap(Fleets, Total<'a>),
    Set(Change<'a>),
}

pub type Total<'a> = (Quantity, &'a Expression);

pub struct Share<'a> {
    pub fleets: Fleets,
    pub key: &'a Expression,
    pub value: &'a Expression,
}

impl<'a> Rule<'a> {
    /// `index` is into the declarations' `rules`.
    pub(super) fn read(compiler: &mut Compiler<'a>, index: usize) -> Checked<Rc<Self>> {
        compiler.memoized(
            |compiler| &mut compiler.scenario_cache.rules,
            index,
            |compiler| Self::new(compiler, index).map(Rc::new),
        )
    }

    fn new(compiler: &mut Compiler<'a>, index: usize) -> Checked<Self> {
        let declared = compiler.declared;
        let (written, span) = declared.rules[index];

        let years = match &written.years {
            None => Ok(BEFORE..=AFTER),
            Some(Years::In(when) | Years::From(when)) if is_a_season(compiler, when) => {
                let help = format!(
                    "a season follows the fleets, as in `directed.{}`",
                    brief(when)
                );
                compiler.fail(error("this takes years, not a season", when.span, "").help(help))
            }
            Some(Years::In(years)) => compiler.years(years),
            Some(Years::From(year)) => compiler
                .evaluated_year(year, "what follows `from`")
                .map(|year| year..=AFTER),
        };
        let act = Act::read(compiler, index, written)?;

        let mut rule = Self {
            written,
            span,
            years: years?,
            closes: matches!(act, Act::Fix(_, Some((_, value))) if is_zero(value)),
            names_seasons: false,
            act,
        };
        let names_seasons = (declared.by_fleet(rule.governed()))
            .any(|seasons| seasons.len() < declared.season_count());
        rule.names_seasons = names_seasons;

        Ok(rule)
    }

    /// The fleets that it scales, fixes or links.
    pub fn governed(&self) -> &[usize] {
        match &self.act {
            Act::Scale(fleets) | Act::Fix(fleets, _) => fleets,
            Act::Link { followers, .. } => followers,
            _ => &[],
        }
    }

    pub fn is_dated(&self) -> bool {
        self.written.years.is_some()
    }

    pub fn is_temporary(&self) -> bool {
        *self.years.end() != AFTER
    }

    /// Whether this, coming later, takes the place of all or part of `earlier` in the years that
    /// they share.
    pub fn overrides(&self, earlier: &Self) -> bool {
        match (&self.act, &earlier.act) {
            (Act::Allocate(..), Act::Allocate(..)) => true,
            (Act::Cap(own, (quantity, _)), Act::Cap(other, (same, _))) => {
                own == other && quantity == same
            }
            (Act::Set(own), Act::Set(other)) => own.overrides(other),
            // A rule with a season and one without hold side by side.
            _ if self.names_seasons && !earlier.names_seasons => false,
            _ if earlier.names_seasons
                && !self.names_seasons
                && (!self.closes || earlier.closes) =>
            {
                false
            }
            _ => (self.governed().iter()).any(|own| earlier.governed().binary_search(own).is_ok()),
        }
    }
}

impl<'a> Act<'a> {
    fn read(compiler: &mut Compiler<'a>, index: usize, written: &'a tree::Rule) -> Checked<Self> {
        Ok(match &written.action {
            Action::Scale { fleets } => Self::Scale(compiler.fleets(fleets)?),
            Action::Fix { fleets, at } => {
                warn_of_a_bare_season(compiler, fleets);

                let total = match at {
                    Some((name, value)) => {
                        quantity(compiler, name, "fix").map(|own| Some((own, value)))
                    }
                    None => Ok(None),
                };
                Self::Fix(compiler.fleets(fleets)?, total?)
            }
            Action::Link {
                followers,
                leaders,
                elasticity,
            } => {
                let leaders = compiler.fleets(leaders);
                Self::Link {
                    followers: compiler.fleets(followers)?,
                    leaders: leaders?,
                    elasticity: elasticity.as_ref(),
                }
            }
            Action::Allocate {
                quantity: name,
                shares,
            } => {
                let quantity = quantity(compiler, name, "allocate");
                let shares = Share::read_all(compiler, shares)?;
                Self::Allocate(quantity?, shares)
            }
            Action::Cap {
                fleets,
                quantity: name,
                value,
            } => {
                let quantity = quantity(compiler, name, "cap");
                Self::Cap(compiler.fleets(fleets)?, (quantity?, value))
            }
            Action::Set { path, value } => {
                let years = written.years.as_ref();
                Self::Set(Change::read(compiler, index, path, value, years)?)
            }
        })
    }
}

impl<'a> Share<'a> {
    fn read_all(
        compiler: &mut Compiler<'a>,
        written: &'a [(Expression, Expression)],
    ) -> Checked<Vec<Self>> {
        let shares = each(written.iter().map(|(key, value)| {
            let fleets = compiler.fleets(key)?;
            Ok(Self { fleets, key, value })
        }))?;

        let mut holders = vec![None; compiler.declared.fleet_seasons()];
        for share in &shares {
            for &fleet in share.fleets.iter() {
                let Some(earlier) = holders[fleet].replace(share.key.span) else {
                    continue;
                };

                let name = compiler.declared.fleet_name(fleet);
                let message = format!("the groups of this allocation overlap in `{name}`");
                return compiler.fail(
                    error(message, share.key.span, "holds it")
                        .at(earlier, "holds it too")
                        .help("each fleet may have a part in one share only"),
                );
            }
        }

        Ok(shares)
    }
}

/// The quantity that a kind of rule is given.
fn quantity(compiler: &mut Compiler, name: &Name, rule: &str) -> Checked<Quantity> {
    let quantity = compiler.quantity(name)?;

    let help = match quantity {
        Quantity::F | Quantity::Catch(_) => return Ok(quantity),
        Quantity::Effort if rule != "allocate" => return Ok(quantity),
        _ if rule == "allocate" => {
            "it shares out `f`, or a catch such as `landings` or `dead_catch_n`"
        }
        _ => {
            "it takes `effort`, `f`, or a catch such as `landings`; a request's `target` can aim \
             at the rest"
        }
    };

    let message = format!("`{rule}` cannot take `{}`", name.text);
    compiler.fail(error(message, name.span, "").help(help))
}

/// A closure of the discard fleets too stays in the standing rules, and so raises the limit.
fn warn_of_a_bare_season(compiler: &mut Compiler, fleets: &Expression) {
    if !is_a_season(compiler, fleets) || compiler.declared.built_in_group("discards").is_empty() {
        return;
    }

    let season = brief(fleets);
    let message = format!("`{season}` is every fleet in that season, discard fleets too");
    let help = format!("write `directed.{season}`, or `all.{season}` if that is meant");
    compiler.warn(warning(Warning::Assumed, message, fleets.span, "").help(help));
}

fn is_a_season(compiler: &Compiler, written: &Expression) -> bool {
    name_of(written).is_some_and(|name| {
        compiler.declared.season_named(&name.key).is_some() && !compiler.is_value(&name.key)
    })
}

fn is_zero(value: &Expression) -> bool {
    match &value.kind {
        ExpressionKind::Number { value, .. } => *value == 0.0,
        ExpressionKind::WithUnit { value, .. } => is_zero(value),
        _ => false,
    }
}
