//! `network` and `decision`: requests that weigh the results of another over its scenarios and swept values.

mod decision;
mod factor;
mod network;
mod prior;
mod reference;

use std::collections::BTreeMap;

use self::factor::Factor;
use self::prior::Prior;
use self::reference::is_decision_analysis;
use crate::compile::layout::Found;

use crate::compile::Compiler;
use crate::compile::declare::Settings;
use crate::compile::reporter::{Checked, Reported, each, error, joined, warning};
use crate::compile::words::brief;
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Case, CaseId, DecisionAnalysis, Dimension, Entry, Finding, Formula, Heading, Output, Question,
    Request, RequestKind, Series, Task, Weighted,
};
use crate::limits;
use crate::syntax::tree::{Block, BlockKind, Expression, ExpressionKind, Name, Statement};

const SHARED_SETTINGS: [&str; 5] = ["from", "by", "prior", "priors", "title"];

/// What a network and a decision have in common: the source's entries, and how they are grouped and weighted.
struct Frame<'a, 's> {
    settings: Settings<'a>,
    source: &'s Request,
    source_index: usize,
    /// The scenario, then each of the source's swept names.
    factors: Vec<Factor>,
    by: Vec<Factor>,
    /// At least one. Only those of `priors` have names.
    priors: Vec<Prior>,
}

/// The entries of the source that make one case, under one prior.
struct Group<'f> {
    prior: &'f Prior,
    /// Empty where the scenarios are weighed or compared.
    scenario: String,
    label_indices: Vec<usize>,
    entries: Vec<usize>,
    context: String,
}

impl<'a> Compiler<'a> {
    /// Adds them to `requests`, which are all the others, in the order written.
    pub fn decision_analyses(&mut self, requests: &mut Vec<Request>) -> Checked<()> {
        let declared = self.declared;
        let blocks = declared
            .derived
            .iter()
            .filter(|block| is_decision_analysis(block));
        let outcomes: Vec<_> = blocks
            .map(|block| {
                self.analysis(block, requests)
                    .map(|request| requests.push(request))
            })
            .collect();
        self.layout
            .set_analyses(requests.get(declared.requests.len()..).unwrap_or_default());
        each(outcomes).map(drop)
    }

    fn analysis(&mut self, block: &'a Block, requests: &[Request]) -> Checked<Request> {
        let is_network = block.kind == BlockKind::Network;
        let known = [
            &SHARED_SETTINGS[..],
            if is_network {
                &["outcomes"]
            } else {
                &["options", "states", "value"]
            },
        ]
        .concat();
        let allowed = |statement: &Statement| {
            !is_network
                && matches!(
                    statement,
                    Statement::Maximize {
                        at_one_age: false,
                        ..
                    }
                )
        };
        let settings = Settings::read(block, &known, allowed, &mut self.reporter);
        let source_index = settings
            .required("from", "study", &mut self.reporter)
            .and_then(|from| self.source(from))?;
        let source = requests.get(source_index).ok_or(Reported)?;
        let factors = Factor::of(source);
        let by = settings.get("by").map_or(Ok(Vec::new()), |by| {
            self.groupings(by, source_index, source, &factors)
        });
        let priors = self.priors(&settings, &factors);
        let frame = Frame {
            settings,
            source,
            source_index,
            factors,
            by: by?,
            priors: priors?,
        };
        self.check_priors(&frame);
        if is_network {
            self.network(&frame)
        } else {
            self.decision(&frame)
        }
    }

    /// Weights are scaled to sum to 1 within each group, and a name in `by` has one value there.
    fn check_priors(&mut self, frame: &Frame) {
        for (index, factor) in frame.factors.iter().enumerate() {
            let is_kept_apart = frame.by.iter().any(|by| by.dimension == factor.dimension);

            for prior in frame
                .priors
                .iter()
                .filter(|prior| is_kept_apart && prior.covers(index))
            {
                let message = format!(
                    "`{}` is in `by`, so its weights change nothing",
                    factor.dimension.name
                );
                self.warn(
                    warning(Warning::NoEffect, message, prior.span, "")
                        .help("take it out of `by`, or out of the prior"),
                );
            }
        }
    }

    fn source(&mut self, from: &'a Expression) -> Checked<usize> {
        let declared = self.declared;
        let name = self.one_name(from, "the name of a request")?;
        match declared.request_names.get(&name.key) {
            Some(request) if declared.requests[request].kind != RequestKind::YieldCurve => {
                Ok(request)
            }
            None if !declared
                .derived
                .iter()
                .any(|block| block.name.key == name.key) =>
            {
                declared.report_unknown(
                    name,
                    "request",
                    declared.request_names.names(|_| true),
                    &mut self.reporter,
                );
                Err(Reported)
            }
            _ => {
                let error = error(
                    format!("`{}` has no results that can be weighed", name.text),
                    name.span,
                    "",
                );
                self.fail(error.help(
                    "name a projection, an equilibrium, a rebuilding request or a calculation",
                ))
            }
        }
    }

    fn one_name(&mut self, written: &'a Expression, wanted: &str) -> Checked<&'a Name> {
        match &written.kind {
            ExpressionKind::Name(name) => Ok(name),
            ExpressionKind::Broken => Err(Reported),
            _ => {
                let error = error(
                    format!("`{}` is not {wanted}", brief(written)),
                    written.span,
                    "",
                );
                self.fail(
                    error.help(
                        "write one name here; a value can be given one with `let` in the request that it comes from",
                    ),
                )
            }
        }
    }

    /// An output of the source that is given once.
    fn analysis_output(&mut self, frame: &Frame, name: &Name) -> Checked<Found> {
        let found = self.output(frame.source_index, None, name)?;
        if !found.shape.yearly {
            return Ok(found);
        }
        let error = error(
            format!("`{}` has a value in each year", name.text),
            name.span,
            "which year?",
        );
        let source = &frame.source.heading.name;
        self.fail(error.help(format!(
            "name one value in `{source}`, as in `let in_the_end = last({})`, and use that",
            name.text
        )))
    }

    /// The groups of `by` under each prior. Scenarios are kept apart unless they are among `compared` or have a prior.
    fn groups<'f>(
        &mut self,
        frame: &'f Frame,
        compared: &[usize],
        rows: usize,
    ) -> Checked<Vec<Group<'f>>> {
        let by_scenario = frame.keeps_scenarios(compared);
        let mut members = BTreeMap::<_, Vec<usize>>::new();
        for entry in 0..frame.source.entries.len() {
            let levels: Vec<usize> = frame.by.iter().map(|factor| factor.levels[entry]).collect();
            members
                .entry((by_scenario.then(|| frame.factors[0].levels[entry]), levels))
                .or_default()
                .push(entry);
        }
        let span = frame.settings.name().span;
        let size = frame.priors.len() as u128
            * (members.len() as u128 * rows as u128).max(frame.source.entries.len() as u128);
        self.check_size(
            size,
            limits::SWEEP_CELLS as u64,
            "rows to weigh",
            span,
            "use fewer priors, groups or bins",
        )?;
        let mut groups = Vec::new();
        for (index, prior) in frame.priors.iter().enumerate() {
            for ((scenario, levels), entries) in &members {
                let scenario = scenario
                    .map(|level| frame.factors[0].dimension.labels[level].text.clone())
                    .unwrap_or_default();
                let named = frame.by.iter().zip(levels).map(|(by, &level)| {
                    format!(
                        "{} = {}",
                        by.dimension.name, by.dimension.labels[level].text
                    )
                });
                let context = prior
                    .name
                    .iter()
                    .map(|name| format!("prior {name}"))
                    .chain(named)
                    .collect::<Vec<_>>()
                    .join(", ");
                let label_indices = prior
                    .name
                    .iter()
                    .map(|_| index)
                    .chain(levels.iter().copied())
                    .collect();
                groups.push(Group {
                    prior,
                    scenario,
                    label_indices,
                    entries: entries.clone(),
                    context,
                });
            }
        }
        Ok(groups)
    }

    /// The entries' cases under a prior, leaving out its say on the factor that is `given`.
    fn weighted(
        &mut self,
        frame: &Frame,
        group: &Group,
        entries: &[usize],
        given: Option<usize>,
    ) -> Checked<Weighted> {
        let weigh = |&entry: &usize| {
            (
                frame.source.entries[entry].case,
                group.prior.weight(&frame.factors, entry, given),
            )
        };
        let weighted: Weighted = entries
            .iter()
            .map(weigh)
            .filter(|&(_, weight)| weight > 0.0)
            .collect();
        let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
        if weighted.is_empty() {
            let error = error(
                "this leaves a group or an option with nothing to weigh",
                group.prior.span,
                group.context.clone(),
            );
            return self
                .fail(error.help("a prior must give some weight within each group of `by`"));
        }
        Ok(weighted
            .into_iter()
            .map(|(case, weight)| (case, weight / total))
            .collect())
    }

    fn analysis_case(&mut self, group: &Group, analysis: DecisionAnalysis) -> CaseId {
        let task = Task {
            question: Question::DecisionAnalysis(Box::new(analysis)),
            lets: Vec::new(),
        };
        self.layout.add_case(Case {
            request: self.layout.next_request(),
            scenario: 0,
            context: group.context.clone(),
            tasks: vec![task],
        })
    }

    /// `own` are the dimensions that follow those of the groups.
    fn analysis_request(
        &mut self,
        frame: &Frame<'a, '_>,
        compared: &[usize],
        own: Vec<Dimension>,
        outputs: Vec<Output>,
        entries: Vec<Entry>,
    ) -> Checked<Request> {
        let Name {
            text: name, span, ..
        } = frame.settings.name();
        let dimensions: Vec<_> = Prior::dimension(&frame.priors)
            .into_iter()
            .chain(frame.by.iter().map(|by| by.dimension.clone()))
            .chain(own)
            .collect();
        let names: Vec<_> = dimensions
            .iter()
            .map(|dimension| dimension.name.to_lowercase())
            .collect();
        if let Some((_, twice)) = names
            .iter()
            .enumerate()
            .find(|&(index, name)| names[..index].contains(name))
        {
            let error = error(
                format!("`{name}` would have two columns named `{twice}`"),
                *span,
                "",
            );
            return self.fail(
                error.help("name it once, and call no swept name `prior`, `bin` or `state` here"),
            );
        }
        let title = frame
            .settings
            .get("title")
            .map(|title| self.detached(|compiler| compiler.text(title)).0)
            .transpose()?;
        let kind = if frame.settings.block.kind == BlockKind::Network {
            RequestKind::Network
        } else {
            RequestKind::Decision
        };
        let heading = Heading {
            name: name.clone(),
            kind,
            title: title.map(|title| title.to_string()),
            question: frame.question(compared),
        };
        self.layout.add_analysis(outputs.clone());
        Ok(Request {
            heading,
            span: *span,
            dimensions,
            outputs,
            statistics: &[],
            entries,
        })
    }
}

impl Frame<'_, '_> {
    fn keeps_scenarios(&self, compared: &[usize]) -> bool {
        !compared.contains(&0) && self.priors.iter().all(|prior| !prior.covers(0))
    }

    /// It names what is weighted equally, since the file may not.
    fn question(&self, compared: &[usize]) -> String {
        let is_kept = |index: usize| match index {
            0 => self.keeps_scenarios(compared) || compared.first() == Some(&0),
            _ => {
                compared.first() == Some(&index)
                    || self
                        .by
                        .iter()
                        .any(|by| by.dimension == self.factors[index].dimension)
            }
        };
        let is_equal = |&index: &usize| {
            self.factors[index].dimension.labels.len() > 1
                && !is_kept(index)
                && !self.priors.iter().all(|prior| prior.covers(index))
        };
        let equal: Vec<_> = (0..self.factors.len())
            .filter(is_equal)
            .map(|index| self.factors[index].dimension.name.clone())
            .collect();
        let weights = if equal.is_empty() {
            String::new()
        } else {
            format!(", with equal weights over {}", joined(&equal, "and"))
        };
        format!("from {}{weights}", self.source.heading.name)
    }
}

fn output(quantity: &str, unit: String, finding: Finding) -> Output {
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
    }
}

fn items(written: &Expression) -> &[Expression] {
    if let ExpressionKind::List(items) = &written.kind {
        items
    } else {
        std::slice::from_ref(written)
    }
}

fn not_a_map(span: Span, example: &str) -> crate::diagnostic::Diagnostic {
    error("this must be a map by name", span, "").help(format!("write it as in `{example}`"))
}
