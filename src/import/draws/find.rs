//! Where a folder's draws are.

use std::path::{Path, PathBuf};

use super::chain;
use crate::diagnostic::Diagnostic;
use crate::import::files::find;

pub enum Found {
    /// Two or more, in order.
    Reports(Vec<Report>),
    /// The folder of its posterior files.
    Chain(PathBuf),
}

pub struct Report {
    /// Its path from the folder of all the draws, without any `.gz`.
    pub label: String,
    pub path: PathBuf,
}

/// A sentence on the draws in or beside `path`, if there are any.
pub fn seen(path: &Path) -> Option<String> {
    if path.is_file() && !name_of(path).to_lowercase().ends_with(".sso") {
        return None;
    }

    let what = match draws(path).ok()? {
        Found::Reports(reports) => {
            let (count, first) = (reports.len(), &reports[0].label);
            format!("There are {count} reports here that may be draws, from {first} on")
        }
        Found::Chain(folder) => format!("There is an MCMC chain in {}", folder.display()),
    };

    Some(format!(
        "{what}. To import the draws, add `--draws draws.csv`."
    ))
}

/// Whole reports come before a chain's files, since nothing need be borrowed for them. Ordinary
/// reports in sub-folders come last, since those may be other runs than bootstraps.
pub fn draws(path: &Path) -> Result<Found, Diagnostic> {
    if let Err(error) = path.metadata() {
        let name = path.display();
        return Err(Diagnostic::error(format!("cannot read {name}: {error}")));
    }

    let folder = folder_of(path);
    if let Some(found) = within(folder) {
        return Ok(found);
    }

    let inner = sub_folders(folder);
    let mut chains = inner.iter().filter_map(|own| Some((own, within(own)?)));
    match (chains.next(), chains.next()) {
        (Some((_, found)), None) => Ok(found),
        (Some((one, _)), Some((other, _))) => {
            let (one, other) = (one.display(), other.display());
            let message = format!("there are draws in both {one} and {other}");
            Err(Diagnostic::error(message).help("name the folder to import"))
        }
        _ => several(one_in_each(&inner)).ok_or_else(|| none_in(folder)),
    }
}

pub fn folder_of(path: &Path) -> &Path {
    if path.is_dir() {
        return path;
    }

    let parent = path.parent().filter(|own| !own.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

pub fn report_in(folder: &Path) -> Option<PathBuf> {
    find(folder, |file| file == "report.sso").into_iter().next()
}

fn within(folder: &Path) -> Option<Found> {
    several(numbered(folder)).or_else(|| chain::is_in(folder).then(|| Found::Chain(folder.into())))
}

/// Such as Report_mce_0001.sso or Report12.sso.
fn numbered(folder: &Path) -> Vec<Report> {
    let paths = find(folder, |file| {
        let number = file
            .strip_prefix("report")
            .and_then(|rest| rest.strip_suffix(".sso"));
        number.is_some_and(|number| number.ends_with(|last: char| last.is_ascii_digit()))
    });

    let reports = paths.into_iter().map(|path| Report {
        label: name_of(&path),
        path,
    });
    reports.collect()
}

fn one_in_each(folders: &[PathBuf]) -> Vec<Report> {
    let mut reports = Vec::new();

    for folder in folders {
        reports.extend(report_in(folder).map(|path| Report {
            label: format!("{}/{}", name_of(folder), name_of(&path)),
            path,
        }));
    }
    reports
}

/// With the ninth before the tenth, and once where a report is both plain and gzipped.
fn several(mut reports: Vec<Report>) -> Option<Found> {
    reports.sort_by_key(|report| (report.label.len(), report.label.to_lowercase()));
    reports.dedup_by(|a, b| a.label == b.label);

    (reports.len() > 1).then_some(Found::Reports(reports))
}

fn sub_folders(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut folders: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();

    folders.retain(|path| path.is_dir() && !name_of(path).starts_with('.'));
    folders.sort();
    folders
}

fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let unpacked = name.trim_end_matches(".gz").trim_end_matches(".GZ");

    unpacked.replace(char::is_control, " ")
}

fn none_in(folder: &Path) -> Diagnostic {
    let message = format!("there are no draws in {}", folder.display());

    if chain::has_files_in(folder) {
        let cause =
            "its posterior files have no row with an Iter above 0, as after an ordinary run";
        return Diagnostic::error(format!("{message}: {cause}"))
            .help("run Stock Synthesis with -mcmc and then with -mceval");
    }
    Diagnostic::error(message).help(
        "name a folder with two or more numbered reports, with a Report.sso in each of two or \
         more sub-folders, or with a chain's posteriors.sso",
    )
}
