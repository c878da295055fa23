//! Finding a report and the files beside it, and unpacking them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use crate::diagnostic::Diagnostic;
use crate::limits;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The texts of one Stock Synthesis run.
#[derive(Default)]
pub struct Reports {
    /// What the header calls the source.
    pub name: String,
    /// Report.sso
    pub report: String,
    /// Forecast-report.sso
    pub forecast_report: Option<String>,
    /// wtatage.ss and wtatage.ss_new
    pub weights_at_age: Vec<String>,
}

/// Reads the report at `path`, which is the file or its folder, and the companions beside it.
pub fn read(path: &Path) -> Result<Reports, Diagnostic> {
    let report = if path.is_dir() {
        report_in(path)?
    } else {
        path.to_owned()
    };
    let folder = report
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));

    let mut reports = Reports {
        name: short_name(&report),
        report: read_text(&report)?,
        ..Reports::default()
    };
    if let Some(path) = find(folder, "Forecast-report.sso") {
        reports.forecast_report = Some(read_text(&path)?);
    }
    for name in ["wtatage.ss", "wtatage.ss_new"] {
        if let Some(path) = find(folder, name) {
            reports.weights_at_age.push(read_text(&path)?);
        }
    }
    Ok(reports)
}

fn report_in(folder: &Path) -> Result<PathBuf, Diagnostic> {
    find(folder, "Report.sso").ok_or_else(|| {
        Diagnostic::error(format!("there is no Report.sso in {}", folder.display()))
            .help("name the folder that Stock Synthesis ran in, or the report itself")
    })
}

/// In any letter case, since most reports are made on Windows. A plain file comes before a gzipped.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();

    for wanted in [name.to_owned(), format!("{name}.gz")] {
        for path in &paths {
            let file = path.file_name().unwrap_or_default();
            if file.eq_ignore_ascii_case(&wanted) && path.is_file() {
                return Some(path.clone());
            }
        }
    }
    None
}

/// The run's folder and the file: enough to tell runs apart, with nothing of the user's machine.
fn short_name(report: &Path) -> String {
    let full = std::path::absolute(report).unwrap_or_else(|_| report.to_owned());
    let parts = [full.parent().and_then(Path::file_name), full.file_name()];
    parts
        .into_iter()
        .flatten()
        .map(|part| part.to_string_lossy())
        .collect::<Vec<_>>()
        .join("/")
}

fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let name = path.display();
    let unreadable = |error| Diagnostic::error(format!("cannot read {name}: {error}"));

    // Asked before opening, since opening a named pipe waits for a writer.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(Diagnostic::error(format!(
            "cannot read {name}: it is a device or a pipe, not a file"
        )));
    }

    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    let is_packed = file
        .fill_buf()
        .map_err(unreadable)?
        .starts_with(&GZIP_MAGIC);
    let bytes = if is_packed {
        read_capped(MultiGzDecoder::new(file), limits::UNPACKED_BYTES).map_err(|error| {
            Diagnostic::error(format!("{name} is truncated or damaged: {error}"))
                .help("copy the file again, or import the report unpacked")
        })?
    } else {
        read_capped(file, limits::UNPACKED_BYTES).map_err(unreadable)?
    };

    let megabytes = limits::UNPACKED_BYTES >> 20;
    bytes.map(decode).ok_or_else(|| {
        Diagnostic::error(format!(
            "{name} holds more than the limit of {megabytes} MiB"
        ))
    })
}

/// None where there are more than `cap` bytes.
fn read_capped(reader: impl Read, cap: u64) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(cap + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= cap).then_some(bytes))
}

/// Fleet names and comments are copied into a report byte for byte, often from a Windows editor.
fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        encoding_rs::WINDOWS_1252
            .decode(error.as_bytes())
            .0
            .into_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_stops_at_the_cap() {
        assert_eq!(read_capped(std::io::repeat(b'x'), 10).unwrap(), None);
        assert_eq!(
            read_capped(&b"ten bytes."[..], 10).unwrap().unwrap().len(),
            10
        );
    }
}
