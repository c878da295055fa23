//! A record of the files that a run read, or tried to.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::input::Files;

/// The bytes of each file, or `None` where it could not be read.
pub type Contents = BTreeMap<PathBuf, Option<Vec<u8>>>;

pub struct Recorder<F> {
    files: F,
    contents: Mutex<Contents>,
}

impl<F: Files> Recorder<F> {
    pub fn new(files: F) -> Self {
        Self {
            files,
            contents: Mutex::default(),
        }
    }

    pub fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.contents().keys().cloned().collect()
    }

    /// Whether `path` leads to one of the files.
    pub fn has_read(&self, path: &Path) -> bool {
        let identity = self.files.identity(path);
        self.paths()
            .iter()
            .any(|read| self.files.identity(read) == identity)
    }
}

impl<F: Files> Files for Recorder<F> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.files.read(path);
        // The first reading is kept: if a second differs, the file has changed under the run.
        self.contents()
            .entry(path.into())
            .or_insert_with(|| bytes.as_ref().ok().cloned());
        bytes
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }
}
