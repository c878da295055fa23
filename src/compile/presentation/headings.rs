//! `headings = { base = "Base run" }`

use super::places::{Place, axes_of, places, reported};
use super::view::View;
use crate::compile::reporter::{Checked, each, warning};
use crate::compile::words::brief;
use crate::diagnostic::{Diagnostic, Span, Warning, nearest_name};
use crate::ir::{Axis, Request, number_key};
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> View<'a, '_> {
    /// A key may name anything in any request, so that one map can serve several tables.
    pub fn headings(&mut self, expression: &'a Expression) -> Checked<Vec<(String, String)>> {
        let entries = self.map(expression, "headings = { base = \"Base run\" }")?;
        let known = self.heading_keys();

        let headings = each(
            entries
                .iter()
                .map(|(key, words)| self.heading(key, words, &known)),
        )?;
        Ok(headings.concat())
    }

    /// The words, under the key of each place that is meant.
    fn heading(
        &mut self,
        key: &Expression,
        words: &'a Expression,
        known: &[Place],
    ) -> Checked<Vec<(String, String)>> {
        let words = self.text(words)?;
        let written = match &key.kind {
            ExpressionKind::Text(text) => text.clone(),
            _ => brief(key),
        };

        let mut found = Vec::new();
        for place in known {
            let text = place.text.to_lowercase();
            let is_meant = match key.kind {
                ExpressionKind::Number { value, .. } => place.is_at(value),
                _ => text == written.to_lowercase(),
            };

            if is_meant {
                found.push((place.number.map_or(text, number_key), words.clone()));
            }
        }

        // No error, since `--set` may have taken a swept value away.
        if found.is_empty() {
            self.compiler.warn(unknown_key(&written, key.span, known));
        }

        Ok(found)
    }

    fn heading_keys(&self) -> Vec<Place> {
        let all: Vec<_> = self.all.iter().collect();
        let axes = axes_of(&all);
        let scenarios = self.compiler.declared.scenario_names();

        let mut known = Vec::new();
        for axis in &axes {
            known.extend(places(&all, axis, &self.compiler.layout));
        }

        known.extend(axes.iter().map(|axis| Place::named(axis.name())));
        known.extend(scenarios.into_iter().map(Place::named));

        for request in all {
            self.add_paths(request, &mut known);
        }
        known
    }

    /// `rebuild.base`, `rebuild.east.ssb` and `east.ssb`
    fn add_paths(&self, request: &Request, known: &mut Vec<Place>) {
        let name = &request.heading.name;

        for scenario in places(&[request], &Axis::Scenario, &self.compiler.layout) {
            known.push(Place::named(&format!("{name}.{}", scenario.text)));
        }

        for series in reported(request).map(|output| &output.series) {
            let mut parts = vec![&*series.area, &*series.fleet, &*series.quantity];
            parts.retain(|part| !part.is_empty());

            let path = parts.join(".");
            known.push(Place::named(&format!("{name}.{path}")));
            known.push(Place::named(&path));
        }
    }
}

fn unknown_key(written: &str, span: Span, known: &[Place]) -> Diagnostic {
    let message = format!("there is nothing named `{written}` to give a heading");
    let help = match nearest_name(written, known.iter().map(|place| place.text.as_str())) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "a heading is for an axis, a scenario, a request, a quantity, an area, a fleet \
                 or a swept value"
            .into(),
    };

    warning(Warning::NoEffect, message, span, "").help(help)
}
