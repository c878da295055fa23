//! Quantities, and the measures that they make with a part of the fishery.

use super::at_age::{lacks_an_age, unknown_by_age};
use super::part::NamedPart;
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, error, suggestion};
use crate::compile::tree::unparenthesized;
use crate::compile::value::{Needs, Scalar, Unit};
use crate::diagnostic::Span;
use crate::ir::{AtAge, Formula, Measure, Part, Quantity, Reference};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

pub fn needs_of(measure: &Measure) -> Needs {
    if measure.quantity.is_known_to_hold() {
        return Needs::STATE;
    }

    match (&measure.part, measure.quantity) {
        (Part::Fleets(_), _)
        | (_, Quantity::Effort | Quantity::F | Quantity::MeanF | Quantity::ApicalF)
        | (_, Quantity::AtAge(..)) => Needs::FISHING | Needs::FLEETS,
        _ => Needs::FISHING,
    }
}

impl<'a> Compiler<'a> {
    pub fn quantity_unit(&mut self, quantity: Quantity, span: Span) -> Checked<Unit> {
        Ok(match quantity {
            Quantity::Catch(catch) if catch.numbers => Unit::FISH,
            Quantity::Catch(_)
            | Quantity::Biomass
            | Quantity::SummaryBiomass
            | Quantity::VulnerableBiomass => Unit::WEIGHT,
            Quantity::Recruits | Quantity::AtAge(AtAge::Numbers, _) => Unit::FISH,
            Quantity::AtAge(AtAge::Catch(catch), _) => {
                self.quantity_unit(Quantity::Catch(catch), span)?
            }
            Quantity::Ssb | Quantity::Ssb0 => self.spawning_unit(span)?,
            Quantity::Effort
            | Quantity::F
            | Quantity::Depletion
            | Quantity::Spr
            | Quantity::MeanF
            | Quantity::ApicalF
            | Quantity::AtAge(AtAge::F, _)
            | Quantity::HarvestRate
            | Quantity::Exploitation => Unit::NONE,
        })
    }

    pub fn quantity(&mut self, name: &Name) -> Checked<Quantity> {
        if let Some(quantity) = Quantity::named(&name.key) {
            return Ok(quantity);
        }

        if AtAge::named(&name.key).is_some() {
            return self.fail(lacks_an_age(name));
        }

        if name.key.ends_with("_age") {
            return self.fail(unknown_by_age(name));
        }

        let mut known: Vec<&str> = self.declared.seasons.iter().map(|own| &*own.text).collect();
        let (kind, kinds) = match known.is_empty() {
            true => ("quantity", "quantities"),
            false => ("season or quantity", "seasons and quantities"),
        };
        for quantity in Quantity::names() {
            known.push(quantity);
        }

        let message = format!("`{}` is not a {kind}", name.text);
        let help = suggestion(&name.key, known, kinds);
        self.fail(error(message, name.span, format!("unknown {kind}")).help(help))
    }

    pub fn check_part_has(
        &mut self,
        quantity: Quantity,
        part: Option<&NamedPart>,
        span: Span,
    ) -> Checked<()> {
        if let Some(named) = part
            && let Part::Fleets(_) = named.part
            && quantity.is_of_the_stock()
        {
            let message = format!("`{}` has no `{}` of its own", named.name, quantity.name());
            let help = "it describes the fish, and is given for the total and for each area";
            return self.fail(error(message, span, "").help(help));
        }

        Ok(())
    }

    pub fn measure(
        &mut self,
        quantity: Quantity,
        part: Option<&NamedPart>,
        span: Span,
    ) -> Checked<Scalar> {
        self.check_part_has(quantity, part, span)?;
        self.check_is_defined(quantity, span)?;

        let measure = NamedPart::measure(part, quantity);
        let unit = self.quantity_unit(quantity, span)?;

        if quantity == Quantity::Ssb0 {
            let ssb0 = Scalar::plain(self.ssb0(&measure.part, span)?);
            return Ok(Scalar { unit, ..ssb0 });
        }

        let needs = needs_of(&measure);
        Ok(Scalar::new(Formula::Measure(measure), unit, needs))
    }

    /// For a result of another request, under the scenario that it is read from.
    pub fn check_result_is_defined(&mut self, reference: &Reference, span: Span) -> Checked<()> {
        let source = self.layout.source_of(reference);
        let Some(Formula::Measure(measure)) = source.map(|source| source.formula) else {
            return Ok(());
        };

        let quantity = measure.quantity;
        if let Some(age) = quantity.age() {
            return self.check_case_has_age(reference.case, age, span);
        }

        let scenario = self.layout.cases()[reference.case].scenario as i32;
        self.with(&[(Slot::SCENARIO, scenario)], |compiler| {
            compiler.check_is_defined(quantity, span)
        })
    }

    /// The quantity that a bare word means, unless it [gives way](Quantity::gives_way).
    pub fn quantity_called(&self, key: &str) -> Option<Quantity> {
        Quantity::named(key).filter(|quantity| !(quantity.gives_way() && self.is_declared(key)))
    }

    pub(super) fn is_declared(&self, key: &str) -> bool {
        self.is_value(key) || self.declared.describe(key).is_some()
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
            ExpressionKind::Name(name) => {
                let quantity = self.quantity_called(&name.key)?;
                Some(Ok((None, quantity)))
            }
            ExpressionKind::Field { of, name } => {
                let part = self.written_part(of)?;
                let quantity = self.quantity(name);
                Some(part.and_then(|part| Ok((Some(part), quantity?))))
            }
            _ => None,
        }
    }
}
