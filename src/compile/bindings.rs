//! The present scenario, year and swept values, and caches that are keyed by just those that were read.
//!
//! Evaluation notes each slot of the cell that it reads. A result then serves every cell that agrees on those slots,
//! so a sweep rebuilds only what its name reaches.

use std::collections::HashMap;
use std::hash::Hash;

use super::Compiler;
use super::reporter::Checked;

/// A place in the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

impl Slot {
    pub const SCENARIO: Self = Self(0);
    /// Bound while settings are worked out, so that a map by year gives one value and not a formula.
    pub const YEAR: Self = Self(1);

    /// From an index into the declarations' `swept_names`.
    pub fn swept(name: usize) -> Self {
        Self(name + 2)
    }

    pub fn swept_name(self) -> usize {
        self.0 - 2
    }
}

pub const UNBOUND: i32 = i32::MIN;
/// The year before all others: that of the undated stock.
pub const BEFORE: i32 = i32::MIN + 1;
/// The year after all others: that of an equilibrium.
pub const AFTER: i32 = i32::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    slots: u128,
    /// The next year in which a map by year that was read takes another value.
    pub next_change: Option<i32>,
    /// `year` itself was read.
    pub each_year: bool,
}

type Results<V> = HashMap<Vec<i32>, (Checked<V>, Reads)>;

pub struct Memo<K, V>(HashMap<K, Vec<(u128, Results<V>)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl Reads {
    pub fn has(self, slot: Slot) -> bool {
        self.slots >> slot.0 & 1 == 1
    }

    pub fn note_change(&mut self, year: Option<i32>) {
        self.next_change = self.next_change.into_iter().chain(year).min();
    }

    fn add(&mut self, other: Self) {
        self.slots |= other.slots;
        self.each_year |= other.each_year;
        self.note_change(other.next_change);
    }

    fn forget(&mut self, slot: Slot) {
        self.slots &= !(1 << slot.0);
        if slot == Slot::YEAR {
            (self.next_change, self.each_year) = (None, false);
        }
    }

    /// The part of a cell that was read.
    pub fn of(self, cell: &[i32]) -> Vec<i32> {
        cell.iter()
            .enumerate()
            .filter(|&(slot, _)| self.has(Slot(slot)))
            .map(|(_, &value)| value)
            .collect()
    }
}

impl Compiler<'_> {
    pub fn read(&mut self, slot: Slot) -> i32 {
        self.reads.slots |= 1 << slot.0;
        self.bindings[slot.0]
    }

    /// Looks at a slot without coming to depend on it.
    pub fn peek(&self, slot: Slot) -> i32 {
        self.bindings[slot.0]
    }

    /// Also returns all that `work` read. Its caller does not depend on the slots that are bound here.
    pub fn observed<T>(
        &mut self,
        bindings: &[(Slot, i32)],
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Reads) {
        let bind =
            |&(slot, value): &(Slot, i32)| std::mem::replace(&mut self.bindings[slot.0], value);
        let earlier: Vec<_> = bindings.iter().map(bind).collect();
        let outer = std::mem::take(&mut self.reads);
        let result = work(self);
        let inner = self.reads;
        for (&(slot, _), value) in bindings.iter().zip(earlier).rev() {
            self.bindings[slot.0] = value;
            self.reads.forget(slot);
        }
        self.reads.add(outer);
        (result, inner)
    }

    pub fn with<T>(&mut self, bindings: &[(Slot, i32)], work: impl FnOnce(&mut Self) -> T) -> T {
        self.observed(bindings, work).0
    }

    /// Works outside any request and any sweep, under the first scenario.
    pub fn detached<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Reads) {
        let blank = |slot| {
            (
                Slot(slot),
                if Slot(slot) == Slot::SCENARIO {
                    0
                } else {
                    UNBOUND
                },
            )
        };
        let bindings: Vec<_> = (0..self.bindings.len()).map(blank).collect();
        self.observed(&bindings, |compiler| compiler.in_file_scope(work))
    }

    pub fn in_file_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let local = self.local.take();
        let result = work(self);
        self.local = local;
        result
    }

    /// `work` runs in the file's scope, once for each key and each combination of the slots that it reads.
    pub fn memoized<K: Hash + Eq, V: Clone>(
        &mut self,
        memo: fn(&mut Self) -> &mut Memo<K, V>,
        key: K,
        work: impl FnOnce(&mut Self) -> Checked<V>,
    ) -> Checked<V> {
        if let Some((result, reads)) = self.recall(memo, &key) {
            self.reads.add(reads);
            return result;
        }
        let (result, reads) = self.observed(&[], |compiler| compiler.in_file_scope(work));
        let read = reads.of(&self.bindings);
        self.hold_bytes(128 + size_of::<V>());
        let variants = memo(self).0.entry(key).or_default();
        let index = variants
            .iter()
            .position(|&(slots, _)| slots == reads.slots)
            .unwrap_or_else(|| {
                variants.push((reads.slots, HashMap::new()));
                variants.len() - 1
            });
        variants[index].1.insert(read, (result.clone(), reads));
        result
    }

    pub fn recall<K: Hash + Eq, V: Clone>(
        &mut self,
        memo: fn(&mut Self) -> &mut Memo<K, V>,
        key: &K,
    ) -> Option<(Checked<V>, Reads)> {
        let cell = std::mem::take(&mut self.bindings);
        let mut variants = memo(self).0.get(key).into_iter().flatten();
        let found = variants.find_map(|(slots, results)| {
            results.get(
                &Reads {
                    slots: *slots,
                    ..Reads::default()
                }
                .of(&cell),
            )
        });
        let found = found.cloned();
        self.bindings = cell;
        found
    }

    /// "steepness = 0.7, species = Gag" for the swept names among `reads`.
    pub fn swept_context(&self, reads: Reads) -> Vec<String> {
        let slots = (0..self.swept.len())
            .map(Slot::swept)
            .filter(|&slot| reads.has(slot));
        let in_words = |slot: Slot| {
            let name = self.declared.sweeps[self.declared.swept_names[slot.swept_name()]].name;
            Some(
                [
                    &name.text,
                    " = ",
                    &self.swept_value(slot, self.peek(slot))?.label.text,
                ]
                .concat(),
            )
        };
        slots.filter_map(in_words).collect()
    }

    /// What tells this cell from others, for messages.
    pub fn context(&self, reads: Reads) -> String {
        let scenario = &self.declared.scenarios[self.peek(Slot::SCENARIO) as usize];
        let named = (reads.has(Slot::SCENARIO) && scenario.block.is_some())
            .then(|| ["scenario ", &scenario.name.text].concat());
        named
            .into_iter()
            .chain(self.swept_context(reads))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
