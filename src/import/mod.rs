//! Other programs' output to `.msy` text: `ss3` reads an [`Assessment`], `write` states it, and `proof` runs it.

mod assessment;
mod digits;
mod files;
mod proof;
mod ss3;
mod write;

pub use files::read;

use self::assessment::Assessment;
use crate::diagnostic::Diagnostic;

/// The texts of one Stock Synthesis run.
#[derive(Default)]
pub struct Reports {
    /// What the header calls the source.
    pub name: String,
    /// Report.sso
    pub report: String,
    /// Forecast-report.sso
    pub forecast_report: Option<String>,
    /// wtatage.ss and wtatage.ss_new
    pub weights_at_age: Vec<String>,
}

pub struct Imported {
    /// In the canonical layout.
    pub text: String,
    /// What was left out or inferred, as in the text's header.
    pub notes: Vec<String>,
    /// The report's results that the text does not reproduce, as in its header too.
    pub misses: Vec<String>,
}

/// Touches no file. The error names the feature that cannot be imported, or the part of the report that is wrong.
pub fn import(reports: &Reports) -> Result<Imported, Diagnostic> {
    let mut assessment = ss3::read(reports)?;
    let imported = state(&assessment, &reports.name)?;
    if imported.misses.is_empty()
        || assessment
            .spr_target
            .take_if(|target| target.inferred)
            .is_none()
    {
        return Ok(imported);
    }
    // Settings that the report never stated may be at fault, and then the stock itself is not.
    let note = "`spr_target` is left out: its settings could not be recovered without this run's Forecast-report.sso.";
    assessment.notes.push(note.to_owned());
    state(&assessment, &reports.name)
}

fn state(assessment: &Assessment, source: &str) -> Result<Imported, Diagnostic> {
    let write::Draft { body, notes } = write::draft(assessment);
    let format =
        |text: &str| crate::syntax::format(text).map_err(|errors| proof::rejected(&errors));

    let body = format(&body)?;
    let proof::Proof { misses, warnings } = proof::run(&body)?;
    let body =
        proof::with_acceptances(&body, &warnings).map_or(Ok(body), |accepted| format(&accepted))?;

    let text = write::header(assessment, source, &notes, &misses) + "\n" + &body;
    Ok(Imported {
        text,
        notes,
        misses,
    })
}
