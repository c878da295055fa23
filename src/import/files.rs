//! Finding a report and the files beside it, and unpacking them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use crate::diagnostic::Diagnostic;
use crate::limits;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The files that a folder is known by, in order of preference. One that starts with a dot is an
/// ending.
const MAIN_FILES: [&str; 3] = ["Report.sso", "spm.dat", ".rdat"];

/// An assessment's main file, and the folder that holds its companions.
pub struct Source {
    /// What the header calls it.
    pub name: String,
    pub text: String,
    pub folder: Folder,
}

pub enum Folder {
    OnDisk(PathBuf),
    /// Names and texts.
    InMemory(Vec<(String, String)>),
}

impl Folder {
    /// That of a file in this folder itself, plain or gzipped. None if there is no such file.
    pub fn text(&self, name: &str) -> Result<Option<String>, Diagnostic> {
        match self {
            Self::OnDisk(folder) => {
                let found = find(folder, |file| file.eq_ignore_ascii_case(name));
                found.first().map(|path| read_text(path)).transpose()
            }
            Self::InMemory(files) => {
                let found = files
                    .iter()
                    .find(|(file, _)| file.eq_ignore_ascii_case(name));
                Ok(found.map(|(_, text)| text.clone()))
            }
        }
    }
}

/// `path` is the main file or its folder.
pub fn read(path: &Path) -> Result<Source, Diagnostic> {
    let file = if path.is_dir() {
        main_file_in(path)?
    } else {
        path.to_owned()
    };
    let folder = file
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));

    Ok(Source {
        name: short_name(&file),
        text: read_text(&file)?,
        folder: Folder::OnDisk(folder.to_owned()),
    })
}

fn main_file_in(folder: &Path) -> Result<PathBuf, Diagnostic> {
    let name = folder.display();

    for main in MAIN_FILES.map(str::to_ascii_lowercase) {
        let is_ending = main.starts_with('.');
        let found = find(folder, |file| {
            file == main || (is_ending && file.ends_with(&main))
        });

        if is_ending && found.len() > 1 {
            let message = format!("there are {} {main} files in {name}", found.len());
            return Err(Diagnostic::error(message).help("name the one to import"));
        }
        if let Some(path) = found.into_iter().next() {
            return Ok(path);
        }
    }

    let message = format!("there is no Report.sso, spm.dat or .rdat file in {name}");
    Err(Diagnostic::error(message)
        .help("name the folder that the model ran in, or the file itself"))
}

/// The files whose names are `wanted` in lower case, since most are made on Windows, and without
/// any `.gz`. Plain files come before gzipped ones.
pub(super) fn find(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let mut found = Vec::new();

    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().to_ascii_lowercase();
        let unpacked = name.strip_suffix(".gz");

        if wanted(unpacked.unwrap_or(&name)) && entry.path().is_file() {
            found.push((unpacked.is_some(), entry.path()));
        }
    }

    found.sort();
    found.into_iter().map(|(_, path)| path).collect()
}

/// The run's folder and the file: enough to tell runs apart, with nothing of the user's machine.
pub(super) fn short_name(report: &Path) -> String {
    let full = std::path::absolute(report).unwrap_or_else(|_| report.to_owned());
    let parts = [full.parent().and_then(Path::file_name), full.file_name()];
    parts
        .into_iter()
        .flatten()
        .map(|part| part.to_string_lossy())
        .collect::<Vec<_>>()
        .join("/")
}

pub(super) fn read_text(path: &Path) -> Result<String, Diagnostic> {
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
