//! The names that statements use.

use std::collections::HashSet;

use super::Declarations;
use crate::compile::tree::{name_of, values_of_rule, values_stated_in, walk};
use crate::syntax::tree::{Entry, Expression, Name};

impl<'a> Declarations<'a> {
    /// The names that settings and the values of rules use, themselves or through the file's lets.
    pub fn names_in_the_model(&self) -> HashSet<&'a str> {
        let blocks = (self.stock.iter())
            .chain(&self.fleets)
            .chain(&self.selectivities);
        let mut values = values_in(blocks.flat_map(|settings| &settings.block.entries));
        values.extend(self.rules.iter().flat_map(|(rule, _)| values_of_rule(rule)));

        let names = self.names_behind(values).into_iter();
        names.map(|name| name.key.as_str()).collect()
    }

    /// One use of each name in these values, or in the file's lets that they use.
    pub fn names_behind(&self, mut pending: Vec<&'a Expression>) -> Vec<&'a Name> {
        let mut seen = HashSet::new();
        let mut names = Vec::new();

        while let Some(expression) = pending.pop() {
            walk(expression, &mut |inner| {
                if let Some(name) = name_of(inner)
                    && seen.insert(&name.key)
                {
                    names.push(name);
                    pending.extend(self.let_named(&name.key).map(|own| self.lets[own].value));
                }
            });
        }

        names
    }
}

/// What the statements of a block give as values.
pub fn values_in<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Vec<&'a Expression> {
    let statements = entries.into_iter().map(|entry| &entry.statement);

    statements.flat_map(values_stated_in).collect()
}
