//! The `msy` command: a file for each subcommand, and what they share.

mod check;
mod completions;
mod destination;
mod diff;
mod examples;
mod explain;
mod failure;
mod fmt;
mod import;
mod job;
mod new;
mod output;
mod paths;
mod progress;
mod recorder;
mod revision;
mod run;
mod stack;
mod terminal;
mod watch;

use std::panic;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Failure, Outcome};

/// Fisheries reference points and catch projections from .msy files
#[derive(Parser)]
#[command(name = "msy", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
To start: `msy new`, then `msy run starter.msy`.

Exit status: 0 done, 1 an error in the input, 2 wrong usage, 3 an answer was unreachable, an \
`expect` failed, or --strict met a warning.";

#[derive(Subcommand)]
enum Command {
    Run(run::RunOnce),
    Watch(watch::Watch),
    Check(check::Check),
    Explain(explain::Explain),
    New(new::New),
    Fmt(fmt::Fmt),
    Diff(diff::Diff),
    Import(import::Import),
    Completions(completions::Completions),
}

impl Command {
    fn execute(self) -> Outcome {
        match self {
            Self::Run(command) => command.execute(),
            Self::Watch(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Explain(command) => command.execute(),
            Self::New(command) => command.execute(),
            Self::Fmt(command) => command.execute(),
            Self::Diff(command) => command.execute(),
            Self::Import(command) => command.execute(),
            Self::Completions(command) => command.execute(Arguments::command()),
        }
    }
}

/// Runs the `msy` command with the arguments of this process.
pub fn command_line() -> ExitCode {
    let command = Arguments::parse().command;
    let outcome = if cfg!(windows) {
        on_a_deep_thread(command)
    } else {
        command.execute()
    };
    let exit = outcome.unwrap_or_else(Failure::show);
    ExitCode::from(exit as u8)
}

fn on_a_deep_thread(command: Command) -> Outcome {
    let worker = stack::deep_thread()
        .spawn(|| command.execute())
        .map_err(Failure::no_thread)?;

    worker
        .join()
        .unwrap_or_else(|payload| panic::resume_unwind(payload))
}
