//! Pins, which choose one of a request's cases: `msy[base, steepness = 0.85]`.

use super::header::Header;
use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::reporter::{Checked, Reported, Reporter, each, error};
use crate::compile::sweeps::Sweep;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::CaseId;
use crate::syntax::tree::{Argument, Expression};

impl<'a> Compiler<'a> {
    /// The case under the present scenario and swept values, but for those that are pinned.
    pub fn pinned_case(
        &mut self,
        request: usize,
        pins: &'a [Argument],
        span: Span,
    ) -> Checked<CaseId> {
        let header = self.header(request)?;
        let mut bindings = each(pins.iter().map(|pin| binding(self, pin)))?;
        check_pins(&header, pins, &bindings, &mut self.reporter)?;

        for sweep in header
            .dimensions
            .iter()
            .filter(|sweep| sweep.is_in_a_request)
        {
            if binds(&bindings, sweep.slot) || self.bindings.read(sweep.slot) != UNBOUND {
                continue;
            }

            if !self.checking {
                return self.fail(unswept_by_caller(&header, sweep, span));
            }
            bindings.push((sweep.slot, sweep.ids[0]));
        }

        bindings.push((Slot::YEAR, UNBOUND));
        let (case, reads) = self.observed(&bindings, |compiler| compiler.case(request));

        for (&(slot, _), pin) in bindings.iter().zip(pins) {
            let span = match &pin.name {
                Some(name) => name.span.to(pin.value.span),
                None => pin.value.span,
            };
            self.warnings()
                .doubt_pin(&header.heading.name, span, reads.has(slot));
        }

        case
    }

    /// The `example` is for the error.
    pub fn one_scenario(&mut self, written: &'a Expression, example: &str) -> Checked<usize> {
        if let [scenario] = self.scenarios(written)?[..] {
            return Ok(scenario);
        }

        let error = error("this must be one scenario", written.span, "");
        self.fail(error.help(format!("as in `{example}`")))
    }
}

fn binding<'a>(compiler: &mut Compiler<'a>, pin: &'a Argument) -> Checked<(Slot, i32)> {
    let Some(name) = pin.name.as_ref().filter(|name| name.key != "scenario") else {
        let scenario = compiler.one_scenario(&pin.value, "proxy[base].effort")?;
        return Ok((Slot::SCENARIO, scenario as i32));
    };

    let Some(slot) = compiler.declared.swept_name(&name.key).map(Slot::swept) else {
        let sweeps = &compiler.sweeps;
        let known = sweeps
            .slots()
            .map(|slot| sweeps.name(slot).text.as_str())
            .collect();
        compiler
            .declared
            .report_unknown(name, "swept name", known, &mut compiler.reporter);
        return Err(Reported);
    };

    Ok((slot, compiler.pinned_value(slot, &pin.value)?))
}

fn binds(bindings: &[(Slot, i32)], slot: Slot) -> bool {
    bindings.iter().any(|&(own, _)| own == slot)
}

fn check_pins(
    header: &Header,
    pins: &[Argument],
    bindings: &[(Slot, i32)],
    reporter: &mut Reporter,
) -> Checked<()> {
    for (index, &(slot, _)) in bindings.iter().enumerate() {
        let span = pins[index].value.span;

        if binds(&bindings[..index], slot) {
            return reporter.fail(error("this is pinned twice", span, "").help("take one out"));
        }

        if header.pooled.iter().any(|sweep| sweep.slot == slot) {
            let message = "the request pools this name, so it cannot be pinned";
            let help = "its results are statistics over all the values; ask for one with `.mean` \
                        or `.min`";
            return reporter.fail(error(message, span, "").help(help));
        }
    }

    Ok(())
}

fn unswept_by_caller(header: &Header, sweep: &Sweep, span: Span) -> Diagnostic {
    let request = &header.heading.name;
    let name = &sweep.dimension.name;

    let message = format!("`{request}` sweeps `{name}`, and its caller does not");
    let help = format!("sweep `{name}` here too, or pin one value, as in `{request}[{name} = …]`");
    let label = format!("for which `{name}`?");
    error(message, span, label)
        .at(sweep.span, "swept here")
        .help(help)
}
