//! `msy import`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use super::failure::{Exit, Failure, Outcome};
use super::paths::{folder_of, has_extension};
use super::{output, terminal};
use crate::diagnostic::{Diagnostic, Sources};
use crate::import::{self, Options, SpawningUnit, Written, draws};
use crate::input::{Disk, Files};

/// Write an assessment as a .msy file that checks itself against the assessment's own results
#[derive(clap::Args)]
pub struct Import {
    /// Stock Synthesis's Report.sso, BAM's or ASAP's .rdat file, or spm.dat: plain or gzipped, or
    /// its folder. The run's other files beside it are used too
    report: PathBuf,

    /// The .msy file to write, with the stock and its fleets
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// Also write the assessment's advice as rules, in a short .msy file to edit
    #[arg(long, value_name = "FILE")]
    advice: Option<PathBuf>,

    /// Import Stock Synthesis's posterior draws or bootstraps, and write their table to this CSV
    /// file. REPORT is then a folder of reports, or of a chain's posterior files
    #[arg(long, value_name = "FILE")]
    draws: Option<PathBuf>,

    /// What the assessment's figures of SSB are in, where it does not say
    #[arg(long, value_name = "UNIT", value_parser = spawning_units())]
    ssb_unit: Option<SpawningUnit>,

    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

fn spawning_units() -> impl TypedValueParser<Value = SpawningUnit> {
    PossibleValuesParser::new(SpawningUnit::VARIANTS).try_map(|name| name.parse::<SpawningUnit>())
}

impl Import {
    pub fn execute(self) -> Outcome {
        self.check_outputs()?;

        match &self.draws {
            Some(table) => self.import_draws(table),
            None => self.import_one(),
        }
    }

    fn import_one(&self) -> Outcome {
        let stock_path = self.advice.as_ref().map(|from| path_from(from, &self.out));
        let options = Options {
            stock_path: stock_path.transpose()?,
            spawning_unit: self.ssb_unit,
        };
        let imported = import::read(&self.report).and_then(|own| import::import(&own, &options));

        if let Some(draws) = draws::seen(&self.report) {
            terminal::tell(&format!("Note: {draws}"));
        }
        let imported = imported.map_err(Failure::of)?;

        let mut files = vec![(&self.out, imported.stock)];
        files.extend(self.advice.as_ref().zip(imported.advice));

        for (path, written) in &files {
            output::create(path, written.text.as_bytes(), self.force)?;
        }
        for (path, written) in &files {
            tell_of(path, written, "It reproduces the report");
        }

        let reproduced = files.iter().all(|(_, written)| written.misses.is_empty());
        Ok(if reproduced { Exit::Done } else { Exit::Unmet })
    }

    fn import_draws(&self, table: &Path) -> Outcome {
        if self.advice.is_some() {
            let help = "leave out --advice. `msy new --example pacific_hake` has a risk table and \
                        a median catch rule to adapt";
            return Err(Failure::with_help(
                "there is no advice file for draws",
                help,
            ));
        }
        if !has_extension(table, "csv") {
            let message = format!("the table of draws cannot be named {}", table.display());
            return Err(Failure::with_help(message, "end its name in .csv"));
        }

        let options = draws::Options {
            table_path: &path_from(&self.out, table)?,
            spawning_unit: self.ssb_unit,
        };
        let imported = draws::import(&self.report, &options).map_err(Failure::of)?;
        let stock = imported.stock;

        output::create(table, imported.table.as_bytes(), self.force)?;
        output::create(&self.out, stock.text.as_bytes(), self.force)?;

        let (file, count) = (table.display(), imported.draws);
        terminal::tell(&format!("Wrote {file}, with {count} draws."));
        tell_of(&self.out, &stock, "Every draw passes");

        let reproduced = stock.misses.is_empty();
        Ok(if reproduced { Exit::Done } else { Exit::Unmet })
    }

    /// Before any is written, so that a refusal leaves none.
    fn check_outputs(&self) -> Result<(), Failure> {
        let paths: Vec<&PathBuf> = [Some(&self.out), self.advice.as_ref(), self.draws.as_ref()]
            .into_iter()
            .flatten()
            .collect();

        for (index, path) in paths.iter().enumerate() {
            if !self.force {
                output::refuse_to_overwrite(path)?;
            }
            output::check_writable(path)?;

            if paths[..index]
                .iter()
                .any(|other| in_full(other) == in_full(path))
            {
                let message = format!("{} is named for two files", path.display());
                return Err(Failure::with_help(message, "give each its own name"));
            }
        }
        Ok(())
    }
}

/// A file that may not exist yet, in a folder that does.
fn in_full(path: &Path) -> PathBuf {
    let name = path.file_name().unwrap_or_default();
    Disk.identity(folder_of(path)).join(name)
}

/// How the file `from` names the file `to`.
fn path_from(from: &Path, to: &Path) -> Result<String, Failure> {
    let target = in_full(to);
    let relative = pathdiff::diff_paths(&target, Disk.identity(folder_of(from)));
    let path = relative
        .unwrap_or(target)
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");

    if path.contains(['"', '\\']) || path.contains(char::is_control) {
        let message = format!("a .msy file cannot name {}", to.display());
        let help = "choose a name with no quotation mark, backslash or line end";
        return Err(Failure::with_help(message, help));
    }
    Ok(path)
}

fn tell_of(path: &Path, written: &Written, verdict: &str) {
    let file = path.display();
    for note in &written.notes {
        terminal::tell(&format!("Note: {note}"));
    }

    if !written
        .text
        .lines()
        .any(|line| line.trim_start().starts_with("expect "))
    {
        terminal::tell(&format!(
            "Wrote {file}. There was nothing to check it against."
        ));
        return;
    }
    if written.misses.is_empty() {
        terminal::tell(&format!(
            "Wrote {file}. {verdict}: `msy run {file}` shows the checks."
        ));
        return;
    }

    let misses = written.misses.join("; ");
    let failure = Diagnostic::failure(format!("{file} does not reproduce the report: {misses}"));
    let help =
        format!("it was written, with this warning at its head; `msy run {file}` shows each check");
    terminal::show(&[failure.help(help)], &Sources::default());
}
