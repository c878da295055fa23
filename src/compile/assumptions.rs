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
    all.extend(of_entries(entries, declared));

    // Under the scenario's name, so that two files which play the same part are compared.
    for scenario in &declared.scenarios {
        let Some(used) = scenario.stock else { continue };
        let other = &declared.other_stocks[used.other];

        for mut own in of_entries(other.taken(), &other.declared) {
            own.subject = format!("scenario {}: its {}", scenario.name.key, own.subject);
            all.push(own);
        }
    }

    number_repeats(&mut all);
    all.sort_by(|one, other| one.subject.cmp(&other.subject));
    all
}

fn of_entries<'a>(
    entries: impl IntoIterator<Item = &'a Entry>,
    declared: &Declarations,
) -> Vec<Assumption> {
    let mut all = Vec::new();

    for entry in entries {
        match &entry.statement {
            Statement::Block(block) if matches!(block.kind, BlockKind::Table | BlockKind::Plot) => {
            }
            Statement::Block(block) => all.extend(of_block(block, declared)),
            statement => all.extend(of_statement("", statement, declared)),
        }
    }
    all
}

/// So that no two have the same subject.
fn number_repeats(assumptions: &mut [Assumption]) {
    let mut counts: HashMap<String, usize> = HashMap::new();

    for Assumption { subject, .. } in assumptions {
        let count = counts.entry(subject.clone()).or_default();
        *count += 1;

        if *count > 1 {
            *subject += &format!(" ({count})");
        }
    }
}

fn of_block(block: &Block, declared: &Declarations) -> Vec<Assumption> {
    let name = &block.name.key;
    let prefix = match block.kind {
        BlockKind::Stock => "stock.".into(),
        BlockKind::Fleet | BlockKind::DiscardFleet => format!("{name}."),
        kind => format!("{} {name}: ", block_word(kind)),
    };

    let mut statements = Vec::new();
    for entry in &block.entries {
        statements.extend(of_statement(&prefix, &entry.statement, declared));
    }

    // The last rule wins, so their order is an assumption too.
    if block.kind == BlockKind::Scenario && statements.len() > 1 {
        let subjects = statements.iter().map(|rule| &rule.subject[prefix.len()..]);
        let value = subjects.collect::<Vec<_>>().join("; ");
        let subject = format!("{prefix}{}", Assumption::ORDER);
        statements.push(Assumption { subject, value });
    }

    of_heading(block).into_iter().chain(statements).collect()
}

/// What the first line of a block says.
fn of_heading(block: &Block) -> Option<Assumption> {
    let (word, value) = match (block.kind, &block.extends) {
        (BlockKind::Fleet, _) => ("fleet", "directed".into()),
        (BlockKind::DiscardFleet, _) => ("fleet", "discard fleet".into()),
        (BlockKind::Scenario, Some(parent)) => ("scenario", format!("extends {}", parent.key)),
        (BlockKind::Scenario, None) => ("scenario", "starts from the default rules".into()),
        _ => return None,
    };

    let subject = format!("{word} {}", block.name.key);
    Some(Assumption { subject, value })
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

    Some(Assumption {
        subject: format!("{prefix}{}", subject.to_lowercase()),
        value: lowercase_outside_quotes(&value),
    })
}

fn lowercase_outside_quotes(text: &str) -> String {
    let mut pieces: Vec<String> = text.split('"').map(str::to_owned).collect();
    for piece in pieces.iter_mut().step_by(2) {
        *piece = piece.to_lowercase();
    }

    pieces.join("\"")
}
