//! Outcomes kept from one run to the next, found by a digest of all that they were computed from.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::outcome::Outcome;
use crate::diagnostic::Span;
use crate::ir::{Request, Task};

type Key = [u8; 32];

#[derive(Default)]
pub struct Cache(HashMap<Key, Kept>);

/// An outcome, with where its tasks were written when it was computed.
type Kept = (Arc<Outcome>, Vec<Span>);

/// One run's use of a cache.
pub struct CacheUse<'a> {
    cache: &'a mut Cache,
    used: Mutex<HashMap<Key, Kept>>,
    /// Of requests and fisheries, by address: thousands of cases may share one.
    digests: Mutex<HashMap<usize, Key>>,
}

impl<'a> CacheUse<'a> {
    pub fn new(cache: &'a mut Cache) -> Self {
        Self {
            cache,
            used: Mutex::default(),
            digests: Mutex::default(),
        }
    }

    /// The outcome of these tasks, and whether it had to be computed.
    pub fn outcome(
        &self,
        request: &Request,
        tasks: &[&Task],
        compute: impl FnOnce() -> Option<Outcome>,
    ) -> Option<(Arc<Outcome>, bool)> {
        let fisheries = tasks
            .iter()
            .flat_map(|task| task.regimes())
            .map(|regime| self.shared_digest(&*regime.fishery, &*regime.fishery));
        let key = digest(&(
            self.shared_digest(request, &(&request.outputs, request.statistics)),
            tasks,
            fisheries.collect::<Vec<_>>(),
        ));
        let spans: Vec<Span> = tasks
            .iter()
            .flat_map(|task| task.spans())
            .chain([request.span])
            .collect();
        let (outcome, computed) = match self.cache.0.get(&key) {
            Some((outcome, old_spans)) => (moved(outcome, old_spans, &spans), false),
            None => (Arc::new(compute()?), true),
        };
        let spans = if outcome.problems.is_empty() {
            Vec::new()
        } else {
            spans
        };
        self.used
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key, (outcome.clone(), spans));
        Some((outcome, computed))
    }

    fn shared_digest<T>(&self, owner: &T, content: &impl Serialize) -> Key {
        let mut digests = self.digests.lock().unwrap_or_else(PoisonError::into_inner);
        *digests
            .entry(std::ptr::from_ref(owner).addr())
            .or_insert_with(|| digest(content))
    }

    /// A whole run leaves just what it used. A cancelled one adds to what was there, which the next
    /// may yet need.
    pub fn finish(self, whole: bool) {
        if whole {
            self.cache.0.clear();
        }
        self.cache.0.extend(
            self.used
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner),
        );
    }
}

fn digest(content: &impl Serialize) -> Key {
    let bytes = postcard::to_extend(content, Vec::new())
        .expect("the program holds only types that postcard can write");
    Sha256::digest(bytes).into()
}

/// The outcome, with its problems pointing at where their lines now stand.
fn moved(outcome: &Arc<Outcome>, old: &[Span], new: &[Span]) -> Arc<Outcome> {
    if outcome.problems.is_empty() || old == new {
        return outcome.clone();
    }
    let mut outcome = Outcome::clone(outcome);
    for problem in &mut outcome.problems {
        if let Some((_, &span)) = old.iter().zip(new).find(|&(&old, _)| old == problem.span) {
            problem.span = span;
        }
    }
    Arc::new(outcome)
}
