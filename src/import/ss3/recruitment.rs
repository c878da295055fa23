//! What the forecast made of the stock-recruit curve.

use super::anchor::Anchor;
use super::document::damaged;
use super::series::Spawning;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, Recruitment};
use crate::import::digits::{constant, same, within};
use crate::model::{Curve, CurveForm};

/// Stock Synthesis adds this to SSB before it reads the curve.
const SSB_OFFSET: f64 = 0.1;
/// A relative change in recruits that could show in the checks.
const MATERIAL: f64 = 2e-4;

/// Recruitment from the start year on. Its curve is the virgin one; or, where the parameters change
/// with time, perhaps that of the benchmarks. Those are the `anchors`.
pub fn forecast(
    report: &Report,
    biology: &Biology,
    anchors: [Anchor; 2],
    notes: &mut Vec<String>,
) -> Result<Recruitment, Diagnostic> {
    let layout = &report.layout;
    let years = spawnings_from(report, layout.start_year())?;
    let followed = anchors.into_iter().find(|&anchor| lie_on(anchor, &years));
    let anchor = followed.unwrap_or(anchors[0]);
    let curve = anchor.curve(biology, layout);

    let fixed = fixed_level(&years);
    let source = |ssb: f64| fixed.unwrap_or_else(|| anchor.settlers(ssb));
    let lasting = years
        .last()
        .map_or(1.0, |last| last.expected / source(last.ssb + SSB_OFFSET));

    // The start year's recruits are among its numbers.
    let to_come = spawnings_from(
        report,
        layout.start_year() + 1 - layout.recruit_lag() as i32,
    )?;
    let multiplier = multipliers(&to_come, |ssb| source(ssb + SSB_OFFSET), lasting);
    let as_computed = multipliers(&to_come, source, lasting);
    let offset_matters = multiplier
        .iter()
        .zip(&as_computed)
        .any(|(&a, &b)| !within(a, b, MATERIAL));

    let recruitment = Recruitment {
        curve: fixed.map_or(curve, |level| Curve {
            form: CurveForm::Constant,
            r0: level * biology.recruits_per_settler,
            ssb0: Some(anchor.ssb),
        }),
        replaced_curve: fixed.and(Some(curve)),
        multiplier,
        multiplier_as_computed: offset_matters.then_some(as_computed),
    };
    add_notes(&recruitment, followed.is_some(), notes);
    Ok(recruitment)
}

/// To the end of the forecast, and none without one.
fn spawnings_from(report: &Report, first: i32) -> Result<Vec<Spawning>, Diagnostic> {
    let mut spawnings = Vec::new();
    if !report.layout.has_forecast {
        return Ok(spawnings);
    }

    for year in first..=report.layout.last_year() {
        match report.spawnings.years.get(&year) {
            Some(&row) if row.on_curve > 0.0 && row.expected > 0.0 => spawnings.push(row),
            _ => {
                return Err(damaged(
                    "SPAWN_RECRUIT",
                    format!("lacks recruits for {year}"),
                ));
            }
        }
    }
    Ok(spawnings)
}

fn lie_on(anchor: Anchor, years: &[Spawning]) -> bool {
    years.iter().all(|year| {
        within(
            anchor.settlers(year.ssb + SSB_OFFSET),
            year.on_curve,
            MATERIAL,
        )
    })
}

/// The level that the forecast held recruitment at, where that is no steady multiple of the curve.
fn fixed_level(years: &[Spawning]) -> Option<f64> {
    let levels: Vec<f64> = years.iter().map(|year| year.expected).collect();
    let multiples: Vec<f64> = years
        .iter()
        .map(|year| year.expected / year.on_curve)
        .collect();
    constant(&levels).filter(|_| constant(&multiples).is_none())
}

/// Realised recruits over those that `source` gives, by the year in which they enter. `lasting`
/// stands for the start year, and holds once the deviations end.
fn multipliers(to_come: &[Spawning], source: impl Fn(f64) -> f64, lasting: f64) -> Vec<f64> {
    let mut multipliers = vec![lasting];
    multipliers.extend(to_come.iter().map(|year| year.realised / source(year.ssb)));
    multipliers.push(lasting);

    for factor in &mut multipliers {
        if same(*factor, 1.0) {
            *factor = 1.0;
        }
    }
    multipliers
}

fn add_notes(recruitment: &Recruitment, follows_curve: bool, notes: &mut Vec<String>) {
    let mut said = Vec::new();

    if recruitment.replaced_curve.is_some() {
        said.push(
            "The forecast holds recruitment constant, and so does this stock, in equilibrium too. \
             The report's benchmarks use the curve that is noted beside it.",
        );
    } else {
        if recruitment.curve.ssb0.is_some() {
            said.push(
                "The curve has an `ssb0`, since the forecast's biology does not give the SSB that \
                 the assessment scaled it to. Depletion is relative to that SSB.",
            );
        }
        if !follows_curve {
            said.push(
                "The forecast's recruits do not lie on the virgin curve. `recruit_multiplier` \
                 carries the difference, which holds only near the forecast's own SSB.",
            );
        }
    }

    match constant(&recruitment.multiplier) {
        Some(1.0) => {}
        Some(_) => said.push(
            "The forecast's recruits are a steady multiple of the curve's, and so are this \
             stock's, in equilibrium too. The report's benchmarks use the plain curve.",
        ),
        None => said.push(
            "`recruit_multiplier` holds the forecast's recruitment deviations and shifts by year.",
        ),
    }
    if recruitment.multiplier_as_computed.is_some() {
        said.push(
            "Stock Synthesis adds 0.1 to SSB before it reads the curve, which shows in a stock \
             this small. Only the check of the forecast does likewise.",
        );
    }

    notes.extend(said.into_iter().map(str::to_owned));
}
