//! One rule, with its fleets and years resolved. Its values wait until it is in force.

use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE};
use crate::compile::reporter::{Checked, each, error};
use crate::compile::stock::Change;
use crate::diagnostic::Span;
use crate::ir::{Fleets, Quantity};
use crate::syntax::tree::{self, Action, Expression, Name, Years};

pub struct Rule<'a> {
    pub written: &'a tree::Rule,
    pub span: Span,
    /// An open end is [`BEFORE`] or [`AFTER`].
    pub years: RangeInclusive<i32>,
    pub act: Act<'a>,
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

impl Rule<'_> {
    /// The fleets that it scales, fixes or links.
    pub fn governed(&self) -> &[usize] {
        match &self.act {
            Act::Scale(fleets)
            | Act::Fix(fleets, _)
            | Act::Link {
                followers: fleets, ..
            } => fleets,
            _ => &[],
        }
    }

    pub fn is_dated(&self) -> bool {
        self.written.years.is_some()
    }

    pub fn is_temporary(&self) -> bool {
        *self.years.end() != AFTER
    }

    /// Whether this, coming later, takes the place of all or part of `earlier` in the years that they share.
    pub fn overrides(&self, earlier: &Self) -> bool {
        match (&self.act, &earlier.act) {
            (Act::Allocate(..), Act::Allocate(..)) => true,
            (Act::Cap(own, (quantity, _)), Act::Cap(other, (same, _))) => {
                own == other && quantity == same
            }
            (Act::Set(own), Act::Set(other)) => own.overrides(other),
            _ => self
                .governed()
                .iter()
                .any(|fleet| earlier.governed().binary_search(fleet).is_ok()),
        }
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn rule(&mut self, index: usize) -> Checked<Rc<Rule<'a>>> {
        let (written, span) = self.declared.rules[index];
        self.memoized(
            |compiler| &mut compiler.scenario_cache.rules,
            index,
            |compiler| {
                let years = match &written.years {
                    None => Ok(BEFORE..=AFTER),
                    Some(Years::In(years)) => compiler.years(years),
                    Some(Years::From(year)) => compiler
                        .evaluated_year(year, "what follows `from`")
                        .map(|year| year..=AFTER),
                };
                let act = compiler.act(index, written)?;
                Ok(Rc::new(Rule {
                    written,
                    span,
                    years: years?,
                    act,
                }))
            },
        )
    }

    fn act(&mut self, index: usize, written: &'a tree::Rule) -> Checked<Act<'a>> {
        Ok(match &written.action {
            Action::Scale { fleets } => Act::Scale(self.fleets(fleets)?),
            Action::Fix { fleets, at } => {
                let total = at
                    .as_ref()
                    .map(|(name, value)| Ok((self.rule_quantity(name, "fix")?, value)))
                    .transpose();
                Act::Fix(self.fleets(fleets)?, total?)
            }
            Action::Link {
                followers,
                leaders,
                elasticity,
            } => {
                let leaders = self.fleets(leaders);
                Act::Link {
                    followers: self.fleets(followers)?,
                    leaders: leaders?,
                    elasticity: elasticity.as_ref(),
                }
            }
            Action::Allocate { quantity, shares } => {
                let quantity = self.rule_quantity(quantity, "allocate");
                let shares = each(shares.iter().map(|(key, value)| {
                    Ok(Share {
                        fleets: self.fleets(key)?,
                        key,
                        value,
                    })
                }))?;
                self.check_overlap(&shares)?;
                Act::Allocate(quantity?, shares)
            }
            Action::Cap {
                fleets,
                quantity,
                value,
            } => {
                let quantity = self.rule_quantity(quantity, "cap");
                Act::Cap(self.fleets(fleets)?, (quantity?, value))
            }
            Action::Set { path, value } => {
                Act::Set(self.change(index, path, value, written.years.as_ref())?)
            }
        })
    }

    fn rule_quantity(&mut self, name: &Name, rule: &str) -> Checked<Quantity> {
        let quantity = self.quantity(name)?;
        let help = match quantity {
            Quantity::F | Quantity::Catch(_) => return Ok(quantity),
            Quantity::Effort if rule != "allocate" => return Ok(quantity),
            _ if rule == "allocate" => {
                "it shares out `f`, or a catch such as `landings` or `dead_catch_n`"
            }
            _ => {
                "it takes `effort`, `f`, or a catch such as `landings`; a request's `target` can aim at the rest"
            }
        };
        self.fail(
            error(
                format!("`{rule}` cannot take `{}`", name.text),
                name.span,
                "",
            )
            .help(help),
        )
    }

    fn check_overlap(&mut self, shares: &[Share]) -> Checked<()> {
        let mut holders = vec![None; self.declared.fleets.len()];
        for share in shares {
            for &fleet in share.fleets.iter() {
                if let Some(earlier) = holders[fleet].replace(share.key.span) {
                    let message = format!(
                        "the groups of this allocation overlap in `{}`",
                        self.declared.fleet_name(fleet)
                    );
                    let error =
                        error(message, share.key.span, "holds it").at(earlier, "holds it too");
                    return self.fail(error.help("each fleet may have a part in one share only"));
                }
            }
        }
        Ok(())
    }
}
