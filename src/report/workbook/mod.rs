//! A workbook with a sheet for each table. Numbers keep their full precision, and text is never a
//! formula.

mod sheet;

use std::io;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError};

use super::grid::{Room, Section, sections};
use super::options::Options;
use super::words::{VERSION, checks_in_words, message_in_words};
use crate::results::{RequestResults, Results};
use sheet::{MOST_ROWS, truncated};

const LONGEST_NAME: usize = 31;

pub fn bytes(results: &Results, options: &Options) -> io::Result<Vec<u8>> {
    let options = Options {
        previous: None,
        ..*options
    };

    // The abridged sections say which requests get a sheet, before the memory for a whole one is
    // taken.
    for section in sections(results, &options, Room::Page) {
        let request = results.request(&section.name);
        if !section.declared && request.is_some_and(|request| row_count(request) > MOST_ROWS) {
            return Err(too_large(&section));
        }
    }

    let sections = sections(results, &options, Room::Unlimited);
    for section in &sections {
        if !section.grids.iter().all(sheet::fits) {
            return Err(too_large(section));
        }
    }

    build(results, &sections).map_err(io::Error::other)
}

fn row_count(request: &RequestResults) -> usize {
    let answers = request.answers.iter();
    answers.map(|answer| answer.years.len().max(1)).sum()
}

fn too_large(section: &Section) -> io::Error {
    let name = &section.name;
    io::Error::other(format!(
        "`{name}` is too large for a workbook; write it as CSV"
    ))
}

fn build(results: &Results, sections: &[Section]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();

    // A fixed date, so that the same input gives the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));

    // Excel keeps the name History for itself.
    let mut taken = vec!["about".to_owned(), "history".to_owned()];
    for section in sections {
        for grid in &section.grids {
            let name = sheet_name(&section.name, &taken);
            taken.push(name.to_lowercase());
            sheet::write(workbook.add_worksheet().set_name(name)?, section, grid)?;
        }
    }

    write_about(workbook.add_worksheet().set_name("about")?, results)?;
    workbook.save_to_buffer()
}

/// Short enough, and unlike those `taken` in any letter case.
fn sheet_name(name: &str, taken: &[String]) -> String {
    (1..)
        .map(|number| numbered(name, number))
        .find(|name| !taken.contains(&name.to_lowercase()))
        .unwrap_or_default()
}

fn numbered(name: &str, number: usize) -> String {
    let suffix = match number {
        1 => String::new(),
        _ => format!(" {number}"),
    };

    let stem: String = name.chars().take(LONGEST_NAME - suffix.len()).collect();
    stem + &suffix
}

fn write_about(sheet: &mut Worksheet, results: &Results) -> Result<(), XlsxError> {
    sheet.set_column_width(0, 24)?;
    for (row, [name, words]) in (0..).zip(about(results)) {
        sheet.write_string(row, 0, truncated(&name))?;
        sheet.write_string(row, 1, truncated(&words))?;
    }
    Ok(())
}

fn about(results: &Results) -> Vec<[String; 2]> {
    let mut rows = vec![
        ["msy version".into(), VERSION.into()],
        ["SHA-256 of the inputs".into(), results.input_hash.clone()],
    ];

    if let Some(stock) = &results.stock {
        rows.push(["stock".into(), stock.clone()]);
    }
    if let Some(checks) = checks_in_words(results) {
        rows.push(["checks".into(), checks]);
    }
    for message in &results.messages {
        rows.push(["message".into(), message_in_words(message)]);
    }
    for RequestResults { heading, .. } in &results.requests {
        rows.push([
            format!("request {}", heading.name),
            heading.question.clone(),
        ]);
    }
    for (name, rules) in &results.scenarios {
        for rule in rules {
            rows.push([format!("scenario {name}"), rule.clone()]);
        }
    }

    rows
}
