//! One value of a network or a decision, for `expect`:
//! `choice[prior = "flat", proxy = 40%, state = "weighted"].catch`.

use super::written::is_decision_analysis;
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion};
use crate::compile::sweeps::text_label;
use crate::compile::tree::{Suffix, name_of};
use crate::compile::value::{Located, Needs, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Dimension, Entry, Formula, Label, Operator, Reference, Request, When};
use crate::syntax::tree::{Argument, Expression, Name};

/// None unless `name` is that of a network or a decision, and of no value.
pub fn analysis_result<'a>(
    compiler: &mut Compiler<'a>,
    name: &Name,
    suffixes: &[Suffix<'a>],
    span: Span,
) -> Option<Checked<Located>> {
    let mut blocks = compiler.declared.derived.iter();
    let is_analysis = blocks.any(|block| is_decision_analysis(block) && block.name.key == name.key);

    (is_analysis && !compiler.is_value(&name.key)).then(|| result(compiler, name, suffixes, span))
}

fn result<'a>(
    compiler: &mut Compiler<'a>,
    name: &Name,
    suffixes: &[Suffix<'a>],
    span: Span,
) -> Checked<Located> {
    let analyses = compiler.layout.analyses();
    let Some(request) = analyses
        .iter()
        .find(|own| own.heading.name.to_lowercase() == name.key)
    else {
        if compiler.reporter.has_errors() {
            return Err(Reported);
        }

        let message = format!("`{}` is worked out after all other requests", name.text);
        let help = "its results can be used in `expect`, `table` and `plot`";
        return compiler.fail(error(message, name.span, "not known yet").help(help));
    };

    let (pins, result) = match *suffixes {
        [Suffix::Field(result)] => (&[][..], result),
        [Suffix::Index(pins, _), Suffix::Field(result)] => (pins, result),
        _ => {
            let help = format!("write it as in `{}[NAME = VALUE, …].RESULT`", name.text);
            return compiler.fail(error("this names no result", span, "").help(help));
        }
    };

    let lookup = Lookup {
        compiler,
        request,
        scenario: None,
        levels: vec![None; request.dimensions.len()],
    };

    lookup.value(pins, result, span)
}

/// The row of an analysis that the pins so far have chosen.
struct Lookup<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    request: &'c Request,
    scenario: Option<usize>,
    /// By dimension.
    levels: Vec<Option<usize>>,
}

impl<'c, 'a> Lookup<'c, 'a> {
    fn value(mut self, pins: &'a [Argument], result: &Name, span: Span) -> Checked<Located> {
        let output = self.output(result)?;
        each(pins.iter().map(|pin| self.pin(pin)))?;
        self.check_all_are_pinned(span)?;

        let entry = self.entry(span)?;
        let reference = Reference {
            case: entry.case,
            output,
            when: When::Row(entry.row.unwrap_or_default()),
            statistic: None,
        };

        // A weighed value has the unit of some output of its source.
        let written = &self.request.outputs[output].series.unit;
        let unit = self
            .compiler
            .layout
            .unit_written(written)
            .unwrap_or(Unit::NONE);

        Ok(Value::Scalar(Scalar::new(Formula::Result(reference), unit, Needs::RESULT)).at(span))
    }

    fn output(&mut self, result: &Name) -> Checked<usize> {
        let names = self
            .request
            .outputs
            .iter()
            .map(|output| output.series.quantity.as_str());
        if let Some(output) = names
            .clone()
            .position(|name| name.to_lowercase() == result.key)
        {
            return Ok(output);
        }

        let message = format!(
            "`{}` has no result `{}`",
            self.request.heading.name, result.text
        );
        let help = suggestion(&result.key, names, "results");
        self.compiler
            .fail(error(message, result.span, "unknown result").help(help))
    }

    fn pin(&mut self, pin: &'a Argument) -> Checked<()> {
        let Some(pinned) = pin.name.as_ref().filter(|name| name.key != "scenario") else {
            self.scenario = self.compiler.scenarios(&pin.value)?.first().copied();
            return Ok(());
        };

        let dimensions = &self.request.dimensions;
        let names = dimensions.iter().map(|dimension| dimension.name.as_str());
        let Some(index) = names
            .clone()
            .position(|name| name.to_lowercase() == pinned.key)
        else {
            let message = format!(
                "`{}` has no column `{}`",
                self.request.heading.name, pinned.text
            );
            let help = suggestion(&pinned.key, names, "columns");
            return self
                .compiler
                .fail(error(message, pinned.span, "").help(help));
        };

        self.levels[index] = Some(self.level(&dimensions[index], &pin.value)?);
        Ok(())
    }

    fn level(&mut self, dimension: &Dimension, written: &'a Expression) -> Checked<usize> {
        let wanted = self.wanted_label(dimension, written)?;
        if let Some(level) = dimension
            .labels
            .iter()
            .position(|label| is_same(label, &wanted))
        {
            return Ok(level);
        }

        let labels = dimension.labels.iter().map(|label| label.text.as_str());
        let message = format!("`{}` is never {}", dimension.name, wanted.text);
        let help = suggestion(&wanted.text, labels, "values");
        self.compiler
            .fail(error(message, written.span, "").help(help))
    }

    /// A number, text or a bare name.
    fn wanted_label(&mut self, dimension: &Dimension, written: &'a Expression) -> Checked<Label> {
        if let Some(word) = name_of(written)
            && dimension
                .labels
                .iter()
                .any(|label| label.text.to_lowercase() == word.key)
        {
            return Ok(text_label(&word.text));
        }

        let value = self.compiler.evaluate(written)?;
        let mut label = self.compiler.label(&value, Some(written), 0)?;

        if value
            .scalar()
            .is_some_and(|scalar| scalar.unit.to_string() != dimension.unit)
        {
            label.number = None;
        }

        Ok(label)
    }

    fn check_all_are_pinned(&mut self, span: Span) -> Checked<()> {
        let request = &self.request.heading.name;

        for (Dimension { name, labels, .. }, level) in
            self.request.dimensions.iter().zip(&self.levels)
        {
            if level.is_none() && labels.len() > 1 {
                let message = format!("`{request}` has a value for each `{name}`");
                let help = format!("pin it, as in `{request}[{name} = \"{}\"]`", labels[0].text);
                return self
                    .compiler
                    .fail(error(message, span, "which one?").help(help));
            }
        }

        Ok(())
    }

    fn entry(&mut self, span: Span) -> Checked<&'c Entry> {
        let entries = &self.request.entries;

        let has_scenarios = entries
            .iter()
            .any(|entry| entry.scenario != entries[0].scenario);
        if self.scenario.is_none() && has_scenarios {
            self.scenario = Some(self.compiler.bindings.read(Slot::SCENARIO) as usize);
        }

        let scenarios = &self.compiler.declared.scenarios;
        let scenario = self.scenario.map(|index| &scenarios[index].name.text);
        let levels: Vec<usize> = self.levels.iter().map(|level| level.unwrap_or(0)).collect();

        for entry in entries {
            if entry.label_indices == levels && scenario.is_none_or(|name| *name == entry.scenario)
            {
                return Ok(entry);
            }
        }

        let message = format!("`{}` has no such row", self.request.heading.name);
        let help = "check the scenario, and that these values occur together";
        self.compiler.fail(error(message, span, "").help(help))
    }
}

fn is_same(label: &Label, wanted: &Label) -> bool {
    match (label.number, wanted.number) {
        (Some(own), Some(wanted)) => Operator::Equal.apply(own, wanted) == 1.0,
        _ => label.text.to_lowercase() == wanted.text.to_lowercase(),
    }
}
