//! The names of areas, groups and fleets, in the whole year or in one season.

use std::collections::HashSet;

use crate::compile::Compiler;
use crate::compile::declare::{BUILT_IN_GROUPS, PartName, made_name};
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::tree::Suffix;
use crate::compile::value::Value;
use crate::ir::{Fleets, Measure, Part, Quantity, Series};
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
        let mut series = Series {
            quantity: quantity.into(),
            ..Series::default()
        };

        if let Some(named) = this {
            match named.part {
                Part::Area(_) => series.area = named.name.into(),
                Part::Fleets(_) => series.fleet = named.name.into(),
                Part::Total => {}
            }
        }

        series
    }
}

impl<'a> Compiler<'a> {
    /// `east`, `trawl` or `trawl.spring`.
    pub fn written_part(&mut self, expression: &Expression) -> Option<Checked<NamedPart<'a>>> {
        match &expression.kind {
            ExpressionKind::Name(name) => self.part_meant_by(name),
            ExpressionKind::Field { of, name } => match self.written_part(of)? {
                Ok(part) => self.part_in_season(&part, name),
                failed => Some(failed),
            },
            _ => None,
        }
    }

    /// Some fleets in the season that `name` is, or holds as a let or a sweep. None where it is no
    /// season.
    pub fn part_in_season(
        &mut self,
        whole: &NamedPart,
        name: &Name,
    ) -> Option<Checked<NamedPart<'a>>> {
        let declared = self.declared;
        if declared.seasons.is_empty() || Quantity::is_established(&name.key) {
            return None;
        }

        let mut season = name.key.clone();
        if declared.season_named(&season).is_none() && self.is_value(&season) {
            season = match self.look_up(name).map(|held| held.value) {
                Ok(Value::Name(held)) => held.key.clone(),
                Ok(Value::Text(text)) => text.to_lowercase(),
                Ok(_) => return None,
                Err(reported) => return Some(Err(reported)),
            };
        }
        declared.season_named(&season)?;

        let fleets = made_name(whole.name.into(), name.span);
        Some(match declared.name_in_season(&fleets, &season) {
            Some(seasonal) => self.part(&seasonal),
            None => {
                let message = format!("`{}` has no results by season", whole.name);
                let help = "a season follows a fleet or a group, as in `directed.spring`";
                self.fail(error(message, name.span, "").help(help))
            }
        })
    }

    /// For `PART.name…`: where the name is a season, the part in it and the name that follows.
    pub(super) fn take_season<'n>(
        &mut self,
        part: NamedPart<'a>,
        name: &'n Name,
        rest: &mut &[Suffix<'n>],
    ) -> Checked<(NamedPart<'a>, &'n Name)> {
        if let [Suffix::Field(next), ..] = **rest
            && let Some(seasonal) = self.part_in_season(&part, name)
        {
            *rest = &rest[1..];
            return Ok((seasonal?, next));
        }

        Ok((part, name))
    }

    pub fn is_part(&self, key: &str) -> bool {
        BUILT_IN_GROUPS.contains(&key)
            || self.declared.parts.get(key).is_some()
            || self.declared.parts_in_seasons.contains_key(key)
            || key == TOTAL && !self.is_value(key)
    }

    /// The part that a name is, or that it holds as a let or a sweep.
    pub fn part_meant_by(&mut self, name: &Name) -> Option<Checked<NamedPart<'a>>> {
        if self.is_part(&name.key) {
            return Some(self.part(name));
        }
        if !self.is_value(&name.key) {
            return None;
        }

        match self.look_up(name).map(|held| held.value) {
            Ok(Value::Name(held)) => self.is_part(&held.key).then(|| self.part(&held)),
            Ok(_) => None,
            Err(reported) => Some(Err(reported)),
        }
    }

    pub fn part(&mut self, name: &Name) -> Checked<NamedPart<'a>> {
        let declared = self.declared;

        let (name, part): (&str, _) = match declared.parts.get(&name.key) {
            Some(PartName::Area(area)) => (&declared.areas[area].text, Part::Area(area)),
            Some(PartName::Fleet(fleet)) => (
                &declared.fleets[fleet].name().text,
                Part::Fleets(declared.seasons_of(fleet).collect()),
            ),
            Some(PartName::Group(group)) => (
                &declared.groups[group].name.text,
                Part::Fleets(self.group(group)?),
            ),
            Some(PartName::Season(_)) => {
                return self.part(&made_name(format!("all.{}", name.text), name.span));
            }
            Some(PartName::GrowthGroup) => {
                let message = format!("`{}` is a growth group, which has no results", name.text);
                let help =
                    "results are for all growth groups together; only settings tell them apart";
                return self.fail(error(message, name.span, "").help(help));
            }
            None if name.key == TOTAL => (TOTAL, Part::Total),
            None => return self.undeclared_fleets(name),
        };

        Ok(NamedPart { name, part })
    }

    /// A built-in group, or some fleets in one season.
    fn undeclared_fleets(&mut self, name: &Name) -> Checked<NamedPart<'a>> {
        let declared = self.declared;

        if let Some(seasonal) = declared.parts_in_seasons.get(&name.key) {
            let whole = self.named_fleets(&made_name(seasonal.whole.clone(), name.span))?;
            let fleets = whole.iter().copied();
            let own = fleets.filter(|&own| declared.season_of(own) == seasonal.season);

            return Ok(NamedPart {
                name: &seasonal.text,
                part: Part::Fleets(own.collect()),
            });
        }

        match BUILT_IN_GROUPS.into_iter().find(|own| *own == name.key) {
            Some(name) => Ok(NamedPart {
                name,
                part: Part::Fleets(declared.built_in_group(name)),
            }),
            None => self.not_fleets(name),
        }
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
            self.check_unswept(reads, |_| true, "a group", group.value.span)?;
            Ok(fleets)
        });

        self.groups.insert(index, fleets.clone());
        fleets
    }

    /// A fleet, a group or a list of them.
    pub fn fleets(&mut self, expression: &'a Expression) -> Checked<Fleets> {
        let declared = self.declared;
        let is_fleets = |key: &str| declared.parts.get(key).is_some_and(PartName::is_fleets);

        let mut names = self.names(expression, "a fleet or a group", &is_fleets)?;
        let mut seen = HashSet::new();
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
        let mut known = self.declared.parts.names(PartName::is_fleets);
        known.extend(BUILT_IN_GROUPS);

        self.declared
            .report_unknown(name, "fleet or group", known, &mut self.reporter);
        Err(Reported)
    }
}
