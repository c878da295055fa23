//! Spawning output per fish.

use super::by_age::{Frame, by_age_array};
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error, warning};
use crate::compile::value::{Located, Scalar, Unit, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::Domain;
use crate::model::ByAge;

/// A smooth curve of maturity never reaches 0. Up to this much at age 0 is only its tail.
const TAIL: f64 = 0.05 + 1e-9;

impl<'a> Compiler<'a> {
    /// The unit of `ssb`: that of the declared `fecundity`, in every scenario.
    pub fn spawning_unit(&mut self, span: Span) -> Checked<Unit> {
        if let Some(unit) = self.stock_cache.spawning_unit {
            return Ok(unit);
        }
        let Some(written) = self.need_stock(span)?.get("fecundity") else {
            return Ok(Unit::WEIGHT);
        };
        let sample = |compiler: &mut Self| {
            let value = compiler.in_file_scope(|compiler| compiler.evaluate(written))?;
            compiler
                .sample(&value)
                .and_then(|sample| compiler.maybe_flawed(&sample))
        };
        let unit = self
            .with(&[(Slot::YEAR, BEFORE)], |compiler| {
                compiler.enter("fecundity", written.span, sample)
            })?
            .unit;
        if unit != Unit::EGGS && unit != Unit::WEIGHT {
            let error = error(
                "`fecundity` needs a unit of eggs or of weight",
                written.span,
                unit.in_words(),
            );
            return self.fail(error.help(
                "write `eggs`, `kg` or the like after it, as in `[0, 0.4, 2.6] million eggs`",
            ));
        }
        self.stock_cache.spawning_unit = Some(unit);
        Ok(unit)
    }

    /// One number with the unit of a whole setting.
    fn sample(&mut self, value: &Located) -> Checked<Located> {
        match &value.value {
            Value::Map(entries) => self.sample(&entries[0].1),
            Value::List(items) if !items.is_empty() => self.sample(&items[0]),
            Value::Applied(operation, operands) => {
                let operands = each(operands.iter().map(|operand| self.sample(operand)))?;
                self.apply(*operation, &operands, value.origin)
            }
            Value::Model(_) | Value::List(_) => Ok(value.with(Scalar::plain(1.0))),
            _ => Ok(value.clone()),
        }
    }

    pub(super) fn fecundity(
        &mut self,
        frame: &Frame,
        stock_weight: &Checked<ByAge>,
        changes: &[Change<'a>],
    ) -> Checked<ByAge> {
        let [given, maturity, female_share, males] =
            ["fecundity", "maturity", "female_share", "males_in_ssb"]
                .map(|key| self.setting(Holder::Stock, key, changes));
        let (given, maturity, female_share, males) = (given?, maturity?, female_share?, males?);
        let shares = self.spawning_shares(frame, female_share.as_ref(), males.as_ref());
        let (fecundity, span) = match (&given, &maturity) {
            (Some(given), _) => {
                for unused in [&maturity, &female_share, &males].into_iter().flatten() {
                    let warning = warning(
                        Warning::NoEffect,
                        "this has no effect, since `fecundity` is given",
                        unused.span,
                        "not used",
                    );
                    self.warn(
                        warning
                            .at(given.span, "this is used")
                            .help("`fecundity` is the whole spawning output of a fish"),
                    );
                }
                self.warnings().check_fecundity_follows(changes, given.span);
                let checked = maturity
                    .map(|maturity| self.maturity(&maturity, frame, &shares.clone()?, false))
                    .transpose();
                (
                    checked
                        .and(shares)
                        .and(self.given_fecundity(given, frame))?,
                    given.span,
                )
            }
            (None, Some(maturity)) => {
                let shares = shares?;
                (
                    self.maturity(maturity, frame, &shares, true)?
                        * shares
                        * stock_weight.as_ref().map_err(|&e| e)?,
                    maturity.span,
                )
            }
            (None, None) => {
                let error = self
                    .block_of(Holder::Stock)?
                    .missing("maturity", "logistic(a50 = 3, a95 = 5)");
                return self.fail(
                    error.help("add a line such as `maturity = logistic(a50 = 3, a95 = 5)`, or give `fecundity`"),
                );
            }
        };
        self.check_age_zero(frame, &fecundity, span)
            .map(|()| fecundity)
    }

    fn check_age_zero(&mut self, frame: &Frame, output: &ByAge, span: Span) -> Checked<()> {
        if frame.structure.first_age > 0 || output.column(0).iter().all(|&output| output == 0.0) {
            return Ok(());
        }
        let error = error("age 0 may not spawn", span, "above 0 at age 0");
        self.fail_here(
            error.help("fish of age 0 come from the same year's spawning; make the first value 0"),
        )
    }

    /// The share of the mature fish of each cell that count in SSB.
    fn spawning_shares(
        &mut self,
        frame: &Frame,
        female_share: Option<&Located>,
        males: Option<&Located>,
    ) -> Checked<ByAge> {
        let structure = frame.structure;
        let ones = ByAge::ones((structure.compartments(), structure.ages));
        match (structure.sexes, female_share, males) {
            (1, _, Some(males)) => self.needs_two_sexes("males_in_ssb", males),
            (1, Some(share), _) => {
                self.by_age(share, frame, Wanted::plain("`female_share`", Domain::Share))
            }
            (1, None, _) => Ok(ones),
            (_, Some(share), _) => {
                let error = error(
                    "a stock with two sexes takes no `female_share`",
                    share.span,
                    "",
                );
                self.fail(error.help(
                    "the share follows from `recruit_female_share`, mortality and `sex_change`",
                ))
            }
            (_, None, males) => {
                let males = males.map_or(Ok(0.0), |males| {
                    self.number(males, Wanted::plain("`males_in_ssb`", Domain::Share))
                })?;
                Ok(ByAge::from_shape_fn(ones.dim(), |(compartment, _)| {
                    if compartment % 2 == 0 { 1.0 } else { males }
                }))
            }
        }
    }

    pub(super) fn needs_two_sexes<T>(&mut self, key: &str, value: &Located) -> Checked<T> {
        let error = error(
            format!("`{key}` needs a stock with two sexes"),
            value.span,
            "",
        );
        self.fail(error.help("add `sexes = [female, male]` to the stock"))
    }

    /// It need not be given for males that do not count.
    fn maturity(
        &mut self,
        value: &Located,
        frame: &Frame,
        shares: &ByAge,
        is_used: bool,
    ) -> Checked<ByAge> {
        let structure = frame.structure;
        let row = |compartment: usize| {
            let picked = self.pick_for(value, structure, compartment)?;
            if picked.value.is_err()
                && compartment % structure.sexes == 1
                && shares.row(compartment).sum() == 0.0
            {
                return Ok(vec![0.0; structure.ages]);
            }
            let part = self.present(picked)?;
            let mut row = self.ages(
                &part,
                frame,
                compartment,
                Wanted::plain("`maturity`", Domain::Share),
            )?;
            let is_curve = matches!(part.value, Value::Model(_) | Value::Applied(..));
            if is_used && structure.first_age == 0 && is_curve && row[0] > 0.0 && row[0] <= TAIL {
                let warning = warning(
                    Warning::Assumed,
                    "age 0 may not spawn, so its maturity is taken as 0",
                    part.span,
                    "just above 0 at age 0",
                );
                self.warn(
                    warning.help("to say so yourself, multiply the curve by `knife_edge(age = 1)`"),
                );
                row[0] = 0.0;
            }
            self.warnings().check_rises("`maturity`", &row, part.span);
            Ok(row)
        };
        Ok(by_age_array(
            structure,
            &each((0..structure.compartments()).map(row))?,
        ))
    }

    /// Males spawn only where the map by sex names them.
    fn given_fecundity(&mut self, value: &Located, frame: &Frame) -> Checked<ByAge> {
        let (structure, wanted) = (
            frame.structure,
            Wanted::amount("`fecundity`", self.spawning_unit(value.span)?),
        );
        let row = |compartment: usize| {
            let picked = self.pick_for(value, structure, compartment)?;
            if compartment % structure.sexes == 1 && (!picked.by_sex || picked.value.is_err()) {
                return Ok(vec![0.0; structure.ages]);
            }
            let part = self.present(picked)?;
            self.ages(&part, frame, compartment, wanted)
                .inspect(|row| self.warnings().check_rises(wanted.name, row, part.span))
        };
        Ok(by_age_array(
            structure,
            &each((0..structure.compartments()).map(row))?,
        ))
    }
}
