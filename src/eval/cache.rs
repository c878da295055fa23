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

struct Kept {
    outcome: Arc<Outcome>,
    /// Where its tasks were written when it was computed. Empty if it has no problem to point
    /// there.
    spans: Vec<Span>,
}

pub struct Obtained {
    pub outcome: Arc<Outcome>,
    /// Its tasks were run, and not found in the cache.
    pub computed: bool,
}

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

    /// None if the run was cancelled.
    pub fn outcome(
        &self,
        request: &Request,
        tasks: &[&Task],
        compute: impl FnOnce() -> Option<Outcome>,
    ) -> Option<Obtained> {
        let key = self.key(request, tasks);
        let mut spans: Vec<Span> = tasks.iter().flat_map(|task| task.spans()).collect();
        spans.push(request.span);

        let found = self.cache.0.get(&key);
        let outcome = match found {
            Some(kept) => moved(&kept.outcome, &kept.spans, &spans),
            None => Arc::new(compute()?),
        };

        if outcome.problems.is_empty() {
            spans = Vec::new();
        }
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        used.insert(
            key,
            Kept {
                outcome: outcome.clone(),
                spans,
            },
        );

        Some(Obtained {
            outcome,
            computed: found.is_none(),
        })
    }

    fn key(&self, request: &Request, tasks: &[&Task]) -> Key {
        let outputs = self.shared_digest(request, &(&request.outputs, &request.statistics));

        let mut fisheries = Vec::new();
        for regime in tasks.iter().flat_map(|task| task.regimes()) {
            fisheries.push(self.shared_digest(&*regime.fishery, &*regime.fishery));
        }

        digest(&(outputs, tasks, fisheries))
    }

    fn shared_digest<T>(&self, owner: &T, content: &impl Serialize) -> Key {
        let mut digests = self.digests.lock().unwrap_or_else(PoisonError::into_inner);
        let address = std::ptr::from_ref(owner).addr();

        *digests.entry(address).or_insert_with(|| digest(content))
    }

    /// A whole run leaves just what it used. A cancelled one adds to what was there, which the next
    /// may yet need.
    pub fn finish(self, whole: bool) {
        if whole {
            self.cache.0.clear();
        }

        let used = self
            .used
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        self.cache.0.extend(used);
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
