//! A report as sections of whitespace-separated tables, found by their titles and column headers.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::diagnostic::Diagnostic;

/// The sections that are read. A title that ends in `*` stands for all that begin so.
const TITLES: [&str; 25] = [
    "AGE_LENGTH_KEY",
    "AGE_SELEX",
    "ANNUAL_TIME_SERIES",
    "BIOLOGY",
    "Biology_at_age*",
    "DEFINITIONS",
    "DERIVED_QUANTITIES",
    "Dynamic_Bzero",
    "LEN_SELEX",
    "MEAN_BODY_WT(Begin)",
    "MEAN_SIZE_TIMESERIES",
    "MORPH_INDEXING",
    "MOVEMENT",
    "Natural_Mortality",
    "Natural_Mortality_Bmark",
    "Natural_Mortality_endyr",
    "NUMBERS_AT_AGE",
    "PARAMETERS",
    "RECRUITMENT_DIST",
    "RECRUITMENT_DIST_BENCHMARK*",
    "RECRUITMENT_DIST_Bmark",
    "SPAWN_RECRUIT",
    "SPR/YPR_Profile",
    "SPR_SERIES*",
    "TIME_SERIES",
];

/// How far below its title a table's header may stand, beside a few lines for each fleet.
const PREAMBLE_LINES: usize = 100 + 8 * crate::limits::FLEETS;
/// Far above any real value, and low enough that products of a few values stay finite.
const LARGEST: f64 = 1e60;

pub struct Document<'a> {
    pub text: &'a str,
    sections: HashMap<&'static str, Section<'a>>,
}

/// The text from a title to the next title that is read.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    title: &'static str,
    text: &'a str,
}

pub struct Table<'a> {
    title: &'static str,
    pub header: Vec<&'a str>,
    body: &'a str,
}

pub struct Row<'a> {
    pub line: &'a str,
    pub cells: Vec<&'a str>,
}

pub fn number(word: &str) -> Option<f64> {
    word.parse()
        .ok()
        .filter(|value: &f64| value.abs() < LARGEST)
}

/// Stock Synthesis leaves such numbers as 1e-27 where an F or a catch is none.
pub fn zero_if_negligible(amount: f64) -> f64 {
    if amount.abs() < 1e-15 { 0.0 } else { amount }
}

pub fn words(line: &str) -> impl DoubleEndedIterator<Item = &str> {
    line.split_ascii_whitespace()
}

pub fn has_prefix(word: &str, prefix: &str) -> bool {
    word.get(..prefix.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// The error for a report that does not hold what its version always prints.
pub fn damaged(section: &str, fault: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!(
        "cannot read the report: {} {fault}",
        section.trim_end_matches('*')
    ))
    .help("import Report.sso as Stock Synthesis wrote it, from a run that finished")
}

/// `text` with a line feed for each carriage return that ends a line by itself.
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if !text.lines().any(|line| line.trim_end().contains('\r')) {
        return text.into();
    }

    text.replace("\r\n", "\n").replace('\r', "\n").into()
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut document = Self {
            text,
            sections: HashMap::new(),
        };
        let mut open_title = None;
        let mut start = 0;
        let mut offset = 0;

        for line in text.split_inclusive('\n') {
            if let Some(title) = title_of(line) {
                document.add(open_title.replace(title), &text[start..offset]);
                start = offset;
            }
            offset += line.len();
        }

        document.add(open_title, &text[start..]);
        document
    }

    /// The first use of a title counts: 3.30.16 prints one again over another table. A bare title
    /// is no section.
    fn add(&mut self, title: Option<&'static str>, text: &'a str) {
        if let Some(title) = title
            && text.trim().contains('\n')
        {
            self.sections
                .entry(title)
                .or_insert(Section { title, text });
        }
    }

    pub fn section(&self, title: &str) -> Option<Section<'a>> {
        debug_assert!(TITLES.contains(&title), "{title} is not indexed");
        self.sections.get(title).copied()
    }

    pub fn has(&self, title: &str) -> bool {
        self.section(title).is_some()
    }

    pub fn require(&self, title: &str) -> Result<Section<'a>, Diagnostic> {
        self.section(title)
            .ok_or_else(|| damaged(title, "is missing"))
    }

    pub fn table(&self, title: &str, first_column: &str) -> Option<Table<'a>> {
        self.section(title)?.table(&[first_column]).ok()
    }
}

fn title_of(line: &str) -> Option<&'static str> {
    let word = words(line)
        .next()
        .filter(|word| word.starts_with(char::is_alphabetic))?;
    TITLES
        .into_iter()
        .find(|title| match title.strip_suffix('*') {
            Some(prefix) => has_prefix(word, prefix),
            None => word.eq_ignore_ascii_case(title),
        })
}

/// Whether `line` starts with the words of `opening`.
fn opens(line: &str, opening: &str) -> bool {
    let mut found = words(line);
    words(opening).all(|word| {
        found
            .next()
            .is_some_and(|found| found.eq_ignore_ascii_case(word))
    })
}

impl<'a> Section<'a> {
    /// From the title on, as far as a header may stand.
    pub fn preamble(self) -> impl Iterator<Item = &'a str> {
        self.text.lines().take(PREAMBLE_LINES)
    }

    pub fn lines(self) -> impl Iterator<Item = &'a str> {
        self.text.lines()
    }

    /// Whether the title line or the one below it holds `phrase`.
    pub fn mentions(self, phrase: &str) -> bool {
        self.text.lines().take(2).any(|line| line.contains(phrase))
    }

    /// The words after `label`, on the first line that starts with it.
    pub fn labelled(self, label: &str) -> Option<Vec<&'a str>> {
        let rest = self
            .preamble()
            .map(str::trim_start)
            .find(|line| has_prefix(line, label))?
            .get(label.len()..)?;
        Some(words(rest.trim_start_matches(':')).collect())
    }

    pub fn labelled_number(self, label: &str) -> Option<f64> {
        number(self.labelled(label)?.first()?)
    }

    /// The table whose header starts with one of `openings`, each one or more words.
    pub fn table(self, openings: &[&str]) -> Result<Table<'a>, Diagnostic> {
        let mut offset = 0;
        for line in self.text.split_inclusive('\n').take(PREAMBLE_LINES) {
            offset += line.len();
            if openings.iter().any(|opening| opens(line, opening)) {
                return Ok(Table {
                    title: self.title,
                    header: words(line).collect(),
                    body: &self.text[offset..],
                });
            }
        }
        Err(damaged(self.title, "has no column headers"))
    }
}

impl<'a> Table<'a> {
    /// The first column that goes by any of `names`.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.header
            .iter()
            .position(|header| names.iter().any(|name| header.eq_ignore_ascii_case(name)))
    }

    pub fn column(&self, names: &[&str]) -> Result<usize, Diagnostic> {
        self.find(names)
            .ok_or_else(|| self.damaged(format!("has no column {}", names.join(" or "))))
    }

    pub fn damaged(&self, fault: impl std::fmt::Display) -> Diagnostic {
        damaged(self.title, fault)
    }

    /// Up to a blank line or a comment.
    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let lines = self
            .body
            .lines()
            .map(str::trim)
            .take_while(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map(Row::new)
    }
}

impl<'a> Row<'a> {
    pub fn new(line: &'a str) -> Self {
        Self {
            line,
            cells: words(line).collect(),
        }
    }

    pub fn is(&self, column: usize, word: &str) -> bool {
        self.cells
            .get(column)
            .is_some_and(|cell| cell.eq_ignore_ascii_case(word))
    }

    pub fn number(&self, column: usize) -> Option<f64> {
        number(self.cells.get(column)?)
    }

    pub fn year(&self, column: usize) -> Option<i32> {
        self.cells.get(column)?.parse::<i16>().ok().map(i32::from)
    }

    /// A number counted from 1 in the report, counted from 0.
    pub fn index(&self, column: usize) -> Option<usize> {
        self.cells
            .get(column)?
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
    }

    /// The same, or 0 where the table has no such column.
    pub fn index_or_first(&self, column: Option<usize>) -> Option<usize> {
        column.map_or(Some(0), |column| self.index(column))
    }

    pub fn numbers(&self, first: usize, count: usize) -> Option<Vec<f64>> {
        self.cells
            .get(first..first + count)?
            .iter()
            .map(|cell| number(cell))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_are_found_past_the_index_and_end_at_a_comment() {
        let text = "Y TIME_SERIES report:16\r\n\r\n TIME_SERIES report:16\r\n\
                    Area Yr\r\n1 1.5e+003\r\n#\r\n2 7\r\n";
        let table = Document::new(text).table("TIME_SERIES", "area").unwrap();
        let year = table.column(&["year", "yr"]).unwrap();
        assert_eq!(
            table.rows().map(|row| row.number(year)).collect::<Vec<_>>(),
            [Some(1500.0)]
        );
    }

    #[test]
    fn what_is_not_a_finite_number_is_missing() {
        for word in ["_", "NA", "nan", "-nan", "inf", "-1.#IND", "1e400"] {
            assert_eq!(number(word), None, "{word}");
        }
    }
}
