//! Each assumption of a run in one spelling, for `msy diff`.

use std::collections::HashMap;

use super::declare::Declarations;
use super::words::{subject_and_value, words};
use crate::ir::Assumption;
use crate::syntax::block_word;
use crate::syntax::tree::{Block, BlockKind, Entry, Statement};

/// Sorted by subject. `tables` are those of the files that were read as tables.
pub fn assumptions(
    entries: &[Entry],
    declared: &Declarations,
    tables: Vec<Assumption>,
) -> Vec<Assumption> {
    let mut all = tables;
    for entry in entries {
        match &entry.statement {
            Statement::Block(block) if matches!(block.kind, BlockKind::Table | BlockKind::Plot) => {
            }
            Statement::Block(block) => all.extend(of_block(block, declared)),
            statement => all.extend(of_statement("", statement, declared)),
        }
    }
    let mut counts: HashMap<String, usize> = HashMap::new();
    for Assumption { subject, .. } in &mut all {
        let count = *counts
            .entry(subject.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1);
        if count > 1 {
            *subject += &format!(" ({count})");
        }
    }
    all.sort_by(|one, other| one.subject.cmp(&other.subject));
    all
}

fn of_block(block: &Block, declared: &Declarations) -> Vec<Assumption> {
    let name = &block.name.key;
    let (prefix, heading) = match block.kind {
        BlockKind::Stock => ("stock.".into(), None),
        BlockKind::Fleet | BlockKind::DiscardFleet => {
            let kind = if block.kind == BlockKind::Fleet {
                "directed"
            } else {
                "discard fleet"
            };
            (
                format!("{name}."),
                Some((format!("fleet {name}"), kind.into())),
            )
        }
        BlockKind::Scenario => {
            let start = block
                .extends
                .as_ref()
                .map_or("starts from the default rules".into(), |parent| {
                    format!("extends {}", parent.key)
                });
            (
                format!("scenario {name}: "),
                Some((format!("scenario {name}"), start)),
            )
        }
        kind => (format!("{} {name}: ", block_word(kind)), None),
    };
    let statements = block
        .entries
        .iter()
        .filter_map(|entry| of_statement(&prefix, &entry.statement, declared));
    let mut statements: Vec<_> = statements.collect();
    // The last rule wins, so their order is an assumption too.
    if block.kind == BlockKind::Scenario && statements.len() > 1 {
        let subjects: Vec<_> = statements
            .iter()
            .map(|rule| &rule.subject[prefix.len()..])
            .collect();
        statements.push(Assumption {
            subject: format!("{prefix}{}", Assumption::ORDER),
            value: subjects.join("; "),
        });
    }
    heading
        .map(|(subject, value)| Assumption { subject, value })
        .into_iter()
        .chain(statements)
        .collect()
}

fn of_statement(
    prefix: &str,
    statement: &Statement,
    declared: &Declarations,
) -> Option<Assumption> {
    let (subject, mut value) = subject_and_value(statement)?;
    match statement {
        Statement::Setting { key, .. } if key.key == "title" => return None,
        Statement::Let { name, .. } | Statement::Sweep { name, .. } => {
            value = declared.replacement(&name.key).map_or(value, words)
        }
        _ => {}
    }
    // Every other piece lies between quotes, where letter case may matter.
    let pieces = value.split('"').enumerate().map(|(index, piece)| {
        if index % 2 == 0 {
            piece.to_lowercase()
        } else {
            piece.into()
        }
    });
    Some(Assumption {
        subject: format!("{prefix}{}", subject.to_lowercase()),
        value: pieces.collect::<Vec<_>>().join("\""),
    })
}
