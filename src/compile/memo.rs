//! A cache that is keyed by just the bindings that were read.
//!
//! A result serves wherever those bindings are the same, so a sweep rebuilds only what its name
//! reaches.

use std::hash::Hash;

use foldhash::HashMap;

use super::bindings::{Bindings, Reads};
use super::reporter::Checked;

pub struct Memo<K, V>(HashMap<K, Vec<SameSlots<V>>>);

#[derive(Clone)]
pub struct Remembered<V> {
    pub result: Checked<V>,
    pub reads: Reads,
}

/// The results that read one set of slots. An `if` can give one key several such sets.
struct SameSlots<V> {
    slots: Reads,
    by_values: HashMap<Vec<i32>, Remembered<V>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    pub fn get(&self, key: &K, bindings: &Bindings) -> Option<&Remembered<V>> {
        let mut sets = self.0.get(key)?.iter();
        sets.find_map(|set| set.by_values.get(&bindings.values_of(set.slots)))
    }

    /// `values` are those of the slots that were read.
    pub fn insert(&mut self, key: K, values: Vec<i32>, remembered: Remembered<V>) {
        let slots = remembered.reads;
        let sets = self.0.entry(key).or_default();

        match sets
            .iter_mut()
            .find(|set| set.slots.has_the_slots_of(slots))
        {
            Some(set) => {
                set.by_values.insert(values, remembered);
            }
            None => sets.push(SameSlots {
                slots,
                by_values: HashMap::from_iter([(values, remembered)]),
            }),
        }
    }
}
