//! The lines that steer a projection: `hold`, and `target` or `maximize`. They stand in it, or in a
//! scenario.

use super::Declarations;
use crate::diagnostic::Span;
use crate::syntax::tree::{Block, Entry, ExpressionKind, Hold, Statement};

/// Those of one block.
#[derive(Clone, Copy)]
pub struct Steering<'a>(&'a [Entry]);

impl<'a> Steering<'a> {
    pub fn of(block: &'a Block) -> Self {
        Self(&block.entries)
    }

    pub fn holds(self) -> impl Iterator<Item = (&'a Hold, Span)> {
        self.0.iter().filter_map(|entry| match &entry.statement {
            Statement::Hold(hold) => Some((hold, entry.span)),
            _ => None,
        })
    }

    /// The holds that leave their value to be solved for.
    pub fn open_holds(self) -> impl Iterator<Item = Span> {
        let open = self.holds().filter(|(hold, _)| hold.value.is_none());

        open.map(|(_, span)| span)
    }

    /// Each `target` and `maximize`.
    pub fn goals(self) -> impl Iterator<Item = &'a Entry> {
        self.0.iter().filter(|entry| {
            matches!(
                entry.statement,
                Statement::Target { .. } | Statement::Maximize { .. }
            )
        })
    }
}

pub fn is_a_probability(goal: &Entry) -> bool {
    let Statement::Target { quantity, .. } = &goal.statement else {
        return false;
    };

    matches!(&quantity.kind, ExpressionKind::Call { function, .. } if function.key == "probability")
}

impl<'a> Declarations<'a> {
    /// A parent's come first.
    pub fn steerings(&self, scenario: usize) -> Vec<Steering<'a>> {
        let blocks = (self.lineage(scenario)).filter_map(|own| self.scenarios[own].block);
        let mut all: Vec<Steering> = blocks.map(Steering::of).collect();

        all.reverse();
        all
    }

    /// Whether the scenario has any such line, of its own or inherited.
    pub fn steers(&self, scenario: usize) -> bool {
        let mut all = self.steerings(scenario).into_iter();

        all.any(|own| own.holds().next().is_some() || own.goals().next().is_some())
    }
}
