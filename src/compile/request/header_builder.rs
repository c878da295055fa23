//! Reading a request's header.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use super::header::{Header, Kept};
use super::kept::kept_results;
use super::pool::{Pool, scenarios_as_a_sweep};
use super::size::check_combinations;
use super::statistics::statistics;
use crate::compile::Compiler;
use crate::compile::bindings::{Reads, Slot};
use crate::compile::declare::{RequestBlock, Steering, is_a_probability};
use crate::compile::reporter::{Checked, Reported, error, joined, warning};
use crate::compile::sweeps::Sweep;
use crate::compile::words::{brief, held_words, subject_and_value, years_words};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Heading, RequestKind, Statistic};
use crate::syntax::tree::{Expression, ExpressionKind, Statement};

/// The settings that a request's heading quotes.
const QUOTED_SETTINGS: [&str; 9] = [
    "reference_point",
    "yield",
    "crossing",
    "start",
    "goal",
    "from",
    "by",
    "as_of",
    "deviations_from",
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

        let mut scenarios = self.scenarios();
        let (pool, pooled) = self.pool(&scenarios)?;

        let mut dimensions = self.sweeps.clone();
        dimensions.retain(|sweep| !pool.has(sweep));
        for sweep in &dimensions {
            self.check_dimension(sweep);
        }

        let keep = settings
            .get("keep")
            .map(|listed| self.keep(listed).unwrap_or_default());
        let heading = self.heading(&pooled, &scenarios);

        if is_swept(&pooled, Slot::SCENARIO) {
            scenarios.truncate(1);
        }
        let header = Header {
            heading,
            weights: pool.weights(&pooled),
            statistics: self.statistics(!pooled.is_empty())?,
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

    /// With its sweeps.
    fn pool(&mut self, scenarios: &[usize]) -> Checked<(Pool, Vec<Rc<Sweep>>)> {
        let Some(listed) = self.block.settings.get("pool") else {
            return Ok(Default::default());
        };
        if scenarios.is_empty() {
            return Err(Reported);
        }

        let of_scenarios = scenarios_as_a_sweep(self.compiler.declared, scenarios, listed.span);
        let mut sweeps = vec![Rc::new(of_scenarios)];
        sweeps.extend_from_slice(&self.sweeps);

        let pool = Pool::read(self.compiler, listed, &sweeps)?;
        sweeps.retain(|sweep| pool.has(sweep));
        Ok((pool, sweeps))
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

    fn statistics(&mut self, is_pooled: bool) -> Checked<Arc<[Statistic]>> {
        let (statistics, reads) = self
            .compiler
            .observed(&[], |compiler| statistics(compiler, self.block, is_pooled));
        let statistics = statistics?;

        if let Some(listed) = self.block.settings.get("quantiles") {
            self.check_unswept(reads, "`quantiles`", listed.span)?;
        }
        Ok(statistics)
    }

    /// Those of the scenarios, where they bear on the request.
    fn steerings(&self, scenarios: &[usize]) -> Vec<Steering<'a>> {
        let declared = self.compiler.declared;
        let steered = scenarios.iter().filter(|&&own| declared.steers(own));

        match self.block.kind {
            RequestKind::Projection => steered.flat_map(|&own| declared.steerings(own)).collect(),
            _ => Vec::new(),
        }
    }

    fn heading(&mut self, pooled: &[Rc<Sweep>], scenarios: &[usize]) -> Heading {
        let settings = &self.block.settings;
        let title = settings
            .get("title")
            .and_then(|title| self.compiler.text(title).ok());

        Heading {
            name: settings.name().text.clone(),
            kind: self.block.kind,
            title: title.map(|title| title.to_string()),
            question: question(self.block, pooled, &self.steerings(scenarios)),
        }
    }
}

fn is_swept(sweeps: &[Rc<Sweep>], slot: Slot) -> bool {
    sweeps.iter().any(|sweep| sweep.slot == slot)
}

fn question(block: &RequestBlock, pooled: &[Rc<Sweep>], of_scenarios: &[Steering]) -> String {
    let mut parts = Vec::new();

    for key in QUOTED_SETTINGS {
        if let Some(value) = block.settings.written(key) {
            parts.push(format!("{key} = {}", brief(value)));
        }
    }

    if let Some(Statement::Solve { name, range }) = block.solve.map(|entry| &entry.statement) {
        parts.push(format!("solve {} = {}", name.text, brief(range)));
    }

    let own = Steering::of(block.settings.block);
    for (hold, _) in own.holds() {
        parts.push(format!(
            "hold {}{}",
            held_words(hold),
            years_words(hold.years.as_ref())
        ));
    }
    for (word, rest) in own
        .goals()
        .filter_map(|goal| subject_and_value(&goal.statement))
    {
        parts.push(format!("{word} {rest}"));
    }
    if !of_scenarios.is_empty() {
        parts.push(
            if parts.is_empty() {
                "as each scenario holds"
            } else {
                "unless a scenario holds otherwise"
            }
            .into(),
        );
    }

    if let Some(weights) = block
        .settings
        .written("pool")
        .filter(|own| matches!(own.kind, ExpressionKind::Map(_)))
    {
        parts.push(format!("pool = {}", brief(weights)));
    }

    let steerings = of_scenarios.iter().copied().chain([own]);
    let has_a_constant =
        block.solve.is_some() || (steerings.clone()).any(|own| own.open_holds().next().is_some());
    let mut goals = steerings.flat_map(Steering::goals);

    if !pooled.is_empty() && goals.any(|goal| !has_a_constant || !is_a_probability(goal)) {
        let names: Vec<_> = pooled
            .iter()
            .map(|sweep| sweep.dimension.name.clone())
            .collect();
        parts.push(format!("met by each {} apart", joined(&names, "and")));
    }

    parts.join(", ")
}
