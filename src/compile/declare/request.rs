//! The statements of a request, sorted by their role.

use std::collections::HashMap;

use super::names::{check_reserved, declared_twice};
use super::{Binding, Declarations, Settings};
use crate::compile::reporter::{Reporter, error};
use crate::compile::request::status::{Flag, ratio_name};
use crate::diagnostic::Span;
use crate::ir::RequestKind;
use crate::syntax::tree::{Block, Entry, Expression, Name, Statement};

pub struct RequestBlock<'a> {
    pub settings: Settings<'a>,
    pub kind: RequestKind,
    pub lets: Vec<RequestLet<'a>>,
    let_indices: HashMap<String, usize>,
    /// Indices into the declarations' `sweeps`.
    pub sweeps: Vec<usize>,
    pub hold: Option<&'a Entry>,
    pub target: Option<&'a Entry>,
    pub maximize: Option<&'a Entry>,
}

pub struct RequestLet<'a> {
    pub name: Name,
    pub value: &'a Expression,
    pub role: LetRole,
}

/// `overfishing` and `overfished` each stand for two lets: the flag, and the ratio of its two sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LetRole {
    Written,
    Flag(Flag),
    Ratio(Flag),
}

pub fn known_settings(kind: RequestKind) -> Vec<&'static str> {
    const REPLICATED: &[&str] = &["start", "replicates", "seed", "deviations"];
    let own: &[&[&str]] = match kind {
        RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => &[],
        RequestKind::Equilibrium => &[&["reference_point", "as_of"]],
        RequestKind::YieldCurve => &[&["points", "as_of"]],
        RequestKind::Projection => &[&["years", "overfishing", "overfished"], REPLICATED],
        RequestKind::Rebuilding => &[
            &[
                "goal",
                "from",
                "limit",
                "by",
                "effort_before",
                "horizon",
                "probability",
            ],
            REPLICATED,
        ],
    };
    [&own.concat()[..], &["scenarios", "keep", "pool", "title"]].concat()
}

impl RequestBlock<'_> {
    pub fn let_named(&self, key: &str) -> Option<usize> {
        self.let_indices.get(key).copied()
    }

    pub fn is_one_age(&self) -> bool {
        self.maximize.is_some_and(|entry| {
            matches!(
                entry.statement,
                Statement::Maximize {
                    at_one_age: true,
                    ..
                }
            )
        })
    }
}

impl<'a> Declarations<'a> {
    pub(super) fn read_request(
        &mut self,
        block: &'a Block,
        kind: RequestKind,
        reporter: &mut Reporter,
    ) -> RequestBlock<'a> {
        let allowed = |statement: &Statement| match statement {
            Statement::Let { .. } | Statement::Sweep { .. } => true,
            Statement::Hold { .. } => kind == RequestKind::Projection,
            Statement::Target { .. } => {
                matches!(kind, RequestKind::Projection | RequestKind::Equilibrium)
            }
            Statement::Maximize { .. } => kind == RequestKind::Equilibrium,
            _ => false,
        };
        let mut settings = Settings::read(block, &known_settings(kind), allowed, reporter);
        let is_aim = |entry: &&Entry| {
            matches!(
                entry.statement,
                Statement::Hold { .. } | Statement::Target { .. } | Statement::Maximize { .. }
            )
        };
        settings.damaged |= block
            .entries
            .iter()
            .filter(is_aim)
            .any(|entry| !allowed(&entry.statement));
        let (lets, let_indices, sweeps) = Default::default();
        let mut request = RequestBlock {
            settings,
            kind,
            lets,
            let_indices,
            sweeps,
            hold: None,
            target: None,
            maximize: None,
        };
        for entry in block
            .entries
            .iter()
            .filter(|entry| allowed(&entry.statement))
        {
            match &entry.statement {
                Statement::Sweep { name, values } => {
                    self.add_request_sweep(&mut request, name, values, reporter)
                }
                Statement::Hold { .. } => only_one(&mut request.hold, entry, "hold", reporter),
                Statement::Target { .. } => {
                    only_one(&mut request.target, entry, "target", reporter)
                }
                Statement::Maximize { .. } => {
                    only_one(&mut request.maximize, entry, "maximize", reporter)
                }
                _ => {}
            }
        }
        self.add_request_lets(&mut request, reporter);
        request
    }

    fn add_request_sweep(
        &mut self,
        request: &mut RequestBlock<'a>,
        name: &'a Name,
        values: &'a Expression,
        reporter: &mut Reporter,
    ) {
        check_reserved(name, reporter);
        match self.own_sweep(request, &name.key) {
            Some(earlier) => {
                reporter.report(declared_twice(name, earlier.name, "take one of them out"));
            }
            None => request.sweeps.extend(self.add_sweep(
                name,
                values,
                Some(self.requests.len()),
                reporter,
            )),
        }
    }

    pub fn own_sweep(&self, request: &RequestBlock, key: &str) -> Option<Binding<'a>> {
        request
            .sweeps
            .iter()
            .map(|&sweep| self.sweeps[sweep])
            .find(|sweep| sweep.name.key == key)
    }

    fn add_request_lets(&mut self, request: &mut RequestBlock<'a>, reporter: &mut Reporter) {
        let mut lets = Vec::new();
        for entry in &request.settings.block.entries {
            match &entry.statement {
                // The request's own sweep replaces its let.
                Statement::Let { name, value } if self.own_sweep(request, &name.key).is_none() => {
                    check_reserved(name, reporter);
                    lets.push(RequestLet {
                        name: name.clone(),
                        value: self.value_of(name, value, reporter),
                        role: LetRole::Written,
                    });
                }
                Statement::Broken {
                    declares: Some(name),
                } => {
                    self.broken.insert(&name.key);
                }
                _ => {}
            }
        }
        for flag in [Flag::Overfishing, Flag::Overfished] {
            if let Some(value) = request.settings.written(flag.name()) {
                let ratio = ratio_name(flag, value).map(|name| (name, LetRole::Ratio(flag)));
                let named = [(flag.name().to_owned(), LetRole::Flag(flag))]
                    .into_iter()
                    .chain(ratio);
                lets.extend(named.map(|(name, role)| RequestLet {
                    name: made_name(name, value.span),
                    value,
                    role,
                }));
            }
        }
        for declared in lets {
            match request
                .let_named(&declared.name.key)
                .map(|earlier| &request.lets[earlier].name)
            {
                Some(earlier) => drop(reporter.report(declared_twice(
                    &declared.name,
                    earlier,
                    "rename one of them",
                ))),
                None => {
                    request
                        .let_indices
                        .insert(declared.name.key.clone(), request.lets.len());
                    request.lets.push(declared);
                }
            }
        }
    }
}

pub fn made_name(text: String, span: Span) -> Name {
    Name {
        key: text.to_lowercase(),
        text,
        span,
    }
}

fn only_one<'a>(
    place: &mut Option<&'a Entry>,
    entry: &'a Entry,
    word: &str,
    reporter: &mut Reporter,
) {
    match place {
        Some(earlier) => {
            let error = error(
                format!("a request has only one `{word}`"),
                entry.span,
                "the second",
            );
            reporter.report(
                error
                    .at(earlier.span, "the first")
                    .help("ask the other question in a request of its own"),
            );
        }
        None => *place = Some(entry),
    }
}
