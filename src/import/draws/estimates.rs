//! A report's estimates under the labels that a chain has for them too.

use crate::import::Source;

/// The last line of a report that was written during or after a chain.
const LAST_LINE: &str = "end selex output";

/// In the report's order, with labels as [`label`] gives them.
pub struct Estimates(pub Vec<(String, f64)>);

/// In lower case, and as version 3.30 spells it.
pub fn label(printed: &str) -> String {
    match printed.to_ascii_lowercase() {
        own if own == "ssb_sprtgt" => "ssb_spr".to_owned(),
        own if own.starts_with("spb_") => own.replacen("spb", "ssb", 1),
        own => own,
    }
}

pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.abs() < 1e60)
}

pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let separator = if text.contains('\n') { '\n' } else { '\r' };
    text.split(separator).map(str::trim)
}

impl Estimates {
    pub fn derived(report: &str) -> Self {
        Self::read(report, "DERIVED_QUANTITIES", 0)
    }

    pub fn parameters(report: &str) -> Self {
        Self::read(report, "PARAMETERS", 1)
    }

    /// The rows of the section with that `title` that have a number after the label's `column`.
    fn read(report: &str, title: &str, column: usize) -> Self {
        let section = lines(report).skip_while(|line| !line.starts_with(title));
        let rows = section.take_while(|line| !line.is_empty());

        let estimates = rows.filter_map(|row| {
            let mut cells = row.split_ascii_whitespace().skip(column);
            Some((label(cells.next()?), number(cells.next()?)?))
        });
        Self(estimates.collect())
    }

    pub fn get(&self, label: &str) -> Option<f64> {
        let &(_, value) = self.0.iter().find(|(own, _)| own == label)?;
        Some(value)
    }

    /// Whether these are the derived quantities of the report that is left beside a chain.
    pub fn are_zeroed(&self) -> bool {
        self.get("ssb_virgin") == Some(0.0)
    }
}

/// A draw's report lists Dynamic_Bzero and ends before it, as a truncated one would. Where it has
/// come to its own end, that section is added, empty.
pub fn complete(report: &mut Source) {
    let text = report.text.trim_end();

    // Without its last section, no line marks its end.
    let is_short = report.name.to_lowercase().contains("report_mce_")
        && report.text.contains("\nN SELEX_database")
        && report.text.ends_with('\n');

    if text.ends_with(LAST_LINE) || is_short {
        report.text = format!("{text}\n\nDynamic_Bzero\nNote: not worked out\n");
    }
}
