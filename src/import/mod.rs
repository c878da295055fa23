//! Other programs' output to `.msy` text. `ss3`, `rdat` or `spm` reads an [`Assessment`], `write`
//! states it, and `proof` runs what was written.

mod assessment;
mod digits;
pub mod draws;
mod files;
mod grid;
mod proof;
mod rdat;
mod spm;
mod ss3;
mod write;

pub use assessment::SpawningUnit;
pub use files::{Folder, Source, read};

use self::assessment::{Assessment, Results};
use crate::diagnostic::Diagnostic;

#[derive(Default)]
pub struct Options {
    /// The path by which an advice file reaches the stock file. None if no advice is wanted.
    pub stock_path: Option<String>,
    /// What the source's figures of SSB are in, where the user says.
    pub spawning_unit: Option<SpawningUnit>,
}

pub struct Imported {
    pub stock: Written,
    pub advice: Option<Written>,
}

/// One `.msy` file.
pub struct Written {
    /// In the canonical layout.
    pub text: String,
    /// What was left out or inferred, as in the text's header.
    pub notes: Vec<String>,
    /// The source's results that the text does not reproduce, as in its header too.
    pub misses: Vec<String>,
}

/// Writes no file. The error names the feature that cannot be imported, or the part of the source
/// that is wrong.
pub fn import(source: &Source, options: &Options) -> Result<Imported, Diagnostic> {
    let mut assessment = assessment(source, options)?;
    let stock = best_stock_file(&mut assessment, &source.name)?;

    let advice = match &options.stock_path {
        Some(path) => Some(advice_file(&assessment, &source.name, path, &stock.text)?),
        None => None,
    };
    Ok(Imported { stock, advice })
}

fn assessment(source: &Source, options: &Options) -> Result<Assessment, Diagnostic> {
    if rdat::recognises(source) {
        rdat::read(source, options.spawning_unit)
    } else if spm::recognises(source) {
        spm::read(source).map(|read| read.with_unit(options.spawning_unit))
    } else {
        ss3::read(source, options.spawning_unit)
    }
}

/// Where a report leaves its benchmark's settings open, the reading that reproduces it.
fn best_stock_file(assessment: &mut Assessment, source: &str) -> Result<Written, Diagnostic> {
    let written = stock_file(assessment, source)?;
    if written.misses.is_empty() {
        return Ok(written);
    }
    if let Some(by_age) = with_benchmark_by_age(assessment, source) {
        return Ok(by_age);
    }

    let Results::Synthesis(results) = &mut assessment.results else {
        return Ok(written);
    };
    if results
        .spr_target
        .take_if(|target| target.effort.is_none())
        .is_none()
    {
        return Ok(written);
    }

    // Settings that the report never stated may be at fault, and then the stock itself is not.
    let note = "`spr_target` is left out: its settings could not be recovered without this run's \
                Forecast-report.sso.";
    assessment.notes.push(note.to_owned());
    stock_file(assessment, source)
}

/// Some if the report is reproduced once the benchmark's gear is the one by age.
fn with_benchmark_by_age(assessment: &mut Assessment, source: &str) -> Option<Written> {
    swap_benchmark_gear(assessment)?;

    let note = "The `benchmark` scenario has the report's selectivity and weights by age, since \
                its lengths do not give them.";
    assessment.notes.push(note.to_owned());

    let written = stock_file(assessment, source).ok();
    let reproduced = written.filter(|written| written.misses.is_empty());
    if reproduced.is_none() {
        assessment.notes.pop();
        swap_benchmark_gear(assessment);
    }
    reproduced
}

/// None where there is no other reading of it.
fn swap_benchmark_gear(assessment: &mut Assessment) -> Option<()> {
    let Results::Synthesis(results) = &mut assessment.results else {
        return None;
    };
    let target = results.spr_target.as_mut()?;

    std::mem::swap(&mut target.conditions.gear, target.gear_by_age.as_mut()?);
    Some(())
}

fn stock_file(assessment: &Assessment, source: &str) -> Result<Written, Diagnostic> {
    let write::Draft { body, mut notes } = write::draft(assessment);
    let (body, misses) = proof::proved(&body, &[])?;

    if let Results::Synthesis(results) = &assessment.results {
        notes.extend(write::synthesis::notes(assessment, results, &body));
    }

    let opening = format!(
        "Imported from {source}, written by {}. {}",
        assessment.program, assessment.basis
    );
    Ok(Written {
        text: write::header(&opening, &notes, &misses) + "\n" + &body,
        notes,
        misses,
    })
}

fn advice_file(
    assessment: &Assessment,
    source: &str,
    stock_path: &str,
    stock: &str,
) -> Result<Written, Diagnostic> {
    let write::Advice {
        opening,
        body,
        notes,
    } = write::advice(assessment)?;

    let body = format!("use \"{stock_path}\"\n\n{body}");
    let (body, mut misses) = proof::proved(&body, &[(stock_path, stock)])?;

    if let Results::Synthesis(results) = &assessment.results {
        misses.extend(results.rules.iter().filter_map(|rules| rules.fault.clone()));
    }

    let opening = format!("The advice of {source}. {opening}");
    Ok(Written {
        text: write::header(&opening, &notes, &misses) + "\n" + &body,
        notes,
        misses,
    })
}
