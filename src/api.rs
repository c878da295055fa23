//! The library's public face. It wraps the inner types, so that they can change without breaking a
//! caller.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use crate::compile::{self, Compiled};
use crate::diagnostic::{self, Diagnostic, Sources};
use crate::input::{Disk, OneText};
use crate::results::{self, Status};
use crate::{eval, import, ir, report, syntax};

/// A checked `.msy` file, with all that it uses, ready to run.
#[derive(Debug)]
pub struct Program {
    program: ir::Program,
    sources: Sources,
    warnings: Vec<Diagnostic>,
}

/// The answers to a program's requests.
#[derive(Clone, Debug)]
pub struct Results {
    results: results::Results,
    /// For records to borrow.
    statistic_names: BTreeMap<ir::Statistic, String>,
}

/// One value of the results: a row of the CSV output. What does not apply is `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record<'a> {
    pub request: &'a str,
    pub scenario: &'a str,
    pub swept: Vec<Swept<'a>>,
    pub year: Option<i32>,
    /// In years, for a quantity that is by age.
    pub age: Option<u32>,
    pub area: Option<&'a str>,
    /// A fleet or a group. With no area either, the value is the total.
    pub fleet: Option<&'a str>,
    /// `None` in the one record of an unreachable answer.
    pub quantity: Option<&'a str>,
    pub statistic: Option<&'a str>,
    /// Always finite.
    pub value: Option<f64>,
    pub unit: Option<&'a str>,
    pub status: Status,
}

/// The value that a swept name has in a record.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Swept<'a> {
    pub name: &'a str,
    /// As it would be written in a file.
    pub text: &'a str,
    /// In the units of the output, where it is a number.
    pub number: Option<f64>,
}

/// Every error found in the input, drawn with its source lines as the command line shows it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new(diagnostics: &[Diagnostic], sources: &Sources) -> Self {
        let mut text = String::new();
        for diagnostic in diagnostics {
            text += &diagnostic::render(diagnostic, sources, false);
        }
        Self(text)
    }
}

impl Program {
    /// Reads and checks a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &[])
    }

    /// The same, where each setting is a `name=value` that replaces a `let` or a `sweep`, as
    /// `--set` does.
    pub fn load_with(path: impl AsRef<Path>, settings: &[&str]) -> Result<Self, Error> {
        let settings: Vec<String> = settings.iter().map(|&setting| setting.to_owned()).collect();
        Self::checked(compile::compile(path.as_ref(), &Disk, &settings))
    }

    /// Checks a program that stands alone. It reads no file, so `use`, `rows` and `column` are
    /// errors.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        let path = Path::new("text.msy");
        Self::checked(compile::compile(path, &OneText { path, text }, &[]))
    }

    fn checked(compiled: Compiled) -> Result<Self, Error> {
        let Some(program) = compiled.program else {
            return Err(Error::new(&compiled.diagnostics, &compiled.sources));
        };

        Ok(Self {
            program,
            sources: compiled.sources,
            warnings: compiled.diagnostics,
        })
    }

    /// Answers every request, on all cores. A question with no answer is no error: see
    /// [`Results::failed`].
    pub fn run(&self) -> Results {
        let options = eval::Options {
            only: None,
            threads: None,
            progress: &eval::Progress::default(),
            cache: None,
        };
        let evaluation = eval::evaluate(&self.program, &self.sources, &self.warnings, options)
            .expect("nothing else holds this run's progress, so nothing cancels it");

        Results::of(evaluation.results)
    }
}

impl Results {
    fn of(results: results::Results) -> Self {
        let statistics = results.requests.iter().flat_map(|own| own.statistics());

        Self {
            statistic_names: statistics.map(|own| (own, own.to_string())).collect(),
            results,
        }
    }

    /// In the order of the CSV output.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.results
            .requests
            .iter()
            .flat_map(|request| request.records())
            .map(|record| Record::of(record, &self.statistic_names))
    }

    /// Whether an answer was unreachable or an `expect` missed, for which the command line exits
    /// with 3.
    pub fn failed(&self) -> bool {
        self.results.failed()
    }

    /// Each warning and failure, in words.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.results
            .messages
            .iter()
            .map(|message| message.text.as_str())
    }

    pub fn write_csv(&self, mut output: impl Write) -> io::Result<()> {
        self.write(report::Format::Csv, &mut output)
    }

    pub fn write_json(&self, mut output: impl Write) -> io::Result<()> {
        self.write(report::Format::Json, &mut output)
    }

    fn write(&self, format: report::Format, output: &mut dyn Write) -> io::Result<()> {
        report::write(&self.results, format, &report::Options::default(), output)
    }
}

/// The tables that `msy run` prints.
impl fmt::Display for Results {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = Vec::new();
        self.write(report::Format::Table, &mut text)
            .map_err(|_| fmt::Error)?;

        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

impl<'a> Record<'a> {
    fn of(record: results::Record<'a>, names: &'a BTreeMap<ir::Statistic, String>) -> Self {
        let series = record.column.map(|column| &column.series);
        let statistic = record.column.and_then(|column| column.statistic);
        let swept = record.swept().map(|(dimension, label)| Swept {
            name: &dimension.name,
            text: &label.text,
            number: label.number,
        });

        Self {
            request: &record.request.heading.name,
            scenario: &record.answer.scenario,
            swept: swept.collect(),
            year: record.year,
            age: series.and_then(|series| series.age).map(u32::from),
            area: series.and_then(|series| non_empty(&series.area)),
            fleet: series.and_then(|series| non_empty(&series.fleet)),
            quantity: series.and_then(|series| non_empty(&series.quantity)),
            statistic: statistic.map(|statistic| names[&statistic].as_str()),
            value: record.value,
            unit: series.and_then(|series| non_empty(&series.unit)),
            status: record.status,
        }
    }
}

fn non_empty(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

/// `.msy` text in the layout of `msy fmt`.
pub fn format(text: &str) -> Result<String, Error> {
    syntax::format(text).map_err(|diagnostics| {
        let mut sources = Sources::default();
        sources.add("text.msy", text);
        Error::new(&diagnostics, &sources)
    })
}

/// The `.msy` text for the text of a Stock Synthesis `Report.sso`, and of the `Forecast-report.sso`
/// beside it.
pub fn import_report(report: &str, forecast_report: Option<&str>) -> Result<String, Error> {
    let beside = forecast_report.map(|text| ("Forecast-report.sso".to_owned(), text.to_owned()));
    let source = import::Source {
        name: "Report.sso".to_owned(),
        text: report.to_owned(),
        folder: import::Folder::InMemory(Vec::from_iter(beside)),
    };

    match import::import(&source, &import::Options::default()) {
        Ok(imported) => Ok(imported.stock.text),
        Err(error) => Err(Error::new(&[error], &Sources::default())),
    }
}

/// The stock file and the advice file, as `msy import --advice` writes them, for any program that
/// it reads. Each of the `files` is a name and a text, and the first is the main one. The advice
/// uses the stock as `stock.msy`.
pub fn import_advice(files: &[(&str, &str)]) -> Result<[String; 2], Error> {
    let (name, text) = files.first().copied().unwrap_or_default();
    let beside = files
        .iter()
        .map(|&(name, text)| (name.to_owned(), text.to_owned()));
    let source = import::Source {
        name: name.to_owned(),
        text: text.to_owned(),
        folder: import::Folder::InMemory(beside.collect()),
    };
    let options = import::Options {
        stock_path: Some("stock.msy".to_owned()),
        ..Default::default()
    };

    let import::Imported { stock, advice } = import::import(&source, &options)
        .map_err(|error| Error::new(&[error], &Sources::default()))?;
    Ok([stock.text, advice.map(|file| file.text).unwrap_or_default()])
}
