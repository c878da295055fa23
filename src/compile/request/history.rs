//! The part of the stock's history that a task reads.

use std::ops::{Range, RangeInclusive};

use super::earlier::Check;
use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::reporter::{Checked, error, warning};
use crate::compile::stock::StockHistory;
use crate::compile::value::Unit;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, History, Measure, Part, Quantity, Subject, Task};

/// Then checks that the task reads no year that it cannot know.
pub fn add_history(compiler: &mut Compiler, block: &RequestBlock, task: &mut Task) -> Checked<()> {
    let Some(years) = task.years() else {
        return Ok(());
    };
    let Some(earliest) = earliest_year_read(task, &years) else {
        return Ok(());
    };

    compiler.spend(years.clone().count(), block.settings.name().span)?;
    let history = history(compiler, block, earliest..*years.start())?;
    warn_of_another_start(compiler, block, &history);

    if let Some(setting) = task.setting_mut() {
        setting.history = history.clone();
    }

    let check = Check {
        task,
        block,
        history: &history,
        years,
    };
    check.all().or_else(|error| compiler.fail_here(error))
}

fn warn_of_another_start(compiler: &mut Compiler, block: &RequestBlock, history: &History) {
    if let Some(start) = block.settings.written("start")
        && history.0.iter().any(|(_, values)| !values.is_empty())
    {
        let message = "the years before this start are read from the stock's `history`";
        let help =
            "they did not lead to it; guard the first year with `if`, or `set stock.history`";
        compiler.warn(warning(Warning::Assumed, message, start.span, "").help(help));
    }
}

/// No later than the first year. None where there is no window and no summary of the history.
fn earliest_year_read(task: &Task, years: &RangeInclusive<i32>) -> Option<i32> {
    let summaries = task
        .summaries()
        .iter()
        .map(|summary| *summary.years.start());
    let mut earliest = summaries.filter(|first| first < years.start()).min();

    for formula in task.formulas() {
        formula.walk_in_any_year(&mut |part| {
            if let Formula::Window(window) = part {
                let firsts =
                    (years.clone()).filter_map(|year| Some(*window.years_in(year)?.start()));
                earliest = firsts.chain(earliest).chain([*years.start()]).min();
            }
        });
    }
    earliest
}

fn history(compiler: &mut Compiler, block: &RequestBlock, years: Range<i32>) -> Checked<History> {
    let mut history = History::default();

    for series in &StockHistory::of(compiler)?.0 {
        let values = series.values.range(years.clone());
        let values = values.map(|(&year, value)| (year, value.number));

        if let Some(index) = block
            .let_named(&series.name)
            .filter(|_| series.part == Part::Total)
        {
            check_unit(compiler, block, index, series.unit, series.span)?;
            history
                .0
                .push((Subject::Let(index), values.clone().collect()));
        }

        if let Some(quantity) = Quantity::named(&series.name)
            && compiler.quantity_unit(quantity, series.span)? == series.unit
        {
            let part = series.part.clone();
            history.0.push((
                Subject::Measure(Measure { quantity, part }),
                values.collect(),
            ));
        }
    }

    Ok(history)
}

fn check_unit(
    compiler: &mut Compiler,
    block: &RequestBlock,
    index: usize,
    past: Unit,
    span: Span,
) -> Checked<()> {
    let name = &block.lets[index].name;
    let Some(own) = (compiler.scope.let_number(index)).filter(|own| own.unit != past) else {
        return Ok(());
    };

    let message = format!("`{}` and its history differ in unit", name.text);
    let error = error(message, span, past.in_words()).at(name.span, own.unit.in_words());
    compiler.fail(error.help("give the history the unit of the `let`"))
}
