//! What a request reports, and the further results that references read.

use super::Header;
use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::expression::{NamedPart, needs_of};
use crate::compile::layout::{Found, Outputs, Shape};
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::{Needs, Unit};
use crate::diagnostic::Span;
use crate::ir::{Finding, Formula, Part, Quantity, RequestKind, Series};
use crate::syntax::tree::Name;

#[derive(Clone)]
pub enum Kept<'a> {
    Measure(Option<NamedPart<'a>>, Quantity),
    Finding(&'a str),
}

/// The results that this kind of request has of its own. A let of the same name takes the place of one.
pub fn findings(block: &RequestBlock) -> Vec<(&'static str, Finding, Unit)> {
    let plain = |(name, finding)| {
        (
            name,
            finding,
            if finding == Finding::ConstantLandings {
                Unit::WEIGHT
            } else {
                Unit::NONE
            },
        )
    };
    let rebuilding = [
        ("tmin", Finding::Tmin),
        ("tmin_year", Finding::TminYear),
        ("generation_time", Finding::GenerationTime),
        ("tmax_generation", Finding::TmaxGeneration),
        ("tmax_double", Finding::TmaxDouble),
        ("tmax_75", Finding::Tmax75),
        ("rebuilding_effort", Finding::RebuildingEffort),
        ("constant_landings", Finding::ConstantLandings),
    ];
    let own: &[_] = match block.kind {
        RequestKind::Equilibrium if block.is_one_age() => &[("age", Finding::Age)],
        RequestKind::Projection if block.settings.get("replicates").is_some() => {
            &[("shortfall_replicates", Finding::ShortfallReplicates)]
        }
        RequestKind::Rebuilding => {
            &rebuilding[..if block.settings.get("by").is_some() {
                8
            } else {
                6
            }]
        }
        _ => &[],
    };
    own.iter()
        .copied()
        .filter(|(name, _)| block.let_named(name).is_none())
        .map(plain)
        .collect()
}

impl<'a> Compiler<'a> {
    /// The first case fixes a request's outputs, and each later one must agree with it.
    pub(super) fn fix_outputs(
        &mut self,
        request: usize,
        header: &Header<'a>,
        lets: Vec<Option<Shape>>,
    ) -> Checked<()> {
        let block = &self.declared.requests[request];
        let Ok(outputs) = self.layout.outputs(request) else {
            let outputs = self.new_outputs(block, header, lets)?;
            self.layout.set_outputs(request, outputs);
            return Ok(());
        };
        let Some(index) = outputs.differing_let(&lets) else {
            return Ok(());
        };
        let name = &block.lets[index].name;
        let error = error(
            format!(
                "`{}` is not the same kind of value in every cell",
                name.text
            ),
            name.span,
            "differs",
        );
        self.fail_here(
            error.help("a result has one unit, whatever the scenario and the swept values"),
        )
    }

    fn new_outputs(
        &mut self,
        block: &RequestBlock,
        header: &Header<'a>,
        lets: Vec<Option<Shape>>,
    ) -> Checked<Outputs> {
        let mut outputs = Outputs::new(lets.clone(), header.statistics);
        let kept = header
            .keep
            .clone()
            .map_or_else(|| self.default_measures(block), Ok)?;
        for kept in &kept {
            if let Kept::Measure(part, quantity) = kept {
                let (series, formula, shape) = self.measure_output(
                    block,
                    part.as_ref(),
                    *quantity,
                    block.settings.name().span,
                )?;
                if header.keep.is_none() || outputs.find(&series).is_none() {
                    outputs.add(series, formula, shape, true);
                }
            }
        }
        for (name, finding, unit) in findings(block) {
            let reported = header.keep.is_none()
                || kept
                    .iter()
                    .any(|kept| matches!(kept, &Kept::Finding(own) if own == name));
            let shape = Shape {
                unit,
                truth: false,
                yearly: false,
            };
            outputs.add(
                NamedPart::series(None, name),
                Formula::Finding(finding),
                shape,
                reported,
            );
        }
        for (index, shape) in lets
            .iter()
            .enumerate()
            .filter_map(|(index, shape)| Some((index, (*shape)?)))
        {
            outputs.add(
                NamedPart::series(None, &block.lets[index].name.text),
                Formula::Let(index),
                shape,
                true,
            );
        }
        self.budget.hold_bytes(512 * outputs.list().len());
        Ok(outputs)
    }

    fn measure_output(
        &mut self,
        block: &RequestBlock,
        part: Option<&NamedPart>,
        quantity: Quantity,
        span: Span,
    ) -> Checked<(Series, Formula, Shape)> {
        let shape = Shape {
            unit: self.quantity_unit(quantity, span)?,
            truth: false,
            yearly: block.kind == RequestKind::Projection,
        };
        Ok((
            NamedPart::series(part, quantity.name()),
            Formula::Measure(NamedPart::measure(part, quantity)),
            shape,
        ))
    }

    fn default_measures(&mut self, block: &RequestBlock) -> Checked<Vec<Kept<'a>>> {
        if matches!(
            block.kind,
            RequestKind::Calculation | RequestKind::Rebuilding
        ) {
            return Ok(Vec::new());
        }
        let declared = self.declared;
        let areas = declared
            .areas
            .iter()
            .copied()
            .filter(|_| declared.areas.len() > 1);
        let mut parts = vec![None];
        for name in areas.chain(declared.groups.iter().map(|group| group.name)) {
            parts.push(Some(self.part(name)?));
        }
        let built_in =
            ["directed", "discards"].map(|name| (name, self.declared.built_in_group(name)));
        let built_in = built_in
            .into_iter()
            .filter(|(_, fleets)| !fleets.is_empty());
        let fleets = (0..declared.fleets.len())
            .map(|fleet| (self.declared.fleet_name(fleet), [fleet].into()));
        parts.extend(built_in.chain(fleets).map(|(name, fleets)| {
            Some(NamedPart {
                name,
                part: Part::Fleets(fleets),
            })
        }));
        let makes_sense = |part: Option<&NamedPart>, quantity: Quantity| {
            let measure = NamedPart::measure(part, quantity);
            !(matches!(measure.part, Part::Fleets(_)) && quantity.is_of_the_stock()
                || block.is_one_age() && needs_of(&measure).any_of(Needs::FLEETS))
        };
        let all = parts
            .iter()
            .flat_map(|part| Quantity::STANDARD.map(|(_, quantity)| (part, quantity)));
        Ok(all
            .filter(|&(part, own)| makes_sense(part.as_ref(), own))
            .map(|(part, own)| Kept::Measure(part.clone(), own))
            .collect())
    }

    /// Whether `REQUEST.key` could be a result, as far as its name tells.
    pub fn has_result(&self, request: usize, key: &str) -> bool {
        let block = &self.declared.requests[request];
        block.let_named(key).is_some()
            || Quantity::named(key).is_some()
            || findings(block).iter().any(|&(name, ..)| name == key)
    }

    pub fn unknown_result<T>(&mut self, request: usize, name: &Name) -> Checked<T> {
        let block = &self.declared.requests[request];
        if block.settings.damaged {
            return Err(Reported);
        }
        let has_quantities = !matches!(
            block.kind,
            RequestKind::Calculation | RequestKind::Rebuilding
        );
        let known = (block.lets.iter().map(|own| own.name.text.as_str()))
            .chain(findings(block).into_iter().map(|(name, ..)| name))
            .chain(
                Quantity::STANDARD
                    .into_iter()
                    .map(|(name, _)| name)
                    .filter(|_| has_quantities),
            );
        let message = format!(
            "`{}` has no result `{}`",
            block.settings.name().text,
            name.text
        );
        self.fail(
            error(message, name.span, "unknown result")
                .help(suggestion(&name.key, known, "results")),
        )
    }

    /// Finds an output of a request that has a case, and adds it unreported where `keep` leaves it out.
    pub fn output(
        &mut self,
        request: usize,
        part: Option<&NamedPart>,
        name: &Name,
    ) -> Checked<Found> {
        let block = &self.declared.requests[request];
        self.header(request)?;
        let outputs = self.layout.outputs(request)?;
        let own = block
            .let_named(&name.key)
            .filter(|_| part.is_none_or(|named| named.part == Part::Total));
        let found = outputs.find(&NamedPart::series(
            part,
            own.map_or(&name.key, |own| &block.lets[own].name.text),
        ));
        self.spend(outputs.list().len() / 32, name.span)?;
        if let Some(found) = found {
            return Ok(found);
        }
        if own.is_some() {
            let error = error(
                format!("`{}` is not a number, so it is no result", name.text),
                name.span,
                "",
            );
            return self.fail(error.help(
                "to share it between requests, move its `let` to the top level of the file",
            ));
        }
        if part.is_none() && !self.has_result(request, &name.key) {
            return self.unknown_result(request, name);
        }
        let quantity = self.quantity(name)?;
        self.check_reportable(block, part, quantity, name.span)?;
        let (series, formula, shape) = self.measure_output(block, part, quantity, name.span)?;
        Ok(self
            .layout
            .outputs_mut(request)?
            .add(series, formula, shape, false))
    }
}
