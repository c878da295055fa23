//! The statements of a request, sorted by their role.

use std::collections::HashMap;

use super::names::{check_reserved, declared_twice, may_name_a_value};
use super::status::{Comparison, Flag};
use super::{Binding, Declarations, Settings};
use crate::compile::reporter::{Reporter, error, suggestion};
use crate::compile::tree::{items, made_name, name_of};
use crate::ir::RequestKind;
use crate::syntax::tree::{Block, Entry, Expression, Name, Statement};

pub struct RequestBlock<'a> {
    pub settings: Settings<'a>,
    pub kind: RequestKind,
    pub lets: Vec<RequestLet<'a>>,
    let_indices: HashMap<String, usize>,
    /// Indices into the declarations' `sweeps`.
    pub sweeps: Vec<usize>,
    pub solve: Option<&'a Entry>,
    pub target: Option<&'a Entry>,
    pub maximize: Option<&'a Entry>,
}

pub struct RequestLet<'a> {
    pub name: Name,
    pub value: &'a Expression,
    pub role: LetRole,
}

/// `overfishing` and `overfished` each stand for two lets: the flag, and the ratio of its two
/// sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LetRole {
    Written,
    /// Of `solve`, whose value is the range to look in.
    Solved,
    Flag(Flag),
    Ratio(Flag),
}

impl LetRole {
    pub fn is_of_a_status(self) -> bool {
        matches!(self, Self::Flag(_) | Self::Ratio(_))
    }
}

pub fn known_settings(kind: RequestKind) -> Vec<&'static str> {
    const REPLICATED: &[&str] = &[
        "start",
        "replicates",
        "seed",
        "deviations",
        "deviations_from",
        "survival_deviations",
    ];
    let own: &[&[&str]] = match kind {
        RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => &[],
        RequestKind::Equilibrium => &[&["reference_point", "yield", "crossing", "as_of"]],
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

    [
        &own.concat()[..],
        &["scenarios", "keep", "hide", "pool", "quantiles", "title"],
    ]
    .concat()
}

/// Besides its settings.
fn takes(kind: RequestKind, statement: &Statement) -> bool {
    match statement {
        Statement::Let { .. } | Statement::Sweep { .. } => true,
        Statement::Hold(_) | Statement::Solve { .. } => kind == RequestKind::Projection,
        Statement::Target { .. } | Statement::Maximize { .. } => {
            matches!(kind, RequestKind::Projection | RequestKind::Equilibrium)
        }
        _ => false,
    }
}

impl<'a> RequestBlock<'a> {
    pub fn let_named(&self, key: &str) -> Option<usize> {
        self.let_indices.get(key).copied()
    }

    /// Whether `hide` names the let.
    pub fn is_hidden(&self, index: usize) -> bool {
        let mut listed = self.settings.written("hide").into_iter().flat_map(items);

        listed.any(|own| name_of(own).is_some_and(|name| name.key == self.lets[index].name.key))
    }

    fn check_hidden(&self, reporter: &mut Reporter) {
        for listed in self.settings.written("hide").into_iter().flat_map(items) {
            let key = name_of(listed).map_or("", |name| &name.key);

            if self.let_named(key).is_none() && !self.settings.damaged {
                let lets = self.lets.iter().map(|own| own.name.text.as_str());
                let message = "`hide` takes the names of this request's `let` values";
                reporter
                    .report(error(message, listed.span, "").help(suggestion(key, lets, "lets")));
            }
        }
    }

    pub fn is_one_age(&self) -> bool {
        let statement = self.maximize.map(|entry| &entry.statement);
        self.kind == RequestKind::Equilibrium
            && matches!(
                statement,
                Some(Statement::Maximize {
                    at_one_age: true,
                    ..
                })
            )
    }

    fn add_let(&mut self, own: RequestLet<'a>, reporter: &mut Reporter) {
        if let Some(earlier) = self.let_named(&own.name.key) {
            let earlier = &self.lets[earlier].name;
            reporter.report(declared_twice(&own.name, earlier, "rename one of them"));
            return;
        }

        self.let_indices
            .insert(own.name.key.clone(), self.lets.len());
        self.lets.push(own);
    }

    fn add_status(&mut self, flag: Flag, reporter: &mut Reporter) {
        let Some(value) = self.settings.written(flag.name()) else {
            return;
        };

        let name = made_name(flag.name().to_owned(), value.span);
        let role = LetRole::Flag(flag);
        self.add_let(RequestLet { name, value, role }, reporter);

        if let Some(ratio) =
            Comparison::of(value, self.settings.block).and_then(|own| own.ratio_name(flag))
        {
            let name = made_name(ratio, value.span);
            let role = LetRole::Ratio(flag);
            self.add_let(RequestLet { name, value, role }, reporter);
        }
    }
}

impl<'a> Declarations<'a> {
    pub(super) fn read_request(
        &mut self,
        block: &'a Block,
        kind: RequestKind,
        reporter: &mut Reporter,
    ) -> RequestBlock<'a> {
        let known = known_settings(kind);
        let settings = Settings::read(block, &known, |statement| takes(kind, statement), reporter);
        let mut request = RequestBlock {
            settings,
            kind,
            lets: Vec::new(),
            let_indices: HashMap::new(),
            sweeps: Vec::new(),
            solve: None,
            target: None,
            maximize: None,
        };

        let mut undated_hold = None;
        for entry in &block.entries {
            match &entry.statement {
                Statement::Hold(_)
                | Statement::Solve { .. }
                | Statement::Target { .. }
                | Statement::Maximize { .. }
                    if !takes(kind, &entry.statement) =>
                {
                    request.settings.damaged = true;
                }
                Statement::Sweep { name, values } => {
                    self.add_request_sweep(&mut request, name, values, reporter)
                }
                Statement::Hold(hold) if hold.years.is_none() => {
                    only_one(&mut undated_hold, entry, "`hold` without years", reporter)
                }
                Statement::Solve { .. } => only_one(&mut request.solve, entry, "`solve`", reporter),
                Statement::Target { .. } => {
                    only_one(&mut request.target, entry, "`target`", reporter)
                }
                Statement::Maximize { .. } => {
                    only_one(&mut request.maximize, entry, "`maximize`", reporter)
                }
                _ => {}
            }
        }

        for own in self.written_lets(&request, reporter) {
            request.add_let(own, reporter);
        }

        request.add_status(Flag::Overfishing, reporter);
        request.add_status(Flag::Overfished, reporter);
        request.check_hidden(reporter);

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

        if let Some(earlier) = self.own_sweep(request, &name.key) {
            reporter.report(declared_twice(name, earlier.name, "take one of them out"));
            return;
        }

        let sweep = self.add_sweep(name, values, Some(self.requests.len()), reporter);
        request.sweeps.extend(sweep);
    }

    pub fn own_sweep(&self, request: &RequestBlock, key: &str) -> Option<Binding<'a>> {
        request
            .sweeps
            .iter()
            .map(|&sweep| self.sweeps[sweep])
            .find(|sweep| sweep.name.key == key)
    }

    fn written_lets(
        &mut self,
        request: &RequestBlock<'a>,
        reporter: &mut Reporter,
    ) -> Vec<RequestLet<'a>> {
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
                Statement::Solve { name, range }
                    if request.solve.is_some_and(|own| own.span == entry.span) =>
                {
                    check_reserved(name, reporter);
                    if may_name_a_value(name, reporter) {
                        lets.push(RequestLet {
                            name: name.clone(),
                            value: range,
                            role: LetRole::Solved,
                        });
                    }
                }
                Statement::Broken {
                    declares: Some(name),
                } => {
                    self.broken.insert(&name.key);
                }
                _ => {}
            }
        }

        lets
    }
}

fn only_one<'a>(
    place: &mut Option<&'a Entry>,
    entry: &'a Entry,
    word: &str,
    reporter: &mut Reporter,
) {
    let Some(earlier) = place else {
        *place = Some(entry);
        return;
    };

    let message = format!("a request has only one {word}");
    let error = error(message, entry.span, "the second").at(earlier.span, "the first");
    reporter.report(error.help("ask the other question in a request of its own"));
}
