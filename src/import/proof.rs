//! Running an import before it is written, so that one which misses its report is never silent.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use crate::compile::{Compiled, compile};
use crate::diagnostic::{Diagnostic, Severity, Warning};
use crate::eval::{self, Options, Progress};
use crate::input::Files;
use crate::limits;

/// The one file of a run.
struct Text<'a>(&'a str);

impl Files for Text<'_> {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Ok(self.0.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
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
pub fn with_acceptances(text: &str, warnings: &[Diagnostic]) -> Option<String> {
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
    /// What the text's own checks find wrong, a sentence each.
    pub misses: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

/// It is an error if the text does not compile.
pub fn run(text: &str) -> Result<Proof, Diagnostic> {
    if text.len() as u64 > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(Diagnostic::error(format!(
            "cannot import a model that takes more than {limit} MiB to state"
        )));
    }
    let Compiled {
        sources,
        diagnostics,
        program,
    } = compile(Path::new("import.msy"), &Text(text), &[]);
    let program = program.ok_or_else(|| rejected(&diagnostics))?;
    let options = Options {
        only: None,
        threads: Some(1),
        progress: &Progress::default(),
        cache: None,
    };
    let found = eval::evaluate(&program, &sources, &[], options)
        .into_iter()
        .flat_map(|run| run.results.messages);
    let misses = found
        .filter(|message| message.severity >= Severity::Failure)
        .map(|message| message.text)
        .collect();

    Ok(Proof {
        misses,
        warnings: diagnostics,
    })
}

/// Without its place, since the text that it points into is never written.
pub fn rejected(diagnostics: &[Diagnostic]) -> Diagnostic {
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

        let accepted = with_acceptances(text, &run(text).unwrap().warnings).unwrap();
        let lines: Vec<_> = accepted.lines().map(str::trim).collect();

        assert_eq!(
            lines[2..4],
            [
                "# accept: implausible (as the assessment has it)",
                "maturity = [1, 0.9, 0.8]"
            ]
        );
        assert!(
            compile(Path::new("import.msy"), &Text(&accepted), &[])
                .diagnostics
                .is_empty()
        );
    }
}
