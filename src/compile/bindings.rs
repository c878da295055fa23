//! The present scenario, year and swept values, and a record of which of them were read.

/// What can be bound: the scenario, the year, or one swept name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

impl Slot {
    pub const SCENARIO: Self = Self(0);
    /// Bound while settings are worked out, so that a map by year gives a value and not a formula.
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

/// What some work depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    slots: u128,
    /// The next year in which a map by year that was read takes another value.
    pub next_change: Option<i32>,
    /// `year` itself was read.
    pub each_year: bool,
}

impl Reads {
    pub fn has(self, slot: Slot) -> bool {
        self.slots >> slot.0 & 1 == 1
    }

    pub fn has_a_swept_name(self) -> bool {
        self.slots >> Slot::swept(0).0 != 0
    }

    pub fn has_the_slots_of(self, other: Self) -> bool {
        self.slots == other.slots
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
            self.next_change = None;
            self.each_year = false;
        }
    }
}

#[derive(Default)]
pub struct Bindings {
    /// By slot.
    values: Vec<i32>,
    reads: Reads,
}

/// What [`Bindings::bind`] set aside.
pub struct Outer {
    values: Vec<(Slot, i32)>,
    reads: Reads,
}

impl Bindings {
    /// The first scenario, with no year and no swept value.
    pub fn new(swept_names: usize) -> Self {
        let mut values = vec![UNBOUND; Slot::swept(swept_names).0];
        values[Slot::SCENARIO.0] = 0;

        Self {
            values,
            reads: Reads::default(),
        }
    }

    /// What to bind to get back to [`Self::new`].
    pub fn initial(&self) -> Vec<(Slot, i32)> {
        let mut initial: Vec<_> = (0..self.values.len())
            .map(|slot| (Slot(slot), UNBOUND))
            .collect();
        initial[Slot::SCENARIO.0] = (Slot::SCENARIO, 0);
        initial
    }

    pub fn read(&mut self, slot: Slot) -> i32 {
        self.reads.slots |= 1 << slot.0;
        self.values[slot.0]
    }

    /// Looks at a slot without coming to depend on it.
    pub fn peek(&self, slot: Slot) -> i32 {
        self.values[slot.0]
    }

    /// As [`Self::peek`] gives it.
    pub fn scenario(&self) -> usize {
        self.peek(Slot::SCENARIO) as usize
    }

    /// For `year` itself, which differs in every year.
    pub fn read_each_year(&mut self) -> i32 {
        self.reads.each_year = true;
        self.read(Slot::YEAR)
    }

    pub fn note_change(&mut self, year: Option<i32>) {
        self.reads.note_change(year);
    }

    /// Since the last [`Self::bind`].
    pub fn reads(&self) -> Reads {
        self.reads
    }

    pub fn add_reads(&mut self, reads: Reads) {
        self.reads.add(reads);
    }

    /// Forgets all that was read since [`Self::reads`] gave these.
    pub fn restore_reads(&mut self, reads: Reads) {
        self.reads = reads;
    }

    pub fn values(&self) -> &[i32] {
        &self.values
    }

    pub fn values_of(&self, reads: Reads) -> Vec<i32> {
        let slots = (0..self.values.len()).map(Slot);
        slots
            .filter(|&slot| reads.has(slot))
            .map(|slot| self.peek(slot))
            .collect()
    }

    /// Starts a fresh record of reads, too.
    pub fn bind(&mut self, bindings: &[(Slot, i32)]) -> Outer {
        let mut values = Vec::with_capacity(bindings.len());
        for &(slot, value) in bindings {
            values.push((slot, std::mem::replace(&mut self.values[slot.0], value)));
        }

        Outer {
            values,
            reads: std::mem::take(&mut self.reads),
        }
    }

    /// Returns all that was read within. The outer work does not depend on the slots it bound.
    pub fn unbind(&mut self, outer: Outer) -> Reads {
        let inner = self.reads;

        for (slot, value) in outer.values.into_iter().rev() {
            self.values[slot.0] = value;
            self.reads.forget(slot);
        }

        self.reads.add(outer.reads);
        inner
    }
}
