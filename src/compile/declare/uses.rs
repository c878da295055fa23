//! The names that statements use.

use std::collections::HashSet;

use super::Declarations;
use crate::compile::tree::{name_of, walk};
use crate::syntax::tree::{Action, Entry, Expression, Name, Rule, Statement};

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
    let mut values = Vec::new();

    for entry in entries {
        match &entry.statement {
            Statement::Setting { value, .. } | Statement::Let { value, .. } => values.push(value),
            Statement::Rule(rule) => values.extend(values_of_rule(rule)),
            Statement::Hold(hold) => values.extend(&hold.value),
            Statement::Target {
                quantity, value, ..
            } => values.extend([quantity, value]),
            _ => {}
        }
    }
    values
}

fn values_of_rule(rule: &Rule) -> Vec<&Expression> {
    match &rule.action {
        Action::Fix { at, .. } => at.iter().map(|(_, value)| value).collect(),
        Action::Cap { value, .. } | Action::Set { value, .. } => vec![value],
        Action::Link { elasticity, .. } => elasticity.iter().collect(),
        Action::Allocate { shares, .. } => shares.iter().map(|(_, share)| share).collect(),
        Action::Scale { .. } => Vec::new(),
    }
}
