//! The files of `examples/`, which are built into the program.

use std::io;
use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};

use super::{Failure, has_extension};
use crate::diagnostic::{Diagnostic, nearest_name};
use crate::input::{self, Files};

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

pub struct Examples;

impl Files for Examples {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(EXAMPLES
            .get_file(self.identity(path))
            .ok_or(io::ErrorKind::NotFound)?
            .contents()
            .into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        input::without_dots(path)
    }
}

fn files_in(folder: &'static Dir) -> Vec<&'static Path> {
    folder
        .files()
        .map(File::path)
        .chain(folder.dirs().flat_map(files_in))
        .collect()
}

/// Such as `red_snapper/msy_methods`, in order.
pub fn names() -> Vec<String> {
    let sources = files_in(&EXAMPLES)
        .into_iter()
        .filter(|path| has_extension(path, "msy"));
    let mut names: Vec<_> = sources
        .map(|path| path.with_extension("").to_string_lossy().replace('\\', "/"))
        .collect();
    names.sort();
    names
}

/// The files that `typed` stands for: one by its whole name or its last part, or all of a folder.
pub fn find(typed: &str) -> Result<Vec<PathBuf>, Failure> {
    let key = typed.to_lowercase().replace('\\', "/");
    let key = key
        .trim_start_matches("examples/")
        .trim_end_matches(".msy")
        .trim_end_matches('/');
    if let Some(folder) = EXAMPLES.get_dir(key) {
        return Ok(files_in(folder).into_iter().map(PathBuf::from).collect());
    }
    let names = names();
    let matching = |test: &dyn Fn(&str) -> bool| {
        names
            .iter()
            .filter(|name| test(name))
            .cloned()
            .collect::<Vec<_>>()
    };
    let mut found = matching(&|name| name == key);
    if found.is_empty() {
        found = matching(&|name| last_part(name) == key);
        if found.len() > 1 {
            let error = Diagnostic::error(format!("several examples are named `{typed}`"));
            return Err(Failure::of(
                error.help(format!("choose one of {}", found.join(", "))),
            ));
        }
    }
    if found.is_empty() {
        let help = match nearest_name(key, names.iter().flat_map(|name| [name, last_part(name)])) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("the examples are {}", names.join(", ")),
        };
        return Err(Failure::of(
            Diagnostic::error(format!("there is no example named `{typed}`")).help(help),
        ));
    }
    Ok(found
        .iter()
        .map(|name| format!("{name}.msy").into())
        .collect())
}

fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}
