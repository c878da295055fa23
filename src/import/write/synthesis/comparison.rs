//! Notes on what a user's own requests on the stock will give, beside the report's benchmark.

use super::benchmark::{Benchmark, roles};
use super::checks::benchmark_f;
use super::yield_of;
use crate::import::assessment::Assessment;
use crate::import::assessment::synthesis::{SprTarget, Synthesis};
use crate::import::digits::percent_change;
use crate::import::proof;
use crate::import::write::fleet::FleetWriter;
use crate::import::write::value::{Value, number};
use crate::import::write::writer::Writer;

/// A relative difference that is worth its causes.
const MATERIAL: f64 = 1e-3;

/// `body` is that of the stock file.
pub fn notes(assessment: &Assessment, results: &Synthesis, body: &str) -> Vec<String> {
    let writer = Writer::new(assessment);
    let mut notes = role_notes(&writer, results);

    notes.extend(
        results
            .spr_target
            .as_ref()
            .and_then(|target| equilibrium_note(&writer, target, body)),
    );
    notes
}

fn role_notes(writer: &Writer, results: &Synthesis) -> Vec<String> {
    let benchmarks = results.spr_target.as_ref().map(|own| &own.fishing);
    let mut notes = Vec::new();

    for (index, fleet) in FleetWriter::all(writer).iter().enumerate() {
        let scaled = benchmarks.map(|fishing| fishing[index].scaled);
        let name = fleet.name;

        if fleet.is_directed() && !fleet.lands {
            notes.push(format!(
                "{name} lands nothing, but the assessment scales it with effort, so \
                 it is no `discard fleet` here."
            ));
        }
        if fleet.is_directed() && scaled == Some(false) {
            notes.push(format!(
                "The assessment holds the F of {name} fixed. Your scenarios need \
                 `fix {name}` to do so."
            ));
        }
        if !results.in_yield[index] {
            notes.push(format!(
                "The report's MSY and OFL leave out {name}, and so does `{}`.",
                yield_of(results)
            ));
        }
    }
    notes
}

/// None where the report has no equilibrium at its target.
fn equilibrium_note(writer: &Writer, target: &SprTarget, body: &str) -> Option<String> {
    let theirs = target.equilibrium?;
    let request = format!(
        "equilibrium own {{ target spr = {} }}",
        Value::percent(target.spr)
    );
    let proof = proof::run_with_stock(&request, body).ok()?;

    let opening = format!(
        "At an SPR of {}%, an equilibrium on this stock",
        number(100.0 * target.spr)
    );
    let ours = |quantity| proof.totals("own", quantity).first().copied();
    let causes = causes(writer, target);

    let Some((ssb, catch)) = ours("ssb").zip(ours("dead_catch")) else {
        return Some(format!(
            "{opening} cannot be reached, though the report's benchmark is. {causes}"
        ));
    };
    let ratios = [
        ssb / (theirs.ssb * writer.assessment.spawning_unit.in_results()),
        catch / theirs.dead_catch,
    ];

    if ratios.iter().all(|ratio| (ratio - 1.0).abs() < MATERIAL) {
        return Some(format!("{opening} is the report's benchmark, within 0.1%."));
    }
    let [ssb, catch] = ratios.map(percent_change);
    Some(format!(
        "{opening} differs from the report's benchmark by {ssb} in SSB and {catch} in dead catch. \
         {causes}"
    ))
}

fn causes(writer: &Writer, target: &SprTarget) -> String {
    let fleets = FleetWriter::all(writer);
    let benchmark = Benchmark::of_stock_file(writer.assessment, target);
    let is_recruitment = |key: &str| matches!(key, "recruitment" | "recruit_multiplier");
    let stock_keys = || benchmark.of_stock.iter().map(|change| change.key);

    let causes = [
        (stock_keys().any(is_recruitment), "recruitment"),
        (!stock_keys().all(is_recruitment), "biology"),
        (!benchmark.of_gear.is_empty(), "gear"),
        (!benchmark_f(writer, target).is_empty(), "shares of F"),
        (
            !roles(&fleets, &target.fishing).is_empty(),
            "choice of scaled fleets",
        ),
        (target.spr_error().is_some(), "measure of SPR"),
    ];
    let found: Vec<&str> = causes
        .into_iter()
        .filter_map(|(holds, cause)| holds.then_some(cause))
        .collect();

    let own = match found.as_slice() {
        [] => "settings".to_owned(),
        [only] => (*only).to_owned(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    };
    format!("The benchmark has its own {own}: see `scenario benchmark`.")
}
