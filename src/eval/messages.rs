//! The run's diagnostics: one for each line and kind of trouble, however many cells of a sweep
//! share it.

use std::collections::HashMap;

use super::problem::Problem;
use super::schedule::Outcomes;
use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::ir::{Check, Expectation};
use crate::results::Message;

/// Other cases are named up to this many, and counted beyond.
const NAMED: usize = 3;

#[derive(Default)]
pub struct Messages<'a> {
    groups: Vec<Group<'a>>,
    places: HashMap<(String, Span, &'static str), usize>,
}

struct Group<'a> {
    subject: String,
    first: Problem,
    /// Of each case that has the problem.
    contexts: Vec<&'a str>,
}

impl<'a> Messages<'a> {
    /// The problems of every case that was run, but for failures that an `expect` foresees.
    pub fn of_cases(
        outcomes: &Outcomes<'a>,
        expectations: &[&Expectation],
        reported: &[bool],
    ) -> Self {
        let mut foreseen = vec![false; outcomes.by_case.len()];
        for expectation in expectations {
            if let Check::Unreachable(case) = expectation.check {
                foreseen[case] = true;
            }
        }
        for case in (0..foreseen.len()).rev() {
            if foreseen[case] {
                outcomes.needs[case]
                    .iter()
                    .filter(|&&cause| !reported[cause])
                    .for_each(|&cause| foreseen[cause] = true);
            }
        }
        let mut messages = Self::default();
        for ((case, outcome), foreseen) in outcomes
            .program
            .cases
            .iter()
            .zip(&outcomes.by_case)
            .zip(foreseen)
        {
            let problems = outcome.iter().flat_map(|outcome| &outcome.problems);
            for problem in problems.filter(|problem| !foreseen || problem.warning.is_some()) {
                messages.add(
                    format!("`{}`", outcomes.program.requests[case.request].heading.name),
                    &case.context,
                    problem,
                );
            }
        }
        messages
    }

    pub fn add(&mut self, subject: String, context: &'a str, problem: &Problem) {
        let place = *self
            .places
            .entry((subject.clone(), problem.span, problem.what))
            .or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push(Group {
                subject,
                first: problem.clone(),
                contexts: Vec::new(),
            });
        }
        if self.groups[place].contexts.last() != Some(&context) {
            self.groups[place].contexts.push(context);
        }
    }

    pub fn diagnostics(self) -> Vec<Diagnostic> {
        self.groups.into_iter().map(Group::diagnostic).collect()
    }
}

impl Group<'_> {
    fn diagnostic(self) -> Diagnostic {
        let Problem {
            warning,
            span,
            what,
            detail,
            help,
        } = self.first;
        let (context, others) = (self.contexts[0], &self.contexts[1..]);
        let context = if context.is_empty() {
            String::new()
        } else {
            format!(" for {context}")
        };
        let more = match others.len() {
            0 => None,
            1..=NAMED => Some(format!("so too for {}", others.join("; "))),
            count => Some(format!(
                "so too for {}; and {} more",
                others[..NAMED].join("; "),
                count - NAMED
            )),
        };
        let help = help
            .into_iter()
            .chain(more)
            .reduce(|help, more| format!("{help}\n{more}"));
        let message = format!("{} {what}{context}: {detail}", self.subject);
        let diagnostic = match warning {
            Some(kind) => Diagnostic::warning(kind, message),
            None => Diagnostic::failure(message),
        };

        Diagnostic {
            help,
            ..diagnostic.at(span, "")
        }
    }
}

/// A diagnostic as it is kept with the results.
pub fn message(diagnostic: &Diagnostic, sources: &Sources) -> Message {
    let location = diagnostic.labels.first().map(|&(span, _)| {
        let file = sources
            .get(span.file)
            .name
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or_default();
        format!("{file}:{}", sources.line(span))
    });
    let help = diagnostic
        .help
        .iter()
        .map(|help| format!(" ({})", help.replace('\n', "; ")));
    Message {
        severity: diagnostic.severity,
        name: diagnostic.kind.map(|kind| kind.name().to_owned()),
        text: help.fold(diagnostic.message.clone(), |text, help| text + &help),
        location,
    }
}
