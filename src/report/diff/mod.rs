//! What changed between two runs: the assumptions, then the results.

mod assumptions;
mod values;

use super::grid::checks_in_words;
use super::text::{markdown, paragraph, plain_table};
use crate::results::Results;

/// Rows of changes to totals, and to areas, groups and fleets.
const MOST_ROWS: [usize; 2] = [30, 10];

enum Block {
    Heading(&'static str),
    Line(String),
    /// With its heading row, and the first column of numbers.
    Table(Vec<Vec<String>>, usize),
}

pub fn diff(old: &Results, new: &Results, markdown: bool) -> String {
    let blocks = assumption_blocks(old, new)
        .into_iter()
        .chain(result_blocks(old, new))
        .chain(message_blocks(new));
    let text = |block: Block| match (block, markdown) {
        (Block::Heading(words), true) => format!("## {words}\n"),
        (Block::Heading(words), false) => format!("{words}\n"),
        (Block::Line(words), true) => markdown::escape(&words) + "\n",
        (Block::Line(words), false) => paragraph(&words, 2),
        (Block::Table(rows, numbers_from), true) => markdown::table(&rows, numbers_from) + "\n",
        (Block::Table(rows, numbers_from), false) => plain_table(&rows, numbers_from),
    };
    blocks.map(text).collect::<Vec<_>>().join("\n")
}

fn table<const N: usize>(
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    numbers_from: usize,
) -> Block {
    Block::Table(
        [headings.map(String::from)]
            .into_iter()
            .chain(rows)
            .map(Vec::from)
            .collect(),
        numbers_from,
    )
}

fn assumption_blocks(old: &Results, new: &Results) -> [Block; 2] {
    let rows = assumptions::changes(&old.assumptions, &new.assumptions);
    let body = match rows.is_empty() {
        true => Block::Line("No assumption changed.".into()),
        false => table(["assumption", "old", "new"], rows.into_iter(), 3),
    };
    [Block::Heading("Assumptions"), body]
}

fn message_blocks(new: &Results) -> impl Iterator<Item = Block> {
    let heading =
        (!new.messages.is_empty()).then_some(Block::Heading("Warnings on the new version"));
    let lines = new
        .messages
        .iter()
        .map(|message| Block::Line(super::message_in_words(message)));

    heading.into_iter().chain(lines)
}

fn result_blocks(old: &Results, new: &Results) -> Vec<Block> {
    let comparison = values::compare(old, new);
    let mut blocks = vec![Block::Heading("Results")];
    blocks.push(Block::Line(match comparison.changed {
        0 if comparison.unmatched.is_empty() => "No result changed.".into(),
        0 => "No result that both have changed.".into(),
        changed => format!(
            "{changed} of {} values changed. Each quantity is shown where it changed most.",
            comparison.compared
        ),
    }));
    let (totals, parts): (Vec<_>, Vec<_>) = comparison
        .largest
        .iter()
        .partition(|change| change.is_total());
    for ((changes, most), what) in [totals, parts]
        .into_iter()
        .zip(MOST_ROWS)
        .zip(["quantity", "by area or fleet"])
    {
        if !changes.is_empty() {
            let rows = changes.iter().take(most).map(|change| change.row());
            blocks.push(table(
                ["request", what, "where", "old", "new", "change"],
                rows,
                3,
            ));
        }
        if changes.len() > most {
            blocks.push(Block::Line(format!(
                "And {} more, none of which changed by more.",
                changes.len() - most
            )));
        }
    }
    blocks.extend(comparison.unmatched.into_iter().map(Block::Line));
    let [before, now] =
        [old, new].map(|results| checks_in_words(results).unwrap_or("No expect checks.".into()));
    blocks.extend((before != now).then(|| Block::Line(format!("Old: {before} New: {now}"))));
    blocks
}
