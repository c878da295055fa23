//! `pool`: the swept names whose values make up one population, and their weights.

use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{Reads, Slot};
use crate::compile::declare::Declarations;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::sweeps::{Sweep, text_label};
use crate::compile::tree::name_of;
use crate::compile::weights::{map_by_name, weights};
use crate::diagnostic::Span;
use crate::ir::Dimension;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// Each name with any weights, of which the greatest is 1.
#[derive(Default)]
pub struct Pool(Vec<(Slot, Option<Vec<f64>>)>);

impl Pool {
    /// `sweeps` are those of the request, and its [scenarios](scenarios_as_a_sweep).
    pub fn read<'a>(
        compiler: &mut Compiler<'a>,
        written: &'a Expression,
        sweeps: &[Rc<Sweep>],
    ) -> Checked<Self> {
        let is_a_let = name_of(written)
            .is_some_and(|name| compiler.is_value(&name.key) && find(sweeps, name).is_none());

        if !is_a_let && !matches!(written.kind, ExpressionKind::Map(_)) {
            let names = compiler.names(written, "a swept name", &|_| true)?;
            let slots = (names.iter()).map(|name| Ok((swept(compiler, name, sweeps)?.slot, None)));
            return each(slots).map(Self);
        }

        let map = compiler.evaluate(written)?;
        let entries = map_by_name(&map, "{ state = [25%, 50%, 25%] }", &mut compiler.reporter)?;

        let weighted = entries.into_iter().map(|(name, stated)| {
            let sweep = swept(compiler, name, sweeps)?;
            Ok((
                sweep.slot,
                Some(weights(compiler, stated, &sweep.dimension)?),
            ))
        });
        each(weighted).map(Self)
    }

    pub fn has(&self, sweep: &Sweep) -> bool {
        self.0.iter().any(|&(slot, _)| slot == sweep.slot)
    }

    /// As the [header](super::Header::weights) holds them.
    pub fn weights(&self, pooled: &[Rc<Sweep>]) -> Option<Vec<Vec<f64>>> {
        let mut all = Vec::new();
        let mut are_equal = true;

        for sweep in pooled {
            let (_, weights) = self.0.iter().find(|&&(slot, _)| slot == sweep.slot)?;
            let weights = weights.as_ref()?;
            let total: f64 = weights.iter().sum();

            are_equal &= weights.iter().all(|&weight| weight == 1.0);
            all.push(weights.iter().map(|weight| weight / total).collect());
        }

        (!are_equal).then_some(all)
    }
}

/// So that states of nature that are scenarios can be pooled.
pub fn scenarios_as_a_sweep(declared: &Declarations, scenarios: &[usize], span: Span) -> Sweep {
    let names = scenarios
        .iter()
        .map(|&own| &declared.scenarios[own].name.text);

    Sweep {
        slot: Slot::SCENARIO,
        ids: scenarios.iter().map(|&own| own as i32).collect(),
        dimension: Dimension {
            name: "scenario".into(),
            unit: String::new(),
            labels: names.map(text_label).collect(),
        },
        span,
        is_in_a_request: true,
        reads: Reads::default(),
    }
}

fn find<'s>(sweeps: &'s [Rc<Sweep>], name: &Name) -> Option<&'s Sweep> {
    let mut sweeps = sweeps.iter().map(|sweep| &**sweep);

    sweeps.find(|sweep| sweep.dimension.name.to_lowercase() == name.key)
}

fn swept<'s>(compiler: &mut Compiler, name: &Name, sweeps: &'s [Rc<Sweep>]) -> Checked<&'s Sweep> {
    if let Some(sweep) = find(sweeps, name) {
        return Ok(sweep);
    }

    let Name { text, span, .. } = name;
    let message = format!("`{text}` is not swept here");
    let help = format!(
        "only a name that the request or the file sweeps can be pooled: `sweep {text} = …`"
    );
    compiler.fail(error(message, *span, "").help(help))
}
