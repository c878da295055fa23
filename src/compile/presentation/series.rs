//! Finding a quantity among what the requests report, or saying why it is not there.

use super::places::reported;
use super::view::{View, is_named, requests_in_words, unit_in_words};
use crate::compile::declare::BUILT_IN_GROUPS;
use crate::compile::reporter::{Checked, suggestion};
use crate::diagnostic::Span;
use crate::ir::{AtAge, Output, Quantity, Request, Series, Shown};
use crate::syntax::tree::Name;

/// A value, with what is known of the outputs that it stands for.
#[derive(Clone)]
pub struct Resolved<'b> {
    pub shown: Shown,
    pub span: Span,
    /// As the output writes it.
    pub unit: String,
    /// Not empty. With no area or fleet named, those of every area and fleet.
    pub sources: Vec<Source<'b>>,
}

#[derive(Clone, Copy)]
pub struct Source<'b> {
    pub request: &'b Request,
    pub output: &'b Output,
}

impl Resolved<'_> {
    pub fn is_by_year(&self) -> bool {
        self.shown.year.is_none() && self.sources.iter().any(|own| own.output.yearly)
    }

    pub fn is_by_age(&self) -> bool {
        let mut sources = self.sources.iter();

        self.shown.age.is_none() && sources.any(|own| own.output.series.age.is_some())
    }
}

impl<'b> View<'_, 'b> {
    pub fn series(
        &mut self,
        request: Option<&'b Request>,
        part: Option<&Name>,
        quantity: &Name,
        span: Span,
    ) -> Checked<Resolved<'b>> {
        let requests = request.map_or(self.from.clone(), |request| vec![request]);

        let mut sources = Vec::new();
        for &request in &requests {
            for output in reported(request) {
                if is_meant(&output.series, part, quantity) {
                    sources.push(Source { request, output });
                }
            }
        }

        let Some(first) = sources.first() else {
            return self.not_reported(&requests, part, quantity, span);
        };

        self.check_same_unit(&sources, &quantity.text, span)?;

        let series = &first.output.series;
        let shown = Shown {
            request: request.map(|request| request.heading.name.clone()),
            quantity: series.quantity.clone(),
            area: part.map(|_| series.area.clone()),
            fleet: part.map(|_| series.fleet.clone()),
            ..Shown::default()
        };
        Ok(Resolved {
            shown,
            span,
            unit: series.unit.clone(),
            sources,
        })
    }

    fn check_same_unit(&mut self, sources: &[Source], name: &str, span: Span) -> Checked<()> {
        let first = &sources[0];
        let Some(other) = sources
            .iter()
            .find(|own| own.output.series.unit != first.output.series.unit)
        else {
            return Ok(());
        };

        let [one, another] = [first, other].map(|own| unit_in_words(&own.output.series.unit));
        let [first, other] = [first, other].map(|own| &own.request.heading.name);

        let message = format!("`{name}` is {one} in `{first}`, but {another} in `{other}`");
        let help = format!("show them as two values: `[{first}.{name}, {other}.{name}]`");
        self.fail(message, span, help)
    }

    fn not_reported<T>(
        &mut self,
        requests: &[&Request],
        part: Option<&Name>,
        quantity: &Name,
        span: Span,
    ) -> Checked<T> {
        let source = requests_in_words(requests);
        let mut path = quantity.text.clone();
        if let Some(part) = part {
            self.check_part_exists(part, requests)?;
            path = format!("{}.{path}", part.text);
        }

        let is_further = Quantity::FURTHER
            .iter()
            .any(|&(name, _)| name == quantity.key);
        let is_left_out = Quantity::named(&quantity.key).is_some()
            && requests.iter().any(|request| self.has_keep(request));
        if is_further || is_left_out || AtAge::named(&quantity.key).is_some() {
            let help = format!("add `{path}` to the request's `keep`");
            return self.fail(format!("{source} does not keep `{path}`"), span, help);
        }

        let outputs = requests.iter().flat_map(|request| reported(request));
        let mut known: Vec<_> = outputs.map(|own| own.series.quantity.as_str()).collect();
        known.sort_unstable();
        known.dedup();

        let help = if known.iter().any(|name| is_named(name, quantity)) {
            format!(
                "`{}` is not given for that part of the fishery",
                quantity.text
            )
        } else {
            suggestion(&quantity.key, known, "results")
        };

        self.fail(format!("{source} does not report `{path}`"), span, help)
    }

    fn check_part_exists(&mut self, part: &Name, requests: &[&Request]) -> Checked<()> {
        let parts = &self.compiler.declared.parts;
        if parts.get(&part.key).is_some() || BUILT_IN_GROUPS.contains(&part.key.as_str()) {
            return Ok(());
        }

        let mut known = parts.names(|_| true);
        known.extend(requests.iter().map(|own| own.heading.name.as_str()));

        let message = format!(
            "there is no area, fleet, group or request named `{}`",
            part.text
        );
        self.fail(message, part.span, suggestion(&part.key, known, "names"))
    }

    fn has_keep(&self, request: &Request) -> bool {
        let declared = self.compiler.declared;
        let index = declared
            .request_names
            .get(&request.heading.name.to_lowercase());
        index.is_some_and(|index| declared.requests[index].settings.written("keep").is_some())
    }
}

fn is_meant(series: &Series, part: Option<&Name>, quantity: &Name) -> bool {
    is_named(&series.quantity, quantity)
        && part.is_none_or(|part| is_named(&series.area, part) || is_named(&series.fleet, part))
}
