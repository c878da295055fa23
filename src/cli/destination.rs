//! Where results go, and in what format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use console::Term;

use super::failure::Failure;
use super::output;
use super::paths::{file_of, has_extension};
use super::recorder::Recorder;
use super::terminal::{self, counted};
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
        file_of(self.out.as_deref())
    }

    pub fn is_on_screen(&self) -> bool {
        self.file().is_none() && io::stdout().is_terminal()
    }

    fn format(&self) -> Result<Format, Failure> {
        match (self.format, self.file()) {
            (Some(format), _) => Ok(format),
            (None, Some(path)) if path.extension().is_some() => format_by_extension(path),
            _ => Ok(Format::Table),
        }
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

    /// Values that differ from `options.previous` are marked only in tables on standard output, so
    /// that files and data are always those of a fresh run.
    pub fn write(&self, results: &Results, mut options: Options) -> Result<(), Failure> {
        let previous = options.previous.take();
        if let Some(folder) = &self.charts {
            write_charts(folder, &report::charts(results, &options))?;
        }

        let format = match self.format()? {
            Format::Table => report::Format::Table,
            Format::Markdown => report::Format::Markdown,
            Format::Csv => report::Format::Csv,
            Format::Json => report::Format::Json,
            Format::Html => report::Format::Html,
            Format::Xlsx => report::Format::Xlsx,
            Format::Svg => {
                let picture = only_chart(report::charts(results, &options))?;
                return self.send(|output| output.write_all(picture.svg.as_bytes()));
            }
        };

        if format == report::Format::Table && self.file().is_none() {
            options.previous = previous;
            options.colour = terminal::has_colour(&Term::stdout());
            options.messages_are_shown = self.is_on_screen();
        }
        self.send(|output| report::write(results, format, &options, output))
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

fn format_by_extension(path: &Path) -> Result<Format, Failure> {
    for (extension, format) in EXTENSIONS {
        if has_extension(path, extension) {
            return Ok(format);
        }
    }

    let name = path.display();
    Err(Failure::usage(
        format!("the name {name} does not say which format to write"),
        "end it in .csv, .json, .md, .html, .xlsx, .svg or .txt, or add --format",
    ))
}

pub fn refuse_if_input(path: &Path, inputs: &Recorder<Disk>) -> Result<(), Failure> {
    if inputs.has_read(path) {
        let message = format!("{} is an input of this run", path.display());
        return Err(Failure::usage(message, "give --out another name"));
    }

    Ok(())
}

fn write_charts(folder: &Path, pictures: &[Picture]) -> Result<(), Failure> {
    if pictures.is_empty() {
        terminal::tell("These results have no charts to write.");
        return Ok(());
    }

    output::create_folder(folder)?;
    for picture in pictures {
        let path = folder.join(format!("{}.svg", picture.name));
        output::create(&path, picture.svg.as_bytes(), true)?;
    }

    Ok(())
}

fn only_chart(mut pictures: Vec<Picture>) -> Result<Picture, Failure> {
    if pictures.len() == 1 {
        return Ok(pictures.remove(0));
    }

    let charts = counted(pictures.len(), "chart");
    Err(Failure::usage(
        format!("an SVG file holds one chart, and these results have {charts}"),
        "choose a plot with --only NAME, or write them all with --charts FOLDER",
    ))
}
