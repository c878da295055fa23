//! The files of `examples/`, which are built into the program.

use std::io;
use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};

use super::failure::Failure;
use super::paths::has_extension;
use crate::diagnostic::nearest_name;
use crate::input::{self, Files};

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

pub struct Examples;

impl Files for Examples {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match EXAMPLES.get_file(self.identity(path)) {
            Some(file) => Ok(file.contents().into()),
            None => Err(io::ErrorKind::NotFound.into()),
        }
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
    let mut names = Vec::new();
    for path in files_in(&EXAMPLES) {
        if has_extension(path, "msy") {
            names.push(path.with_extension("").to_string_lossy().replace('\\', "/"));
        }
    }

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
    let mut found: Vec<&str> = names.iter().map(String::as_str).collect();
    if found.contains(&key) {
        found = vec![key];
    } else {
        found.retain(|name| last_part(name) == key);
    }

    match found[..] {
        [name] => Ok(vec![format!("{name}.msy").into()]),
        [] => Err(unknown(typed, key, &names)),
        _ => Err(Failure::with_help(
            format!("several examples are named `{typed}`"),
            format!("choose one of {}", found.join(", ")),
        )),
    }
}

fn unknown(typed: &str, key: &str, names: &[String]) -> Failure {
    let candidates = names.iter().flat_map(|name| [name, last_part(name)]);
    let help = match nearest_name(key, candidates) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the examples are {}", names.join(", ")),
    };

    Failure::with_help(format!("there is no example named `{typed}`"), help)
}

fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}
