//! `msy watch`

mod changes;
mod page;
mod reruns;
mod server;

use std::sync::mpsc::Sender;
use std::{process, thread};

use console::Term;

use super::failure::{Exit, Failure, Outcome};
use super::recorder::Recorder;
use super::run::Run;
use super::stack::deep_thread;
use super::{output, terminal};
use crate::eval::Progress;
use crate::input::{Disk, Files};
use changes::{Changes, Signal};
use reruns::Reruns;
use server::Server;

#[derive(clap::Args)]
#[command(about = "Run a file again each time that it, or anything that it uses, is saved")]
pub struct Watch {
    #[command(flatten)]
    run: Run,

    /// Look at the files five times a second, for network drives that announce no changes
    #[arg(long)]
    poll: bool,

    /// Also serve the HTML report to a browser on this computer, and refresh it after each run
    #[arg(long)]
    serve: bool,

    /// The port for --serve [default: any that is free]
    #[arg(long, requires = "serve")]
    port: Option<u16>,
}

impl Watch {
    pub fn execute(self) -> Outcome {
        self.run.destination.check()?;

        // At the start, a missing file is a mistyped name and not a save under way.
        let file = &self.run.file;
        Disk.read(file).map_err(Failure::unreadable(file))?;

        let server = if self.serve {
            Some(Server::start(self.port.unwrap_or(0))?)
        } else {
            None
        };
        ctrlc::set_handler(stop)
            .map_err(|error| Failure::input(format!("cannot listen for Ctrl-C: {error}")))?;

        let mut reruns = Reruns::new(&self.run, server);
        let mut changes = Changes::new(self.poll);
        loop {
            run_until_changed(&mut reruns, &mut changes)?;
        }
    }
}

/// The run has a thread of its own, so that a save can cancel it.
fn run_until_changed(reruns: &mut Reruns, changes: &mut Changes) -> Result<(), Failure> {
    let inputs = Recorder::new(Disk);
    let progress = Progress::default();
    let signals = changes.sender.clone();

    thread::scope(|scope| {
        deep_thread()
            .spawn_scoped(scope, || run_once(reruns, &inputs, &progress, &signals))
            .map_err(Failure::no_thread)?;

        let waited = changes.wait(&inputs);
        progress.cancel();
        waited
    })
}

fn run_once(
    reruns: &mut Reruns,
    inputs: &Recorder<Disk>,
    progress: &Progress,
    signals: &Sender<Signal>,
) {
    let loaded = reruns.run.load(inputs);
    let _ = signals.send(Signal::Loaded);

    if let Err(failure) = reruns.finish(loaded, progress) {
        let _ = signals.send(Signal::Stop(failure));
    }
}

/// No mode of the terminal is ever changed, so only a progress bar can need clearing.
fn stop() {
    let _no_draft_left = output::between_files();
    if Term::stderr().is_term() {
        let _ = Term::stderr().clear_line();
    }

    terminal::tell("Stopped.");
    process::exit(Exit::Done as i32);
}
