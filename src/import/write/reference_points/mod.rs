//! The checks and the advice file for BAM and ASAP.

mod advice;
mod checks;
mod projection;

use std::ops::RangeInclusive;

use super::Advice;
use super::value::{Value, block, expect};
use super::writer::Writer;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::reference_points::{Figures, Goal, Mean, ReferencePoints};
use crate::import::digits::scaled;

/// All that follows the fleets in the stock file.
pub fn checks(writer: &Writer, results: &ReferencePoints) -> String {
    Page { writer, results }.checks()
}

pub fn advice(writer: &Writer, results: &ReferencePoints) -> Result<Advice, Diagnostic> {
    let Some(limit) = &results.limit else {
        let message = "there is no advice to write, since the assessment found no benchmark";
        return Err(Diagnostic::error(message).help("import it without --advice"));
    };
    Ok(Page { writer, results }.advice(limit))
}

/// What both files are written with.
struct Page<'a> {
    writer: &'a Writer<'a>,
    results: &'a ReferencePoints,
}

impl Page<'_> {
    /// The quantity that the program calls F.
    fn measure(&self) -> &'static str {
        self.results.measure.into()
    }

    fn last_year(&self) -> i32 {
        self.writer.assessment.start_year - 1
    }

    /// The rules that close the fleets which the benchmarks leave out.
    fn closures(&self) -> Vec<String> {
        let names = &self.writer.names.fleets;
        let left_out = self.results.left_out.iter();

        left_out
            .map(|&fleet| format!("fix {} at f = 0", names[fleet]))
            .collect()
    }

    /// The rules that put constant recruits in place of the curve's.
    fn constant_recruits(&self, recruits: &Mean) -> Vec<String> {
        let recruits = match recruits {
            Mean::Of(years) => format!("mean(history.recruits[{}])", span(years)),
            Mean::Stated(recruits) => Value::Number(*recruits, "thousand fish").to_string(),
        };
        let mut rules = vec![format!("set stock.recruitment = constant({recruits})")];

        if self.writer.assessment.recruitment.multiplier != [1.0] {
            rules.push("set stock.recruit_multiplier = 1".to_owned());
        }
        rules
    }

    /// Each quantity that the program gives, with its values as they are written.
    fn values<T>(&self, figures: &Figures<T>, list: fn(&T) -> &[f64]) -> Vec<(&str, Value)> {
        let catch = self.results.catch_unit;
        let mut values = Vec::new();

        for (quantity, figure, unit, size) in [
            ("ssb", &figures.ssb, self.writer.ssb_unit(), 1.0),
            ("landings", &figures.landings, catch.name, catch.tonnes),
            (
                "dead_discards",
                &figures.dead_discards,
                catch.name,
                catch.tonnes,
            ),
        ] {
            let Some(figure) = figure else { continue };

            values.push(match scaled(list(figure), 1.0 / size)[..] {
                [value] => (quantity, Value::Number(value, unit)),
                ref several => (quantity, Value::List(several.to_vec(), unit)),
            });
        }
        values
    }

    /// An `expect` for each figure of a request. `year` follows the quantity, and may be empty.
    fn expect_figures(&self, request: &str, year: &str, figures: &Figures) -> String {
        let values = self.values(figures, std::slice::from_ref).into_iter();
        values
            .map(|(quantity, value)| expect(&format!("{request}.{quantity}{year}"), value))
            .collect()
    }

    fn equilibrium(&self, name: &str, scenario: &str, aim: String, kept: &[&str]) -> String {
        let kept = [&[self.measure()], kept].concat().join(", ");
        let lines = [
            format!("scenarios = [{scenario}]"),
            aim,
            format!("keep = [{kept}]"),
        ];

        block(&format!("equilibrium {name}"), lines)
    }
}

/// That of its equilibrium.
fn name(goal: Goal) -> String {
    match goal {
        Goal::Msy => "msy".to_owned(),
        Goal::Spr(level) => format!("spr{level}"),
    }
}

fn aim(goal: Goal) -> String {
    match goal {
        Goal::Msy => "maximize landings".to_owned(),
        Goal::Spr(level) => format!("target spr = {level}%"),
    }
}

fn span(years: &RangeInclusive<i32>) -> String {
    if years.start() == years.end() {
        years.start().to_string()
    } else {
        format!("{}..{}", years.start(), years.end())
    }
}
