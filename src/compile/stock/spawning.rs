//! Spawning output per fish, and the mortality that comes before it.

use super::builder::StockBuilder;
use super::by_age::by_age_array;
use super::change::Holder;
use super::frame::Frame;
use super::split::{Place, Split};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error, warning};
use crate::compile::value::{Located, Scalar, Unit, Value};
use crate::compile::words::rounded;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Domain, TOLERANCE};
use crate::model::ByAge;

/// A smooth curve of maturity never reaches 0. Up to this much at age 0 is only its tail.
const TAIL: f64 = 0.05 + 1e-9;

impl Compiler<'_> {
    /// The unit of `ssb`: that of the declared `fecundity`, in every scenario.
    pub fn spawning_unit(&mut self, span: Span) -> Checked<Unit> {
        if let Some(unit) = self.stock_cache.spawning_unit {
            return Ok(unit);
        }

        self.need_stock(span)?;
        let unit = self.stock(&[]).declared_spawning_unit()?;

        self.stock_cache.spawning_unit = Some(unit);
        Ok(unit)
    }
}

impl StockBuilder<'_, '_> {
    pub(super) fn declared_spawning_unit(&mut self) -> Checked<Unit> {
        let Some(written) = self.block_of(Holder::Stock)?.get("fecundity") else {
            return Ok(Unit::WEIGHT);
        };

        let unit = self.compiler.with(&[(Slot::YEAR, BEFORE)], |compiler| {
            compiler.enter("fecundity", written.span, |compiler| {
                let value = compiler.in_file_scope(|compiler| compiler.evaluate(written))?;
                let sample = sample(compiler, &value)?;
                Ok(compiler.maybe_flawed(&sample)?.unit)
            })
        })?;

        if unit != Unit::EGGS && unit != Unit::WEIGHT {
            let message = "`fecundity` needs a unit of eggs or of weight";
            return self.fail(error(message, written.span, unit.in_words()).help(
                "write `eggs`, `kg` or the like after it, as in `[0, 0.4, 2.6] million eggs`",
            ));
        }

        Ok(unit)
    }
}

/// One number with the unit of a whole setting.
fn sample(compiler: &mut Compiler, value: &Located) -> Checked<Located> {
    match &value.value {
        Value::Map(entries) => sample(compiler, &entries[0].1),
        Value::List(items) if !items.is_empty() => sample(compiler, &items[0]),
        Value::Applied(operation, operands) => {
            let operands = each(operands.iter().map(|operand| sample(compiler, operand)))?;
            compiler.apply(*operation, &operands, value.origin)
        }
        Value::Model(_) | Value::List(_) => Ok(value.with(Scalar::plain(1.0))),
        _ => Ok(value.clone()),
    }
}

impl StockBuilder<'_, '_> {
    pub(super) fn fecundity(
        &mut self,
        frame: &Frame,
        stock_weight: &Checked<ByAge>,
    ) -> Checked<ByAge> {
        let [given, maturity, female_share, males] =
            ["fecundity", "maturity", "female_share", "males_in_ssb"]
                .map(|key| self.stock_setting(key));
        let (given, maturity, female_share, males) = (given?, maturity?, female_share?, males?);
        let shares = self.spawning_shares(frame, female_share.as_ref(), males.as_ref());

        if let Some(given) = &given {
            for unused in [&maturity, &female_share, &males].into_iter().flatten() {
                self.warn_beside_fecundity(unused.span, given.span);
            }
            let changes = self.changes;
            self.warnings().check_fecundity_follows(changes, given.span);

            let checked = shares.and_then(|shares| match &maturity {
                Some(maturity) => self.maturity(maturity, frame, &shares, false).map(drop),
                None => Ok(()),
            });
            let fecundity = checked.and(self.given_fecundity(given, frame))?;
            return self.without_age_zero(fecundity, given.span);
        }

        let Some(maturity) = maturity else {
            return self.lacks_maturity();
        };

        let shares = shares?;
        let mature = self.maturity(&maturity, frame, &shares, true)?;
        let fecundity = mature * shares * stock_weight.as_ref().map_err(|&error| error)?;
        self.without_age_zero(fecundity, maturity.span)
    }

    fn lacks_maturity<T>(&mut self) -> Checked<T> {
        const EXAMPLE: &str = "logistic(a50 = 3, a95 = 5)";

        let missing = self.block_of(Holder::Stock)?.missing("maturity", EXAMPLE);
        let help = format!("add a line such as `maturity = {EXAMPLE}`, or give `fecundity`");
        self.fail(missing.help(help))
    }

    fn warn_beside_fecundity(&mut self, unused: Span, fecundity: Span) {
        let message = "this has no effect, since `fecundity` is given";

        self.compiler.warn(
            warning(Warning::NoEffect, message, unused, "not used")
                .at(fecundity, "this is used")
                .help("`fecundity` is the whole spawning output of a fish"),
        );
    }

    /// The output as it is, or an error where recruits would spawn themselves.
    fn without_age_zero(&mut self, output: ByAge, span: Span) -> Checked<ByAge> {
        if self.recruit_lag()? > 0 || output.column(0).iter().all(|&own| own == 0.0) {
            return Ok(output);
        }

        self.fail_here(
            error("age 0 may not spawn", span, "above 0 at age 0")
                .help("fish of age 0 come from the same year's spawning; make the first value 0"),
        )
    }

    /// The share of the mature fish of each compartment and age that count in SSB.
    fn spawning_shares(
        &mut self,
        frame: &Frame,
        female_share: Option<&Located>,
        males: Option<&Located>,
    ) -> Checked<ByAge> {
        let structure = frame.structure;

        let males = match (structure.sexes, female_share, males) {
            (1, _, Some(males)) => return self.needs_two_sexes("males_in_ssb", males),
            (1, Some(share), _) => {
                return self.by_age(share, frame, Wanted::plain("`female_share`", Domain::Share));
            }
            (_, Some(share), _) => {
                let message = "a stock with two sexes takes no `female_share`";
                return self.fail(error(message, share.span, "").help(
                    "the share follows from `recruit_female_share`, mortality and `sex_change`",
                ));
            }
            (_, None, Some(males)) => {
                let wanted = Wanted::plain("`males_in_ssb`", Domain::Share);
                self.compiler.number(males, wanted)?
            }
            (_, None, None) => 0.0,
        };

        let shape = (structure.compartments(), structure.ages);
        Ok(ByAge::from_shape_fn(
            shape,
            |(compartment, _)| match structure.compartment(compartment).is_male() {
                true => males,
                false => 1.0,
            },
        ))
    }

    pub(super) fn needs_two_sexes<T>(&mut self, key: &str, value: &Located) -> Checked<T> {
        let message = format!("`{key}` needs a stock with two sexes");

        self.fail(error(message, value.span, "").help("add `sexes = [female, male]` to the stock"))
    }

    /// It need not be given for males that do not count.
    fn maturity(
        &mut self,
        value: &Located,
        frame: &Frame,
        shares: &ByAge,
        is_used: bool,
    ) -> Checked<ByAge> {
        let rows = each(frame.places().zip(shares.rows()).map(|(place, shares)| {
            let picked = self.pick(value, place)?;
            if picked.value.is_err() && place.compartment().is_male() && shares.sum() == 0.0 {
                return Ok(vec![0.0; frame.structure.ages]);
            }

            let part = self.present(picked)?;
            self.maturity_by_age(&part, frame, place, is_used)
        }))?;

        Ok(by_age_array(frame.structure, &rows))
    }

    fn maturity_by_age(
        &mut self,
        part: &Located,
        frame: &Frame,
        place: Place,
        is_used: bool,
    ) -> Checked<Vec<f64>> {
        let wanted = Wanted::plain("`maturity`", Domain::Share);
        let mut row = self.ages(part, frame, place, wanted)?;

        let is_a_curve = matches!(part.value, Value::Model(_) | Value::Applied(..));
        let has_a_tail = self.recruit_lag()? == 0 && row[0] > 0.0 && row[0] <= TAIL;

        if is_used && is_a_curve && has_a_tail {
            let message = "age 0 may not spawn, so its maturity is taken as 0";
            self.compiler.warn(
                warning(
                    Warning::Assumed,
                    message,
                    part.span,
                    "just above 0 at age 0",
                )
                .help("to say so yourself, multiply the curve by `knife_edge(age = 1)`"),
            );
            row[0] = 0.0;
        }

        self.warnings().check_rises(wanted.name, &row, part.span);
        Ok(row)
    }

    /// Males spawn only where the map by sex names them.
    fn given_fecundity(&mut self, value: &Located, frame: &Frame) -> Checked<ByAge> {
        let wanted = Wanted::amount("`fecundity`", self.compiler.spawning_unit(value.span)?);

        let rows = each(frame.places().map(|place| {
            let picked = self.pick(value, place)?;
            let is_named = picked.is_by(Split::Sex) && picked.value.is_ok();
            if place.compartment().is_male() && !is_named {
                return Ok(vec![0.0; frame.structure.ages]);
            }

            let part = self.present(picked)?;
            let row = self.ages(&part, frame, place, wanted)?;
            self.warnings().check_rises(wanted.name, &row, part.span);
            Ok(row)
        }))?;

        Ok(by_age_array(frame.structure, &rows))
    }

    /// `m_before_spawning` or `f_before_spawning`.
    ///
    /// Stock Synthesis before 3.30.23 could take more than the whole of a season's mortality.
    pub(super) fn share_before_spawning(
        &mut self,
        name: &str,
        frame: &Frame,
        spawning_time: f64,
    ) -> Checked<Option<ByAge>> {
        let domain = match frame.structure.seasons {
            1 => Domain::Share,
            _ => Domain::NotNegative,
        };
        let Some((shares, span)) = self.stock_by_age(Wanted::plain(name, domain), frame)? else {
            return Ok(None);
        };

        let highest = shares.iter().copied().fold(0.0, f64::max);
        if highest <= 1.0 + TOLERANCE {
            return Ok(Some(shares));
        }

        let seasons = &frame.known_growth()?.seasons;
        let length = seasons.length(seasons.moment(spawning_time).season);
        let message = format!("{name} is {}%", rounded(100.0 * highest));
        let help = "it is a share of the spawning season's mortality, from 0 to 100%";

        if highest * length > 1.0 + TOLERANCE {
            return self.fail_here(error(message, span, "too high").help(help));
        }

        let warning = warning(Warning::Implausible, message, span, "above 100%");
        self.compiler.warn(warning.help(help));
        Ok(Some(shares))
    }
}
