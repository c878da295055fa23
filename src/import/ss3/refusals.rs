//! Reports that cannot be imported, and why.

use std::collections::HashSet;

use super::document::{Document, words};
use super::recruitment;
use crate::diagnostic::Diagnostic;

/// 3.24, as major and minor number.
const OLDEST_VERSION: (u32, u32) = (3, 24);
/// The index of sections stands within so many lines of the top, after the comments of the input files.
const INDEX_LINES: usize = 2_000;
/// Printed only with detailed output.
const DETAILED_SECTIONS: [&str; 4] = [
    "TIME_SERIES",
    "SPAWN_RECRUIT",
    "NUMBERS_AT_AGE",
    "AGE_SELEX",
];

/// The report's version, if it is whole and its model is one that the language can hold.
pub fn check(document: &Document) -> Result<String, Diagnostic> {
    let (version, numbers) = version(document.text).ok_or_else(not_a_report)?;
    if numbers < OLDEST_VERSION {
        return Err(
            Diagnostic::error(format!("cannot import a report of version {version}"))
                .help("run the model again with Stock Synthesis 3.24 or later"),
        );
    }
    check_whole(document)?;
    let features = unsupported_features(document);
    if features.is_empty() {
        return Ok(version);
    }
    Err(Diagnostic::error(format!(
        "cannot import a model with {}",
        features.join(", and ")
    ))
    .help("the language cannot state this yet, and an approximation would change the catches"))
}

fn not_a_report() -> Diagnostic {
    Diagnostic::error("this file is not a Stock Synthesis report")
        .help("name the Report.sso that a run wrote, plain or gzipped, or its folder")
}

/// As in `#V3.30.22.1;_safe;…`, `#V3.30.12.00-safe;…` or `SS-V3.24U-fast;…`.
fn version(text: &str) -> Option<(String, (u32, u32))> {
    let parse = |rest: &str| {
        let version = rest
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '.')
            .next()?;
        let (major, minor) = version.split_once('.')?;
        Some((
            version.to_owned(),
            (major.parse().ok()?, minor.get(..2)?.parse().ok()?),
        ))
    };
    let heads = text
        .lines()
        .take(3)
        .flat_map(|line| line.split(['V', 'v']).skip(1).take(8));
    heads.filter_map(parse).find(|&(_, (major, _))| major <= 3)
}

fn check_whole(document: &Document) -> Result<(), Diagnostic> {
    let has = |title| document.section(title).is_some();
    if !has("DEFINITIONS") && !top(document).any(|line| line.trim_start().starts_with("StartTime"))
    {
        return Err(not_a_report());
    }
    let missing: Vec<_> = DETAILED_SECTIONS
        .into_iter()
        .filter(|title| !has(title))
        .collect();
    let indexed = |marks| {
        missing
            .iter()
            .any(|title| is_indexed(document, marks, title))
    };
    // The brief output of older versions has the header of the numbers at age, and goes on without them.
    let has_no_numbers = document
        .table("NUMBERS_AT_AGE", "Area")
        .is_some_and(|table| table.rows().next().is_none());
    if has_no_numbers && has("BIOLOGY") {
        return Err(lacks_detail("was written", &["rows in NUMBERS_AT_AGE"]));
    }
    if indexed("N") {
        return Err(lacks_detail("was written", &missing));
    }
    // Dynamic_Bzero follows every section that is read, in every version.
    let lacks_end =
        missing.is_empty() && is_indexed(document, "XY", "Dynamic_Bzero") && !has("Dynamic_Bzero");
    if lacks_end
        || ends_within_a_table(document)
        || indexed("Y")
        || !has("DEFINITIONS")
        || ends_within_a_line(document.text)
    {
        return Err(Diagnostic::error("the report is truncated")
            .help("copy it again, or run Stock Synthesis again and let it finish"));
    }
    if missing.is_empty() {
        Ok(())
    } else {
        Err(lacks_detail("is truncated, or was written", &missing))
    }
}

fn top<'a>(document: &Document<'a>) -> impl Iterator<Item = &'a str> {
    document.text.lines().take(INDEX_LINES)
}

/// Whether the index lists `title` with one of `marks`: Y or N for what was asked for, or in older versions X for all.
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

/// The last tables of a report close with a line of their own. Those of GLOBAL_MSY do not, and are not read.
fn ends_within_a_table(document: &Document) -> bool {
    let after = |opening: &str| {
        document
            .text
            .rfind(opening)
            .and_then(|start| document.text.get(start..))
    };
    let open_profile = after("\nSPRloop")
        .is_some_and(|rest| !rest.contains("Finish") && !rest.contains("#Profile"));
    let open_bzero = after("Dynamic_Bzero").filter(|_| document.section("Dynamic_Bzero").is_some());
    open_profile || open_bzero.is_some_and(|rest| !rest.contains("Note"))
}

/// A last line of prose may have lost its line end to an editor.
fn ends_within_a_line(text: &str) -> bool {
    let last = text.rsplit('\n').next().unwrap_or_default().trim();
    !(last.is_empty() || last.starts_with('#') || last.starts_with("Note:"))
}

fn unsupported_features(document: &Document) -> Vec<String> {
    let seasons = document
        .section("DEFINITIONS")
        .and_then(|section| section.labelled_number("N_seasons"));
    let seasons = seasons.unwrap_or(1.0) as usize;
    let kinds = |title, first, names| distinct(document, title, first, names);
    let patterns = kinds("NUMBERS_AT_AGE", "Area", &["Bio_Pattern"]);
    let platoons = kinds("NUMBERS_AT_AGE", "Area", &["Platoon", "SubMorph"]);
    let settlements = kinds("RECRUITMENT_DIST", "Settle#", &["Settle_Month"]);
    let counts = [
        (seasons, "seasons"),
        (patterns, "growth patterns"),
        (platoons, "platoons"),
        (settlements, "settlement times"),
    ];
    let mut features: Vec<_> = counts
        .into_iter()
        .filter(|&(count, _)| count > 1)
        .map(|(count, what)| format!("{count} {what}"))
        .collect();
    if document
        .section("TIME_SERIES")
        .is_some_and(|section| section.mentions("Pope"))
    {
        features.push("Pope's approximation of F".to_owned());
    }
    features.extend(recruitment::unsupported_form(document));
    features
}

/// How many different values a column holds.
fn distinct(document: &Document, title: &str, first_column: &str, names: &[&str]) -> usize {
    let Some(table) = document.table(title, first_column) else {
        return 0;
    };
    let Some(column) = table.find(names) else {
        return 0;
    };
    table
        .rows()
        .filter_map(|row| row.cells.get(column).copied())
        .collect::<HashSet<_>>()
        .len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_in_each_of_their_spellings() {
        let read = |text| version(text).map(|(version, _)| version);
        assert_eq!(
            read("#V3.30.xx.yy;_fast(opt);").as_deref(),
            Some("3.30.xx.yy")
        );
        assert_eq!(read("#V3.30.13-safe;_2019").as_deref(), Some("3.30.13"));
        assert_eq!(read("\nSS-V3.24AC-safe;").as_deref(), Some("3.24AC"));
        assert_eq!(read("year,value\n2020,V"), None);
    }
}
