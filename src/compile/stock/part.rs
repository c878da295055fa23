//! The part of a setting that holds for one area, growth group, sex and season.

use super::builder::StockBuilder;
use super::split::{Place, Split};
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::value::{Located, Value};
use crate::diagnostic::Diagnostic;
use crate::syntax::tree::Name;

pub struct Picked {
    /// The error, not yet reported, is that the last map has nothing for the place.
    pub value: Result<Located, Diagnostic>,
    /// The maps that were gone through, the outermost first.
    pub splits: Vec<Split>,
    /// The kind of map that `value` is, where the place has no entry of that kind.
    pub stopped_at: Option<Split>,
}

impl Picked {
    pub fn is_by(&self, split: Split) -> bool {
        self.splits.contains(&split)
    }

    /// Whether a map of this kind had nothing for the place.
    pub fn lacks(&self, split: Split) -> bool {
        self.value.is_err() && self.splits.last() == Some(&split)
    }
}

impl StockBuilder<'_, '_> {
    /// Goes down through maps, those by year too, as far as the place says which way to go.
    pub(super) fn pick(&mut self, value: &Located, place: Place) -> Checked<Picked> {
        let mut value = self.compiler.in_force(value)?;
        let mut splits = Vec::new();
        let mut stopped_at = None;

        while let Value::Map(entries) = &value.value {
            let keys: Vec<&Name> = entries.iter().filter_map(|(key, _)| key.word()).collect();
            let split = self.split_of(&keys, splits.contains(&Split::Area))?;

            let Some(index) = place.entry(split) else {
                stopped_at = Some(split);
                break;
            };
            let key = split.key(self.declared, index);
            splits.push(split);

            let Some(entry) = value.value.entry(key) else {
                let message = format!("this map has no value for `{key}`");
                let missing = error(message, value.origin, "incomplete");

                return Ok(Picked {
                    value: Err(missing.help(format!("add `{key} = …`"))),
                    splits,
                    stopped_at,
                });
            };
            value = self.compiler.in_force(entry)?;
        }

        Ok(Picked {
            value: Ok(value),
            splits,
            stopped_at,
        })
    }

    /// What was picked, where that is no map.
    pub(super) fn present(&mut self, picked: Picked) -> Checked<Located> {
        let value = picked.value.or_else(|missing| self.fail(missing))?;
        let Some(split) = picked.stopped_at else {
            return Ok(value);
        };

        let help = match split {
            Split::Sex => "`recruit_female_share` divides recruits between the sexes",
            Split::GrowthGroup => "`recruit_group_share` divides recruits among the growth groups",
            Split::Season => "it holds for the whole year, or for one day of it",
            Split::Area => "a fleet has one area",
        };
        let message = format!("this cannot be given by {}", split.word());

        self.fail(error(message, value.span, "").help(help))
    }

    pub(super) fn part(&mut self, value: &Located, place: Place) -> Checked<Located> {
        let picked = self.pick(value, place)?;

        self.present(picked)
    }

    /// What the keys of a map are. Areas may be called `female` and `male`.
    fn split_of(&mut self, keys: &[&Name], is_within_an_area: bool) -> Checked<Split> {
        let declared = self.declared;
        let order = match is_within_an_area {
            true => [Split::Season, Split::GrowthGroup, Split::Sex, Split::Area],
            false => [Split::Season, Split::GrowthGroup, Split::Area, Split::Sex],
        };
        let found = order
            .into_iter()
            .find(|split| keys.iter().any(|key| split.has(declared, &key.key)));

        if found == Some(Split::Sex) && declared.sexes == 1 {
            let message = "this is given by sex, but the stock has its sexes combined";
            let help = "add `sexes = [female, male]` to the stock";
            return self.fail(error(message, keys[0].span, "").help(help));
        }

        let split = found.unwrap_or(Split::Area);
        let mut checked = Ok(split);

        for key in keys.iter().filter(|key| !split.has(declared, &key.key)) {
            self.report_unknown_key(key, found);
            checked = Err(Reported);
        }
        checked
    }

    /// `split` is what the map's other keys are, if any of them is known.
    fn report_unknown_key(&mut self, key: &Name, split: Option<Split>) {
        let (declared, reporter) = (self.declared, &mut self.compiler.reporter);

        if split == Some(Split::Sex) {
            let error = error("the sexes are `female` and `male`", key.span, "unknown sex");
            reporter.report(error.help("use one of them"));
            return;
        }

        let split = split.or_else(|| {
            [Split::Area, Split::Season, Split::GrowthGroup]
                .into_iter()
                .find(|split| !split.names(declared).is_empty())
        });
        let split = split.unwrap_or(Split::Area);

        declared.report_unknown(key, split.word(), split.names(declared), reporter);
    }
}
