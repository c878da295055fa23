//! Reports that cannot be imported, and why.

use super::document::{Document, words};
use crate::diagnostic::Diagnostic;

/// In hundredths.
const OLDEST_VERSION: u32 = 324;
/// The index of sections stands within so many lines of the top, after the input files' comments.
const INDEX_LINES: usize = 2_000;
/// Printed only with detailed output.
const DETAILED_SECTIONS: [&str; 4] = [
    "TIME_SERIES",
    "SPAWN_RECRUIT",
    "NUMBERS_AT_AGE",
    "AGE_SELEX",
];

/// The report's version, if it is whole and recent enough.
pub fn check<'a>(document: &Document<'a>) -> Result<&'a str, Diagnostic> {
    let Version { name, number } = version(document.text).ok_or_else(not_a_report)?;
    if number < OLDEST_VERSION {
        return Err(
            Diagnostic::error(format!("cannot import a report of version {name}"))
                .help("run the model again with Stock Synthesis 3.24 or later"),
        );
    }

    check_whole(document)?;
    Ok(name)
}

fn not_a_report() -> Diagnostic {
    Diagnostic::error("this file is not a Stock Synthesis report, nor a file of BAM, ASAP or spm")
        .help("name the run's Report.sso, .rdat file or spm.dat, plain or gzipped, or its folder")
}

struct Version<'a> {
    name: &'a str,
    /// In hundredths.
    number: u32,
}

impl<'a> Version<'a> {
    fn at_start_of(text: &'a str) -> Option<Self> {
        let mut parts = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '.');
        let name = parts.next()?;

        let (major, minor) = name.split_once('.')?;
        let major: u32 = major.parse().ok().filter(|&major| major <= 3)?;
        let minor: u32 = minor.get(..2)?.parse().ok()?;

        Some(Self {
            name,
            number: 100 * major + minor,
        })
    }
}

/// As in `#V3.30.22.1;_safe;…`, `#V3.30.12.00-safe;…` or `SS-V3.24U-fast;…`.
fn version(text: &str) -> Option<Version<'_>> {
    let lines = text.lines().take(3);
    let mut after_each_v = lines.flat_map(|line| line.split(['V', 'v']).skip(1).take(8));
    after_each_v.find_map(Version::at_start_of)
}

fn check_whole(document: &Document) -> Result<(), Diagnostic> {
    let has_start = top(document).any(|line| line.trim_start().starts_with("StartTime"));
    if !document.has("DEFINITIONS") && !has_start {
        return Err(not_a_report());
    }

    // The brief output of older versions has the header of the numbers at age, and no rows.
    let numbers = document.table("NUMBERS_AT_AGE", "Area");
    if numbers.is_some_and(|table| table.rows().next().is_none()) && document.has("BIOLOGY") {
        return Err(lacks_detail("was written", &["rows in NUMBERS_AT_AGE"]));
    }

    let mut missing = DETAILED_SECTIONS.to_vec();
    missing.retain(|title| !document.has(title));
    if missing.iter().any(|title| is_indexed(document, "N", title)) {
        return Err(lacks_detail("was written", &missing));
    }
    if is_truncated(document, &missing) {
        return Err(Diagnostic::error("the report is truncated").help(
            "copy it again, or let Stock Synthesis finish; the reports of a chain end early, \
             and need --draws",
        ));
    }
    if !missing.is_empty() {
        return Err(lacks_detail("is truncated, or was written", &missing));
    }
    Ok(())
}

fn is_truncated(document: &Document, missing: &[&str]) -> bool {
    // Dynamic_Bzero follows every section that is read, in every version.
    let lacks_end = is_indexed(document, "XY", "Dynamic_Bzero") && !document.has("Dynamic_Bzero");

    (lacks_end && missing.is_empty())
        || missing.iter().any(|title| is_indexed(document, "Y", title))
        || !document.has("DEFINITIONS")
        || ends_within_a_table(document)
        || ends_within_a_line(document.text)
}

fn top<'a>(document: &Document<'a>) -> impl Iterator<Item = &'a str> {
    document.text.lines().take(INDEX_LINES)
}

/// Whether the index lists `title` with one of `marks`: Y or N for what was asked for, or in older
/// versions X for all.
fn is_indexed(document: &Document, marks: &str, title: &str) -> bool {
    let mut entries = top(document)
        .filter_map(|line| line.trim_start().strip_prefix(|mark| marks.contains(mark)));
    entries.any(|entry| entry.starts_with(' ') && words(entry).next() == Some(title))
}

fn lacks_detail(how: &str, missing: &[&str]) -> Diagnostic {
    Diagnostic::error(format!(
        "the report {how} without detailed output: it has no {}",
        missing.join(" or ")
    ))
    .help("set the detailed output line of starter.ss to 1, and run Stock Synthesis again")
}

/// The last tables close with a line of their own. Those of GLOBAL_MSY do not, and are not read.
fn ends_within_a_table(document: &Document) -> bool {
    let profile = document.text.rsplit_once("\nSPRloop");
    if profile.is_some_and(|(_, rest)| !rest.contains("Finish") && !rest.contains("#Profile")) {
        return true;
    }

    let bzero = document.text.rsplit_once("Dynamic_Bzero");
    document.has("Dynamic_Bzero") && bzero.is_some_and(|(_, rest)| !rest.contains("Note"))
}

/// A last line of prose may have lost its line end to an editor.
fn ends_within_a_line(text: &str) -> bool {
    let last = text.rsplit('\n').next().unwrap_or_default().trim();
    !(last.is_empty() || last.starts_with('#') || last.starts_with("Note:"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_in_each_of_their_spellings() {
        let read = |text| version(text).map(|version| version.name);
        assert_eq!(read("#V3.30.xx.yy;_fast(opt);"), Some("3.30.xx.yy"));
        assert_eq!(read("#V3.30.13-safe;_2019"), Some("3.30.13"));
        assert_eq!(read("\nSS-V3.24AC-safe;"), Some("3.24AC"));
        assert_eq!(read("year,value\n2020,V"), None);
    }
}
