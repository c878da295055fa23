//! What a network and a decision have in common: how the source's entries are grouped and weighted.

use std::collections::BTreeMap;

use super::factor::{Factor, SCENARIO, Source};
use super::prior::{Prior, PriorReader};
use super::written::{read_settings, source};
use crate::compile::Compiler;
use crate::compile::declare::Settings;
use crate::compile::layout::Found;
use crate::compile::reporter::{Checked, Reported, error, joined, warning};
use crate::compile::request::Limit;
use crate::diagnostic::Warning;
use crate::ir::{
    Case, CaseId, DecisionAnalysis, Dimension, Entry, Finding, Formula, Heading, Output, Question,
    Request, RequestKind, Series, Task, Weighted,
};
use crate::limits;
use crate::syntax::tree::{Block, BlockKind, Expression, Name};

const ROWS: Limit = Limit {
    most: limits::COMBINATIONS as u64,
    what: "rows to weigh",
    help: "use fewer priors, groups or bins",
};

pub struct Analysis<'c, 'a> {
    pub compiler: &'c mut Compiler<'a>,
    pub settings: Settings<'a>,
    pub source: Source<'c>,
    by: Vec<Factor>,
    /// At least one. Only those of `priors` have names.
    pub priors: Vec<Prior>,
}

/// The entries of the source that make one case, under one prior.
pub struct Group {
    prior: usize,
    /// Empty where the scenarios are weighed or compared.
    pub scenario: String,
    pub label_indices: Vec<usize>,
    pub entries: Vec<usize>,
    context: String,
}

/// What the entries of a group have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Levels {
    scenario: Option<usize>,
    by: Vec<usize>,
}

impl<'c, 'a> Analysis<'c, 'a> {
    pub fn read(
        compiler: &'c mut Compiler<'a>,
        block: &'a Block,
        requests: &'c [Request],
    ) -> Checked<Self> {
        let settings = read_settings(block, &mut compiler.reporter);
        let index = source(&settings, compiler.declared, &mut compiler.reporter)?;
        let source = Source::new(index, requests.get(index).ok_or(Reported)?);

        let by = match settings.get("by") {
            Some(by) => source.groupings(by, compiler),
            None => Ok(Vec::new()),
        };

        let priors = PriorReader {
            compiler,
            source: &source,
        }
        .priors(&settings);

        let mut analysis = Self {
            compiler,
            settings,
            source,
            by: by?,
            priors: priors?,
        };

        analysis.check_priors();
        Ok(analysis)
    }

    pub fn required(&mut self, key: &str, example: &str) -> Checked<&'a Expression> {
        self.settings
            .required(key, example, &mut self.compiler.reporter)
    }

    /// Weights are scaled to sum to 1 within each group, and a name in `by` has one value there.
    fn check_priors(&mut self) {
        for (index, factor) in self.source.factors.iter().enumerate() {
            if !self.is_in_by(index) {
                continue;
            }

            for prior in self.priors.iter().filter(|prior| prior.covers(index)) {
                let name = &factor.dimension.name;
                let message = format!("`{name}` is in `by`, so its weights change nothing");
                let help = "take it out of `by`, or out of the prior";
                self.compiler
                    .warn(warning(Warning::NoEffect, message, prior.span, "").help(help));
            }
        }
    }

    fn is_in_by(&self, factor: usize) -> bool {
        let dimension = &self.source.factors[factor].dimension;
        self.by.iter().any(|by| by.dimension == *dimension)
    }

    fn keeps_scenarios_apart(&self, compared: &[usize]) -> bool {
        !compared.contains(&SCENARIO) && !self.priors.iter().any(|prior| prior.covers(SCENARIO))
    }

    /// An output of the source that is given once.
    pub fn source_output(&mut self, name: &Name) -> Checked<Found> {
        let found = self.compiler.output(self.source.index, None, name)?;
        if !found.shape.yearly {
            return Ok(found);
        }

        let Name { text, span, .. } = name;
        let source = &self.source.request.heading.name;
        let message = format!("`{text}` has a value in each year");
        let help = format!(
            "name one value in `{source}`, as in `let in_the_end = last({text})`, and use that"
        );
        self.compiler
            .fail(error(message, *span, "which year?").help(help))
    }

    /// The groups of `by` under each prior, each of which is to have `rows` rows.
    pub fn groups(&mut self, compared: &[usize], rows: usize) -> Checked<Vec<Group>> {
        let by_scenario = self.keeps_scenarios_apart(compared);
        let entries = self.source.request.entries.len();

        let mut members = BTreeMap::<Levels, Vec<usize>>::new();
        for entry in 0..entries {
            let levels = Levels {
                scenario: by_scenario.then(|| self.source.factors[SCENARIO].levels[entry]),
                by: self.by.iter().map(|factor| factor.levels[entry]).collect(),
            };
            members.entry(levels).or_default().push(entry);
        }

        let of_a_prior = (members.len() as u128 * rows as u128).max(entries as u128);
        ROWS.check(
            self.priors.len() as u128 * of_a_prior,
            self.settings.name().span,
        )
        .or_else(|error| self.compiler.stop(error))?;

        let mut groups = Vec::new();
        for prior in 0..self.priors.len() {
            for (levels, entries) in &members {
                groups.push(self.group(prior, levels, entries));
            }
        }

        Ok(groups)
    }

    fn group(&self, prior: usize, levels: &Levels, entries: &[usize]) -> Group {
        let mut context = Vec::new();
        let mut label_indices = Vec::new();

        if let Some(name) = &self.priors[prior].name {
            context.push(format!("prior {name}"));
            label_indices.push(prior);
        }

        for (by, &level) in self.by.iter().zip(&levels.by) {
            context.push(format!("{} = {}", by.dimension.name, by.label(level)));
            label_indices.push(level);
        }

        let scenario = levels
            .scenario
            .map_or("", |level| self.source.factors[SCENARIO].label(level));
        Group {
            prior,
            scenario: scenario.to_owned(),
            label_indices,
            entries: entries.to_vec(),
            context: context.join(", "),
        }
    }

    /// Under the group's prior, leaving out its say on the factor that is `given`.
    pub fn weight(&self, group: &Group, entry: usize, given: Option<usize>) -> f64 {
        self.priors[group.prior].weight(&self.source.factors, entry, given)
    }

    /// The entries' cases, with their [weights](Self::weight) scaled to sum to 1.
    pub fn weighted(
        &mut self,
        group: &Group,
        entries: &[usize],
        given: Option<usize>,
    ) -> Checked<Weighted> {
        let mut weighted = Vec::new();
        for &entry in entries {
            let weight = self.weight(group, entry, given);
            if weight > 0.0 {
                weighted.push((self.source.request.entries[entry].case, weight));
            }
        }

        if weighted.is_empty() {
            let span = self.priors[group.prior].span;
            let message = "this leaves a group or an option with nothing to weigh";
            let help = "a prior must give some weight within each group of `by`";
            return self
                .compiler
                .fail(error(message, span, &group.context).help(help));
        }

        let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
        for (_, weight) in &mut weighted {
            *weight /= total;
        }

        Ok(weighted)
    }

    pub fn add_case(&mut self, group: &Group, analysis: DecisionAnalysis) -> CaseId {
        let task = Task {
            weight: None,
            question: Question::DecisionAnalysis(Box::new(analysis)),
            lets: Vec::new(),
        };

        let layout = &mut self.compiler.layout;
        layout.add_case(Case {
            request: layout.next_request(),
            scenario: 0,
            context: group.context.clone(),
            tasks: vec![task],
        })
    }

    /// `own` are the dimensions that follow those of the groups.
    pub fn request(
        &mut self,
        compared: &[usize],
        own: Vec<Dimension>,
        outputs: Vec<Output>,
        entries: Vec<Entry>,
    ) -> Checked<Request> {
        let mut dimensions = Vec::from_iter(Prior::dimension(&self.priors));
        dimensions.extend(self.by.iter().map(|by| by.dimension.clone()));
        dimensions.extend(own);
        self.check_distinct(&dimensions)?;

        let heading = self.heading(compared)?;
        self.compiler.layout.add_analysis(outputs.clone());

        Ok(Request {
            heading,
            span: self.settings.name().span,
            dimensions,
            outputs,
            statistics: Default::default(),
            entries,
        })
    }

    fn check_distinct(&mut self, dimensions: &[Dimension]) -> Checked<()> {
        let Name { text, span, .. } = self.settings.name();
        let mut seen = Vec::new();

        for dimension in dimensions {
            let column = dimension.name.to_lowercase();
            if seen.contains(&column) {
                let message = format!("`{text}` would have two columns named `{column}`");
                let help = "name it once, and call no swept name `prior`, `bin` or `state` here";
                return self.compiler.fail(error(message, *span, "").help(help));
            }
            seen.push(column);
        }

        Ok(())
    }

    fn heading(&mut self, compared: &[usize]) -> Checked<Heading> {
        let title = match self.settings.get("title") {
            Some(title) => Some(self.compiler.detached_text(title)?),
            None => None,
        };

        let kind = match self.settings.block.kind {
            BlockKind::Network => RequestKind::Network,
            _ => RequestKind::Decision,
        };

        Ok(Heading {
            name: self.settings.name().text.clone(),
            kind,
            title,
            question: self.question(compared),
        })
    }

    /// It names what is weighted equally, since the file may not.
    fn question(&self, compared: &[usize]) -> String {
        let mut equal = Vec::new();

        for (index, factor) in self.source.factors.iter().enumerate() {
            let is_kept_apart = match index {
                _ if compared.first() == Some(&index) => true,
                SCENARIO => self.keeps_scenarios_apart(compared),
                _ => self.is_in_by(index),
            };

            let has_weights = self.priors.iter().all(|prior| prior.covers(index));

            if factor.count() > 1 && !is_kept_apart && !has_weights {
                equal.push(factor.dimension.name.clone());
            }
        }

        let source = &self.source.request.heading.name;
        if equal.is_empty() {
            format!("from {source}")
        } else {
            format!(
                "from {source}, with equal weights over {}",
                joined(&equal, "and")
            )
        }
    }
}

pub fn output(quantity: &str, unit: String, finding: Finding) -> Output {
    let series = Series {
        quantity: quantity.to_owned(),
        unit,
        ..Series::default()
    };

    Output {
        series,
        formula: Formula::Finding(finding),
        yearly: false,
        reported: true,
        sampled: false,
        paired: false,
    }
}
