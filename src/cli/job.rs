//! The steps from a file to its results, which `run`, `watch` and `diff` share.

use std::path::Path;

use super::failure::Failure;
use super::progress;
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
    let (name, value) = setting.split_once('=').unwrap_or_default();
    if name.trim().is_empty() || value.trim().is_empty() {
        return Err("write NAME=VALUE, in quotes if it has spaces: --set \"tac=500 t\"");
    }

    Ok(setting.into())
}

pub fn compile(file: &Path, settings: &[String], files: &dyn Files) -> Result<Checked, Failure> {
    let compiled = crate::compile::compile(file, files, settings);
    let Some(program) = compiled.program else {
        return Err(Failure::in_sources(compiled.diagnostics, compiled.sources));
    };

    Ok(Checked {
        program,
        sources: compiled.sources,
        warnings: compiled.diagnostics,
    })
}

/// For a name on the command line that the file does not have.
pub fn unknown<'a>(kind: &str, typed: &str, names: impl Iterator<Item = &'a str>) -> Failure {
    let names: Vec<_> = names.collect();
    let help = match nearest_name(typed, names.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if names.is_empty() => "the file has none".into(),
        None => format!("the file has {}", names.join(", ")),
    };

    Failure::with_help(format!("there is no {kind} named `{typed}`"), help)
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
        let Checked {
            program,
            sources,
            warnings,
        } = checked;
        let only = self.chosen_requests(program)?;
        let options = eval::Options {
            only: only.as_deref(),
            threads: self.threads.map(usize::from),
            progress,
            cache,
        };

        Ok(progress::show(progress, || {
            eval::evaluate(program, sources, warnings, options)
        }))
    }

    /// Those that `--only` asks for, in the order of the file.
    fn chosen_requests(&self, program: &Program) -> Result<Option<Vec<RequestId>>, Failure> {
        if self.only.is_empty() {
            return Ok(None);
        }

        let mut chosen = Vec::new();
        for typed in &self.only {
            chosen.extend(requests_for(typed, program)?);
        }

        chosen.sort_unstable();
        chosen.dedup();
        Ok(Some(chosen))
    }
}

/// The request of this name, and those behind the tables and plots of this name.
fn requests_for(typed: &str, program: &Program) -> Result<Vec<RequestId>, Failure> {
    let behind = program.presentation.requests_behind(typed);
    let mut wanted = vec![typed.to_lowercase()];
    wanted.extend(behind.iter().flatten().map(|name| name.to_lowercase()));

    let names = program.requests.iter().map(|own| own.heading.name.as_str());
    let mut found = Vec::new();
    for (id, name) in names.clone().enumerate() {
        if wanted.contains(&name.to_lowercase()) {
            found.push(id);
        }
    }

    if found.is_empty() && behind.is_none() {
        let known = names.chain(program.presentation.names());
        return Err(unknown("request, table or plot", typed, known));
    }
    Ok(found)
}
