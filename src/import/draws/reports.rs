//! Draws that each have a whole report, so that nothing is borrowed.

use std::path::Path;

use super::estimates::{Estimates, complete};
use super::find::Report;
use super::{Draft, Options};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Assessment, Results};
use crate::import::files::{self, Folder, Source};
use crate::import::write::pool::{Member, Own, pool};

/// A note of one or more draws, which may differ between them in its figures.
struct Note {
    text: String,
    /// The first draw that has it.
    label: String,
    /// How many have it word for word.
    count: usize,
}

/// One report is held at a time, and only its settings are kept.
pub fn read(reports: &[Report], options: &Options) -> Result<Draft, Diagnostic> {
    let mut members = Vec::new();
    let mut notes = Vec::new();
    let mut first = None;

    for Report { label, path } in reports {
        let (assessment, virgin_ssb) = assessment(path, options).map_err(|mut error| {
            error.message = format!("{label}: {}", error.message);
            error
        })?;

        members.push(Member::new(label, &assessment, virgin_ssb, Own::Report));
        add_notes(&mut notes, label, &assessment.notes);
        first.get_or_insert(assessment);
    }

    let model = first.ok_or_else(|| Diagnostic::error("there are no draws"))?;
    let draws = reports.len();
    let opening = format!(
        "Imported from {draws} reports, {} to {}, written by {}. Each draw is its own report's \
         stock at the start of {}, and nothing is borrowed from a best fit.",
        reports[0].label,
        reports[draws - 1].label,
        model.program,
        model.start_year
    );

    Ok(Draft {
        opening,
        notes: notes.into_iter().map(|note| note.said(draws)).collect(),
        pool: pool(&members, &model, options.table_path)?,
        draws,
    })
}

/// With its virgin SSB.
fn assessment(path: &Path, options: &Options) -> Result<(Assessment, f64), Diagnostic> {
    let source = source(path)?;
    let derived = Estimates::derived(&source.text);
    if derived.are_zeroed() {
        let message = "this is the report that a chain leaves, with zeros for its results";
        return Err(Diagnostic::error(message).help("it is no draw: move it out of the folder"));
    }

    let assessment = checked(&source, options)?;
    let unfished_ssb = match &assessment.results {
        Results::Synthesis(results) => results.unfished.ssb,
        _ => {
            return Err(Diagnostic::error(
                "this file is not a Stock Synthesis report",
            ));
        }
    };
    Ok((
        assessment,
        derived.get("ssb_virgin").unwrap_or(unfished_ssb),
    ))
}

/// With that reading of its benchmark which an import of this report alone would take.
pub fn checked(source: &Source, options: &Options) -> Result<Assessment, Diagnostic> {
    let mut assessment = crate::import::ss3::read(source, options.spawning_unit)?;

    crate::import::best_stock_file(&mut assessment, &source.name)?;
    Ok(assessment)
}

/// Report_7.sso goes with Forecast-report_7.sso. One with no number is then some other run's.
fn source(path: &Path) -> Result<Source, Diagnostic> {
    let mut source = files::read(path)?;
    complete(&mut source);

    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.to_ascii_lowercase();
    let ending = name.trim_start_matches("report").trim_end_matches(".gz");

    let mut beside = Vec::new();
    for (wanted, own) in [
        ("Forecast-report.sso", format!("Forecast-report{ending}")),
        ("wtatage.ss", "wtatage.ss".to_owned()),
        ("wtatage.ss_new", "wtatage.ss_new".to_owned()),
        ("forecast.ss", "forecast.ss".to_owned()),
    ] {
        beside.extend(
            source
                .folder
                .text(&own)?
                .map(|text| (wanted.to_owned(), text)),
        );
    }

    source.folder = Folder::InMemory(beside);
    Ok(source)
}

fn add_notes(notes: &mut Vec<Note>, label: &str, own: &[String]) {
    let words = |text: &str| text.replace(|sign: char| !sign.is_alphabetic(), "");

    for text in own {
        match notes
            .iter_mut()
            .find(|note| words(&note.text) == words(text))
        {
            Some(note) => note.count += usize::from(note.text == *text),
            None => notes.push(Note {
                text: text.clone(),
                label: label.to_owned(),
                count: 1,
            }),
        }
    }
}

impl Note {
    fn said(self, draws: usize) -> String {
        match self.count >= draws {
            true => self.text,
            false => format!("Of {}, for one: {}", self.label, self.text),
        }
    }
}
