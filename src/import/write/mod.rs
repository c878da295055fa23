//! An assessment as `.msy` text: the stock and fleets as they stand in the forecast, and then the
//! checks.

mod checks;
mod fleet;
mod header;
mod names;
mod seasons;
mod stock;
mod value;
mod writer;

pub use header::header;

use checks::Checks;
use fleet::FleetWriter;
use writer::Writer;

use super::assessment::Assessment;

pub struct Draft {
    /// All but the header, not yet laid out.
    pub body: String,
    /// What was left out or inferred.
    pub notes: Vec<String>,
}

pub fn draft(assessment: &Assessment) -> Draft {
    let writer = Writer::new(assessment);
    let stock = stock::settings(&writer);
    let mut fleets: Vec<_> = (0..assessment.fleets.len())
        .map(|index| FleetWriter::new(&writer, index))
        .collect();

    let mut parts = vec![stock::declaration(&writer, &stock), f_comment(assessment)];
    parts.extend(fleets.iter_mut().map(FleetWriter::declaration));
    parts.extend(assessment.forecast.as_ref().map(checks::cvs));

    let mut checks = Checks {
        writer: &writer,
        stock: &stock,
        fleets: &mut fleets,
    };
    parts.push(checks.text());

    let mut notes = assessment.notes.clone();
    notes.extend(writer.names.note(assessment));
    Draft {
        body: parts.join("\n"),
        notes,
    }
}

fn f_comment(assessment: &Assessment) -> String {
    let meaning = match (assessment.pope, assessment.shape.seasons) {
        (true, 1) => "its harvest rate",
        (true, _) => "its harvest rate over the season's length",
        (false, 1) => "its F",
        (false, _) => "its F, as a rate per year in each season,",
    };
    format!(
        "# Each fleet's `f` is {meaning} in {}.\n",
        assessment.f_year
    )
}
