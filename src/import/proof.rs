//! Running an import before it is written, so that one which misses its report is never silent.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use crate::compile::{Compiled, compile};
use crate::diagnostic::{Diagnostic, FileId, Severity, Warning};
use crate::eval::{self, Options, Progress};
use crate::input::{self, Files};
use crate::ir::Series;
use crate::limits;
use crate::results::Results;

/// The name of the file that is run. No path of a user's is like it.
const MAIN: &str = "<import>";

/// The files that a text uses: each one's path as it is written there, and its content.
pub type Used<'a> = &'a [(&'a str, &'a str)];

struct Texts<'a> {
    main: &'a str,
    used: Used<'a>,
}

impl Files for Texts<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let main = Path::new(MAIN);
        if path == main {
            return Ok(self.main.into());
        }

        let mut used = self.used.iter();
        let found = used.find(|(written, _)| input::resolve(main, written) == path);
        Ok(found.ok_or(io::ErrorKind::NotFound)?.1.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

/// `body` laid out, with its unusual values accepted, and what its own checks find wrong, a
/// sentence each.
pub fn proved(body: &str, used: Used) -> Result<(String, Vec<String>), Diagnostic> {
    let mut body = laid_out(body)?;
    let Proof { results, warnings } = run(&body, used)?;

    if let Some(accepted) = with_acceptances(&body, &warnings) {
        body = laid_out(&accepted)?;
    }

    let messages = results.messages.into_iter();
    let failures = messages.filter(|message| message.severity >= Severity::Failure);
    Ok((body, failures.map(|message| message.text).collect()))
}

fn laid_out(text: &str) -> Result<String, Diagnostic> {
    crate::syntax::format(text).map_err(|errors| rejected(&errors))
}

/// Any other kind of warning says something of the import, or of the requests of its user.
fn is_of_a_value(kind: &Warning) -> bool {
    use Warning::{EqualF, Implausible, NoEffect, Percent, WrongMeasure, WrongUnit};
    matches!(
        kind,
        Percent | WrongMeasure | WrongUnit | Implausible | EqualF | NoEffect
    )
}

/// `text` with its unusual values accepted, since they are the assessment's and no slip of the
/// analyst's. None where it has none.
fn with_acceptances(text: &str, warnings: &[Diagnostic]) -> Option<String> {
    let mut accepted: BTreeMap<usize, BTreeSet<&str>> = BTreeMap::new();

    for Diagnostic { kind, labels, .. } in warnings {
        if let Some(kind) = kind.filter(is_of_a_value)
            && let Some((span, _)) = labels.first()
        {
            let line_start = text[..span.start]
                .rfind('\n')
                .map_or(0, |line_end| line_end + 1);
            accepted.entry(line_start).or_default().insert(kind.name());
        }
    }

    let mut text = text.to_owned();

    for (&line_start, names) in accepted.iter().rev() {
        let names = Vec::from_iter(names.iter().copied()).join(", ");
        text.insert_str(
            line_start,
            &format!("# accept: {names} (as the assessment has it)\n"),
        );
    }

    (!accepted.is_empty()).then_some(text)
}

pub struct Proof {
    pub results: Results,
    /// Those of the text itself, and not of the files that it uses.
    warnings: Vec<Diagnostic>,
}

impl Proof {
    /// Of the whole stock, in the order of the output.
    pub fn totals(&self, request: &str, quantity: &str) -> Vec<f64> {
        let requests = self.results.requests.iter();
        let records = requests
            .filter(|own| own.heading.name == request)
            .flat_map(|own| own.records());

        let is_wanted = |series: &Series| {
            series.quantity == quantity && series.area.is_empty() && series.fleet.is_empty()
        };
        let wanted =
            records.filter(|own| own.column.is_some_and(|column| is_wanted(&column.series)));
        wanted.filter_map(|own| own.value).collect()
    }
}

/// A `text` that has yet to `use` its `stock`.
pub fn run_with_stock(text: &str, stock: &str) -> Result<Proof, Diagnostic> {
    run(
        &format!("use \"stock.msy\"\n{text}"),
        &[("stock.msy", stock)],
    )
}

/// It is an error if the text does not compile.
pub fn run(text: &str, used: Used) -> Result<Proof, Diagnostic> {
    if text.len() as u64 > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(Diagnostic::error(format!(
            "cannot import a model that takes more than {limit} MiB to state"
        )));
    }

    let Compiled {
        sources,
        mut diagnostics,
        program,
    } = compile(Path::new(MAIN), &Texts { main: text, used }, &[]);
    let program = program.ok_or_else(|| rejected(&diagnostics))?;
    diagnostics.retain(|warning| {
        warning
            .labels
            .first()
            .is_some_and(|(span, _)| span.file == FileId::default())
    });

    let options = Options {
        only: None,
        threads: Some(1),
        progress: &Progress::default(),
        cache: None,
    };
    let evaluation = eval::evaluate(&program, &sources, &[], options)
        .expect("nothing else holds this run's progress, so nothing cancels it");

    Ok(Proof {
        results: evaluation.results,
        warnings: diagnostics,
    })
}

/// Without its place, since the text that it points into is never written.
fn rejected(diagnostics: &[Diagnostic]) -> Diagnostic {
    let first = diagnostics
        .iter()
        .find(|diagnostic| diagnostic.severity == Severity::Error);
    let cause = first.map_or("", |error| &error.message);
    Diagnostic::error(format!(
        "cannot import this model, since the language does not allow one of its values: {cause}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unusual_value_is_accepted_on_its_own_line() {
        let text = "stock s {
            ages = 1..3, natural_mortality = 0.2, weight = 1 kg, recruitment = constant(100 fish)
            maturity = [1, 0.9, 0.8]
        }
        fleet f { selectivity = 1, f = 0.1 }";

        let accepted = with_acceptances(text, &run(text, &[]).unwrap().warnings).unwrap();
        let lines: Vec<_> = accepted.lines().map(str::trim).collect();

        assert_eq!(
            lines[2..4],
            [
                "# accept: implausible (as the assessment has it)",
                "maturity = [1, 0.9, 0.8]"
            ]
        );
        assert!(run(&accepted, &[]).unwrap().warnings.is_empty());
    }
}
