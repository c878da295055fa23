//! Sweeps, the values that swept names take, and their combinations.

use std::collections::HashMap;
use std::rc::Rc;

use super::bindings::{Bindings, Reads, Slot};
use super::budget::Budget;
use super::declare::Declarations;
use super::value::{Located, Value};
use crate::diagnostic::Span;
use crate::ir::{Dimension, Label};
use crate::syntax::tree::Name;

pub struct Sweep {
    pub slot: Slot,
    /// What the slot is bound to for each value; at least one.
    pub ids: Vec<i32>,
    pub dimension: Dimension,
    /// Of its name.
    pub span: Span,
    /// Otherwise it is the file's.
    pub is_in_a_request: bool,
    pub reads: Reads,
}

impl Sweep {
    /// What a name is bound to when its sweep has an error.
    pub const BROKEN: i32 = -1;

    pub fn is_broken(&self) -> bool {
        self.ids == [Self::BROKEN]
    }
}

/// One value of each of some sweeps.
pub struct Combination {
    /// Into each sweep's values.
    pub indices: Vec<usize>,
    pub bindings: Vec<(Slot, i32)>,
}

pub fn count_combinations(sweeps: &[Rc<Sweep>]) -> u128 {
    let counts = sweeps.iter().map(|sweep| sweep.ids.len() as u128);
    counts.fold(1, u128::saturating_mul)
}

/// The last sweep varies fastest.
pub fn combinations(sweeps: &[Rc<Sweep>]) -> impl Iterator<Item = Combination> {
    let first = vec![0; sweeps.len()];

    std::iter::successors(Some(first), |indices| next_indices(indices, sweeps)).map(|indices| {
        let chosen = sweeps.iter().zip(&indices);
        let bindings = chosen
            .map(|(sweep, &index)| (sweep.slot, sweep.ids[index]))
            .collect();

        Combination { indices, bindings }
    })
}

fn next_indices(indices: &[usize], sweeps: &[Rc<Sweep>]) -> Option<Vec<usize>> {
    let turning =
        (0..indices.len()).rfind(|&sweep| indices[sweep] + 1 < sweeps[sweep].ids.len())?;

    let mut next = indices.to_vec();
    next[turning] += 1;
    next[turning + 1..].fill(0);

    Some(next)
}

pub struct SweptValue {
    pub value: Located,
    pub label: Label,
}

/// Every value that one name takes anywhere. Equal values are one, so requests can share cases.
struct SweptName<'a> {
    name: &'a Name,
    values: Vec<SweptValue>,
    ids: HashMap<String, i32>,
}

pub struct Sweeps<'a> {
    names: Vec<SweptName<'a>>,
    /// By index into the declarations' `sweeps`.
    evaluated: HashMap<usize, Rc<Sweep>>,
}

impl<'a> Sweeps<'a> {
    pub fn new(declared: &Declarations<'a>) -> Self {
        let names = declared.swept_names.iter().map(|&first| SweptName {
            name: declared.sweeps[first].name,
            values: Vec::new(),
            ids: HashMap::new(),
        });

        Self {
            names: names.collect(),
            evaluated: HashMap::new(),
        }
    }

    pub fn get(&self, index: usize) -> Option<Rc<Sweep>> {
        self.evaluated.get(&index).cloned()
    }

    /// A sweep that is in a cycle has been kept already, and that one stays.
    pub fn keep(&mut self, index: usize, sweep: Sweep) -> Rc<Sweep> {
        self.evaluated
            .entry(index)
            .or_insert(Rc::new(sweep))
            .clone()
    }

    /// As its first sweep writes it.
    pub fn name(&self, slot: Slot) -> &'a Name {
        self.names[slot.swept_name()].name
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + use<> {
        (0..self.names.len()).map(Slot::swept)
    }

    /// In order of their ids.
    pub fn values(&self, slot: Slot) -> &[SweptValue] {
        &self.names[slot.swept_name()].values
    }

    pub fn value(&self, slot: Slot, id: i32) -> Option<&SweptValue> {
        self.values(slot).get(usize::try_from(id).ok()?)
    }

    /// The id of the value, which is new unless the name has had an equal one.
    pub fn intern(&mut self, slot: Slot, swept: SweptValue, budget: &mut Budget) -> i32 {
        budget.hold_bytes(2 * size_of::<SweptValue>());

        let known = &mut self.names[slot.swept_name()];
        let next = known.values.len() as i32;

        let key = match &swept.value.value {
            // A step of a range and the same number written out may differ in the last bit.
            Value::Scalar(scalar) => {
                let number = swept.label.number.unwrap_or_default() + 0.0;
                format!("{number:.13e} {} {}", scalar.unit, scalar.truth)
            }
            Value::Text(text) => format!("text {text}"),
            Value::Name(name) => format!("name {}", name.key),
            Value::Row(sheet, row) => format!("row {row} {:p}", Rc::as_ptr(sheet)),
            _ => format!("other {next}"),
        };

        let id = *known.ids.entry(key).or_insert(next);
        if id == next {
            known.values.push(swept);
        }
        id
    }

    /// "steepness = 0.7" for each swept name among `reads`.
    pub fn in_words(&self, reads: Reads, bindings: &Bindings) -> Vec<String> {
        let mut words = Vec::new();

        for slot in self.slots().filter(|&slot| reads.has(slot)) {
            if let Some(value) = self.value(slot, bindings.peek(slot)) {
                words.push([&self.name(slot).text, " = ", &value.label.text].concat());
            }
        }

        words
    }
}

pub fn text_label(text: impl Into<String>) -> Label {
    Label {
        text: text.into(),
        number: None,
    }
}
