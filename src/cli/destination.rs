//! Where results go, and in what format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use console::Term;

use super::recorder::Recorder;
use super::terminal::{self, counted};
use super::{Failure, has_extension, output};
use crate::input::Disk;
use crate::report::{self, Options, Picture};
use crate::results::Results;

#[derive(clap::Args)]
pub struct Destination {
    /// The format of the results [default: by the extension of --out, or else table]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,

    /// Write to this file: .csv, .json, .md, .html, .xlsx, .svg or .txt
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,

    /// Show every quantity, and each area, group and fleet (CSV and JSON always do)
    #[arg(long)]
    pub detail: bool,

    /// Also write each chart to this folder, as an SVG file
    #[arg(long, value_name = "FOLDER")]
    charts: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Table,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
    Html,
    Xlsx,
    Svg,
}

const EXTENSIONS: [(&str, Format); 8] = [
    ("txt", Format::Table),
    ("md", Format::Markdown),
    ("csv", Format::Csv),
    ("json", Format::Json),
    ("html", Format::Html),
    ("htm", Format::Html),
    ("xlsx", Format::Xlsx),
    ("svg", Format::Svg),
];

impl Destination {
    /// `None` for standard output.
    pub fn file(&self) -> Option<&Path> {
        self.out.as_deref().filter(|path| *path != Path::new("-"))
    }

    pub fn is_on_screen(&self) -> bool {
        self.file().is_none() && io::stdout().is_terminal()
    }

    fn format(&self) -> Result<Format, Failure> {
        let (None, Some(path)) = (
            self.format,
            self.file().filter(|path| path.extension().is_some()),
        ) else {
            return Ok(self.format.unwrap_or(Format::Table));
        };
        let known = EXTENSIONS
            .iter()
            .find(|(extension, _)| has_extension(path, extension));
        known.map(|&(_, format)| format).ok_or_else(|| {
            let help = "end it in .csv, .json, .md, .html, .xlsx, .svg or .txt, or add --format";
            Failure::usage(
                format!(
                    "the name {} does not say which format to write",
                    path.display()
                ),
                help,
            )
        })
    }

    /// Refuses, before any work is done, what is sure to fail.
    pub fn check(&self) -> Result<(), Failure> {
        if self.format()? == Format::Xlsx && self.is_on_screen() {
            return Err(Failure::usage(
                "a workbook cannot be shown on a terminal",
                "add --out results.xlsx",
            ));
        }
        self.file().map_or(Ok(()), output::check_writable)
    }

    pub fn spare_inputs(&self, inputs: &Recorder<Disk>) -> Result<(), Failure> {
        self.file()
            .map_or(Ok(()), |path| spare_inputs(path, inputs))
    }

    /// Values that differ from `options.previous` are marked only in tables on standard output, so that files and data
    /// are always those of a fresh run.
    pub fn write(&self, results: &Results, options: Options) -> Result<(), Failure> {
        let unmarked = Options {
            previous: None,
            ..options
        };
        if let Some(folder) = &self.charts {
            write_charts(folder, &report::charts(results, &unmarked))?;
        }
        let format = match self.format()? {
            Format::Table if self.file().is_none() => {
                let colour = terminal::has_colour(&Term::stdout());
                let options = Options {
                    colour,
                    messages_are_shown: self.is_on_screen(),
                    ..options
                };
                return self.send(|output| {
                    report::write(results, report::Format::Table, &options, output)
                });
            }
            Format::Table => report::Format::Table,
            Format::Markdown => report::Format::Markdown,
            Format::Csv => report::Format::Csv,
            Format::Json => report::Format::Json,
            Format::Html => report::Format::Html,
            Format::Xlsx => report::Format::Xlsx,
            Format::Svg => {
                let picture = only_chart(report::charts(results, &unmarked))?;
                return self.send(|output| output.write_all(picture.svg.as_bytes()));
            }
        };
        self.send(|output| report::write(results, format, &unmarked, output))
    }

    fn send(
        &self,
        write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match self.file() {
            Some(path) => output::replace(path, write),
            None => output::print_with(write),
        }
    }
}

pub fn spare_inputs(path: &Path, inputs: &Recorder<Disk>) -> Result<(), Failure> {
    if !inputs.has_read(path) {
        return Ok(());
    }
    Err(Failure::usage(
        format!("{} is an input of this run", path.display()),
        "give --out another name",
    ))
}

fn write_charts(folder: &Path, pictures: &[Picture]) -> Result<(), Failure> {
    if pictures.is_empty() {
        terminal::tell("These results have no charts to write.");
        return Ok(());
    }
    output::create_folder(folder)?;
    let write = |picture: &Picture| {
        output::create(
            &folder.join(format!("{}.svg", picture.name)),
            picture.svg.as_bytes(),
            true,
        )
    };
    pictures.iter().try_for_each(write)
}

fn only_chart(pictures: Vec<Picture>) -> Result<Picture, Failure> {
    <[Picture; 1]>::try_from(pictures)
        .map(|[picture]| picture)
        .map_err(|pictures| {
            let message = format!(
                "an SVG file holds one chart, and these results have {}",
                counted(pictures.len(), "chart")
            );
            Failure::usage(
                message,
                "choose a plot with --only NAME, or write them all with --charts FOLDER",
            )
        })
}
