//! `msy new`

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::examples::{self, Examples};
use super::failure::{Exit, Failure, Outcome};
use super::paths::{folder_of, has_extension};
use super::recorder::Recorder;
use super::{job, output, terminal};
use crate::input::Files;

const STARTER: &str = include_str!("starter.msy");

/// Write a short starter file, or one of the examples
#[derive(clap::Args)]
pub struct New {
    /// The file to write [default: starter.msy]; with --example, a .msy file or a folder [default:
    /// this folder]
    path: Option<PathBuf>,

    /// Write this example, with the files that it uses; with no name, list the examples
    #[arg(long, value_name = "NAME")]
    example: Option<Option<String>>,

    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

type NewFiles = BTreeMap<PathBuf, Vec<u8>>;

impl New {
    pub fn execute(self) -> Outcome {
        match &self.example {
            None => self.write_starter()?,
            Some(None) => output::print(&(examples::names().join("\n") + "\n"))?,
            Some(Some(name)) => self.write_example(name)?,
        }
        Ok(Exit::Done)
    }

    fn write_starter(&self) -> Result<(), Failure> {
        let path = match self.path.as_deref().unwrap_or(Path::new("starter.msy")) {
            folder if folder.is_dir() => folder.join("starter.msy"),
            path if path.extension().is_none() && !path.exists() => path.with_extension("msy"),
            path => path.into(),
        };
        self.write(&path, STARTER.as_bytes())?;
        suggest_running(&path);
        Ok(())
    }

    fn write_example(&self, name: &str) -> Result<(), Failure> {
        let mains = examples::find(name)?;

        // Compiling a file reads all that it uses.
        let recorder = Recorder::new(Examples);
        for file in &mains {
            if has_extension(file, "msy") {
                job::compile(file, &[], &recorder)?;
            } else {
                recorder.read(file).map_err(Failure::unreadable(file))?;
            }
        }

        let mut files = NewFiles::new();
        for (path, bytes) in recorder.contents().iter() {
            let place = self.place(&Examples.identity(path), &mains)?;
            files.insert(place, bytes.clone().unwrap_or_default());
        }
        self.write_all(files)?;

        if let [main] = mains.as_slice() {
            suggest_running(&self.place(main, &mains)?);
        }
        Ok(())
    }

    /// Where a file of the examples goes. Its path from the main file must stay the same, for `use`
    /// to find it.
    fn place(&self, file: &Path, mains: &[PathBuf]) -> Result<PathBuf, Failure> {
        let path = self.path.as_deref().unwrap_or(Path::new(""));
        if !has_extension(path, "msy") {
            return Ok(path.join(file));
        }

        if let [main] = mains {
            if file == main {
                return Ok(path.into());
            }
            if let Ok(relative) = file.strip_prefix(main.parent().unwrap_or(main))
                && path.with_file_name(relative) != path
            {
                return Ok(path.with_file_name(relative));
            }
        }

        Err(Failure::usage(
            "this example needs a folder of its own",
            "give a folder, not a .msy file",
        ))
    }

    /// Writes nothing if any file is in the way. One that is already right is not.
    fn write_all(&self, mut files: NewFiles) -> Result<(), Failure> {
        files.retain(|path, bytes| !already_holds(path, bytes));
        if !self.force {
            for path in files.keys() {
                output::refuse_to_overwrite(path)?;
            }
        }

        for (path, bytes) in files {
            self.write(&path, &bytes)?;
        }
        Ok(())
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        output::create_folder(folder_of(path))?;
        output::create(path, bytes, self.force)?;
        terminal::tell(&format!("Wrote {}", path.display()));
        Ok(())
    }
}

fn already_holds(path: &Path, bytes: &[u8]) -> bool {
    path.is_file() && fs::read(path).is_ok_and(|present| present == bytes)
}

fn suggest_running(path: &Path) {
    let path = path.to_string_lossy();
    let quote = if path.contains(' ') { "\"" } else { "" };
    terminal::tell(&format!("Next: msy run {quote}{path}{quote}"));
}
