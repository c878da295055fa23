//! What a request reports, and the further results that references read.

use std::ops::RangeInclusive;

use super::header::{Header, Kept};
use crate::compile::Compiler;
use crate::compile::declare::{NamedFinding, RequestBlock, a_block};
use crate::compile::expression::{NamedPart, needs_of};
use crate::compile::layout::{Found, Outputs, Shape};
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Needs, Unit};
use crate::diagnostic::Span;
use crate::ir::{Finding, Formula, Part, Quantity, RequestKind, Series, Task};
use crate::syntax::tree::Name;

const OUTPUT_BYTES: usize = 512;

impl Compiler<'_> {
    /// Finds an output of a request that has a case. One that `keep` leaves out is added
    /// unreported.
    pub fn output(
        &mut self,
        request: usize,
        part: Option<&NamedPart>,
        name: &Name,
    ) -> Checked<Found> {
        let block = &self.declared.requests[request];
        let is_of_the_total = part.is_none_or(|named| named.part == Part::Total);
        let own_let = block.let_named(&name.key).filter(|_| is_of_the_total);
        let quantity = own_let.map_or(&name.key, |index| &block.lets[index].name.text);

        let outputs = self.layout.outputs(request)?;
        let found = outputs.find(&NamedPart::series(part, quantity));
        self.spend(outputs.list().len() / 32, name.span)?;

        if let Some(found) = found {
            return Ok(found);
        }

        if own_let.is_some() {
            let message = format!("`{}` is not a number, so it is no result", name.text);
            let help = "to share it between requests, move its `let` to the top level of the file";
            return self.fail(error(message, name.span, "").help(help));
        }

        if let Some(own) = block.finding(&name.key).filter(|_| part.is_none()) {
            return Ok(add_finding(self.layout.outputs_mut(request)?, own, false));
        }

        if part.is_none() {
            block.check_has_result(name, &mut self.reporter)?;
        }

        let quantity = self.quantity(name)?;
        self.measure_output(request, part, quantity, name.span)
    }

    /// The same, for a quantity.
    pub fn measure_output(
        &mut self,
        request: usize,
        part: Option<&NamedPart>,
        quantity: Quantity,
        span: Span,
    ) -> Checked<Found> {
        let block = &self.declared.requests[request];
        self.check_reportable(block, part, quantity, span)?;
        self.spend(self.layout.output_list(request).len() / 32, span)?;

        let shape = measure_shape(block, self.quantity_unit(quantity, span)?);
        let outputs = self.layout.outputs_mut(request)?;
        let found = outputs.find(&measure_series(part, quantity));

        Ok(found.unwrap_or_else(|| add_measure(outputs, part, quantity, shape, false)))
    }

    pub(super) fn check_reportable(
        &mut self,
        block: &RequestBlock,
        part: Option<&NamedPart>,
        quantity: Quantity,
        span: Span,
    ) -> Checked<()> {
        self.check_part_has(quantity, part, span)?;

        let help = if !block.has_quantities() {
            format!("{} has no quantities", a_block(block.settings.block.kind))
        } else if lacks_fleets_for(block, part, quantity) {
            "no fleet takes part in the global MSY".into()
        } else {
            return Ok(());
        };

        let request = &block.settings.name().text;
        let message = format!("`{request}` has no result `{}`", quantity.name());
        self.fail(error(message, span, "").help(help))
    }
}

/// The first case fixes a request's outputs, and each later one must agree with it. A stock with
/// other ages adds those.
pub fn fix_outputs<'a>(
    compiler: &mut Compiler<'a>,
    request: usize,
    header: &Header<'a>,
    task: &Task,
    lets: Vec<Option<Shape>>,
) -> Checked<()> {
    fix_all_but_ages(compiler, request, header, lets)?;

    if header.keeps_each_age()
        && let Some(ages) = task.structure().map(|own| own.age_range())
        && compiler.layout.outputs_mut(request)?.meet_ages(&ages)
    {
        report_ages(compiler, request, header, ages)?;
    }
    Ok(())
}

fn report_ages(
    compiler: &mut Compiler,
    request: usize,
    header: &Header,
    ages: RangeInclusive<usize>,
) -> Checked<()> {
    let span = compiler.declared.requests[request].settings.name().span;

    for kept in header.keep.iter().flatten() {
        let Kept::EachAge(part, kind) = kept else {
            continue;
        };

        for age in ages.clone() {
            let quantity = Quantity::AtAge(*kind, age as u16);
            let found = compiler.measure_output(request, part.as_ref(), quantity, span)?;

            compiler.budget.hold_bytes(OUTPUT_BYTES);
            compiler.layout.outputs_mut(request)?.report(found.index);
        }
    }
    Ok(())
}

fn fix_all_but_ages<'a>(
    compiler: &mut Compiler<'a>,
    request: usize,
    header: &Header<'a>,
    lets: Vec<Option<Shape>>,
) -> Checked<()> {
    let block = &compiler.declared.requests[request];

    let Ok(outputs) = compiler.layout.outputs(request) else {
        let outputs = new_outputs(compiler, block, header, &lets)?;
        compiler
            .budget
            .hold_bytes(OUTPUT_BYTES * outputs.list().len());
        compiler.layout.set_outputs(request, outputs);
        return Ok(());
    };

    let Some(index) = outputs.differing_let(&lets) else {
        return Ok(());
    };

    let name = &block.lets[index].name;
    let message = format!(
        "`{}` is not the same kind of value in every case",
        name.text
    );
    let help = "a result has one unit, whatever the scenario and the swept values";
    compiler.fail_here(error(message, name.span, "differs").help(help))
}

fn new_outputs<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock,
    header: &Header<'a>,
    lets: &[Option<Shape>],
) -> Checked<Outputs> {
    let mut outputs = Outputs::new(lets.to_vec(), header.statistics.clone());
    let keeps_all = header.keep.is_none();
    let kept = match &header.keep {
        Some(kept) => kept.clone(),
        None => default_measures(compiler, block)?,
    };

    for kept in &kept {
        let Kept::Measure(part, quantity) = kept else {
            continue;
        };

        let unit = compiler.quantity_unit(*quantity, block.settings.name().span)?;

        if keeps_all
            || outputs
                .find(&measure_series(part.as_ref(), *quantity))
                .is_none()
        {
            add_measure(
                &mut outputs,
                part.as_ref(),
                *quantity,
                measure_shape(block, unit),
                true,
            );
        }
    }

    for own in block.findings() {
        let is_kept = kept
            .iter()
            .any(|kept| matches!(kept, &Kept::Finding(name) if name == own.name));
        let is_reported = keeps_all || is_kept;

        // Each of these takes a search of its own, and so waits until it is asked for.
        let is_sought = matches!(
            own.finding,
            Finding::RebuildingSpr | Finding::ConstantLandings
        );
        if is_reported || !is_sought {
            add_finding(&mut outputs, own, is_reported);
        }
    }

    add_lets(&mut outputs, block, lets);
    Ok(outputs)
}

fn add_finding(outputs: &mut Outputs, own: NamedFinding, reported: bool) -> Found {
    let series = NamedPart::series(None, own.name);
    let shape = Shape {
        unit: own.unit,
        truth: false,
        yearly: false,
    };

    outputs.add(series, Formula::Finding(own.finding), shape, reported)
}

fn add_lets(outputs: &mut Outputs, block: &RequestBlock, shapes: &[Option<Shape>]) {
    for (index, shape) in shapes.iter().enumerate() {
        if let Some(shape) = *shape {
            let series = NamedPart::series(None, &block.lets[index].name.text);
            outputs.add(series, Formula::Let(index), shape, !block.is_hidden(index));
        }
    }
}

fn measure_shape(block: &RequestBlock, unit: Unit) -> Shape {
    Shape {
        unit,
        truth: false,
        yearly: block.kind == RequestKind::Projection,
    }
}

fn add_measure(
    outputs: &mut Outputs,
    part: Option<&NamedPart>,
    quantity: Quantity,
    shape: Shape,
    reported: bool,
) -> Found {
    let series = measure_series(part, quantity);
    let formula = Formula::Measure(NamedPart::measure(part, quantity));

    outputs.add(series, formula, shape, reported)
}

fn measure_series(part: Option<&NamedPart>, quantity: Quantity) -> Series {
    Series {
        age: quantity.age(),
        ..NamedPart::series(part, quantity.name())
    }
}

fn lacks_fleets_for(block: &RequestBlock, part: Option<&NamedPart>, quantity: Quantity) -> bool {
    block.is_one_age() && needs_of(&NamedPart::measure(part, quantity)).any_of(Needs::FLEETS)
}

fn default_measures<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock,
) -> Checked<Vec<Kept<'a>>> {
    let mut kept = Vec::new();
    if !block.has_quantities() {
        return Ok(kept);
    }

    for part in default_parts(compiler)? {
        let is_fleets = part
            .as_ref()
            .is_some_and(|named| matches!(named.part, Part::Fleets(_)));

        for (_, quantity) in Quantity::STANDARD {
            let is_meaningless = (is_fleets && quantity.is_of_the_stock())
                || lacks_fleets_for(block, part.as_ref(), quantity);
            if !is_meaningless {
                kept.push(Kept::Measure(part.clone(), quantity));
            }
        }
    }

    Ok(kept)
}

/// The total, the areas, the groups and the fleets.
fn default_parts<'a>(compiler: &mut Compiler<'a>) -> Checked<Vec<Option<NamedPart<'a>>>> {
    let declared = compiler.declared;
    let mut parts = vec![None];

    if declared.areas.len() > 1 {
        for area in &declared.areas {
            parts.push(Some(compiler.part(area)?));
        }
    }

    for group in &declared.groups {
        parts.push(Some(compiler.part(group.name)?));
    }

    for name in ["directed", "discards"] {
        let fleets = declared.built_in_group(name);
        if !fleets.is_empty() {
            parts.push(Some(NamedPart {
                name,
                part: Part::Fleets(fleets),
            }));
        }
    }

    for fleet in 0..declared.fleets.len() {
        parts.push(Some(NamedPart {
            name: &declared.fleets[fleet].name().text,
            part: Part::Fleets(declared.seasons_of(fleet).collect()),
        }));
    }

    Ok(parts)
}
