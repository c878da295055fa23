//! The steps from a file to its results, which `run`, `watch` and `diff` share.

use std::path::Path;

use super::{Failure, progress};
use crate::diagnostic::{Diagnostic, Sources, nearest_name};
use crate::eval::{self, Cache, Evaluation, Progress};
use crate::input::Files;
use crate::ir::{Program, RequestId};

#[derive(clap::Args)]
pub struct Overrides {
    /// Replace the value of a `let` or a `sweep`, as in --set steepness=0.8; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = name_and_value)]
    pub set: Vec<String>,
}

#[derive(clap::Args)]
pub struct Job {
    /// Give only this request, table or plot; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub only: Vec<String>,

    #[command(flatten)]
    overrides: Overrides,

    /// How many threads to use; the results are the same with any [default: one for each core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// A program with no errors.
pub struct Checked {
    pub program: Program,
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
}

fn name_and_value(setting: &str) -> Result<String, &'static str> {
    let is_whole = setting
        .split_once('=')
        .is_some_and(|(name, value)| !name.trim().is_empty() && !value.trim().is_empty());
    if is_whole {
        Ok(setting.into())
    } else {
        Err("write NAME=VALUE, in quotes if it has spaces: --set \"tac=500 t\"")
    }
}

pub fn compile(file: &Path, settings: &[String], files: &dyn Files) -> Result<Checked, Failure> {
    let compiled = crate::compile::compile(file, files, settings);
    match compiled.program {
        Some(program) => Ok(Checked {
            program,
            sources: compiled.sources,
            warnings: compiled.diagnostics,
        }),
        None => Err(Failure::in_sources(compiled.diagnostics, compiled.sources)),
    }
}

/// For a name on the command line that the file does not have.
pub fn unknown<'a>(kind: &str, typed: &str, names: impl Iterator<Item = &'a str>) -> Failure {
    let names: Vec<_> = names.collect();
    let help = match nearest_name(typed, names.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if names.is_empty() => "the file has none".into(),
        None => format!("the file has {}", names.join(", ")),
    };
    Failure::of(Diagnostic::error(format!("there is no {kind} named `{typed}`")).help(help))
}

impl Job {
    pub fn compile(&self, file: &Path, files: &dyn Files) -> Result<Checked, Failure> {
        compile(file, &self.overrides.set, files)
    }

    pub fn changes_results(&self) -> bool {
        !self.only.is_empty() || !self.overrides.set.is_empty()
    }

    /// For a process that runs one program.
    pub fn start_workers(&self, program: &Program) {
        eval::enlist_this_thread(program, self.threads.map(usize::from));
    }

    pub fn evaluate(&self, checked: &Checked) -> Result<Evaluation, Failure> {
        let evaluation = self.evaluate_until_cancelled(checked, &Progress::default(), None)?;
        evaluation.ok_or_else(|| Failure::input("the run was cancelled"))
    }

    pub fn evaluate_until_cancelled(
        &self,
        checked: &Checked,
        progress: &Progress,
        cache: Option<&mut Cache>,
    ) -> Result<Option<Evaluation>, Failure> {
        let only = self.chosen_requests(&checked.program)?;
        let options = eval::Options {
            only: only.as_deref(),
            threads: self.threads.map(usize::from),
            progress,
            cache,
        };
        Ok(progress::show(progress, || {
            eval::evaluate(
                &checked.program,
                &checked.sources,
                &checked.warnings,
                options,
            )
        }))
    }

    /// Those that `--only` names, and those behind the tables and plots that it names, in the order of the file.
    fn chosen_requests(&self, program: &Program) -> Result<Option<Vec<RequestId>>, Failure> {
        let requests = || {
            program
                .requests
                .iter()
                .map(|request| request.heading.name.as_str())
        };
        let mut chosen = Vec::new();
        for typed in &self.only {
            let behind = program.presentation.requests_behind(typed);
            let names: Vec<_> = behind
                .iter()
                .flatten()
                .chain([&typed.as_str()])
                .map(|name| name.to_lowercase())
                .collect();
            let count = chosen.len();
            chosen.extend(
                requests()
                    .enumerate()
                    .filter(|(_, name)| names.contains(&name.to_lowercase()))
                    .map(|(id, _)| id),
            );
            if chosen.len() == count && behind.is_none() {
                return Err(unknown(
                    "request, table or plot",
                    typed,
                    requests().chain(program.presentation.names()),
                ));
            }
        }
        chosen.sort_unstable();
        chosen.dedup();
        Ok((!self.only.is_empty()).then_some(chosen))
    }
}
