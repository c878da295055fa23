//! What an expression comes to.

mod bulk;
mod form;
mod operand;
mod scalar;
mod sheet;
mod unit;

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

pub use bulk::Bulk;
pub use form::{FORMS, Form, Model, Takes};
pub use operand::{Operand, same_unit};
pub use scalar::{Flaw, Needs, Scalar};
pub use sheet::{Sheet, as_name};
pub use unit::{MULTIPLIERS, Style, UNITS, Unit};

use crate::diagnostic::{Diagnostic, Span};

use crate::ir::{Function, Operator};
use crate::syntax::tree::Name;

#[derive(Clone, Debug)]
pub struct Located {
    pub value: Value,
    /// Where it is used.
    pub span: Span,
    /// Where it was written, which for a name is elsewhere.
    pub origin: Span,
}

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Scalar),
    Text(Rc<str>),
    /// Of anything but a value. The place that it is used in decides which set of names it belongs
    /// to.
    Name(Rc<Name>),
    List(Rc<Collection<Located>>),
    /// Not empty. Where its keys are years, they all are, and they rise.
    Map(Rc<Collection<(Key, Located)>>),
    Row(Rc<Sheet>, usize),
    /// A curve or another call that has a meaning only as a setting.
    Model(Rc<Model>),
    /// Arithmetic on curves, which waits until the ages are known.
    Applied(Operation, Rc<Collection<Located>>),
}

#[derive(Clone, Debug)]
pub enum Key {
    Year(i32),
    /// A name or text.
    Word(Rc<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Binary(Operator),
    Function(Function),
    Negate,
    Not,
    GiveUnit(Style),
}

/// The ages that the values of a list are for, as its table gives them.
#[derive(Debug)]
pub struct TableAges {
    pub file: Rc<str>,
    /// Rising; at least one.
    pub ages: Rc<[usize]>,
    /// The list in that order, where the table has another. The list itself keeps the table's, for
    /// uses not by age.
    pub sorted: Option<Located>,
}

/// Items that count towards the compiler's memory for as long as they live.
#[derive(Debug)]
pub struct Collection<T> {
    items: Vec<T>,
    bulk: Bulk,
    table_ages: Option<Box<TableAges>>,
    held_bytes: Rc<Cell<u64>>,
}

impl<T> Collection<T> {
    pub fn new(
        items: Vec<T>,
        bulk: Bulk,
        table_ages: Option<TableAges>,
        held_bytes: &Rc<Cell<u64>>,
    ) -> Rc<Self> {
        held_bytes.update(|bytes| bytes + size_of_val(&items[..]) as u64);
        Rc::new(Self {
            items,
            bulk,
            table_ages: table_ages.map(Box::new),
            held_bytes: held_bytes.clone(),
        })
    }
}

impl<T> Drop for Collection<T> {
    fn drop(&mut self) {
        self.held_bytes
            .update(|bytes| bytes - size_of_val(&self.items[..]) as u64);
    }
}

impl<T> Deref for Collection<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl Key {
    pub fn word(&self) -> Option<&Name> {
        if let Self::Word(name) = self {
            Some(name)
        } else {
            None
        }
    }

    pub fn year(&self) -> Option<i32> {
        if let Self::Year(year) = *self {
            Some(year)
        } else {
            None
        }
    }
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        Self::Scalar(scalar)
    }
}

impl Value {
    pub fn at(self, span: Span) -> Located {
        Located {
            value: self,
            span,
            origin: span,
        }
    }

    /// A formula counts as one here; it has a limit of its own.
    pub fn bulk(&self) -> Bulk {
        match self {
            Self::List(items) | Self::Applied(_, items) => items.bulk,
            Self::Map(entries) => entries.bulk,
            _ => Bulk::ONE,
        }
    }

    pub fn table_ages(&self) -> Option<&TableAges> {
        if let Self::List(items) = self {
            items.table_ages.as_deref()
        } else {
            None
        }
    }

    pub fn is_by_year(&self) -> bool {
        matches!(self, Self::Map(entries) if entries[0].0.year().is_some())
    }

    pub fn is_word(&self, word: &str) -> bool {
        matches!(self, Self::Name(name) if name.key == word)
    }

    /// The entry of a map by name.
    pub fn entry(&self, key: &str) -> Option<&Located> {
        let Self::Map(entries) = self else {
            return None;
        };
        entries
            .iter()
            .find(|(own, _)| own.word().is_some_and(|name| name.key == key))
            .map(|(_, value)| value)
    }
}

impl Located {
    pub fn of_cell(sheet: &Sheet, row: usize, column: usize, span: Span) -> Self {
        match sheet.text(row, column) {
            Some(text) => Value::Text(text.into()).at(span),
            None => Value::Scalar(sheet.number(row, column, span)).at(span),
        }
    }

    pub fn scalar(&self) -> Option<&Scalar> {
        match &self.value {
            Value::Scalar(scalar) => Some(scalar),
            _ => None,
        }
    }

    pub fn operand(&self) -> Option<Operand<'_>> {
        Some(self.scalar()?.at(self.span))
    }

    /// Adds the place that a name's value was written.
    pub fn with_origin(&self, diagnostic: Diagnostic) -> Diagnostic {
        if self.span.contains(self.origin) {
            diagnostic
        } else {
            diagnostic.at(self.origin, "the value comes from here")
        }
    }

    /// The items of a list; anything else is a list of one.
    pub fn items(&self) -> &[Located] {
        if let Value::List(items) = &self.value {
            items
        } else {
            std::slice::from_ref(self)
        }
    }

    /// In order of age, where it is a column of a table that has another order.
    pub fn youngest_first(&self) -> &Self {
        self.value
            .table_ages()
            .and_then(|table| table.sorted.as_ref())
            .unwrap_or(self)
    }

    pub fn with(&self, value: impl Into<Value>) -> Self {
        Self {
            value: value.into(),
            span: self.span,
            origin: self.origin,
        }
    }
}
