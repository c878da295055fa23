//! A progress bar for runs that take a while.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::eval::Progress;

const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: f64 = 1000.0;

/// Does the work, with a bar on standard error if that is a terminal and the work lasts.
pub fn show<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    thread::scope(|scope| {
        let (_working, finished) = mpsc::channel();
        // Without the thread there is no bar, and the work goes on.
        let _ = thread::Builder::new().spawn_scoped(scope, move || draw(progress, &finished));
        work()
    })
}

fn draw(progress: &Progress, finished: &Receiver<()>) {
    if ends_within(DELAY, finished) {
        return;
    }

    let style = ProgressStyle::with_template("Running {bar:40} {percent:>3}%  {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS as u64)
        .with_style(style)
        .with_elapsed(DELAY);

    while !ends_within(REDRAW, finished) {
        bar.set_position((progress.fraction() * STEPS) as u64);
    }
    bar.finish_and_clear();
}

fn ends_within(time: Duration, finished: &Receiver<()>) -> bool {
    finished.recv_timeout(time) != Err(RecvTimeoutError::Timeout)
}
