//! Writing to standard output, and replacing files so that a failure leaves the old one whole.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::failure::Failure;
use super::paths::folder_of;

/// As many as Linux follows.
pub const LINKS_FOLLOWED: usize = 40;

static WRITING: Mutex<()> = Mutex::new(());

/// While this is held no file is half written, so the process may end.
pub fn between_files() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn print(text: &str) -> Result<(), Failure> {
    print_with(|output| output.write_all(text.as_bytes()))
}

pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    write(&mut output)
        .and_then(|()| output.flush())
        .map_err(|error| cannot_write("the output", &error))
}

pub fn refuse_to_overwrite(path: &Path) -> Result<(), Failure> {
    if !path.is_file() || is_open_stream(path) {
        return Ok(());
    }
    Err(Failure::with_help(
        format!("{} already exists", path.display()),
        "choose another name, or add --force to replace it",
    ))
}

pub fn create(path: &Path, bytes: &[u8], force: bool) -> Result<(), Failure> {
    if !force {
        refuse_to_overwrite(path)?;
    }
    replace(path, |output| output.write_all(bytes))
}

pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path)
        .map_err(|error| cannot_write(&format!("the folder {}", path.display()), &error))
}

pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    check_writable(path)?;
    let is_special = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
    let written = if is_special || is_open_stream(path) {
        append(path, write)
    } else {
        write_and_rename(&behind_links(path), write)
    };

    written.map_err(|error| cannot_write(&path.display().to_string(), &error))
}

/// What can be known before a long run.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    let folder = folder_of(path);
    let reason = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => "it is a folder".into(),
        Ok(metadata) if metadata.is_file() && metadata.permissions().readonly() => {
            "it is read-only".into()
        }
        Err(_) if !folder.is_dir() => format!("there is no folder {}", folder.display()),
        _ => return Ok(()),
    };

    let message = format!("cannot write {}: {reason}", path.display());
    Err(Failure::input(message))
}

/// These may lead to an ordinary file that the shell has open, which renaming would take away from
/// it.
fn is_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|stream| path.starts_with(stream))
}

/// So that a link stays a link, even one whose target does not exist yet.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 1..LINKS_FOLLOWED {
        let Ok(target) = path.read_link() else {
            break;
        };
        path = folder_of(&path).join(target);
    }
    path
}

fn append(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut stream = OpenOptions::new().append(true).open(path)?;
    write(&mut stream)
}

fn write_and_rename(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let _writing = between_files();

    let mut draft = tempfile::Builder::new()
        .prefix(".msy-")
        .make_in(folder_of(path), |draft| {
            OpenOptions::new().write(true).create_new(true).open(draft)
        })?;
    if let Ok(old) = fs::metadata(path) {
        // Some network drives have no permissions to set.
        let _ = draft.as_file().set_permissions(old.permissions());
    }

    write(draft.as_file_mut())?;
    // A network drive may report a full disk only now.
    draft.as_file().sync_data()?;

    draft.persist(path)?;
    Ok(())
}

fn cannot_write(what: &str, error: &io::Error) -> Failure {
    let reason = match error.kind() {
        ErrorKind::BrokenPipe => return Failure::closed_pipe(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".into(),
        ErrorKind::PermissionDenied => {
            "you have no permission, or another program such as Excel has it open".into()
        }
        _ => error.to_string(),
    };
    Failure::input(format!("cannot write {what}: {reason}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disk_that_fills_midway_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("results.csv");
        fs::write(&path, "old").unwrap();
        let failure = replace(&path, |output| {
            output
                .write_all(b"half")
                .and(Err(ErrorKind::StorageFull.into()))
        });
        assert!(failure.unwrap_err().text(false).contains("full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
