//! `history.recruits[1990..2020]`: the stock's history as numbers and lists.

use super::part::NamedPart;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::stock::{PastSeries, StockHistory};
use crate::compile::tree::Suffix;
use crate::compile::value::{Located, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::Part;
use crate::syntax::tree::{Argument, Name};

pub(super) fn means_the_history(compiler: &Compiler, name: &Name) -> bool {
    name.key == "history"
        && !compiler.names_a_value(name)
        && compiler
            .declared
            .at(name.span)
            .describe(&name.key)
            .is_none()
}

/// Takes from `rest` the quantity and any years. Without years it lists all that there are.
pub(super) fn past_values<'a>(
    compiler: &mut Compiler<'a>,
    rest: &mut &[Suffix<'a>],
    span: Span,
) -> Checked<Located> {
    let (part, name) = take_subject(compiler, rest, span)?;
    let history = StockHistory::of(compiler)?;

    let part = part.map_or(Part::Total, |named| named.part);
    let Some(series) = history.series(&name.key, &part) else {
        let message = format!("the stock's `history` has no such `{}`", name.text);
        let help = format!(
            "give it one, as in `history = {{ {} = {{ 2024 = … }} }}`",
            name.key
        );
        return compiler.fail_here(error(message, span, "").help(help));
    };

    let [Suffix::Index([Argument { name: None, value }], _), ..] = **rest else {
        let all = (series.values.values()).map(|own| number(series, own.number, span));
        return compiler.list(all.collect(), span);
    };

    *rest = &rest[1..];
    compiler.for_years(value, span, |compiler, year| {
        match series.values.get(&year) {
            Some(own) => Ok(number(series, own.number, span)),
            None => {
                let message = format!("the `history` has no `{}` for {year}", name.text);
                let error = error(message, value.span, "").at(series.span, "these are its years");
                compiler.fail_here(error.help("add that year, or choose others"))
            }
        }
    })
}

fn take_subject<'a>(
    compiler: &mut Compiler<'a>,
    rest: &mut &[Suffix<'a>],
    span: Span,
) -> Checked<(Option<NamedPart<'a>>, &'a Name)> {
    match **rest {
        [Suffix::Field(part), Suffix::Field(name), ..] => {
            *rest = &rest[2..];
            let named = compiler.part_meant_by(part);
            let named = named.unwrap_or_else(|| compiler.part(part))?;

            let (part, name) = compiler.take_season(named, name, rest)?;
            Ok((Some(part), name))
        }
        [Suffix::Field(name), ..] => {
            *rest = &rest[1..];
            Ok((None, name))
        }
        _ => {
            let help = "write it as in `history.recruits[1990..2020]`";
            compiler.fail(error("this names nothing in the history", span, "").help(help))
        }
    }
}

fn number(series: &PastSeries, value: f64, span: Span) -> Located {
    let scalar = Scalar {
        unit: series.unit,
        ..Scalar::plain(value)
    };

    Value::Scalar(scalar).at(span)
}
