//! The stock-recruit curves, and how recruits are shared out.

use ndarray::Array2;

use super::builder::StockBuilder;
use super::change::Holder;
use super::split::{Place, Split};
use crate::compile::Compiler;
use crate::compile::bindings::UNBOUND;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Form, Located, Model, Unit};
use crate::compile::words::rounded;
use crate::diagnostic::Span;
use crate::ir::Domain;
use crate::limits;
use crate::model::{Curve, CurveForm, Recruitment};

pub const RECRUITMENT_SETTINGS: [&str; 6] = [
    "recruitment",
    "recruit_share",
    "recruit_group_share",
    "recruit_female_share",
    "recruit_multiplier",
    "given_recruits",
];

/// Three thirds, written to six digits, still make a whole.
const SHARE_TOLERANCE: f64 = 1.5e-6;

/// A setting's value in each area.
#[derive(Clone)]
pub(super) struct ByArea<T> {
    pub values: Vec<T>,
    /// Otherwise one value was given, and stands for each.
    pub is_by_area: bool,
    pub span: Span,
}

impl StockBuilder<'_, '_> {
    pub(super) fn recruitment(&mut self) -> Checked<Recruitment> {
        let example = Form::BevertonHolt.signature().example;
        let written = self.required(Holder::Stock, "recruitment", example);
        let written = written.and_then(|value| self.by_area(&value));
        let curves = written.clone().and_then(|written| self.curves(&written));

        let female_share = self.female_share();
        let group_share = self.group_share();
        let lag = self.recruit_lag();
        let multiplier = self.area_numbers(Wanted::amount("`recruit_multiplier`", Unit::NONE));
        let given = self.area_numbers(Wanted::amount("`given_recruits`", Unit::FISH));
        let is_separate = written.map(|written| written.is_by_area && written.values.len() > 1);
        let area_share = self.area_share(is_separate);

        let curves = curves?;
        let area_share = area_share?.unwrap_or_else(|| shares_of_r0(&curves));
        let (given, multiplier) = (given?, multiplier?);
        let (given_span, multiplier_span) = (span_of(&given), span_of(&multiplier));

        let recruitment = Recruitment {
            given: given.map(|given| given.divided(&area_share)),
            multiplier: multiplier.map_or(vec![1.0; area_share.len()], |own| own.values),
            lag: lag?,
            group_share: group_share?,
            female_share: female_share?,
            curves,
            area_share,
        };

        self.warnings()
            .check_recruitment(&recruitment, multiplier_span, given_span);
        Ok(recruitment)
    }

    fn curves(&mut self, written: &ByArea<Located>) -> Checked<Vec<Curve>> {
        let count = if written.is_by_area { usize::MAX } else { 1 };
        let values = written.values.iter().take(count);

        each(values.map(|value| self.recruit_curve(value)))
    }

    fn recruit_curve(&mut self, value: &Located) -> Checked<Curve> {
        let Some(model) = self.compiler.model_of(value, &Form::RECRUITMENT)? else {
            let help = "write `beverton_holt(…)`, `ricker(…)`, `hockey_stick(…)` or `constant(…)`";
            return (self.compiler).mismatch(value, "a stock-recruit curve", Some(help));
        };

        if model.form == Form::Survival && self.compiler.spawning_unit(value.span)? != Unit::EGGS {
            let message = "`survival` needs spawning output in numbers of pups";
            let help = "give the stock a `fecundity` in `eggs`, as in `[0, 0, 4, 6] eggs`";
            return self.fail(error(message, value.span, "").help(help));
        }

        Ok(Curve {
            form: curve_form(&model),
            r0: model.optional("r0").unwrap_or(model.number("recruits")),
            ssb0: model.optional("ssb0"),
        })
    }

    /// It is the same in every year, since the years between are kept as a run goes.
    pub(super) fn recruit_lag(&mut self) -> Checked<usize> {
        let first_age = self.structure()?.first_age;

        let (lag, _) = self.in_year(Some(UNBOUND), |stock| {
            match stock.setting_in_all_years(Holder::Stock, "recruit_lag")? {
                Some(value) => {
                    let range = first_age as u64..=2 * limits::AGES as u64;
                    Ok(stock.compiler.whole(&value, "`recruit_lag`", range)? as usize)
                }
                None => Ok(first_age),
            }
        });
        lag
    }

    pub(super) fn by_area(&mut self, value: &Located) -> Checked<ByArea<Located>> {
        let places =
            (0..self.declared.area_count()).map(|own| Place::default().with(Split::Area, own));
        let picked = each(places.map(|place| self.pick(value, place)))?;

        Ok(ByArea {
            is_by_area: picked.iter().any(|picked| picked.is_by(Split::Area)),
            values: each(picked.into_iter().map(|picked| self.present(picked)))?,
            span: value.span,
        })
    }

    /// Of the setting that `wanted` names.
    fn area_numbers(&mut self, wanted: Wanted) -> Checked<Option<ByArea<f64>>> {
        let Some(value) = self.stock_setting(wanted.name.trim_matches('`'))? else {
            return Ok(None);
        };

        let parts = self.by_area(&value)?;
        let numbers = (parts.values.iter()).map(|part| self.compiler.usual_number(part, wanted));

        Ok(Some(ByArea {
            values: each(numbers)?,
            is_by_area: parts.is_by_area,
            span: parts.span,
        }))
    }

    /// `[area, growth group]`
    fn shares_by_group(&mut self, value: &Located, name: &str) -> Checked<Array2<f64>> {
        let mut shares = self.for_each_group(0.0);

        for ((area, group), share) in shares.indexed_iter_mut() {
            let place = (Place::default().with(Split::Area, area)).with(Split::GrowthGroup, group);
            let part = self.part(value, place)?;

            *share = (self.compiler).usual_number(&part, Wanted::plain(name, Domain::Share))?;
        }

        Ok(shares)
    }

    fn for_each_group(&self, value: f64) -> Array2<f64> {
        let groups = self.declared.growth_groups.len().max(1);

        Array2::from_elem((self.declared.area_count(), groups), value)
    }

    fn female_share(&mut self) -> Checked<Array2<f64>> {
        match self.stock_setting("recruit_female_share")? {
            Some(value) if self.declared.sexes == 1 => {
                self.needs_two_sexes("recruit_female_share", &value)
            }
            Some(value) => self.shares_by_group(&value, "`recruit_female_share`"),
            None => Ok(self.for_each_group(0.5)),
        }
    }

    fn group_share(&mut self) -> Checked<Array2<f64>> {
        let Some(value) = self.stock_setting("recruit_group_share")? else {
            return match self.declared.growth_groups.len() {
                0 | 1 => Ok(self.for_each_group(1.0)),
                _ => self.missing_shares("recruit_group_share", Split::GrowthGroup),
            };
        };

        let mut shares = self.shares_by_group(&value, "`recruit_group_share`")?;
        for mut of_area in shares.rows_mut() {
            let whole = self.compiler.whole_shares(of_area.to_vec(), value.span)?;
            of_area.assign(&ndarray::aview1(&whole));
        }

        Ok(shares)
    }

    /// None where the curves themselves say how many recruits each area has.
    fn area_share(&mut self, is_separate: Checked<bool>) -> Checked<Option<Vec<f64>>> {
        if is_separate == Ok(true) {
            return self.check_separate().map(|()| None);
        }

        match self.area_numbers(Wanted::plain("`recruit_share`", Domain::Share))? {
            Some(shares) => (self.compiler.whole_shares(shares.values, shares.span)).map(Some),
            None if self.declared.area_count() == 1 || is_separate? => Ok(None),
            None => self.missing_shares("recruit_share", Split::Area),
        }
    }

    fn missing_shares<T>(&mut self, key: &str, split: Split) -> Checked<T> {
        let example = format!("{{ {} = … }}", split.names(self.declared).join(" = …, "));

        self.fail(self.block_of(Holder::Stock)?.missing(key, &example))
    }

    /// A scenario that splits the stock into populations leaves the declared shares unused, and
    /// that is no error.
    fn check_separate(&mut self) -> Checked<()> {
        let is_split_later = (self.changes.iter())
            .rfind(|change| change.is_of_the_stock(&["recruitment", "recruit_share"]))
            .is_some_and(|change| change.setting == "recruitment");
        let refused: &[&str] = match is_split_later {
            true => &["movement"],
            false => &["movement", "recruit_share"],
        };

        for key in refused {
            if let Some(value) = self.stock_setting(key)? {
                let message = format!("areas with their own stock-recruit curves take no `{key}`");
                let help =
                    "they are separate populations; take this out, or give one curve for all";
                return self.fail(error(message, value.span, "").help(help));
            }
        }

        Ok(())
    }
}

impl Compiler<'_> {
    /// Checks that shares sum to 100%, and takes off what rounding left over.
    pub fn whole_shares(&mut self, shares: Vec<f64>, span: Span) -> Checked<Vec<f64>> {
        let sum: f64 = shares.iter().sum();
        let gap = (sum - 1.0).abs();
        if gap <= SHARE_TOLERANCE {
            return Ok(shares.into_iter().map(|share| share / sum).collect());
        }

        let message = format!("these shares sum to {}%, not 100%", rounded(100.0 * sum));
        let verb = if sum < 1.0 { "add" } else { "take off" };
        let help = format!("{verb} {}%", rounded((1e9 * gap).round() / 1e7));

        self.fail_here(error(message, span, "must sum to 100%").help(help))
    }
}

impl ByArea<f64> {
    /// One value is a total, which the areas share.
    fn divided(self, shares: &[f64]) -> Vec<f64> {
        match self.is_by_area {
            true => self.values,
            false => shares.iter().map(|share| share * self.values[0]).collect(),
        }
    }
}

fn span_of(setting: &Option<ByArea<f64>>) -> Option<Span> {
    setting.as_ref().map(|setting| setting.span)
}

fn shares_of_r0(curves: &[Curve]) -> Vec<f64> {
    let total: f64 = curves.iter().map(|curve| curve.r0).sum();

    curves.iter().map(|curve| curve.r0 / total).collect()
}

fn curve_form(model: &Model) -> CurveForm {
    let steepness = model.number("steepness");

    match model.form {
        Form::BevertonHolt if model.number("flat_top") > 0.0 => CurveForm::FlatTopped { steepness },
        Form::BevertonHolt => CurveForm::BevertonHolt { steepness },
        Form::Shepherd => CurveForm::Shepherd {
            steepness,
            c: model.number("c"),
        },
        Form::Ricker => CurveForm::Ricker { steepness },
        Form::RickerPower => CurveForm::RickerPower {
            steepness,
            gamma: model.number("gamma"),
        },
        Form::Survival => CurveForm::Survival {
            z_fraction: model.number("z_fraction"),
            beta: model.number("beta"),
        },
        Form::HockeyStick => CurveForm::HockeyStick {
            hinge: model.number("hinge"),
            floor: model.number("floor"),
        },
        _ => CurveForm::Constant,
    }
}
