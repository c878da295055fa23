//! What a task may use of the run that it is part of.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::deviations::DeviationBank;
use super::problem::Stop;

/// Progress is counted in this many parts of a case.
const PARTS: u64 = 1 << 32;

/// How far a run has come, and the way to stop it, from any thread.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f64 {
        let done = self.done.load(Relaxed);
        let total = self.total.load(Relaxed).max(1);

        (done as f64 / total as f64).min(1.0)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub(super) fn begin(&self, cases: usize) {
        self.done.store(0, Relaxed);
        self.total.store(cases as u64 * PARTS, Relaxed);
    }
}

/// One for each case.
pub struct Context<'a> {
    pub deviations: &'a DeviationBank<'a>,
    progress: &'a Progress,
    /// The parts of this case counted so far. None within a search, whose length is not known.
    counted: Option<AtomicU64>,
}

impl<'a> Context<'a> {
    pub(super) fn new(deviations: &'a DeviationBank<'a>, progress: &'a Progress) -> Self {
        Self {
            deviations,
            progress,
            counted: Some(AtomicU64::new(0)),
        }
    }

    pub fn without_progress(&self) -> Self {
        Self {
            counted: None,
            ..*self
        }
    }

    /// Counts this share of the case as done.
    pub fn advance(&self, share: f64) {
        if let Some(counted) = &self.counted {
            let parts = (share * PARTS as f64) as u64;
            counted.fetch_add(parts, Relaxed);
            self.progress.done.fetch_add(parts, Relaxed);
        }
    }

    pub(super) fn finish(self) {
        let counted = self.counted.map_or(PARTS, AtomicU64::into_inner);
        self.progress
            .done
            .fetch_add(PARTS.saturating_sub(counted), Relaxed);
    }

    pub fn check_cancelled(&self) -> Result<(), Stop> {
        if self.progress.cancelled.load(Relaxed) {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }
}
