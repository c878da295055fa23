//! Finding a report and the files beside it, and unpacking them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use super::Reports;
use crate::diagnostic::Diagnostic;
use crate::limits;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Reads the report at `path`, which is the file or its folder, and its companions where they are present.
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
    let beside = |name| find(folder, name).map(|path| read_text(&path)).transpose();
    Ok(Reports {
        report: read_text(&report)?,
        forecast_report: beside("Forecast-report.sso")?,
        weights_at_age: [beside("wtatage.ss")?, beside("wtatage.ss_new")?]
            .into_iter()
            .flatten()
            .collect(),
        name: short_name(&report),
    })
}

fn report_in(folder: &Path) -> Result<PathBuf, Diagnostic> {
    find(folder, "Report.sso").ok_or_else(|| {
        Diagnostic::error(format!("there is no Report.sso in {}", folder.display()))
            .help("name the folder that Stock Synthesis ran in, or the report itself")
    })
}

/// In any letter case, since most reports are made on Windows. A plain file comes before a gzipped one.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut paths: Vec<PathBuf> = folder
        .read_dir()
        .ok()?
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    let named = |name: String| {
        paths.iter().find(|path| {
            path.file_name()
                .is_some_and(|file| file.eq_ignore_ascii_case(&name))
                && path.is_file()
        })
    };
    named(name.to_owned())
        .or_else(|| named(format!("{name}.gz")))
        .cloned()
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
    let unreadable = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
    // Asked before opening, since opening a named pipe waits for a writer.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(Diagnostic::error(format!(
            "cannot read {}: it is a device or a pipe, not a file",
            path.display()
        )));
    }
    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    let bytes = if file
        .fill_buf()
        .map_err(unreadable)?
        .starts_with(&GZIP_MAGIC)
    {
        read_capped(MultiGzDecoder::new(file), limits::UNPACKED_BYTES).map_err(|error| {
            Diagnostic::error(format!(
                "{} is truncated or damaged: {error}",
                path.display()
            ))
            .help("copy the file again, or import the report unpacked")
        })?
    } else {
        read_capped(file, limits::UNPACKED_BYTES).map_err(unreadable)?
    };
    let megabytes = limits::UNPACKED_BYTES >> 20;
    let too_large = || {
        Diagnostic::error(format!(
            "{} holds more than the limit of {megabytes} MiB",
            path.display()
        ))
    };
    Ok(decode(bytes.ok_or_else(too_large)?))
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
