//! The stock-recruit curves, and how recruits are shared out.

use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Form, Located, Unit};
use crate::compile::words::rounded;
use crate::diagnostic::Span;
use crate::ir::Domain;
use crate::model::{Curve, CurveForm, Recruitment};

pub const RECRUITMENT_SETTINGS: [&str; 5] = [
    "recruitment",
    "recruit_share",
    "recruit_female_share",
    "recruit_multiplier",
    "given_recruits",
];

/// Three thirds, written to six digits, still make a whole.
const SHARE_TOLERANCE: f64 = 1.5e-6;

impl<'a> Compiler<'a> {
    pub(super) fn recruitment(&mut self, changes: &[Change<'a>]) -> Checked<Recruitment> {
        let example = Form::BevertonHolt.signature().example;
        let written = self
            .required(Holder::Stock, "recruitment", example, changes)
            .and_then(|value| self.by_area(&value));
        let curves = written.clone().and_then(|(curves, by_area)| {
            each(
                curves
                    .iter()
                    .take(if by_area { usize::MAX } else { 1 })
                    .map(|curve| self.recruit_curve(curve)),
            )
        });
        let female_share = self.recruit_female_share(changes);
        let multiplier =
            self.area_numbers(Wanted::amount("`recruit_multiplier`", Unit::NONE), changes);
        let given = self.area_numbers(Wanted::amount("`given_recruits`", Unit::FISH), changes);
        let is_separate = written.map(|(curves, by_area)| by_area && curves.len() > 1);
        let area_share = self.area_share(is_separate, changes);
        let (curves, areas) = (curves?, self.declared.area_count());
        let total: f64 = curves.iter().map(|curve| curve.r0).sum();
        let area_share =
            area_share?.unwrap_or_else(|| curves.iter().map(|curve| curve.r0 / total).collect());
        let shared = |(numbers, by_area, _): (Vec<f64>, bool, Span)| match by_area {
            true => numbers,
            false => area_share.iter().map(|share| share * numbers[0]).collect(),
        };
        let (given, multiplier) = (given?, multiplier?);
        let [given_span, multiplier_span] =
            [&given, &multiplier].map(|setting| setting.as_ref().map(|&(.., span)| span));

        let recruitment = Recruitment {
            given: given.map(shared),
            curves,
            area_share,
            female_share: female_share?.unwrap_or(vec![0.5; areas]),
            multiplier: multiplier.map_or(vec![1.0; areas], |(numbers, ..)| numbers),
        };

        self.warnings()
            .check_recruitment(&recruitment, multiplier_span, given_span);
        Ok(recruitment)
    }

    fn recruit_curve(&mut self, value: &Located) -> Checked<Curve> {
        let Some(model) = self.model_of(value, &Form::RECRUITMENT)? else {
            let help = "write `beverton_holt(…)`, `ricker(…)`, `hockey_stick(…)` or `constant(…)`";
            return self.mismatch(value, "a stock-recruit curve", Some(help));
        };
        let form = match model.form {
            Form::BevertonHolt => CurveForm::BevertonHolt {
                steepness: model.number("steepness"),
            },
            Form::Ricker => CurveForm::Ricker {
                steepness: model.number("steepness"),
            },
            Form::HockeyStick => CurveForm::HockeyStick {
                hinge: model.number("hinge"),
                floor: model.number("floor"),
            },
            _ => CurveForm::Constant,
        };
        Ok(Curve {
            form,
            r0: model.optional("r0").unwrap_or(model.number("recruits")),
            ssb0: model.optional("ssb0"),
        })
    }

    /// A number for each area, whether they were given by area, and where.
    fn area_numbers(
        &mut self,
        wanted: Wanted,
        changes: &[Change<'a>],
    ) -> Checked<Option<(Vec<f64>, bool, Span)>> {
        let Some(value) = self.setting(Holder::Stock, wanted.name.trim_matches('`'), changes)?
        else {
            return Ok(None);
        };
        let (parts, by_area) = self.by_area(&value)?;
        Ok(Some((
            each(parts.iter().map(|part| self.usual_number(part, wanted)))?,
            by_area,
            value.span,
        )))
    }

    fn recruit_female_share(&mut self, changes: &[Change<'a>]) -> Checked<Option<Vec<f64>>> {
        match self.setting(Holder::Stock, "recruit_female_share", changes)? {
            Some(value) if self.declared.sexes == 1 => {
                self.needs_two_sexes("recruit_female_share", &value)
            }
            _ => Ok(self
                .area_numbers(
                    Wanted::plain("`recruit_female_share`", Domain::Share),
                    changes,
                )?
                .map(|(shares, ..)| shares)),
        }
    }

    /// None where the curves themselves say how many recruits each area has.
    fn area_share(
        &mut self,
        is_separate: Checked<bool>,
        changes: &[Change<'a>],
    ) -> Checked<Option<Vec<f64>>> {
        if is_separate == Ok(true) {
            return self.check_separate(changes).map(|()| None);
        }
        match self.area_numbers(Wanted::plain("`recruit_share`", Domain::Share), changes)? {
            Some((shares, _, span)) => self.whole_shares(shares, span).map(Some),
            None if self.declared.area_count() == 1 || is_separate? => Ok(None),
            None => {
                let example = format!("{{ {} = … }}", self.declared.area_names().join(" = …, "));
                self.fail(
                    self.block_of(Holder::Stock)?
                        .missing("recruit_share", &example),
                )
            }
        }
    }

    /// A scenario that splits the stock into populations leaves the declared shares unused, and that is no error.
    fn check_separate(&mut self, changes: &[Change<'a>]) -> Checked<()> {
        let latest = changes
            .iter()
            .rfind(|change| change.is_of_the_stock(&["recruitment", "recruit_share"]));
        let is_split_later = latest.is_some_and(|change| change.setting == "recruitment");
        for key in ["movement", "recruit_share"]
            .into_iter()
            .take(if is_split_later { 1 } else { 2 })
        {
            if let Some(value) = self.setting(Holder::Stock, key, changes)? {
                let error = error(
                    format!("areas with their own stock-recruit curves take no `{key}`"),
                    value.span,
                    "",
                );
                return self.fail(error.help(
                    "they are separate populations; take this out, or give one curve for all",
                ));
            }
        }
        Ok(())
    }

    /// Checks that shares sum to 100%, and takes off what rounding left over.
    pub fn whole_shares(&mut self, shares: Vec<f64>, span: Span) -> Checked<Vec<f64>> {
        let sum: f64 = shares.iter().sum();
        if (sum - 1.0).abs() <= SHARE_TOLERANCE {
            return Ok(shares.into_iter().map(|share| share / sum).collect());
        }
        let error = error(
            format!("these shares sum to {}%, not 100%", rounded(100.0 * sum)),
            span,
            "must sum to 100%",
        );
        let (word, gap) = (
            if sum < 1.0 { "add" } else { "take off" },
            rounded((1e9 * (sum - 1.0).abs()).round() / 1e7),
        );
        self.fail_here(error.help(format!("{word} {gap}%")))
    }
}
