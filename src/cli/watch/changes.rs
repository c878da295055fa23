//! Waiting until the files that a run read have changed.
//!
//! An event only prompts a look, and the contents decide. So reads, the run's own output and a save that changes
//! nothing start no run, and it does not matter how an editor saves.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use crate::cli::recorder::{Contents, Recorder};
use crate::cli::{Failure, output, terminal};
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
            let interval = if self.watcher.is_some() {
                FALLBACK_POLL
            } else {
                POLL
            };
            let first = self.signals.recv_timeout(interval).unwrap_or(Signal::Look);
            for signal in [first]
                .into_iter()
                .chain(self.signals.try_iter())
                .collect::<Vec<_>>()
            {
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

    /// Folders, since a file that is saved by renaming is a new file. A link's target lies in a folder of its own.
    fn watch_folders_of(&mut self, files: &[PathBuf]) {
        let Some(watcher) = &mut self.watcher else {
            return;
        };
        let both_ends = files
            .iter()
            .flat_map(|file| [file.clone(), Disk.identity(file)]);
        let nearest_folder = |file: PathBuf| {
            Disk.identity(output::folder_of(&file))
                .ancestors()
                .find(|folder| folder.is_dir())
                .map(PathBuf::from)
        };
        let wanted: BTreeSet<_> = both_ends.filter_map(nearest_folder).collect();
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

fn start_watcher(sender: Sender<Signal>) -> Option<RecommendedWatcher> {
    let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if !event.is_ok_and(|event| event.kind.is_access()) {
            let _ = sender.send(Signal::Look);
        }
    });
    watcher
        .inspect_err(|error| {
            terminal::tell(&format!(
                "Polling, since files cannot be watched here: {error}"
            ))
        })
        .ok()
}

/// Once the files have settled.
fn has_changed(before: &Contents) -> bool {
    let read_again = || {
        before
            .keys()
            .map(|path| (path.clone(), Disk.read(path).ok()))
            .collect::<Contents>()
    };
    let is_blank = |bytes: &Option<Vec<u8>>| bytes.as_ref().is_none_or(Vec::is_empty);
    let started = Instant::now();
    let mut now = read_again();
    while now != *before && started.elapsed() < MID_SAVE {
        thread::sleep(QUIET);
        let earlier = std::mem::replace(&mut now, read_again());
        let is_mid_save = before
            .values()
            .zip(now.values())
            .any(|(before, now)| is_blank(now) && before != now);
        if now == earlier && !is_mid_save {
            break;
        }
    }
    now != *before
}
