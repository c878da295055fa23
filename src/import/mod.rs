//! Other programs' output to `.msy` text: `ss3` reads an [`Assessment`], `write` states it, and
//! `proof` runs it.

mod assessment;
mod digits;
mod files;
mod grid;
mod proof;
mod ss3;
mod write;

pub use files::{Reports, read};

use self::assessment::Assessment;
use crate::diagnostic::Diagnostic;

pub struct Imported {
    /// In the canonical layout.
    pub text: String,
    /// What was left out or inferred, as in the text's header.
    pub notes: Vec<String>,
    /// The report's results that the text does not reproduce, as in its header too.
    pub misses: Vec<String>,
}

/// Touches no file. The error names the feature that cannot be imported, or the part of the report
/// that is wrong.
pub fn import(reports: &Reports) -> Result<Imported, Diagnostic> {
    let mut assessment = ss3::read(reports)?;
    let imported = state(&assessment, &reports.name)?;
    if imported.misses.is_empty() {
        return Ok(imported);
    }

    if let Some(by_age) = with_benchmark_by_age(&mut assessment, &reports.name) {
        return Ok(by_age);
    }
    if !assessment
        .spr_target
        .take()
        .is_some_and(|target| target.inferred)
    {
        return Ok(imported);
    }

    // Settings that the report never stated may be at fault, and then the stock itself is not.
    let note = "`spr_target` is left out: its settings could not be recovered without this run's \
                Forecast-report.sso.";
    assessment.notes.push(note.to_owned());
    state(&assessment, &reports.name)
}

/// Some if the report is reproduced once the benchmark's gear is the one by age.
fn with_benchmark_by_age(assessment: &mut Assessment, source: &str) -> Option<Imported> {
    let target = assessment.spr_target.as_mut()?;
    target.conditions.gear = target.gear_by_age.take()?;

    let note = "The `benchmark` scenario has the report's selectivity and weights by age, since \
                its lengths do not give them.";
    assessment.notes.push(note.to_owned());
    let imported = state(assessment, source);
    assessment.notes.pop();

    imported.ok().filter(|imported| imported.misses.is_empty())
}

fn state(assessment: &Assessment, source: &str) -> Result<Imported, Diagnostic> {
    let write::Draft { body, notes } = write::draft(assessment);
    let mut body = format(&body)?;

    let proof::Proof { misses, warnings } = proof::run(&body)?;
    if let Some(accepted) = proof::with_acceptances(&body, &warnings) {
        body = format(&accepted)?;
    }

    Ok(Imported {
        text: write::header(assessment, source, &notes, &misses) + "\n" + &body,
        notes,
        misses,
    })
}

fn format(text: &str) -> Result<String, Diagnostic> {
    crate::syntax::format(text).map_err(|errors| proof::rejected(&errors))
}
