//! An assessment as `.msy` text. The stock and its fleets are written alike for every program; the
//! checks and the advice follow the kind of its results.

mod fleet;
mod header;
mod names;
pub mod pool;
mod reference_points;
mod seasons;
mod stock;
pub mod synthesis;
mod tier3;
mod value;
mod writer;

pub use header::header;

use fleet::FleetWriter;
use writer::Writer;

use super::assessment::{Assessment, Results};
use crate::diagnostic::Diagnostic;

/// The stock file.
pub struct Draft {
    /// All but the header, not yet laid out.
    pub body: String,
    /// What was left out or inferred.
    pub notes: Vec<String>,
}

/// The advice file.
pub struct Advice {
    /// What it states, in sentences for the header.
    pub opening: String,
    /// All that follows the `use` of the stock file, not yet laid out.
    pub body: String,
    pub notes: Vec<String>,
}

pub fn draft(assessment: &Assessment) -> Draft {
    let writer = Writer::new(assessment);
    let stock = stock::settings(&writer);
    let mut fleets = FleetWriter::all(&writer);

    let mut parts = vec![
        stock::declaration(&writer, &stock),
        header::comment(&assessment.f_basis),
    ];
    parts.extend(fleets.iter_mut().map(FleetWriter::declaration));

    parts.push(match &assessment.results {
        Results::Synthesis(results) => synthesis::checks(&writer, results, &stock, &mut fleets),
        Results::ReferencePoints(results) => reference_points::checks(&writer, results),
        Results::Tier3(results) => tier3::checks(&writer, results),
    });

    let mut notes = assessment.notes.clone();
    notes.extend(writer.names.note(assessment));
    Draft {
        body: parts.join("\n"),
        notes,
    }
}

pub fn advice(assessment: &Assessment) -> Result<Advice, Diagnostic> {
    let writer = Writer::new(assessment);

    match &assessment.results {
        Results::Synthesis(results) => synthesis::advice(&writer, results),
        Results::ReferencePoints(results) => reference_points::advice(&writer, results),
        Results::Tier3(results) => tier3::advice(&writer, results),
    }
}
