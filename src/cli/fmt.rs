//! `msy fmt`

use std::fs;
use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure, Outcome};
use super::paths::has_extension;
use super::{output, terminal};
use crate::diagnostic::Sources;
use crate::input::{self, Disk, Files};
use crate::syntax;

/// Rewrite files in the canonical layout, keeping comments, line ends and encoding
#[derive(clap::Args)]
pub struct Fmt {
    /// Files, or folders to search for .msy files
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    /// Change nothing; name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub fn execute(self) -> Outcome {
        let mut files = Vec::new();
        for path in &self.paths {
            if path.is_dir() {
                gather(path, &mut files)?;
            } else {
                files.push(path.clone());
            }
        }
        if files.is_empty() {
            terminal::tell("There are no .msy files to format.");
        }

        let mut exit = Exit::Done;
        for file in &files {
            if self.format(file).unwrap_or_else(Failure::show) != Exit::Done {
                exit = Exit::BadInput;
            }
        }
        Ok(exit)
    }

    fn format(&self, path: &Path) -> Outcome {
        let name = path.display().to_string();
        let bytes = Disk.read(path).map_err(Failure::unreadable(path))?;
        let decoded = input::decode(&bytes).map_err(Failure::unreadable(path))?;

        let formatted = syntax::format(&decoded.text).map_err(|errors| {
            let mut sources = Sources::default();
            sources.add(&name, &decoded.text);
            Failure::in_sources(errors, sources)
        })?;
        let formatted = decoded.encode(&formatted);

        if formatted == bytes {
            return Ok(Exit::Done);
        }
        if self.check {
            terminal::tell(&format!("{name} is not formatted"));
            return Ok(Exit::BadInput);
        }

        output::create(path, &formatted, true)?;
        terminal::tell(&format!("Formatted {name}"));
        Ok(Exit::Done)
    }
}

/// In order of name. Hidden entries are passed over, and links to folders too, since they may form
/// a loop.
fn gather(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let mut entries: Vec<_> = fs::read_dir(folder)
        .and_then(|entries| entries.collect())
        .map_err(Failure::unreadable(folder))?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(fs::DirEntry::file_name);

    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            gather(&path, files)?;
        } else if has_extension(&path, "msy") {
            files.push(path);
        }
    }

    Ok(())
}
