//! Posterior draws and bootstraps of Stock Synthesis, as a stock file and a table that a `pool`
//! runs. `find` says where they are, and `reports` or `chain` reads them.

mod chain;
mod estimates;
mod find;
mod reports;

use std::path::Path;

pub use find::seen;

use self::find::Found;
use super::write::pool::Pool;
use super::{SpawningUnit, Written, proof, write};
use crate::diagnostic::Diagnostic;
use crate::limits;

const USAGE: &str = "Each request is answered for each draw, unless it says `pool = [draw]`. A \
    draw's later recruits are its curve's, without its forecast's deviations, shifts or bias \
    adjustment: give a projection `replicates` and `deviations` to add chance.";

pub struct Options<'a> {
    /// The path by which the stock file reaches the table.
    pub table_path: &'a str,
    pub spawning_unit: Option<SpawningUnit>,
}

pub struct Imported {
    pub stock: Written,
    /// As CSV, with a row for each draw.
    pub table: String,
    pub draws: usize,
}

/// What a reader makes of the draws.
struct Draft {
    /// Where they come from, in sentences for the header.
    opening: String,
    notes: Vec<String>,
    pool: Pool,
    draws: usize,
}

/// Writes no file. `path` is their folder, or a file in it.
pub fn import(path: &Path, options: &Options) -> Result<Imported, Diagnostic> {
    let draft = match find::draws(path)? {
        Found::Reports(reports) => reports::read(&reports, options)?,
        Found::Chain(folder) => chain::read(&folder, path, options)?,
    };
    check_size(&draft.pool, draft.draws)?;

    let Pool { body, table, .. } = draft.pool;
    let (body, misses) = proof::proved(&body, &[(options.table_path, &table)])?;
    let notes = [draft.notes, draft.pool.notes].concat();

    let opening = format!("{} {USAGE}", draft.opening);
    let text = write::header(&opening, &notes, &misses) + "\n" + &body;

    Ok(Imported {
        stock: Written {
            text,
            notes,
            misses,
        },
        table,
        draws: draft.draws,
    })
}

fn check_size(pool: &Pool, draws: usize) -> Result<(), Diagnostic> {
    let by_bytes = pool.table.len() as f64 / limits::FILE_BYTES as f64;
    let by_cells = ((draws + 1) * pool.columns) as f64 / limits::TABLE_CELLS as f64;
    let excess = by_bytes.max(by_cells);
    if excess <= 1.0 {
        return Ok(());
    }

    let message = format!(
        "a table of {draws} draws and {} columns is larger than a .msy file may read",
        pool.columns
    );
    let most = (0.98 * draws as f64 / excess).floor();
    Err(Diagnostic::error(message).help(format!("thin the draws to {most} or fewer")))
}
