//! `at(spr = 40%).dead_catch`, and `at.ssb` within its brackets.

use std::sync::Arc;

use super::arguments::Call;
use super::part::NamedPart;
use super::wanted::Wanted;
use crate::compile::Compiler;
use crate::compile::declare::made_name;
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::tree::Suffix;
use crate::compile::value::{Needs, Scalar};
use crate::diagnostic::Span;
use crate::ir::{At, Formula, Measure, Quantity};
use crate::syntax::tree::{Argument, Name};

impl<'a> Compiler<'a> {
    /// Takes from `rest` the quantity that follows the brackets.
    pub(super) fn at_call(
        &mut self,
        call: Call<'a>,
        rest: &mut &[Suffix<'a>],
        span: Span,
    ) -> Checked<Scalar> {
        let measure = self.measure_after_at(rest, span);

        let (scenarios, others): (Vec<_>, Vec<_>) =
            call.arguments.iter().partition(|own| names_a_scenario(own));
        let ([argument], [] | [_]) = (&others[..], &scenarios[..]) else {
            let error = error("`at` takes one quantity and its value", call.span, "");
            return self.fail(error.help("write it as in `at(spr = 40%).dead_catch`"));
        };

        let scenario = scenarios
            .first()
            .map(|own| self.one_scenario(&own.value, "at(spr = 40%, scenario = base)"));
        let held = match &argument.name {
            Some(name) => self.held_by_at(name),
            None => Ok(Measure::total(Quantity::Effort)),
        };

        let written = self.evaluate(&argument.value)?;
        let written = self.scope.read_in_the_run(&written);
        let held = held?;

        let name = format!("the {} in `at`", held.quantity.name());
        let wanted = Wanted::amount(&name, self.quantity_unit(held.quantity, call.span)?);
        let value = self.demand(&written, wanted, Needs::OF_A_YEAR | Needs::TRIED)?;

        self.warnings()
            .check_value_for(held.quantity, &value, written.span);

        let measure = measure?;
        let unit = self.quantity_unit(measure.quantity, span)?;
        let at = At {
            held,
            value: value.formula.clone(),
            measure,
            scenario: scenario.transpose()?,
            span,
        };

        let whole = self.derived(Formula::At(Arc::new(at)), &[value], call.span)?;

        Ok(Scalar {
            unit,
            needs: whole.needs.without(Needs::TRIED) | Needs::AT,
            ..whole
        })
    }

    /// `at.ssb` or `at.depletion`, of the stock or of an area.
    pub(super) fn tried(&mut self, rest: &mut &[Suffix<'a>], span: Span) -> Checked<Scalar> {
        let measure = self.measure_after_at(rest, span)?;

        if !matches!(measure.quantity, Quantity::Ssb | Quantity::Depletion) {
            let message = "only `at.ssb` and `at.depletion` are solved with the F being tried";
            let help =
                "write `biomass` for that of 1 January, or `at(spr = 40%).QUANTITY` for any other";
            return self.fail(error(message, span, "").help(help));
        }

        let unit = self.quantity_unit(measure.quantity, span)?;
        Ok(Scalar::new(Formula::Tried(measure), unit, Needs::TRIED))
    }

    /// `spr`, `east.effort` or `trawl.spring.f`
    fn held_by_at(&mut self, name: &Name) -> Checked<Measure> {
        let words: Vec<Name> = (name.text.split('.'))
            .map(|word| made_name(word.trim().to_owned(), name.span))
            .collect();
        let fields: Vec<Suffix> = words.iter().map(Suffix::Field).collect();

        let mut rest = &fields[..];
        let (part, quantity) = self.take_part_and_name(&mut rest)?;
        let quantity = self.quantity(quantity)?;
        let measure = self.defined_measure(part, quantity, name.span)?;
        if rest.is_empty() {
            return Ok(measure);
        }

        let message = format!("`{}` is not a quantity", name.text);
        self.fail(error(message, name.span, "").help("write it as in `at(trawl.landings = 90 t)`"))
    }

    fn measure_after_at(&mut self, rest: &mut &[Suffix<'a>], span: Span) -> Checked<Measure> {
        let (part, name) = self.take_part_and_name(rest)?;
        let quantity = self.take_quantity(name, rest)?;

        self.defined_measure(part, quantity, span)
    }

    fn take_part_and_name<'n>(
        &mut self,
        rest: &mut &[Suffix<'n>],
    ) -> Checked<(Option<NamedPart<'a>>, &'n Name)> {
        Ok(match **rest {
            [Suffix::Field(part), Suffix::Field(next), ..] => {
                *rest = &rest[2..];

                let part = self.part_meant_by(part).unwrap_or_else(|| self.part(part));
                let (part, quantity) = self.take_season(part?, next, rest)?;
                (Some(part), quantity)
            }
            [Suffix::Field(quantity), ..] => {
                *rest = &rest[1..];
                (None, quantity)
            }
            _ => return Err(Reported),
        })
    }

    fn defined_measure(
        &mut self,
        part: Option<NamedPart>,
        quantity: Quantity,
        span: Span,
    ) -> Checked<Measure> {
        self.check_part_has(quantity, part.as_ref(), span)?;
        self.check_is_defined(quantity, span)?;
        Ok(NamedPart::measure(part.as_ref(), quantity))
    }
}

fn names_a_scenario(argument: &Argument) -> bool {
    argument
        .name
        .as_ref()
        .is_some_and(|name| name.key == "scenario")
}
