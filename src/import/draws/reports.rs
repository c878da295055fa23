//! Draws that each have a whole report, so that nothing is borrowed.

use std::path::Path;

use super::estimates::{Estimates, complete};
use super::find::Report;
use super::{Draft, Options};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Assessment, Results};
use crate::import::digits::constant;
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

/// With that reading of its benchmark which an import of this report alone would take, and with
/// no deviations in its stock.
pub fn checked(source: &Source, options: &Options) -> Result<Assessment, Diagnostic> {
    let mut assessment = crate::import::ss3::read(source, options.spawning_unit)?;

    crate::import::best_stock_file(&mut assessment, &source.name)?;
    drop_deviations(&mut assessment);
    Ok(assessment)
}

/// They are left to the check of the forecast, since `deviations` would count them twice. Those of
/// fish that were spawned before the start year are estimates, and stay.
fn drop_deviations(assessment: &mut Assessment) {
    let recruitment = &mut assessment.recruitment;
    let own = recruitment.multiplier.clone();

    recruitment
        .multiplier
        .truncate(assessment.recruit_lag.max(1));
    recruitment.multiplier.extend(own.last());

    if constant(&own).is_none() {
        recruitment.multiplier_as_computed.get_or_insert(own);
    }
    if constant(&recruitment.multiplier).is_some() {
        let notes = &mut assessment.notes;
        notes.retain(|note| !note.starts_with("`recruit_multiplier` holds"));
    }
}

/// Report_7.sso goes with Forecast-report_7.sso. One with no number is then some other run's.
fn source(path: &Path) -> Result<Source, Diagnostic> {
    let mut source = files::read(path)?;
    complete(&mut source);

    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.to_ascii_lowercase();
    let ending = name.trim_start_matches("report").trim_end_matches(".gz");

    let own = source.folder.text(&format!("Forecast-report{ending}"))?;
    let mut beside = Vec::from_iter(own.map(|text| ("Forecast-report.sso".to_owned(), text)));

    for name in [
        "wtatage.ss",
        "wtatage.ss_new",
        "forecast.ss",
        "forecast.ss_new",
    ] {
        beside.extend(
            source
                .folder
                .text(name)?
                .map(|text| (name.to_owned(), text)),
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
            false => format!("In {}: {}", self.label, self.text),
        }
    }
}
