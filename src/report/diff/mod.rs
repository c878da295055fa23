//! What changed between two runs: the assumptions, then the results.

mod assumptions;
mod change;
mod values;

use super::text::{markdown, paragraph, plain_table};
use super::words::{checks_in_words, message_in_words};
use crate::results::Results;
use change::Change;
use values::Comparison;

const MOST_TOTALS: usize = 30;
/// Rows of changes by area, group or fleet.
const MOST_PARTS: usize = 10;
/// In either kind of table, three columns of words come first.
const NUMBERS_FROM: usize = 3;

pub fn diff(old: &Results, new: &Results, markdown: bool) -> String {
    let mut blocks = assumption_blocks(old, new);
    blocks.extend(result_blocks(old, new));

    if !new.messages.is_empty() {
        blocks.push(Block::Heading("Warnings on the new version"));
        blocks.extend(new.messages.iter().map(message_in_words).map(Block::Line));
    }

    let render = if markdown {
        Block::markdown
    } else {
        Block::plain
    };
    blocks.iter().map(render).collect::<Vec<_>>().join("\n")
}

enum Block {
    Heading(&'static str),
    Line(String),
    /// With its heading row.
    Table(Vec<Vec<String>>),
}

impl Block {
    fn table<const N: usize>(
        headings: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Self {
        let mut table = vec![headings.map(String::from).to_vec()];
        table.extend(rows.into_iter().map(Vec::from));
        Self::Table(table)
    }

    fn plain(&self) -> String {
        match self {
            Self::Heading(words) => format!("{words}\n"),
            Self::Line(words) => paragraph(words, 2),
            Self::Table(rows) => plain_table(rows, NUMBERS_FROM),
        }
    }

    fn markdown(&self) -> String {
        match self {
            Self::Heading(words) => format!("## {words}\n"),
            Self::Line(words) => markdown::escape(words) + "\n",
            Self::Table(rows) => markdown::table(rows, NUMBERS_FROM) + "\n",
        }
    }
}

fn assumption_blocks(old: &Results, new: &Results) -> Vec<Block> {
    let rows = assumptions::changes(&old.assumptions, &new.assumptions);
    let body = if rows.is_empty() {
        Block::Line("No assumption changed.".into())
    } else {
        Block::table(["assumption", "old", "new"], rows)
    };

    vec![Block::Heading("Assumptions"), body]
}

fn result_blocks(old: &Results, new: &Results) -> Vec<Block> {
    let comparison = Comparison::of(old, new);
    let mut blocks = vec![Block::Heading("Results"), Block::Line(summary(&comparison))];

    let (totals, parts): (Vec<_>, Vec<_>) =
        comparison.largest.into_iter().partition(Change::is_total);
    blocks.extend(change_blocks(&totals, "quantity", MOST_TOTALS));
    blocks.extend(change_blocks(&parts, "by area or fleet", MOST_PARTS));
    blocks.extend(comparison.unmatched.into_iter().map(Block::Line));

    let [before, now] =
        [old, new].map(|results| checks_in_words(results).unwrap_or("No expect checks.".into()));
    if before != now {
        blocks.push(Block::Line(format!("Old: {before} New: {now}")));
    }

    blocks
}

fn summary(comparison: &Comparison) -> String {
    match comparison.changed {
        0 if comparison.unmatched.is_empty() => "No result changed.".into(),
        0 => "No result that both have changed.".into(),
        changed => format!(
            "{changed} of {} values changed. Each quantity is shown where it changed most.",
            comparison.compared
        ),
    }
}

fn change_blocks(changes: &[Change], what: &str, most: usize) -> Vec<Block> {
    if changes.is_empty() {
        return Vec::new();
    }

    let headings = ["request", what, "where", "old", "new", "change"];
    let rows = changes.iter().take(most).map(Change::row);
    let mut blocks = vec![Block::table(headings, rows)];

    if changes.len() > most {
        let rest = changes.len() - most;
        let line = format!("And {rest} more, none of which changed by more.");
        blocks.push(Block::Line(line));
    }
    blocks
}
