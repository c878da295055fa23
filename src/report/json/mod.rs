//! Everything that a run found, as JSON: what was asked, then the rows of the CSV as records.

mod metadata;
mod read;
mod write;

pub use read::read_json;
pub use write::write;
