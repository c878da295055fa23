//! Quantities, and the areas, groups and fleets that they are measured on.

use std::collections::HashSet;

use crate::compile::Compiler;
use crate::compile::declare::{BUILT_IN_GROUPS, PartName};
use crate::compile::reporter::{Checked, Reported, each, error, suggestion};
use crate::compile::tree::unparenthesized;
use crate::compile::value::{Needs, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Fleets, Formula, Measure, Part, Quantity, Series};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// The whole stock, where a name could also hold an area or some fleets.
pub const TOTAL: &str = "total";

/// An area, a group or a fleet, with its name as declared.
#[derive(Clone)]
pub struct NamedPart<'a> {
    pub name: &'a str,
    pub part: Part,
}

impl NamedPart<'_> {
    pub fn measure(this: Option<&Self>, quantity: Quantity) -> Measure {
        Measure {
            quantity,
            part: this.map_or(Part::Total, |named| named.part.clone()),
        }
    }

    /// With no unit yet.
    pub fn series(this: Option<&Self>, quantity: &str) -> Series {
        let series = Series {
            quantity: quantity.into(),
            ..Series::default()
        };
        match this {
            Some(&Self {
                name,
                part: Part::Area(_),
            }) => Series {
                area: name.into(),
                ..series
            },
            Some(&Self {
                name,
                part: Part::Fleets(_),
            }) => Series {
                fleet: name.into(),
                ..series
            },
            _ => series,
        }
    }
}

pub fn needs_of(measure: &Measure) -> Needs {
    let of_fleets = matches!(measure.part, Part::Fleets(_))
        || matches!(
            measure.quantity,
            Quantity::Effort | Quantity::F | Quantity::VulnerableBiomass
        );
    match (measure.quantity.is_known_to_hold(), of_fleets) {
        (true, _) => Needs::STATE,
        (false, true) => Needs::FISHING | Needs::FLEETS,
        (false, false) => Needs::FISHING,
    }
}

impl<'a> Compiler<'a> {
    pub fn quantity_unit(&mut self, quantity: Quantity, span: Span) -> Checked<Unit> {
        Ok(match quantity {
            Quantity::Catch(catch) if catch.numbers => Unit::FISH,
            Quantity::Catch(_) | Quantity::Biomass | Quantity::VulnerableBiomass => Unit::WEIGHT,
            Quantity::Recruits => Unit::FISH,
            Quantity::Ssb | Quantity::Ssb0 => self.spawning_unit(span)?,
            Quantity::Effort
            | Quantity::F
            | Quantity::Depletion
            | Quantity::Spr
            | Quantity::Exploitation => Unit::NONE,
        })
    }

    pub fn quantity(&mut self, name: &Name) -> Checked<Quantity> {
        Quantity::named(&name.key).map_or_else(
            || {
                let known = Quantity::STANDARD
                    .iter()
                    .chain(&Quantity::FURTHER)
                    .map(|&(name, _)| name);
                let error = error(
                    format!("`{}` is not a quantity", name.text),
                    name.span,
                    "unknown quantity",
                );
                self.fail(error.help(suggestion(&name.key, known, "quantities")))
            },
            Ok,
        )
    }

    pub fn check_part_has(
        &mut self,
        quantity: Quantity,
        part: Option<&NamedPart>,
        span: Span,
    ) -> Checked<()> {
        let Some(NamedPart {
            name,
            part: Part::Fleets(_),
        }) = part.filter(|_| quantity.is_of_the_stock())
        else {
            return Ok(());
        };
        let error = error(
            format!("`{name}` has no `{}` of its own", quantity.name()),
            span,
            "",
        );
        self.fail(error.help("it describes the fish, and is given for the total and for each area"))
    }

    pub fn measure(
        &mut self,
        quantity: Quantity,
        part: Option<&NamedPart>,
        span: Span,
    ) -> Checked<Scalar> {
        self.check_part_has(quantity, part, span)?;
        let measure = NamedPart::measure(part, quantity);
        let unit = self.quantity_unit(quantity, span)?;

        if quantity == Quantity::Ssb0 {
            return Ok(Scalar {
                unit,
                ..Scalar::plain(self.ssb0(&measure.part, span)?)
            });
        }

        let needs = needs_of(&measure);
        Ok(Scalar::new(Formula::Measure(measure), unit, needs))
    }

    /// The quantity that a bare word means. `ssb0` gives way to anything that the file calls so.
    pub fn quantity_called(&self, key: &str) -> Option<Quantity> {
        let is_declared = || self.is_value(key) || self.declared.describe(key).is_some();

        Quantity::named(key).filter(|&quantity| quantity != Quantity::Ssb0 || !is_declared())
    }

    /// A quantity written as `landings` or `east.landings`, whatever else those names may mean.
    pub fn written_measure(
        &mut self,
        expression: &Expression,
    ) -> Option<Checked<(Option<NamedPart<'a>>, Quantity)>> {
        match &unparenthesized(expression).kind {
            ExpressionKind::Name(name) if !self.is_value(&name.key) => {
                Some(self.quantity(name).map(|own| (None, own)))
            }
            ExpressionKind::Name(name) => self
                .quantity_called(&name.key)
                .map(|quantity| Ok((None, quantity))),
            ExpressionKind::Field { of, name } => match &of.kind {
                ExpressionKind::Name(part) => {
                    let (part, quantity) = (self.part_meant_by(part)?, self.quantity(name));
                    Some(part.and_then(|part| Ok((Some(part), quantity?))))
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub fn is_part(&self, key: &str) -> bool {
        BUILT_IN_GROUPS.contains(&key)
            || self.declared.parts.get(key).is_some()
            || key == TOTAL && !self.is_value(key)
    }

    /// The part that a name is, or that it holds as a let or a sweep.
    pub fn part_meant_by(&mut self, name: &Name) -> Option<Checked<NamedPart<'a>>> {
        if self.is_part(&name.key) {
            return Some(self.part(name));
        }
        match self
            .is_value(&name.key)
            .then(|| self.look_up(name))?
            .map(|held| held.value)
        {
            Ok(Value::Name(held)) => self.is_part(&held.key).then(|| self.part(&held)),
            Ok(_) => None,
            Err(reported) => Some(Err(reported)),
        }
    }

    pub fn part(&mut self, name: &Name) -> Checked<NamedPart<'a>> {
        let declared = self.declared;
        let (own, part) = match declared.parts.get(&name.key) {
            Some(PartName::Area(area)) => (declared.areas[area], Part::Area(area)),
            Some(PartName::Fleet(fleet)) => {
                (declared.fleets[fleet].name(), Part::Fleets([fleet].into()))
            }
            Some(PartName::Group(group)) => (
                declared.groups[group].name,
                Part::Fleets(self.group(group)?),
            ),
            None if name.key == TOTAL => {
                return Ok(NamedPart {
                    name: TOTAL,
                    part: Part::Total,
                });
            }
            None => {
                let Some(own) = BUILT_IN_GROUPS.into_iter().find(|own| *own == name.key) else {
                    return self.not_fleets(name);
                };
                return Ok(NamedPart {
                    name: own,
                    part: Part::Fleets(self.declared.built_in_group(own)),
                });
            }
        };
        Ok(NamedPart {
            name: &own.text,
            part,
        })
    }

    pub fn group(&mut self, index: usize) -> Checked<Fleets> {
        if let Some(fleets) = self.groups.get(&index) {
            return fleets.clone();
        }
        let group = self.declared.groups[index];
        let (fleets, reads) = self.detached(|compiler| {
            compiler.enter(&group.name.text, group.name.span, |compiler| {
                compiler.fleets(group.value)
            })
        });
        let fleets = fleets.and_then(|fleets| {
            self.check_unswept(reads, |_| true, "a group", group.value.span)
                .map(|()| fleets)
        });
        self.groups.insert(index, fleets.clone());
        fleets
    }

    /// A fleet, a group or a list of them.
    pub fn fleets(&mut self, expression: &'a Expression) -> Checked<Fleets> {
        let declared = self.declared;
        let is_fleets = |key: &str| {
            declared
                .parts
                .get(key)
                .is_some_and(|part| !matches!(part, PartName::Area(_)))
        };
        let (mut names, mut seen) = (
            self.names(expression, "a fleet or a group", &is_fleets)?,
            HashSet::new(),
        );
        names.retain(|name| seen.insert(name.key.clone()));
        let mut fleets = each(names.iter().map(|name| self.named_fleets(name)))?.concat();
        self.spend(fleets.len(), expression.span)?;
        fleets.sort_unstable();
        fleets.dedup();
        Ok(fleets.into())
    }

    pub fn named_fleets(&mut self, name: &Name) -> Checked<Fleets> {
        if let Part::Fleets(fleets) = self.part(name)?.part {
            Ok(fleets)
        } else {
            self.not_fleets(name)
        }
    }

    fn not_fleets<T>(&mut self, name: &Name) -> Checked<T> {
        let mut known = self
            .declared
            .parts
            .names(|part| !matches!(part, PartName::Area(_)));
        known.extend(BUILT_IN_GROUPS);
        self.declared
            .report_unknown(name, "fleet or group", known, &mut self.reporter);
        Err(Reported)
    }
}
