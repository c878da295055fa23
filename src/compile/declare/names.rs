//! Sets of names, and the words that no name may be.

use std::collections::HashMap;

use crate::compile::reporter::{Reporter, error};
use crate::compile::value::{MULTIPLIERS, UNITS};
use crate::diagnostic::Diagnostic;
use crate::ir::Quantity;
use crate::syntax::tree::Name;

const RESERVED: [&str; 19] = [
    "if", "then", "else", "and", "or", "not", "true", "false", "in", "from", "by", "at", "to",
    "with", "all", "directed", "discards", "stock", "year",
];

const COLUMNS: [&str; 9] = [
    "request",
    "scenario",
    "area",
    "fleet",
    "quantity",
    "statistic",
    "value",
    "unit",
    "status",
];

pub struct Namespace<'a, T>(HashMap<&'a str, (&'a Name, T)>);

impl<T> Default for Namespace<'_, T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<'a, T: Copy> Namespace<'a, T> {
    /// False where the name is taken. `sharing` says what else draws on this set of names.
    pub fn declare(
        &mut self,
        name: &'a Name,
        meaning: T,
        sharing: &str,
        reporter: &mut Reporter,
    ) -> bool {
        check_reserved(name, reporter);
        if let Some((earlier, _)) = self.0.get(name.key.as_str()) {
            reporter.report(declared_twice(name, earlier, sharing));
            return false;
        }

        self.insert(name, meaning);
        true
    }

    pub fn insert(&mut self, name: &'a Name, meaning: T) {
        self.0.insert(&name.key, (name, meaning));
    }

    pub fn get(&self, key: &str) -> Option<T> {
        self.0.get(key).map(|&(_, meaning)| meaning)
    }

    /// As they were written, in that order.
    pub fn names(&self, wanted: impl Fn(T) -> bool) -> Vec<&'a str> {
        let mut names: Vec<_> = self
            .0
            .values()
            .filter(|&&(_, meaning)| wanted(meaning))
            .collect();
        names.sort_by_key(|(name, _)| name.span);
        names
            .into_iter()
            .map(|(name, _)| name.text.as_str())
            .collect()
    }
}

pub fn declared_twice(name: &Name, earlier: &Name, sharing: &str) -> Diagnostic {
    let message = if name.text == earlier.text {
        format!("`{}` is declared twice", name.text)
    } else {
        format!(
            "`{}` and `{}` differ only in letter case",
            name.text, earlier.text
        )
    };

    error(message, name.span, "declared again")
        .at(earlier.span, "first declared here")
        .help(sharing)
}

/// What a word in lower case is, if no name may be it.
pub fn reserved_as(key: &str) -> Option<&'static str> {
    if RESERVED.contains(&key) {
        Some("a word of the language")
    } else if UNITS.iter().any(|&(unit, ..)| unit == key) {
        Some("a unit")
    } else {
        MULTIPLIERS
            .iter()
            .any(|&(multiplier, _)| multiplier == key)
            .then_some("a multiplier")
    }
}

pub fn check_reserved(name: &Name, reporter: &mut Reporter) {
    if let Some(kind) = reserved_as(&name.key) {
        reporter.report(unusable(name, kind));
    }
}

/// A `let` or a `sweep` is named in the output, where it must not pass for something else. False
/// where its uses could mean either, and so are not to be checked.
pub fn may_name_a_value(name: &Name, reporter: &mut Reporter) -> bool {
    if Quantity::STANDARD
        .iter()
        .any(|&(quantity, _)| quantity == name.key)
    {
        reporter.report(unusable(name, "the name of a quantity"));
        return false;
    }

    if is_an_output_column(&name.key) {
        reporter.report(unusable(name, "the name of an output column"));
    }

    name.key != "year"
}

pub fn is_an_output_column(key: &str) -> bool {
    COLUMNS.contains(&key)
}

fn unusable(name: &Name, kind: &str) -> Diagnostic {
    let message = format!("`{}` is {kind}, so it cannot be declared", name.text);
    let help = format!("choose another name, such as `my_{}`", name.key);
    error(message, name.span, "reserved").help(help)
}
