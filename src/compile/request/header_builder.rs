//! Reading a request's header.

use std::collections::HashSet;
use std::rc::Rc;

use super::header::{Header, Kept};
use super::size::check_combinations;
use crate::compile::Compiler;
use crate::compile::bindings::{Reads, Slot};
use crate::compile::declare::RequestBlock;
use crate::compile::reporter::{Checked, each, error, joined, warning};
use crate::compile::sweeps::Sweep;
use crate::compile::value::{Located, Value};
use crate::compile::words::{brief, subject_and_value};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Heading, Part, Quantity, RequestKind, Statistic};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// The settings that a request's heading quotes.
const QUOTED_SETTINGS: [&str; 8] = [
    "reference_point",
    "yield",
    "crossing",
    "start",
    "goal",
    "from",
    "by",
    "as_of",
];

impl<'a> Compiler<'a> {
    pub fn header(&mut self, request: usize) -> Checked<Rc<Header<'a>>> {
        if let Some(header) = self.request_cache.headers.get(&request) {
            return header.clone();
        }

        let block = &self.declared.requests[request];
        let name = block.settings.name();

        // A span of its own keeps the header apart from the request's cases in a cycle.
        let span = Span {
            end: name.span.start + 1,
            ..name.span
        };

        let (header, _) = self.in_header(Some(request), |compiler| {
            compiler.enter(&name.text, span, |compiler| {
                HeaderBuilder::new(compiler, block).build().map(Rc::new)
            })
        });

        self.request_cache.headers.insert(request, header.clone());
        header
    }
}

struct HeaderBuilder<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    block: &'a RequestBlock<'a>,
    /// The file's, then the request's own.
    sweeps: Vec<Rc<Sweep>>,
}

impl<'c, 'a> HeaderBuilder<'c, 'a> {
    fn new(compiler: &'c mut Compiler<'a>, block: &'a RequestBlock<'a>) -> Self {
        let indices = compiler.declared.sweeps_of(block);
        let sweeps = indices
            .into_iter()
            .map(|index| compiler.sweep(index))
            .collect();

        Self {
            compiler,
            block,
            sweeps,
        }
    }

    /// A part that has an error gives way to its default, so that the rest is still checked.
    fn build(mut self) -> Checked<Header<'a>> {
        let settings = &self.block.settings;
        self.check_sweeps_are_independent();

        let scenarios = self.scenarios();
        let pool = match settings.get("pool") {
            Some(listed) => self.pool(listed)?,
            None => Vec::new(),
        };

        let sweeps = self.sweeps.iter().cloned();
        let (pooled, dimensions): (Vec<_>, Vec<_>) =
            sweeps.partition(|sweep| pool.contains(&sweep.slot));
        for sweep in &dimensions {
            self.check_dimension(sweep);
        }

        let keep = settings
            .get("keep")
            .map(|listed| self.keep(listed).unwrap_or_default());
        let header = Header {
            heading: self.heading(&pooled),
            statistics: statistics(self.block, &pooled),
            scenarios,
            dimensions,
            pooled,
            keep,
        };

        check_combinations(header.combinations(), self.block)
            .or_else(|error| self.compiler.stop(error))?;
        Ok(header)
    }

    fn check_sweeps_are_independent(&mut self) {
        for sweep in self.sweeps.iter().filter(|sweep| !sweep.is_broken()) {
            let is_another = |slot| slot != sweep.slot && is_swept(&self.sweeps, slot);
            let _ = self
                .compiler
                .check_unswept(sweep.reads, is_another, "a sweep", sweep.span);
        }
    }

    fn check_unswept(&mut self, reads: Reads, what: &str, span: Span) -> Checked<()> {
        self.compiler
            .check_unswept(reads, |slot| is_swept(&self.sweeps, slot), what, span)
    }

    /// Empty where the list has an error.
    fn scenarios(&mut self) -> Vec<usize> {
        let Some(listed) = self.block.settings.get("scenarios") else {
            return (0..self.compiler.declared.scenarios.len()).collect();
        };

        match self
            .compiler
            .observed(&[], |compiler| compiler.scenarios(listed))
        {
            (Ok(scenarios), reads)
                if self
                    .check_unswept(reads, "`scenarios`", listed.span)
                    .is_ok() =>
            {
                scenarios
            }
            _ => Vec::new(),
        }
    }

    fn pool(&mut self, listed: &'a Expression) -> Checked<Vec<Slot>> {
        let names = self.compiler.names(listed, "a swept name", &|_| true)?;
        each(names.iter().map(|name| self.pooled_slot(name)))
    }

    fn pooled_slot(&mut self, name: &Name) -> Checked<Slot> {
        let mut sweeps = self.sweeps.iter();
        if let Some(sweep) = sweeps.find(|sweep| sweep.dimension.name.to_lowercase() == name.key) {
            return Ok(sweep.slot);
        }

        let Name { text, span, .. } = name;
        let message = format!("`{text}` is not swept here");
        let help = format!(
            "only a name that the request or the file sweeps can be pooled: `sweep {text} = …`"
        );
        self.compiler.fail(error(message, *span, "").help(help))
    }

    fn check_dimension(&mut self, sweep: &Sweep) {
        let reporter = &mut self.compiler.reporter;

        if self.block.kind == RequestKind::YieldCurve
            && sweep.dimension.name.eq_ignore_ascii_case("point")
        {
            let message = "`point` is the column that numbers the points of a yield curve";
            reporter.report(error(message, sweep.span, "").help("give the sweep another name"));
        }

        let mut seen = HashSet::new();
        if let Some(index) = sweep.ids.iter().position(|&id| !seen.insert(id)) {
            let value = &sweep.dimension.labels[index].text;
            let message = format!("this sweep takes the value {value} twice");
            let help = "its results are reported twice; take one out";
            reporter.warn(warning(Warning::NoEffect, message, sweep.span, "").help(help));
        }
    }

    fn keep(&mut self, listed: &'a Expression) -> Checked<Vec<Kept<'a>>> {
        let (kept, reads) = self
            .compiler
            .observed(&[], |compiler| kept_results(compiler, self.block, listed));
        let kept = kept?;

        self.check_unswept(reads, "`keep`", listed.span)?;
        Ok(kept)
    }

    fn heading(&mut self, pooled: &[Rc<Sweep>]) -> Heading {
        let settings = &self.block.settings;
        let title = settings
            .get("title")
            .and_then(|title| self.compiler.text(title).ok());

        Heading {
            name: settings.name().text.clone(),
            kind: self.block.kind,
            title: title.map(|title| title.to_string()),
            question: question(self.block, pooled),
        }
    }
}

fn is_swept(sweeps: &[Rc<Sweep>], slot: Slot) -> bool {
    sweeps.iter().any(|sweep| sweep.slot == slot)
}

fn statistics(block: &RequestBlock, pooled: &[Rc<Sweep>]) -> &'static [Statistic] {
    if !pooled.is_empty() {
        Statistic::POOLED
    } else if block.kind == RequestKind::Projection
        && block.settings.written("replicates").is_some()
    {
        Statistic::OF_REPLICATES
    } else {
        &[]
    }
}

fn kept_results<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock,
    listed: &'a Expression,
) -> Checked<Vec<Kept<'a>>> {
    match &listed.kind {
        ExpressionKind::List(items) => {
            let kept = each(items.iter().map(|item| kept_results(compiler, block, item)))?;
            return Ok(kept.concat());
        }

        // Lets are reported anyway.
        ExpressionKind::Name(name)
            if let Some(index) = block.let_named(&name.key)
                && !matches!(block.lets[index].value.kind, ExpressionKind::List(_)) =>
        {
            return Ok(Vec::new());
        }
        ExpressionKind::Name(name) if block.finding(&name.key).is_some() => {
            return Ok(vec![Kept::Finding(&name.key)]);
        }
        _ => {}
    }

    let measures = match compiler.written_measure(listed) {
        Some(measure) => vec![measure?],
        None => {
            let list = compiler.evaluate(listed)?;
            each(
                list.items()
                    .iter()
                    .map(|item| Ok((None, listed_total(compiler, item)?))),
            )?
        }
    };

    each(measures.into_iter().map(|(part, quantity)| {
        compiler.check_reportable(block, part.as_ref(), quantity, listed.span)?;
        Ok(Kept::Measure(part, quantity))
    }))
}

/// An item of a `let` that lists quantities.
fn listed_total(compiler: &mut Compiler, item: &Located) -> Checked<Quantity> {
    if let Value::Scalar(scalar) = &item.value
        && let Formula::Measure(measure) = &scalar.formula
        && measure.part == Part::Total
    {
        return Ok(measure.quantity);
    }

    let help = "write it as in `keep = [depletion, east.ssb]`";
    compiler.mismatch(item, "the name of a quantity", Some(help))
}

fn question(block: &RequestBlock, pooled: &[Rc<Sweep>]) -> String {
    let mut parts = Vec::new();

    for key in QUOTED_SETTINGS {
        if let Some(value) = block.settings.written(key) {
            parts.push(format!("{key} = {}", brief(value)));
        }
    }

    for entry in [block.hold, block.target, block.maximize]
        .into_iter()
        .flatten()
    {
        if let Some((word, rest)) = subject_and_value(&entry.statement) {
            parts.push(format!("{word} {rest}"));
        }
    }

    let is_solved = block.target.or(block.maximize).is_some();
    if is_solved && !pooled.is_empty() && !block.is_met_by_the_whole_pool() {
        let names: Vec<_> = pooled
            .iter()
            .map(|sweep| sweep.dimension.name.clone())
            .collect();
        parts.push(format!("met by each {} apart", joined(&names, "and")));
    }

    parts.join(", ")
}
