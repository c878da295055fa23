//! Finding a quantity among what the requests report, or saying why it is not there.

use super::places::reported;
use super::value::Resolved;
use super::{View, is_named, unit_in_words};
use crate::compile::reporter::{Checked, quoted, suggestion};
use crate::diagnostic::Span;
use crate::ir::{Output, Quantity, Request, Shown};
use crate::syntax::tree::Name;

impl<'b> View<'_, 'b> {
    pub fn series(
        &mut self,
        request: Option<&'b Request>,
        part: Option<&Name>,
        quantity: &Name,
        span: Span,
    ) -> Checked<Resolved<'b>> {
        let requests = request.map_or(self.from.clone(), |request| vec![request]);
        let is_of_part = |output: &Output, part: &Name| {
            is_named(&output.series.area, part) || is_named(&output.series.fleet, part)
        };
        let all = requests
            .iter()
            .flat_map(|&request| reported(request).map(move |output| (request, output)));
        let named = all.filter(|(_, output)| is_named(&output.series.quantity, quantity));
        let outputs: Vec<_> = named
            .filter(|(_, output)| part.is_none_or(|part| is_of_part(output, part)))
            .collect();
        let Some(&(first, Output { series, .. })) = outputs.first() else {
            return self.not_reported(&requests, part, quantity, span);
        };
        if let Some((other, output)) = outputs
            .iter()
            .find(|(_, output)| output.series.unit != series.unit)
        {
            let [one, another] =
                [&series.unit, &output.series.unit].map(|unit| unit_in_words(unit));
            let (name, first, other) = (&quantity.text, &first.heading.name, &other.heading.name);
            let message = format!("`{name}` is {one} in `{first}`, but {another} in `{other}`");
            return self.fail(
                message,
                span,
                format!("show them as two values: `[{first}.{name}, {other}.{name}]`"),
            );
        }
        let [area, fleet] = [&series.area, &series.fleet].map(|name| part.map(|_| name.clone()));
        let request = request.map(|request| request.heading.name.clone());
        let shown = Shown {
            request,
            quantity: series.quantity.clone(),
            area,
            fleet,
            ..Shown::default()
        };
        Ok(Resolved {
            shown,
            span,
            unit: series.unit.clone(),
            outputs,
        })
    }

    fn not_reported<T>(
        &mut self,
        requests: &[&Request],
        part: Option<&Name>,
        quantity: &Name,
        span: Span,
    ) -> Checked<T> {
        let names: Vec<_> = requests
            .iter()
            .map(|request| request.heading.name.as_str())
            .collect();
        let source = quoted(&names, "or");
        let path = part.map_or(quantity.text.clone(), |part| {
            format!("{}.{}", part.text, quantity.text)
        });
        let declared = self.compiler.declared;
        if let Some(part) = part.filter(|part| {
            declared.parts.get(&part.key).is_none()
                && declared.describe(&part.key) != Some("a group")
        }) {
            let help = suggestion(
                &part.key,
                declared.parts.names(|_| true).into_iter().chain(names),
                "names",
            );
            return self.fail(
                format!(
                    "there is no area, fleet, group or request named `{}`",
                    part.text
                ),
                part.span,
                help,
            );
        }
        let keeps = |request: &&Request| self.keeps(request);
        let is_further = Quantity::FURTHER
            .iter()
            .any(|&(name, _)| name == quantity.key);
        if is_further || (Quantity::named(&quantity.key).is_some() && requests.iter().any(keeps)) {
            return self.fail(
                format!("{source} does not keep `{path}`"),
                span,
                format!("add `{path}` to the request's `keep`"),
            );
        }
        let mut known: Vec<_> = requests
            .iter()
            .flat_map(|request| reported(request))
            .map(|output| output.series.quantity.as_str())
            .collect();
        known.sort_unstable();
        known.dedup();
        let help = match known.iter().any(|name| is_named(name, quantity)) {
            true => format!(
                "`{}` is not given for that part of the fishery",
                quantity.text
            ),
            false => suggestion(&quantity.key, known, "results"),
        };
        self.fail(format!("{source} does not report `{path}`"), span, help)
    }

    fn keeps(&self, request: &Request) -> bool {
        let declared = self.compiler.declared;
        let index = declared
            .request_names
            .get(&request.heading.name.to_lowercase());
        index.is_some_and(|index| declared.requests[index].settings.written("keep").is_some())
    }
}
