//! An assessment as `.msy` text: the stock and fleets as they stand in the forecast, and then the checks.

mod checks;
mod fleet;
mod names;
mod stock;
mod value;

use std::cell::RefCell;

use checks::Checks;
use fleet::FleetWriter;
use names::Names;
use value::Value;

use super::assessment::{Assessment, SpawningUnit};

/// Of the header's comments.
const WIDTH: usize = 100;

pub struct Draft {
    /// All but the header, not yet laid out.
    pub body: String,
    /// What was left out or inferred.
    pub notes: Vec<String>,
}

struct Writer<'a> {
    assessment: &'a Assessment,
    names: Names,
    /// The names of the selectivities so far.
    taken: RefCell<Vec<String>>,
}

pub fn draft(assessment: &Assessment) -> Draft {
    let writer = Writer {
        assessment,
        names: Names::of(assessment),
        taken: RefCell::default(),
    };
    let stock = writer.stock_settings();
    let mut fleets: Vec<_> = (0..assessment.fleets.len())
        .map(|index| FleetWriter::new(&writer, index))
        .collect();
    let mut parts = vec![
        writer.stock(&stock),
        format!("# Each fleet's `f` is its F in {}.\n", assessment.f_year),
    ];
    parts.extend(fleets.iter_mut().map(FleetWriter::declaration));
    parts.extend(assessment.forecast.as_ref().map(checks::cvs));
    let checks = Checks {
        writer: &writer,
        stock: &stock,
        fleets: &mut fleets,
    }
    .text();
    parts.push(format!(
        "# The report's own results. They are checked when this file is run, and not when it is used.\n{checks}"
    ));
    let notes = assessment
        .notes
        .iter()
        .cloned()
        .chain(writer.names.note(assessment))
        .collect();
    Draft {
        body: parts.join("\n"),
        notes,
    }
}

pub fn header(
    assessment: &Assessment,
    source: &str,
    notes: &[String],
    misses: &[String],
) -> String {
    let opening = format!(
        "Imported from {source}, a report of {}. The stock is that at the start of {}, with the biology, selectivity and \
         recruitment of the report's {}. The history, the surveys and the rules that set the forecast's F are left out.",
        assessment.program,
        assessment.start_year,
        if assessment.forecast.is_some() {
            "forecast"
        } else {
            "last year"
        },
    );
    let list = |items: &[String]| {
        items
            .iter()
            .map(|item| comment(item, "# - ", "#   "))
            .collect::<String>()
    };
    let warning = if misses.is_empty() {
        ""
    } else {
        "#\n# WARNING: this file does not reproduce its report.\n"
    };
    comment(&opening, "# ", "# ") + &list(notes) + warning + &list(misses)
}

/// The words of `text`, wrapped. No character of a file's or a fleet's name can end the comment.
fn comment(text: &str, first_prefix: &str, prefix: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text
        .split(|character: char| character.is_whitespace() || character.is_control())
        .filter(|word| !word.is_empty())
    {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("{prefix}{word}")),
            None => lines.push(format!("{first_prefix}{word}")),
        }
    }
    lines.join("\n") + "\n"
}

impl Writer<'_> {
    /// From the age of recruitment on.
    fn by_age(&self, values: &[f64], unit: &'static str) -> Value {
        Value::list(&values[self.assessment.structure.first_age..], unit)
    }

    fn ssb_unit(&self) -> &'static str {
        if self.assessment.spawning_unit == SpawningUnit::Weight {
            "t"
        } else {
            "thousand eggs"
        }
    }
}
