//! What is the same in all of a request's cases: its scenarios, its sweeps and what it keeps.

use std::collections::HashSet;
use std::rc::Rc;

use super::outputs::{Kept, findings};
use super::projection::is_met_by_the_whole_pool;
use crate::compile::Compiler;
use crate::compile::bindings::Reads;
use crate::compile::declare::{RequestBlock, a_block};
use crate::compile::expression::{NamedPart, needs_of};
use crate::compile::reporter::{Checked, Reported, each, error, joined, warning};
use crate::compile::scope::Scope;
use crate::compile::sweeps::{Sweep, count_combinations};
use crate::compile::value::{Needs, Value};
use crate::compile::words::{brief, subject_and_value};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Heading, Measure, Part, Quantity, RequestKind, Statistic};
use crate::syntax::tree::{Expression, ExpressionKind};

pub struct Header<'a> {
    pub heading: Heading,
    pub scenarios: Vec<usize>,
    pub dimensions: Vec<Rc<Sweep>>,
    pub pooled: Vec<Rc<Sweep>>,
    pub statistics: &'static [Statistic],
    pub keep: Option<Vec<Kept<'a>>>,
}

impl Header<'_> {
    pub fn cells(&self) -> u128 {
        let swept =
            count_combinations(&self.dimensions).saturating_mul(count_combinations(&self.pooled));
        swept.saturating_mul(self.scenarios.len() as u128)
    }
}

impl<'a> Compiler<'a> {
    /// Works with the request's lets in scope, and outside any cell.
    pub(super) fn in_header<T>(
        &mut self,
        request: Option<usize>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Reads) {
        self.detached(|compiler| {
            if let Some(request) = request {
                compiler.scope = Scope::of_header(&compiler.declared.requests[request]);
            }
            work(compiler)
        })
    }

    /// A part that has an error gives way to its default, so that the rest of the request is still checked.
    pub fn header(&mut self, request: usize) -> Checked<Rc<Header<'a>>> {
        if let Some(header) = self.request_cache.headers.get(&request) {
            return header.clone();
        }
        let name = self.declared.requests[request].settings.name();
        let (header, _) = self.in_header(Some(request), |compiler| {
            compiler.enter(
                &name.text,
                Span {
                    end: name.span.start + 1,
                    ..name.span
                },
                |compiler| compiler.new_header(request),
            )
        });
        self.request_cache.headers.insert(request, header.clone());
        header
    }

    fn new_header(&mut self, request: usize) -> Checked<Rc<Header<'a>>> {
        let declared = self.declared;
        let block = &declared.requests[request];
        let settings = &block.settings;
        let of_the_file = declared.file_sweeps.iter().map(|&sweep| {
            let own = block
                .sweeps
                .iter()
                .find(|&&own| declared.sweeps[own].name.key == declared.sweeps[sweep].name.key);
            *own.unwrap_or(&sweep)
        });
        let mut seen = HashSet::new();
        let indices: Vec<_> = of_the_file
            .chain(block.sweeps.iter().copied())
            .filter(|&sweep| seen.insert(sweep))
            .collect();
        let sweeps: Vec<_> = indices.into_iter().map(|sweep| self.sweep(sweep)).collect();
        let is_swept = |slot| sweeps.iter().any(|sweep| sweep.slot == slot);
        for sweep in sweeps.iter().filter(|sweep| !sweep.is_broken()) {
            let _ = self.check_unswept(
                sweep.reads,
                |slot| slot != sweep.slot && is_swept(slot),
                "a sweep",
                sweep.span,
            );
        }
        let scenarios = settings.get("scenarios").map(|listed| {
            let (scenarios, reads) = self.observed(&[], |compiler| compiler.scenarios(listed));
            let unswept = |scenarios| {
                self.check_unswept(reads, is_swept, "`scenarios`", listed.span)
                    .map(|()| scenarios)
            };
            scenarios.and_then(unswept).unwrap_or_default()
        });
        let scenarios = scenarios.unwrap_or_else(|| (0..declared.scenarios.len()).collect());
        let pool = settings
            .get("pool")
            .map_or(Ok(Vec::new()), |pool| self.pool(pool, &sweeps))?;
        let (pooled, dimensions): (Vec<_>, Vec<_>) = sweeps
            .iter()
            .cloned()
            .partition(|sweep| pool.contains(&sweep.span));
        dimensions
            .iter()
            .for_each(|sweep| self.check_dimension(sweep, block));
        let statistics = match block.kind {
            _ if !pooled.is_empty() => Statistic::POOLED,
            RequestKind::Projection if settings.written("replicates").is_some() => {
                Statistic::OF_REPLICATES
            }
            _ => &[],
        };
        let keep = settings.get("keep").map(|listed| {
            let (kept, reads) = self.observed(&[], |compiler| compiler.keep(listed, block));
            kept.and_then(|kept| {
                self.check_unswept(reads, is_swept, "`keep`", listed.span)
                    .map(|()| kept)
            })
            .unwrap_or_default()
        });
        let title = settings
            .get("title")
            .and_then(|title| self.text(title).ok())
            .map(|title| title.to_string());
        let heading = Heading {
            name: settings.name().text.clone(),
            kind: block.kind,
            title,
            question: question(block, &pooled),
        };
        let header = Header {
            heading,
            scenarios,
            dimensions,
            pooled,
            statistics,
            keep,
        };
        self.check_cells(header.cells(), request)
            .map(|()| Rc::new(header))
    }

    pub fn scenarios(&mut self, listed: &'a Expression) -> Checked<Vec<usize>> {
        let declared = self.declared;
        let names = self.names(listed, "a scenario", &|key| {
            declared.scenario_named(key).is_some()
        })?;
        let mut seen = HashSet::new();
        let scenarios = each(names.iter().map(|name| {
            match declared.scenario_named(&name.key) {
                Some(scenario) if seen.insert(scenario) => Ok(scenario),
                Some(_) => self.fail(
                    error(
                        format!("`{}` is listed twice", name.text),
                        name.span,
                        "again",
                    )
                    .help("take one out"),
                ),
                None => {
                    declared.report_unknown(
                        name,
                        "scenario",
                        declared.scenario_names(),
                        &mut self.reporter,
                    );
                    Err(Reported)
                }
            }
        }))?;
        if scenarios.is_empty() {
            return self.fail(
                error("this lists no scenario", listed.span, "empty")
                    .help("leave it out to get them all"),
            );
        }
        Ok(scenarios)
    }

    /// The spans of the sweeps that are pooled.
    fn pool(&mut self, listed: &'a Expression, sweeps: &[Rc<Sweep>]) -> Checked<Vec<Span>> {
        let names = self.names(listed, "a swept name", &|_| true)?;
        each(names.iter().map(|name| {
            let sweep = sweeps
                .iter()
                .find(|sweep| sweep.dimension.name.to_lowercase() == name.key);
            sweep.map(|sweep| sweep.span).ok_or_else(|| {
                let help = format!(
                    "only a name that the request or the file sweeps can be pooled: `sweep {} = …`",
                    name.text
                );
                self.reporter.report(
                    error(format!("`{}` is not swept here", name.text), name.span, "").help(help),
                )
            })
        }))
    }

    fn check_dimension(&mut self, sweep: &Sweep, block: &RequestBlock) {
        if block.kind == RequestKind::YieldCurve
            && sweep.dimension.name.eq_ignore_ascii_case("point")
        {
            let error = error(
                "`point` is the column that numbers the points of a yield curve",
                sweep.span,
                "",
            );
            self.reporter
                .report(error.help("give the sweep another name"));
        }
        let mut seen = HashSet::new();
        if let Some(index) = sweep.ids.iter().position(|&id| !seen.insert(id)) {
            let message = format!(
                "this sweep takes the value {} twice",
                sweep.dimension.labels[index].text
            );
            self.warn(
                warning(Warning::NoEffect, message, sweep.span, "")
                    .help("its results are reported twice; take one out"),
            );
        }
    }

    fn keep(&mut self, listed: &'a Expression, block: &RequestBlock) -> Checked<Vec<Kept<'a>>> {
        let is_finding = |key: &str| findings(block).iter().any(|&(name, ..)| name == key);
        match &listed.kind {
            ExpressionKind::List(items) => {
                return Ok(each(items.iter().map(|item| self.keep(item, block)))?.concat());
            }
            ExpressionKind::Name(name)
                if block.let_named(&name.key).is_some() && !self.is_list_let(block, &name.key) =>
            {
                return Ok(Vec::new());
            }
            ExpressionKind::Name(name) if is_finding(&name.key) => {
                return Ok(vec![Kept::Finding(&name.key)]);
            }
            _ => {}
        }
        let measures = match self.written_measure(listed) {
            Some(measure) => vec![measure?],
            None => self.listed_totals(listed)?,
        };
        let kept = |(part, quantity): (Option<NamedPart<'a>>, Quantity)| {
            self.check_reportable(block, part.as_ref(), quantity, listed.span)
                .map(|()| Kept::Measure(part, quantity))
        };
        each(measures.into_iter().map(kept))
    }

    fn is_list_let(&self, block: &RequestBlock, key: &str) -> bool {
        block
            .let_named(key)
            .is_some_and(|index| matches!(block.lets[index].value.kind, ExpressionKind::List(_)))
    }

    /// A `let` that lists quantities.
    fn listed_totals(
        &mut self,
        listed: &'a Expression,
    ) -> Checked<Vec<(Option<NamedPart<'a>>, Quantity)>> {
        let list = self.evaluate(listed)?;
        each(list.items().iter().map(|item| match &item.value {
            Value::Scalar(scalar)
                if let Formula::Measure(Measure {
                    quantity,
                    part: Part::Total,
                }) = scalar.formula =>
            {
                Ok((None, quantity))
            }
            _ => self.mismatch(
                item,
                "the name of a quantity",
                Some("write it as in `keep = [depletion, east.ssb]`"),
            ),
        }))
    }

    pub(super) fn check_reportable(
        &mut self,
        block: &RequestBlock,
        part: Option<&NamedPart>,
        quantity: Quantity,
        span: Span,
    ) -> Checked<()> {
        self.check_part_has(quantity, part, span)?;
        let (name, word) = (&block.settings.name().text, quantity.name());
        let help = match block.kind {
            RequestKind::Calculation | RequestKind::Rebuilding => {
                format!("{} has no quantities", a_block(block.settings.block.kind))
            }
            _ if block.is_one_age()
                && needs_of(&NamedPart::measure(part, quantity)).any_of(Needs::FLEETS) =>
            {
                "no fleet takes part in the global MSY".into()
            }
            _ => return Ok(()),
        };
        self.fail(error(format!("`{name}` has no result `{word}`"), span, "").help(help))
    }
}

fn question(block: &RequestBlock, pooled: &[Rc<Sweep>]) -> String {
    let statements = [block.hold, block.target, block.maximize]
        .into_iter()
        .flatten();
    let statements = statements
        .filter_map(|entry| subject_and_value(&entry.statement))
        .map(|(word, rest)| format!("{word} {rest}"));
    let settings = ["reference_point", "start", "goal", "from", "by", "as_of"].into_iter();
    let settings =
        settings.filter_map(|key| Some(format!("{key} = {}", brief(block.settings.written(key)?))));

    let names: Vec<String> = pooled
        .iter()
        .map(|sweep| sweep.dimension.name.clone())
        .collect();
    let is_solved_apart =
        block.target.or(block.maximize).is_some() && !is_met_by_the_whole_pool(block);
    let apart = (is_solved_apart && !pooled.is_empty())
        .then(|| format!("met by each {} apart", joined(&names, "and")));

    settings
        .chain(statements)
        .chain(apart)
        .collect::<Vec<_>>()
        .join(", ")
}
