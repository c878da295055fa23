//! The fleets' names, types and areas, which each generation of reports lists in its own way.

use super::document::{Section, damaged, has_prefix, words};
use super::series::TimeSeries;
use crate::diagnostic::Diagnostic;

/// The values of `fleet_type`.
const CATCH: &str = "1";
const BYCATCH: &str = "2";
const PREDATOR: &str = "4";

pub struct FleetEntry {
    /// Among fleets and surveys, counted from 0.
    pub number: usize,
    pub name: String,
    pub area: usize,
    /// Whether it is of the bycatch type, whose F the benchmarks may hold fixed.
    pub bycatch: bool,
}

/// A fleet or a survey, as DEFINITIONS has it.
struct Listed<'a> {
    name: &'a str,
    kind: &'a str,
    area: &'a str,
}

/// Those with an F in the time series.
pub fn fishing(definitions: Section, series: &TimeSeries) -> Result<Vec<FleetEntry>, Diagnostic> {
    let listing = listing(definitions);
    let mut fleets = Vec::new();

    for number in series.fleet_numbers() {
        let missing = || {
            let fault = format!("gives no name or area for fleet {}", number + 1);
            damaged("DEFINITIONS", fault)
        };
        let listed = listing.get(number).ok_or_else(missing)?;
        let area = listed.area.parse::<usize>().ok();
        let area = area
            .filter(|area| (1..=series.areas).contains(area))
            .ok_or_else(missing)?;

        if matches!(listed.kind, CATCH | BYCATCH) {
            fleets.push(FleetEntry {
                number,
                name: listed.name.to_owned(),
                area: area - 1,
                bycatch: listed.kind == BYCATCH,
            });
        }
    }

    if fleets.is_empty() {
        return Err(damaged("TIME_SERIES", "has no fishing fleet"));
    }
    Ok(fleets)
}

pub fn predators(definitions: Section) -> Vec<String> {
    let listing = listing(definitions);
    let predators = listing.iter().filter(|listed| listed.kind == PREDATOR);
    predators.map(|listed| listed.name.to_owned()).collect()
}

fn listing(definitions: Section<'_>) -> Vec<Listed<'_>> {
    in_a_table(definitions)
        .or_else(|| in_comments(definitions))
        .or_else(|| in_lines(definitions))
        .unwrap_or_default()
}

/// From 3.30.12.
fn in_a_table(definitions: Section<'_>) -> Option<Vec<Listed<'_>>> {
    let table = definitions.table(&["Fleet fleet_type"]).ok()?;
    let kind = table.find(&["fleet_type"])?;
    let area = table.find(&["area"])?;

    let mut listing = Vec::new();
    for row in table.rows() {
        listing.push(Listed {
            name: row.cells.last()?,
            kind: row.cells.get(kind)?,
            area: row.cells.get(area)?,
        });
    }
    Some(listing)
}

/// Early 3.30: type, timing and area, on rows that end in `# Fleet:_n_ name`.
fn in_comments(definitions: Section<'_>) -> Option<Vec<Listed<'_>>> {
    let lines = definitions
        .preamble()
        .take_while(|line| !has_prefix(line, "LIKELIHOOD"));

    let mut listing = Vec::new();
    for line in lines.filter(|line| line.contains("Fleet:_")) {
        listing.push(Listed {
            name: words(line).next_back()?,
            kind: words(line).next()?,
            area: words(line).nth(2)?,
        });
    }
    (!listing.is_empty()).then_some(listing)
}

/// Version 3.24, which has no fleet types.
fn in_lines(definitions: Section<'_>) -> Option<Vec<Listed<'_>>> {
    let names = definitions.labelled("fleet_names")?;
    let areas = definitions.labelled("fleet_area")?;

    let mut listing = Vec::new();
    for (name, area) in names.into_iter().zip(areas) {
        listing.push(Listed {
            name,
            kind: CATCH,
            area,
        });
    }
    Some(listing)
}
