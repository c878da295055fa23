//! A request's entries: one for each scenario and each combination of its swept values.

use std::rc::Rc;

use super::header::Header;
use super::size::{check_combinations, check_first_case};
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, Reported, each};
use crate::compile::sweeps::{Combination, combinations};
use crate::diagnostic::Span;
use crate::ir::{Entry, Request};

/// After this many combinations with errors, the rest of a sweep is taken to have no new ones.
const MOST_FAILURES: usize = 100;

/// Their outputs are filled in last, since whatever reads a result may add one.
pub fn lay_out(compiler: &mut Compiler) -> Checked<Vec<Request>> {
    let blocks = &compiler.declared.requests;

    let mut count = 0_u128;
    for (request, block) in blocks.iter().enumerate() {
        if let Ok(header) = compiler.header(request) {
            count = count.saturating_add(header.combinations());
        }

        check_combinations(count, block).or_else(|error| compiler.stop(error))?;
    }

    each((0..blocks.len()).map(|request| RequestBuilder::new(compiler, request)?.build()))
}

struct RequestBuilder<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    request: usize,
    header: Rc<Header<'a>>,
    span: Span,
    entries: Vec<Entry>,
    has_errors: bool,
}

impl<'c, 'a> RequestBuilder<'c, 'a> {
    fn new(compiler: &'c mut Compiler<'a>, request: usize) -> Checked<Self> {
        Ok(Self {
            header: compiler.header(request)?,
            span: compiler.declared.requests[request].settings.name().span,
            compiler,
            request,
            entries: Vec::new(),
            has_errors: false,
        })
    }

    fn build(mut self) -> Checked<Request> {
        let header = self.header.clone();

        // Where the list of scenarios has an error, the rest is checked under the first.
        if header.scenarios.is_empty() {
            self.has_errors = true;
            self.add_scenario(0)?;
        }

        for &scenario in &header.scenarios {
            self.add_scenario(scenario)?;
        }

        let entry_bytes = 128 + 8 * header.dimensions.len();
        self.compiler
            .budget
            .hold_bytes(self.entries.len() * entry_bytes);

        if self.has_errors {
            return Err(Reported);
        }

        let dimensions = header
            .dimensions
            .iter()
            .map(|sweep| sweep.dimension.clone());
        Ok(Request {
            heading: header.heading.clone(),
            span: self.span,
            dimensions: dimensions.collect(),
            outputs: Vec::new(),
            statistics: header.statistics.clone(),
            entries: self.entries,
        })
    }

    /// Fails only where the compiler has stopped.
    fn add_scenario(&mut self, scenario: usize) -> Checked<()> {
        let header = self.header.clone();
        let mut failures = 0;

        for combination in combinations(&header.dimensions) {
            match self.entry(scenario, combination) {
                Ok(entry) => self.entries.push(entry),
                Err(Reported) if self.compiler.is_stopped() => return Err(Reported),
                Err(Reported) if failures == MOST_FAILURES => break,
                Err(Reported) => {
                    self.has_errors = true;
                    failures += 1;
                }
            }

            if let [first] = &self.entries[..] {
                check_first_case(&self.compiler.layout, &header, first.case, self.span)
                    .or_else(|error| self.compiler.stop(error))?;
            }
        }

        Ok(())
    }

    fn entry(&mut self, scenario: usize, combination: Combination) -> Checked<Entry> {
        let mut bindings = combination.bindings;
        bindings.push((Slot::SCENARIO, scenario as i32));

        let compiler = &mut *self.compiler;
        let (case, reads) = compiler.observed(&bindings, |compiler| compiler.case(self.request));
        compiler
            .warnings()
            .doubt_sweeps(&self.header.dimensions, reads);

        let name = &compiler.declared.scenarios[scenario].name.text;
        Ok(Entry {
            case: case?,
            scenario: self.header.pooled_scenarios().unwrap_or(name).to_owned(),
            label_indices: combination.indices,
            row: None,
        })
    }
}
