//! Where bytes come from.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, MAIN_SEPARATOR_STR, Path, PathBuf};

use crate::limits;

/// A source of files. Besides the disk there are git revisions, the built-in examples, and
/// `watch`'s record of reads.
pub trait Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same for every path that leads to one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// Ordinary files of a bounded size.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Asked before opening, since opening a named pipe waits for a writer.
        let metadata = fs::metadata(path).map_err(in_plain_words)?;
        if metadata.is_dir() {
            let reason = "it is a folder, not a file";
            return Err(io::Error::new(ErrorKind::IsADirectory, reason));
        }
        if !metadata.is_file() {
            let reason = "it is a device or a pipe, not a file";
            return Err(io::Error::new(ErrorKind::InvalidInput, reason));
        }

        let file = File::open(path).map_err(in_plain_words)?;
        let mut bytes = Vec::with_capacity(metadata.len().min(limits::FILE_BYTES) as usize + 1);
        file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;

        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(too_large());
        }
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path)
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_else(|_| path.into())
    }
}

pub fn too_large() -> io::Error {
    let mebibytes = limits::FILE_BYTES >> 20;
    let reason = format!("it is larger than the limit of {mebibytes} MiB");
    io::Error::new(ErrorKind::FileTooLarge, reason)
}

fn in_plain_words(error: io::Error) -> io::Error {
    let reason = match error.kind() {
        ErrorKind::NotFound => "there is no such file",
        ErrorKind::PermissionDenied => "you have no permission to read it",
        _ => return error,
    };

    io::Error::new(error.kind(), reason)
}

/// The file that `written` names from within `using_file`. Either slash separates folders, on every
/// system.
pub fn resolve(using_file: &Path, written: &str) -> PathBuf {
    let written = written.replace(['/', '\\'], MAIN_SEPARATOR_STR);
    let folder = using_file.parent().unwrap_or(Path::new(""));

    folder.join(written).components().collect()
}

/// With each `.` and `..` worked out from the words alone, for files that are not on the disk.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            _ => plain.push(component),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_relative_to_the_using_file_with_either_slash() {
        assert_eq!(
            resolve(Path::new("a/main.msy"), r".\my data\stock.msy"),
            Path::new("a/my data/stock.msy")
        );
        assert_eq!(
            resolve(Path::new("main.msy"), "../stock.msy"),
            Path::new("../stock.msy")
        );
    }

    #[test]
    fn folders_and_huge_files_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(
            Disk.read(folder.path()).unwrap_err().kind(),
            ErrorKind::IsADirectory
        );
        let huge = folder.path().join("huge.msy");
        File::create(&huge)
            .unwrap()
            .set_len(limits::FILE_BYTES + 1)
            .unwrap();
        assert_eq!(
            Disk.read(&huge).unwrap_err().kind(),
            ErrorKind::FileTooLarge
        );
    }
}
