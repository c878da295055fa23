//! Selectivity, retention and release mortality: a value by age, times a curve by length.

use super::builder::StockBuilder;
use super::change::{Change, Holder};
use super::frame::Frame;
use super::split::{Place, Split};
use crate::compile::declare::{Named, Settings};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Form, Located, Operation, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Domain, Operator};
use crate::model::{LengthCurve, Schedule};

pub struct WrittenSchedule {
    pub schedule: Schedule,
    /// Where its curve by length was written.
    pub by_length: Option<Span>,
}

impl WrittenSchedule {
    fn new(by_age: Vec<f64>, curve: Option<(LengthCurve, Span)>) -> Self {
        let (by_length, span) = curve.unzip();

        Self {
            schedule: Schedule { by_age, by_length },
            by_length: span,
        }
    }
}

impl StockBuilder<'_, '_> {
    pub(super) fn schedule(
        &mut self,
        value: &Located,
        frame: &Frame,
        place: Place,
        wanted: Wanted,
    ) -> Checked<WrittenSchedule> {
        let part = self.part(value, place)?;

        match &part.value {
            Value::Name(name) => match self.compiler.declared.selectivity_named(name) {
                Some(block) => self.named_selectivity(block, frame, place, wanted),
                None => {
                    let kind = "a selectivity, or a value by age or by length";
                    self.compiler.mismatch(&part, kind, None)
                }
            },
            Value::Model(model) if model.form.is_by_length() => {
                let curve = self.length_curve(&part, frame, place, wanted)?;
                let ones = vec![1.0; frame.structure.ages];
                Ok(WrittenSchedule::new(ones, Some((curve, part.span))))
            }
            Value::Applied(Operation::Binary(Operator::Multiply), factors)
                if involves_length(&part.value) =>
            {
                let domain = Domain::NotNegative;
                let [left, right] = [&factors[0], &factors[1]]
                    .map(|factor| self.schedule(factor, frame, place, Wanted { domain, ..wanted }));
                self.product(left?, right?, &part, wanted)
            }
            _ => {
                let by_age = self.ages(&part, frame, place, wanted)?;
                Ok(WrittenSchedule::new(by_age, None))
            }
        }
    }

    fn product(
        &mut self,
        left: WrittenSchedule,
        right: WrittenSchedule,
        whole: &Located,
        wanted: Wanted,
    ) -> Checked<WrittenSchedule> {
        if let Some((first, second)) = left.by_length.zip(right.by_length) {
            return self.fail(
                error("two curves by length cannot be multiplied", second, "")
                    .at(first, "")
                    .help("give their product for each bin with `by_length([…])`"),
            );
        }

        let span = left.by_length.or(right.by_length);
        let curve = left.schedule.by_length.or(right.schedule.by_length);
        let by_age: Vec<f64> = (left.schedule.by_age.iter().zip(&right.schedule.by_age))
            .map(|(left, right)| left * right)
            .collect();

        let by_bin = match &curve {
            Some(LengthCurve::ByBin(values)) => &values[..],
            _ => &[],
        };
        let highest = by_age.iter().chain(by_bin).copied().fold(0.0, f64::max);
        self.compiler
            .number(&whole.with(Scalar::plain(highest)), wanted)?;

        Ok(WrittenSchedule::new(by_age, curve.zip(span)))
    }

    fn named_selectivity(
        &mut self,
        block: &Settings,
        frame: &Frame,
        place: Place,
        wanted: Wanted,
    ) -> Checked<WrittenSchedule> {
        self.note_selectivity(&block.name().key);

        let holder = Holder::Selectivity(block.name().span);
        let [age, length] = ["age", "length"].map(|key| self.setting(holder, key));
        if matches!((&age, &length), (Ok(None), Ok(None))) {
            let example = Form::Logistic.signature().example;
            return self.fail(block.missing("age", example));
        }

        let by_age = age.and_then(|age| match age {
            Some(age) => self.ages(&age, frame, place, wanted),
            None => Ok(vec![1.0; frame.structure.ages]),
        });

        let mut curve = None;
        if let Some(length) = length? {
            let part = self.part(&length, place)?;
            curve = Some((self.length_curve(&part, frame, place, wanted)?, part.span));
        }

        Ok(WrittenSchedule::new(by_age?, curve))
    }

    fn note_selectivity(&mut self, key: &str) {
        if let Some(Named::Selectivity(index)) = self.compiler.declared.values.get(key) {
            self.compiler.doubts.use_selectivity(index);
        }

        let other = self.changes.first().and_then(Change::other_stock);
        let used = &mut self.compiler.stock_cache.used_selectivities;
        used.insert((other, key.to_owned()));
    }

    /// As if a fleet of the first area used it.
    pub fn check_unused_selectivity(&mut self, index: usize) -> Checked<()> {
        let block = &self.declared.selectivities[index];
        self.compiler.need_stock(block.name().span)?;

        let frame = self.frame()?;
        let wanted = Wanted::amount("`selectivity`", Unit::NONE);
        let places = (0..frame.structure.seasons).flat_map(|season| {
            (frame.places())
                .filter(|place| place.compartment().area == 0)
                .map(move |place| place.with(Split::Season, season))
        });

        each(places.map(|place| self.named_selectivity(block, &frame, place, wanted))).map(drop)
    }

    fn length_curve(
        &mut self,
        value: &Located,
        frame: &Frame,
        place: Place,
        wanted: Wanted,
    ) -> Checked<LengthCurve> {
        if matches!(value.value, Value::List(_)) {
            return self.by_bin(value, frame, wanted);
        }

        let forms = [Form::SizeLimit, Form::LogisticByLength, Form::ByLength];
        let Some(model) = self.compiler.model_of(value, &forms)? else {
            let help = "write `logistic(l50 = …, l95 = …)`, `size_limit(…)`, or a list with a \
                        value for each length bin";
            return (self.compiler).mismatch(value, "a curve by length", Some(help));
        };

        if let Some(lengths) = &frame.sizes(place)?.mean_length {
            self.warnings().check_curve_by_length(&model, lengths);
        }

        if let Some(values) = model.argument("values") {
            return self.by_bin(values, frame, wanted);
        }

        Ok(match model.optional("l50") {
            Some(l50) => LengthCurve::logistic(l50, model.number("l95")),
            None => LengthCurve::SizeLimit {
                min: model.optional("min").unwrap_or(f64::NEG_INFINITY),
                max: model.optional("max"),
                width: model.number("width"),
                top: model.optional("top").unwrap_or(1.0),
            },
        })
    }

    fn by_bin(&mut self, list: &Located, frame: &Frame, wanted: Wanted) -> Checked<LengthCurve> {
        let values = self.compiler.numbers(list, wanted)?;
        let count = values.len();
        self.warnings().check_usual(wanted.name, &values, list);

        let (message, help) = match frame.known_growth()?.bins {
            Some(bins) if bins == count => return Ok(LengthCurve::ByBin(values)),
            Some(bins) => (
                format!("this has {count} values, but the stock has {bins} length bins"),
                "give one for each bin",
            ),
            None => (
                "this has a value for each length bin, but the stock has none".into(),
                "give the stock `length_bins`",
            ),
        };

        self.fail_here(error(message, list.origin, format!("{count} values")).help(help))
    }
}

/// A named selectivity may have a part by length.
fn involves_length(value: &Value) -> bool {
    match value {
        Value::Model(model) => model.form.is_by_length(),
        Value::Applied(_, operands) => operands.iter().any(|own| involves_length(&own.value)),
        _ => matches!(value, Value::Name(_)),
    }
}
