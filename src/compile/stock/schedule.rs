//! Selectivity, retention and release mortality: a value by age, times a curve by length.

use super::by_age::{Frame, ln_19};
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::declare::Named;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Form, Located, Operation, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Domain, Operator};
use crate::model::{LengthCurve, Schedule};

/// Where a schedule is worked out.
#[derive(Clone, Copy)]
pub struct Spot<'s, 'a> {
    pub frame: &'s Frame,
    pub compartment: usize,
    pub changes: &'s [Change<'a>],
}

/// A schedule, and where its curve by length was written.
type Written = (Schedule, Option<Span>);

impl<'a> Compiler<'a> {
    pub(super) fn schedule(
        &mut self,
        value: &Located,
        spot: Spot<'_, 'a>,
        wanted: Wanted,
    ) -> Checked<Written> {
        let part = self.part_for(value, spot.frame.structure, spot.compartment)?;
        let ones = || vec![1.0; spot.frame.structure.ages];
        match &part.value {
            Value::Name(name) => match self.declared.values.get(&name.key) {
                Some(Named::Selectivity(index)) => self.named_selectivity(index, spot, wanted),
                _ => self.mismatch(&part, "a selectivity, or a value by age or by length", None),
            },
            Value::Model(model) if model.form.is_by_length() => Ok((
                Schedule {
                    by_age: ones(),
                    by_length: Some(self.length_curve(&part, spot, wanted)?),
                },
                Some(part.span),
            )),
            Value::Applied(Operation::Binary(Operator::Multiply), factors)
                if involves_length(&part.value) =>
            {
                let free = Wanted {
                    domain: Domain::NotNegative,
                    ..wanted
                };
                let (left, right) = (
                    self.schedule(&factors[0], spot, free),
                    self.schedule(&factors[1], spot, free),
                );
                self.product(left?, right?, &part, wanted)
            }
            _ => Ok((
                Schedule {
                    by_age: self.ages(&part, spot.frame, spot.compartment, wanted)?,
                    by_length: None,
                },
                None,
            )),
        }
    }

    fn product(
        &mut self,
        (left, first): Written,
        (right, second): Written,
        whole: &Located,
        wanted: Wanted,
    ) -> Checked<Written> {
        if let Some((first, second)) = first.zip(second) {
            let error =
                error("two curves by length cannot be multiplied", second, "").at(first, "");
            return self.fail(error.help("give their product for each bin with `by_length([…])`"));
        }
        let by_age: Vec<_> = left
            .by_age
            .iter()
            .zip(&right.by_age)
            .map(|(left, right)| left * right)
            .collect();
        let by_length = left.by_length.or(right.by_length);
        let by_bin = if let Some(LengthCurve::ByBin(values)) = &by_length {
            &values[..]
        } else {
            &[]
        };
        let highest = by_age.iter().chain(by_bin).copied().fold(0.0, f64::max);
        self.number(&whole.with(Scalar::plain(highest)), wanted)?;
        Ok((Schedule { by_age, by_length }, first.or(second)))
    }

    fn named_selectivity(
        &mut self,
        index: usize,
        spot: Spot<'_, 'a>,
        wanted: Wanted,
    ) -> Checked<Written> {
        self.doubts.use_selectivity(index);
        let [age, length] = ["age", "length"]
            .map(|key| self.setting(Holder::Selectivity(index), key, spot.changes));
        if matches!((&age, &length), (Ok(None), Ok(None))) {
            return self.fail(
                self.declared.selectivities[index]
                    .missing("age", Form::Logistic.signature().example),
            );
        }
        let by_age = age.and_then(|age| {
            age.map(|age| self.ages(&age, spot.frame, spot.compartment, wanted))
                .transpose()
        });
        let length = length?
            .map(|length| self.part_for(&length, spot.frame.structure, spot.compartment))
            .transpose()?;
        let by_length = length
            .as_ref()
            .map(|length| self.length_curve(length, spot, wanted))
            .transpose()?;
        let by_age = by_age?.unwrap_or_else(|| vec![1.0; spot.frame.structure.ages]);
        Ok((
            Schedule { by_age, by_length },
            length.map(|length| length.span),
        ))
    }

    pub fn check_unused_selectivity(&mut self, index: usize) -> Checked<()> {
        self.need_stock(self.declared.selectivities[index].name().span)?;
        let frame = self.frame(&[])?;
        let wanted = Wanted::amount("`selectivity`", Unit::NONE);
        let spots = (0..frame.structure.sexes).map(|compartment| Spot {
            frame: &frame,
            compartment,
            changes: &[],
        });
        each(spots.map(|spot| self.named_selectivity(index, spot, wanted))).map(drop)
    }

    fn length_curve(
        &mut self,
        value: &Located,
        spot: Spot,
        wanted: Wanted,
    ) -> Checked<LengthCurve> {
        if matches!(value.value, Value::List(_)) {
            return self.by_bin(value, spot, wanted);
        }
        let Some(model) = self.model_of(
            value,
            &[Form::SizeLimit, Form::LogisticByLength, Form::ByLength],
        )?
        else {
            let help = "write `logistic(l50 = …, l95 = …)`, `size_limit(…)`, or a list with a value for each length bin";
            return self.mismatch(value, "a curve by length", Some(help));
        };

        if let Some(lengths) =
            &spot.frame.known_growth()?.compartments[spot.compartment].mean_length
        {
            self.warnings().check_curve_by_length(&model, lengths);
        }

        Ok(match (model.argument("values"), model.optional("l50")) {
            (Some(values), _) => self.by_bin(values, spot, wanted)?,
            (_, Some(l50)) => LengthCurve::SizeLimit {
                min: l50,
                max: None,
                width: (model.number("l95") - l50) / ln_19(),
                top: 1.0,
            },
            _ => LengthCurve::SizeLimit {
                min: model.optional("min").unwrap_or(f64::NEG_INFINITY),
                max: model.optional("max"),
                width: model.number("width"),
                top: model.optional("top").unwrap_or(1.0),
            },
        })
    }

    fn by_bin(&mut self, list: &Located, spot: Spot, wanted: Wanted) -> Checked<LengthCurve> {
        let values = self.numbers(list, wanted)?;
        self.warnings().check_usual(wanted.name, &values, list);

        let (message, help) = match spot.frame.known_growth()?.bins {
            Some(bins) if bins == values.len() => return Ok(LengthCurve::ByBin(values)),
            Some(bins) => (
                format!(
                    "this has {} values, but the stock has {bins} length bins",
                    values.len()
                ),
                "give one for each bin",
            ),
            None => (
                "this has a value for each length bin, but the stock has none".into(),
                "give the stock `length_bins`",
            ),
        };
        self.fail_here(error(message, list.origin, format!("{} values", values.len())).help(help))
    }
}

/// A named selectivity may have a part by length.
fn involves_length(value: &Value) -> bool {
    match value {
        Value::Model(model) => model.form.is_by_length(),
        Value::Applied(_, operands) => operands
            .iter()
            .any(|operand| involves_length(&operand.value)),
        _ => matches!(value, Value::Name(_)),
    }
}
