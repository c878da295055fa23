//! The run's diagnostics: one for each line and kind of trouble, however many cases of a sweep
//! share it.

use std::collections::HashMap;

use super::outcomes::Outcomes;
use super::problem::Problem;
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
        let program = outcomes.program;
        let foreseen = foreseen_failures(outcomes, expectations, reported);
        let mut messages = Self::default();

        for (id, case) in program.cases.iter().enumerate() {
            let Some(outcome) = outcomes.of(id) else {
                continue;
            };
            let name = &program.requests[case.request].heading.name;

            for problem in &outcome.problems {
                if !foreseen[id] || problem.warning.is_some() {
                    messages.add(format!("`{name}`"), &case.context, problem);
                }
            }
        }

        messages
    }

    pub fn add(&mut self, subject: String, context: &'a str, problem: &Problem) {
        let key = (subject.clone(), problem.span, problem.what);
        let place = *self.places.entry(key).or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push(Group {
                subject,
                first: problem.clone(),
                contexts: Vec::new(),
            });
        }

        let contexts = &mut self.groups[place].contexts;
        if contexts.last() != Some(&context) {
            contexts.push(context);
        }
    }

    pub fn diagnostics(self) -> Vec<Diagnostic> {
        self.groups.into_iter().map(Group::diagnostic).collect()
    }
}

/// By case: whether it is expected to fail, or is run only for the sake of others and one such
/// needs it.
fn foreseen_failures(
    outcomes: &Outcomes,
    expectations: &[&Expectation],
    reported: &[bool],
) -> Vec<bool> {
    let mut foreseen = vec![false; outcomes.by_case.len()];
    for expectation in expectations {
        if let Check::Unreachable(case) = expectation.check {
            foreseen[case] = true;
        }
    }

    for case in (0..foreseen.len()).rev() {
        if foreseen[case] {
            for &cause in &outcomes.needs[case] {
                foreseen[cause] |= !reported[cause];
            }
        }
    }

    foreseen
}

impl Group<'_> {
    fn diagnostic(self) -> Diagnostic {
        let others = self.other_cases();
        let Problem {
            warning,
            span,
            what,
            detail,
            help,
        } = self.first;

        let message = match self.contexts[0] {
            "" => format!("{} {what}: {detail}", self.subject),
            context => format!("{} {what} for {context}: {detail}", self.subject),
        };
        let diagnostic = match warning {
            Some(kind) => Diagnostic::warning(kind, message),
            None => Diagnostic::failure(message),
        };
        let help = match (help, others) {
            (Some(help), Some(others)) => Some(format!("{help}\n{others}")),
            (help, others) => help.or(others),
        };

        Diagnostic {
            help,
            ..diagnostic.at(span, "")
        }
    }

    fn other_cases(&self) -> Option<String> {
        let others = &self.contexts[1..];

        match others.len() {
            0 => None,
            1..=NAMED => Some(format!("so too for {}", others.join("; "))),
            count => {
                let named = others[..NAMED].join("; ");
                Some(format!("so too for {named}; and {} more", count - NAMED))
            }
        }
    }
}

/// A diagnostic as it is kept with the results.
pub fn message(diagnostic: &Diagnostic, sources: &Sources) -> Message {
    let location = diagnostic.labels.first().map(|&(span, _)| {
        let path = &sources.get(span.file).name;
        let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
        format!("{file}:{}", sources.line(span))
    });

    let mut text = diagnostic.message.clone();
    if let Some(help) = &diagnostic.help {
        text += &format!(" ({})", help.replace('\n', "; "));
    }

    Message {
        severity: diagnostic.severity,
        name: diagnostic.kind.map(|kind| kind.name().to_owned()),
        text,
        location,
    }
}
