//! Reading the R data files of BAM and ASAP.

mod annual;
mod asap;
mod bam;
mod item;
mod parse;

use self::item::Item;
use super::assessment::{Assessment, SpawningUnit};
use super::files::Source;
use crate::diagnostic::Diagnostic;

type Result<T> = std::result::Result<T, Diagnostic>;

/// By its content.
pub fn recognises(source: &Source) -> bool {
    parse::opens_a_list(&source.text)
}

/// `ssb_unit` is that of the file's own figures, whatever it says of them.
pub fn read(source: &Source, ssb_unit: Option<SpawningUnit>) -> Result<Assessment> {
    let data = parse::parse(&source.text)?;
    let file = Item::root(&data);

    let program = file.find("info").and_then(|info| info.text("program"));
    if program.is_some_and(|name| name.starts_with("ASAP")) {
        return Ok(asap::read(&file)?.with_unit(ssb_unit));
    }
    if file.find("a.series").is_some() && file.find("eq.series").is_some() {
        return bam::read(&file, ssb_unit);
    }

    let help =
        "ASAP's has an `info$program` of \"ASAP3\", and BAM's has `a.series` and `eq.series`";
    Err(refusal("it holds R data, but neither BAM's nor ASAP's").help(help))
}

fn refusal(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot import this file: {cause}"))
}

/// 0 where there are none.
fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
