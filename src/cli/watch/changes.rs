//! Waiting until the files that a run read have changed.
//!
//! An event only prompts a look, and the contents decide. So reads, the run's own output and a save
//! that changes nothing start no run, and it does not matter how an editor saves.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use crate::cli::failure::Failure;
use crate::cli::paths::folder_of;
use crate::cli::recorder::{Contents, Recorder};
use crate::cli::terminal;
use crate::input::{Disk, Files};

/// How long files must stay the same before a burst of writes counts as over.
const QUIET: Duration = Duration::from_millis(20);
/// How long a file may be missing or empty in the middle of a save.
const MID_SAVE: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(200);
/// Events can be lost, as when a whole folder is replaced, so there is a slow poll even with them.
const FALLBACK_POLL: Duration = Duration::from_secs(2);

pub enum Signal {
    Look,
    /// The run has read all its files.
    Loaded,
    Stop(Failure),
}

pub struct Changes {
    /// `None` when polling.
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    signals: Receiver<Signal>,
    pub sender: Sender<Signal>,
}

impl Changes {
    pub fn new(poll: bool) -> Self {
        let (sender, signals) = mpsc::channel();
        let watcher = if poll {
            None
        } else {
            start_watcher(sender.clone())
        };
        Self {
            watcher,
            folders: BTreeSet::new(),
            signals,
            sender,
        }
    }

    pub fn wait(&mut self, inputs: &Recorder<Disk>) -> Result<(), Failure> {
        loop {
            for signal in self.next_signals() {
                match signal {
                    Signal::Look => {}
                    Signal::Loaded => self.watch_folders_of(&inputs.paths()),
                    Signal::Stop(failure) => return Err(failure),
                }
            }

            let before = inputs.contents().clone();
            if has_changed(&before) {
                return Ok(());
            }

            // A busy folder costs no more than one look in this time.
            thread::sleep(QUIET / 2);
        }
    }

    /// Waits for one, or until it is time to poll, and takes any others that have come.
    fn next_signals(&self) -> Vec<Signal> {
        let interval = match self.watcher {
            Some(_) => FALLBACK_POLL,
            None => POLL,
        };

        let mut signals = Vec::from_iter(self.signals.recv_timeout(interval));
        signals.extend(self.signals.try_iter());
        signals
    }

    /// Folders, since a file that is saved by renaming is a new file. A link's target lies in a
    /// folder of its own.
    fn watch_folders_of(&mut self, files: &[PathBuf]) {
        let Some(watcher) = &mut self.watcher else {
            return;
        };

        let mut wanted = BTreeSet::new();
        for file in files {
            wanted.extend(nearest_folder(file));
            wanted.extend(nearest_folder(&Disk.identity(file)));
        }

        // Where a folder cannot be watched, the slow poll still covers it.
        for folder in self.folders.difference(&wanted) {
            let _ = watcher.unwatch(folder);
        }
        for folder in &wanted {
            let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
        }
        self.folders = wanted;
    }
}

/// Of those that exist.
fn nearest_folder(file: &Path) -> Option<PathBuf> {
    let folder = Disk.identity(folder_of(file));
    folder.ancestors().find(|own| own.is_dir()).map(Into::into)
}

fn start_watcher(sender: Sender<Signal>) -> Option<RecommendedWatcher> {
    let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if !event.is_ok_and(|event| event.kind.is_access()) {
            let _ = sender.send(Signal::Look);
        }
    });

    if let Err(error) = &watcher {
        terminal::tell(&format!(
            "Polling, since files cannot be watched here: {error}"
        ));
    }
    watcher.ok()
}

/// Once any save under way is over.
fn has_changed(before: &Contents) -> bool {
    let started = Instant::now();

    let mut now = read_again(before);
    while now != *before && started.elapsed() < MID_SAVE {
        thread::sleep(QUIET);
        let earlier = std::mem::replace(&mut now, read_again(before));
        if now == earlier && !is_mid_save(before, &now) {
            break;
        }
    }

    now != *before
}

fn read_again(contents: &Contents) -> Contents {
    contents
        .keys()
        .map(|path| (path.clone(), Disk.read(path).ok()))
        .collect()
}

/// Whether a file has gone missing or become empty.
fn is_mid_save(before: &Contents, now: &Contents) -> bool {
    let mut files = before.values().zip(now.values());
    files.any(|(before, now)| before != now && now.as_ref().is_none_or(Vec::is_empty))
}
