//! The three files that `-mceval` writes. An ordinary run adds a header to each, and a row whose
//! `Iter` is 0.

use std::collections::{BTreeMap, HashMap};

use crate::diagnostic::Diagnostic;
use crate::import::draws::estimates::{label, lines, number};
use crate::import::files::Folder;

pub const PARAMETERS: &str = "posteriors.sso";
pub const DERIVED: &str = "derived_posteriors.sso";
const VECTORS: &str = "posterior_vectors.sso";

pub struct Chain {
    pub parameters: Posteriors,
    derived: Posteriors,
    /// By `Iter`.
    numbers: BTreeMap<u64, Numbers>,
    /// That of the numbers.
    pub year: i32,
}

/// A file with a row for each draw.
pub struct Posteriors {
    file: &'static str,
    pub columns: HashMap<String, usize>,
    /// By `Iter`. A cell with no number is an error only where it is used.
    rows: BTreeMap<u64, Vec<Option<f64>>>,
}

#[derive(Default)]
struct Numbers {
    objective: Option<f64>,
    /// By area and sex, each counted from 0.
    by_age: BTreeMap<(usize, usize), Vec<f64>>,
}

#[derive(Clone, Copy)]
pub struct Draw<'a> {
    chain: &'a Chain,
    pub iteration: u64,
}

fn damaged(file: &str, fault: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the chain: {file} {fault}"))
        .help("copy all three posterior files again, as one finished run of -mceval wrote them")
}

/// That of a draw, from the cell that holds it.
fn iteration(cell: &str) -> Option<u64> {
    cell.parse().ok().filter(|&iteration| iteration > 0)
}

pub fn has_draws(text: &str) -> bool {
    let mut first_cells = lines(text).filter_map(|line| line.split_ascii_whitespace().next());
    first_cells.any(|cell| iteration(cell).is_some())
}

impl Chain {
    pub fn read(folder: &Folder) -> Result<Self, Diagnostic> {
        let vectors = whole(folder, VECTORS)?;
        let year = lines(&vectors).find_map(|line| line.strip_prefix("Endyr+1="));
        let year = year.and_then(|year| year.trim().parse().ok());

        let chain = Self {
            parameters: Posteriors::read(PARAMETERS, &whole(folder, PARAMETERS)?)?,
            derived: Posteriors::read(DERIVED, &whole(folder, DERIVED)?)?,
            numbers: numbers(&vectors)?,
            year: year.ok_or_else(|| damaged(VECTORS, "does not say its year"))?,
        };
        chain.check_is_one_run()?;
        Ok(chain)
    }

    /// Each file gives each draw's objective function.
    fn check_is_one_run(&self) -> Result<(), Diagnostic> {
        let of_vectors = self.numbers.iter().map(|(&own, row)| (own, row.objective));
        let files = [
            (PARAMETERS, self.parameters.objectives()),
            (DERIVED, self.derived.objectives()),
            (VECTORS, of_vectors.collect()),
        ];

        for (file, own) in &files {
            for (other, draws) in &files {
                for (iteration, objective) in draws {
                    let fault = match own.get(iteration) {
                        None => format!("lacks Iter {iteration}, which {other} has"),
                        Some(own) if own == objective => continue,
                        Some(_) => format!("and {other} are of two runs, at Iter {iteration}"),
                    };
                    return Err(damaged(file, fault));
                }
            }
        }
        Ok(())
    }

    pub fn draws(&self) -> impl Iterator<Item = Draw<'_>> {
        self.numbers.keys().map(|&iteration| Draw {
            chain: self,
            iteration,
        })
    }
}

impl Draw<'_> {
    /// None where the chain has no such column, as for a parameter that is not estimated.
    pub fn parameter(self, label: &str) -> Result<Option<f64>, Diagnostic> {
        self.chain.parameters.get(self.iteration, label)
    }

    pub fn derived(self, label: &str) -> Result<Option<f64>, Diagnostic> {
        self.chain.derived.get(self.iteration, label)
    }

    pub fn required(self, label: &str) -> Result<f64, Diagnostic> {
        let missing = || damaged(DERIVED, format!("has no column {label}"));
        self.derived(label)?.ok_or_else(missing)
    }

    /// From age 0, by area and sex, and summed over the morphs.
    pub fn numbers(&self) -> &BTreeMap<(usize, usize), Vec<f64>> {
        &self.chain.numbers[&self.iteration].by_age
    }
}

impl Posteriors {
    fn read(file: &'static str, text: &str) -> Result<Self, Diagnostic> {
        let mut header = "";
        let mut header_of_draws = None;
        let mut rows = BTreeMap::new();

        for line in lines(text) {
            let mut cells = line.split_ascii_whitespace().peekable();
            let Some(iteration) = cells.peek().and_then(|&cell| iteration(cell)) else {
                header = if line.starts_with("Iter") {
                    line
                } else {
                    header
                };
                continue;
            };

            let row: Vec<_> = cells.map(number).collect();
            let width = header.split_ascii_whitespace().count();
            if row.len() != width {
                let fault = format!("has {} values at Iter {iteration}", row.len());
                return Err(damaged(file, format!("{fault}, under {width} headings")));
            }

            let is_new = rows.insert(iteration, row).is_none();
            if !is_new || *header_of_draws.get_or_insert(header) != header {
                return Err(damaged(file, format!("starts again at Iter {iteration}")));
            }
        }

        let labels = header_of_draws.unwrap_or("").split_ascii_whitespace();
        Ok(Self {
            file,
            columns: labels.map(label).zip(0..).collect(),
            rows,
        })
    }

    fn objectives(&self) -> BTreeMap<u64, Option<f64>> {
        let rows = self.rows.iter();
        rows.map(|(&own, row)| (own, row.get(1).copied().flatten()))
            .collect()
    }

    fn get(&self, iteration: u64, label: &str) -> Result<Option<f64>, Diagnostic> {
        let Some(&column) = self.columns.get(label) else {
            return Ok(None);
        };

        let fault = || damaged(self.file, format!("has no {label} at Iter {iteration}"));
        self.rows[&iteration][column].map(Some).ok_or_else(fault)
    }
}

fn whole(folder: &Folder, file: &str) -> Result<String, Diagnostic> {
    let text = folder.text(file)?;
    let text = text.ok_or_else(|| damaged(file, "is missing"))?;

    // Each row ends in a space or a line end. That of `B/Bmsy` is not read.
    let last_line = text.rsplit(['\n', '\r']).next().unwrap_or_default();
    if last_line.ends_with(|last: char| !last.is_whitespace()) && !last_line.contains("B/Bmsy") {
        return Err(damaged(file, "is truncated"));
    }
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// From the rows `run Iter objective N_at_Age area sex …`.
fn numbers(text: &str) -> Result<BTreeMap<u64, Numbers>, Diagnostic> {
    let mut draws: BTreeMap<u64, Numbers> = BTreeMap::new();

    for line in lines(text) {
        let cells: Vec<&str> = line.split_ascii_whitespace().collect();
        let &[_, own, objective, "N_at_Age", area, sex, ref ages @ ..] = &cells[..] else {
            continue;
        };
        let Some(iteration) = iteration(own) else {
            continue;
        };

        let fault = || damaged(VECTORS, format!("has bad numbers at Iter {iteration}"));
        let index = |cell: &str| cell.parse::<usize>().ok()?.checked_sub(1);
        let place = index(area).zip(index(sex)).ok_or_else(fault)?;
        let by_age: Option<Vec<f64>> = ages.iter().map(|cell| number(cell)).collect();

        let draw = draws.entry(iteration).or_default();
        draw.objective = number(objective);
        if draw
            .by_age
            .insert(place, by_age.ok_or_else(fault)?)
            .is_some()
        {
            return Err(damaged(
                VECTORS,
                format!("starts again at Iter {iteration}"),
            ));
        }
    }
    Ok(draws)
}
