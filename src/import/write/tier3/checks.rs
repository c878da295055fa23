//! The stock file's checks: those of spm's results that no random draw enters.

use crate::import::assessment::tier3::{Outcome, Output, Proxy, Tier3};
use crate::import::write::value::{Value, block, expect, standalone};
use crate::import::write::writer::Writer;

/// All that follows the fleets in the stock file.
pub fn checks(writer: &Writer, results: &Tier3) -> String {
    let Some(output) = &results.output else {
        return String::new();
    };

    standalone(&[
        unfished(writer, output),
        proxy(writer, "spr_abc", results.rules.spr_abc, &output.abc),
        proxy(writer, "spr_ofl", results.rules.spr_ofl, &output.ofl),
        first_year(writer, &output.outcomes[0]),
    ])
}

fn unfished(writer: &Writer, output: &Output) -> String {
    let ssb = Value::Number(output.unfished_ssb, writer.ssb_unit());

    block("equilibrium unfished", ["target effort = 0".to_owned()])
        + &expect("unfished.ssb", ssb)
        + &expect("unfished.biomass", tonnes(output.unfished_biomass))
}

fn proxy(writer: &Writer, name: &str, spr: f64, proxy: &Proxy) -> String {
    let target = format!("target spr = {}", Value::percent(spr));
    let mut text = block(&format!("equilibrium {name}"), [target]);

    for (quantity, value) in [
        ("effort", Some(Value::plain(proxy.f))),
        ("ssb", Some(Value::Number(proxy.ssb, writer.ssb_unit()))),
        ("landings", proxy.catch.map(tonnes)),
        ("biomass", proxy.biomass.map(tonnes)),
    ] {
        text.extend(value.map(|value| expect(&format!("{name}.{quantity}"), value)));
    }
    text
}

fn first_year(writer: &Writer, outcome: &Outcome) -> String {
    let year = outcome.year;
    let lines = [
        format!("years = {year}..{year}"),
        format!("hold landings = {}", tonnes(outcome.catch.mean)),
    ];
    let mut text = block("projection start", lines);

    for (quantity, value) in [
        ("effort", Value::plain(outcome.f)),
        ("ssb", Value::Number(outcome.ssb.mean, writer.ssb_unit())),
        ("biomass", tonnes(outcome.biomass)),
    ] {
        text += &expect(&format!("start.{quantity}[{year}]"), value);
    }
    text
}

pub fn tonnes(value: f64) -> Value {
    Value::Number(value, "t")
}
