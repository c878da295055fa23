//! A program given as text, with no files around it.

use std::io;
use std::path::{Path, PathBuf};

use super::files::Files;

pub struct OneText<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

impl Files for OneText<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path != self.path {
            let reason = "a program given as text reads no files";
            return Err(io::Error::new(io::ErrorKind::NotFound, reason));
        }

        Ok(self.text.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}
